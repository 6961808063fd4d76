"""Where a word is defined."""

from contextlib import suppress
from pathlib import Path

from legality.authoring.drafts import Draft
from legality.document import Place, Text
from legality.editor.cursor import Cursor, cursor_at
from legality.editor.names import VALUES, Names, built_in_words, named_at
from legality.editor.workspace import Role, Workspace
from legality.errors import InputError


def listed_file(workspace: Workspace, path: Path, cursor: Cursor) -> Path | None:
    """That which an entry under `extends` or `topics` names."""
    text, draft = workspace.unsaved[path], Draft(workspace.unsaved)
    end = next((at for at in range(cursor.end, len(text)) if text[at] in ",]\n#\"'"), len(text))
    if not (whole := cursor_at(text, len(text[:end].rstrip()))) or not (name := whole.before.strip()):
        return None
    if cursor.keys[0] == "topics":
        return path.parent / name if draft.is_file(path.parent / name) else None
    with suppress(InputError):
        return draft.find(name, path.parent, Place(name))
    return None


def definition(names: Names, cursor: Cursor, role: Role, path: Path, text: str) -> Text | None:
    """The one in force. From a definition, the one that it overrides. A fact or a function has only its description."""
    if (named := named_at(cursor, role, text)) is None:
        return None
    name, section = named
    if section == "functions":
        owner, dot, word = name.rpartition(".")
        run = names.entry(owner) if dot else None
        return run.name if run else _described("functions", dot + word)
    section = "" if section in ("levels", *VALUES) else section
    declared = [each.name for each in names.declarations(name, section)]
    for number, each in enumerate(declared):
        if each.place.index == cursor.start and Path(each.place.name).resolve() == path:
            return declared[max(number - 1, 0)]
    if entry := names.entry(name, section):
        return entry.name
    if "." in name and (run := names.entry(name.partition(".")[0])):
        return run.name
    return _described("names", *names.spellings(name)) or _described("levels", name)


def _described(section: str, *spellings: str) -> Text | None:
    return next((key for each in spellings for key in built_in_words()[section] if key == each), None)

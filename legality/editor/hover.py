"""What a word means, in Markdown."""

from collections.abc import Iterator
from pathlib import Path
from textwrap import dedent

from legality.authoring.mending import block
from legality.editor.cursor import Cursor
from legality.editor.keys import meaning_at
from legality.editor.names import VALUES, Declaration, Names, built_in_words, named_at
from legality.editor.workspace import Role
from legality.errors import Position
from legality.rules.loading.layers import Entry

_NOUNS = {"define": "definition", "together": "rule on who flies together", "seats": "rank", "runs": "run of days"}


def hover(names: Names, cursor: Cursor, role: Role, text: str) -> str:
    """Empty if there is nothing to say."""
    if (named := named_at(cursor, role, text)) is None:
        return "" if cursor.may_be_value or not cursor.word else meaning_at(role.schema, (*cursor.keys, cursor.word))
    name, section = named
    if section == "functions":
        usage = names.usage(name)
        return f"`{usage[0]}`\n\n{usage[1]}".strip() if usage else ""
    if section == "attributes":
        name = next((each for each in names.under(section) if each.partition(".")[2] == name), name)
    is_value = section in ("", "levels", *VALUES)
    if not (entry := names.entry(name, section * (not is_value))) and name in built_in_words()["levels"] and is_value:
        return f"**{name}**: level\n\n{built_in_words()['levels'][name]}"
    term = names.term(name) if is_value else None
    if not entry and not term:
        return ""
    about = names.description(name) if is_value else entry and " ".join(entry.body.get("description", "").split())
    noun = _NOUNS.get(entry.section, entry.section[:-1]) if entry else "built-in fact" if about else "plugin's fact"
    lines = [f"- Type: {term.type}", f"- Level: {_level(name, term.level)}"] if term else []
    lines += _facts(names, name, entry) if entry else ()
    parts = f"**{name}**: {noun}", about, "\n".join(lines), _as_written(entry) if entry else ""
    return "\n\n".join(part for part in parts if part)


def _level(name: str, level: object) -> str:
    return "any period" if name.startswith("period.") else str(level or "any")


def _facts(names: Names, name: str, entry: Entry | Declaration) -> Iterator[str]:
    body = entry.body
    if entry.section == "parameters":
        yield f"- Value: {_value(entry)}"
    for key in ("source", "choices", "default", "override", "derogation"):
        if key in body:
            yield f"- {key.title()}: {_plain(body[key])}"
    if entry.layer != "built-in" and isinstance(at := entry.name.place.position, Position):
        yield f"- Set by: {entry.layer} ({Path(at.file).name}:{at.line})"
    for other in names.declarations(name, entry.section):
        if other.name.place != entry.name.place:
            yield f"- In {other.layer}: {_value(other) if other.section == 'parameters' else 'defined too'}"


def _value(entry: Entry | Declaration) -> str:
    dated = (f"`{value}` from {date}" for date, value in entry.body.get("values", {}).items())
    return ", then ".join([*([f"`{_plain(entry.body['value'])}`"] if "value" in entry.body else []), *dated])


def _plain(value: object) -> str:
    return f"[{', '.join(map(_plain, value))}]" if isinstance(value, list) else " ".join(str(value).split())


def _as_written(entry: Entry | Declaration) -> str:
    if entry.section in ("parameters", "attributes"):
        return ""
    if "value" in entry.body:
        return f"```\n{_plain(entry.body['value'])}\n```"
    place = entry.name.place
    lines = place.source.split("\n")
    own = dedent("\n".join(lines[at] for at in block(lines, place.source.count("\n", 0, place.index))))
    return f"```yaml\n{own.rstrip()}\n```"

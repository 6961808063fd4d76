"""What may be typed at the cursor: the schema's keys and values, and the names that the level can read."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from lsprotocol.types import CompletionItemKind as Kind

from legality.editor.cursor import Cursor
from legality.editor.keys import keys_at, meaning_at, values_at
from legality.editor.names import Names, built_in_words, in_tests
from legality.editor.workspace import Role
from legality.rules.compiling.neighbours import AGGREGATES, SIDES
from legality.rules.compiling.terms import Level
from legality.rules.compiling.totals import WINDOWS
from legality.rules.loading.library import shipped_names

_TOKEN = re.compile(r""""[^"]*"?|'[^']*'?|[\w.]*\s*[(\[]|[\w.]+|\S""")
_KEYWORDS = ("and", "or", "not", "if", "else", "in", "true", "false")
# What `previous` and `next` reach from a level, besides its own members.
_BESIDE = {
    Level.LEG: (Level.LEG, Level.SIT),
    Level.SIT: (Level.LEG,),
    Level.CONNECTION: (Level.LEG,),
    Level.DUTY: (Level.DUTY, Level.REST),
    Level.REST: (Level.DUTY, Level.LEG),
}


class Offer(NamedTuple):
    """`ending` is typed after the label."""

    label: str
    kind: Kind
    detail: str = ""
    about: str = ""
    ending: str = ""


class _Call(NamedTuple):
    """A bracket that is open, with the words and signs that stand in it so far."""

    name: str
    words: list[str]


def offers(names: Names, cursor: Cursor, role: Role, path: Path) -> Iterator[Offer]:
    if section := in_tests(cursor, role):
        yield from _entries(names, section)
    if cursor.may_be_key:
        for key in keys_at(role.schema, cursor.keys):
            yield Offer(key, Kind.Property, about=meaning_at(role.schema, (*cursor.keys, key)), ending=": ")
        if cursor.inner in [(each,) for each in ("parameters", "define", "tables", "totals", "runs", "rules")]:
            yield from (offer._replace(ending=": ") for offer in _entries(names, cursor.inner[0]))
    if (before := cursor.expression) is not None:
        yield from _in_expression(names, cursor, before)
    elif cursor.may_be_value:
        yield from (Offer(value, Kind.EnumMember) for value in _values(names, cursor, role, path))


def _values(names: Names, cursor: Cursor, role: Role, path: Path) -> Iterator[str]:
    yield from values_at(role.schema, cursor.keys)
    match cursor.inner:
        case ("rules", _, "level"):
            yield from names.under("runs")
        case ("parameters", name) | ("parameters", name, "value"):
            yield from (each for entry in names.declarations(name) for each in entry.body.get("choices", ()))
        case ("extends" | "topics" as key, *_):
            yield from shipped_names() if key == "extends" else ()
            files = (file for pattern in ("*.yaml", "*/*.yaml") for file in sorted(path.parent.glob(pattern)))
            own = (file for file in files if file != path and not file.name.endswith(".test.yaml"))
            yield from (file.relative_to(path.parent).as_posix() for file in own)


def _entries(names: Names, section: str) -> Iterator[Offer]:
    for name, entry in (names.ruleset.rules if section == "rules" else names.ruleset.names).items():
        if entry.section == section and not entry.built_in:
            about = " ".join(entry.body.get("description", "").split())
            yield Offer(name, Kind.Reference, f"in {entry.layer}", about)


def _in_expression(names: Names, cursor: Cursor, before: str) -> Iterator[Offer]:
    typed = match[0] if (match := re.search(r"[\w.]*$", before)) else ""
    if (calls := _open_calls(before.removesuffix(typed))) is None or typed[:1].isdigit():
        return
    prefix = typed[: typed.rfind(".") + 1]
    yield from (offer for offer in _for_place(names, cursor, calls, prefix) if offer.label.startswith(prefix))


def _open_calls(before: str) -> list[_Call] | None:
    """From the whole expression to the innermost. None inside quotation marks."""
    calls = [_Call("", [])]
    for token in _TOKEN.findall(before):
        if token[0] in "\"'" and (len(token) == 1 or token[-1] != token[0]):
            return None
        if token in ")]" and len(calls) > 1:
            calls.pop()
        else:
            calls[-1].words.append(token)
            calls += [_Call(token[:-1].strip(), [])] if token[-1] in "([" else []
    return calls


def _for_place(names: Names, cursor: Cursor, calls: list[_Call], prefix: str) -> Iterator[Offer]:
    call, views = calls[-1], _views(names, cursor.level or "", calls)
    owner, _, word = call.name.rpartition(".")
    if not call.words and (call.name in WINDOWS or (owner and word == "total")):
        yield from (Offer(name, Kind.Struct, "total", names.description(name)) for name in names.under("totals"))
        return
    if not call.words and owner and word == "count":
        yield from (Offer(level.name, Kind.Class, "level", _about(level)) for level in views)
        return
    lists = [name for name in names.under("parameters") if names.scope.items(name) is not None]
    if call.words[-1:] == ["in"]:
        yield from (Offer(name, Kind.Constant, "list", names.description(name)) for name in lists)
        return

    def is_seen(level: Level | None) -> bool:
        return any(view.sees(level) for view in views)

    is_of_attributes = call.name in ("stated", "on_leg")
    for name in names.values():
        if not name.startswith(prefix) or name in lists or (name.startswith("period.") and cursor.level != "period"):
            continue
        entry, level = names.entry(name), names.level(name.rpartition(".")[0])
        if is_of_attributes and not (entry and entry.section == "attributes"):
            continue
        if is_of_attributes or is_seen(level):
            term = names.term(name)
            if is_of_attributes or level or is_seen(term.level if term else None):
                kind = Kind.Constant if entry and entry.section == "parameters" else Kind.Field
                yield Offer(name, kind, str(term.type) if term else "", names.description(name))
    if is_of_attributes:
        return
    for name in names.functions():
        if is_seen(names.level(name.rpartition(".")[0])) and (usage := names.usage(name)):
            yield Offer(name, Kind.Function, *usage)
    yield from (Offer(name, Kind.Struct, "table", names.description(name)) for name in names.under("tables"))
    yield from (Offer(word, Kind.Keyword) for word in (*_KEYWORDS, *(["where"] if call.name else [])))
    if cursor.inner[-1] == "message" and len(calls) == 1:
        yield from (Offer(word, Kind.Keyword) for word in ("actual", "limit"))


def _views(names: Names, level: str, calls: list[_Call]) -> list[Level]:
    """The levels of which the innermost call may be given a value."""
    every = list(names.levels.values())
    views = [own] if (own := names.level(level)) else every
    for call in calls:
        prefix, _, word = call.name.rpartition(".")
        owner, is_first = names.level(prefix), "," not in call.words
        if owner and word in AGGREGATES:
            views = [each for each in every if _lies_in(each, owner)] if is_first else [owner]
        elif owner and word in SIDES:
            views = [owner.day]
        elif call.name in ("previous", "next") and is_first:
            views = [each for view in views for each in _BESIDE.get(view, (view,))]
    return views


def _lies_in(level: Level, owner: Level) -> bool:
    """Whether an aggregate of the owner can gather this level's members."""
    if level is owner or level is Level.ROSTER:
        return False
    if level.frame.calendar and not owner.frame.calendar and owner is not Level.ROSTER:
        return level is level.day
    return level.sees(owner) or (bool(owner.frame.calendar) and level.frame >= owner.frame)


def _about(level: Level) -> str:
    return str(built_in_words()["levels"].get(level.name, ""))

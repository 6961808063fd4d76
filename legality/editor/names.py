"""The names that one layer of a ruleset knows, with the type, level and declarations of each."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

from legality.authoring.drafts import Draft
from legality.authoring.mistakes import compile_layers
from legality.document import Section, Text, load_document
from legality.editor.cursor import Cursor
from legality.editor.workspace import Role, Workspace
from legality.errors import DutylineError
from legality.rules.compiling.functions import FUNCTIONS
from legality.rules.compiling.neighbours import AGGREGATES, SIDES
from legality.rules.compiling.periods import FACTS, MEASURING
from legality.rules.compiling.planned import timeline_words
from legality.rules.compiling.scope import BUILT_IN, an_instance, calendar_words
from legality.rules.compiling.terms import FLYING, PERIODS, Level, Term
from legality.rules.loading.layers import Entry, categories_of
from legality.rules.loading.library import load_source

VALUES = ("parameters", "attributes", "define", "tables", "totals", "runs")
_EMPTY = Path(__file__).resolve().with_name("empty.yaml")


class Declaration(NamedTuple):
    """A name as one layer writes it."""

    name: Text
    section: str
    body: Mapping[str, Any]
    layer: str


@cache
def built_in_words() -> Section:
    return load_document(Path(__file__).with_name("words.yaml"))


class Names:
    """For the operator and category under which the cursor stands. Nothing is compiled until it is asked for."""

    def __init__(self, workspace: Workspace, role: Role, cursor: Cursor) -> None:
        draft = Draft({**workspace.unsaved, _EMPTY: "schema: 1"})
        self.source = source = load_source(role.ruleset or _EMPTY, draft)
        operator = cursor.layer.get("operators", source.operator)
        if operator is None and workspace.plugins:
            operator = next((name for plugin in workspace.plugins for name in plugin.binding.operators or ()), None)
        category = cursor.layer.get("categories", "flight")
        layer = operator, category if category in categories_of(source, operator) else "flight"
        self.scope = compile_layers(draft, source, workspace.plugins, lambda name: False, [layer]).programs[0].scope
        self.ruleset = self.scope.ruleset

    @cached_property
    def levels(self) -> dict[str, Level]:
        """Without a run whose condition is faulty."""
        levels = {}
        for name in (*FLYING, *PERIODS, *self.under("runs")):
            with suppress(DutylineError):
                levels[str(name)] = self.scope.require_level(Text(name, self.ruleset.place))
        return levels

    def level(self, name: str) -> Level | None:
        return self.levels.get("month" if name == "period" else name)

    def under(self, section: str) -> list[str]:
        return [name for name, entry in self.ruleset.names.items() if entry.section == section]

    def values(self) -> list[str]:
        """Every name that stands for a value, once for each period that has it."""
        others = {name for section in ("tables", "totals", "runs") for name in self.under(section)}
        names = {*self.scope.names(), *timeline_words(), *calendar_words()["define"], "day.has_declared_absence"}
        # The scope also holds names as one regulator means them, such as "day.is_off of easa".
        names = {name.removeprefix(BUILT_IN).partition(" ")[0] for name in names} - others
        names |= {f"period.{name}" for name in FACTS}
        periods = [name for name, level in self.levels.items() if level.frame.calendar]
        shared = [name.partition(".")[2] for name in names if name.startswith("period.")]
        return sorted(names | {f"{period}.{name}" for period in periods for name in shared})

    def functions(self) -> list[str]:
        names = {*self.scope.functions, *(name for name in built_in_words()["functions"] if name[0] != ".")}
        for name, level in self.levels.items():
            if level is not Level.LEG and not level.is_gap:
                words = *AGGREGATES, *(MEASURING if level.frame.calendar else ()), *(SIDES if level.frame.like else ())
                names.update(f"{name}.{word}" for word in words if word != "duty_between" or name == "day")
        return sorted(names)

    def usage(self, function: str) -> tuple[str, str] | None:
        """How a function is called, and what it gives."""
        owner, dot, word = function.rpartition(".")
        found = self.scope.functions.get(function)
        if found and found is not FUNCTIONS.get(function):
            return found.usage, "A plugin's function."
        if (about := built_in_words()["functions"].get(dot + word)) is None or (dot and not self.level(owner)):
            return (found.usage, "") if found else None
        return (found.usage, str(about)) if found else (owner + about[0], str(about[1]))

    def term(self, name: str) -> Term | None:
        """None if it is faulty, or no value."""
        with suppress(DutylineError):
            return self.scope.known(an_instance(name))
        return None

    def spellings(self, name: str) -> list[str]:
        """`month.block` may be declared as `period.block`."""
        level = self.level(name.partition(".")[0]) if "." in name else None
        return [name, *([f"period.{name.partition('.')[2]}"] if level and level.frame.calendar else [])]

    def entry(self, name: str, section: str = "") -> Entry | Declaration | None:
        """As it is in force. Failing that, as another operator's or category's layer has it."""
        if section and section not in VALUES:
            own: Entry | None = getattr(self.ruleset, section, {}).get(name)
            return own or next(reversed(self.declarations(name, section)), None)
        spellings = self.spellings(name)
        for each in spellings:
            if found := self.ruleset.names.get(each):
                return found
        for each, where in ((each, where) for each in spellings for where in ("define", "totals")):
            if key := next((key for key in calendar_words()[where] if key == each), None):
                return _declared(key, where, calendar_words()[where][key], "built-in")
        return timeline_words().get(name) or next(reversed(self.declarations(name)), None)

    def declarations(self, name: str, section: str = "") -> list[Declaration]:
        """In every layer of every file, from the first that applies."""
        sections = [section] if section and section not in VALUES else VALUES
        return [
            _declared(key, each, body, label)
            for file in self.source.files
            for label, layer in _layers(str(file["name"]), file)
            for each in sections
            for key, body in layer.get(each, {}).items()
            if name == (f"{body.get('level', 'leg')}.{key}" if each == "attributes" else key)
        ]

    def description(self, name: str) -> str:
        entry = self.entry(name)
        if entry and entry.layer != "built-in":
            return " ".join(entry.body.get("description", "").split())
        return next((str(text) for each in self.spellings(name) if (text := built_in_words()["names"].get(each))), "")


def _declared(name: Text, section: str, body: Any, layer: str) -> Declaration:
    return Declaration(name, section, body if isinstance(body, dict) else {"value": body}, layer)


def _layers(label: str, layer: Section) -> Iterator[tuple[str, Section]]:
    yield label, layer
    for key, noun in (("operators", "operator"), ("categories", "category")):
        for name, inner in layer.get(key, {}).items():
            yield from _layers(f"{label}, {noun} {name}", inner)


def in_tests(cursor: Cursor, role: Role) -> str:
    """The section whose names stand at the cursor in a test case, or ""."""
    keys = [key for key in cursor.keys if isinstance(key, str)]
    if not keys or (role.kind != "test" and keys[0] != "tests"):
        return ""
    if cursor.may_be_key and keys[-1] in ("set", "values", "limits", "sources"):
        return "parameters" if keys[-1] == "set" else "rules"
    return "rules" if keys[-1] in ("expect", "ignore", "warns", "undecided") and cursor.keys[-1] != keys[-1] else ""


def named_at(cursor: Cursor, role: Role, text: str) -> tuple[str, str] | None:
    """The word at the cursor as a name, and its section: "" for any value, `functions` or `levels`."""
    word, inner = cursor.word, cursor.inner
    if not word:
        return None
    if section := in_tests(cursor, role):
        return word, section
    if cursor.may_be_key and len(inner) == 1 and inner[0] in (*VALUES, "rules", "kinds", "seats", "together"):
        return word, inner[0]
    if cursor.may_be_value and inner[-1:] == ("level",):
        return word, "levels"
    if (before := cursor.expression) is None or before.count('"') % 2 or before.count("'") % 2:
        return None
    return word, "functions" if text[cursor.end :].lstrip(" ").startswith("(") else ""

"""YAML as plain text with places.

PyYAML's own constructors read `13:00` as 780 and `NO` as false, accept repeated keys, and expand aliases without
limit. This loader works from the parser's events instead: every scalar stays text and knows where it was written.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import yaml

from legality.errors import Code, DutylineError, Position
from legality.formats.text.files import FilePath, read_text

MAX_BYTES = 1_000_000
MAX_NESTING = 20
# These change nothing, since every scalar stays text until it is used.
_PLAIN_TAGS = {
    None,
    *(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "timestamp", "seq", "map")),
}
MAX_VALUES = 100_000
CUT_AT_COMMA = "inside {...} or [...], a comma ends the value", "put a value that holds a comma in quotes"
_ENDS_QUOTED = re.compile(r"""[:-] +("[^"]*"|'[^']*') *$""")
_GOES_ON = re.compile(r"(in|not|if)\b|[=!]=")
_COLON = re.compile(r"""[^,}:]*:""")


@dataclass(frozen=True, slots=True)
class Place:
    """A position in a file, or just a name where `source` is empty."""

    name: str
    source: str = ""
    index: int = 0

    @property
    def position(self) -> Position | str:
        if not self.source:
            return self.name
        line = self.source.count("\n", 0, self.index) + 1
        return Position(self.name, line, self.index - self.source.rfind("\n", 0, self.index))

    def __str__(self) -> str:
        return str(self.position)

    def error(self, code: Code, problem: str, cure: str = "") -> DutylineError:
        return code.error(problem, cure, self.position)


class Text(str):
    """A scalar that knows where it was written."""

    place: Place
    parsed: dict[tuple[int, int | None], Any]

    def __new__(cls, value: str, place: Place) -> Self:
        text = super().__new__(cls, value)
        text.place, text.parsed = place, {}
        return text

    def place_of(self, offset: int) -> Place:
        """Where one character stands in the file, however the scalar was quoted or folded."""
        source, index = self.place.source, self.place.index
        if not source:
            return self.place
        if source.startswith(("|", ">"), index):
            index = source.find("\n", index)
        elif source.startswith(("'", '"'), index):
            index += 1
        for character in "".join(self[: offset + 1].split()):
            index = max(source.find(character, index), index) + 1
        return Place(self.place.name, source, max(index - 1, self.place.index))

    def error(self, code: Code, problem: str, cure: str = "", offset: int | None = None) -> DutylineError:
        return (self.place if offset is None else self.place_of(offset)).error(code, problem, cure)


class Section(dict[Text, Any]):
    """A mapping that knows where it was written."""

    place: Place

    def __getitem__(self, key: str) -> Any:
        return super().__getitem__(key)  # type: ignore[index]

    def get(self, key: str, default: Any = None) -> Any:
        return self[key] if key in self else default  # noqa: SIM401


class Items(list[Any]):
    """A sequence that knows where it was written."""

    place: Place


def load_document(path: FilePath) -> Section:
    return parse_document(read_text(path, MAX_BYTES), str(path))


def parse_document(source: str, name: str) -> Section:
    try:
        root = _Builder(source, name).build()
    except yaml.MarkedYAMLError as error:
        place = Place(name, source, error.problem_mark.index if error.problem_mark else 0)
        raise place.error(Code.FILE_SYNTAX, *_in_plain_words(error, source)) from None
    except yaml.reader.ReaderError as error:
        raise Place(name, source, error.position).error(
            Code.FILE_SYNTAX, "a control character stands here", "remove it"
        ) from None
    if not isinstance(root, Section):
        raise Place(name, source or " ").error(
            Code.FILE_SYNTAX, "expected keys and values", "begin the file with 'schema: 1'"
        )
    return root


def _in_plain_words(error: yaml.MarkedYAMLError, source: str) -> tuple[str, str]:
    """The problem and its cure. Inside braces, YAML takes an expression's commas and brackets as its own."""
    if (mark := error.problem_mark) and (quoted := _ENDS_QUOTED.search(source[: mark.index].rpartition("\n")[2])):
        cure = f"put the whole expression in single quotes, as in '\"{quoted[1][1:-1]}\" in ...'"
        if _GOES_ON.match(source, mark.index):
            return f"YAML ends this value at the closing quote of {quoted[1]}", cure
    if "parsing a flow" in (error.context or "") and error.context_mark and error.problem_mark:
        before, sign = (
            source[error.context_mark.index : error.problem_mark.index],
            source[error.problem_mark.index :][:1],
        )
        if before.count("(") > before.count(")") and "," in before[before.rindex("(") :]:
            return CUT_AT_COMMA
        if sign in ("[", "{"):
            return f"inside {{...}} or [...], a '{sign}' ends the value", f"put a value that holds a '{sign}' in quotes"
    return str(error.problem), "indent with spaces, and quote a value that holds ': ' or starts with a bracket"


def cut_values(value: Any, keys: tuple[Any, ...] = ()) -> Iterator[tuple[Any, ...]]:
    """The way to each key with no colon, which is the rest of a value that a comma has cut. Cases are left out."""
    for number, (key, own) in enumerate(value.items()) if isinstance(value, Section) else ():
        if number and own == "" and not _COLON.match(key.place.source, key.place.index + len(key)):
            yield *keys, key
        elif keys or key != "tests":
            yield from cut_values(own, (*keys, key))
    for number, each in enumerate(value) if isinstance(value, Items) else ():
        yield from cut_values(each, (*keys, number))


class _Builder:
    def __init__(self, source: str, name: str) -> None:
        self._source, self._name = source, name
        self._events = yaml.parse(source, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._count = 0

    def build(self) -> Any:
        root = None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                if root is not None:
                    raise self._place(event).error(
                        Code.FILE_SYNTAX, "a second document begins here", "keep one in each file"
                    )
                root = self._value(event, 0)
        return root

    def _place(self, event: yaml.Event) -> Place:
        return Place(self._name, self._source, event.start_mark.index if event.start_mark else 0)

    def _value(self, event: Any, depth: int) -> Any:
        place, before = self._place(event), self._count
        if depth > MAX_NESTING:
            raise place.error(Code.TOO_LARGE, f"this nests more than {MAX_NESTING} deep", "flatten it")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise place.error(
                    Code.FILE_SYNTAX, f"the alias *{event.anchor} has no finished anchor before it", "define it above"
                )
            value, size = self._anchors[event.anchor]
            self._grow(size, place)
            return value
        if event.tag not in _PLAIN_TAGS:
            raise place.error(Code.FILE_SYNTAX, f"the tag {event.tag} is not allowed", "remove it")
        self._grow(1, place)
        if isinstance(event, yaml.ScalarEvent):
            value = Text(event.value.strip(), place)
        else:
            value = self._section(depth) if isinstance(event, yaml.MappingStartEvent) else self._items(depth)
            value.place = place
        if event.anchor:
            self._anchors[event.anchor] = value, self._count - before
        return value

    def _grow(self, size: int, place: Place) -> None:
        self._count += size
        if self._count > MAX_VALUES:
            raise place.error(
                Code.TOO_LARGE,
                f"the file holds over {MAX_VALUES:,} values, counting aliases in full",
                "make it smaller",
            )

    def _items(self, depth: int) -> Items:
        items = Items()
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            items.append(self._value(event, depth + 1))
        return items

    def _section(self, depth: int) -> Section:
        section = Section()
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            key = self._value(event, depth + 1)
            if not isinstance(key, Text):
                raise key.place.error(
                    Code.FILE_SYNTAX, "a key must be plain text", "put a value that starts with a bracket in quotes"
                )
            if key in section:
                raise key.error(Code.DUPLICATE, f"'{key}' stands twice in this section", "keep one")
            section[key] = self._value(next(self._events), depth + 1)
        return _merged(section) if "<<" in section else section


def _merged(section: Section) -> Section:
    """YAML's merge key: a section's own keys win, and then those of the first that it names."""
    key, named = next(key for key in section if key == "<<"), section["<<"]
    own = {name: value for name, value in section.items() if name is not key}
    inherited: dict[Text, Any] = {}
    for other in named if isinstance(named, Items) else [named]:
        if not isinstance(other, Section):
            raise key.error(Code.FILE_SYNTAX, "'<<' merges keys and values", "write <<: *name, or <<: [*one, *other]")
        inherited |= {name: value for name, value in other.items() if name not in own and name not in inherited}
    return Section(inherited | own)

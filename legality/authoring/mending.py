"""Cutting the faulty parts out of a file, so that the rest can be checked. What is left keeps its lines and columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any

import yaml
from jsonschema import ValidationError

from legality.document import Place, Section, Text, parse_document
from legality.errors import Code, Diagnostic, InputError, Position
from legality.rules.loading.layers import words
from legality.rules.loading.schema import CUT, explain, schema_errors

LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_MOST_CUTS = 30
_KEY = re.compile(r"[\s-]*[\"']?([\w.-]*)")


@dataclass(slots=True)
class Damage:
    """`lost` has the names that were cut out, without their levels. To use one is no further mistake."""

    errors: list[Diagnostic] = field(default_factory=list)
    lost: set[str] = field(default_factory=set)

    def lose(self, *names: str) -> None:
        self.lost.update(name.rpartition(".")[2] for name in names if name)


def in_layer(keys: Sequence[Any]) -> int:
    """How many of the keys that lead into a file only choose an operator's or a category's layer."""
    count = 0
    while len(keys) > count + 2 and keys[count] in ("operators", "categories"):
        count += 2
    return count


def _entry(keys: Sequence[Any]) -> int:
    """How many of the keys lead to one named thing, such as a rule."""
    start = in_layer(keys)
    return min(start + (3 if keys and keys[start] in ("cost", "tests") else 2), len(keys))


def indent(line: str) -> int | None:
    """None for a line that is blank or a comment."""
    rest = line.lstrip()
    return len(line) - len(rest) if rest and rest[0] != "#" else None


def headings(lines: Sequence[str], number: int) -> list[int]:
    """The lines under which one is indented, and then itself."""
    found, depth = [number], len(lines[number]) - len(lines[number].lstrip())
    for above in reversed(range(number)):
        if (own := indent(lines[above])) is not None and own < depth:
            found, depth = [above, *found], own
    return found


def block(lines: Sequence[str], number: int) -> range:
    """A line, and those that are indented under it."""
    depth = indent(lines[number]) or 0
    ends = (at for at in range(number + 1, len(lines)) if (own := indent(lines[at])) is not None and own <= depth)
    return range(number, next(ends, len(lines)))


def parse_mended(text: str, name: str, damage: Damage) -> Section | None:
    """Each entry that is not YAML is left blank. None if that does not mend the file."""
    cut = ""
    for _ in range(_MOST_CUTS):
        try:
            return parse_document(text, name)
        except InputError as error:
            fault = _where_it_begins(error.diagnostic, text, name)
        if not isinstance(at := fault.place, Position):
            damage.errors.append(fault)
            return None
        lines = text.split("\n")
        alias = re.match(r"\*([\w-]+)", lines[at.line - 1][at.column - 1 :])
        if not cut or (text.strip() and not (alias and f"&{alias[1]}" in cut)):
            damage.errors.append(fault)
        if not (gone := _blank_documents(lines, at.line - 1) or _blank_entry(lines, at.line - 1)).strip():
            return None
        damage.lose(*re.findall(r"(?m)^[ \t]*([\w.]+)", gone), *re.findall(r"([\w.]+):\s", gone))
        text, cut = "\n".join(lines), cut + gone
    return None


def _where_it_begins(fault: Diagnostic, text: str, name: str) -> Diagnostic:
    """The parser misses a colon, a bracket or a quotation mark only lines later."""
    try:
        for _ in yaml.parse(text, LOADER):
            pass
    except yaml.YAMLError as error:
        if not isinstance(error, yaml.MarkedYAMLError) or error.problem != fault.problem:
            return fault
        begun, seen = error.context_mark, error.problem_mark
        if begun and seen and begun.line < seen.line and re.search("simple key|flow|quoted", error.context or ""):
            cure = "put ': ' after this key" if "key" in (error.context or "") else "close what opens here"
            return Code.FILE_SYNTAX.of(fault.problem, cure, Place(name, text, begun.index).position)
    return fault


def _blank_documents(lines: list[str], number: int) -> str:
    """Blank all but the first document, if the line lies beyond it. Give what stood there."""
    begun = next((at for at, line in enumerate(lines) if re.match(r"[^\s#%-]", line)), number)
    end = next((at for at in range(begun + 1, number + 1) if re.match(r"(---|\.\.\.)(\s|$)", lines[at])), len(lines))
    gone, lines[end:] = "\n".join(lines[end:]), [" " * len(line) for line in lines[end:]]
    return gone


def _blank_entry(lines: list[str], number: int) -> str:
    """Blank the entry that holds a line, and any heading that this leaves empty. Give what stood there."""
    while number and indent(lines[number]) is None:
        number -= 1
    chain = headings(lines, number)
    chain = chain[: _entry([match[1] for at in chain if (match := _KEY.match(lines[at]))])]
    gone = []
    for start in reversed(chain):
        own = block(lines, start)
        if start != chain[-1] and any(indent(lines[at]) is not None for at in own[1:]):
            break
        for at in own:
            gone.append(lines[at])
            lines[at] = " " * len(lines[at])
    return "\n".join(gone) + "\n"


def mend(document: Section, schema: str, damage: Damage) -> None:
    """Report all that the schema forbids. A ruleset is then cut down until the schema allows it."""
    errors = schema_errors(document, schema)
    if cut := [error for error in errors if error.message == CUT]:
        damage.errors += (explain(error).diagnostic for error in cut)
        for keys in ([*error.absolute_path] for error in reversed(cut)):
            _cut(document, keys, damage)
            _cut(document, keys[: _entry(keys)], damage)
        errors = schema_errors(document, schema)
    while strays := [error for error in errors if error.validator == "additionalProperties"]:
        for keys in [keys for error in strays for keys in _mend_keys(error, damage)]:
            _cut(document, keys[: _entry(keys)], damage)
        errors = schema_errors(document, schema)
    for error in errors:
        fault, keys = explain(error).diagnostic, [*error.absolute_path]
        if error.validator == "required":
            if any(repr(key) in error.message for key in damage.lost & {"schema", "cases"}):
                continue
            if keys and isinstance(keys[-1], str):
                name = next(key for key in _at(document, keys[:-1]) if key == keys[-1])
                fault = replace(fault, place=name.place.position)
        damage.errors.append(fault)
    while errors and schema == "ruleset":
        for error in errors:
            _cut(document, _faulty_part(error), damage)
        document.setdefault(Text("schema", document.place), Text("1", document.place))
        errors = schema_errors(document, schema)


def _mend_keys(error: ValidationError, damage: Damage) -> Iterator[list[Any]]:
    """Read each unknown key as the one that it resembles, or drop it. Yield the entries that cannot be trusted."""
    section: Any = error.instance
    schema: Any = error.schema
    known = schema.get("properties", {})
    for key in [key for key in section if key not in known]:
        damage.errors.append(explain(error).diagnostic)
        value, close = section.pop(key), get_close_matches(key.lower(), known, n=1, cutoff=0.7)
        if value == "" and error.absolute_path:
            # It is half typed.
            yield [*error.absolute_path, key]
        elif value != "" and close and close[0] not in section:
            section[Text(close[0], key.place)] = value
        elif isinstance(value, dict):
            damage.lose(*_keys(value))


def _faulty_part(error: ValidationError) -> list[Any]:
    """A rule can be checked without a faulty option. Any other entry goes as a whole."""
    keys: list[Any] = [*error.absolute_path, *([error.instance] if "propertyNames" in error.schema_path else ())]
    inner = keys[in_layer(keys) :]
    count = _entry(keys) + (len(inner) > 2 and inner[0] == "rules" and inner[2] != "disabled")
    return keys[: next((at for at, key in enumerate(keys[:count]) if isinstance(key, int)), count)]


def _cut(document: Section, keys: Sequence[Any], damage: Damage) -> None:
    if keys and isinstance(section := _at(document, keys[:-1]), dict) and keys[-1] in section:
        value, is_section = section.pop(keys[-1]), len(keys) == in_layer(keys) + 1
        damage.lose(keys[-1], *_keys(value), *(words(value) if is_section else ()))


def _at(value: Any, keys: Sequence[Any]) -> Any:
    for key in keys:
        if isinstance(value, dict):
            value = value.get(key)
        elif isinstance(value, list):
            value = value[key]
    return value


def _keys(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        yield from value
    for part in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _keys(part)

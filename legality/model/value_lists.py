"""Attributes that are lists. They travel as text, which is cut into members where a rule reads it."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from legality.errors import Code, suggest
from legality.model.airports import airports_of

_NOTHING = ("none", "nil", "n/a", "-", "\u2013", "\u2014")
_COLLECTIONS = (list, tuple, set, frozenset)
_BRACKETS = ("[]", "()", "{}")
_QUOTED = re.compile(r"""(?<!\w)(?:"([^"]*)"|'([^']*)')""")
_SEPARATOR = re.compile(r"[,;|\n\r\t\u3001\uff0c\uff1b]")
# These may also stand inside one member, as in F/O and CAT III.
_SIGN, _SPACE = re.compile(r"[/+&]|\sand\s"), re.compile(r"\s+")


def store_lists(owner: Any) -> None:
    """Turn each list, tuple or set among a frozen object's attributes into a JSON array.

    It comes before `conform`, which allows only text, and leaves to that any attributes that are no mapping.
    """
    if not isinstance(attributes := owner.attributes, Mapping) or not attributes:
        return
    if lists := {name: _as_array(value) for name, value in attributes.items() if isinstance(value, _COLLECTIONS)}:
        object.__setattr__(owner, "attributes", {**attributes, **lists})


def _as_array(value: Iterable[object]) -> str:
    members = [str(each) for each in value if each is not None]
    return json.dumps(members if isinstance(value, Sequence) else sorted(members), ensure_ascii=False)


def members_of(name: str, text: str, choices: Sequence[str] = ()) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """A list's members as they are shown, and all that a value may equal.

    Where only `/`, `+`, `&` or spaces part some words, they may be one member or several. `choices` settle which.
    Without them, both the whole and its parts count.
    """
    items, is_exact = _items(name, text.strip())
    if choices:
        chosen = tuple(dict.fromkeys(each for item in items for each in _chosen(name, item, choices)))
        return chosen, chosen
    parts = [] if is_exact else [part for item in items for part in _cut(_SIGN, item)]
    if len(parts) == 1:
        parts = _cut(_SPACE, parts[0])
    return tuple(dict.fromkeys(items)), tuple(dict.fromkeys((*items, *parts)))


def _items(name: str, text: str) -> tuple[list[str], bool]:
    """What commas or quotes set apart, and whether each is surely one member."""
    if text.lower() in _NOTHING:
        return [], True
    inner = text[1:-1] if text[:1] + text[-1:] in _BRACKETS else text
    if re.search(r"[][{}]", _QUOTED.sub("", inner)):
        raise Code.BAD_VALUE.error(f"{name} is '{text}'", "give one plain list, such as A320, A321")
    try:
        array = json.loads(text, parse_int=str, parse_float=str) if text.startswith("[") else None
    except ValueError:
        array = None
    if array is not None:
        return [each for member in array if member is not None and (each := str(member).strip())], True
    quoted = [(one or other).strip() for one, other in _QUOTED.findall(inner)]
    others = _cut(_SEPARATOR, _QUOTED.sub(",", inner))
    return [*filter(None, quoted), *others], not others


def _cut(separator: re.Pattern[str], text: str) -> list[str]:
    return [part for each in separator.split(text) if (part := each.strip())]


def _chosen(name: str, item: str, choices: Sequence[str]) -> Iterator[str]:
    """The choices that an item names, as the ruleset spells them."""
    alike = (choice for choice in choices if airports_of(choice) == airports_of(item))
    if choice := item if item in choices else next(alike, ""):
        yield choice
    elif len(parts := _cut(_SIGN, item)) > 1 or len(parts := _cut(_SPACE, item)) > 1:
        yield from (each for part in parts for each in _chosen(name, part, choices))
    else:
        raise Code.UNKNOWN_NAME.error(f"{name} cannot hold '{item}'", suggest(item.upper(), choices))

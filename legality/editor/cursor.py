"""Where the cursor is in a file. Only the text before it is parsed, so what follows may be anything."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import yaml

from legality.authoring.mending import LOADER, block, headings, in_layer
from legality.rules.loading.layers import CALENDAR_KEYS

# It stands for the cursor, and is of Unicode's private use.
_MARK = "\U0010fff0"
_IS_WORD = re.compile(r"[\w.]*", re.ASCII)
Keys = tuple[Any, ...]


@dataclass(frozen=True, slots=True)
class Cursor:
    """`keys` lead to the value that the cursor is in, or else to the section in whose key it is.

    A word that begins a line may become either. `before` is the scalar up to the cursor. `start` and `end` are those of
    the `word` at the cursor, and `stated_level` is the `level` of the entry that holds it.
    """

    keys: Keys
    may_be_key: bool
    may_be_value: bool
    before: str
    word: str
    start: int
    end: int
    stated_level: str

    @property
    def inner(self) -> Keys:
        """The keys inside the layer."""
        return self.keys[in_layer((*self.keys, *[""] * self.may_be_key)) :]

    @property
    def layer(self) -> dict[str, str]:
        """The names under `operators` and `categories`, if the cursor is under any."""
        outer = self.keys[: len(self.keys) - len(self.inner)]
        return dict(zip(outer[::2], outer[1::2], strict=True))

    @property
    def expression(self) -> str | None:
        """The expression up to the cursor, if it is in one."""
        if self.level is None:
            return None
        if self.inner[-1] != "message":
            return self.before
        opened = re.search(r"\{([^{}]*)$", self.before)
        return opened[1] if opened else None

    @property
    def level(self) -> str | None:
        """That of the expression that stands here: "" for any, or None where none can stand."""
        match self.inner if self.may_be_value else ():
            case ("define", name) | ("define", name, "value"):
                return str(name).rpartition(".")[0]
            case ("runs", _) | ("runs", _, "value"):
                return "day"
            case ("rules", _, "require" | "when" | "message") | ("rules", _, "source_when" | "undecided_when", _):
                return self.stated_level
            case ("totals", _, "add", _, _):
                return self.stated_level
            case ("attributes", _, "default"):
                return self.stated_level.replace("crew", "roster") or "leg"
            case ("together", _, "count"):
                return "roster"
            case ("seats", _, "value"):
                return ""
            case ("seats", _) | ("together", _, "when" | "at_least" | "at_most"):
                return "pairing"
            case ("duties", "break" | "break_on_ground"):
                return "connection"
            case ("duties", "report" | "release") | ("cost", "uncovered"):
                return "leg"
            case ("cost", _, _, level) if level not in CALENDAR_KEYS:
                return str(level)
        return None


def cursor_at(text: str, offset: int) -> Cursor | None:
    """None in a comment, or between values."""
    lines = f"{text[:offset]}{_MARK}".split("\n")
    kept = headings(lines, len(lines) - 1)
    # A fault further up is passed over, by reading only the entry, or else only the headings.
    starts = [0, *kept[1:]]
    after = _IS_WORD.match(text, offset)
    end = after.end() if after else offset
    closers = ("", ":", '"', "'") if not re.match(r":(\s|$)", text[end : end + 2]) else (":", "", '"', "'")
    for first in starts:
        shown = "\n".join(line if at >= first or at in kept else " " * len(line) for at, line in enumerate(lines))
        for closer in closers:
            if found := _find_mark(shown + closer):
                return _cursor(text, offset, end, *found)
    return None


def _find_mark(text: str) -> tuple[list[tuple[Any, int]], bool, Any] | None:
    """Each key that leads to the mark with its offset, whether the mark is in a key, and its scalar."""
    # For each open list, the number of its next item. For each open section, the key whose value is next, or None.
    path: list[tuple[Any, int]] = []
    with suppress(yaml.YAMLError):
        for event in yaml.parse(text, LOADER):
            is_key = bool(path) and path[-1][0] is None
            if isinstance(event, yaml.ScalarEvent) and _MARK in event.value:
                return path[: len(path) - is_key], is_key, event
            if isinstance(event, yaml.CollectionStartEvent):
                path.append((None if isinstance(event, yaml.MappingStartEvent) else 0, 0))
                continue
            if isinstance(event, yaml.CollectionEndEvent):
                path.pop()
            if path and isinstance(event, yaml.NodeEvent | yaml.CollectionEndEvent):
                if (last := path[-1][0]) is None:
                    path[-1] = getattr(event, "value", ""), event.start_mark.index if event.start_mark else 0
                else:
                    path[-1] = last + 1 if isinstance(last, int) else None, 0
    return None


def _cursor(text: str, offset: int, end: int, path: list[tuple[Any, int]], is_key: bool, scalar: Any) -> Cursor:
    keys, before = tuple(key for key, _ in path), scalar.value.partition(_MARK)[0]
    line = text[text.rfind("\n", 0, offset) + 1 : offset]
    start = offset - len(match[0]) if (match := _IS_WORD.match(line[::-1])) else offset
    begins_line = not scalar.style and bool(re.fullmatch(r"[\s-]*[\w.]*", line) and re.fullmatch(r"[\w.]*", before))
    level = None
    if len(path) > (entry := in_layer(keys) + 1):
        lines, since = text.split("\n"), path[entry][1]
        last = block(lines, text.count("\n", 0, since)).stop
        level = re.search(r"""\blevel["']?:\s*["']?(\w+)""", "\n".join(lines[:last])[since:])
    return Cursor(
        keys, is_key or begins_line, not is_key, before, text[start:end], start, end, level[1] if level else ""
    )

"""A file's text, and the way from an editor's positions to its characters and back."""

import re
from bisect import bisect_right
from itertools import accumulate

from lsprotocol import types
from pygls.workspace import PositionCodec

from legality.errors import Position


class Buffer:
    """`text` is as the loader reads a file: with plain newlines, and no byte order mark. Offsets count into it."""

    def __init__(self, given: str, codec: PositionCodec) -> None:
        self.text = re.sub(r"\r\n?", "\n", given.removeprefix("\ufeff"))
        self._units = codec.client_num_units
        self._mark = self._units("\ufeff") if given.startswith("\ufeff") else 0
        self._lines = self.text.split("\n")
        self._starts = [0, *accumulate(len(line) + 1 for line in self._lines[:-1])]

    def offset_of(self, place: Position) -> int:
        return min(self._starts[min(place.line, len(self._lines)) - 1] + place.column - 1, len(self.text))

    def offset_at(self, position: types.Position) -> int:
        if position.line >= len(self._lines):
            return len(self.text)
        ends = list(accumulate(map(self._units, self._lines[position.line])))
        return self._starts[position.line] + bisect_right(ends, position.character - self._mark * (not position.line))

    def range(self, start: int, end: int) -> types.Range:
        return types.Range(self._position(start), self._position(end))

    def _position(self, offset: int) -> types.Position:
        line = bisect_right(self._starts, offset) - 1
        return types.Position(line, self._units(self.text[self._starts[line] : offset]) + self._mark * (not line))

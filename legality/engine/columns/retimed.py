"""Tables of legs that are edits of another's columns. A leg is made as an object only if something asks for it."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from legality.engine.columns.moves import Moves, is_edge
from legality.model.legs import Leg
from legality.model.retimings import retimed
from legality.rules.graph.inputs import Attribute
from legality.rules.graph.values import Column, Rows


class RetimedMoves(Moves):
    """Some `rows` of the source's legs, any of them more than once, and then `more` legs.

    `later` has the minutes that each row adds to a time, as `retimed` takes them. A leg whose call moves has only one.
    """

    def __init__(self, source: Moves, rows: Rows, later: Mapping[str, Column], more: Sequence[Leg] = ()) -> None:
        super().__init__(_Legs(source.legs, rows, later, more), source.atlas)
        self._source, self._rows, self._later, self._more = source, rows, later, Moves(more, source.atlas)

    @cached_property
    def originals(self) -> Rows:
        return np.append(self._source.originals[self._rows], len(self._source.legs) + self._more.originals)

    @cached_property
    def ids(self) -> Column:
        return np.concatenate((self._source.ids[self._rows], self._more.ids))

    @cached_property
    def stated(self) -> frozenset[str]:
        return self._source.stated | self._more.stated if self._more.legs else self._source.stated

    def _find_given(self, attribute: Attribute) -> Column:
        own = self._source.given_by_legs(attribute)
        more: Column = self._more.given_by_legs(attribute) if self._more.legs else np.False_
        if not (own.ndim or more.ndim):
            return np.False_
        given = np.zeros(len(self.legs), bool)
        given[: len(self._rows)], given[len(self._rows) :] = own[self._rows] if own.ndim else own, more
        return given

    def _make(self, name: str | Attribute) -> Column:
        if name == "length":
            return super()._make(name)
        column = self._source.of_legs(name)[self._rows]
        if (time := _time_of(name)) in self._later:
            column = column + self._later[time]
        return np.concatenate((column, self._more.of_legs(name))) if self._more.legs else column


def _time_of(name: str | Attribute) -> str:
    if isinstance(name, str):
        return name
    if name.is_field and name.name in ("call", "first_call"):
        return "call"
    return name.name if is_edge(name) else ""


class _Legs(Sequence[Leg]):
    def __init__(self, source: Sequence[Leg], rows: Rows, later: Mapping[str, Column], more: Sequence[Leg]) -> None:
        self._source, self._rows, self._later, self._more = source, rows, later, more

    def __len__(self) -> int:
        return len(self._rows) + len(self._more)

    def __getitem__(self, at: Any) -> Any:
        if at >= len(self._rows):
            return self._more[at - len(self._rows)]
        return retimed(self._source[self._rows[at]], {time: int(each[at]) for time, each in self._later.items()})

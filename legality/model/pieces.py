"""Legs that stay in the columns that a reader gave. One becomes a `Leg` only when something asks for it.

The engine reads the columns themselves, so most flights of a large request are never objects at all.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from functools import cached_property
from itertools import accumulate, chain, compress, count, pairwise, repeat
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from legality.model.bulk import from_columns
from legality.model.legs import CARRIES, PLANNED_TIMES, TEXT_FIELDS, TIME_FIELDS, Leg
from legality.model.times import from_minute, to_minute

_Item = TypeVar("_Item")


class Flights:
    """A row for each flight. `minutes` has its four times, with NaN for one that it does not state.

    `texts` gives a field that is text. `stating` has, by row, the legs with attributes, planned times or notices.
    """

    def __init__(
        self,
        minutes: Mapping[str, NDArray[np.float64]],
        deadheads: NDArray[np.bool_],
        texts: Callable[[str], Sequence[str]],
        stating: Mapping[int, Leg],
    ) -> None:
        self.minutes, self.deadheads, self._texts, self._stating = minutes, deadheads, texts, stating
        self.begins = np.fmin(minutes["report"], minutes["departure"])
        self.ends = np.fmax(minutes["release"], minutes["arrival"])
        self._made: dict[int, Leg] = {}
        self._coded: dict[str, tuple[list[str], NDArray[np.intp]]] = {}
        out_of_order = (self.begins[1:] < self.ends[:-1]).nonzero()[0] + 1
        self._cuts = sorted({*out_of_order.tolist(), *stating, *(row + 1 for row in stating)})

    @property
    def are_sound(self) -> bool:
        """Whether `Leg` would take them all."""
        leaves, lands, reports, releases = (self.minutes[name] for name in TIME_FIELDS)
        if np.count_nonzero(~(leaves < lands) | (reports > leaves) | (releases < lands)):
            return False
        airports, carries = self.coded("origin")[0] + self.coded("destination")[0], self.coded("carry")[0]
        return all(airports) and {*carries} <= {*CARRIES}

    @cached_property
    def ids(self) -> Sequence[str]:
        return self._texts("id")

    def coded(self, name: str) -> tuple[list[str], NDArray[np.intp]]:
        """The distinct texts of a field, and each row's place among them."""
        if name not in self._coded:
            texts, places = self._texts(name), defaultdict[str, int](count().__next__)
            codes = np.zeros(len(texts), np.intp)
            if any(texts):
                codes = np.fromiter(map(places.__getitem__, texts), np.intp, len(texts))
            self._coded[name] = [*places] or [""], codes
        return self._coded[name]

    def text(self, name: str, row: int) -> str:
        texts, codes = self.coded(name)
        return texts[codes.item(row)]

    def between(self, start: int, stop: int) -> Sequence[Leg]:
        """Some rows as a pairing or a roster holds them."""
        if start == stop:
            return ()
        edges = pairwise((start, *self._cuts[bisect_right(self._cuts, start) : bisect_left(self._cuts, stop)], stop))
        return Pieces([self._stating.get(first) or Run(self, first, end) for first, end in edges])

    def legs(self, start: int, stop: int) -> list[Leg]:
        """The objects of a run. A row gives the same one every time."""
        if not all(map(self._made.__contains__, rows := range(start, stop))):
            columns: dict[str, Iterable[object]] = {"id": self.ids[start:stop]}
            for name in ("origin", "destination", *TEXT_FIELDS):
                texts, codes = self.coded(name)
                columns[name] = map(texts.__getitem__, codes[start:stop].tolist())
            for name, column in self.minutes.items():
                columns[name] = [from_minute(it) if it > 0 else None for it in column[start:stop].tolist()]
            columns |= dict.fromkeys(PLANNED_TIMES, repeat(None))
            columns |= {"deadhead": self.deadheads[start:stop].tolist(), "attributes": iter(dict, None)}
            made = from_columns(Leg, len(rows), {**columns, "notices": repeat(())})
            return [*map(self._made.setdefault, rows, made)]
        return [*map(self._made.__getitem__, rows)]


class Run:
    """Some rows of `Flights` in order of time, which do not overlap and state nothing beyond their columns.

    To a timeline it is one long leg, from the first one's start to the last one's end.
    """

    __slots__ = ("arrival", "departure", "flights", "start", "stop")
    report = release = None

    def __init__(self, flights: Flights, start: int, stop: int) -> None:
        self.flights, self.start, self.stop = flights, start, stop
        self.departure, self.arrival = from_minute(flights.begins.item(start)), from_minute(flights.ends.item(stop - 1))

    @property
    def id(self) -> str:
        return self.flights.ids[self.start]

    @property
    def origin(self) -> str:
        return self.flights.text("origin", self.start)

    @property
    def destination(self) -> str:
        return self.flights.text("destination", self.stop - 1)

    def cut_at(self, instants: Iterable[datetime]) -> list["Run"]:
        """In parts, so that whatever begins at one of the instants can lie between two."""
        inside = [to_minute(each) for each in instants if self.departure < each < self.arrival]
        rows = self.start + self.flights.begins[self.start : self.stop].searchsorted(inside)
        return [Run(self.flights, *edges) for edges in pairwise(sorted({self.start, *rows.tolist(), self.stop}))]


Piece = Leg | Run


def begins(piece: Piece) -> datetime:
    return piece.report or piece.departure


def ends(piece: Piece) -> datetime:
    return piece.release or piece.arrival


def size_of(piece: Piece) -> int:
    return piece.stop - piece.start if isinstance(piece, Run) else 1


class Pieces(Sequence[Leg]):
    """Stands for a tuple of legs, some of which are still in runs. `firsts` has the place where each piece begins."""

    __slots__ = ("firsts", "pieces")

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.pieces, self.firsts = pieces, [0, *accumulate(map(size_of, pieces))]

    def __len__(self) -> int:
        return self.firsts[-1]

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return tuple(map(self.__getitem__, range(len(self))[at]))
        at = range(len(self))[at]
        number = bisect_right(self.firsts, at) - 1
        return _legs_in(self.pieces[number])[at - self.firsts[number]]

    def __iter__(self) -> Iterator[Leg]:
        return chain.from_iterable(map(_legs_in, self.pieces))

    def __eq__(self, other: object) -> bool:
        return tuple(self) == (tuple(other) if isinstance(other, Pieces) else other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return repr(tuple(self))


def _legs_in(piece: Piece) -> Sequence[Leg]:
    return piece.flights.legs(piece.start, piece.stop) if isinstance(piece, Run) else (piece,)


def pieces_of(legs: Sequence[Leg]) -> Sequence[Piece]:
    return legs.pieces if type(legs) is Pieces else legs


def as_legs(pieces: Sequence[Any]) -> Sequence[Leg]:
    """The reverse of `pieces_of`."""
    return Pieces(pieces) if Run in map(type, pieces) else tuple(pieces)


def chained(sequences: Sequence[Sequence[Leg]]) -> Sequence[Leg]:
    """One after another."""
    if len(sequences) == 1:
        return sequences[0]
    if Pieces in map(type, sequences):
        return Pieces([*chain.from_iterable(map(pieces_of, sequences))])
    return [*chain.from_iterable(sequences)]


def outside_runs(legs: Sequence[_Item]) -> Sequence[_Item]:
    """All that can have attributes, planned times or notices, and all that are no flights."""
    if type(legs) is not Pieces:
        return legs
    return cast(list[_Item], [each for each in legs.pieces if not isinstance(each, Run)])


def places_outside_runs(legs: Sequence[object]) -> Sequence[int]:
    if type(legs) is not Pieces:
        return range(len(legs))
    return [at for at, each in zip(legs.firsts, legs.pieces, strict=False) if not isinstance(each, Run)]


def ids_between(legs: Sequence[Leg], since: datetime, until: datetime) -> Iterator[str]:
    """Of those that arrive after one instant and depart before another."""
    for each in (it for it in pieces_of(legs) if since < it.arrival and it.departure < until):
        if isinstance(each, Run):
            rows, minutes = slice(each.start, each.stop), each.flights.minutes
            are_near = (minutes["arrival"][rows] > to_minute(since)) & (minutes["departure"][rows] < to_minute(until))
            yield from compress(each.flights.ids[rows], are_near.tolist())
        else:
            yield each.id

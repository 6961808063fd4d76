"""A schedule as arrays, and the solver's session with the engine.

A *move* is a leg in a role: `2 * leg` if operated, and `2 * leg + 1` as a deadhead. A pairing is a sequence of moves.
"""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from dataclasses import replace
from inspect import signature
from typing import Any, TypeVar

import numpy as np

from legality import Leg, Pairing, airports_of
from legality.stream import Batch, Case, Judgement, Keys, Piece, Preview, Session, Status, Trail
from solver.pairing.model.request import Request
from solver.running.ragged import Array, first_legs, owners_of, part, spread, totals
from solver.running.timer import Timer

MOST_BASES = 64
_CHUNK = 40_000
_IN_FLIGHT = 3
_Answer = TypeVar("_Answer", Judgement, Preview, Trail)


def airports_on(legs: Iterable[Leg]) -> set[str]:
    return {airports_of(code)[0] for leg in legs for code in (leg.origin, leg.destination)}


def _open(request: Request) -> Session:
    """An engine that a program wrote for the first release takes no keywords."""
    wanted: dict[str, Any] = {"cases": True} if "cases" in signature(request.engine.open).parameters else {}
    if request.limits.plan:
        wanted["limits"] = request.limits.plan
    return request.engine.open(request.legs, request.bases, **wanted)


class Problem:
    """Legs in order of departure, and the rows that a plan must cover. Times are minutes from `epoch`.

    Each leg covers one of the `rows`: its own, or that of the leg that it copies. Only `needed` rows may be operated.
    `starts` and `ends` have, for each leg, a bit for each base whose pairings may begin or end with it, and
    `bases_at` the same for each airport. There is always at least one of the cost's `cases`. A network has
    connections and duties only from the legs in `scope`.
    """

    def __init__(self, request: Request, timer: Timer, session: Any = None) -> None:
        """A `session` that is open already need only preview and judge."""
        legs, bases = request.legs, request.bases
        self.request, self.timer, self.legs, self.bases, self.deadheads = request, timer, legs, bases, request.deadheads
        self.session: Session = session or _open(request)
        # A session that was written before there were watches may wrap one that has them.
        self.outline = (
            self.session.outline if hasattr(self.session, "follow") else replace(self.session.outline, watches=())
        )
        if request.uncovered:
            self.outline = replace(self.outline, uncovered=np.array(request.uncovered))
        self.cases = self.outline.cases or (Case("", tuple(range(len(self.outline.accounts)))),)
        times = np.array([(leg.departure.timestamp(), leg.arrival.timestamp()) for leg in legs]).reshape(-1, 2) // 60
        self.epoch = float(times.min()) if len(legs) else 0.0
        self.departure, self.arrival = (times - self.epoch).T.copy()
        self.block = self.arrival - self.departure
        codes: dict[str, int] = {}
        homes = [[codes.setdefault(airport, len(codes)) for airport in airports_of(base)] for base in bases]
        self.origin, self.destination = (
            np.array([codes.setdefault(airports_of(getattr(leg, end))[0], len(codes)) for leg in legs], np.int64)
            for end in ("origin", "destination")
        )
        self.every_base = np.uint64(2 ** len(bases) - 1)
        self.bases_at = np.zeros(len(codes), np.uint64)
        for number, airports in enumerate(homes):
            self.bases_at[airports] |= np.uint64(1 << number)
        self.starts = np.where([leg.carry == "in" for leg in legs], self.every_base, self.bases_at[self.origin])
        self.ends = np.where([leg.carry == "out" for leg in legs], self.every_base, self.bases_at[self.destination])
        self.row_count, self.scope = request.pattern or len(legs), range(len(legs))
        self.rows = np.arange(len(legs)) % max(self.row_count, 1)
        self.starts[self.row_count :] = 0
        self.uncovered = self.by_row(self.outline.uncovered)
        ids = [leg.id for leg in legs[: self.row_count]]
        self.needed = np.array([id not in request.rides for id in ids], bool)
        self._marks = np.random.default_rng(0).integers(2**64, size=self.row_count, dtype=np.uint64)
        marks = dict(zip(ids, self._marks.tolist(), strict=True))
        self._banned = np.array([sum(marks[id] for id in each) % 2**64 for each in request.banned], np.uint64)

    def close(self) -> None:
        self.session.close()

    def base_number(self, base: str) -> int | None:
        """Of the base with these airports, however they are spelt, or else of the first that has them all."""
        asked, known = {*airports_of(base)}, [{*airports_of(each)} for each in self.bases]
        return known.index(asked) if asked in known else next((n for n, own in enumerate(known) if asked < own), None)

    def under(self, timer: Timer) -> "Problem":
        """The same problem under another timer."""
        other = copy(self)
        other.timer = timer
        return other

    def within(self, scope: range) -> "Problem":
        """The same problem, for a network of only these legs."""
        other = copy(self)
        other.scope = scope
        return other

    def at_any_date(self) -> "Problem":
        """The same problem, but a pairing may begin in any copy of the pattern."""
        other = copy(self)
        other.starts = self.starts[self.rows]
        return other

    def shifted(self, batch: Batch, periods: Array | int) -> tuple[Batch, Array]:
        """The sequences that still exist when moved by whole copies of the pattern, and their numbers."""
        by = np.repeat(np.broadcast_to(2 * self.row_count * periods, batch.size), np.diff(batch.offsets))
        moved = batch._replace(moves=(batch.moves + by).astype(np.int32))
        inside = np.flatnonzero(moved.moves[moved.offsets[1:] - 1] < 2 * len(self.legs))
        return moved.take(inside), inside

    def earliest(self, batch: Batch) -> Batch:
        """Each sequence as its copy that begins in the first period."""
        return self.shifted(batch, -(first_legs(batch) // self.row_count))[0]

    def signatures(self, batch: Batch) -> Array:
        """A number for each sequence, which is the same for those that operate the same rows."""
        marks = self._marks[self.rows[batch.moves >> 1]] * (batch.moves & 1 == 0)
        return np.add.reduceat(marks, batch.offsets[:-1]) if batch.size else marks

    def pairings(self, batch: Batch) -> list[Pairing]:
        return batch.to_pairings(self.legs, self.bases)

    def batch_of(self, pairings: Sequence[Pairing]) -> Batch:
        index = {leg.id: number for number, leg in enumerate(self.legs)} if pairings else {}
        moves = [[2 * index[leg.id] + leg.deadhead for leg in each.legs] for each in pairings]
        return Batch.of(moves, [self.base_number(each.base) or 0 for each in pairings])

    def by_row(self, values: Array) -> Array:
        """A value of each leg, as one of each row."""
        found = np.zeros(self.row_count, values.dtype)
        found[self.rows] = values
        return found

    def operated(self, batch: Batch) -> tuple[Array, Array]:
        """For each operated move: its sequence, and the row that it covers."""
        flown = batch.moves & 1 == 0
        return owners_of(batch)[flown], self.rows[batch.moves[flown] >> 1]

    def covered(self, batch: Batch) -> Array:
        rows = np.zeros(self.row_count, bool)
        rows[self.operated(batch)[1]] = True
        return rows

    def judge(self, batch: Batch, *, prefixes: bool = True) -> Judgement:
        found = self._ask(batch, lambda chunk: self.session.judge(chunk, prefixes=prefixes).result())
        if len(self._banned):
            banned = (found.status == Status.LEGAL) & np.isin(self.signatures(batch), self._banned)
            found = found._replace(status=np.where(banned, Status.OPEN, found.status).astype(np.uint8))
        return found if self.row_count == len(self.legs) else self._without_repeats(batch, found)

    def preview(self, batch: Batch, piece: Piece, fresh: bool = False) -> Preview:
        found = self._ask(batch, lambda chunk: self.session.preview(chunk, piece, fresh=fresh).result())
        if piece is Piece.DUTY and self.request.rides:
            trespass = totals(batch, (batch.moves & 1 == 0) & ~self.needed[self.rows[batch.moves >> 1]])
            return found._replace(possible=found.possible & (trespass == 0))
        return found

    def follow(self, batch: Batch, watches: Sequence[int], keys: Keys) -> Trail:
        return self._ask(batch, lambda chunk: self.session.follow(chunk, watches, keys).result())

    def _ask(self, batch: Batch, ask: Callable[[Batch], _Answer]) -> _Answer:
        """A large batch goes in chunks, several at a time, and raises StoppedError if time runs out between them."""
        if batch.size <= _CHUNK:
            self.timer.count(batch.size)
            return ask(batch)

        def answer(start: int) -> _Answer:
            self.timer.require_time()
            self.timer.count((chunk := part(batch, start, start + _CHUNK)).size)
            return ask(chunk)

        with ThreadPoolExecutor(_IN_FLIGHT) as threads:
            answers = list(threads.map(answer, range(0, batch.size, _CHUNK)))
        return type(answers[0])(*map(np.concatenate, zip(*answers, strict=True)))

    def _without_repeats(self, batch: Batch, found: Judgement) -> Judgement:
        """A sequence that holds two copies of one leg is dead from the second on."""
        owners, ranks = spread(np.diff(batch.offsets))
        _, firsts = np.unique(owners * self.row_count + self.rows[batch.moves >> 1], return_index=True)
        again = np.delete(np.arange(len(owners)), firsts)
        status, dead = found.status.copy(), found.dead.copy()
        alive = owners[again][status[owners[again]] != Status.DEAD]
        dead[alive] = np.diff(batch.offsets)[alive]
        np.minimum.at(dead, owners[again], ranks[again] + 1)
        status[owners[again]] = Status.DEAD
        return Judgement(status, found.cost, dead)

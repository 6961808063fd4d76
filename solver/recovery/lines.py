"""The columns of the master problem. A *line* is one person's continuation, with the seats that it takes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from legality.stream import Batch
from solver.recovery.group import Group
from solver.recovery.request import Weights
from solver.recovery.seats import NO_ROW, Seats
from solver.running.ragged import MULTIPLIER, Array, joined, keys_of, offsets_of, owners_of


class Lines(NamedTuple):
    """`rows` lists the rows that each covers, its person's first. `cost` is the ruleset's, for the whole roster.

    `new` counts its moves that were not published. An illegal line is the last resort of someone who has no legal one,
    and its `forfeit` outweighs all that a legal line could lose.
    """

    batch: Batch
    rows: Batch
    cost: Array
    new: Array
    changed: Array
    forfeit: Array
    keys: Array

    @property
    def people(self) -> Array:
        return self.batch.bases

    @property
    def size(self) -> int:
        return len(self.cost)

    def take(self, chosen: Array) -> Lines:
        return Lines(self.batch.take(chosen), self.rows.take(chosen), *(column[chosen] for column in self[2:]))

    @staticmethod
    def join(parts: Sequence[Lines]) -> Lines:
        batches, rows, *others = zip(*parts, strict=True)
        return Lines(joined(batches), joined(rows), *map(np.concatenate, others))

    def by_person(self) -> Lines:
        return self.take(np.argsort(self.people))

    def distinct(self) -> Lines:
        return self.take(np.sort(np.unique(self.keys, return_index=True)[1]))

    def charges(self, weights: Weights) -> Array:
        """What each adds to the objective."""
        found: Array = self.cost + weights.change * self.changed + weights.leg * self.new + weights.seat * self.forfeit
        return found

    def used(self, count: int) -> Array:
        """How many of them cover each of so many rows."""
        return np.bincount(self.rows.moves, minlength=count)

    def left_open(self, seats: Seats) -> Array:
        """For each row, how many seats these lines leave open."""
        found: Array = (seats.need - self.used(len(seats.need))) * seats.is_seat
        return found

    def total(self, by_row: Array) -> Array:
        """For each, the sum of a value over its rows."""
        return np.add.reduceat(by_row[self.rows.moves], self.rows.offsets[:-1], dtype=float) if self.size else self.cost


def lines_of(group: Group, batch: Batch, cost: Array, seats: Array, forfeit: Array | float = 0.0) -> Lines:
    """`seats` has the row of each of the batch's operated moves."""
    owners, operated = owners_of(batch), batch.moves & 1 == 0
    people, sitters, legs = batch.bases, owners[operated], batch.moves[operated] >> 1
    holders, rows = [np.arange(batch.size), sitters], [people, seats]
    for kind, caps in enumerate(group.seats.caps):
        for cap in caps:
            counted = (group.seats.kind[people[sitters]] == kind) & (cap[legs] != NO_ROW)
            holders.append(sitters[counted])
            rows.append(cap[legs[counted]])
    every = np.concatenate(holders)
    covered = np.concatenate(rows)[np.argsort(every, kind="stable")].astype(np.int32)
    covers = Batch(covered, offsets_of(np.bincount(every, minlength=batch.size)), people)
    new, keys = np.bincount(owners, ~group.is_own(people[owners], batch.moves), batch.size), keys_of(batch)
    forfeits = np.broadcast_to(forfeit, batch.size).astype(float)
    # An illegal roster's cost may have no value.
    cost = np.where(np.isfinite(cost), cost, 0.0)
    return Lines(
        batch, covers, cost, new, keys != group.unchanged[people], forfeits, keys * MULTIPLIER ^ keys_of(covers)
    )


def own_seats(group: Group, batch: Batch) -> Array:
    """The seats of operated moves that were all published for their people."""
    pairs = zip(batch.bases[owners_of(batch)].tolist(), batch.moves.tolist(), strict=True)
    return np.array([group.seats.held[person][move >> 1] for person, move in pairs if not move & 1], int)


def objective_of(group: Group, solution: Lines, weights: Weights) -> float:
    seats = group.seats
    left = solution.left_open(seats)[seats.is_seat]
    return float(solution.charges(weights).sum() + weights.seat * left @ seats.price[seats.is_seat])

"""Teams, each a pairing with its seats by rank, and what a plan of them is worth."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from legality import Pairing
from solver.pairing.model.columns import Columns, legal_among, riding
from solver.pairing.model.problem import Problem
from solver.running.ragged import MULTIPLIER, Array, keys_of


@dataclass(frozen=True, eq=False)
class Teams:
    """`seats` has a row for each of the columns, whose costs are one person's, and a count in it for each rank."""

    columns: Columns
    seats: Array

    def __len__(self) -> int:
        return len(self.columns)

    @classmethod
    def of(cls, columns: Columns, seats: Array) -> Teams:
        """The same seats on each of the columns."""
        return cls(columns, np.tile(seats, (len(columns), 1)))

    @classmethod
    def join(cls, parts: Sequence[Teams]) -> Teams:
        return cls(Columns.join([each.columns for each in parts]), np.concatenate([each.seats for each in parts]))

    def take(self, chosen: Array) -> Teams:
        return Teams(self.columns.take(chosen), self.seats[chosen])

    @property
    def pay(self) -> Array:
        pay: Array = self.columns.cost * self.seats.sum(axis=1)
        return pay

    @property
    def keys(self) -> Array:
        keys = keys_of(self.columns.batch)
        for counts in self.seats.T:
            keys = (keys ^ counts.astype(np.uint64)) * MULTIPLIER
        return keys

    def merged(self, apart: Teams) -> Teams:
        """Those who fly the same pairing are one team, unless they are among those kept `apart`."""
        alone = np.isin(self.keys, apart.keys)
        keys = np.where(alone, np.arange(len(self), dtype=np.uint64), keys_of(self.columns.batch))
        _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
        seats = np.zeros((len(firsts), self.seats.shape[1]), int)
        np.add.at(seats, groups, self.seats)
        return Teams(self.columns.take(firsts), seats)


def aboard(problem: Problem, teams: Teams) -> Any:
    """A sparse matrix with a row for each leg, and a 1 for each team that operates it."""
    owners, rows = problem.operated(teams.columns.batch)
    return scipy.sparse.csc_array((np.ones(len(rows), int), (rows, owners)), shape=(problem.row_count, len(teams)))


@dataclass(frozen=True, eq=False)
class TeamObjective:
    """`need` has a row for each leg and a column for each rank. A leg has all of its need aboard, or is uncovered.

    Every plan holds the `locked` teams, and is given without them. It pays for each of the `earlier` that it lacks.
    """

    problem: Problem
    need: Array
    locked: Teams
    earlier: Teams

    @cached_property
    def left(self) -> Array:
        """The need beside the locked teams."""
        left: Array = self.need - aboard(self.problem, self.locked) @ self.locked.seats
        return left

    @cached_property
    def seat_price(self) -> Array:
        """An open seat's share of its leg's price, so that a whole leg costs what it does with a whole crew."""
        price: Array = self.problem.uncovered / np.maximum(self.left.sum(axis=1), 1)
        return price

    def short(self, plan: Teams) -> Array:
        """Whether each leg lacks anyone."""
        short: Array = (aboard(self.problem, plan) @ plan.seats < self.left).any(axis=1)
        return short

    def penalties(self, plan: Teams) -> dict[str, float]:
        request, counts = self.problem.request, aboard(self.problem, Teams.join([self.locked, plan])).sum(axis=1)
        kept = len(self.locked) + int(np.isin(self.earlier.keys, plan.keys).sum())
        return {
            "uncovered": float(self.problem.uncovered[self.short(plan)].sum()),
            "limits": 0.0,
            "changes": request.change_penalty * (len(request.previous) - kept),
            "teams": request.team_penalty * float(np.maximum(counts - 1, 0).sum()),
        }

    def value(self, plan: Teams) -> float:
        return float(self.locked.pay.sum() + plan.pay.sum()) + sum(self.penalties(plan).values())

    def whole(self, plan: Teams) -> Teams:
        """The plan without any part of a crew. Those aboard such a leg ride on it, or else lose their pairing."""
        while (bad := (aboard(self.problem, plan).T @ (short := self.short(plan))) > 0).any():
            stranded = plan.take(bad)
            columns, kept = riding(self.problem, stranded.columns.batch, short)
            plan = Teams.join([plan.take(~bad), Teams(columns, stranded.seats[kept])])
        return plan.merged(self.earlier)


def legal_teams(problem: Problem, pairings: Sequence[Pairing], seats: Array) -> Teams:
    columns, legal = legal_among(problem, problem.batch_of(pairings))
    return Teams(columns, seats[legal])

"""The restricted master problem: one line for each free person, on the seats that the others leave."""

import numpy as np
from scipy import sparse

from solver.lp.exact import Model, solve_exactly
from solver.lp.first_order import Matrix, iterate
from solver.recovery.lines import Lines
from solver.recovery.pricing import Pricer
from solver.recovery.request import Weights
from solver.recovery.seats import Seats
from solver.running.ragged import Array
from solver.running.timer import Timer

# Steps of the first-order method in a round, and the size of its dual steps as a share of the pricer's scale.
_STEPS, _WEIGHT = 100, 0.3
# The least half-width of a dual's box, as such a share, and the factor by which it grows or shrinks in a round.
_REACH, _GROWTH = 0.1, 1.3
_COLUMNS_A_ROW, _TURNS = 6, 3
# Of two answers that cost the same, the one with fewer changes wins.
_TIE = 1e-5
_NO_ENTRIES = np.empty(0, np.uint32), np.empty(0, np.float32)


def _fitting(lines: Lines, need: Array) -> Array:
    return np.flatnonzero(lines.total(need <= 0) == 0)


def _choose(
    seats: Seats, lines: Lines, need: Array, weights: Weights, timer: Timer, most_nodes: int | None
) -> tuple[Lines | None, bool]:
    """The best of these lines by branch and bound, one for each person who needs one, and whether that is proven."""
    rows, charges = np.flatnonzero(need > 0), lines.charges(weights) + _TIE * (lines.changed + lines.new)
    places, people = np.cumsum(need > 0) - 1, int(np.isinf(seats.price[rows]).sum())
    least = np.full(len(need), np.inf)
    np.minimum.at(least, lines.people, charges)
    charges = charges - least[lines.people]
    prices = weights.seat * seats.price[rows]
    prices[:people] = 2 * (
        charges.max(initial=0) + np.diff(lines.rows.offsets).max(initial=1) * prices[people:].max(initial=1)
    )
    entries = np.ones(len(lines.rows.moves)), places[lines.rows.moves], lines.rows.offsets
    matrix = sparse.hstack(
        (sparse.csc_array(entries, shape=(len(rows), lines.size)), sparse.eye_array(len(rows))), format="csc"
    )
    amounts = need[rows].astype(float)
    found = solve_exactly(
        Model(matrix, np.append(charges, prices), amounts, amounts, lines.size), timer, None, most_nodes
    )
    if found.chosen is None or len(found.chosen) < people:
        return None, False
    return lines.take(found.chosen), found.optimal


def complete(
    seats: Seats, fixed: Lines, lines: Lines, weights: Weights, timer: Timer, most_nodes: int | None = None
) -> tuple[Lines | None, bool]:
    """The `fixed` lines and the best of the others that fit beside them, by person, and whether that is proven."""
    need = seats.need - fixed.used(len(seats.need))
    chosen, proven = _choose(seats, lines.take(_fitting(lines, need)), need, weights, timer, most_nodes)
    return (Lines.join([fixed, chosen]).by_person() if chosen else None), proven


class Master:
    """The LP over the lines found so far, solved roughly by a first-order method.

    Most people keep their lines, so the LP is very degenerate, and a simplex's duals would be wild. These start from
    the last ones, and move only as they must. `need` is what the `fixed` lines leave of each row. It
    `is_settled` once the duals hardly move.
    """

    def __init__(self, pricer: Pricer, lines: Lines, fixed: Lines, duals: Array) -> None:
        self.pricer, self.seats, self.weights = pricer, pricer.group.seats, pricer.weights
        self.fixed, self.need = fixed, self.seats.need - fixed.used(len(self.seats.need))
        self.lines, self.duals = lines.take(_fitting(lines, self.need)), duals.copy()
        self.x, self._count = np.zeros(self.lines.size, np.float32), len(pricer.group.people)
        self._reach, self._round = np.full(len(duals), _REACH * pricer.scale), 0
        self.ceiling, self.is_settled = self.weights.seat * self.seats.price, False
        self._level()

    @property
    def people(self) -> Array:
        return np.flatnonzero(self.need[: self._count])

    @property
    def reduced(self) -> Array:
        found: Array = self.lines.charges(self.weights) - self.lines.total(self.duals)
        return found

    @property
    def value(self) -> float:
        """The Lagrangian value, which bounds the objective from below once pricing finds nothing."""
        return float(self.fixed.charges(self.weights).sum() + self.duals[self.need > 0] @ self.need[self.need > 0])

    def relax(self) -> None:
        """Each seat's dual stays in a box around its last value. The box grows while the dual presses on its top."""
        rows, places, lines = np.flatnonzero(self.need > 0), np.cumsum(self.need > 0) - 1, self.lines
        covers = lines.rows.offsets.astype(np.uint32), places[lines.rows.moves].astype(np.uint32)
        matrix = Matrix(*covers, np.zeros(lines.size + 1, np.uint32), *_NO_ENTRIES)
        # The method works on the change in the duals, which suits its single precision.
        reach_by_row = np.where(rows < self._count, 1e9, self._reach[rows])
        low, high = -reach_by_row, np.minimum(self.ceiling[rows] - self.duals[rows], reach_by_row)
        cost, need, low, high = (each.astype(np.float32) for each in (self.reduced, self.need[rows], low, high))
        change = np.zeros(len(rows), np.float32)
        iterate(matrix, cost, need, low, high, self.x, change, _WEIGHT * self.pricer.scale, _STEPS)
        self.duals[rows] += change
        self.is_settled = bool(np.abs(change[rows >= self._count]).max(initial=0) < 0.5 * _REACH * self.pricer.scale)
        wider = np.where(change > 0.9 * reach_by_row, _GROWTH, 1 / _GROWTH) * self._reach[rows]
        self._reach[rows] = wider.clip(_REACH * self.pricer.scale)
        self._level()

    def price(self) -> tuple[int, int]:
        """Add people's best lines. Gives how many were new, and how many refused.

        Those whom the LP leaves unchanged seldom gain, so they take turns.
        """
        unchanged = np.bincount(self.lines.people, self.x * ~self.lines.changed, self._count)[self.people] > 0.99
        people, self._round = self.people[~unchanged | ((self.people + self._round) % _TURNS == 0)], self._round + 1
        duals, below = (
            np.where(self.need > 0, self.duals, -np.inf),
            self.duals[: self._count] - 1e-2 * self.pricer.scale,
        )
        below[np.bincount(self.lines.people, minlength=self._count) == 0] = np.inf
        found, refused = self.pricer.price(people, duals, below)
        found = found.take(~np.isin(found.keys, self.lines.keys))
        self.lines, self.x = Lines.join([self.lines, found]), np.append(self.x, np.zeros(found.size, np.float32))
        self._level()
        return found.size, refused

    def trim(self) -> Lines:
        """Take out the lines of the greatest reduced cost, if there are many, and give them."""
        most = int(_COLUMNS_A_ROW * (self.need > 0).sum())
        rank = np.where((self.x > 0) | (self.lines.new == 0), -np.inf, self.reduced)
        order = np.argsort(rank, kind="stable") if self.lines.size > 1.3 * most else np.arange(most := self.lines.size)
        most = max(most, int((rank == -np.inf).sum()))
        gone = self.lines.take(order[most:])
        self._keep(np.sort(order[:most]))
        return gone

    def fix(self, columns: Array) -> None:
        """Choose these lines in turn, as far as they still fit."""
        taken = []
        for column in columns.tolist():
            rows = self.lines.rows.moves[self.lines.rows.offsets[column] : self.lines.rows.offsets[column + 1]]
            if self.need[rows].all():
                self.need[rows] -= 1
                taken.append(column)
        self.fixed = Lines.join([self.fixed, self.lines.take(np.array(taken, int))])
        self._keep(_fitting(self.lines, self.need))
        self._level()

    def _keep(self, columns: Array) -> None:
        self.lines, self.x = self.lines.take(columns), self.x[columns]

    def _level(self) -> None:
        """Set each free person's dual so that their best line has a reduced cost of zero."""
        least = np.full(self._count, np.inf)
        np.minimum.at(least, self.lines.people, self.reduced)
        self.duals[: self._count] += np.where(least < np.inf, least, 0.0)

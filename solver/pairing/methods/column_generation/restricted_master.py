"""The restricted master problem, and the loop of column generation around it.

The master's LP gives duals, pricing finds pairings of negative reduced cost, and the engine judges them.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from legality.stream import Judgement, Status
from solver.lp.first_order import Matrix, iterate, reduced_costs
from solver.pairing.model.columns import Columns, legal_among, riding, sectors
from solver.pairing.model.objective import Objective
from solver.pairing.network.duty_generation import ParallelMap
from solver.pairing.pricing.pricer import Candidates, Pricer
from solver.running.ragged import Array, keys_of, offsets_of, totals

_COLUMNS_A_ROW = 6
_WEIGHT, _SHARING = 0.1, 0.3
# Nodes for each start. With many rows it is cut, since other starts then find enough.
_NODES, _NODES_IN_ALL = 600, 5_000_000
# A start that has found a pairing stops at this many nodes: the next round's duals matter more than a better find.
_ENOUGH = 50
# Capped searches miss pairings, so the LP can stall well above its optimum. Once a round moves its value by under this
# share of the cost, the caps double with each round, up to so many times their first size.
_STALLING, _MOST_DEPTH = 3e-3, 8
_BOX_RISE = 1.2
# A limit's row has many entries, so its dual would creep unless the row were scaled up.
_LIMIT_SCALE = 24.0
_NO_ENTRIES = np.empty(0, np.uint32), np.empty(0, np.float32)


class Duals(NamedTuple):
    """The dual value of each row (a leg to cover), and of each limit across pairings."""

    rows: Array
    limits: Array

    def copy(self) -> "Duals":
        return Duals(self.rows.copy(), self.limits.copy())


def initial_duals(objective: Objective, rate: float) -> Duals:
    problem = objective.problem
    usual = 1.1 * rate * problem.by_row(problem.block)
    return Duals(np.minimum(usual, problem.uncovered), np.zeros(len(objective.limits)))


class RestrictedMaster:
    """The LP over the columns found so far. It covers the `open` rows, with `used` of each limit already taken.

    Columns are kept in order of how many rows they cover. `x` is their primal values, `reduced` their reduced costs,
    and `push` a discount that a dive gives them. No dual exceeds its `ceiling`. `scale` is the usual cost of a row.
    """

    def __init__(
        self,
        objective: Objective,
        pricer: Pricer,
        open: Array,
        used: Array,
        duals: Duals,
        rng: np.random.Generator,
        parallel_map: ParallelMap = map,
    ) -> None:
        self.objective, self.pricer, self.open, self.used, self.rng = objective, pricer, open.copy(), used, rng
        self.problem, self._parallel_map = objective.problem, parallel_map
        self.duals = Duals(np.where(open, duals.rows, 0.0), duals.limits.copy())
        self.ceiling = self.problem.uncovered
        self.scale = pricer.network.rate * float(self.problem.block.mean())
        self.columns, self._keys = Columns.none(), np.empty(0, np.uint64)
        self.x, self.push, self.reduced = np.empty(0, np.float32), np.empty(0), np.empty(0)
        self._matrix: Matrix | None = None
        self._depth = 1
        pricer.restrict(self.open)
        self.add(objective.earlier.take(self._clashes(objective.earlier) == 0))

    @property
    def value(self) -> float:
        """The dual objective. It is near the LP's optimum only once pricing finds little."""
        covers = (self.duals.rows * self.objective.demand).sum()
        return float(covers - self.duals.limits @ (self.objective.limits.most - self.used))

    @property
    def sizes(self) -> Array:
        """How many rows each column covers."""
        return np.diff((self._matrix or self._arrange()).starts)

    def add(self, columns: Columns, x: Array | float = 0.0, push: Array | float = 0.0) -> int:
        keys, first = np.unique(keys_of(columns.batch), return_index=True)
        new = ~np.isin(keys, self._keys, assume_unique=True)
        if len(first := first[new]):
            self.columns = Columns.join([self.columns, columns.take(first)])
            self._keys = np.append(self._keys, keys[new])
            self.x = np.append(self.x, np.broadcast_to(x, len(columns))[first].astype(np.float32))
            self.push = np.append(self.push, np.broadcast_to(push, len(columns))[first])
            self.reduced = np.append(self.reduced, np.full(len(first), -np.inf))
            self._matrix = None
        return len(first)

    def generate_duties(self) -> None:
        self.pricer.generate_duties(self.duals.rows, self.rng, self._parallel_map)

    def price(self, most_nodes: int | None = None, add_resources: bool = False) -> int:
        """Solve the pricing problem once, and add what the engine finds legal. Gives how many candidates were new.

        With `add_resources`, pricing starts to track the watches that often refuse its candidates.
        """
        tolls = self.objective.limits.tolls(self.duals.limits)
        below = -1e-3 * self.scale
        nodes = most_nodes or int(np.clip(_NODES_IN_ALL // max(self.open.sum(), 1), _NODES // 4, _NODES))
        found = self.pricer.cheapest(
            self.duals.rows,
            below,
            self._depth * nodes,
            tolls=tolls,
            sharing=_SHARING,
            enough=self._depth * _ENOUGH,
            parallel_map=self._parallel_map,
        )
        return self._admit(found, self.problem.judge(found.batch), add_resources) if found.batch.size else 0

    def _admit(self, found: Candidates, verdicts: Judgement, add_resources: bool) -> int:
        if not (add_resources and self.pricer.add_resources(found, verdicts, infer=True)):
            self.pricer.avoid_refused(found, verdicts)
        legal = (verdicts.status == Status.LEGAL) & (sectors(found.batch) > 0)
        return self.add(Columns(found.batch, verdicts.cost).take(legal)) + int((~legal).sum())

    def solve(self, steps: int, pushed: bool = False) -> None:
        """Run the first-order method for some steps. If `pushed`, it uses the dive's discounts and keeps no duals."""
        matrix, limits, rows = self._matrix or self._arrange(), self.objective.limits, np.flatnonzero(self.open)
        charges = self.objective.charges(self.columns)
        y = np.concatenate((self.duals.rows[rows], self.duals.limits / _LIMIT_SCALE), dtype=np.float32)
        demand = self.objective.demand[rows]
        need = np.concatenate((demand, _LIMIT_SCALE * (self.used - limits.most)), dtype=np.float32)
        low = np.concatenate((-self.pricer.network.riding[rows], np.zeros(len(limits))), dtype=np.float32)
        high = np.concatenate((self.ceiling[rows], limits.ceiling / _LIMIT_SCALE), dtype=np.float32)
        if covered := float(self.x @ np.diff(matrix.starts)):
            mean_cost = float(self.x @ self.columns.cost) / covered
            self.scale = max(mean_cost, self.scale / 2, 1e-4 * float(high.min()), 1e-9)
        cost = (charges - self.push if pushed else charges).astype(np.float32)
        iterate(matrix, cost, need, low, high, self.x, y, _WEIGHT * self.scale, steps)
        self.reduced = reduced_costs(matrix, cost, y)
        if not pushed:
            self.duals.rows[rows], self.duals.limits[:] = y[: len(rows)], _LIMIT_SCALE * y[len(rows) :]

    def _arrange(self) -> Matrix:
        """Drop the unused columns of highest reduced cost, put the others in order, and build the LP's matrix."""
        promise = np.where((self.x > 1e-4) | self.objective.is_earlier(self.columns), -np.inf, self.reduced)
        room = int(_COLUMNS_A_ROW * self.open.sum()) + 200
        worst = max(np.partition(promise, room)[room], 0) if len(promise) > room else np.inf
        kept = np.flatnonzero(promise <= worst)
        sizes = sectors(self.columns.batch).astype(np.int16)[kept]
        self._keep(kept[order := np.argsort(sizes, kind="stable")])
        moves, count = self.columns.batch.moves, int(self.open.sum())
        rows = (np.cumsum(self.open, dtype=np.uint32) - np.uint32(1))[self.problem.rows[moves[moves & 1 == 0] >> 1]]
        others = np.zeros(len(kept) + 1, np.uint32), *_NO_ENTRIES
        if len(self.objective.limits):
            usage = _LIMIT_SCALE * self.objective.limits.entries(self.columns)
            limit_rows = (usage.indices + count).astype(np.uint32)
            others = usage.indptr.astype(np.uint32), limit_rows, -usage.data.astype(np.float32)
        self._matrix = Matrix(offsets_of(sizes[order]).astype(np.uint32), rows, *others)
        return self._matrix

    def _keep(self, kept: Array) -> None:
        self.columns, self._matrix = self.columns.take(kept), None
        self._keys, self.reduced = self._keys[kept], self.reduced[kept]
        self.x, self.push = self.x[kept], self.push[kept]

    def _clashes(self, columns: Columns) -> Array:
        moves = columns.batch.moves
        return totals(columns.batch, (moves & 1 == 0) & ~self.open[self.problem.rows[moves >> 1]])

    def fix(self, chosen: Columns) -> None:
        """Close the rows of these pairings. A promising column that shared one now rides there as a deadhead."""
        self.open &= ~self.problem.covered(chosen.batch)
        self.used = self.used + self.objective.limits.used(chosen)
        self.duals.rows[~self.open] = 0
        self.pricer.restrict(self.open)
        clash = self._clashes(self.columns) > 0
        again = np.flatnonzero(clash & (self.x > 1e-3))
        changed, survivors = riding(self.problem, self.columns.batch.take(again), ~self.open)
        x, push = self.x[again[survivors]], self.push[again[survivors]]
        self._keep(np.flatnonzero(~clash))
        self.add(changed, x, push)

    def converge(
        self,
        rounds: int,
        steps: int,
        out_of_time: Callable[[], bool],
        generate_at: tuple[int, ...] = (),
        *,
        most_nodes: int | None = None,
        settled: float = 0.0,
        boxed: bool = False,
        add_resources: bool = False,
        begun: int = 0,
    ) -> None:
        """Generate columns until pricing finds none, or five rounds move the value by under `settled` of the cost.

        A master with few columns has duals that are far too high. If `boxed`, they are stabilised by a ceiling that
        starts low and rises. Duties are generated in the rounds `generate_at`. Rounds count on from `begun`.
        """
        values, growing, top = [], self.pricer.network.generator is not None, self.ceiling
        usual = initial_duals(self.objective, self.pricer.network.rate).rows + 0.5 * self.scale
        for round in range(begun, rounds):
            self.ceiling = np.minimum(top, usual * _BOX_RISE**round) if boxed else top
            if round in generate_at and not out_of_time():
                self.generate_duties()
            offered = self.price(most_nodes, add_resources)
            self.solve(steps)
            values.append(self.value)
            cost = float(self.x @ self.columns.cost)
            if most_nodes is None and len(values) > 1 and np.ptp(values[-2:]) < _STALLING * cost:
                self._depth = min(2 * self._depth, _MOST_DEPTH)
            flat = len(values) > 6 and np.ptp(values[-6:]) < settled * cost
            done = (flat or not offered) and round > (max(generate_at[:3], default=1) if growing else begun + 1)
            if done and np.any((self.duals.rows > 0.99 * self.ceiling) & (self.ceiling < top)):
                done = boxed = False
            if done or out_of_time():
                break
        self.ceiling = top


class RelaxedMaster(RestrictedMaster):
    """A master that takes pricing's candidates at their estimated costs, legal or not.

    It converges to duals under which pricing finds nothing, as a bound needs. Its columns never enter a plan.
    """

    def _admit(self, found: Candidates, verdicts: Judgement, add_resources: bool) -> int:
        if add_resources and self.pricer.add_resources(found, verdicts, infer=False):
            legal, kept = legal_among(self.problem, self.columns.batch)
            self._keep(kept)
            self.columns = legal
            return found.batch.size
        sure = np.flatnonzero(found.sure & (sectors(found.batch) > 0))
        offer = Columns(found.batch, found.estimates).take(sure)
        # A column that is here at the engine's cost gives way to itself at the cost that the search sees.
        again = np.isin(self._keys, keys_of(offer.batch))
        x = dict(zip(self._keys[again].tolist(), self.x[again].tolist(), strict=True))
        self._keep(np.flatnonzero(~again))
        self.add(offer, np.array([x.get(key, 0.0) for key in keys_of(offer.batch).tolist()]))
        return found.batch.size

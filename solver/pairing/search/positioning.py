"""Making a pairing of any chain of legs, by deadheads from a base before it and back to the base after it."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from legality.stream import Batch
from solver.pairing.model.columns import Columns, legal_among
from solver.pairing.model.problem import Problem
from solver.pairing.network.connections import Arcs
from solver.pairing.search.chaining import end_to_end
from solver.running.ragged import Array, first_legs, last_legs, offsets_of, spread

_MOST_DEADHEADS, _NEAREST_BASES = 4, 2
# A minute's wait weighs this much against a minute's ride.
_WAIT = 0.25


class _Ways(NamedTuple):
    """`effort[base, kind, leg]` is that of the sequence of `rides` at the same flat index: infinite if none."""

    effort: Array
    rides: Batch


class Positioning:
    """Knows two easy ways between each base and each leg: one that meets the leg with a sit, and one with a rest."""

    def __init__(self, problem: Problem, arcs: Sequence[Arcs]) -> None:
        self._problem = problem
        self._out, self._home = (_ways(problem.at_any_date(), arcs, outward) for outward in (True, False))

    def complete(self, chains: Batch) -> tuple[Columns, Array]:
        """The cheapest legal pairing around each chain that has one, and which chains those are."""
        problem, count = self._problem, len(self._problem.legs)
        # In a pattern, the way out may begin the day before.
        early = problem.departure[first_legs(chains)] < 1440
        chains, numbers = problem.shifted(chains, early * bool(problem.request.pattern))
        first, last, parts = first_legs(chains), last_legs(chains), []
        out, home = self._out.effort, self._home.effort
        nearest = np.argsort(out.min(axis=1)[:, first] + home.min(axis=1)[:, last], axis=0, kind="stable")
        for bases, before, after in product(nearest[:_NEAREST_BASES], range(2), range(2)):
            own = np.flatnonzero(out[bases, before, first] + home[bases, after, last] < np.inf)
            lead = self._out.rides.take((2 * bases[own] + before) * count + first[own])
            trail = self._home.rides.take((2 * bases[own] + after) * count + last[own])
            found, legal = legal_among(problem, problem.earliest(end_to_end(lead, chains.take(own), trail)))
            parts.append((found, numbers[own[legal]]))
        columns, owners = Columns.join([part[0] for part in parts]), np.concatenate([part[1] for part in parts])
        order = np.argsort(columns.cost, kind="stable")
        owners, cheapest = np.unique(owners[order], return_index=True)
        return columns.take(order[cheapest]), owners


def _ways(problem: Problem, arcs: Sequence[Arcs], outward: bool) -> _Ways:
    count, edge = len(problem.legs), problem.starts if outward else problem.ends
    efforts, paths = [], []
    for base in range(len(problem.bases)):
        bit = np.uint64(1 << base)
        at_base = edge & bit > 0
        kinds = [_steps(problem, each, bit, outward) for each in arcs]
        near, far, weight = (np.concatenate(column) for column in zip(*kinds, strict=True))
        distance, previous = np.full(count, np.inf), np.full(count, -1)
        if at_base.any() and problem.deadheads:
            graph = sparse.csr_array((weight, (near.astype(np.int32), far.astype(np.int32))), shape=(count, count))
            distance, previous, _ = dijkstra(
                graph, indices=np.flatnonzero(at_base), min_only=True, return_predecessors=True
            )
        for kind, (near, far, weight) in enumerate(kinds):
            order = np.argsort(total := distance[near] + weight, kind="stable")
            legs, best = np.unique(far[order], return_index=True)
            effort, path = np.full(count, np.inf), np.full((count, _MOST_DEADHEADS + 1), -1)
            effort[legs], path[legs, 0] = total[order[best]], near[order[best]]
            effort[at_base], path[at_base] = np.inf if kind else 0.0, -1
            for step in range(_MOST_DEADHEADS):
                path[:, step + 1] = np.where(path[:, step] >= 0, previous[np.maximum(path[:, step], 0)], -1)
            efforts.append(np.where(path[:, -1] >= 0, np.inf, effort))
            paths.append(path[:, ::-1] if outward else path)
    path = np.concatenate(paths)
    bases = np.repeat(np.arange(len(problem.bases), dtype=np.int32), 2 * count)
    rides = Batch((2 * path[path >= 0] + 1).astype(np.int32), offsets_of((path >= 0).sum(axis=1)), bases)
    return _Ways(np.reshape(efforts, (-1, 2, count)), rides)


def _steps(problem: Problem, arcs: Arcs, bit: np.uint64, outward: bool) -> tuple[Array, Array, Array]:
    """Each connection as the leg nearer the base, the leg further from it, and the effort of riding the nearer."""
    allowed = arcs.bases & bit > 0
    before, after = spread(np.diff(arcs.starts))[0][allowed], arcs.targets[allowed]
    near, far = (before, after) if outward else (after, before)
    return near, far, problem.block[near] + _WAIT * (problem.departure[after] - problem.arrival[before])

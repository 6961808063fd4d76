"""The quickest way from a base through one leg and back, riding every other leg. It may well be illegal."""

from collections.abc import Sequence

import numpy as np

from legality.stream import Batch
from solver.pairing.model.problem import Problem
from solver.pairing.network.connections import Arcs
from solver.running.kernels import kernel
from solver.running.ragged import Array


@kernel
def _links(one: Arcs, other: Arcs, bit: np.uint64, starts: Array, ends: Array) -> Array:
    """For each leg, four legs: the one before it and the one after, and the way's first and last. -1 if no way."""
    links = np.full((4, len(starts)), -1)
    before, after, first, last = links[0], links[1], links[2], links[3]
    for leg in range(len(starts)):
        if starts[leg] & bit:
            before[leg] = first[leg] = leg
        for arcs in (one, other):
            for arc in range(arcs.starts[leg], arcs.starts[leg + 1]):
                if arcs.bases[arc] & bit and first[leg] > first[arcs.targets[arc]]:
                    before[arcs.targets[arc]], first[arcs.targets[arc]] = leg, first[leg]
    for leg in range(len(starts) - 1, -1, -1):
        if ends[leg] & bit:
            after[leg] = last[leg] = leg
        for arcs in (one, other):
            for arc in range(arcs.starts[leg], arcs.starts[leg + 1]):
                home = last[arcs.targets[arc]]
                if arcs.bases[arc] & bit and home >= 0 and (last[leg] < 0 or home < last[leg]):
                    after[leg], last[leg] = arcs.targets[arc], home
    return links


class Ways:
    """Along one or two sets of arcs. `reached` and `returns` say, for each base and leg, whether that half exists."""

    def __init__(self, problem: Problem, arcs: Sequence[Arcs]) -> None:
        bits = (np.uint64(1 << base) for base in range(len(problem.bases)))
        self._links = np.array([_links(arcs[0], arcs[-1], bit, problem.starts, problem.ends) for bit in bits])
        self._problem = problem
        self.reached, self.returns = self._links[:, 0] >= 0, self._links[:, 1] >= 0

    def through(self, legs: Array) -> tuple[Array, Batch]:
        """Those of the legs that have a way, and for each the pairing from the base that is quickest."""
        problem, whole = self._problem, self.reached & self.returns
        legs = legs[whole[:, legs].any(axis=0)]
        away = problem.arrival[self._links[:, 3, legs]] - problem.departure[self._links[:, 2, legs]]
        bases, sequences = np.where(whole[:, legs], away, np.inf).argmin(axis=0).tolist(), []
        for leg, base in zip(legs.tolist(), bases, strict=True):
            chain, (before, after) = [leg], self._links[base, :2]
            while before[chain[0]] != chain[0]:
                chain.insert(0, int(before[chain[0]]))
            while after[chain[-1]] != chain[-1]:
                chain.append(int(after[chain[-1]]))
            sequences.append([2 * other + (other != leg and problem.deadheads) for other in chain])
        return legs, Batch.of(sequences, bases)

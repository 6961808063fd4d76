"""Listing every legal pairing: depth first, a leg at a time, with the engine judging each step in batches."""

from collections.abc import Iterator, Sequence

import numpy as np

from legality.stream import Status
from solver.arrays import Array, grid, offsets_of, spread
from solver.columns import Columns
from solver.network.connections import Arcs
from solver.problem import Problem

_BATCH = 40_000
_SAMPLE = 1500


class Walk:
    """A frontier is a matrix with a row for each partial pairing: its base, and then its moves.

    Only rows that are `open` may be operated.
    """

    def __init__(self, problem: Problem, arcs: Sequence[Arcs], open: Array) -> None:
        self._problem, count = problem, len(problem.legs)
        sources = np.concatenate([spread(np.diff(each.starts))[0] for each in arcs])
        pairs, pair_of = np.unique(
            sources * count + np.concatenate([each.targets for each in arcs]), return_inverse=True
        )
        self._bases = np.zeros(len(pairs), np.uint64)
        np.bitwise_or.at(self._bases, pair_of, np.concatenate([each.bases for each in arcs]))
        self._starts, self._targets = offsets_of(np.bincount(pairs // count, minlength=count)), pairs % count
        self._homeward = problem.ends.copy()
        for leg in reversed(range(count)):
            own = slice(self._starts[leg], self._starts[leg + 1])
            self._bases[own] &= self._homeward[self._targets[own]]
            self._homeward[leg] |= np.bitwise_or.reduce(self._bases[own])
        self._usable = np.column_stack((open[problem.rows], np.full(count, problem.deadheads))).ravel()

    def pairings(self) -> Iterator[Columns]:
        """Every legal pairing that operates a leg, in batches."""
        stack = [self._first()]
        while stack:
            self._problem.control.require_time()
            legal, alive = self._judge(stack.pop())
            yield legal
            size = 2 * np.diff(self._starts)[alive[:, -1] >> 1].cumsum()
            cuts = size.searchsorted(np.arange(_BATCH, size.max(initial=0), _BATCH))
            stack.extend(longer for some in np.split(alive, cuts) if len(longer := self._extend(some)))

    def estimate(self, enough: float, rng: np.random.Generator) -> float:
        """About how many candidates `pairings` would ask about, from a sample of each length. Stops at `enough`."""
        frontier, weight, total = self._first(), 1.0, 0.0
        while len(frontier) and (total := total + weight * len(frontier)) < enough:
            sample = rng.permutation(len(frontier))[:_SAMPLE]
            weight *= len(frontier) / len(sample)
            frontier = self._extend(self._judge(frontier[sample])[1])
        return total

    def _first(self) -> Array:
        starts = self._problem.starts & self._homeward
        bases, legs = np.nonzero([starts & np.uint64(1 << base) for base in range(len(self._problem.bases))])
        return self._marked(bases[:, None], legs)

    def _extend(self, frontier: Array) -> Array:
        last = frontier[:, -1] >> 1
        parents, ranks = spread(np.diff(self._starts)[last])
        arcs = self._starts[last[parents]] + ranks
        allowed = _has(self._bases[arcs], frontier[parents, 0])
        return self._marked(frontier[parents[allowed]], self._targets[arcs[allowed]])

    def _marked(self, frontier: Array, legs: Array) -> Array:
        """Each row with its leg added, once operated and once as a deadhead."""
        moves = (2 * legs[:, None] + (0, 1)).ravel()
        usable = np.flatnonzero(self._usable[moves])
        return np.column_stack((frontier[usable >> 1], moves[usable])).astype(np.int32)

    def _judge(self, frontier: Array) -> tuple[Columns, Array]:
        """The finished pairings, and the rows that may go on."""
        batch = grid(frontier[:, 1:], frontier[:, 0])
        found = self._problem.judge(batch, prefixes=False)
        finished = (found.status == Status.LEGAL) & _has(self._problem.ends[frontier[:, -1] >> 1], frontier[:, 0])
        finished &= (frontier[:, 1:] & 1 == 0).any(axis=1)
        return Columns(batch, found.cost).take(finished), frontier[found.status != Status.DEAD]


def _has(bits: Array, bases: Array) -> Array:
    has: Array = bits >> bases.astype(np.uint64) & np.uint64(1) > 0
    return has

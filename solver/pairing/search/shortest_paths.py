"""Shortest paths between the bases and each leg, for deadheading a crew out and home."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from legality.stream import Batch
from solver.pairing.model.columns import Columns, legal_among
from solver.pairing.model.problem import Problem
from solver.pairing.network.connections import Arcs
from solver.pairing.search.chaining import end_to_end
from solver.running.kernels import kernel
from solver.running.ragged import Array, first_legs, last_legs, offsets_of

_MOST_DEADHEADS, _NEAREST_BASES = 4, 2
# A minute's wait weighs this much against a minute's ride.
_WAIT = 0.25


@kernel
def _relax(one: Arcs, other: Arcs, bit: np.uint64, outward: bool, times: Array, near: Array, far: Array) -> Array:
    """Lower each leg's distance in `far` by one arc from those in `near`. Gives the leg that it came by, or -1.

    Paths run from the base if `outward`, and otherwise to it. An arc's length is the ride on its nearer leg plus the
    weighted wait, by the departures and arrivals in `times`. Legs are taken in topological order, so if `near` and
    `far` are one array, this one pass finds all shortest paths.
    """
    via, departure, arrival = np.full(len(near), -1), times[0], times[1]
    for leg in range(len(near)) if outward else range(len(near) - 1, -1, -1):
        for arcs in (one, other):
            for arc in range(arcs.starts[leg], arcs.starts[leg + 1]):
                later = np.int64(arcs.targets[arc])
                source, target = (leg, later) if outward else (later, leg)
                length = arrival[source] - departure[source] + _WAIT * (departure[later] - arrival[leg])
                if arcs.bases[arc] & bit and near[source] + length < far[target]:
                    far[target], via[target] = near[source] + length, source
    return via


class QuickestPairings:
    """The quickest way from a base through one leg and back, along one or two sets of arcs. It may well be illegal.

    `reached` and `returns` say, for each base and leg, whether that half of a way exists.
    """

    def __init__(self, problem: Problem, arcs: Sequence[Arcs]) -> None:
        self._problem, count = problem, len(problem.legs)
        # Arcs have no length here. A path is as short as its first leg is late, or its last leg early.
        bits, no_times = np.uint64(1) << np.arange(len(problem.bases), dtype=np.uint64), np.zeros((2, count))
        first = np.where(problem.starts & bits[:, None], -np.arange(count), np.inf)
        last = np.where(problem.ends & bits[:, None], np.arange(count), np.inf)
        self._before, self._after = (
            [_relax(arcs[0], arcs[-1], bit, outward, no_times, own, own) for bit, own in zip(bits, ends, strict=True)]
            for outward, ends in ((True, first), (False, last))
        )
        self.reached, self.returns = first < np.inf, last < np.inf
        self._first, self._last = -first, last

    def through(self, legs: Array) -> tuple[Array, Batch]:
        """Those of the legs that have a way, and for each the pairing from the base that is quickest."""
        problem, whole = self._problem, self.reached & self.returns
        legs = legs[whole[:, legs].any(axis=0)]
        first, last = (np.where(whole[:, legs], each[:, legs], 0).astype(int) for each in (self._first, self._last))
        away = np.where(whole[:, legs], problem.arrival[last] - problem.departure[first], np.inf)
        bases = away.argmin(axis=0).tolist()
        chains = [self._whole(leg, base) for leg, base in zip(legs.tolist(), bases, strict=True)]
        return legs, self.batch(legs.tolist(), chains, bases)

    def with_longer_wait(self, chain: list[int], gap: int, leg: int, base: int) -> list[int] | None:
        """The way through `leg` in which the crew waits longer after `chain[gap]`, if there is one.

        On the way home it takes the route's next flight, and on the way out the one before.
        """
        problem, homeward = self._problem, gap >= chain.index(leg)
        old = chain[gap + homeward]
        later = (problem.departure - problem.departure[old]) * (1 if homeward else -1)
        fits = (problem.origin == problem.origin[old]) & (problem.destination == problem.destination[old]) & (later > 0)
        if not len(others := np.flatnonzero(fits & (self.returns if homeward else self.reached)[base])):
            return None
        new = int(others[later[others].argmin()])
        if homeward:
            return [*chain[: gap + 1], new, *_following(self._after[base], new)]
        return [*_following(self._before[base], new)[::-1], new, *chain[gap + 1 :]]

    def batch(self, legs: Sequence[int], chains: Sequence[Sequence[int]], bases: Sequence[int]) -> Batch:
        """Each chain as a pairing that operates its own leg, and rides the others if that is allowed."""
        rides, pairs = self._problem.deadheads, zip(legs, chains, strict=True)
        return Batch.of([[2 * each + (each != leg and rides) for each in chain] for leg, chain in pairs], bases)

    def _whole(self, leg: int, base: int) -> list[int]:
        return [*_following(self._before[base], leg)[::-1], leg, *_following(self._after[base], leg)]


def _following(links: Array, leg: int) -> list[int]:
    found = []
    while (leg := int(links[leg])) >= 0:
        found.append(leg)
    return found


class Positioning:
    """Makes a pairing of any chain of legs, by deadheads from a base before it and back to the base after it."""

    def __init__(self, problem: Problem, arcs: Sequence[Arcs]) -> None:
        self._problem = problem
        self._out, self._home = (_deadheads(problem.at_any_date(), arcs, outward) for outward in (True, False))

    def complete(self, chains: Batch) -> tuple[Columns, Array]:
        """The cheapest legal pairing around each chain that has one, and which chains those are."""
        problem, count = self._problem, len(self._problem.legs)
        # In a pattern, the way out may begin the day before.
        early = problem.departure[first_legs(chains)] < 1440
        chains, numbers = problem.shifted(chains, early * bool(problem.request.pattern))
        first, last, parts = first_legs(chains), last_legs(chains), []
        (out, rides_out), (home, rides_home) = self._out, self._home
        nearest = np.argsort(out.min(axis=1)[:, first] + home.min(axis=1)[:, last], axis=0, kind="stable")
        for bases, before, after in product(nearest[:_NEAREST_BASES], range(2), range(2)):
            own = np.flatnonzero(out[bases, before, first] + home[bases, after, last] < np.inf)
            lead = rides_out.take((2 * bases[own] + before) * count + first[own])
            trail = rides_home.take((2 * bases[own] + after) * count + last[own])
            found, legal = legal_among(problem, problem.earliest(end_to_end(lead, chains.take(own), trail)))
            parts.append((found, numbers[own[legal]]))
        columns, owners = Columns.join([part[0] for part in parts]), np.concatenate([part[1] for part in parts])
        order = np.argsort(columns.cost, kind="stable")
        owners, cheapest = np.unique(owners[order], return_index=True)
        return columns.take(order[cheapest]), owners


def _deadheads(problem: Problem, arcs: Sequence[Arcs], outward: bool) -> tuple[Array, Batch]:
    """Two shortest paths between each base and each leg: one that meets the leg with a sit, and one with a rest.

    Gives their lengths by [base, sit or rest, leg], infinite where there is none, and their rides in the same order.
    """
    count, times = len(problem.legs), np.array([problem.departure, problem.arrival])
    lengths, paths = [], []
    for base in range(len(problem.bases)):
        bit = np.uint64(1 << base)
        at_base = (problem.starts if outward else problem.ends) & bit > 0
        distance = np.where(at_base & problem.deadheads, 0.0, np.inf)
        via = _relax(arcs[0], arcs[1], bit, outward, times, distance, distance)
        for resting, last_arcs in enumerate(arcs):
            length, path = np.full(count, np.inf), np.full((count, _MOST_DEADHEADS + 1), -1)
            path[:, 0] = _relax(last_arcs, last_arcs, bit, outward, times, distance, length)
            length[at_base], path[at_base] = np.inf if resting else 0.0, -1
            for step in range(_MOST_DEADHEADS):
                path[:, step + 1] = np.where(path[:, step] >= 0, via[path[:, step]], -1)
            lengths.append(np.where(path[:, -1] >= 0, np.inf, length))
            paths.append(path[:, ::-1] if outward else path)
    path = np.concatenate(paths)
    bases = np.repeat(np.arange(len(problem.bases), dtype=np.int32), 2 * count)
    rides = Batch((2 * path[path >= 0] + 1).astype(np.int32), offsets_of((path >= 0).sum(axis=1)), bases)
    return np.reshape(lengths, (-1, 2, count)), rides

"""Which leg may follow which, after a sit or after a rest, as the engine sees it."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from functools import reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from legality.stream import Piece, Preview
from solver.pairing.model.problem import Problem
from solver.running.ragged import Array, distinct, grid, offsets_of, spread

# Where there are too many connections to ask about, a few are drawn from each of these bands of ground time.
_BANDS = np.array(
    [0, 15, 25, 35, 45, 55, 65, 80, 100, 120, 150, 180, 240, *range(300, 1440, 90), *(1440 * 1.2**k for k in range(30))]
)
_SLAB, _PAIRS_A_LEG, _SAMPLE_AN_AIRPORT = 1_000_000, 120, 200
_SAMPLE_A_BAND, _LATER = 8, 0.85


class Arcs(NamedTuple):
    """Connections in compressed rows: those from leg `i` are `starts[i]:starts[i + 1]`, by rising target.

    `bases` has a bit for each base whose crews may take the arc. `shares` is what a rest adds to each resource.
    """

    starts: Array
    targets: Array
    bases: Array
    shares: Array

    @property
    def sources(self) -> Array:
        return spread(np.diff(self.starts))[0]

    def leaving(self, legs: Array) -> tuple[Array, Array]:
        """Every arc from these legs: which of them it leaves, and its number."""
        owners, ranks = spread(np.diff(self.starts)[legs])
        return owners, self.starts[legs[owners]] + ranks

    def of_legs(self, legs: range) -> "Arcs":
        """Only those that leave these legs."""
        low, high = self.starts[legs.start], self.starts[legs.stop]
        return Arcs(np.clip(self.starts, low, high) - low, *(column[low:high] for column in self[1:]))

    @classmethod
    def join(cls, parts: Sequence["Arcs"]) -> "Arcs":
        """Each part must leave later legs than those before it."""
        starts, *columns = zip(*parts, strict=True)
        return cls(reduce(np.add, starts), *map(np.concatenate, columns))


class _Bands(NamedTuple):
    """The legs that leave in band `b` of ground time after leg `i` are `order[edges[i, b]:edges[i, b + 1]]`."""

    order: Array
    edges: Array

    @classmethod
    def of(cls, problem: Problem) -> "_Bands":
        span = problem.arrival.max(initial=0) + 1
        longest = min(problem.outline.longest_connection, span)
        order = np.argsort(problem.origin, kind="stable")
        keys = (problem.origin * 3 * span + problem.departure)[order]
        landing = problem.destination * 3 * span + problem.arrival
        limits = np.append(_BANDS[longest >= _BANDS], np.floor(longest) + 1)
        edges, scope = np.zeros((len(order), len(limits)), np.intp), slice(problem.scope.start, problem.scope.stop)
        edges[scope] = keys.searchsorted(landing[scope, None] + limits)
        return cls(order, edges)

    def draw(self, drawn: Array, rng: np.random.Generator, *, at_random: bool = True) -> tuple[Array, Array]:
        """So many pairs from each band of each leg, evenly spaced."""
        counts, drawn = np.diff(self.edges), drawn.ravel()
        cells, ranks = spread(drawn)
        offsets = rng.random(len(drawn))[cells] * at_random
        steps = ((ranks + offsets) * counts.ravel()[cells] // drawn[cells]).astype(int)
        return cells // counts.shape[1], self.order[self.edges[:, :-1].ravel()[cells] + steps]


def successors(problem: Problem, most: float, rng: np.random.Generator) -> tuple[Array, Array, bool]:
    """Pairs of legs that meet at an airport, in order, and whether they are all there are."""
    counts = np.diff((bands := _Bands.of(problem)).edges)
    if counts.sum() <= most:
        return *bands.draw(counts, rng, at_random=False), True
    quota = max((each for each in range(1, 64) if np.minimum(counts, each).sum() <= most), default=1)
    return *_with_same_aircraft(problem, *bands.draw(np.minimum(counts, quota), rng)), False


def _with_same_aircraft(problem: Problem, sources: Array, targets: Array) -> tuple[Array, Array]:
    own, count = _same_aircraft(problem), len(problem.legs)
    return np.divmod(distinct(sources * count + targets, own[0] * count + own[1]), count)


def nearest(problem: Problem) -> Arcs:
    """Connections by the timetable alone, whatever the rules say: the next and the latest flight on each route."""
    count, end = len(problem.legs), problem.arrival.max(initial=0)
    places = (problem.origin, problem.destination)
    sources, targets = _next_on_each_route(*places, problem.ends > 0, problem.departure, problem.arrival)
    later, earlier = _next_on_each_route(
        *places[::-1], problem.starts > 0, end - problem.arrival, end - problem.departure
    )
    pairs = distinct(sources * count + targets, earlier * count + later)
    starts, bases = offsets_of(np.bincount(pairs // count, minlength=count)), np.full(len(pairs), problem.every_base)
    return Arcs(starts, (pairs % count).astype(np.int32), bases, np.empty((len(pairs), 0), np.float32))


def _next_on_each_route(
    origin: Array, destination: Array, final: Array, departure: Array, arrival: Array
) -> tuple[Array, Array]:
    """For each leg and each route onward, the flight that lands first. `final` legs form routes of their own."""
    span = arrival.max(initial=0) + 1
    routes, route_of = np.unique(origin << 32 | destination << 1 | final, return_inverse=True)
    order, by_landing = np.lexsort((departure, route_of)), np.lexsort((arrival, route_of))
    soonest = by_landing[np.minimum.accumulate(np.argsort(by_landing)[order][::-1])[::-1]]
    first, stop = (routes.searchsorted((destination + side) << 32) for side in (0, 1))
    sources, ranks = spread(stop - first)
    wanted = first[sources] + ranks
    places = (route_of * span + departure)[order].searchsorted(wanted * span + arrival[sources])
    targets = soonest[np.minimum(places, len(order) - 1)]
    kept = (places < len(order)) & (route_of[targets] == wanted)
    return sources[kept], targets[kept]


def _same_aircraft(problem: Problem) -> tuple[Array, Array]:
    tails = np.array([leg.tail for leg in problem.legs])
    order = np.argsort(tails, kind="stable")
    before, after = order[:-1], order[1:]
    meet = problem.destination[before] == problem.origin[after]
    meet &= problem.arrival[before] <= problem.departure[after]
    own = meet & (tails[before] == tails[after]) & (tails[before] != "")
    own &= (before >= problem.scope.start) & (before < problem.scope.stop)
    return before[own], after[own]


def _variants(problem: Problem) -> tuple[range, tuple[int, ...]]:
    """The bases, and the marks of a deadhead, that can give one pair of legs different answers."""
    bases = range(len(problem.bases) if problem.outline.connections_by_base else 1)
    return bases, (0, 1) if problem.outline.connections_by_deadheads and problem.deadheads else (0,)


def connect(problem: Problem, most: float, rng: np.random.Generator) -> tuple[Arcs, Arcs, bool]:
    """The sits, the rests, and whether no connection can have been missed. `most` limits the previews asked for."""
    outline, (bases, marks) = problem.outline, _variants(problem)
    sources, targets, complete = successors(problem, most / len(bases) / len(marks) ** 2, rng)
    if not complete:
        sources, targets, _ = successors(problem, min(most / 2, _PAIRS_A_LEG * len(problem.scope)), rng)
    elif len(marks) > 1 and outline.planes:
        # One question weeds out most pairs, of which each would take four. An engine with planes knows it.
        pairs = 2 * np.column_stack((sources, targets))
        kept = np.any([problem.preview(grid(pairs, base), Piece.LINK).possible for base in bases], axis=0)
        sources, targets = sources[kept], targets[kept]
    return *_previewed(problem, sources, targets, complete, rng), complete


def connect_thinly(problem: Problem, each: int, rng: np.random.Generator) -> tuple[Arcs, Arcs, bool]:
    """About `each` sits and as many rests from a leg, drawn from the bands where a sample at its airport finds some."""
    counts = np.diff((bands := _Bands.of(problem)).edges)
    legs, places = np.nonzero(counts)
    cells = problem.destination[legs] * counts.shape[1] + places
    sampled = np.zeros_like(counts)
    sampled[legs, places] = chosen = rng.random(len(cells)) * np.bincount(cells)[cells] < _SAMPLE_A_BAND
    pairs = 2 * np.column_stack(bands.draw(sampled, rng))
    found = np.zeros((2, cells.max(initial=0) + 1), bool)
    for base in _variants(problem)[0]:
        answer = problem.preview(grid(pairs, base), Piece.CONNECTION)
        found[answer.rests[answer.possible].astype(int), cells[chosen][answer.possible]] = True
    drawn = np.zeros_like(counts)
    for kind in found:
        # Time on the ground is seldom free, so the earlier bands get more.
        live = np.zeros(counts.shape, bool)
        live[legs, places] = kind[cells]
        weights = live * _LATER ** live.cumsum(axis=1)
        wanted = each * weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-9)
        few = (counts * live).sum(axis=1, keepdims=True) <= each
        drawn += np.where(few, counts * live, (wanted + rng.random(counts.shape)).astype(int))
    sources, targets = _with_same_aircraft(problem, *bands.draw(np.minimum(drawn, counts), rng))
    return *_previewed(problem, sources, targets, False, rng), False


def _previewed(
    problem: Problem, sources: Array, targets: Array, complete: bool, rng: np.random.Generator
) -> tuple[Arcs, Arcs]:
    """The sits and the rests among these pairs. Unless they are `complete`, not every variant is asked about."""
    outline, (bases, marks) = problem.outline, _variants(problem)
    sits, rests = np.zeros((2, len(sources)), np.uint64)
    shares = np.full((len(sources), len(outline.accounts) + len(outline.budgets)), np.inf, np.float32)
    for start in range(0, len(sources), _SLAB):
        slab = slice(start, start + _SLAB)
        pairs = 2 * np.column_stack((sources[slab], targets[slab]))
        answers = (
            (
                (base, problem.preview(grid(pairs + mark, base), Piece.CONNECTION))
                for base in bases
                for mark in product(marks, marks)
            )
            if complete
            else _sampled_answers(problem, pairs, bases, rng)
        )
        for base, found in answers:
            problem.timer.require_time()
            bit = np.uint64(1 << base) if outline.connections_by_base else problem.every_base
            sits[slab] |= (found.possible & ~found.rests) * bit
            rests[slab] |= (resting := found.possible & found.rests) * bit
            np.minimum(shares[slab], found.shares, out=shares[slab], where=resting[:, None], casting="same_kind")

    def arcs(allowed: Array, shares: Array) -> Arcs:
        kept = np.flatnonzero(allowed)
        starts = offsets_of(np.bincount(sources[kept], minlength=len(problem.legs)))
        return Arcs(starts, targets[kept].astype(np.int32), allowed[kept], shares[kept])

    return arcs(sits, shares[:, :0]), arcs(rests, shares)


def _sampled_answers(
    problem: Problem, pairs: Array, bases: range, rng: np.random.Generator
) -> Iterator[tuple[int, Preview]]:
    """Ask about operated legs only, and about a further base only at airports where a sample shows that it differs."""
    first, airports = problem.preview(grid(pairs), Piece.CONNECTION), problem.destination[pairs[:, 0] >> 1]
    yield 0, first
    chance = _SAMPLE_AN_AIRPORT / np.bincount(airports)[airports]
    sample = np.flatnonzero(rng.random(len(pairs)) < chance)
    for base in bases[1:]:
        found = problem.preview(grid(pairs[sample], base), Piece.CONNECTION)
        differs = (found.possible != first.possible[sample]) | (found.shares != first.shares[sample]).any(axis=1)
        asked = np.flatnonzero(np.isin(airports, airports[sample[differs | (found.rests != first.rests[sample])]]))
        answer = deepcopy(first)
        for column, own in zip(answer, problem.preview(grid(pairs[asked], base), Piece.CONNECTION), strict=True):
            column[asked] = own
        yield base, answer

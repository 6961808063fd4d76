"""Generating duties on demand, by a beam search under the duals, where there are too many to list."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from legality.stream import Batch
from solver.pairing.model.problem import Problem
from solver.pairing.network.arc_filter import filtered_duties
from solver.pairing.network.case_costs import CaseCosts, least_cost
from solver.pairing.network.connections import Arcs
from solver.pairing.network.duties import Duties, assess, in_order
from solver.pairing.network.duty_surrogate import DutySurrogate
from solver.running.kernels import inner, kernel
from solver.running.ragged import Array, first_legs, joined, keys_of, last_legs, offsets_of, totals

# Like `map`, but perhaps on several threads.
ParallelMap = Callable[..., Iterable[Any]]

_IDLE, _NOISE = 0.02, 0.01
_BEAM, _PER_AIRPORT, _KEPT = 2, 6, 4
_SLICE = 1000
_PARENT, _MOVE, _LENGTH = range(3)
_FLOWN, _RIDDEN, _DEADHEADS, _GAIN = range(4)


class _LegValues(NamedTuple):
    departure: Array
    arrival: Array
    destination: Array
    gain: Array
    beyond: Array
    span: Array


@inner
def _height(planes: Array, plane: int, sums: Array, state: int, span: float) -> float:
    linear = planes[plane, 1] * sums[state, _FLOWN] + planes[plane, 2] * sums[state, _RIDDEN]
    return float(planes[plane, 0] + linear + planes[plane, 3] * sums[state, _DEADHEADS] + planes[plane, 4] * span)


@kernel
def _propose(
    legs: _LegValues,
    sits: Arcs,
    surrogate: DutySurrogate,
    firsts: Array,
    width: int,
    beam: int,
    idle: float,
    per_airport: int,
) -> Array:
    """For each first leg, the `width` duties of least surrogate reduced cost, as rows of moves padded with -1.

    A state of the beam is a chain of moves: `links` has its parent, last move and length, and `sums` its totals.
    """
    out, count = np.full((len(firsts) * (width + 2), surrogate.legs), -1, np.int32), 0
    room, planes = 2 + beam * surrogate.legs, surrogate.planes
    links, sums, score = np.empty((room, 3), np.int32), np.zeros((room, 4)), np.empty(room)
    best, parent_of = np.full(len(legs.gain), np.inf), np.empty(len(legs.gain), np.int32)
    touched, ranked = np.empty(len(legs.gain), np.int32), np.empty(len(legs.gain))
    # A kernel that calls an array's own `max` imports SciPy's linear algebra whenever it is loaded.
    landed = np.zeros(max(legs.destination) + 1, np.int32)
    for first in firsts:
        latest, begin, end, reached = legs.departure[first] + legs.span[first], 0, 0, 0
        for move in range(2 * first, 2 * first + 2):
            if legs.gain[move] > -np.inf:
                touched[reached], ranked[reached], parent_of[move] = move, 0.0, -1
                reached += 1
        singles = reached
        for length in range(1, surrogate.legs + 1):
            begin = end
            for at in np.argsort(ranked[:reached])[:beam]:
                move, parent = touched[at], parent_of[touched[at]]
                links[end, _PARENT], links[end, _MOVE], links[end, _LENGTH] = parent, move, length
                for column in range(4):
                    sums[end, column] = sums[parent, column] if parent >= 0 else 0.0
                sums[end, _RIDDEN if move & 1 else _FLOWN] += legs.arrival[move >> 1] - legs.departure[move >> 1]
                sums[end, _DEADHEADS] += move & 1
                sums[end, _GAIN] += legs.gain[move]
                end += 1
            reached = 0
            for state in range(begin, end if length < surrogate.legs else begin):
                leg = links[state, _MOVE] >> 1
                so_far = _height(planes, 0, sums, state, 0.0) - sums[state, _GAIN]
                for arc in range(sits.starts[leg], sits.starts[leg + 1]):
                    to = sits.targets[arc]
                    block = legs.arrival[to] - legs.departure[to]
                    if legs.arrival[to] > latest:
                        continue
                    for move in range(2 * to + (sums[state, _FLOWN] + block > surrogate.flown), 2 * to + 2):
                        step = planes[0, 2] * block + planes[0, 3] if move & 1 else planes[0, 1] * block
                        flying = sums[state, _FLOWN] + block * (1 - (move & 1))
                        value = so_far + step - legs.gain[move] - idle * flying
                        if value < best[move]:
                            touched[reached] = move
                            reached += best[move] == np.inf
                            best[move], parent_of[move] = value, state
            for at in range(reached):
                leg = touched[at] >> 1
                ranked[at] = best[touched[at]] + (planes[0, 4] + idle) * legs.arrival[leg] + legs.beyond[leg]
                best[touched[at]] = np.inf
        for state in range(end):
            leg, cost = links[state, _MOVE] >> 1, -np.inf
            for plane in range(len(planes)):
                cost = max(cost, _height(planes, plane, sums, state, legs.arrival[leg] - legs.departure[first]))
            # Duties of one leg always come first: they keep every airport in reach.
            score[state] = cost - sums[state, _GAIN] + legs.beyond[leg] if state >= singles else -np.inf
            landed[legs.destination[leg]] = 0
        stop = count + width + singles
        for state in np.argsort(score[:end]):
            airport = legs.destination[links[state, _MOVE] >> 1]
            if count < stop and (state < singles or landed[airport] < per_airport):
                landed[airport] += state >= singles
                step_back = np.int32(state)
                while step_back >= 0:
                    out[count, links[step_back, _LENGTH] - 1] = links[step_back, _MOVE]
                    step_back = links[step_back, _PARENT]
                count += 1
    return out[:count]


class DutySource(Protocol):
    def generate_duties(
        self,
        problem: Problem,
        known: Duties | None,
        gain: Array,
        beyond: Array,
        span: Array,
        rng: np.random.Generator,
        parallel_map: ParallelMap = map,
    ) -> Duties: ...


class Guide(NamedTuple):
    """What duties cost in a case of the pay, and the moves that no pairing of that case holds."""

    surrogate: DutySurrogate
    barred: Array


@dataclass(frozen=True, eq=False)
class DutyGenerator:
    """Adds up to `width` duties at a time for each first leg, under each of its guides."""

    sits: Arcs
    guides: Sequence[Guide]
    cases: Sequence[CaseCosts]
    width: int
    fresh: bool
    arc_filter: tuple[int, ...] = ()

    @property
    def span(self) -> float:
        """Of the longest duty that was seen."""
        return max(guide.surrogate.span for guide in self.guides)

    def generate_duties(
        self,
        problem: Problem,
        known: Duties | None,
        gain: Array,
        beyond: Array,
        span: Array,
        rng: np.random.Generator,
        parallel_map: ParallelMap = map,
    ) -> Duties:
        """The known duties and new ones, less those of highest reduced cost.

        `gain` is each move's dual, and minus infinity where it cannot be used. `beyond` is the reduced cost of getting
        home after each leg. `span` is the longest duty thought possible from each leg, and is updated.
        """
        arguments = beyond, span, rng, parallel_map
        parts = [
            self._proposed(problem, it.surrogate, np.where(it.barred, -np.inf, gain), *arguments) for it in self.guides
        ]
        batch = joined(parts)
        batch = batch.take(np.sort(np.unique(keys_of(batch), return_index=True)[1])) if len(parts) > 1 else batch
        if known is not None and len(known.first):
            old, new = np.sort(keys_of(known.batch)), keys_of(batch)
            batch = batch.take(np.flatnonzero(old[np.minimum(old.searchsorted(new), len(old) - 1)] != new))
        found = filtered_duties(problem, assess(problem, batch, self.fresh), None, self.arc_filter)
        duties = found if known is None else known.plus(found)
        self._learn_spans(problem, span, batch, duties)
        promise = least_cost(self.cases, duties) + beyond[duties.last] - totals(duties.batch, gain[duties.moves])
        order = np.lexsort((np.where(np.diff(duties.offsets) == 1, -np.inf, promise), duties.first))
        ranks = np.arange(len(order)) - offsets_of(np.bincount(duties.first))[duties.first[order]]
        kept = order[ranks < _KEPT * self.width * len(self.guides)]
        return duties.take(kept[in_order(duties.first[kept], duties.last[kept])])

    def _proposed(
        self,
        problem: Problem,
        surrogate: DutySurrogate,
        gain: Array,
        beyond: Array,
        span: Array,
        rng: np.random.Generator,
        parallel_map: ParallelMap,
    ) -> Batch:
        rate = surrogate.planes[0, 1]
        noise = _NOISE * max(rate * problem.block.mean(), 1e-6) * rng.standard_normal(len(gain))
        legs = _LegValues(problem.departure, problem.arrival, problem.destination, gain + noise, beyond, span)
        flown, ridden = -np.inf < gain.reshape(-1, 2).T
        # Few duties are worth beginning on a leg that another crew operates, so only some of those legs get a turn.
        firsts = np.flatnonzero(flown | (ridden & (rng.random(len(flown)) * ridden.sum() < flown.sum())))
        per_airport = max(_PER_AIRPORT, 3 * self.width // int(problem.destination.max() + 1))
        sizes = self.width, max(_BEAM * self.width, 24), _IDLE * rate, per_airport

        def propose(start: int) -> Batch:
            problem.timer.require_time()
            rows = _propose(legs, self.sits, surrogate, firsts[start : start + _SLICE], *sizes)
            return Batch(rows[rows >= 0], offsets_of((rows >= 0).sum(axis=1)), np.zeros(len(rows), np.int32))

        return joined(list(parallel_map(propose, range(0, len(firsts), _SLICE))))

    def _learn_spans(self, problem: Problem, span: Array, asked: Batch, possible: Duties) -> None:
        """Shorten each leg's `span` to just under the shortest proposal that was refused and longer than any duty."""
        first = first_legs(asked)
        longest, refused = np.zeros(len(span)), np.full(len(span), np.inf)
        np.maximum.at(longest, possible.first, problem.arrival[possible.last] - problem.departure[possible.first])
        lengths = problem.arrival[last_legs(asked)] - problem.departure[first]
        np.minimum.at(refused, first, np.where(lengths > longest[first], lengths, np.inf))
        span[:] = np.minimum(np.minimum(refused - 1, span + 15), self.span)

"""Why each uncovered leg is uncovered: the quickest pairing through it is built, and the engine says what is wrong."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from legality import Leg, Verdict, Violation
from legality.stream import Batch
from solver.pairing.model.columns import Columns
from solver.pairing.model.objective import Objective
from solver.pairing.model.problem import Problem
from solver.pairing.network.connections import Arcs, nearest
from solver.pairing.search.shortest_paths import QuickestPairings
from solver.running.ragged import Array

STOPPED = "the solve stopped before a pairing was found for it"
BREAKS = " would break "
_MOST_EXPLAINED, _WEEK = 3000, 7 * 1440
# How many later flights are tried in place of one that leaves too soon.
_MOST_WAITS = 4


def explain(
    objective: Objective, plan: Columns, legs: Array, arcs: Sequence[Arcs], *, hurried: bool
) -> list[tuple[str, str]]:
    """A reason for each of these legs, and the edge of the schedule that alone cuts it off, if one does.

    `arcs` are the connections that the rules allow, if the method has them. That a `hurried` search found
    no pairing says little, so its reasons begin with that.
    """
    problem = objective.problem
    if not len(legs):
        return []
    timetable = QuickestPairings(problem, [nearest(problem)])
    cut_off = legs[~(timetable.reached & timetable.returns)[:, legs].any(axis=0)]
    reasons = {
        leg: _no_way(problem.legs[leg], timetable.reached[:, leg], timetable.returns[:, leg])
        for leg in cut_off.tolist()
    }
    left, used = np.setdiff1d(legs, cut_off), objective.used(plan)
    # After an early stop nearly every leg is left, for that reason alone.
    left = left[: _MOST_EXPLAINED if len(left) < len(problem.legs) / 5 else _MOST_EXPLAINED // 10]
    for ways in [QuickestPairings(problem, arcs), timetable] if arcs else [timetable]:
        tried, batch = ways.through(left)
        verdicts = problem.request.engine.check(problem.pairings(batch))
        columns = Columns(batch, np.array([verdict.cost for verdict in verdicts]))
        for number, (leg, verdict) in enumerate(zip(tried.tolist(), verdicts, strict=True)):
            reasons[leg] = _why(objective, verdict, columns.take(np.array([number])), used, leg, hurried)
        for leg, broken in () if hurried else _after_waiting(problem, ways, tried.tolist(), batch, verdicts):
            reasons[leg] += f", and one that waits longer there breaks {broken.rule} ({broken.message})"
        left = np.setdiff1d(left, tried)
    edges = _edges(problem, timetable, cut_off)
    return [(reasons.get(leg, STOPPED), edges.get(leg, "")) for leg in legs.tolist()]


def _after_waiting(
    problem: Problem, ways: QuickestPairings, legs: Sequence[int], batch: Batch, verdicts: Sequence[Verdict]
) -> Iterator[tuple[int, Violation]]:
    """Where a sit or rest breaks a rule and a longer one keeps it, the rule that this breaks instead.

    The quickest pairing has the shortest layovers, so alone it would blame their minimum and never their maximum.
    """
    waiting = []
    for at, (leg, verdict) in enumerate(zip(legs, verdicts, strict=True)):
        chain = (batch.moves[batch.offsets[at] : batch.offsets[at + 1]] >> 1).tolist()
        gaps = [*pairwise(problem.legs[each].id for each in chain)]
        if verdict.violations and (first := verdict.violations[0]).legs in gaps:
            waiting.append(_Wait(leg, int(batch.bases[at]), chain, gaps.index(first.legs), first.rule))
    for _ in range(_MOST_WAITS):
        waiting = [longer for each in waiting if (longer := _longer(ways, each))]
        if not waiting:
            return
        tried = ways.batch([it.leg for it in waiting], [it.chain for it in waiting], [it.base for it in waiting])
        judged, waiting = zip(waiting, problem.request.engine.check(problem.pairings(tried)), strict=True), []
        for wait, verdict in judged:
            if any(each.rule == wait.rule for each in verdict.violations):
                waiting.append(wait)
            elif verdict.violations:
                yield wait.leg, verdict.violations[0]


class _Wait(NamedTuple):
    """A way through a leg, in which the sit or rest after `chain[gap]` breaks a rule."""

    leg: int
    base: int
    chain: list[int]
    gap: int
    rule: str


def _longer(ways: QuickestPairings, wait: _Wait) -> _Wait | None:
    if not (chain := ways.with_longer_wait(wait.chain, wait.gap, wait.leg, wait.base)):
        return None
    # The legs between the gap and the leg stay as they were.
    return wait._replace(chain=chain, gap=wait.gap + chain.index(wait.leg) - wait.chain.index(wait.leg))


def _edges(problem: Problem, timetable: QuickestPairings, legs: Array) -> dict[int, str]:
    """A leg is cut off by an edge if it lies near it, and on other days flights do lead to its airport or from it."""
    reached, returns = (np.asarray(each.any(axis=0)) for each in (timetable.reached, timetable.returns))
    every = problem.legs
    served = {every[leg].destination for leg in np.flatnonzero(reached).tolist()}
    left = {every[leg].origin for leg in np.flatnonzero(returns).tolist()}
    found = {}
    for leg in legs.tolist() if not problem.request.pattern else ():
        early = problem.departure[leg] - problem.departure.min() < _WEEK and every[leg].origin in served
        late = problem.arrival.max() - problem.arrival[leg] < _WEEK and every[leg].destination in left
        if (reached[leg] or early) and (returns[leg] or late) and not (reached[leg] and returns[leg]):
            found[leg] = "end" if reached[leg] else "start"
    return found


def _no_way(leg: Leg, reached: Array, returns: Array) -> str:
    if not reached.any():
        return f"no flights from a base reach {leg.origin} before it departs"
    if not returns.any():
        return f"no flights lead from {leg.destination} to a base after it arrives"
    return f"no base has both flights that reach {leg.origin} before it and flights back from {leg.destination}"


def _why(objective: Objective, verdict: Verdict, column: Columns, used: Array, leg: int, hurried: bool) -> str:
    problem = objective.problem
    way = f"the quickest pairing through it from {problem.bases[column.batch.bases[0]]}"
    if not verdict.legal:
        broken = verdict.violations[0]
        outcome = STOPPED if hurried else "no legal pairing was found"
        return f"{outcome}: {way} breaks {broken.rule} ({broken.message})"
    if verdict.cost >= (price := problem.outline.uncovered[leg]):
        return f"it is too dear: {way} costs {verdict.cost:,.0f}, and leaving it costs {price:,.0f}"
    more = objective.limits.used(column)
    if len(over := np.flatnonzero((more > 0) & (used + more > objective.limits.most + 1e-9))):
        return f"it is too dear: {way}{BREAKS}{objective.limits.describe(over[0])}"
    if not problem.deadheads:
        return f"{way} needs legs that other crews operate, and deadheads are not allowed"
    return STOPPED

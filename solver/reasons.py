"""Why each uncovered leg is uncovered: the quickest pairing through it is built, and the engine says what is wrong."""

from collections.abc import Sequence

import numpy as np

from legality import Verdict
from legality.stream import Batch, Judge
from solver.arrays import Array
from solver.columns import Columns
from solver.goal import Goal
from solver.kernels import kernel
from solver.network.connections import Arcs, nearest

STOPPED = "the solve stopped before a pairing was found for it"
_MOST_EXPLAINED = 3000


@kernel
def _links(one: Arcs, other: Arcs, bit: np.uint64, starts: Array, ends: Array, arrival: Array) -> tuple[Array, Array]:
    """For each leg, its neighbour on the quickest way from the base and to it: itself at the base, and -1 if no way."""
    count = len(starts)
    before, after, left, home = np.full(count, -1), np.full(count, -1), np.full(count, -1), np.full(count, np.inf)
    for leg in range(count):
        if starts[leg] & bit:
            before[leg] = left[leg] = leg
        for arcs in (one, other):
            for arc in range(arcs.starts[leg], arcs.starts[leg + 1]):
                if arcs.bases[arc] & bit and left[leg] > left[arcs.targets[arc]]:
                    before[arcs.targets[arc]], left[arcs.targets[arc]] = leg, left[leg]
    for leg in range(count - 1, -1, -1):
        if ends[leg] & bit:
            after[leg], home[leg] = leg, arrival[leg]
        for arcs in (one, other):
            for arc in range(arcs.starts[leg], arcs.starts[leg + 1]):
                if arcs.bases[arc] & bit and home[arcs.targets[arc]] < home[leg]:
                    after[leg], home[leg] = arcs.targets[arc], home[arcs.targets[arc]]
    return before, after


def explain(goal: Goal, engine: Judge, plan: Columns, legs: Array, arcs: Sequence[Arcs]) -> list[str]:
    """A reason for each of these legs. `arcs` are the connections that the rules allow, if the method has them."""
    problem = goal.problem
    if not len(legs):
        return []
    timetable = nearest(problem)
    ways = [
        [
            _links(*pair, np.uint64(1 << base), problem.starts, problem.ends, problem.arrival)
            for base in range(len(problem.bases))
        ]
        for pair in ([(arcs[0], arcs[-1])] if arcs else []) + [(timetable, timetable)]
    ]
    reasons: dict[int, str] = {}
    trials: dict[int, tuple[int, list[int]]] = {}
    for leg in legs.tolist():
        chains = (
            [(base, _chain(leg, *links)) for base, links in enumerate(way) if min(links[0][leg], links[1][leg]) >= 0]
            for way in ways
        )
        if not (found := next(filter(None, chains), None)):
            reasons[leg] = _no_way(problem.legs[leg].origin, problem.legs[leg].destination, ways[-1], leg)
        elif len(trials) < _MOST_EXPLAINED:
            base, chain = min(found, key=lambda each: problem.arrival[each[1][-1]] - problem.departure[each[1][0]])
            trials[leg] = base, [2 * other + (other != leg and problem.deadheads) for other in chain]
    batch = Batch.of([moves for _, moves in trials.values()], [base for base, _ in trials.values()])
    verdicts = engine.check(problem.pairings(batch))
    columns, used = Columns(batch, np.array([verdict.cost for verdict in verdicts])), goal.used(plan)
    for number, (leg, verdict) in enumerate(zip(trials, verdicts, strict=True)):
        reasons[leg] = _why(goal, verdict, columns.take(np.array([number])), used, leg)
    return [reasons.get(leg, STOPPED) for leg in legs.tolist()]


def _chain(leg: int, before: Array, after: Array) -> list[int]:
    chain = [leg]
    while before[chain[0]] != chain[0]:
        chain.insert(0, int(before[chain[0]]))
    while after[chain[-1]] != chain[-1]:
        chain.append(int(after[chain[-1]]))
    return chain


def _no_way(origin: str, destination: str, links: Sequence[tuple[Array, Array]], leg: int) -> str:
    if all(before[leg] < 0 for before, _ in links):
        return f"no flights from a base reach {origin} before it departs"
    if all(after[leg] < 0 for _, after in links):
        return f"no flights lead from {destination} to a base after it arrives"
    return f"no base has both flights that reach {origin} before it and flights back from {destination}"


def _why(goal: Goal, verdict: Verdict, column: Columns, used: Array, leg: int) -> str:
    problem = goal.problem
    way = f"the quickest pairing through it from {problem.bases[column.batch.bases[0]]}"
    if not verdict.legal:
        broken = verdict.violations[0]
        return f"no legal pairing was found: {way} breaks {broken.rule} ({broken.message})"
    if verdict.cost >= (price := problem.outline.uncovered[leg]):
        return f"it is too dear: {way} costs {verdict.cost:,.0f}, and leaving it costs {price:,.0f}"
    more = goal.caps.used(column)
    if len(over := np.flatnonzero((more > 0) & (used + more > goal.caps.most + 1e-9))):
        return f"it is too dear: {way} would exceed {goal.caps.describe(over[0])}"
    if not problem.deadheads:
        return f"{way} needs legs that other crews operate, and deadheads are not allowed"
    return STOPPED

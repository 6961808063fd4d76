"""List every legal pairing, then choose among them exactly. The oracle for small schedules."""

import numpy as np

from legality.errors import Code
from solver.pairing.master.selection import cheapest_of_each, greedily, select
from solver.pairing.methods.result import Result
from solver.pairing.model.checkpoint import Checkpoint
from solver.pairing.model.columns import Columns, sectors
from solver.pairing.model.objective import Objective
from solver.pairing.network.connections import connect
from solver.pairing.search.enumeration import Walk
from solver.running.timer import StoppedError

MOST_CANDIDATES = 40_000_000
_MOST_CONNECTIONS = 2_000_000
_GREEDY = 30_000


def solve(objective: Objective, checkpoint: Checkpoint) -> Result:
    problem, request, timer = objective.problem, objective.problem.request, objective.problem.timer
    rng = np.random.default_rng(request.seed)
    timer.report("listing pairings")
    *arcs, complete = connect(problem, _MOST_CONNECTIONS, rng)
    walk = Walk(problem, arcs, objective.free)
    if not complete or walk.estimate(MOST_CANDIDATES, rng) >= MOST_CANDIDATES:
        raise Code.TOO_LARGE.error(
            f"enumerate would have to judge over {MOST_CANDIDATES:,} candidates for these {len(problem.legs):,} legs",
            "use --method priced, or --no-deadheads",
        )
    found = []
    try:
        for columns in walk.pairings():
            found.append(cheapest_of_each(objective, columns))
            if timer.over(0.7):
                raise StoppedError
    except StoppedError:
        complete = False
    columns = cheapest_of_each(objective, Columns.join(found))
    timer.report("choosing")
    flown = sectors(columns.batch)
    plan = objective.merge(
        checkpoint.resumed, greedily(problem, columns, np.argsort(columns.cost / flown, kind="stable")[:_GREEDY])
    )
    if timer.over():
        return Result(plan, arcs=tuple(arcs))
    plan, bound = select(objective, columns, plan)
    proven = complete and bound > -np.inf
    return Result(plan, bound if proven else None, proven, tuple(arcs))

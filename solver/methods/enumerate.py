"""List every legal pairing, then choose among them exactly. The oracle for small schedules."""

import numpy as np

from legality import InputError
from solver.arrays import totals
from solver.columns import Columns
from solver.control import StoppedError
from solver.master.selection import cheapest_of_each, greedily, select
from solver.methods.job import Job, Solution
from solver.network.connections import connect
from solver.search.enumeration import Walk

MOST_CANDIDATES = 40_000_000
_MOST_CONNECTIONS = 2_000_000
_GREEDY = 30_000


def solve(job: Job) -> Solution:
    goal, problem, control = job.goal, job.goal.problem, job.goal.problem.control
    rng = np.random.default_rng(job.seed)
    control.report("listing pairings")
    *arcs, complete = connect(problem, _MOST_CONNECTIONS, rng)
    walk = Walk(problem, arcs, goal.free)
    if not complete or walk.estimate(MOST_CANDIDATES, rng) >= MOST_CANDIDATES:
        raise InputError(
            f"enumerate would have to judge over {MOST_CANDIDATES:,} candidates for these {len(problem.legs):,} legs; "
            "use --method priced, or --no-deadheads"
        )
    found = []
    try:
        for columns in walk.pairings():
            found.append(cheapest_of_each(goal, columns))
            if control.over(0.7):
                raise StoppedError
    except StoppedError:
        complete = False
    columns = cheapest_of_each(goal, Columns.join(found))
    control.report("choosing")
    flown = totals(columns.batch, 1 - (columns.batch.moves & 1))
    plan = goal.merge(job.start, greedily(problem, columns, np.argsort(columns.cost / flown, kind="stable")[:_GREEDY]))
    if control.over():
        return Solution(plan, arcs=tuple(arcs))
    plan, bound, _ = select(goal, columns, plan)
    proven = complete and bound > -np.inf
    return Solution(plan, bound if proven else None, proven, tuple(arcs))

"""Radu's four stages: list roundtrips, cover the legs with them, chain those chosen, and choose among the chains."""

from dataclasses import replace

import numpy as np

from solver.arrays import grid, joined
from solver.columns import Columns
from solver.master.caps import Caps
from solver.master.cover import cover, partition
from solver.methods.job import Job, Solution
from solver.network.connections import connect
from solver.plan import Stage
from solver.search.chaining import chains
from solver.search.enumeration import Links
from solver.search.positioning import Positioning

# How many chains of one length a search follows: this many a leg, but at least the second figure.
_WIDTH, _LEAST_WIDTH = 10, 20_000
_CONNECTIONS_A_LEG = 2000


def solve(job: Job) -> Solution:
    goal, problem, control = job.goal, job.goal.problem, job.goal.problem.control
    count, stages = len(problem.legs), list[Stage]()
    width = max(_WIDTH * count, _LEAST_WIDTH)

    def note(name: str, columns: Columns, complete: bool = True, objective: float | None = None) -> None:
        seconds = control.seconds - sum(stage.seconds for stage in stages)
        stages.append(Stage(name if complete else f"{name} (capped)", len(columns), seconds, objective))

    control.report("listing roundtrips")
    *arcs, all_arcs = connect(problem, _CONNECTIONS_A_LEG * count, np.random.default_rng(job.seed))
    links, free = Links(problem, arcs), goal.free[problem.rows]
    moves = (2 * np.arange(count) + ~free)[free | problem.deadheads, None]
    legs = joined([grid(moves, base) for base in range(len(problem.bases))])
    trips, complete = chains(problem, links, legs, width, 0.25, past_base=False)
    if len(missed := np.flatnonzero(goal.free & ~problem.covered(trips.batch))):
        trips = Columns.join([trips, Positioning(problem, arcs).complete(grid(2 * missed[:, None]))[0]])
    note("roundtrips found", trips, complete and all_arcs)

    control.report("choosing roundtrips")
    # Roundtrips that will share a crew would each count as one here.
    loosened = replace(goal, caps=Caps(problem, replace(goal.caps.limits, crews={})))
    job.keep(chosen := cover(loosened, Columns.join([goal.earlier, trips]), 0.5))
    note("roundtrips chosen", chosen, objective=goal.value(chosen))

    control.report("chaining roundtrips", objective=goal.value(chosen))
    copies = [problem.shifted(chosen.batch, periods)[0] for periods in range(-(-count // problem.row_count))]
    pairings, complete = chains(problem, links, joined(copies), width, 0.8, past_base=True)
    note("pairings found", pairings, complete)

    control.report("choosing pairings")
    plan = goal.merge(chosen, partition(goal, pairings, 0.9))
    plan = goal.merge(goal.merge(goal.earlier, job.start), plan)
    note("pairings chosen", plan, objective=goal.value(plan))
    return Solution(plan, arcs=tuple(arcs), stages=tuple(stages))

"""Radu's four stages: list roundtrips, cover the legs with them, chain those chosen, and choose among the chains."""

from dataclasses import replace

import numpy as np

from solver.pairing.master.cover import cover, partition
from solver.pairing.methods.result import Result
from solver.pairing.model.checkpoint import Checkpoint
from solver.pairing.model.columns import Columns
from solver.pairing.model.limit_rows import LimitRows
from solver.pairing.model.objective import Objective
from solver.pairing.model.plan import Stage
from solver.pairing.network.connections import connect
from solver.pairing.search.chaining import chains
from solver.pairing.search.enumeration import Links
from solver.pairing.search.shortest_paths import Positioning
from solver.running.ragged import grid, joined

# How many chains of one length a search follows: this many a leg, but at least the second figure.
_WIDTH, _LEAST_WIDTH = 10, 20_000
_CONNECTIONS_A_LEG = 2000


def solve(objective: Objective, checkpoint: Checkpoint) -> Result:
    problem, request, timer = objective.problem, objective.problem.request, objective.problem.timer
    count, stages = len(problem.legs), list[Stage]()
    width = max(_WIDTH * count, _LEAST_WIDTH)

    def note(name: str, columns: Columns, complete: bool = True, objective: float | None = None) -> None:
        seconds = timer.seconds - sum(stage.seconds for stage in stages)
        stages.append(Stage(name if complete else f"{name} (capped)", len(columns), seconds, objective))

    timer.report("listing roundtrips")
    *arcs, all_arcs = connect(problem, _CONNECTIONS_A_LEG * count, np.random.default_rng(request.seed))
    links, free = Links(problem, arcs), objective.free[problem.rows]
    moves = (2 * np.arange(count) + ~free)[free | problem.deadheads, None]
    legs = joined([grid(moves, base) for base in range(len(problem.bases))])
    trips, complete = chains(problem, links, legs, width, 0.25, past_base=False)
    if len(missed := np.flatnonzero(objective.left_open(trips))):
        trips = Columns.join([trips, Positioning(problem, arcs).complete(grid(2 * missed[:, None]))[0]])
    note("roundtrips found", trips, complete and all_arcs)

    timer.report("choosing roundtrips")
    # Roundtrips that will share a crew would each count as one here.
    loosened = replace(objective, limits=LimitRows(problem, replace(objective.limits.stated, crews={})))
    checkpoint.keep(chosen := cover(loosened, Columns.join([objective.earlier, trips]), 0.5))
    note("roundtrips chosen", chosen, objective=objective.value(chosen))

    objective.report(chosen, "chaining roundtrips")
    copies = [problem.shifted(chosen.batch, periods)[0] for periods in range(-(-count // problem.row_count))]
    pairings, complete = chains(problem, links, joined(copies), width, 0.8, past_base=True)
    note("pairings found", pairings, complete)

    timer.report("choosing pairings")
    plan = objective.merge(chosen, partition(objective, pairings, 0.9))
    plan = objective.merge(objective.merge(objective.earlier, checkpoint.resumed), plan)
    note("pairings chosen", plan, objective=objective.value(plan))
    return Result(plan, arcs=tuple(arcs), stages=tuple(stages))

"""Column generation whose pricing is a depth-first search, then a dive, then windows solved again side by side."""

from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial

import numpy as np

from solver.pairing.methods.priced.bound import Certifier
from solver.pairing.methods.priced.first_plan import FirstPlan, first_plan, mop_up
from solver.pairing.methods.priced.generation import Generation
from solver.pairing.methods.priced.remote import submitter
from solver.pairing.methods.priced.windows import improve, solve_window
from solver.pairing.methods.solution import Solution
from solver.pairing.model.checkpoint import Checkpoint
from solver.pairing.model.columns import Columns
from solver.pairing.model.objective import Objective
from solver.pairing.network.network import build_network
from solver.pairing.search.pricing import Search
from solver.running.timer import StoppedError

# Up to this many rows, HiGHS is asked to close the gap.
_EXACT_ROWS = 120
# How many slow passes end a run without a time limit, and one with.
_PATIENCE, _LONG_PATIENCE = 3, 25
_LEAST_BOUNDING = 20.0


def solve(objective: Objective, checkpoint: Checkpoint) -> Solution:
    request, timer = objective.problem.request, objective.problem.timer
    rng = np.random.default_rng(request.seed)
    timer.report("building duties")
    # One thread more than there are cores fills the moments in which another waits for the engine.
    with ThreadPoolExecutor(request.workers + 1) as threads, ThreadPoolExecutor(1) as aside, timer.halting():
        network = build_network(objective.problem, rng, threads.map)
        start = first_plan(objective, checkpoint, network, threads, rng)
        plan = objective.merge(objective.earlier, start.plan) if len(objective.earlier) else start.plan
        checkpoint.keep(plan := mop_up(objective, network, plan))
        certifier = Certifier(objective, start.network, start.scale)
        bounding: Future[None] | None = None
        with suppress(StoppedError):
            if objective.problem.row_count <= _EXACT_ROWS:
                timer.report("closing the gap", objective=objective.value(plan))
                (bounding := aside.submit(_bound, objective, start, certifier)).result()
                checkpoint.keep(plan := certifier.close_gap(plan))
            if request.rounds != 0 and not (certifier.proven and objective.is_optimal(plan, certifier.bound)):
                timer.report("improving", objective=objective.value(plan))
                here = partial(threads.submit, partial(solve_window, objective, start.network))
                submit = submitter(objective, request.executor) if request.executor else here
                steps = improve(objective, start, plan, submit, rng)
                patience = _PATIENCE if timer.limit == np.inf else _LONG_PATIENCE
                for done, (plan, slow) in enumerate(steps, 1):
                    checkpoint.keep(plan)
                    timer.report(objective=objective.value(plan))
                    # The bound takes a core from the windows, so it waits until they have made their quick gains.
                    if bounding is None and (slow or timer.over(0.35)):
                        bounding = aside.submit(_bound, objective, start, certifier)
                    if done == request.rounds or (request.rounds is None and slow >= patience):
                        break
                steps.close()
            timer.report("bounding", objective=objective.value(plan))
            (bounding or aside.submit(_bound, objective, start, certifier)).result()
    return Solution(plan, certifier.bound, certifier.proven, (network.sits, network.rests))


def _bound(objective: Objective, start: FirstPlan, certifier: Certifier) -> None:
    """Certify the first prices, then bring the LP nearer its optimum and certify again."""
    request, timer = objective.problem.request, objective.problem.timer
    if start.columns is None:
        return
    patience = timer.seconds + max(2 * start.seconds, _LEAST_BOUNDING)

    def out_of_time() -> bool:
        return timer.over() or (timer.limit == np.inf and timer.seconds > patience)

    search = Search(start.network, 0, len(objective.problem.legs), start.memory)
    master = Generation(
        objective,
        search,
        objective.free,
        objective.used(Columns.none()),
        start.prices,
        np.random.default_rng(request.seed),
    )
    master.add(start.columns, start.x)
    for tries in range(4 if start.network.complete else 1):
        if tries:
            master.converge(8, 600, out_of_time, most_nodes=5000)
        certifier.certify(master.prices, out_of_time)
        timer.report(bound=certifier.bound, bound_proven=certifier.proven)
        if out_of_time() or (certifier.proven and (certifier.bound or 0) > master.value - 2e-4 * abs(master.value)):
            break

"""Column generation whose pricing is a depth-first search, then a dive, then windows solved again side by side."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

import numpy as np

from solver.columns import Columns
from solver.control import StoppedError
from solver.methods.job import Job, Solution
from solver.network.network import build_network
from solver.priced.bound import Certifier
from solver.priced.first_plan import Start, first_plan, mop_up
from solver.priced.generation import Generation
from solver.priced.improvement import improve
from solver.priced.remote import submitter
from solver.priced.windows import Window, solve_window
from solver.search.pricing import Search

# Up to this many rows, HiGHS is asked to close the gap.
_EXACT_ROWS = 120
# How many slow passes end a run without a time limit, and one with.
_PATIENCE, _LONG_PATIENCE = 3, 25
_LEAST_BOUNDING = 20.0


def solve(job: Job) -> Solution:
    goal, control = job.goal, job.goal.problem.control
    rng = np.random.default_rng(job.seed)
    control.report("building duties")
    # One thread more than there are cores fills the moments in which another waits for the engine.
    with ThreadPoolExecutor(job.workers + 1) as threads, ThreadPoolExecutor(1) as aside, control.halting():
        network = build_network(goal.problem, rng, threads.map)
        start = first_plan(job, network, threads, rng)
        plan = goal.merge(goal.earlier, start.plan) if len(goal.earlier) else start.plan
        job.keep(plan := mop_up(goal, network, plan))
        certifier = Certifier(goal, start.network, start.scale)
        bounding: Future[None] | None = None
        with suppress(StoppedError):
            if goal.problem.row_count <= _EXACT_ROWS:
                control.report("closing the gap", objective=goal.value(plan))
                (bounding := aside.submit(_bound, job, start, certifier)).result()
                job.keep(plan := certifier.close_gap(plan))
            if job.rounds != 0 and not (certifier.proven and goal.is_optimal(plan, certifier.bound)):
                control.report("improving", objective=goal.value(plan))
                here = _submitter(job, start, threads)
                steps = improve(job, start, plan, submitter(job, job.executor) if job.executor else here, rng)
                patience = _PATIENCE if control.time_limit == np.inf else _LONG_PATIENCE
                for done, (plan, slow) in enumerate(steps, 1):
                    job.keep(plan)
                    control.report(objective=goal.value(plan))
                    # The bound takes a core from the windows, so it waits until they have made their quick gains.
                    if bounding is None and (slow or control.over(0.35)):
                        bounding = aside.submit(_bound, job, start, certifier)
                    if done == job.rounds or (job.rounds is None and slow >= patience):
                        break
                steps.close()
            control.report("bounding", objective=goal.value(plan))
            (bounding or aside.submit(_bound, job, start, certifier)).result()
    return Solution(plan, certifier.bound, certifier.proven, (network.sits, network.rests))


def _submitter(job: Job, start: Start, threads: ThreadPoolExecutor) -> Callable[[Window], Future[Columns]]:
    return lambda window: threads.submit(solve_window, job.goal, start.network, window)


def _bound(job: Job, start: Start, certifier: Certifier) -> None:
    """Certify the first prices, then bring the LP nearer its optimum and certify again."""
    goal, control = job.goal, job.goal.problem.control
    if start.columns is None:
        return
    patience = control.seconds + max(2 * start.seconds, _LEAST_BOUNDING)

    def out_of_time() -> bool:
        return control.over() or (control.time_limit == np.inf and control.seconds > patience)

    search = Search(start.network, 0, len(goal.problem.legs), start.memory)
    master = Generation(
        goal, search, goal.free, goal.used(Columns.none()), start.prices, np.random.default_rng(job.seed)
    )
    master.add(start.columns, start.x)
    for tries in range(4 if start.network.complete else 1):
        if tries:
            master.converge(8, 600, out_of_time, most_nodes=5000)
        certifier.certify(master.prices, out_of_time)
        control.report(bound=certifier.bound, proven=certifier.proven)
        if out_of_time() or (certifier.proven and (certifier.bound or 0) > master.value - 2e-4 * abs(master.value)):
            break

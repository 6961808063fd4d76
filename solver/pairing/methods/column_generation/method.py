"""The whole method: a quick plan, a first plan on the whole network, large neighbourhood search, and a bound."""

from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing, nullcontext, suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from solver.pairing.methods.column_generation.bound_proof import Prover
from solver.pairing.methods.column_generation.first_plan import FirstPlan, first_plan, mop_up
from solver.pairing.methods.column_generation.neighbourhood_search import Neighbourhood, improve
from solver.pairing.methods.column_generation.quick_plan import GRACE, is_worth_widening, quick_plan
from solver.pairing.methods.column_generation.remote import Away, submitter
from solver.pairing.methods.column_generation.time_decomposition import Stretch, can_begin_at_once, cuts, in_stretches
from solver.pairing.methods.result import Result
from solver.pairing.model.checkpoint import Checkpoint
from solver.pairing.model.columns import Columns
from solver.pairing.model.objective import Objective
from solver.pairing.network.network import Network, build_network
from solver.pairing.pricing.background_compile import begin_compiling, while_compiling
from solver.pairing.pricing.resources import trials
from solver.running.cluster import Cluster
from solver.running.timer import StoppedError

# Up to this many rows, HiGHS is asked to close the gap.
_EXACT_ROWS = 120
# How many slow passes end a run without a time limit, and one with.
_PATIENCE, _LONG_PATIENCE = 3, 25
# Within this share of a proven bound, it does not matter whether pricing could follow the cost.
_NEAR = 0.02


def solve(objective: Objective, checkpoint: Checkpoint) -> Result:
    request, timer = objective.problem.request, objective.problem.timer
    rng = np.random.default_rng(request.seed)
    begin_compiling()
    # One thread more than there are cores fills the moments in which another waits for the engine.
    with (
        ThreadPoolExecutor(request.workers + 1) as threads,
        ThreadPoolExecutor(1) as aside,
        closing(Cluster(request.executor, request.workers, timer)) if request.executor else nullcontext() as cluster,
        timer.halting(),
    ):
        away = submitter(objective, cluster) if cluster else None
        plan, quick = objective.merge(objective.earlier, checkpoint.resumed), None
        widen, ahead = partial(_network_and_stretches, objective, checkpoint, threads, away, rng), None
        if _needs_quick_plan(objective, plan):
            timer.report("making a quick plan")
            own_rng = rng.spawn(1)[0]
            # Stretches take nothing from the quick plan, so a cluster need not wait for it.
            ahead = aside.submit(widen) if can_begin_at_once(objective.problem) else None
            with while_compiling():
                quick = quick_plan(objective, threads.map, own_rng)
            checkpoint.whole = plan = objective.merge(plan, quick.plan)
            objective.report(plan)
        start = quick
        if ahead or not quick or is_worth_widening(objective.problem, quick):
            with suppress(StoppedError):
                network, stitched = ahead.result() if ahead else widen()
                first = stitched or first_plan(objective, checkpoint, network, threads, rng, quick)
                start = _completed(objective, network, first)
                plan = objective.merge(plan, start.plan) if quick else start.plan
        if start is None:
            raise StoppedError
        if thin := start is quick:
            network = start.network
        checkpoint.whole = plan
        checkpoint.keep(plan)
        prover, rounds, ended = Prover(objective, network, start), 0, False
        bounding: Future[None] | None = None
        with suppress(StoppedError):
            timer.require_time()
            if timer.seconds >= request.enough:
                raise StoppedError
            if objective.problem.row_count <= _EXACT_ROWS:
                objective.report(plan, "closing the gap")
                (bounding := aside.submit(prover.run)).result()
                checkpoint.keep(plan := prover.best.close_gap(plan))
            if request.rounds != 0 and not (prover.best.proven and objective.is_optimal(plan, prover.best.bound)):
                objective.report(plan, "improving")
                steps = improve(
                    objective, start, plan, partial(_submit, threads, away, (objective, start.network)), rng
                )
                patience = _PATIENCE if timer.limit == np.inf or request.is_layer else _LONG_PATIENCE
                for done, (plan, slow) in enumerate(steps, 1):
                    rounds += not timer.over()
                    checkpoint.keep(plan)
                    objective.report(plan)
                    # The bound takes a core from the neighbourhoods, so it waits until their quick gains are made.
                    if bounding is None and not request.is_layer and (slow or timer.over(0.35)):
                        bounding = aside.submit(prover.run)
                    is_settled = request.rounds is None and slow >= patience
                    if done == request.rounds or is_settled or timer.seconds >= request.enough:
                        break
                steps.close()
            ended = not timer.over() and timer.seconds < request.enough
            if not request.is_layer:
                objective.report(plan, "bounding")
                (bounding or aside.submit(prover.run)).result()
    is_near = prover.best.proven and (prover.bound or 0) > (1 - _NEAR) * objective.value(plan)
    arcs, by_trial = (
        (network.sits, network.rests),
        trials(objective.problem, start.blamed, start.follows_costs or is_near),
    )
    solution = Result(plan, prover.bound, prover.best.proven, arcs, by_trial=by_trial)
    if ended and not thin:
        return replace(solution, reached="while it sought a bound" if timer.cut_short else "")
    made = "a quick plan on a thin network" if thin else "its first plan"
    more = f" and {rounds:,} neighbourhood{'s' * (rounds > 1)}" if rounds else ""
    return replace(solution, reached=f"after {made}{more}", hurried=thin or not rounds)


def _submit(
    threads: Executor, away: Away | None, arguments: tuple[Any, ...], task: Neighbourhood | Stretch
) -> Future[Any]:
    here = partial(task.run, *arguments)
    return away(task, here) if away else threads.submit(here)


def _needs_quick_plan(objective: Objective, held: Columns) -> bool:
    """A small schedule is solved at once anyway, unless the limit is very short."""
    problem = objective.problem
    return (problem.row_count > _EXACT_ROWS or problem.timer.left < GRACE) and not objective.is_whole(held)


def _network_and_stretches(
    objective: Objective, checkpoint: Checkpoint, threads: Executor, away: Away | None, rng: np.random.Generator
) -> tuple[Network, FirstPlan | None]:
    """The whole network, and the first plan on it if the schedule is one to be cut."""
    objective.problem.timer.report("building duties")
    with while_compiling():
        network = build_network(objective.problem, rng, threads.map)
    if len(cuts(network)) <= 2:
        return network, None
    # A stretch waits for the threads that it spreads its work over, so it cannot be on one of them.
    with ThreadPoolExecutor(objective.problem.request.workers) as own:
        submit = partial(_submit, own, away, (objective, network, threads.map))
        return network, in_stretches(objective, checkpoint, network, submit, rng)


def _completed(objective: Objective, network: Network, start: FirstPlan) -> FirstPlan:
    plan = objective.merge(objective.earlier, start.plan) if len(objective.earlier) else start.plan
    return replace(start, plan=mop_up(objective, network, plan))

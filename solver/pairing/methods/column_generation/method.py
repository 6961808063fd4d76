"""The whole method: a quick plan, a first plan on the whole network, large neighbourhood search, and a bound."""

from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing, nullcontext, suppress
from dataclasses import replace
from functools import partial

import numpy as np

from solver.pairing.methods.column_generation.bound_proof import Prover
from solver.pairing.methods.column_generation.neighbourhood_search import Neighbourhood, improve
from solver.pairing.methods.column_generation.opening import EXACT_ROWS, Opening
from solver.pairing.methods.column_generation.remote import Away, submitter
from solver.pairing.methods.result import Result
from solver.pairing.model.checkpoint import Checkpoint
from solver.pairing.model.columns import Columns
from solver.pairing.model.objective import Objective
from solver.pairing.network.network import Network
from solver.pairing.pricing.background_compile import begin_compiling
from solver.pairing.pricing.resources import trials
from solver.running.cluster import Cluster
from solver.running.timer import StoppedError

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
        plan, start, network, thin = Opening(objective, checkpoint, threads, aside, away, rng).run()
        checkpoint.whole = plan
        checkpoint.keep(plan)
        prover, rounds, ended = Prover(objective, network, start), 0, False
        bounding: Future[None] | None = None
        with suppress(StoppedError):
            timer.require_time()
            if timer.seconds >= request.enough:
                raise StoppedError
            if objective.problem.row_count <= EXACT_ROWS:
                objective.report(plan, "closing the gap")
                (bounding := aside.submit(prover.run)).result()
                checkpoint.keep(plan := prover.best.close_gap(plan))
            if request.rounds != 0 and not (prover.best.proven and objective.is_optimal(plan, prover.best.bound)):
                objective.report(plan, "improving")
                steps = improve(objective, start, plan, partial(_submit, objective, start.network, threads, away), rng)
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
    objective: Objective, network: Network, threads: Executor, away: Away | None, task: Neighbourhood
) -> Future[Columns]:
    here = partial(task.run, objective, network)
    return away(task, here) if away else threads.submit(here)

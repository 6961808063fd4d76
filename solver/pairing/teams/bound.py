"""A bound on the pay, by column generation on the multi-cover LP: each leg is covered as often as it has seats.

The LP leaves out that teams stay together and that a leg is whole or uncovered, so it falls apart by rank.
"""

from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.pairing.methods.column_generation.bound_proof import Prover
from solver.pairing.methods.column_generation.first_plan import converge, root_of
from solver.pairing.methods.column_generation.restricted_master import RestrictedMaster, initial_duals
from solver.pairing.model.columns import Columns
from solver.pairing.model.limit_rows import LimitRows
from solver.pairing.model.limits import Limits
from solver.pairing.model.objective import Objective
from solver.pairing.network.network import Network, build_network
from solver.pairing.pricing.pricer import Pricer
from solver.pairing.teams.teams import TeamObjective, Teams
from solver.running.ragged import Array
from solver.running.timer import StoppedError, Timer


def multi_cover_bound(objective: TeamObjective, plan: Teams, timer: Timer) -> tuple[float | None, bool]:
    """The bound, if there was time for one, and whether it is proven. Ranks with the same needs share an LP."""
    patterns, ranks, counts = np.unique(objective.left.T, axis=0, return_index=True, return_counts=True)
    todo = [each for each in zip(patterns, ranks, counts, strict=True) if each[0].any()]
    value, proven = float(objective.locked.pay.sum()), True
    with suppress(StoppedError), ThreadPoolExecutor(objective.problem.request.workers) as threads:
        rng = np.random.default_rng(objective.problem.request.seed)
        priced = objective.problem.under(timer)
        priced.uncovered = objective.seat_price
        network = build_network(priced, rng, threads.map)
        for done, (need, rank, count) in enumerate(todo):
            problem = priced.under(timer.part(1 / (len(todo) - done)))
            problem.request, problem.needed = replace(problem.request, previous=()), need > 0
            own = Objective(problem, LimitRows(problem, Limits()), need=need)
            held = plan.take(plan.seats[:, rank] > 0)
            prover = _of_rank(own, replace(network, problem=problem), held.columns, held.seats[:, rank], threads)
            if prover.bound is None:
                return None, False
            value, proven = value + int(count) * prover.bound, proven and prover.best.proven
        return value, proven
    return None, False


def _of_rank(objective: Objective, network: Network, plan: Columns, seats: Array, threads: Executor) -> Prover:
    problem = objective.problem
    pricer, duals = Pricer(network, 0, len(problem.legs)), initial_duals(objective, network.rate)
    rng, unused = np.random.default_rng(problem.request.seed), objective.used(Columns.none())
    master = RestrictedMaster(objective, pricer, objective.free, unused, duals, rng, threads.map)
    master.add(plan, seats)
    converge(master, lambda: problem.timer.left)
    start = replace(root_of(master), plan=plan.take(np.arange(len(plan)).repeat(seats)))
    prover = Prover(objective, network, start)
    with suppress(StoppedError):
        prover.run()
    return prover

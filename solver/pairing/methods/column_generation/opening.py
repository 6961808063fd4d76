"""The way to a first plan: whether a quick plan comes before it, and whether it is made whole or in stretches."""

from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from solver.pairing.methods.column_generation.first_plan import CHEAP_ROWS, FirstPlan, first_plan, mop_up
from solver.pairing.methods.column_generation.quick_plan import GRACE, is_worth_widening, quick_plan
from solver.pairing.methods.column_generation.remote import Away
from solver.pairing.methods.column_generation.time_decomposition import (
    Stretch,
    can_begin_at_once,
    cuts,
    in_stretches,
    is_large,
)
from solver.pairing.model.checkpoint import Checkpoint
from solver.pairing.model.columns import Columns
from solver.pairing.model.objective import Objective
from solver.pairing.network.network import Network, build_network, thin_network
from solver.pairing.pricing.background_compile import while_compiling
from solver.running.timer import StoppedError

# Up to this many rows, HiGHS is asked to close the gap.
EXACT_ROWS = 120
# A small schedule whose whole network is built within this share of the time has room for an unhurried first plan.
_AT_ONCE = 0.1


class Opened(NamedTuple):
    """The best `plan` so far, the `start` of the search, and the `network` as it was built, which may be `thin`."""

    plan: Columns
    start: FirstPlan
    network: Network
    thin: bool = False


@dataclass(frozen=True, eq=False)
class Opening:
    """Work is spread over `threads`. One job at a time can wait `aside`."""

    objective: Objective
    checkpoint: Checkpoint
    threads: Executor
    aside: Executor
    away: Away | None
    rng: np.random.Generator

    def run(self) -> Opened:
        objective, problem = self.objective, self.objective.problem
        held = objective.merge(objective.earlier, self.checkpoint.resumed)
        # A tiny schedule is solved at once anyway, unless the limit is very short.
        if objective.is_whole(held) or (problem.row_count <= EXACT_ROWS and problem.timer.left >= GRACE):
            return self._widened(self._thin(objective, self.rng) if is_large(problem) else None, None)
        own_rng = self.rng.spawn(1)[0]
        if len(problem.legs) <= CHEAP_ROWS and problem.timer.left >= GRACE and not is_large(problem):
            problem.timer.require_time()
            if opened := self._at_once(held, own_rng):
                return opened
        return self._after_quick_plan(held, own_rng)

    def _at_once(self, held: Columns, own_rng: np.random.Generator) -> Opened | None:
        """The first plan, and a quick one only if that is stopped. None if the whole network is too slow to build."""
        objective, problem, timer = self.objective, self.objective.problem, self.objective.problem.timer
        timer.report("building duties")
        opened = None
        with suppress(StoppedError):
            with while_compiling():
                brief = problem.under(timer.part(_AT_ONCE))
                network = build_network(brief, self.rng, self.threads.map, seconds=timer.limit)
            opened = self._on(replace(network, problem=problem), None)
            held = objective.merge(held, opened.plan)
        if not (timer.interrupted if opened else timer.over()):
            return opened and opened._replace(plan=held)
        timer.report("making a quick plan")
        unstopped = replace(objective, problem=problem.under(timer.endless()))
        quick = quick_plan(unstopped, self._thin(unstopped, own_rng), timer.seconds, self.threads.map, own_rng)
        return (opened or Opened(held, quick, quick.network, True))._replace(plan=objective.merge(held, quick.plan))

    def _after_quick_plan(self, held: Columns, own_rng: np.random.Generator) -> Opened:
        objective, problem, timer = self.objective, self.objective.problem, self.objective.problem.timer
        timer.report("making a quick plan")
        began, thin = timer.seconds, self._thin(objective, own_rng)
        # Stretches take nothing from the quick plan, so a cluster need not wait for it.
        is_ahead = len(cuts(thin)) > 2 and can_begin_at_once(problem)
        ahead = self.aside.submit(self._in_stretches, thin) if is_ahead else None
        with while_compiling():
            quick = quick_plan(objective, thin, began, self.threads.map, own_rng)
        self.checkpoint.whole = plan = objective.merge(held, quick.plan)
        objective.report(plan)
        if ahead or is_worth_widening(problem, quick):
            with suppress(StoppedError):
                opened = ahead.result() if ahead else self._widened(thin, quick)
                return opened._replace(plan=objective.merge(plan, opened.plan))
        return Opened(plan, quick, quick.network, True)

    def _thin(self, objective: Objective, rng: np.random.Generator) -> Network:
        problem = objective.problem
        with while_compiling():
            return thin_network(problem.under(problem.timer.at_least(GRACE)), rng, self.threads.map)

    def _widened(self, thin: Network | None, quick: FirstPlan | None) -> Opened:
        if thin and len(cuts(thin)) > 2:
            return self._in_stretches(thin)
        self.objective.problem.timer.report("building duties")
        with while_compiling():
            network = build_network(self.objective.problem, self.rng, self.threads.map)
        return self._on(network, quick)

    def _on(self, network: Network, quick: FirstPlan | None) -> Opened:
        start = first_plan(self.objective, self.checkpoint, network, self.threads, self.rng, quick)
        return self._completed(network, start)

    def _in_stretches(self, thin: Network) -> Opened:
        # A stretch waits for the threads that it spreads its work over, so it cannot be on one of them.
        with ThreadPoolExecutor(self.objective.problem.request.workers) as own:

            def submit(task: Stretch, network: Network | None, alone: bool) -> Future[Any]:
                """A lone seam stays here, where its network is."""
                here = partial(task.run, self.objective, network, self.threads.map)
                return self.away(task, here) if self.away and not alone else own.submit(here)

            network, start = in_stretches(self.objective, self.checkpoint, thin, submit, self.rng)
        return self._completed(network, start)

    def _completed(self, network: Network, start: FirstPlan) -> Opened:
        objective = self.objective
        plan = objective.merge(objective.earlier, start.plan) if len(objective.earlier) else start.plan
        return Opened(plan := mop_up(objective, network, plan), replace(start, plan=plan), network)

"""The quick plan: column generation on a thin network, and a dive that is always finished.

Where there is time for the whole network, it gets only a few rounds. It is then there to be returned if the solve is
stopped, and its LP starts that of the first plan. Where there is not, it takes the time that there is.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from solver.pairing.methods.column_generation.diving import choose, dive, rounded
from solver.pairing.methods.column_generation.first_plan import QUICK_ROUNDS, FirstPlan, mop_up, root_of
from solver.pairing.methods.column_generation.restricted_master import RestrictedMaster, initial_duals
from solver.pairing.methods.column_generation.time_decomposition import MANY_LEGS
from solver.pairing.model.columns import Columns
from solver.pairing.model.objective import Objective
from solver.pairing.model.problem import Problem
from solver.pairing.network.duty_generation import ParallelMap
from solver.pairing.network.network import Network
from solver.pairing.pricing.pricer import Pricer
from solver.running.timer import Timer

# However short the limit, the quick plan may take until the solve is this many seconds old.
GRACE = 3.0
_STEPS, _NODES, _GENERATE_AT = 100, 50, (2, 5, 8, 12, 17, 23)
_SHARE, _SURE, _LIKELY, _MOST_DIVING_STEPS = 0.2, 0.6, 0.5, 20
# An unhurried first plan on the whole network needs about this many times what the thin one and its few rounds took.
_ROOM = 15
# The whole network is built if the time left is this many times what the quick plan took.
_WORTH_WIDENING = 2
# On one machine, a schedule that is solved in stretches needs so many times as long again to beat the thin network.
_IN_STRETCHES = 3
# With less time than that, the rounds go on for this share of it, and the dive takes shorter steps.
_ROOT, _MOST_ROUNDS, _MORE_STEPS, _SETTLED, _SMALLER_SHARE = 0.55, 40, 150, 4e-3, 0.12


def quick_plan(
    objective: Objective, network: Network, began: float, parallel_map: ParallelMap, rng: np.random.Generator
) -> FirstPlan:
    """On a thin network whose building `began` at that second.

    The plan is always finished, in haste if time is up: half a plan is of no use to anyone.
    """
    problem, timer = objective.problem, objective.problem.timer
    patient = timer.at_least(GRACE)
    unstopped = replace(objective, problem=problem.under(timer.endless()))
    pricer = Pricer(replace(network, problem=unstopped.problem), 0, len(problem.legs))
    duals, used = initial_duals(objective, network.rate), objective.used(Columns.none())
    master = RestrictedMaster(unstopped, pricer, objective.free, used, duals, rng, parallel_map)
    converge = partial(master.converge, generate_at=_GENERATE_AT, most_nodes=_NODES, boxed=True, add_resources=True)
    converge(QUICK_ROUNDS, _STEPS, lambda: patient.over(0.8))
    if longer := timer.left < _ROOM * _dearness(problem) * (timer.seconds - began) and not timer.over(_ROOT):
        converge(_MOST_ROUNDS, _MORE_STEPS, lambda: timer.over(_ROOT), settled=_SETTLED, begun=QUICK_ROUNDS)
    root = root_of(master)
    fixed = dive(master, _SMALLER_SHARE, lambda: timer.left, rounding=False) if longer else Columns.none()
    plan = mop_up(objective, network, Columns.join([fixed, _dive_to_the_end(master, patient)]))
    return replace(root, plan=plan, network=replace(root.network, problem=problem), seconds=timer.seconds - began)


def is_worth_widening(problem: Problem, quick: FirstPlan) -> bool:
    """Whether there is time for a better plan on the whole network."""
    return problem.timer.left > _WORTH_WIDENING * _dearness(problem) * quick.seconds


def _dearness(problem: Problem) -> int:
    return _IN_STRETCHES if len(problem.legs) > MANY_LEGS and not problem.request.executor else 1


def _dive_to_the_end(master: RestrictedMaster, timer: Timer) -> Columns:
    """A few long steps. Once time is up they only round, but each is still priced, so little is left to mop up."""
    parts, idle = [], 0
    rows = grown_at = int(master.open.sum())
    for _ in range(_MOST_DIVING_STEPS):
        least = _LIKELY * min(float(master.x.max(initial=0)), 1)
        parts.append(rounded(master, least) if timer.over() else choose(master, int(_SHARE * rows) + 1, _SURE))
        master.fix(parts[-1])
        idle = 0 if len(parts[-1]) else idle + 1
        if not (left := int(master.open.sum())) or idle > 1:
            break
        if left < 0.5 * grown_at:
            master.generate_duties()
            grown_at = left
        master.price(_NODES)
        master.solve(_STEPS)
    return Columns.join(parts)

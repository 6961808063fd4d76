"""The first plan: column generation on the whole schedule (the root LP), and then a dive."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from solver.pairing.master.selection import greedily
from solver.pairing.methods.column_generation.diving import dive
from solver.pairing.methods.column_generation.restricted_master import Duals, RestrictedMaster, initial_duals
from solver.pairing.model.checkpoint import Checkpoint
from solver.pairing.model.columns import Columns, legal_among
from solver.pairing.model.objective import Objective
from solver.pairing.network.connections import nearest
from solver.pairing.network.network import Network
from solver.pairing.pricing.pricer import Pricer
from solver.pairing.pricing.resources import WarmStart
from solver.pairing.search.shortest_paths import QuickestPairings
from solver.running.ragged import Array
from solver.running.timer import Timer

_ROUNDS, _STEPS, _SHARE = 150, 200, 0.05
_GENERATE_AT = (2, 5, 9, 14, 20, *range(28, _ROUNDS, 12))
# A quick plan's LP has had at least this many rounds.
QUICK_ROUNDS = 4
# Up to this many rows, rounds cost little: none is taken over from a quick plan, and they go on until the LP is still.
CHEAP_ROWS = 2500
_SETTLED, _SETTLED_CHEAP = 1e-3, 1e-4
# Where duties are generated, rounds are dear, and the neighbourhoods go on generating them anyway.
_SETTLED_GROWN, _SHARE_GROWN = 2e-3, 0.06
_MOST_MOPPED = 5000
_MOST_UNFORESEEN = 0.02


@dataclass(frozen=True, eq=False)
class FirstPlan:
    """A plan, with what pricing learnt on the way. `columns` and `x` are the LP's, or `stitched` from several."""

    plan: Columns
    network: Network
    duals: Duals
    warm_start: WarmStart
    scale: float
    columns: Columns
    x: Array
    blamed: Array
    seconds: float = 0.0
    stitched: bool = False
    unforeseen: float = 0.0

    @property
    def follows_costs(self) -> bool:
        """Whether pricing foresaw what its candidates cost. If not, its LP says little about the optimum."""
        return self.unforeseen < _MOST_UNFORESEEN


def first_plan(
    objective: Objective,
    checkpoint: Checkpoint,
    network: Network,
    threads: Executor,
    rng: np.random.Generator,
    quick: FirstPlan | None,
) -> FirstPlan:
    """The root LP goes on from that of the `quick` plan, if there is one and the schedule is large."""
    problem, timer = objective.problem, objective.problem.timer
    quick = quick if problem.row_count > CHEAP_ROWS else None
    plan, duals = checkpoint.resumed, quick.duals if quick else initial_duals(objective, network.rate)
    timer.report("pricing")
    pricer = Pricer(network, 0, len(problem.legs))
    master = RestrictedMaster(
        objective, pricer, objective.free, objective.used(Columns.none()), duals, rng, threads.map
    )
    master.add(plan, 1.0)
    if quick:
        master.add(quick.columns, quick.x)
        master.add(quick.plan)
    converge(master, lambda: timer.left, QUICK_ROUNDS if quick else 0)
    start = root_of(master)
    timer.report("diving")
    master.fix(plan)
    spare = 0.1 * min(timer.limit, 1e9)
    found = dive(
        master,
        dive_share(network),
        lambda: timer.left - spare,
        lambda fixed: checkpoint.keep(Columns.join([plan, fixed])),
    )
    return replace(start, plan=Columns.join([plan, found]), warm_start=pricer.warm_start, seconds=timer.seconds)


def root_of(master: RestrictedMaster) -> FirstPlan:
    """What a master has learnt before its dive. The plan is still empty."""
    pricer, duals = master.pricer, master.duals.copy()
    network = replace(pricer.network, duties=pricer.duties, spans=pricer.spans.copy(), marks=pricer.marks)
    learnt = pricer.warm_start, master.scale, master.columns, master.x.copy(), pricer.blamed
    return FirstPlan(Columns.none(), network, duals, *learnt, unforeseen=pricer.unforeseen)


def mop_up(objective: Objective, network: Network, plan: Columns) -> Columns:
    """Offer each leg that is still uncovered a pairing of its own, which a capped or hurried search can have missed."""
    problem = objective.problem.under(Timer())
    for arcs in ([network.sits, network.rests], [nearest(problem)]) if problem.deadheads else ():
        left = np.flatnonzero(objective.left_open(plan)[problem.rows])
        if len(left):
            offer = legal_among(problem, QuickestPairings(problem, arcs).through(left[:_MOST_MOPPED])[1])[0]
            plan = objective.merge(plan, greedily(problem, offer, np.argsort(offer.cost, kind="stable")))
    return plan


def converge(master: RestrictedMaster, seconds_left: Callable[[], float], begun: int = 0) -> None:
    """Generate columns, but leave more than half of the time to the dive."""
    enough, listed = 0.55 * seconds_left(), _SETTLED if master.problem.row_count > CHEAP_ROWS else _SETTLED_CHEAP
    settled = _SETTLED_GROWN if master.pricer.network.generator else listed

    def out_of_time() -> bool:
        return seconds_left() < enough or not seconds_left()

    master.converge(
        _ROUNDS, _STEPS, out_of_time, _GENERATE_AT, settled=settled, boxed=True, add_resources=True, begun=begun
    )


def dive_share(network: Network) -> float:
    return _SHARE_GROWN if network.generator else _SHARE

"""The integer master for teams: exact multi-cover of the legs' needs, in which a leg is whole or uncovered."""

from contextlib import suppress
from itertools import product

import numpy as np
import scipy

from solver.lp.exact import Model, branch_and_bound
from solver.pairing.model.columns import Columns
from solver.pairing.network.connections import connect
from solver.pairing.search.enumeration import Walk
from solver.pairing.teams.teams import TeamObjective, Teams, aboard
from solver.running.ragged import Array
from solver.running.timer import StoppedError, Timer

_MOST_LEGS, _MOST_CONNECTIONS, _MOST_CANDIDATES, _MOST_TEAMS = 60, 100_000, 1_000_000, 30_000
_MOST_NODES = 500


def choose(objective: TeamObjective, pool: Teams, plan: Teams, timer: Timer) -> tuple[Teams, float]:
    """A plan that is cheaper than `plan`, or else that one, and a bound on any that takes each team at most once."""
    problem, request, left = objective.problem, objective.problem.request, objective.left
    pool = Teams.join([plan, objective.earlier, pool])
    pool = pool.take(np.sort(np.unique(pool.keys, return_index=True)[1]))
    legs, open = aboard(problem, pool), np.flatnonzero(left.any(axis=1))
    missed = scipy.sparse.eye_array(problem.row_count, format="csc")[:, open]
    blocks = [[legs * pool.seats[:, rank], missed * left[open, rank]] for rank in range(left.shape[1])]
    # Each team pays the penalty on each leg. So does an uncovered leg, which makes the first on each a constant.
    is_first = aboard(problem, objective.locked).sum(axis=1)[open] == 0
    saved = request.change_penalty * np.isin(pool.keys, objective.earlier.keys)
    cost = np.append(
        pool.pay + request.team_penalty * legs.sum(axis=0) - saved,
        problem.uncovered[open] + request.team_penalty * is_first,
    )
    need = left.T.ravel().astype(float)
    model = Model(scipy.sparse.block_array(blocks, format="csc").astype(float), cost, need, need, len(cost))
    start = np.append(
        np.flatnonzero(np.isin(pool.keys, plan.keys)), len(pool) + np.flatnonzero(objective.short(plan)[open])
    )
    found, _ = branch_and_bound(model, np.arange(len(cost)), timer, start, _MOST_NODES)
    value = objective.value(plan)
    if found.chosen is not None:
        other = pool.take(found.chosen[found.chosen < len(pool)]).merged(objective.earlier)
        plan = other if objective.value(other) < value - 1e-7 * max(value, 1) else plan
    return plan, found.bound + value - float(cost[start].sum())


def every_team(objective: TeamObjective, timer: Timer) -> Teams | None:
    """All that a best plan can need, if the schedule is small enough to list them."""
    problem, left = objective.problem.under(timer), objective.left
    rng = np.random.default_rng(problem.request.seed)
    if len(problem.legs) > _MOST_LEGS or np.prod(left.max(axis=0) + 1.0) > _MOST_TEAMS:
        return None
    with suppress(StoppedError):
        *arcs, complete = connect(problem, _MOST_CONNECTIONS, rng)
        walk = Walk(problem, arcs, left.sum(axis=1) > 0)
        if not complete or walk.estimate(_MOST_CANDIDATES, rng) >= _MOST_CANDIDATES:
            return None
        columns = Columns.join([*walk.pairings()])
        keys = problem.signatures(columns.batch)
        order = np.lexsort((np.diff(columns.batch.offsets), columns.cost, keys))
        columns = columns.take(order[np.unique(keys[order], return_index=True)[1]])
        sizes = np.array([*product(*map(range, left.max(axis=0) + 1))][1:])
        return fitting(objective, columns, sizes)
    return None


def fitting(objective: TeamObjective, columns: Columns, sizes: Array) -> Teams | None:
    """Each column with each of these seats that all of its legs have room for, unless that is too many."""
    owners, rows = objective.problem.operated(columns.batch)
    room = np.tile(objective.left.max(axis=0), (len(columns), 1))
    np.minimum.at(room, owners, objective.left[rows])
    found = [Teams.of(Columns.none(), sizes[0])]
    for seats in sizes:
        found.append(Teams.of(columns.take((room >= seats).all(axis=1)), seats))
        if sum(map(len, found)) > _MOST_TEAMS:
            return None
    return Teams.join(found)

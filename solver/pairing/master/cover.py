"""Heuristic set covering and partitioning, by rounding the LP. Where columns overlap, further crews deadhead."""

from dataclasses import replace

import numpy as np
import scipy

from solver.lp.exact import Model, Relaxation, solve_exactly
from solver.pairing.master.selection import cheapest_of_each, greedily
from solver.pairing.model.columns import Columns, legal_among, sectors
from solver.pairing.model.objective import Objective
from solver.pairing.model.problem import Problem
from solver.running.ragged import Array, offsets_of, spread, totals
from solver.running.timer import Timer

# Up to this many rows, HiGHS branches. Above it, the LP is rounded in steps that each fix this share of its fractions.
_EXACT_ROWS, _NODES, _SHARE = 120, 50, 0.15
_MOST_SHARED = 8


def cover(objective: Objective, columns: Columns, share: float) -> Columns:
    """A set cover, in this share of the time left, that charges each further crew on a leg what its deadhead adds."""
    problem, columns = objective.problem, cheapest_of_each(objective, columns)
    if not problem.deadheads or not len(columns):
        return partition(objective, columns, share)
    model = objective.model(columns)
    further = -scipy.sparse.eye_array(len(model.lower), int(objective.free.sum()))
    model = replace(
        model,
        matrix=scipy.sparse.hstack((model.matrix, further), format="csc"),
        cost=np.concatenate((model.cost, _overcover(problem, columns)[objective.free])),
    )
    chosen, order = _round(model, int(objective.free.sum()), problem.timer.part(0.8 * share))
    missing = ~problem.covered(columns.take(chosen).batch)
    owners, rows = problem.operated(columns.batch)
    if order is not None:
        # Time ran out, so each row that is still open takes the first column that has it.
        places, first = np.argsort(order), np.full(problem.row_count, len(order))
        np.minimum.at(first, rows, places[owners])
        chosen = np.union1d(chosen, order[first[missing & (first < len(order))]])
    variants = _shared_out(problem.under(Timer()), columns.take(chosen))
    in_turn = greedily(problem, variants, np.arange(len(variants)))
    return objective.merge(in_turn, partition(objective, variants, share))


def partition(objective: Objective, columns: Columns, share: float) -> Columns:
    """Columns that operate no row twice, chosen in this share of the time left."""
    if not len(columns):
        return columns
    model, rows = _without_twins(objective.model(columns), int(objective.free.sum()))
    chosen, order = _round(model, rows, objective.problem.timer.part(share))
    return (
        columns.take(chosen) if order is None else greedily(objective.problem, columns, np.concatenate((chosen, order)))
    )


def _without_twins(model: Model, count: int) -> tuple[Model, int]:
    """Of the first `count` rows, those that the same columns cover become one. Also gives how many are left."""
    marks = np.random.default_rng(0).integers(2**40, size=model.whole).astype(float)
    _, kept, twin = np.unique(model.matrix[:count, : model.whole] @ marks, return_index=True, return_inverse=True)
    rows, cost = np.concatenate((kept, np.arange(count, len(model.lower)))), model.cost.copy()
    cost[model.whole + kept] = np.bincount(twin, model.cost[model.whole : model.whole + count])
    return Model(model.matrix[rows].tocsc(), cost, model.lower[rows], model.upper[rows], model.whole), len(kept)


def _round(model: Model, count: int, timer: Timer) -> tuple[Array, Array | None]:
    """The columns chosen to cover the first `count` rows, and if time ran out first, all columns by promise."""
    if count <= _EXACT_ROWS and (chosen := solve_exactly(model, timer, most_nodes=_NODES).chosen) is not None:
        return chosen, None
    relaxed, fixed = Relaxation(model, timer), np.zeros(model.whole, bool)
    covers = model.matrix[:count, : model.whole]
    while relaxed.solve():
        fixed |= relaxed.x > 1 - 1e-6
        if not len(parts := np.flatnonzero(~fixed & (relaxed.x > 1e-6))):
            return np.flatnonzero(fixed), None
        taken = np.zeros(count, bool)
        for column in parts[np.argsort(-relaxed.x[parts], kind="stable")][: int(_SHARE * len(parts)) + 1]:
            if not taken[rows := covers.indices[covers.indptr[column] : covers.indptr[column + 1]]].any():
                fixed[column] = taken[rows] = True
        relaxed.fix(np.flatnonzero(fixed))
    return np.flatnonzero(fixed), np.lexsort((model.cost[: model.whole] / np.diff(covers.indptr), -relaxed.x))


def _overcover(problem: Problem, columns: Columns) -> Array:
    """What a deadhead on each row adds, by the engine's verdict on one column that has the row."""
    moves, offsets, _ = columns.batch
    flown = np.flatnonzero(moves & 1 == 0)
    rows, first = np.unique(problem.rows[moves[flown] >> 1], return_index=True)
    owners = offsets.searchsorted(flown[first], "right") - 1
    trials = columns.batch.take(owners)
    trials.moves[trials.offsets[:-1] + flown[first] - offsets[owners]] |= 1
    riding, legal = legal_among(problem.under(Timer()), trials)
    extra = problem.uncovered.copy()
    extra[rows[legal]] = np.maximum(riding.cost - columns.cost[owners[legal]], 0)
    return extra


def _shared_out(problem: Problem, columns: Columns) -> Columns:
    """Each column with every legal choice of deadheads on the rows that it shares, those with fewest first."""
    batch = columns.batch
    crews = np.bincount(problem.operated(batch)[1], minlength=problem.row_count)
    shared = (batch.moves & 1 == 0) & (crews[problem.rows[batch.moves >> 1]] > 1)
    counts = totals(batch, shared).astype(int)
    owners, choices = spread(2 ** np.minimum(counts, _MOST_SHARED))
    order = np.lexsort((np.bitwise_count(choices), owners))
    # Shared legs beyond the most that are told apart go with the last of those.
    bits = np.cumsum(shared) - 1 - np.repeat(offsets_of(counts)[:-1], np.diff(batch.offsets))
    bits = batch._replace(moves=np.where(shared, np.minimum(bits, _MOST_SHARED - 1), _MOST_SHARED)).take(owners).moves
    variants = batch.take(owners)
    variants.moves[:] |= (np.repeat(choices[order], np.diff(variants.offsets)) >> bits & 1).astype(np.int32)
    return legal_among(problem, variants.take(np.flatnonzero(sectors(variants))))[0]

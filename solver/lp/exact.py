"""Every call of HiGHS: LPs by sifting, and 0-1 programs by branch and bound after reduced-cost fixing."""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import scipy

from solver.running.ragged import Array
from solver.running.timer import Timer

# HiGHS first sees this many columns, and an LP sees all if there are no more than so many for each row.
_FIRST_COLUMNS, _FEW_A_ROW = 3000, 15
_TOLERANCE = 1e-7


@dataclass(frozen=True, eq=False)
class Model:
    """Each row's total must lie between `lower` and `upper`. Only the first `whole` columns must be 0 or 1."""

    matrix: Any
    cost: Array
    lower: Array
    upper: Array
    whole: int


@dataclass(frozen=True, eq=False)
class MipResult:
    """`chosen` is None if no solution was found. No solution costs less than `bound`."""

    chosen: Array | None
    bound: float
    optimal: bool


def partition(owners: Array, rows: Array, cost: Array, uncovered: Array) -> Model:
    """Column `owners[k]` covers row `rows[k]`. Each row is covered once, or else costs its `uncovered` price."""
    covers = scipy.sparse.csc_array((np.ones(len(rows)), (rows, owners)), shape=(len(uncovered), len(cost)))
    matrix, ones = (
        scipy.sparse.hstack((covers, scipy.sparse.eye_array(len(uncovered))), format="csc"),
        np.ones(len(uncovered)),
    )
    return Model(matrix, np.concatenate((cost, uncovered)), ones, ones, len(cost))


def solve_exactly(model: Model, timer: Timer, start: Array | None = None, most_nodes: int | None = None) -> MipResult:
    """Solve a model that is feasible with none of its whole columns chosen.

    The LP comes first. A column whose reduced cost exceeds the gap to a known solution cannot be in a better one, so
    the MIP sees the columns of least reduced cost, and more only while the gap asks for them.
    """
    relaxed = Relaxation(model, timer)
    if not relaxed.solve():
        return MipResult(start, -np.inf, False)
    floor, reduced = relaxed.value, relaxed.reduced
    order, size = np.argsort(reduced[: model.whole], kind="stable"), _FIRST_COLUMNS
    while True:
        kept = np.union1d(order[:size], start if start is not None else order[:0])
        found, value = branch_and_bound(model, kept, timer, start, most_nodes)
        start = start if found.chosen is None else found.chosen
        left_out = floor + reduced[order[size]] if size < len(order) else np.inf
        if not found.optimal or left_out >= value - _TOLERANCE * max(abs(value), 1):
            return MipResult(start, max(floor, min(found.bound, left_out)), found.optimal)
        size = min(int(reduced[order].searchsorted(value - floor)) + 1, 5 * size)


def in_whole_numbers(model: Model, most: Array, timer: Timer, most_nodes: int) -> tuple[Array | None, bool]:
    """With each column from 0 to its `most`: the `whole` ones of the best solution found, and if it is optimal."""
    highs, count = _highs(model, np.arange(model.whole), timer, True), len(most)
    highs.changeColsBounds(count, np.arange(count, dtype=np.int32), np.zeros(count), most.astype(float))
    highs.setOptionValue("mip_max_nodes", most_nodes)
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return None, False
    values = np.rint(highs.getSolution().col_value[: model.whole]).astype(int)
    return values, highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


def _highs(model: Model, kept: Array, timer: Timer, integral: bool) -> Any:
    columns = np.concatenate((kept, np.arange(model.whole, len(model.cost))))
    matrix, lp = model.matrix[:, columns], highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.row_lower_, lp.row_upper_ = model.cost[columns], model.lower, model.upper
    lp.col_lower_ = np.zeros(len(columns))
    lp.col_upper_ = np.where(integral & (columns < model.whole), 1.0, highspy.kHighsInf)
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    if integral:
        kinds = highspy.HighsVarType
        lp.integrality_ = [kinds.kInteger] * len(kept) + [kinds.kContinuous] * (len(columns) - len(kept))
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", max(timer.left, 0.01))
    highs.passModel(lp)

    # HiGHS overruns its own time limit, and knows nothing of a request to stop.
    def interrupt(event: Any) -> None:
        if timer.over():
            event.interrupt()

    (highs.cbMipInterrupt if integral else highs.cbSimplexInterrupt).subscribe(interrupt)
    return highs


class Relaxation:
    """A model's LP, which brings columns in as their reduced costs ask. The arrays are of the last optimum."""

    def __init__(self, model: Model, timer: Timer) -> None:
        self._model, self._sizes = model, np.maximum(np.diff(model.matrix.indptr)[: model.whole], 1)
        self._batch = max(_FIRST_COLUMNS, 2 * len(model.lower))
        # Where sifting would end with most of the columns anyway, it is quicker to begin with all.
        first = None if model.whole <= _FEW_A_ROW * len(model.lower) else self._batch
        kept = np.argsort(model.cost[: model.whole] / self._sizes, kind="stable")[:first]
        self._highs, self._place = _highs(model, kept, timer, False), np.full(model.whole, -1, np.int32)
        self._place[kept] = np.arange(len(kept))
        self.value, self.x, self.reduced = -np.inf, np.zeros(model.whole), np.zeros(len(model.cost))
        self.duals = np.zeros(len(model.lower))

    def solve(self) -> bool:
        """False if time ran out."""
        model, highs = self._model, self._highs
        while True:
            highs.run()
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return False
            solution = highs.getSolution()
            self.x = np.append(solution.col_value, 0.0)[self._place]
            self.duals = np.array(solution.row_dual)
            reduced = model.cost - model.matrix.T @ self.duals
            wanted = np.flatnonzero((self._place < 0) & (reduced[: model.whole] < -_TOLERANCE))
            if not len(wanted):
                self.value, self.reduced = highs.getInfo().objective_function_value, np.maximum(reduced, 0)
                return True
            kept = wanted[np.argsort(reduced[wanted] / self._sizes[wanted], kind="stable")[: self._batch]]
            new, zeros = model.matrix[:, kept], np.zeros(len(kept))
            self._place[kept] = highs.getNumCol() + np.arange(len(kept))
            highs.addCols(
                len(kept), model.cost[kept], zeros, zeros + np.inf, new.nnz, new.indptr[:-1], new.indices, new.data
            )

    def fix(self, columns: Array) -> None:
        """Choose these columns, which are in use, for good."""
        ones = np.ones(len(columns))
        self._highs.changeColsBounds(len(columns), np.sort(self._place[columns]), ones, ones)


def branch_and_bound(
    model: Model, kept: Array, timer: Timer, start: Array | None, most_nodes: int | None
) -> tuple[MipResult, float]:
    """The MIP on these of the whole columns, from the solution `start` if there is one, and the value that it finds."""
    highs = _highs(model, kept, timer, True)
    highs.setOptionValue("mip_rel_gap", 0.0)
    if most_nodes is not None:
        highs.setOptionValue("mip_max_nodes", most_nodes)
    if start is not None and len(kept):
        highs.setSolution(len(kept), np.arange(len(kept), dtype=np.int32), np.isin(kept, start).astype(float))
    highs.run()
    info, optimal = highs.getInfo(), highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return MipResult(None, -np.inf, False), np.inf
    value = info.objective_function_value
    chosen = kept[np.array(highs.getSolution().col_value)[: len(kept)] > 0.5]
    return MipResult(chosen, value if optimal else info.mip_dual_bound, optimal), value

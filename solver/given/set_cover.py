"""Set covering and set partitioning over given columns, solved exactly by HiGHS."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from threading import Event

import numpy as np
from scipy import sparse

from legality.arguments import as_kind, forgiving
from legality.errors import Code, DutylineError
from solver.given.column_files import Column, ColumnSet
from solver.lp import exact
from solver.running.bounds import checked_bound
from solver.running.ragged import Array
from solver.running.timer import Timer

_LISTED = 20
# HiGHS takes a much larger figure for infinity.
_LARGEST = 1e15


@dataclass(frozen=True, slots=True)
class SideConstraint:
    """A limit on a sum over the columns that `select` chooses, such as the pairings of one base.

    Attributes:
        name: What errors call it.
        weights: What each column adds, by its id. Any other adds nothing.
        at_most: The most that the sum may be.
        at_least: The least.
    """

    name: str
    weights: Mapping[str, float]
    at_most: float | None = None
    at_least: float | None = None

    def __post_init__(self) -> None:
        place = f"the constraint {self.name}"
        object.__setattr__(self, "weights", as_kind(self.weights, Mapping[str | int, float], place, "weights"))
        sides = [as_kind(getattr(self, side), float | None, place, side) for side in ("at_most", "at_least")]
        if sides == [None, None]:
            raise Code.MISSING_VALUE.error("it limits nothing", "give at_most or at_least", place)
        if not all(abs(each or 0) < _LARGEST for each in (*sides, *self.weights.values())):
            raise Code.BAD_VALUE.error("a weight or a limit is out of range", f"keep it under {_LARGEST:.0e}", place)
        if None not in sides and sides[0] < sides[1]:
            raise Code.BAD_VALUE.error("at_most is under at_least", "swap them", place)


@dataclass(frozen=True, slots=True)
class Selection:
    """The columns that `select` chose.

    Attributes:
        columns: The chosen columns.
        objective: Their total cost, plus the prices of the uncovered rows.
        bound: No choice costs less than this.
        optimal: Whether the choice is proven cheapest. It is unless time ran out.
        uncovered: The rows that no chosen column covers.
    """

    columns: tuple[Column, ...]
    objective: float
    bound: float
    optimal: bool
    uncovered: tuple[str, ...] = ()


@forgiving
def select(
    given: ColumnSet | Iterable[Column],
    *,
    partition: bool = False,
    uncovered: float | Mapping[str | int, float] | None = None,
    constraints: Sequence[SideConstraint] = (),
    time_limit: float | None = None,
    stop: Event | None = None,
) -> Selection:
    """Choose the cheapest columns that cover every row. If none can, an `InputError` names the rows or constraints.

    Args:
        given: The columns to choose from.
        partition: Cover each row exactly once, instead of at least once.
        uncovered: The price of leaving any row uncovered, or that of each row by name. One with none must be covered.
        constraints: Further limits on the choice.
        time_limit: Seconds after which the best choice so far is returned.
        stop: Set this to end the search early in the same way.
    """
    if time_limit is not None and not time_limit > 0:
        raise Code.BAD_VALUE.error(f"the time limit is {time_limit}", "give a number of seconds above 0")
    given = given if isinstance(given, ColumnSet) else ColumnSet([*given])
    columns, index = given.columns, {row: number for number, row in enumerate(dict.fromkeys(given.rows))}
    rows = np.array([index.setdefault(row, len(index)) for column in columns for row in column.rows], np.intp)
    owners = np.repeat(np.arange(len(columns)), [len(column.rows) for column in columns])
    cost, names = np.array([column.cost for column in columns], float), np.array(list(index), object)
    if not len(rows) or not (np.isfinite(cost) & (cost >= 0)).all():
        raise Code.BAD_VALUE.error("some column must cover a row, and no cost may be negative", "check the columns")
    needed = np.isinf(prices := _prices(uncovered, [*index]))
    if len(bare := names[needed & (np.bincount(rows, minlength=len(names)) == 0)]):
        raise Code.INFEASIBLE.error(f"no column covers {_rows(bare)}", "add columns that do")
    # Leaving open a row that is needed costs more than any choice that leaves none.
    ceiling = np.sort(cost)[-len(names) :].sum() + prices[~needed].sum() + 1
    model = exact.partition(owners, rows, cost, np.where(needed, ceiling, prices))
    model = model if partition else replace(model, upper=np.full(len(names), np.inf))
    timer = Timer(time_limit, stop=stop)
    if constraints:
        choice = _under(constraints, model, columns, names, needed, timer)
    else:
        choice = exact.solve_exactly(model, timer)
    chosen = np.empty(0, np.intp) if choice.chosen is None else choice.chosen
    left = np.bincount(rows[np.isin(owners, chosen)], minlength=len(names)) == 0
    if (left & needed).any():
        if not choice.optimal:
            raise Code.SOLVE_FAILED.error("the search stopped before it had covered every row", "allow more time")
        problem = f"no partition exists: the nearest leaves {_rows(names[left & needed])} uncovered"
        raise Code.INFEASIBLE.error(problem, "add columns, or allow a cover")
    objective = float(cost[chosen].sum() + prices[left].sum())
    bound = checked_bound(max(choice.bound, 0.0), objective, proven=True)
    optimal = choice.optimal and bound is not None
    picked = tuple(columns[number] for number in chosen.tolist())
    return Selection(picked, objective, objective if optimal else bound or 0.0, optimal, tuple(names[left]))


def _prices(uncovered: float | Mapping[str | int, float] | None, rows: Sequence[str]) -> Array:
    """Infinity for a row that must be covered."""
    if isinstance(uncovered, Mapping):
        named = {str(row): price for row, price in uncovered.items()}
        if unknown := named.keys() - {*map(str, rows)}:
            raise Code.UNKNOWN_NAME.error(f"there is no row {min(unknown)!r} to price", "check its name")
        prices = np.array([named.get(str(row), math.inf) for row in rows], float)
    else:
        prices = np.full(len(rows), math.inf if uncovered is None else uncovered, float)
    if len(wrong := prices[~((prices >= 0) & (prices < _LARGEST) | (prices == math.inf))]):
        raise Code.BAD_VALUE.error(
            f"an uncovered row cannot cost {wrong[0]:g}", f"give 0 or more, under {_LARGEST:.0e}"
        )
    return prices


def _under(
    constraints: Sequence[SideConstraint],
    model: exact.Model,
    columns: Sequence[Column],
    names: Array,
    needed: Array,
    timer: Timer,
) -> exact.MipResult:
    """No penalty is sure to outweigh a small breach of a constraint, so these and the needed rows get no slack."""
    ids = [str(column.id) for column in columns]
    numbers, counts = {id: at for at, id in enumerate(ids)}, Counter(ids)
    side = sparse.lil_array((len(constraints), len(model.cost)))
    for row, each in enumerate(constraints):
        for id in (id for id in map(str, each.weights) if counts[id] != 1):
            code, problem = (
                (Code.DUPLICATE, "several columns have") if counts[id] else (Code.UNKNOWN_NAME, "no column has")
            )
            raise code.error(f"{problem} the id {id!r}", "name one column", f"the constraint {each.name}")
        side[row, [numbers[str(id)] for id in each.weights]] = [*each.weights.values()]
    kept = np.flatnonzero(np.append(np.ones(model.whole, bool), ~needed))
    strict = exact.Model(
        sparse.vstack((model.matrix, side), format="csc")[:, kept],
        model.cost[kept],
        np.append(model.lower, [-np.inf if each.at_least is None else each.at_least for each in constraints]),
        np.append(model.upper, [np.inf if each.at_most is None else each.at_most for each in constraints]),
        model.whole,
    )
    choice = exact.branch_and_bound(strict, np.arange(model.whole), timer, None, None)[0]
    if choice.chosen is None:
        raise _why_not(strict, [each.name for each in constraints], names, needed, timer)
    return choice


def _why_not(
    model: exact.Model, constraints: Sequence[str], names: Array, needed: Array, timer: Timer
) -> DutylineError:
    """What the choice that comes nearest still misses. It would rather break a constraint than leave a row."""
    count, slack = len(names), sparse.eye_array(len(model.lower), format="csc")
    matrix = sparse.hstack((model.matrix, slack, -slack[:, count:]), format="csc")
    cost = np.concatenate((0 * model.cost, np.full(count, 1e6), np.ones(2 * len(constraints))))
    nearest = exact.solve_exactly(replace(model, matrix=matrix, cost=cost), timer)
    if nearest.chosen is not None and nearest.optimal:
        totals = model.matrix[:, nearest.chosen].sum(axis=1)
        missed = (totals < model.lower - 1e-9) | (totals > model.upper + 1e-9)
        faults = [f"breaks {name}" for name, broken in zip(constraints, missed[count:], strict=True) if broken]
        faults += [f"leaves {_rows(left)} uncovered"] if len(left := names[missed[:count] & needed]) else []
        if faults:
            problem = f"no choice meets every constraint: the nearest {' and '.join(faults)}"
            return Code.INFEASIBLE.error(problem, "loosen one, add columns, or give uncovered rows a price")
    return Code.SOLVE_FAILED.error("the search stopped before it had met every constraint", "allow more time")


def _rows(names: Array) -> str:
    more = f" and {len(names) - _LISTED:,} more" if len(names) > _LISTED else ""
    return f"row{'s' * (len(names) > 1)} {', '.join(map(str, names[:_LISTED]))}{more}"

"""Operations on one row at a time. Each is defined on values and on intervals of values, side by side.

Quantities are float64 and truths are bool. NaN is "no value", as in a table cell that says no: it passes through
arithmetic and fails every comparison. Intervals use `HUGE` for infinity, so that arithmetic on them never makes a NaN.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

HUGE = 1e100
# Beyond any real quantity, and far inside the bounds that stand for infinity.
BEYOND = 1e18

# An array with one value for each row, or a scalar that stands for all rows.
Column = Any
Rows = NDArray[np.intp]


class Interval(NamedTuple):
    """Bounds on a value. For a truth, `low` means surely true and `high` means possibly true."""

    low: Column
    high: Column


class Operation(NamedTuple):
    """Without `bounds`, nothing is known of the result until every argument is known."""

    apply: Callable[..., Column]
    bounds: Callable[..., Interval] | None
    truth: bool = False


def uniform(truths: Column) -> bool | None:
    """The truth that every row has, or None if they differ. This is several times quicker than `all` and `any`."""
    if not truths.ndim:
        return bool(truths)
    count = np.count_nonzero(truths)
    return True if count == len(truths) else None if count else False


def _rising(function: Callable[..., Column], truth: bool = False) -> Operation:
    def bounds(*args: Interval) -> Interval:
        return Interval(function(*(arg.low for arg in args)), function(*(arg.high for arg in args)))

    return Operation(function, bounds, truth)


def _ordering(function: Callable[..., Column]) -> Operation:
    return Operation(function, lambda a, b: Interval(function(a.high, b.low), function(a.low, b.high)), True)


def _corners(function: Callable[..., Column], a: Interval, b: Interval) -> Interval:
    corners = [np.clip(function(x, y), -HUGE, HUGE) for x in a for y in b]
    return Interval(reduce(np.minimum, corners), reduce(np.maximum, corners))


def _divide(a: Column, b: Column) -> Column:
    return a / np.where(b == 0, np.nan, b)


def _quotient(a: Interval, b: Interval) -> Interval:
    low, high = _corners(_divide, a, b)
    spans_zero = (b.low <= 0) & (b.high >= 0)
    return Interval(np.where(spans_zero, -HUGE, low), np.where(spans_zero, HUGE, high))


def _equality(a: Interval, b: Interval) -> Interval:
    return Interval((a.high <= b.low) & (b.high <= a.low), (a.low <= b.high) & (b.low <= a.high))


def hull(a: Interval, b: Interval) -> Interval:
    return Interval(np.fmin(a.low, b.low), np.fmax(a.high, b.high))


def _choice(condition: Interval, yes: Interval, no: Interval) -> Interval:
    return Interval(
        *(
            np.where(condition.low, if_yes, np.where(condition.high, either, if_no))
            for if_yes, if_no, either in zip(yes, no, hull(yes, no), strict=True)
        )
    )


OPERATIONS = {
    "add": _rising(np.add),
    "subtract": Operation(np.subtract, lambda a, b: Interval(a.low - b.high, a.high - b.low)),
    "multiply": Operation(np.multiply, lambda a, b: _corners(np.multiply, a, b)),
    "divide": Operation(_divide, _quotient),
    "min": _rising(np.minimum),
    "max": _rising(np.maximum),
    "floor": _rising(np.floor),
    "number": _rising(lambda truth: np.asarray(truth, dtype=np.float64)),
    "at_most": _ordering(np.less_equal),
    "under": _ordering(np.less),
    "equal": Operation(np.equal, _equality, True),
    "defined": Operation(lambda a: ~np.isnan(a), None, True),
    "not": Operation(np.logical_not, lambda a: Interval(np.logical_not(a.high), np.logical_not(a.low)), True),
    "and": _rising(np.logical_and, True),
    "or": _rising(np.logical_or, True),
    "if": Operation(np.where, _choice),
}

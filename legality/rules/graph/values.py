"""What a node evaluates to: a column of values, or an interval that holds them.

Quantities are float64 and truths are bool. NaN is "no value", as in a table cell that says no: it passes through
arithmetic and fails every comparison. Intervals use `HUGE` for infinity, so that arithmetic on them never makes a NaN.
"""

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


ANYTHING = Interval(-HUGE, HUGE)
NOT_NEGATIVE = Interval(0.0, HUGE)
EITHER = Interval(np.False_, np.True_)


def hull(a: Interval, b: Interval) -> Interval:
    return Interval(np.fmin(a.low, b.low), np.fmax(a.high, b.high))


def uniform(truths: Column) -> bool | None:
    """The truth that every row has, or None if they differ. This is several times quicker than `all` and `any`."""
    if not truths.ndim:
        return bool(truths)
    count = np.count_nonzero(truths)
    return True if count == len(truths) else None if count else False


def joined_ranges(firsts: Column, counts: Column) -> Column:
    """`range(first, first + count)` for each pair, one after another in one array."""
    shifts = (firsts - (counts.cumsum() - counts)).repeat(counts)
    return shifts + np.arange(len(shifts))

"""The operations that work row by row. Each is one entry, which the type checker and every evaluator read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, partial, reduce
from typing import Any

import numpy as np

from legality.model.times import DAY
from legality.model.values import Type
from legality.rules.graph import dates
from legality.rules.graph.values import ANYTHING, EITHER, HUGE, NOT_NEGATIVE, Column, Interval, hull

NUMBER, DURATION, INSTANT, CLOCK, TEXT, TRUTH, DATE, LIST = Type


@dataclass(frozen=True, eq=False, slots=True)
class Operation:
    """A pure function of up to three values.

    Attributes:
        on_columns: The NumPy form.
        on_row: The compiled form, on floats, with truths as 0 and 1. A rule that needs one without it takes NumPy.
        on_intervals: The result's bounds, from those of the arguments. Folding and pruning rely on them.
        range: Where there is no `on_intervals`, the bounds for any arguments. It is `EITHER` for a truth.
        types: The result's type for each list of argument types that an author may give it.
        usage: How an author calls it, which makes it a function of the language under its name.
        rises: Whether the result never falls when an argument rises.
        makes_fractions: Whether whole arguments can give a fraction, which comparisons must then allow for.
    """

    name: str
    on_columns: Callable[..., Column] = field(repr=False)
    on_row: Callable[..., float] | None = field(default=None, repr=False)
    on_intervals: Callable[..., Interval] | None = field(default=None, repr=False)
    range: Interval = ANYTHING
    types: Mapping[tuple[Type, ...], Type] = field(default_factory=dict, repr=False)
    usage: str = ""
    rises: bool = False
    makes_fractions: bool = False


def _rising(name: str, on_columns: Callable[..., Column], on_row: Callable[..., float], **more: Any) -> Operation:
    def on_intervals(*args: Interval) -> Interval:
        return Interval(on_columns(*(arg.low for arg in args)), on_columns(*(arg.high for arg in args)))

    return Operation(name, on_columns, on_row, on_intervals, rises=True, **more)


def _ordering(compare: Callable[..., Column], a: Interval, b: Interval) -> Interval:
    return Interval(compare(a.high, b.low), compare(a.low, b.high))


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


def _choice(condition: Interval, yes: Interval, no: Interval) -> Interval:
    ends = zip(yes, no, hull(yes, no), strict=True)
    return Interval(*(np.where(condition.low, a, np.where(condition.high, either, b)) for a, b, either in ends))


def _time_of_day(local: Column) -> Column:
    return local - np.floor(local / DAY) * DAY


def _shorter_way(difference: Column) -> Column:
    return difference - np.ceil(difference / DAY - 0.5) * DAY


_Types = dict[tuple[Type, ...], Type]
_SCALED: _Types = {(NUMBER, NUMBER): NUMBER, (DURATION, NUMBER): DURATION}
_MOVED: _Types = {(kind, DURATION): kind for kind in (DURATION, INSTANT)}
_MOVED |= {(kind, NUMBER): kind for kind in (NUMBER, DATE)}

ADD = _rising("add", np.add, lambda a, b: a + b, types={**_MOVED, (DURATION, INSTANT): INSTANT})
SUBTRACT = Operation(
    "subtract",
    np.subtract,
    lambda a, b: a - b,
    lambda a, b: Interval(a.low - b.high, a.high - b.low),
    types={**_MOVED, (INSTANT, INSTANT): DURATION, (DATE, DATE): NUMBER},
)
MULTIPLY = Operation(
    "multiply",
    np.multiply,
    lambda a, b: a * b,
    partial(_corners, np.multiply),
    types={**_SCALED, (NUMBER, DURATION): DURATION},
)
DIVIDE = Operation(
    "divide",
    _divide,
    lambda a, b: a / (b if b != 0 else np.nan),
    _quotient,
    types={**_SCALED, (DURATION, DURATION): NUMBER},
    makes_fractions=True,
)
# `a != a` is true of NaN, which these pass on as NumPy's do.
MIN = _rising("min", np.minimum, lambda a, b: a if (a < b) | (a != a) else b)
MAX = _rising("max", np.maximum, lambda a, b: a if (a > b) | (a != a) else b)
FLOOR = _rising("floor", np.floor, lambda a: np.floor(a))
AS_NUMBER = _rising("as_number", lambda truth: np.asarray(truth, dtype=np.float64), lambda truth: truth)
AT_MOST = Operation("at_most", np.less_equal, lambda a, b: a <= b, partial(_ordering, np.less_equal))
UNDER = Operation("under", np.less, lambda a, b: a < b, partial(_ordering, np.less))
EQUAL = Operation("equal", np.equal, lambda a, b: a == b, _equality)
DEFINED = Operation("defined", lambda a: ~np.isnan(a), lambda a: a == a, lambda _: EITHER)
NOT = Operation("not", np.logical_not, lambda a: 1.0 - a, lambda a: Interval(*map(np.logical_not, a[::-1])))
AND = _rising("and", np.logical_and, lambda a, b: a * b)
OR = _rising("or", np.logical_or, lambda a, b: a if a > b else b)
IF = Operation("if", np.where, lambda test, yes, no: yes if test != 0 else no, _choice)
TIME_OF_DAY = Operation("time_of_day", _time_of_day, _time_of_day, range=Interval(0, DAY - 1e-9))
SHORTER_WAY = Operation("shorter_way", _shorter_way, _shorter_way, range=Interval(-DAY / 2, DAY / 2))
YEAR = Operation("year", dates.year_of, range=Interval(1600, 2300))
MONTH = Operation("month", dates.month_of, range=Interval(1, 12))
DAY_OF_MONTH = Operation("day_of_month", dates.day_of_month, range=Interval(1, 31))
WEEKDAY = Operation("weekday", dates.iso_weekday, range=Interval(1, 7))
ADD_MONTHS = Operation("add_months", dates.add_months, types={(DATE, NUMBER): DATE}, usage="add_months(date, count)")
ANNIVERSARY = Operation(
    "anniversary", dates.anniversary, types={(DATE, DATE): DATE}, usage="anniversary(date, date in the year)"
)

OPERATIONS = [entry for entry in [*globals().values()] if isinstance(entry, Operation)]
COMPILED = [entry for entry in OPERATIONS if entry.on_row]
# Where the first argument of one of these is the same on every row, the branch that is not taken is never evaluated.
LAZY = frozenset({IF, AND, OR})


@lru_cache(1024)
def among_dates(once: tuple[float, ...], yearly: tuple[float, ...]) -> Operation:
    """`date in list`. Equal lists give one operation, so that their nodes are shared."""
    return Operation("among_dates", partial(dates.is_among, once, yearly), range=EITHER)


@dataclass(frozen=True, eq=False, slots=True)
class AirportFunction:
    """An operation that needs airport data. Its NumPy form is the method of this name in `Clocks` or `PlaceIndex`."""

    name: str
    range: Interval = ANYTHING


OFFSET, FROM_LOCAL = AirportFunction("offset", Interval(-DAY, DAY)), AirportFunction("instant")
STARTS = {unit: AirportFunction(f"{unit}_start") for unit in ("day", "month", "year")}
OVERLAP, NIGHTS = AirportFunction("overlap", NOT_NEGATIVE), AirportFunction("nights", NOT_NEGATIVE)
LATITUDE = AirportFunction("latitude", Interval(-90, 90))
LONGITUDE = AirportFunction("longitude", Interval(-180, 180))
LONGITUDE_DIFFERENCE = AirportFunction("longitude_difference", Interval(0, 180))
DISTANCE = AirportFunction("distance", Interval(0, 20_100))
SAME_AIRPORT, AS_PLACES = AirportFunction("same_airport", EITHER), AirportFunction("as_places")

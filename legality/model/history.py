"""What a crew member did before a roster begins."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import pairwise
from operator import attrgetter, le
from typing import NamedTuple

from legality.arguments import conform
from legality.errors import Code
from legality.model.legs import plain_name
from legality.model.times import (
    DURATION,
    MINUTE,
    format_duration,
    format_instant,
    from_minute,
    in_utc,
    is_stored,
    parse_duration,
    store_in_utc,
    to_minute,
)

# For one crew member, in a file and on the wire.
MOST_TOTALS = 2_000
MEASURES = ("duty", "block", "fdp")
# The start and end of some work in minutes, and its weight.
Span = tuple[float, float, float]
_AMOUNTS, _END = attrgetter(*MEASURES), attrgetter("end")
_COUNT = re.compile(r"\d{1,9}(\.\d{1,9})?", re.ASCII)


@dataclass(frozen=True, slots=True)
class Total:
    """How much a crew member worked in some earlier period. An amount that is None is not known.

    Attributes:
        start: When the period began.
        end: When it ended.
        duty: Its duty time, as the regulation counts it.
        block: Its operated block time.
        fdp: Its time in flight duty periods.
        others: Amounts of the ruleset's own totals by name, as text: a count such as 12, or hours as 38:00.
    """

    start: datetime
    end: datetime
    duty: timedelta | None = field(default=None, kw_only=True)
    block: timedelta | None = field(default=None, kw_only=True)
    fdp: timedelta | None = field(default=None, kw_only=True)
    others: Mapping[str, str] = field(default_factory=dict, kw_only=True, hash=False)

    def __post_init__(self) -> None:
        conform(self)
        for name in () if is_stored(self.start) and is_stored(self.end) else ("start", "end"):
            object.__setattr__(self, name, in_utc(getattr(self, name), f"a total's {name}"))
        self._check()

    def _check(self) -> None:
        if self.end <= self.start:
            raise Code.BAD_HISTORY.error(f"{self} does not end after it starts", "check the dates")
        if self.duty is None and self.block is None and self.fdp is None and not self.others:
            raise Code.EMPTY_INPUT.error(f"{self} is empty", "give its duty, block or fdp")
        for name, text in self.others.items():
            if (
                name in MEASURES
                or not isinstance(text, str)
                or not (DURATION.fullmatch(text) or _COUNT.fullmatch(text))
            ):
                raise Code.BAD_HISTORY.error(
                    f"{name} cannot be {text!r} there", "give a count such as 12, or hours as 38:00", self
                )
        for measure in MEASURES:
            amount = getattr(self, measure)
            if amount is not None and (not isinstance(amount, timedelta) or amount.days < 0 or amount % MINUTE):
                raise Code.BAD_HISTORY.error(
                    f"{measure} must be a duration of whole minutes, and not negative", place=self
                )

    def __str__(self) -> str:
        return f"the total from {format_instant(self.start)} to {format_instant(self.end)}"


class TotalMinutes(NamedTuple):
    """A `Total` with its times in minutes. `amount` is one measure's, or the greatest of its duty, block and FDP."""

    start: float
    end: float
    amount: float
    total: Total


@dataclass(frozen=True, slots=True, kw_only=True)
class History:
    """What a crew member did before a roster begins.

    Attributes:
        totals: Of any length. One may contain others, and then includes them, but none may partly overlap another.
        acclimatised_to: The airport whose clock they are on. By default, their base.
        away_since: Their last report near `acclimatised_to`, if they have since left that time zone.
        recovery_rest_end: When their last long, recurrent rest ended.
    """

    totals: Sequence[Total] = ()
    acclimatised_to: str = ""
    away_since: datetime | None = None
    recovery_rest_end: datetime | None = None
    _periods: list[TotalMinutes] = field(init=False, repr=False, compare=False)
    _spans: dict[str, list[Span]] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        conform(self)
        object.__setattr__(self, "totals", tuple(self.totals))
        store_in_utc(self, ("away_since", "recovery_rest_end"))
        self._check()

    def _check(self) -> None:
        times = [(to_minute(it.start), to_minute(it.end)) for it in self.totals]
        amounts = [[None if it is None else it / MINUTE for it in _AMOUNTS(total)] for total in self.totals]
        periods = [
            TotalMinutes(start, end, max(duty or 0.0, block or 0.0, fdp or 0.0), total)
            for (start, end), (duty, block, fdp), total in zip(times, amounts, self.totals, strict=True)
        ]
        order = sorted(range(len(times)), key=lambda at: (times[at][0], -times[at][1]))
        ordered = [periods[at] for at in order]
        is_plain = all(it.amount <= it.end - it.start for it in periods) and are_apart(ordered)
        spans: dict[str, list[Span]] = {}
        for number, measure in enumerate(MEASURES):
            if is_plain:
                spans[measure] = [(times[at][1] - it, times[at][1], 1) for at in order if (it := amounts[at][number])]
            else:
                pairs = ((period, own[number]) for period, own in zip(periods, amounts, strict=True))
                spans[measure] = _spread([it._replace(amount=own) for it, own in pairs if own is not None], measure)
        object.__setattr__(self, "_periods", ordered)
        object.__setattr__(self, "_spans", spans)

    def spans(self, measure: str) -> Sequence[tuple[datetime, datetime]]:
        """The totals as unbroken spans of work, each as late as it can lie, so that no later window could hold more.

        Args:
            measure: `duty`, `block` or `fdp`.
        """
        return [(from_minute(start), from_minute(end)) for start, end, _ in self._spans[measure]]

    def known_since(self, measure: str, until: datetime) -> datetime:
        """How far back the totals reach without a gap.

        Args:
            measure: `duty`, `block`, `fdp` or the name of a ruleset's own total.
            until: The instant to look back from.
        """
        for total in sorted(self.totals, key=_END, reverse=True):
            if total.start < until <= total.end and stated(total, measure) is not None:
                until = total.start
        return until


def stated(total: Total, measure: str) -> timedelta | str | None:
    """What a total gives for a measure: a duration, the text of one of its `others`, or None."""
    if measure in MEASURES:
        return getattr(total, measure)  # type: ignore[no-any-return]
    return next((text for name, text in total.others.items() if plain_name(name) == plain_name(measure)), None)


def as_number(amount: timedelta | str | None) -> float:
    """An amount that a total states, as a count or in minutes."""
    if isinstance(amount, str):
        return float(parse_duration(amount) or 0) if ":" in amount else float(amount)
    return amount / MINUTE if amount else 0.0


def most_of(total: Total, measures: Sequence[str]) -> float:
    """The greatest of a total's amounts, in minutes."""
    return max([amount / MINUTE for name in measures if (amount := getattr(total, name))], default=0.0)


def periods_of(history: History) -> Sequence[TotalMinutes]:
    """In order of time, each before those inside it."""
    return history._periods


def are_apart(periods: Sequence[TotalMinutes]) -> bool:
    """Of those in order of time, whether none overlaps or holds another."""
    return all(map(le, map(_END, periods), map(attrgetter("start"), periods[1:])))


def weighted_spans(history: History, measure: str, counts: bool) -> Sequence[Span]:
    """As `History.spans`, for any measure. If it `counts` events, they fall in the last minute that they could."""
    if measure in MEASURES:
        return history._spans[measure]
    own = []
    for start, end, _, total in history._periods:
        if isinstance(text := total.others and stated(total, measure), str):
            if (":" in text) == counts and text != "0":
                raise Code.BAD_HISTORY.error(
                    f"{measure} is '{text}'", f"give {('a count such as 12' if counts else 'hours as 38:00')}", total
                )
            own.append(TotalMinutes(start, end, as_number(text), total))
    return _spread(own, measure, counts)


def _spread(periods: Sequence[TotalMinutes], measure: str, counts: bool = False) -> list[Span]:
    """Place each total's amount as late as it can lie, around the shorter totals inside it. Refuse any that clash."""
    apart = sorted(each[:3] for each in periods)
    if (
        not counts
        and all(0 <= amount <= end - start for start, end, amount in apart)
        and all(a[1] <= b[0] for a, b in pairwise(apart))
    ):
        return [(end - left, end, 1) for _, end, amount in apart if (left := round(amount, 9))]
    spans: list[Span] = []
    # Each total that no longer one holds so far, in order of time.
    outermost: list[TotalMinutes] = []
    for period in sorted(periods, key=lambda each: each.end - each.start):
        first, total = bisect_right(outermost, period.start, key=attrgetter("end")), period.total
        inner = outermost[first : (stop := bisect_left(outermost, period.end, key=attrgetter("start")))]
        for other in inner:
            if other.start < period.start or other.end > period.end:
                cure = "make one contain the other, or end where it starts"
                raise Code.BAD_HISTORY.error(f"{total} partly overlaps {other.total}", cure)
        if (left := round(period.amount - sum(other.amount for other in inner), 9)) < 0:
            raise Code.BAD_HISTORY.error(f"{total} has less {measure} than the totals inside it", "include those in it")
        edges = [period.start, *(edge for other in inner for edge in other[:2]), period.end]
        gaps_latest_first = zip(edges[-2::-2], edges[::-2], strict=True)
        for start, end in gaps_latest_first:
            if left and end > start:
                taken = left if counts else min(left, end - start)
                spans.append((end - 1, end, taken) if counts else (end - taken, end, 1))
                left -= taken
        if left:
            excess = f"{left:g}" if counts else format_duration(left)
            raise Code.BAD_HISTORY.error(f"{total} has {excess} more {measure} than fits", "check its dates")
        outermost[first:stop] = [period]
    return sorted(spans)

"""What a history's totals prove about the time before a roster, and what they leave open.

A total is work that happened somewhere in its period, and a period with no duty was free. An *exact* total is filled
by its work, and so shows one duty. A *measure* is duty, block, fdp or a ruleset's own total. Times are minutes.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, pairwise, takewhile

from legality.model.history import (
    History,
    Span,
    TotalMinutes,
    are_apart,
    as_number,
    most_of,
    periods_of,
    stated,
    weighted_spans,
)
from legality.model.times import DAY, to_minute, uncovered

Stretch = tuple[float, float]
# Longer than any window that a regulation has.
LONG_AGO = 3 * 366 * DAY
_SHORTEST_DAY = DAY - 60
# Flight time lies inside an FDP, and an FDP inside a duty.
_INSIDE = {"duty": ("fdp", "block"), "fdp": ("block",)}


class Evidence:
    """Bounds on the past, over all the ways in which the totals could have been worked.

    `start` is when the roster begins. A fact that the totals do not give is NaN.

    `last_release` is the earliest that the last work can have ended. `proven_rests` are the times that were surely
    free, and `possible_rests` the longest that each time without work can have been, up to the last work.
    `exact_work` has each duty that exact totals show, and `exact_fdps` the least FDP in each.
    """

    def __init__(self, history: History, start: float) -> None:
        self._history, self._start = history, start
        self._all, self._gaps = periods_of(history), dict[str, list[Stretch]]()
        work = [each for each in self._all if each.amount]
        if len(work) == len(self._all) and are_apart(work):
            self._innermost, self.proven_rests = work, list[Stretch]()
        else:
            self._innermost, self.proven_rests = _innermost(work), _free(self._all)
        self.last_release = max([each.start + each.amount for each in work]) if work else math.nan
        self.possible_rests = _possible_rests(self._innermost, start - LONG_AGO)
        exact = [*filter(_is_exact, self._innermost)]
        self.exact_work = _joined(each[:2] for each in exact) if exact else []
        self.exact_fdps = _least_fdps(self.exact_work, exact) if exact else []

    def least(self, measure: str, counts: bool) -> Sequence[Span]:
        """The earlier work that surely counts against a limit.

        Work that a total only implies, as block time implies duty, is placed as early as it can lie.
        """
        own = weighted_spans(self._history, measure, counts)
        if measure in _INSIDE and any(each.amount and getattr(each.total, measure) is None for each in self._all):
            return sorted([*own, *self._implied(measure)])
        return own

    def most(self, measure: str, counts: bool) -> Sequence[Span]:
        """The earlier work that could count: that of the totals, and every minute of which nothing is known."""
        return sorted(
            [*weighted_spans(self._history, measure, counts), *((start, end, 1.0) for start, end in self.gaps(measure))]
        )

    def gaps(self, measure: str) -> list[Stretch]:
        """The time before the roster that no total of this measure covers, unless it is known to have been free."""
        if measure not in self._gaps:
            known = [each[:2] for each in self._all if stated(each.total, measure) is not None]
            known += self.proven_rests if len(known) < len(self._all) else ()
            self._gaps[measure] = uncovered(sorted(known), self._start - LONG_AGO, self._start)
        return self._gaps[measure]

    def known_since(self, measure: str) -> float:
        """How far back what is known of a measure reaches without a gap."""
        return gaps[-1][1] if (gaps := self.gaps(measure)) else self._start - LONG_AGO

    def days_in_a_row(self, measure: str) -> tuple[float, float]:
        """The fewest and the most days that a measure counts, which can lead up to the roster without a break."""
        counts = [
            (each, float(text))
            for each in self._all
            if isinstance(text := stated(each.total, measure), str) and ":" not in text
        ]
        # A roster that states no period may begin some hours into its first day.
        until = max(
            (each.end for each, _ in counts if -_SHORTEST_DAY < each.end - self._start <= 0), default=self._start
        )
        days = 0.0
        while last := [(each, count) for each, count in counts if each.start < until <= each.end]:
            full = [each.start for each, count in last if count >= round((each.end - each.start) / DAY) > 0]
            if not full:
                return days, days + min(
                    count - round((each.end - until) / DAY) * (each.end <= self._start) for each, count in last
                )
            days, until = days + round((until - min(full)) / DAY), min(full)
        return days, LONG_AGO / DAY

    @cached_property
    def last_duty(self) -> float:
        """The length of the last work, as far as exact totals show it."""
        if math.isnan(since := self.last_release):
            return math.nan
        starts = {each.end: each.start for each in reversed(self._all) if _is_exact(each)}
        while since in starts:
            since = starts[since]
        return self.last_release - since

    @cached_property
    def last_block(self) -> float:
        """The flight time that exact totals show in that work."""
        return math.nan if math.isnan(self.last_duty) else sum(as_number(it.total.block) for it in self._last_work)

    @cached_property
    def _last_work(self) -> list[TotalMinutes]:
        since = self.last_release - self.last_duty
        return [each for each in self._innermost if since <= each.start and each.end <= self.last_release]

    def in_last_duty(self, measure: str) -> float:
        """What the exact totals of that work give of a measure, if they all give it. Hours are in minutes."""
        if not (own := self._last_work) or any(stated(each.total, measure) is None for each in own):
            return math.nan
        return sum(as_number(stated(each.total, measure)) for each in own)

    @cached_property
    def free_since(self) -> float:
        """From when the crew was surely free until the roster's first entry."""
        until = max([self._start, *(each.end for each in self._all if each.amount or each.total.duty is None)])
        return next((start for start, end in self.proven_rests if start < until <= end), until)

    @cached_property
    def last_duty_at_most(self) -> float:
        """The longest that the last work can have been. It may run from one total into the next, unless it is exact."""
        ending = {each.end: each for each in self._all if each.total.duty is not None}
        if (last := ending.get(self.free_since)) is None or not last.amount:
            return math.nan
        if _is_exact(last):
            return self.last_duty
        return last.amount + before.amount if (before := ending.get(last.start)) else math.nan

    def exact_duties(self, rest: float) -> list[Stretch]:
        """The duties that exact totals show since the last recovery rest.

        Where the history does not state that rest, it is the last time that could have been free for `rest` minutes.
        """
        if not self.last_duty > 0:
            return []
        stated_end = self._history.recovery_rest_end
        since = to_minute(stated_end) if stated_end else max(b for a, b in self.possible_rests if b - a >= rest)
        return [each for each in self.exact_work if each[0] >= since]

    def excesses(self, most: float, window: float, rest: float) -> int:
        """How many totals end a `window` that provably holds over `most` minutes of duty.

        Only those count that follow the last time that could have been free for `rest` minutes.
        """
        since = max((end for start, end in self.possible_rests if end - start >= rest), default=math.inf)
        work = [each for each in self._innermost if each.end > since]
        starts, sums = [each.start for each in work], [0.0, *accumulate(each.amount for each in work)]
        return sum(sums[at] - sums[bisect_left(starts, last.end - window)] > most for at, last in enumerate(work, 1))

    def free_runs(self, midnights: Sequence[float], least: float, proven: bool) -> Iterator[int]:
        """The length of each run of at least `least` free days, before the last work.

        The runs are those that the totals prove if `proven`, and otherwise as many as they allow.
        """
        run, last_rest = 0, self.free_since if proven else self.last_release
        for start, end in takewhile(lambda day: day[0] < last_rest, pairwise(midnights)):
            if any(since <= start and end <= until for since, until in self.proven_rests):
                run += 1
            elif run >= least:
                yield run
                run = 0
            else:
                run = 0 if proven or self._has_work(start, end) else run + 1

    def _has_work(self, start: float, end: float) -> bool:
        """Whether work must have fallen in this time, since some total has too little room outside it."""
        met = (each for each in self._innermost if each.start < end and start < each.end)
        return any(each.amount > max(start - each.start, 0) + max(each.end - end, 0) for each in met)

    def _implied(self, measure: str) -> Iterator[Span]:
        """The work that totals imply where they do not state this measure.

        The shortest totals are placed first, and a longer one adds what it has beyond those inside it.
        """
        placed = [
            (each.start, each.end, as_number(amount))
            for each in self._all
            if (amount := getattr(each.total, measure)) is not None
        ]
        for each in sorted(self._all, key=lambda each: each.end - each.start):
            if getattr(each.total, measure) is not None:
                continue
            met = [other for other in placed if other[0] < each.end and each.start < other[1]]
            left = most_of(each.total, _INSIDE[measure]) - sum(amount for _, _, amount in met)
            for start, end in uncovered(sorted(other[:2] for other in met), each.start, each.end):
                if (taken := min(left, end - start)) > 0:
                    yield start, start + taken, 1.0
                    placed.append((start, end, taken))
                    left -= taken


def _free(periods: Sequence[TotalMinutes]) -> list[Stretch]:
    """Totals with no duty, and the rest of those whose duty all lies in totals inside them."""
    with_duty = [each for each in periods if each.total.duty is not None]
    free: list[Stretch] = []
    for number, (start, end, amount, _) in enumerate(with_duty, 1):
        inner: list[Stretch] = []
        inside = 0.0
        while number < len(with_duty) and (other := with_duty[number]).start < end:
            if not inner or other.start >= inner[-1][1]:
                inner.append(other[:2])
                inside += other.amount
            number += 1
        if amount <= inside:
            free += uncovered(inner, start, end)
    return _joined(free)


def _innermost(work: Iterable[TotalMinutes]) -> list[TotalMinutes]:
    """The totals that hold no other, in order and apart."""
    found: list[TotalMinutes] = []
    for each in work:
        if found and each.end <= found[-1].end:
            found[-1] = each
        elif not found or each.start >= found[-1].end:
            found.append(each)
    return found


def _possible_rests(innermost: Iterable[TotalMinutes], since: float) -> list[Stretch]:
    rests: list[Stretch] = []
    for start, end, amount, _ in innermost:
        # Some of a total's work may come after a rest inside it.
        rests += (since, end - amount), (start + amount, end)
        since = start + amount
    return rests


def _least_fdps(duties: Iterable[Stretch], exact: Sequence[TotalMinutes]) -> list[Stretch]:
    """Each begins with its duty, and holds its flight time."""
    flown = (
        (start, sum(most_of(each.total, _INSIDE["duty"]) for each in exact if start <= each.start < end))
        for start, end in duties
    )
    return [(start, start + length) for start, length in flown if length]


def _is_exact(period: TotalMinutes) -> bool:
    """Whether work fills it, so that it is one duty or a part of one."""
    return period.amount == period.end - period.start < DAY


def _joined(stretches: Iterable[Stretch]) -> list[Stretch]:
    """The union of some intervals, in order and apart."""
    joined: list[Stretch] = []
    for start, end in sorted(stretches):
        if not joined or start > joined[-1][1]:
            joined.append((start, end))
        elif end > joined[-1][1]:
            joined[-1] = joined[-1][0], end
    return joined

"""What a crew member did before a roster begins."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from legality.errors import InputError
from legality.model.times import DURATION, format_duration, format_instant, in_utc

MEASURES = ("duty", "block", "fdp")
_COUNT = re.compile(r"\d{1,9}(\.\d{1,9})?", re.ASCII)
_MINUTE = timedelta(minutes=1)


@dataclass(frozen=True, slots=True)
class Total:
    """The duty, operated block time and FDP between two instants. None means not known.

    `others` holds earlier amounts of the ruleset's own totals by name, as text: a count such as 12, or hours as 38:00.
    """

    start: datetime
    end: datetime
    duty: timedelta | None = field(default=None, kw_only=True)
    block: timedelta | None = field(default=None, kw_only=True)
    fdp: timedelta | None = field(default=None, kw_only=True)
    others: Mapping[str, str] = field(default_factory=dict, kw_only=True, hash=False)

    def __post_init__(self) -> None:
        for name in ("start", "end"):
            object.__setattr__(self, name, in_utc(getattr(self, name), f"a total's {name}"))
        if self.end <= self.start:
            raise InputError(f"{self} does not end after it starts; check the dates")
        if all(getattr(self, measure) is None for measure in MEASURES) and not self.others:
            raise InputError(f"{self} is empty; give its duty, block or fdp")
        for name, text in self.others.items():
            if (
                name in MEASURES
                or not isinstance(text, str)
                or not (DURATION.fullmatch(text) or _COUNT.fullmatch(text))
            ):
                raise InputError(f"{self}: {name} cannot be {text!r} there; give a count such as 12, or hours as 38:00")
        for measure in MEASURES:
            amount = getattr(self, measure)
            if amount is not None and (not isinstance(amount, timedelta) or amount < timedelta() or amount % _MINUTE):
                raise InputError(f"{self}: {measure} must be a duration of whole minutes, and not negative")

    def __str__(self) -> str:
        return f"the total from {format_instant(self.start)} to {format_instant(self.end)}"


@dataclass(frozen=True, slots=True, kw_only=True)
class History:
    """Totals may be of any length. One may contain others, and then includes them, but none may partly overlap another.

    `away_since` is the last report near `acclimatised_to`, for a crew that has since left that time zone.
    `recovery_rest_end` is when the last long, recurrent rest ended.
    """

    totals: Sequence[Total] = ()
    acclimatised_to: str = ""
    away_since: datetime | None = None
    recovery_rest_end: datetime | None = None
    _spans: dict[str, list[tuple[datetime, datetime]]] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "totals", tuple(self.totals))
        for name in ("away_since", "recovery_rest_end"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, in_utc(getattr(self, name), name))
        object.__setattr__(self, "_spans", {measure: _spread(self.totals, measure) for measure in MEASURES})

    def spans(self, measure: str) -> Sequence[tuple[datetime, datetime]]:
        """A measure's totals as unbroken work, each as late as it can lie. No later window could hold more."""
        return self._spans[measure]

    def known_since(self, measure: str, until: datetime) -> datetime:
        """How far back from an instant the totals reach without a gap."""
        for total in sorted(self.totals, key=lambda total: total.end, reverse=True):
            if getattr(total, measure) is not None and total.start < until <= total.end:
                until = total.start
        return until


def last_work(totals: Sequence[Total]) -> tuple[datetime, timedelta] | None:
    """The earliest that the last work can have ended, and its length if a total of under a day is filled by it."""
    worked = [(total, max(getattr(total, name) or timedelta() for name in MEASURES)) for total in totals]
    ends = [
        (total.start + most, most if most == total.end - total.start < timedelta(days=1) else timedelta())
        for total, most in worked
        if most
    ]
    return max(ends, default=None)


def _spread(totals: Sequence[Total], measure: str) -> list[tuple[datetime, datetime]]:
    spans: list[tuple[datetime, datetime]] = []
    outermost: list[Total] = []
    for total in sorted((each for each in totals if getattr(each, measure) is not None), key=lambda t: t.end - t.start):
        inner = [other for other in outermost if other.start < total.end and total.start < other.end]
        for other in inner:
            if other.start < total.start or other.end > total.end:
                raise InputError(f"{total} partly overlaps {other}; make one contain the other, or end where it starts")
        left = getattr(total, measure) - sum((getattr(other, measure) for other in inner), timedelta())
        if left < timedelta():
            raise InputError(f"{total} has less {measure} than the totals inside it; include those in it")
        edges = [total.start, *sorted(edge for other in inner for edge in (other.start, other.end)), total.end]
        for start, end in zip(edges[-2::-2], edges[::-2], strict=True):
            if taken := min(left, end - start):
                spans.append((end - taken, end))
                left -= taken
        if left:
            raise InputError(f"{total} has {format_duration(left / _MINUTE)} more {measure} than fits; check its dates")
        outermost = [*(other for other in outermost if other not in inner), total]
    return sorted(spans)

"""The time axis of the controller's pages, and the bars on it. `time_axis.html` draws them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from legality.model.rosters import Roster

_TICKS = 10


class Bar(NamedTuple):
    """`left` and `width` are percentages of the chart."""

    kind: str
    left: float
    width: float
    label: str
    title: str


@dataclass(frozen=True)
class Window:
    start: datetime
    tick: timedelta

    @classmethod
    def around(cls, now: datetime, hours: int) -> "Window":
        """It has a tick every so many hours, and one whole tick before now."""
        tick = timedelta(hours=hours)
        return cls(now.replace(hour=now.hour // hours * hours, minute=0) - tick, tick)

    @property
    def ticks(self) -> list[datetime]:
        return [self.start + number * self.tick for number in range(_TICKS)]

    def place(self, instant: datetime) -> float:
        return round(100 * (instant - self.start) / (_TICKS * self.tick), 2)

    def bar(self, kind: str, start: datetime, end: datetime, label: str, title: str) -> Iterator[Bar]:
        left, right = max(self.place(start), 0), min(self.place(end), 100)
        if left < right:
            yield Bar(kind, left, round(right - left, 2), label, f"{title}, {start:%d %b %H:%M} to {end:%H:%M}Z")

    def activities(self, roster: Roster, kind: str = "activity") -> Iterator[Bar]:
        for each in roster.activities:
            yield from self.bar(kind, each.start, each.end, each.kind.replace("_", " "), each.id)

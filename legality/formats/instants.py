"""From a clock on an airport's wall to an instant."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import Literal
from zoneinfo import ZoneInfo

from legality.errors import InputError
from legality.formats.stamps import DateOrder, Stamp, read_stamp, unreadable
from legality.model.airports import Airports, no_zone
from legality.model.times import DAY

Times = Literal["local", "utc"]
ClockChange = Literal["before", "after"]


def read_instant(
    text: str, airport: str, airports: Airports, times: Times = "local", order: DateOrder | None = None
) -> datetime:
    """A time with `Z` or an offset is that instant. One without is local at the airport, unless `times` is utc."""
    stamp = read_stamp(text, order)
    if stamp.day is None or stamp.minute is None:
        raise unreadable(text)
    return Clock(airports, times).instant(stamp.day, stamp, airport)


def wall_time(day: date, minute: int) -> datetime:
    return datetime(day.year, day.month, day.day) + timedelta(minutes=minute)


def possible_instants(wall: datetime, zone: ZoneInfo) -> tuple[datetime, datetime]:
    """By the offset before a clock change and by the one after it. They differ only in the hour that changes."""
    return wall.replace(tzinfo=zone).astimezone(UTC), wall.replace(tzinfo=zone, fold=1).astimezone(UTC)


@dataclass(frozen=True, slots=True)
class Clock:
    """How to read times that give no offset. `cure` names another way to settle those that a clock change touches."""

    airports: Airports
    times: Times
    change: ClockChange | None = None
    cure: str = ""

    def is_local(self, stamp: Stamp) -> bool:
        return stamp.offset is None and (stamp.local or self.times == "local")

    def instant(self, day: date, stamp: Stamp, airport: str) -> datetime:
        wall = wall_time(day, (stamp.minute or 0) + DAY * (stamp.later or 0))
        return self._settle(wall, airport, *self._possible(wall, stamp, airport))

    def first_after(self, start: datetime, stamp: Stamp, airport: str) -> datetime:
        """The first instant after `start` at which the airport's clock shows this time."""
        wall = wall_time(start.date(), (stamp.minute or 0) % DAY - DAY)
        while max(both := self._possible(wall, stamp, airport)) <= start:
            wall += timedelta(days=1)
        # Of a time that happens twice, the first may have passed already.
        return both[1] if both[0] <= start < both[1] else self._settle(wall, airport, *both)

    def _possible(self, wall: datetime, stamp: Stamp, airport: str) -> tuple[datetime, datetime]:
        if not self.is_local(stamp):
            instant = (wall - timedelta(minutes=stamp.offset or 0)).replace(tzinfo=UTC)
            return instant, instant
        if (zone := self.airports.zone(airport)) is None:
            raise InputError(
                f"'{wall:%H:%M}' is a local time, but {no_zone(airport)}; if the times are UTC, add Z or --times utc"
            )
        return possible_instants(wall, zone)

    def _settle(self, wall: datetime, airport: str, before: datetime, after: datetime) -> datetime:
        if before == after or self.change:
            return after if self.change == "after" else before
        skipped = before > after
        example = wall.replace(tzinfo=self.airports.zone(airport)).isoformat(timespec="minutes")[11:]
        raise InputError(
            f"{wall:%H:%M} on {wall:%Y-%m-%d} {'never happened' if skipped else 'happened twice'} at {airport}, "
            f"where clocks went {'forward' if skipped else 'back'}; add an offset, as in {example}{self.cure}"
        )

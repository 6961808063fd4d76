"""What a crew member might do next: some time free, and then a duty of any kind."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta
from functools import cache
from random import Random
from zoneinfo import ZoneInfo

import airportsdata

from benchmarks.properties.lines import DAY, HOUR, MINUTE, Item, Line, destination, ends
from benchmarks.properties.scheme import Draft, Scheme
from legality import Activity, Leg

_KINDS = ("short", "long", "deadhead", "ground", "airport_standby", "standby", "reserve")
STYLES = {
    "short-haul": (20, 0, 1, 2, 1, 1, 1),
    "long-haul": (2, 14, 2, 1, 0, 1, 1),
    "on call": (6, 2, 1, 1, 2, 5, 6),
    "mixed": (6, 4, 2, 3, 1, 2, 2),
}
_TIME_OFF = ("off", "off", "off", "leave", "sick")
_HOURS = {
    "ground": (1, 2, 4, 6, 8, 10),
    "airport_standby": (1, 2, 4, 5, 8, 12),
    "standby": (2, 4, 6, 8, 12, 14, 16),
    "reserve": (4, 8, 12, 12, 16, 24),
}


@cache
def airports() -> Mapping[str, airportsdata.Airport]:
    return airportsdata.load("IATA")


@cache
def block(a: str, b: str) -> timedelta:
    """Half an hour, and the great circle at 830 km/h."""
    (p, x), (q, y) = ((math.radians(airports()[c]["lat"]), math.radians(airports()[c]["lon"])) for c in (a, b))
    arc = math.acos(min(math.sin(p) * math.sin(q) + math.cos(p) * math.cos(q) * math.cos(x - y), 1))
    return 5 * MINUTE * round(6 + arc * 6371 / 830 * 12)


def midnight(instant: datetime, airport: str, days: int = 0) -> datetime:
    zone = ZoneInfo(airports()[airport]["tz"])
    return datetime.combine(instant.astimezone(zone).date() + days * DAY, time(), zone).astimezone(instant.tzinfo)


def about(rng: Random, hours: float) -> timedelta:
    """Often just so long, and otherwise a little more or less."""
    return hours * HOUR + rng.choice((0, 0, 0, 0, 1, -1, 5, -5, 20, -20)) * MINUTE


@dataclass(frozen=True)
class Habits:
    """What stays the same along one line. `hour` is the usual local time of report."""

    style: str
    hour: float
    states_reports: bool


class Turn:
    """One draw of what follows a line."""

    def __init__(self, scheme: Scheme, line: Line, habits: Habits, rng: Random) -> None:
        self._scheme, self._line, self._habits, self._rng = scheme, line, habits, rng
        self._last = line.items[-1] if line.items else None
        self._here = destination(self._last) if self._last else line.base
        self._now = ends(self._last) if self._last else line.start
        self._now += scheme.debrief if isinstance(self._last, Leg) else timedelta()
        self._items: list[Item] = []

    def draw(self) -> tuple[Item, ...]:
        rng = self._rng
        what = rng.choices(_KINDS, STYLES[self._habits.style])[0]
        if self._here not in self._nearby() and rng.random() < 0.6:
            what = "long"
        self._rest()
        if what in ("short", "long"):
            self._flying(what == "long")
        elif what == "deadhead":
            self._now += self._scheme.brief
            self._fly(self._next_stop(rng.random() < 0.3, rng.random() < 0.6), deadhead=True)
        else:
            self._stay(what, about(rng, rng.choice(_HOURS[what])))
        return tuple(self._items)

    def _rest(self) -> None:
        rng, draw, at_base = self._rng, self._rng.random(), self._here == self._line.base
        if isinstance(self._last, Activity) and self._last.kind == "reserve" and draw < 0.25:
            return
        if draw < 0.05:
            self._now += rng.randrange(0, 600, 15) * MINUTE
        elif draw < 0.35:
            self._now += about(rng, rng.choice(self._scheme.rests))
        else:
            if draw > 0.8 and at_base:
                days = rng.randint(5, 20) if draw > 0.99 else rng.choice((1, 1, 2, 2, 3, 4))
                self._now = midnight(self._now, self._here, 1)
                self._stay(rng.choice(_TIME_OFF), midnight(self._now, self._here, days) - self._now)
            else:
                self._now += 10 * HOUR + (rng.randint(1, 4) * DAY if draw > 0.8 else timedelta())
            hour = self._habits.hour + rng.choice((-1, 0, 0, 0.5, 1)) if rng.random() < 0.7 else rng.randrange(48) / 2
            self._now += (midnight(self._now, self._here) + about(rng, hour) - self._now) % DAY

    def _flying(self, far: bool) -> None:
        rng, scheme, first = self._rng, self._scheme, len(self._items)
        calls = 0.5 if self._habits.style == "on call" else 0.08
        if rng.random() < calls:
            call = rng.choice(("standby", "standby", "reserve"))
            self._stay(call, about(rng, rng.choice(_HOURS[call][:5])))
            self._now += rng.choice((0, 0, 1, 2, 3) if call == "standby" else (0, 8, 10, 12)) * HOUR
        report, lead = self._now, rng.choices(("", "ground", "airport_standby", "deadhead"), (16, 1, 1, 1.5))[0]
        if lead in _HOURS:
            self._stay(lead, about(rng, rng.choice(_HOURS[lead][:4])))
        self._now += scheme.brief
        if lead == "deadhead":
            self._fly(self._next_stop(False, False), deadhead=True)
            self._now += rng.randrange(40, 180, 5) * MINUTE
        self._sectors(far, report + about(rng, rng.choice(scheme.fdps) + (rng.choice((0, 2, 4)) if far else 0)))
        if (tail := rng.choices(("", "ground", "airport_standby", "deadhead"), (24, 1, 0.5, 2))[0]) == "deadhead":
            self._now += rng.randrange(40, 180, 5) * MINUTE
            self._fly(self._next_stop(far, True), deadhead=True)
        elif tail:
            self._now += scheme.debrief
            self._stay(tail, about(rng, rng.choice(_HOURS[tail][:3])))
        draft = Draft(self._items[first:], report, self._line.category, self._line.items)
        if self._habits.states_reports and not lead:
            leg = draft.sectors[0]
            draft.items[draft.items.index(leg)] = replace(leg, report=report)
        scheme.dress(draft, rng)
        self._items[first:] = draft.items

    def _sectors(self, far: bool, until: datetime) -> None:
        """Sectors while they fit. Often the last then waits, so as to land just at `until`."""
        rng = self._rng
        count = rng.choice((1, 1, 1, 2, 2, 3, 4) if far else (1, 2, 2, 2, 3, 4, 4, 5, 6))
        long_one = rng.randrange(min(count, 2)) if far else None
        for number in range(count):
            last = number == count - 1
            there = self._next_stop(number == long_one, rng.random() < (0.7 if last else 0.4))
            if number:
                sit, room = rng.randrange(30, 80, 5) * MINUTE, until - self._now - block(self._here, there)
                if room < sit and number != long_one:
                    return
                self._now += room if last and sit < room < 9 * HOUR and rng.random() < 0.6 else sit
            self._fly(there)

    def _nearby(self) -> list[str]:
        return [self._line.base, *self._scheme.networks[self._line.base]]

    def _next_stop(self, far: bool, homeward: bool) -> str:
        here, base = self._here, self._line.base
        if homeward and here != base and (far or here in self._nearby()):
            return base
        others = [each for each in (*self._nearby(), *self._scheme.far) if each != here]
        if far:
            return self._rng.choice([each for each in others if 4 * HOUR < block(here, each) < 16 * HOUR])
        return self._rng.choice(
            sorted(others, key=lambda each: block(here, each))[: 5 if here in self._nearby() else 2]
        )

    def _fly(self, there: str, deadhead: bool = False) -> None:
        arrival = self._now + block(self._here, there)
        self._add(Leg(self._id(), self._here, there, self._now, arrival, deadhead=deadhead))

    def _stay(self, kind: str, length: timedelta) -> None:
        self._add(Activity(self._id(), kind, self._now, self._now + length, airport=self._here))

    def _id(self) -> str:
        return f"E{len(self._line.items) + len(self._items) + 1}"

    def _add(self, item: Item) -> None:
        self._items.append(item)
        self._here, self._now = destination(item), ends(item)

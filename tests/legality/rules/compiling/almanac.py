"""Random rosters, and a plain, slow reading of the calendar's words that shares no code with the engine."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from itertools import groupby
from zoneinfo import ZoneInfo

from legality import Activity, Leg, Pairing, Roster

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
# The clocks of the first three change in these months, and the last is off the hour.
ZONES = {"MAD": "Europe/Madrid", "JFK": "America/New_York", "SYD": "Australia/Sydney", "DEL": "Asia/Kolkata"}
MONTHS = [date(2027, 3, 1), date(2027, 10, 1), date(2027, 12, 1), date(2028, 2, 1)]


def local(day, zone, hours=0):
    return (datetime.combine(day, time()) + hours * HOUR).replace(tzinfo=ZoneInfo(zone)).astimezone(UTC)


def month_after(day):
    return (day.replace(day=1) + 32 * DAY).replace(day=1)


def random_roster(rng, base=None, first=None, name="R"):
    """One or two whole months. Each pairing is a round trip in one duty, or two duties with a layover."""
    base, first = base or rng.choice([*ZONES]), first or rng.choice(MONTHS)
    zone, day, stop = ZONES[base], first, month_after(first)
    pairings, activities, free = [], [], local(first, zone)
    while day < stop:
        kind, count = rng.choice(["off", "off", "leave", "sick", "fly", "fly", "fly", "course", "standby", ""]), 1
        begins = local(day, zone, rng.choice([0.5, 4, 9, 15, 21, 23]))
        if kind in ("off", "leave", "sick"):
            count = min(rng.choice([1, 1, 2, 3, 4]), (stop - day).days)
            if free <= local(day, zone):
                activities.append(Activity(f"{kind}{day}", kind, local(day, zone), local(day + count * DAY, zone)))
        elif kind and begins >= free + 10 * HOUR and day + 4 * DAY < stop:
            free = begins + rng.choice([1, 2, 5]) * HOUR
            if kind == "fly":
                back = free + rng.choice([1, 1, 14, 40]) * HOUR
                out, free = Leg(f"out{day}", base, "LIS", begins, free), back + 2 * HOUR
                pairings.append(Pairing(f"P{day}", base, [out, Leg(f"in{day}", "LIS", base, back, free)]))
            else:
                activities.append(Activity(f"{kind}{day}", kind, begins, free))
        day += count * DAY
    return Roster(name, base, pairings, activities, start=local(first, zone), end=local(stop, zone))


def inside(spans, start, end):
    return sum((max(min(b, end) - max(a, start), timedelta()) for a, b in spans), timedelta())


@dataclass
class Day:
    date: date
    start: datetime
    end: datetime
    zone: str
    roster: Roster

    def time(self, *kinds):
        return inside([(a.start, a.end) for a in self.roster.activities if a.kind in kinds], self.start, self.end)

    @property
    def block(self):
        return inside([(leg.departure, leg.arrival) for leg in flights(self.roster)], self.start, self.end)

    @property
    def duty(self):
        return inside(duties(self.roster), self.start, self.end)

    @property
    def night_duty(self):
        return inside(duties(self.roster), local(self.date, self.zone, 23), local(self.date + DAY, self.zone, 6.5))

    @property
    def off(self):
        return self.time("off") == self.end - self.start

    @property
    def absent(self):
        return 2 * self.time("leave", "sick") >= self.end - self.start or bool(self.time("course"))

    @property
    def busy(self):
        return bool(self.duty or self.time("standby"))

    @property
    def away(self):
        stays = [(p.legs[0].arrival, p.legs[1].departure) for p in self.roster.pairings]
        return bool(inside([(a, b) for a, b in stays if b - a >= 9 * HOUR], self.start, self.end))

    @property
    def departures(self):
        return sum(self.start <= leg.departure < self.end for leg in flights(self.roster))


def flights(roster):
    return [leg for pairing in roster.pairings for leg in pairing.legs]


def duties(roster):
    found = [(each.start, each.end) for each in roster.activities if each.kind == "course"]
    for out, back in (pairing.legs for pairing in roster.pairings):
        apart = back.departure - out.arrival >= 9 * HOUR
        found += [(leg.departure, leg.arrival) for leg in (out, back)] if apart else [(out.departure, back.arrival)]
    return sorted(found)


def days_of(roster, zone=None, starts=0):
    zone = zone or ZONES[roster.base]
    dates = (roster.start.date() + number * DAY for number in range(-2, 40))
    days = (Day(each, local(each, zone, starts), local(each + DAY, zone, starts), zone, roster) for each in dates)
    return [day for day in days if day.end > roster.start and day.start < roster.end]


def grouped(days, key):
    return [list(group) for _, group in groupby(days, key)]


def runs(days, like):
    return [group for group in grouped(days, like) if like(group[0])]


def trailing(values):
    """How many at the end are true."""
    return next((number for number, value in enumerate(reversed(values)) if not value), len(values))


def total(values):
    values = list(values)
    return sum(values[1:], values[0]) if values else 0

"""Short ways to write rosters. All times are UTC, in January 2027."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

from legality import Leg, Pairing, Retiming, Roster, read_rosters

SCHEME = Path(__file__).with_name("scheme.yaml")
CREWED = SCHEME.with_name("crewed.yaml")
FAULTS = Path(__file__).parents[2] / "faults" / "questions"


def fault(name):
    return read_rosters(FAULTS / f"{name}.json")[0]


def hours(text):
    whole, minutes = map(int, text.split(":"))
    return timedelta(hours=whole, minutes=minutes)


def later(leg, by):
    return Retiming(leg.id, leg.departure + by, leg.arrival + by)


def figures(violations, rule):
    return [(each.actual, each.limit) for each in violations if each.rule == rule]


def at(day, clock):
    return datetime(2027, 1, day, *map(int, clock.split(":")), tzinfo=UTC)


def flight(id, route, day, times, **fields):
    return Leg(id, *route.split("-"), *(at(day, clock) for clock in times.split("-")), **fields)


def day_trip(id, day, out="08:00-10:00", back="11:00-13:00", **fields):
    """By default, reports at 07:00 and is released at 13:30."""
    return Pairing(id, "MAD", [flight(f"{id}a", "MAD-FCO", day, out), flight(f"{id}b", "FCO-MAD", day, back, **fields)])


def rules_of(violations):
    return [violation.rule for violation in violations]


def person(id, rank, *pairings, activities=(), category="", **facts):
    attributes = {name: str(value).lower() for name, value in facts.items()} | ({"rank": rank} if rank else {})
    return Roster(id, "MAD", pairings, activities, category=category, attributes=attributes)

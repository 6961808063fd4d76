"""Short ways to write rosters. All times are UTC, in January 2027."""

from datetime import UTC, datetime
from pathlib import Path

from legality import Leg, Pairing

SCHEME = Path(__file__).with_name("scheme.yaml")


def at(day, clock):
    return datetime(2027, 1, day, *map(int, clock.split(":")), tzinfo=UTC)


def flight(id, route, day, times, **fields):
    return Leg(id, *route.split("-"), *(at(day, clock) for clock in times.split("-")), **fields)


def day_trip(id, day, out="08:00-10:00", back="11:00-13:00", **fields):
    """By default, reports at 07:00 and is released at 13:30."""
    return Pairing(id, "MAD", [flight(f"{id}a", "MAD-FCO", day, out), flight(f"{id}b", "FCO-MAD", day, back, **fields)])


def rules_of(violations):
    return [violation.rule for violation in violations]

"""A small airline's day. All times are hours from midnight UTC on 11 January 2027."""

from datetime import UTC, datetime, timedelta

from legality import Leg, Pairing, Roster, Update

RULES = """
schema: 1
name: day
duties: {report: "1:00", release: "0:30", break: connection.length >= 10:00}
rules:
  turn: {level: sit, require: sit.length >= 0:30}
  long_day: {level: duty, require: duty.fdp <= 12:00}
  short_night: {level: rest, require: rest.length >= 11:00}
"""


def at(hour):
    return datetime(2027, 1, 11, tzinfo=UTC) + timedelta(hours=hour)


def leg(id, route, leaves, lands, **more):
    return Leg(id, *route.split("-"), at(leaves), at(lands), **more)


def crew(id, *legs, **more):
    return Roster(id, "MAD", [Pairing(f"T{id}", "MAD", legs)], start=at(-24), end=at(96), **more)


def late(id, leaves, lands=None, status="expected", **more):
    return Update(id, status, at(leaves), lands and at(lands), **more)


OUT, BACK = leg("F1", "MAD-BCN", 8, 9), leg("F2", "BCN-MAD", 11, 12)
AGAIN, HOME = leg("F3", "MAD-LIS", 14, 15), leg("F4", "LIS-MAD", 16, 17)
ANA = crew("Ana", OUT, BACK, AGAIN, HOME)

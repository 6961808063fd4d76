"""The tables of CARs 700.28 to 700.70, restated from the regulation and never read from the ruleset."""

from dataclasses import replace
from datetime import timedelta
from functools import partial

from legality import Activity, Roster
from tests.legality.rulesets.far117_probes import as_duration
from tests.legality.rulesets.probes import Probe, both_sides, rows
from tests.legality.trips import MINUTE, at, leg, span, trip

HOURS = """
00:00-03:59 9 9 9
04:00-04:59 10 9 9
05:00-05:59 11 10 9
06:00-06:59 12 11 10
07:00-12:59 13 12 11
13:00-16:59 12.5 11.5 10.5
17:00-21:59 12 11 10
22:00-22:59 11 10 9
23:00-23:59 10 9 9
"""
# The average flight in minutes, and the least numbers of flights in columns 3 and 4.
COLUMNS = {29: (12, 18), 30: (8, 12), 49: (8, 12), 50: (5, 7)}
AUGMENTED = {(1, 1): 15, (1, 2): 15, (1, 3): 14, (2, 1): 18, (2, 2): 16.5, (2, 3): 15.25}
RESERVE = """
02:00-17:59 18
18:00-18:59 17
19:00-20:59 16
21:00-22:59 15
23:00-01:59 14
"""
# The nights due after 60 hours away and after more, from places 4, 5, 10 and 10.5 hours off Toronto.
NIGHTS = {"ANC": (0, 0), "LHR": (1, 2), "KHI": (1, 2), "DEL": (2, 3)}


def toronto(time, day="11"):
    return at(f"{day} {time}", "America/Toronto")


def flights(report, count, length, **attributes):
    """Short flights from the report on, of which the last lands `length` after it."""
    marks = {name: str(value) for name, value in attributes.items()}
    starts = [*(report + number * 15 * MINUTE for number in range(count - 1)), report + length - 10 * MINUTE]
    legs = [
        leg(("YYZ-YOW", "YOW-YYZ")[number % 2], start, "0:10", attributes=marks) for number, start in enumerate(starts)
    ]
    return trip(replace(legs[0], report=report), *legs[1:])


def fdp_hours():
    for band, cells in rows(HOURS):
        for start in band:
            for count, limit in zip((1, 5, 7), cells, strict=True):
                build = partial(flights, toronto(start), count, scheduled_block="1:00")
                yield from both_sides(f"{start}, {count} flights", build, as_duration(limit))


def fdp_column():
    for average, (third, fourth) in COLUMNS.items():
        for count in range(1, 20):
            build = partial(flights, toronto("08:00"), count, scheduled_block=f"0:{average}")
            limit = "11:00" if count >= fourth else "12:00" if count >= third else "13:00"
            yield from both_sides(f"{count} flights of {average} minutes", build, limit)


def fdp_augmented():
    def build(marks, length):
        report = toronto("08:00")
        return trip(leg("YYZ-HKG", report + length - span("12:00"), "12:00", report=report, attributes=marks))

    for (extra, facility), limit in AUGMENTED.items():
        marks = {"extra_pilots": str(extra), "rest_facility": str(facility)}
        # The cap of 700.62(1) would hide a table that gave more than 18 hours.
        settings = (("max_any_fdp", "24:00"),)
        yield from both_sides(
            f"{extra} in class {facility}", partial(build, marks), as_duration(limit), settings=settings
        )


def reserve_duty():
    def build(start, length):
        flight = leg("YYZ-YUL", start + length - span("1:00"))
        return Roster("R", "YYZ", [], [Activity("RAP", "standby", start, start + span("12:00"))], legs=[flight])

    for band, (limit,) in rows(RESERVE):
        for start in band:
            yield from both_sides(
                f"from {start}", partial(build, toronto(start)), as_duration(limit), "max_rap_and_fdp"
            )


def zone_nights():
    home = leg("YYZ-YYZ", toronto("10:00"), "10:00", release=toronto("20:00"))
    for origin, due in NIGHTS.items():
        for away, nights in zip(("60:00", "60:01"), due, strict=True):
            left = {"left_base": (home.release - span(away)).isoformat()}
            for given in range(4):
                onward = leg("YYZ-YUL", toronto("08:00", "12") + timedelta(days=given))
                roster = Roster("R", "YYZ", legs=[replace(home, origin=origin), onward], attributes=left)
                yield Probe(f"{origin} after {away}, {given} nights", roster, "zone_rest", given >= nights)


BY_TABLE = {table.__name__: table for table in (fdp_hours, fdp_column, fdp_augmented, reserve_duty, zone_nights)}

"""The tables of Part 117 and 121.467, restated in hours from the regulation and never read from the ruleset."""

from functools import partial

from tests.legality.rulesets.probes import both_sides, rows
from tests.legality.trips import at, fdp, leg, trip

TABLE_A = """
00:00-04:59 8
05:00-19:59 9
20:00-23:59 8
"""
TABLE_B = """
00:00-03:59 9 9 9 9 9 9 9
04:00-04:59 10 10 10 10 9 9 9
05:00-05:59 12 12 12 12 11.5 11 10.5
06:00-06:59 13 13 12 12 11.5 11 10.5
07:00-11:59 14 14 13 13 12.5 12 11.5
12:00-12:59 13 13 13 13 12.5 12 11.5
13:00-16:59 12 12 12 12 11.5 11 10.5
17:00-21:59 12 12 11 11 10 9 9
22:00-22:59 11 11 10 10 9 9 9
23:00-23:59 10 10 10 9 9 9 9
"""
TABLE_C = """
00:00-05:59 15 17 14 15.5 13 13.5
06:00-06:59 16 18.5 15 16.5 14 14.5
07:00-12:59 17 19 16.5 18 15 15.5
13:00-16:59 16 18.5 15 16.5 14 14.5
17:00-23:59 15 17 14 15.5 13 13.5
"""
# A winter day, a summer day, and the days of both clock changes in Charlotte.
DAYS = ("2027-01-11", "2027-07-12", "2027-03-14", "2027-11-07")


def as_duration(hours):
    return f"{int(float(hours))}:{round(float(hours) % 1 * 60):02}"


def cells_of(table, days):
    for band, cells in rows(table):
        for report in (at(f"{day} {edge}", "America/New_York") for day in days for edge in band):
            yield report, [*map(as_duration, cells)]


def one_flight(report, length, **attributes):
    marks = {name: str(value) for name, value in attributes.items()}
    return trip(leg("CLT-SFO", report, length, report=report, release=report + length, attributes=marks))


def table_a(days=DAYS):
    for report, (limit,) in cells_of(TABLE_A, days):
        yield from both_sides(f"Table A, {report}", partial(one_flight, report), limit, "max_flight_time")


def table_b(days=DAYS):
    for report, cells in cells_of(TABLE_B, days):
        for segments, limit in enumerate([*cells, cells[-1]], 1):

            def build(length, report=report, segments=segments):
                return trip(fdp(report, length, segments, ("CLT", "ATL")))

            yield from both_sides(f"Table B, {report}, {segments} segments", build, limit)


def table_c(days=DAYS):
    for report, cells in cells_of(TABLE_C, days):
        for column, limit in enumerate(cells):
            build = partial(one_flight, report, rest_facility=column // 2 + 1, extra_pilots=column % 2 + 1)
            yield from both_sides(f"Table C, {report}, column {column + 1}", build, limit)


def cabin_duty():
    for extra, limit in enumerate(("14:00", "16:00", "18:00", "20:00", "20:00")):
        build = partial(one_flight, at("11 12:00"), extra_attendants=extra, international="true")
        yield from both_sides(f"{extra} more attendants", build, limit, "cabin_duty", (("category", "cabin"),))


BY_TABLE = {"table_a": table_a, "table_b": partial(table_b, DAYS[:1]), "table_c": table_c, "cabin_duty": cabin_duty}

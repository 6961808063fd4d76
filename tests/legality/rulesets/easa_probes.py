"""EASA's tables, restated from the regulation and never read from the ruleset."""

from tests.legality.rulesets.probes import Probe, rows
from tests.legality.trips import MINUTE, at, fdp, span, trip

TABLE_2 = """
06:00-13:29 13:00 12:30 12:00 11:30 11:00 10:30 10:00 09:30 09:00
13:30-13:59 12:45 12:15 11:45 11:15 10:45 10:15 09:45 09:15 09:00
14:00-14:29 12:30 12:00 11:30 11:00 10:30 10:00 09:30 09:00 09:00
14:30-14:59 12:15 11:45 11:15 10:45 10:15 09:45 09:15 09:00 09:00
15:00-15:29 12:00 11:30 11:00 10:30 10:00 09:30 09:00 09:00 09:00
15:30-15:59 11:45 11:15 10:45 10:15 09:45 09:15 09:00 09:00 09:00
16:00-16:29 11:30 11:00 10:30 10:00 09:30 09:00 09:00 09:00 09:00
16:30-16:59 11:15 10:45 10:15 09:45 09:15 09:00 09:00 09:00 09:00
17:00-04:59 11:00 10:30 10:00 09:30 09:00 09:00 09:00 09:00 09:00
05:00-05:14 12:00 11:30 11:00 10:30 10:00 09:30 09:00 09:00 09:00
05:15-05:29 12:15 11:45 11:15 10:45 10:15 09:45 09:15 09:00 09:00
05:30-05:44 12:30 12:00 11:30 11:00 10:30 10:00 09:30 09:00 09:00
05:45-05:59 12:45 12:15 11:45 11:15 10:45 10:15 09:45 09:15 09:00
"""
TABLE_3 = "11:00 10:30 10:00 09:30 09:00 09:00 09:00"
TABLE_4 = "12:00 11:30 11:00 10:30 10:00 09:30 09:00"
TABLE_1 = {3: "BDDDD", 4: "BXDDD", 6: "BXDDD", 7: "BXXDD", 9: "BXXDD", 10: "BXXXD", 12: "BXXXD"}
HOURS = [("30:00", "47:59"), ("48:00", "71:59"), ("72:00", "95:59"), ("96:00", "119:59"), ("120:00", "150:00")]
# Airports by their hours ahead of Reykjavik in January.
AHEAD = {0: "KEF", 3: "DOH", 4: "DXB", 6: "DAC", 7: "BKK", 9: "NRT", 10: "BNE", 12: "NAN"}
# A winter day, a summer day, and the eves and days of both clock changes in Madrid.
DAYS = ("2027-01-11", "2027-07-12", "2027-03-27", "2027-03-28", "2027-10-30", "2027-10-31")


def both_sides(label, build, limit, rule="max_daily_fdp", settings=()):
    """`build` makes a pairing from a length, which may be the limit but not a minute more."""
    yield Probe(f"{label}, at {limit}", build(span(limit)), rule, True, settings)
    yield Probe(f"{label}, over {limit}", build(span(limit) + MINUTE), rule, False, settings)


def by_sectors(cells):
    return enumerate([cells[0], *cells], 1)


def acclimatised(days=DAYS):
    for band, cells in rows(TABLE_2):
        for report in (at(f"{day} {edge}", "Europe/Madrid") for day in days for edge in band):
            for sectors, limit in by_sectors(cells):

                def build(length, report=report, sectors=sectors):
                    return trip(fdp(report, length, sectors))

                yield from both_sides(f"Table 2, {report}, {sectors} sectors", build, limit)


def away(hours_ahead, elapsed, report, length, sectors=1):
    """A crew of Reykjavik that reports abroad, `elapsed` after it reported at home."""
    there = AHEAD[hours_ahead]
    return trip(fdp(report - span(elapsed), "8:00", 1, ("KEF", there)), fdp(report, length, sectors, (there, there)))


def unknown():
    for table, settings in ((TABLE_3, ()), (TABLE_4, (("frm", True),))):
        for sectors, limit in by_sectors(table.split()):

            def build(length, sectors=sectors):
                return away(6, "60:00", at("11 08:00"), length, sectors)

            yield from both_sides(f"state X, {sectors} sectors", build, limit, settings=settings)


def states():
    """At 05:00 in Reykjavik each state has a limit of its own, for one sector."""
    local_limit = {3: "13:00", 4: "13:00", 6: "13:00", 7: "13:00", 9: "12:30", 10: "12:00", 12: "11:00"}
    for hours_ahead, letters in TABLE_1.items():
        for edges, state in zip(HOURS, letters, strict=True):
            # Far to the east, 05:00 would not tell the states apart.
            report, home, local = ("11 05:00", "12:00", local_limit[hours_ahead])
            if hours_ahead >= 10:
                report, home, local = ("11 20:00", "11:00", "13:00") if state == "D" else ("11 08:00", "13:00", None)
            for elapsed in edges:

                def build(length, hours_ahead=hours_ahead, elapsed=elapsed, report=report):
                    return away(hours_ahead, elapsed, at(report), length)

                limit = {"B": home, "D": local, "X": "11:00"}[state]
                settings = ()
                if state == "X" and hours_ahead >= 10:
                    limit, settings = "12:00", (("frm", True),)
                yield from both_sides(f"Table 1, {hours_ahead} h, {elapsed}", build, limit, settings=settings)

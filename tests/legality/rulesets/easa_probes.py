"""EASA's tables, restated from the regulation and never read from the ruleset."""

from datetime import timedelta
from functools import partial

from tests.legality.rulesets.probes import Probe, both_sides, rows
from tests.legality.trips import at, fdp, leg, span, trip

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
EXTENDED = """
06:00-06:14 no no no no
06:15-06:29 13:15 12:45 12:15 11:45
06:30-06:44 13:30 13:00 12:30 12:00
06:45-06:59 13:45 13:15 12:45 12:15
07:00-13:29 14:00 13:30 13:00 12:30
13:30-13:59 13:45 13:15 12:45 no
14:00-14:29 13:30 13:00 12:30 no
14:30-14:59 13:15 12:45 12:15 no
15:00-15:29 13:00 12:30 12:00 no
15:30-15:59 12:45 no no no
16:00-16:29 12:30 no no no
16:30-16:59 12:15 no no no
17:00-17:29 12:00 no no no
17:30-17:59 11:45 no no no
18:00-18:29 11:30 no no no
18:30-18:59 11:15 no no no
19:00-05:59 no no no no
"""
CABIN = """
13:01-14:30 1:30 1:30 1:30
14:31-15:00 1:45 2:00 2:20
15:01-15:30 2:00 2:20 2:40
15:31-16:00 2:15 2:40 3:00
16:01-16:30 2:35 3:00 no
16:31-17:00 3:00 3:25 no
17:01-17:30 3:25 no no
17:31-18:00 3:50 no no
"""
INFLIGHT = {1: "16:00 15:00 14:00", 2: "17:00 16:00 15:00", 3: "17:00 16:00 15:00"}
NIGHTS = {4: "2233", 6: "2233", 7: "2334", 9: "2334", 10: "2345", 12: "2345"}
TABLE_3 = "11:00 10:30 10:00 09:30 09:00 09:00 09:00"
TABLE_4 = "12:00 11:30 11:00 10:30 10:00 09:30 09:00"
TABLE_1 = {3: "BDDDD", 4: "BXDDD", 6: "BXDDD", 7: "BXXDD", 9: "BXXDD", 10: "BXXXD", 12: "BXXXD"}
HOURS = [("30:00", "47:59"), ("48:00", "71:59"), ("72:00", "95:59"), ("96:00", "119:59"), ("120:00", "150:00")]
# Airports by their hours ahead of Reykjavik in January.
AHEAD = {0: "KEF", 3: "DOH", 4: "DXB", 6: "DAC", 7: "BKK", 9: "NRT", 10: "BNE", 12: "NAN"}
# A winter day, a summer day, and the eves and days of both clock changes in Madrid.
DAYS = ("2027-01-11", "2027-07-12", "2027-03-27", "2027-03-28", "2027-10-30", "2027-10-31")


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


def unknown(frm=False):
    for sectors, limit in by_sectors((TABLE_4 if frm else TABLE_3).split()):
        build = partial(away, 6, "60:00", at("11 08:00"), sectors=sectors)
        yield from both_sides(f"state X, {sectors} sectors", build, limit, settings=(("frm", frm),))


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


def extended():
    for band, cells in rows(EXTENDED):
        for report in (at(f"11 {edge}", "Europe/Madrid") for edge in band):
            for sectors, limit in by_sectors(cells):

                def build(length, report=report, sectors=sectors):
                    return trip(fdp(report, length, sectors, extension="true"))

                label = f"extension, {report}, {sectors} sectors"
                yield Probe(label, build("4:00"), "extension_allowed", limit != "no")
                yield from both_sides(label, build, limit) if limit != "no" else ()


def augmented(length, **attributes):
    """One sector from 08:00 that is too short in the air to earn the further hour."""
    marks = {"airborne": "9:00"} | {name: str(value) for name, value in attributes.items()}
    return trip(leg("MAD-LOS", "11 07:00", length, report=at("11 07:00"), attributes=marks))


def inflight():
    for extra, cells in INFLIGHT.items():
        for facility, limit in enumerate(cells.split(), 1):
            build = partial(augmented, extra_pilots=extra, rest_facility=facility)
            yield from both_sides(f"{extra} extra, class {facility}", build, limit)


def cabin():
    for band, cells in rows(CABIN):
        for length in band:
            for facility, least in enumerate(cells, 1):
                need = span("9:00" if least == "no" else least)
                for rest, kept in ((need, least != "no"), (need - span("0:01"), False)):
                    marks = {"cabin_facility": facility, "inflight_rest": str(rest)[:-3]}
                    pairing = augmented(length, extra_pilots=2, rest_facility=1, **marks)
                    label = f"cabin, FDP {length}, class {facility}, rest {rest}"
                    yield Probe(label, pairing, "cabin_inflight_rest", kept, (("category", "cabin"),))


def zone_nights():
    """The crew is home at noon, and reports again at noon."""
    home = at("20 12:00")
    for hours_ahead, cells in NIGHTS.items():
        for edges, need in zip([*HOURS[:3], ("96:00", "140:00")], map(int, cells), strict=True):
            for elapsed, nights in ((elapsed, nights) for elapsed in edges for nights in (need, need - 1)):
                pairing = trip(
                    fdp(home - span(elapsed), "6:00", 1, ("KEF", AHEAD[hours_ahead])),
                    fdp(home - span("6:00"), "6:00", 1, (AHEAD[hours_ahead], "KEF")),
                    fdp(home + timedelta(days=nights), "3:00", 1, ("KEF", "LHR")),
                )
                yield Probe(f"{hours_ahead} h, {elapsed}, {nights} nights", pairing, "zone_rest", nights == need)


BY_TABLE = {
    "acclimatisation": states,
    "fdp_acclimatised": partial(acclimatised, DAYS[:1]),
    "fdp_unknown": unknown,
    "fdp_unknown_frm": partial(unknown, frm=True),
    "fdp_extended": extended,
    "fdp_inflight_rest": inflight,
    "cabin_rest": cabin,
    "zone_nights": zone_nights,
}

from dataclasses import replace
from datetime import timedelta

import pytest

from legality import Engine, read_pairings, read_schedule
from tests.legality.rulesets import easa_probes
from tests.legality.trips import MINUTE, at, broken, fdp, leg, minutes, span, trip

MADRID = "Europe/Madrid"


@pytest.fixture(scope="module")
def easa():
    return Engine("easa")


def limit_of(engine, pairing, rule="max_daily_fdp"):
    return next(each.limit for each in engine.check([pairing])[0].violations if each.rule == rule)


def test_only_pairing_d_of_the_published_madrid_plan_is_illegal(easa, papers):
    verdicts = easa.check(read_pairings(papers / "madrid.published.json", read_schedule(papers / "madrid.csv")))
    assert [verdict.id for verdict in verdicts if not verdict.legal] == ["D"]
    (violation,) = verdicts[3].violations
    assert (violation.rule, violation.source) == ("max_daily_fdp", "ORO.FTL.205(b)(1)")
    assert (violation.actual, violation.limit, violation.legs) == (915, 720, ("M21", "M28", "M32", "M35"))
    assert violation.message == "FDP 15:15 exceeds 12:00 (report 07:15, 4 sectors)"


def test_the_unknown_state_cites_its_own_paragraph_and_ends_at_eight_sectors(easa):
    (violation,) = easa.check([easa_probes.away(6, "60:00", at("11 08:00"), "11:01")])[0].violations
    assert violation.source == "ORO.FTL.205(b)(2)"
    assert violation.message.endswith("1 sector)")
    assert broken(easa, easa_probes.away(6, "60:00", at("11 08:00"), "8:00", 9)) == ["max_sectors"]
    assert broken(easa, trip(fdp(at("11 08:00"), "8:00", 11))) == ["max_sectors"]


def test_steps_of_two_hours_carry_acclimatisation_along(easa):
    out = fdp(at("11 08:00"), "5:00", 1, ("KEF", "ATH")), fdp(at("12 08:00"), "5:00", 1, ("ATH", "DXB"))
    # 02:00 at home is 06:00 in Dubai.
    assert limit_of(easa, trip(*out, fdp(at("13 02:00"), "14:00", 1, ("DXB", "DAC")))) == minutes("13:00")


def test_a_crew_that_moves_on_stays_unknown_although_table_1_says_acclimatised(easa):
    out = fdp(at("11 08:00"), "8:00", 1, ("KEF", "DXB")), fdp(at("13 20:00"), "8:00", 1, ("DXB", "BKK"))
    # Seven hours from home and 97 hours on, but with only one local night in Bangkok.
    assert limit_of(easa, trip(*out, fdp(at("15 09:00"), "14:00", 1, ("BKK", "BKK")))) == minutes("11:00")
    assert limit_of(easa, trip(*out, fdp(at("18 02:00"), "14:00", 1, ("BKK", "BKK")))) == minutes("13:00")


def test_a_crew_that_comes_home_in_the_unknown_state_is_not_acclimatised_at_once(easa):
    out = fdp(at("11 08:00"), "8:00", 1, ("KEF", "BKK")), fdp(at("13 10:00"), "8:00", 1, ("BKK", "KEF"))
    assert limit_of(easa, trip(*out, fdp(at("14 09:00"), "14:00", 1, ("KEF", "KEF")))) == minutes("11:00")


def test_positioning_is_fdp_before_a_sector_but_not_after_and_is_never_a_sector(easa):
    def duty(last_lands):
        return trip(
            leg("MAD-BCN", "11 07:00", deadhead=True),
            leg("BCN-MAD", "11 09:00"),
            leg("MAD-BCN", at(last_lands) - span("4:00"), "4:00"),
            leg("BCN-MAD", "11 21:00", deadhead=True),
        )

    assert broken(easa, duty("11 19:00")) == []
    assert limit_of(easa, duty("11 19:01")) == minutes("13:00")
    assert broken(easa, trip(leg("MAD-SYD", "11 07:00", "22:00", deadhead=True))) == []


@pytest.mark.parametrize(("gap", "limit"), [("0:00", "13:00"), ("0:45", "13:45"), ("1:00", "14:00"), ("1:30", "13:30")])
def test_cabin_crew_get_the_pilots_limit_plus_at_most_an_hour(gap, limit):
    # The pilots report at 06:00. Only an hour of the cabin's lead counts, so the last is looked up at 05:30.
    pairing = trip(leg("MAD-LOS", at("11 07:00", MADRID), "14:00"))
    assert limit_of(Engine("easa", category="cabin", overrides={"cabin_early_report": gap}), pairing) == minutes(limit)


def test_pilots_get_nothing_from_the_cabins_early_report():
    engine = Engine("easa", overrides={"cabin_early_report": "1:00"})
    assert limit_of(engine, trip(fdp(at("11 06:00", MADRID), "15:00"))) == minutes("13:00")


@pytest.mark.parametrize(
    ("first", "second", "legal"), [(4, 4, True), (4, 5, False), (5, 4, False)], ids=["4-4", "4-5", "5-4"]
)
def test_consecutive_nights_have_four_sectors_at_most(easa, first, second, legal):
    nights = (fdp(at(f"{day} 23:00", MADRID), "8:00", n, ("MAD", "MAD")) for day, n in ((11, first), (12, second)))
    assert broken(easa, trip(*nights)) == ([] if legal else ["night_sectors"])


def test_a_recovery_rest_breaks_a_run_of_nights(easa):
    def nights(day):
        return trip(*(fdp(at(f"{each} 23:00", MADRID), "8:00", 5, ("MAD", "MAD")) for each in (11, day)))

    assert broken(easa, nights(13)) == ["night_sectors"]
    assert broken(easa, nights(14)) == []


@pytest.mark.parametrize(
    ("stop", "duty", "rest", "source"),
    [
        ("MAD", "10:00", "12:00", "ORO.FTL.235(a)(1)"),
        ("MAD", "13:00", "13:00", "ORO.FTL.235(a)(1)"),
        ("BCN", "8:00", "10:00", "ORO.FTL.235(b)"),
        ("BCN", "11:30", "11:30", "ORO.FTL.235(b)"),
    ],
)
@pytest.mark.parametrize("day", ["2027-01-11", "2027-03-27", "2027-10-30"])
def test_rest_is_the_longer_of_the_duty_and_the_floor_in_elapsed_time(easa, day, stop, duty, rest, source):
    report = at(f"{day} 09:00", MADRID)

    def pairing(length):
        return trip(fdp(report, duty, 1, ("MAD", stop)), fdp(report + span(duty) + length, "3:00", 1, (stop, "MAD")))

    assert broken(easa, pairing(span(rest))) == []
    (violation,) = easa.check([pairing(span(rest) - MINUTE)])[0].violations
    assert (violation.rule, violation.source, violation.limit) == ("min_rest", source, minutes(rest))


def test_no_rest_is_owed_before_positioning_but_both_duties_count_towards_the_next(easa):
    flown = fdp(at("11 06:00"), "9:00", 1, ("MAD", "BCN"))
    moved = [replace(each, deadhead=True) for each in fdp(at("11 20:00"), "4:00", 1, ("BCN", "FCO"))]
    assert broken(easa, trip(flown, moved)) == []
    assert broken(easa, trip(flown, moved, fdp(at("12 13:00"), "3:00", 1, ("FCO", "MAD")))) == []
    assert broken(easa, trip(flown, moved, fdp(at("12 12:59"), "3:00", 1, ("FCO", "MAD")))) == ["min_rest"]


def test_sixty_hours_in_seven_days_clips_the_first_duty_at_the_windows_edge(easa):
    week = [fdp(at(f"{day} 07:00"), "12:00", 2) for day in (11, 12, 13, 14, 15)]

    def with_a_sixth(report, length):
        return broken(easa, trip(*week, fdp(at(report), length, 2)))

    assert broken(easa, trip(*week)) == []
    # The first duty leaves the window as fast as the sixth enters it, unless the sixth starts earlier in the day.
    assert with_a_sixth("18 07:00", "12:00") == []
    assert with_a_sixth("18 06:59", "2:00") == ["duty_7_days"]


@pytest.mark.parametrize(("rule", "days"), [("duty_14_days", 11), ("duty_28_days", 19)])
def test_longer_duty_windows_hold_to_the_minute(easa, rule, days):
    duties = [fdp(at("04 07:00") + timedelta(days=day), "10:00", 2) for day in range(days)]
    last = duties[-1][-1]
    assert rule not in broken(easa, trip(*duties))
    assert rule in broken(easa, trip(*duties[:-1], duties[-1][0], replace(last, release=last.release + MINUTE)))


@pytest.mark.parametrize(
    ("rule", "first", "flights", "block", "every"),
    [
        ("block_28_days", "2027-01-04", 10, "10:00", 2),
        ("block_year", "2027-01-04", 90, "10:00", 4),
        ("block_12_months", "2027-07-01", 125, "8:00", 2.5),
    ],
)
def test_flight_time_windows_hold_to_the_minute_and_leave_out_deadheads(easa, rule, first, flights, block, every):
    legs = [leg("MAD-MAD", at(f"{first} 08:00") + timedelta(days=n * every), block) for n in range(flights)]
    longer = replace(legs[-1], arrival=legs[-1].arrival + MINUTE)
    assert broken(easa, trip(legs)) == []
    assert broken(easa, trip(legs[:-1], longer)) == [rule]
    assert broken(easa, trip(replace(legs[0], deadhead=True), legs[1:-1], longer)) == []

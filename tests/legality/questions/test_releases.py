"""When a duty must end. From a report at 07:00, the FDP may end at 17:00 and the duty at 20:00."""

import pytest

from legality import Activity, InputError, Notice, Pairing
from tests.legality.questions.crews import at, day_trip, flight, person, rules_of

TRIP = day_trip("T", 11)


def limits(answer):
    return [(it.instant, rules_of(it.reasons)) for it in (answer.latest_release, *answer.latest_release.later)]


def test_the_release_follows_the_latest_arrival(crewed):
    answer = crewed.how_late(TRIP, "Ta")
    assert (answer.release, limits(answer)) == (at(11, "13:30"), [(at(11, "17:30"), ["max_fdp"])])


def test_a_deadhead_home_has_its_own_limit(crewed):
    trip = day_trip("T", 11, "08:00-14:00", "15:00-17:00", deadhead=True)
    answer = crewed.how_late(trip, "Tb")
    assert (answer.on_blocks, answer.latest.instant) == (at(11, "14:00"), at(11, "16:30"))
    assert (answer.release, limits(answer)) == (at(11, "17:30"), [(at(11, "20:00"), ["max_duty"])])
    # Here the sector can lose only an hour, and the deadhead an hour and a half.
    answer = crewed.how_late(day_trip("T", 11, "08:00-16:00", "17:00-18:00", deadhead=True), "Tb")
    assert limits(answer) == [(at(11, "19:30"), ["max_fdp"]), (at(11, "20:00"), ["max_duty"])]
    assert (
        answer.latest_release.later[0].condition
        == "All of the delay falls on the ground before Tb, or in the air on Tb"
    )


def test_a_deadhead_that_is_too_late_already_says_when_it_had_to_end(crewed):
    answer = crewed.how_late(day_trip("T", 11, "08:00-14:00", "19:00-21:00", deadhead=True), "Tb")
    assert limits(answer) == [(at(11, "20:00"), ["max_duty"])]
    assert "the wait before Tb" in answer.latest_release.condition


def test_ground_duty_after_the_last_sector_counts_and_may_be_named(crewed):
    roster = person("C", "", TRIP, activities=[Activity("G", "ground", at(11, "14:00"), at(11, "18:00"))])
    answer = crewed.how_late(roster, "G")
    assert answer == crewed.how_late(roster, "Ta")
    assert limits(answer) == [(at(11, "20:00"), ["max_duty"])]


def test_a_called_standby_stands_for_its_duty(easa):
    roster = person("C", "", TRIP, activities=[Activity("SBY", "standby", at(11, "05:00"), at(11, "07:00"))])
    answer = easa.how_late(roster, "SBY")
    assert answer == easa.how_late(roster, "Tb")
    assert answer.legs == ("SBY", "Ta", "Tb") and answer.latest_release.instant > answer.release


def test_a_reserve_stands_for_the_duty_that_was_called_from_it(crewed):
    out = flight("Ta", "MAD-FCO", 11, "08:00-10:00", notices=[Notice("call", at(10, "18:00"))])
    reserve = Activity("RES", "reserve", at(10, "08:00"), at(10, "18:00"))
    roster = person("C", "", Pairing("T", "MAD", [out, TRIP.legs[1]]), activities=[reserve])
    assert crewed.how_late(roster, "RES").legs == ("Ta", "Tb")


def test_a_duty_with_no_flight_may_run_over(crewed, easa):
    answer = crewed.how_late(
        person("C", "", activities=[Activity("G", "ground", at(11, "07:00"), at(11, "12:00"))]), "G"
    )
    assert answer.latest_release.instant - answer.release == answer.latest.instant - at(11, "12:00")
    assert rules_of(answer.latest_release.reasons) == ["max_duty"] and answer.earliest_report.instant
    # CS FTL.1.225(b)(1): a standby lasts at most 16 hours.
    standby = Activity("SBY", "standby", at(11, "05:00"), at(11, "13:00"))
    assert easa.how_late(person("C", "", activities=[standby]), "SBY").latest.instant == at(11, "21:00")


def test_time_off_is_no_duty(crewed):
    with pytest.raises(InputError, match="is time off"):
        crewed.how_late(person("C", "", activities=[Activity("OFF", "off", at(11, "00:00"), at(12, "00:00"))]), "OFF")

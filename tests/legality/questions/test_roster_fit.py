"""Changes that break a roster's order, its period, or the continuity of its places."""

from dataclasses import replace

import pytest

from legality import Activity, Pairing, Roster
from tests.legality.questions.crews import at, day_trip, flight, hours, later, rules_of

TRIP = day_trip("T", 11)
OUT, WORK, HOME = (
    flight("ride out", "MAD-BCN", 11, "08:00-09:00", deadhead=True),
    flight("work", "BCN-FCO", 12, "08:00-10:00"),
    flight("ride home", "FCO-MAD", 13, "08:00-10:00", deadhead=True),
)


@pytest.fixture(params=["easa", "far117"])
def law(request, judge_of):
    return judge_of(request.param)


def refused(answer):
    return not answer.after.legal and rules_of(answer.appear)[0] == "fits_roster"


@pytest.mark.parametrize("roster", [Roster("C", "MAD", [TRIP]), Roster("C", "MAD", legs=TRIP.legs)])
@pytest.mark.parametrize(("leg", "by"), [(0, hours("6:00")), (0, hours("48:00")), (1, -hours("6:00"))])
def test_no_leg_passes_another_of_its_trip(law, category, roster, leg, by):
    answer = law.what_if(replace(roster, category=category), retime=[later(TRIP.legs[leg], by)])
    assert refused(answer)
    assert answer.appear[0].message == "Ta would begin after Tb, which must follow it"


def test_no_flight_passes_the_work_that_it_positions_for(law):
    course = Activity("SIM", "ground", at(12, "08:00"), at(12, "12:00"))
    roster = Roster("C", "MAD", activities=[course], legs=[OUT, replace(HOME, origin="BCN")])
    assert refused(law.what_if(roster, retime=[later(OUT, hours("36:00"))]))


def test_a_whole_trip_may_move_past_another(law):
    roster = Roster("C", "MAD", legs=[*TRIP.legs, *day_trip("U", 12).legs])
    assert law.what_if(roster, retime=[later(leg, hours("48:00")) for leg in TRIP.legs]).after.legal


@pytest.mark.parametrize("days", [-2, 2])
def test_no_leg_is_retimed_out_of_the_period(law, days):
    roster = Roster("C", "MAD", [TRIP], start=at(10, "00:00"), end=at(13, "00:00"))
    assert refused(law.what_if(roster, retime=[later(leg, days * hours("24:00")) for leg in TRIP.legs]))


def test_a_flight_that_only_lands_after_the_period_is_noted(judge):
    roster = Roster("C", "MAD", [TRIP], start=at(10, "00:00"), end=at(11, "13:00"))
    after = judge.what_if(roster, retime=[later(TRIP.legs[1], hours("1:00"))]).after
    assert after.legal
    assert after.assumptions[-1].startswith("The change runs past the roster's end")


def test_a_leg_that_was_beyond_the_period_may_still_be_retimed(judge):
    roster = Roster("C", "MAD", [TRIP], start=at(10, "00:00"), end=at(11, "10:30"))
    assert judge.what_if(roster, retime=[later(TRIP.legs[1], hours("1:00"))]).after.legal


@pytest.mark.parametrize("stated", [False, True])
@pytest.mark.parametrize("gone", [OUT, WORK, HOME])
def test_no_flight_is_removed_that_the_others_need(law, category, gone, stated):
    legs = [OUT, WORK, HOME]
    pairings = [Pairing(leg.id, "MAD", [leg]) for leg in legs if stated]
    roster = Roster("C", "MAD", pairings, legs=() if stated else legs, category=category)
    assert refused(law.what_if(roster, remove=gone.id))
    assert law.what_if(roster, remove=[leg.id for leg in legs]).after.legal


def test_a_crew_that_is_carried_in_must_get_home(law):
    roster = Roster("C", "MAD", [day_trip("U", 15)], legs=[HOME])
    assert refused(law.what_if(roster, remove=HOME.id))
    assert law.what_if(roster, remove="U").after.legal
    other = Pairing("other", "MAD", [flight("later ride", "FCO-MAD", 13, "14:00-16:00", deadhead=True)])
    assert law.what_if(roster, remove=HOME.id, add=[other]).after.legal


def test_a_gap_that_was_there_already_is_not_the_changes(law):
    roster = Roster("C", "MAD", [day_trip("U", 15)], legs=[OUT, HOME])
    assert law.what_if(roster, remove="U").appear == ()


def test_a_trip_that_is_added_last_may_end_away_from_base_with_a_note(law):
    free, out = Roster("C", "MAD", start=at(8, "00:00"), end=at(20, "00:00")), Pairing("O", "MAD", TRIP.legs[:1])
    note = "O leaves the crew at FCO, and the roster has no flight home to MAD"
    for verdict in (law.what_if(free, add=[out]).after, *law.who_can_fly(out, [free]).legal[:1]):
        assert (verdict.legal, verdict.assumptions[-1]) == (True, note)
    assert note not in law.what_if(free, add=[out, Pairing("H", "MAD", [HOME])]).after.assumptions
    busy = replace(free, pairings=[day_trip("U", 15)])
    assert refused(law.what_if(busy, add=[out]))
    assert [len(law.who_can_fly(out, [each]).legal) for each in (free, busy)] == [1, 0]

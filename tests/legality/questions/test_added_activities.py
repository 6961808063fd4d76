"""`what_if` with sickness, standby or a day off."""

from dataclasses import replace

import pytest

from legality import Activity, InputError, Pairing
from tests.legality.questions.crews import at, day_trip, figures, flight, person, rules_of

TRIP = day_trip("T", 11)
AWAY = Pairing("W", "MAD", [flight("Wa", "MAD-FCO", 11, "08:00-10:00"), flight("Wb", "FCO-MAD", 12, "08:00-10:00")])


def sick(start, end):
    return Activity("SICK", "sick", start, end)


def test_sickness_takes_off_each_trip_that_it_touches_whole(crewed):
    roster = person("C", "", day_trip("E", 9), AWAY, day_trip("L", 14))
    answer = crewed.what_if(roster, add=[added := sick(at(11, "00:00"), at(12, "00:00"))])
    assert (answer.after.legal, answer.taken_off) == (True, ("Wa", "Wb"))
    assert (
        answer.after.cost
        == crewed.check([person("C", "", day_trip("E", 9), day_trip("L", 14), activities=[added])])[0].cost
        == 800
    )


def test_sickness_down_route_keeps_what_was_flown_and_strands_the_crew(crewed):
    answer = crewed.what_if(person("C", "", AWAY), add=[sick(at(11, "20:00"), at(14, "00:00"))])
    assert (answer.taken_off, answer.after.legal) == (("Wb",), False)
    assert "left at FCO" in answer.appear[0].message
    assert crewed.what_if(person("C", "", AWAY), add=[sick(at(11, "12:00"), at(11, "20:00"))]).taken_off == ()


@pytest.mark.parametrize(
    ("since", "released"), [("07:40", "07:40"), ("10:10", "10:30"), ("10:45", "10:45"), ("12:00", "13:30")]
)
def test_duty_that_was_served_before_the_sickness_still_counts(crewed, since, released):
    """A report for nothing is ground duty. Nobody falls sick in the air."""
    evening = day_trip("N", 11, "19:00-20:00", "21:00-22:00")
    answer = crewed.what_if(person("C", "", TRIP, evening), add=[sick(at(11, since), at(11, "15:00"))])
    [(rest, _)] = figures(answer.after.violations, "min_rest")
    assert rest * 60 == (at(11, "18:00") - at(11, released)).seconds
    assert "days_off_kept" not in rules_of(answer.after.violations)


def test_an_activity_keeps_what_lies_outside_the_sickness(crewed):
    leave = Activity("LV", "leave", at(10, "00:00"), at(15, "00:00"))
    standby = Activity("SBY", "standby", at(16, "05:00"), at(16, "13:00"))
    roster = person("C", "", activities=[leave, standby])
    middle = sick(at(11, "00:00"), at(12, "00:00"))
    assert crewed.what_if(roster, add=[middle]).after.legal
    assert rules_of(crewed.what_if(roster, add=[middle, day_trip("T", 13)]).appear) == ["fits_roster"]
    answer = crewed.what_if(roster, add=[sick(at(14, "00:00"), at(17, "00:00"))])
    assert (answer.after.legal, answer.taken_off) == (True, ("SBY",))


def test_a_day_off_or_a_standby_must_fit_and_is_judged(crewed):
    roster, off = person("C", "", TRIP), Activity("OFF", "off", at(11, "00:00"), at(12, "00:00"))
    assert rules_of(crewed.what_if(roster, add=[off]).appear) == ["fits_roster"]
    assert crewed.what_if(roster, add=[off], remove="T").after.legal
    soon = Activity("SBY", "standby", at(11, "21:00"), at(12, "03:00"))
    answer = crewed.what_if(roster, add=[soon])
    assert answer.appear and answer.appear == crewed.check([replace(roster, activities=[soon])])[0].violations
    late = Activity("SBY", "standby", at(12, "05:00"), at(12, "13:00"))
    assert crewed.what_if(roster, add=[late]).after.legal
    assert rules_of(crewed.what_if(roster, add=[late], contact=at(12, "05:01")).appear) == ["fits_roster"]


def test_an_unknown_kind_is_bad_input(crewed):
    with pytest.raises(InputError, match="cannot be 'holiday'"):
        crewed.what_if(person("C", ""), add=[Activity("H", "holiday", at(11, "00:00"), at(12, "00:00"))])

"""A delay that carries on. The shortest sit is 0:50 in Rome and 0:30 elsewhere."""

from dataclasses import replace

import pytest

from legality import Activity, Pairing
from tests.legality.questions.crews import at, figures, flight, hours, later, person, rules_of

LEGS = [
    flight("a", "MAD-FCO", 11, "08:00-10:00"),
    flight("b", "FCO-MAD", 11, "11:00-13:00"),
    flight("c", "MAD-BCN", 11, "14:30-15:15"),
    flight("d", "BCN-MAD", 11, "15:45-16:30"),
]
ROSTER = person("C", "", Pairing("T", "MAD", LEGS))


def leaves(answer):
    return {each.leg: f"{each.departure:%H:%M}" for each in answer.retimed}


@pytest.mark.parametrize(
    ("delay", "times"),
    [
        ("0:10", {"a": "08:10"}),
        ("1:10", {"a": "09:10", "b": "12:00"}),
        ("1:40", {"a": "09:40", "b": "12:30", "c": "15:00", "d": "16:15"}),
    ],
)
def test_later_legs_leave_as_soon_as_their_sits_allow(crewed, delay, times):
    answer = crewed.what_if(ROSTER, retime=[later(LEGS[0], hours(delay))], notice="reported", carry_delay=True)
    assert (leaves(answer), answer.after.legal) == (times, True)
    assert answer.after == crewed.what_if(ROSTER, retime=answer.retimed, notice="reported").after


def test_the_carried_delay_breaks_the_fdp_and_not_the_fit(crewed):
    retime = [later(LEGS[0], hours("1:41"))]
    assert rules_of(crewed.what_if(ROSTER, retime=retime, notice="reported").appear) == ["fits_roster"]
    answer = crewed.what_if(ROSTER, retime=retime, notice="reported", carry_delay=True)
    assert figures(answer.appear, "max_fdp") == [(601, 600)]


def test_a_leg_that_is_given_its_times_keeps_them(crewed):
    retime = [later(LEGS[0], hours("0:30")), later(LEGS[2], hours("0:05"))]
    answer = crewed.what_if(ROSTER, retime=retime, carry_delay=True)
    assert leaves(answer) == {"a": "08:30", "b": "11:20", "c": "14:35", "d": "15:50"}


def test_where_no_rule_sets_a_sit_it_keeps_an_hour_or_what_it_had(judge):
    answer = judge.what_if(ROSTER, retime=[later(LEGS[0], hours("0:45"))], carry_delay=True)
    assert leaves(answer) == {"a": "08:45", "b": "11:45", "c": "14:45", "d": "16:00"}
    assert "No rule sets a shortest sit before c, so it is taken to need 1:00" in answer.after.assumptions


def test_ground_duty_waits_too_but_the_next_duty_does_not(crewed):
    ground = Activity("G", "ground", at(11, "16:45"), at(11, "17:45"))
    morning = Activity("M", "ground", at(12, "07:00"), at(12, "09:00"))
    roster = replace(ROSTER, activities=[ground, morning])
    answer = crewed.what_if(roster, retime=[later(LEGS[3], hours("2:00"))], carry_delay=True)
    assert leaves(answer) == {"d": "17:45", "G": "18:45"}
    assert "min_rest" in rules_of(answer.appear)

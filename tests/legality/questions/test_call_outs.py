"""Calling crews from standby and reserve. Madrid is at UTC+1, and the standby runs from 07:00Z to 19:00Z."""

from dataclasses import replace

import pytest

from legality import Activity, InputError, Pairing, Roster
from tests.legality.questions.crews import at, day_trip, fault, figures, flight, rules_of

LONG = Pairing("T", "MAD", fault("standby-trip").legs)
SHORT = day_trip("S", 11, "10:00-12:00", "13:00-15:00")


def on_call(kind="standby", category=""):
    roster = fault("standby")
    return replace(roster, activities=[replace(roster.activities[0], kind=kind)], category=category)


def reserves(*days, category=""):
    entries = [Activity(f"R{day}", "reserve", at(day, "07:00"), at(day, "19:00")) for day in days]
    return Roster("C", "MAD", activities=entries, category=category)


def test_the_standby_ends_at_the_report_and_shortens_the_fdp(easa, category):
    """Nine hours of standby take three from the 11:00 of Table 2. From 14:15Z, 12:00 less 1:15 is just enough."""
    answer = easa.who_can_fly(LONG, [on_call(category=category)])
    [verdict], [call] = answer.illegal, answer.call_outs
    assert figures(verdict.violations, "max_daily_fdp") == [(645, 480)]
    assert verdict.assumptions[-1].endswith("SBY ends at 2027-01-11T16:00Z")
    assert (call.roster, call.activity, call.latest_call.instant) == ("q2", "SBY", None)
    assert call.latest_report.instant == at(11, "14:15")


@pytest.mark.parametrize("remove", [[], ["SBY"]])
def test_removing_a_standby_does_not_undo_the_part_served(easa, category, remove):
    after = easa.what_if(on_call(category=category), add=[LONG], remove=remove).after
    assert figures(after.violations, "max_daily_fdp") == [(645, 480)]


def test_a_standby_that_has_not_begun_can_be_replaced(easa):
    assert easa.what_if(on_call(), add=[LONG], remove="SBY", notice="new_plan").after.legal
    after = easa.what_if(on_call(), add=[LONG], remove="SBY", contact=at(10, "12:00")).after
    assert (after.legal, after.assumptions[-1]) == (True, "SBY is taken never to have begun")


def test_a_standby_that_is_cancelled_half_way_still_needs_its_rest(easa):
    night = day_trip("N", 11, "20:30-21:30", "22:15-23:15")
    assert "SBY is taken never to have begun" in easa.what_if(on_call(), add=[night], remove="SBY").after.assumptions
    assert not easa.what_if(on_call(), add=[night], remove="SBY", contact=at(11, "10:00")).after.legal


@pytest.mark.parametrize("kind", ["standby", "airport_standby"])
@pytest.mark.parametrize("rules", ["easa", "far117"])
def test_a_call_out_that_fits_is_legal(judge_of, rules, kind, category):
    answer = judge_of(rules).who_can_fly(SHORT, [Roster("free", "MAD"), on_call(kind, category)])
    assert [verdict.id for verdict in answer.legal] == ["free", "q2"]
    assert [(call.roster, call.latest_call.instant) for call in answer.call_outs] == [("q2", at(11, "09:00"))]


@pytest.mark.parametrize(
    ("kind", "report", "rule"), [("standby", "17:00", "max_rap_and_fdp"), ("airport_standby", "15:00", "max_daily_fdp")]
)
def test_part_117_counts_from_the_start_of_the_reserve(far, kind, report, rule):
    """The FDP of 6:00 must end within 16 hours of a short call's start, and within Table B's 14 at the airport."""
    [call] = far.who_can_fly(SHORT, [on_call(kind)]).call_outs
    assert (call.latest_report.instant, rules_of(call.latest_report.reasons)) == (at(11, report), [rule])


@pytest.mark.parametrize("rules", ["easa", "far117"])
def test_a_reserve_must_be_called_ten_hours_ahead(judge_of, rules, category):
    judge, trip, roster = (
        judge_of(rules),
        day_trip("E", 11, "19:00-20:00", "21:00-22:00"),
        reserves(11, category=category),
    )
    answer = judge.who_can_fly(trip, [roster])
    assert (len(answer.legal), answer.call_outs[0].latest_call.instant) == (1, at(11, "08:00"))
    assert "called from reserve at 2027-01-11T08:00Z" in answer.legal[0].assumptions[-1]
    assert judge.who_can_fly(trip, [roster], contact=at(11, "08:00")).legal
    assert not judge.who_can_fly(trip, [roster], contact=at(11, "08:01")).legal


@pytest.mark.parametrize("rules", ["easa", "far117"])
@pytest.mark.parametrize("contact", [None, at(10, "12:00")])
@pytest.mark.parametrize("times", [("10:00-12:00", "13:00-15:00"), ("08:00-10:00", "11:00-13:00")])
def test_nobody_is_called_before_their_reserve_begins(judge_of, rules, contact, times):
    answer = judge_of(rules).who_can_fly(day_trip("S", 11, *times), [reserves(11)], contact=contact)
    assert not answer.legal
    assert not any(call.latest_call.instant or call.latest_report.instant for call in answer.call_outs)


@pytest.mark.parametrize("rules", ["easa", "far117"])
def test_yesterdays_reserve_can_take_the_call(judge_of, rules):
    answer = judge_of(rules).who_can_fly(SHORT, [reserves(10, 11)])
    assert answer.call_outs[0].latest_call.instant == at(10, "19:00")
    assert answer.legal[0].assumptions[-1].endswith("R11 is taken off")


def test_a_call_after_a_night_on_standby_is_worth_stating(easa):
    """The hours from 23:00 to 07:00 do not count until the crew is called."""
    roster = Roster("C", "MAD", activities=[Activity("SBY", "standby", at(10, "22:00"), at(11, "10:00"))])
    trip = day_trip("T", 11, "08:00-12:00", "14:00-18:30")
    assert not easa.who_can_fly(trip, [roster]).legal
    assert easa.who_can_fly(trip, [roster], contact=at(11, "05:30")).legal


def test_a_trip_takes_off_the_standbys_in_its_way_and_no_others(judge):
    days = [Activity(f"S{day}", "standby", at(day, "06:00"), at(day, "14:00")) for day in (11, 12, 13)]
    legs = [flight("out", "MAD-FCO", 11, "08:00-10:00"), flight("back", "FCO-MAD", 12, "08:00-10:00")]
    [verdict] = judge.who_can_fly(Pairing("L", "MAD", legs), [Roster("C", "MAD", activities=days)]).legal
    assert verdict.assumptions[-1].endswith("S11 ends at 2027-01-11T07:00Z, S12 is taken off")


def test_nobody_is_called_from_ground_duty_or_before_their_standby(judge):
    ground = Roster("ground", "MAD", activities=[Activity("SIM", "ground", at(11, "06:00"), at(11, "14:00"))])
    afternoon = Roster("afternoon", "MAD", activities=[Activity("SBY", "standby", at(11, "12:00"), at(11, "20:00"))])
    answer = judge.who_can_fly(SHORT, [ground, afternoon])
    assert ([rules_of(each.violations) for each in answer.illegal], answer.call_outs) == ([["fits_roster"]] * 2, ())


def test_a_planner_can_leave_standbys_alone(judge):
    answer = judge.who_can_fly(SHORT, [on_call()], call_out=False)
    assert (rules_of(answer.illegal[0].violations), answer.call_outs) == (["fits_roster"], ())


def test_a_call_after_the_report_is_too_late(judge):
    [verdict] = judge.who_can_fly(SHORT, [on_call()], contact=at(11, "09:30")).illegal
    assert "is after the report" in verdict.violations[0].message


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"contact": at(11, "10:01")}, "after Sa leaves"),
        ({"contact": at(11, "08:00"), "call_out": False}, "nobody is to be called out"),
        ({"contact": at(11, "08:00").replace(tzinfo=None)}, "has no time zone"),
    ],
)
def test_a_contact_that_makes_no_sense_is_bad_input(judge, options, words):
    with pytest.raises(InputError, match=words):
        judge.who_can_fly(SHORT, [on_call()], **options)


def test_a_standby_in_two_rows_is_called_as_the_first_begins(easa):
    rows = [
        Activity("S1", "standby", at(10, "22:00"), at(11, "05:30")),
        Activity("S2", "standby", at(11, "05:30"), at(11, "10:00")),
    ]
    answer = easa.who_can_fly(day_trip("T", 11, "08:00-12:00", "14:00-18:30"), [Roster("C", "MAD", activities=rows)])
    assert "called from standby at 2027-01-10T22:00Z" in answer.illegal[0].assumptions[-1]


def test_a_call_that_the_reserve_states_is_kept(easa):
    reserve = Activity("R", "reserve", at(11, "07:00"), at(11, "19:00"), attributes={"contact": "2027-01-11T09:00Z"})
    trip = day_trip("E", 11, "19:00-20:00", "21:00-22:00")
    [verdict] = easa.who_can_fly(trip, [Roster("C", "MAD", activities=[reserve])]).illegal
    assert figures(verdict.violations, "reserve_notice") == [(540, 600)]

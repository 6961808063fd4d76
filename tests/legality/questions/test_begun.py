"""Work that has begun counts even when it is removed. The trip reports at 07:00, and the evening's at 18:00."""

from dataclasses import replace

import pytest

from legality import Activity, Change, Notice, Pairing, Roster
from tests.legality.questions.crews import at, day_trip, figures, flight, hours, later, rules_of

TRIP, EVENING = day_trip("T", 11), day_trip("N", 11, "19:00-20:00", "21:00-22:00")
ACTUAL = {"actual": "true"}
FLOWN = replace(TRIP, legs=[replace(leg, attributes=ACTUAL) for leg in TRIP.legs])
FOUR = [*TRIP.legs, *day_trip("U", 11, "14:30-15:00", "15:30-16:00").legs]


def crew(*pairings, activities=(), legs=()):
    return Roster("C", "MAD", pairings, activities, legs=legs, start=at(8, "00:00"), end=at(16, "00:00"))


def first_leg(trip, **fields):
    return replace(trip, legs=[replace(trip.legs[0], **fields), *trip.legs[1:]])


def released(answer):
    """When the rest before the evening began, if it is too short."""
    assert "fits_roster" not in rules_of(answer.after.violations)
    rests = figures(answer.after.violations, "min_rest")
    return f"{at(11, '18:00') - rests[-1][0] * hours('0:01'):%H:%M}" if rests else None


def asked(notice, clock):
    return {"notice": notice, "contact": clock and at(11, clock)}


@pytest.mark.parametrize("rules", ["easa", "far117"])
def test_a_report_for_a_removed_trip_is_ground_duty(judge_of, rules):
    judge, roster = judge_of(rules), crew(first_leg(TRIP, report=at(11, "07:00")))
    night = day_trip("N", 11, "17:00-19:30", "20:15-22:45")
    change = {"remove": ["T"], "add": [night], **asked("reported", "07:45")}
    ground = Activity("report for Ta", "ground", at(11, "07:00"), at(11, "07:45"))
    [by_hand], after = judge.check([crew(night, activities=[ground])]), judge.what_if(roster, **change).after
    assert after.violations == by_hand.violations != ()
    assert "from 2027-01-11T07:00Z to 2027-01-11T07:45Z still counts" in after.assumptions[-1]
    assert not judge.what_if_together([Change(roster, **change)]).legal


@pytest.mark.parametrize(
    ("trip", "notice", "contact", "until"),
    [
        (TRIP, "unknown", None, None),
        (TRIP, "unknown", "06:59", None),
        (TRIP, "unknown", "07:00", "07:01"),
        (TRIP, "told", "07:45", "07:45"),
        (TRIP, "reported", "06:30", "07:01"),
        (TRIP, "reported", None, "08:00"),
        (TRIP, "unknown", "12:00", "13:30"),
        (TRIP, "new_plan", "15:00", None),
        (FLOWN, "unknown", None, "13:30"),
        (FLOWN, "unknown", "06:00", None),
        (FLOWN, "new_plan", None, None),
    ],
)
def test_a_removed_trip_counts_until_the_crew_hears(judge, trip, notice, contact, until):
    assert released(judge.what_if(crew(trip), remove="T", add=[EVENING], **asked(notice, contact))) == until


@pytest.mark.parametrize(
    ("notice", "contact", "until"),
    [("unknown", None, None), ("unknown", "12:00", "12:00"), ("reported", None, "14:00")],
)
@pytest.mark.parametrize("kind", ["ground", "airport_standby"])
def test_removed_work_on_the_ground_keeps_the_part_served(judge, kind, notice, contact, until):
    roster, night = (
        crew(activities=[Activity("G", kind, at(11, "06:00"), at(11, "14:00"))]),
        day_trip("N", 12, "01:00-02:00", "03:00-04:00"),
    )
    served = [Activity("G", kind, at(11, "06:00"), at(11, until))] if until else []
    after = judge.what_if(roster, remove="G", add=[night], **asked(notice, contact)).after
    assert after.violations == judge.check([crew(night, activities=served)])[0].violations
    assert after.legal == (until != "14:00")


def test_a_flight_that_has_left_strands_the_crew(judge):
    answer = judge.what_if(crew(TRIP), remove="T", contact=at(11, "08:01"))
    assert "left at FCO" in answer.appear[0].message
    assert answer.after.assumptions[-1].startswith("Ta has left by the contact")


def test_a_wait_for_the_last_flights_counts(judge):
    """The evening is so late that only the wait cuts its rest."""
    night = day_trip("N", 12, "01:30-02:30", "03:00-04:00")
    for clock, rests in (("13:30", []), ("14:15", [(615, 660)])):
        after = judge.what_if(crew(night, legs=FOUR), remove=["Ua", "Ub"], contact=at(11, clock)).after
        assert figures(after.violations, "min_rest") == rests


def test_the_report_for_the_first_flights_begins_the_rest_of_the_duty(judge):
    roster = crew(legs=[*TRIP.legs, *day_trip("U", 11, "13:30-15:00", "16:00-17:30").legs])
    after = judge.what_if(roster, remove=["Ta", "Tb"], contact=at(11, "07:45")).after
    assert figures(after.violations, "max_fdp") == [(630, 600)]


@pytest.mark.parametrize("contact", [None, "14:45"])
def test_flights_that_wait_for_a_late_one_have_not_left(judge, contact):
    late = [later(FOUR[1], hours("2:00"))]
    assert judge.what_if(crew(legs=FOUR), remove=["Ua", "Ub"], retime=late, **asked("reported", contact)).after.legal


@pytest.mark.parametrize("contact", [None, "08:30"])
def test_a_report_for_today_is_none_for_tomorrow(judge, contact):
    roster, late = crew(TRIP, day_trip("U", 12)), [later(TRIP.legs[1], hours("0:30"))]
    after = judge.what_if(roster, remove="U", retime=late, **asked("reported", contact)).after
    assert after.legal and "still counts" not in str(after.assumptions)


@pytest.mark.parametrize("contact", [None, "10:00"])
def test_a_first_report_counts_though_the_crew_was_sent_home(judge, contact):
    told = {"planned_report": at(11, "07:00"), "notices": [Notice("delay", at(11, "09:00"), at(11, "13:00"))]}
    roster = crew(first_leg(day_trip("T", 11, "14:00-15:00", "15:30-16:30"), **told))
    spells = (Activity("SICK", "sick", at(11, since), at(11, "17:00")) for since in ("00:00", "10:00"))
    for change in ({"remove": "T", "add": [EVENING]}, *({"add": [sick, EVENING]} for sick in spells)):
        assert released(judge.what_if(roster, **change, **asked("unknown", contact))) == "09:00"


@pytest.mark.parametrize(("rules", "is_legal"), [("far117", False), ("easa", True)])
def test_the_wait_for_a_delayed_report_counts_where_the_rules_make_it_no_rest(judge_of, rules, is_legal):
    told = {"planned_report": at(11, "07:00"), "notices": [Notice("delay", at(11, "06:00"), at(11, "13:00"))]}
    roster = crew(first_leg(day_trip("T", 11, "14:00-15:00", "16:00-17:00"), **told))
    night = day_trip("N", 11, "19:00-21:00", "22:00-23:45")
    after = judge_of(rules).what_if(roster, remove=["T"], add=[night], **asked("told", "12:00")).after
    by_hand = crew(night, activities=[Activity("on hold for Ta", "standby", at(11, "07:00"), at(11, "12:00"))])
    assert after.legal is is_legal
    assert is_legal or rules_of(after.violations) == rules_of(judge_of(rules).check([by_hand])[0].violations)


def test_a_call_for_a_removed_trip_stays_on_the_standby(easa):
    """Woken at 23:30, the crew has lost the night that a first call at 05:30 would have left it."""
    standby, long = (
        Activity("S", "standby", at(10, "22:00"), at(11, "07:00")),
        day_trip("L", 11, "08:00-12:00", "14:00-18:30"),
    )
    for notices, legal in (((), True), ([Notice("call", at(10, "22:30"))], False)):
        roster = crew(first_leg(TRIP, notices=notices), activities=[standby])
        assert easa.what_if(roster, remove="T", add=[long], contact=at(11, "05:30")).after.legal == legal


def test_a_flown_trip_may_be_given_again_with_another_end(judge):
    other = Pairing("T", "MAD", [FLOWN.legs[0], flight("Tc", "FCO-MAD", 11, "12:00-14:00")])
    assert judge.what_if(crew(first_leg(TRIP, attributes=ACTUAL)), remove="T", add=[other]).after.legal


@pytest.mark.parametrize(
    ("trip", "notice", "contact", "until"),
    [
        (TRIP, "unknown", None, None),
        (TRIP, "unknown", "06:00", None),
        (TRIP, "unknown", "07:45", "07:45"),
        (TRIP, "reported", None, "08:00"),
        (FLOWN, "unknown", None, "13:30"),
        (FLOWN, "new_plan", None, None),
    ],
)
def test_sickness_from_midnight_undoes_no_work(judge, trip, notice, contact, until):
    sick = Activity("SICK", "sick", at(11, "00:00"), at(11, "15:00"))
    assert released(judge.what_if(crew(trip, EVENING), add=[sick], **asked(notice, contact))) == until


def test_a_flight_that_is_given_again_later_keeps_its_report(judge):
    again = day_trip("T", 11, "09:45-11:45", "15:30-17:30")
    after = judge.what_if(crew(TRIP), remove="T", add=[again], contact=at(11, "08:30")).after
    assert figures(after.violations, "max_fdp") == [(630, 600)]


def test_sickness_that_lies_wholly_in_work_done_does_not_fit(judge):
    answer = judge.what_if(crew(FLOWN), add=[Activity("SICK", "sick", at(11, "06:00"), at(11, "12:00"))])
    assert (rules_of(answer.appear), answer.taken_off) == (["fits_roster"], ())


def test_a_standby_at_home_ends_at_the_contact_whatever_the_notice(judge):
    roster = crew(activities=[Activity("S", "standby", at(11, "04:00"), at(11, "12:00"))])
    one, other = (judge.what_if(roster, remove="S", add=[EVENING], **asked(it, "05:00")) for it in ("told", "reported"))
    assert one.after == other.after

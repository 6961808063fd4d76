"""Someone whose roster was illegal already is never legal, but can be offered."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest
from google.protobuf.json_format import Parse

from legality import Activity, Pairing
from legality.service.v1 import service_pb2 as pb
from legality.service.wire import messages
from legality.service.wire.rosters import read_rosters
from tests.legality.questions.crews import FAULTS, at, day_trip, flight, person, rules_of

TRIP = day_trip("T", 11)


def short_turn(day):
    return day_trip("S", day, back="10:20-12:20")


def offered(judge, *pairings, activities=(), **more):
    answer = judge.who_can_fly(TRIP, [person("C", "", *pairings, activities=activities)], **more)
    assert not answer.legal
    return [rules_of(each.verdict.violations) for each in answer.already_illegal]


def test_a_short_turn_last_week_leaves_a_standby_to_be_called(judge_of):
    request = Parse((FAULTS / "old-violation.json").read_text(), pb.WhoCanFlyRequest())
    trip, rosters = messages.read_pairing(request.pairing, ""), read_rosters(request.rosters, "")
    answer = judge_of("acme").who_can_fly(trip, rosters, contact=messages.read_instant(request.contact, ""))
    [candidate], [call] = answer.already_illegal, answer.call_outs
    assert (answer.legal, len(answer.illegal), call.latest_call.instant) == ((), 1, None)
    assert (candidate.verdict.legal, rules_of(candidate.verdict.violations)) == (False, ["min_sit"])
    # The report is at 07:00, and the operator asks for 1:30 of notice.
    assert candidate.latest_call.instant == datetime(2027, 3, 10, 5, 30, tzinfo=UTC)
    assert rules_of(candidate.latest_call.reasons) == ["callout_notice"]
    assert (
        not judge_of("acme")
        .who_can_fly(trip, rosters, contact=datetime(2027, 3, 10, 5, 31, tzinfo=UTC))
        .already_illegal
    )


@pytest.mark.parametrize("day", [2, 20])
def test_a_breach_before_or_after_the_trip_is_old(crewed, day):
    assert offered(crewed, short_turn(day)) == [["min_sit"]]


def test_an_old_breach_excuses_no_new_one(crewed):
    assert offered(crewed, short_turn(2), day_trip("Y", 10, "16:00-18:00", "19:00-21:00")) == []


def test_a_later_breach_that_the_trip_worsens_is_not_old(crewed):
    """Three days of 8:00 break the week's 20:00 on the third."""

    def days(first):
        return [day_trip(f"L{day}", day, "08:00-12:00", "13:00-17:00") for day in range(first, first + 3)]

    assert offered(crewed, *days(20)) == [["block_in_a_week"]]
    answer = crewed.who_can_fly(day_trip("T", 18), [person("C", "", *days(20))])
    assert (rules_of(answer.illegal[0].violations), answer.already_illegal) == (["block_in_a_week"], ())


def test_a_short_rest_before_the_standby_is_touched_by_the_call(crewed):
    standby = Activity("SBY", "standby", at(11, "05:00"), at(11, "13:00"))
    assert offered(crewed, day_trip("Y", 10, "16:00-18:00", "19:00-21:00"), activities=[standby]) == []


def test_a_breach_with_no_figures_is_old_only_before_the_trip(crewed):
    def closed(day):
        return Pairing(
            "L", "MAD", [flight("La", "MAD-LIS", day, "12:00-13:02"), flight("Lb", "LIS-MAD", day, "14:00-15:00")]
        )

    assert (offered(crewed, closed(2)), offered(crewed, closed(20))) == ([["closed_runway"]], [])


def test_an_old_breach_excuses_no_new_one_with_the_same_ids(crewed):
    roster = person("C", "", replace(day_trip("T", 2, back="10:20-12:20"), id="old"))
    assert not crewed.who_can_fly(day_trip("T", 11, back="10:20-12:20"), [roster]).already_illegal


def test_a_breach_in_the_duty_that_the_trip_joins_is_touched(crewed):
    ground = Activity("G", "ground", at(11, "06:00"), at(11, "07:00"))
    assert offered(crewed, day_trip("Y", 10, "16:00-18:00", "19:00-21:00"), activities=[ground]) == []
    assert offered(crewed, short_turn(10), activities=[ground]) == [["min_sit"]]


def test_a_reserve_with_an_old_breach_is_called_as_late_as_one_without(far):
    reserve = Activity("RES", "reserve", at(10, "00:00"), at(11, "23:00"))
    long = day_trip("L", 2, "08:00-14:00", "15:00-21:00")
    answer = far.who_can_fly(TRIP, [person("A", "", activities=[reserve]), person("B", "", long, activities=[reserve])])
    [candidate] = answer.already_illegal
    assert ([each.id for each in answer.legal], candidate.verdict.id) == (["A"], "B")
    assert candidate.latest_call.instant == answer.call_outs[0].latest_call.instant < at(11, "00:00")


def test_an_old_breach_excuses_no_seat_and_no_team(crewed):
    people = [person("FO", "FO", short_turn(2)), person("NEW", "CPT", short_turn(2), is_new=True)]
    aboard = [person("X", "FO", TRIP, is_new=True)]
    assert not crewed.who_can_fly(TRIP, people, rank="captain", aboard=aboard).already_illegal

"""Who can take a seat, and in what order."""

from dataclasses import replace

import pytest

from legality import Activity, InputError
from legality.service.client import client
from tests.legality.questions.crews import at, day_trip, person, rules_of

TRIP = day_trip("T", 11)
PEOPLE = [
    person("CA", "CPT"),
    person("FO", "F/O"),
    person("SFO", "SFO"),
    person("PU", "purser", category="cabin", french=True),
    person("FA", "CA", category="cabin", french=True),
    person("MISFILED", "purser"),
    person("UNKNOWN", ""),
]


def ids(verdicts):
    return [each.id for each in verdicts]


@pytest.mark.parametrize(
    ("rank", "with_seats", "without"),
    [
        ("captain", ["CA"], ["CA"]),
        ("CA", ["CA"], ["CA"]),
        ("First Officer", ["CA", "FO", "SFO"], ["FO", "SFO"]),
        ("purser", ["PU"], ["PU"]),
        ("attendant", ["FA"], ["FA"]),
    ],
)
def test_only_those_who_may_take_the_seat_are_offered(crewed, judge, rank, with_seats, without):
    for rules, expected in ((crewed, with_seats), (judge, without)):
        answer = rules.who_can_fly(TRIP, PEOPLE, rank=rank)
        assert ids(answer.legal) == expected
        assert ids(answer.illegal) == [each.id for each in PEOPLE if each.id not in expected]
        assert all(rules_of(each.violations) == ["takes_seat"] for each in answer.illegal)


def test_a_misspelt_rank_is_pointed_out_where_the_rules_name_no_seats(judge):
    why = {it.id: it.violations[0].message for it in judge.who_can_fly(TRIP, PEOPLE, rank="captian").illegal}
    assert [id for id in why if why[id].endswith("did you mean 'captain'?")] == ["CA"]


def test_each_refusal_says_why(crewed):
    why = {it.id: it.violations[0].message for it in crewed.who_can_fly(TRIP, PEOPLE, rank="captain").illegal}
    assert "rank F/O" in why["FO"] and "category cabin" in why["PU"] and "no attribute 'rank'" in why["UNKNOWN"]


def test_with_no_rank_everyone_is_offered(crewed):
    assert ids(crewed.who_can_fly(TRIP, PEOPLE).legal) == ids(PEOPLE)


def test_a_rank_or_an_order_that_is_misspelt_is_refused(crewed):
    with pytest.raises(InputError, match="did you mean 'captain'"):
        crewed.who_can_fly(TRIP, PEOPLE, rank="captian")
    with pytest.raises(InputError, match="did you mean 'cost'"):
        crewed.who_can_fly(TRIP, PEOPLE, order="costs")


def test_a_seat_that_the_pairing_lacks_or_that_is_taken_is_nobodys(crewed):
    def why(rank, who, *aboard):
        answer = crewed.who_can_fly(TRIP, [who], rank=rank, aboard=aboard)
        return [each.message for verdict in answer.illegal for each in verdict.violations]

    assert why("chef", person("C", "chef", category="cabin")) == ["Ta has no chef seat"]
    assert why("FO", PEOPLE[1], person("X", "FO", TRIP)) == ["No first_officer seat is free on Ta, with X aboard"]
    assert why("FO", PEOPLE[1], PEOPLE[1]) == ["FO is aboard already"]
    # One captain aboard may be in either seat, but two fill both.
    assert why("captain", PEOPLE[0], person("X", "captain", TRIP)) == []
    assert why("captain", PEOPLE[0], person("X", "captain", TRIP), person("Y", "captain", TRIP))


@pytest.mark.parametrize("holds", [[TRIP], [], [replace(TRIP, legs=TRIP.legs[1:])]])
def test_two_new_pilots_are_not_put_together(crewed, holds):
    standby = Activity("SBY", "standby", at(11, "05:00"), at(11, "13:00"))
    people = [person("NEW", "CPT", activities=[standby], is_new=True), person("OLD", "CPT")]
    answer = crewed.who_can_fly(TRIP, people, rank="captain", aboard=[person("X", "FO", *holds, is_new=True)])
    assert (ids(answer.legal), ids(answer.illegal), answer.already_illegal) == (["OLD"], ["NEW"], ())
    [fault], [call] = answer.illegal[0].violations, answer.call_outs
    assert (fault.rule, fault.legs) == ("one_new_pilot", tuple(leg.id for leg in (*holds, TRIP)[0].legs))
    assert (call.latest_call.instant, call.latest_call.reasons) == (None, (fault,))


def test_the_last_seat_must_bring_what_the_crew_lacks(crewed):
    people = [person(id, "FA", category="cabin", french=id == "FR") for id in ("FR", "EN")]
    assert ids(crewed.who_can_fly(TRIP, people, rank="FA").legal) == ["FR", "EN"]
    aboard = [person("PU", "purser", TRIP, category="cabin"), person("CA", "CPT", TRIP, french=True)]
    assert ids(crewed.who_can_fly(TRIP, people, rank="FA", aboard=aboard).legal) == ["FR"]


def test_check_judges_rosters_together(crewed, monkeypatch):
    monkeypatch.setattr(client, "_PART_LEGS", 1)
    subjects = [person("A", "CPT", TRIP, is_new=True), TRIP, person("B", "FO", TRIP, is_new=True)]
    assert all(each.legal for each in crewed.check(subjects))
    found = crewed.check(subjects, together=True)
    assert [(it.id, rules_of(it.violations)) for it in found] == [
        ("A", ["one_new_pilot"]),
        ("T", []),
        ("B", ["one_new_pilot"]),
    ]


def test_the_legal_are_ranked_by_cost_or_by_margin(crewed, monkeypatch):
    """The trip has 4:00 of block, and reports at 07:00. The rest before it must be 11:00."""
    monkeypatch.setattr(client, "_PART_LEGS", 1)
    people = [
        person("TIRED", "FO", day_trip("Y", 10, "14:00-16:00", "17:00-19:00"), rate=50),
        person("BUSY", "FO", day_trip("Y", 11), rate=1),
        person("FREE", "CPT", rate=200),
        person("RESTED", "FO", day_trip("Y", 10), rate=50),
    ]

    def ranked(order):
        found = crewed.who_can_fly(TRIP, people, rank="FO", order=order).ranked
        return [
            (it.verdict.id, it.added_cost, it.tightest and (it.tightest.rule, it.tightest.margin), it.below_rank)
            for it in found
        ]

    tired, rested = ("TIRED", 200, ("min_rest", 30), False), ("RESTED", 200, ("min_rest", 390), False)
    assert ranked("cost") == [rested, tired, ("FREE", 800, None, True)]
    assert ranked("margin") == [("FREE", 800, None, True), rested, tired]
    assert ranked("given") == []

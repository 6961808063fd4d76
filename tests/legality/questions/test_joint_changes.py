"""Changes to several rosters in one call."""

from dataclasses import replace

import pytest

from legality import Change, InputError
from tests.legality.questions.crews import day_trip, hours, later, person, rules_of

ONE, OTHER = day_trip("P", 11), day_trip("Q", 14)


def swap(first, second, *aboard, **more):
    return [Change(first, remove="P", add=[OTHER], **more), Change(second, remove="Q", add=[ONE]), *map(Change, aboard)]


def appear(answer):
    return [rules_of(each.appear) for each in answer.rosters]


def test_a_swap_is_one_call_and_agrees_with_check(crewed):
    night = day_trip("N", 13, "16:00-18:00", "19:00-21:00")
    assert crewed.what_if_together(swap(person("A", "CPT", ONE), person("B", "captain", OTHER))).legal
    answer = crewed.what_if_together(swap(person("A", "CPT", ONE, night), person("B", "CPT", OTHER)))
    assert (answer.legal, appear(answer), answer.revision) == (False, [["min_rest"], []], crewed.revision)
    checked = crewed.check([person("A", "CPT", night, OTHER), person("B", "CPT", ONE)], together=True)
    assert [each.after.violations for each in answer.rosters] == [each.violations for each in checked]


def test_a_swap_can_put_two_new_pilots_together_or_part_them(crewed):
    new, old = person("A", "CPT", ONE, is_new=True), person("B", "CPT", OTHER)
    answer = crewed.what_if_together(swap(new, old, person("X", "FO", OTHER, is_new=True)))
    assert (answer.legal, appear(answer)) == (False, [["one_new_pilot"], [], ["one_new_pilot"]])
    answer = crewed.what_if_together(swap(new, old, person("X", "FO", ONE, is_new=True)))
    assert answer.legal
    assert [rules_of(each.vanish) for each in answer.rosters] == [["one_new_pilot"], [], ["one_new_pilot"]]


def test_a_first_officer_does_not_get_a_captains_seat_by_a_swap(crewed, judge):
    changes = swap(person("A", "CPT", ONE), person("B", "FO", OTHER))
    assert appear(crewed.what_if_together(changes)) == [[], ["takes_seat"]]
    assert appear(judge.what_if_together(changes)) == [["takes_seat"], ["takes_seat"]]
    # The captain was flying below rank.
    assert crewed.what_if_together([changes[0], replace(changes[1], rank="FO")]).legal


def test_a_seat_that_cannot_be_judged_is_noted(crewed):
    answer = crewed.what_if_together([Change(person("A", "CPT", ONE), remove="P"), Change(person("B", ""), add=[ONE])])
    assert answer.legal and any("seat on P is not judged" in note for note in answer.rosters[1].after.assumptions)


def test_a_trip_that_nobody_gives_up_needs_a_rank_for_its_seat_to_be_judged(crewed):
    taker, aboard = Change(person("B", "FO"), add=[ONE]), Change(person("X", "FO", ONE))
    assert any("not judged" in note for note in crewed.what_if_together([taker, aboard]).rosters[0].after.assumptions)
    assert appear(crewed.what_if_together([replace(taker, rank="FO"), aboard])) == [["takes_seat"], []]


def test_someone_whose_change_does_not_fit_stays_aboard(crewed):
    first = person("A", "CPT", ONE, day_trip("Z", 14), is_new=True)
    answer = crewed.what_if_together(
        [Change(first, remove="P", add=[OTHER]), Change(person("X", "FO", ONE, is_new=True))]
    )
    assert [rules_of(each.after.violations) for each in answer.rosters] == [["fits_roster"], ["one_new_pilot"]]


def test_a_flight_retimed_for_one_is_still_shared(crewed):
    retime = [later(leg, hours("1:00")) for leg in ONE.legs]
    first, second = person("A", "CPT", ONE, is_new=True), person("X", "FO", ONE, is_new=True)
    answer = crewed.what_if_together([Change(first, retime=retime, notice="new_plan"), Change(second)])
    assert [rules_of(each.after.violations) for each in answer.rosters] == [["one_new_pilot"]] * 2
    assert "Pa is judged at other times for A" in answer.rosters[1].after.assumptions


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ([], "no changes"),
        ([Change(person("A", ""))] * 2, "has 2 changes"),
        ([Change(person("A", ""), rank="captain")], "adds no pairing"),
        ([Change(person("A", ""), add=[ONE], rank="captian")], "did you mean 'captain'"),
        ([Change(person("A", "", ONE), remove="Q")], "has no pairing"),
    ],
)
def test_changes_that_make_no_sense_are_bad_input(crewed, changes, words):
    with pytest.raises(InputError, match=words):
        crewed.what_if_together(changes)

from dataclasses import replace
from datetime import timedelta
from random import Random

import pytest

from legality import Activity, Engine, History, InputError, Leg, Pairing, Roster, Total
from legality.model.splicing import first_overlap, spliced
from tests.legality.trips import at, leg, span

TRIP = Pairing("T1", "MAD", [leg("MAD-BCN", "11 07:00", id="out", report=at("11 06:00")), leg("BCN-MAD", "12 07:00")])


def total(start, end, duty):
    return Total(at(f"{start} 00:00"), at(f"{end} 00:00"), duty=span(duty))


@pytest.mark.parametrize(
    ("more", "rule", "words"),
    [
        ({"activities": [Activity("sim", "ground", at("11 04:00"), at("11 06:01"))]}, "overlap", "before sim ends"),
        ({"activities": [Activity("off", "off", at("12 00:00"), at("13 00:00"))]}, "days_off_kept", "cuts into a day"),
        ({"activities": [Activity("off", "off", at("12 07:30"), at("13 00:00"))]}, "days_off_kept", "cuts into a day"),
        ({"activities": [Activity("S", "sick", at("12 07:30"), at("13 00:00"))]}, "days_off_kept", "into sickness"),
        ({"activities": [Activity("L", "leave", at("12 00:00"), at("13 00:00"))]}, "days_off_kept", "into leave"),
        (
            {"activities": [Activity(it, it, at("14 00:00"), at("15 00:00")) for it in ("off", "sick")]},
            "overlap",
            "sick begins",
        ),
        ({"legs": [leg("BCN-BCN", "11 12:00", id="extra")]}, "overlap", "extra overlaps pairing T1"),
        ({"pairings": [TRIP, TRIP]}, "overlap", "out begins at"),
    ],
)
def test_what_overlaps_is_a_violation_of_that_person_alone(more, rule, words):
    sound = Roster("C1", "MAD", [TRIP])
    before, found, after = Engine("gerad").check([sound, replace(sound, **more), sound])
    assert any(each.rule == rule and words in each.message for each in found.violations)
    assert before == after == Engine("gerad").check([sound])[0]


def test_history_comes_first():
    with pytest.raises(InputError, match=r"roster C1: .*history must come before"):
        Roster("C1", "MAD", [TRIP], history=History(totals=[total("04", "12", "9:00")]))


def test_an_activity_during_a_layover_belongs_to_the_pairing_and_its_airport():
    timeline = Roster("C1", "MAD", [TRIP], [Activity("sim", "ground", at("11 12:00"), at("11 14:00"))]).timeline
    assert [(each.origin, group) for each, group in zip(timeline.legs, timeline.groups, strict=True)][1] == ("BCN", 0)


def test_totals_lie_as_late_as_the_totals_inside_them_allow():
    history = History(totals=[total("01", "11", "50:00"), total("09", "11", "10:00"), total("05", "08", "1:00")])
    assert history.spans("duty") == [
        (at("04 09:00"), at("05 00:00")),
        (at("07 23:00"), at("08 00:00")),
        (at("08 00:00"), at("09 00:00")),
        (at("10 14:00"), at("11 00:00")),
    ]
    assert history.known_since("duty", at("11 00:00")) == at("01 00:00")
    assert history.known_since("block", at("11 00:00")) == at("11 00:00")


@pytest.mark.parametrize(
    ("totals", "words"),
    [
        ([total("01", "08", "5:00"), total("05", "11", "5:00")], "partly overlaps"),
        ([total("01", "08", "5:00"), total("05", "08", "6:00")], "less duty than the totals inside"),
        ([total("01", "02", "24:01")], "0:01 more duty than fits"),
    ],
)
def test_totals_that_contradict_each_other_are_an_error(totals, words):
    with pytest.raises(InputError, match=words):
        History(totals=totals)


def test_a_pairing_that_is_spliced_in_or_refused_gives_the_timeline_of_a_roster_made_with_it():
    rng, first, hour, fitted, refused = Random(1), at("11 00:00"), timedelta(hours=1), 0, 0

    def trip(id):
        legs, leaves = [], first + rng.randrange(60) * hour
        for number in range(rng.randint(1, 2)):
            edges = {"report": rng.choice([None, leaves - hour]), "release": rng.choice([None, leaves + 2 * hour])}
            legs.append(Leg(f"{id}{number}", *rng.choices(["MAD", "BCN"], k=2), leaves, leaves + hour, **edges))
            leaves += rng.choice([-2, 1, 3, 3, 9]) * hour
        return Pairing(id, "MAD", legs)

    for _ in range(3000):
        starts = [first + rng.randrange(60) * hour for _ in range(rng.randrange(4))]
        activities = [Activity("A", rng.choice(["ground", "off"]), each, each + 2 * hour) for each in starts]
        pairings, loose = [trip(id) for id in "PQ"[: rng.randrange(3)]], trip("L").legs[: rng.randrange(2)]
        roster = Roster("C", rng.choice(["MAD", "MAD+BCN"]), pairings, activities, legs=loose, attributes={"a": "b"})
        made = replace(roster, pairings=[*pairings, new := trip("N")])
        if changed := spliced(roster, new):
            assert (changed, changed.timeline) == (made, made.timeline)
        if overlap := first_overlap(roster, new):
            assert overlap == made.timeline.overlaps[0]
        fitted, refused = fitted + bool(changed and changed.timeline.days_off), refused + bool(overlap)
    assert fitted > 200 and refused > 200

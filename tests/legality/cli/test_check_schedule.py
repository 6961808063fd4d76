"""Rosters and plans against a schedule that has moved on."""

import json
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pytest

from legality import read_rosters, write_pairings, write_rosters

PLANNING = Path(__file__).parents[2] / "faults" / "planning"
PUBLISHED, STORM = PLANNING / "published.json", PLANNING / "p1-storm.csv"
SEATS = "{schema: 1, name: seated, extends: [far117-domestic], seats: {captain: 1, first_officer: 1}}"


@pytest.fixture
def flown(tmp_path):
    """The schedule, without the legs that its plan leaves uncovered."""
    rows = (PLANNING / "p1.csv").read_text().splitlines()
    (path := tmp_path / "flown.csv").write_text("\n".join(rows[at] for at in (0, 2, *range(4, 10), 11)))
    return path


@pytest.fixture
def found(run, tmp_path, flown):
    (rules := tmp_path / "seated.yaml").write_text(SEATS)

    def of(rosters):
        write_rosters(path := tmp_path / "rosters.json", rosters)
        result = run("check", path, "--rules", rules, "--schedule", flown, "--coverage", "--json")
        return [(each["kind"], each["leg"][:13]) for each in json.loads(result.stdout)["coverage"]]

    return of


def with_legs(roster, change):
    return replace(roster, pairings=[replace(it, legs=[*map(change, it.legs)]) for it in roster.pairings])


@pytest.mark.parametrize("as_plan", [False, True])
def test_a_schedule_that_retimes_one_leg_and_lacks_another_is_not_passed_over(run, tmp_path, as_plan):
    write_pairings(tmp_path / "plan.json", [each.pairings[0] for each in read_rosters(PUBLISHED)[:4]])
    file = tmp_path / "plan.json" if as_plan else PUBLISHED
    result = run("check", file, "--rules", "far117-domestic", "--schedule", STORM)
    said = [line for line in result.stderr.splitlines() if "differs from the schedule" in line]
    assert result.exit_code == 0 and len(said) == 2
    assert any("HA36-20080102-HNL" in line and "not 2008-01-03T14:59Z" in line for line in said)
    assert any("HA36-20080103-HNL" in line and "is not in the schedule" in line for line in said)


def test_rosters_that_fly_their_schedule_pass(run, flown):
    result = run("check", PUBLISHED, "--schedule", flown, "--coverage")
    assert result.exit_code == 0 and "Coverage: every leg has its crew" in result.stdout
    assert "schedule" not in run("check", PUBLISHED, "--schedule", flown).stderr


def test_coverage_names_what_is_dropped_retimed_unknown_and_short(run):
    result = run("check", PLANNING / "edited.json", "--schedule", STORM, "--coverage")
    assert result.exit_code == 1
    assert "Coverage: 4 dropped, 1 retimed, 1 not in the schedule, 2 short of crew" in result.stdout
    assert "HA36-20080104-HNL (HNL-PHX, 2008-01-05T01:05Z) lacks 1 captain" in result.stdout


def test_the_rulesets_seats_are_counted_by_rank(found):
    first, *others = read_rosters(PUBLISHED)
    legs = "HA36-20080104", "HA35-20080106"
    assert found([replace(first, attributes={"rank": "CPT"}), *others]) == []
    assert found([first, replace(first, id="CA5"), *others]) == [("twice", leg) for leg in legs]
    assert found([with_legs(first, lambda leg: replace(leg, deadhead=True)), *others]) == [("short", it) for it in legs]
    demoted = replace(first, attributes={"rank": "first_officer"})
    assert found([demoted, *others]) == [(kind, leg) for leg in legs for kind in ("short", "twice")]


def test_a_known_delay_other_ids_and_an_earlier_month_are_no_mismatch(found):
    rosters, month = read_rosters(PUBLISHED), timedelta(days=30)

    def late(leg):
        return replace(leg, arrival=leg.arrival + timedelta(hours=1), planned_arrival=leg.arrival)

    def earlier(leg):
        return replace(leg, id=f"old-{leg.id}", departure=leg.departure - month, arrival=leg.arrival - month)

    assert found([with_legs(each, late) for each in rosters]) == []
    assert found([with_legs(each, lambda leg: replace(leg, id=f"X{leg.id}")) for each in rosters]) == []
    assert found([replace(it, pairings=[*with_legs(it, earlier).pairings, *it.pairings]) for it in rosters]) == []

"""Seats by leg: the ruleset's form, a pairing's own seats, and both in files and on the wire."""

import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

import legality
from legality import Engine, InputError, Leg, Pairing, Roster
from legality.report import Report

RULES = """
schema: 1
extends: [easa-short-haul]
tables:
  attendants: {rows: {A320: 3, A321: 5, E190: 0}}
seats:
  purser: %s
  attendant: {per: leg, value: "%s", also: [purser]}
"""
BY_FLEET = "otherwise(attendants[leg.fleet], 1)"
START = datetime(2027, 1, 11, 8, tzinfo=UTC)
LEGS = [
    Leg(f"L{at}", *route, START + timedelta(hours=2 * at), START + timedelta(hours=2 * at + 1), fleet=fleet)
    for at, (route, fleet) in enumerate(
        zip([("MAD", "BCN"), ("BCN", "MAD")] * 2, ["A320", "A321", "E190", "B738"], strict=True)
    )
]
TEAM = Pairing("P1", "MAD", LEGS[:2], seats={"attendant": 2})


def rules(folder, purser="1", attendant=BY_FLEET):
    (path := folder / "rules.yaml").write_text(RULES % (purser, attendant))
    return path


def test_a_session_gives_each_legs_need_and_a_pairing_has_its_own_seats_or_the_greatest(tmp_path):
    riding = Pairing("P3", "MAD", [LEGS[0], replace(LEGS[1], deadhead=True)])
    work = [TEAM, Pairing("P2", "MAD", LEGS[:2]), riding]
    crew = Roster("C", "MAD", start=START - timedelta(days=1), end=START + timedelta(days=2))
    engine = Engine(rules(tmp_path))
    with engine.open(LEGS, ["MAD"]) as legs, engine.open_rosters([crew], work) as pairings:
        assert {it.rank: it.counts for it in legs.outline.seats} == {"purser": (1, 1, 1, 1), "attendant": (3, 5, 0, 1)}
        assert {it.rank: it.counts for it in pairings.outline.seats} == {"purser": (0, 1, 1), "attendant": (2, 5, 3)}


def test_a_count_may_depend_on_the_airports(tmp_path):
    with Engine(rules(tmp_path, attendant="2 if leg.destination == 'BCN' else 1")).open(LEGS, ["MAD"]) as session:
        assert session.outline.seats[1].counts == (2, 1, 2, 1)


@pytest.mark.parametrize(
    ("purser", "attendant", "words"),
    [
        ("pairing.legs", BY_FLEET, "counted by pairing"),
        ("1", "duty.sectors", "from the leg alone"),
        ("1", "1 if leg.origin == crew.base else 2", "from the leg alone"),
    ],
)
def test_a_count_that_depends_on_the_pairing_is_refused(tmp_path, purser, attendant, words):
    with pytest.raises(InputError, match=words):
        Engine(rules(tmp_path, purser, attendant))


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_seats_are_read_back(tmp_path, name):
    plan = [TEAM, Pairing("P2", "MAD", LEGS[2:])]
    legality.write_pairings(tmp_path / name, plan) if name.endswith("json") else Report(plan).write(tmp_path / name)
    assert legality.read_pairings(tmp_path / name) == plan


def test_only_a_plan_with_seats_has_a_schema_that_the_first_release_refuses(tmp_path):
    for pairing, schema in ((TEAM, 1.1), (replace(TEAM, seats={}), 1)):
        legality.write_pairings(tmp_path / "plan.json", [pairing])
        assert json.loads((tmp_path / "plan.json").read_text())["schema"] == schema


def test_an_export_of_rosters_keeps_the_seats(tmp_path):
    Report([Roster("C", "MAD", [TEAM])]).write(tmp_path / "rosters.csv")
    assert legality.read_rosters(tmp_path / "rosters.csv")[0].pairings[0].seats == TEAM.seats


@pytest.mark.parametrize("name", ["plan-seats.json", "export-seats.csv"])
def test_the_stored_samples_are_read(name):
    assert legality.read_pairings(Path(__file__).parents[1] / "samples" / name) == [TEAM]


def test_a_leg_in_a_gap_of_the_table_is_named_with_its_key(tmp_path):
    engine, gap = Engine(rules(tmp_path, attendant="attendants[leg.fleet]")), Pairing("P2", "MAD", LEGS[2:])
    crew = Roster("C", "MAD", start=START - timedelta(days=1), end=START + timedelta(days=2))
    riding = replace(gap, legs=[LEGS[2], replace(LEGS[3], deadhead=True)])
    with engine.open(LEGS[:3], ["MAD"]) as legs, engine.open_rosters([crew], [TEAM, riding]) as work:
        assert (legs.outline.seats[1].counts, work.outline.seats[1].counts) == ((3, 5, 0), (2, 0))
    for ask in (
        lambda: engine.open(LEGS, ["MAD"]).outline,
        lambda: engine.open_rosters([crew], [TEAM, gap]).outline,
        lambda: engine.check([gap]),
    ):
        with pytest.raises(InputError, match="no count of attendant for leg L3, whose fleet is 'B738'"):
            ask()

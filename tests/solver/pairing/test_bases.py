"""Bases of several airports, and airports under either of their codes."""

from dataclasses import replace

import pytest

import solver
from legality import Engine
from tests.legality.trips import leg

LEGS = [
    leg("JFK-ORD", "11 14:00", "2:00", id="A"),
    leg("ORD-LGA", "11 17:00", "2:00", id="B"),
    leg("EWR-ATL", "11 14:00", "2:00", id="C"),
    leg("ATL-JFK", "11 17:00", "2:00", id="D"),
]
ICAO = [replace(each, origin=f"K{each.origin}") for each in LEGS]


@pytest.fixture(scope="module")
def engine():
    return Engine("far117-domestic")


def flown(plan):
    return sorted("".join(each.id for each in pairing.legs) for pairing in plan.pairings)


@pytest.mark.parametrize("method", ["priced", "enumerate", "multistart", "roundtrips"])
@pytest.mark.parametrize(("legs", "base"), [(LEGS, "JFK+LGA+EWR"), (ICAO, "KEWR/JFK/lga")])
def test_pairings_run_between_the_airports_of_one_base(engine, method, legs, base):
    plan = solver.solve(legs, engine, [base], method=method, rounds=0)
    assert flown(plan) == ["AB", "CD"]
    assert {pairing.base for pairing in plan.pairings} == {base}


def test_separate_bases_cannot_swap_crews(engine):
    assert flown(solver.solve(LEGS, engine, ["JFK", "LGA", "EWR"], rounds=0)) == []


def test_a_previous_plan_is_kept_under_another_spelling_of_its_base(engine):
    before = solver.solve(LEGS, engine, ["JFK+LGA+EWR"], rounds=0)
    after = solver.solve(LEGS, engine, ["KEWR+KJFK+KLGA"], rounds=0, previous=before.pairings, locked=["P1"])
    assert after.changed == ()


def test_an_airport_of_a_base_that_no_leg_touches_is_named(engine):
    with pytest.warns(UserWarning, match="touches EWN, of the base"):
        solver.solve(LEGS, engine, ["JFK+LGA+EWN"], rounds=0)


def test_a_plan_names_the_derogation_that_it_was_made_under(tmp_path):
    engine = Engine("easa-short-haul", overrides={"max_extensions": 3}, derogation="Approval 12 of 2026")
    solver.solve(LEGS, engine, ["JFK+LGA+EWR"], rounds=0).write(tmp_path / "plan.json")
    assert "Approval 12 of 2026" in (tmp_path / "plan.json").read_text()

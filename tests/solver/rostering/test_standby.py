"""Standby goes only to someone who could be called, as `who_can_fly` judges it."""

from dataclasses import replace
from pathlib import Path

import pytest
from typer.testing import CliRunner

import solver
from legality import Client, Engine
from legality.report import Report
from legality.service.launch import running_server
from solver import Standby
from solver.cli.main import app
from tests.solver.rostering.months import DAY, HOUR, START, held, person, trip

PLANNING = Path(__file__).parents[2] / "faults" / "planning"


def test_the_only_pilot_is_not_on_standby_until_20_minutes_before_his_own_trip(tmp_path):
    def run(crews):
        files = [PLANNING / "one-trip.json", "--rosters", crews, "--standby", PLANNING / "sby.csv"]
        flags = ["--rules", "far117-domestic", "--out", tmp_path / "r.json"]
        return CliRunner().invoke(app, ["roster", *map(str, files + flags)]).stdout

    said = run(PLANNING / "one.csv")
    assert "1 of 2 filled" in said and "SBY: of 1 who could be asked, 1 would leave no room for a call" in said
    (tmp_path / "two.csv").write_text("crew,base\nA,HNL\nB,HNL")
    said = run(tmp_path / "two.csv")
    assert "2 of 2 filled" in said and "1 of 1 could be called for a usual trip" in said


def block(day, kind="standby"):
    return Standby(f"S{day}", "LIS", START + day * DAY + 5 * HOUR, START + day * DAY + 11 * HOUR, kind=kind)


@pytest.mark.parametrize("kind", [pytest.param("standby", marks=pytest.mark.slow), "airport_standby", "reserve"])
def test_each_standby_that_the_search_places_can_be_called(searching, kind):
    engine, pairings = Engine("easa-short-haul"), [trip(f"P{day}", day, nights=1) for day in range(6)]
    blocks = [block(day, kind) for day in (0, 2, 4)]
    found = solver.roster(pairings, [person(id, 9) for id in "ABCDE"], engine, standby=blocks)
    assert not found.staffing.empty_seats
    for each in blocks:
        (holder,) = (roster for roster in found.rosters if each.activity() in roster.activities)
        wanted = trip("new", (each.start - START).days + (kind == "reserve"), nights=1)
        assert engine.who_can_fly(wanted, [holder], contact=each.start).legal
    totals = dict(Report(found.rosters, engine, staffing=found.staffing)._summary.totals())
    assert totals["Standby that could be called"] == "3 of 3"


def test_other_standby_gives_way_to_the_trip_and_other_ground_work_needs_no_room():
    engine, pairings = Engine("easa-short-haul"), [trip("P", 4, nights=1)]
    found = solver.roster(pairings, [person("A")], engine, standby=[block(0), block(1), block(3)])
    assert [each.work for each in found.staffing.empty_seats] == ["S3"] and held(found) == {"A": ["P"]}
    assert [(each.standby, each.usable_standby, each.free_days) for each in found.staffing.standings] == [(2, 2, 3)]
    assert not solver.roster(pairings, [person("A")], engine, standby=[block(3, "ground")]).staffing.empty_seats


def test_a_fixed_standby_with_no_room_is_counted_as_such():
    pairings, blocks = [trip("P", 4, nights=1), trip("Q", 0, nights=1)], [block(3)]
    crew = replace(person("A"), pairings=pairings[:1], activities=[blocks[0].activity()])
    (own,) = solver.roster(pairings, [crew], Engine("easa-short-haul"), standby=blocks).staffing.standings
    assert (own.standby, own.usable_standby) == (1, 0)


@pytest.mark.slow
def test_a_server_keeps_the_same_room_and_counts_the_same_nights():
    def staffing(engine):
        return solver.roster([trip("P", 4, nights=2)], [person("A")], engine, standby=[block(0), block(3)]).staffing

    with running_server("easa") as server, Client(server.address, "easa") as client:
        found = staffing(client)
    assert found == staffing(Engine("easa")) and [each.work for each in found.empty_seats] == ["S3"]
    assert (found.standings[0].usable_standby, found.standings[0].nights) == (1, 2)


def test_days_off_are_placed_clear_of_the_trip_and_must_still_be_enough(rules):
    def made(days_off):
        text = f"calendar: {{clock: UTC}}\nrules: {{off: {{level: week, require: week.days_off >= {days_off}}}}}"
        return solver.roster([trip("P", 4, nights=1)], [person("A")], rules(text), standby=[block(0)])

    found = made(3)
    assert [each.id[-2:] for each in found.rosters[0].activities] == ["S0", "13", "14", "17"]
    assert found.staffing.standings[0].usable_standby == 1
    assert [each.work for each in made(4).staffing.empty_seats] == ["S0"]

"""With `now`, the past stays, and the rest of a trip that someone leaves is an open seat."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from typer.testing import CliRunner

import solver
from legality import Activity, InputError, Leg, Pairing, read_rosters
from legality.report import Report
from solver.cli.main import app
from solver.cli.roster import _summary
from tests.solver.rostering.months import DAY, HOUR, START, person, trip

PLANNING = Path(__file__).parents[2] / "faults" / "planning"


def leg(id, route, hour):
    return Leg(id, *route.split("-"), START + hour * HOUR, START + (hour + 2) * HOUR)


def sick(id, hour, **more):
    return person(id, activities=[Activity("S", "sick", START + hour * HOUR, START + 6 * DAY)], **more)


def had(id, pairings):
    return replace(person(id), pairings=pairings)


def flown(found):
    return {it.id: [leg.id + "*" * leg.deadhead for each in it.pairings for leg in each.legs] for it in found.rosters}


AWAY = Pairing("A", "LIS", [leg("out", "LIS-OPO", 8), leg("back", "OPO-LIS", 36)])
SHUTTLE = Pairing("B", "LIS", [leg("ride", "LIS-OPO", 32), leg("home", "OPO-LIS", 35)])


@pytest.mark.slow
def test_a_captain_who_is_sick_away_keeps_his_leg_and_his_return_is_open(tmp_path):
    def run(*arguments):
        return CliRunner().invoke(app, [*map(str, arguments)])

    plan, out = tmp_path / "plan.json", tmp_path / "out.json"
    run("solve", PLANNING / "p1.csv", "--rules", "far117-domestic", "--base", "HNL", "--out", plan)
    again = "roster", plan, "--rosters", PLANNING / "crew-sick.csv", "--need", "captain=1,first_officer=1", "--out", out
    result = run(*again, "--previous", PLANNING / "published.json", "--now", "2008-01-02T22:00Z")
    assert result.exit_code == 0 and "7 of 8 filled" in result.stdout and "Short" not in result.stdout
    legs = {it.id: [leg.id for each in it.pairings for leg in each.legs] for it in read_rosters(out)}
    assert (legs["CA4"], legs["CA5"], len(legs["FO2"])) == (["HA36-20080101-HNL"], [], 2)
    (seat,) = json.loads(out.read_text())["staffing"]["empty_seats"]
    assert (seat["work"], seat["rank"]) == ("P1-leg2", "captain") and "CA4 leaves P1 at PHX" in seat["reason"]
    assert "add --previous" in run(*again, "--now", "2008-01-02T22:00Z").stderr
    assert "Z or an offset" in run(*again, "--previous", PLANNING / "published.json", "--now", "2008-01-02").stderr


def test_someone_rides_out_to_take_over_and_a_second_repair_changes_nothing(rules):
    engine, crews = rules(), [sick("C1", 12), person("C2"), person("C3")]
    before = [had("C1", pairings=[AWAY]), had("C2", pairings=[SHUTTLE]), person("C3")]
    found = solver.roster([AWAY, SHUTTLE], crews, engine, previous=before, change_penalty=10, now=START + 14 * HOUR)
    assert flown(found) == {"C1": ["out"], "C2": ["ride", "home"], "C3": ["ride*", "back"]}
    assert (found.staffing.seats, found.staffing.empty_seats, found.changed) == (2, (), ("C1", "C3"))
    for hour in (15, 33, 60):
        again = solver.roster([AWAY, SHUTTLE], crews, engine, previous=found.rosters, now=START + hour * HOUR)
        assert (flown(again), again.staffing.empty_seats, again.changed) == (flown(found), (), ())


def test_no_wish_moves_the_past_and_nobody_is_given_a_seat_in_it(rules):
    plan, crews = [trip("A", 0), trip("B", 1), trip("C", 3)], [person("C1"), person("C2")]
    before, wishes = [had("C1", pairings=plan[::2])], [solver.Wish("C2", "pairing", id, points=5000) for id in "AC"]
    found = solver.roster(plan, crews, rules(), wishes=wishes, previous=before, now=START + 2 * DAY)
    assert [[each.id for each in it.pairings] for it in found.rosters] == [["A"], ["C"]]
    (seat,) = found.staffing.empty_seats
    assert seat.work == "B" and "the past stays" in seat.reason and not found.staffing.shortages


@pytest.mark.parametrize("tracked", [False, True])
def test_a_trip_under_way_that_is_retimed_keeps_its_crew(rules, tracked):
    first = AWAY.legs[0]
    late = replace(first, arrival=first.arrival + HOUR, planned_arrival=first.arrival if tracked else None)
    moved = replace(AWAY, legs=[late, AWAY.legs[1]])
    plan, old = (AWAY, moved) if tracked else (moved, AWAY)
    crews, before = [person("C2"), person("C1")], [had("C1", pairings=[old])]
    found = solver.roster([plan], crews, rules(), previous=before, now=START + 14 * HOUR)
    assert [it.pairings for it in found.rosters] == [(), (moved,)] and not found.staffing.empty_seats


def test_the_seat_that_opens_is_the_one_that_was_held_below_rank(rules):
    crews, before = (
        [person("C1", rank="captain"), sick("C2", 12, rank="captain")],
        [had(id, pairings=[AWAY]) for id in ("C1", "C2")],
    )
    seats = {"need": {"captain": 1, "first_officer": 1}, "below_rank": {"captain": ["first_officer"]}}
    found = solver.roster([AWAY], crews, rules(), previous=before, now=START + 14 * HOUR, **seats)
    assert [(each.work, each.rank) for each in found.staffing.empty_seats] == [("A-leg2", "first_officer")]


def test_past_standby_stays_up_to_an_absence(rules):
    block = solver.Standby("S1", "LIS", START + 6 * HOUR, START + 14 * HOUR)
    before = [person("C1", activities=[block.activity()])]
    crews = [sick("C1", 10), person("C2")]
    found = solver.roster([trip("A", 3)], crews, rules(), standby=[block], previous=before, now=START + 11 * HOUR)
    held = [(it.id, each.end) for it in found.rosters for each in it.activities if each.id == "S1"]
    assert held == [("C1", START + 10 * HOUR)]
    rest = [(it.id, each.start, each.end) for it in found.rosters for each in it.activities if "S1-from" in each.id]
    assert rest == [("C2", START + 11 * HOUR, block.end)] and not found.staffing.empty_seats
    assert not Report(found.rosters, rules(), staffing=found.staffing).notices
    for hour in (11, 12, 30):
        now = START + hour * HOUR
        again = solver.roster([trip("A", 3)], crews, rules(), standby=[block], previous=found.rosters, now=now)
        assert (again.changed, again.staffing.empty_seats, again.staffing.seats) == ((), (), 2)


def test_a_trip_is_offered_again_from_where_it_can_next_be_reached(rules):
    long = replace(AWAY, legs=[*AWAY.legs, leg("again", "LIS-OPO", 56), leg("end", "OPO-LIS", 59)])
    engine, crews, plan = rules(), [sick("C1", 12), person("C2")], [trip("gone", 0), long]
    found = solver.roster(plan, crews, engine, previous=[had("C1", [long])], change_penalty=10, now=START + 14 * HOUR)
    assert flown(found) == {"C1": ["out"], "C2": ["again", "end"]}
    assert [text.split(":")[0] for label, text in _summary(found, True) if label == "Empty"] == ["A-leg2", "gone"]
    assert not Report(found.rosters, engine, staffing=found.staffing).notices
    for hour in (15, 40, 70):
        again = solver.roster(plan, crews, engine, previous=found.rosters, now=START + hour * HOUR)
        assert (flown(again), len(again.staffing.empty_seats), again.changed) == (flown(found), 2, ())


def test_a_past_that_does_not_fit_the_crew_list_is_named(rules):
    again = {"previous": [had("C1", pairings=[AWAY])], "now": START + 14 * HOUR}
    with pytest.warns(UserWarning, match="out departed before .* overlaps their sick"):
        assert flown(solver.roster([AWAY], [sick("C1", 0)], rules(), **again)) == {"C1": ["out"]}
    with pytest.warns(UserWarning, match="left out"), pytest.raises(InputError, match="C1 has worked before"):
        solver.roster([AWAY], [person("C2")], rules(), **again)

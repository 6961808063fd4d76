"""What is said of rosters is true of them: after an edit, and after a search that was cut short."""

import random
from dataclasses import replace
from pathlib import Path
from threading import Event

import openpyxl
import pytest
from typer.testing import CliRunner

import solver
from legality import Activity, Engine, read_rosters
from legality.formats.plans.records import LegReader
from legality.formats.rosters.roster import read_plan_or_rosters
from legality.model.airports import Airports
from legality.report import Report
from legality.report.recount import recounted
from solver.cli.main import app
from tests.solver.rostering.months import DAY, HOUR, START, month, person, trip

PLANNING = Path(__file__).parents[2] / "faults" / "planning"


def sheets(file, tmp_path):
    result = CliRunner().invoke(app, ["report", str(file), "--out", str(out := tmp_path / "report.xlsx")])
    assert result.exit_code == 0
    return {sheet.title: [*sheet.values][1:] for sheet in openpyxl.load_workbook(out)}, result.stderr


def saved(path):
    return read_plan_or_rosters(path, LegReader(None, Airports(), "local", None))


def test_a_deleted_trip_leaves_an_empty_seat_and_no_hours(tmp_path):
    found, said = sheets(PLANNING / "edited.json", tmp_path)
    assert dict(found["Totals"])["Seats filled"] == "7 of 8" and "The rosters of CA1 are not as" in said
    assert [row[:5] for row in found["People"][:2]] == [("CA1", "captain", 0, 6, 0), ("CA2", "captain", 12.4, 3, 1)]
    assert [row[:3] for row in found["Empty seats"]] == [("P4", "HNL", "captain")]
    found, said = sheets(PLANNING / "published.json", tmp_path)
    assert dict(found["Totals"])["Seats filled"] == "8 of 8" and "not as" not in said


def test_a_file_with_no_needs_counts_a_pairing_that_is_gone_and_takes_earlier_work_for_no_edit():
    engine, (rosters, _, _, staffing) = Engine("far117-domestic"), saved(PLANNING / "published.json")
    gone = [replace(each, pairings=[it for it in each.pairings if it.id != "P4"]) for each in rosters]
    assert Report(gone, engine, staffing=staffing).figures["empty_seats"] == 2
    assert Report(gone, staffing=staffing).figures["empty_seats"] == 2
    old = trip("old", 0, base="HNL", to="OGG")
    shift = START - rosters[0].start + 9 * DAY
    old = replace(
        old, legs=[replace(it, departure=it.departure - shift, arrival=it.arrival - shift) for it in old.legs]
    )
    carried = [replace(each, pairings=[old, *each.pairings]) for each in rosters]
    assert recounted(staffing, carried, engine, Airports()) == (staffing, [])


@pytest.fixture
def made(rules, tmp_path):
    """Two trips and a standby for two of each rank, through a file. C1 flew a trip in the week before."""
    engine, ranks = rules(), {"C1": "captain", "C2": "captain", "F1": "first_officer", "F2": "first_officer"}
    leave = [Activity("L", "leave", START + 5 * DAY, START + 6 * DAY)]
    crews = [person(id, rank=rank, activities=leave) for id, rank in ranks.items()]
    before = replace(crews[0], pairings=[trip("old", -3)], activities=(), start=START - 7 * DAY, end=START)
    found = solver.roster(
        [trip("A", 0, block=2), trip("B", 0, block=3, nights=1)],
        crews,
        engine,
        need={"captain": 1, "first_officer": 1},
        below_rank={"captain": ["first_officer"]},
        standby=[solver.Standby("S", "LIS", START + 3 * DAY, START + 3 * DAY + 8 * HOUR, rank="captain")],
        wishes=[solver.Wish(id, "pairing", "A", points=5) for id in ("C1", "F1")],
        carry_in=[before, *(replace(before, id=each.id, pairings=()) for each in crews[1:])],
    )
    found.write(tmp_path / "rosters.json")
    staffing = saved(tmp_path / "rosters.json").staffing
    assert staffing == found.staffing and not staffing.empty_seats
    rosters = {each.id: each for each in read_rosters(tmp_path / "rosters.json")}

    def after(staffing=staffing, **edits):
        return recounted(staffing, [*filter(None, (rosters | edits).values())], engine, Airports())

    return rosters, staffing, after


def empty(result):
    return sorted((each.work, each.rank) for each in result[0].empty_seats)


def test_counting_again_gives_the_figures_that_the_solver_gave(made):
    _, staffing, after = made
    assert after() == (staffing, [])
    again, _ = after(replace(staffing, standings=tuple(replace(each, digest="other") for each in staffing.standings)))
    assert not again.empty_seats
    assert [(it.rank, it.credit, it.free_days, it.nights) for it in again.standings] == [
        (it.rank, it.credit, it.free_days, it.nights) for it in staffing.standings
    ]


def test_each_kind_of_edit_changes_the_seats(made):
    rosters, _, after = made
    first, (own,) = rosters["F1"], rosters["F1"].pairings
    assert own.id == "A"
    assert empty(after(F1=None)) == [("A", "first_officer")]
    assert empty(after(F1=replace(first, pairings=[replace(own, legs=own.legs[:1])]))) == [("A", "first_officer")]
    assert empty(after(F1=replace(first, pairings=[replace(own, id="renamed")]))) == []
    assert empty(after(F1=None, C3=replace(first, id="C3", attributes={"rank": "CPT"}))) == []
    assert empty(after(C1=replace(rosters["C1"], attributes={"rank": "first_officer"})))[0] == ("A", "captain")
    assert empty(after(**{id: replace(rosters[id], activities=()) for id in ("C1", "C2")})) == [("S", "captain")]


def test_a_retimed_leg_changes_the_credit_and_its_person_has_no_wishes_that_may_be_stale(made):
    rosters, staffing, after = made
    (own,) = rosters["F1"].pairings
    longer = replace(own, legs=[own.legs[0], replace(own.legs[1], arrival=own.legs[1].arrival + HOUR)])
    now, notices = after(F1=replace(rosters["F1"], pairings=[longer]))
    assert (now.standings[2].credit, now.standings[2].wishes) == (300, ())
    assert now.standings[:2] == staffing.standings[:2] and "F1" in notices[0]


@pytest.mark.parametrize("award", ["seniority", "points"])
@pytest.mark.parametrize("how", ["limit", "stop"])
def test_a_search_that_is_cut_short_says_so_and_gives_no_final_reasons_or_advice(rules, searching, award, how):
    engine, (pairings, crews, wishes) = rules(), month(random.Random(1), trips=36, people=5, days=9)
    (stop := Event()).set()
    cut = {"time_limit": 0.01} if how == "limit" else {"stop": stop}
    staffing = (found := solver.roster(pairings, crews, engine, wishes=wishes, award=award, **cut)).staffing
    assert "cut short" in staffing.stopped and staffing.empty_seats and not staffing.shortages
    reasons = [it.reason for it in (*staffing.empty_seats, *(w for each in staffing.standings for w in each.wishes))]
    assert sum("cut short" in each for each in reasons) > len(staffing.empty_seats)
    assert all(any(words in each for words in ("cut short", "fixed", "no seat on it")) for each in reasons if each)
    assert ("Stopped", staffing.stopped) in Report(found.rosters, engine, staffing=staffing)._summary.totals()


@pytest.mark.parametrize("award", ["seniority", "points"])
def test_a_whole_search_gives_its_reasons_and_advice(rules, searching, award):
    pairings, crews, wishes = month(random.Random(1), trips=10, people=2, days=3)
    staffing = solver.roster(pairings, crews, rules(), wishes=wishes, award=award).staffing
    assert not staffing.stopped and staffing.shortages
    assert all("who could be asked" in each.reason for each in staffing.empty_seats)


def test_an_optimum_within_a_time_limit_is_not_cut_short(rules):
    staffing = solver.roster([trip("A", 0), trip("B", 0)], [person("C1")], rules(), time_limit=60).staffing
    assert not staffing.stopped and len(staffing.shortages) == 1

"""Each flight's crew by seat: in `legality check`, the workbook and Python."""

import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from legality import Engine, Pairing, Roster, read_rosters, write_pairings, write_rosters
from legality.files import write_schedule
from legality.report import Need, Report, Staffing, to_frame
from tests.legality.trips import leg, write_rules

CABIN = Path(__file__).parents[2] / "faults" / "cabin"
TWO_ABOARD = CABIN / "two-aboard.json", "--rules", CABIN / "cab.yaml", "--category", "cabin"
BY_LEG = """
categories:
  flight:
    seats: {captain: 1, first_officer: {value: 1, also: [captain]}, second_officer: {value: 1, also: [first_officer]}}
  cabin:
    seats:
      attendant: {per: leg, value: '2 if leg.fleet == "A321" else 1', also: [purser]}
      purser: 1
"""
OUT, BACK = leg("MAD-BCN", "11 08:00", id="A", fleet="A321"), leg("BCN-MAD", "11 10:00", id="B", fleet="E190")
CORE = Pairing("P1", "MAD", [OUT, BACK], seats={"purser": 1, "attendant": 1})
EXTRA = Pairing("P2", "MAD", [OUT, replace(BACK, deadhead=True)], seats={"attendant": 1})


def person(id, rank, pairing, category="cabin", **facts):
    return Roster(id, "MAD", [pairing], category=category, attributes={"rank": rank, **facts})


def seats(report, id):
    return [(it["seat"], it["number"], it["crew"], it["role"]) for it in report.crew_list if it["id"] == id]


@pytest.fixture(scope="module")
def rules(tmp_path_factory):
    return write_rules(tmp_path_factory.mktemp("rules"), BY_LEG)


def test_an_a321_with_two_attendants_has_four_empty_seats(run):
    result = run("check", *TWO_ABOARD)
    assert result.exit_code == 0 and "Seats: 8 empty on 2 legs" in result.stdout
    assert "A1 (MAD-BCN, 2027-01-11T08:00Z) lacks 1 purser, 3 attendant" in result.stdout
    empty = json.loads(run("check", *TWO_ABOARD, "--json").stdout)["empty_seats"]
    assert [(it["leg"], it["rank"], it["count"]) for it in empty] == [
        (id, *seat) for id in ("A1", "A2") for seat in (("purser", 1), ("attendant", 3))
    ]
    result = run("check", *TWO_ABOARD, "--coverage")
    assert result.exit_code == 1 and "Coverage: 2 short of crew" in result.stdout


def test_one_persons_roster_gets_one_line(run, tmp_path):
    write_rosters(file := tmp_path / "one.json", read_rosters(TWO_ABOARD[0])[:1])
    result = run("check", file, *TWO_ABOARD[1:])
    assert result.exit_code == 0 and "lacks" not in result.stdout and "the file has one roster" in result.stdout


def test_coverage_finds_a_leg_with_nobody_of_a_category(run, tmp_path, rules):
    trip = Pairing("F", "MAD", [OUT, BACK])
    pilots = [person(id, rank, trip, "flight") for id, rank in (("C1", "CPT"), ("C2", "captain"), ("O", "FO"))]
    cabin = [person(id, rank, Pairing("K", "MAD", [BACK])) for id, rank in (("PU", "purser"), ("F1", "attendant"))]
    (schedule := tmp_path / "legs.csv").write_text(
        "id,origin,destination,departure,arrival,fleet\n"
        + "".join(f"{it.id},{it.origin},{it.destination},{it.departure},{it.arrival},{it.fleet}\n" for it in trip.legs)
    )
    for people, wanted in (
        (pilots, []),
        (pilots + cabin, ["A (MAD-BCN, 2027-01-11T08:00Z) lacks 1 purser, 2 attendant"]),
    ):
        write_rosters(file := tmp_path / f"{len(people)}.json", people)
        for more in ((), ("--schedule", schedule)):
            result = run("check", file, "--rules", rules, "--coverage", "--json", *more)
            assert [each["message"] for each in json.loads(result.stdout)["coverage"]] == wanted


def test_seats_by_leg_deadheads_and_who_is_in_charge(rules):
    engine = Engine(rules, category="cabin")
    old, new = (person(id, "purser", CORE, seniority=day) for id, day in (("old", "2001-05-01"), ("new", "2020-01-01")))
    report = Report([new, old, person("X", "FA", EXTRA)], engine)
    lead = ("purser", 1, "old", "in charge")
    assert seats(report, "A") == [lead, ("attendant", 1, "X", "operating"), ("attendant", 2, "new", "operating")]
    assert seats(report, "B") == [lead, ("attendant", 1, "new", "operating"), (None, None, "X", "deadhead")]
    report = Report([person("F1", "attendant", CORE), person("?", "chef", CORE)], engine)
    empty, spare = ("purser", 1, None, "empty"), (None, None, "?", "no seat")
    assert seats(report, "A") == [empty, ("attendant", 1, "F1", "operating"), ("attendant", 2, None, "empty"), spare]
    assert seats(Report([new, old]), "A") == [
        ("purser", None, "old", "in charge"),
        ("purser", None, "new", "operating"),
    ]


def test_a_files_needs_add_up_over_the_pairings_of_a_leg():
    needs = [
        Need("P1", "MAD", "purser", "cabin", 1, ("A", "B")),
        Need("P1", "MAD", "attendant", "cabin", 1, ("A", "B")),
        Need("P2", "MAD", "attendant", "cabin", 1, ("A",)),
        Need("P3", "MAD", "purser", "cabin", 1, ("Z",)),
    ]
    people = [person("PU", "purser", CORE), person("F1", "attendant", CORE)]
    report = Report(people, staffing=Staffing(4, (), (), (), tuple(needs)))
    empty = [(it["id"], it["seat"], it["number"]) for it in report.crew_list if it["role"] == "empty"]
    assert empty == [("A", "attendant", 2), ("Z", "purser", 1)]


def test_the_workbook_has_the_list_and_text_stays_text(tmp_path, rules):
    report = Report([person("=1+1", "purser", CORE)], Engine(rules, category="cabin"))
    report.write(file := tmp_path / "crews.xlsx")
    headings, first, *others = openpyxl.load_workbook(file)["Crew list"].iter_rows()
    cells = {heading.value: cell for heading, cell in zip(headings, first, strict=True)}
    assert [*cells] == [*to_frame(report.crew_list)] and len(others) == 4
    assert (cells["crew"].value, cells["crew"].data_type, cells["role"].value) == ("=1+1", "s", "in charge")
    assert [each.id for each in read_rosters(file)] == ["=1+1"]


@pytest.mark.parametrize("cabin_work", [[], [Pairing("P3", "MAD", [BACK], seats=CORE.seats)]])
def test_the_teams_of_a_flight_with_only_pilots_aboard_add_up(rules, cabin_work):
    needs = [Need("F", "MAD", "captain", "flight", 1, ("A",)), Need("P2", "MAD", "attendant", "cabin", 1, ("A",))]
    needs += (Need("P1", "MAD", rank, "cabin", 1, ("A",)) for rank in CORE.seats)
    people = [person("C", "captain", Pairing("F", "MAD", [OUT]), "flight")]
    people += (person("PU", "purser", each) for each in cabin_work)
    for engine in (Engine(rules), None):
        report = Report(people, engine, staffing=Staffing(4, (), (), (), tuple(needs)))
        assert [rank for rank, _, _, role in seats(report, "A") if role == "empty"] == ["purser", *["attendant"] * 2]


def test_both_checks_warn_of_a_leg_that_needs_nobody_and_neither_misses_it(run, tmp_path):
    rules = write_rules(tmp_path, """seats: {purser: {per: leg, value: '1 if leg.fleet == "A321" else 0'}}""")
    write_schedule(schedule := tmp_path / "legs.csv", [OUT, BACK])
    team = replace(EXTRA, seats={"purser": 1})
    write_pairings(tmp_path / "plan.json", [team])
    write_rosters(tmp_path / "rosters.json", [person("PU", "purser", team, "flight")])
    for name in ("plan.json", "rosters.json"):
        result = run("check", tmp_path / name, "--rules", rules, "--schedule", schedule, "--coverage")
        assert result.exit_code == 0 and "nobody on 1 leg, such as B (fleet 'E190')" in result.stderr

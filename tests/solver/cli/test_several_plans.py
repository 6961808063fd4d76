"""Several plans, and several operators, in one roster run."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest
from typer.testing import CliRunner

import legality
import solver
from legality.cli.main import app as legality_app
from legality.service.launch import running_server
from tests.solver.rostering.months import held, person, trip

RULES = """
schema: 1
name: group
duties: {break: "connection.length >= 9:00"}
parameters: {most: {value: "8:00"}, rate: {value: 10}}
rules:
  hours: {level: roster, require: roster.sum(duty.block) <= most}
cost: {plus: {pay: {duty: hours(duty.block) * rate}}, uncovered: 1000}
operators:
  loose: {}
  strict:
    parameters: {most: {value: "3:00"}, rate: {value: 20}}
"""
CREWS = "crew,base,operator\nL,LIS,loose\nS,LIS,Strict\n"
ROSTER = "roster", "a.json", "b.json", "--rosters", "crews.csv"


def write_plan(name, pairings, **rules):
    legality.write_pairings(name, pairings, {"ruleset": "group", "category": "flight"} | rules)


def trips(letter, days):
    return [replace(trip(f"{letter}{day}", day), id=f"P{number}") for number, day in enumerate(days, 1)]


def on_file(name):
    return {it.id: [each.id for each in it.pairings] for it in legality.read_rosters(name)}


def judged(*arguments):
    return CliRunner().invoke(legality_app, [*arguments])


@pytest.fixture
def desk(cli):
    Path("group.yaml").write_text(RULES)
    Path("crews.csv").write_text(CREWS)
    write_plan("a.json", trips("A", [0, 1, 2]), operator="loose")
    write_plan("b.json", trips("B", [0, 3]), operator="strict")
    Path("wishes.csv").write_text("crew,wish,value,points\nS,pairing,b:P2,5\n")
    return cli


def test_each_person_has_their_own_operators_rules_and_work(desk):
    result = desk(*ROSTER, "--wishes", "wishes.csv", "--out", "r.json")
    assert (result.exit_code, result.stderr) == (0, "") and "1 more (flight crew of strict) at LIS" in result.stdout
    assert on_file("r.json") == {"L": ["a:P1", "a:P2", "P3"], "S": ["b:P2"]}
    checked = judged("check", "r.json")
    assert checked.exit_code == 0 and "operator'" not in checked.output and "its own operator" in checked.output
    judged("pay", "r.json", "--out", "pay.csv")
    rows = [*csv.DictReader(Path("pay.csv").read_text(encoding="utf-8-sig").splitlines())]
    assert {(row["crew"], row["actual"]) for row in rows} == {("L", "20.00"), ("S", "40.00")}

    again = "--previous", "r.json", "--lock", "b:P2", "--now", "2027-01-12T00:00Z", "--out", "again.json"
    assert "0 of 2 rosters" in desk("roster", "b.json", "a.json", *ROSTER[3:], *again).stdout
    assert on_file("again.json") == on_file("r.json")

    # Four hours are legal under the file's own operator, and not under this person's.
    file = json.loads(Path("r.json").read_text())
    file["rosters"][1]["pairings"].insert(0, file["rosters"][0]["pairings"].pop(0))
    Path("r.json").write_text(json.dumps(file))
    assert (file["operator"], judged("check", "r.json").exit_code) == ("loose", 1)
    assert "1 of 2 rosters are illegal" in desk("report", "r.json", "--out", "r.html").stderr


def test_a_kind_of_one_operators_layer_is_read_for_its_people_alone(desk):
    Path("group.yaml").write_text(RULES + "    kinds: {union_day: {counts_as: leave}}\n")
    away = "crew,base,operator,kind,start,end\nL,LIS,loose,,,\nS,LIS,strict,,,\n{},,,union_day,2027-01-11,2027-01-12\n"
    Path("crews.csv").write_text(away.format("S"))
    assert desk(*ROSTER, "--out", "r.json", "--out", "r.csv").stderr == ""
    assert on_file("r.json")["S"] == ["b:P2"]
    for file in ("r.json", "r.csv"):
        assert judged("check", file, "--rules", "group.yaml", "--operator", "loose").exit_code == 0
    Path("crews.csv").write_text(away.format("L"))
    assert "row 4: the kind cannot be 'union_day'" in desk(*ROSTER, "--out", "r.json").stderr


def test_one_operators_pilot_gets_nothing_of_anothers_plan(desk):
    result = desk("roster", "b.json", "--rosters", "crews.csv", "--out", "r.json")
    assert "no plan is for flight crew of loose" in result.stderr
    assert [*map(len, on_file("r.json").values())] == [0, 1]


@pytest.mark.slow
def test_a_server_gives_the_same(desk):
    desk(*ROSTER, "--wishes", "wishes.csv", "--out", "r.json")
    with running_server("group.yaml") as server:
        result = desk(*ROSTER, "--wishes", "wishes.csv", "--server", server.address, "--out", "served.json")
        assert (result.exit_code, result.stderr, on_file("served.json")) == (0, "", on_file("r.json"))
        Path("r.json").write_text(Path("r.json").read_text().replace('"operator": "loose"', '"operator": "strict"', 1))
        assert judged("check", "served.json", "--server", server.address).exit_code == 0
        assert judged("check", "r.json", "--server", server.address).exit_code == 1


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("crews.csv", "Strict", "strikt", "crew S: ruleset group has no operator 'strikt'; did you mean 'strict'"),
        ("crews.csv", "Strict", "", "crew S: the plans are of several operators"),
        ("crews.csv", "Strict", "loose", "a plan is for crew of strict, and the crew list has none"),
        ("b.json", '"category"', '"rules": {"overrides": {"rate": "5"}}, "category"', "rate is not set for a.json"),
        ("b.json", '"group"', '"easa"', "the ruleset is group for a.json, and easa for b.json"),
        ("wishes.csv", "b:P2", "P2", "several plans have a pairing 'P2'; write a:P2 or b:P2"),
    ],
)
def test_what_is_unclear_is_an_error(desk, file, old, new, words):
    Path(file).write_text(Path(file).read_text().replace(old, new))
    result = desk(*ROSTER, "--wishes", "wishes.csv", "--out", "r.json")
    assert result.exit_code == 2 and words in " ".join(result.stderr.split())


def test_two_plans_may_cover_a_leg_only_for_different_categories(desk):
    write_plan("b.json", trips("A", [0, 1]), operator="loose")
    Path("crews.csv").write_text("crew,base,category\nF,LIS,flight\nC,LIS,cabin\n")
    assert "the plans a and b both cover leg A0a with flight crew" in desk(*ROSTER, "--out", "r.json").stderr
    write_plan("b.json", trips("A", [0, 1]), operator="loose", category="cabin")
    assert desk(*ROSTER, "--out", "r.json").exit_code == 0
    assert on_file("r.json") == {"F": ["a:P1", "a:P2", "P3"], "C": ["b:P1", "b:P2"]}
    desk(*ROSTER, "--previous", "r.json", "--now", "2027-01-11T08:30Z", "--lock", "C", "--out", "again.json")
    assert on_file("again.json") == on_file("r.json")


def test_in_python_plans_have_names_or_numbers_and_an_attribute_may_stay_plain():
    engine, crews = legality.Engine("easa-short-haul"), [person("X", operator="anyone")]
    plans = {"a": trips("A", [0]), "b": trips("B", [2])}
    assert held(solver.roster(plans, crews, engine)) == {"X": ["a:P1", "b:P1"]}
    assert held(solver.roster([*plans.values()], crews, engine)) == {"X": ["1:P1", "2:P1"]}

"""What a planner does with a plan once it is there."""

import csv
import json
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

import legality
from examples.airline import MONDAY, as_csv, generate
from legality.cli.main import app as legality_app
from legality.files import write_schedule
from tests.legality.trips import leg, write_rules

pytestmark = pytest.mark.slow

SOLVE = "solve", "s.csv", "--base", "MAD,BCN", "--rounds", 0
SHIPPED = "--rules", "easa-short-haul"


def check(*words):
    return CliRunner().invoke(legality_app, ["check", *map(str, words)])


@pytest.fixture
def planned(cli):
    legs = [replace(each, attributes={"hotel_travel": "0:45"}) for each in generate(40, days=3)]
    write_schedule("s.csv", [*legs, leg("LPA-TFS", MONDAY + timedelta(days=1), id="LOST")])
    assert cli(*SOLVE, *SHIPPED, "--out", "plan.json", "--out", "plan.csv", "--out", "plan.xlsx").exit_code == 0
    return json.loads(Path("plan.json").read_text())


def test_a_plan_remembers_its_rules_and_says_when_they_differ(cli):
    Path("s.csv").write_text(as_csv(generate(40, days=3)))
    Path("desk").mkdir()
    own = write_rules(Path("desk"), "name: acme\nextends: [easa-short-haul]\nparameters: {max_legs: 1}", "air")
    assert cli(*SOLVE, "--rules", own, "--set", "max_legs=5", "--out", "desk/plan.json").exit_code == 0
    Path("desk").rename("moved")
    result = check("moved/plan.json")
    assert result.exit_code == 0 and "--set max_legs=5" in result.stderr and "warning" not in result.stderr
    named = check("moved/plan.json", "--rules", "moved/air.yaml")
    assert named.exit_code == 1 and "max_legs was 5, and is not set" in named.stderr
    assert cli("report", "moved/plan.json", "--out", "p.html").stderr == ""
    assert "ILLEGAL under" not in Path("p.html").read_text()
    assert cli("simulate", "moved/plan.json", "--runs", 2).exit_code == 0
    Path("crews.csv").write_text("crew,base\n" + "".join(f"C{n},{('MAD', 'BCN')[n % 2]}\n" for n in range(14)))
    assert "(100.00%)" in cli("roster", "moved/plan.json", "--rosters", "crews.csv", "--out", "r.json").stdout
    assert check("r.json").exit_code == 0
    Path("moved/air.yaml").write_text(Path("moved/air.yaml").read_text().replace("{max_legs: 1}", "{max_duties: 9}"))
    assert "the files of acme" in check("moved/plan.json").stderr
    Path("moved/air.yaml").unlink()
    assert "air.yaml, which is not there" in check("moved/plan.json").stderr


def test_a_file_never_loads_a_plugin_and_is_not_judged_without_its_own(cli, planned):
    Path("plan.json").write_text(json.dumps(planned | {"rules": {"plugins": ["night.py"]}}))
    result = check("plan.json")
    assert result.exit_code == 2 and "add --plugin FILE" in result.stderr
    Path("plan.json").write_text(json.dumps(planned | {"ruleset": "served"}))
    assert "made under served, which is not there; name it with --rules" in check("plan.json").stderr
    assert "does not say which rules" in check("plan.csv").stderr


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_an_export_is_the_same_plan_for_every_command(cli, planned, name):
    # Only JSON gives costs back.
    assert legality.read_pairings(name) == [replace(each, cost=None) for each in legality.read_pairings("plan.json")]
    result = check(name, *SHIPPED, "--schedule", "s.csv", "--coverage", "--json")
    found = json.loads(result.stdout)
    assert (result.exit_code, result.stderr, found["coverage"]) == (0, "", [])
    assert [each["cost"] for each in found["results"]] == [each["cost"] for each in planned["pairings"]]
    assert cli("report", name, *SHIPPED, "--out", "again.csv").exit_code == 0
    assert Path("again.csv").read_text() == Path("plan.csv").read_text()
    assert cli(*SOLVE, *SHIPPED, "--previous", name, "--change-penalty", 1e4, "--out", "again.json").exit_code == 0
    assert json.loads(Path("again.json").read_text())["changed"] == []
    assert json.loads(cli("compare", "plan.json", name, "--json").stdout)["differences"] == []


def test_edits_in_a_spreadsheet_are_found_against_the_schedule(planned):
    book = openpyxl.load_workbook("plan.xlsx")
    sheet = book["Legs"]
    rows = [row for row in sheet.iter_rows(min_row=2) if row[3].value == "flight"]
    dropped, retimed, twice = (rows[at][4].value for at in (0, 1, -1))
    rows[1][9].value += timedelta(minutes=5)
    sheet.append(["NEW", "MAD", None, None, twice])
    sheet.delete_rows(rows[0][0].row)
    book.save("edited.xlsx")
    result = check("edited.xlsx", *SHIPPED, "--schedule", "s.csv", "--coverage", "--json")
    found = {(each["kind"], each["leg"]) for each in json.loads(result.stdout)["coverage"]}
    assert result.exit_code == 1 and found == {("dropped", dropped), ("retimed", retimed), ("twice", twice)}


def test_coverage_alone_decides_the_exit_status(planned):
    Path("less.json").write_text(
        json.dumps(planned | {"uncovered": [each for each in planned["uncovered"] if each["id"] != "LOST"]})
    )
    assert check("less.json").exit_code == 0
    result = check("less.json", "--schedule", "s.csv", "--coverage")
    assert result.exit_code == 1 and "Dropped: LOST (LPA-TFS" in result.stdout
    assert check("less.json", "--schedule", "s.csv", "--coverage", "--fleet", "A320").exit_code == 0
    assert check("less.json", "--coverage").exit_code == 2


@pytest.mark.parametrize(
    ("column", "text", "words"),
    [("pairing", "", "in no pairing"), ("kind", "dedhead", "did you mean 'deadhead'"), ("base", "LIS", "keep one")],
)
def test_a_bad_edit_names_its_row(planned, column, text, words):
    rows = list(csv.DictReader(Path("plan.csv").read_text().splitlines()))
    rows[1][column] = text
    with Path("bad.csv").open("w", newline="") as file:
        csv.writer(file).writerows([rows[0], *(row.values() for row in rows)])
    result = check("bad.csv", *SHIPPED)
    assert result.exit_code == 2 and "bad.csv row 3" in result.stderr and words in result.stderr


def test_compare_shows_the_totals_terms_rules_and_pairings_that_differ(cli, planned):
    cli(*SOLVE, *SHIPPED, "--set", "max_legs=2", "--out", "other.json")
    other = json.loads(Path("other.json").read_text())
    found = json.loads(cli("compare", "plan.json", "other.json", "--json", "--out", "c.html").stdout)
    assert found["totals"]["objective"] == [planned["objective"], other["objective"]]
    assert [sum(own) for own in zip(*found["costs"].values(), strict=True)] == pytest.approx(
        found["totals"]["objective"]
    )
    assert found["rules"].keys() == {"max_legs", "revision"} and found["rules"]["max_legs"] == ["6", "2"]
    flown = [[each["legs"] for each in plan["pairings"]] for plan in (planned, other)]
    removed = [each["id"] for each in planned["pairings"] if each["legs"] not in flown[1]]
    assert [each["id"] for each in found["differences"] if each["change"] == "removed"] == removed != []
    assert "Rules that differ" in Path("c.html").read_text()
    assert cli("compare", "plan.json").exit_code == 2


def test_the_edges_are_counted_apart_and_one_plan_carries_into_the_next(cli):
    """Each night one aircraft stays at Lisbon, so every period ends with a crew away."""
    days = [MONDAY + timedelta(days=day) for day in range(6)]
    legs = [leg("MAD-LIS", day + timedelta(hours=18), id=f"OUT{day.day}") for day in days]
    legs += [leg("LIS-MAD", day + timedelta(hours=9), id=f"IN{day.day}") for day in days]
    write_schedule("s.csv", legs)
    solve = "solve", "s.csv", "--base", "MAD", *SHIPPED
    said = cli(*solve, "--to", "2027-01-13", "--out", "first.json").stdout
    edges = {each["id"]: each["edge"] for each in json.loads(Path("first.json").read_text())["uncovered"]}
    assert edges == {"IN11": "start", "OUT13": "end"} and "--carry-in" in said
    assert cli(*solve, "--from", "2027-01-14", "--carry-in", "first.json", "--out", "second.json").exit_code == 0
    second = json.loads(Path("second.json").read_text())
    assert [each["id"] for each in second["uncovered"]] == ["OUT16"]
    assert [each["id"] for each in second["pairings"][0]["legs"]] == ["OUT13", "IN14"]
    assert check("second.json", "--schedule", "s.csv", "--from", "2027-01-14", "--coverage").exit_code == 0

    cli(*solve, "--to", "2027-01-14", "--out", "overlapping.json")
    cli(*solve, "--from", "2027-01-14", "--carry-in", "overlapping.json", "--out", "third.json")
    assert legality.read_pairings("third.json")[0] == legality.read_pairings("overlapping.json")[-1]
    assert "does not lead up to" in cli(*solve, "--carry-in", "second.json", "--out", "x.json").stderr

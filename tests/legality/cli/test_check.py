import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest

from legality import write_pairings
from tests.legality.trips import leg, trip, write_rules


@pytest.fixture
def madrid(papers):
    return "check", papers / "madrid.published.json", "--schedule", papers / "madrid.csv"


def test_the_published_madrid_plan_is_legal_under_its_own_rules(run, madrid):
    result = run(*madrid, "--rules", "madrid")
    assert (result.exit_code, result.stdout) == (0, "5 of 5 pairings legal under madrid (flight crew); cost 4,060.05\n")


def test_an_illegal_pairing_exits_1_with_its_rule_source_and_legs(run, madrid):
    result = run(*madrid, "--rules", "easa")
    assert result.exit_code == 1
    assert "D: ILLEGAL\n  FDP 15:15 exceeds 12:00" in result.stdout
    assert "max_daily_fdp (ORO.FTL.205(b)(1)), on M21 M28 M32 M35" in result.stdout


def test_json_has_one_result_for_each_pairing_in_order(run, madrid):
    found = json.loads(run(*madrid, "--rules", "easa", "--json").stdout)
    assert (found["ruleset"], found["legal"], found["revision"][:7]) == ("easa", False, "sha256:")
    assert [(each["id"], each["legal"]) for each in found["results"]] == [(name, name != "D") for name in "ABCDE"]
    assert found["results"][3]["violations"][0]["limit"] == 720


def test_set_changes_a_verdict(run, madrid):
    assert run(*madrid, "--rules", "madrid", "--set", "max_days=2").exit_code == 1


def test_a_plan_without_pairings_is_legal(run, tmp_path):
    write_pairings(tmp_path / "plan.json", [])
    assert json.loads(run("check", tmp_path / "plan.json", "--rules", "easa", "--json").stdout)["results"] == []


def test_bad_input_exits_2_with_one_line_on_standard_error(run, madrid, tmp_path):
    rules = write_rules(tmp_path, "rules: {r: {level: duty, require: duty.sector < 3}}")
    for arguments in (("--rules", rules), ("--rules", "nowhere.yaml"), ("--rules", "easa", "--set", "oops")):
        result = run(*madrid, *arguments)
        assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)


def test_an_id_cannot_act_on_the_terminal(run, tmp_path):
    write_pairings(tmp_path / "plan.json", [trip(leg("MAD-BCN", "11 07:00", id="\x1b[2J"))])
    assert "on \\x1b[2J" in run("check", tmp_path / "plan.json", "--rules", "gerad").stdout


def test_checking_a_pairing_imports_neither_numba_nor_grpc(madrid, monkeypatch):
    monkeypatch.delenv("DUTYLINE_COMPILED")
    script = "import sys\nfrom legality.cli.main import app\napp(standalone_mode=False)\nprint(*sys.modules)"
    command = [sys.executable, "-c", script, *map(str, madrid), "--rules", "easa-short-haul"]
    modules = set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())
    assert "legality.engine.engine" in modules
    assert not modules & {"numba", "grpc", "solver"}


@pytest.mark.slow
def test_checking_a_few_rosters_imports_no_compiler(monkeypatch):
    monkeypatch.delenv("DUTYLINE_COMPILED")
    script = "import sys\nfrom legality.cli.main import app\napp(standalone_mode=False)\nprint(*sys.modules)"
    rosters = Path(__file__).parents[3] / "examples" / "rosters" / "january.csv"
    command = [sys.executable, "-c", script, "check", rosters, "--rules", "easa"]
    words = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "legal" in words and "numba" not in words


def test_a_report_marks_the_violations_and_the_exit_status_stays(run, madrid, tmp_path):
    result = run(*madrid, "--rules", "easa", "--report", tmp_path / "page.html", "--report", tmp_path / "legs.csv")
    assert result.exit_code == 1
    assert "FDP 15:15 exceeds 12:00" in (tmp_path / "page.html").read_text()
    rows = csv.DictReader((tmp_path / "legs.csv").read_text(encoding="utf-8-sig").splitlines())
    assert {row["pairing"] for row in rows if row["verdict"] == "illegal"} == {"D"}


@pytest.mark.parametrize("flags", [(), ("--json",), ("--explain",), ("--explain", "--json")])
def test_a_report_changes_nothing_that_is_printed(run, madrid, tmp_path, flags):
    alone, beside = (run(*madrid, "--rules", "easa", *flags, *more) for more in ((), ("--report", tmp_path / "a.csv")))
    assert "15:15" in alone.stdout
    assert beside.stdout == alone.stdout

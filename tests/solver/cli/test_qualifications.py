"""A rule about a person does not stop a solve, and rostering demands its value."""

import json
from pathlib import Path

import pytest

from legality import Client, read_schedule
from legality.service.launch import running_server
from solver import solve

CABIN = Path(__file__).parents[2] / "faults" / "cabin"
SKIPPED = "The rule 'q' is skipped, since a pairing has no crew.checked_until"
SOLVE = "solve", CABIN / "two-fleets.csv", "--base", "MAD", "--category", "cabin", "--out", "plan.json"
ROSTER = "roster", "plan.json", "--rosters", "crew.csv", "--category", "cabin", "--out", "rosters.json"


def test_pairing_skips_the_rule_and_rostering_demands_the_value(cli):
    result = cli(*SOLVE, "--rules", CABIN / "checked.yaml")
    assert result.exit_code == 0 and SKIPPED in " ".join(result.stdout.split())
    plan = json.loads(Path("plan.json").read_text())
    assert SKIPPED in json.dumps(plan) and len(plan["pairings"]) == 2
    for column, cell in (("checked_until", ""), ("cheked_until", "2030-01-01")):
        Path("crew.csv").write_text(f"crew,base,category,{column}\nF1,MAD,cabin,2030-01-01\nF2,MAD,cabin,{cell}\n")
        result, whose = cli(*ROSTER), "F1" if cell else "F2"
        assert result.exit_code == 2 and f"roster {whose}: the rules need its 'checked_until'" in result.stderr


@pytest.mark.slow
def test_rostering_warns_of_those_whom_a_default_qualified(cli):
    assert cli(*SOLVE, "--rules", CABIN / "cabin.yaml").exit_code == 0
    Path("crew.csv").write_text("crew,base,category,rank,q_airbus,q_e190\nPU,MAD,cabin,purser,yes,\n")
    said = " ".join(cli(*ROSTER).stderr.split())
    assert "crew PU: the column 'q_e190' is blank or missing" in said and "'q_airbus' is blank" not in said


@pytest.mark.slow
def test_a_server_says_the_same():
    with running_server(CABIN / "checked.yaml") as server, Client(server.address, "checked") as client:
        plan = solve(read_schedule(CABIN / "two-fleets.csv"), client, bases=["MAD"])
        verdict = client.check(plan.pairings)[0]
    assert any(SKIPPED in each for each in plan.assumptions) and any(SKIPPED in each for each in verdict.assumptions)
    assert verdict.legal and ("q", "crew.checked_until") in [(each.rule, each.missing) for each in verdict.undecided]


@pytest.mark.slow
def test_a_solve_warns_of_a_default_and_of_a_qualification_that_no_rule_reads(cli):
    Path("crew.csv").write_text("crew,base,rank,q_airbus,q_e190,q_b737\nPU,MAD,purser,yes,,no\n")
    said = " ".join(cli(*SOLVE, "--rules", CABIN / "cabin.yaml", "--crews", "crew.csv").stderr.split())
    assert "crew PU: the column 'q_e190' is blank or missing" in said and "'q_airbus' is blank" not in said
    assert "nothing reads 'q_b737' ('no' for PU) in the crew list, so it keeps nobody from any work" in said

"""`solver inspect`, `report` and `examples`."""

import json
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from solver.cli.main import app

ROOT = Path(__file__).parents[3]
FLIGHTS = """Flight;Date;From;To;STD;STA;Equipment;Reg
X1;11/01/2027;MAD;LIS;800;815;320;T1
X2;11/01/2027;MAD;BCN;830;945;320;T1
X3;11/01/2027;LIS;MAD;900;1115;E90;T2
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("flights.csv").write_text(FLIGHTS)
    shutil.copy(ROOT / "tests" / "samples" / "plan.json", "plan.json")
    return lambda words: CliRunner().invoke(app, words.split(), catch_exceptions=False)


def change_plan(**keys):
    Path("plan.json").write_text(json.dumps(json.loads(Path("plan.json").read_text()) | keys))


def test_inspect_says_how_it_read_and_what_looks_wrong(run):
    refused = run("inspect flights.csv --out clean.csv")
    assert (refused.exit_code, "--date-order day-first" in refused.stderr, Path("clean.csv").exists()) == (
        2,
        True,
        False,
    )
    said = run("inspect flights.csv --date-order day-first --out clean.csv").stdout
    for words in (
        "departure=STD",
        "320 (2), E90 (1)",
        "Likely bases  MAD",
        "MAD +1",
        "BCN -1",
        "overlapping legs of one",
    ):
        assert words in said
    assert Path("clean.csv").read_text().splitlines()[:2] == [
        "id,flight,origin,destination,departure,arrival,fleet,tail",
        "X1-20270111-MAD,X1,MAD,LIS,2027-01-11T07:00Z,2027-01-11T08:15Z,320,T1",
    ]


@pytest.mark.parametrize("words", ["inspect flights.csv --out flights.csv", "report plan.json --out plan.json"])
def test_an_input_is_never_replaced(run, words):
    before = Path(words.split()[1]).read_bytes()
    assert (run(words).exit_code, Path(words.split()[1]).read_bytes()) == (2, before)


def test_a_report_shows_the_gap_and_the_reasons_under_the_plans_own_rules(run):
    change_plan(revision="", objective=200, bound=150)
    result = run("report plan.json --out page.html")
    assert (result.exit_code, result.stderr) == (0, "")
    for words in ("1 pairing legal under gerad", "25.00%", "no flights lead back"):
        assert words in Path("page.html").read_text()


@pytest.mark.parametrize(
    ("keys", "words"),
    [({"revision": "sha256:0"}, "solved under other rules"), ({"ruleset": "lost"}, "nothing is checked")],
)
def test_a_report_says_when_the_plans_rules_are_not_at_hand(run, keys, words):
    change_plan(**keys)
    assert words in run("report plan.json --out page.html").stderr
    assert words in Path("page.html").read_text()


def test_a_ruleset_is_found_beside_the_plan_and_a_named_one_must_exist(run):
    Path("mine.yaml").write_text("schema: 1\nextends: [gerad]\nparameters: {max_legs: 1}\n")
    change_plan(ruleset="mine")
    assert "1 of 1 pairings are illegal" in run("report plan.json --out page.html").stderr
    assert run("report plan.json --rules lost --out page.html").exit_code == 2


@pytest.mark.parametrize("keys", [{"objective": "12"}, {"uncovered": [7]}, {"penalties": []}, {"ruleset": 3}])
def test_a_plan_with_a_wrong_key_is_refused(run, keys):
    change_plan(**keys)
    result = run("report plan.json --out page.html")
    assert (result.exit_code, next(iter(keys)) in result.stderr) == (2, True)


def test_examples_never_replace_a_file_that_was_changed(run):
    assert run("examples").exit_code == run("examples").exit_code == 0
    Path("examples/week.csv").write_text("mine")
    assert (run("examples").exit_code, Path("examples/week.csv").read_text()) == (2, "mine")

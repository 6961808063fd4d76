"""The decision log, and `legality replay`."""

import gzip
import json
import stat
from contextlib import closing

import pytest
from typer.testing import CliRunner

from legality import Client, InputError, Roster, ServiceError
from legality.cli.main import app
from legality.service.launch import running_server
from legality.service.server.calls.decisions import DecisionLog
from legality.service.server.running.tokens import Caller
from legality.stream import Batch, Piece
from tests.legality.service.samples import AIRLINES, BASES, copy_rules, eventually, round_trip, set_min_sit, shuttle

TRIP = round_trip(35)


def run(*words):
    return CliRunner().invoke(app, ["replay", *map(str, words)])


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    path = tmp_path_factory.mktemp("log") / "decisions.jsonl"
    with running_server(AIRLINES, "madrid", args=["--decision-log", path]) as server:
        with Client(server.address, str(AIRLINES), overrides={"max_fdp": "9:00"}) as client:
            client.check([TRIP, round_trip(20), round_trip(60)], explain=True)
            client.what_if(Roster("C1", "MAD"), add=[TRIP])
            client.who_can_fly(TRIP, [Roster("C2", "MAD"), Roster("C1", "BCN")])
            client.how_late(round_trip(60), "L1")
            with closing(client.open(shuttle(4), BASES)) as session:
                session.judge(Batch.of([[0, 6], [0], [0], [0, 4]], [0] * 4)).result()
                session.preview(Batch.of([[0]], [0]), Piece.DUTY).result()
        eventually(lambda: "Judge" in path.read_text())
        with Client(server.address, "madrid") as client:
            client.check([round_trip(45)])
    return path


def test_each_decision_is_one_readable_line_and_a_stream_is_its_totals(log):
    entries = [json.loads(line) for line in log.read_text().splitlines()]
    assert [entry["method"] for entry in entries] == ["Check", "WhatIf", "WhoCanFly", "HowLate", "Judge", "Check"]
    assert entries[0]["request"]["pairings"][0]["legs"][0]["departure"] == "2027-01-11T07:00:00Z"
    assert [verdict["legal"] for verdict in entries[0]["response"]["verdicts"]] == [True, False, True]
    assert entries[4]["request"]["rules"]["revision"] == entries[0]["response"]["revision"]
    totals = {"legal": 1, "open": 2, "dead": 1, "previewed": 1, "failed_batches": 0}
    assert totals.items() <= entries[4]["totals"].items()
    assert stat.S_IMODE(log.stat().st_mode) == 0o600


def test_the_same_rules_reproduce_every_decision(log, tmp_path):
    (rotated := tmp_path / "old.gz").write_bytes(gzip.compress(log.read_bytes()))
    result = run(rotated, "--rules", AIRLINES, "--only", "airlines")
    summary = "4 of 4 decisions reproduced, 0 changed; 4 ran under the revision that made them\n"
    assert (result.exit_code, result.stdout) == (0, summary)
    assert run(log, "--only", "madrid").exit_code == 0


def test_other_rules_show_what_would_change(log, tmp_path):
    set_min_sit(rules := copy_rules(tmp_path), "0:40")
    rules.write_text(rules.read_text().replace("parameters:\n", 'parameters:\n  min_rest: "11:00"\n', 1))
    result = run(log, "--rules", rules, "--only", "airlines", "--json")
    report = json.loads(result.stdout)
    assert (result.exit_code, report["changed"], report["same_revision"]) == (1, 4, 0)
    assert [
        (each["subject"], each["before"].split(",")[0], each["after"].split(",")[0]) for each in report["changes"]
    ] == [
        ("sit 35", "legal", "ILLEGAL"),
        ("sit 20", "ILLEGAL", "ILLEGAL"),
        ("C1, after", "legal", "ILLEGAL"),
        ("C2", "legal", "ILLEGAL"),
        ("earliest_report", "2027-01-11T20:30Z", "2027-01-11T21:30Z"),
    ]
    assert "    + " in run(log, "--rules", rules, "--only", "airlines").stdout


def test_an_altered_verdict_is_not_reproduced(log, tmp_path):
    (altered := tmp_path / "altered").write_text(log.read_text().replace('"legal":false', '"legal":true', 1))
    result = run(altered, "--rules", AIRLINES, "--only", "airlines")
    assert (result.exit_code, "sit 20: was legal" in result.stdout) == (1, True)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('{"schema":1,"method":"Che', "not a whole line of JSON"),
        ("[]", "not a decision"),
        ('{"schema":2,"method":"Check"}', "upgrade Dutyline"),
        ('{"schema":1,"method":"Check","request":5,"response":{}}', "damaged"),
        ('{"schema":1,"method":"Check","request":{"rules":7}}', "damaged"),
    ],
)
def test_a_damaged_line_is_named_and_the_rest_are_replayed(log, tmp_path, line, words):
    (damaged := tmp_path / "damaged").write_text(f"{line}\n{log.read_text()}")
    result = run(damaged, "--only", "madrid")
    assert (result.exit_code, result.stdout.startswith("1 of 1 decisions")) == (2, True)
    assert "damaged line 1: " in result.stderr
    assert words in result.stderr


def test_replay_never_passes_for_want_of_decisions_or_rules(log):
    for flags, words in ((["--only", "airline"], "no decision to replay"), ([], "give its file with --rules")):
        result = run(log, *flags)
        assert (result.exit_code, words in result.stderr) == (2, True)


def test_an_entry_never_joins_a_line_that_was_cut_short(tmp_path):
    (path := tmp_path / "log").write_text('{"schema":1,"meth')
    DecisionLog(path).record("Check", Caller("acme"))
    assert json.loads(path.read_text().splitlines()[1])["caller"] == "acme"
    with pytest.raises(InputError, match="choose another --decision-log"):
        DecisionLog(tmp_path / "missing" / "log")


def test_the_log_can_be_rotated_and_no_answer_leaves_without_its_record(tmp_path):
    path = tmp_path / "log"
    with running_server("madrid", args=["--decision-log", path]) as server, Client(server.address, "madrid") as client:
        client.check([TRIP])
        path.rename(tmp_path / "log.1")
        client.check([TRIP])
        assert len(path.read_text().splitlines()) == 1
        path.unlink()
        path.mkdir()
        with pytest.raises(ServiceError, match="cannot write its decision log"):
            client.check([TRIP])

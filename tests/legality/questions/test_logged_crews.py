"""Seats, swaps, sickness and carried delays in the decision log, and against a server that is too old for them."""

import json

import pytest
from typer.testing import CliRunner

from legality import Activity, Change, Client, ServiceError
from legality.cli.main import app
from legality.service.client.connection import Connection
from legality.service.launch import running_server
from legality.service.v1 import service_pb2 as pb
from tests.legality.questions.crews import CREWED, at, day_trip, hours, later, person

TRIP = day_trip("T", 11)
FLYING, FREE = person("A", "CPT", TRIP, is_new=True), person("B", "CPT")
SPOILT = person("C", "CPT", day_trip("S", 2, back="10:20-12:20"))
SICK = Activity("SICK", "sick", at(11, "00:00"), at(12, "00:00"))


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    log = tmp_path_factory.mktemp("crews") / "decisions.jsonl"
    with running_server(CREWED, args=["--decision-log", log]) as server, Client(server.address, "crewed") as client:
        aboard = person("X", "FO", TRIP, is_new=True)
        client.check([FLYING, aboard], together=True)
        client.who_can_fly(TRIP, [FREE, SPOILT], rank="captain", aboard=[aboard], order="cost")
        joint = client.what_if_together([Change(FLYING, add=[SICK]), Change(FREE, add=[TRIP]), Change(aboard)])
        client.what_if(FLYING, retime=[later(TRIP.legs[0], hours("1:00"))], carry_delay=True)
        client.how_late(FLYING, "Ta")
        assert joint.legal and joint.decision_id in log.read_text()
        yield client, log.read_text()


def replay(entries, folder):
    (path := folder / "log.jsonl").write_text("".join(json.dumps(entry) + "\n" for entry in entries))
    return CliRunner().invoke(app, ["replay", str(path), "--rules", str(CREWED)]).stdout


def test_each_is_reproduced_and_a_change_in_any_is_seen(served, tmp_path):
    check, who, joint, delay, late = entries = [*map(json.loads, served[1].splitlines())]
    assert "5 of 5 decisions reproduced" in replay(entries, tmp_path)
    del check["request"]["together"]
    who["response"]["ranked"][0]["added_cost"] = 1
    joint["response"]["rosters"][0]["taken_off"] = []
    delay["response"]["retimed"][1]["departure"] = "2027-01-11T11:00:00Z"
    late["response"]["latest_release"]["instant"] = "2027-01-11T11:00:00Z"
    assert "5 changed" in replay(entries, tmp_path)


def test_an_answer_that_was_logged_without_them_is_reproduced(served, tmp_path):
    _, who, _, _, late = map(json.loads, served[1].splitlines())
    del who["request"]["order"], late["response"]["latest_release"]
    for name in ("ranked", "already_illegal", "understood"):
        del who["response"][name]
    assert "2 of 2 decisions reproduced" in replay([who, late], tmp_path)


@pytest.mark.parametrize(
    "ask",
    [
        lambda client: client.check([FLYING], together=True),
        lambda client: client.who_can_fly(TRIP, [FREE], rank="captain"),
        lambda client: client.who_can_fly(TRIP, [FREE], aboard=[FLYING]),
        lambda client: client.who_can_fly(TRIP, [FREE], order="cost"),
        lambda client: client.what_if(FLYING, add=[SICK]),
        lambda client: client.what_if(FLYING, carry_delay=True),
    ],
)
def test_a_server_that_drops_an_argument_is_not_believed(served, monkeypatch, ask):
    def old(_, rpc, request):
        return pb.CheckResponse(verdicts=[{"legal": True}]) if rpc.name == "Check" else rpc.response()

    monkeypatch.setattr(Connection, "ask", old)
    assert served[0].who_can_fly(TRIP, [FREE]).legal == ()
    with pytest.raises(ServiceError, match="upgrade it"):
        ask(served[0])


def test_a_server_without_the_rpc_is_too_old(served, monkeypatch):
    monkeypatch.setattr("legality.service.rpcs.table.SERVICE", "dutyline.legality.v1.Older")
    with pytest.raises(ServiceError, match="upgrade it"):
        served[0].what_if_together([Change(FLYING)])

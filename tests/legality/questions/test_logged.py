"""The questions on the wire and in the decision log."""

import json
from pathlib import Path

import grpc
import pytest
from typer.testing import CliRunner

from legality import Activity, Client, Roster, ServiceError
from legality.cli.main import app
from legality.service.client.connection import Connection
from legality.service.launch import running_server
from legality.service.v1 import service_pb2 as pb
from legality.service.v1.service_pb2_grpc import LegalityServiceStub
from legality.service.wire import messages
from tests.legality.questions.crews import SCHEME, at, day_trip, hours, later

SAMPLES = Path(__file__).parents[2] / "samples"
TRIP = day_trip("T", 11)
ROSTER = Roster("C", "MAD", [TRIP, day_trip("N", 12, "04:00-06:00", "07:00-09:00")])
ON_CALL = Roster("S", "MAD", activities=[Activity("SBY", "standby", at(11, "05:00"), at(11, "13:00"))])


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    log = tmp_path_factory.mktemp("questions") / "decisions.jsonl"
    with running_server(SCHEME, args=["--decision-log", log]) as server, Client(server.address, "scheme") as client:
        delays = [later(leg, hours("4:30")) for leg in TRIP.legs]
        client.what_if(Roster("C", "MAD", [TRIP]), retime=delays, notice="reported", contact=at(11, "07:30"))
        client.who_can_fly(TRIP, [ON_CALL], contact=at(11, "05:30"))
        client.how_late(ROSTER, "Tb")
        yield client, server.address, log.read_text()


def replay(entries, folder):
    (path := folder / "log.jsonl").write_text("".join(json.dumps(entry) + "\n" for entry in entries))
    return CliRunner().invoke(app, ["replay", str(path), "--rules", str(SCHEME)]).stdout


def entries_of(text):
    return [json.loads(line) for line in text.splitlines()]


def test_the_log_has_the_notice_and_the_call_and_is_reproduced(served, tmp_path):
    what_if, who, late = entries = entries_of(served[2])
    assert (what_if["request"]["notice"], what_if["response"]["after"]["legal"]) == ("NOTICE_REPORTED", False)
    assert who["request"]["contact"] == "2027-01-11T05:30:00Z"
    assert late["response"]["latest_keeping_roster"]["instant"] == "2027-01-11T15:30:00Z"
    assert "3 of 3 decisions reproduced" in replay(entries, tmp_path)


def test_a_replay_shows_a_limit_that_has_changed(served, tmp_path):
    _, who, late = entries_of(served[2])
    who["response"]["call_outs"][0]["latest_call"]["instant"] = "2027-01-11T06:00:00Z"
    late["response"]["latest_keeping_roster"]["instant"] = "2027-01-11T16:00:00Z"
    printed = replay([who, late], tmp_path)
    assert all(words in printed for words in ("S, latest_call", "latest_keeping_roster", "2 changed"))


def test_an_answer_that_was_logged_without_the_newer_limits_is_reproduced(served, tmp_path):
    _, who, late = entries_of(served[2])
    del who["response"]["call_outs"], late["response"]["latest_keeping_roster"], late["response"]["knock_on"]
    assert "2 of 2 decisions reproduced" in replay([who, late], tmp_path)


def test_the_stored_sample_is_reproduced(tmp_path):
    entries = entries_of((SAMPLES / "decisions-questions.jsonl").read_text())
    assert "3 of 3 decisions reproduced" in replay(entries, tmp_path)


@pytest.mark.parametrize(("fields", "field"), [({"notice": 9}, "notice"), ({"contact": {"seconds": 10**9}}, "contact")])
def test_a_bad_notice_or_contact_names_its_field(served, fields, field):
    request = pb.WhatIfRequest(rules={"ruleset": "scheme"}, **fields)
    messages.write_roster(request.roster, ROSTER)
    with grpc.insecure_channel(served[1], [("grpc.enable_http_proxy", 0)]) as channel:
        with pytest.raises(grpc.RpcError) as caught:
            LegalityServiceStub(channel).WhatIf(request, timeout=60)
        assert dict(caught.value.trailing_metadata())["dutyline-field"] == field


def test_a_server_that_ignores_the_notice_is_not_believed(served, monkeypatch):
    monkeypatch.setattr(Connection, "ask", lambda *_: pb.WhatIfResponse(after={"legal": True}))
    assert served[0].what_if(ROSTER).after.legal
    with pytest.raises(ServiceError, match="upgrade it"):
        served[0].what_if(ROSTER, notice="reported")

"""An answer is tied to its line in the logs, and `replay` says whom and what a change concerns."""

import json
import pickle
import re
from dataclasses import replace
from datetime import timedelta
from types import SimpleNamespace

import grpc
import pytest

from legality import Client, InputError, Pairing, Roster
from legality.service.launch import running_server
from legality.service.v1.service_pb2_grpc import LegalityServiceStub
from tests.legality.service.over_http import post, send
from tests.legality.service.samples import (
    AIRLINES,
    START,
    check_request,
    copy_rules,
    events,
    eventually,
    opening,
    round_trip,
    set_min_sit,
)
from tests.legality.service.server.test_decisions import run

TRIP, ORIGIN = round_trip(35), "https://crew.example.com"
TRACEPARENT = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01"


@pytest.fixture(scope="module")
def logged(tmp_path_factory):
    path = tmp_path_factory.mktemp("ids") / "decisions.jsonl"
    with (
        running_server(AIRLINES, args=["--decision-log", path, "--http-port", "0", "--cors-origin", ORIGIN]) as server,
        Client(server.address, "airlines") as client,
        grpc.insecure_channel(server.address) as channel,
    ):

        def entries():
            return [json.loads(line) for line in path.read_text().splitlines()]

        yield SimpleNamespace(server=server, client=client, stub=LegalityServiceStub(channel), entries=entries)


@pytest.mark.parametrize(
    "ask",
    [
        lambda judge: judge.check([TRIP])[0],
        lambda judge: judge.what_if(Roster("C1", "MAD"), add=[TRIP]),
        lambda judge: judge.who_can_fly(TRIP, [Roster("C1", "MAD")]),
        lambda judge: judge.how_late(TRIP, "L1"),
        lambda judge: judge.headroom(Roster("C1", "MAD", [TRIP]), START + timedelta(hours=1)),
    ],
)
def test_an_answer_has_the_id_of_its_line_and_equals_the_one_made_in_process(logged, engine, ask):
    first, second, local = ask(logged.client), ask(logged.client), ask(engine)
    assert [first.decision_id, second.decision_id] == [entry["decision_id"] for entry in logged.entries()[-2:]]
    assert first.decision_id != second.decision_id
    assert (first, hash(first), local.decision_id) == (local, hash(local), "")


def test_an_error_has_the_id_of_its_line(logged):
    with pytest.raises(InputError) as caught:
        logged.client.check([round_trip(30, attributes={"seats": "many"})])
    assert caught.value.__context__ is None
    assert pickle.loads(pickle.dumps(caught.value)).decision_id == events(logged.server, "refused")[-1]["decision_id"]


def test_a_stream_has_the_id_of_its_line(logged):
    stream = logged.stub.Judge(iter(opening(TRIP.legs)))
    assert list(stream)
    assert dict(stream.initial_metadata())["dutyline-decision-id"] == logged.entries()[-1]["decision_id"]


def test_the_callers_ids_are_logged_as_short_plain_text(logged):
    headers = {"traceparent": TRACEPARENT, "x-request-id": "a-1"}
    logged.stub.Check(check_request(TRIP), metadata=[*headers.items()])
    post(logged.server, "Check", check_request(TRIP), headers)
    post(logged.server, "Check", check_request(ruleset="other"), headers)
    lines = [*logged.entries()[-2:], eventually(lambda: events(logged.server, "refused"))[-1]]
    assert [(line["traceparent"], line["request_id"]) for line in lines] == [(TRACEPARENT, "a-1")] * 3
    post(logged.server, "Check", check_request(TRIP), {"x-request-id": '<b>"$(x)"\t\x9b' + "y" * 5000})
    assert logged.entries()[-1]["request_id"] == "_b____x____" + "y" * 117
    assert "traceparent" not in logged.entries()[-1]


def test_only_a_named_origin_may_read_answers_and_refusals(logged):
    preflight = send(logged.server.http_address, "OPTIONS", "/", headers={"origin": ORIGIN})
    assert (preflight.status, "authorization" in preflight.headers["access-control-allow-headers"]) == (204, True)
    for reply in (preflight, *(post(logged.server, "ListRulesets", it, {"origin": ORIGIN}) for it in (b"{}", b"{"))):
        assert reply.headers["access-control-allow-origin"] == ORIGIN
    other = send(logged.server.http_address, "OPTIONS", "/", headers={"origin": f"{ORIGIN}.example.net"})
    assert (other.status, other.headers["access-control-allow-origin"]) == (403, None)


def test_replay_names_each_person_once_with_dates_and_legs(logged, tmp_path):
    day = timedelta(days=3)
    later = Pairing(
        "T", "MAD", [replace(it, departure=it.departure + day, arrival=it.arrival + day) for it in TRIP.legs]
    )
    anna, bo = Roster("anna", "MAD", [TRIP]), Roster("bo", "MAD", [later])
    ids = [logged.client.check([anna, bo])[0].decision_id for _ in range(2)]
    logged.client.what_if(Roster("anna", "MAD"), add=[TRIP])
    (log := tmp_path / "log").write_text("".join(f"{json.dumps(entry)}\n" for entry in logged.entries()[-3:]))
    set_min_sit(rules := copy_rules(tmp_path), "0:40")
    printed = run(log, "--rules", rules).stdout
    shown = re.sub(r", cost [\d.]+|, last at \S+Z|(?<=L1: ).*", "", printed).splitlines()
    assert shown[:-1] == [
        "anna: was legal; now ILLEGAL (Check, lines 1, 2)",
        "  after: was legal; now ILLEGAL (WhatIf, line 3)",
        "    + 2027-01-11 L0, L1: ",
        "bo: was legal; now ILLEGAL (Check, lines 1, 2)",
        "    + 2027-01-14 L0, L1: ",
    ]
    one = json.loads(run(log, "--rules", rules, "--decision", ids[1], "--json").stdout)
    assert [(it["id"], it["decision_id"], it["line"]) for it in one["changes"]] == [
        (id, ids[1], 2) for id in ("anna", "bo")
    ]
    assert "check the id" in run(log, "--rules", rules, "--decision", "0").stderr

"""The stream `Track`, through a real server."""

import json
import os
import random
import signal
from dataclasses import replace
from hashlib import sha256

import grpc
import pytest

from legality import Client, Engine, ServiceError, Sickness, Tracker, Update
from legality.model.alerts import AlertChanges, UndecidedCrew
from legality.service.launch import running_server
from legality.service.v1 import tracking_pb2 as pb
from legality.service.v1.service_pb2_grpc import LegalityServiceStub
from legality.service.wire import messages, tracking
from tests.legality.service.over_http import post
from tests.legality.tracking.days import ANA, BACK, OUT, RULES, at, crew, late
from tests.legality.tracking.test_property import airline, news

NOW = {"seconds": int(at(0).timestamp())}


def test_a_server_gives_the_changes_that_an_engine_does(server):
    rosters = [ANA, crew("Ben", OUT, BACK)]
    steps = [late("F1", 10.5), late("X", 1)], [Sickness("Ben", at(0), at(30))], [Update("F2", "diverted")]
    own = Tracker(Engine("madrid"), rosters, at(0))
    with Client(server.address, "madrid") as client, Tracker(client, rosters, at(0)) as remote:
        for hour, updates in enumerate(steps):
            changes = remote.update(updates, now=at(7 * hour))
            assert changes == own.update(updates, now=at(7 * hour)) and changes.appeared and changes.decision_id
        assert (remote.alerts, remote.undecided, remote.revision) == (own.alerts, own.undecided, own.revision)
        assert remote.rosters() == own.rosters()


def test_a_long_answer_comes_in_parts():
    changes = AlertChanges(undecided=tuple(UndecidedCrew(f"C{n}", ()) for n in range(1_001)), unmatched=("X",))
    parts = [*tracking.responses(changes)]
    assert [each.more for each in parts] == [True, True, False] and tracking.read_changes(parts) == changes


@pytest.mark.parametrize(
    ("later", "field"),
    [
        ([{}], "now"),
        ([{"now": NOW, "updates": [{"id": "F1", "status": "late"}]}], "updates[0]"),
        ([{"now": NOW, "sickness": [{"crew": "Ana"}]}], "sickness[0].start"),
        ([{"now": NOW}, {"rosters": [{"id": "Ben", "base": "MAD"}]}], "rosters"),
        ([{"now": NOW, "rosters": [{"id": "Ana", "base": "MAD"}]}], "rosters"),
        ([{"now": NOW}, {"rules": {"ruleset": "madrid"}}], "rules"),
    ],
)
def test_a_bad_request_ends_the_stream_and_names_its_field(stub, later, field):
    messages.write_roster((first := pb.TrackRequest(rules={"ruleset": "madrid"}, more=True)).rosters.add(), ANA)
    with pytest.raises(grpc.RpcError) as caught:
        [*stub.Track(iter([first, *(pb.TrackRequest(**each) for each in later)]))]
    assert caught.value.code() is grpc.StatusCode.INVALID_ARGUMENT
    assert dict(caught.value.trailing_metadata())["dutyline-field"] == field


def test_http_says_that_it_needs_grpc(server):
    assert "needs gRPC" in post(server, "Track", {}).json["message"]


@pytest.mark.slow
def test_a_server_killed_in_the_middle_of_a_feed_loses_and_repeats_nothing(rules_file, tmp_path):
    rng, log = random.Random(3), tmp_path / "decisions.jsonl"
    own = Tracker(Engine(rules_file), rosters := airline(rng), at(0))

    def feed(steps):
        batches = [[news(rng, rosters) for _ in range(3)] for _ in range(steps)]
        found = [remote.update(each) for each in batches]
        assert found == [own.update(each) for each in batches] and any(each.appeared for each in found)
        return found

    with running_server(rules_file) as first, Client(first.address, "day") as client:
        remote, same = Tracker(client, rosters, at(0)), ["--port", first.address.rpartition(":")[2]]
        feed(3)
        first.process.kill()
        first.process.wait()
        with running_server(rules_file, args=[*same, "--decision-log", log]) as second:
            last = feed(3)[-1]
            # This update is sent, and the server dies before it answers.
            os.kill(second.pid, signal.SIGSTOP)
            client._connection.timeout = 1
            with pytest.raises(ServiceError, match="was silent for 1 s"):
                remote.update(lost := [late("O5", 50), late("O0", 12)])
            second.process.kill()
            client._connection.timeout = 120
        with running_server(rules_file, args=same):
            assert remote.update() == own.update(lost) != AlertChanges()
            assert remote.alerts == own.alerts
        rules_file.write_text(RULES.replace("12:00", "11:00"))
        with running_server(rules_file, args=same), pytest.raises(ServiceError, match="revision"):
            remote.update()
    entries = [json.loads(line) for line in log.read_text().splitlines()]
    assert {(each["method"], each["decision_id"]) for each in entries} == {("Track", last.decision_id)}
    assert len(entries[-1]["responses"][0]["appeared"]) == len(last.appeared)


@pytest.mark.slow
def test_a_stream_needs_a_token(rules_file, tmp_path):
    token, tokens = "d" * 32, tmp_path / "tokens.yaml"
    tokens.write_text(f"schema: 1\ntokens:\n  desk: {{sha256: {sha256(token.encode()).hexdigest()}, operators: all}}\n")
    with running_server(rules_file, args=["--tokens", tokens]) as server:
        with Client(server.address, "day", token=token) as client, Tracker(client, [ANA], at(0)) as tracker:
            assert tracker.update([late("F4", 19)]).appeared
        with grpc.insecure_channel(server.address) as channel, pytest.raises(grpc.RpcError) as caught:
            [*LegalityServiceStub(channel).Track(iter([pb.TrackRequest(rules={"ruleset": "day"}, now=NOW)]))]
    assert caught.value.code() is grpc.StatusCode.UNAUTHENTICATED


@pytest.fixture
def rules_file(tmp_path):
    (path := tmp_path / "day.yaml").write_text(RULES)
    return path


@pytest.mark.slow
def test_each_person_is_tracked_under_their_own_operator(rules_file):
    layer = "{rules: {short_day: {level: duty, require: duty.fdp <= 11:00}}}"
    rules_file.write_text(f"{RULES}operators:\n  acme: {layer}\n  zenith: {{}}\n")
    rosters = [replace(ANA, id=name, attributes={"operator": name}) for name in ("acme", "zenith")]
    with running_server(rules_file) as server, Client(server.address, "day") as client:
        for judge in (client, Engine(rules_file)):
            with Tracker(judge, rosters, at(0)) as tracker:
                changes = tracker.update([late("F4", 17.25)])
                assert [(each.crew, each.rule) for each in changes.appeared] == [("acme", "short_day")]

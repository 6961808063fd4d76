"""A client's error has the diagnostic that the same fault has in process."""

from dataclasses import replace
from datetime import timedelta
from urllib.parse import quote

import grpc
import pytest
from google.rpc.error_details_pb2 import ErrorInfo
from grpc_status import rpc_status

from legality import (
    Client,
    DutylineError,
    Engine,
    History,
    InputError,
    Pairing,
    Roster,
    Total,
    read_rosters,
    write_rosters,
)
from legality.errors import Code, Position
from legality.service.v1 import stream_pb2
from legality.service.wire import limits
from legality.service.wire.refusals import Refusal
from legality.stream import Batch
from tests.legality.service.samples import AIRLINES, BASES, PLUGIN, START, check_request, round_trip

TRIP = round_trip(60)
CREW = Roster("C", "MAD", [TRIP])


def outcome(ask):
    with pytest.raises(DutylineError) as caught:
        ask()
    return type(caught.value), caught.value.diagnostic


@pytest.mark.parametrize(
    "ask",
    [
        lambda judge: judge.how_late(CREW, "L7"),
        lambda judge: judge.what_if(CREW, remove=["sit 6"]),
        lambda judge: judge.check([replace(CREW, category="caterers")]),
        lambda judge: judge.with_overrides({"min_sitt": "0:10"}),
        lambda judge: judge.with_overrides({"min_sit": "soon"}),
    ],
)
def test_bad_input(client, engine, ask):
    kind, diagnostic = outcome(lambda: ask(client))
    assert (kind, diagnostic) == outcome(lambda: ask(engine))
    assert diagnostic.code != "other" and diagnostic.cure


def test_a_plugin_that_raises_in_a_call_and_in_a_stream(server):
    trip = round_trip(60, flight="raise")

    def outcomes(judge):
        session, batch = judge.open(trip.legs, BASES), Batch.of([[0, 2]], [0])
        return outcome(lambda: judge.check([trip])), outcome(lambda: session.judge(batch).result())

    with Client(server.address, "airlines", operator="faulty") as client:
        found = outcomes(client)
    assert found == outcomes(Engine(AIRLINES, operator="faulty", plugins=[PLUGIN]))
    assert [diagnostic.code for _, diagnostic in found] == ["plugin-failed"] * 2


def test_a_closed_session_keeps_its_code(client):
    (session := client.open(TRIP.legs, BASES)).close()
    assert outcome(lambda: session.judge(Batch.of([[0]], [0])))[1].code == "closed"


def test_the_servers_own_refusal_has_an_error_info_beside_the_trailers(stub):
    with pytest.raises(grpc.RpcError) as caught:
        stub.Check(check_request(ruleset="airline"))
    assert rpc_status.from_call(caught.value).details[0].Unpack(info := ErrorInfo())
    assert (info.reason, info.domain) == ("UNKNOWN_NAME", "dutyline")
    problem, cure = "the server holds no ruleset 'airline'", "did you mean 'airlines'?"
    assert dict(info.metadata) == {"code": "unknown-name", "problem": problem, "cure": cure, "place": ""}
    trailers = dict(caught.value.trailing_metadata())
    assert trailers.keys() == {"dutyline-reason", "dutyline-field", "dutyline-decision-id", "grpc-status-details-bin"}


@pytest.mark.parametrize("name", ["x" * 1_900, "x" * 50_000, "東" * 630, "東" * 50_000, "%" * 1_900], ids=len)
def test_a_long_diagnostic_still_fits_in_the_trailers(stub, name):
    with pytest.raises(grpc.RpcError) as caught:
        stub.Check(check_request(ruleset=name))
    diagnostic = Refusal.from_status(caught.value).diagnostic
    assert diagnostic.cure.startswith("choose from airlines")
    assert (name in diagnostic.problem) == (len(name) < 2_000)
    size = sum(len(key) + len(value) * 4 // 3 + 32 for key, value in caught.value.trailing_metadata())
    assert size + len(quote(caught.value.details(), safe=" ,;:'")) < 8_000


def test_a_position_in_a_file_keeps_its_parts():
    error = Code.UNKNOWN_NAME.error("unknown name", "rename it", Position("acme.yaml", 14, 23))
    assert Refusal.from_failure(Refusal.of(error).as_failure()).as_error().diagnostic == error.diagnostic


def test_a_failure_in_words_alone_is_still_raised():
    error = Refusal.from_failure(stream_pb2.Failure(reason="bad-input", message="wrong; mend it")).as_error()
    assert (type(error), str(error), error.diagnostic.code) == (InputError, "wrong; mend it", "other")


def test_an_oversized_message_is_refused_at_once_in_a_call_and_in_a_stream(client):
    legs = [replace(TRIP.legs[0], attributes={"note": "x" * limits.MESSAGE_BYTES})]
    for ask in (lambda: client.check([Pairing("P", "MAD", legs)]), lambda: client.open(legs, BASES)):
        assert outcome(ask)[1].code == "too-large"


def test_a_file_and_the_wire_take_equally_many_totals(client, tmp_path):
    day, path = timedelta(days=1), tmp_path / "rosters.json"
    totals = [Total(START - (n + 2) * day, START - (n + 1) * day, duty=timedelta(hours=1)) for n in range(2_001)]
    most, more = (replace(CREW, history=History(totals=totals[:count])) for count in (2_000, 2_001))
    write_rosters(path, [most])
    assert client.check(read_rosters(path))[0].legal
    write_rosters(path, [more])
    assert [outcome(ask)[1].code for ask in (lambda: read_rosters(path), lambda: client.check([more]))] == [
        "too-large"
    ] * 2

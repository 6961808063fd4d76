"""HTTP gives the answers and refusals that gRPC gives, as the Connect protocol writes them."""

import base64
import gzip
import json
import time

import grpc
import jsonschema
import pytest
from google.protobuf.json_format import ParseDict
from google.rpc.error_details_pb2 import ErrorInfo
from grpc_status import rpc_status

from legality import InputError, Roster
from legality.service.rpcs.table import JUDGE, RPCS, SERVICE, TRACK, UNARY
from legality.service.server.running.settings import ServerSettings
from legality.service.v1 import model_pb2, service_pb2
from legality.service.wire import connect, limits, messages
from legality.service.wire.refusals import Reason
from legality.service.wire.walking import inside
from tests.legality.service.over_http import begun, head, post, reply_on, send
from tests.legality.service.samples import check_request, events, metric, round_trip

CHECK = check_request(round_trip(60), round_trip(5))
RULES, OUTCOMES = {"ruleset": "airlines"}, ("legal", "illegal")


def request_for(rpc):
    """Filled by the names of its fields, so that a new RPC is tried too."""
    request = rpc.request(rules=RULES) if rpc.names_rules else rpc.request()
    fields, roster = request.DESCRIPTOR.fields_by_name, Roster("C1", "MAD", [round_trip(60)])
    if "roster" in fields:
        messages.write_roster(request.roster, roster)
    elif "rosters" in fields:
        messages.write_roster(request.rosters.add(), roster)
    elif "changes" in fields:
        messages.write_roster(request.changes.add().roster, roster)
    if rpc.name == "WhoCanFly":
        messages.write_pairing(request.pairing, round_trip(5))
    values = {"leg": "L1", "expression": "duty.length", "at": "2027-01-11T12:00:00Z", "explain": True}
    return ParseDict({name: value for name, value in values.items() if name in fields}, request)


def without_ids(response):
    assert len(response.decision_id) == 32
    for each in (
        *inside(response, model_pb2.Verdict, model_pb2.Values),
        *inside(response, service_pb2.WhatIfResponse),
        response,
    ):
        assert each.decision_id == response.decision_id
        each.ClearField("decision_id")
    return response


@pytest.fixture(scope="module")
def document(server):
    return send(server.http_address, "GET", "/openapi.json").json


@pytest.mark.parametrize("rpc", UNARY, ids=lambda rpc: rpc.name)
def test_every_unary_rpc_answers_as_over_grpc_and_as_the_document_says(server, stub, document, rpc):
    request = request_for(rpc)
    expected = without_ids(getattr(stub, rpc.name)(request))
    reply = post(server, rpc.name, request)
    assert (reply.status, reply.headers["dutyline-decision-id"]) == (200, reply.json["decisionId"])
    assert without_ids(ParseDict(reply.json, rpc.response())) == expected
    binary = post(server, rpc.name, request.SerializeToString(), {"content-type": "application/proto"})
    assert binary.headers["content-type"] == "application/proto"
    assert without_ids(rpc.response.FromString(binary.body)) == expected
    schema = document["paths"][rpc.path]["post"]["responses"]["200"]["content"]["application/json"]["schema"]
    jsonschema.Draft202012Validator(document | schema).validate(reply.json)


def test_the_document_has_every_unary_rpc_and_the_protos_comments(document):
    assert {*document["paths"]} == {rpc.path for rpc in RPCS.values()} - {JUDGE.path, TRACK.path}
    assert all(path["post"]["summary"] for path in document["paths"].values())
    leg = document["components"]["schemas"]["Leg"]
    assert leg["properties"]["deadhead"] == {"type": "boolean", "description": "The crew travels as passengers."}
    assert (leg["properties"]["plannedDeparture"]["format"], leg["additionalProperties"]) == ("date-time", False)
    assert "legal" in document["components"]["schemas"]["Verdict"]["required"]


def test_an_illegal_verdict_says_so_and_gzip_and_chunks_are_read(server):
    body = json.dumps({"rules": RULES, "rosters": [{"base": "MAD", "history": {"acclimatised_to": "MAD"}}]}).encode()
    assert [each["legal"] for each in post(server, "Check", CHECK).json["verdicts"]] == [True, False]
    assert post(server, "Check", gzip.compress(body), {"content-encoding": "gzip"}).status == 200
    assert post(server, "Check", iter([body[:9], body[9:]])).status == 200
    waiting = begun(server, head(len(body), "expect: 100-continue\r\n"))
    assert waiting.recv(100).startswith(b"HTTP/1.1 100 ")
    waiting.sendall(body)
    assert reply_on(waiting).status == 200


@pytest.mark.parametrize(
    ("request_", "status"),
    [
        (check_request(ruleset="airline"), 404),
        (check_request(round_trip(30, attributes={"seats": "many"})), 400),
        (check_request(round_trip(30), revision="0"), 400),
        (check_request(round_trip(30, flight="raise"), operator="faulty"), 500),
        (check_request(overrides={"x": "1" * limits.RULES_BYTES}), 429),
    ],
    ids=range(5),
)
def test_a_refusal_is_that_of_grpc(server, stub, request_, status):
    with pytest.raises(grpc.RpcError) as caught:
        stub.Check(request_)
    error, reply = caught.value, post(server, "Check", request_)
    trailers = dict(error.trailing_metadata())
    assert reply.refusal == (
        status,
        error.code().name.lower(),
        trailers["dutyline-reason"],
        trailers.get("dutyline-field"),
    )
    assert reply.json["message"] == error.details()
    info, ids = reply.json["details"]
    sent = ErrorInfo.FromString(rpc_status.from_call(error).details[0].value)
    assert ErrorInfo.FromString(base64.b64decode(info["value"] + "==")) == sent
    assert ids["debug"]["requestId"] == reply.headers["dutyline-decision-id"] != trailers["dutyline-decision-id"]
    assert reply.headers["dutyline-decision-id"] in [each.get("decision_id") for each in events(server, "refused")]


def test_every_reason_has_a_status():
    assert {reason.refusal("", "").status for reason in Reason} == {*connect.STATUSES}


def with_roster(**fields):
    return {"rules": RULES, "rosters": [{"base": "MAD", **fields}]}


NESTED = b'{"rosters":[' + b'{"published":' * 50 + b"{}" + b"}" * 50 + b"]}"


@pytest.mark.parametrize(
    ("body", "field", "words"),
    [
        ({"rules": RULES, "roster": []}, None, "did you mean 'rosters'?"),
        (with_roster(legs=[{"deadhed": True}]), "rosters[0].legs[0]", "did you mean 'deadhead'?"),
        (with_roster(**{"x\r\nset-cookie: é": None}), "rosters[0]", "a Roster has no"),
        (with_roster(history=[]), "rosters[0].history", "not an object"),
        (with_roster(history=""), "rosters[0].history", "not an object"),
        (with_roster(legs={}), "rosters[0].legs", "not a list"),
        (with_roster(legs=[None]), "rosters[0].legs[0]", "not an object"),
        (with_roster(history={"awaySince": "2027-01-01T00:00:00Z", "away_since": ""}), "rosters[0].history", "both"),
        (with_roster(start="2027-01-11T07:00"), "rosters[0].start", "with seconds and a zone"),
        (with_roster(start=5), "rosters[0].start", "not a time"),
        (with_roster(history={"totals": [{"duty": "38:00"}]}), "rosters[0].history.totals[0].duty", "5400s"),
        (with_roster(attributes={"seats": 180}), "rosters[0].attributes", "quotation marks"),
        (with_roster(id=7), "rosters[0].id", "not text"),
        (with_roster(id="\ud800"), "rosters[0].id", "not text"),
        ({"explain": "false"}, "explain", "true or false"),
        (b'{"rosters": [], "rosters": []}', None, "twice"),
        (b'{"rules": ', None, "line 1 column 11"),
        (b"", None, "not JSON"),
        (b"\xff\xfe{}", None, "UTF-8"),
        (b"[]", None, "not an object"),
        (b"[" * 100_000, None, "nests too deeply"),
        (NESTED, "rosters[0]" + ".published" * 21, "nests too deeply"),
    ],
    ids=range(22),
)
def test_json_that_is_wrong_in_any_way_is_refused_with_its_field(server, body, field, words):
    reply = post(server, "Check", body)
    assert (reply.refusal, words in reply.json["message"]) == ((400, "invalid_argument", "bad-input", field), True)


@pytest.mark.parametrize(
    ("headers", "status", "words"),
    [
        ({"content-type": "application/x-www-form-urlencoded"}, 415, "send application/json"),
        ({"content-type": "application/json; charset=latin-1"}, 415, "UTF-8"),
        ({"content-type": "application/proto"}, 400, "not a CheckRequest"),
        ({"content-encoding": "br"}, 501, "use gzip"),
        ({"content-encoding": "gzip"}, 400, "gzip"),
        ({"connect-timeout-ms": "1.5"}, 400, "milliseconds"),
        ({"connect-protocol-version": "2"}, 400, "send 1"),
        ({"origin": "https://crew.example.com"}, 403, "--cors-origin"),
    ],
)
def test_a_wrong_header_is_refused(server, headers, status, words):
    reply = post(server, "Check", CHECK, headers)
    assert (reply.status, words in reply.json["message"]) == (status, True)
    assert "access-control-allow-origin" not in reply.headers


def test_what_is_no_call_is_told_what_is(server):
    assert "WhatIf" in (unknown := post(server, "check", {})).json["message"]
    assert unknown.refusal == (404, "unimplemented", "unsupported", None)
    assert "needs gRPC" in post(server, "Judge", {}).json["message"]
    wrong = send(server.http_address, "GET", f"/{SERVICE}/Check")
    assert (wrong.status, wrong.headers["allow"]) == (405, "POST")
    for address in (server.http_address, events(server, "listening")[0]["metrics"]):
        health = send(address, "GET", "/healthz")
        assert (health.status, health.json) == (200, {"status": "SERVING"})


def test_malformed_http_is_refused_and_never_quoted_in_the_log(server):
    assert reply_on(begun(server, head(2, "authorization: Bearer s3cret\x01\r\n"))).status == 400
    assert reply_on(begun(server, head(2, f"x-request-id: {'x' * 9000}\r\n"))).status == 400
    assert "s3cret" not in server.log()


def test_an_oversized_request_is_refused_however_it_is_sent(server):
    too_large, blanks = (429, "resource_exhausted", "too-large", None), b" " * (limits.MESSAGE_BYTES + 1)
    assert reply_on(begun(server, head(limits.MESSAGE_BYTES + 1))).refusal == too_large
    assert post(server, "Check", iter([blanks])).refusal == too_large
    assert post(server, "Check", gzip.compress(blanks, 1), {"content-encoding": "gzip"}).refusal == too_large
    assert post(server, "Check", b"[" + b"[]," * limits.JSON_VALUES + b"0]").refusal == too_large


def test_a_call_ends_at_its_timeout(server):
    began = time.monotonic()
    slow = check_request(*[round_trip(30, flight="spin")], operator="faulty")
    reply = post(server, "Check", slow, {"connect-timeout-ms": "100"})
    assert (reply.refusal, time.monotonic() - began < 20) == ((504, "deadline_exceeded", "timed-out", None), True)


def test_metrics_give_the_version_and_revisions_and_count_verdicts_and_refusals(server, client):
    def counts():
        verdicts = [metric(server, "dutyline_verdicts_total", ruleset="airlines", outcome=it) for it in OUTCOMES]
        return [*verdicts, metric(server, "dutyline_calls_total", method="Check", code="INVALID_ARGUMENT")]

    before = counts()
    post(server, "Check", CHECK)
    post(server, "Check", b"{")
    [verdict] = client.check([round_trip(60)])
    assert [now - then for now, then in zip(counts(), before, strict=True)] == [2, 1, 1]
    assert metric(server, "dutyline_build_info", version=verdict.engine_version) == 1
    listed = ParseDict(post(server, "ListRulesets", {}).json, service_pb2.ListRulesetsResponse()).rulesets
    for each in listed:
        assert metric(
            server, "dutyline_ruleset_info", ruleset=each.name, operator=each.operator, revision=each.revision
        )


@pytest.mark.parametrize(
    "flags",
    [
        {"cors_origin": ["https://crew.example.com"]},
        {"http_port": 50051},
        *(
            {"http_port": 0, "cors_origin": [origin]}
            for origin in ("*", "null", "a.example", "https://a.example/", "https://A.example", "https://a.example:443")
        ),
    ],
)
def test_flags_that_could_never_work_are_refused(flags):
    with pytest.raises(InputError, match=r"--http-port|--cors-origin"):
        ServerSettings(["madrid"], **flags)

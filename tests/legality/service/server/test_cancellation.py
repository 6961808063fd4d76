"""Work stops when nobody waits for it."""

from dataclasses import replace

import grpc
import psutil
import pytest

from legality import Roster
from legality.service.launch import running_server
from legality.service.rpcs import answers, cancellation
from legality.service.rpcs.cancellation import CancellableEngine, Cancelled
from legality.service.v1 import service_pb2 as pb
from legality.service.v1.service_pb2_grpc import LegalityServiceStub
from legality.service.v1.stream_pb2 import JudgeRequest
from legality.service.wire import messages
from tests.legality.service.samples import (
    AIRLINES,
    PLUGIN,
    check_request,
    eventually,
    leg,
    metric,
    opening,
    packed,
    round_trip,
)

TRIP = round_trip(40)


def questions():
    crew = Roster("C1", "MAD", [TRIP])
    asked = {
        answers.check: check_request(*[TRIP] * 50),
        answers.what_if: pb.WhatIfRequest(remove=[TRIP.id]),
        answers.who_can_fly: pb.WhoCanFlyRequest(),
        answers.how_late: pb.HowLateRequest(leg="L1"),
    }
    messages.write_roster(asked[answers.what_if].roster, crew)
    messages.write_roster(asked[answers.how_late].roster, crew)
    messages.write_pairing(asked[answers.who_can_fly].pairing, TRIP)
    for number in range(50):
        messages.write_roster(asked[answers.who_can_fly].rosters.add(), Roster(f"C{number}", "MAD"))
    return [pytest.param(answer, request, id=answer.__name__) for answer, request in asked.items()]


@pytest.mark.parametrize(("answer", "question"), questions())
def test_no_step_of_any_question_begins_once_its_caller_has_left(engine, monkeypatch, answer, question):
    whole, steps, check = answer(CancellableEngine(engine), question), [], engine.check
    monkeypatch.setattr(cancellation, "STEP_LEGS", 2)
    assert answer(CancellableEngine(engine), question) == whole

    def pace():
        if steps:
            raise Cancelled

    monkeypatch.setattr(engine, "check", lambda subjects, **more: steps.append(subjects) or check(subjects, **more))
    with pytest.raises(Cancelled):
        answer(CancellableEngine(engine, pace), question)
    assert [len(step) for step in steps] == [1]


@pytest.mark.slow
@pytest.mark.parametrize("how", ["deadline", "cancel", "stream"])
def test_even_a_plugin_that_would_run_for_ever_stops_with_its_call(how):
    flags = ["--plugin", PLUGIN, "--plugin-timeout", "3600", "--metrics-port", "0"]
    with running_server(AIRLINES, args=flags) as server, grpc.insecure_channel(server.address) as channel:
        stub, process = LegalityServiceStub(channel), psutil.Process(server.pid)
        spin = replace(TRIP, legs=[leg(0, 0, flight="spin"), leg(1, 100)])
        if how == "stream":
            batch = JudgeRequest(id=1, judge={"batch": packed([0, 2], [0, 2], [0])})
            call = stub.Judge(iter([*opening(spin.legs, operator="faulty"), batch]))
            next(call)
        else:
            call = stub.Check.future(check_request(spin, operator="faulty"), timeout=1 if how == "deadline" else None)
        if how == "deadline":
            assert call.exception().code() is grpc.StatusCode.DEADLINE_EXCEEDED
        else:
            eventually(lambda: process.cpu_percent(0.3) > 10)
            call.cancel()
        eventually(lambda: metric(server, "dutyline_calls_total", code="CANCELLED") == 1)
        eventually(lambda: process.cpu_percent(0.5) < 3)
        assert stub.Check(check_request(TRIP, operator="faulty")).verdicts[0].legal
        assert "Traceback" not in server.log()

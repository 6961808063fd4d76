"""The RPCs."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from logging import INFO
from typing import Protocol, TypeVar

import grpc

from legality.engine.engine import Engine
from legality.service.faults import Reason, Refusal
from legality.service.records import write_record
from legality.service.server import answers, metrics
from legality.service.server.calls import Calls
from legality.service.server.catalog import Catalog
from legality.service.server.decisions import DecisionLog
from legality.service.server.logs import log
from legality.service.server.streaming import Stream, open_session, read_opening
from legality.service.server.tokens import Caller
from legality.service.v1 import model_pb2, stream_pb2
from legality.service.v1 import service_pb2 as pb
from legality.service.v1.service_pb2_grpc import LegalityServiceServicer


class _Question(Protocol):
    @property
    def rules(self) -> model_pb2.Rules: ...


_Request = TypeVar("_Request", bound=_Question)
_Response = TypeVar("_Response")
Context = grpc.ServicerContext


class Servicer(LegalityServiceServicer):
    def __init__(self, catalog: Catalog, calls: Calls, decisions: DecisionLog | None, max_streams: int) -> None:
        self._catalog, self._calls, self._decisions = catalog, calls, decisions
        self._max_streams, self._streams = max_streams, threading.Semaphore(max_streams)

    def Check(self, request: pb.CheckRequest, context: Context) -> pb.CheckResponse:
        return self._decide("Check", answers.check, request, context)

    def WhatIf(self, request: pb.WhatIfRequest, context: Context) -> pb.WhatIfResponse:
        return self._decide("WhatIf", answers.what_if, request, context)

    def WhoCanFly(self, request: pb.WhoCanFlyRequest, context: Context) -> pb.WhoCanFlyResponse:
        return self._decide("WhoCanFly", answers.who_can_fly, request, context)

    def HowLate(self, request: pb.HowLateRequest, context: Context) -> pb.HowLateResponse:
        return self._decide("HowLate", answers.how_late, request, context)

    def ListRulesets(self, request: pb.ListRulesetsRequest, context: Context) -> pb.ListRulesetsResponse:
        with self._calls.handling("ListRulesets", context) as caller:
            response = pb.ListRulesetsResponse()
            for holding in self._catalog.visible(caller).values():
                for summary in holding.summaries:
                    if caller.may_use(summary.operator):
                        write_record(response.rulesets.add(), summary)
            return response

    def DescribeRuleset(self, request: pb.DescribeRulesetRequest, context: Context) -> pb.DescribeRulesetResponse:
        with self._calls.handling("DescribeRuleset", context) as caller:
            return answers.describe(self._catalog.choose(request.rules, caller).engine, request)

    def Judge(
        self, request_iterator: Iterator[stream_pb2.JudgeRequest], context: Context
    ) -> Iterator[stream_pb2.JudgeResponse]:
        with self._calls.handling("Judge", context, timed=False) as caller, self._stream_slot():
            began, opening = time.monotonic(), read_opening(request_iterator)
            chosen = self._catalog.choose(opening.rules, caller)
            with self._catalog.keeping(chosen):
                stream = Stream(chosen, open_session(chosen, opening, request_iterator), request_iterator, caller)
                try:
                    yield from stream.responses(context, lambda: self._require_welcome(caller, context))
                finally:
                    opening.rules.ruleset, opening.rules.revision = chosen.engine.name, chosen.engine.revision
                    self._record(opening, caller, {**stream.totals(), "seconds": round(time.monotonic() - began, 3)})

    def _decide(
        self, method: str, answer: Callable[[Engine, _Request], _Response], request: _Request, context: Context
    ) -> _Response:
        with self._calls.handling(method, context) as caller:
            chosen = self._catalog.choose(request.rules, caller)
            response = chosen.ask(lambda: answer(chosen.engine, request))
            if self._decisions:
                request.rules.ruleset, request.rules.operator = chosen.engine.name, chosen.engine.operator or ""
                self._decisions.record(method, caller, request=request, response=response)
            return response

    @contextmanager
    def _stream_slot(self) -> Iterator[None]:
        if not self._streams.acquire(blocking=False):
            problem = f"the server has its limit of {self._max_streams} streams open; close one, or raise --max-streams"
            raise Refusal(Reason.BUSY, problem)
        try:
            with metrics.STREAMS.track_inprogress():
                yield
        finally:
            self._streams.release()

    def _require_welcome(self, caller: Caller, context: Context) -> None:
        """A stream outlives the admission that it began with. A client that is told to stop opens a new one."""
        if self._calls.draining:
            raise Refusal.stopping()
        if self._calls.admit(context) != caller:
            raise Refusal(Reason.STOPPING, "what this token may use has changed; open the stream again")

    def _record(self, opening: stream_pb2.Opening, caller: Caller, totals: dict[str, float]) -> None:
        rules = opening.rules
        log(INFO, "stream_ended", caller=caller.name, ruleset=rules.ruleset, revision=rules.revision, totals=totals)
        if self._decisions:
            self._decisions.record("Judge", caller, request=opening, totals=totals)

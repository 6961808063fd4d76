"""The RPCs."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from logging import INFO, WARNING
from typing import Protocol, TypeVar

import grpc

from legality.service.server.calls import answers
from legality.service.server.calls.admission import Calls
from legality.service.server.calls.decisions import DecisionLog
from legality.service.server.calls.streaming import Stream, glancing, open_session, read_opening
from legality.service.server.rulesets.catalog import Catalog, Chosen
from legality.service.server.running import metrics
from legality.service.server.running.logs import log
from legality.service.server.running.pacing import Paced, pace_of
from legality.service.server.running.tokens import Caller
from legality.service.v1 import model_pb2, stream_pb2
from legality.service.v1 import service_pb2 as pb
from legality.service.v1.service_pb2_grpc import LegalityServiceServicer
from legality.service.wire.faults import Reason, Refusal
from legality.service.wire.records import write_record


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
            chosen = self._catalog.choose(request.rules, caller, pace_of(context))
            return answers.describe(chosen.paced, request)

    def Judge(
        self, request_iterator: Iterator[stream_pb2.JudgeRequest], context: Context
    ) -> Iterator[stream_pb2.JudgeResponse]:
        with self._calls.handling("Judge", context, timed=False) as caller, self._stream_slot():
            began, admit = time.monotonic(), partial(self._calls.require_unchanged, caller, context)
            opening = glancing(partial(read_opening, request_iterator), admit)
            chosen = self._choose("Judge", opening.rules, caller, context)
            with self._catalog.keeping(chosen):
                session = glancing(partial(open_session, chosen, opening, request_iterator), admit)
                stream = Stream(chosen, session, request_iterator, caller)
                try:
                    yield from stream.responses(context, admit, lambda: self._calls.draining)
                finally:
                    totals = {**stream.totals(), "seconds": round(time.monotonic() - began, 3)}
                    opening.rules.revision = revision = chosen.engine.revision
                    log(
                        INFO,
                        "stream_ended",
                        caller=caller.name,
                        ruleset=chosen.engine.name,
                        revision=revision,
                        totals=totals,
                    )
                    self._record("Judge", caller, chosen, opening, totals=totals, assumptions=stream.assumptions)

    def _decide(
        self, method: str, answer: Callable[[Paced, _Request], _Response], request: _Request, context: Context
    ) -> _Response:
        with self._calls.handling(method, context) as caller:
            chosen = self._choose(method, request.rules, caller, context)
            response = chosen.ask(lambda: answer(chosen.paced, request))
            self._calls.require_unchanged(caller, context)
            self._record(method, caller, chosen, request, response=response)
            return response

    def _choose(self, method: str, rules: model_pb2.Rules, caller: Caller, context: Context) -> Chosen:
        """Whatever a caller takes upon itself is logged before any verdict rests on it."""
        chosen = self._catalog.choose(rules, caller, pace_of(context))
        if fields := chosen.liberties.as_fields():
            who = {"caller": caller.name, "peer": context.peer(), "operator": chosen.engine.operator}
            log(WARNING, "overridden", None, method=method, ruleset=chosen.engine.name, **who, **fields)
        return chosen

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

    def _record(self, method: str, caller: Caller, chosen: Chosen, request: _Question, **answer: object) -> None:
        if self._decisions:
            request.rules.ruleset, request.rules.operator = chosen.engine.name, chosen.engine.operator or ""
            self._decisions.record(method, caller, **chosen.liberties.as_fields(), request=request, **answer)

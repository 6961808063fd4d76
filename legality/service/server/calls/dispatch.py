"""From an RPC's entry and its request to the response: choosing the rules, answering and recording. No transport."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from logging import INFO, WARNING
from typing import Any

from legality.service.rpcs.table import JUDGE, TRACK, Response, Rpc
from legality.service.server.calls.admission import Admission, Call
from legality.service.server.calls.decisions import DecisionLog
from legality.service.server.calls.streaming import ServedStream, open_session, read_opening, wait_polling
from legality.service.server.calls.tracking import TrackedDay
from legality.service.server.rulesets.catalog import Catalog, ChosenEngine
from legality.service.server.running import metrics
from legality.service.server.running.logs import log
from legality.service.server.running.tokens import Caller
from legality.service.v1 import model_pb2
from legality.service.v1.service_pb2 import Candidate, WhatIfResponse
from legality.service.v1.stream_pb2 import JudgeRequest, JudgeResponse
from legality.service.v1.tracking_pb2 import TrackRequest, TrackResponse
from legality.service.wire.refusals import Reason, Refusal
from legality.service.wire.walking import inside


class Dispatcher:
    """Its methods raise only `Refusal` or `Cancelled`, which the transport turns into its own statuses."""

    def __init__(self, catalog: Catalog, admission: Admission, decisions: DecisionLog | None, max_streams: int) -> None:
        self._catalog, self._admission, self._decisions = catalog, admission, decisions
        self._max_streams, self._streams = max_streams, threading.Semaphore(max_streams)

    def unary(self, rpc: Rpc[Any, Response], request: Any, call: Call) -> Response:
        with self._admission.handling(rpc.name, call) as caller:
            if not rpc.names_rules:
                return _with_id(rpc.respond(self._catalog.summaries(caller), request), call)
            chosen = self._choose(rpc, request.rules, caller, call)
            respond = partial(rpc.respond, chosen.cancellable, request)
            response = _with_id(chosen.ask(respond) if rpc.runs_plugins else respond(), call)
            self._admission.require_unchanged(caller, call)
            self._record(rpc, caller, chosen, request, **call.ids, response=response)
            # A candidate repeats a verdict that the answer has already.
            found = inside(response, model_pb2.Verdict, Candidate)
            for legal, count in Counter(each.legal for each in found if not isinstance(each, Candidate)).items():
                metrics.VERDICTS.labels(rpc.name, chosen.engine.name, "legal" if legal else "illegal").inc(count)
            return response

    def stream(
        self, requests: Iterator[JudgeRequest], call: Call, on_end: Callable[[Callable[[], None]], bool]
    ) -> Iterator[JudgeResponse]:
        """`on_end` takes a function to run when the call ends, and returns false if it has ended already."""
        with self._admission.handling(JUDGE.name, call, timed=False) as caller, self._stream_slot():
            began, admit = time.monotonic(), partial(self._admission.require_unchanged, caller, call)
            opening = wait_polling(partial(read_opening, requests), admit)
            chosen = self._choose(JUDGE, opening.rules, caller, call)
            with self._catalog.keeping(chosen):
                session = wait_polling(partial(open_session, chosen, opening, requests), admit)
                stream = ServedStream(chosen, session, requests, caller)
                try:
                    if on_end(stream.end):
                        yield from stream.responses(call.is_active, admit, lambda: self._admission.draining)
                finally:
                    totals = {**stream.totals(), "seconds": round(time.monotonic() - began, 3)}
                    ruleset, revision = chosen.engine.name, chosen.engine.revision
                    opening.rules.revision = revision
                    ended = {**call.ids, "totals": totals}
                    log(INFO, "stream_ended", caller=caller.name, ruleset=ruleset, revision=revision, **ended)
                    self._record(JUDGE, caller, chosen, opening, **ended, assumptions=stream.assumptions)

    def track(self, requests: Iterator[TrackRequest], call: Call) -> Iterator[TrackResponse]:
        """Every request has a line in the decision log, with its responses, under the stream's id."""
        with self._admission.handling(TRACK.name, call, timed=False) as caller, self._stream_slot():

            def admit() -> None:
                call.check_cancelled()
                self._admission.require_unchanged(caller, call)

            def while_waiting() -> None:
                admit()
                if self._admission.draining:
                    raise Refusal.stopping()

            read = partial(wait_polling, lambda: next(requests, None), while_waiting)
            if (request := read()) is None:
                return
            chosen = self._choose(TRACK, request.rules, caller, call)
            with self._catalog.keeping(chosen):
                day = TrackedDay(chosen, request)
                while request is not None:
                    responses = [_with_id(each, call) for each in day.answer(request)]
                    admit()
                    self._record(TRACK, caller, chosen, request, **call.ids, responses=responses)
                    yield from responses
                    request = read()

    def _choose(self, rpc: Rpc[Any, Any], rules: model_pb2.Rules, caller: Caller, call: Call) -> ChosenEngine:
        """A request's overrides, derogations and moved airports are logged before any verdict rests on them."""
        chosen = self._catalog.choose(rules, caller, call.check_cancelled)
        if rpc.logged and (fields := chosen.deviations.as_fields()):
            who = {"caller": caller.name, "peer": call.peer, "operator": chosen.engine.operator, **call.ids}
            log(WARNING, "overridden", None, method=rpc.name, ruleset=chosen.engine.name, **who, **fields)
        return chosen

    @contextmanager
    def _stream_slot(self) -> Iterator[None]:
        if not self._streams.acquire(blocking=False):
            problem = f"the server has its limit of {self._max_streams} streams open"
            raise Reason.BUSY.refusal(problem, "close one, or raise --max-streams")
        try:
            with metrics.STREAMS.track_inprogress():
                yield
        finally:
            self._streams.release()

    def _record(self, rpc: Rpc[Any, Any], caller: Caller, chosen: ChosenEngine, request: Any, **answer: object) -> None:
        if rpc.logged and self._decisions:
            request.rules.ruleset, request.rules.operator = chosen.engine.name, chosen.engine.operator or ""
            self._decisions.record(rpc.name, caller, **chosen.deviations.as_fields(), request=request, **answer)


def _with_id(response: Response, call: Call) -> Response:
    """Verdicts have it too, since a client joins those of several calls and a caller may keep one alone."""
    for message in (
        response,
        *inside(response, WhatIfResponse),
        *inside(response, model_pb2.Verdict, model_pb2.Values),
    ):
        if hasattr(message, "decision_id"):
            message.decision_id = call.decision_id
    return response

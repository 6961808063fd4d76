"""What happens around every call: admission, counting, logging, and turning an exception into a `Refusal`."""

import re
import secrets
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from logging import DEBUG, ERROR, WARNING
from typing import Any, NoReturn

from grpc import StatusCode

from legality.service.rpcs.cancellation import Cancelled
from legality.service.server.running import metrics
from legality.service.server.running.logs import log
from legality.service.server.running.reloading import Reloading
from legality.service.server.running.tokens import Caller, Tokens
from legality.service.wire.refusals import Reason, Refusal, shorten

# Without tokens there is nobody to tell apart, and whoever can connect is trusted as if in process.
_ANYONE = Caller(derogates=True)
# The caller's headers that are logged, by their keys in the logs.
TRACING = {"traceparent": "traceparent", "request_id": "x-request-id"}
_LONGEST_HEADER, _NOT_PLAIN = 128, re.compile(r"[^\w.:/=+@;,-]", re.ASCII)


@dataclass(frozen=True, eq=False, slots=True)
class Call:
    """All that the server needs of one call's transport. `authorization` is that header, and `peer` the address."""

    authorization: str
    peer: str
    is_active: Callable[[], bool]
    cancel: Callable[[], object]
    tracing: Mapping[str, str] = field(default_factory=dict)
    decision_id: str = field(default_factory=lambda: secrets.token_hex(16))

    @classmethod
    def of(
        cls, headers: Mapping[str, Any], peer: str, is_active: Callable[[], bool], cancel: Callable[[], object]
    ) -> "Call":
        """The caller's own ids are cut short and made plain, since they reach whatever reads the logs."""
        given = {key: str(headers[name]) for key, name in TRACING.items() if headers.get(name)}
        tracing = {key: _NOT_PLAIN.sub("_", text[:_LONGEST_HEADER]) for key, text in given.items()}
        return cls(str(headers.get("authorization", "")), peer, is_active, cancel, tracing)

    @property
    def ids(self) -> dict[str, Any]:
        """What ties each line of the logs to this call."""
        return {"decision_id": self.decision_id, **self.tracing}

    def refused(self, error: Exception, **fields: object) -> Refusal:
        return replace(refuse(error, **fields, peer=self.peer, **self.ids), decision_id=self.decision_id)

    def check_cancelled(self) -> None:
        if not self.is_active():
            raise Cancelled


class Admission:
    """Knows who may call, and how many calls are under way."""

    def __init__(self, tokens: Reloading[Tokens] | None) -> None:
        self._tokens = tokens
        self._count, self._changed = 0, threading.Condition()
        self.draining = False

    def _admit(self, authorization: str) -> Caller:
        return self._tokens.current.admit(authorization) if self._tokens else _ANYONE

    def knows(self, authorization: str) -> bool:
        try:
            self._admit(authorization)
        except Refusal:
            return False
        return True

    def require_unchanged(self, caller: Caller, call: Call) -> None:
        """The tokens may have been reloaded since the call was admitted."""
        if self._admit(call.authorization) != caller:
            raise Reason.STOPPING.refusal("what this token may use has changed", "ask again")

    @contextmanager
    def handling(self, method: str, call: Call, timed: bool = True) -> Iterator[Caller]:
        """Whatever goes wrong inside comes out as a `Refusal`, or as `Cancelled`."""
        began, status, caller = time.perf_counter(), StatusCode.CANCELLED, _ANYONE
        with self._changed:
            self._count += 1
        try:
            caller = self._admit(call.authorization)
            yield caller
            status = StatusCode.OK if call.is_active() else status
        except Cancelled:
            raise
        except Exception as error:
            refusal = call.refused(error, method=method, caller=caller.name)
            status = refusal.status
            raise refusal from None
        finally:
            seconds = time.perf_counter() - began
            metrics.CALLS.labels(method, status.name).inc()
            if timed:
                metrics.SECONDS.labels(method).observe(seconds)
            outcome = {"code": status.name, "seconds": round(seconds, 6), **call.ids}
            log(DEBUG, "call", method=method, caller=caller.name, **outcome)
            with self._changed:
                self._count -= 1
                self._changed.notify_all()

    def turn_away(self, method: str, call: Call, error: Exception) -> NoReturn:
        """Count, log and raise the refusal of a call that is never dispatched. One with no token is told of that."""
        with self.handling(method, call, timed=False):
            raise error

    def wait_until_idle(self, seconds: float) -> bool:
        with self._changed:
            return self._changed.wait_for(lambda: not self._count, seconds)


def refuse(error: Exception, **fields: object) -> Refusal:
    """Log a fault, and say what the caller is told of it."""
    refusal = Refusal.of(error)
    level = {Reason.INTERNAL: ERROR, Reason.PLUGIN: ERROR, Reason.STOPPING: DEBUG}.get(Reason(refusal.reason), WARNING)
    cause = error if refusal.reason == Reason.INTERNAL and refusal is not error else None
    problem = shorten(str(refusal.diagnostic))
    log(level, "refused", cause, **fields, reason=refusal.reason, field=refusal.field, problem=problem)
    return refusal

"""What happens around every call: admission, counting, logging, and turning a fault into a status."""

import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from logging import DEBUG, ERROR, WARNING
from typing import Any

import grpc

from legality.service.server.running import metrics
from legality.service.server.running.logs import log
from legality.service.server.running.pacing import Abandoned
from legality.service.server.running.reloading import Reloading
from legality.service.server.running.tokens import Caller, Tokens
from legality.service.wire.faults import Reason, Refusal, shorten

# Without tokens there is nobody to tell apart, and whoever can connect is trusted as if in process.
_ANYONE = Caller(derogates=True)


class Calls:
    def __init__(self, tokens: Reloading[Tokens] | None) -> None:
        self._tokens = tokens
        self._count, self._changed = 0, threading.Condition()
        self.draining = False

    def admit(self, context: grpc.ServicerContext) -> Caller:
        return self._caller(context.invocation_metadata())

    def knows(self, headers: Iterable[Any]) -> bool:
        try:
            self._caller(headers)
        except Refusal:
            return False
        return True

    def require_unchanged(self, caller: Caller, context: grpc.ServicerContext) -> None:
        """A call outlives the admission that it began with."""
        if self.admit(context) != caller:
            raise Refusal(Reason.STOPPING, "what this token may use has changed; ask again")

    def _caller(self, headers: Iterable[Any]) -> Caller:
        return self._tokens.current.admit(str(dict(headers).get("authorization", ""))) if self._tokens else _ANYONE

    @contextmanager
    def handling(self, method: str, context: grpc.ServicerContext, timed: bool = True) -> Iterator[Caller]:
        began, code, caller = time.perf_counter(), grpc.StatusCode.CANCELLED, _ANYONE
        with self._changed:
            self._count += 1
        try:
            caller = self.admit(context)
            yield caller
            code = grpc.StatusCode.OK if context.is_active() else code
        except grpc.RpcError:
            raise
        except Abandoned:
            context.abort(code, "nobody waits for the answer")
        except Exception as error:
            refusal = refuse(error, method=method, caller=caller.name, peer=context.peer())
            code = refusal.code
            refusal.abort(context)
        finally:
            seconds = time.perf_counter() - began
            metrics.CALLS.labels(method, code.name).inc()
            if timed:
                metrics.SECONDS.labels(method).observe(seconds)
            log(DEBUG, "call", method=method, caller=caller.name, code=code.name, seconds=round(seconds, 6))
            with self._changed:
                self._count -= 1
                self._changed.notify_all()

    def wait_until_idle(self, seconds: float) -> bool:
        with self._changed:
            return self._changed.wait_for(lambda: not self._count, seconds)


def refuse(error: Exception, **fields: object) -> Refusal:
    """Log a fault, and say what the caller is told of it."""
    refusal = Refusal.of(error)
    level = {Reason.INTERNAL: ERROR, Reason.PLUGIN: ERROR, Reason.STOPPING: DEBUG}.get(Reason(refusal.reason), WARNING)
    cause = error if refusal.reason == Reason.INTERNAL and refusal is not error else None
    log(level, "refused", cause, **fields, reason=refusal.reason, field=refusal.field, problem=shorten(refusal.message))
    return refusal

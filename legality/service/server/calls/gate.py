"""Which threads a call may have. That is decided from its headers, before a message is waited for.

gRPC's own limit counts all calls alike, so callers with no token could fill it with calls that never send anything.
"""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import grpc
from google.protobuf.message import DecodeError

from legality.service.server.calls.admission import Calls
from legality.service.wire import limits
from legality.service.wire.faults import Reason, Refusal

# A full lane still needs threads on which to refuse, or to make room.
_SPARE_THREADS = 8
# Time for a call whose token is revoked to end by itself, with a status that says why.
_GRACE_SECONDS = 2.0
Context = grpc.ServicerContext


class _Lane:
    """Threads for one kind of call. When it is full, it `evicts` the oldest call, or else refuses the newest."""

    def __init__(self, size: int, evicts: bool) -> None:
        self._size, self._evicts, self._lock = size, evicts, threading.Lock()
        self._calls: dict[Context, None] = {}
        self.threads = ThreadPoolExecutor(size + _SPARE_THREADS)

    def calls(self) -> list[Context]:
        with self._lock:
            return list(self._calls)

    @contextmanager
    def place(self, context: Context) -> Iterator[bool]:
        with self._lock:
            if self._evicts and len(self._calls) >= self._size:
                del self._calls[oldest := next(iter(self._calls))]
                oldest.cancel()
            if found := len(self._calls) < self._size:
                self._calls[context] = None
        try:
            yield found
        finally:
            with self._lock:
                self._calls.pop(context, None)


class Gate(grpc.ServerInterceptor):
    def __init__(self, service: str, open_services: tuple[str, ...], calls: Calls, max_streams: int) -> None:
        self._service, self._calls = service, calls
        # The servicer has the limit on streams, so their lane is only ever full of those that it is refusing.
        self._questions, self._streams = _Lane(limits.CALLS, False), _Lane(max_streams + _SPARE_THREADS, False)
        self._open = {
            (name, known): _Lane(limits.OPEN_CALLS, True) for name in open_services for known in (False, True)
        }
        self._refusing = ThreadPoolExecutor(2)
        self._revoked: dict[Context, float] = {}

    def intercept_service(self, continuation: Callable[..., Any], details: grpc.HandlerCallDetails) -> Any:
        if (handler := continuation(details)) is None:
            return None
        service, _, method = details.method.lstrip("/").partition("/")
        known = self._calls.knows(details.invocation_metadata)
        if service != self._service:
            return self._in_lane(self._open[service, known], method, handler)
        if known:
            return self._in_lane(self._streams if handler.request_streaming else self._questions, method, handler)

        def refuse(_: object, context: Context) -> None:
            self._refuse(method, context, Refusal(Reason.STOPPING, "the server's tokens have just changed; try again"))

        refuse.__dict__["experimental_thread_pool"] = self._refusing
        return grpc.stream_unary_rpc_method_handler(refuse)

    def expel_revoked(self) -> None:
        """Cancel the calls of revoked tokens that cannot end themselves, as when the caller has stopped reading."""
        now, calls = time.monotonic(), (*self._questions.calls(), *self._streams.calls())
        unknown = (call for call in calls if not self._calls.knows(call.invocation_metadata()))
        self._revoked = {call: self._revoked.get(call, now) for call in unknown}
        for call, since in self._revoked.items():
            if now - since > _GRACE_SECONDS:
                call.cancel()

    def _in_lane(self, lane: _Lane, method: str, handler: Any) -> Any:
        """Every request is read as a stream, since gRPC would wait for a single one before the call has its place."""
        behaviour = handler.unary_unary or handler.unary_stream or handler.stream_stream

        @contextmanager
        def entering(requests: Iterator[Any], context: Context) -> Iterator[Any]:
            with lane.place(context) as found:
                if not found:
                    self._refuse(method, context, Refusal(Reason.BUSY, "the server has its limit of calls; try again"))
                yield requests if handler.request_streaming else _only(requests, handler.request_deserializer, context)

        def answer(requests: Iterator[Any], context: Context, *send: object) -> Any:
            with entering(requests, context) as request:
                return behaviour(request, context, *send)

        def answer_many(requests: Iterator[Any], context: Context) -> Iterator[Any]:
            with entering(requests, context) as request:
                yield from behaviour(request, context)

        # A health watch is given a function to send with, and so holds no thread.
        sends = getattr(behaviour, "experimental_non_blocking", False)
        wrapped: Any = answer_many if handler.response_streaming and not sends else answer
        wrapped.experimental_thread_pool, wrapped.experimental_non_blocking = lane.threads, sends
        wrap = (
            grpc.stream_stream_rpc_method_handler
            if handler.response_streaming
            else grpc.stream_unary_rpc_method_handler
        )
        return wrap(
            wrapped, handler.request_deserializer if handler.request_streaming else None, handler.response_serializer
        )

    def _refuse(self, method: str, context: Context, refusal: Refusal) -> None:
        """A caller with no token is told of that instead."""
        with self._calls.handling(method, context, timed=False):
            raise refusal


def _only(requests: Iterator[bytes], parse: Callable[[bytes], object], context: Context) -> object:
    """The statuses are those that gRPC gives."""
    if (data := next(requests, None)) is None:
        context.abort(grpc.StatusCode.UNIMPLEMENTED, "this call takes exactly one request message; send one")
    try:
        return parse(data)
    except DecodeError:
        context.abort(grpc.StatusCode.INTERNAL, "the request is not this call's message; build it from the contract")

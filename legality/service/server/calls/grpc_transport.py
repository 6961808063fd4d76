"""Serving the RPCs over gRPC: handlers from the table, a lane for each call, and refusals as statuses."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import grpc
from google.protobuf.message import DecodeError

from legality.service.rpcs.cancellation import Cancelled
from legality.service.rpcs.table import RPCS, SERVICE, TRACK, Rpc
from legality.service.server.calls.admission import Admission, Call
from legality.service.server.calls.dispatch import Dispatcher
from legality.service.server.calls.lanes import Bulkhead, Lanes
from legality.service.wire import limits
from legality.service.wire.refusals import DECISION_ID, Refusal

Context = grpc.ServicerContext


def handlers(dispatcher: Dispatcher) -> grpc.GenericRpcHandler:
    def stream(rpc: Rpc[Any, Any], requests: Iterator[Any], context: Context) -> Iterator[Any]:
        def read() -> Any:
            try:
                return next(requests)
            except grpc.RpcError:
                raise Cancelled from None

        call = _call_of(context)
        with suppress(grpc.RpcError):
            context.send_initial_metadata(((DECISION_ID, call.decision_id),))
        with _as_status(context):
            if rpc is TRACK:
                yield from dispatcher.track(iter(read, None), call)
            else:
                yield from dispatcher.stream(iter(read, None), call, context.add_callback)

    def handler(rpc: Rpc[Any, Any]) -> Any:
        def unary(request: object, context: Context) -> Any:
            with _as_status(context):
                return dispatcher.unary(rpc, request, _call_of(context))

        codec = rpc.request.FromString, rpc.response.SerializeToString
        if rpc.answer:
            return grpc.unary_unary_rpc_method_handler(unary, *codec)
        return grpc.stream_stream_rpc_method_handler(partial(stream, rpc), *codec)

    return grpc.method_handlers_generic_handler(SERVICE, {name: handler(rpc) for name, rpc in RPCS.items()})


def _call_of(context: Context) -> Call:
    return Call.of(dict[str, Any](context.invocation_metadata()), context.peer(), context.is_active, context.cancel)


def _authorization(headers: Iterable[Any]) -> str:
    return str(dict(headers).get("authorization", ""))


@contextmanager
def _as_status(context: Context) -> Iterator[None]:
    try:
        yield
    except Cancelled:
        context.abort(grpc.StatusCode.CANCELLED, "nobody waits for the answer")
    except Refusal as refusal:
        refusal.abort(context)


class Gate(grpc.ServerInterceptor):
    """Puts each call in its lane by its headers alone, before a message is waited for.

    `open_services`, such as health checks, need no token. Each has a lane for callers with a token and one for others.
    """

    def __init__(self, admission: Admission, lanes: Lanes, open_services: Iterable[str]) -> None:
        self._admission, self._lanes = admission, lanes
        self._open = {
            (name, known): Bulkhead(limits.OPEN_CALLS, evicts=True) for name in open_services for known in (False, True)
        }
        self._refusing = ThreadPoolExecutor(2)

    def intercept_service(self, continuation: Callable[..., Any], details: grpc.HandlerCallDetails) -> Any:
        if (handler := continuation(details)) is None:
            return None
        service, _, method = details.method.lstrip("/").partition("/")
        known = self._admission.knows(_authorization(details.invocation_metadata))
        if service != SERVICE:
            return self._in_lane(self._open[service, known], method, handler)
        if known:
            return self._in_lane(self._lanes.of[RPCS[method].lane], method, handler)

        def refuse(_: object, context: Context) -> None:
            self._refuse(method, context, Refusal.tokens_changed())

        refuse.__dict__["experimental_thread_pool"] = self._refusing
        return grpc.stream_unary_rpc_method_handler(refuse)

    def _in_lane(self, lane: Bulkhead, method: str, handler: Any) -> Any:
        """Every request is read as a stream, since gRPC would wait for a single one before the call has its place."""
        behaviour = handler.unary_unary or handler.unary_stream or handler.stream_unary or handler.stream_stream

        @contextmanager
        def entering(requests: Iterator[Any], context: Context) -> Iterator[Any]:
            with lane.place(_call_of(context)) as found:
                if not found:
                    self._refuse(method, context, Refusal.busy())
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
        with _as_status(context):
            self._admission.turn_away(method, _call_of(context), refusal)


def _only(requests: Iterator[bytes], parse: Callable[[bytes], object], context: Context) -> object:
    """The statuses are those that gRPC gives."""
    if (data := next(requests, None)) is None:
        context.abort(grpc.StatusCode.UNIMPLEMENTED, "this call takes exactly one request message; send one")
    try:
        return parse(data)
    except DecodeError:
        context.abort(grpc.StatusCode.INTERNAL, "the request is not this call's message; build it from the contract")

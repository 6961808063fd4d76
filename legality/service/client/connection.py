"""A client's channel to a server: sending the RPCs of the table, and retrying with exponential backoff."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import chain, islice
from typing import Any, TypeVar

import grpc
import tenacity

from legality.errors import Code, DutylineError
from legality.service.client.credentials import Credentials
from legality.service.rpcs.table import DESCRIBE, Request, Response, Rpc
from legality.service.v1 import service_pb2 as pb
from legality.service.wire.addresses import host_of
from legality.service.wire.limits import MESSAGE_BYTES
from legality.service.wire.refusals import Refusal

_FIRST_TIMEOUT, _FIRST_PATIENCE = 5.0, 0.5
FIRST_PAUSE = 0.05
_CALLS_IN_FLIGHT = 2
_RELOADS_OUTLASTED = 5
_OPTIONS = (
    ("grpc.max_receive_message_length", 256 << 20),
    ("grpc.keepalive_time_ms", 10_000),
    ("grpc.keepalive_timeout_ms", 20_000),
    ("grpc.http2.ping_timeout_ms", 20_000),
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1_000),
    # A connection of its own, so that the clients of one process spread over a server's workers.
    ("grpc.use_local_subchannel_pool", 1),
    # A proxy meant for the web, set in the environment, cannot reach a server on loopback.
    ("grpc.enable_http_proxy", 0),
    ("grpc.enable_retries", 0),
)


_Result = TypeVar("_Result")


class Connection:
    """`timeout` is how long one answer may take, and `patience` how long a server may be away."""

    def __init__(self, address: str, credentials: Credentials, timeout: float, patience: float) -> None:
        self.address, self._credentials, self.timeout, self.patience = address, credentials, timeout, patience
        self._headers = credentials.headers(host_of(address))
        target, tls = f"dns:///{address}", credentials.for_channel()
        self._channel = grpc.secure_channel(target, tls, _OPTIONS) if tls else grpc.insecure_channel(target, _OPTIONS)
        self.server = f"the legality server at {address}"
        self._closed = threading.Event()
        # Once one of these is set, a server that is away is not waited for.
        self.stops: list[threading.Event] = []

    def __reduce__(self) -> tuple[object, ...]:
        return Connection, (self.address, self._credentials, self.timeout, self.patience)

    def close(self) -> None:
        self._closed.set()
        self._channel.close()

    def require_open(self) -> None:
        if self._closed.is_set():
            raise Code.CLOSED.error("this Client is closed", "make a new one")

    def first_contact(self, request: pb.DescribeRulesetRequest) -> pb.DescribeRulesetResponse:
        """A server that has never answered is more likely a wrong address than a restart, so this gives up soon."""
        return self._ask(DESCRIBE, request, min(self.timeout, _FIRST_TIMEOUT), _FIRST_PATIENCE)

    def ask(self, rpc: Rpc[Request, Response], request: Request) -> Response:
        return self._ask(rpc, request, self.timeout, self.patience)

    def ask_each(self, rpc: Rpc[Request, Response], requests: Callable[[], Iterator[Request]]) -> list[Response]:
        """The responses to the parts of one question, all from one revision: a reload in between starts them again."""
        for _ in range(_RELOADS_OUTLASTED):
            responses: list[Any] = self._pipeline(rpc, requests())
            if len({response.revision for response in responses}) <= 1:
                return responses
        problem = f"the rules at {self.address} keep changing while they answer"
        raise Code.SERVER_RULES_CHANGED.error(problem, "ask less at once")

    def stream(self, rpc: Rpc[Request, Any], requests: Iterator[Request]) -> Any:
        """gRPC's call, which yields the responses and can be cancelled."""
        send = self._channel.stream_stream(rpc.path, rpc.request.SerializeToString, rpc.response.FromString)
        return send(requests, metadata=self._headers)

    def _pipeline(self, rpc: Rpc[Request, Response], requests: Iterator[Request]) -> list[Response]:
        """Each request is built while the server works on those before it."""
        first = list(islice(requests, 2))
        if len(first) < 2:
            return [self.ask(rpc, request) for request in first]
        threads = ThreadPoolExecutor(_CALLS_IN_FLIGHT)
        try:
            asked = [threads.submit(self.ask, rpc, request) for request in chain(first, requests)]
            return [future.result() for future in asked]
        finally:
            threads.shutdown(wait=False, cancel_futures=True)

    def _ask(self, rpc: Rpc[Request, Response], request: Request, timeout: float, patience: float) -> Response:
        self.require_fits(len(data := request.SerializeToString()))

        def attempt() -> Response:
            send: Any = self._channel.unary_unary(rpc.path)
            return rpc.response.FromString(send(data, timeout=timeout, metadata=self._headers))

        return self.retrying(attempt, patience)

    def require_fits(self, size: int) -> None:
        """gRPC refuses an oversized message with the status of a busy server, so a client never sends one."""
        if size > MESSAGE_BYTES:
            problem = f"a message of {size:,} bytes is too large for {self.server}, which takes {MESSAGE_BYTES:,}"
            raise Code.TOO_LARGE.error(problem, "leave out unused attributes")

    def retrying(self, attempt: Callable[[], _Result], patience: float) -> _Result:
        """Try again after each transient failure, until `patience` seconds after the first."""
        deadline = cache(lambda: time.monotonic() + patience)

        def gives_up(state: Any) -> bool:
            is_away = state.outcome.exception().code() is not grpc.StatusCode.RESOURCE_EXHAUSTED
            return deadline() <= time.monotonic() or (is_away and any(stop.is_set() for stop in self.stops))

        retry = tenacity.Retrying(
            retry=tenacity.retry_if_exception(is_transient),
            stop=gives_up,
            wait=tenacity.wait_random_exponential(FIRST_PAUSE, min=FIRST_PAUSE / 2, max=1),
            sleep=self.pause,
            reraise=True,
        )
        self.require_open()
        try:
            return retry(attempt)
        except grpc.RpcError as error:
            self.require_open()
            failure = self._error_of(error)
            try:
                raise failure from None
            finally:
                # Dask pickles an error with its context, and gRPC's holds a lock.
                failure.__context__ = None

    def pause(self, seconds: float) -> None:
        self._closed.wait(seconds)
        self.require_open()

    def _error_of(self, error: grpc.RpcError) -> DutylineError:
        if refusal := Refusal.from_status(error):
            return refusal.as_error()
        server, status, details = self.server, error.code(), error.details()
        if status is grpc.StatusCode.UNAVAILABLE:
            cure = "check that it runs there, and the TLS flags"
            return Code.SERVER_UNREACHABLE.error(f"cannot reach {server} ({details})", cure)
        if status is grpc.StatusCode.DEADLINE_EXCEEDED:
            cure = "check the address, and the server's log"
            return Code.SERVER_UNREACHABLE.error(f"{server} did not answer in time", cure)
        if status is grpc.StatusCode.UNIMPLEMENTED:
            return Code.SERVER_TOO_OLD.error(f"{server} does not know this question ({details})", "upgrade it")
        return Code.SERVER_FAILED.error(f"{server} failed with {status.name} ({details})", "see the server's log")


def is_transient(error: BaseException) -> bool:
    if not isinstance(error, grpc.RpcError):
        return False
    if refusal := Refusal.from_status(error):
        return refusal.is_transient
    # A server that stops cancels the calls that it has not begun.
    return error.code() in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED, grpc.StatusCode.RESOURCE_EXHAUSTED)

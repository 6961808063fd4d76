"""A client's channel to a server, and what it does when that fails."""

import random
import re
import threading
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, islice
from typing import TypeVar

import grpc

from legality.errors import DutylineError, InputError, ServiceError
from legality.service.faults import Reason, Refusal
from legality.service.v1.service_pb2_grpc import LegalityServiceStub

_ADDRESS = re.compile(r"(\[[0-9a-fA-F:.]+\]|[\w.-]+):(\d{1,5})", re.ASCII)
# A server that has never answered is more likely a wrong address than a restart, so it is given up on soon.
_FIRST_TIMEOUT, _FIRST_PATIENCE = 5.0, 0.5
_CALLS_IN_FLIGHT = 2
_Request = TypeVar("_Request")
_Response = TypeVar("_Response")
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


class Connection:
    """`timeout` is how long one answer may take, and `patience` how long a server may be away."""

    def __init__(self, address: str, timeout: float, patience: float) -> None:
        match = _ADDRESS.fullmatch(address)
        if not match or not 0 < int(match[2]) < 65536:
            raise InputError(f"'{address}' is not a server's address; write HOST:PORT, as in 127.0.0.1:50051")
        self.address, self.timeout, self.patience = address, timeout, patience
        self._channel = grpc.insecure_channel(f"dns:///{address}", _OPTIONS)
        self.stub = LegalityServiceStub(self._channel)
        self.closed = threading.Event()
        self._met = False

    def close(self) -> None:
        self.closed.set()
        self._channel.close()

    def require_open(self) -> None:
        if self.closed.is_set():
            raise ServiceError("this Client is closed; make a new one")

    def ask(self, rpc: "grpc.UnaryUnaryMultiCallable[_Request, _Response]", request: _Request) -> _Response:
        self.require_open()
        retries = Retries(self, self.patience if self._met else _FIRST_PATIENCE)
        while True:
            try:
                response = rpc(request, timeout=self.timeout if self._met else min(self.timeout, _FIRST_TIMEOUT))
            except grpc.RpcError as error:
                retries.wait_after(error)
            else:
                self._met = True
                return response

    def ask_each(
        self, rpc: "grpc.UnaryUnaryMultiCallable[_Request, _Response]", requests: Iterator[_Request]
    ) -> Iterator[_Response]:
        """The responses in order. The next request is built, and the last response read, while the server works."""
        first = list(islice(requests, 2))
        if len(first) < 2:
            yield from (self.ask(rpc, request) for request in first)
            return
        threads = ThreadPoolExecutor(_CALLS_IN_FLIGHT)
        try:
            asked: deque[Future[_Response]] = deque()
            for request in chain(first, requests):
                asked.append(threads.submit(self.ask, rpc, request))
                if len(asked) > _CALLS_IN_FLIGHT:
                    yield asked.popleft().result()
            yield from (future.result() for future in asked)
        finally:
            threads.shutdown(wait=False, cancel_futures=True)

    def error_of(self, error: grpc.RpcError) -> DutylineError:
        if refusal := Refusal.from_status(error):
            return refusal.as_error()
        server, details = f"the legality server at {self.address}", error.details()
        if _is_too_large(error):
            return InputError(f"a message is too large for {server} ({details}); leave out unused attributes")
        if error.code() is grpc.StatusCode.UNAVAILABLE:
            return ServiceError(f"cannot reach {server} ({details}); check the address, and that it is running")
        if error.code() is grpc.StatusCode.DEADLINE_EXCEEDED:
            return ServiceError(f"{server} did not answer in time; check the address, and the server's log")
        return ServiceError(f"{server} failed with {error.code().name} ({details}); see the server's log")


class Retries:
    """Pauses, ever longer, between the attempts of one call, until the server has been away for too long."""

    def __init__(self, connection: Connection, patience: float) -> None:
        self._connection, self._patience = connection, patience
        self.reset()

    def reset(self) -> None:
        self._deadline: float | None = None
        self._pause = 0.05

    def wait_after(self, error: grpc.RpcError) -> None:
        """Return when it is time to try again, or raise what the failure means."""
        self._connection.require_open()
        self._deadline = self._deadline or time.monotonic() + self._patience
        if not _may_pass(error) or time.monotonic() >= self._deadline:
            raise self._connection.error_of(error) from None
        self._connection.closed.wait(self._pause * random.uniform(0.5, 1))
        self._connection.require_open()
        self._pause = min(2 * self._pause, 1.0)


def _is_too_large(error: grpc.RpcError) -> bool:
    return error.code() is grpc.StatusCode.RESOURCE_EXHAUSTED and "larger than max" in (error.details() or "")


def _may_pass(error: grpc.RpcError) -> bool:
    if refusal := Refusal.from_status(error):
        return refusal.reason in (Reason.BUSY, Reason.STOPPING)
    if error.code() is grpc.StatusCode.RESOURCE_EXHAUSTED:
        return not _is_too_large(error)
    # A server that stops cancels the calls that it has not begun.
    return error.code() in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED)

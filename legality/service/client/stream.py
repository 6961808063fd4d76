"""The client's end of a bulk stream, of pairings, rosters or continuations: sending, receiving and reconnecting."""

import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from typing import Any, Generic, Self, TypeVar

import grpc

from legality.errors import Code, DutylineError
from legality.service.client.backlog import Answer, Backlog, BatchKind, BatchMessage
from legality.service.client.connection import FIRST_PAUSE, Connection, is_transient
from legality.service.rpcs.table import JUDGE
from legality.service.v1 import stream_pb2 as pb
from legality.service.wire.refusals import Refusal
from legality.stream import Batch, Outline, RosterOutline

_Outline = TypeVar("_Outline", Outline, RosterOutline)


class RemoteStream(ABC, Generic[_Outline]):
    """A batch is kept until it is answered. If the stream breaks, a new one is opened under the same revision, and gets
    the `opening` and the unanswered batches again.
    """

    def __init__(self, connection: Connection, opening: Sequence[pb.JudgeRequest]) -> None:
        connection.require_fits(max(request.ByteSize() for request in opening))
        self._connection, self._opening = connection, opening
        self._changed = threading.Condition()
        self._backlog = Backlog()
        self._attempt = 0
        self._call: Any = None
        self._error: DutylineError | None = None
        self._over = threading.Event()
        self._waiting_since: float | None = None
        self._outline: Future[_Outline] = Future()
        for target in (self._run, self._enforce_timeout):
            threading.Thread(target=target, name="legality stream", daemon=True).start()
        try:
            self.outline: _Outline = self._outline.result()
        except BaseException:
            self.close()
            raise

    @abstractmethod
    def _read_outline(self, response: pb.JudgeResponse) -> _Outline: ...

    @abstractmethod
    def _write(self, request: pb.JudgeRequest, message: BatchMessage) -> None: ...

    @abstractmethod
    def _read(self, response: pb.JudgeResponse, message: BatchMessage) -> Answer: ...

    @property
    def is_open(self) -> bool:
        return not self._over.is_set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._end(Code.CLOSED.error("this session is closed", "open a new one"))

    def _submit(self, kind: BatchKind, batch: Batch) -> Future[Any]:
        with self._changed:
            if self._error:
                raise type(self._error)(self._error.diagnostic)
            self._waiting_since = self._waiting_since or time.monotonic()
            self._changed.notify_all()
            return self._backlog.add(kind, batch)

    def _requests(self, attempt: int) -> Iterator[pb.JudgeRequest]:
        """gRPC draws these on a thread of its own."""
        yield from self._opening
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._attempt != attempt or self._backlog.can_send())
                if self._attempt != attempt:
                    return
                message = self._backlog.send()
            self._write(request := pb.JudgeRequest(id=message.id), message)
            yield request

    def _run(self) -> None:
        """Only this thread settles futures."""
        connection = self._connection
        try:
            while self.is_open:
                connection.retrying(self._connect, connection.patience)
                connection.pause(FIRST_PAUSE if self.is_open else 0)
        except DutylineError as error:
            self._end(error)
        except Exception as error:
            problem = f"the stream to {connection.address} failed ({error!r})"
            self._end(Code.SERVER_UNREACHABLE.error(problem, "see its log"))
        assert self._error is not None
        self._backlog.abandon().fail(self._error)
        if not self._outline.done():
            self._outline.set_exception(self._error)

    def _connect(self) -> None:
        """Run one gRPC call until it breaks. Return if it made progress first, so that the backoff starts afresh."""
        with self._changed:
            if self._error:
                return
            self._attempt += 1
            self._changed.notify_all()
            self._backlog.resend_all()
            self._waiting_since = time.monotonic()
            self._call = self._connection.stream(JUDGE, self._requests(self._attempt))
        progress = False
        try:
            for response in self._call:
                if response.WhichOneof("kind") not in ("outline", "roster_outline", "continuation_outline"):
                    self._receive(response)
                elif not self._outline.done():
                    outline = self._read_outline(response)
                    self._opening[0].opening.rules.revision = outline.revision
                    self._outline.set_result(outline)
                with self._changed:
                    # Merely reconnecting is no progress, or a batch that kills each new server would be sent for ever.
                    progress = progress or bool(response.id) or not self._backlog
                    self._waiting_since = time.monotonic() if self._backlog else None
        except grpc.RpcError as error:
            if not self.is_open or (progress and is_transient(error)):
                return
            raise
        raise Code.SERVER_UNREACHABLE.error(f"{self._connection.server} ended the stream", "see its log")

    def _receive(self, response: pb.JudgeResponse) -> None:
        message, failed = self._backlog.sent[response.id], response.HasField("failure")
        apart = failed and len(message.parts) > 1
        if not failed:
            message.settle(self._read(response, message))
        elif not apart:
            message.fail(Refusal.from_failure(response.failure).as_error())
        with self._changed:
            del self._backlog.sent[response.id]
            if apart:
                self._backlog.resend_apart(message)
            if self._backlog.can_send():
                self._changed.notify_all()

    def _enforce_timeout(self) -> None:
        """A stream lasts for hours, so the deadline is on each answer and not on the call."""
        timeout = self._connection.timeout
        while not self._over.wait(min(timeout / 4, 5)):
            if (since := self._waiting_since) and time.monotonic() - since > timeout:
                problem = f"{self._connection.server} was silent for {timeout:g} s"
                self._end(Code.SERVER_UNREACHABLE.error(problem, "see its log"))

    def _end(self, error: DutylineError) -> None:
        with self._changed:
            self._error = self._error or error
            self._over.set()
            self._attempt += 1
            self._changed.notify_all()
            if self._call:
                self._call.cancel()

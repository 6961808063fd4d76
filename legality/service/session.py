"""The client's end of the bulk stream."""

import itertools
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from queue import SimpleQueue
from typing import Any

import grpc
import numpy as np

from legality.engine.session import _require_sound
from legality.errors import DutylineError, ServiceError
from legality.model.legs import Leg
from legality.service import packing, wire
from legality.service.connection import Connection, Retries
from legality.service.faults import Refusal
from legality.service.v1 import model_pb2
from legality.service.v1 import stream_pb2 as pb
from legality.stream import Batch, Judgement, Outline, Piece, Preview

# The parts of a large batch travel while others are judged, and are judged side by side.
_PART_MOVES = 50_000
_PART_LEGS = 2_000


@dataclass(slots=True)
class _Job:
    """One batch, which is answered once all its parts are."""

    read: Callable[[pb.JudgeResponse, int], Judgement | Preview]
    parts: int
    future: Future[Any] = field(default_factory=Future)
    answers: dict[int, Judgement | Preview] = field(default_factory=dict)

    def accept(self, response: pb.JudgeResponse, rows: int) -> None:
        if self.future.done():
            return
        if response.HasField("failure"):
            self.future.set_exception(Refusal(response.failure.reason, response.failure.message).as_error())
            return
        answer = self.answers[response.id] = self.read(response, rows)
        if len(self.answers) == self.parts:
            in_order = (self.answers[id] for id in sorted(self.answers))
            self.future.set_result(type(answer)(*map(np.concatenate, zip(*in_order, strict=True))))


@dataclass(frozen=True, slots=True)
class _Part:
    request: pb.JudgeRequest
    rows: int
    job: _Job


class RemoteSession:
    """See `legality.stream.Session`.

    A part is kept until it is answered. If the stream breaks, a new one is opened under the same revision, and gets
    the schedule and the unanswered parts again.
    """

    outline: Outline

    def __init__(
        self, connection: Connection, rules: model_pb2.Rules, schedule: Sequence[Leg], bases: Sequence[str]
    ) -> None:
        self._connection, self._moves, self._bases = connection, 2 * len(schedule), len(bases)
        self._opening = [pb.JudgeRequest(opening=pb.Opening(rules=rules, bases=bases, leg_count=len(schedule)))]
        for start in range(0, len(schedule), _PART_LEGS):
            self._opening.append(pb.JudgeRequest())
            wire.add_legs(self._opening[-1].legs.legs, schedule[start : start + _PART_LEGS])
        self._lock = threading.Lock()
        self._ids = itertools.count(1)
        self._unanswered: dict[int, _Part] = {}
        self._outbox: SimpleQueue[pb.JudgeRequest | None] = SimpleQueue()
        self._call: Any = None
        self._error: DutylineError | None = None
        self._over = threading.Event()
        self._waiting_since: float | None = None
        self._opened: Future[Outline] = Future()
        for target in (self._run, self._watch):
            threading.Thread(target=target, name="legality stream", daemon=True).start()
        try:
            self.outline = self._opened.result()
        except BaseException:
            self.close()
            raise

    def judge(self, batch: Batch, *, prefixes: bool = True) -> Future[Judgement]:
        def fill(request: pb.JudgeRequest, part: Batch) -> None:
            request.judge.prefixes = prefixes
            packing.write_batch(request.judge.batch, part)

        return self._submit(batch, fill, lambda response, rows: packing.read_judgement(response.judgement, rows))

    def preview(self, batch: Batch, piece: Piece, *, fresh: bool = False) -> Future[Preview]:
        def fill(request: pb.JudgeRequest, part: Batch) -> None:
            request.preview.piece, request.preview.fresh = packing.PIECES[Piece(piece)], fresh
            packing.write_batch(request.preview.batch, part)

        return self._submit(
            batch, fill, lambda response, rows: packing.read_preview(response.preview, rows, self.outline)
        )

    def close(self) -> None:
        self._end(ServiceError("this session is closed; open a new one"))

    def _submit(
        self,
        batch: Batch,
        fill: Callable[[pb.JudgeRequest, Batch], None],
        read: Callable[[pb.JudgeResponse, int], Judgement | Preview],
    ) -> Future[Any]:
        _require_sound(batch, self._moves, self._bases)
        parts = list(_split(batch))
        job = _Job(read, len(parts))
        job.future.set_running_or_notify_cancel()
        for part in parts:
            request = pb.JudgeRequest()
            fill(request, part)
            with self._lock:
                if self._error:
                    raise type(self._error)(*self._error.args)
                request.id = next(self._ids)
                self._unanswered[request.id] = _Part(request, part.size, job)
                self._waiting_since = self._waiting_since or time.monotonic()
                self._outbox.put(request)
        return job.future

    def _run(self) -> None:
        """Only this thread settles futures."""
        retries = Retries(self._connection, self._connection.patience)
        try:
            while not self._over.is_set():
                try:
                    self._converse(retries)
                except grpc.RpcError as error:
                    if not self._over.is_set():
                        retries.wait_after(error)
        except DutylineError as error:
            self._end(error)
        except Exception as error:
            self._end(ServiceError(f"the stream to {self._connection.address} failed ({error!r}); see its log"))
        for future in (self._opened, *(part.job.future for part in self._unanswered.values())):
            if not future.done():
                future.set_exception(self._error)
        self._unanswered.clear()

    def _converse(self, retries: Retries) -> None:
        with self._lock:
            if self._error:
                return
            self._connection.require_open()
            self._outbox.put(None)
            self._outbox = SimpleQueue()
            for part in self._unanswered.values():
                self._outbox.put(part.request)
            self._waiting_since = time.monotonic()
            self._call = self._connection.stub.Judge(itertools.chain(self._opening, iter(self._outbox.get, None)))
        for response in self._call:
            if response.HasField("outline"):
                self._begin(packing.read_outline(response.outline))
            else:
                part = self._unanswered[response.id]
                part.job.accept(response, part.rows)
            with self._lock:
                # Merely reconnecting is no progress, or a batch that kills each new server would be sent for ever.
                if self._unanswered.pop(response.id, None) or not self._unanswered:
                    retries.reset()
                self._waiting_since = time.monotonic() if self._unanswered else None
        raise ServiceError(f"the legality server at {self._connection.address} ended the stream; see its log")

    def _begin(self, outline: Outline) -> None:
        if not self._opened.done():
            self._opening[0].opening.rules.revision = outline.revision
            self._opened.set_result(outline)

    def _watch(self) -> None:
        """A stream lasts for hours, so the deadline is on each answer and not on the call."""
        timeout = self._connection.timeout
        while not self._over.wait(min(timeout / 4, 5)):
            if (since := self._waiting_since) and time.monotonic() - since > timeout:
                address = self._connection.address
                self._end(ServiceError(f"the legality server at {address} was silent for {timeout:g} s; see its log"))

    def _end(self, error: DutylineError) -> None:
        with self._lock:
            self._error = self._error or error
            self._over.set()
            self._outbox.put(None)
            if self._call:
                self._call.cancel()


def _split(batch: Batch) -> Iterator[Batch]:
    moves, offsets, bases = batch
    if len(moves) <= _PART_MOVES:
        yield batch
        return
    cuts = np.unique(offsets.searchsorted(np.linspace(0, len(moves), len(moves) // _PART_MOVES + 2)))
    for start, stop in itertools.pairwise(cuts.tolist()):
        yield Batch(
            moves[offsets[start] : offsets[stop]], offsets[start : stop + 1] - offsets[start], bases[start:stop]
        )

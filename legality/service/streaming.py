"""The server's end of the bulk stream."""

import os
import threading
from collections.abc import Iterator
from contextlib import nullcontext
from queue import SimpleQueue

import grpc

from legality.engine.engine import Engine
from legality.model.legs import Leg
from legality.service import limits, packing, wire
from legality.service.faults import Reason, Refusal, require_at_most, shorten
from legality.service.v1 import stream_pb2 as pb
from legality.stream import Batch, Session

# NumPy releases the GIL for only part of a batch, so more threads than this gain nothing.
_THREADS = min(4, max(2, os.cpu_count() or 1))
# Small batches take turns: side by side, they lose more time handing over the GIL than they gain.
_SMALL_BYTES = 120_000
_PIECES = {number: piece for piece, number in packing.PIECES.items()}


def read_opening(requests: Iterator[pb.JudgeRequest]) -> pb.Opening:
    request = next(requests, None)
    if request is None or not request.HasField("opening"):
        raise Refusal(Reason.BAD_INPUT, "a stream begins with its opening; send that first", "opening")
    opening = request.opening
    require_at_most(opening.leg_count, limits.SCHEDULE_LEGS, "legs", "opening.leg_count", "solve a shorter period")
    require_at_most(len(opening.bases), limits.BASES, "bases", "opening.bases", "name each base once")
    return opening


def open_session(engine: Engine, opening: pb.Opening, requests: Iterator[pb.JudgeRequest]) -> Session:
    legs: list[Leg] = []
    size = 0
    while len(legs) < opening.leg_count:
        request = next(requests, None)
        if request is None or not 0 < len(request.legs.legs) <= opening.leg_count - len(legs):
            problem = f"the opening promised {opening.leg_count} legs; send exactly those before any batch"
            raise Refusal(Reason.BAD_INPUT, problem, "legs")
        size += request.ByteSize()
        require_at_most(size, limits.SCHEDULE_BYTES, "bytes of schedule", "legs", "leave out unused attributes")
        legs += wire.read_legs(request.legs.legs, "legs.legs")
    return engine.open(legs, list(opening.bases))


class Stream:
    """Answers the batches of one stream on a few threads of its own.

    Each batch takes a slot before it is read and frees it once its answer is sent. A caller that does not read
    therefore stops being read, and what a stream holds in memory is bounded.
    """

    def __init__(self, session: Session, requests: Iterator[pb.JudgeRequest]) -> None:
        self._session, self._requests = session, requests
        self._reading, self._small = threading.Lock(), threading.Lock()
        self._slots = threading.Semaphore(2 * _THREADS)
        self._answers: SimpleQueue[pb.JudgeResponse | None] = SimpleQueue()
        self._over = False

    def responses(self, context: grpc.ServicerContext) -> Iterator[pb.JudgeResponse]:
        if not context.add_callback(self._end):
            return
        yield pb.JudgeResponse(outline=packing.outline_message(self._session.outline))
        for _ in range(_THREADS):
            threading.Thread(target=self._work, name="stream", daemon=True).start()
        for _ in range(_THREADS):
            while (response := self._answers.get()) is not None:
                yield response
                self._slots.release()

    def _end(self) -> None:
        self._over = True
        self._slots.release(_THREADS)

    def _work(self) -> None:
        try:
            while self._slots.acquire() and not self._over:
                with self._reading:
                    request = next(self._requests)
                with self._small if request.ByteSize() < _SMALL_BYTES else nullcontext():
                    self._answers.put(self._answer(request))
        except (StopIteration, grpc.RpcError):
            self._slots.release()
        finally:
            self._answers.put(None)

    def _answer(self, request: pb.JudgeRequest) -> pb.JudgeResponse:
        response, kind = pb.JudgeResponse(id=request.id), request.WhichOneof("kind")
        try:
            if kind == "judge":
                batch = _read_batch(request.judge.batch, "judge.batch")
                judged = self._session.judge(batch, prefixes=request.judge.prefixes)
                packing.write_judgement(response.judgement, judged.result())
            elif kind == "preview":
                if request.preview.piece not in _PIECES:
                    raise Refusal(Reason.BAD_INPUT, "this is required; choose a Piece", "preview.piece")
                batch = _read_batch(request.preview.batch, "preview.batch")
                seen = self._session.preview(batch, _PIECES[request.preview.piece], fresh=request.preview.fresh)
                packing.write_preview(response.preview, seen.result())
            else:
                raise Refusal(Reason.BAD_INPUT, "only batches follow the schedule; set judge or preview", "kind")
        except Exception as error:
            refusal = Refusal.of(error, f"{kind}.batch")
            failure = pb.Failure(reason=refusal.reason, field=refusal.field, message=shorten(refusal.message))
            return pb.JudgeResponse(id=request.id, failure=failure)
        return response


def _read_batch(message: pb.Batch, field: str) -> Batch:
    batch = packing.read_batch(message, field)
    require_at_most(len(batch.moves), limits.BATCH_MOVES, "moves", f"{field}.moves", "split the batch")
    return batch

"""The server's end of the bulk stream."""

import os
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import nullcontext, suppress
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from legality.engine.search.continuations.session import LocalContinuationSession
from legality.engine.search.rosters import LocalRosterSession
from legality.errors import Code
from legality.model.legs import Leg, Pairing
from legality.model.plan_limits import PlanLimit
from legality.model.rosters import Activity, Roster
from legality.service.rpcs.cancellation import Cancelled
from legality.service.rpcs.table import JUDGE
from legality.service.server.calls.admission import refuse
from legality.service.server.rulesets.catalog import ChosenEngine
from legality.service.server.running import metrics
from legality.service.server.running.tokens import Caller
from legality.service.v1 import stream_pb2 as pb
from legality.service.wire import limits, messages, packing
from legality.service.wire.records import read_record, write_record
from legality.service.wire.refusals import Reason, Refusal, bad_input, blaming, require_at_most
from legality.service.wire.rosters import read_rosters
from legality.service.wire.starts import start_message
from legality.stream import Batch, ContinuationSession, Keys, RosterOutline, RosterSession, Session, Status

# NumPy releases the GIL for only part of a batch, so more threads than this gain nothing.
_THREADS = min(4, max(2, os.cpu_count() or 1))
# Small batches take turns: side by side, they lose more time handing over the GIL than they gain.
_SMALL_BYTES = 120_000
_POLL_SECONDS = 0.2
_PIECES = {number: piece for piece, number in packing.PIECES.items()}
_TOTALS = ("legal", "open", "dead", "previewed", "failed_batches")
_Result = TypeVar("_Result")
_AnySession = Session | RosterSession | ContinuationSession


def wait_polling(read: Callable[[], _Result], poll: Callable[[], None]) -> _Result:
    """Run `read`, which may wait for the caller for ever, on a thread. Meanwhile `poll` may raise, to give up."""
    future: Future[_Result] = Future()

    def work() -> None:
        try:
            future.set_result(read())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=work, name="opening", daemon=True).start()
    while True:
        done = wait([future], _POLL_SECONDS).done
        poll()
        if done:
            return future.result()


def read_opening(requests: Iterator[pb.JudgeRequest]) -> pb.Opening:
    request = next(requests, None)
    if request is None or not request.HasField("opening"):
        raise bad_input(Code.MISSING_VALUE, "a stream begins with its opening", "send that first", "opening")
    opening = request.opening
    require_at_most(opening.leg_count, limits.SCHEDULE_LEGS, "legs", "opening.leg_count", "solve a shorter period")
    require_at_most(len(opening.bases), limits.BASES, "bases", "opening.bases", "name each base once")
    require_at_most(len(opening.limits), limits.PLAN_LIMITS, "limits", "opening.limits", "state fewer")
    return opening


def open_session(chosen: ChosenEngine, opening: pb.Opening, requests: Iterator[pb.JudgeRequest]) -> _AnySession:
    if opening.HasField("continuations"):
        return _open_continuations(chosen, opening, requests)
    if opening.HasField("material_count"):
        return _open_rosters(chosen, opening, requests)
    legs = _read_schedule(opening.leg_count, requests)
    with blaming("opening.limits"):
        own = [read_record(each, PlanLimit) for each in opening.limits]
    with blaming("legs"):
        return chosen.ask(lambda: chosen.engine.open(legs, list(opening.bases), limits=own, cases=opening.cases))


def _read_schedule(count: int, requests: Iterator[pb.JudgeRequest]) -> list[Leg]:
    legs: list[Leg] = []
    size = 0
    while len(legs) < count:
        request = next(requests, None)
        if request is None or not 0 < len(request.legs.legs) <= count - len(legs):
            problem = f"the opening promised {count} legs"
            raise bad_input(Code.MISSING_VALUE, problem, "send exactly those before any batch", "legs")
        size += request.ByteSize()
        require_at_most(size, limits.SCHEDULE_BYTES, "bytes of schedule", "legs", "leave out unused attributes")
        legs += messages.read_legs(request.legs.legs, "legs.legs")
    return legs


def _open_continuations(
    chosen: ChosenEngine, opening: pb.Opening, requests: Iterator[pb.JudgeRequest]
) -> ContinuationSession:
    asked, field = opening.continuations, "opening.continuations"
    if opening.leg_count or opening.bases or opening.limits or opening.cases or opening.HasField("material_count"):
        raise Reason.BAD_INPUT.refusal(
            "a stream of continuations opens with only those and the rules", "leave the rest out", "opening"
        )
    if not asked.HasField("now"):
        raise bad_input(Code.MISSING_VALUE, "this is required", "give the time", f"{field}.now")
    require_at_most(asked.leg_count, limits.SCHEDULE_LEGS, "legs", f"{field}.leg_count", "leave out past legs")
    now = messages.read_instant(asked.now, f"{field}.now")
    until = messages.read_instant(asked.until, f"{field}.until") if asked.HasField("until") else None
    rosters, work = _read_material(asked.roster_count, requests)
    if work:
        raise Reason.BAD_INPUT.refusal("a stream of continuations has no work", "send legs", "material.work")
    legs = _read_schedule(asked.leg_count, requests)
    with blaming("material"):
        return chosen.ask(lambda: chosen.engine.open_continuations(rosters, legs, now=now, until=until))


def _open_rosters(chosen: ChosenEngine, opening: pb.Opening, requests: Iterator[pb.JudgeRequest]) -> RosterSession:
    if opening.leg_count or opening.bases:
        raise Reason.BAD_INPUT.refusal("a stream of rosters has no legs or bases", "leave them out", "opening")
    crews, work = _read_material(opening.material_count, requests)
    with blaming("material"):
        return chosen.ask(lambda: chosen.engine.open_rosters(crews, work))


def _read_material(count: int, requests: Iterator[pb.JudgeRequest]) -> tuple[list[Roster], list[Pairing | Activity]]:
    crews: list[Roster] = []
    work: list[Pairing | Activity] = []
    size = legs = 0
    while (left := count - len(crews) - len(work)) > 0:
        material = next(requests, pb.JudgeRequest()).material
        if not 0 < len(material.crews) + len(material.work) <= left:
            problem = f"the opening promised {count} crews and items"
            raise bad_input(Code.MISSING_VALUE, problem, "send exactly those before any batch", "material")
        size += material.ByteSize()
        legs += sum(map(limits.weight_of, material.crews)) + sum(len(it.pairing.legs) or 1 for it in material.work)
        require_at_most(size, limits.SCHEDULE_BYTES, "bytes of material", "material", "leave out unused attributes")
        require_at_most(legs, limits.SCHEDULE_LEGS, "legs of material", "material", "open a stream for each base")
        crews += read_rosters(material.crews, "material.crews")
        for at, item in enumerate(material.work):
            if item.HasField("activity"):
                work.append(messages.read_activity(item.activity, f"material.work[{at}].activity"))
            else:
                work.append(messages.read_pairing(item.pairing, f"material.work[{at}].pairing"))
    return crews, work


class ServedStream:
    """Answers the batches of one stream on a few threads of its own.

    Each batch takes a slot before it is read and frees it once its answer is sent. A caller that does not read
    therefore stops being read, and what a stream holds in memory is bounded.
    """

    def __init__(
        self,
        chosen: ChosenEngine,
        session: _AnySession,
        requests: Iterator[pb.JudgeRequest],
        caller: Caller,
    ) -> None:
        self._chosen, self._session, self._requests, self._caller = chosen, session, requests, caller
        self._reading, self._small, self._counting = threading.Lock(), threading.Lock(), threading.Lock()
        self._slots = threading.Semaphore(2 * _THREADS)
        self._answers: SimpleQueue[pb.JudgeResponse | Refusal | None] = SimpleQueue()
        self._totals = Counter(dict.fromkeys(_TOTALS, 0))
        self._taken = 0
        self._over = False
        self.assumptions = chosen.cancellable.notes + session.outline.assumptions

    def totals(self) -> dict[str, int]:
        with self._counting:
            return dict(self._totals)

    def responses(
        self, is_active: Callable[[], bool], admit: Callable[[], None], draining: Callable[[], bool]
    ) -> Iterator[pb.JudgeResponse]:
        """If `admit` refuses, no more is answered. Once the server is `draining`, only the batches in hand are."""
        if isinstance(outline := replace(self._session.outline, assumptions=self.assumptions), RosterOutline):
            yield pb.JudgeResponse(roster_outline=write_record(pb.RosterOutline(), outline))
        elif isinstance(self._session, LocalContinuationSession):
            starts = map(start_message, self._session.starts)
            whole = pb.ContinuationOutline(outline=packing.outline_message(outline), starts=starts)
            yield pb.JudgeResponse(continuation_outline=whole)
        else:
            yield pb.JudgeResponse(outline=packing.outline_message(outline))
        for _ in range(_THREADS):
            threading.Thread(target=self._work, name="stream", daemon=True).start()
        working, sent, stopping = _THREADS, 0, False
        while working and is_active() and not (stopping and sent == self._taken):
            admit()
            with suppress(Empty):
                answer = self._answers.get(timeout=_POLL_SECONDS)
                if isinstance(answer, Refusal):
                    raise answer
                if answer is None:
                    working -= 1
                else:
                    admit()
                    yield answer
                    sent += 1
                    self._slots.release()
            if not stopping and (stopping := draining()):
                self.end()
        if stopping:
            raise Refusal.stopping()

    def end(self) -> None:
        self._over = True
        self._slots.release(_THREADS)

    def _work(self) -> None:
        try:
            while self._slots.acquire() and not self._over:
                with self._reading:
                    request = next(self._requests)
                    if self._over:
                        return
                    self._taken += 1
                with self._small if request.ByteSize() < _SMALL_BYTES else nullcontext():
                    self._answers.put(self._respond(request))
        except (StopIteration, Cancelled):
            self._slots.release()
        finally:
            self._answers.put(None)

    def _respond(self, request: pb.JudgeRequest) -> pb.JudgeResponse | Refusal:
        """A transient refusal ends the stream, so that the client tries again. Any other fails one batch."""
        try:
            with blaming(f"{request.WhichOneof('kind')}.batch"):
                return self._chosen.ask(lambda: self._answer(request))
        except Cancelled:
            raise
        except Exception as error:
            if isinstance(error, Refusal) and error.is_transient:
                return error
            refusal = refuse(error, method=JUDGE.name, caller=self._caller.name)
            with self._counting:
                self._totals["failed_batches"] += 1
            return pb.JudgeResponse(id=request.id, failure=refusal.as_failure())

    def _answer(self, request: pb.JudgeRequest) -> pb.JudgeResponse:
        response = pb.JudgeResponse(id=request.id)
        if isinstance(self._session, LocalRosterSession):
            self._judge_rosters(self._session, request, response)
        elif isinstance(self._session, LocalContinuationSession):
            self._judge_continuations(self._session, request, response)
        else:
            self._judge_pairings(cast(Session, self._session), request, response)
        return response

    def _judge_rosters(self, session: LocalRosterSession, request: pb.JudgeRequest, response: pb.JudgeResponse) -> None:
        if not request.HasField("rosters"):
            raise Reason.BAD_INPUT.refusal("only batches of rosters follow the material", "set rosters", "kind")
        measure = list(request.rosters.measure)
        size = packing.rulings_row_bytes(len(session.outline.rules), len(measure))
        batch = _read_batch(request.rosters.batch, "rosters.batch", size)
        _require_few_legs(session.legs_in(batch), limits.BATCH_ROSTER_LEGS, "rosters", "rosters.batch")
        rulings = session.judge(batch, measure, summed=request.rosters.summed).result()
        packing.write_rulings(response.rulings, rulings)
        legal = int(np.count_nonzero(~rulings.broken.any(axis=1)))
        self._count({"legal": legal, "open": batch.size - legal})

    def _judge_continuations(
        self, session: LocalContinuationSession, request: pb.JudgeRequest, response: pb.JudgeResponse
    ) -> None:
        if request.HasField("continued"):
            batch = _read_batch(request.continued, "continued")
            _require_few_legs(session.legs_in(batch), limits.REQUEST_LEGS, "continued", "continued")
            response.continued.SetInParent()
            size = 0
            for roster in session.rosters(batch).result():
                messages.write_roster(message := response.continued.rosters.add(), roster)
                size += message.ByteSize()
                require_at_most(size, limits.MESSAGE_BYTES, "bytes of answer", "continued", "split the batch")
            return
        if request.HasField("judge"):
            legs = session.legs_in(_read_batch(request.judge.batch, "judge.batch"))
            _require_few_legs(legs, limits.BATCH_ROSTER_LEGS, "judge", "judge.batch")
        elif not request.HasField("preview"):
            raise Reason.BAD_INPUT.refusal(
                "only batches follow the schedule", "set judge, preview or continued", "kind"
            )
        self._judge_pairings(cast(Session, session), request, response)

    def _judge_pairings(self, session: Session, request: pb.JudgeRequest, response: pb.JudgeResponse) -> None:
        if request.HasField("judge"):
            batch = _read_batch(request.judge.batch, "judge.batch")
            if request.judge.explain:
                explanation = session.explain(batch).result()
                packing.write_explanation(response.judgement, explanation, session.outline.rules)
            else:
                packing.write_judgement(
                    response.judgement, session.judge(batch, prefixes=request.judge.prefixes).result()
                )
            counts = np.bincount(np.frombuffer(response.judgement.status, np.uint8), minlength=len(Status)).tolist()
            self._count({status.name.lower(): counts[status] for status in Status})
        elif request.HasField("preview"):
            if request.preview.piece not in _PIECES:
                raise bad_input(Code.MISSING_VALUE, "this is required", "choose a Piece", "preview.piece")
            width = session.outline.width(_PIECES[request.preview.piece])
            batch = _read_batch(request.preview.batch, "preview.batch", packing.preview_row_bytes(width))
            preview = session.preview(batch, _PIECES[request.preview.piece], fresh=request.preview.fresh)
            packing.write_preview(response.preview, preview.result())
            self._count({"previewed": batch.size})
        elif request.HasField("follow"):
            if request.follow.keys not in pb.Keys.values():
                raise Reason.BAD_INPUT.refusal("this is no value of Keys", "choose one", "follow.keys")
            batch = _read_batch(
                request.follow.batch, "follow.batch", packing.trail_row_bytes(len(request.follow.watches))
            )
            trail = session.follow(batch, list(request.follow.watches), Keys(request.follow.keys))
            packing.write_trail(response.trail, trail.result())
            self._count({"previewed": batch.size})
        else:
            raise Reason.BAD_INPUT.refusal("only batches follow the schedule", "set judge, preview or follow", "kind")

    def _count(self, counts: dict[str, int]) -> None:
        with self._counting:
            self._totals.update(counts)
        for outcome, count in counts.items():
            metrics.CANDIDATES.labels(outcome).inc(count)


def _require_few_legs(legs: NDArray[np.integer], most: int, field: str, batch: str) -> None:
    """Of the rosters that a batch comes to."""
    require_at_most(len(legs), limits.BATCH_MOVES, "rosters", f"{batch}.bases", "split the batch")
    require_at_most(int(legs.sum()), most, "legs in all", field, "split the batch")
    require_at_most(int(legs.max(initial=0)), limits.SEQUENCE_LEGS, "legs in one", field, "judge a shorter period")


def _read_batch(message: pb.Batch, field: str, answer_bytes: int = 0) -> Batch:
    batch = packing.read_batch(message, field)
    require_at_most(batch.size * answer_bytes, limits.MESSAGE_BYTES, "bytes of answer", field, "split the batch")
    require_at_most(len(batch.moves), limits.BATCH_MOVES, "moves", f"{field}.moves", "split the batch")
    longest = min(len(batch.moves), int(np.diff(batch.offsets).max(initial=0)))
    require_at_most(longest, limits.SEQUENCE_LEGS, "legs in one sequence", f"{field}.offsets", "check the offsets")
    return batch

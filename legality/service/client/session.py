"""A `Client`'s sessions: each turns its batches into the messages of a stream, and the answers back."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from datetime import datetime

import numpy as np

from legality.arguments import as_kind
from legality.engine.search.requests import require_measurable, require_watches
from legality.errors import Code
from legality.model.legs import Leg, Pairing
from legality.model.rosters import Activity, Roster
from legality.service.client.backlog import Answer, BatchKind, BatchMessage, Continued
from legality.service.client.connection import Connection
from legality.service.client.stream import RemoteStream
from legality.service.v1 import model_pb2
from legality.service.v1 import stream_pb2 as pb
from legality.service.wire import limits, messages, packing
from legality.service.wire.records import read_record
from legality.service.wire.rosters import read_rosters
from legality.service.wire.starts import read_start
from legality.stream import (
    Batch,
    Explanation,
    Judgement,
    Keys,
    Outline,
    Piece,
    Preview,
    RosterOutline,
    Rulings,
    Start,
    Trail,
    require_sound,
)

_MESSAGE_LEGS = 2_000
# More than a leg's planned times, report, call and pairing take up.
_PLAN_BYTES = 200


def _schedule_requests(schedule: Sequence[Leg]) -> Iterator[pb.JudgeRequest]:
    for start in range(0, len(schedule), _MESSAGE_LEGS):
        messages.add_legs((request := pb.JudgeRequest()).legs.legs, schedule[start : start + _MESSAGE_LEGS])
        yield request


def _material_requests(items: Sequence[Roster | Pairing | Activity]) -> list[pb.JudgeRequest]:
    requests, room = list[pb.JudgeRequest](), 0
    for each in items:
        if room <= 0:
            room = _MESSAGE_LEGS
            requests.append(pb.JudgeRequest())
        material = requests[-1].material
        if isinstance(each, Roster):
            messages.write_roster(material.crews.add(), each)
            room -= limits.weight_of(each)
        elif isinstance(each, Pairing):
            messages.write_pairing(material.work.add().pairing, each)
            room -= len(each.legs)
        else:
            messages.write_activity(material.work.add().activity, each)
            room -= 1
    return requests


class _MoveSession(RemoteStream[Outline]):
    """What the sessions of pairings and of continuations share. `_sizes` are the numbers of moves and of bases."""

    _sizes: tuple[int, int]
    _may_be_empty, _judging = False, BatchKind()

    def judge(self, batch: Batch, *, prefixes: bool = True) -> Future[Judgement]:
        require_sound(batch, *self._sizes, empty_too=self._may_be_empty)
        return self._submit(self._judging._replace(prefixes=bool(prefixes)), batch)

    def explain(self, batch: Batch) -> Future[Explanation]:
        require_sound(batch, *self._sizes, empty_too=self._may_be_empty)
        if not self.outline.rules:
            raise Code.SERVER_TOO_OLD.error(f"{self._connection.server} names no rules in a stream", "upgrade it")
        return self._submit(self._judging._replace(explain=True), batch)

    def preview(self, batch: Batch, piece: Piece, *, fresh: bool = False) -> Future[Preview]:
        require_sound(batch, *self._sizes)
        size = packing.preview_row_bytes(self.outline.width(Piece(piece)))
        return self._submit(BatchKind(Piece(piece), bool(fresh), answer_bytes=size), batch)

    def _write(self, request: pb.JudgeRequest, message: BatchMessage) -> None:
        kind = message.kind
        if kind.watches is not None:
            request.follow.watches.extend(kind.watches)
            request.follow.keys = pb.Keys.values()[kind.keys]
            packing.write_batch(request.follow.batch, message.batch())
        elif kind.piece is None:
            request.judge.prefixes, request.judge.explain = kind.prefixes, kind.explain
            packing.write_batch(request.judge.batch, message.batch())
        else:
            request.preview.piece, request.preview.fresh = packing.PIECES[kind.piece], kind.fresh
            packing.write_batch(request.preview.batch, message.batch())

    def _read(self, response: pb.JudgeResponse, message: BatchMessage) -> Answer:
        kind = message.kind
        if kind.watches is not None:
            return packing.read_trail(response.trail, message.rows, len(kind.watches))
        if kind.explain:
            return packing.read_explanation(response.judgement, message.rows, self.outline.rules)
        if kind.piece is None:
            return packing.read_judgement(response.judgement, message.rows)
        return packing.read_preview(response.preview, message.rows, self.outline.width(kind.piece))


class RemoteSession(_MoveSession):
    """See `legality.stream.Session`."""

    def __init__(self, connection: Connection, first: pb.Opening, schedule: Sequence[Leg]) -> None:
        self._sizes, first.leg_count = (2 * len(schedule), len(first.bases)), len(schedule)
        super().__init__(connection, [pb.JudgeRequest(opening=first), *_schedule_requests(schedule)])

    def follow(self, batch: Batch, watches: Sequence[int], keys: Keys = Keys.STATES) -> Future[Trail]:
        watches = as_kind(watches, Sequence[int], "Session.follow", "watches")
        require_watches(watches, self.outline)
        require_sound(batch, *self._sizes)
        size = packing.trail_row_bytes(len(watches))
        return self._submit(BatchKind(watches=tuple(map(int, watches)), keys=Keys(keys), answer_bytes=size), batch)

    def _read_outline(self, response: pb.JudgeResponse) -> Outline:
        return packing.read_outline(response.outline)


class RemoteContinuationSession(_MoveSession):
    """See `legality.stream.ContinuationSession`."""

    starts: Sequence[Start]

    def __init__(
        self,
        connection: Connection,
        rules: model_pb2.Rules,
        rosters: Sequence[Roster],
        schedule: Sequence[Leg],
        now: datetime,
        until: datetime | None,
    ) -> None:
        self._sizes, self._may_be_empty = (2 * len(schedule), len(rosters)), True
        asked = pb.Continuations(roster_count=len(rosters), leg_count=len(schedule))
        asked.now.FromDatetime(now)
        if until:
            asked.until.FromDatetime(until)
        material, legs = _material_requests(rosters), [*_schedule_requests(schedule)]
        # Each move may be a continuation of its own. Its roster may gain a report, and a published copy of itself.
        entries = max(map(limits.size_of, rosters)) + 2
        largest = max(each.ByteSize() for request in material for each in request.material.crews)
        longest = max((each.ByteSize() for request in legs for each in request.legs.legs), default=0)
        self._judging = BatchKind(most_moves=limits.BATCH_ROSTER_LEGS // entries)
        size = 3 * (largest + longest + _PLAN_BYTES)
        self._writing = BatchKind(continued=True, answer_bytes=size, most_moves=limits.REQUEST_LEGS // entries)
        first = pb.JudgeRequest(opening=pb.Opening(rules=rules, continuations=asked))
        super().__init__(connection, [first, *material, *legs])

    def rosters(self, batch: Batch) -> Future[list[Roster]]:
        require_sound(batch, *self._sizes, empty_too=True)
        listed: Future[list[Roster]] = Future()
        listed.set_running_or_notify_cancel()

        def finish(done: Future[Continued]) -> None:
            if error := done.exception():
                listed.set_exception(error)
            else:
                listed.set_result([*done.result().rosters])

        self._submit(self._writing, batch).add_done_callback(finish)
        return listed

    def _read_outline(self, response: pb.JudgeResponse) -> Outline:
        if not response.HasField("continuation_outline"):
            raise Code.SERVER_TOO_OLD.error(f"{self._connection.server} has no stream of continuations", "upgrade it")
        self.starts = tuple(map(read_start, response.continuation_outline.starts))
        return packing.read_outline(response.continuation_outline.outline)

    def _write(self, request: pb.JudgeRequest, message: BatchMessage) -> None:
        if message.kind.continued:
            packing.write_batch(request.continued, message.batch())
        else:
            super()._write(request, message)

    def _read(self, response: pb.JudgeResponse, message: BatchMessage) -> Answer:
        if not message.kind.continued:
            return super()._read(response, message)
        rosters = read_rosters(response.continued.rosters, "continued.rosters")
        return Continued(np.fromiter(rosters, object, message.rows))


class RemoteRosterSession(RemoteStream[RosterOutline]):
    """See `legality.stream.RosterSession`."""

    def __init__(
        self,
        connection: Connection,
        rules: model_pb2.Rules,
        crews: Sequence[Roster],
        work: Sequence[Pairing | Activity],
    ) -> None:
        self._sizes = len(work), len(crews)
        first = pb.JudgeRequest(opening=pb.Opening(rules=rules, material_count=len(crews) + len(work)))
        super().__init__(connection, [first, *_material_requests((*crews, *work))])

    def judge(self, batch: Batch, measure: Sequence[int] = (), *, summed: bool = False) -> Future[Rulings]:
        measure = as_kind(measure, Sequence[int], "RosterSession.judge", "measure")
        require_measurable(measure, self.outline)
        require_sound(batch, *self._sizes, empty_too=True)
        size = packing.rulings_row_bytes(len(self.outline.rules), len(measure))
        return self._submit(BatchKind(measure=tuple(map(int, measure)), answer_bytes=size, summed=summed), batch)

    def _read_outline(self, response: pb.JudgeResponse) -> RosterOutline:
        if not response.HasField("roster_outline"):
            raise Code.SERVER_TOO_OLD.error(f"{self._connection.server} has no stream of rosters", "upgrade it")
        return read_record(response.roster_outline, RosterOutline)

    def _write(self, request: pb.JudgeRequest, message: BatchMessage) -> None:
        request.rosters.measure.extend(message.kind.measure)
        request.rosters.summed = message.kind.summed
        packing.write_batch(request.rosters.batch, message.batch())

    def _read(self, response: pb.JudgeResponse, message: BatchMessage) -> Answer:
        widths = len(self.outline.rules), len(message.kind.measure)
        return packing.read_rulings(response.rulings, message.rows, *widths)

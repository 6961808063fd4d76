"""The batches that a client has yet to get answers for, cut and joined into messages of a good size."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from itertools import count, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from legality.errors import DutylineError
from legality.service.wire.limits import MESSAGE_BYTES
from legality.stream import Batch, Explanation, Judgement, Keys, Piece, Preview, Rulings, Trail

# A part is what the engine evaluates at once. A message holds enough of them to hide its own cost.
_PART_MOVES = 59_000
_MESSAGE_MOVES = 3 * _PART_MOVES
_MESSAGES_IN_FLIGHT = 3


class Continued(NamedTuple):
    """The roster that each continuation makes."""

    rosters: NDArray[np.object_]


Answer = Judgement | Explanation | Preview | Trail | Rulings | Continued


class BatchKind(NamedTuple):
    """A preview of a piece, a trail under some watches, `continued` rosters, or else a judgement.

    That may `measure` some rules. No message has more than `most_moves`.
    """

    piece: Piece | None = None
    fresh: bool = False
    prefixes: bool = False
    watches: tuple[int, ...] | None = None
    keys: Keys = Keys.NONE
    measure: tuple[int, ...] = ()
    answer_bytes: int = 1
    explain: bool = False
    summed: bool = False
    continued: bool = False
    most_moves: int = _MESSAGE_MOVES

    @property
    def message_moves(self) -> int:
        """Each move may be a sequence of its own, and the answers must fit in one message."""
        return max(min(_MESSAGE_MOVES, self.most_moves, MESSAGE_BYTES * 3 // 4 // self.answer_bytes), 3)


@dataclass(eq=False, slots=True)
class _Job:
    """One batch as its caller gave it, with the `answers` to those of its `parts` that have come back."""

    kind: BatchKind
    parts: int
    future: Future[Any] = field(default_factory=Future)
    answers: dict[int, list[NDArray[Any]]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class _Part:
    job: _Job
    number: int
    batch: Batch
    alone: bool = False


class BatchMessage(NamedTuple):
    """One request on the stream: parts of one or more batches, all of one kind."""

    id: int
    kind: BatchKind
    parts: list[_Part]

    @property
    def rows(self) -> int:
        return sum(part.batch.size for part in self.parts)

    def batch(self) -> Batch:
        moves, offsets, bases = zip(*(part.batch for part in self.parts), strict=True)
        ends = np.concatenate([[0], *map(np.diff, offsets)]).cumsum(dtype=np.int32)
        return Batch(np.concatenate(moves), ends, np.concatenate(bases))

    def settle(self, answer: Answer) -> None:
        """Give each part its rows of the answer, and finish the futures that then have all theirs."""
        start = 0
        for part in self.parts:
            job, stop = part.job, start + part.batch.size
            job.answers[part.number] = [column[start:stop] for column in answer]
            if len(job.answers) == job.parts:
                in_order = (job.answers[number] for number in range(job.parts))
                job.future.set_result(type(answer)(*map(np.concatenate, zip(*in_order, strict=True))))
            start = stop

    def fail(self, error: DutylineError) -> None:
        for part in self.parts:
            if not part.job.future.done():
                part.job.future.set_exception(error)


class Backlog:
    """Batches that arrive while the server is busy travel together, so that they share the fixed cost of a message
    and of an evaluation. Nothing here locks: the session does.
    """

    def __init__(self) -> None:
        self.sent: dict[int, BatchMessage] = {}
        self._waiting: deque[_Part] = deque()
        self._ids = count(1)

    def __bool__(self) -> bool:
        return bool(self.sent or self._waiting)

    def add(self, kind: BatchKind, batch: Batch) -> Future[Any]:
        """Keeps a copy, so the caller may reuse its arrays."""
        parts = list(_split(Batch(*(column.astype(np.int32) for column in batch)), kind.message_moves // 3))
        job = _Job(kind, len(parts))
        job.future.set_running_or_notify_cancel()
        self._waiting.extend(_Part(job, number, part) for number, part in enumerate(parts))
        return job.future

    def can_send(self) -> bool:
        return bool(self._waiting) and len(self.sent) < _MESSAGES_IN_FLIGHT

    def send(self) -> BatchMessage:
        first = self._waiting.popleft()
        message, moves = BatchMessage(next(self._ids), first.job.kind, [first]), _weight(first.batch)
        while self._waiting and not first.alone:
            part = self._waiting[0]
            moves += _weight(part.batch)
            if part.alone or part.job.kind != message.kind or moves > message.kind.message_moves:
                break
            message.parts.append(self._waiting.popleft())
        self.sent[message.id] = message
        return message

    def resend_apart(self, message: BatchMessage) -> None:
        """A message of several batches failed, and only the guilty one may."""
        self._waiting.extendleft(replace(part, alone=True) for part in reversed(message.parts))

    def resend_all(self) -> None:
        while self.sent:
            self._waiting.extendleft(reversed(self.sent.popitem()[1].parts))

    def abandon(self) -> BatchMessage:
        """All that is unanswered, for the caller to fail."""
        self.resend_all()
        parts, self._waiting = list(self._waiting), deque()
        return BatchMessage(0, BatchKind(), parts)


def _weight(batch: Batch) -> int:
    """Its moves, and one for each empty sequence."""
    return len(batch.moves) + int(np.count_nonzero(batch.offsets[1:] == batch.offsets[:-1]))


def _split(batch: Batch, most: int) -> Iterator[Batch]:
    moves, offsets, bases = batch
    if (weight := _weight(batch)) <= most:
        yield batch
        return
    cuts = np.unique(
        np.append(0, np.diff(offsets).clip(1).cumsum()).searchsorted(np.linspace(0, weight, weight // most + 2))
    )
    for start, stop in pairwise(cuts.tolist()):
        first, last = offsets[start], offsets[stop]
        yield Batch(moves[first:last], offsets[start : stop + 1] - first, bases[start:stop])

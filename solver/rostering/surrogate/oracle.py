"""The engine as an oracle: it judges lines of a base's work in bulk, with given days off or those of a policy."""

from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from inspect import signature
from threading import Lock
from typing import Any

import numpy as np

from legality import Roster
from legality.errors import Code
from legality.stream import Batch, RosterOutline, RosterSession, Rulings
from solver.rostering.model.bases import CrewBase
from solver.rostering.model.facts import WorkFacts
from solver.rostering.model.request import Work
from solver.running.ragged import Array, offsets_of
from solver.running.timer import Timer

NONE = -1
# An outline's first rules are the engine's own: `overlap` and `before_the_period`.
BUILT_IN_RULES = 2
_ROWS, _IN_FLIGHT = 3000, 3


@dataclass(frozen=True, eq=False, slots=True)
class DaysOffPolicy:
    """A way to place days off: on every free day that lies in a run of at least `run`.

    `open` has a row of days for each crew, and `blocked` one for each item of work and a last one for none.
    """

    run: int
    open: Array
    blocked: Array

    @classmethod
    def of(cls, base: CrewBase, facts: WorkFacts, run: int, margin: float) -> "DaysOffPolicy":
        """No day off lies within `margin` minutes of work."""
        free = np.ones((len(base.people) + 1, len(base.days)), bool)
        for row, person, taken, busy in zip(free, base.people, facts.taken, facts.busy, strict=False):
            row[:] = [person.period[0] <= day.start and day.end <= person.period[1] for day in base.days]
            row &= ~facts.touching(taken).any(axis=0) & ~facts.touching(busy, margin).any(axis=0)
        blocked = facts.touching(np.column_stack((facts.report, facts.clear)), margin)
        return cls(run, free, np.vstack((blocked, np.zeros(len(base.days), bool))))

    def on(self, crews: Array, lines: Array) -> Array:
        free: Array = self.open[crews] & ~self.blocked[lines].any(axis=1)
        begins = free.copy()
        for step in range(1, self.run):
            begins &= np.pad(free[:, step:], ((0, 0), (0, min(step, free.shape[1]))))
        marks = begins.copy()
        for step in range(1, self.run):
            marks[:, step:] |= begins[:, :-step]
        return marks


class Oracle:
    """A *line* is a row of numbers in the base's work, filled up with `NONE`. The crews are its people, then its plain
    one, unless others are given. A pickled copy opens a session of its own.
    """

    def __init__(self, base: CrewBase, crews: Sequence[Roster] = ()) -> None:
        self._base, self._crews = base, crews or [*(each.roster for each in base.people), base.plain]
        self._session: RosterSession | None = None
        self._lock, self._revision = Lock(), ""
        self.policy: DaysOffPolicy | None = None
        self.timer, self._is_copy = Timer(), False

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("_session", "_lock", "timer")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _session=None, _lock=Lock(), timer=Timer(), _is_copy=True)

    @property
    def outline(self) -> RosterOutline:
        return self._open().outline

    def close(self) -> None:
        with self._lock:
            if self._session:
                self._session.close()
            self._session = None

    def close_if_copy(self) -> None:
        """An executor of threads works on the original, whose session others may be using."""
        if self._is_copy:
            self.close()

    def judge(
        self, crews: Array, lines: Array, measure: Sequence[int] = (), marks: Array | None = None, summed: bool = False
    ) -> Rulings:
        """`marks` has a row of days for each line, in place of the policy's.

        A session that a program wrote for an earlier release knows no `summed`, and gives the greatest excess instead.
        """
        session, waiting, found = self._open(), deque[Future[Rulings]](), []
        how = {"summed": True} if summed and "summed" in signature(session.judge).parameters else {}
        for start in range(0, max(len(crews), 1), _ROWS):
            who, items = crews[start : start + _ROWS], lines[start : start + _ROWS]
            off = None if marks is None else marks[start : start + _ROWS]
            if (off := self.policy.on(who, items) if off is None and self.policy else off) is not None:
                items = np.hstack((items, np.where(off, len(self._base.work) + np.arange(off.shape[1]), NONE)))
            moves, offsets = items[items != NONE].astype(np.int32), offsets_of((items != NONE).sum(axis=1))
            waiting.append(session.judge(Batch(moves, offsets, who.astype(np.int32)), measure, **how))
            if len(waiting) >= _IN_FLIGHT:
                found.append(waiting.popleft().result())
            self.timer.count(len(who))
        found += [each.result() for each in waiting]
        return Rulings(*map(np.concatenate, zip(*found, strict=True)))

    def _work(self) -> list[Work]:
        return [*self._base.work, *self._base.days]

    def _open(self) -> RosterSession:
        with self._lock:
            if self._session is None:
                self._session = self._base.engine.open_rosters(self._crews, self._work())
                if self._revision not in ("", revision := self._session.outline.revision):
                    raise Code.SOLVE_FAILED.error(
                        "the rules changed during the solve, and rosters never mix revisions", "solve again"
                    )
                self._revision = revision
            return self._session


def padded(lines: Sequence[Sequence[int]]) -> Array:
    """The lines as a matrix, each filled up with at least one `NONE`."""
    found = np.full((len(lines), max(map(len, lines), default=0) + 1), NONE, np.int32)
    for row, line in zip(found, lines, strict=True):
        row[: len(line)] = line
    return found

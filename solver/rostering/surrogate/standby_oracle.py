"""An oracle that keeps room for calls: it also judges each line as it would be after a call from each standby."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from legality import Roster
from legality.stream import RosterOutline, Rulings
from solver.rostering.model.bases import CrewBase
from solver.rostering.model.call_outs import CallOut, on_call
from solver.rostering.model.local_time import minute_of
from solver.rostering.model.request import Work, span_of
from solver.rostering.surrogate.oracle import BUILT_IN_RULES, NONE, Oracle
from solver.running.ragged import Array

# What a line breaks if it is legal only as long as nobody is called from its standby.
NO_ROOM = "no room for a call"


def oracle_of(base: CrewBase, calls: Mapping[int, CallOut], crews: Sequence[Roster] = ()) -> Oracle:
    return StandbyOracle(base, calls, crews) if calls else Oracle(base, crews)


class StandbyOracle(Oracle):
    """Two last rules, both `NO_ROOM`, are broken if a call breaks a further rule: the first one that is blind to days
    off, and the second any other.
    """

    def __init__(self, base: CrewBase, calls: Mapping[int, CallOut], crews: Sequence[Roster] = ()) -> None:
        super().__init__(base, crews)
        self._calls = calls
        # By block: the session's number for its time waited, which its trip follows; that trip's release; its start.
        self._called = np.full(len(base.work) + 1, NONE)
        self._called[list(calls)] = len(base.work) + len(base.days) + 2 * np.arange(len(calls))
        self._until, self._begins = np.full(len(base.work) + 1, -np.inf), np.full(len(base.work) + 1, np.nan)
        self._until[list(calls)] = [each.release for each in calls.values()]
        for number in on_call(base):
            self._begins[number] = minute_of(span_of(base.work[number])[0])

    @property
    def outline(self) -> RosterOutline:
        own = super().outline
        return replace(
            own, rules=(*own.rules, NO_ROOM, NO_ROOM), blind_to_days_off=(*own.blind_to_days_off, len(own.rules))
        )

    def judge(
        self, crews: Array, lines: Array, measure: Sequence[int] = (), marks: Array | None = None, summed: bool = False
    ) -> Rulings:
        outline, marks = super().outline, self.policy.on(crews, lines) if marks is None and self.policy else marks
        real = np.array(measure, int) < len(outline.rules)
        found = super().judge(crews, lines, [each for each in measure if each < len(outline.rules)], marks, summed)
        excess, no_room = np.full((len(crews), len(measure)), -np.inf), np.zeros((len(crews), 2), bool)
        excess[:, real] = found.excess
        rows, places = np.nonzero(
            (self._called[lines] != NONE) & ~found.broken[:, :BUILT_IN_RULES].any(axis=1, keepdims=True)
        )
        if len(rows):
            blocks, begins = lines[rows, places], self._begins[lines[rows]]
            taken_off = (begins >= self._begins[blocks, None]) & (begins < self._until[blocks, None])
            called = np.column_stack((np.where(taken_off, NONE, lines[rows]), self._called[blocks, None] + [0, 1]))
            after = super().judge(crews[rows], called, (), None if marks is None else marks[rows])
            further = after.broken & ~found.broken[rows]
            blind = np.isin(np.arange(len(outline.rules)), [*range(BUILT_IN_RULES), *outline.blind_to_days_off])
            for column, rules in zip(no_room.T, (blind, ~blind), strict=True):
                column[rows[further[:, rules].any(axis=1)]] = True
        return Rulings(np.hstack((found.broken, no_room)), found.cost, excess)

    def _work(self) -> list[Work]:
        work = super()._work()
        for call in self._calls.values():
            work += call.waited, call.trip
        return work

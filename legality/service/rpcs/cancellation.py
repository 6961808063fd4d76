"""Cooperative cancellation: work goes in steps, and stops between two once nobody waits for the answer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING, TypeVar

from legality.model.description import Description
from legality.model.rosters import Roster
from legality.model.traces import Values
from legality.model.verdicts import Verdict
from legality.questions.examiner import Backend, Examiner
from legality.service.wire import messages

# A client imports this module, and starts sooner without the engine.
if TYPE_CHECKING:
    from legality.engine.engine import Engine
    from legality.engine.verdicts.checking import Subject

# Each step takes a fraction of a second, and is still long enough for arrays to pay.
STEP_LEGS, _EXPLAINED_STEP_LEGS, _TRACED_STEP_LEGS = 20_000, 1_500, 100
_Item = TypeVar("_Item")
# Called between steps of work. It raises `Cancelled` once the answer can no longer be delivered.
CancelCheck = Callable[[], None]


class Cancelled(Exception):
    """The call was cancelled, or its deadline has passed."""


@dataclass(frozen=True, slots=True)
class CancellableEngine:
    """An engine for one call. It works in steps, and adds the call's own `notes` to each verdict."""

    engine: Engine
    check_cancelled: CancelCheck = lambda: None
    notes: tuple[str, ...] = ()

    @property
    def revision(self) -> str:
        return self.engine.revision

    def describe(self, on: date | None = None) -> Description:
        found = self.engine.describe(on)
        return replace(found, notes=self.notes + found.notes)

    @property
    def backend(self) -> Backend:
        return self.engine._backend._replace(check=self.check, examiner=self.examiner)

    def examiner(self, roster: Roster) -> Examiner:
        self.check_cancelled()
        return self.engine._examiner(roster)

    def evaluate(self, expression: str, subjects: Sequence[Subject], trace: bool) -> Iterator[Values]:
        for step in self.each(messages.in_parts(subjects, _TRACED_STEP_LEGS if trace else _EXPLAINED_STEP_LEGS)):
            yield from self.each(self.engine.evaluate(expression, step, trace=trace))

    def check(self, subjects: Iterable[Subject], *, explain: bool = False, trace: str = "") -> list[Verdict]:
        verdicts: list[Verdict] = []
        most = _TRACED_STEP_LEGS if trace else _EXPLAINED_STEP_LEGS if explain else STEP_LEGS
        for step in self.each(messages.in_parts([*self.each(subjects)], most)):
            verdicts += self.engine.check(step, explain=explain, trace=trace)
        self.check_cancelled()
        return [replace(it, assumptions=self.notes + it.assumptions) for it in verdicts] if self.notes else verdicts

    def each(self, items: Iterable[_Item]) -> Iterator[_Item]:
        for item in items:
            self.check_cancelled()
            yield item

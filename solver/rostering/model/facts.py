"""What the engine said of a base's work, as arrays, and the time that each person already has taken."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from legality.stream import RosterOutline
from solver.rostering.model.bases import CrewBase
from solver.rostering.model.local_time import spans_of
from solver.running.ragged import Array


@dataclass(frozen=True, eq=False, slots=True)
class WorkFacts:
    """The first five have an entry for each item of work. `days` holds the start and end of each day.

    `taken` holds the spans of each person's fixed entries, and `busy` those of them that are not time off.
    `clear` is each item's release, or for standby that of its usual trip, before which no day off is placed.
    """

    report: Array
    release: Array
    price: Array
    credit: Array
    nights: Array
    days: Array
    taken: list[Array]
    busy: list[Array]
    clear: Array

    def touching(self, spans: Array, margin: float = 0.0) -> Array:
        """Whether each span touches each day."""
        return overlapping(spans + np.array([-margin, margin]), self.days)

    @property
    def spans(self) -> Array:
        return np.column_stack((self.report, self.release))


def overlapping(spans: ArrayLike, others: ArrayLike) -> Array:
    """Whether each of some spans, a start and an end, overlaps each of the others."""
    one, other = np.reshape(spans, (-1, 2)), np.reshape(others, (-1, 2))
    return np.asarray((one[:, :1] < other[:, 1]) & (one[:, 1:] > other[:, 0]))


def facts_of(base: CrewBase, outline: RosterOutline) -> WorkFacts:
    work = outline.work[: len(base.work)]
    table = np.array([(each.report, each.release, each.uncovered, each.credit) for each in work])
    report, release, price, credit = table.T.copy()
    nights = np.array([len(each.layovers) if each.nights is None else each.nights for each in work], float)
    resting = base.engine.describe(category=base.category).time_off()
    taken, busy = [], []
    for person, held in zip(base.people, base.held, strict=True):
        flown, activities = table[list(held), :2], person.roster.activities
        spans = spans_of(activities)
        taken.append(np.concatenate((flown, spans)))
        busy.append(np.concatenate((flown, spans[[each.kind not in resting for each in activities]])))
    return WorkFacts(report, release, price, credit, nights, spans_of(base.days), taken, busy, release)

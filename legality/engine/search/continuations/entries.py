"""Every form that an entry can take on a continued roster, each with a number: a *row*."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from datetime import datetime
from threading import Lock

import numpy as np

from legality.engine.columns.atlas import Atlas
from legality.engine.columns.moves import Moves
from legality.engine.columns.retimed import RetimedMoves
from legality.model.legs import Leg, plain_name
from legality.questions.examiner import Declared
from legality.questions.planned_times import new_plan, without_calls
from legality.rules.graph.values import Column, Rows


class Entries:
    """The `table` holds the forms that are known when the session opens. Any other is made when it is first needed."""

    def __init__(self, legs: Sequence[Leg], atlas: Atlas) -> None:
        self.table, self.legs = Moves(tuple(legs), atlas), [*legs]
        self._made: dict[Hashable, int] = {}
        self._lock = Lock()

    def changed(self, rows: Rows, values: Column, change: Callable[[Leg, int], Leg]) -> Rows:
        """The row of each entry after a change that takes one whole number."""
        pairs, which = np.unique(rows.astype(np.int64) << 32 | values.astype(np.int64), return_inverse=True)
        with self._lock:
            for pair in pairs.tolist():
                if (change, pair) not in self._made:
                    self.legs.append(change(self.legs[pair >> 32], pair & 0xFFFFFFFF))
                    self._made[change, pair] = len(self.legs) - 1
        return np.array([self._made[change, pair] for pair in pairs.tolist()], np.intp)[which]

    def holding(self, rows: Rows) -> tuple[Moves, Rows]:
        """A table with these rows in it, and their places there."""
        if not len(rows) or rows.max() < len(self.table.legs):
            return self.table, rows
        is_used = np.zeros(rows.max() + 1, bool)
        is_used[rows] = True
        known, made = np.split(used := np.flatnonzero(is_used), [used.searchsorted(len(self.table.legs))])
        return RetimedMoves(self.table, known, {}, [self.legs[at] for at in made.tolist()]), is_used.cumsum()[rows] - 1


def given_out(declared: Declared, leg: Leg) -> Leg:
    """As a new plan at its expected times, with nothing that an earlier plan or its crew was told."""
    leg = without_calls(declared, new_plan(declared, leg, same_block=True))
    return replace(leg, report=None, release=None, planned_departure=leg.departure, planned_arrival=leg.arrival)


def unplanned(leg: Leg, _: int = 0) -> Leg:
    """A delay of the report moves all the planned times of its duty. A leg that is given out afterwards states none."""
    return replace(leg, planned_departure=None, planned_arrival=None)


def going_on(declared: Declared, leg: Leg, now: datetime) -> Leg:
    """A past entry of a duty that goes on otherwise than it was to: without what is only allowed as flown."""
    dropped = declared.flown - declared.required
    attributes = {name: text for name, text in leg.attributes.items() if plain_name(name) not in dropped}
    return replace(leg, attributes=attributes, release=leg.release if leg.release and leg.release <= now else None)


def as_it_happened(declared: Declared, leg: Leg, given: Leg) -> Leg:
    """With the facts of the day that it was `given` with, and judged without."""
    facts = {name: text for name, text in given.attributes.items() if plain_name(name) in declared.flown}
    return leg if facts.items() <= leg.attributes.items() else replace(leg, attributes={**leg.attributes, **facts})


def with_telling(declared: Declared, leg: Leg, sources: Sequence[Leg]) -> Leg:
    """With what the crew was told of the duty that held the `sources`: its calls, and any delay of its report."""
    others = ("planned_departure", "planned_arrival", "planned_block")
    told = {name for name, field in declared.fields.items() if field not in others}
    stated = {name: text for each in sources for name, text in each.attributes.items() if plain_name(name) in told}
    return replace(
        leg,
        attributes={name: text for name, text in leg.attributes.items() if plain_name(name) not in told} | stated,
        planned_report=next((each.planned_report for each in sources if each.planned_report), None),
        notices=[*dict.fromkeys(notice for each in sources for notice in each.notices)],
    )

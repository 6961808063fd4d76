"""All that is known of a base before any roster is built."""

from dataclasses import dataclass

import numpy as np

from legality.stream import RosterOutline
from solver.rostering.model.aims import Aim, Aiming
from solver.rostering.model.bases import Base
from solver.rostering.model.facts import Facts, facts_of
from solver.rostering.model.local import minute_of
from solver.rostering.model.seats import OWN, Seating, seating_of
from solver.rostering.sketch.asking import Asker
from solver.rostering.sketch.probing import Prober
from solver.rostering.sketch.sketch import Sketch
from solver.running.ragged import Array
from solver.running.timer import Timer


@dataclass(frozen=True, eq=False, slots=True)
class Study:
    """`fixed` is the credit and the nights that each person has already, and `shares` what an even spread would give.

    A base with no people has no `sketch`.
    """

    base: Base
    asker: Asker
    outline: RosterOutline
    facts: Facts
    seating: Seating
    sketch: Sketch | None
    fixed: Array
    shares: Array
    aims: list[list[Aim]]


def study(base: Base, timer: Timer) -> Study:
    asker = Asker(base)
    asker.timer = timer
    try:
        outline = asker.outline
        facts, seating = facts_of(base, outline), seating_of(base, outline)
        sketch = Prober(base, facts, seating, asker, timer).sketch() if base.people else None
    except BaseException:
        asker.close()
        raise
    amounts, fixed = np.column_stack((facts.credit, facts.nights)), np.zeros((len(base.people), 2))
    for row, person, held in zip(fixed, base.people, base.held, strict=True):
        row += amounts[[each for each in held if facts.release[each] > minute_of(person.period[0])]].sum(axis=0)
    shares, aiming = _shares(base, facts, seating, amounts, fixed), Aiming(base, outline, facts)
    aims = [
        [aiming.aim(wish, share) for wish in each.wishes] for each, share in zip(base.people, shares[:, 0], strict=True)
    ]
    return Study(base, asker, outline, facts, seating, sketch, fixed, shares, aims)


def _shares(base: Base, facts: Facts, seating: Seating, amounts: Array, fixed: Array) -> Array:
    """Each rank's work is shared out by the time for which its people are not on leave or other duties."""
    present, shares = np.zeros(len(base.people)), np.zeros_like(fixed)
    for number, person in enumerate(base.people):
        start, end = map(minute_of, person.period)
        spans = [(minute_of(it.start), minute_of(it.end)) for it in person.roster.activities if it.kind != "off"]
        present[number] = max(end - start - np.diff(np.array(spans).reshape(-1, 2).clip(start, end)).sum(), 1)
    counted = np.zeros(len(base.people), bool)
    for rank in range(len(seating.ranks)):
        if (own := seating.takes[:, rank] == OWN).any():
            total = amounts[seating.work[seating.rank == rank]].sum(axis=0) + fixed[own & ~counted].sum(axis=0)
            shares[own] += np.outer(present[own] / present[own].sum(), total)
            counted |= own
    return shares

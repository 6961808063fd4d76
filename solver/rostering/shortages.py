"""How many more people would fill the empty seats, by first-fit packing."""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing

import numpy as np

from legality.report import Shortage
from solver.rostering.qualifications import can_fly, newcomers, placer_for
from solver.rostering.surrogate.instance import Instance
from solver.rostering.surrogate.oracle import padded
from solver.rostering.surrogate.placing import Placer
from solver.running.ragged import Array

_MOST_TRIED = 40


def shortages(instance: Instance, empty: Array) -> Iterator[Shortage]:
    """Each seat goes to the first new person who can legally add it. That many people are enough, if not the least."""
    base, seating = instance.base, instance.seating
    for rank, home in Counter((int(seating.rank[seat]), base.homes[seating.work[seat]]) for seat in empty.tolist()):
        own = empty[seating.rank[empty] == rank]
        for new in newcomers(instance, rank, home, [it for it in seating.work[own].tolist() if base.homes[it] == home]):
            placer = placer_for(instance, [new.roster])
            with closing(placer.oracle):
                lines = _packed(instance, placer, np.array(new.work))
            if lines:
                whom = home, seating.ranks[rank], base.category
                yield Shortage(*whom, len(lines), sum(map(len, lines)), new.qualifications, base.operator)


def _packed(instance: Instance, placer: Placer, work: Array) -> list[list[int]]:
    """In rounds: each new person is offered the next few seats that begin after their last, and takes the first."""
    facts = instance.facts

    def legal(lines: Array) -> Array:
        return can_fly(instance, placer, np.zeros(len(lines), np.int32), lines)

    left, lines = work[legal(work[:, None])], list[list[int]]()
    while len(left):
        # As many begin at once as the busiest moment needs, since nobody can take two of those seats.
        starts, ends = np.sort(facts.report[left]), np.sort(facts.release[left])
        count = int((np.arange(1, len(left) + 1) - ends.searchsorted(starts, "right")).max())
        fresh: list[list[int]] = [[] for _ in range(count)]
        after, taken = np.zeros(count, int), np.zeros(len(left), bool)
        while offers := [
            (person, place)
            for person, line in enumerate(fresh)
            for place in _next(left, taken, after[person], facts.report, facts.release[line[-1]] if line else -np.inf)
        ]:
            fine = legal(padded([[*fresh[person], left[place]] for person, place in offers]))
            served = set()
            for (person, place), is_fine in zip(offers, fine.tolist(), strict=True):
                if person not in served:
                    after[person] = place + 1
                    if is_fine and not taken[place]:
                        fresh[person].append(int(left[place]))
                        taken[place] = True
                        served.add(person)
        left, lines = left[~taken], lines + [line for line in fresh if line]
    return lines


def _next(left: Array, taken: Array, after: int, report: Array, free: float) -> list[int]:
    places: list[int] = (after + np.flatnonzero(~taken[after:] & (report[left[after:]] >= free))[:_MOST_TRIED]).tolist()
    return places

"""The flights whose seats lie in several groups, and what it is worth to have each whole."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from legality import Leg, Pairing
from solver.rostering.model.bases import CrewBase
from solver.rostering.model.flights import operating
from solver.rostering.search import layout
from solver.rostering.search.group import Group
from solver.rostering.search.layout import NOBODY
from solver.rostering.surrogate.instance import Instance
from solver.running.ragged import Array, offsets_of


@dataclass(frozen=True, eq=False, slots=True)
class Flights:
    """Legs that the same pairings operate count as one flight, whose `price` is that of them all.

    `seats` has a matrix of flights by seats for each of the `groups`, which are given by their numbers.
    """

    groups: Sequence[int]
    seats: Sequence[Any]
    price: Array

    def count(self, marked: Sequence[Array]) -> Array:
        """How many of each flight's seats are marked."""
        return np.asarray(sum(own @ marks.astype(float) for own, marks in zip(self.seats, marked, strict=True)))

    def whole(self, owners: Sequence[Array]) -> Array:
        return np.asarray(self.count([owner == NOBODY for owner in owners]) == 0)


def short_flights(instances: Sequence[Instance], groups: Sequence[Group], owners: Sequence[Array]) -> Iterator[Flights]:
    """Each set of groups that share flights, if they have an empty seat and any flight needs more than one person.

    A flight is left out if nobody of some rank is at its base, or if the planner prices a seat under its cost.
    """
    empty = np.concatenate([[], *owners]) == NOBODY
    if not empty.any():
        return
    starts, seats = offsets_of(np.array([len(each.seats) for each in groups])), defaultdict(list)
    for group, start in zip(groups, starts.tolist(), strict=False):
        base, (cost, price) = group.instance.base, group.arrays.seats[:, [layout.LEAST_COST, layout.PRICE]].T
        too_dear = np.isfinite(cost) & (cost >= price) & (group.settings.award != "seniority")
        for seat in np.flatnonzero(~too_dear).tolist():
            seats[base.engine.operator, base.category, base.work[group.work[seat]].id].append(start + seat)
    bases, free = [each.base for each in instances], [Counter(each.seating.work.tolist()) for each in instances]
    rows, legs, crewed = list[list[int]](), list[tuple[int, list[Leg]]](), set[int]()
    for places, own in operating(bases).items():
        whose = bases[places[0][0]].engine.operator, bases[places[0][0]].category
        row = [seat for at, work in places for seat in seats[*whose, bases[at].work[work].id]]
        if sum(instances[at].seating.counts[work].sum() for at, work in places) > 1:
            crewed.update(row)
        if row and len(row) == sum(free[at][work] for at, work in places):
            rows.append(row)
            legs.append((places[0][0], own))
    if not rows or not crewed:
        return
    columns, of_seat = np.concatenate(rows), np.arange(len(groups)).repeat(np.diff(starts))
    ones, offsets = np.ones(len(columns)), offsets_of(np.array([*map(len, rows)]))
    matrix = sparse.csr_array((ones, columns, offsets), (len(rows), len(empty)))
    touched = sparse.csr_array((ones, of_seat[columns], offsets), (len(rows), len(groups)))
    labels = connected_components(touched.T @ touched)[1]
    for label in np.unique(labels[of_seat[[*crewed]]]).tolist():
        kept = np.flatnonzero(labels[of_seat[columns[offsets[:-1]]]] == label)
        if len(kept) and empty[labels[of_seat] == label].any():
            price, numbers = _prices(bases, [legs[at] for at in kept]), np.flatnonzero(labels == label).tolist()
            priced = matrix[kept[price > 0]]
            yield Flights(numbers, [priced[:, starts[at] : starts[at + 1]] for at in numbers], price[price > 0])


def _prices(bases: Sequence[CrewBase], flights: Sequence[tuple[int, list[Leg]]]) -> Array:
    """The ruleset's price for leaving each flight's legs uncovered. Each comes with the number of a base."""
    found = np.zeros(len(flights))
    for number in {number for number, _ in flights}:
        base = bases[number]
        legs = [(at, leg) for at, (home, own) in enumerate(flights) if home == number for leg in own]
        work = [Pairing(leg.id, base.plain.base, [leg]) for _, leg in legs]
        with closing(base.engine.open_rosters([base.plain], work)) as session:
            np.add.at(found, [at for at, _ in legs], [each.uncovered for each in session.outline.work])
    return found

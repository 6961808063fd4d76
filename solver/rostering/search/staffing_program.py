"""Which flights to make whole, and who flies them, by an integer program on the surrogate.

People who may take the same seats are one *class*, and the program counts how many of each class are on each pairing.
It holds a class to its number at every moment, and to the sum of its people's room under each cap. So its rosters are
only a proposal, which the engine has yet to judge.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from solver.lp.exact import Model, in_whole_numbers
from solver.rostering.search import layout
from solver.rostering.search.flights import Flights
from solver.rostering.search.group import Group
from solver.rostering.search.layout import NOBODY
from solver.rostering.surrogate.surrogate import SUM, WINDOW
from solver.running.ragged import Array, offsets_of
from solver.running.timer import Timer

_MOST_COLUMNS, _MOST_NODES, _DAY = 10_000, 200, 1440


class Proposal(NamedTuple):
    """Each group's person in each seat, the flights that would be whole, and whether the program has no better."""

    owners: list[Array]
    whole: Array
    optimal: bool


class _Class(NamedTuple):
    """A *slot* is the seats of one rank on one item of work. `seats` has the first of each that they may take."""

    people: Array
    seats: Array


def proposal(groups: Sequence[Group], flights: Flights, timer: Timer) -> Proposal | None:
    """None if the program is too large, or if time ran out before it had a solution."""
    slots = [*map(_slots, groups)]
    classes = [
        [*_classes(group, np.unique(slot[own.sum(axis=0) > 0]))]
        for group, slot, own in zip(groups, slots, flights.seats, strict=True)
    ]
    if not 0 < sum(len(each.seats) for own in classes for each in own) <= _MOST_COLUMNS or not all(classes):
        return None
    ready = [*map(_ready, groups)]
    model, most = _model(groups, slots, classes, ready, flights)
    values, optimal = in_whole_numbers(model, most, timer, _MOST_NODES)
    if values is None:
        return None
    counts = iter(np.split(values, offsets_of(np.array([len(it.seats) for own in classes for it in own]))[1:]))
    owners = [np.full(len(each.seats), NOBODY, np.int32) for each in groups]
    for group, owner, own, times in zip(groups, owners, classes, ready, strict=True):
        for each in own:
            _deal(group, each, next(counts), times, owner)
    return Proposal(owners, flights.whole(owners), optimal)


def _model(
    groups: Sequence[Group],
    slots: Sequence[Array],
    classes: Sequence[Sequence[_Class]],
    ready: Sequence[Array],
    flights: Flights,
) -> tuple[Model, Array]:
    """Its columns are each class on each slot, whether each item is full, and whether each flight is whole.

    Also the most that each may be.
    """
    items: dict[tuple[int, int], int] = {}
    filling, of_item, sizes, loads, rooms, most, links = [], [], [], [], [], [], set[tuple[int, int]]()
    for group, slot, own, times, seats in zip(groups, slots, classes, ready, flights.seats, strict=True):
        item = [items.setdefault((id(group.instance.base), work), len(items)) for work in group.work.tolist()]
        links.update((flight, item[seat]) for flight, seat in zip(*seats.nonzero(), strict=True))
        taken, size = np.concatenate([each.seats for each in own]), np.bincount(slot, minlength=len(slot))
        needed = np.unique(slot[seats.sum(axis=0) > 0])
        filling.append(_picking(needed.searchsorted(taken), len(needed)).T)
        of_item.append(np.array(item)[needed])
        sizes.append(size[needed])
        most.append(size[taken])
        for each in own:
            rows, ends = zip(*_limits(group, each, times), strict=True)
            loads.append(sparse.csr_array(np.vstack(rows)))
            rooms.append(np.concatenate(ends))
    flight, full = np.array(sorted(links)).T
    size, room = np.concatenate(sizes), np.concatenate(rooms)
    matrix = sparse.block_array(
        [
            [sparse.block_diag(filling), _picking(np.concatenate(of_item), len(items)) * -size[:, None], None],
            [sparse.block_diag(loads), None, None],
            [None, -_picking(full, len(items)), _picking(flight, len(flights.price))],
        ],
        format="csc",
    )
    upper = np.concatenate((np.zeros(len(size)), room, np.zeros(len(full))))
    lower = np.where(np.arange(len(upper)) < len(size), 0, -np.inf)
    whole = matrix.shape[1] - len(flights.price)
    cost = np.append(np.zeros(whole), -flights.price / flights.price.min())
    return Model(matrix, cost, lower, upper, whole), np.concatenate((*most, np.ones(len(items) + len(flights.price))))


def _picking(columns: Array, width: int) -> Any:
    """A row with a single 1 for each of the columns."""
    return sparse.csr_array((np.ones(len(columns)), (np.arange(len(columns)), columns)), (len(columns), width))


def _slots(group: Group) -> Array:
    """The first seat of each seat's slot."""
    pairs = np.column_stack((group.work, group.instance.seating.rank[group.seats]))
    _, firsts, numbers = np.unique(pairs, axis=0, return_index=True, return_inverse=True)
    return np.asarray(firsts[numbers.ravel()])


def _classes(group: Group, seats: Array) -> Iterator[_Class]:
    allowed = np.isfinite(group.arrays.table[:, seats, layout.PENALTY])
    kinds, numbers = np.unique(allowed, axis=0, return_inverse=True)
    return (_Class(np.flatnonzero(numbers.ravel() == at), seats[own]) for at, own in enumerate(kinds) if own.any())


def _ready(group: Group) -> Array:
    """When each seat's holder can next report, taking the items that cannot follow it to be the earliest."""
    after, facts, found = group.surrogate.successors, group.instance.facts, []
    for work in group.work.tolist():
        first, at = after.first[work], after.at[work]
        barred = np.count_nonzero(after.links[at : at + after.stop[work] - first, 0] == 0)
        found.append(max(facts.release[work], facts.report[first + barred - 1] + 1 if barred else -np.inf))
    return np.array(found, float)


def _limits(group: Group, own: _Class, ready: Array) -> Iterator[tuple[Array, Array]]:
    """Rows over the class's slots, and the most that each may come to."""
    arrays, (people, seats) = group.arrays, own
    report, release = arrays.seats[seats][:, [layout.REPORT, layout.RELEASE]].T
    moments = np.unique(report)
    # Only the last report before someone is ready again can bind.
    moments = moments[np.unique(moments.searchsorted(ready[seats]) - 1).clip(0)][:, None]
    yield ((report <= moments) & (moments < ready[seats])).astype(float), np.full(len(moments), len(people))
    for number, model in enumerate(arrays.models):
        alone, bias = arrays.table[people[:, None], seats, layout.ALONE + number], model[layout.BIAS]
        if model[layout.KIND] == SUM:
            rows, room = alone.mean(axis=0)[None], -arrays.origin[people, number] - bias
        elif model[layout.KIND] == WINDOW:
            amounts, ends = arrays.amounts[seats, number], np.arange(release.min(), release.max() + _DAY, _DAY)[:, None]
            inside = (release - ends + model[layout.WINDOW_LENGTH]) / np.maximum(release - report, 1)
            rows, room = amounts * inside.clip(0, 1) * (release <= ends), (amounts - alone).max(axis=1) - bias
        else:
            continue
        if np.isfinite(rows).all():
            yield rows, np.full(len(rows), room.clip(0).sum())


def _deal(group: Group, own: _Class, counts: Array, ready: Array, owner: Array) -> None:
    """In order of time, each seat goes to whoever has least credit among those who are ready."""
    seats, free = group.arrays.seats, np.full(len(own.people), -np.inf)
    credit = group.arrays.people[own.people, layout.OWN_CREDIT] - group.arrays.people[own.people, layout.CREDIT_SHARE]
    for first in own.seats.repeat(counts).tolist():
        if len(able := np.flatnonzero(free <= seats[first, layout.REPORT])):
            at = able[credit[able].argmin()]
            owner[first + int(np.argmax(owner[first:] == NOBODY))] = own.people[at]
            free[at], credit[at] = ready[first], credit[at] + seats[first, layout.CREDIT]

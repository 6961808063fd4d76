"""The optimum of small groups, by set partitioning over every legal roster, with one goal after another."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from solver.lp.exact import Model, branch_and_bound
from solver.rostering.search import layout
from solver.rostering.search.evaluation import evaluate
from solver.rostering.search.flights import Flights
from solver.rostering.search.group import Group
from solver.rostering.search.layout import NOBODY
from solver.rostering.search.verified import Judged
from solver.running.ragged import Array, offsets_of
from solver.running.timer import Timer

_MOST_ROSTERS, _MOST_NODES, _TOLERANCE = 20_000, 2000, 1e-6


class Optimum(NamedTuple):
    """Each seat's person, and each person's days off. It is `proven` if every placing of those was covered too."""

    owner: Array
    marks: Array
    proven: bool


class _Listing(NamedTuple):
    """A group's legal rosters, and its rows. The rosters are the first columns, and `filled` their seats by `slots`."""

    group: Group
    people: Array
    lines: Array
    judged: Judged
    proven: bool
    slots: Array
    room: Array
    filled: Any
    model: Model


def solve_exactly(groups: Sequence[Group], timer: Timer, flights: Flights | None = None) -> list[Optimum] | None:
    """With the groups' `flights`, the most whole ones come first. None if a group is too large, or time runs out."""
    listings = [listing for group in groups if (listing := _listing(group, timer))]
    if len(listings) < len(groups):
        return None
    models, price = [each.model for each in listings], flights.price if flights else np.empty(0)
    starts = offsets_of(np.array([each.whole for each in models]))
    # The last columns say of each flight whether it is whole.
    matrix = sparse.block_diag([*(each.matrix for each in models), np.empty((0, len(price)))])
    lower, upper = np.concatenate([it.lower for it in models]), np.concatenate([it.upper for it in models])
    if flights:
        rows = _whole_rows(listings, flights)
        matrix = sparse.vstack((matrix, rows))
        lower, upper = np.append(lower, np.zeros(rows.shape[0])), np.append(upper, np.full(rows.shape[0], np.inf))
    for cost in _goals(listings, price):
        if timer.over():
            return None
        model = Model(sparse.csc_array(matrix), cost, lower, upper, len(cost))
        found, _ = branch_and_bound(model, np.arange(len(cost)), timer, None, _MOST_NODES)
        if found.chosen is None or not found.optimal:
            return None
        chosen, matrix = found.chosen, sparse.vstack((matrix, sparse.csr_array(cost[None])))
        lower, upper = np.append(lower, -np.inf), np.append(upper, cost[chosen].sum() + _TOLERANCE)
    return [_optimum(each, chosen - start) for each, start in zip(listings, starts, strict=False)]


def _listing(group: Group, timer: Timer) -> _Listing | None:
    # Seats of one rank on one item of work are alike, and the first stands for all.
    seating = group.instance.seating
    kinds = group.work.astype(np.int64) * len(seating.ranks) + seating.rank[group.seats]
    _, slots, room = np.unique(kinds, return_index=True, return_counts=True)
    if (listed := _every_roster(group, slots)) is None:
        return None
    people, lines = listed
    placed, proven = group.instance.placer.best(
        group.people[people], group.work_on(lines), group.instance.mendable, timer
    )
    judged = Judged.of(group, placed)
    kept = (judged.faults == 0) | (lines[:, 0] < 0)
    people, lines, judged = people[kept], lines[kept], Judged(*(column[kept] for column in judged))
    rosters, places = np.nonzero(lines >= 0)
    seats, ones, width = lines[rosters, places], np.ones(len(rosters)), len(people)
    # Each person has one roster, and no seats are overfilled.
    each = sparse.csr_array((np.ones(width), (people, np.arange(width))), (len(group.people), width))
    filled = sparse.csr_array((ones, (slots.searchsorted(seats), rosters)), (len(slots), width))
    teams = [*_team_rows(group, people[rosters], rosters, seats, width)]
    matrix = sparse.vstack([each, filled, *(sparse.csr_array(row[None]) for own in teams for row, _, _ in own)])
    blocks = [np.array([[switch] for _, switch, _ in own])[:, : int(own[0][1] != 0)] for own in teams]
    matrix = sparse.hstack((matrix, sparse.block_diag([np.empty((len(group.people) + len(slots), 0)), *blocks])))
    upper = np.concatenate((np.ones(len(group.people)), room, [most for own in teams for _, _, most in own]))
    lower = np.concatenate((np.ones(len(group.people)), np.zeros(len(slots)), np.full(sum(map(len, teams)), -np.inf)))
    filled.resize((len(slots), matrix.shape[1]))
    model = Model(matrix, np.zeros(matrix.shape[1]), lower, upper, matrix.shape[1])
    return _Listing(group, people, lines, judged, proven and not group.instance.has_quotas, slots, room, filled, model)


def _whole_rows(listings: Sequence[_Listing], flights: Flights) -> Any:
    """For each flight and kind of seat on it: those filled, less all of them if the flight is whole."""
    needs = sparse.hstack([seats[:, each.slots] for each, seats in zip(listings, flights.seats, strict=True)])
    (flight, slot), room = needs.nonzero(), np.concatenate([each.room for each in listings])
    filled = sparse.csr_array(sparse.block_diag([each.filled for each in listings]))
    whole = sparse.csr_array((-room[slot], (np.arange(len(slot)), flight)), (len(slot), len(flights.price)))
    return sparse.hstack((filled[slot], whole))


def _optimum(listing: _Listing, chosen: Array) -> Optimum:
    people, lines, owner = listing.people, listing.lines, np.full(len(listing.group.seats), NOBODY, np.int32)
    rosters = chosen[(chosen >= 0) & (chosen < len(people))]
    for roster in rosters.tolist():
        for seat in lines[roster, lines[roster] >= 0].tolist():
            owner[seat + int(np.argmax(owner[seat:] == NOBODY))] = people[roster]
    return Optimum(owner, listing.judged.marks[rosters[np.argsort(people[rosters])]], listing.proven)


def _goals(listings: Sequence[_Listing], prices: Array) -> Iterator[Array]:
    """What to minimise, each among the best of those before. `prices` are those of the flights."""

    def joined(parts: Iterable[Array]) -> Array:
        wide = (np.pad(own, (0, it.model.whole - len(own))) for it, own in zip(listings, parts, strict=True))
        return np.concatenate((*wide, np.zeros(len(prices))))

    figures = [evaluate(each.group.arrays, each.people, each.lines) for each in listings]
    totals = np.array([joined(own[:, column] for own in figures) for column in range(layout.TOTAL_COUNT)])
    costs, illegal = joined(it.judged.costs for it in listings), joined(it.judged.faults > 0 for it in listings)
    award, price = listings[0].group.settings.award, totals[layout.TOTAL_PRICE]
    losses = totals[layout.TOTAL_PENALTY] - totals[layout.TOTAL_POINTS]
    if illegal.any():
        yield illegal
    if len(prices):
        yield np.append(np.zeros(len(costs) - len(prices)), -prices)
    if award == "points":
        yield costs - price + losses
    elif award == "fair":
        yield costs - price + totals[layout.TOTAL_PENALTY] + totals[layout.UNEVENNESS] - totals[layout.UTILITY]
    else:
        yield -price
        # From 1, since a column that is no roster has 0.
        places = joined(
            np.array([it.seniority + 1 for it in each.group.instance.base.people])[each.group.people[each.people]]
            for each in listings
        )
        for place in np.unique(places[places > 0]).tolist():
            if np.ptp(losses[places == place]) > 0:
                yield losses * (places == place)
        yield costs


def _every_roster(group: Group, slots: Array) -> tuple[Array, Array] | None:
    """Only overlaps leave any out, since the surrogate proves nothing."""
    seats, allowed = group.arrays.seats[slots], group.eligible[:, slots]
    people = np.arange(len(group.people), dtype=np.int32)
    lines, free = np.empty((len(people), 0), np.int32), np.full(len(people), -np.inf)
    found, count = [(people, lines)], len(people)
    while len(people):
        if len(people) * len(slots) > 100 * _MOST_ROSTERS:
            return None
        later = slots > (lines[:, -1:] if lines.shape[1] else -1)
        rows, added = np.nonzero(allowed[people] & later & (seats[:, layout.REPORT] >= free[:, None]))
        if (count := count + len(rows)) > _MOST_ROSTERS:
            return None
        people, lines, free = people[rows], np.column_stack((lines[rows], slots[added])), seats[added, layout.RELEASE]
        found.append((people, lines))
    width = lines.shape[1]
    wide = [np.pad(own, ((0, 0), (0, width - own.shape[1])), constant_values=-1) for _, own in found]
    return np.concatenate([own for own, _ in found]), np.concatenate(wide).astype(np.int32)


def _team_rows(
    group: Group, people: Array, rosters: Array, seats: Array, size: int
) -> Iterator[list[tuple[Array, float, float]]]:
    """Rows of the form `values @ chosen + switch * z <= most`. Those in one list share one z, which is 0 or 1."""
    arrays = group.arrays
    for team in np.unique(arrays.places[:, layout.TEAM_FIRST]).tolist():
        own, place = arrays.places[seats, layout.TEAM_FIRST] == team, arrays.places[team]
        everyone = float(place[layout.TEAM_STOP] - team + place[layout.ABOARD])
        for rule, (least, most, held) in enumerate(arrays.limits[team].tolist()):
            aboard = np.bincount(rosters[own], minlength=size)
            counted = np.bincount(rosters[own], arrays.counted[people[own], rule], size)
            if most < everyone:
                yield [(counted, 0.0, max(most - held, 0))]
            if least > held:
                # Either enough count, or so few others are aboard that the empty seats could still make it so.
                spare, others = place[layout.TEAM_SIZE] - least, place[layout.ABOARD] - held
                few = (aboard - counted, -everyone, max(spare - others, 0)) if spare >= 0 else (aboard, -everyone, 0)
                yield [few, (-counted, float(least - held), 0.0)]

"""The optimum of a small group, by set partitioning over every legal roster, with one goal after another."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.lp.exact import Model, branch_and_bound
from solver.rostering.search import layout
from solver.rostering.search.evaluation import evaluate
from solver.rostering.search.group import Group
from solver.rostering.search.layout import NOBODY
from solver.rostering.search.verified import Judged
from solver.running.ragged import Array
from solver.running.timer import Timer

_MOST_ROSTERS, _MOST_NODES, _TOLERANCE = 20_000, 2000, 1e-6


class Optimum(NamedTuple):
    """Each seat's person, and each person's days off. It is `proven` if every placing of those was covered too."""

    owner: Array
    marks: Array
    proven: bool


def solve_exactly(group: Group, timer: Timer) -> Optimum | None:
    """None if the group is too large, or time runs out."""
    seating, arrays = group.instance.seating, group.arrays
    # Seats of one rank on one item of work are alike, and the first stands for all.
    kinds = group.work.astype(np.int64) * len(seating.ranks) + seating.rank[group.seats]
    _, slots, room = np.unique(kinds, return_index=True, return_counts=True)
    if (listed := _every_roster(group, slots)) is None:
        return None
    people, lines = listed
    placed, proven = group.instance.placer.best(
        group.people[people], group.work_on(lines), group.instance.mendable, timer
    )
    faults, costs, marks = Judged.of(group, placed)
    kept = (faults == 0) | (lines[:, 0] < 0)
    people, lines, costs, illegal = people[kept], lines[kept], costs[kept], faults[kept] > 0
    marks = marks[kept]
    totals, (rosters, places) = evaluate(arrays, people, lines), np.nonzero(lines >= 0)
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
    for goal in _goals(group, people, totals, costs, illegal):
        if timer.over():
            return None
        cost = np.pad(goal.astype(float), (0, matrix.shape[1] - width))
        model = Model(sparse.csc_array(matrix), cost, lower, upper, len(cost))
        found, _ = branch_and_bound(model, np.arange(len(cost)), timer, None, _MOST_NODES)
        if found.chosen is None or not found.optimal:
            return None
        chosen, matrix = found.chosen, sparse.vstack((matrix, sparse.csr_array(cost[None])))
        lower, upper = np.append(lower, -np.inf), np.append(upper, cost[chosen].sum() + _TOLERANCE)
    owner = np.full(len(group.seats), NOBODY, np.int32)
    for roster in chosen[chosen < width].tolist():
        for seat in lines[roster, lines[roster] >= 0].tolist():
            owner[seat + int(np.argmax(owner[seat:] == NOBODY))] = people[roster]
    rosters = chosen[chosen < width]
    return Optimum(owner, marks[rosters[np.argsort(people[rosters])]], proven)


def _goals(group: Group, people: Array, totals: Array, costs: Array, illegal: Array) -> Iterator[Array]:
    """What to minimise, each among the best of those before."""
    award, price = group.settings.award, totals[:, layout.TOTAL_PRICE]
    losses = totals[:, layout.TOTAL_PENALTY] - totals[:, layout.TOTAL_POINTS]
    if illegal.any():
        yield illegal
    if award == "points":
        yield costs - price + losses
    elif award == "fair":
        yield (
            costs - price + totals[:, layout.TOTAL_PENALTY] + totals[:, layout.UNEVENNESS] - totals[:, layout.UTILITY]
        )
    else:
        yield -price
        for person in group.arrays.people[:, layout.SENIORITY].argsort().tolist():
            if np.ptp(losses[people == person]) > 0:
                yield losses * (people == person)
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

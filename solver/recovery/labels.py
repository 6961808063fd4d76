"""The pricing problem: one person's cheapest continuations, by label setting over legs in order of departure.

A label is a way to reach a leg. One beats another if it costs no more, and its duty began no sooner and has no more
legs or flying. That is a heuristic, as are the network's limits on a duty. A backward pass that ignores those limits
gives the bound that prunes.
"""

from typing import NamedTuple

import numpy as np

from solver.pairing.pricing.no_goods import DEAD, NoGoods, recall_move
from solver.recovery.network import Network
from solver.running.kernels import inner, kernel
from solver.running.ragged import MULTIPLIER, Array

# The most labels at a leg, resting at a station and in all; the most lines for a person, and moves in one.
_AT_A_LEG, _AT_A_STATION, _LABELS, LINES, LONGEST = 10, 3, 40_000, 3, 96
# The slack grows by this factor after each search that finds nothing, until it is so many times its first size.
_FURTHER, _FURTHEST = 3.0, 1000.0
NONE = -1
# In place of a no-good's cost: no duty may end with this prefix.
GOES_ON = -2.0
# The columns of a label, and those of a person's start after the same first five.
FIRST, BEGAN, LEGS, SECTORS, FLOWN, PARENT, MOVE, MAY_END, MAY_REST, NEXT = range(10)
STATION, SINCE, BASE, HOME, GOAL = range(5, 10)


class People(NamedTuple):
    """A row for each person. FIRST in their `start` is NONE, or the count of legs if a duty is under way.

    `prices` is what each move costs them, and `endings` what more it costs to end with each leg. Refusals have left
    `doubts`, the share of each leg's profit that they forgo, and `latest[first]`, their last arrival in a duty with
    that first leg, or else 0. Their `barriers`, from `barrier_starts[person]`, are each fixed entry's start, end and
    station. NONE there is home, if they can get there.
    """

    start: Array
    prices: Array
    endings: Array
    doubts: Array
    latest: Array
    barrier_starts: Array
    barriers: Array


class _Costs(NamedTuple):
    """One person's `price` of each move, and the least that they pay `after` each leg, or `waiting` for it or later."""

    price: Array
    after: Array
    waiting: Array


class _Labels(NamedTuple):
    """`at[leg]` lists `counts[leg]` labels. `size[0]` are in use, and the first is the person's start.

    `due[leg]` heads a list, linked by NEXT, of those that are rested by that leg. `resting[station]` are those
    that wait there, and `ends` the last labels of the best lines, with their `values`.
    """

    fields: Array
    costs: Array
    keys: Array
    at: Array
    counts: Array
    size: Array
    due: Array
    resting: Array
    ends: Array
    values: Array


@inner
def _fill_in(net: Network, people: People, person: int, gains: Array, costs: _Costs) -> float:
    """Work out a person's costs, backwards. Gives a lower bound on the value of any line."""
    (price, after, waiting), start, least = costs, people.start[person], np.inf
    waiting[len(after)] = np.inf
    for leg in range(len(after) - 1, -1, -1):
        forgone = people.doubts[person, leg] * max(gains[leg] - net.move[2 * leg], 0.0)
        flight = net.duty_minute * (net.arrival[leg] - net.departure[leg])
        price[2 * leg] = people.prices[person, 2 * leg] - gains[leg] + forgone + flight
        price[2 * leg + 1] = people.prices[person, 2 * leg + 1] + flight
        ending = people.endings[person, leg] if net.destination[leg] == start[GOAL] else np.inf
        after[leg] = min(waiting[net.onward[leg]], ending)
        waiting[leg] = min(waiting[net.later[leg]], after[leg] + min(price[2 * leg], price[2 * leg + 1]))
        least = waiting[leg] if net.origin[leg] == start[STATION] and net.departure[leg] >= start[SINCE] else least
    return least


@inner
def _extend(
    net: Network, labels: _Labels, latest: Array, no_goods: NoGoods, parent: int, move: int, cost: float, fresh: bool
) -> None:
    """Put a label on the move's leg, unless its duty is too large, another beats it, or the engine has refused it."""
    fields, leg, operates = labels.fields, move >> 1, 1 - (move & 1)
    first, began = (leg, net.departure[leg]) if fresh else (fields[parent, FIRST], fields[parent, BEGAN])
    legs, sectors = 1 if fresh else fields[parent, LEGS] + 1, operates + (0 if fresh else fields[parent, SECTORS])
    flown = operates * (net.arrival[leg] - net.departure[leg]) + (0 if fresh else fields[parent, FLOWN])
    span = net.arrival[leg] - began
    if legs > net.most_legs or span > net.longest_duty or labels.size[0] == _LABELS:
        return
    sort = net.alike[first]
    if operates and (flown > net.flown[sort] or span > net.span[sort, sectors] or 0 < latest[first] < net.arrival[leg]):
        return
    count, worst = labels.counts[leg], 0
    for place in range(count):
        other = labels.at[leg, place]
        is_roomier = fields[other, BEGAN] >= began and fields[other, FLOWN] <= flown and fields[other, LEGS] <= legs
        if is_roomier and labels.costs[other] <= cost:
            return
    key, known = recall_move(no_goods, move, labels.keys[parent])
    if known == DEAD:
        return
    kept = 0
    for place in range(count):
        other = labels.at[leg, place]
        is_roomier = began >= fields[other, BEGAN] and flown <= fields[other, FLOWN] and legs <= fields[other, LEGS]
        if not (is_roomier and cost <= labels.costs[other]):
            labels.at[leg, kept] = other
            worst = kept if labels.costs[other] > labels.costs[labels.at[leg, worst]] else worst
            kept += 1
    if kept == _AT_A_LEG and labels.costs[labels.at[leg, worst]] <= cost:
        return
    label = labels.size[0]
    labels.size[0] += 1
    labels.at[leg, worst if kept == _AT_A_LEG else kept], labels.counts[leg] = label, min(kept + 1, _AT_A_LEG)
    own = fields[label]
    own[FIRST], own[BEGAN], own[LEGS], own[SECTORS], own[FLOWN] = first, began, legs, sectors, flown
    own[PARENT], own[MOVE], own[MAY_END], own[MAY_REST] = parent, move, known == 0, known != GOES_ON
    labels.costs[label], labels.keys[label] = cost, key


@inner
def _wait(net: Network, labels: _Labels, resting: Array, label: int, rate: float, oldest: int) -> None:
    """Let a rested label wait at its station, in place of one that has waited too long or else of the dearest."""
    worst, most = NONE, labels.costs[label] - rate * net.arrival[labels.fields[label, MOVE] >> 1]
    for place in range(_AT_A_STATION):
        other = resting[place]
        if other == NONE or net.arrival[labels.fields[other, MOVE] >> 1] < oldest:
            resting[place] = label
            return
        value = labels.costs[other] - rate * net.arrival[labels.fields[other, MOVE] >> 1]
        # Where layovers are limited, the latest to land keeps the last place.
        if value > most or (worst == NONE and place == _AT_A_STATION - 1 and oldest > 0):
            worst, most = place, value
    if worst != NONE:
        resting[worst] = label


@inner
def _go_on(
    net: Network, labels: _Labels, costs: _Costs, latest: Array, no_goods: NoGoods, label: int, base: int, best: float
) -> None:
    """Put a label on the list of those that will be rested, and extend it by each sit."""
    (price, after, waiting), fields, count = costs, labels.fields, len(net.departure)
    leg, cost, began = fields[label, MOVE] >> 1, labels.costs[label], fields[label, BEGAN]
    rested, lands = net.rested[base, leg], net.arrival[leg]
    rest = max(net.rest[base, net.destination[leg]], lands - began + net.owed)
    while rested < count and net.departure[rested] - lands < rest:
        rested = net.later[rested]
    if fields[label, MAY_REST] and cost + waiting[rested] < best:
        fields[label, NEXT], labels.due[rested] = labels.due[rested], label
    for target in net.sit_targets[net.sit_starts[leg] : net.sit_starts[leg + 1]]:
        if net.departure[target] - began >= net.longest_duty or cost + waiting[target] >= best:
            return
        sat = cost + net.duty_minute * (net.departure[target] - lands)
        for move in range(2 * target, 2 * target + 2):
            if sat + price[move] + after[target] < best:
                _extend(net, labels, latest, no_goods, label, move, sat + price[move], False)


@inner
def _grow(
    net: Network, people: People, person: int, no_goods: NoGoods, costs: _Costs, labels: _Labels, best: float
) -> None:
    """Find lines whose value is under `best`, leg by leg."""
    start, latest, barriers, fields = people.start[person], people.latest[person], people.barriers, labels.fields
    barrier, last_barrier = people.barrier_starts[person], people.barrier_starts[person + 1]
    # Until the next barrier, lines grow from `source`, which waits at `station`. `crossing` will pass that barrier.
    source, station, since, crossing, is_under_way = 0, start[STATION], start[SINCE], NONE, start[FIRST] != NONE
    for leg in range(len(net.departure)):
        leaves, origin, after = net.departure[leg], net.origin[leg], costs.after[leg]
        while barrier < last_barrier and barriers[barrier, 1] <= leaves:
            wanted = start[HOME] if barriers[barrier, 2] == NONE else barriers[barrier, 2]
            stays = station == wanted or (barriers[barrier, 2] == NONE and crossing == NONE)
            if source == NONE or not stays or (crossing != NONE and labels.costs[crossing] < labels.costs[source]):
                source, station = crossing, wanted
            since, crossing, is_under_way, barrier = barriers[barrier, 1], NONE, False, barrier + 1
            labels.counts[leg:], labels.due[leg:], labels.resting[:] = 0, NONE, NONE
        is_away, label = origin != start[HOME], labels.due[leg]
        rate, oldest = net.layover_minute * is_away, (leaves - net.longest_layover) * is_away
        while label != NONE:
            _wait(net, labels, labels.resting[origin], label, rate, oldest)
            label = fields[label, NEXT]
        least = min(costs.price[2 * leg], costs.price[2 * leg + 1]) + after
        for place in range(-1, _AT_A_STATION if least < np.inf else -1):
            label = labels.resting[origin, place] if place >= 0 else source if station == origin else NONE
            if label == NONE or labels.costs[label] + least >= best:
                continue
            gap = leaves - (net.arrival[fields[label, MOVE] >> 1] if place >= 0 else since)
            if gap < 0 or (place >= 0 and is_away and gap > net.longest_layover):
                continue
            fresh = place >= 0 or not is_under_way or gap >= net.rest[start[BASE], origin]
            ground = net.a_duty + net.a_layover * is_away + rate * gap if fresh else net.duty_minute * gap
            for move in range(2 * leg, 2 * leg + 2):
                cost = labels.costs[label] + ground + costs.price[move]
                if cost + after < best:
                    _extend(net, labels, latest, no_goods, label, move, cost, fresh)
        for label in labels.at[leg, : labels.counts[leg]]:
            cost, lands_at = labels.costs[label], net.destination[leg]
            if cost + after >= best:
                continue
            if lands_at == start[GOAL] and fields[label, MAY_END] and cost + people.endings[person, leg] < best:
                for at in range(LINES - 1, 0, -1):
                    labels.ends[at], labels.values[at] = labels.ends[at - 1], labels.values[at - 1]
                labels.ends[0], best = label, cost + people.endings[person, leg]
                labels.values[0] = best
            if barrier < last_barrier and (crossing == NONE or cost < labels.costs[crossing]):
                wanted = start[HOME] if barriers[barrier, 2] == NONE else barriers[barrier, 2]
                crossing = label if lands_at == wanted else crossing
            _go_on(net, labels, costs, latest, no_goods, label, start[BASE], best)


@kernel
def cheapest_lines(
    net: Network, people: People, no_goods: NoGoods, who: Array, gains: Array, kinds: Array, below: Array, slack: float
) -> tuple[Array, Array]:
    """For each of `who`, some lines whose value is under their `below`, best first: the moves, and the values.

    Operating a leg earns `gains[kind, leg]`. Moves are padded with NONE, and a missing line's value is infinite. Lines
    are first sought within the `slack` of the bound, which prunes far more, and then ever further from it.
    """
    count = len(net.departure)
    found, values = np.full((len(who), LINES, LONGEST), NONE, np.int32), np.full((len(who), LINES), np.inf)
    costs = _Costs(np.empty(2 * count), np.empty(count), np.empty(count + 1))
    labels = _Labels(
        np.empty((_LABELS, NEXT + 1), np.int32),
        np.zeros(_LABELS),
        np.empty(_LABELS, np.uint64),
        np.empty((count, _AT_A_LEG), np.int32),
        np.empty(count, np.int32),
        np.empty(1, np.int32),
        np.empty(count + 1, np.int32),
        np.empty((net.rest.shape[1], _AT_A_STATION), np.int32),
        np.empty(LINES, np.int32),
        np.empty(LINES),
    )
    for row, person in enumerate(who):
        least, limit, room = _fill_in(net, people, person, gains[kinds[person]], costs), -np.inf, slack
        labels.fields[0, :PARENT], labels.ends[:] = people.start[person, :PARENT], NONE
        labels.keys[0] = np.uint64(person + 1) * MULTIPLIER
        while least < below[row] and limit < below[row] and labels.ends[0] == NONE:
            is_last = room > _FURTHEST * slack or least + 2 * room > below[row]
            limit, room = below[row] if is_last else least + room, _FURTHER * room
            labels.counts[:], labels.size[0], labels.due[:], labels.resting[:] = 0, 1, NONE, NONE
            _grow(net, people, person, no_goods, costs, labels, limit)
        for at in range(LINES):
            length, label = 0, labels.ends[at]
            while label > 0:
                length, label = length + 1, labels.fields[label, PARENT]
            if 0 < length <= LONGEST:
                label, values[row, at] = labels.ends[at], labels.values[at]
                for place in range(length - 1, -1, -1):
                    found[row, at, place], label = labels.fields[label, MOVE], labels.fields[label, PARENT]
    return found, values

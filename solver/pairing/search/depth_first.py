"""The kernels of the priced search: bounds from the end of the schedule backwards, then depth first over duties."""

from typing import NamedTuple

import numpy as np

from solver.pairing.network.connections import Arcs
from solver.pairing.network.duties import ANYWHERE, FIRST, LAST, Duties
from solver.pairing.search.menu import Menu
from solver.running.kernels import inner, kernel
from solver.running.keys import MULTIPLIER, SHIFT
from solver.running.ragged import Array

Four = tuple[float, float, float, float]

DEAD = -1.0
_LABELS = 6
_SORTED = 12


class Terms(NamedTuple):
    """What a search for one base goes by. Only legs in `first:stop` take part.

    A pairing's reduced cost is `scale` times its greatest account, plus the tolls on its first and last leg and the
    doubts on its rests, less what its duties earn. `limits` has one entry a share, infinite for accounts.
    """

    base: int
    first: int
    stop: int
    most_duties: int
    fixed: Array
    limits: Array
    mixes: Array
    mixed_rests: Array
    rest_doubt: Array
    scale: float
    start_toll: Array
    end_toll: Array


class Memory(NamedTuple):
    """Sorted keys of sequences that the engine has judged worse than they look: a cost, infinity, or DEAD."""

    keys: Array
    costs: Array


class Found(NamedTuple):
    """Pairings as rows of duties and of the rests before them, padded with -1. `cut` marks the starts cut short."""

    duties: Array
    rests: Array
    estimates: Array
    reduced: Array
    cut: Array


@kernel
def look_ahead(terms: Terms, menu: Menu, rests: Arcs) -> tuple[Array, Array]:
    """Lower bounds on each mix of the rest of a pairing: from a duty that begins with a leg, and after one that ends.

    Both are indexed by [leg - first, duties still allowed, mix]. With no duty allowed, all that can come after is the
    end of the pairing. With no limit on duties, layer 1 stands for any number.
    """
    bit, layers = np.uint64(1) << np.uint64(terms.base), terms.most_duties if terms.most_duties else 2
    span, lag, scale = terms.stop - terms.first, 1 if terms.most_duties else 0, terms.scale
    ahead, after = np.full((span, layers, 4), np.inf), np.full((span, layers, 4), np.inf)
    for leg in range(terms.stop - 1, terms.first - 1, -1):
        here = np.uint32(leg - terms.first)
        for arc in range(np.uint32(rests.starts[leg]), np.uint32(rests.starts[leg + 1])):
            to = np.uint32(rests.targets[arc] - terms.first)
            if to >= span:
                break
            if rests.bases[arc] & bit and ahead[to, layers - 1, 0] < np.inf:
                own = _scaled(terms.mixed_rests, arc, scale, terms.rest_doubt[arc])
                for layer in range(1, layers):
                    _relax(after, here, layer, own, _four(ahead, to, layer))
        for choice in range(np.uint32(menu.starts[leg]), np.uint32(menu.starts[leg + 1])):
            if menu.bases[choice, ANYWHERE] & bit:
                last, own = (
                    np.uint32(menu.last[choice] - terms.first),
                    _scaled(menu.mixed, choice, scale, -menu.gain[choice]),
                )
                for layer in range(1, layers):
                    _relax(ahead, here, layer, own, _four(after, last, layer - lag))
                if menu.bases[choice, LAST] & bit:
                    toll = terms.end_toll[menu.last[choice]]
                    for layer in range(1, layers):
                        _relax(ahead, here, layer, own, (toll, toll, toll, toll))
    return ahead, after


@inner
def _four(bounds: Array, leg: np.uint32, layer: int) -> Four:
    at = np.uint32(layer)
    return bounds[leg, at, 0], bounds[leg, at, 1], bounds[leg, at, 2], bounds[leg, at, 3]


@inner
def _scaled(mixed: Array, row: int, scale: float, plus: float) -> Four:
    at = np.uint32(row)
    return (
        scale * mixed[at, 0] + plus,
        scale * mixed[at, 1] + plus,
        scale * mixed[at, 2] + plus,
        scale * mixed[at, 3] + plus,
    )


@inner
def _relax(bounds: Array, leg: np.uint32, layer: int, a: Four, b: Four) -> None:
    at, old = np.uint32(layer), _four(bounds, leg, layer)
    bounds[leg, at, 0], bounds[leg, at, 1] = min(old[0], a[0] + b[0]), min(old[1], a[1] + b[1])
    bounds[leg, at, 2], bounds[leg, at, 3] = min(old[2], a[2] + b[2]), min(old[3], a[3] + b[3])


@inner
def _hope(so_far: Array, own: Four, onward: Four) -> float:
    """The least reduced cost that a pairing can still come to."""
    a, b = so_far[0] + own[0] + onward[0], so_far[1] + own[1] + onward[1]
    return float(max(max(a, b), max(so_far[2] + own[2] + onward[2], so_far[3] + own[3] + onward[3])))


@inner
def _recall(memory: Memory, duties: Duties, duty: int, key: np.uint64) -> tuple[np.uint64, float]:
    """The key once a duty is added, and what is remembered: DEAD if any prefix is, else the whole's cost or 0."""
    cost = 0.0
    if not len(memory.keys):
        return key, cost
    for at in range(duties.offsets[duty], duties.offsets[duty + 1]):
        key = (key ^ (key >> SHIFT) ^ np.uint64(duties.moves[at])) * MULTIPLIER
        low, high = 0, len(memory.keys)
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if memory.keys[middle] < key else (low, middle)
        cost = memory.costs[low] if low < len(memory.keys) and memory.keys[low] == key else 0.0
        if cost == DEAD:
            break
    return key, cost


@inner
def _dominated(labels: Array, counts: Array, here: int, label: Array) -> bool:
    """Whether this start has reached the leg before in a state no worse. If not, the state is noted."""
    slot = min(counts[here], _LABELS - 1)
    for other in range(counts[here]):
        worse = better = True
        for at in range(len(label)):
            worse &= label[at] >= labels[here, other, at] - 1e-7
            better &= label[at] <= labels[here, other, at]
        if worse:
            return True
        if better:
            slot = other
    for at in range(len(label)):
        labels[here, slot, at] = label[at]
    counts[here] = max(counts[here], slot + 1)
    return False


@inner
def _total(duties: Duties, duty: int, values: Array) -> float:
    total = 0.0
    for at in range(duties.offsets[duty], duties.offsets[duty + 1]):
        total += values[np.uint32(duties.moves[at])]
    return total


@inner
def _take(duties: Duties, pairing: Array, amount: float, taken: Array) -> None:
    """Spread an amount evenly over the legs that a pairing operates."""
    flown = 0
    for share in (False, True):
        for duty in pairing:
            for at in range(duties.offsets[duty], duties.offsets[duty + 1] if duty >= 0 else 0):
                if not duties.moves[at] & 1:
                    taken[duties.moves[at]] += amount / flown if share else 0.0
                    flown += not share


@inner
def _fits(terms: Terms, sums: Array, level: int, shares: Array, row: int) -> bool:
    """Whether every budget has room for these shares."""
    fits = True
    for at in range(len(terms.fixed), len(terms.limits)):
        fits &= sums[level, at] + shares[row, at] <= terms.limits[at]
    return fits


@inner
def _push(entries: Array, hopes: Array, floor: int, top: int, level: int, item: int, hope: float) -> None:
    """Keep the most hopeful of the siblings above `floor` on top."""
    at = top
    while at > max(floor, top - _SORTED) and hopes[at - 1] < hope:
        entries[at, 0], entries[at, 1], hopes[at] = entries[at - 1, 0], entries[at - 1, 1], hopes[at - 1]
        at -= 1
    entries[at, 0], entries[at, 1], hopes[at] = level, item, hope


@kernel
def descend(
    terms: Terms,
    menu: Menu,
    duties: Duties,
    rests: Arcs,
    ahead: Array,
    after: Array,
    memory: Memory,
    starts: Array,
    below: float,
    most_nodes: int,
    enough: int,
    every: int,
    sharing: float,
) -> Found:
    """For each starting leg, the pairing of least reduced cost, if that is under `below`.

    If `every` is not 0, find all such pairings, up to that many, and use no dominance. An even level of the search
    holds the rest before a duty, and an odd one the duty.

    Each find takes `sharing` of its profit off the prices of its legs, so that later starts turn to other legs.
    A start is cut short at `most_nodes`, or at `enough` once it has a find.
    """
    bit, accounts, width = np.uint64(1) << np.uint64(terms.base), len(terms.fixed), len(terms.limits)
    deepest, span = terms.most_duties if terms.most_duties else 32, terms.stop - terms.first
    room = every if every else len(starts)
    out_duties, out_rests = np.full((room, deepest), -1, np.int32), np.full((room, deepest), -1, np.int32)
    estimates, reduced, count, cut = np.empty(room), np.empty(room), 0, np.zeros(len(starts), np.bool_)
    widest = 1
    for leg in range(terms.first, terms.stop):
        widest = max(widest, menu.starts[leg + 1] - menu.starts[leg], rests.starts[leg + 1] - rests.starts[leg])
    entries, hopes = np.empty((2 * deepest * widest + 1, 2), np.int32), np.empty(2 * deepest * widest + 1)
    sums, earned = np.zeros((2 * deepest, width)), np.zeros(2 * deepest)
    path, keys = np.full(2 * deepest, -1, np.int32), np.empty(deepest + 1, np.uint64)
    labels, label, mixed = np.empty((span, _LABELS, width + 2)), np.empty(width + 2), np.empty(4)
    counts, seen_from, earliest = np.zeros(span, np.int64), np.full(span, -1), np.full(span, np.inf)
    for leg in range(terms.first, terms.stop):
        for choice in range(menu.starts[leg], menu.starts[leg + 1]):
            earliest[leg - terms.first] = min(earliest[leg - terms.first], menu.report[choice])
    taken = np.zeros(2 * terms.stop)
    keys[0] = np.uint64(terms.base + 1) * MULTIPLIER
    for account in range(accounts):
        sums[0, account] = terms.fixed[account]
    for number, start in enumerate(starts):
        best, nodes, top, found = below, 0, 1, False
        entries[0, 0], entries[0, 1], hopes[0], earned[0] = 0, -1, -np.inf, -terms.start_toll[start]
        while top:
            top -= 1
            level, item, floor = entries[top, 0], entries[top, 1], top
            if hopes[top] >= best:
                continue
            if (nodes := nodes + 1) > (enough if found else most_nodes):
                cut[number] = True
                break
            depth, leg, ready, path[level] = level >> 1, start, -np.inf, item
            layer = terms.most_duties - depth - 1 if terms.most_duties else 1
            if level & 1:
                keys[depth + 1], known = _recall(memory, duties, menu.duties[item], keys[depth])
                if known == DEAD:
                    continue
                earned[level] = earned[level - 1] + menu.gain[item] - _total(duties, menu.duties[item], taken)
                for at in range(width):
                    sums[level, at] = sums[level - 1, at] + menu.shares[item, at]
            elif level:
                leg, ready = rests.targets[item], menu.ready[path[level - 1]]
                earned[level] = earned[level - 1] - terms.rest_doubt[item]
                for at in range(width):
                    label[at] = sums[level, at] = sums[level - 1, at] + rests.shares[item, at]
                for at in range(accounts):
                    label[at] = terms.scale * label[at] - earned[level]
                here = leg - terms.first
                label[width], label[width + 1] = max(ready, earliest[here]), depth if terms.most_duties else 0
                if seen_from[here] != start:
                    seen_from[here], counts[here] = start, 0
                if not every and _dominated(labels, counts, here, label):
                    continue
            for mix in range(4):
                mixed[mix] = -earned[level]
                for at in range(accounts):
                    mixed[mix] += terms.scale * terms.mixes[mix, at] * sums[level, at]
            if level & 1:
                for arc in range(rests.starts[menu.last[item]], rests.starts[menu.last[item] + 1]):
                    to = np.uint32(rests.targets[arc] - terms.first)
                    if to >= span:
                        break
                    own = _scaled(terms.mixed_rests, arc, terms.scale, terms.rest_doubt[arc])
                    hope = _hope(mixed, own, _four(ahead, to, layer))
                    if hope < best and rests.bases[arc] & bit and _fits(terms, sums, level, rests.shares, arc):
                        _push(entries, hopes, floor, top, level + 1, arc, hope)
                        top += 1
                continue
            for choice in range(menu.starts[leg], menu.starts[leg + 1]):
                own, last = _scaled(menu.mixed, choice, terms.scale, -menu.gain[choice]), menu.last[choice]
                hope = _hope(mixed, own, _four(after, np.uint32(last - terms.first), layer))
                toll = terms.end_toll[last]
                may_end = menu.bases[choice, LAST] & bit != 0 and _hope(mixed, own, (toll, toll, toll, toll)) < best
                if not (may_end or hope < best) or not menu.bases[choice, ANYWHERE if depth else FIRST] & bit:
                    continue
                if menu.report[choice] < ready or not _fits(terms, sums, level, menu.shares, choice):
                    continue
                less = _total(duties, menu.duties[choice], taken)
                hope += less
                if may_end:
                    known = estimate = _recall(memory, duties, menu.duties[choice], keys[depth])[1]
                    for at in range(accounts):
                        estimate = max(estimate, sums[level, at] + menu.shares[choice, at])
                    value = terms.scale * estimate + toll + less - earned[level] - menu.gain[choice]
                    if known != DEAD and value < best:
                        if count == room:
                            cut[number:] = True
                            return Found(out_duties, out_rests, estimates, reduced, cut)
                        path[level + 1] = choice
                        for at in range(deepest):
                            out_rests[count, at] = path[2 * at] if at <= depth else -1
                            out_duties[count, at] = menu.duties[path[2 * at + 1]] if at <= depth else -1
                        estimates[count], reduced[count] = estimate, value
                        if every:
                            count += 1
                        else:
                            best, found = value, True
                if hope < best and depth + 1 == deepest:
                    cut[number] = True
                elif hope < best:
                    _push(entries, hopes, floor, top, level + 1, choice, hope)
                    top += 1
        if found and sharing:
            _take(duties, out_duties[count], -sharing * best, taken)
        count += found
    return Found(out_duties[:count], out_rests[:count], estimates[:count], reduced[:count], cut)

"""The kernels of the priced search: bounds from the end of the schedule backwards, then depth first over duties."""

from typing import NamedTuple

import numpy as np

from legality.kernels import kernel
from solver.arrays import Array
from solver.network.connections import Arcs
from solver.network.duties import ANYWHERE, FIRST, LAST, Duties
from solver.search.keys import MULTIPLIER, SHIFT
from solver.search.menu import Menu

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
    """Pairings as rows of duties and of the rests before them, padded with -1. `cut` counts searches cut short."""

    duties: Array
    rests: Array
    estimates: Array
    reduced: Array
    cut: int


@kernel
def look_ahead(terms: Terms, menu: Menu, duties: Duties, rests: Arcs) -> tuple[Array, Array]:
    """Lower bounds on each mix of the rest of a pairing: from a duty that begins with a leg, and after one that ends.

    Both are indexed by [leg - first, duties still allowed - 1, mix]. With no limit on duties there is one layer.
    """
    bit, layers = np.uint64(1) << np.uint64(terms.base), max(terms.most_duties - 1, 1)
    ahead = np.full((terms.stop - terms.first, layers, 4), np.inf)
    after = np.full((terms.stop - terms.first, layers, 4), np.inf)
    if terms.most_duties == 1:
        return ahead, after
    scale, mixed, doubt, lag = terms.scale, terms.mixed_rests, terms.rest_doubt, 1 if terms.most_duties else 0
    arcs, targets = np.empty(terms.stop - terms.first, np.uint32), np.empty(terms.stop - terms.first, np.uint32)
    for leg in range(terms.stop - 1, terms.first - 1, -1):
        here, count = leg - terms.first, 0
        for arc in range(np.uint32(rests.starts[leg]), np.uint32(rests.starts[leg + 1])):
            if rests.targets[arc] >= terms.stop:
                break
            arcs[count], targets[count] = arc, rests.targets[arc] - terms.first
            count += rests.bases[arc] & bit != 0
        for layer in range(layers):
            a = b = c = d = np.inf
            for at in range(np.uint32(count)):
                via, to = arcs[at], targets[at]
                a = min(a, scale * mixed[via, 0] + doubt[via] + ahead[to, layer, 0])
                b = min(b, scale * mixed[via, 1] + doubt[via] + ahead[to, layer, 1])
                c = min(c, scale * mixed[via, 2] + doubt[via] + ahead[to, layer, 2])
                d = min(d, scale * mixed[via, 3] + doubt[via] + ahead[to, layer, 3])
            after[here, layer, 0], after[here, layer, 1], after[here, layer, 2], after[here, layer, 3] = a, b, c, d
        for choice in range(menu.starts[leg], menu.starts[leg + 1]):
            duty = menu.duties[choice]
            if not duties.bases[duty, ANYWHERE] & bit:
                continue
            last = duties.last[duty]
            home = terms.end_toll[last] if duties.bases[duty, LAST] & bit else np.inf
            for mix in range(4):
                own = -menu.gain[choice]
                for account in range(len(terms.fixed)):
                    own += scale * terms.mixes[mix, account] * duties.shares[duty, account]
                for layer in range(layers):
                    onward = min(home, after[last - terms.first, layer - lag, mix]) if layer >= lag else home
                    ahead[here, layer, mix] = min(ahead[here, layer, mix], own + onward)
    return ahead, after


@kernel
def _recall(memory: Memory, duties: Duties, duty: int, key: np.uint64) -> tuple[np.uint64, float]:
    """The key once a duty is added, and what is remembered: DEAD if any prefix is, else the whole's cost or 0."""
    cost = 0.0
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


@kernel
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


@kernel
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
    every: int,
) -> Found:
    """For each starting leg, the pairing of least reduced cost, if that is under `below`.

    If `every` is not 0, find all such pairings, up to that many, and use no dominance. An even level of the search
    holds the rest before a duty, and an odd one the duty.
    """
    bit, accounts, width = np.uint64(1) << np.uint64(terms.base), len(terms.fixed), len(terms.limits)
    deepest, span = terms.most_duties if terms.most_duties else 32, terms.stop - terms.first
    room = every if every else len(starts)
    out_duties, out_rests = np.full((room, deepest), -1, np.int32), np.full((room, deepest), -1, np.int32)
    estimates, reduced, count, cut = np.empty(room), np.empty(room), 0, 0
    widest = 1
    for leg in range(terms.first, terms.stop):
        widest = max(widest, menu.starts[leg + 1] - menu.starts[leg], rests.starts[leg + 1] - rests.starts[leg])
    entries, hopes = np.empty((2 * deepest * widest + 1, 2), np.int32), np.empty(2 * deepest * widest + 1)
    sums, earned = np.zeros((2 * deepest, width)), np.zeros(2 * deepest)
    path, keys = np.full(2 * deepest, -1, np.int32), np.empty(deepest + 1, np.uint64)
    labels, label, mixed = np.empty((span, _LABELS, width + 2)), np.empty(width + 2), np.empty(4)
    counts, seen_from, earliest = np.zeros(span, np.int64), np.full(span, -1), np.full(span, np.inf)
    for choice in range(menu.starts[terms.first], menu.starts[terms.stop]):
        here = duties.first[menu.duties[choice]] - terms.first
        earliest[here] = min(earliest[here], duties.report[menu.duties[choice]])
    keys[0] = np.uint64(terms.base + 1) * MULTIPLIER
    for account in range(accounts):
        sums[0, account] = terms.fixed[account]
    for start in starts:
        best, nodes, top, found = below, 0, 1, False
        entries[0, 0], entries[0, 1], hopes[0], earned[0] = 0, -1, -np.inf, -terms.start_toll[start]
        while top:
            top -= 1
            level, item, floor = entries[top, 0], entries[top, 1], top
            if hopes[top] >= best:
                continue
            if (nodes := nodes + 1) > most_nodes:
                cut += 1
                break
            depth, leg, ready = level >> 1, start, -np.inf
            layer = terms.most_duties - depth - 2 if terms.most_duties else 0
            if level & 1:
                path[level] = duty = menu.duties[item]
                keys[depth + 1], known = _recall(memory, duties, duty, keys[depth])
                if known == DEAD:
                    continue
                earned[level] = earned[level - 1] + menu.gain[item]
                for at in range(width):
                    sums[level, at] = sums[level - 1, at] + duties.shares[duty, at]
            elif level:
                path[level], leg, ready = item, rests.targets[item], duties.ready[path[level - 1]]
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
                duty = path[level]
                for arc in range(rests.starts[duties.last[duty]], rests.starts[duties.last[duty] + 1]):
                    here = rests.targets[arc] - terms.first
                    if here >= span:
                        break
                    hope = -np.inf
                    for mix in range(4):
                        hope = max(
                            hope, mixed[mix] + terms.scale * terms.mixed_rests[arc, mix] + ahead[here, layer, mix]
                        )
                    hope += terms.rest_doubt[arc]
                    if hope < best and rests.bases[arc] & bit:
                        fits = True
                        for at in range(accounts, width):
                            fits &= sums[level, at] + rests.shares[arc, at] <= terms.limits[at]
                        if fits:
                            _push(entries, hopes, floor, top, level + 1, arc, hope)
                            top += 1
                continue
            for choice in range(menu.starts[leg], menu.starts[leg + 1]):
                duty = menu.duties[choice]
                fits = duties.bases[duty, ANYWHERE if depth else FIRST] & bit != 0 and duties.report[duty] >= ready
                for at in range(accounts, width):
                    fits &= sums[level, at] + duties.shares[duty, at] <= terms.limits[at]
                if not fits:
                    continue
                if duties.bases[duty, LAST] & bit:
                    estimate, gain = 0.0, earned[level] + menu.gain[choice] - terms.end_toll[duties.last[duty]]
                    for at in range(accounts):
                        estimate = max(estimate, sums[level, at] + duties.shares[duty, at])
                    if terms.scale * estimate - gain < best:
                        known = _recall(memory, duties, duty, keys[depth])[1]
                        value = terms.scale * max(estimate, known) - gain
                        if known != DEAD and value < best:
                            if count == room:
                                return Found(out_duties, out_rests, estimates, reduced, cut + 1)
                            path[level + 1] = duty
                            for at in range(deepest):
                                out_rests[count, at] = path[2 * at] if at <= depth else -1
                                out_duties[count, at] = path[2 * at + 1] if at <= depth else -1
                            estimates[count], reduced[count] = max(estimate, known), value
                            if every:
                                count += 1
                            else:
                                best, found = value, True
                if layer < 0:
                    continue
                hope = -np.inf
                for mix in range(4):
                    value = mixed[mix] - menu.gain[choice] + after[duties.last[duty] - terms.first, layer, mix]
                    for at in range(accounts):
                        value += terms.scale * terms.mixes[mix, at] * duties.shares[duty, at]
                    hope = max(hope, value)
                if hope < best and depth + 1 == deepest:
                    cut += 1
                elif hope < best:
                    _push(entries, hopes, floor, top, level + 1, choice, hope)
                    top += 1
        count += found
    return Found(out_duties[:count], out_rests[:count], estimates[:count], reduced[:count], cut)

"""Choosing the duties that are worth a search's while at the current prices."""

from typing import NamedTuple

import numpy as np

from legality.kernels import kernel
from solver.arrays import Array
from solver.network.duties import Duties


class Menu(NamedTuple):
    """The choices that begin with leg `i` are `starts[i]:starts[i + 1]`: numbers of duties, and what each earns."""

    starts: Array
    duties: Array
    gain: Array


@kernel
def _beats(duties: Duties, a: int, gain_a: float, b: int, gain_b: float, accounts: int) -> bool:
    """Whether duty `a` can replace duty `b`, which has the same first and last leg, in any pairing at no loss."""
    for column in range(accounts):
        if duties.shares[a, column] - gain_a > duties.shares[b, column] - gain_b:
            return False
    for column in range(accounts, duties.shares.shape[1]):
        if duties.shares[a, column] > duties.shares[b, column]:
            return False
    for place in range(3):
        if duties.bases[b, place] & ~duties.bases[a, place]:
            return False
    return bool(duties.ready[a] <= duties.ready[b] and duties.report[a] >= duties.report[b])


@kernel
def choose(duties: Duties, live: Array, gain: Array, doubt: Array, accounts: int, beaten_too: bool) -> Menu:
    """Of the `live` duties with one first and last leg, those that no other beats."""
    starts = np.zeros(len(gain) // 2 + 1, np.int32)
    chosen, earns = np.empty(len(live), np.int32), np.empty(len(live))
    count = group = 0
    first = last = -1
    for duty in live:
        total = -np.float64(doubt[duty])
        for at in range(np.uint32(duties.offsets[duty]), np.uint32(duties.offsets[duty + 1])):
            total += gain[np.uint32(duties.moves[at])]
        if total == -np.inf:
            continue
        if beaten_too or duties.last[duty] != last or duties.first[duty] != first:
            first, last, group = duties.first[duty], duties.last[duty], count
        beaten = False
        for other in range(group, count):
            if _beats(duties, chosen[other], earns[other], duty, total, accounts):
                beaten = True
                break
        if beaten:
            continue
        kept = group
        for other in range(group, count):
            if not _beats(duties, duty, total, chosen[other], earns[other], accounts):
                chosen[kept], earns[kept] = chosen[other], earns[other]
                kept += 1
        chosen[kept], earns[kept] = duty, total
        count = kept + 1
    for at in range(count):
        starts[duties.first[chosen[at]] + 1] += 1
    for leg in range(1, len(starts)):
        starts[leg] += starts[leg - 1]
    return Menu(starts, chosen[:count], earns[:count])


@kernel
def usable(duties: Duties, live: Array, allowed: Array) -> Array:
    """Those of the `live` duties that are made only of allowed moves."""
    kept, count = np.empty_like(live), 0
    for duty in live:
        fits = True
        for at in range(duties.offsets[duty], duties.offsets[duty + 1]):
            fits &= allowed[duties.moves[at]]
        kept[count] = duty
        count += fits
    return kept[:count]

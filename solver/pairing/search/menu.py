"""Choosing the duties that are worth a search's while at the current prices."""

from typing import NamedTuple

import numpy as np

from solver.pairing.network.duties import Duties
from solver.running.kernels import inner, kernel
from solver.running.ragged import Array


class Menu(NamedTuple):
    """The choices that begin with leg `i` are `starts[i]:starts[i + 1]`.

    Each has its duty's number, what it earns, its share of each mix, and copies of the duty's columns, which are much
    quicker to read here than scattered among all duties.
    """

    starts: Array
    duties: Array
    gain: Array
    mixed: Array
    last: Array
    shares: Array
    report: Array
    ready: Array
    bases: Array


def menu_of(duties: Duties, live: Array, gain: Array, doubt: Array, mixes: Array, beaten_too: bool) -> Menu:
    chosen, earns = _choose(duties, live, gain, doubt, mixes.shape[1], beaten_too)
    starts = duties.first.take(chosen).searchsorted(np.arange(len(gain) // 2 + 1, dtype=np.int32))
    last, shares, *others = (column.take(chosen, axis=0) for column in duties[3:])
    return Menu(starts, chosen, earns, _mix(shares, mixes), last, shares, *others)


@kernel
def _mix(shares: Array, mixes: Array) -> Array:
    mixed = np.zeros((len(shares), 4))
    for row in range(len(shares)):
        for account in range(mixes.shape[1]):
            for mix in range(4):
                mixed[row, mix] += mixes[mix, account] * shares[row, account]
    return mixed


@inner
def _beats(duties: Duties, a: np.uint32, b: np.uint32, lead: float, accounts: int) -> bool:
    """Whether duty `a`, which earns `lead` more, can replace duty `b` in any pairing at no loss."""
    beats = True
    for column in range(duties.shares.shape[1]):
        beats &= duties.shares[a, column] - duties.shares[b, column] <= (lead if column < accounts else 0.0)
    if not beats:
        return False
    for place in range(3):
        beats &= duties.bases[b, place] & ~duties.bases[a, place] == 0
    return beats & (duties.ready[a] <= duties.ready[b]) & (duties.report[a] >= duties.report[b])  # type: ignore[no-any-return]


@kernel
def _choose(
    duties: Duties, live: Array, gain: Array, doubt: Array, accounts: int, beaten_too: bool
) -> tuple[Array, Array]:
    """Of the `live` duties with one first and last leg, those that no other beats, and what each earns."""
    chosen, earns = np.empty(len(live), np.uint32), np.empty(len(live))
    count = group = 0
    first = last = -1
    for duty in live:
        total = -np.float64(doubt[duty])
        for at in range(np.uint32(duties.offsets[duty]), np.uint32(duties.offsets[duty + np.uint32(1)])):
            total += gain[np.uint32(duties.moves[at])]
        if beaten_too or duties.last[duty] != last or duties.first[duty] != first:
            first, last, group = duties.first[duty], duties.last[duty], count
        beaten = total == -np.inf
        for other in range(np.uint32(group), np.uint32(count)):
            if beaten := beaten or _beats(duties, chosen[other], duty, earns[other] - total, accounts):
                break
        if beaten:
            continue
        kept = group
        for other in range(np.uint32(group), np.uint32(count)):
            if not _beats(duties, duty, chosen[other], total - earns[other], accounts):
                chosen[kept], earns[kept] = chosen[other], earns[other]
                kept += 1
        chosen[kept], earns[kept] = duty, total
        count = kept + 1
    return chosen[:count], earns[:count]


@kernel
def usable(duties: Duties, live: Array, allowed: Array) -> Array:
    """Those of the `live` duties that are made only of allowed moves."""
    kept, count = np.empty_like(live), 0
    for duty in live:
        fits = True
        for at in range(np.uint32(duties.offsets[duty]), np.uint32(duties.offsets[duty + np.uint32(1)])):
            fits &= allowed[np.uint32(duties.moves[at])]
        kept[np.uint32(count)] = duty
        count += fits
    return kept[:count]

"""No-goods: candidates that the engine refused, remembered so that pricing does not offer them again."""

from typing import NamedTuple

import numpy as np

from legality.stream import Batch, Judgement, Status
from solver.pairing.network.duties import Duties
from solver.running.kernels import inner
from solver.running.ragged import MULTIPLIER, SHIFT, Array, keys_of

DEAD = -1.0


class NoGoods(NamedTuple):
    """Sorted hashes of refused sequences, each with its true cost, infinity if illegal, or DEAD for a dead prefix."""

    keys: Array = np.empty(0, np.uint64)
    costs: Array = np.empty(0)

    def plus(self, batch: Batch, verdicts: Judgement, refused: Array) -> "NoGoods":
        status = verdicts.status[refused]
        lengths = np.where(status == Status.DEAD, verdicts.dead[refused], np.diff(batch.offsets)[refused])
        costs = np.select([status == Status.DEAD, status == Status.LEGAL], [DEAD, verdicts.cost[refused]], np.inf)
        keys = np.concatenate((keys_of(batch.take(refused, lengths)), self.keys))
        keys, newest = np.unique(keys, return_index=True)
        return NoGoods(keys, np.concatenate((costs, self.costs))[newest])


@inner
def recall_move(no_goods: NoGoods, move: int, key: np.uint64) -> tuple[np.uint64, float]:
    """The prefix's hash with a move added, and what is known of it: DEAD, its cost, or 0."""
    key = (key ^ (key >> SHIFT) ^ np.uint64(move)) * MULTIPLIER
    low, high = 0, len(no_goods.keys)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if no_goods.keys[middle] < key else (low, middle)
    return key, no_goods.costs[low] if low < len(no_goods.keys) and no_goods.keys[low] == key else 0.0


@inner
def recall(no_goods: NoGoods, duties: Duties, duty: int, key: np.uint64) -> tuple[np.uint64, float]:
    """The prefix's hash with a duty added, and what is known of it: DEAD if any prefix is, else its cost, or 0."""
    cost = 0.0
    if not len(no_goods.keys):
        return key, cost
    for at in range(duties.offsets[duty], duties.offsets[duty + 1]):
        key, cost = recall_move(no_goods, duties.moves[at], key)
        if cost == DEAD:
            break
    return key, cost

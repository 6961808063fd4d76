"""A 64-bit key for a sequence of moves, built a move at a time so that a search can follow it."""

import numpy as np

from legality.stream import Batch
from solver.running.kernels import kernel
from solver.running.ragged import Array

# The search kernel repeats this step, since a cached kernel must not call one in another file.
MULTIPLIER, SHIFT = np.uint64(0x9E3779B97F4A7C15), np.uint64(29)


@kernel
def _keys(moves: Array, offsets: Array, bases: Array) -> Array:
    keys = np.empty(len(bases), np.uint64)
    for row in range(len(bases)):
        key = np.uint64(bases[row] + 1) * MULTIPLIER
        for at in range(offsets[row], offsets[row + 1]):
            key = (key ^ (key >> SHIFT) ^ np.uint64(moves[at])) * MULTIPLIER
        keys[row] = key
    return keys


def keys_of(batch: Batch) -> Array:
    return _keys(*batch)

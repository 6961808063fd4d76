"""Ragged arrays: flat values cut up by offsets, and a 64-bit key for each sequence that a search can follow."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from legality.stream import Batch
from solver.running.kernels import kernel

Array = NDArray[Any]


def offsets_of(lengths: Array) -> Array:
    offsets = np.zeros(len(lengths) + 1, np.int32)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def spread(counts: Array) -> tuple[Array, Array]:
    """For `counts[i]` copies of each `i`: which `i` each copy is of, and its rank among them."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - offsets_of(counts)[owners]


def distinct(*arrays: Array) -> Array:
    """Their values in order, each once. On large arrays, `np.unique` and `np.union1d` take many times as long."""
    values = np.sort(np.concatenate(arrays))
    return np.delete(values, np.flatnonzero(values[1:] == values[:-1]))


def owners_of(batch: Batch) -> Array:
    """The sequence that each move belongs to."""
    return np.repeat(np.arange(batch.size), np.diff(batch.offsets))


def totals(batch: Batch, values: Array) -> Array:
    """The sum, over each sequence, of a value for each of the batch's moves."""
    return np.add.reduceat(values, batch.offsets[:-1], dtype=np.float64) if batch.size else np.empty(0)


def first_legs(batch: Batch) -> Array:
    return batch.moves[batch.offsets[:-1]] >> 1


def last_legs(batch: Batch) -> Array:
    return batch.moves[batch.offsets[1:] - 1] >> 1


def grid(moves: Array, bases: Array | int = 0) -> Batch:
    """A batch with one sequence for each row of a matrix."""
    count, length = moves.shape
    offsets = np.arange(count + 1, dtype=np.int32) * np.int32(length)
    return Batch(moves.astype(np.int32, copy=False).ravel(), offsets, np.full(count, bases, np.int32))


def joined(batches: Sequence[Batch]) -> Batch:
    batches = [Batch.of([], []), *batches]
    return Batch(
        np.concatenate([batch.moves for batch in batches]),
        offsets_of(np.concatenate([np.diff(batch.offsets) for batch in batches])),
        np.concatenate([batch.bases for batch in batches]),
    )


def part(batch: Batch, start: int, stop: int) -> Batch:
    offsets = batch.offsets[start : stop + 1]
    return Batch(batch.moves[offsets[0] : offsets[-1]], offsets - offsets[0], batch.bases[start:stop])


def has(bits: Array, bases: Array) -> Array:
    """Whether each set of bits has the bit of its base."""
    found: Array = bits >> bases.astype(np.uint64) & np.uint64(1) > 0
    return found


# The pricing search builds the same keys with these, one move at a time.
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

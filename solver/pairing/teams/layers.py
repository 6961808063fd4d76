"""Ways to cut the legs' needs into layers, each of which is an ordinary pairing problem for one team."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.running.ragged import Array


class Layer(NamedTuple):
    """A team of these `seats` by rank operates each of the `legs`, a mask, and may deadhead on any other."""

    legs: Array
    seats: Array


def stacked(need: Array) -> list[Layer]:
    """A core on every leg that needs one, and then each further team on the legs that need it too."""
    layers: dict[bytes, Layer] = {}
    for rank, counts in enumerate(need.T):
        levels = np.unique(np.append(counts, 0))
        for level, more in zip(levels[1:], np.diff(levels), strict=True):
            legs = counts >= level
            layers.setdefault(legs.tobytes(), Layer(legs, np.zeros(need.shape[1], int))).seats[rank] += more
    return _largest_first([*layers.values()])


def apart(need: Array) -> list[Layer]:
    """A whole crew for each set of legs with the same need, as when each fleet is planned alone."""
    return _largest_first([Layer((need == each).all(axis=1), each) for each in np.unique(need, axis=0) if each.any()])


def within(layers: Sequence[Layer], groups: Array) -> list[Layer]:
    """Each layer again for each group of legs, which `groups` numbers."""
    cut = (Layer(each.legs & (groups == group), each.seats) for each in layers for group in np.unique(groups))
    return _largest_first([each for each in cut if each.legs.any()])


def _largest_first(layers: list[Layer]) -> list[Layer]:
    return sorted(layers, key=lambda each: -int(each.legs.sum()))

"""Random delays, and how aircraft and crews pass them on."""

import math
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise

import numpy as np

from legality import Leg
from legality.arguments import conform
from legality.errors import Code
from solver.running.ragged import Array

# The leg that is waited for, the leg that waits, and the minutes of delay that the time between them absorbs.
Wait = tuple[int, int, float]
_LONGEST = 1440


@dataclass(frozen=True, kw_only=True)
class Delays:
    """How `simulate` makes legs late. Where less than `turn` or `transfer` is scheduled, that is enough.

    Attributes:
        chance: That a leg leaves late of its own accord.
        mean: The mean minutes of such a delay, which is exponential.
        turn: The minutes that an aircraft needs between legs.
        transfer: The minutes that a crew needs to change aircraft.
    """

    chance: float = 0.25
    mean: float = 30.0
    turn: float = 30.0
    transfer: float = 45.0

    def __post_init__(self) -> None:
        conform(self)
        if not 0 <= self.chance <= 1:
            raise Code.BAD_VALUE.error(f"the chance of a delay is {self.chance}", "give a number from 0 to 1")
        for name in ("mean", "turn", "transfer"):
            if not 0 <= getattr(self, name) <= _LONGEST:
                raise Code.BAD_VALUE.error(f"{name} is {getattr(self, name)}", f"give 0 to {_LONGEST} minutes")


def draw_delays(delays: Delays, legs: Sequence[Leg], runs: int, seed: int) -> Array:
    """Whole minutes, by leg and run. A leg's depend only on its id, so plans are compared on the same bad days."""
    draws = np.array([np.random.default_rng([seed, zlib.crc32(leg.id.encode())]).random((runs, 2)) for leg in legs])
    own: Array = np.round((draws[..., 0] < delays.chance) * -delays.mean * np.log1p(-draws[..., 1]))
    return own


def aircraft_waits(delays: Delays, legs: Sequence[Leg]) -> Iterator[Wait]:
    """Legs of one tail that do not meet, as where a ferry flight is missing, pass nothing on."""
    order = sorted((number for number, leg in enumerate(legs) if leg.tail), key=lambda number: legs[number].tail)
    for before, after in pairwise(order):
        one, other = legs[before], legs[after]
        if (one.tail, one.destination) == (other.tail, other.origin) and one.arrival <= other.departure:
            yield before, after, _slack(one, other, delays.turn)


def crew_waits(delays: Delays, legs: Sequence[Leg], own: Sequence[int]) -> Iterator[Wait]:
    for before, after in pairwise(own):
        one, other = legs[before], legs[after]
        yield before, after, _slack(one, other, delays.turn if one.tail and one.tail == other.tail else delays.transfer)


def _slack(one: Leg, other: Leg, needed: float) -> float:
    return max((other.departure - one.arrival) / timedelta(minutes=1) - math.ceil(needed), 0)


def spread_delays(own: Array, waits: Iterable[Wait]) -> Array:
    """Each leg's delay: the longest that it waits for anything, and then its own. Legs are in order of departure."""
    late = own.astype(float)
    for before, after, slack in sorted(waits, key=lambda wait: wait[1]):
        np.maximum(late[after], late[before] - slack + own[after], out=late[after])
    return late

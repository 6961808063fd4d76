"""Learning how large a duty may be, and how short a rest, from the engine's answers on what pricing finds."""

import numpy as np

from legality.stream import Batch, Piece
from solver.pairing.model.problem import Problem
from solver.recovery.network import Network
from solver.running.ragged import Array, first_legs, last_legs, offsets_of, owners_of, totals

# A refusal is blamed on a duty's span or its flying only if that is over this share of the most that any may have.
_NEAR_THE_SPAN, _NEAR_THE_FLYING = 0.6, 0.8
# No longer time from an arrival to a departure is taken to be too short.
_LONGEST_REST = 16 * 60


class Rests:
    """Previews can allow a rest that no roster does. A refused one is too short if no legal line had one as short.

    That is learnt for rests at base and away, each for everyone. `people` gives each person's base and its station.
    """

    def __init__(self, net: Network, people: Array) -> None:
        self._net, self._people, self._shortest = net, people, np.full(2, _LONGEST_REST)

    def allow(self, people: Array, legs: Array, gaps: Array) -> None:
        np.minimum.at(self._shortest, self._is_away(people, legs), gaps)

    def refuse(self, people: Array, legs: Array, gaps: Array) -> Array:
        """Gives the people whose refusal this explains."""
        is_short, needed = gaps < self._shortest[is_away := self._is_away(people, legs)], np.zeros(2, np.int32)
        np.maximum.at(needed, is_away[is_short], gaps[is_short] + 1)
        for base, home in np.unique(self._people, axis=0).tolist() if is_short.any() else ():
            rests = self._net.rest[base]
            np.maximum(rests, np.where(np.arange(len(rests)) == home, *needed), out=rests)
        found: Array = people[is_short]
        return found

    def _is_away(self, people: Array, legs: Array) -> Array:
        found: Array = (self._net.origin[legs] != self._people[people, 1]).astype(int)
        return found


def too_large(problem: Problem, net: Network, lines: Batch, begins: Array, is_new: Array) -> Array:
    """Which lines hold a new duty that the engine refuses. The network's limits are lowered, so that none comes again.

    `begins` marks each move that begins a duty, and `is_new` each that is new to its person.
    """
    owners, places = owners_of(lines), np.arange(len(lines.moves))
    firsts = np.maximum.accumulate(np.where(begins | (places == lines.offsets[owners]), places, 0))
    news = np.append(0, is_new.cumsum())
    ends = np.flatnonzero(
        begins[firsts] & (places > firsts) & (news[places + 1] > news[firsts]) & (lines.moves & 1 == 0)
    )
    starts = Batch(lines.moves, np.append(firsts[ends], 0).astype(np.int32), lines.bases[owners[ends]])
    prefixes = starts.take(np.arange(len(ends)), ends + 1 - firsts[ends])
    refused = np.flatnonzero(~problem.preview(prefixes, Piece.DUTY_START).possible)
    refused = refused[np.unique(firsts[ends[refused]], return_index=True)[1]]
    explained = _lower_limits(problem, net, prefixes.take(refused)) if len(refused) else np.empty(0, bool)
    return np.bincount(owners[ends[refused[explained]]], minlength=lines.size) > 0


def _lower_limits(problem: Problem, net: Network, duties: Batch) -> Array:
    """Of every duty that begins alike. Gives which of the refusals a limit now explains."""
    first, operated = first_legs(duties), duties.moves & 1 == 0
    span, sectors = net.arrival[last_legs(duties)] - net.departure[first], totals(duties, operated).astype(int)
    flown = totals(duties, problem.block[duties.moves >> 1] * operated).astype(np.int32)
    # If the duty passes once its first sector is a deadhead, it was not too long whatever it flew.
    lighter = duties.moves.copy()
    lighter[np.flatnonzero(operated)[offsets_of(sectors)[:-1]]] |= 1
    passes = problem.preview(duties._replace(moves=lighter), Piece.DUTY_START).possible
    by_flying = passes & (flown > _NEAR_THE_FLYING * net.flown.max())
    by_span = ~by_flying & (span > _NEAR_THE_SPAN * net.longest_duty)
    np.minimum.at(net.flown, net.alike[first[by_flying]], flown[by_flying] - 1)
    fewest = np.maximum(sectors - ~passes, 1)
    np.minimum.at(net.span, (net.alike[first[by_span]], fewest[by_span]), span[by_span] - 1)
    np.minimum.accumulate(net.span, axis=1, out=net.span)
    found: Array = by_flying | by_span
    return found

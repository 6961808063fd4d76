"""Rests that held local nights before a roster began, as far as its history's totals prove or allow them."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from legality.engine.columns.clocks import MOST_NIGHTS, Clocks
from legality.model.evidence import LONG_AGO, Evidence, Stretch
from legality.model.times import DAY, YEARS
from legality.rules.graph.values import Column

# Each roster's own.
Stretches = Sequence[Sequence[Stretch]]
# The most that a change of the clocks takes from a night.
_CLOCK_CHANGE = 120
_LAST_MINUTE = len(YEARS) * 365 * DAY


class EarlierNights:
    """A local night is at least `least` of free time between `opens` and `closes` of the next day."""

    def __init__(
        self, evidence: Sequence[Evidence], bases: Column, clocks: Clocks, opens: float, closes: float, least: float
    ) -> None:
        self._evidence, self._bases, self._clocks = evidence, bases, clocks
        self._opens, self._closes, self._least = opens, closes, least
        self._last_release = np.array([each.last_release for each in evidence], float)
        self._every_night_counts = least + _CLOCK_CHANGE <= closes - opens + DAY * (closes <= opens)

    def night_proven(self) -> Column:
        """When the last proven rest with a night ended, before the last work."""
        return np.fmax(self._before_work(self._proven, 1), self._long_ago)

    def free_day(self, back: int, stated_end: Column, *, proven: bool) -> Column:
        """When the last two nights in a row began, or the two `back` from the last, each as late as they can lie.

        The last end at `stated_end`, or else before the last work: so too if the totals prove the stated ones after
        that work, since a roster counts those itself. Only possible ones may share a night.
        """
        rests = self._proven if proven else self._possible
        from_totals = np.isnan(stated_end) | (self.latest(self._proven, 2, stated_end) > self._last_release)
        ends = np.where(from_totals, self._before_work(rests, 2), stated_end)
        for _ in range(back - 1):
            ends = self.latest(rests, 2, self._begin(ends) + self._least - proven * DAY)
        return np.fmax(self._begin(ends), self._long_ago) if proven else self._begin(ends)

    def touching(self, first: float, last: float, *, only_fdps: bool) -> Column:
        """The duties or FDPs in exact totals that touch a band, since a night was last possible."""
        work = [each.exact_fdps if only_fdps else each.exact_work for each in self._evidence]
        if any(work):
            pairs = zip(work, self._before_work(self._possible, 1).tolist(), strict=True)
            work = [[each for each in own if each[0] >= since] for own, since in pairs]
        return count_touching(work, first, last, self._bases, self._clocks)

    @cached_property
    def _long_ago(self) -> Column:
        return np.array([each.free_since - LONG_AGO for each in self._evidence], float)

    @cached_property
    def _proven(self) -> Stretches:
        return [[*each.proven_rests, (each.free_since, np.inf)] for each in self._evidence]

    @cached_property
    def _possible(self) -> Stretches:
        return [[*each.possible_rests, (each.last_release, np.inf)] for each in self._evidence]

    def _before_work(self, rests: Stretches, nights: int) -> Column:
        """The latest end of a rest with so many nights that began before the last work can have ended."""
        pairs = zip(rests, self._last_release.tolist(), strict=True)
        return self.latest([[each for each in own if each[0] < last] for own, last in pairs], nights)

    def latest(self, rests: Stretches, nights: float, until: Column = None, length: float = 0) -> Column:
        """For each roster, the latest end up to `until` of a rest with so many nights and that `length`, or NaN.

        Nights are counted only in the rests whose length leaves a doubt, and that end after all which leave none.
        """
        shortest, longest = max(nights * self._least, length), (nights + 2) * DAY
        is_enough = self._every_night_counts and nights + 2 <= MOST_NIGHTS
        found, doubted = [], []
        for row, (own, last) in enumerate(
            zip(rests, [math.inf] * len(rests) if until is None else until.tolist(), strict=True)
        ):
            best = -math.inf
            for start, end in reversed(own):
                end = end if end <= last else last
                if end > best and end - start >= shortest:
                    if not nights or (is_enough and end - start >= longest and longest <= end < _LAST_MINUTE):
                        best = end
                    else:
                        # So many nights lie in any longer stretch.
                        doubted.append((row, max(start, end - longest), end))
            found.append(math.nan if best == -math.inf else best)
        latest = np.array(found, float)
        if doubted:
            rows, starts, ends = _columns(doubted)
            held = self._clocks.nights(starts, ends, self._opens, self._closes, self._bases[rows], self._least)
            np.fmax.at(latest, rows[held >= nights], ends[held >= nights])
        return latest

    def _begin(self, ends: Column) -> Column:
        """The latest that the last two nights which are complete by each end can have begun."""
        begins, known = np.full(len(ends), np.nan), ~np.isnan(ends)
        if known.any():
            dusks, bases = ends[known] - self._least, self._bases[known]
            evenings = np.floor((dusks + self._clocks.offset(dusks, bases) - self._opens) / DAY)
            begins[known] = self._clocks.instant(evenings * DAY + self._closes, bases) - self._least
        return begins


def count_touching(stretches: Stretches, first: float, last: float, bases: Column, clocks: Clocks) -> Column:
    """How many of each roster's stretches touch a daily band at its base, both ends included."""
    if not any(stretches):
        return np.zeros(len(bases))
    rows, starts, ends = _columns((row, *each) for row, own in enumerate(stretches) for each in own)
    return np.bincount(rows, clocks.overlap(starts, ends + 1, first, last + 1, bases[rows]) > 0, len(bases))


def _columns(stretches: Iterable[tuple[int, float, float]]) -> tuple[Column, Column, Column]:
    """The roster, start and end of each."""
    rows, starts, ends = np.array([*stretches], float).T
    return rows.astype(np.intp), starts, ends

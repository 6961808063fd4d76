"""The search of one group: annealing on the surrogate alone, then moves that the engine verifies, then a sweep.

It advances in slices, and is pickled between them if they run on an executor.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.rostering.search import layout
from solver.rostering.search.annealing import MAKE, MEASURE, PROPOSE, SWEEP, AnnealingParameters, anneal
from solver.rostering.search.exact import Optimum, solve_exactly
from solver.rostering.search.group import Group
from solver.rostering.search.layout import NOBODY, RosterArrays
from solver.rostering.search.verified import Score, VerifiedSolution
from solver.running.ragged import Array
from solver.running.timer import Timer

# The steps of one call of the annealing, between which time is looked at.
_STEPS = 60_000
# With no time limit: steps for each seat in the first rosters and in the main search, and rounds of judged moves.
_FIRST_STEPS, _MAIN_STEPS, _ROUNDS = 400, 12_000, 150
# The fewest steps of an attempt to pack the seats again.
_REPACKING = 300_000
# To fill favoured seats: the share of the cooling that is skipped, steps for each seat, calls, and judged rounds.
_WARM, _WARM_STEPS, _WARM_CALLS, _WARM_ROUNDS = 0.6, 150, 16, 4
# The first and last of each in a geometric cooling schedule, as multiples of the usual size of a move.
_TEMPERATURE, _EXCESS_PRICE, _EMPTY_PRICE = (0.25, 0.025), (0.2, 8.0), (1.2, 60.0)
# From this share of the annealing on, both prices rise steeply, so that it ends within the limits.
_CLOSING = 0.93
# For this share of the judged rounds an empty seat has a rising price, so that work can leave a roster to make room.
_SOFT, _SOFT_PRICE = 0.6, (3.0, 30.0)
# After so many rounds with no gain, some of those who are under a minimum are given up.
_STALLS = 4
# Levelling takes at most this share of the time left, and so many rounds. It ends after so many with no gain.
_LEVELLING, _LEVELLING_ROUNDS, _QUIET = 0.3, 60, 3


class SavedSearch(NamedTuple):
    """Each seat's person in the best rosters and in those that a search had reached, and how far it had come."""

    best: Array
    reached: Array
    done: float


class Trial(NamedTuple):
    """Legal rosters: each seat's person, and each person's days off."""

    owner: Array
    marks: Array | None


class GroupSearch:
    """`done` runs from 0 to 1, and moves are judged from `split` on. `best` is each seat's person in legal rosters.

    It is `optimal` once every roster has been tried, and `proven` if that was with every placing of days off. `least`
    is then the least objective of any rosters, whether or not they keep crews whole.
    """

    def __init__(self, group: Group, number: int) -> None:
        self.group, self.done, self.split, self.optimal, self.proven = group, 0.0, 0.0, False, False
        self.best_marks: Array | None = None
        self.best = self.owner = self._first = np.full(len(group.seats), NOBODY, np.int32)
        self.score: Score | None = None
        self.given_up = np.zeros(len(group.seats), bool)  # The seats of flights that one more person leaves short.
        self.least: float | None = None
        self._rng = np.random.default_rng([group.settings.seed, number])
        self._verified: VerifiedSolution | None = None
        self._scale = 1.0
        # How much of a search with no time limit this one has done.
        self._effort, self._was_cut_short = 0.0, False

    @property
    def cut_short(self) -> bool:
        return self._was_cut_short or (self._effort < 1 and not self.optimal)

    def begin(self, saved: SavedSearch | None, timer: Timer) -> "GroupSearch":
        """First rosters, from those `saved` with their search, from the previous ones, or from nothing."""
        group, settings = self.group, self.group.settings
        self.owner = (saved.best if saved else group.before).copy()
        if not saved and not settings.replanning:
            greedy = AnnealingParameters(MAKE, 50 * len(self.owner), self._seed(), excess_price=1e12)
            anneal(group.arrays, greedy, self.owner)
            self._measure_scale()
            self._anneal_briefly(group.arrays, _FIRST_STEPS * len(self.owner))
        self._verified = verified = VerifiedSolution(group, self.owner)
        self._first = verified.owner.copy() if not saved else group.before
        self._measure_scale()
        self._meet_minimums(timer)
        for _ in range(8):
            if timer.interrupted or not (verified.owner == NOBODY).any():
                break
            self._verified_round(1.0)
        if not settings.replanning:
            # The better the surrogate, the longer the search runs on it alone.
            exact = verified.refused < 0.02 and not group.surrogate.cost_error
            self.split = 0.95 if exact else 0.6 if verified.refused < 0.3 else 0.0
        self.owner = verified.owner.copy()
        if saved and saved.done < self.split:
            self.owner, self.done = saved.reached.copy(), saved.done
        self._verified = None if self.done < self.split else verified
        for optimum in solve_exactly([group], timer) or ():
            (exactly := VerifiedSolution(group, optimum.owner, optimum.marks)).give_up(exactly.short)
            self._keep(exactly)
            self.optimal, self.proven, self.done = True, optimum.proven, 1.0
            self.least = self.score.objective if self.score and self.proven else None
        self._end_if_settled()
        return self

    def favouring(self, start: Trial, weights: Array, seed: int, timer: Timer) -> Trial:
        """Rosters near `start` that fill more of the seats that have a weight. This search stays as it is."""
        return self._favouring(start, weights, seed, timer) if weights[start.owner == NOBODY].any() else start

    def adopting(self, owner: Array, weights: Array, seed: int, timer: Timer) -> Trial:
        """The same from rosters that nothing has judged, unless they upset a repair or leave more people illegal."""
        if self.score and not self.group.settings.replanning:
            verified = VerifiedSolution(self.group.favouring(weights), owner)
            if verified.score().illegal <= self.score.illegal:
                return self._favouring(Trial(verified.owner, verified.marks), weights, seed, timer)
        return self.favouring(Trial(self.best, self.best_marks), weights, seed, timer)

    def _favouring(self, start: Trial, weights: Array, seed: int, timer: Timer) -> Trial:
        lack = weights[start.owner == NOBODY].sum()
        other = GroupSearch(self.group.favouring(weights), seed)
        other.owner, other.split, other._scale = start.owner.copy(), self.split, self._scale
        for done in np.linspace(_WARM, 1, _WARM_CALLS).tolist() if self.split else ():
            other._anneal(other.group.arrays, done, max(_WARM_STEPS * len(weights), _STEPS) // _WARM_CALLS)
        verified = VerifiedSolution(other.group, other.owner, start.marks)
        if len(verified.short) or weights[verified.owner == NOBODY].sum() > lack:
            verified = VerifiedSolution(other.group, *start)
            verified.give_up(verified.short)
        other._verified = verified
        other._keep(verified)
        for _ in range(1 if self.split > 0.9 else _WARM_ROUNDS):
            if weights[verified.owner == NOBODY].any() and not timer.over():
                other._verified_round(1.0)
        return Trial(other.best, other.best_marks)

    def keep_whole(self, rosters: Trial, whole: Array, optimum: Optimum | None, *, cut_short: bool) -> None:
        """Go on from these rosters by judged moves that keep the `whole` seats. An optimum ends the search."""
        self._was_cut_short, self._effort = self.cut_short or cut_short, 1.0
        verified = VerifiedSolution(self.group.favouring((whole & ~self.group.favoured).astype(float)), *rosters)
        verified.give_up(verified.short)
        self.group, self.score = verified.group, None
        self._keep(verified)
        self.optimal, self.proven = bool(optimum), bool(optimum and optimum.proven)
        if not optimum:
            self._verified, self.owner, self.done = verified, self.best.copy(), self.split + (1 - self.split) * _SOFT
            self._end_if_settled()

    def advance(self, until: float, timer: Timer) -> "GroupSearch":
        """Go on until `done` is this, which takes the timer's whole limit if it has one."""
        for done in self._pace(until, timer):
            if done < self.split:
                self._anneal(self.group.arrays, done / self.split, _STEPS)
            else:
                self._verify(timer)
                self._verified_round((done - self.split) / (1 - self.split))
            if self._end_if_settled():
                break
        return self

    def finish(self, timer: Timer) -> VerifiedSolution:
        """The best rosters, after every plain move that would better them has been tried."""
        if self.done > 0 and not self.optimal:
            self._verify(timer)
        verified = VerifiedSolution(self.group, self.best, self.best_marks)
        size = len(self.best) * len(self.group.people)
        protected = len(self.group.people) if self.group.settings.award == "seniority" else -1
        start, quiet = 0, 0
        verified.give_up(verified.short)
        self._level(verified, timer.part(_LEVELLING))
        for _ in itertools.count() if protected >= 0 else range(_ROUNDS):
            if quiet >= size or self.optimal or timer.over():
                break
            parameters = AnnealingParameters(
                SWEEP, size - start, self._seed(), trust=False, protected=protected, start=start
            )
            steps, made = verified.try_moves(parameters, 1000)
            start, quiet = (start + steps) % size, 0 if made else quiet + steps
        if protected >= 0 and quiet < size:
            # Only a whole sweep ensures that no junior holds what a senior could have.
            self._effort = 0.0
        return verified

    def _level(self, verified: VerifiedSolution, timer: Timer) -> None:
        """Even out the credit where that costs nothing. `fair` has paid for more, and a repair keeps what it can."""
        settings, people = self.group.settings, len(self.group.people)
        if settings.award == "fair" or people < 2 or (settings.replanning and settings.change_penalty):
            return
        steps, quiet = min(2 * _STEPS, 100 * people * len(self.best)), 0
        for _ in range(_LEVELLING_ROUNDS):
            if quiet >= _QUIET or timer.over():
                break
            parameters = AnnealingParameters(PROPOSE, steps, self._seed())
            quiet = 0 if verified.try_moves(parameters, max(4 * people, 200), levelling=True)[1] else quiet + 1

    def _end_if_settled(self) -> bool:
        """Once every seat is filled, it is over if there is no other aim, or if a repair has moved nothing else."""
        fillable, settings = np.isfinite(self.group.arrays.seats[:, layout.LEAST_COST]), self.group.settings
        if self.score and (self.best[fillable] != NOBODY).all():
            unchanged = settings.replanning and (self.best == self._first)[self._first != NOBODY].all()
            if not self.group.has_preferences or (unchanged and settings.change_penalty):
                self.done = self._effort = 1.0
        return self.done >= 1

    def _pace(self, until: float, timer: Timer) -> Iterator[float]:
        first, calls = self.done, max(_MAIN_STEPS * len(self.best) / _STEPS, 30)
        while self.done < until and not timer.interrupted:
            yield self.done
            step = self.split / calls if self.done < self.split else (1 - self.split) / _ROUNDS
            if math.isfinite(timer.limit):
                self._effort += step
                self.done = first + (until - first) * min(timer.seconds / timer.limit, 1.0)
                self.done = until if timer.seconds >= timer.limit else self.done
            else:
                self.done = self._effort = self.done + step

    def _seed(self) -> int:
        return int(self._rng.integers(2**31))

    def _measure_scale(self) -> None:
        """How much a move usually changes sets the scale of all temperatures and prices."""
        found = anneal(self.group.arrays, AnnealingParameters(MEASURE, _STEPS, self._seed()), self.owner)
        usual = max(found.usual_size, self.group.surrogate.cost_error)
        self._scale = min(usual, float(self.group.arrays.seats[:, layout.PRICE].mean()) / 20) or 1e-3

    def _anneal_briefly(self, arrays: RosterArrays, steps: int) -> None:
        calls = max(steps // _STEPS, 20)
        for call in range(calls):
            self._anneal(arrays, call / calls, steps // calls)

    def _anneal(self, arrays: RosterArrays, done: float, steps: int) -> None:
        """Excess and empty seats are cheap at first, so that the search can pass through them."""
        temperature = self._scale * _between(_TEMPERATURE, done)
        excess, empty = (self._scale * _between(ends, done**2) for ends in (_EXCESS_PRICE, _EMPTY_PRICE))
        if done > _CLOSING:
            closing = (done - _CLOSING) / (1 - _CLOSING)
            excess, empty = excess * 1000**closing, empty * 30**closing
        parameters = AnnealingParameters(MAKE, steps, self._seed(), temperature, excess, empty)
        anneal(arrays, parameters, self.owner)

    def _verify(self, timer: Timer) -> None:
        if self._verified is None:
            self._verified = VerifiedSolution(self.group, self.owner, self.best_marks)
            self._meet_minimums(timer)
            self._repack(timer)

    def _repack(self, timer: Timer) -> None:
        """Wishes can hold rosters in a packing that wastes room under a cap. If seats are left, try without them."""
        arrays, before = self.group.arrays, self._verified
        left = (self.owner == NOBODY) & np.isfinite(arrays.seats[:, layout.LEAST_COST])
        if before is None or not left.any() or timer.over():
            return
        people = arrays.people.copy()
        people[:, [layout.WEIGHT, layout.CONCAVITY]] = 0
        self._anneal_briefly(arrays._replace(people=people), max(_FIRST_STEPS * len(self.owner), _REPACKING))
        repacked = VerifiedSolution(self.group, self.owner, before.marks)
        if not len(repacked.short) and repacked.score() < before.score():
            self._verified = repacked
            self._keep(repacked)

    def _meet_minimums(self, timer: Timer) -> None:
        """Work goes to those who are under a minimum. Where that stalls, those furthest from it are given up."""
        verified, stalls = self._verified, 0
        assert verified is not None
        while len(short := verified.short):
            before = verified.faults.sum()
            if not timer.interrupted:
                self._verified_round(1.0)
            stalls = 0 if verified.faults.sum() < before else stalls + 1
            if stalls >= _STALLS:
                verified.give_up(short[np.argsort(-verified.faults[short], kind="stable")][: len(short) // 5 + 1])
                stalls = 0
        self._keep(verified)

    def _verified_round(self, done: float) -> None:
        """One batch of proposals, judged by the engine."""
        verified, group, settings = self._verified, self.group, self.group.settings
        assert verified is not None
        # The less annealing came before, the hotter this begins.
        hot, cold = _TEMPERATURE
        first = hot if not self.split and not settings.replanning else 3 * cold if self.split < 0.9 else cold
        temperature = self._scale * _between((first, cold / 3), done)
        senior = min(int(1.1 * done * len(group.people)), len(group.people))
        soft = self.split < 0.9 and done < _SOFT and not settings.replanning and bool((verified.owner == NOBODY).any())
        parameters = AnnealingParameters(
            PROPOSE,
            2 * _STEPS,
            self._seed(),
            temperature,
            excess_price=self._scale * _EXCESS_PRICE[1] * bool(len(verified.short)),
            empty_price=self._scale * _between(_SOFT_PRICE, done / _SOFT) if soft else np.inf,
            tolerance=3 * self._rng.random() ** 2,
            cost_error=group.surrogate.cost_error,
            trust=bool(self._rng.random() > 0.05),
            protected=senior if settings.award == "seniority" else -1,
        )
        verified.try_moves(parameters, max(len(group.people), 100))
        self._keep(verified)

    def _keep(self, verified: VerifiedSolution) -> None:
        score = verified.score()
        if not len(verified.short) and (self.score is None or score < self.score):
            self.best, self.best_marks, self.score = verified.owner.copy(), verified.marks.copy(), score


def _between(ends: tuple[float, float], share: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** share)

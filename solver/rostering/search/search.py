"""The search of one group, in slices that may run anywhere: free annealing on the sketch, then judged moves."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from solver.rostering.search import annealing as columns
from solver.rostering.search.annealing import (
    FREE,
    MOST_CHANGED,
    NOBODY,
    PROPOSE,
    SURVEY,
    SWEEP,
    Knobs,
    Proposals,
    anneal,
)
from solver.rostering.search.board import Group
from solver.rostering.search.exact import solve_exactly
from solver.rostering.search.judged import Judged, Worth
from solver.running.ragged import Array
from solver.running.timer import Timer

_NO_PROPOSALS = Proposals(np.empty((0, MOST_CHANGED), np.int32), np.empty((0, MOST_CHANGED, 0), np.int32), np.empty(0))
_STEPS = 60_000
# With no time limit: steps for each seat in the first rosters and in the main search, and rounds of judged moves.
_FIRST_STEPS, _MAIN_STEPS, _ROUNDS = 400, 12_000, 150
# The first and last heat, price of excess and price of an empty seat, as multiples of the usual size of a move.
_HEAT, _OVER, _BARE = (0.25, 0.025), (0.2, 8.0), (1.2, 60.0)
_CLOSING, _STALLS = 0.93, 4


class Search:
    """`done` runs from 0 to 1, and moves are judged from `split` on. `best` is each seat's person in legal rosters."""

    def __init__(self, group: Group, number: int) -> None:
        self.group, self.done, self.split, self.optimal = group, 0.0, 0.0, False
        self.best = self.owner = self._left = np.full(len(group.seats), NOBODY, np.int32)
        self.worth: Worth | None = None
        self._rng = np.random.default_rng([group.study.base.terms.seed, number])
        self._judged: Judged | None = None
        self._scale = 1.0

    def begin(self, saved: tuple[Array, Array, float] | None, timer: Timer) -> "Search":
        """First rosters, from those `saved` with their search, from the previous ones, or from nothing."""
        group, terms = self.group, self.group.study.base.terms
        self.owner = (saved[0] if saved else group.before).copy()
        if not saved and not terms.replanning:
            self._free(Knobs(FREE, 50 * len(self.owner), self._seed(), 0.0, 1e12))
            self._survey()
            calls = max(_FIRST_STEPS * len(self.owner) // _STEPS, 20)
            for call in range(calls):
                self._anneal(call / calls, _FIRST_STEPS * len(self.owner) // calls)
        self._judged = judged = Judged(group, self.owner)
        self._left = judged.owner.copy() if not saved else group.before
        self._survey()
        self._mend(timer)
        for _ in range(8):
            if timer.interrupted or not (judged.owner == NOBODY).any():
                break
            self._round(1.0)
        if not terms.replanning:
            exact = judged.refused < 0.02 and not self._sketch_doubts_cost
            self.split = 0.95 if exact else 0.6 if judged.refused < 0.6 else 0.0
        self.owner = judged.owner.copy()
        if saved and saved[2] < self.split:
            self.owner, self.done = saved[1].copy(), saved[2]
        self._judged = None if self.done < self.split else judged
        if (owner := solve_exactly(group, timer)) is not None:
            (exactly := Judged(group, owner)).give_up(exactly.short)
            self._keep(exactly)
            self.optimal, self.done = True, 1.0
        self._end_if_settled()
        return self

    def advance(self, until: float, timer: Timer) -> "Search":
        """Go on until `done` is this, which takes the timer's whole limit if it has one."""
        for done in self._pace(until, timer):
            if done < self.split:
                self._anneal(done / self.split, _STEPS)
            else:
                self._take_stock(timer)
                self._round((done - self.split) / (1 - self.split))
            if self._end_if_settled():
                break
        return self

    def finish(self, timer: Timer) -> Judged:
        """The best rosters, after every plain move that would better them has been tried."""
        if self.done > 0 and not self.optimal:
            self._take_stock(timer)
        judged, size = Judged(self.group, self.best), len(self.best) * len(self.group.people)
        pivot = len(self.group.people) if self.group.study.base.terms.award == "seniority" else -1
        start, quiet = 0, 0
        judged.give_up(judged.short)
        for _ in itertools.count() if pivot >= 0 else range(_ROUNDS):
            if quiet >= size or self.optimal or timer.over():
                break
            knobs = Knobs(SWEEP, size - start, self._seed(), trust=False, pivot=pivot, start=start)
            steps, made = judged.try_moves(knobs, 1000)
            start, quiet = (start + steps) % size, 0 if made else quiet + steps
        return judged

    @property
    def _sketch_doubts_cost(self) -> float:
        return self.group.study.sketch.cost_doubt if self.group.study.sketch else 0.0

    def _end_if_settled(self) -> bool:
        """Once every seat is filled, it is over if there is no other aim, or if a repair has moved nothing else."""
        fillable = np.isfinite(self.group.board.seats[:, columns.USUAL_COST])
        if self.worth and (self.best[fillable] != NOBODY).all():
            unchanged = self.group.study.base.terms.replanning and (self.best == self._left)[self._left != NOBODY].all()
            if not self.group.aims or (unchanged and self.group.study.base.terms.change_penalty):
                self.done = 1.0
        return self.done >= 1

    def _pace(self, until: float, timer: Timer) -> Iterator[float]:
        first, calls = self.done, max(_MAIN_STEPS * len(self.best) / _STEPS, 30)
        while self.done < until and not timer.interrupted:
            yield self.done
            if math.isfinite(timer.limit):
                self.done = first + (until - first) * min(timer.seconds / timer.limit, 1.0)
                self.done = until if timer.seconds >= timer.limit else self.done
            else:
                self.done += self.split / calls if self.done < self.split else (1 - self.split) / _ROUNDS

    def _seed(self) -> int:
        return int(self._rng.integers(2**31))

    def _free(self, knobs: Knobs) -> None:
        anneal(self.group.board, knobs, self.owner, _NO_PROPOSALS)

    def _survey(self) -> None:
        """How much a move usually changes sets the scale of all heats and prices."""
        _, count, roots = anneal(self.group.board, Knobs(SURVEY, _STEPS, self._seed()), self.owner, _NO_PROPOSALS)
        usual = max((roots / count) ** 2 if count else 0.0, self._sketch_doubts_cost)
        self._scale = min(usual, float(self.group.board.seats[:, columns.PRICE].mean()) / 20) or 1e-3

    def _anneal(self, done: float, steps: int) -> None:
        """Excess and empty seats are cheap at first, so that the search can pass through them."""
        heat = self._scale * _between(_HEAT, done)
        over, bare = (self._scale * _between(ends, done**2) for ends in (_OVER, _BARE))
        if done > _CLOSING:
            closing = (done - _CLOSING) / (1 - _CLOSING)
            over, bare = over * 1000**closing, bare * 30**closing
        self._free(Knobs(FREE, steps, self._seed(), heat, over, bare))

    def _take_stock(self, timer: Timer) -> None:
        if self._judged is None:
            self._judged = Judged(self.group, self.owner)
            self._mend(timer)

    def _mend(self, timer: Timer) -> None:
        """Work goes to those who are under a minimum. Where that stalls, those furthest from it are given up."""
        judged, stalls = self._judged, 0
        assert judged is not None
        while len(short := judged.short):
            before = judged.faults.sum()
            if not timer.interrupted:
                self._round(1.0)
            stalls = 0 if judged.faults.sum() < before else stalls + 1
            if stalls >= _STALLS:
                judged.give_up(short[np.argsort(-judged.faults[short], kind="stable")][: len(short) // 5 + 1])
                stalls = 0
        self._keep(judged)

    def _round(self, done: float) -> None:
        judged, group, terms = self._judged, self.group, self.group.study.base.terms
        assert judged is not None
        hottest = (
            _HEAT[0] if not self.split and not terms.replanning else 3 * _HEAT[1] if self.split < 0.9 else _HEAT[1]
        )
        heat = self._scale * _between((hottest, _HEAT[1] / 3), done)
        soft = self.split < 0.9 and done < 0.8 and not terms.replanning and bool((judged.owner == NOBODY).any())
        knobs = Knobs(
            PROPOSE,
            2 * _STEPS,
            self._seed(),
            heat,
            over=self._scale * _OVER[1] * bool(len(judged.short)),
            bare=40 * heat if soft else np.inf,
            leeway=3 * self._rng.random() ** 2,
            cost_doubt=self._sketch_doubts_cost,
            trust=bool(self._rng.random() > 0.05),
            pivot=min(int(1.1 * done * len(group.people)), len(group.people)) if terms.award == "seniority" else -1,
        )
        judged.try_moves(knobs, max(len(group.people), 100))
        self._keep(judged)

    def _keep(self, judged: Judged) -> None:
        worth = judged.worth()
        if not len(judged.short) and (self.worth is None or worth < self.worth):
            self.best, self.worth = judged.owner.copy(), worth


def _between(ends: tuple[float, float], share: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** share)

"""Following rules and costs from duty to duty, as far as they turn out to matter.

A search that leaves a watch out, or takes a step that it has not asked about, can only find too much, and too cheaply.
"""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from legality.stream import Batch, Keys, Status, Trail
from solver.pairing.model.plan import Trial
from solver.pairing.model.problem import Problem
from solver.pairing.network.duties import Duties
from solver.pairing.network.sifting import Sieve
from solver.pairing.search.depth_first import NO_MEMORY, Memory, Watching
from solver.pairing.search.presuming import Hunch
from solver.pairing.search.steps import Steps, packed, store, walk, with_room
from solver.running.ragged import MULTIPLIER, Array
from solver.running.timer import StoppedError

_MOST_WATCHES, _MOST_STEPS = 8, 4_000_000
_FEW_STEPS = 20_000
_BLAMED = 150


@dataclass(frozen=True, eq=False)
class Lessons:
    """What a search has learnt, for another to begin with. A watch whose keys hide too much may have a hunch."""

    memory: Memory = NO_MEMORY
    watches: tuple[int, ...] = ()
    hunches: dict[int, Hunch] = field(default_factory=dict)
    sieve: Sieve = field(default_factory=Sieve)
    steps: Steps = field(default_factory=lambda: packed(Steps.empty()))
    fine: tuple[int, ...] = ()

    @property
    def sound(self) -> "Lessons":
        """Only what the engine has vouched for, and what a search can use without hiding anything."""
        return Lessons(watches=tuple(watch for watch in self.watches if watch not in self.hunches), steps=self.steps)

    def within(self, first: int, stop: int) -> "Lessons":
        """For a window. It is too short to learn the steps of a `fine` watch, and does better by refusals."""
        watches = tuple(watch for watch in self.watches if watch not in self.fine)
        few = watches and len(self.steps.keys) < _FEW_STEPS
        return replace(
            self, watches=watches, steps=self.steps if few else packed(self.steps, first, stop * bool(watches))
        )


class Follower:
    """`marks` has a row for each of `duties`, and a column for each of `watches`."""

    def __init__(self, problem: Problem, lessons: Lessons) -> None:
        self._problem, self.watches, self.hunches = problem, lessons.watches, dict(lessons.hunches)
        self.steps, self._count = with_room(lessons.steps, 0), len(lessons.steps.keys)

    def use(self, duties: Duties, known: dict[int, Array]) -> None:
        """`known` keeps the engine's marks for these duties, and may be shared. If time runs out, nothing changes."""
        self._fetch(duties, known, [watch for watch in self.watches if watch not in self.hunches])
        self._duties, self._known = duties, known
        self.marks = np.empty((len(duties.first), len(self.watches)), np.uint64)
        for at, watch in enumerate(self.watches):
            own = self.hunches[watch].marks(self._problem, duties.batch) if watch in self.hunches else known[watch]
            self.marks[:, at] = (own + np.uint64(watch)) * MULTIPLIER
        self.kinds = self.marks.sum(axis=1, dtype=np.uint64)
        self._charged = np.zeros((len(self.watches), len(self._problem.outline.accounts)))
        for at, watch in enumerate(self.watches):
            self._charged[at, list(self._problem.outline.watches[watch].accounts)] = 1

    def _fetch(self, duties: Duties, known: dict[int, Array], watches: list[int]) -> None:
        if missing := [watch for watch in watches if watch not in known]:
            known.update(zip(missing, self._problem.follow(duties.batch, missing, Keys.MARKS).keys.T, strict=True))

    @property
    def fine(self) -> tuple[int, ...]:
        """The watches that tell most duties apart."""
        marks = zip(self.watches, self.marks.T, strict=True)
        return tuple(watch for watch, own in marks if 2 * len(np.unique(own)) > len(own))

    @property
    def watching(self) -> Watching:
        return Watching(self.marks, self._charged, self.steps)

    def adopt(self, watches: list[int], hunches: dict[int, Hunch]) -> bool:
        """Follow these too, as far as there is room, and go by these hunches alone. Gives whether anything changed."""
        kept = (watch for watch in self.watches if watch not in self.hunches)
        wanted = tuple(dict.fromkeys((*kept, *watches, *hunches)))[:_MOST_WATCHES]
        if {*wanted} == {*self.watches} and hunches == self.hunches:
            return False
        self._fetch(self._duties, self._known, [watch for watch in wanted if watch not in hunches])
        self.watches, self.hunches = wanted, hunches
        self.use(self._duties, self._known)
        return True

    def learn(self, found: Array, bases: Array, asked: Array, asked_bases: Array) -> Array:
        """Ask about the new steps of these rows of duties. Gives which of the `found` may be worse than they looked."""
        if not self.watches:
            return np.zeros(len(found), bool)
        unsure = walk(self.steps, self.marks, found, bases)[0] < (found >= 0).sum(axis=1)
        if self._count < _MOST_STEPS:
            with suppress(StoppedError):
                self._ask(np.concatenate((found[unsure], asked)), np.concatenate((bases[unsure], asked_bases)))
        known, allowed = walk(self.steps, self.marks, found, bases)
        doubtful: Array = unsure & (~allowed | (self._charged.any() & (known == (found >= 0).sum(axis=1))))
        return doubtful

    def _ask(self, paths: Array, bases: Array) -> None:
        known = walk(self.steps, self.marks, paths, bases)[0]
        wanted = (paths >= 0) & (np.arange(paths.shape[1]) >= known[:, None])
        if not wanted.any():
            return
        prefixes, rows = self._duties.prefixes(paths, bases, wanted)
        trail = Trail(*map(np.array, self._problem.follow(prefixes.batch, self.watches, Keys.STATES)))
        for at, watch in enumerate(self.watches):
            if watch in self.hunches:
                trail.keys[:, at] = self.hunches[watch].states(self._problem, prefixes, trail.status[:, at])
                trail.paid[:, at] = trail.least[:, at] = trail.cost[:, at]
        if 2 * (self._count + (more := trail.keys.size)) >= len(self.steps.keys):
            self.steps = with_room(packed(self.steps), max(more, self._count // 2))
        self._count += store(self.steps, self.marks, self._duties.first, paths, bases, rows, trail)


def blame(problem: Problem, batch: Batch, wrong: Array) -> Array:
    """For each watch, about how many of the `wrong` candidates it refused or made dearer than they looked."""
    watches = problem.outline.watches
    if not watches or not len(wrong):
        return np.zeros(len(watches))
    sample = wrong[:: -(-len(wrong) // _BLAMED)]
    trail = problem.follow(batch.take(sample), range(len(watches)), Keys.NONE)
    refused = trail.status != Status.LEGAL
    counts: Array = (refused | ((trail.cost > 0) & ~refused.any(axis=1, keepdims=True))).mean(axis=0) * len(wrong)
    return counts


def trials(problem: Problem, blamed: Array) -> tuple[Trial, ...]:
    """The watches that the engine cannot see into, the worst first. `blamed` ends with the count of all such finds."""
    counted = zip(problem.outline.watches, blamed[:-1].tolist(), strict=True)
    found = (
        Trial(each.name, count / blamed[-1].item(), each.advice) for each, count in counted if count and each.advice
    )
    return tuple(sorted(found, key=lambda trial: -trial.share))

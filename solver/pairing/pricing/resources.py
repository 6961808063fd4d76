"""Rules and costs as resources of the shortest path: which watches are tracked, and learning their transitions.

Leaving a watch out, or taking a transition that is not yet known, only relaxes the problem. Pricing then finds too
much, or too cheaply, and never misses a pairing.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from legality.stream import Batch, Keys, Status, Trail
from solver.pairing.model.plan import Trial
from solver.pairing.model.problem import Problem
from solver.pairing.network.arc_filter import ArcFilter
from solver.pairing.network.duties import Duties
from solver.pairing.pricing.no_goods import NoGoods
from solver.pairing.pricing.state_inference import Hypothesis
from solver.pairing.pricing.subproblem import Resources
from solver.pairing.pricing.transitions import Transitions, packed, store, walk, with_room
from solver.running.ragged import MULTIPLIER, Array, distinct
from solver.running.timer import StoppedError

_MOST_WATCHES, _MOST_TRANSITIONS = 8, 4_000_000
_FEW_TRANSITIONS = 20_000
# The refused candidates of a round that are traced to their watches.
_BLAMED = 150
_TOO_MANY_STATES = (
    "the search cannot follow this cost, so the plan may be far from the best; let a rate that depends on the whole "
    "pairing take at most 8 values, as from a table"
)


@dataclass(frozen=True, eq=False)
class WarmStart:
    """What one pricer has learnt, for another to begin with."""

    no_goods: NoGoods = field(default_factory=NoGoods)
    watches: tuple[int, ...] = ()
    hypotheses: dict[int, Hypothesis] = field(default_factory=dict)
    arc_filter: ArcFilter = field(default_factory=ArcFilter)
    transitions: Transitions = field(default_factory=lambda: packed(Transitions.empty()))
    fine_grained: tuple[int, ...] = ()

    @property
    def without_guesses(self) -> "WarmStart":
        """For a proof: only what the engine derived, which can hide no pairing."""
        return WarmStart(
            watches=tuple(watch for watch in self.watches if watch not in self.hypotheses), transitions=self.transitions
        )

    def within(self, first: int, stop: int) -> "WarmStart":
        """For a neighbourhood, which has no time to learn a `fine_grained` watch. The engine still checks each find."""
        watches = tuple(watch for watch in self.watches if watch not in self.fine_grained)
        few = watches and len(self.transitions.keys) < _FEW_TRANSITIONS
        transitions = self.transitions if few else packed(self.transitions, first, stop if watches else 0)
        return replace(self, watches=watches, transitions=transitions)


class ResourceTracker:
    """The tracked `watches` and their known `transitions`. `marks` is indexed by [duty, watch].

    The `special` watches, of the cost's case and of limits on the plan, refuse nothing, and are always tracked.
    """

    def __init__(self, problem: Problem, warm_start: WarmStart) -> None:
        self._problem, self.hypotheses, outline = problem, dict(warm_start.hypotheses), problem.outline
        self.special = {outline.case_watch, *(limit.watch for limit in outline.limits)}
        always = [number for number, each in enumerate(outline.watches) if number in self.special and not each.advice]
        self.watches, self._most = tuple(dict.fromkeys((*always, *warm_start.watches))), _MOST_WATCHES + len(always)
        self.transitions, self._count = with_room(warm_start.transitions, 0), len(warm_start.transitions.keys)

    def use(self, duties: Duties, known: dict[int, Array]) -> None:
        """`known` keeps the engine's marks for these duties, and may be shared. If time runs out, nothing changes."""
        self._fetch(duties, known, [watch for watch in self.watches if watch not in self.hypotheses])
        self._duties, self._known = duties, known
        self.marks = np.empty((len(duties.first), len(self.watches)), np.uint64)
        for at, watch in enumerate(self.watches):
            hypothesis = self.hypotheses.get(watch)
            own = hypothesis.marks(self._problem, duties.batch) if hypothesis else known[watch]
            self.marks[:, at] = (own + np.uint64(watch)) * MULTIPLIER
        self.kinds = self.marks.sum(axis=1, dtype=np.uint64)
        self._charged = np.zeros((len(self.watches), len(self._problem.outline.accounts)))
        for at, watch in enumerate(self.watches):
            self._charged[at, list(self._problem.outline.watches[watch].accounts)] = 1

    def _fetch(self, duties: Duties, known: dict[int, Array], watches: list[int]) -> None:
        if missing := [watch for watch in watches if watch not in known]:
            known.update(zip(missing, self._problem.follow(duties.batch, missing, Keys.MARKS).keys.T, strict=True))

    @property
    def fine_grained(self) -> tuple[int, ...]:
        """The watches that give most duties a mark of their own, and so have very many transitions."""
        marks = zip(self.watches, self.marks.T, strict=True)
        return tuple(watch for watch, own in marks if 2 * len(distinct(own)) > len(own))

    def resources(self, accounts: Sequence[int], tolls: Array) -> Resources:
        """For a search with these accounts, and these tolls on the outline's watches."""
        case = self._problem.outline.case_watch
        of_case = self.watches.index(case) if case in self.watches else -1
        charged = np.ascontiguousarray(self._charged[:, accounts])
        return Resources(self.marks, charged, self.transitions, tolls[list(self.watches)], of_case)

    def adopt(self, watches: list[int], hypotheses: dict[int, Hypothesis]) -> bool:
        """Track these watches too, if there is room, and replace the hypotheses. Gives whether anything changed."""
        kept = (watch for watch in self.watches if watch not in self.hypotheses)
        wanted = tuple(dict.fromkeys((*kept, *watches, *hypotheses)))[: self._most]
        if {*wanted} == {*self.watches} and hypotheses == self.hypotheses:
            return False
        self._fetch(self._duties, self._known, [watch for watch in wanted if watch not in hypotheses])
        self.watches, self.hypotheses = wanted, hypotheses
        self.use(self._duties, self._known)
        return True

    def learn(self, found: Array, bases: Array, asked: Array, asked_bases: Array) -> Array:
        """Ask about the unknown transitions in these paths. Gives which `found` may be worse than estimated."""
        if not self.watches:
            return np.zeros(len(found), bool)
        unsure = walk(self.transitions, self.marks, found, bases)[0] < (found >= 0).sum(axis=1)
        if self._count < _MOST_TRANSITIONS:
            with suppress(StoppedError):
                self._ask(np.concatenate((found[unsure], asked)), np.concatenate((bases[unsure], asked_bases)))
        known, allowed = walk(self.transitions, self.marks, found, bases)
        costs = self._charged.any() or not self.special.isdisjoint(self.watches)
        doubtful: Array = unsure & (~allowed | (costs & (known == (found >= 0).sum(axis=1))))
        return doubtful

    def _ask(self, paths: Array, bases: Array) -> None:
        known = walk(self.transitions, self.marks, paths, bases)[0]
        wanted = (paths >= 0) & (np.arange(paths.shape[1]) >= known[:, None])
        if not wanted.any():
            return
        prefixes, rows = self._duties.prefixes(paths, bases, wanted)
        trail = Trail(*map(np.array, self._problem.follow(prefixes.batch, self.watches, Keys.STATES)))
        for at, watch in enumerate(self.watches):
            if watch in self.hypotheses:
                trail.keys[:, at] = self.hypotheses[watch].states(self._problem, prefixes, trail.status[:, at])
                trail.paid[:, at] = trail.least[:, at] = trail.cost[:, at]
        if 2 * (self._count + (more := trail.keys.size)) >= len(self.transitions.keys):
            self.transitions = with_room(packed(self.transitions), max(more, self._count // 2))
        self._count += store(self.transitions, self.marks, self._duties.first, paths, bases, rows, trail)


def blame(problem: Problem, batch: Batch, wrong: Array) -> Array:
    """For each watch, about how many of the `wrong` candidates it refused."""
    watches = problem.outline.watches
    if not watches or not len(wrong):
        return np.zeros(len(watches))
    sample = wrong[:: -(-len(wrong) // _BLAMED)]
    trail = problem.follow(batch.take(sample), range(len(watches)), Keys.NONE)
    refused, paid = trail.status != Status.LEGAL, (trail.cost > 0) & [bool(each.accounts) for each in watches]
    counts: Array = (refused | (paid & ~refused.any(axis=1, keepdims=True))).mean(axis=0) * len(wrong)
    return counts


def trials(problem: Problem, blamed: Array, follows_costs: bool) -> tuple[Trial, ...]:
    """The watches that refused candidates and could not be followed, worst first. `blamed` is the pricer's."""
    found: dict[str, Trial] = {}
    for each, count in sorted(zip(problem.outline.watches, blamed[:-1].tolist(), strict=True), key=lambda it: -it[1]):
        advice = each.advice or (_TOO_MANY_STATES if each.accounts and not follows_costs else "")
        if count and advice:
            found.setdefault(each.name, Trial(each.name, count / blamed[-1].item(), advice))
    if not follows_costs and not found:
        return (Trial("the cost", 1.0, _TOO_MANY_STATES),)
    return tuple(found.values())

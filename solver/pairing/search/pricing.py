"""The priced search: pairings whose legs are worth more than they cost. It learns from the engine's refusals."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from legality.stream import Batch, Judgement, Status
from solver.pairing.model.limit_rows import Tolls
from solver.pairing.network.duties import Duties
from solver.pairing.network.growth import Spread
from solver.pairing.network.network import Network
from solver.pairing.search.depth_first import DEAD, Effort, Found, Ground, Memory, Terms, descend, look_ahead
from solver.pairing.search.menu import menu_of, usable
from solver.running.ragged import Array, keys_of, offsets_of
from solver.running.timer import StoppedError

_DOUBT_KEPT = 0.93
# A start that has found a pairing stops at this many nodes: the next round's prices matter more than a better find.
_ENOUGH = 50
_NODES_A_TASK, _MOST_TASKS = 500_000, 64
_NO_MEMORY = Memory(np.empty(0, np.uint64), np.empty(0))


class Candidates(NamedTuple):
    """`estimates` never exceed the engine's costs. `cut` has a bit for each base and start that was cut short."""

    batch: Batch
    duties: Array
    rests: Array
    estimates: Array
    reduced: Array
    cut: Array

    @property
    def exhaustive(self) -> bool:
        return not self.cut.any()


class Search:
    """Searches the legs in `first:stop`. Only open rows may be operated."""

    def __init__(self, network: Network, first: int, stop: int, memory: Memory = _NO_MEMORY) -> None:
        self.network, self.first, self.stop, self.memory = network, first, stop, memory
        problem = network.problem
        self._open = np.ones(problem.row_count, bool)
        self._use(network.duties)
        self._rest_doubt = np.zeros(len(network.rests.targets), np.float32)
        self._doubted_rests = np.empty(0, np.int32)
        self._beyond, self.spans = np.zeros(len(problem.legs)), network.spans.copy()
        nothing = np.zeros((1, len(problem.legs))).repeat(len(problem.bases), axis=0)
        self._no_tolls = Tolls(np.ones(len(problem.bases)), nothing, nothing)
        self._fixed = np.array(list(problem.outline.accounts.values()), float)
        # Shares are single precision, so a sum that is exactly at its limit may come out a little over.
        budgets = [budget.limit + 1e-5 * abs(budget.limit) + 1e-6 for budget in problem.outline.budgets]
        self._budgets = np.array([np.inf] * len(self._fixed) + budgets)

    def _use(self, duties: Duties) -> None:
        self.duties = duties
        self._live = np.arange(*duties.first.searchsorted([self.first, self.stop]), dtype=np.uint32)
        self._duty_doubt = np.zeros(len(duties.first), np.float32)
        self._doubted_duties = np.empty(0, np.int32)

    def restrict(self, open: Array) -> None:
        """Close rows, for good."""
        self._open = open
        self._live = usable(self.duties, self._live, self._gain(np.zeros(len(open))) == 0)

    def _gain(self, prices: Array) -> Array:
        problem = self.network.problem
        gain = np.full((len(problem.legs), 2), -np.inf)
        rows = problem.rows[self.first : self.stop]
        gain[self.first : self.stop, 0] = np.where(self._open[rows], prices[rows], -np.inf)
        if problem.deadheads:
            gain[self.first : self.stop, 1] = 0
        return gain.ravel()

    def grow(self, prices: Array, rng: np.random.Generator, spread: Spread = map) -> None:
        """Add the duties that these prices ask for, unless all are listed already or time runs out."""
        if grower := self.network.grower:
            with suppress(StoppedError):
                known = self.duties.take(self._live)
                grower = replace(grower, problem=self.network.problem)
                self._use(grower.grow(known, self._gain(prices), self._beyond, self.spans, rng, spread))

    def cheapest(
        self,
        prices: Array,
        below: float,
        most_nodes: int,
        *,
        tolls: Tolls | None = None,
        starts: Array | None = None,
        every: int = 0,
        sharing: float = 0.0,
        spread: Spread = map,
    ) -> Candidates:
        """For each base and starting leg, the pairing of least reduced cost under `below`; or up to `every` a base.

        `starts` has a bit for each base to search from each leg. Once time is up, the searches left are cut short.
        """
        net, problem, tolls = self.network, self.network.problem, tolls or self._no_tolls
        menu = menu_of(self.duties, self._live, self._gain(prices), self._duty_doubt, net.mixes, every > 0)
        wanted = (problem.starts if starts is None else starts)[self.first : self.stop]
        bases = [base for base in range(len(problem.bases)) if not base or (wanted & np.uint64(1 << base)).any()]
        shared = (
            self.first,
            self.stop,
            net.most_duties,
            self._fixed,
            self._budgets,
            net.mixes,
            net.mixed_rests,
            self._rest_doubt,
        )
        terms = {
            base: Terms(base, *shared, float(tolls.scale[base]), tolls.start[base], tolls.end[base]) for base in bases
        }
        bounds = dict(zip(bases, spread(lambda base: look_ahead(terms[base], menu, net.rests), bases), strict=True))
        if net.grower:
            self._note_beyond(np.min([after[:, min(2, after.shape[1] - 1), 1] for _, after in bounds.values()], axis=0))

        def search(task: tuple[int, Array]) -> Found:
            base, legs = task
            nodes = 0 if problem.timer.over() else most_nodes
            enough = min(nodes, _ENOUGH) if sharing else nodes
            ahead, after = bounds[base]
            ground = Ground(terms[base], menu, self.duties, net.rests, ahead, after, self.memory)
            return descend(ground, Effort(float(below), nodes, enough, every, sharing), legs)

        tasks = []
        for base in bases:
            legs = self.first + np.flatnonzero(wanted & np.uint64(1 << base))
            pieces = 1 if every else min(len(legs) * most_nodes // _NODES_A_TASK, len(legs), _MOST_TASKS)
            tasks += [(base, some) for some in np.array_split(legs, max(pieces, 1))]
        parts: list[Found] = list(spread(search, tasks))
        cut = np.zeros(len(problem.legs), np.uint64)
        for (base, legs), part in zip(tasks, parts, strict=True):
            cut[legs[part.cut]] |= np.uint64(1 << base)
        duties, rests, estimates, reduced = (np.concatenate([part[at] for part in parts]) for at in range(4))
        lengths = np.where(duties >= 0, self.duties.offsets[duties + 1] - self.duties.offsets[duties], 0).sum(axis=1)
        crews = np.repeat(np.array([base for base, _ in tasks], np.int32), [len(part.reduced) for part in parts])
        moves = Batch(self.duties.moves, self.duties.offsets, self.duties.first).take(duties[duties >= 0]).moves
        batch = Batch(moves, offsets_of(lengths), crews)
        return Candidates(batch, duties, rests, estimates, reduced, cut)

    def _note_beyond(self, onward: Array) -> None:
        onward = np.where(self.network.problem.ends[self.first : self.stop] > 0, np.minimum(onward, 0), onward)
        known = onward[np.isfinite(onward)]
        self._beyond[self.first : self.stop] = np.minimum(onward, known.max(initial=0))

    def learn(self, found: Candidates, verdicts: Judgement) -> None:
        """Remember what was worse than it looked, and doubt its parts for a while so that others get a turn."""
        self._duty_doubt[self._doubted_duties] *= _DOUBT_KEPT
        self._rest_doubt[self._doubted_rests] *= _DOUBT_KEPT
        cost = np.where(verdicts.status == Status.LEGAL, verdicts.cost, np.inf)
        if not len(wrong := np.flatnonzero(cost > found.estimates * (1 + 1e-5) + 1e-9)):
            return
        dead = verdicts.status[wrong] == Status.DEAD
        lengths = np.where(dead, verdicts.dead[wrong], np.diff(found.batch.offsets)[wrong])
        keys = np.concatenate((keys_of(found.batch.take(wrong, lengths)), self.memory.keys))
        keys, newest = np.unique(keys, return_index=True)
        self.memory = Memory(keys, np.concatenate((np.where(dead, DEAD, cost[wrong]), self.memory.costs))[newest])

        duties, rests = found.duties[wrong], found.rests[wrong]
        ends = np.where(duties >= 0, self.duties.offsets[duties + 1] - self.duties.offsets[duties], 0).cumsum(axis=1)
        fatal = (ends < lengths[:, None]).sum(axis=1)
        blamed = np.where(dead[:, None], np.arange(duties.shape[1]) == fatal[:, None], duties >= 0)
        excess = np.minimum(cost[wrong] - found.estimates[wrong], -found.reduced[wrong])
        blame = np.broadcast_to((0.5 * np.maximum(excess, 0) / blamed.sum(axis=1))[:, None], duties.shape)
        self._doubted_duties = _raise(self._duty_doubt, self._doubted_duties, duties[blamed], blame[blamed])
        blamed &= rests >= 0
        self._doubted_rests = _raise(self._rest_doubt, self._doubted_rests, rests[blamed], blame[blamed])


def _raise(doubt: Array, doubted: Array, items: Array, amounts: Array) -> Array:
    """Raise each item's doubt by the largest of its amounts, and give all the items that are now in doubt."""
    np.maximum.at(doubt, items, (doubt[items] + amounts).astype(np.float32))
    return np.union1d(doubted, items)

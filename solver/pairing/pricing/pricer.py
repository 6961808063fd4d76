"""The pricing step of column generation: finding pairings of negative reduced cost, and learning from refusals.

A candidate is *refused* if the engine finds it illegal, or dearer than its estimate. A rule that refuses often is
tracked as a resource from then on. Other refusals leave no-goods and penalties.
"""

from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from legality.stream import Batch, Case, Judgement, Status
from solver.pairing.model.limit_rows import Tolls
from solver.pairing.network.duties import Duties
from solver.pairing.network.duty_generation import ParallelMap
from solver.pairing.network.network import Network
from solver.pairing.pricing.background_compile import finish_compiling
from solver.pairing.pricing.completion_bounds import completion_bounds
from solver.pairing.pricing.depth_first import depth_first_search
from solver.pairing.pricing.duty_dominance import DominanceRule, NonDominatedDuties, non_dominated, usable
from solver.pairing.pricing.penalties import Penalties
from solver.pairing.pricing.resources import ResourceTracker, WarmStart, blame
from solver.pairing.pricing.state_inference import StateInference
from solver.pairing.pricing.subproblem import BaseTerms, FoundPaths, PricingProblem, SearchLimits
from solver.pairing.pricing.transitions import packed
from solver.running.ragged import Array
from solver.running.timer import StoppedError

_NODES_A_TASK, _MOST_TASKS = 500_000, 64
# Each pair is for a quick search and a thorough one: the unknown transitions that a start may ask about, how often it
# is searched, and how many duties with other marks it takes to dominate a duty.
_QUESTIONS, _TRIES, _KINDS = (4, 500), (2, 12), (6, 2**30)
# A watch is tracked once it refuses this share of a round's candidates: for a plan (and at least a few), for a proof.
_OFTEN, _FEW, _SELDOM = 0.05, 10, 0.01


class Candidates(NamedTuple):
    """The pairings that pricing found. `estimates` never exceed the engine's costs.

    A candidate is not `sure` if a transition learnt since may have made it worse. For each first leg, `cut` has a bit
    for each base whose search was cut short.
    """

    batch: Batch
    duties: Array
    rests: Array
    estimates: Array
    reduced: Array
    sure: Array
    cut: Array

    @property
    def exhaustive(self) -> bool:
        return not self.cut.any()


class Pricer:
    """Prices pairings within the legs `first:stop`. Only open rows may be operated.

    `blamed` counts the candidates that each watch has refused, and in its last entry all that were refused.
    """

    def __init__(self, network: Network, first: int, stop: int, warm_start: WarmStart | None = None) -> None:
        problem, warm_start = network.problem, warm_start or WarmStart()
        self.first, self.stop, self.no_goods = first, stop, warm_start.no_goods
        self._tracker, self._inferences = ResourceTracker(problem, warm_start), dict[int, StateInference]()
        self.blamed = np.zeros(len(problem.outline.watches) + 1)
        self._open = np.ones(problem.row_count, bool)
        self._cases = network.cases
        self._enter(network.filtered(warm_start.arc_filter))
        self._beyond, self.spans = np.zeros(len(problem.legs)), network.spans.copy()
        self._no_tolls, self._recent = Tolls.none(problem), np.zeros(2)
        # Shares are single precision, so a sum that is exactly at its limit may come out a little over.
        budgets = [budget.limit + 1e-5 * abs(budget.limit) + 1e-6 for budget in problem.outline.budgets]
        self._budgets = np.array(budgets, float)

    def _enter(self, network: Network) -> None:
        self._use(network.duties, network.marks)
        self.network, self._rest_penalties = network, Penalties(len(network.rests.targets))

    def _use(self, duties: Duties, marks: dict[int, Array]) -> None:
        self._tracker.use(duties, marks)
        self.duties, self.marks, self._duty_penalties = duties, marks, Penalties(len(duties.first))
        self._by_case = [duties._replace(shares=case.columns_of(duties.shares)) for case in self._cases]
        self._live = np.arange(*duties.first.searchsorted([self.first, self.stop]), dtype=np.uint32)

    @property
    def warm_start(self) -> WarmStart:
        tracker, arc_filter = self._tracker, self.network.arc_filter
        hypotheses, transitions = dict(tracker.hypotheses), packed(tracker.transitions)
        return WarmStart(self.no_goods, tracker.watches, hypotheses, arc_filter, transitions, tracker.fine_grained)

    @property
    def unforeseen(self) -> float:
        """The share of recent candidates' cost that their estimates lacked."""
        return float(self._recent[0] / (self._recent[1] or 1))

    def restrict(self, open: Array) -> None:
        """Close rows, for good."""
        self._open = open
        self._live = usable(self.duties, self._live, self._gain(np.zeros(len(open))) == 0)

    def _gain(self, duals: Array) -> Array:
        """What each move earns: its row's dual if operated, 0 as a deadhead, and minus infinity if it is barred."""
        problem = self.network.problem
        gain = np.full((len(problem.legs), 2), -np.inf)
        rows = problem.rows[self.first : self.stop]
        gain[self.first : self.stop, 0] = np.where(self._open[rows], duals[rows], -np.inf)
        if problem.deadheads:
            gain[self.first : self.stop, 1] = 0
        return gain.ravel()

    def generate_duties(self, duals: Array, rng: np.random.Generator, parallel_map: ParallelMap = map) -> bool:
        """Add the duties that these duals favour. Gives false if all are listed already, or time or room runs out."""
        if generator := self.network.generator:
            with suppress(StoppedError):
                problem, known, gain = self.network.problem, self.duties.take(self._live), self._gain(duals)
                duties = generator.generate_duties(problem, known, gain, self._beyond, self.spans, rng, parallel_map)
                self._use(duties, {})
                return True
        return False

    def cheapest(
        self,
        duals: Array,
        below: float,
        most_nodes: int,
        *,
        tolls: Tolls | None = None,
        starts: Array | None = None,
        every: int = 0,
        sharing: float = 0.0,
        enough: int | None = None,
        parallel_map: ParallelMap = map,
        thorough: bool = False,
    ) -> Candidates:
        """For each base and starting leg, the pairing of least reduced cost under `below`; or up to `every` a base.

        `starts` has a bit for each base to search from each leg. Once time is up, the searches left are cut short.
        A start with a find stops at `enough` nodes. Only a `thorough` search shows, by finding nothing, that there is
        nothing to find.
        """
        problem, tracker = self.network.problem, self._tracker
        wanted = (problem.starts if starts is None else starts)[self.first : self.stop]
        bases = [base for base in range(len(problem.bases)) if not base or (wanted & np.uint64(1 << base)).any()]
        tolls = tolls or self._no_tolls
        problems = self._problems(duals, tolls, bases, 0 if every else _KINDS[thorough], parallel_map)
        finish_compiling(problem.timer)

        def search(task: tuple[int, int, Array]) -> FoundPaths:
            base, case, legs = task
            nodes = 0 if problem.timer.over() else most_nodes
            with_find = min(nodes, enough or nodes)
            limits = SearchLimits(float(below), nodes, with_find, every, sharing, len(legs) * _QUESTIONS[thorough])
            # Each try may have taught the tracker more transitions.
            own = problems[base, case]
            resources = own.resources._replace(transitions=tracker.transitions)
            return depth_first_search(own._replace(resources=resources), limits, legs)

        kept, cut = [], np.zeros(len(problem.legs), np.uint64)
        for tries in reversed(range(1 if every else _TRIES[thorough])):
            tasks = []
            for base, case in problems:
                legs = self.first + np.flatnonzero(wanted & np.uint64(1 << base))
                pieces = 1 if every else min(len(legs) * most_nodes // _NODES_A_TASK, len(legs), _MOST_TASKS)
                tasks += [(base, case, some) for some in np.array_split(legs, max(pieces, 1))]
            parts: list[FoundPaths] = list(parallel_map(search, tasks))
            cut[self.first : self.stop] &= ~wanted
            for (base, _, legs), part in zip(tasks, parts, strict=True):
                cut[legs[part.cut]] |= np.uint64(1 << base)
            found = FoundPaths(*map(np.concatenate, zip(*parts, strict=True)))
            task_bases = np.array([base for base, *_ in tasks], np.int32)
            crews = task_bases.repeat([len(part.duties) for part in parts])
            askers = task_bases.repeat([len(part.asked) for part in parts])
            # A find that took an unknown transition may have hidden a better one, so its start is searched again.
            unsure = tracker.learn(found.duties, crews, found.asked, askers)
            again = unsure & (tries > 0)
            kept.append([column[~again] for column in (crews, *found[:4], ~unsure)])
            if not again.any():
                break
            wanted, legs = np.zeros_like(wanted), self.duties.first[found.duties[again, 0]]
            np.bitwise_or.at(wanted, legs - self.first, np.uint64(1) << crews[again].astype(np.uint64))
        crews, duties, rests, estimates, reduced, sure = map(np.concatenate, zip(*kept, strict=True))
        return Candidates(self.duties.strung(duties, crews), duties, rests, estimates, reduced, sure, cut)

    def _problems(
        self, duals: Array, tolls: Tolls, bases: list[int], most_kinds: int, parallel_map: ParallelMap
    ) -> dict[tuple[int, int], PricingProblem]:
        """The pricing problem of each base in each case under these duals, with its completion bounds."""
        net, tracker, gain = self.network, self._tracker, self._gain(duals)
        scales = float(tolls.scale.min()), float(tolls.scale.max())

        def choices_of(number: int) -> NonDominatedDuties:
            case, duties, live = net.cases[number], self._by_case[number], self._live
            live = live[duties.shares[live, 0] < Case.BARRED / 2] if len(net.cases) > 1 else live
            rule = DominanceRule(tracker.kinds, most_kinds, len(case.accounts), *scales)
            return non_dominated(duties, live, gain, self._duty_penalties.amounts, case.mixes, rule)

        by_case = list(parallel_map(choices_of, range(len(net.cases))))

        def problem_of(task: tuple[int, int]) -> PricingProblem:
            base, number = task
            case, choices, on_rests = net.cases[number], by_case[number], self._rest_penalties.amounts
            if tolls.shares[base].any():
                weights = np.append(np.zeros(len(case.accounts)), tolls.shares[base])
                choices = choices._replace(gain=choices.gain - choices.shares @ weights)
                on_rests = (on_rests + case.rests.shares @ weights).astype(on_rests.dtype)
            budgets = np.append(np.full(len(case.accounts), np.inf), self._budgets)
            costs = case.fixed, budgets, case.mixes, case.mixed_rests, on_rests
            extent = self.first, self.stop, net.most_duties
            terms = BaseTerms(
                base, *extent, *costs, float(tolls.scale[base]), tolls.start[base], tolls.end[base], number
            )
            bounds = completion_bounds(terms, choices, case.rests)
            resources = tracker.resources(case.accounts, tolls.watches[base])
            return PricingProblem(terms, choices, self.duties, case.rests, *bounds, self.no_goods, resources)

        tasks = list(product(bases, range(len(net.cases))))
        problems = dict(zip(tasks, parallel_map(problem_of, tasks), strict=True))
        if net.generator:
            self._note_beyond([each.after for each in problems.values()])
        return problems

    def _note_beyond(self, bounds: list[Array]) -> None:
        """Tell the duty generator about what it costs to get home after each leg, with up to two more duties."""
        onward = np.min([after[:, min(2, after.shape[1] - 1), 1] for after in bounds], axis=0)
        onward = np.where(self.network.problem.ends[self.first : self.stop] > 0, np.minimum(onward, 0), onward)
        known = onward[np.isfinite(onward)]
        self._beyond[self.first : self.stop] = np.minimum(onward, known.max(initial=0))

    def add_resources(self, found: Candidates, verdicts: Judgement, infer: bool) -> bool:
        """Start to track the watches that refused many of these candidates. Gives whether pricing has changed.

        A watch whose state the engine cannot derive is tracked only if pricing may `infer` one.
        """
        problem, arc_filter, seen = self.network.problem, self.network.arc_filter, []
        blamed = blame(problem, found.batch, refused := _refused(found, verdicts))
        self.blamed += np.append(blamed, len(refused))
        cost, estimates = (
            each[found.sure & (verdicts.status == Status.LEGAL)] for each in (verdicts.cost, found.estimates)
        )
        self._recent = 0.5 * self._recent + (np.maximum(cost - estimates, 0).sum(), cost.sum())
        # Tracking costs time, and a plan can do without it longer than a proof can.
        least = max(_OFTEN * found.batch.size, min(_FEW, found.batch.size / 3)) if infer else _SELDOM * found.batch.size
        for watch in (watch for watch in np.argsort(-blamed, kind="stable").tolist() if blamed[watch] > least):
            if not problem.outline.watches[watch].advice:
                seen.append(watch)
            elif infer and watch not in self._inferences:
                self._inferences[watch] = StateInference(problem, watch)
        for watch, inference in list(self._inferences.items()):
            inference.see(self.duties, found.duties, found.batch.bases)
            if arc_filter.plus(inference.arc_filter) != arc_filter:
                # What passes the filter may need a simpler state, or none, so the inference begins again.
                arc_filter = arc_filter.plus(self._inferences.pop(watch).arc_filter)
        hypotheses = {watch: each.hypothesis for watch, each in self._inferences.items() if each.hypothesis}
        if narrowed := arc_filter != self.network.arc_filter:
            self._tracker.adopt([], {})
            self._enter(replace(self.network, duties=self.duties).filtered(arc_filter))
            self.restrict(self._open)
        return self._tracker.adopt(seen, hypotheses) or narrowed

    def avoid_refused(self, found: Candidates, verdicts: Judgement) -> None:
        """Keep each refused candidate as a no-good, and spread a penalty over the duties and rests to blame."""
        self._duty_penalties.decay()
        self._rest_penalties.decay()
        if not len(refused := _refused(found, verdicts)):
            return
        self.no_goods = self.no_goods.plus(found.batch, verdicts, refused)
        # A dead prefix blames the duty in which it ends, and any other refusal blames them all.
        status, duties, rests = verdicts.status[refused], found.duties[refused], found.rests[refused]
        ends = np.where(duties >= 0, self.duties.offsets[duties + 1] - self.duties.offsets[duties], 0).cumsum(axis=1)
        fatal = np.arange(duties.shape[1]) == (ends < verdicts.dead[refused, None]).sum(axis=1, keepdims=True)
        blamed = np.where((status == Status.DEAD)[:, None], fatal, duties >= 0)
        error = np.where(status == Status.LEGAL, verdicts.cost[refused], np.inf) - found.estimates[refused]
        false_profit = np.maximum(np.minimum(error, -found.reduced[refused]), 0)
        amounts = np.broadcast_to((0.5 * false_profit / blamed.sum(axis=1))[:, None], duties.shape)
        self._duty_penalties.add(duties[blamed], amounts[blamed])
        blamed &= rests >= 0
        self._rest_penalties.add(rests[blamed], amounts[blamed])


def _refused(found: Candidates, verdicts: Judgement) -> Array:
    return np.flatnonzero((verdicts.status != Status.LEGAL) | (verdicts.cost > found.estimates * (1 + 1e-5) + 1e-9))

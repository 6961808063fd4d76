"""The network that pricing searches: duties, joined by rests. It comes from the engine's outline and previews."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from legality.stream import Case, Piece
from solver.pairing.model.problem import Problem
from solver.pairing.network.arc_filter import ArcFilter, filtered_arcs, filtered_duties
from solver.pairing.network.case_costs import CaseCosts, barred_moves, least_cost
from solver.pairing.network.connections import Arcs, connect, connect_thinly
from solver.pairing.network.duties import Duties, list_duties
from solver.pairing.network.duty_generation import DutyGenerator, DutySource, Guide, ParallelMap
from solver.pairing.network.duty_surrogate import fit_surrogate, random_duties
from solver.running.ragged import Array, grid, totals

_MOST_CONNECTIONS, _MOST_DUTIES = 8_000_000, 4_000_000
_PREVIEWS_A_SECOND = 60_000
# Up to this many legs, a search can afford previews that hold for any history, and so prove its bound.
_SMALL = 120
_MOST_LAYERS = 8
_NARROWEST, _WIDEST = 8, 32
_THIN_CONNECTIONS, _THIN_WIDTH = 16, 8


@dataclass(frozen=True, eq=False)
class Network:
    """The duties and connections of a problem.

    Attributes:
        cases: The costs in each of the problem's cases.
        generator: Makes more duties on demand. None if `duties` lists them all.
        spans: For the generator, the longest duty thought possible from each leg.
        connected: Whether it holds every legal connection.
        complete: Whether it holds every legal pairing, as a proof needs.
        most_duties: The most duties in a pairing, or 0 if there is no limit.
        rate: Roughly the least that a minute of flying costs.
        riding: What a deadhead on each row adds to the cost.
        marks: The duties' marks under each watch that pricing has tracked.
    """

    problem: Problem
    sits: Arcs
    rests: Arcs
    cases: tuple[CaseCosts, ...]
    duties: Duties
    generator: DutySource | None
    spans: Array
    connected: bool
    complete: bool
    most_duties: int
    rate: float
    riding: Array
    marks: dict[int, Array] = field(default_factory=dict)
    arc_filter: ArcFilter = field(default_factory=ArcFilter)

    def filtered(self, arc_filter: ArcFilter) -> "Network":
        """Without what the filter removes. The filter is inferred, so nothing can be proven on the result."""
        if (new := arc_filter.less(self.arc_filter)) == ArcFilter():
            return self
        arc_filter, problem = self.arc_filter.plus(new), self.problem
        (sits, _), (rests, _) = (filtered_arcs(problem, arcs, new.connections) for arcs in (self.sits, self.rests))
        return replace(
            self,
            sits=sits,
            rests=rests,
            cases=tuple(each.on(rests) for each in self.cases),
            duties=filtered_duties(problem, self.duties, sits if new.connections else None, new.duties),
            generator=replace(self.generator, sits=sits, arc_filter=arc_filter.duties)
            if isinstance(self.generator, DutyGenerator)
            else None,
            complete=False,
            marks={},
            arc_filter=arc_filter,
        )


class NetworkPart(NamedTuple):
    """What leaves some of a network's legs. It can be sent to another process. `guides` are the generator's, if any."""

    sits: Arcs
    rests: Arcs
    duties: Duties
    guides: Sequence[Guide]
    width: int
    connected: bool


def build_network(
    problem: Problem, rng: np.random.Generator, parallel_map: ParallelMap = map, *, seconds: float | None = None
) -> Network:
    """Its size suits a solve of so many `seconds`, which is by default the problem's limit."""
    count = len(problem.legs)
    affordable, share = max(_PREVIEWS_A_SECOND * (seconds or problem.timer.limit), 200_000), len(problem.scope) / count
    fresh = _is_fresh(problem)
    sits, rests, complete = connect(problem, share * _connections_allowed(count, affordable), rng)
    most = share * min(_MOST_DUTIES, max(700 * count, 200_000), affordable)
    # Listing every duty is dearer than generating some, and buys a proof only if nothing else is capped.
    duties = list_duties(problem, sits, most if complete and not fresh else most / 4, fresh)
    width = int(np.clip(min(affordable, _MOST_DUTIES) / 5 / count, _NARROWEST, _WIDEST))
    return _network(problem, (sits, rests, complete), duties, width, fresh, rng, parallel_map)


def _is_fresh(problem: Problem) -> bool:
    return problem.outline.duties_by_history and len(problem.legs) > _SMALL


def part_of(network: Network, legs: range) -> NetworkPart:
    source = network.generator
    guides, width = (source.guides, source.width) if isinstance(source, DutyGenerator) else ((), 0)
    sits, rests = network.sits.of_legs(legs), network.rests.of_legs(legs)
    return NetworkPart(sits, rests, network.duties.of_legs(legs), guides, width, network.connected)


def joined_network(thin: Network, parts: Sequence[NetworkPart]) -> Network:
    """The whole network of the `thin` one's problem, from parts that hold all its legs in order."""
    problem, duties = thin.problem, reduce(Duties.plus, (part.duties for part in parts))
    sits, rests = Arcs.join([part.sits for part in parts]), Arcs.join([part.rests for part in parts])
    cases = tuple(CaseCosts.of(problem, case, duties, rests) for case in problem.cases)
    generator, spans = None, np.empty(0)
    if grown := next((part for part in parts if part.guides), None):
        generator = DutyGenerator(sits, grown.guides, cases, grown.width, _is_fresh(problem))
        spans = np.full(len(problem.legs), generator.span)
    connected, most = all(part.connected for part in parts), most_duties(problem, duties, rests)
    # A duty that reaches far beyond its part may be missing, so the network is never complete.
    return Network(
        problem, sits, rests, cases, duties, generator, spans, connected, False, most, thin.rate, thin.riding
    )


def thin_network(problem: Problem, rng: np.random.Generator, parallel_map: ParallelMap = map) -> Network:
    """A few connections and duties for each leg: enough for a whole plan, and far sooner built."""
    connections = connect_thinly(problem, _THIN_CONNECTIONS, rng)
    return _network(problem, connections, None, _THIN_WIDTH, problem.outline.duties_by_history, rng, parallel_map)


def _network(
    problem: Problem,
    connections: tuple[Arcs, Arcs, bool],
    duties: Duties | None,
    width: int,
    fresh: bool,
    rng: np.random.Generator,
    parallel_map: ParallelMap,
) -> Network:
    """If the `duties` are not listed, they are generated, `width` at a time for each leg."""
    (sits, rests, complete), count = connections, len(problem.legs)
    sample = duties or random_duties(problem, sits, fresh, rng)
    cases = tuple(CaseCosts.of(problem, case, sample, rests) for case in problem.cases)
    rate, generator, spans = _rate(problem, sample, cases), None, np.empty(0)
    if duties is None:
        generator = DutyGenerator(sits, _guides(problem, sample, cases, rng), cases, width, fresh)
        riding = np.full(count, 0 if problem.deadheads else -np.inf)
        gain = np.column_stack((1.1 * rate * problem.block, riding)).ravel()
        gain[: 2 * problem.scope.start] = gain[2 * problem.scope.stop :] = -np.inf
        spans = np.full(count, generator.span)
        duties = generator.generate_duties(problem, None, gain, np.zeros(count), spans, rng, parallel_map)
    return Network(
        problem,
        sits,
        rests,
        cases,
        duties,
        generator,
        spans,
        complete,
        complete and not generator and not fresh and len(problem.scope) == count,
        most_duties(problem, duties, rests),
        rate,
        _riding(problem),
    )


def _connections_allowed(legs: int, affordable: float) -> float:
    return max(min(max(_MOST_CONNECTIONS, 400 * legs), 4000 * legs, 2 * affordable), 200_000)


def _guides(problem: Problem, sample: Duties, cases: Sequence[CaseCosts], rng: np.random.Generator) -> list[Guide]:
    """One for each set of moves that some case allows, at the costs of the middle one of those cases."""
    groups: dict[bytes, list[tuple[CaseCosts, Array]]] = {}
    for case, barred in zip(cases, barred_moves(problem), strict=True):
        groups.setdefault(barred.tobytes(), []).append((case, barred))
    guides = []
    for case, barred in (group[(len(group) - 1) // 2] for group in groups.values()):
        cost = case.cost(sample)
        allowed = np.flatnonzero(cost < Case.BARRED / 2)
        guides += [Guide(fit_surrogate(problem, sample.take(allowed), cost[allowed], rng), barred)] * bool(len(allowed))
    return guides or [Guide(fit_surrogate(problem, sample.take(np.empty(0, int)), np.empty(0), rng), barred)]


def most_duties(problem: Problem, duties: Duties, rests: Arcs) -> int:
    most = np.inf
    if not len(rests.targets) or not len(duties.first):
        return 1
    for column, budget in enumerate(problem.outline.budgets, len(problem.outline.accounts)):
        duty, rest = float(duties.shares[:, column].min()), float(rests.shares[:, column].min())
        if duty + rest > 0:
            most = min(most, np.floor((budget.limit + rest) / (duty + rest) + 1e-4))
    return max(int(most), 1) if most <= _MOST_LAYERS else 0


def _rate(problem: Problem, duties: Duties, cases: Sequence[CaseCosts]) -> float:
    sample = duties.take(np.arange(0, len(duties.first), len(duties.first) // 20_000 + 1))
    flown = totals(sample.batch, problem.block[sample.moves >> 1] * (1 - (sample.moves & 1)))
    rates = least_cost(cases, sample)[flown > 0] / flown[flown > 0]
    # Where flying is free, only the price of an uncovered leg gives a scale.
    least = max(float(np.median(problem.uncovered)), 1e-6) / 2000 / float(problem.block.mean())
    return max(float(np.quantile(rates, 0.05)) if len(rates) else 0.0, least)


def _riding(problem: Problem) -> Array:
    if not problem.deadheads:
        return problem.uncovered
    found = problem.preview(grid(np.arange(2 * len(problem.legs))[:, None]), Piece.DUTY_START)
    shares = found.shares[:, : len(problem.outline.accounts)]
    more = shares[1::2] - shares[::2]
    extra = np.clip(np.where(more < Case.BARRED / 2, more, 0).max(axis=1), 0, problem.outline.uncovered)
    return problem.by_row(np.where(found.possible[1::2], extra, problem.outline.uncovered))

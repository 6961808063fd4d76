"""A relaxation of the network that holds every legal pairing, to prove a bound where the usual network does not.

If the duties can be listed, they are previewed again for any history. If not, any chain of sits that is short enough
counts as a duty, at the least cost that the engine's planes (linear lower bounds) allow. A labelling algorithm then
finds the chains that are not dominated under the current duals.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from legality.stream import Batch, Case, Piece
from solver.pairing.model.problem import Problem
from solver.pairing.network.case_costs import barred_moves
from solver.pairing.network.connections import Arcs
from solver.pairing.network.duties import Duties, can_start_duty, list_duties, with_deadheads
from solver.pairing.network.duty_generation import ParallelMap
from solver.pairing.network.network import Network, most_duties
from solver.running.kernels import inner, kernel
from solver.running.ragged import Array, first_legs, grid, joined, last_legs, offsets_of, spread, totals
from solver.running.timer import StoppedError

_MOST_LISTED, _MOST_MADE, _MOST_CHAINS = 1_500_000, 8_000_000, 50_000
_SLICE, _ROOM, _LABELS = 250, 200_000, 64
_FIRST, _EACH, _LAST = range(3)


class _Chains(NamedTuple):
    """Chains from one first leg: each one's last move, the chain before it, and its sum under each set of rates.

    The non-dominated chains that end with a leg are `at[leg, :counts[leg]]`.
    """

    moves: Array
    parents: Array
    sums: Array
    at: Array
    counts: Array


@inner
def _offer(labels: _Chains, new: int, leg: int) -> int:
    """Keep chain `new` unless another is as good under all rates. Gives 1 if it is kept, and -1 if there is no room."""
    kept = 0
    for place in range(labels.counts[leg]):
        other, worse, better = labels.at[leg, place], True, True
        for column in range(labels.sums.shape[1]):
            worse &= labels.sums[new, column] >= labels.sums[other, column]
            better &= labels.sums[new, column] <= labels.sums[other, column]
        if worse:
            # No kept chain dominates another, so `new` has displaced none before this one.
            return 0
        if not better:
            labels.at[leg, kept] = other
            kept += 1
    if kept == _LABELS:
        return -1
    labels.at[leg, kept], labels.counts[leg] = new, kept + 1
    return 1


@inner
def _extend(labels: _Chains, net: Array, chain: int, leg: int, count: int) -> int:
    """Offer the chain with a leg added, in each role. Gives the new count of chains, or `_ROOM` if there is no room."""
    for move in range(2 * leg, 2 * leg + 2):
        if net[move, 0] < np.inf and count < _ROOM:
            labels.moves[count], labels.parents[count] = move, chain
            for column in range(net.shape[1]):
                labels.sums[count, column] = labels.sums[chain, column] + net[move, column]
            kept = _offer(labels, count, leg)
            count = _ROOM if kept < 0 else count + kept
    return count


@kernel
def _non_dominated(sits: Arcs, net: Array, arrival: Array, latest: Array, first: int, stop: int) -> tuple[Array, Array]:
    """The moves and lengths of the non-dominated chains from these legs, in order of first and last leg.

    `net` is each move's rates less its dual. One length of -1 says that there are too many.
    """
    backwards, lengths = [np.int32(0)], [0]
    at, counts = np.empty((len(arrival), _LABELS), np.int32), np.zeros(len(arrival), np.int32)
    labels = _Chains(np.empty(_ROOM, np.int32), np.empty(_ROOM, np.int32), np.zeros((_ROOM, net.shape[1])), at, counts)
    for start in range(first, stop):
        # Chain 0 is the empty one.
        count, leg, furthest = _extend(labels, net, 0, start, 1), start, start
        while leg <= furthest:
            for chain in at[leg, : counts[leg]]:
                for to in sits.targets[sits.starts[leg] : sits.starts[leg + 1]]:
                    if arrival[to] <= latest[start]:
                        count, furthest = _extend(labels, net, chain, to, count), max(furthest, to)
                link, before = chain, len(backwards)
                while link:
                    backwards.append(labels.moves[link])
                    link = labels.parents[link]
                lengths.append(len(backwards) - before)
            counts[leg], leg = 0, leg + 1
        if count == _ROOM:
            return np.empty(0, np.int32), np.array([-1])
    moves, done = np.array(backwards)[1:], 0
    for length in lengths:
        moves[done : done + length] = moves[done : done + length][::-1].copy()
        done += length
    return moves, np.array(lengths)[1:]


@dataclass(frozen=True, eq=False)
class RelaxedDutyGenerator:
    """Makes relaxed duties. `rates` are by move, plane and place, and `grounded` moves are in no legal pairing."""

    sits: Arcs
    rates: Array
    columns: Array
    grounded: Array

    def generate_duties(
        self,
        problem: Problem,
        known: Duties | None,
        gain: Array,
        beyond: Array,
        span: Array,
        rng: object,
        parallel_map: ParallelMap = map,
    ) -> Duties:
        """Under these duals, every legal duty is one of those returned, or is dominated by one."""
        count = len(problem.legs)
        paid = self.rates[:, self.columns < len(problem.outline.accounts), _EACH]
        distinct = {column.tobytes(): column for column in (np.zeros(2 * count), *paid.T)}
        net = np.column_stack([*distinct.values()]) - np.where(self.grounded, -np.inf, gain)[:, None]
        latest = problem.departure + problem.outline.longest_duty

        def some(first: int) -> Batch:
            problem.timer.require_time()
            moves, lengths = _non_dominated(self.sits, net, problem.arrival, latest, first, min(first + _SLICE, count))
            if (lengths < 0).any() or len(lengths) * count > 2 * _MOST_MADE * min(_SLICE, count):
                raise StoppedError
            return Batch(moves, offsets_of(lengths), np.zeros(len(lengths), np.int32))

        return self._priced(problem, joined(list(parallel_map(some, range(0, count, _SLICE)))))

    def _priced(self, problem: Problem, batch: Batch) -> Duties:
        first, last = first_legs(batch), last_legs(batch)
        shares = np.zeros((batch.size, len(problem.outline.accounts) + len(problem.outline.budgets)), np.float32)
        for plane, column in enumerate(self.columns.tolist()):
            rates = self.rates[:, plane]
            # Chains are compared whatever the roles at their ends, so the cheaper role counts there.
            opening, closing = (rates[:, place].reshape(-1, 2).min(axis=1) for place in (_FIRST, _LAST))
            height = opening[first] + closing[last]
            if rates[:, _EACH].any():
                height += totals(batch, rates[batch.moves, _EACH])
            np.maximum(shares[:, column], height, out=shares[:, column], casting="same_kind")
        anywhere, never = np.full(batch.size, problem.every_base), np.full(batch.size, 1e9, np.float32)
        bases = np.column_stack((anywhere, problem.starts[first], problem.ends[last]))
        return Duties(batch.moves, batch.offsets, first, last, shares, never, -never, bases)


def relaxed(
    network: Network, duals: Array, uncovered: Array, by_planes: bool, most_listed: int = _MOST_LISTED
) -> Network | None:
    """There is none if connections were left out, or nothing limits a duty. `uncovered` legs get a closer look."""
    problem, outline = network.problem, network.problem.outline
    if not network.connected:
        return None
    generator, duties = None, list_duties(problem, network.sits, most_listed, False)
    if duties is None:
        if not (by_planes and outline.planes and outline.longest_duty < np.inf):
            return None
        generator = _relaxed_generator(network, uncovered)
        gain = np.column_stack((duals[problem.rows], np.full(len(problem.legs), 0 if problem.deadheads else -np.inf)))
        duties = generator.generate_duties(problem, None, gain.ravel(), duals, duals, None)
    # Relaxed duties change with the duals, so only their number can limit a pairing's depth.
    counted = [int(budget.limit) for budget in outline.budgets if budget.counts_duties]
    most = min(counted, default=0) if generator else most_duties(problem, duties, network.rests)
    return replace(network, duties=duties, generator=generator, complete=True, most_duties=most, marks={})


def _relaxed_generator(network: Network, uncovered: Array) -> RelaxedDutyGenerator:
    problem, count = network.problem, len(network.problem.legs)
    columns = np.array(problem.outline.planes)
    rates = problem.preview(grid(np.arange(2 * count)[:, None]), Piece.RATES).shares.reshape(2 * count, -1, 3)
    rates = rates.copy()
    for case, barred in zip(problem.cases, barred_moves(problem), strict=True):
        rates[:, :, _EACH][np.ix_(barred, np.isin(columns, case.accounts))] = Case.BARRED
    # Chains are not compared by what they use of a budget, so a plane that tells them apart there is left out.
    kept = (columns < len(problem.outline.accounts)) | ~rates[:, :, _EACH].any(axis=0)
    grounded = np.zeros(2 * count, bool)
    grounded[2 * _out_of_reach(network, uncovered)] = True
    return RelaxedDutyGenerator(network.sits, rates[:, kept], columns[kept], grounded)


def _out_of_reach(network: Network, legs: Array) -> Array:
    """Those of the legs that no duty can get as far as operating, from any leg that a duty can begin with."""
    problem, sits, rests = network.problem, network.sits, network.rests
    begins, reached = problem.starts > 0, problem.starts > 0
    for leg in range(len(problem.legs)):
        if reached[leg]:
            after_rest = rests.targets[rests.starts[leg] : rests.starts[leg + 1]]
            after_sit = sits.targets[sits.starts[leg] : sits.starts[leg + 1]]
            begins[after_rest] = reached[after_rest] = reached[after_sit] = True
    order = np.argsort(sits.targets, kind="stable")
    before = sits.sources[order]
    starts = offsets_of(np.bincount(sits.targets, minlength=len(begins)))

    def is_out(leg: int) -> bool:
        chains = np.array([[leg]])
        while len(chains):
            problem.timer.require_time()
            if len(chains) * 2 ** chains.shape[1] > _MOST_CHAINS:
                return False
            routes = 2 * chains[begins[chains[:, 0]]]
            moves = with_deadheads(routes) if problem.deadheads else routes
            operating = grid(moves[moves[:, -1] & 1 == 0])
            if operating.size and can_start_duty(problem, operating, Piece.DUTY_START, False).any():
                return False
            parents, ranks = spread(np.diff(starts)[chains[:, 0]])
            chains = np.column_stack((before[starts[chains[parents, 0]] + ranks], chains[parents]))
            short = problem.arrival[leg] - problem.departure[chains[:, 0]] <= problem.outline.longest_duty
            chains = chains[short & reached[chains[:, 0]]]
        return True

    return np.array([leg for leg in legs.tolist() if is_out(leg)], int)

"""The biased-randomised multi-start of Agustín, Gruler, de Armas and Juan, with the master choosing among its finds."""

from contextlib import suppress

import numpy as np

from legality.stream import Batch, Piece
from solver.pairing.master.cover import cover
from solver.pairing.master.selection import cheapest_of_each
from solver.pairing.methods.result import Result
from solver.pairing.model.checkpoint import Checkpoint
from solver.pairing.model.columns import Columns
from solver.pairing.model.objective import Objective
from solver.pairing.model.plan import Stage
from solver.pairing.model.problem import Problem
from solver.pairing.network.connections import Arcs, connect
from solver.pairing.network.duties import can_start_duty
from solver.pairing.search.joining import Chains, biased, join, joins_of
from solver.pairing.search.shortest_paths import Positioning
from solver.running.ragged import Array, first_legs, grid, keys_of, last_legs, offsets_of, spread
from solver.running.timer import StoppedError

_CONSTRUCTIONS, _JOININGS, _PAPER_LEGS = 250, 25, 50
_CONNECTIONS_A_LEG, _MOST_SKIPPED = 2000, 0.2
# The connections that one wave of trials holds, and the rounds of joining that it gets.
_WAVE, _DUTY_ROUNDS, _PAIRING_ROUNDS = 1_000_000, 60, 15


def solve(objective: Objective, checkpoint: Checkpoint) -> Result:
    problem, request, timer = objective.problem, objective.problem.request, objective.problem.timer
    rng, rows = np.random.default_rng(request.seed), np.flatnonzero(objective.free)
    scale = min(_PAPER_LEGS / len(rows), 1)
    constructions = request.multistart.constructions or max(round(_CONSTRUCTIONS * scale**0.75), 4)
    joinings = request.multistart.joinings or max(round(_JOININGS * scale**0.75), 2)
    timer.report("building duties and pairings")
    sits, rests, _ = connect(problem, _CONNECTIONS_A_LEG * len(problem.legs), rng)
    positioning, legs = Positioning(problem, (sits, rests)), grid(2 * rows[:, None])
    pool = [objective.earlier, positioning.complete(legs)[0]]

    def completes(chains: Batch) -> Array:
        columns, numbers = positioning.complete(chains)
        pool.append(columns)
        return np.isin(np.arange(chains.size), numbers)

    connections = sits.starts[problem.row_count] + joinings * rests.starts[problem.row_count] // 3 + len(rows)
    wave, done = max(_WAVE // int(connections), 1), 0
    with suppress(StoppedError):
        while done < constructions and not (done and timer.over(0.5)):
            trials = min(wave if timer.limit == np.inf else min(done + 1, wave), constructions - done)
            duties = _duties(problem, legs, sits, trials, request.multistart.bias, rng)
            completes(duties.batch.take(np.unique(keys_of(duties.batch), return_index=True)[1]))
            copies, numbers = np.divmod(np.arange(joinings * len(duties.trials)), len(duties.trials))
            duties = Chains(duties.batch.take(numbers), duties.trials[numbers] * joinings + copies)
            joins = joins_of(problem, duties, rests)
            join(problem, duties, joins.take(rng.permutation(len(joins.step))), completes, _PAIRING_ROUNDS)
            pool[:], done = [cheapest_of_each(objective, Columns.join(pool))], done + trials
    columns = Columns.join(pool)
    found = Stage(f"pairings found in {done * joinings:,} starts", len(columns), timer.seconds)
    timer.report("choosing pairings")
    plan = objective.merge(objective.merge(objective.earlier, checkpoint.resumed), cover(objective, columns, 0.95))
    chosen = Stage("pairings chosen", len(plan), timer.seconds - found.seconds, objective.value(plan))
    return Result(plan, arcs=(sits, rests), stages=(found, chosen))


def _duties(problem: Problem, legs: Batch, sits: Arcs, trials: int, bias: float, rng: np.random.Generator) -> Chains:
    """Each trial sorts the sits by ground time, and tries them in an order drawn with a geometric bias."""
    owners, numbers = spread(np.full(trials, legs.size))
    chains = Chains(legs.take(numbers), owners)
    joins = joins_of(problem, chains, sits)
    ground = problem.departure[first_legs(chains.batch)[joins.before] + joins.step]
    ground = ground - problem.arrival[last_legs(chains.batch)[joins.before]]
    order = np.lexsort((ground + rng.random(len(ground)), owners[joins.before]))
    for own in np.split(order, offsets_of(np.bincount(owners[joins.before]))[1:-1]):
        biased(own, rng.geometric(bias, len(own)) - 1)

    def fits(batch: Batch) -> Array:
        return can_start_duty(problem, batch, Piece.DUTY_START, problem.outline.duties_by_history)

    # Duties that always run as long as they may would miss every pairing that stops early for the night.
    skipped = rng.random(len(owners)) < _MOST_SKIPPED * rng.random(trials)[owners]
    return join(problem, chains, joins.take(order[~skipped[joins.before[order]]]), fits, _DUTY_ROUNDS)

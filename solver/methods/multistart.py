"""The biased-randomised multi-start of Agustín, Gruler, de Armas and Juan, with the master choosing among its finds."""

from contextlib import suppress

import numpy as np

from legality.stream import Batch, Piece
from solver.arrays import Array, first_legs, grid, last_legs, offsets_of, spread
from solver.columns import Columns
from solver.control import StoppedError
from solver.master.cover import cover
from solver.master.selection import cheapest_of_each
from solver.methods.job import Job, Solution
from solver.network.connections import Arcs, connect
from solver.network.duties import can_start_duty
from solver.plan import Stage
from solver.problem import Problem
from solver.search.joining import Chains, biased, join, joins_of
from solver.search.keys import keys_of
from solver.search.positioning import Positioning

_CONSTRUCTIONS, _JOININGS, _PAPER_LEGS = 250, 25, 50
_CONNECTIONS_A_LEG, _MOST_SKIPPED = 2000, 0.2
# The connections that one wave of trials holds, and the rounds of joining that it gets.
_WAVE, _DUTY_ROUNDS, _PAIRING_ROUNDS = 1_000_000, 60, 15


def solve(job: Job) -> Solution:
    goal, problem, control = job.goal, job.goal.problem, job.goal.problem.control
    rng, rows = np.random.default_rng(job.seed), np.flatnonzero(goal.free)
    scale = min(_PAPER_LEGS / len(rows), 1)
    constructions = job.multistart.constructions or max(round(_CONSTRUCTIONS * scale**0.75), 4)
    joinings = job.multistart.joinings or max(round(_JOININGS * scale**0.75), 2)
    control.report("building duties and pairings")
    sits, rests, _ = connect(problem, _CONNECTIONS_A_LEG * len(problem.legs), rng)
    positioning, legs = Positioning(problem, (sits, rests)), grid(2 * rows[:, None])
    pool = [goal.earlier, positioning.complete(legs)[0]]

    def completes(chains: Batch) -> Array:
        columns, numbers = positioning.complete(chains)
        pool.append(columns)
        return np.isin(np.arange(chains.size), numbers)

    connections = sits.starts[problem.row_count] + joinings * rests.starts[problem.row_count] // 3 + len(rows)
    wave, done = max(_WAVE // int(connections), 1), 0
    with suppress(StoppedError):
        while done < constructions and not (done and control.over(0.5)):
            trials = min(wave if control.time_limit == np.inf else min(done + 1, wave), constructions - done)
            duties = _duties(problem, legs, sits, trials, job.multistart.bias, rng)
            completes(duties.batch.take(np.unique(keys_of(duties.batch), return_index=True)[1]))
            copies, numbers = np.divmod(np.arange(joinings * len(duties.trials)), len(duties.trials))
            duties = Chains(duties.batch.take(numbers), duties.trials[numbers] * joinings + copies)
            joins = joins_of(problem, duties, rests)
            join(problem, duties, joins.take(rng.permutation(len(joins.step))), completes, _PAIRING_ROUNDS)
            pool[:], done = [cheapest_of_each(goal, Columns.join(pool))], done + trials
    columns = Columns.join(pool)
    found = Stage(f"pairings found in {done * joinings:,} starts", len(columns), control.seconds)
    control.report("choosing pairings")
    plan = goal.merge(goal.merge(goal.earlier, job.start), cover(goal, columns, 0.95))
    chosen = Stage("pairings chosen", len(plan), control.seconds - found.seconds, goal.value(plan))
    return Solution(plan, arcs=(sits, rests), stages=(found, chosen))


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

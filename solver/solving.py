"""The front door: a schedule and an engine in, a checked plan out."""

import math
import os
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
from difflib import get_close_matches
from threading import Event

import numpy as np

from legality import DutylineError, InputError, Leg, Pairing, Schedule
from legality.files import FilePath
from legality.stream import Judge
from solver.arrays import first_legs
from solver.checkpoint import Checkpoint
from solver.columns import Columns
from solver.control import Control, Progress, StoppedError
from solver.goal import Goal
from solver.limits import Limits
from solver.master.caps import Caps
from solver.methods import METHODS
from solver.methods.job import Job, Solution
from solver.plan import Plan, Uncovered
from solver.problem import MOST_BASES, Problem
from solver.reasons import explain
from solver.replanning import carry_over, name

# Checking, explaining and writing a plan take about this long for each leg, and the time limit includes them.
_FINISHING = 1e-4


def solve(
    schedule: Iterable[Leg],
    engine: Judge,
    bases: Sequence[str],
    *,
    method: str = "priced",
    deadheads: bool = True,
    time_limit: float | None = None,
    rounds: int | None = None,
    seed: int = 0,
    limits: Limits | None = None,
    previous: Sequence[Pairing] = (),
    locked: Collection[str] = (),
    change_penalty: float = 0.0,
    checkpoint: FilePath | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
) -> Plan:
    """Find legal pairings that fly the schedule at least cost. `engine` is a `legality.Engine` or `legality.Client`.

    The solve ends at `time_limit` seconds, after `rounds` windows of improvement, when `stop` is set, or when its gains
    dry up, and returns the best plan so far. Without a time limit, the same seed and `workers` give the same plan.

    `previous` pairings are kept where that pays: each one that changes costs `change_penalty`, and those whose ids
    are `locked` never change. A `checkpoint` file is kept up to date, and resumed from if it exists. Windows run on
    `workers` threads, or that many at a time on an `executor`. `progress` is called from any of the solve's threads.
    """
    legs, bases = Schedule(schedule), _bases(bases)
    _require_valid(legs, bases, method, time_limit, rounds=rounds, seed=seed, change_penalty=change_penalty)
    if workers is not None and workers < 1:
        raise InputError(f"workers is {workers}; give 1 or more")
    seconds = None if time_limit is None else max(0.98 * time_limit - _FINISHING * len(legs), 0.5 * time_limit)
    control = Control(seconds, progress, stop)
    with control.pausing_for_compiler(), closing(engine.open(legs, bases)) as session:
        problem = Problem(legs, bases, session, control, deadheads=deadheads)
        held, earlier = carry_over(problem, engine, previous, {locked} if isinstance(locked, str) else set(locked))
        lost = len(previous) - len(held) - len(earlier)
        goal = Goal(problem, Caps(problem, limits or Limits()), held, earlier, change_penalty, lost)
        saved = Checkpoint(checkpoint, goal)
        saved.keep(start := saved.resume())
        job = Job(goal, engine, seed, rounds, workers or _cores(), executor, start, saved.keep)
        try:
            solution = METHODS[method](job) if goal.free.any() else Solution(start, goal.value(start), True)
            saved.keep(solution.columns)
        except StoppedError:
            solution = Solution(goal.merge(earlier, saved.plan))
        finally:
            saved.write()
        control.report("checking")
        plan = _finish(replace(goal, problem=problem.under(Control())), engine, solution, previous, method)
    control.report("done", objective=plan.objective, bound=plan.bound, proven=plan.bound_proven)
    return plan


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _bases(given: Sequence[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, map(str.strip, given.split(",") if isinstance(given, str) else given))))


def _require_valid(
    legs: Schedule, bases: Sequence[str], method: str, time_limit: float | None, **amounts: float | None
) -> None:
    if method not in METHODS:
        raise InputError(f"there is no method '{method}'; choose from {', '.join(METHODS)}")
    if not len(legs):
        raise InputError("the schedule has no legs; add some, or loosen the filter")
    if not 1 <= len(bases) <= MOST_BASES:
        raise InputError(f"there are {len(bases)} bases; name 1 to {MOST_BASES} airports, as in --base MAD,BCN")
    airports = Counter(airport for leg in legs for airport in (leg.origin, leg.destination))
    for base in (base for base in bases if base not in airports):
        close = get_close_matches(base.upper(), airports, n=1)
        cure = f"did you mean {close[0]}?" if close else f"its busiest airport is {airports.most_common(1)[0][0]}"
        raise InputError(f"no leg of the schedule touches the base {base}; {cure}")
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"the time limit is {time_limit}; give a number of seconds above 0")
    for label, amount in amounts.items():
        if amount is not None and not 0 <= amount < math.inf:
            raise InputError(f"{label.replace('_', ' ')} is {amount}; give 0 or more")


def _finish(goal: Goal, engine: Judge, solution: Solution, previous: Sequence[Pairing], method: str) -> Plan:
    """Check the plan once more, as a user would, and account for every leg."""
    problem, chosen = goal.problem, goal.within_hard_limits(solution.columns)
    columns = Columns.join([goal.locked, chosen])
    columns = columns.take(np.lexsort((columns.batch.bases, first_legs(columns.batch))))
    drafts = problem.pairings(columns.batch)
    ids, changed = name(drafts, previous)
    verdicts = engine.check(drafts)
    for verdict in verdicts:
        if verdict.revision != problem.outline.revision:
            raise DutylineError("the rules changed during the solve, and a plan never mixes revisions; solve again")
        if not verdict.legal:
            raise DutylineError(
                f"the last check overturned a verdict ({verdict.violations[0].message}); check the plugins"
            )
    if not goal.can_hold(chosen.batch):
        raise DutylineError(f"the method {method} operated a leg twice; this is a fault in Dutyline")
    pairings = tuple(
        replace(draft, id=id, cost=each.cost) for draft, id, each in zip(drafts, ids, verdicts, strict=True)
    )
    missed = np.flatnonzero(~problem.covered(columns.batch)[problem.rows])
    reasons = explain(goal, engine, chosen, missed, solution.arcs)
    penalties = {
        "uncovered": float(problem.outline.uncovered[missed].sum()),
        "limits": goal.caps.charge(goal.used(chosen)),
        "changes": goal.change_penalty * len(changed),
    }
    objective = sum(verdict.cost for verdict in verdicts) + sum(penalties.values())
    return Plan(
        pairings=pairings,
        uncovered=tuple(Uncovered(problem.legs[leg], why) for leg, why in zip(missed.tolist(), reasons, strict=True)),
        objective=objective,
        bound=None if solution.bound is None else min(solution.bound, objective),
        bound_proven=solution.proven and solution.bound is not None,
        penalties=penalties,
        limits=goal.caps.uses(columns),
        changed=changed,
        bases=tuple(problem.bases),
        method=method,
        ruleset=engine.name,
        operator=engine.operator,
        category=engine.category,
        revision=problem.outline.revision,
    )

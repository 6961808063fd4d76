"""One run of a method on some legs, from the engine's session to a checked plan."""

import time
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from threading import Event

import numpy as np

from legality import DutylineError, Leg, Pairing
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
from solver.methods.job import Job, Multistart, Solution
from solver.plan import Plan, Uncovered
from solver.problem import Problem, Scope
from solver.reasons import explain
from solver.replanning import carry_over, name

_DAY = 1440


class Clock:
    """Shares one time limit among the runs of a solve."""

    def __init__(self, seconds: float, progress: Callable[[Progress], object] | None, stop: Event | None) -> None:
        self._seconds, self._progress, self._stop, self.spent = seconds, progress, stop or Event(), 0.0
        self._last: Control | None = None
        self._idle_since = time.monotonic()

    @property
    def over(self) -> bool:
        return self._stop.is_set() or self.spent >= self._seconds

    @contextmanager
    def run(self, share: float) -> Iterator[Control]:
        """A control that has this share of the time left."""
        self.spent += time.monotonic() - self._idle_since
        before, tell = self.spent, self._progress
        self._last = control = Control(
            max(share * (self._seconds - before), 1e-3),
            (lambda now: tell(replace(now, seconds=before + now.seconds))) if tell else None,
            self._stop,
        )
        with control.pausing_for_compiler():
            yield control
        self.spent, self._idle_since = before + control.seconds, time.monotonic()

    def done(self, plan: Plan) -> None:
        if self._last:
            self._last.bound = None
            self._last.report("done", objective=plan.objective, bound=plan.bound, proven=plan.bound_proven)


@dataclass(frozen=True, kw_only=True)
class Task:
    """The arguments of `solve`, checked."""

    legs: Sequence[Leg]
    scope: Scope
    engine: Judge
    bases: tuple[str, ...]
    method: str
    multistart: Multistart
    deadheads: bool
    rounds: int | None
    seed: int
    limits: Limits
    previous: Sequence[Pairing]
    locked: Collection[str]
    change_penalty: float
    checkpoint: FilePath | None
    workers: int
    executor: Executor | None
    clock: Clock

    def run(self, share: float = 1.0) -> Plan:
        """Solve, in this share of the time left."""
        engine, previous = self.engine, self.previous
        with self.clock.run(share) as control, closing(engine.open(self.legs, self.bases)) as session:
            problem = Problem(self.legs, self.bases, session, control, deadheads=self.deadheads, scope=self.scope)
            held, earlier = carry_over(problem.under(Control()), engine, previous, self.locked)
            lost = len(previous) - len(held) - len(earlier)
            goal = Goal(problem, Caps(problem, self.limits), held, earlier, self.change_penalty, lost)
            saved = Checkpoint(self.checkpoint, goal, engine)
            saved.keep(start := saved.resume())
            job = Job(
                goal, engine, self.seed, self.rounds, self.workers, self.executor, start, saved.keep, self.multistart
            )
            try:
                solution = METHODS[self.method](job) if goal.free.any() else Solution(start, goal.value(start), True)
                saved.keep(solution.columns)
            except StoppedError:
                solution = Solution(goal.merge(earlier, saved.plan))
            finally:
                saved.write()
            control.report("checking")
            unhurried = replace(goal, problem=problem.at_any_date().under(Control()))
            return _finish(unhurried, engine, solution, previous, self.method)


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
    missed = np.flatnonzero(problem.needed & ~problem.covered(columns.batch))
    # A pattern's first day has no yesterday to come from, so its legs are explained by their next copies.
    later = missed + problem.scope.pattern * (problem.departure[missed] < _DAY)
    reasons = explain(goal, engine, chosen, later, solution.arcs)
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
        stages=solution.stages,
        assumptions=problem.outline.assumptions,
    )

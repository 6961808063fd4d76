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
from solver.pairing.methods.choices import METHODS
from solver.pairing.methods.solution import Job, Solution
from solver.pairing.model.checkpoint import Checkpoint
from solver.pairing.model.columns import Columns
from solver.pairing.model.limit_rows import LimitRows
from solver.pairing.model.limits import Limits
from solver.pairing.model.objective import Objective
from solver.pairing.model.plan import Plan, Uncovered
from solver.pairing.model.problem import Problem, Scope
from solver.pairing.model.request import Multistart
from solver.pairing.reasons import explain
from solver.pairing.replanning import carry_over, name
from solver.running.ragged import first_legs
from solver.running.timer import Progress, StoppedError, Timer

_DAY = 1440


class Clock:
    """Shares one time limit among the runs of a solve."""

    def __init__(self, seconds: float, progress: Callable[[Progress], object] | None, stop: Event | None) -> None:
        self._seconds, self._progress, self._stop, self.spent = seconds, progress, stop or Event(), 0.0
        self._last: Timer | None = None
        self._idle_since = time.monotonic()

    @property
    def over(self) -> bool:
        return self._stop.is_set() or self.spent >= self._seconds

    @contextmanager
    def run(self, share: float) -> Iterator[Timer]:
        """A timer that has this share of the time left."""
        self.spent += time.monotonic() - self._idle_since
        before, tell = self.spent, self._progress
        self._last = timer = Timer(
            max(share * (self._seconds - before), 1e-3),
            (lambda now: tell(replace(now, seconds=before + now.seconds))) if tell else None,
            self._stop,
        )
        with timer.pausing_for_compiler():
            yield timer
        self.spent, self._idle_since = before + timer.seconds, time.monotonic()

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
        with self.clock.run(share) as timer, closing(engine.open(self.legs, self.bases)) as session:
            problem = Problem(self.legs, self.bases, session, timer, deadheads=self.deadheads, scope=self.scope)
            held, earlier = carry_over(problem.under(Timer()), engine, previous, self.locked)
            lost = len(previous) - len(held) - len(earlier)
            objective = Objective(problem, LimitRows(problem, self.limits), held, earlier, self.change_penalty, lost)
            saved = Checkpoint(self.checkpoint, objective, engine)
            saved.keep(start := saved.resume())
            job = Job(
                objective,
                engine,
                self.seed,
                self.rounds,
                self.workers,
                self.executor,
                start,
                saved.keep,
                self.multistart,
            )
            try:
                solution = (
                    METHODS[self.method](job) if objective.free.any() else Solution(start, objective.value(start), True)
                )
                saved.keep(solution.columns)
            except StoppedError:
                solution = Solution(objective.merge(earlier, saved.plan))
            finally:
                saved.write()
            timer.report("checking")
            unhurried = replace(objective, problem=problem.at_any_date().under(Timer()))
            return _finish(unhurried, engine, solution, previous, self.method)


def _finish(objective: Objective, engine: Judge, solution: Solution, previous: Sequence[Pairing], method: str) -> Plan:
    """Check the plan once more, as a user would, and account for every leg."""
    problem, chosen = objective.problem, objective.within_hard_limits(solution.columns)
    columns = Columns.join([objective.locked, chosen])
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
    if not objective.can_hold(chosen.batch):
        raise DutylineError(f"the method {method} operated a leg twice; this is a fault in Dutyline")
    pairings = tuple(
        replace(draft, id=id, cost=each.cost) for draft, id, each in zip(drafts, ids, verdicts, strict=True)
    )
    missed = np.flatnonzero(problem.needed & ~problem.covered(columns.batch))
    # A pattern's first day has no yesterday to come from, so its legs are explained by their next copies.
    later = missed + problem.scope.pattern * (problem.departure[missed] < _DAY)
    reasons = explain(objective, engine, chosen, later, solution.arcs)
    penalties = {
        "uncovered": float(problem.outline.uncovered[missed].sum()),
        "limits": objective.limits.charge(objective.used(chosen)),
        "changes": objective.change_penalty * len(changed),
    }
    objective = sum(verdict.cost for verdict in verdicts) + sum(penalties.values())
    return Plan(
        pairings=pairings,
        uncovered=tuple(Uncovered(problem.legs[leg], why) for leg, why in zip(missed.tolist(), reasons, strict=True)),
        objective=objective,
        bound=None if solution.bound is None else min(solution.bound, objective),
        bound_proven=solution.proven and solution.bound is not None,
        penalties=penalties,
        limits=objective.limits.uses(columns),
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

"""One run of a method on some legs, from the engine's session to a checked plan."""

from collections import Counter
from contextlib import closing, suppress
from dataclasses import replace

import numpy as np

from legality import Pairing
from legality.errors import Code, ServiceError
from solver.pairing.deadheads import without_needless_deadheads
from solver.pairing.methods.result import Result
from solver.pairing.methods.running import bound_beside, run
from solver.pairing.methods.task import OpenTask
from solver.pairing.model.checkpoint import Checkpoint
from solver.pairing.model.columns import Columns
from solver.pairing.model.limit_rows import LimitRows
from solver.pairing.model.method import name_of
from solver.pairing.model.objective import Objective
from solver.pairing.model.plan import Plan, Uncovered
from solver.pairing.model.problem import Problem
from solver.pairing.model.request import Request
from solver.pairing.reasons import BREAKS, STOPPED, explain
from solver.pairing.replanning import carry_over, name
from solver.running.ragged import first_legs
from solver.running.server_loss import LOST, warn_unchecked
from solver.running.timer import StoppedError, Timer

NO_PLAN = "before it had a whole plan"
_DAY = 1440


class SeatsByLegError(Exception):
    """The rules count seats by leg, which only a session tells, so the request needs a solve in teams."""


def attempt(request: Request, timer: Timer) -> Plan:
    timer.report("starting", objective=None, bound=None, bound_proven=False)
    with closing(Problem(request, timer)) as problem:
        if problem.outline.seats and not request.is_layer:
            raise SeatsByLegError
        locked, earlier = carry_over(problem.under(Timer()))
        objective = Objective(problem, LimitRows(problem, request.limits), locked, earlier)
        checkpoint = Checkpoint(objective)
        checkpoint.keep(checkpoint.resumed)
        last = replace(objective, problem=problem.at_any_date().under(Timer()))
        try:
            solution = _search(objective, checkpoint)
            timer.report("checking")
            plan = _finish(last, solution)
        except ServiceError as error:
            if (held := _held(objective, checkpoint)) is None:
                raise
            plan = _finish(last, Result(held), checked=False)
            warn_unchecked(error)
            return replace(plan, stopped=LOST)
        cause = "on request" if timer.asked_to_stop else "by the time limit"
        reached = NO_PLAN if solution.reached and plan.uncovered and not plan.pairings else solution.reached
        return replace(plan, stopped=reached and f"{cause}, {reached}")


def _search(objective: Objective, checkpoint: Checkpoint) -> Result:
    problem, start = objective.problem, checkpoint.resumed
    try:
        if objective.free.any():
            solution = run(problem.request.method, OpenTask(objective, checkpoint))
        else:
            solution = Result(start, objective.value(start), True)
        checkpoint.whole = solution.columns
        checkpoint.keep(solution.columns)
    except StoppedError:
        if (held := _held(objective, checkpoint)) is None:
            return Result(objective.merge(objective.earlier, checkpoint.plan), reached=NO_PLAN, hurried=True)
        return Result(held, reached="with the pairings that it held", hurried=True)
    finally:
        checkpoint.write()
    if problem.timer.cut_short and not solution.reached and not objective.is_optimal(solution.columns, solution.bound):
        return replace(solution, reached="before its search had ended", hurried=True)
    return solution


def _held(objective: Objective, checkpoint: Checkpoint) -> Columns | None:
    """The best of what a method that did not return has left, if that is worth having."""
    held = objective.earlier if checkpoint.whole is None else checkpoint.whole
    # A limit on the whole plan may need the engine to weigh a pairing.
    with suppress(ServiceError):
        held = objective.merge(held, checkpoint.plan)
    return held if (checkpoint.whole is not None and len(held)) or objective.is_whole(held) else None


def costs_if_legal(problem: Problem, drafts: list[Pairing]) -> list[float]:
    """Check the plan once more, as a user would."""
    verdicts = problem.request.engine.check(drafts)
    for verdict in verdicts:
        if verdict.revision != problem.outline.revision:
            raise Code.SOLVE_FAILED.error(
                "the rules changed during the solve, and a plan never mixes revisions", "solve again"
            )
        if not verdict.legal:
            raise Code.SOLVE_FAILED.error(
                f"the last check overturned a verdict ({verdict.violations[0].message})", "check the plugins"
            )
    return [verdict.cost for verdict in verdicts]


def _finish(objective: Objective, solution: Result, *, checked: bool = True) -> Plan:
    """Account for every leg. A plan that is not `checked` asks the engine nothing more."""
    problem = objective.problem
    chosen = without_needless_deadheads(objective, solution.columns) if checked else solution.columns
    chosen = objective.within_hard_limits(chosen)
    engine, method = problem.request.engine, name_of(problem.request.method)
    columns = Columns.join([objective.locked, chosen])
    columns = columns.take(np.lexsort((columns.batch.bases, first_legs(columns.batch))))
    drafts = problem.pairings(columns.batch)
    ids, changed = name(drafts, problem.request.previous, problem.request.first_number)
    # A layer's costs stay those of one person, and its pairings are checked once they have their seats.
    costs: list[float] = (
        costs_if_legal(problem, drafts) if checked and not problem.outline.seats else columns.cost.tolist()
    )
    if not objective.can_hold(chosen.batch):
        raise Code.SOLVE_FAILED.error(f"the method {method} operated a leg twice", "this is a fault in Dutyline")
    pairings = tuple(replace(draft, id=id, cost=cost) for draft, id, cost in zip(drafts, ids, costs, strict=True))
    missed = np.flatnonzero(problem.needed & ~problem.covered(columns.batch))
    # A pattern's first day has no yesterday to come from, so its legs are explained by their next copies.
    later = missed + problem.request.pattern * (problem.departure[missed] < _DAY)
    # Only our own methods are known to try every way through a leg.
    is_own = not isinstance(problem.request.method, str)
    reasons = [(STOPPED, "")] * len(missed)
    if checked:
        reasons = explain(objective, chosen, later, solution.arcs, hurried=solution.hurried or is_own)
    if checked and is_own and not solution.reached:
        reasons = [(why.replace(STOPPED, f"the method {method} gave no pairing for it"), edge) for why, edge in reasons]
    for limit, count in Counter(why.partition(BREAKS)[2] for why, _ in reasons if BREAKS in why).items():
        left = f"{count:,} leg{' is' if count == 1 else 's are'} left uncovered"
        Code.INFEASIBLE.warn(f"{left} to keep {limit}", "loosen that limit, or give it a lower penalty")
    standings = objective.limits.plan.standings(columns.batch)
    for each in (each for each in standings if each.broken):
        Code.INFEASIBLE.warn(f"no plan was found that meets {each}", "loosen that limit, or give it a penalty")
    penalties = {
        "uncovered": float(problem.outline.uncovered[missed].sum()),
        "limits": objective.limits.charge(objective.used(chosen), hard_ones=False),
        "changes": problem.request.change_penalty * len(changed),
    }
    value = sum(costs) + sum(penalties.values())
    is_sound = not any(each.broken for each in standings)
    bound = bound_beside(problem.request.method, solution.bound, value, proven=solution.proven) if is_sound else None
    return Plan(
        pairings=pairings,
        uncovered=tuple(
            Uncovered(problem.legs[leg], *why, float(problem.outline.uncovered[leg]))
            for leg, why in zip(missed.tolist(), reasons, strict=True)
        ),
        objective=value,
        bound=bound,
        bound_proven=solution.proven and bound is not None,
        penalties=penalties,
        limits=objective.limits.uses(columns),
        plan_limits=standings,
        changed=changed,
        bases=tuple(problem.bases),
        method=method,
        ruleset=engine.name,
        operator=engine.operator,
        category=engine.category,
        revision=problem.outline.revision,
        stages=solution.stages,
        by_trial=solution.by_trial,
        assumptions=problem.outline.assumptions,
        rules=getattr(engine, "choice", None),
        checked=checked,
    )

"""One run of a method on some legs, from the engine's session to a checked plan."""

from contextlib import closing
from dataclasses import replace

import numpy as np

from legality.errors import Code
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
from solver.pairing.reasons import STOPPED, explain
from solver.pairing.replanning import carry_over, name
from solver.running.ragged import first_legs
from solver.running.timer import StoppedError, Timer

NO_PLAN = "before it had a whole plan"
_DAY = 1440


def attempt(request: Request, timer: Timer) -> Plan:
    timer.report("starting", objective=None, bound=None, bound_proven=False)
    with closing(Problem(request, timer)) as problem:
        locked, earlier = carry_over(problem.under(Timer()))
        objective = Objective(problem, LimitRows(problem, request.limits), locked, earlier)
        checkpoint = Checkpoint(objective)
        checkpoint.keep(start := checkpoint.resumed)
        try:
            if objective.free.any():
                solution = run(request.method, OpenTask(objective, checkpoint))
            else:
                solution = Result(start, objective.value(start), True)
            checkpoint.keep(solution.columns)
            if timer.cut_short and not solution.reached and not objective.is_optimal(solution.columns, solution.bound):
                solution = replace(solution, reached="before its search had ended", hurried=True)
        except StoppedError:
            held = objective.merge(earlier, checkpoint.plan)
            reached = "with the pairings that it held" if objective.is_whole(held) else NO_PLAN
            solution = Result(held, reached=reached, hurried=True)
        finally:
            checkpoint.write()
        timer.report("checking")
        cause = "on request" if timer.asked_to_stop else "by the time limit"
        plan = _finish(replace(objective, problem=problem.at_any_date().under(Timer())), solution)
        return replace(plan, stopped=solution.reached and f"{cause}, {solution.reached}")


def _finish(objective: Objective, solution: Result) -> Plan:
    """Check the plan once more, as a user would, and account for every leg."""
    problem = objective.problem
    chosen = objective.within_hard_limits(without_needless_deadheads(objective, solution.columns))
    engine, method = problem.request.engine, name_of(problem.request.method)
    columns = Columns.join([objective.locked, chosen])
    columns = columns.take(np.lexsort((columns.batch.bases, first_legs(columns.batch))))
    drafts = problem.pairings(columns.batch)
    ids, changed = name(drafts, problem.request.previous)
    verdicts = engine.check(drafts)
    for verdict in verdicts:
        if verdict.revision != problem.outline.revision:
            raise Code.SOLVE_FAILED.error(
                "the rules changed during the solve, and a plan never mixes revisions", "solve again"
            )
        if not verdict.legal:
            raise Code.SOLVE_FAILED.error(
                f"the last check overturned a verdict ({verdict.violations[0].message})", "check the plugins"
            )
    if not objective.can_hold(chosen.batch):
        raise Code.SOLVE_FAILED.error(f"the method {method} operated a leg twice", "this is a fault in Dutyline")
    pairings = tuple(
        replace(draft, id=id, cost=each.cost) for draft, id, each in zip(drafts, ids, verdicts, strict=True)
    )
    missed = np.flatnonzero(problem.needed & ~problem.covered(columns.batch))
    # A pattern's first day has no yesterday to come from, so its legs are explained by their next copies.
    later = missed + problem.request.pattern * (problem.departure[missed] < _DAY)
    reasons = explain(objective, chosen, later, solution.arcs, hurried=solution.hurried)
    if not isinstance(problem.request.method, str) and not solution.reached:
        reasons = [
            (f"the method {method} gave no pairing for it" if why == STOPPED else why, edge) for why, edge in reasons
        ]
    standings = objective.limits.plan.standings(columns.batch)
    for each in (each for each in standings if each.broken):
        Code.INFEASIBLE.warn(f"no plan was found that meets {each}", "loosen that limit, or give it a penalty")
    penalties = {
        "uncovered": float(problem.outline.uncovered[missed].sum()),
        "limits": objective.limits.charge(objective.used(chosen), hard_ones=False),
        "changes": problem.request.change_penalty * len(changed),
    }
    value = sum(verdict.cost for verdict in verdicts) + sum(penalties.values())
    is_sound = not any(each.broken for each in standings)
    bound = bound_beside(problem.request.method, solution.bound, value, proven=solution.proven) if is_sound else None
    return Plan(
        pairings=pairings,
        uncovered=tuple(Uncovered(problem.legs[leg], *why) for leg, why in zip(missed.tolist(), reasons, strict=True)),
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
    )

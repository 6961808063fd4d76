"""Running any `Method` on a task. Nothing that a user's own method says is believed until it is checked."""

import math
from dataclasses import dataclass, field
from typing import cast

from legality import DutylineError, InputError, PluginError, ServiceError
from legality.errors import Code
from solver.pairing.methods.choices import METHODS
from solver.pairing.methods.result import Result
from solver.pairing.methods.task import OpenTask
from solver.pairing.model.method import Method, Solution, Task, name_of
from solver.running.bounds import checked_bound
from solver.running.timer import StoppedError


@dataclass(frozen=True)
class _Detailed(Solution):
    result: Result = field(kw_only=True)


@dataclass(frozen=True)
class _Shipped:
    """One of ours. It reaches behind the task for speed, and its pairings are left to the last check."""

    name: str

    def solve(self, task: Task) -> Solution:
        own = cast(OpenTask, task)
        result = METHODS[self.name](own.objective, own.checkpoint)
        return _Detailed(own.pairings(result.columns), result.bound, result.proven, result=result)


def run(chosen: Method | str, task: OpenTask) -> Result:
    method = _Shipped(chosen) if isinstance(chosen, str) else chosen
    try:
        solution = method.solve(task)
    except Exception as error:
        if isinstance(method, _Shipped) or isinstance(error, ServiceError | PluginError):
            raise
        if not isinstance(error, StoppedError):
            raise _failure(method, f"raised {type(error).__name__}: {error}", "its traceback shows where") from error
        task.master.choose()
        task.checkpoint.keep(task.held)
        raise
    return solution.result if isinstance(solution, _Detailed) else _checked(method, task, solution)


def _checked(method: Method, task: OpenTask, solution: object) -> Result:
    if not isinstance(solution, Solution):
        raise _failure(method, f"returned a {type(solution).__name__}", "return a solver.Solution(pairings)")
    try:
        value = task.offer(task.checked(solution.pairings))
    except InputError as error:
        found = error.diagnostic
        problem = f"{found.place}: {found.problem}" if found.place else found.problem
        raise _failure(method, f"returned a wrong plan: {problem}", found.cure) from None
    bound = None if solution.bound == -math.inf else solution.bound
    if bound is None and solution.proven:
        raise _failure(method, "calls its bound proven, and gives none", "give the bound, or leave out proven")
    # Even an estimate cannot lie above the plan that it comes with.
    bound = bound_beside(method, bound, value, proven=True)
    hurried = not task.seconds_left and not (solution.proven and task.objective.is_optimal(task.held, bound))
    return Result(task.held, bound, solution.proven, reached="before its search had ended" * hurried, hurried=hurried)


def bound_beside(method: Method | str, bound: float | None, objective: float, *, proven: bool) -> float | None:
    """As `checked_bound`, but a false proof by a user's method is that method's fault."""
    found = checked_bound(bound, objective, proven=proven and isinstance(method, str))
    if proven and bound is not None and found is None and not isinstance(method, str):
        problem = f"gave the bound {bound:,.2f}, and there is a plan worth {objective:,.2f}"
        raise _failure(method, problem, "a bound lies under every plan's objective, with its penalties")
    return found


def _failure(method: Method, problem: str, cure: str) -> DutylineError:
    return Code.METHOD_FAILED.error(f"the method {name_of(method)} {problem}", cure)

"""Keeping every worker busy with windows until the gains dry up."""

from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future

import numpy as np

from solver.pairing.methods.priced.first_plan import FirstPlan
from solver.pairing.methods.priced.windows import Window, Windows
from solver.pairing.model.columns import Columns
from solver.pairing.model.objective import Objective

# A pass is enough windows to free each row this many times. One that gains under this share of the value is slow.
_FREED, _LEAST_WINDOWS, _SLOW = 3, 12, 2e-4
_MOST_EFFORT = 3.0


def improve(
    objective: Objective,
    start: FirstPlan,
    plan: Columns,
    submit: Callable[[Window], Future[Columns]],
    rng: np.random.Generator,
) -> Generator[tuple[Columns, int], None, None]:
    """After each window: the plan, and how many passes in a row have been slow.

    Results are taken in the order of submission, so the plans do not depend on which worker is quickest.
    """
    request, timer = objective.problem.request, objective.problem.timer
    windows, flight = Windows(objective, start.network, rng), deque[tuple[Window, Future[Columns]]]()
    value = at_pass = objective.value(plan)
    slow = freed = done = 0
    try:
        while not timer.over():
            while len(flight) <= request.workers:
                busy = np.any([~objective.free, *(window.open for window, _ in flight)], axis=0)
                window = windows.next(plan, busy, start.prices, start.memory)
                flight.append((window, submit(window)))
            window, future = flight.popleft()
            plan = objective.merge(plan, timer.wait_for(future, Columns.none()))
            value, freed, done = objective.value(plan), freed + int(window.open.sum()), done + 1
            if done >= _LEAST_WINDOWS and (freed >= _FREED * objective.free.sum() or done > objective.free.sum() / 10):
                flying = float(plan.cost.sum()) or value
                slow = slow + 1 if at_pass - value <= _SLOW * flying else 0
                windows.effort = min(windows.effort * (1.2 if slow else 1), _MOST_EFFORT)
                at_pass, freed, done = value, 0, 0
            yield plan, slow
    finally:
        for _, future in flight:
            future.cancel()

"""Running bases and groups side by side, on threads or on an executor, within one time limit."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from solver.rostering.search.search import Search
from solver.rostering.sketch.study import Study
from solver.running.timer import Timer

_Result = TypeVar("_Result")
# A slice on an executor is longer, since its group travels there and back.
_SLICE, _REMOTE_SLICE, _UNTIMED_SLICE = 1.0, 6.0, 0.125


class Workers:
    """A task takes its subject, any further arguments, and a timer."""

    def __init__(self, count: int, executor: Executor | None, timer: Timer) -> None:
        self._count, self._executor, self._timer = count, executor, timer
        self._threads = ThreadPoolExecutor(count, "roster")

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)

    def each(
        self, task: Callable[..., _Result], jobs: Sequence[tuple[Any, ...]], sizes: Sequence[float], seconds: float
    ) -> list[_Result]:
        """The largest first. They share these seconds by their sizes."""
        total, futures = sum(sizes) or 1, {}
        for at in sorted(range(len(jobs)), key=lambda at: -sizes[at]):
            futures[at] = self._submit(task, jobs[at], seconds * min(self._count * max(sizes[at], 1e-9) / total, 1))
        return [self._result(futures[at]) for at in range(len(jobs))]

    def advance(self, searches: list[Search], reserve: float, watch: Callable[[], None]) -> None:
        """Slice by slice, so that all end together, `reserve` seconds before the limit. `watch` is called between."""
        running: dict[Future[Search], int] = {}
        while True:
            left, weights = self._timer.left - reserve, [len(it.best) * (1 - it.done) for it in searches]
            waiting = [at for at, it in enumerate(searches) if it.done < 1 and at not in running.values()]
            for at in (
                sorted(waiting, key=lambda at: searches[at].done)[: self._count - len(running)] if left > 0 else ()
            ):
                search, own = searches[at], left * _share(weights, at, self._count)
                seconds = min(_REMOTE_SLICE if self._executor else _SLICE, own) if math.isfinite(left) else math.inf
                until = search.done + ((1 - search.done) * seconds / own if math.isfinite(left) else _UNTIMED_SLICE)
                running[self._submit(Search.advance, (search, 1.0 if until > 0.9999 else until), seconds)] = at
            if not running:
                return
            for future in wait(running, 0.2, FIRST_COMPLETED).done:
                searches[running.pop(future)] = future.result()
            watch()

    def _submit(self, task: Callable[..., _Result], job: tuple[Any, ...], seconds: float) -> Future[_Result]:
        if self._executor:
            return self._executor.submit(_elsewhere, task, job, 1e-3 if self._timer.interrupted else seconds)
        return self._threads.submit(lambda: task(*job, self._timer.lasting(seconds)))

    def _result(self, future: Future[_Result]) -> _Result:
        while not wait([future], 0.2).done:
            self._timer.report()
        return future.result()


def _share(weights: Sequence[float], at: int, workers: int) -> float:
    """Of one worker's time. What the largest cannot use, since each runs on one worker, goes to the others."""
    others = sorted(weights)
    while workers > 1 and others and others[-1] * workers > sum(others):
        if others.pop() <= weights[at]:
            return 1.0
        workers -= 1
    return min(workers * weights[at] / sum(others), 1.0)


def _elsewhere(task: Callable[..., _Result], job: tuple[Any, ...], seconds: float) -> _Result:
    timer, found = Timer(seconds), None
    try:
        with timer.pausing_for_compiler():
            found = task(*job, timer)
        return found
    finally:
        if isinstance(job[0], Search):
            job[0].group.study.asker.release_copy()
        elif isinstance(found, Study):
            found.asker.close()

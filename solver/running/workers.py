"""Running tasks side by side, on threads or on a caller's executor, within one time limit.

A task is a function whose last argument is its own `Timer`.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from functools import partial
from typing import Any, TypeVar

from solver.running.cluster import Cluster, Tidy, run_timed
from solver.running.timer import Timer

_Result = TypeVar("_Result")


class Workers:
    """`count` tasks at a time. Those on threads stop when `timer` is told to, and report through it."""

    def __init__(self, count: int, executor: Executor | None, timer: Timer, tidy: Tidy) -> None:
        self.count, self.executor, self.timer, self._tidy = count, executor, timer, tidy
        self._threads = ThreadPoolExecutor(count)
        self._cluster = Cluster(executor, count, timer) if executor else None

    def close(self) -> None:
        if self._cluster:
            self._cluster.close()
        self._threads.shutdown(cancel_futures=True)

    def submit(self, task: Callable[..., _Result], arguments: Sequence[Any], seconds: float) -> Future[_Result]:
        if self._cluster is None:
            return self._threads.submit(lambda: task(*arguments, self.timer.lasting(seconds)))
        due = self.timer.seconds + seconds

        def here() -> _Result:
            """The time that the task has waited is lost to it."""
            result = None
            try:
                return (result := task(*arguments, self.timer.lasting(due - self.timer.seconds)))
            finally:
                self._tidy(arguments, result)

        return self._cluster.submit(partial(run_timed, task, arguments, seconds, self._tidy), here)

    def map(
        self, task: Callable[..., _Result], jobs: Sequence[Sequence[Any]], sizes: Sequence[float], seconds: float
    ) -> list[_Result]:
        """The task's result for each job's arguments. The largest begin first, and they share the seconds by size."""
        total, futures = sum(sizes) or 1, {}
        for at in sorted(range(len(jobs)), key=lambda at: -sizes[at]):
            futures[at] = self.submit(task, jobs[at], seconds * min(self.count * max(sizes[at], 1e-9) / total, 1))
        return [self._result(futures[at]) for at in range(len(jobs))]

    def _result(self, future: Future[_Result]) -> _Result:
        while not wait([future], 0.2).done:
            self.timer.report()
        return future.result()

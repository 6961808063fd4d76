"""A caller's executor, watched, so that losing its workers costs time and never the result."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from contextlib import suppress
from dataclasses import dataclass
from threading import Event, Thread
from typing import Any, TypeVar

from legality.errors import Code, ServiceError
from solver.running.timer import Timer, cores

_Result = TypeVar("_Result")
# Closes what a task opened on an executor. It is called there, with the task's arguments and its result or None.
Tidy = Callable[[Sequence[Any], Any], None]
# Seconds: between looks at the tasks and at the workers; for a worker to come back; for an answer once time is up.
_TICK, _ROLL_CALL, _ABSENCE, _GRACE = 0.05, 1.0, 5.0, 2.0


def run_timed(
    task: Callable[..., _Result], arguments: Sequence[Any], seconds: float, tidy: Tidy | None = None
) -> _Result:
    """A timer cannot travel to another process, so the task gets a new one there, which starts when it does."""
    timer, result = Timer(seconds), None
    try:
        with timer.pausing_for_compiler():
            return (result := task(*arguments, timer))
    finally:
        if tidy:
            tidy(arguments, result)


@dataclass(eq=False)
class _Sent:
    there: Future[Any]
    here: Callable[[], Any]
    result: Future[Any]


class Cluster:
    """Tasks go to the executor. One that it loses, or has not answered soon after the `timer` ends, is done here."""

    def __init__(self, executor: Executor, count: int, timer: Timer) -> None:
        self._executor, self._timer, self._threads = executor, timer, ThreadPoolExecutor(min(count, cores()))
        # Threads are never lost, and they work on the very objects that a second try would change.
        self._is_remote = not isinstance(executor, ThreadPoolExecutor)
        self._sent: list[_Sent] = []
        self._closed, self._warned = Event(), False
        self._broken = self._deserted = ""
        self._watcher = Thread(target=self._watch, daemon=True)
        self._watcher.start()
        # Dask's futures wait for a worker for ever, and only the client behind its executor knows that none is left.
        if nthreads := getattr(getattr(executor, "_client", None), "nthreads", None):
            Thread(target=self._count_workers, args=(nthreads,), daemon=True).start()

    def close(self) -> None:
        self._closed.set()
        self._watcher.join()
        for each in self._sent:
            each.there.cancel()
        self._threads.shutdown(cancel_futures=True)

    def submit(self, task: Callable[[], _Result], here: Callable[[], _Result]) -> Future[_Result]:
        """`here` does the same work in this process."""
        if not (self._broken or self._deserted or self._timer.over()):
            try:
                there = self._executor.submit(task)
            except Exception as error:
                # Dask has no class of its own for a scheduler that has gone.
                self._broken = f"takes no more tasks ({error})"
            else:
                self._sent.append(sent := _Sent(there, here, Future()))
                return sent.result
        self._warn(self._broken or self._deserted)
        return self._threads.submit(here)

    def _watch(self) -> None:
        in_time = time.monotonic()
        while not self._closed.is_set():
            if sent := [*self._sent]:
                wait([each.there for each in sent], _TICK, FIRST_COMPLETED)
            else:
                self._closed.wait(_TICK)
            in_time = in_time if self._timer.over() else time.monotonic()
            late = self._is_remote and time.monotonic() - in_time > _GRACE
            for each in sent:
                if each.there.done() or each.result.cancelled() or self._broken or self._deserted or late:
                    self._sent.remove(each)
                    self._settle(each)

    def _settle(self, sent: _Sent) -> None:
        answered = sent.there.done()
        if answered and (loss := _loss(sent.there)) and self._is_remote:
            self._broken, answered = self._broken or f"lost a task ({loss})", False
        sent.there.cancel()
        if not sent.result.set_running_or_notify_cancel():
            return
        source = sent.there if answered else self._threads.submit(self._again, sent.here)
        source.add_done_callback(lambda done: _pass_on(done, sent.result))

    def _again(self, here: Callable[[], _Result]) -> _Result:
        self._warn(self._broken or self._deserted)
        return here()

    def _count_workers(self, nthreads: Callable[[], object]) -> None:
        seen = time.monotonic()
        while not self._closed.wait(_ROLL_CALL):
            with suppress(Exception):
                seen = time.monotonic() if nthreads() else seen
            self._deserted = "has no workers" if time.monotonic() - seen > _ABSENCE else ""

    def _warn(self, trouble: str) -> None:
        if trouble and not self._warned:
            self._warned = True
            Code.SERVER_UNREACHABLE.warn(f"the cluster {trouble}, so its work is done on this machine", "see its log")


def _loss(future: Future[Any]) -> str:
    """What kept a worker from a task that may well succeed here, or "" if the task itself has answered or failed."""
    error = CancelledError() if future.cancelled() else future.exception()
    name = type(error).__name__
    if isinstance(error, BrokenExecutor | CancelledError | ServiceError | OSError) or name == "KilledWorker":
        return str(error) or name
    return ""


def _pass_on(done: Future[_Result], result: Future[_Result]) -> None:
    if error := CancelledError() if done.cancelled() else done.exception():
        result.set_exception(error)
    else:
        result.set_result(done.result())

"""When to stop, and telling the caller how far a solve has come."""

import math
import os
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import AbstractContextManager, contextmanager
from copy import copy
from dataclasses import dataclass, replace
from threading import Event, Lock
from typing import Any, TypeVar

from numba.core import event

COMPILING = "compiling, on the first run only"
_REPORT_EVERY = 0.2
_Result = TypeVar("_Result")


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    """A solve as it stands.

    Attributes:
        phase: What it is doing, in words for people.
        seconds: Since it began, without time spent compiling.
        objective: That of the best solution so far, if there is one.
        bound: A figure that no objective lies under, if there is one.
        bound_proven: Whether that is proven, and not an estimate.
        candidates: How many pairings or rosters the engine has been asked about.
        uncovered: The part of the objective that is the penalty for uncovered legs or empty seats.
    """

    phase: str
    seconds: float
    objective: float | None
    bound: float | None
    bound_proven: bool
    candidates: int
    uncovered: float = 0.0


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class StoppedError(Exception):
    """Time ran out, or the caller said stop, in a step that has no partial result."""


class Timer:
    """A time limit that all threads of a solve share, and the one way by which they report progress.

    Time stands still while numba compiles, which it does once a machine.
    """

    def __init__(
        self,
        limit: float | None = None,
        progress: Callable[[Progress], object] | None = None,
        stop: Event | None = None,
    ) -> None:
        self.limit = math.inf if limit is None else limit
        self._clock, self._began = _Clock(progress), 0.0
        self._callers_stop, self._is_silent = stop or Event(), False
        self._stops = [self._callers_stop, Event()]

    def part(self, share: float) -> "Timer":
        """A timer for this share of the time left. It stops when this one is told to, and reports through it."""
        return self.lasting(share * self.left)

    def lasting(self, seconds: float) -> "Timer":
        """The same, for so many seconds from now."""
        part = copy(self)
        part.limit, part._began = max(seconds, 1e-3), self._clock.seconds
        part._stops = [*self._stops, Event()]
        return part

    def at_least(self, age: float) -> "Timer":
        """The same timer, but it does not run out before the whole solve is so many seconds old."""
        longer = copy(self)
        longer.limit = max(self.limit, age - self._began)
        return longer

    def silent(self) -> "Timer":
        """The same timer for a part of a solve, whose own objective and bound are not worth reporting."""
        other = copy(self)
        other._is_silent = True
        return other

    def endless(self) -> "Timer":
        """A timer for work that must be finished. It reports through this one, and never stops."""
        other = copy(self)
        other.limit, other._stops = math.inf, [Event()]
        return other

    @property
    def seconds(self) -> float:
        return self._clock.seconds - self._began

    @property
    def left(self) -> float:
        return 0.0 if self.interrupted else self.limit - self.seconds

    @property
    def interrupted(self) -> bool:
        return any(stop.is_set() for stop in self._stops)

    @property
    def asked_to_stop(self) -> bool:
        """Whether the caller of the solve has said stop."""
        return self._callers_stop.is_set()

    @property
    def cut_short(self) -> bool:
        """Whether the caller or the limit has ended the work. Unlike `over`, it takes no notice of `halting`."""
        return self.asked_to_stop or self.seconds >= self.limit

    def over(self, share: float = 1.0) -> bool:
        """Whether this share of the time limit is spent."""
        return self.interrupted or self.seconds >= share * self.limit

    def require_time(self) -> None:
        if self.over():
            raise StoppedError

    @contextmanager
    def halting(self) -> Iterator[None]:
        """However this block is left, tell the threads that are still at work to stop."""
        try:
            yield
        finally:
            self._stops[-1].set()

    def wait_for(self, future: Future[_Result], otherwise: _Result) -> _Result:
        """The future's result, unless it is still not there a moment after time is up."""
        while not wait([future], timeout=0.1).done:
            if self.over():
                return otherwise
        return future.result()

    def count(self, candidates: int) -> None:
        self._clock.count(candidates)

    def report(self, phase: str | None = None, **figures: float | None) -> None:
        """`figures` are fields of `Progress`. The others stay as they were."""
        self._clock.show(**({} if self._is_silent else figures), **({"phase": phase} if phase else {}))

    def pausing_for_compiler(self) -> AbstractContextManager[None]:
        return event.install_listener("numba:compile", self._clock)  # type: ignore[no-any-return]


class _Clock(event.Listener):  # type: ignore[misc]
    """The seconds and the figures of a whole solve."""

    def __init__(self, progress: Callable[[Progress], object] | None) -> None:
        self._progress, self._lock = progress, Lock()
        self._now = Progress(phase="starting", seconds=0, objective=None, bound=None, bound_proven=False, candidates=0)
        self._started, self._shown_at, self._candidates = time.monotonic(), -math.inf, 0
        self._compiling, self._paused_at, self._pausing = 0, 0.0, Lock()

    @property
    def seconds(self) -> float:
        return (self._paused_at if self._compiling else time.monotonic()) - self._started

    def count(self, candidates: int) -> None:
        with self._lock:
            self._candidates += candidates
        if time.monotonic() - self._shown_at > _REPORT_EVERY:
            self.show()

    def show(self, **changes: Any) -> None:
        with self._lock:
            self._now = now = replace(self._now, seconds=self.seconds, candidates=self._candidates, **changes)
            self._shown_at = time.monotonic()
            if self._progress:
                self._progress(replace(now, phase=COMPILING) if self._compiling else now)

    def on_start(self, _: object) -> None:
        with self._pausing:
            if first := not self._compiling:
                self._paused_at = time.monotonic()
            self._compiling += 1
        if first:
            self.show()

    def on_end(self, _: object) -> None:
        with self._pausing:
            if last := self._compiling == 1:
                self._started += time.monotonic() - self._paused_at
            self._compiling = max(self._compiling - 1, 0)
        if last:
            self.show()

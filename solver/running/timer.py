"""When to stop, and telling the caller how far a solve has come."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from threading import Event, Lock
from typing import TypeVar

from numba.core import event

_REPORT_EVERY = 0.2
_Result = TypeVar("_Result")


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    """A solve as it stands. `candidates` counts all that the engine has been asked about."""

    phase: str
    seconds: float
    objective: float | None
    bound: float | None
    bound_proven: bool
    candidates: int


class StoppedError(Exception):
    """Time ran out, or the caller said stop, in a step that has no partial result."""


class Timer:
    """Shared by all threads of a solve. The clock stands still while numba compiles, which it does once a machine."""

    def __init__(
        self,
        time_limit: float | None = None,
        progress: Callable[[Progress], object] | None = None,
        stop: Event | None = None,
    ) -> None:
        self.time_limit = math.inf if time_limit is None else time_limit
        self.objective: float | None = None
        self.bound: float | None = None
        self.phase, self.proven = "starting", False
        self._progress, self._asked, self._halted = progress, stop or Event(), False
        self._started, self._reported, self._candidates = time.monotonic(), -math.inf, 0
        self._compiling, self._paused_at = 0, 0.0
        self._lock = Lock()

    @property
    def seconds(self) -> float:
        return (self._paused_at if self._compiling else time.monotonic()) - self._started

    @property
    def left(self) -> float:
        return 0.0 if self.interrupted else self.time_limit - self.seconds

    @property
    def interrupted(self) -> bool:
        return self._halted or self._asked.is_set()

    def over(self, share: float = 1.0) -> bool:
        """Whether this share of the time limit is spent."""
        return self.interrupted or self.seconds >= share * self.time_limit

    def require_time(self) -> None:
        if self.over():
            raise StoppedError

    @contextmanager
    def halting(self) -> Iterator[None]:
        """However this block is left, tell the threads that are still at work to stop."""
        try:
            yield
        finally:
            self._halted = True

    def wait_for(self, future: Future[_Result], otherwise: _Result) -> _Result:
        """The future's result, unless it is still not there a moment after time is up."""
        while not wait([future], timeout=0.1).done:
            if self.over():
                return otherwise
        return future.result()

    def count(self, candidates: int) -> None:
        with self._lock:
            self._candidates += candidates
        if time.monotonic() - self._reported > _REPORT_EVERY:
            self.report()

    def report(
        self,
        phase: str | None = None,
        *,
        objective: float | None = None,
        bound: float | None = None,
        proven: bool = False,
    ) -> None:
        with self._lock:
            self.phase, self._reported = phase or self.phase, time.monotonic()
            self.objective = self.objective if objective is None else objective
            if bound is not None:
                self.bound, self.proven = bound, proven
            if self._progress:
                self._progress(
                    Progress(
                        phase="compiling, on the first run only" if self._compiling else self.phase,
                        seconds=self.seconds,
                        objective=self.objective,
                        bound=self.bound,
                        bound_proven=self.proven,
                        candidates=self._candidates,
                    )
                )

    @contextmanager
    def pausing_for_compiler(self) -> Iterator[None]:
        timer = self

        class Listener(event.Listener):  # type: ignore[misc]
            def on_start(self, _: object) -> None:
                if not timer._compiling:
                    timer._paused_at = time.monotonic()
                timer._compiling += 1
                if timer._compiling == 1:
                    timer.report()

            def on_end(self, _: object) -> None:
                if timer._compiling == 1:
                    timer._started += time.monotonic() - timer._paused_at
                timer._compiling = max(timer._compiling - 1, 0)

        with event.install_listener("numba:compile", Listener()):
            yield

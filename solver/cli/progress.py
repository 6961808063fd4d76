"""Live progress on standard error, and Ctrl-C as a request to stop."""

import math
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from rich.console import Console
from rich.text import Text

from legality.errors import Code
from legality.report.outcome import net_gap
from solver.running.bounds import checked_bound
from solver.running.timer import COMPILING, Progress

_LINE_EVERY, _BETTER_EVERY, _LONGEST_START = 2.0, 0.2, 2.0
_TOO_EARLY = Code.SOLVE_FAILED.of("the run was stopped before it had a result, so none is written", "give it more time")
_FAILURE = 3


def started_at() -> float:
    """A time limit is for the whole command, and starting Python is nearly all processor time."""
    return time.monotonic() - min(time.process_time(), _LONGEST_START)


def time_left(limit: float | None, began: float) -> float | None:
    return max(limit - (time.monotonic() - began), limit / 2) if limit is not None and limit > 0 else limit


def describe(progress: Progress) -> str:
    parts = [f"{progress.seconds:5.1f} s", progress.phase]
    if progress.objective is not None:
        parts.append(f"best {progress.objective:,.0f}")
    # A false proof is warned of once, when the solve ends.
    if progress.objective and (bound := checked_bound(progress.bound, progress.objective, proven=False)) is not None:
        gap = net_gap(progress.objective, bound, progress.uncovered)
        shown = f"gap {gap:.2%}" if bound >= 0 else f"bound {bound:,.0f}"
        parts.append(f"{shown}{'' if progress.bound_proven else ' (estimate)'}")
    if progress.candidates and progress.seconds > 0:
        parts.append(f"{progress.candidates / progress.seconds:,.0f} candidates/s")
    return "  ".join(parts)


@contextmanager
def showing_progress(wanted: bool | None) -> Iterator[Callable[[Progress], None] | None]:
    """One changing line on a terminal. Elsewhere nothing, or a line every few seconds if `wanted`."""
    if wanted is False or not (wanted or sys.stderr.isatty()):
        yield None
    elif sys.stderr.isatty():
        with Console(stderr=True).status("starting") as status:
            yield lambda progress: status.update(Text(describe(progress)))
    else:
        seen: set[str] = set()
        printed, best = 0.0, math.inf

        def show(progress: Progress) -> None:
            nonlocal printed, best
            better = progress.objective is not None and progress.objective < best - 0.5
            if progress.phase not in seen or time.monotonic() - printed > (_BETTER_EVERY if better else _LINE_EVERY):
                # A log that is full, or whose reader has gone, must not end the run.
                with suppress(OSError):
                    print(describe(progress), file=sys.stderr, flush=True)
                seen.add(progress.phase)
                printed, best = time.monotonic(), progress.objective or best

        yield show


@contextmanager
def ending_early(
    stop: threading.Event, show: Callable[[Progress], None] | None, *, always: bool = False
) -> Iterator[Callable[[Progress], None]]:
    """Passes progress on to `show`. A stop before there is any result ends the command if it is compiling, or `always`.

    Nothing can interrupt the compiler, so then the process ends from another thread.
    """
    compiling, has_result = False, threading.Event()

    def note(progress: Progress) -> None:
        nonlocal compiling
        compiling = progress.phase == COMPILING
        if always and stop.is_set() and not has_result.is_set() and not compiling:
            raise Code.SOLVE_FAILED.raises(_TOO_EARLY)
        if progress.objective is not None:
            has_result.set()
        if show:
            show(progress)

    def watch() -> None:
        while not has_result.wait(0.1):
            if compiling and stop.is_set():
                Console(stderr=True).show_cursor()
                print(f"error: {_TOO_EARLY}", file=sys.stderr, flush=True)
                os._exit(_FAILURE)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield note
    finally:
        has_result.set()


@contextmanager
def stopping_on_signal() -> Iterator[threading.Event]:
    """The first Ctrl-C or SIGTERM sets the event. A second one ends the process as usual."""
    stop = threading.Event()
    signals = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()

    def ask_to_stop(*_: object) -> None:
        stop.set()
        for number in signals:
            signal.signal(number, signal.SIG_DFL)

    usual = [signal.signal(number, ask_to_stop) for number in signals]
    try:
        yield stop
    finally:
        for number, handler in zip(signals, usual, strict=True):
            signal.signal(number, handler)

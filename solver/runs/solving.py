"""Solving a run's parts side by side, each as a task on an executor."""

import multiprocessing
import signal
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
    wait,
)
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext
from dataclasses import replace
from functools import partial
from threading import Event
from typing import Any

from legality import DutylineError, Engine, read_airports
from legality.arguments import forgiving
from legality.errors import Code
from legality.stream import Judge
from solver.pairing.model.plan import Plan
from solver.pairing.solving import solve
from solver.running.cluster import Cluster
from solver.running.timer import Timer, cores
from solver.runs.reading import Part, Run

JudgeFor = Callable[[Run, str], AbstractContextManager[Judge]]

_shared: dict[str, Any] = {}


def _engine(run: Run, category: str) -> AbstractContextManager[Judge]:
    zones = read_airports(run.airports) if run.airports else None
    layers = {"operator": run.operator, "category": category, "derogation": run.derogation}
    return nullcontext(Engine(run.rules, overrides=run.overrides, airports=zones, **layers))  # type: ignore[arg-type]


@forgiving
def solve_run(
    run: Run,
    *,
    judge: JudgeFor = _engine,
    executor: Executor | None = None,
    workers: int | None = None,
    stop: Event | None = None,
) -> Iterator[tuple[Part, Plan | DutylineError]]:
    """Yield each part with its plan, or with the error that ended it, as it finishes. The largest begin first.

    Args:
        run: As `read_run` gives it.
        judge: Opens an engine for the run and a crew category, as a context manager. It must be picklable.
        executor: Where to solve the parts, in place of local processes.
        workers: Parts at a time. By default, one for each core.
        stop: Once it is set no part begins, and local ones end early.
    """
    if workers is not None and workers < 1:
        raise Code.BAD_VALUE.error(f"workers is {workers}", "give 1 or more")
    bare, revisions, stop = replace(run, parts=()), {}, stop or Event()
    for category in dict.fromkeys(part.category for part in run.parts):
        with judge(bare, category) as engine:
            revisions[category] = engine.revision
    waiting, running = sorted(run.parts, key=lambda part: len(part.legs)), dict[Future[Plan], Part]()
    at_once = min(workers or cores(), len(waiting))
    extra: dict[str, Any] = {} if executor else {"workers": max((workers or cores()) // at_once, 1)}
    with ExitStack() as stack:
        # gRPC does not survive a fork.
        context = multiprocessing.get_context("spawn")
        halt = context.Event()
        cluster = stack.enter_context(closing(Cluster(executor, at_once, Timer()))) if executor else None
        if executor is None and at_once == 1:
            executor, extra["stop"] = stack.enter_context(ThreadPoolExecutor(1)), halt
        elif executor is None:
            executor = stack.enter_context(ProcessPoolExecutor(at_once, context, _prepare, (halt,)))
        stack.callback(halt.set)
        while running or (waiting and not stop.is_set()):
            while waiting and len(running) < at_once and not stop.is_set():
                task = partial(_solve_part, bare, part := waiting.pop(), judge, revisions)
                here = partial(task, {"stop": halt})
                running[cluster.submit(partial(task, extra), here) if cluster else executor.submit(task, extra)] = part
            if stop.is_set():
                halt.set()
            for future in wait(running, 0.1, FIRST_COMPLETED).done:
                if isinstance(error := future.exception(), BrokenExecutor):
                    raise Code.SOLVE_FAILED.error(
                        "a worker process died, perhaps for lack of memory", "try fewer workers"
                    )
                yield running.pop(future), error if isinstance(error, DutylineError) else future.result()


def _prepare(halt: object) -> None:
    """Ctrl-C reaches every process of a terminal, and a worker should hear of it only as a request to stop."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _shared["stop"] = halt


def _solve_part(run: Run, part: Part, judge: JudgeFor, revisions: Mapping[str, str], extra: Mapping[str, Any]) -> Plan:
    with judge(run, part.category) as engine:
        if engine.revision != revisions[part.category]:
            raise Code.SOLVE_FAILED.error(
                "the rules are not those that the run began with", "give every worker the same, and rerun"
            )
        return solve(part.legs, engine, part.bases, rides=part.rides, **run.settings, **_shared, **extra)

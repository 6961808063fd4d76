"""Windows on other processes or machines. A worker builds the network once, from a parcel that comes with each task."""

import pickle
import zlib
from collections.abc import Callable
from concurrent.futures import Executor, Future
from dataclasses import dataclass, replace
from threading import Lock
from uuid import uuid4

import numpy as np

from legality import InputError, ServiceError
from solver.columns import Columns
from solver.control import Control, StoppedError
from solver.goal import Goal
from solver.master.caps import Caps
from solver.methods.job import Job
from solver.network.network import Network, build_network
from solver.priced.windows import Window, solve_window
from solver.problem import Problem

_lock = Lock()
_built: dict[str, tuple[Goal, Network]] = {}


@dataclass(frozen=True, slots=True)
class _Parcel:
    name: str
    contents: bytes


def submitter(job: Job, executor: Executor) -> Callable[[Window], Future[Columns]]:
    goal, problem = job.goal, job.goal.problem
    contents = (
        (job.engine, problem.outline.revision, tuple(problem.legs), problem.bases, problem.deadheads, problem.scope),
        (goal.caps.limits, goal.locked, goal.earlier, goal.change_penalty),
        job.seed,
    )
    try:
        parcel = _Parcel(uuid4().hex, zlib.compress(pickle.dumps(contents), 1))
    except (TypeError, AttributeError, pickle.PicklingError) as error:
        raise InputError(f"the engine cannot be sent to workers ({error}); give each plugin as a file") from None
    return lambda window: executor.submit(_work, parcel, window, problem.control.left)


def _work(parcel: _Parcel, window: Window, seconds: float) -> Columns:
    control = Control(seconds)
    with _lock:
        if parcel.name not in _built:
            for goal, _ in _built.values():
                goal.problem.session.close()
            _built.clear()
            _built[parcel.name] = _build(parcel)
        goal, network = _built[parcel.name]
    problem = goal.problem.under(control)
    try:
        return solve_window(replace(goal, problem=problem), replace(network, problem=problem), window)
    except StoppedError:
        return Columns.none()


def _build(parcel: _Parcel) -> tuple[Goal, Network]:
    (engine, revision, legs, bases, deadheads, scope), (limits, *rest), seed = pickle.loads(
        zlib.decompress(parcel.contents)
    )
    problem = Problem(legs, bases, engine.open(legs, bases), Control(), deadheads=deadheads, scope=scope)
    if problem.outline.revision != revision:
        raise ServiceError(f"a worker has revision {problem.outline.revision}, not {revision}; give all the same rules")
    return Goal(problem, Caps(problem, limits), *rest), build_network(problem, np.random.default_rng(seed))

"""Tasks on other processes or machines. A worker builds the network once, from a parcel that comes with each."""

import pickle
import zlib
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, replace
from functools import partial
from threading import Lock
from typing import Any
from uuid import uuid4

import numpy as np

from legality.errors import Code
from solver.pairing.methods.column_generation.neighbourhood_search import Neighbourhood
from solver.pairing.methods.column_generation.time_decomposition import Stretch
from solver.pairing.model.columns import Columns
from solver.pairing.model.limit_rows import LimitRows
from solver.pairing.model.objective import Objective
from solver.pairing.model.problem import Problem
from solver.pairing.network.network import Network, build_network
from solver.running.cluster import Cluster, run_timed
from solver.running.timer import StoppedError, Timer

# Sends a task away. Its second argument does the same work here, should the cluster lose it.
Away = Callable[[Neighbourhood | Stretch, Callable[[], Any]], Future[Any]]
_lock = Lock()
_built: dict[str, tuple[Objective, Network]] = {}


@dataclass(frozen=True, slots=True)
class _Parcel:
    name: str
    contents: bytes


def submitter(objective: Objective, cluster: Cluster) -> Away:
    problem = objective.problem
    request = replace(problem.request, legs=tuple(problem.legs), previous=(), executor=None)
    contents = request, problem.outline.revision, objective.locked, objective.earlier
    try:
        parcel = _Parcel(uuid4().hex, zlib.compress(pickle.dumps(contents), 1))
    except (TypeError, AttributeError, pickle.PicklingError) as error:
        raise Code.BAD_ARGUMENTS.error(
            f"the engine cannot be sent to workers ({error})", "give each plugin as a file"
        ) from None
    # The workers build their networks while this process makes its quick plan. A fault shows in the first real task.
    for _ in range(request.workers):
        cluster.submit(partial(run_timed, _work, (parcel, None), problem.timer.left), lambda: None)
    return lambda task, here: cluster.submit(partial(run_timed, _work, (parcel, task), problem.timer.left), here)


def _work(parcel: _Parcel, task: Neighbourhood | Stretch | None, timer: Timer) -> object:
    with _lock:
        if parcel.name not in _built:
            for objective, _ in _built.values():
                objective.problem.close()
            _built.clear()
            _built[parcel.name] = _build(parcel)
        if task is None:
            return None
        objective, network = _built[parcel.name]
        _built[parcel.name] = objective, (network := network.filtered(task.warm_start.arc_filter))
    problem = objective.problem.under(timer)
    try:
        return task.run(replace(objective, problem=problem), replace(network, problem=problem))
    except StoppedError:
        return Columns.none() if isinstance(task, Neighbourhood) else None


def _build(parcel: _Parcel) -> tuple[Objective, Network]:
    request, revision, locked, earlier = pickle.loads(zlib.decompress(parcel.contents))
    problem = Problem(request, Timer())
    if problem.outline.revision != revision:
        raise Code.SERVER_RULES_CHANGED.error(
            f"a worker has revision {problem.outline.revision}, not {revision}", "give all the same rules"
        )
    objective = Objective(problem, LimitRows(problem, request.limits), locked, earlier)
    return objective, build_network(problem, np.random.default_rng(request.seed))

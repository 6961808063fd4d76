"""Tasks on other processes or machines. A worker opens the problem once, from a parcel that comes with each."""

import os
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
from legality.memory import keep_freed_memory
from solver.pairing.methods.column_generation.neighbourhood_search import Neighbourhood
from solver.pairing.methods.column_generation.time_decomposition import Stretch, is_large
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
_opened: dict[str, Objective] = {}
# Only a neighbourhood needs the whole network. A stretch builds its own part.
_networks: dict[str, Network] = {}


@dataclass(frozen=True, slots=True)
class _Parcel:
    name: str
    contents: bytes
    sender: int


def submitter(objective: Objective, cluster: Cluster) -> Away:
    problem = objective.problem
    request = replace(problem.request, legs=tuple(problem.legs), previous=(), executor=None)
    contents = request, problem.outline.revision, objective.locked, objective.earlier
    try:
        parcel = _Parcel(uuid4().hex, zlib.compress(pickle.dumps(contents), 1), os.getpid())
    except (TypeError, AttributeError, pickle.PicklingError) as error:
        raise Code.BAD_ARGUMENTS.error(
            f"the engine cannot be sent to workers ({error})", "give each plugin as a file"
        ) from None
    # The workers get ready while this process makes its quick plan. A fault shows in the first real task.
    for _ in range(request.workers):
        cluster.submit(partial(run_timed, _work, (parcel, None), problem.timer.left), lambda: None)
    return lambda task, here: cluster.submit(partial(run_timed, _work, (parcel, task), problem.timer.left), here)


def _work(parcel: _Parcel, task: Neighbourhood | Stretch | None, timer: Timer) -> object:
    with _lock:
        if parcel.name not in _opened:
            for objective in _opened.values():
                objective.problem.close()
            _opened.clear()
            _networks.clear()
            _opened[parcel.name] = _open(parcel)
        objective, network = _opened[parcel.name], _networks.get(parcel.name)
        if isinstance(task, Neighbourhood) or (task is None and not is_large(objective.problem)):
            network = network or build_network(objective.problem, np.random.default_rng(objective.problem.request.seed))
            _networks[parcel.name] = network = network.filtered(task.warm_start.arc_filter) if task else network
    objective = replace(objective, problem=objective.problem.under(timer))
    try:
        if isinstance(task, Neighbourhood) and network:
            return task.run(objective, replace(network, problem=objective.problem))
        return task.run(objective, None) if isinstance(task, Stretch) else None
    except StoppedError:
        return Columns.none() if isinstance(task, Neighbourhood) else None


def _open(parcel: _Parcel) -> Objective:
    # Dask has its workers give memory back at once, and a third of a task's time then goes on page faults.
    if parcel.sender != os.getpid():
        keep_freed_memory()
    request, revision, locked, earlier = pickle.loads(zlib.decompress(parcel.contents))
    problem = Problem(request, Timer())
    if problem.outline.revision != revision:
        raise Code.SERVER_RULES_CHANGED.error(
            f"a worker has revision {problem.outline.revision}, not {revision}", "give all the same rules"
        )
    return Objective(problem, LimitRows(problem, request.limits), locked, earlier)

"""What every method is given, and what it gives back."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Protocol

from legality.stream import Judge
from solver.columns import Columns
from solver.goal import Goal
from solver.network.connections import Arcs


@dataclass(frozen=True, eq=False)
class Job:
    """`start` holds pairings to go on from. `keep` is told each better plan, even a partial one."""

    goal: Goal
    engine: Judge
    seed: int
    rounds: int | None
    workers: int
    executor: Executor | None
    start: Columns
    keep: Callable[[Columns], None]


@dataclass(frozen=True, eq=False)
class Solution:
    """`columns` leaves out the locked pairings. `arcs` helps to explain uncovered legs."""

    columns: Columns
    bound: float | None = None
    proven: bool = False
    arcs: tuple[Arcs, ...] = ()


class Method(Protocol):
    def __call__(self, job: Job, /) -> Solution: ...

"""What every method is given, and what it gives back."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Protocol

from legality import InputError
from legality.stream import Judge
from solver.pairing.model.columns import Columns
from solver.pairing.model.objective import Objective
from solver.pairing.model.plan import Stage
from solver.pairing.network.connections import Arcs


@dataclass(frozen=True, kw_only=True)
class Multistart:
    """The settings of that method. `bias` is the chance that a draw takes the shortest connection left.

    Duties are built `constructions` times, and each set is joined into pairings `joinings` times. The counts default to
    250 and 25 for a few dozen legs, and fall as schedules grow.
    """

    bias: float = 0.25
    constructions: int | None = None
    joinings: int | None = None

    def __post_init__(self) -> None:
        if not 0 < self.bias <= 1:
            raise InputError(f"the bias is {self.bias}; give a chance above 0 and at most 1")
        for name in ("constructions", "joinings"):
            if (count := getattr(self, name)) is not None and count < 1:
                raise InputError(f"{name} is {count}; give 1 or more")


@dataclass(frozen=True, eq=False)
class Job:
    """`start` holds pairings to go on from. `keep` is told each better plan, even a partial one."""

    objective: Objective
    engine: Judge
    seed: int
    rounds: int | None
    workers: int
    executor: Executor | None
    start: Columns
    keep: Callable[[Columns], None]
    multistart: Multistart


@dataclass(frozen=True, eq=False)
class Solution:
    """`columns` leaves out the locked pairings. `arcs` helps to explain uncovered legs."""

    columns: Columns
    bound: float | None = None
    proven: bool = False
    arcs: tuple[Arcs, ...] = ()
    stages: tuple[Stage, ...] = ()


class Method(Protocol):
    def __call__(self, job: Job, /) -> Solution: ...

"""What a method of solving is, and all that it may count on. These names are promised, and what is behind them is not.

Candidates are batches of moves over the task's `legs` and `bases`, as in `legality.stream`. Plans are pairings.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from legality import Leg, Pairing
from legality.arguments import conform
from legality.stream import Batch, Session


@dataclass(frozen=True)
class Solution:
    """What a method returns.

    Attributes:
        pairings: Legal pairings that operate no leg twice. The locked ones may be left out. A stated `cost` is checked.
        bound: A figure that no plan's objective lies under, if the method has one.
        proven: Whether the method has proved that, and not estimated it.
    """

    pairings: Sequence[Pairing]
    bound: float | None = None
    proven: bool = False

    def __post_init__(self) -> None:
        conform(self)


class Network(Protocol):
    """The moves that the rules allow one after another, for crews that can still get home."""

    @property
    def complete(self) -> bool:
        """Whether every legal pairing is a path here. On a very large schedule, connections are sampled."""

    def first_moves(self, base: int) -> list[int]:
        """The moves with which a pairing may begin.

        Args:
            base: An index into the task's bases.
        """

    def next_moves(self, move: int, base: int) -> list[int]:
        """The moves that may follow one, after a sit or a rest. Only the engine can say that the whole is legal.

        Args:
            move: The last move so far.
            base: An index into the task's bases.
        """


class Relaxation(Protocol):
    """An optimum of the master problem's linear program."""

    @property
    def value(self) -> float:
        """Its objective. This is a bound on every plan's once no pairing has a negative reduced cost."""

    @property
    def duals(self) -> NDArray[np.float64]:
        """What operating each of the task's legs is worth."""

    @property
    def batch(self) -> Batch:
        """The pairings that it uses."""

    @property
    def amounts(self) -> NDArray[np.float64]:
        """How much of each it uses, up to 1."""

    def reduced_costs(self, batch: Batch) -> NDArray[np.float64]:
        """Each candidate's cost less the duals of its legs and of every limit, or infinity if no plan may hold it.

        Args:
            batch: The candidates, which the engine judges.
        """


class Master(Protocol):
    """The choice among the pairings so far. It knows uncovered prices, locked and previous pairings, and limits."""

    def add(self, candidates: Batch | Iterable[Pairing]) -> int:
        """Judge candidates, take those that a plan may hold, and return how many of those are new.

        Args:
            candidates: Any, legal or not.
        """

    def relax(self) -> Relaxation:
        """Solve the linear program."""

    def choose(self) -> list[Pairing]:
        """The best plan of these pairings, or the best that is found in the time left. The task keeps it."""


class Task(Protocol):
    """One problem for a method to solve.

    Once `seconds_left` is 0, a call that asks the engine or solves the linear program raises, which ends the method.
    The solve then chooses among the master's pairings. `keep` and `master.choose` work at any time.
    """

    @property
    def legs(self) -> Sequence[Leg]:
        """In order of departure. With a daily or weekly horizon, one period is followed by its copies."""

    @property
    def bases(self) -> Sequence[str]:
        """The crews' bases."""

    @property
    def needed(self) -> NDArray[np.bool_]:
        """Whether each leg is to be operated. One that is locked, or is only a ride, is not."""

    @property
    def seed(self) -> int:
        """For all that the method draws at random."""

    @property
    def network(self) -> Network:
        """What can follow what. It is built when it is first used."""

    @property
    def session(self) -> Session:
        """The engine's session on these legs and bases. The solve closes it."""

    @property
    def master(self) -> Master:
        """The master problem, which begins with the pairings of `best`."""

    @property
    def best(self) -> list[Pairing]:
        """The best plan so far, without the locked pairings. At first it is the previous plan's or the checkpoint's."""

    @property
    def seconds_left(self) -> float:
        """The time left to search: infinity with no limit, and 0 once the solve is told to stop."""

    def keep(self, pairings: Iterable[Pairing]) -> float:
        """Check a plan, and return its objective. The best so far is reported as progress, and goes to the checkpoint.

        Args:
            pairings: As in a `Solution`.
        """


class Method(Protocol):
    """A way to find pairings, for `solve(method=...)`. Plans and errors call it by its `name`, or its class's."""

    def solve(self, task: Task) -> Solution:
        """Find a plan. Alternatives and repeating horizons call this several times, each with a task of its own.

        Args:
            task: The problem, and the tools to solve it with.
        """


def name_of(method: Method | str) -> str:
    return method if isinstance(method, str) else str(getattr(method, "name", "") or type(method).__name__)

"""What a solve says about a plan beyond its pairings."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from legality.model.legs import Leg


class Missed(Protocol):
    """A leg that nobody operates."""

    @property
    def id(self) -> str: ...
    @property
    def reason(self) -> str: ...
    @property
    def leg(self) -> Leg | None: ...


class Outcome(Protocol):
    """A `solver.Plan`, or a plan read from its file."""

    @property
    def objective(self) -> float | None: ...
    @property
    def bound(self) -> float | None: ...
    @property
    def bound_proven(self) -> bool: ...
    @property
    def penalties(self) -> Mapping[str, float]: ...
    @property
    def uncovered(self) -> Sequence[Missed]: ...
    @property
    def revision(self) -> str: ...


def net_gap(objective: float, bound: float, uncovered: float) -> float:
    """The gap as a share of the objective, less the penalty for `uncovered` legs as far as the bound can hold it."""
    return max(objective - bound, 0.0) / (objective - min(uncovered, bound) or 1)

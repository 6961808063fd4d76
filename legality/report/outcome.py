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

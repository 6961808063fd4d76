"""What a solve is asked for."""

import math
from collections.abc import Collection, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field

from legality import Leg, Pairing
from legality.arguments import conform
from legality.errors import Code
from legality.files import FilePath
from legality.stream import Judge
from solver.pairing.model.limits import Limits
from solver.pairing.model.method import Method


@dataclass(frozen=True, kw_only=True)
class Multistart:
    """The settings of the method "multistart". The counts fall from their defaults as a schedule grows past 50 legs.

    Attributes:
        bias: The chance that a draw takes the shortest connection left.
        constructions: How many times duties are built; 250 by default.
        joinings: How many times each set of duties is joined into pairings; 25 by default.
    """

    bias: float = 0.25
    constructions: int | None = None
    joinings: int | None = None

    def __post_init__(self) -> None:
        conform(self)
        if not 0 < self.bias <= 1:
            raise Code.BAD_VALUE.error(f"the bias is {self.bias}", "give a chance above 0 and at most 1")
        for name in ("constructions", "joinings"):
            if (count := getattr(self, name)) is not None and count < 1:
                raise Code.BAD_VALUE.error(f"{name} is {count}", "give 1 or more")


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments of `solve`, checked. Horizons and alternatives make changed copies, and solve each.

    If `pattern` is not 0, the legs are that many followed by their later copies, and a pairing begins among the first.
    `rides` are the ids of legs that crews may only deadhead on. No pairing may operate exactly a `banned` set of legs.
    With `shares_only`, the legs are only a part of the plan, so of its limits only the shares hold.
    A layer of a plan in teams has its own price for each `uncovered` leg, and `base_bounds` for its limit by base.
    Once it has a plan, it improves that only until it is `enough` seconds old.
    """

    legs: Sequence[Leg]
    engine: Judge
    bases: Sequence[str]
    deadheads: bool = True
    pattern: int = 0
    shares_only: bool = False
    rides: frozenset[str] = frozenset()
    banned: tuple[frozenset[str], ...] = ()
    method: Method | str = "priced"
    multistart: Multistart = field(default_factory=Multistart)
    rounds: int | None = None
    seed: int = 0
    limits: Limits = field(default_factory=Limits)
    previous: Sequence[Pairing] = ()
    first_number: int = 1  # Of the new pairings' ids.
    locked: Collection[str] = ()
    change_penalty: float = 0.0
    team_penalty: float = 0.0
    uncovered: Sequence[float] = ()
    base_bounds: Sequence[float] = ()
    enough: float = math.inf
    checkpoint: FilePath | None = None
    workers: int = 1
    executor: Executor | None = None

    @property
    def is_layer(self) -> bool:
        """Whether this is one layer of a plan in teams, which has no use for a bound of its own."""
        return bool(self.uncovered)

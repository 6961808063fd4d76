"""A plan as a file holds it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from legality.model.description import Choice
from legality.model.legs import Leg, Pairing


@dataclass(frozen=True, slots=True)
class SavedUncovered:
    """`leg` is None where the file gives only an id, and no schedule has it."""

    id: str
    reason: str
    leg: Leg | None
    edge: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class SavedPlan:
    """Only the pairings are sure to be there, since another program may have written the file."""

    pairings: tuple[Pairing, ...]
    uncovered: tuple[SavedUncovered, ...] = ()
    objective: float | None = None
    bound: float | None = None
    bound_proven: bool = False
    penalties: Mapping[str, float] = field(default_factory=dict)
    rules: Choice = field(default_factory=Choice)
    repeats: bool = False
    stopped: str = ""
    bases: tuple[str, ...] = ()

    @property
    def revision(self) -> str:
        return self.rules.revision

"""What a method found, as columns, with all that the solver's own methods can tell of their search."""

from dataclasses import dataclass

from solver.pairing.model.columns import Columns
from solver.pairing.model.plan import Stage, Trial
from solver.pairing.network.connections import Arcs


@dataclass(frozen=True, eq=False)
class Result:
    """`columns` leaves out the locked pairings. `arcs` helps to explain uncovered legs.

    A method that time has cut short says how far it `reached`, and whether it was too `hurried` to try every leg well.
    """

    columns: Columns
    bound: float | None = None
    proven: bool = False
    arcs: tuple[Arcs, ...] = ()
    stages: tuple[Stage, ...] = ()
    by_trial: tuple[Trial, ...] = ()
    reached: str = ""
    hurried: bool = False

"""Compiling the recovery's kernels ahead of time, by using each once."""

from collections.abc import Sequence

from legality import Engine, Leg, Pairing, Roster, Update
from solver.recovery.solving import recover


def precompile(week: Sequence[Leg]) -> None:
    """`week` is the example, which has too many legs to be solved exactly."""
    out = next(leg for leg in week if leg.origin == "MAD")
    back = next(leg for leg in week if leg.origin == out.destination and leg.departure > out.arrival)
    crew = Roster("C1", "MAD", [Pairing("P1", "MAD", [out, back])])
    updates = [Update(out.id, "cancelled")]
    recover([crew], week, Engine("easa-short-haul"), updates=updates, now=out.departure, time_limit=0.1)

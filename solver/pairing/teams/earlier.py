"""The teams of an earlier plan, laid onto today's needs."""

from collections.abc import Sequence

import numpy as np

from legality import Pairing
from legality.errors import Code
from solver.pairing.model.problem import Problem
from solver.pairing.replanning import flyable
from solver.pairing.teams.teams import Teams, legal_teams
from solver.running.ragged import Array


def earlier_teams(problem: Problem, ranks: Sequence[str], need: Array) -> tuple[Teams, Teams]:
    """The locked teams, and those of the others that can still be flown.

    A pairing that states no seats has the greatest need among its legs.
    """
    held, _, others = flyable(problem)

    def seats_of(pairing: Pairing) -> Sequence[int]:
        for rank in sorted({*pairing.seats} - {*ranks}):
            raise Code.UNKNOWN_NAME.error(
                f"the rules have no seats for '{rank}'", "name the rules that it was made for", f"pairing {pairing.id}"
            )
        if pairing.seats and problem.outline.seats:
            return [pairing.seats.get(rank, 0) for rank in ranks]
        return [*need[problem.operated(problem.batch_of([pairing]))[1]].max(axis=0)]

    locked, earlier = (
        legal_teams(problem, own, np.array([*map(seats_of, own)], int).reshape(-1, len(ranks)))
        for own in (held, others)
    )
    return locked, earlier

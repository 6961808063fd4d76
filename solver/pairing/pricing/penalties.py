"""Penalties on the duties and rests of refused candidates, to steer pricing elsewhere for a while (tabu search).

A no-good bars one sequence. Where a rule that is not tracked refuses its near copies too, a penalty spares trying each.
"""

import numpy as np

from solver.running.ragged import Array, distinct

# The share of a penalty that is left after each round.
_DECAY = 0.93


class Penalties:
    """`amounts` has an extra cost for each duty, or for each rest."""

    def __init__(self, count: int) -> None:
        self.amounts, self._raised = np.zeros(count, np.float32), np.empty(0, np.int32)

    def decay(self) -> None:
        self.amounts[self._raised] *= _DECAY

    def add(self, items: Array, amounts: Array) -> None:
        """An item that is named more than once gets the largest of its amounts."""
        np.maximum.at(self.amounts, items, (self.amounts[items] + amounts).astype(np.float32))
        self._raised = distinct(self._raised, items)

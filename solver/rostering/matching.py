"""The assignment problem: a bipartite matching of greatest size, and among those of the least sum of ranks."""

from collections.abc import Mapping

import numpy as np

from legality.errors import Code
from solver.lp.exact import partition, solve_exactly
from solver.running.ragged import Array
from solver.running.timer import Timer

Offer = tuple[str, str]
MATCHINGS = ("hungarian", "binary")


def match(ranks: Mapping[Offer, float], method: str) -> list[Offer]:
    """The offers to take up. Each is a crew member's id and a pairing's."""
    if not (offers := list(ranks)):
        return []
    crews, pairings = (np.unique(side, return_inverse=True)[1] for side in zip(*offers, strict=True))
    cost = np.array(list(ranks.values()), float)
    if not np.isfinite(cost).all():
        crew, pairing = offers[int(np.isfinite(cost).argmin())]
        raise Code.BAD_VALUE.error(
            f"{crew} ranks {pairing} at {ranks[crew, pairing]}", "give a number, or leave it out"
        )
    cost -= min(cost.min(), 0)
    # One match more is worth more than any change of ranks.
    reward = (min(crews.max(), pairings.max()) + 1) * cost.max() + 1
    chosen = (_hungarian if method == "hungarian" else _binary)(crews, pairings, cost - reward)
    return [offers[number] for number in sorted(chosen)]


def _hungarian(crews: Array, pairings: Array, cost: Array) -> Array:
    # Importing it takes time that the other commands should not pay.
    from scipy.optimize import linear_sum_assignment

    offer = np.full((crews.max() + 1, pairings.max() + 1), -1)
    offer[crews, pairings] = np.arange(len(cost))
    taken: Array = offer[linear_sum_assignment(np.append(cost, 0.0)[offer])]
    return taken[taken >= 0]


def _binary(crews: Array, pairings: Array, cost: Array) -> Array:
    rows = np.concatenate((crews, crews.max() + 1 + pairings))
    model = partition(np.tile(np.arange(len(cost)), 2), rows, cost, np.zeros(rows.max() + 1))
    if (chosen := solve_exactly(model, Timer()).chosen) is None:
        raise Code.SOLVE_FAILED.error("HiGHS did not solve the binary program", "use the Hungarian method")
    return chosen

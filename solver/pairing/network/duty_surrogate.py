"""A surrogate model of a duty's cost and size: a max-affine regression on the engine's answers for random duties.

It only decides which duties are worth asking the engine about.
"""

from typing import NamedTuple

import numpy as np

from legality.stream import Piece
from solver.pairing.model.problem import Problem
from solver.pairing.network.connections import Arcs
from solver.pairing.network.duties import Duties, assess, can_start_duty
from solver.running.ragged import Array, grid, joined, spread, totals

_WALKS, _TRIES, _LONGEST, _PLANES = 4000, 4, 16, 4


class DutySurrogate(NamedTuple):
    """A duty costs the greatest of `planes` times (1, minutes flown, minutes ridden, deadheads, span).

    The first plane is the one that flying moves most. The other figures are the most that any duty was seen to have.
    """

    planes: Array
    legs: int
    flown: float
    span: float


def random_duties(problem: Problem, sits: Arcs, fresh: bool, rng: np.random.Generator) -> Duties:
    """Duties grown at random until the engine refuses, with short sits and few deadheads preferred."""

    def marks(count: int) -> Array:
        return (rng.random(count) < 0.15) & problem.deadheads

    firsts = rng.integers(problem.scope.start, problem.scope.stop, _WALKS)
    moves, found = (2 * firsts + marks(_WALKS))[:, None], []
    while len(moves) and moves.shape[1] <= _LONGEST:
        problem.timer.require_time()
        moves = rng.permutation(moves[can_start_duty(problem, grid(moves), Piece.DUTY_START, fresh)])[:_WALKS]
        found.append(grid(moves))
        fanout = np.diff(sits.starts)[moves[:, -1] >> 1]
        parents = spread(np.where(fanout, _TRIES, 0))[0]
        arcs = sits.starts[moves[parents, -1] >> 1] + (rng.random(len(parents)) ** 3 * fanout[parents]).astype(int)
        moves = np.column_stack((moves[parents], 2 * sits.targets[arcs] + marks(len(arcs))))
    return assess(problem, joined(found), fresh)


def fit_surrogate(problem: Problem, duties: Duties, cost: Array, rng: np.random.Generator) -> DutySurrogate:
    if not len(duties.first):
        return DutySurrogate(np.zeros((_PLANES, 5)), 1, np.inf, np.inf)
    riding, block = duties.moves & 1, problem.block[duties.moves >> 1]
    amounts = (totals(duties.batch, values) for values in (block * (1 - riding), block * riding, riding))
    span = problem.arrival[duties.last] - problem.departure[duties.first]
    features = np.column_stack((np.ones(len(span)), *amounts, span))
    sample = rng.permutation(len(span))[:2000]
    _, planes = min((_fit(features[sample], cost[sample], rng) for _ in range(6)), key=lambda fit: fit[0])
    planes = planes[np.argsort(-planes[:, 1], kind="stable")]
    return DutySurrogate(planes, int(np.diff(duties.offsets).max()), float(features[:, 1].max()), float(span.max()))


def _fit(features: Array, cost: Array, rng: np.random.Generator) -> tuple[float, Array]:
    """Fit each plane to the points where it is highest, until that settles. Gives the mean error, and the planes."""
    scaled = features / np.maximum(features.std(axis=0), 1e-9)
    owner = ((scaled[:, None] - scaled[rng.integers(len(cost), size=_PLANES)]) ** 2).sum(axis=2).argmin(axis=1)
    for _ in range(12):
        groups = [owner == plane for plane in range(_PLANES) if (owner == plane).sum() >= 10] or [owner >= 0]
        planes = np.array([np.linalg.lstsq(features[group], cost[group])[0] for group in groups])
        owner = (heights := features @ planes.T).argmax(axis=1)
    return float(np.abs(heights.max(axis=1) - cost).mean()), planes[np.arange(_PLANES) % len(planes)]

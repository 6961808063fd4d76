"""Growing duties as prices ask for them, where there are too many to list."""

import numpy as np

from legality.stream import Piece
from solver.arrays import Array, grid, joined, totals
from solver.kernels import kernel
from solver.network.connections import Arcs
from solver.network.duties import Duties, assess, in_order
from solver.problem import Problem
from solver.search.keys import keys_of

# These only rank what to ask the engine about: a minute on the ground, and one as a deadhead, against one flown.
_IDLE, _RIDING = 0.12, 0.7
_LONGEST = 16


@kernel
def _extend(
    first: Array, last: Array, score: Array, sits: Arcs, step: Array, leaving: Array, beyond: Array, width: int
) -> tuple[Array, Array]:
    """For each first leg, the `width` most promising extensions, no two ending on one move: parents, and moves."""
    groups = 1 + np.count_nonzero(first[1:] != first[:-1])
    parents, moves, count = np.empty(groups * width, np.int32), np.empty(groups * width, np.int32), 0
    best, parent_of = np.full(len(step), np.inf), np.empty(len(step), np.int32)
    touched, ranked = np.empty(len(step), np.int32), np.empty(len(step))
    reached = 0
    for row in range(len(first)):
        for arc in range(sits.starts[last[row]], sits.starts[last[row] + 1]):
            for move in range(2 * sits.targets[arc], 2 * sits.targets[arc] + 2):
                value = score[row] + leaving[last[row]] + step[move] + beyond[move >> 1]
                if value < best[move]:
                    if best[move] == np.inf:
                        touched[reached] = move
                        reached += 1
                    best[move], parent_of[move] = value, row
        if row + 1 == len(first) or first[row + 1] != first[row]:
            for at in range(reached):
                ranked[at], best[touched[at]] = best[touched[at]], np.inf
            for at in np.argsort(ranked[:reached])[:width]:
                parents[count], moves[count] = parent_of[touched[at]], touched[at]
                count += 1
            reached = 0
    return parents[:count], moves[:count]


def _best_of_each(groups: Array, score: Array, most: int) -> Array:
    order = np.lexsort((score, groups))
    ranks = np.arange(len(order)) - groups[order].searchsorted(groups[order])
    best: Array = order[ranks < most]
    return best


def grow(
    problem: Problem,
    sits: Arcs,
    known: Duties | None,
    gain: Array,
    beyond: Array,
    rate: float,
    width: int,
    fresh: bool,
    rng: np.random.Generator,
) -> Duties:
    """The known duties and new ones, from a beam of `width` for each first leg, less those of least promise.

    `gain` is each move's price, and minus infinity where it cannot be used. `beyond` is the reduced cost of getting
    home after each leg, and `rate` what a minute of flying roughly costs.
    """
    flying = rate * np.column_stack((problem.block, _RIDING * problem.block)).ravel()
    noise = 0.04 * flying.mean() * rng.standard_normal(len(gain))
    step = flying + np.repeat(_IDLE * rate * problem.departure, 2) - gain + noise
    leaving = -_IDLE * rate * problem.arrival
    moves = np.flatnonzero(gain > -np.inf).astype(np.int32)[:, None]
    score, found = (flying - gain + noise)[moves[:, 0]], [grid(moves)]
    while len(moves) and moves.shape[1] < _LONGEST and not problem.control.over():
        parents, added = _extend(moves[:, 0] >> 1, moves[:, -1] >> 1, score, sits, step, leaving, beyond, 2 * width)
        score = score[parents] + leaving[moves[parents, -1] >> 1] + step[added]
        moves = np.column_stack((moves[parents], added))
        crews = _likely_bases(problem, moves[:, 0] >> 1, rng)
        preview = problem.preview(grid(moves, crews), Piece.DUTY_START, fresh)
        fits = np.flatnonzero(preview.possible & ~preview.rests)
        kept = fits[_best_of_each(moves[fits, 0] >> 1, score[fits] + beyond[added[fits] >> 1], width)]
        moves, score = moves[kept], score[kept]
        found.append(grid(moves))
    batch = joined(found)
    if known is None:
        return assess(problem, batch, fresh)
    unknown = np.flatnonzero(~np.isin(keys_of(batch), keys_of(known.batch)))
    duties = known.plus(assess(problem, batch.take(unknown), fresh))
    promise = duties.shares[:, : len(problem.outline.accounts)].max(axis=1) + beyond[duties.last]
    promise -= totals(duties.batch, gain[duties.moves])
    # Duties of one leg always stay: they keep every airport in reach.
    kept = _best_of_each(duties.first, np.where(np.diff(duties.offsets) == 1, -np.inf, promise), 8 * width)
    return duties.take(kept[in_order(duties.first[kept], duties.last[kept])])


def _likely_bases(problem: Problem, first: Array, rng: np.random.Generator) -> Array:
    origin = problem.origin[first]
    return np.where(origin < len(problem.bases), origin, rng.integers(len(problem.bases), size=len(first)))

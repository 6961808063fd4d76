"""Who is near the trouble, and who might swap with whom."""

import numpy as np
from scipy import sparse

from solver.recovery.group import Group
from solver.recovery.lines import Lines
from solver.recovery.request import Weights
from solver.running.ragged import Array, owners_of

_STRETCH = 2**32


def by_nearness(group: Group, broken: Array) -> Array:
    """The broken crews, and then the others by how many of those crews' legs leave from where they are waiting."""
    problem, current = group.problem, group.current
    troubled = np.array([move >> 1 for person in np.flatnonzero(broken) for move in group.published[person]], int)
    keys = np.sort(problem.origin[troubled] * _STRETCH + problem.departure[troubled])
    airports = {leg.origin: code for leg, code in zip(problem.legs, problem.origin.tolist(), strict=True)}
    legs, everyone = current.moves >> 1, np.arange(len(broken))
    firsts, ends = current.offsets[:-1], current.offsets[1:]
    places = np.insert(problem.destination[legs], firsts, [airports.get(each.airport, -1) for each in group.starts])
    since, until = np.insert(problem.arrival[legs], firsts, 0), np.insert(problem.departure[legs], ends, _STRETCH - 1)
    counts = keys.searchsorted(places * _STRETCH + until) - keys.searchsorted(places * _STRETCH + since)
    near = np.bincount(everyone.repeat(ends - firsts + 1), np.sqrt(counts.clip(0)), len(broken))
    return np.lexsort((-near, ~broken))


def related(
    group: Group, best: Lines, lines: Lines, duals: Array, weights: Weights, size: int, rng: np.random.Generator
) -> Array:
    """So many changed people: one with trouble, and then those whose seats the good lines of the chosen take."""
    count, rows = len(group.people), len(duals)
    regret = (best.charges(weights) - best.total(duals)).clip(0)
    reduced = (lines.charges(weights) - lines.total(duals)).clip(0)
    scale = max(weights.change, float(np.median(reduced)) / 10, 1e-6)
    good = lines.take(lines.changed)
    merit = np.exp(-3 * reduced[lines.changed] / scale)
    wants = sparse.csr_array(
        (merit[owners_of(good.rows)], (good.people[owners_of(good.rows)], good.rows.moves)), (count, rows)
    )
    holds = sparse.csr_array((np.ones(len(best.rows.moves)), (owners_of(best.rows), best.rows.moves)), (count, rows))
    links = (wants @ holds.T).sqrt()
    links = links + links.T
    left = best.left_open(group.seats)
    chance = best.changed * (regret + 0.1 * scale) + scale * (wants @ left > 0.1) + 1e-9
    free, pull = np.zeros(count, bool), chance
    while (free & best.changed).sum() < min(size, best.changed.sum()) and free.sum() < 3 * size and not free.all():
        odds = pull**2 * ~free + 1e-12 * chance * ~free
        person = rng.choice(count, p=odds / odds.sum())
        pull = links[[person]].toarray()[0] + pull * free.any()
        free[person] = True
    return free

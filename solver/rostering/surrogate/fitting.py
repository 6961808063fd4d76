"""Fitting the surrogate: for each rule that binds, the model that best predicts the engine's excess on random rosters.

The candidates are a sum over the roster, a run of work with no break, and a rolling window. The engine gives
the window's length where the rule has one. For any other, such as a plugin's, each usual length is tried.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from legality.stream import Rulings
from solver.rostering.model.facts import WorkFacts
from solver.rostering.surrogate.oracle import BUILT_IN_RULES, NONE
from solver.rostering.surrogate.surrogate import RUN, SUM, WINDOW, RuleModel, Surrogate
from solver.running.ragged import Array

_DAY, _WINDOWS = 1440.0, (2, 3, 4, 5, 6, 7, 8, 10, 14, 21, 28, 30)
_TINY, _FEW = 1e-3, 8
# Stands for an excess where a rule does not apply. It is finite, so that sums of it stay numbers.
_FAR_UNDER = -1e9


class Observations(NamedTuple):
    """The excess of each item alone and of `pairs`, for the plain crew. Then random rosters, and their rulings."""

    single: Array
    pairs: Array
    both: Array
    crews: Array
    lines: Array
    rulings: Rulings
    idle_cost: Array


class _Fit(NamedTuple):
    model: RuleModel
    alone: Array
    origin: Array
    amounts: Array
    links: Array
    predicted: Array


def fitted(rough: Surrogate, seen: Observations, facts: WorkFacts, windows: Sequence[Sequence[float]]) -> Surrogate:
    """`rough` has the excess of every measured rule, and no models. `windows` has the engine's for each."""
    chosen = {rule: fit for rule, own in enumerate(windows) if (fit := _best(rough, seen, facts, rule, own))}
    fits = list(chosen.values())

    def stacked(name: str, shape: tuple[int, ...]) -> Array:
        return np.moveaxis(
            np.array([getattr(each, name) for each in fits], np.float32).reshape(len(fits), *shape), 0, -1
        )

    links = np.column_stack((rough.successors.links, stacked("links", (len(rough.successors.links),))))
    return replace(
        _with_cost(rough, seen, facts),
        alone=stacked("alone", rough.cost.shape),
        idle=np.maximum(rough.idle[:, list(chosen)], _FAR_UNDER),
        origin=stacked("origin", rough.cost.shape[:1]),
        amounts=stacked("amounts", rough.cost.shape[1:]),
        successors=rough.successors._replace(links=np.ascontiguousarray(links)),
        models=np.array([each.model for each in fits], float).reshape(-1, len(RuleModel._fields)),
    )


def _best(rough: Surrogate, seen: Observations, facts: WorkFacts, rule: int, windows: Sequence[float]) -> _Fit | None:
    truth = seen.rulings.excess[:, rule]
    known = np.isfinite(truth) & (seen.lines[:, 0] != NONE)
    if known.sum() < _FEW or truth[known].max() <= 0:
        return None
    # What counts is to be right near the limit.
    close = np.flatnonzero(known)[np.argsort(np.abs(truth[known]), kind="stable")[: max(known.sum() * 2 // 3, _FEW)]]
    best, least = None, np.inf
    for fit in _fits(rough, seen, facts, rule, windows):
        errors = truth[close] - fit.predicted[close]
        bias = float(np.median(errors))
        if (error := float(np.minimum(np.abs(errors - bias), 3 * fit.model.unit).mean())) < least - _TINY:
            exact = error < _TINY * fit.model.unit
            model = fit.model._replace(bias=bias if abs(bias) > _TINY else 0.0, error=0.0 if exact else error)
            best, least = fit._replace(model=model), error
    spread = np.abs(truth[known] - np.median(truth[known])).mean()
    return best if best and least < 0.4 * spread else None


def _fits(
    rough: Surrogate, seen: Observations, facts: WorkFacts, rule: int, windows: Sequence[float]
) -> Iterator[_Fit]:
    successors, lines, rows = rough.successors, seen.lines, rough.rows[seen.crews]
    single, both, alone = seen.single[:, rule], seen.both[:, rule], rough.alone[:, :, rule].astype(float)
    single, both, alone = (np.maximum(each, _FAR_UNDER) for each in (single, both, alone))
    one, other = single[seen.pairs].T
    sound, near = (np.minimum(one, other) > _FAR_UNDER) & (both > _FAR_UNDER), len(successors.links)
    # In a sum, two items alone less both together leave the excess of no work.
    zero = _commonest((one + other - both)[sound]) if sound.any() else min(single.max(), 0.0)
    amounts = np.where(single > _FAR_UNDER, single - zero, 0.0)
    unit = max(float(np.abs(amounts).mean()), _TINY)
    held, own = lines != NONE, alone[rows[:, None], lines]
    before, after = lines[:, :-1], lines[:, 1:]
    is_near = held[:, 1:] & (after < successors.stop[before])
    link = np.where(is_near, successors.at[before] + after - successors.first[before], near)

    # A sum: each item adds its own amount, less what it shares with the one before.
    applies = alone > _FAR_UNDER
    apart = ((row - amounts)[known] for row, known in zip(alone, applies, strict=True))
    origin = np.array([np.median(each) if len(each) else _FAR_UNDER for each in apart])
    adds = np.where(applies, alone - origin[:, None], 0.0)
    shared = np.where(sound, both - one - other + zero, 0.0)[:near]
    total = origin[rows] + (adds[rows[:, None], lines] * held).sum(axis=1) + np.append(shared, 0.0)[link].sum(axis=1)
    yield _Fit(RuleModel(SUM, 0, unit, 0, 0), adds, origin, amounts, shared, total)

    # A run. An item that does not lengthen it may still belong to it, if it follows as closely as most that do.
    raised, gaps = (both > np.maximum(one, other) + _TINY)[:near], facts.report[seen.pairs[:near, 1]]
    gaps = gaps - facts.release[seen.pairs[:near, 0]]
    for linked in (raised, raised | (gaps < np.median(gaps[raised]))) if (raised & sound[:near]).any() else ():
        steps = np.where(sound[:near] & linked, (both - one)[:near], _FAR_UNDER)
        running, worst = own[:, 0], own[:, 0]
        for place, step in enumerate(np.append(steps, _FAR_UNDER)[link].T, 1):
            running = np.where(held[:, place], np.maximum(own[:, place], running + step), _FAR_UNDER)
            worst = np.maximum(worst, running)
        usual = float(steps[raised & sound[:near]].mean())
        yield _Fit(RuleModel(RUN, 0, usual, 0, 0), alone, origin, amounts, steps, worst)

    # A window that ends with each item, which counts an earlier item by the share of it that lies inside.
    report, release = facts.report[lines], facts.release[lines]
    earlier = np.tri(lines.shape[1], k=-1, dtype=bool) & held[:, None, :]
    for window in windows or [days * _DAY for days in _WINDOWS]:
        inside = (release[:, None, :] - release[:, :, None] + window) / (release - report)[:, None, :]
        sums = own + (inside.clip(0, 1) * earlier * amounts[lines][:, None, :]).sum(axis=2)
        worst = np.where(held, sums, _FAR_UNDER).max(axis=1)
        yield _Fit(RuleModel(WINDOW, window, unit, 0, 0), alone, origin, amounts, np.zeros(near), worst)


def _commonest(values: Array) -> float:
    distinct, counts = np.unique(values.round(3), return_counts=True)
    return float(distinct[counts.argmax()])


def _with_cost(rough: Surrogate, seen: Observations, facts: WorkFacts) -> Surrogate:
    """What a roster costs beyond its items is taken to rise with the square of its credit, as overtime roughly does."""
    lines, rows = seen.lines, rough.rows[seen.crews]
    held, fit = lines != NONE, ~seen.rulings.broken[:, :BUILT_IN_RULES].any(axis=1)
    parts = np.where(held, rough.cost[rows[:, None], lines], 0.0).sum(axis=1, dtype=float)
    beyond, credit = (
        (seen.rulings.cost - seen.idle_cost[rows] - parts)[fit],
        (facts.credit[lines] * held).sum(axis=1)[fit],
    )
    if len(beyond) < _FEW or np.abs(beyond).max() <= 1e-5 * (1 + np.abs(parts).max()):
        return rough
    centre, curvature, errors = float(credit.mean()), 0.0, beyond - np.median(beyond)
    if len(np.unique(credit)) > 2:
        curve = np.polynomial.Polynomial.fit(credit - centre, beyond, 2).convert()
        curvature, errors = max(float(np.append(curve.coef, [0, 0])[2]), 0.0), beyond - curve(credit - centre)
    return replace(rough, curvature=curvature, centre=centre, cost_error=max(float(np.abs(errors).mean()), _TINY))

"""The surrogate's model of each rule that binds: the engine's `Cap`, or else one that is fitted to random rosters.

The candidates for a fit are a sum over the roster, a run of work with no break, and a rolling window. The engine gives
the window's length where the rule has one. For any other, such as a plugin's, each usual length is tried.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from legality.stream import Cap, RosterOutline, Rulings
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


def fitted(
    rough: Surrogate, seen: Observations, facts: WorkFacts, outline: RosterOutline, measure: Sequence[int]
) -> Surrogate:
    """`rough` has the excess of each rule in `measure`, and no models.

    A cap that predicts badly, as one on each of two months may, gives way to a fit.
    """
    caps, chosen = {cap.rule: cap for cap in outline.caps}, {}
    for column, rule in enumerate(measure):
        samples, windows = _Samples(rough, seen, facts, column), [it for own, it in outline.windows if own == rule]
        given = samples.best([samples.given(caps[rule])]) if rule in caps else None
        if fit := given or samples.best(samples.guesses(windows)):
            chosen[column] = fit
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


class _Samples:
    """What was seen of one rule, and what each kind of model would predict for the random rosters."""

    def __init__(self, rough: Surrogate, seen: Observations, facts: WorkFacts, column: int) -> None:
        successors, lines = rough.successors, seen.lines
        self._facts, self._lines, self._rows, self._held = facts, lines, rough.rows[seen.crews], lines != NONE
        self._firsts = np.unique(rough.rows, return_index=True)[1]
        self._truth, self._near = seen.rulings.excess[:, column], len(successors.links)
        excesses = seen.single[:, column], seen.both[:, column], rough.alone[:, :, column].astype(float)
        self._single, self._both, self._alone = (np.maximum(each, _FAR_UNDER) for each in excesses)
        self._pairs, (self._one, self._other) = seen.pairs, self._single[seen.pairs].T
        self._sound = (np.minimum(self._one, self._other) > _FAR_UNDER) & (self._both > _FAR_UNDER)
        self._own, before, after = self._alone[self._rows[:, None], lines], lines[:, :-1], lines[:, 1:]
        is_near = self._held[:, 1:] & (after < successors.stop[before])
        self._link = np.where(is_near, successors.at[before] + after - successors.first[before], self._near)

    def best(self, fits: Iterable[_Fit]) -> _Fit | None:
        """The one that predicts best, with its bias and error. None if even that is poor."""
        truth = self._truth
        known = np.isfinite(truth) & self._held[:, 0]
        if known.sum() < _FEW or truth[known].max() <= 0:
            return None
        # What counts is to be right near the limit.
        nearest = np.argsort(np.abs(truth[known]), kind="stable")
        close = np.flatnonzero(known)[nearest[: max(known.sum() * 2 // 3, _FEW)]]
        best, least = None, np.inf
        for fit in fits:
            errors = truth[close] - fit.predicted[close]
            bias = float(np.median(errors))
            if (error := float(np.minimum(np.abs(errors - bias), 3 * fit.model.unit).mean())) < least - _TINY:
                exact = error < _TINY * fit.model.unit
                model = fit.model._replace(bias=bias if abs(bias) > _TINY else 0.0, error=0.0 if exact else error)
                best, least = fit._replace(model=model), error
        spread = np.abs(truth[known] - np.median(truth[known])).mean()
        return best if best and least < 0.4 * spread else None

    def given(self, cap: Cap) -> _Fit:
        """The session's last crew is the plain one."""
        amounts, limits = np.array(cap.amounts[: len(self._single)]), np.array(cap.limits)
        if cap.window:
            return self._window(self._sum(self._alone, amounts, -limits[-1]), cap.window)
        # An excess is that of the fullest period. Where that is an earlier one, it does not move with the new work.
        alone, applies = self._alone.copy(), self._alone > _FAR_UNDER
        for row, known, limit in zip(alone, applies, limits[self._firsts], strict=True):
            if known.any() and np.median(np.abs((apart := (row - amounts)[known]) - np.median(apart))) > _TINY:
                row[known] = amounts[known] - limit
        return self._sum(alone, amounts, -limits[-1])

    def guesses(self, windows: Sequence[float]) -> Iterator[_Fit]:
        # In a sum, two items alone less both together leave the excess of no work.
        zeros = (self._one + self._other - self._both)[self._sound]
        zero = _commonest(zeros) if len(zeros) else min(self._single.max(), 0.0)
        yield (total := self._sum(self._alone, np.where(self._single > _FAR_UNDER, self._single - zero, 0.0), zero))
        yield from self._runs(total)
        yield from (self._window(total, window) for window in windows or [days * _DAY for days in _WINDOWS])

    def _sum(self, alone: Array, amounts: Array, zero: float) -> _Fit:
        """Each item adds its own amount, less what it shares with the one before. No work has an excess of `zero`."""
        rows, applies = self._rows, alone > _FAR_UNDER
        apart = ((row - amounts)[known] for row, known in zip(alone, applies, strict=True))
        origin = np.array([np.median(each) if len(each) else _FAR_UNDER for each in apart])
        adds = np.where(applies, alone - origin[:, None], 0.0)
        shared = np.where(self._sound, self._both - self._one - self._other + zero, 0.0)[: self._near]
        total = origin[rows] + (adds[rows[:, None], self._lines] * self._held).sum(axis=1)
        total += np.append(shared, 0.0)[self._link].sum(axis=1)
        unit = max(float(np.abs(amounts).mean()), _TINY)
        return _Fit(RuleModel(SUM, 0, unit, 0, 0), adds, origin, amounts, shared, total)

    def _runs(self, total: _Fit) -> Iterator[_Fit]:
        """An item that does not lengthen a run may still belong to it, if it follows as closely as most that do."""
        one, other, both, sound, pairs = (
            each[: self._near] for each in (self._one, self._other, self._both, self._sound, self._pairs)
        )
        raised, own = both > np.maximum(one, other) + _TINY, self._own
        gaps = self._facts.report[pairs[:, 1]] - self._facts.release[pairs[:, 0]]
        for linked in (raised, raised | (gaps < np.median(gaps[raised]))) if (raised & sound).any() else ():
            steps = np.where(sound & linked, both - one, _FAR_UNDER)
            running, worst = own[:, 0], own[:, 0]
            for place, step in enumerate(np.append(steps, _FAR_UNDER)[self._link].T, 1):
                running = np.where(self._held[:, place], np.maximum(own[:, place], running + step), _FAR_UNDER)
                worst = np.maximum(worst, running)
            model = RuleModel(RUN, 0, float(steps[raised & sound].mean()), 0, 0)
            yield _Fit(model, self._alone, total.origin, total.amounts, steps, worst)

    def _window(self, total: _Fit, window: float) -> _Fit:
        """A window ends with each item, and counts an earlier item by the share of it that lies inside."""
        lines, held = self._lines, self._held
        report, release = self._facts.report[lines], self._facts.release[lines]
        earlier = np.tri(lines.shape[1], k=-1, dtype=bool) & held[:, None, :]
        inside = (release[:, None, :] - release[:, :, None] + window) / (release - report)[:, None, :]
        sums = self._own + (inside.clip(0, 1) * earlier * total.amounts[lines][:, None, :]).sum(axis=2)
        model, worst = total.model._replace(kind=WINDOW, window=window), np.where(held, sums, _FAR_UNDER).max(axis=1)
        return _Fit(model, self._alone, total.origin, total.amounts, np.zeros(self._near), worst)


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

"""Sampling the engine for the surrogate: each item alone, pairs of items in a row, and random rosters."""

import time
from collections.abc import Iterator, Sequence

import numpy as np

from legality import History, Pairing
from legality.stream import Rulings
from solver.rostering.model.bases import CrewBase, plain_name
from solver.rostering.model.facts import WorkFacts, overlapping
from solver.rostering.model.request import identity
from solver.rostering.model.seats import Seating
from solver.rostering.surrogate.fitting import Observations, fitted
from solver.rostering.surrogate.oracle import BUILT_IN_RULES, NONE, DaysOffPolicy, Oracle, padded
from solver.rostering.surrogate.placing import Placer
from solver.rostering.surrogate.surrogate import Successors, Surrogate
from solver.running.ragged import Array, offsets_of, spread
from solver.running.timer import Timer

_HOUR, _DAY = 60.0, 1440.0
# The shortest run of days off, and the least gap between one and work.
_POLICIES = ((1, 0.0), (2, 0.0), (1, 6 * _HOUR), (2, 6 * _HOUR), (2, 9 * _HOUR))
# Random rosters in all, items that everyone is asked about alone, and rules that get a model.
_SAMPLES, _SINGLES_EACH, _MOST_MODELS = 400, 24, 12
# Random rosters whose days off are searched, and the most people times items in a small base.
_PLACED, _SMALL = 40, 200
# An item that begins within this time of another's end follows it closely, and the engine is asked about that pair.
_NEAR = 60 * _HOUR
# The most questions of one kind; a number so small that all are asked; and those between two looks at the time.
_MOST_PROBES, _CHEAP, _STEP = 250_000, 40_000, 6000


class Sampler:
    """`timer` limits the sampling. What there is no time to ask is guessed from what was asked."""

    def __init__(self, base: CrewBase, facts: WorkFacts, seating: Seating, oracle: Oracle, timer: Timer) -> None:
        self._base, self._facts, self._oracle, self._timer = base, facts, oracle, timer
        self._rng, self._plain = np.random.default_rng(base.settings.seed), len(base.people)
        self._report, self._release = facts.report[: base.shared], facts.release[: base.shared]
        self._rows, self._firsts = _alike(base)
        spans, self._is_repair, self._seconds_each = facts.spans[: base.shared], _is_repair(base), 0.0
        clashes = np.array([overlapping(spans, facts.taken[at]).any(axis=1) for at in self._firsts])
        self._room = seating.near[self._firsts] & ~clashes
        self.placer = Placer(oracle, [DaysOffPolicy.of(base, facts, *way) for way in _POLICIES])

    def surrogate(self) -> Surrogate:
        oracle, items = self._oracle, np.arange(self._base.shared)
        crews, lines = self._samples(self._room, None)
        self._choose_policy(crews[:_SAMPLES], lines[:_SAMPLES])
        light = np.where(np.arange(lines.shape[1]) <= np.arange(len(lines))[:, None] % lines.shape[1], lines, NONE)
        self.placer.learn(crews[:_PLACED], light[:_PLACED])
        every, began = range(BUILT_IN_RULES, len(oracle.outline.rules)), time.monotonic()
        drawn = oracle.judge(crews, lines, every)
        self._seconds_each = (time.monotonic() - began) / len(crews)
        first = oracle.judge(crews, lines[:, :1], every)
        idle = oracle.judge(self._firsts, np.empty((len(self._firsts), 0), np.int32), every)
        mendable = _mendable(drawn, first, idle.excess[self._rows[crews]])
        broken = drawn.broken[:, BUILT_IN_RULES:].sum(axis=0) * (np.isfinite(first.excess).mean(axis=0) > 0.5)
        broken[[rule - BUILT_IN_RULES for rule in self.placer.placeable]] = 0
        binding = [rule for rule in np.argsort(-broken, kind="stable")[:_MOST_MODELS].tolist() if broken[rule]]
        measure = [] if self._is_repair else [rule + BUILT_IN_RULES for rule in binding]
        firm = np.ones(len(oracle.outline.rules), bool)
        # In a small base every placing of days off may be tried, so nothing is refused for want of the right one.
        firm[[*mendable, *(self.placer.seeing if self._room.size <= _SMALL else self.placer.placeable)]] = False
        own = oracle.judge(np.full(len(items), self._plain), items[:, None], measure)
        cost, alone = self._guessed(*self._singles(measure, firm, idle.cost, own), own)
        successors, pairs, both = self._successors(own, measure, firm)
        samples = self._samples(np.isfinite(cost), successors)
        seen = Observations(own.excess, pairs, both, *samples, oracle.judge(*samples, measure), idle.cost)
        rough = Surrogate(
            rows=self._rows,
            cost=cost,
            alone=alone,
            idle=idle.excess[:, [rule - BUILT_IN_RULES for rule in measure]],
            origin=np.empty(0),
            amounts=np.empty(0),
            successors=successors,
            models=np.empty(0),
            mendable=mendable,
        )
        return fitted(rough, seen, self._facts, oracle.outline, measure)

    def _samples(self, allowed: Array, successors: Successors | None) -> tuple[Array, Array]:
        """The crews and lines of random rosters, light to overfull. Each row has one, unless this is a repair."""
        count = _SAMPLES // 5 if self._is_repair else max(_SAMPLES, len(self._firsts))
        rng, rows = self._rng, np.resize(self._rng.permutation(len(self._firsts)), count)
        report, release, lines = np.maximum.accumulate(self._report), self._release.tolist(), []
        for row, pause in zip(rows.tolist(), rng.uniform(0.2, 3, len(rows)) * _DAY, strict=True):
            line, free = list[int](), report[0] - 12 * _HOUR
            waits = iter(rng.exponential(pause, 200).tolist())
            while (item := int(report.searchsorted(free + 10 * _HOUR + next(waits, np.inf)))) < len(report):
                tried = range(item, min(item + 8, len(report)))
                fits = (it for it in tried if allowed[row, it] and self._report[it] >= free)
                found = next((it for it in fits if not (line and successors) or successors.follows(line[-1], it)), None)
                line += [] if found is None else [found]
                free = report[item] if found is None else release[found]
            lines.append(line or np.flatnonzero(allowed[row])[:1].tolist())
        return self._firsts[rows], padded(lines)

    def _choose_policy(self, crews: Array, lines: Array) -> None:
        """The pattern from which days off start: none, unless one mends rules or saves cost."""
        best, chosen = (np.inf, np.inf), None
        for way in (None, *self.placer.ways):
            self._oracle.policy = way
            found = self._oracle.judge(crews, lines)
            score = float(found.broken.sum()), round(float(found.cost.sum()), 6)
            # If the most days off change nothing, fewer will not.
            if score == best and way is self.placer.ways[0]:
                break
            if score < best:
                best, chosen = score, self._oracle.policy
        self._oracle.policy = chosen

    def _singles(self, measure: Sequence[int], firm: Array, idle_cost: Array, plain: Rulings) -> tuple[Array, Array]:
        room, timer = self._room, self._timer.part(0.45)
        cost, alone = np.full(room.shape, np.nan, np.float32), np.full((*room.shape, len(measure)), np.nan, np.float32)
        asked = 0
        for turn, wanted in enumerate(self._wanted_singles(cost, np.asarray(plain.broken[:, firm].any(axis=1)))):
            rows, items = np.nonzero(wanted & room & np.isnan(cost))
            for start in range(0, len(rows), _STEP):
                if turn and (timer.over() or asked > _MOST_PROBES):
                    break
                row, item = rows[start : start + _STEP], items[start : start + _STEP]
                found = self._oracle.judge(self._firsts[row], item[:, None], measure)
                cost[row, item] = np.where(found.broken[:, firm].any(axis=1), np.inf, found.cost - idle_cost[row])
                alone[row, item], asked = found.excess, asked + len(row)
        return cost, alone

    def _wanted_singles(self, cost: Array, refused: Array) -> Iterator[Array]:
        """A few for everyone, with those that the plain crew is `refused`. Then those near fixed entries, and then all
        for whoever has been refused another elsewhere.
        """
        rows, items = cost.shape
        if cost.size <= _CHEAP:
            yield np.ones(cost.shape, bool)
            return
        step = max(items // _SINGLES_EACH, 1)
        doubtful = np.broadcast_to(refused & (refused.cumsum() * rows <= _CHEAP), cost.shape)
        if self._is_repair:
            yield doubtful
            return
        yield doubtful | ((np.arange(items) + np.arange(rows)[:, None]) % step == 0)
        spans, near = self._facts.spans[:items], np.zeros(cost.shape, bool)
        for reach in (_DAY, _NEAR):
            for row, person in enumerate(self._firsts.tolist()):
                past = self._base.people[person].roster.history != History()
                fixed = np.vstack((self._facts.busy[person], self._facts.days[:past, :1].repeat(2, axis=1)))
                near[row] = overlapping(spans, fixed + np.array([-reach, reach])).any(axis=1)
            yield near
        hopeless = doubtful & ~np.isfinite(cost).any(axis=0)
        yield np.broadcast_to((np.isinf(cost) & ~near & ~hopeless).any(axis=1, keepdims=True), cost.shape)

    def _guessed(self, cost: Array, alone: Array, plain: Rulings) -> tuple[Array, Array]:
        """An item that was not asked about differs from the plain crew's as its neighbours in time do."""
        items = np.arange(cost.shape[1])
        if (unknown := np.isnan(cost) & self._room).any():
            idle = self._oracle.judge(np.array([self._plain]), np.empty((1, 0), np.int32)).cost
            usual = np.column_stack((plain.cost - idle, plain.excess))
            for row in np.flatnonzero(unknown.any(axis=1)).tolist():
                for own, like in zip((cost[row], *alone[row].T), usual.T, strict=True):
                    known, guess = np.isfinite(own) & np.isfinite(like), unknown[row]
                    apart = np.interp(items[guess], items[known], own[known] - like[known]) if known.any() else 0.0
                    own[guess] = like[guess] + apart
        return np.where(self._room, cost, np.float32(np.inf)), np.nan_to_num(alone, nan=-np.inf, neginf=-np.inf)

    def _successors(self, own: Rulings, measure: Sequence[int], firm: Array) -> tuple[Successors, Array, Array]:
        """Which items may follow which, and the pairs asked about, near and then far, with their excess."""
        report, release, items = np.maximum.accumulate(self._report), self._release, np.arange(len(self._report))
        first, reach = np.maximum(report.searchsorted(release), items + 1), 0.0 if self._is_repair else _NEAR
        clear = release if self._is_repair else self._facts.clear[items]
        # Two items are judged some five times as fast as a roster with every rule measured.
        affordable = min(_MOST_PROBES, max(5 * self._timer.left / self._seconds_each, 5000))
        while (counts := np.maximum(report.searchsorted(clear + reach) - first, 0)).sum() > affordable:
            reach -= 2 * _HOUR
        ones, ranks = spread(counts)
        stop, draws = first + counts, 4
        earlier = np.tile(items, 0 if self._is_repair else draws)
        later = stop[earlier] + (self._rng.random(len(earlier)) * (len(items) - stop[earlier])).astype(int)
        far = np.column_stack((earlier, later))[later < len(items)]
        before = np.column_stack((self._rng.integers(0, np.maximum(earlier, 1)), earlier))
        far = np.vstack((far, before[before[:, 1] >= stop[before[:, 0]]]))
        pairs = np.vstack((np.column_stack((ones, first[ones] + ranks)), far))
        fine, both = np.ones(len(pairs), bool), np.full((len(pairs), len(measure)), -np.inf)
        for start in range(0, len(pairs), 3 * _STEP):
            if self._timer.interrupted:
                break
            part = pairs[start : start + 3 * _STEP]
            found = self._oracle.judge(np.full(len(part), self._plain), part, measure)
            fine[start : start + len(part)] = ~(found.broken & firm & ~own.broken[part].any(axis=1)).any(axis=1)
            both[start : start + len(part)] = found.excess
        closes, opens = (
            (np.bincount(side, minlength=len(items)) >= draws) & (np.bincount(side, fine[len(ones) :], len(items)) == 0)
            for side in far.T
        )
        links = fine[: len(ones), None].astype(np.float32)
        return Successors(first, stop, offsets_of(counts)[:-1], closes, opens, links), pairs, both


def _is_repair(base: CrewBase) -> bool:
    """Whether nearly all the work is on previous rosters. Then few moves are needed, and learning would not pay."""
    had = {identity(work) for person in base.people if person.before for work in person.before.pairings}
    new = sum(identity(work) not in had for work in base.work[: base.shared] if isinstance(work, Pairing))
    return base.settings.replanning and base.settings.change_penalty > 0 and new < base.shared / 10


def _alike(base: CrewBase) -> tuple[Array, Array]:
    """Each person's row, and each row's first person."""
    rows: dict[object, int] = {}
    found = []
    for number, person in enumerate(base.people):
        roster = person.roster
        facts = sorted(
            (plain_name(name), text) for name, text in roster.attributes.items() if plain_name(name) in base.read
        )
        has_own = roster.pairings or roster.activities or roster.legs or roster.published or roster.history != History()
        key = number if has_own else (roster.base, person.period, person.closed, *facts)
        found.append(rows.setdefault(key, len(rows)))
    return np.array(found), np.unique(found, return_index=True)[1]


def _mendable(drawn: Rulings, first: Rulings, idle: Array) -> tuple[int, ...]:
    """The rules that a whole line mostly breaks by less than its first item alone, or than no work at all."""
    lighter = np.maximum(first.excess, idle)
    cases, mended = (lighter > 0).sum(axis=0), ((lighter > 0) & (drawn.excess < lighter)).sum(axis=0)
    return tuple((np.flatnonzero(2 * mended > cases) + BUILT_IN_RULES).tolist())

"""Other answers than the best, each of which seeks something else."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.recovery.exact import Exact
from solver.recovery.first_lines import FirstLines
from solver.recovery.group import Group
from solver.recovery.lines import Lines, objective_of
from solver.recovery.request import Weights
from solver.recovery.search import Search
from solver.recovery.together import without_clashes
from solver.running.ragged import Array
from solver.running.timer import Timer

BEST = "least objective"
# How many times more an aim weighs what it seeks.
_EMPHASIS = 20


class Part(NamedTuple):
    """A group, with what solved it. One that has no trouble needs nothing."""

    group: Group
    first: FirstLines
    method: Search | Exact | None

    @property
    def best(self) -> Lines:
        return self.method.best if self.method else self.first.solution

    def settled(self, solution: Lines, weights: Weights, timer: Timer) -> Lines:
        return without_clashes(self.method, solution, weights, timer) if self.method else solution


class Answer(NamedTuple):
    """A solution for each part. `aims` are what it is the best found for."""

    aims: list[str]
    solutions: list[Lines]


class _Aim(NamedTuple):
    """`free` says who may change, beside those who must. The less its `measure`, the better an answer meets the aim.

    One that `spares_someone` names only the answer that was sought for it.
    """

    name: str
    weights: Weights
    free: Callable[[Group], Array]
    measure: Callable[[Group, Lines], float]
    spares_someone: bool = False


def _aims(weights: Weights, parts: Sequence[Part], best: Answer) -> Iterator[_Aim]:
    def everyone(group: Group) -> Array:
        return np.ones(len(group.people), bool)

    def working(group: Group) -> Array:
        return np.array([bool(each.current) and not each.on_call for each in group.starts])

    def called(group: Group, lines: Lines) -> float:
        is_idle = np.array([not each.current for each in group.starts])
        return float(((lines.new > 0) & is_idle).sum())

    def open_seats(group: Group, lines: Lines) -> float:
        return float(lines.left_open(group.seats).sum())

    yield _Aim("fewest people changed", weights, lambda group: ~everyone(group), lambda _, it: it.changed.sum())
    yield _Aim("fewest seats open", weights._replace(seat=_EMPHASIS), everyone, open_seats)
    yield _Aim("fewest called in", weights, working, called)
    dearer = weights._replace(leg=max(weights.leg, 1) * _EMPHASIS)
    yield _Aim("fewest new legs", dearer, everyone, lambda _, it: it.new.sum())
    for part, solution in zip(parts, best.solutions, strict=True):
        helpers = np.flatnonzero(solution.changed & ~part.first.must_change)
        for person in helpers[np.argsort(-solution.new[helpers], kind="stable")].tolist():

            def others(group: Group, own: Group = part.group, person: int = person) -> Array:
                return np.array([at != person or group is not own for at in range(len(group.people))])

            def changed(group: Group, lines: Lines, others: Callable[[Group], Array] = others) -> float:
                return float(lines.changed[~others(group)].sum())

            yield _Aim(f"without {part.group.rosters[person].id}", weights, others, changed, spares_someone=True)


def answers(parts: Sequence[Part], count: int, weights: Weights, timer: Timer) -> list[Answer]:
    """Up to `count` that differ, by rising objective. An aim that no new answer meets better goes to an earlier one."""
    found = [best := Answer([], [part.settled(part.best, weights, timer) for part in parts])]

    def total(answer: Answer, measure: Callable[[Group, Lines], float]) -> float:
        return sum(measure(part.group, lines) for part, lines in zip(parts, answer.solutions, strict=True))

    def objective(answer: Answer) -> float:
        return total(answer, lambda group, lines: objective_of(group, lines, weights))

    def stuck(answer: Answer) -> float:
        return total(answer, lambda _, lines: (lines.forfeit > 0).sum())

    tried = []
    for aim in _aims(weights, parts, best):
        if len(found) == count or timer.over():
            break
        tried.append(aim)
        if not (least := min(total(each, aim.measure) for each in found)) and not aim.spares_someone:
            continue
        own, solutions = timer.part(1 / (count - len(found) + 0.5)), []
        for number, (part, start) in enumerate(zip(parts, best.solutions, strict=True)):
            free, share = aim.free(part.group) | part.first.must_change, own.part(1 / (len(parts) - number))
            other = part.method.alternative(start, aim.weights, free, share) if part.method else start
            solutions.append(part.settled(other, aim.weights, timer))
        new = Answer([], solutions)
        is_new = not any(
            all((a.keys == b.keys).all() for a, b in zip(it.solutions, solutions, strict=True)) for it in found
        )
        if is_new and total(new, aim.measure) < max(least, 1) and stuck(new) <= stuck(best):
            found.append(new)
            new.aims.extend([aim.name] * aim.spares_someone)
    found.sort(key=objective)
    found[0].aims.insert(0, BEST)
    for aim in (each for each in tried if not each.spares_someone):
        min(found, key=lambda each: total(each, aim.measure)).aims.append(aim.name)
    return [each for each in found if each.aims]

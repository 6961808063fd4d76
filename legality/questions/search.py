"""Threshold search: the first minute at which a change turns illegal, or legal.

No rule is taken to be monotone, so this is no bisection. It scans a coarse grid in order, then refines the last gap.
One call of the engine costs as much as many variants, so each search is a coroutine (a `Task`) that yields the variants
it needs and is sent their assessments. `interleave` lets several tasks share each call.
"""

from collections.abc import Callable, Collection, Generator, Iterable, Sequence
from itertools import islice
from math import isqrt
from typing import Any, TypeVar

from legality.model.keys import Key
from legality.questions.drafts import Draft
from legality.questions.examiner import Assessment, Backend, Breach, Kept
from legality.questions.variants import Family, Variant, trials

_Result = TypeVar("_Result")
Task = Generator[Sequence[Variant], Sequence[Assessment], _Result]
# Whether a breach counts against the change that is being tried.
BreachFilter = Callable[[Breach], bool]
# Each round looks further ahead than the last. A gap of few minutes is tried whole.
_MOST_AHEAD, _FEW_MINUTES = 64, 11


def run(engine: Backend, task: Task[_Result]) -> _Result:
    kept: Kept = {}
    try:
        asked = next(task)
        while True:
            asked = task.send(trials(engine, asked, kept=kept))
    except StopIteration as stop:
        result: _Result = stop.value
        return result


def interleave(tasks: Iterable[Task[_Result]]) -> Task[list[_Result]]:
    """Run tasks in lockstep, so that each round of all of them is one batch."""
    listed, results = [*tasks], {}
    replies: dict[int, Any] = dict.fromkeys(range(len(listed)))
    while True:
        asked = {}
        for at, reply in replies.items():
            try:
                asked[at] = listed[at].send(reply)
            except StopIteration as stop:
                results[at] = stop.value
        if not asked:
            return [results[at] for at in range(len(listed))]
        found = iter((yield [variant for own in asked.values() for variant in own]))
        replies = {at: [*islice(found, len(own))] for at, own in asked.items()}


def everything(_: Breach) -> bool:
    return True


def new_since(standing: Sequence[Breach], keys: Collection[Key]) -> BreachFilter:
    """Passes over the `standing` breaches, which the roster has even without the entries at `keys`."""
    places = {(each.rule, each.keys) for each in standing if {*keys}.isdisjoint(each.keys)}
    periods = {(each.rule, each.figures) for each in standing if each.figures}
    return lambda each: (each.rule, each.keys) not in places and (each.rule, each.figures) not in periods


def breaches_caused(
    keys: Collection[Key], earlier: Draft, whole: Draft, cut: Draft, controls: Sequence[Variant] = ()
) -> Task[tuple[BreachFilter, Sequence[Breach]]]:
    """Which breaches count against a change to the entries at `keys`, in a roster whose later duties are cut off.

    All do, but for two kinds. One is there in the `earlier` roster, which ends before those entries. The other is of a
    rule that only the cut breaks, such as a return to base: the `cut` and all `controls` that fit break it, and the
    `whole` does not. The breaches of the `cut` come second.
    """
    before, really, by_cutting = yield [Variant(Family(each)) for each in (earlier, whole, cut)]
    ignored = {each.rule for each in by_cutting.breaches} - {each.rule for each in really.breaches}
    for trial in (yield controls) if ignored and controls else ():
        if trial.fits:
            ignored &= {each.rule for each in trial.breaches}
    is_new = new_since(before.breaches, keys)
    return lambda each: each.rule not in ignored and is_new(each), by_cutting.breaches


class ThresholdSearch:
    """The first minute at which a variant is illegal, or with `for_legal`, is legal.

    Every minute of `grid` before it is checked, and so is the minute just before it unless it is the grid's first.
    `ahead` is how many of the grid to try at first.
    """

    def __init__(
        self,
        variant: Callable[[int], Variant],
        grid: Iterable[int],
        counts: BreachFilter = everything,
        *,
        for_legal: bool = False,
        ahead: int = 8,
    ) -> None:
        self.variant, self.grid, self.counts = variant, set(grid), counts
        self._for_legal, self._ahead = for_legal, ahead
        self.known: set[int] = set()
        self.found: int | None = None

    def learn(self, minute: int, legal: bool) -> None:
        self.known.add(minute)
        if legal == self._for_legal and (self.found is None or minute < self.found):
            self.found = minute

    def is_legal(self, minute: int, trial: Assessment) -> bool:
        return not any(map(self.counts, trial.breaches))

    def settle(self) -> Task[None]:
        while minutes := self._wanted():
            for minute, trial in zip(minutes, (yield [*map(self.variant, minutes)]), strict=True):
                self.learn(minute, self.is_legal(minute, trial))
            self._ahead = min(2 * self._ahead, _MOST_AHEAD)

    @property
    def boundary(self) -> tuple[int | None, int | None]:
        """The legal and the illegal minute at the threshold. With no legal one, the second is the first tried."""
        if self.found is None:
            return (None, min(self.known)) if self._for_legal else (max(self.known), None)
        before = self.found - 1 if self.found - 1 in self.known else None
        return (self.found, before) if self._for_legal else (before, self.found)

    def _wanted(self) -> Sequence[int]:
        high = self.found
        if (ahead := sorted(each for each in self.grid - self.known if high is None or each < high)) or high is None:
            return ahead[: self._ahead]
        low = max((minute for minute in self.known if minute < high), default=high)
        step = isqrt(high - low) + 1 if high - low > _FEW_MINUTES else 1
        return range(low + step, high, step)


def stride_for(draft: Draft) -> int:
    """The minutes between the variants that are tried first. A variant costs more the longer its roster is."""
    return 30 if len(draft.order) <= 200 else 120

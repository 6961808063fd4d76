"""Checking many changed rosters, and finding the minute at which a change turns illegal or legal."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from legality.errors import InputError
from legality.model.legs import Leg
from legality.model.rosters import Roster
from legality.model.verdicts import Verdict, Violation
from legality.questions.answers import Checks
from legality.questions.declarations import Declarations, figures_of
from legality.questions.edits import refusal

Attempt = Roster | Violation
Broken = tuple[Violation, ...]
Variant = Callable[[int], Attempt]
# A server can stop only between two calls of `check`, so each is kept to a fraction of a second.
_LEGS_AT_ONCE, _ROSTERS_AT_ONCE = 25_000, 1_000
# A call costs as much as many variants, so each round looks further ahead than the last.
_FIRST_AHEAD, _MOST_AHEAD = 4, 64


def judge(engine: Checks, attempts: Iterable[Attempt], ids: Iterable[str]) -> list[Verdict]:
    """A roster that could not be made is illegal for that reason alone."""
    outcomes: list[Verdict | Violation] = []
    for batch in _batches(attempts):
        checked = iter(engine.check([each for each in batch if isinstance(each, Roster)]))
        outcomes += [next(checked) if isinstance(each, Roster) else each for each in batch]
    return [
        each
        if isinstance(each, Verdict)
        else Verdict(
            id=id, legal=False, cost=0.0, violations=(each,), warnings=(), assumptions=(), revision=engine.revision
        )
        for each, id in zip(outcomes, ids, strict=True)
    ]


def violations(engine: Checks, attempts: Iterable[Attempt]) -> Iterator[Broken]:
    """For variants of a roster that is known to be good input. One that the rules refuse to read is illegal."""
    for batch in _batches(attempts):
        yield from _violations(engine, batch)


def _violations(engine: Checks, batch: Sequence[Attempt]) -> list[Broken]:
    try:
        return [verdict.violations for verdict in judge(engine, batch, [""] * len(batch))]
    except InputError as error:
        if len(batch) > 1:
            half = len(batch) // 2
            return _violations(engine, batch[:half]) + _violations(engine, batch[half:])
        assert isinstance(batch[0], Roster)
        return [(refusal(error, batch[0], ()),)]


def _batches(attempts: Iterable[Attempt]) -> Iterator[list[Attempt]]:
    batch: list[Attempt] = []
    legs = 0
    for each in attempts:
        batch.append(each)
        legs += len(each.timeline.legs) if isinstance(each, Roster) else 0
        if legs >= _LEGS_AT_ONCE or len(batch) >= _ROSTERS_AT_ONCE:
            yield batch
            batch, legs = [], 0
    if batch:
        yield batch


class Standing:
    """The violations that a roster has without `legs`, which are therefore not their doing."""

    def __init__(self, engine: Checks, roster: Roster, broken: Broken, legs: Sequence[Leg]) -> None:
        ids = {leg.id for leg in legs}
        self._places = {(each.rule, each.legs) for each in broken if ids.isdisjoint(each.legs)}
        self._of_periods = Declarations(engine).of_periods(roster, broken)

    def lacks(self, violation: Violation) -> bool:
        return (violation.rule, violation.legs) not in self._places and figures_of(violation) not in self._of_periods


class Blame:
    """Which violations count against a change to `legs`, in a roster whose later duties are cut off.

    All do, but for two kinds. One is there in the `earlier` roster, which ends before `legs`. The other is of a rule
    that only the cut breaks, such as a return to base: the `cut` and all `controls` break it, and the `whole` does not.
    """

    def __init__(
        self,
        engine: Checks,
        legs: Sequence[Leg],
        earlier: Roster,
        whole: Roster,
        cut: Roster,
        controls: Iterable[Roster] = (),
    ) -> None:
        before, really, by_cutting = violations(engine, [earlier, whole, cut])
        self._ignored = {each.rule for each in by_cutting} - {each.rule for each in really}
        for found in violations(engine, controls if self._ignored else ()):
            self._ignored &= {each.rule for each in found}
        self._past = Standing(engine, earlier, before, legs)

    def counts(self, violation: Violation) -> bool:
        return violation.rule not in self._ignored and self._past.lacks(violation)


class Search:
    """The first minute at which a variant is illegal, or with `for_legal`, is legal.

    Every minute of `grid` before it is checked, and so is the minute just before it unless it is the grid's first.
    """

    def __init__(
        self,
        variant: Variant,
        grid: Iterable[int],
        counts: Callable[[Violation], bool] = lambda _: True,
        *,
        for_legal: bool = False,
    ) -> None:
        self.variant, self.grid, self._counts, self._for_legal = variant, set(grid), counts, for_legal
        self.known: dict[int, Broken] = {}
        self.found: int | None = None

    def learn(self, minute: int, broken: Broken) -> None:
        self.known[minute] = broken = tuple(filter(self._counts, broken))
        if bool(broken) != self._for_legal and (self.found is None or minute < self.found):
            self.found = minute

    def wanted(self, most: int) -> list[int]:
        ahead = (
            minute for minute in sorted(self.grid - self.known.keys()) if self.found is None or minute < self.found
        )
        if (some := list(islice(ahead, most))) or self.found is None:
            return some
        high = self.found
        low = max((minute for minute in self.known if minute < high), default=high)
        # Most limits are passed minute for minute, so the size of a breach says where it began or will end.
        sizes = {
            int(abs(each.actual - each.limit))
            for each in self.known[low if self._for_legal else high]
            if each.actual is not None and each.limit is not None
        }
        edges = (low + size if self._for_legal else high - size + 1 for size in sizes)
        guesses = {(low + high) // 2, *(minute for edge in edges for minute in (edge - 1, edge))}
        return sorted(minute for minute in guesses if low < minute < high)

    @property
    def edge(self) -> tuple[int | None, Broken]:
        """The legal minute beside the turn, and what is broken across it. With none, what is broken at first."""
        if self.found is None:
            return (None, self.known[min(self.known)]) if self._for_legal else (max(self.known), ())
        if self._for_legal:
            return self.found, self.known.get(self.found - 1, ())
        return (self.found - 1 if self.found - 1 in self.known else None), self.known[self.found]


def settle(engine: Checks, searches: Sequence[Search]) -> None:
    """Run the searches side by side, so that they share their calls of `check`."""
    ahead = _FIRST_AHEAD
    while asked := [(search, minute) for search in searches for minute in search.wanted(ahead)]:
        found = violations(engine, (search.variant(minute) for search, minute in asked))
        for (search, minute), broken in zip(asked, found, strict=True):
            search.learn(minute, broken)
        ahead = min(2 * ahead, _MOST_AHEAD)


def stride_for(roster: Roster) -> int:
    """The minutes between the variants that are tried first. A variant costs more the longer its roster is."""
    return 30 if len(roster.timeline.legs) <= 200 else 120

"""From the end of a search to a `Limit`. Wording violations is slow, so only the limits that are returned get it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from legality.model.answers import Limit
from legality.questions.examiner import Assessment, Backend
from legality.questions.search import BreachFilter, ThresholdSearch, everything
from legality.questions.variants import Variant, trials


@dataclass(frozen=True, slots=True)
class RawLimit:
    """A limit with no words yet: the variants that are `legal` at it, and those that are `illegal` beyond it."""

    instant: datetime | None
    legal: Sequence[Variant] = ()
    illegal: Sequence[Variant] = ()
    counts: BreachFilter = everything
    condition: str = ""
    later: Sequence["RawLimit"] = ()

    @classmethod
    def of(cls, instant: datetime | None, searches: Sequence[ThresholdSearch], condition: str = "") -> "RawLimit":
        """Where these searches ended."""
        legal, illegal = (
            [each.variant(minute) for each in searches if (minute := each.boundary[side]) is not None]
            for side in (0, 1)
        )
        return cls(instant, legal, illegal, searches[0].counts, condition)

    def variants(self) -> Iterator[Variant]:
        yield from (*self.legal, *self.illegal)
        for each in self.later:
            yield from each.variants()


def in_words(engine: Backend, edges: Sequence[RawLimit]) -> list[Limit]:
    variants = [*dict.fromkeys(variant for edge in edges for variant in edge.variants())]
    found = dict(zip(variants, trials(engine, variants, in_words=True), strict=True))
    return [_limit(edge, found) for edge in edges]


def _limit(edge: RawLimit, found: Mapping[Variant, Assessment]) -> Limit:
    # One violation for each rule and place, whose figures may differ from one variant to the next.
    broken = (each for variant in edge.illegal for each in found[variant].breaches if edge.counts(each))
    reasons = {(each.rule, each.keys, each.figures and each.figures[0]): each.violation for each in broken}
    return Limit(
        edge.instant,
        tuple(filter(None, reasons.values())),
        condition=edge.condition,
        later=tuple(_limit(each, found) for each in edge.later),
        undecided=tuple(dict.fromkeys(each for variant in edge.legal for each in found[variant].undecided)),
    )

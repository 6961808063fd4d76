"""Ranking those who can fly a pairing, by what it adds to their cost and by the margin that it leaves them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import get_args

from legality.errors import Code, suggest
from legality.model.answers import Candidate, Order
from legality.model.history import History
from legality.model.rosters import Roster
from legality.model.verdicts import Reading
from legality.questions.assignments import Assignment, Offer
from legality.questions.examiner import Backend

# A month's roster has thousands of readings, so only so many are explained at once.
_AT_ONCE = 20


def require_order(order: str) -> None:
    if order not in get_args(Order):
        raise Code.UNKNOWN_NAME.error(f"the order cannot be '{order}'", suggest(order, get_args(Order)))


def in_order(candidates: Iterable[Candidate], order: Order) -> tuple[Candidate, ...]:
    """A tie in one goes by the other, and then stays as given."""

    def key(each: Candidate) -> tuple[float, float]:
        margin = each.tightest.margin if each.tightest else None
        cost, room = round(each.added_cost, 6), math.inf if margin is None else margin
        return (cost, -room) if order == "cost" else (-room, cost)

    return tuple(candidates if order == "given" else sorted(candidates, key=key))


def measured(engine: Backend, found: Sequence[Assignment], margins: bool) -> Iterator[Candidate]:
    """Without `margins`, each has its `cost_before` already."""
    if not margins:
        for each in found:
            assert each.cost_before is not None
            yield Candidate(verdict=each.verdict, added_cost=each.verdict.cost - each.cost_before)
        return
    for some in (found[first : first + _AT_ONCE] for first in range(0, len(found), _AT_ONCE)):
        before = engine.check([each.offer.given for each in some], explain=True)
        after = engine.check([each.changed for each in some if isinstance(each.changed, Roster)], explain=True)
        alone = engine.check([_alone(each.offer) for each in some], explain=True)
        for each, old, new, own in zip(some, before, after, alone, strict=True):
            tightest = _tightest(each.offer, old.readings, new.readings, own.readings)
            yield Candidate(verdict=each.verdict, added_cost=each.verdict.cost - old.cost, tightest=tightest)


def _alone(offer: Offer) -> Roster:
    return replace(
        offer.given, pairings=[offer.trip.pairing], activities=(), legs=(), history=History(), published=None
    )


def _tightest(
    offer: Offer, before: Sequence[Reading], after: Sequence[Reading], alone: Sequence[Reading]
) -> Reading | None:
    """Of the margins of time that the pairing changes. Those that it has alone, such as a sit's, tell nobody apart."""
    ids, warnings = {leg.id for leg in offer.trip.pairing.legs}, offer.trip.declared.warnings

    def place(reading: Reading) -> tuple[str, ...]:
        return reading.rule, *(id for id in reading.legs if id in ids)

    own: dict[tuple[str, ...], list[float]] = {}
    for each in alone:
        if each.margin is not None and not ids.isdisjoint(each.legs):
            own.setdefault(place(each), []).append(each.margin)
    was = {*before}
    margins = {
        each: each.margin
        for each in after
        if each.margin is not None and each.unit == "duration" and each.source != "built-in"
        if each.kept and each.rule not in warnings and each not in was
        if each.margin < min(own.get(place(each), [math.inf]))
    }
    return min(margins, key=margins.__getitem__, default=None)

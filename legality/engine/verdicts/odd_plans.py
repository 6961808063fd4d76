"""Planned times that are hard to believe, such as one with a slip in its date."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from typing import NamedTuple

from legality.model.legs import Leg
from legality.model.times import MINUTE, format_duration

# A planned time with no date is read as lying within these, before and after the leg's own time.
_MOST_BEFORE, _MOST_AFTER = timedelta(hours=18), timedelta(hours=6)
# No diversion changes a flight's length by more.
_MOST_CHANGED = timedelta(hours=12)


class Oddity(NamedTuple):
    """What is odd. It is `in_doubt` unless a long delay, or a move of the whole flight, would explain it."""

    words: str
    in_doubt: bool


def odd_plans(legs: Iterable[Leg]) -> Iterator[Oddity]:
    for leg in legs:
        leaves, lands, report = leg.planned_departure, leg.planned_arrival, leg.planned_report
        if report and not timedelta() <= (early := (leaves or leg.departure) - report) <= _MOST_BEFORE:
            anchor = "its planned_departure" if leaves else "it begins"
            yield Oddity(_apart(leg, "planned_report", early, anchor), early < timedelta())
        if leaves and lands and abs((lands - leaves) - (leg.arrival - leg.departure)) > _MOST_CHANGED:
            yield Oddity(_apart(leg, "planned_arrival", leaves - lands, "its planned_departure"), True)
        elif leaves and not -_MOST_AFTER <= leg.departure - leaves <= _MOST_BEFORE:
            yield Oddity(_apart(leg, "planned_departure", leg.departure - leaves, "it departs"), not lands)
        elif lands and not leaves and not -_MOST_AFTER <= leg.arrival - lands <= _MOST_BEFORE:
            yield Oddity(_apart(leg, "planned_arrival", leg.arrival - lands, "it arrives"), True)


def _apart(leg: Leg, field: str, early: timedelta, anchor: str) -> str:
    gap = f"{format_duration(abs(early) / MINUTE)} {'before' if early > timedelta() else 'after'}"
    return f"{leg.id} has its {field} {gap} {anchor}"

"""The crews and the shared work of a roster session, checked and cut into items that take up time."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from legality.engine.evaluation.evaluator import with_stand_in
from legality.errors import Code
from legality.model.kinds import TIME_OFF
from legality.model.legs import Leg, Pairing
from legality.model.rosters import LOOSE, Activity, Roster, with_kinds
from legality.model.times import to_minute


class _Item(NamedTuple):
    """Something that takes up a crew's time. Time off has no legs."""

    start: int
    end: int
    legs: Sequence[Leg]
    is_pairing: bool


class RosterInputs:
    """The crews and the work, checked and cut into items: first the work, and then what each crew has already."""

    def __init__(self, crews: Sequence[Roster], work: Sequence[Pairing | Activity], kinds: Mapping[str, str]) -> None:
        self.crews = [with_kinds(crew, kinds) for crew in crews]
        for crew in self.crews:
            if not (crew.start and crew.end):
                raise Code.MISSING_VALUE.error("it states no period", "give it a start and an end", f"roster {crew.id}")
        self.work, self.overlapping = len(work), np.array([bool(crew.timeline.overlaps) for crew in self.crews])
        self.seats = [each.seats if isinstance(each, Pairing) else {} for each in work]
        own = [list(_fixed(crew)) for crew in self.crews]
        self.items = [*(_shared(each, kinds) for each in work), *(item for items in own for item in items)]
        self.fixed = np.cumsum([self.work, *map(len, own)])
        self.legs = [leg for item in self.items for leg in item.legs]
        self.stand_ins = len(self.legs)
        self.legs += (with_stand_in(crew.timeline, crew.base).legs[0] for crew in self.crews)


def _of_legs(legs: Sequence[Leg], is_pairing: bool) -> _Item:
    start, end = min(leg.report or leg.departure for leg in legs), max(leg.release or leg.arrival for leg in legs)
    return _Item(to_minute(start), to_minute(end), legs, is_pairing)


def _shared(item: Pairing | Activity, kinds: Mapping[str, str]) -> _Item:
    if isinstance(item, Pairing):
        timeline = Roster(item.id, item.base, [item]).timeline
        for overlap in timeline.overlaps:
            raise Code.TIMES_OUT_OF_ORDER.error(
                overlap.words, "its legs cannot overlap, so correct their times", f"pairing {item.id}"
            )
        return _of_legs(timeline.legs, True)
    if item.kind == "off":
        return _Item(to_minute(item.start), to_minute(item.end), (), False)
    if kinds.get(item.kind, item.kind) in TIME_OFF or not item.airport:
        raise Code.BAD_VALUE.error(
            "only days off and work at a stated airport are shared", "give it to a crew", f"activity {item.id}"
        )
    return _of_legs(with_kinds(Roster(item.id, item.airport, activities=[item]), kinds).timeline.legs, False)


def _fixed(crew: Roster) -> Iterator[_Item]:
    """Time off inside a pairing that the crew has already adds nothing to what that pairing takes up."""
    timeline, pairings = crew.timeline, []
    for group, members in groupby(zip(timeline.groups, timeline.legs, strict=True), key=lambda pair: pair[0]):
        legs = [leg for _, leg in members]
        if group == LOOSE:
            yield from (_of_legs([leg], False) for leg in legs)
        else:
            pairings.append(_of_legs(legs, True))
    yield from pairings
    for off in timeline.days_off:
        item = _Item(to_minute(off.start), to_minute(off.end), (), False)
        if not any(each.start < item.start < each.end for each in pairings):
            yield item

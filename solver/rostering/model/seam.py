"""The seam between two periods: what is carried in, and from when each person's figures count."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from statistics import mode
from typing import TypeVar

from legality import Activity, History, Pairing, Roster
from legality.errors import Code
from legality.report import Staffing, began_before, carried_in, since_of
from solver.rostering.model.request import identity

_Work = TypeVar("_Work", Pairing, Activity)


class Seam:
    """The period before is what is `carried` in, or else what the `previous` rosters hold of it, by their `staffing`.

    `taken` gives the identity of the plan's work by its id.
    """

    def __init__(
        self,
        crews: Sequence[Roster],
        carried: Mapping[str, Roster],
        previous: Mapping[str, Roster],
        staffing: Staffing | None,
        taken: Mapping[str, object],
    ) -> None:
        self._previous, self._taken, self._is_known = previous, taken, staffing is not None
        self._sinces = {each.crew: since_of(each) for each in (staffing.standings if staffing else ())}
        listed = {each.id: each for each in crews}
        again = [each for id, each in previous.items() if id in listed and id not in carried]
        parts = carried_in(staffing, again) if staffing else []
        self._earlier = {it.id: self._with_under_way(it, listed[it.id]) for it in parts} | dict(carried)
        ends = [(each.base, each.end) for each in self._earlier.values() if each.end]
        self._ends = {base: mode(end for at, end in ends if at == base) for base in {base for base, _ in ends}}

    def since(self, crew: str) -> datetime | None:
        return self._earlier[crew].end if crew in self._earlier else self._sinces.get(crew)

    def start_of(self, crew: Roster, start: datetime, end: datetime) -> datetime:
        """Someone who is new begins at their base's seam, though the plan may `start` before it."""
        if crew.id in self._earlier or not (seam := self._ends.get(crew.base)) or seam >= end:
            return start
        return max(start, min(seam, self.since(crew.id) or seam))

    def joined(self, roster: Roster) -> tuple[Roster, Roster | None]:
        """The roster with the period before in front of it, and the previous one with the same ids for that."""
        old, earlier = self._previous.get(roster.id), self._earlier.get(roster.id)
        if not earlier:
            if old and not self._is_known and _has_earlier_trips(old, roster):
                Code.ASSUMED.warn(
                    "the previous rosters hold trips from before this period, and do not say where that one ended",
                    "add --carry-in, or give the JSON file that solver roster wrote; in Python, its staffing",
                )
            return roster, old
        own = {*map(identity, roster.activities)}
        dated = {key: self._with_own_id(it) for it in earlier.activities if (key := identity(it)) not in own}
        pairings = [*map(self._with_own_id, earlier.pairings)]
        old = old and replace(old, activities=[dated.get(identity(each), each) for each in old.activities])
        return _after(replace(earlier, pairings=pairings, activities=[*dated.values()]), roster), old

    def _with_own_id(self, work: _Work) -> _Work:
        """Earlier work whose id the plan gives to other work gets its date, as P108-20270130."""
        if self._taken.get(work.id, key := identity(work)) == key:
            return work
        begins = work.legs[0].departure if isinstance(work, Pairing) else work.start
        return replace(work, id=f"{work.id}-{begins.astimezone(UTC):%Y%m%d}")

    def _with_under_way(self, part: Roster, crew: Roster) -> Roster:
        """An activity across the seam stays too, unless it is the plan's or today's list has another in its place."""
        assert part.end
        across = (
            each
            for each in self._previous[part.id].activities
            if each.start < part.end < each.end and self._taken.get(each.id) != identity(each)
            if not any(it.start < each.end and each.start < it.end for it in crew.activities)
        )
        return replace(part, activities=[*part.activities, *across])


def _has_earlier_trips(old: Roster, roster: Roster) -> bool:
    start, own = roster.start, {*map(identity, roster.pairings)}
    return bool(start and any(began_before(each, start) and identity(each) not in own for each in old.pairings))


def _after(earlier: Roster, roster: Roster) -> Roster:
    """One roster of both periods, so that every rule sees across the boundary."""
    if roster.history not in (History(), earlier.history):
        raise Code.DUPLICATE.error(f"crew {roster.id} has both a history and a roster that is carried in", "keep one")
    ended, begins = earlier.timeline.end, roster.timeline.start
    if ended and begins and ended < begins:
        raise Code.TIMES_OUT_OF_ORDER.error(
            f"the roster that is carried in ends at {ended:%Y-%m-%dT%H:%MZ}, "
            f"and this one begins at {begins:%Y-%m-%dT%H:%MZ}",
            "state a period that follows on, since what lies between would count as rest",
            f"crew {roster.id}",
        )
    own = {*map(identity, roster.pairings), *map(identity, roster.activities)}
    return replace(
        roster,
        pairings=[*(each for each in earlier.pairings if identity(each) not in own), *roster.pairings],
        activities=[*(each for each in earlier.activities if identity(each) not in own), *roster.activities],
        legs=[*dict.fromkeys((*earlier.legs, *roster.legs))],
        history=earlier.history,
        start=min(filter(None, (earlier.timeline.start, roster.start))),
    )

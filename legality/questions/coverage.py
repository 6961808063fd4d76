"""Checking that rosters fly each leg of a schedule as scheduled, with its whole crew."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

from legality.errors import Code
from legality.model.coverage import Mismatch, changes_in
from legality.model.legs import Leg, Schedule, SpareId
from legality.model.rosters import Roster
from legality.model.staffing import Need, Staffing
from legality.model.times import format_instant
from legality.questions.needs import Rests, left_empty, needs_by_rules, usual_needs
from legality.questions.together import pairings_of, share_flight
from legality.stream import Judge


class _Held(NamedTuple):
    """One leg of one roster, and the schedule's leg that it is, if any."""

    roster: Roster
    pairing: str
    leg: Leg
    scheduled: Leg | None


class RosterCoverage:
    """A leg is found in the schedule by its id, or else as the same flight.

    A roster may reach beyond the schedule, so a leg that leaves half a day or more outside it is not missed there.
    """

    def __init__(self, rosters: Sequence[Roster], schedule: Schedule) -> None:
        self._rosters, self._schedule, leaving = rosters, schedule, defaultdict(list)
        for leg in schedule:
            leaving[leg.departure].append(leg)

        def find(leg: Leg) -> Leg | None:
            if not isinstance(leg.id, SpareId) and (named := schedule.get(leg.id)):
                return named
            # An export has ids of its own, which say nothing of the schedule's.
            near, nameless = leaving[leg.planned_departure or leg.departure], replace(leg, id=SpareId(leg.id))
            return next((each for each in near if share_flight(nameless, each)), None)

        self._held = [
            _Held(roster, pairing.id, leg, find(leg))
            for roster in rosters
            for pairing in pairings_of(roster)
            for leg in pairing.legs
        ]

    def changes(self) -> Iterator[Mismatch]:
        """Each leg that is not as scheduled, or not in the schedule, once for all who have it so."""
        found, outside = defaultdict[tuple[str, str, str], list[str]](list), set[tuple[str, object]]()
        for roster, _, leg, scheduled in self._held:
            if scheduled is None and not self._is_in_period(leg):
                outside.add((leg.id, leg.departure))
            elif scheduled is None:
                found["unknown", leg.id, "is not in the schedule"].append(roster.id)
            elif (changes := [*changes_in(leg, scheduled, False)]) and not _is_planned_as(leg, scheduled):
                found["retimed", leg.id, ", and ".join(changes)].append(roster.id)
        if outside:
            Code.UNREAD.warn(
                f"the rosters' legs outside the schedule's dates ({len(outside):,}) are not compared with it"
            )
        for (kind, id, words), people in found.items():
            yield Mismatch(kind, id, f"{id}, on the roster{'s' * (len(people) > 1)} of {', '.join(people)}, {words}")

    def crewing(self, judge: Judge, staffing: Staffing | None, fleets: Collection[str]) -> Iterator[Mismatch]:
        """Each leg that nobody operates, or that has an empty seat or someone too many.

        The seats are those that the rosters were made for, or else the ruleset's. With neither, one person will do.
        """
        needs = [*staffing.needs] if staffing else []
        needs = (
            needs or needs_by_rules(judge, self._rosters) or (usual_needs(self._rosters, staffing) if staffing else [])
        )
        if not needs:
            Code.ASSUMED.warn(
                "any one person is taken to cover a leg", "give the ruleset 'seats', to count them by rank"
            )
        seats, aboard = defaultdict[str, list[Need]](list), defaultdict[str, list[_Held]](list)
        rests = Rests(needs)
        for need in needs:
            for id in need.legs:
                seats[id].append(need)
        for held in self._held:
            if held.scheduled and not held.leg.deadhead:
                aboard[held.scheduled.id].append(held)
        for leg in (each for each in self._schedule if not fleets or each.fleet in fleets):
            name = f"{leg.id} ({leg.origin}-{leg.destination}, {format_instant(leg.departure)})"
            if not (crew := aboard[leg.id]):
                yield Mismatch("dropped", leg.id, f"{name} is operated by nobody")
                continue
            # An id may stand for a flight on any day, so the pairings of those aboard count first.
            every = [need for id in dict.fromkeys(each.leg.id for each in crew) for need in seats[id]]
            for category in dict.fromkeys(each.category for each in every):
                people = [each for each in crew if (each.roster.category or judge.category) == category]
                own = [need for need in every if need.category == category]
                own = [need for need in own if any(need.work == each.pairing for each in people)] or own
                most = {need.rank: need for need in sorted(own, key=lambda need: need.count)}
                empty, spare = left_empty([*most.values()], [each.roster for each in people])
                if empty:
                    words = ", ".join(f"{count} {rank or f'of the {category} crew'}" for rank, count in empty.items())
                    yield Mismatch("short", leg.id, f"{name} lacks {words}")
                if spare := rests.unseated(spare, own, people[0].leg.id if people else ""):
                    ids, more = (", ".join(it.id for it in each) for each in ([it.roster for it in people], spare))
                    yield Mismatch("twice", leg.id, f"{name} is operated by {ids}, and has no seat for {more}")

    def _is_in_period(self, leg: Leg) -> bool:
        legs, margin = self._schedule, timedelta(hours=12)
        return bool(len(legs)) and legs[0].departure - margin < leg.departure < legs[-1].departure + margin


def _is_planned_as(leg: Leg, scheduled: Leg) -> bool:
    """A roster that knows of a delay agrees with a schedule that has the planned times."""
    times = leg.planned_departure or leg.departure, leg.planned_arrival or leg.arrival
    return times == (scheduled.departure, scheduled.arrival) and not any(
        changes_in(replace(leg, departure=times[0], arrival=times[1], report=None, release=None), scheduled, False)
    )

"""Checking that rosters fly each leg of a schedule as scheduled, with its whole crew."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

from legality.errors import Code
from legality.model.coverage import Mismatch, changes_in, warn_of_no_seats
from legality.model.legs import Leg, Schedule, SpareId
from legality.model.rosters import Roster
from legality.questions.aboard import Flight, FlightCrews, name_of_leg
from legality.questions.together import Aboard, pairings_of, share_flight


def crewing(flights: Iterable[Flight], rosters: Sequence[Roster]) -> Iterator[Mismatch]:
    """Each flight whose seats are all empty, or that has an empty seat or someone too many."""
    for flight in flights:
        crew = [(it, rosters[it.holder.crew].id) for it in flight.seats if it.holder and it.role != "deadhead"]
        if flight.empty:
            kind, words = ("short", f"lacks {flight.lacks}") if crew else ("dropped", "is operated by nobody")
            yield Mismatch(kind, flight.id, f"{flight.name} {words}")
        for category in dict.fromkeys(seat.category for seat, _ in crew if seat.role == "no seat"):
            ids = ", ".join(id for seat, id in crew if seat.category == category)
            more = ", ".join(id for seat, id in crew if seat.category == category and seat.role == "no seat")
            yield Mismatch("twice", flight.id, f"{flight.name} is operated by {ids}, and has no seat for {more}")


class RosterCoverage:
    """A leg is found in the schedule by its id, or else as the same flight.

    A roster may reach beyond the schedule, so a leg that leaves half a day or more outside it is not missed there.
    """

    def __init__(self, rosters: Sequence[Roster], schedule: Schedule) -> None:
        self._rosters, self._schedule, self._leaving = rosters, schedule, defaultdict(list)
        for leg in schedule:
            self._leaving[leg.departure].append(leg)

    def _find(self, leg: Leg) -> Leg | None:
        if not isinstance(leg.id, SpareId) and (named := self._schedule.get(leg.id)):
            return named
        # An export has ids of its own, which say nothing of the schedule's.
        near, nameless = self._leaving[leg.planned_departure or leg.departure], replace(leg, id=SpareId(leg.id))
        return next((each for each in near if share_flight(nameless, each)), None)

    def changes(self) -> Iterator[Mismatch]:
        """Each leg that is not as scheduled, or not in the schedule, once for all who have it so."""
        found, outside = defaultdict[tuple[str, str, str], list[str]](list), set[tuple[str, object]]()
        for roster, leg in ((it, leg) for it in self._rosters for trip in pairings_of(it) for leg in trip.legs):
            if (scheduled := self._find(leg)) is None and not self._is_in_period(leg):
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

    def crewing(self, crews: FlightCrews, fleets: Collection[str]) -> Iterator[Mismatch]:
        """Each leg of the schedule that nobody operates, or that has an empty seat or someone too many."""
        aboard = defaultdict[str, list[Aboard]](list)
        for each in crews.aboard:
            if not each.leg.deadhead and (scheduled := self._find(each.leg)):
                aboard[scheduled.id].append(each)
        flights = dict(zip(aboard, crews.of([*aboard.values()]), strict=True))
        legs = [each for each in self._schedule if not fleets or each.fleet in fleets]
        warn_of_no_seats(idle := crews.needing_nobody([each for each in legs if each.id not in flights]))
        excused = {each.id for each in idle}
        for leg in (each for each in legs if each.id not in excused):
            if leg.id in flights:
                yield from crewing([flights[leg.id]._replace(id=leg.id, leg=leg)], self._rosters)
            else:
                yield Mismatch("dropped", leg.id, f"{name_of_leg(leg)} is operated by nobody")

    def _is_in_period(self, leg: Leg) -> bool:
        legs, margin = self._schedule, timedelta(hours=12)
        return bool(len(legs)) and legs[0].departure - margin < leg.departure < legs[-1].departure + margin


def _is_planned_as(leg: Leg, scheduled: Leg) -> bool:
    """A roster that knows of a delay agrees with a schedule that has the planned times."""
    times = leg.planned_departure or leg.departure, leg.planned_arrival or leg.arrival
    return times == (scheduled.departure, scheduled.arrival) and not any(
        changes_in(replace(leg, departure=times[0], arrival=times[1], report=None, release=None), scheduled, False)
    )

"""How soon after a duty the crew may report for an FDP."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from itertools import dropwhile

from legality.errors import InputError
from legality.model.airports import airports_of, same_airport
from legality.model.legs import Leg
from legality.model.rosters import Roster
from legality.model.times import DAY
from legality.model.verdicts import Verdict
from legality.questions.answers import Checks, Limit
from legality.questions.attributes import Attributes
from legality.questions.duties import Duty, starts_of
from legality.questions.edits import MINUTE, ON_CALL, Entry, attempt, edited, keeping, kind_of, moved, start_of, until
from legality.questions.fitting import connects
from legality.questions.search import Attempt, Blame, Search, settle, stride_for

_LONGEST_REST, _USUAL_RESTS = 14 * DAY, 2 * DAY
# Beyond the reach of any window, a year's included.
_LONG_AFTER = 400 * DAY
# A rule that a stand-in breaks after all these rests too is about the stand-in, and not about the rest.
_TRIAL_RESTS = (*range(DAY // 2, 2 * DAY, 60), *range(2 * DAY, _LONGEST_REST, DAY // 2))
_STAND_IN = "next duty"


def earliest_report(
    engine: Checks, attributes: Attributes, roster: Roster, duties: Sequence[Duty], number: int
) -> Limit:
    """The next trip is moved whole. If it does not begin with an FDP, a short flight must be legal as well."""
    duty, trip = duties[number], _next_trip(roster, duties[number], duties[number + 1 :])
    limits = []
    if trip:
        limits.append(_for_trip(engine, attributes, roster, duty, trip))
    if not trip or all(leg.deadhead for leg in trip[0].flights):
        planned = _with_stand_in(attributes, until(roster, duty.legs[-1].departure), duty)
        limit = _earliest(engine, roster, planned, duty, planned.timeline.legs[-1:], _TRIAL_RESTS)
        limits.append(replace(limit, condition="The next duty is a flight of one hour, with no work before it"))
    return next((each for each in limits if not each.instant), None) or max(limits, key=lambda each: each.instant or 0)


def _next_trip(roster: Roster, duty: Duty, later: Sequence[Duty]) -> list[Duty]:
    """From the next duty that has a flight until the crew is back at base, without a standby that leads to it."""
    trip: list[Duty] = []
    for each in dropwhile(lambda each: not each.flights, later):
        if trip and not each.joined and same_airport(trip[-1].legs[-1].destination, roster.base):
            break
        trip.append(each)
    if not trip or not connects(duty.legs[-1].destination, trip[0].flights[0].origin, roster.base):
        return []
    work = dropwhile(lambda leg: kind_of(leg) in ON_CALL, trip[0].legs)
    return [trip[0]._replace(legs=list(work)), *trip[1:]]


def _for_trip(engine: Checks, attributes: Attributes, roster: Roster, duty: Duty, trip: Sequence[Duty]) -> Limit:
    done, first, last = duty.legs[-1].departure, trip[0].legs[0], trip[-1].legs[-1]

    def plan(entry: Entry) -> Entry:
        return attributes.replanned(entry) if start_of(entry) > done else entry

    kept = keeping(roster, lambda start: start <= done or first.departure <= start <= last.departure)
    limit = _earliest(engine, roster, edited(kept, plan, plan), duty, trip[0].legs)
    skipped = [leg.id for leg in roster.timeline.legs if done < leg.departure < first.departure]
    what = first.id if first is last else f"The trip from {first.id} to {last.id}"
    instead = f", and {', '.join(skipped)} taken off" if skipped else ""
    return replace(limit, condition=f"{what} is moved whole{instead}")


def _earliest(
    engine: Checks, whole: Roster, planned: Roster, duty: Duty, next_duty: Sequence[Leg], trials: Sequence[int] = ()
) -> Limit:
    """`planned` ends with the trip that is to move, which `next_duty` begins."""
    ends, first, last = duty.legs[-1].arrival, next_duty[0].departure, planned.timeline.legs[-1].departure

    def after(roster: Roster, minutes: int) -> Attempt:
        def change(entry: Entry) -> Entry:
            return moved(entry, ends + minutes * MINUTE - first) if first <= start_of(entry) <= last else entry

        return attempt(roster, lambda: edited(roster, change, change), next_duty)

    both = keeping(planned, lambda start: duty.legs[0].departure <= start <= next_duty[-1].departure, days_off=False)

    def first_apart(rests: Sequence[int]) -> tuple[int, datetime] | None:
        """With its report. Two duties that are too close are one, which may be legal but has no second report."""
        variants = {minutes: variant for minutes in rests if isinstance(variant := after(both, minutes), Roster)}
        for (minutes, variant), verdict in zip(variants.items(), _explained(engine, [*variants.values()]), strict=True):
            if verdict is not None and (report := starts_of(variant, verdict).get(len(duty.legs))):
                return minutes, report
        return None

    controls = (variant for minutes in trials if isinstance(variant := after(planned, minutes), Roster))
    # A real trip is excused only what the cut alone breaks, and nothing that comes of planning it again.
    cut = planned if trials else until(whole, last)
    counts = Blame(engine, next_duty, until(whole, duty.legs[-1].departure), whole, cut, controls).counts
    apart, _ = first_apart(range(60, DAY, 60)) or first_apart(range(DAY, _LONGEST_REST, DAY // 2)) or (DAY, None)
    grid = {apart, *range(apart, _USUAL_RESTS, 30), *range(max(apart, _USUAL_RESTS), _LONGEST_REST, stride_for(whole))}
    # The time planned is tried too, so that the answer is never later than a plan that is legal.
    as_planned = (first - ends) // MINUTE
    grid |= {as_planned} if apart <= as_planned and not trials else set()
    search = Search(lambda minutes: after(planned, minutes), grid, counts, for_legal=True)
    settle(engine, [search])
    if search.found == apart and (sooner := first_apart(range(apart - 59, apart))):
        search.grid.add(sooner[0])
        settle(engine, [search])
    minutes, reasons = search.edge
    if minutes is None or not (found := first_apart([minutes])):
        return Limit(None, search.known.get(as_planned) or search.known[max(search.known)])
    return Limit(found[1], reasons)


def _explained(engine: Checks, rosters: Sequence[Roster]) -> Sequence[Verdict | None]:
    """None stands for a roster that the rules refuse to read, as they may one whose two duties have run into one."""
    try:
        return engine.check(rosters, explain=True)
    except InputError:
        return [each for roster in rosters for each in _explained(engine, [roster])] if rosters[1:] else [None]


def _with_stand_in(attributes: Attributes, roster: Roster, duty: Duty) -> Roster:
    """An hour's flight, long after the roster ends. Away from base, it continues the last leg's pairing."""
    last, flight = duty.legs[-1], duty.flights[-1]
    leaves, is_home = last.arrival + _LONG_AFTER * MINUTE, same_airport(last.destination, roster.base)
    stand_in = Leg(
        _STAND_IN,
        last.destination,
        flight.origin if is_home else airports_of(roster.base)[0],
        leaves,
        leaves + 60 * MINUTE,
        fleet=flight.fleet,
        attributes=attributes.required_of(flight),
    )
    for pairing in () if is_home else roster.pairings:
        if flight in pairing.legs:
            report = leaves - 60 * MINUTE if any(leg.report for leg in pairing.legs) else None
            longer = replace(pairing, legs=(*pairing.legs, replace(stand_in, report=report)))
            return replace(roster, pairings=[longer if each is pairing else each for each in roster.pairings])
    return replace(roster, legs=(*roster.legs, stand_in))

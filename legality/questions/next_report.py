"""How soon after a duty the crew may report for an FDP."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from itertools import dropwhile

from legality.model.airports import airports_of, same_airport
from legality.model.keys import Key, free_key
from legality.model.kinds import ON_CALL
from legality.model.legs import Leg, plain_name
from legality.model.times import DAY, MINUTE
from legality.questions.drafts import Draft
from legality.questions.examiner import Assessment, Declared, Duty
from legality.questions.limits import RawLimit
from legality.questions.planned_times import movable
from legality.questions.roster_fit import connects
from legality.questions.search import Task, ThresholdSearch, breaches_caused, interleave, stride_for
from legality.questions.variants import Family, Variant, shift_all

_LONGEST_REST, _USUAL_RESTS = 14 * DAY, 2 * DAY
# Beyond the reach of any window, a year's included.
_LONG_AFTER = 400 * DAY
# A rule that a stand-in breaks after all these rests too is about the stand-in, and not about the rest.
_TRIAL_RESTS = (*range(DAY // 2, 2 * DAY, 60), *range(2 * DAY, _LONGEST_REST, DAY // 2))
_STAND_IN = "next duty"


def earliest_report(declared: Declared, given: Draft, duties: Sequence[Duty], number: int) -> Task[RawLimit]:
    """The next trip is moved whole. If it does not begin with an FDP, a short flight must be legal as well."""
    duty, trip = duties[number], _next_trip(given, duties[number], duties[number + 1 :])
    tasks = [_for_trip(declared, given, duty, trip)] if trip else []
    if not trip or all(given.leg(key).deadhead for key in trip[0].flights):
        tasks.append(_for_stand_in(declared, given, duty))
    edges = yield from interleave(tasks)
    return next((each for each in edges if not each.instant), None) or max(edges, key=lambda each: each.instant or 0)


def _next_trip(given: Draft, duty: Duty, later: Sequence[Duty]) -> list[Duty]:
    """From the next duty that has a flight until the crew is back at base, without a standby that leads to it."""
    trip: list[Duty] = []
    base, legs = given.crew.base, given.timeline
    for each in dropwhile(lambda each: not each.flights, later):
        if trip and each.trip != trip[-1].trip and same_airport(legs[trip[-1].keys[-1]].destination, base):
            break
        trip.append(each)
    if not trip or not connects(legs[duty.keys[-1]].destination, legs[trip[0].flights[0]].origin, base):
        return []
    work = dropwhile(lambda key: given.kind(key) in ON_CALL, trip[0].keys)
    return [trip[0]._replace(keys=tuple(work)), *trip[1:]]


def _for_trip(declared: Declared, given: Draft, duty: Duty, trip: Sequence[Duty]) -> Task[RawLimit]:
    moving, done = [key for each in trip for key in each.keys], given.order.index(duty.keys[-1]) + 1
    first, last = moving[0], moving[-1]
    planned = given.keeping([*given.order[:done], *moving])
    planned = planned.edited({key: movable(declared, given.entries[key]) for key in moving})
    # A real trip is excused only what the cut alone breaks, and nothing that comes of planning it again.
    edge = yield from _earliest(given, planned, given.until(last), duty, moving, trip[0].keys)
    skipped = [key.id for key in given.order[done : given.order.index(first)]]
    what = first.id if first == last else f"The trip from {first.id} to {last.id}"
    instead = f", and {', '.join(skipped)} taken off" if skipped else ""
    return replace(edge, condition=f"{what} is moved whole{instead}")


def _for_stand_in(declared: Declared, given: Draft, duty: Duty) -> Task[RawLimit]:
    """An hour's flight, long after the roster ends. Away from base, it continues the last leg's pairing."""
    model = (duty.flights or duty.keys)[-1]
    base, last, flight = given.crew.base, given.timeline[duty.keys[-1]], given.timeline[model]
    leaves, is_home = last.arrival + _LONG_AFTER * MINUTE, same_airport(last.destination, base)
    planned = given.until(duty.keys[-1])
    home = None if is_home else planned.homes.get(model)
    fellows = [key for key in planned.order if home is not None and planned.homes.get(key) == home]
    stand_in = Leg(
        _STAND_IN,
        last.destination,
        flight.origin if is_home else airports_of(base)[0],
        leaves,
        leaves + 60 * MINUTE,
        fleet=flight.fleet,
        report=leaves - 60 * MINUTE if any(planned.leg(key).report for key in fellows) else None,
        attributes={name: text for name, text in flight.attributes.items() if plain_name(name) in declared.required},
    )
    planned = planned.edited({(key := free_key(given.entries, "", _STAND_IN)): stand_in})
    planned = planned if home is None else replace(planned, homes={**planned.homes, key: home})
    edge = yield from _earliest(given, planned, planned, duty, [key], [key], _TRIAL_RESTS)
    return replace(edge, condition="The next duty is a flight of one hour, with no work before it")


class _RestSearch(ThresholdSearch):
    """Two duties that are too close are one, which may be legal but has no second report."""

    reports: dict[int, datetime | None]

    def is_legal(self, minute: int, trial: Assessment) -> bool:
        if trial.fits:
            self.reports[minute] = trial.start
        return bool(trial.start) and super().is_legal(minute, trial)


def _earliest(
    given: Draft,
    planned: Draft,
    cut: Draft,
    duty: Duty,
    moving: Sequence[Key],
    next_duty: Sequence[Key],
    trial_rests: Sequence[int] = (),
) -> Task[RawLimit]:
    """`planned` ends with the entries that are `moving`. The search is over the minutes from arrival to departure."""
    planned = replace(planned, about=[key.id for key in next_duty])
    first = planned.entries[moving[0]]
    leaves = first.departure if isinstance(first, Leg) else first.start
    as_planned = (leaves - given.timeline[duty.keys[-1]].arrival) // MINUTE
    family = Family(planned, lambda rests: dict.fromkeys(moving, shift_all(rests - as_planned)), watched=moving[0])
    controls = [Variant(family, minutes) for minutes in trial_rests]
    counts, _ = yield from breaches_caused(next_duty, given.until(duty.keys[-1]), given, cut, controls)
    grid = {*range(0, _USUAL_RESTS, 30), *range(_USUAL_RESTS, _LONGEST_REST, stride_for(given))}
    # The time planned is tried too, so that the answer is never later than a plan that is legal.
    grid |= set() if trial_rests else {as_planned}
    search = _RestSearch(lambda minutes: Variant(family, minutes), grid, counts, for_legal=True, ahead=32)
    search.reports = {}
    yield from search.settle()
    if search.found is None:
        return RawLimit(None, illegal=[search.variant(max(grid) if trial_rests else as_planned)], counts=counts)
    edge = RawLimit.of(search.reports[search.found], [search])
    return edge if search.reports.get(search.found - 1, True) else replace(edge, illegal=())

"""Checking that a plan flies each leg of its schedule once, as scheduled."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta

from legality.arguments import forgiving
from legality.model.airports import same_airport
from legality.model.legs import Leg, Pairing, Schedule
from legality.model.times import format_instant


@dataclass(frozen=True, slots=True)
class Mismatch:
    """One way in which a plan and its schedule disagree.

    Attributes:
        kind: `twice`, `dropped`, `retimed` or `unknown`; and on rosters `short`, for a leg with an empty seat.
        leg: The leg's id.
        message: The same in words.
    """

    kind: str
    leg: str
    message: str


@forgiving
def check_coverage(
    pairings: Iterable[Pairing],
    schedule: Schedule,
    uncovered: Collection[str] = (),
    *,
    fleets: Collection[str] = (),
    repeats: bool = False,
) -> list[Mismatch]:
    """Find each leg that is operated twice, is dropped, is not as scheduled, or is not in the schedule.

    A leg that departs before the schedule's first is taken to be carried in from the week before.

    Args:
        pairings: The plan.
        schedule: The legs to be flown.
        uncovered: The ids of the legs that the plan admits to leaving.
        fleets: The fleets whose legs need a crew. By default, all.
        repeats: Whether the plan is a pattern, which may fly a leg whole days later.
    """
    found, crews = [], defaultdict(list)
    opens = schedule[0].departure if len(schedule) else None
    for pairing in pairings:
        for leg in pairing.legs:
            if not leg.deadhead:
                crews[leg.id].append(pairing.id)
            if scheduled := schedule.get(leg.id):
                if changes := [*changes_in(leg, scheduled, repeats)]:
                    found.append(Mismatch("retimed", leg.id, f"{leg.id} in {pairing.id} {', and '.join(changes)}"))
            elif opens is None or not leg.departure < opens <= pairing.legs[-1].arrival + timedelta(days=7):
                found.append(Mismatch("unknown", leg.id, f"{leg.id} in {pairing.id} is not in the schedule"))
    found += (Mismatch("twice", id, f"{id} is operated by {_both(ids)}") for id, ids in crews.items() if len(ids) > 1)
    listed = {*uncovered, *crews}
    for leg in schedule:
        if leg.id not in listed and (not fleets or leg.fleet in fleets):
            words = f"{leg.id} ({leg.origin}-{leg.destination}, {format_instant(leg.departure)})"
            found.append(Mismatch("dropped", leg.id, f"{words} is neither operated nor listed as uncovered"))
    return found


def changes_in(leg: Leg, scheduled: Leg, repeats: bool) -> Iterator[str]:
    shift = timedelta(days=round((leg.departure - scheduled.departure) / timedelta(days=1)) * repeats)
    for verb, name in (("departs", "departure"), ("arrives", "arrival")):
        if (own := getattr(leg, name)) != (due := getattr(scheduled, name) + shift):
            yield f"{verb} at {format_instant(own)}, not {format_instant(due)}"
    if not (same_airport(leg.origin, scheduled.origin) and same_airport(leg.destination, scheduled.destination)):
        yield f"flies {leg.origin}-{leg.destination}, not {scheduled.origin}-{scheduled.destination}"


def _both(ids: Sequence[str]) -> str:
    return f"{', '.join(ids[:-1])} and {ids[-1]}"

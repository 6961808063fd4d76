"""Checking that a plan flies each leg of its schedule once, as scheduled."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta

from legality.arguments import forgiving
from legality.errors import Code
from legality.model.airports import same_airport
from legality.model.legs import Leg, Pairing, Schedule
from legality.model.times import format_instant


@dataclass(frozen=True, slots=True)
class Mismatch:
    """One way in which a plan and its schedule disagree.

    Attributes:
        kind: `twice`, `dropped`, `retimed` or `unknown`; `short`, for a leg with an empty seat; and in a plan with
            seats by leg, `over` for one with more seats than it needs.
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
    needs: Mapping[str, Mapping[str, int]] | None = None,
) -> list[Mismatch]:
    """Find each leg that is operated twice, is dropped, is not as scheduled, or is not in the schedule.

    A leg that departs before the schedule's first is taken to be carried in from the week before.

    Args:
        pairings: The plan.
        schedule: The legs to be flown.
        uncovered: The ids of the legs that the plan admits to leaving.
        fleets: The fleets whose legs need a crew. By default, all.
        repeats: Whether the plan is a pattern, which may fly a leg whole days later.
        needs: Where seats are counted by leg, each leg's by its id and then by rank. Its pairings' seats must add up
            to them. A pairing that states none has the greatest need among its legs.
    """
    found, crews, aboard = [], defaultdict(list), defaultdict[str, Counter[str]](Counter)
    opens = schedule[0].departure if len(schedule) else None
    for pairing in pairings:
        seats = Counter(pairing.seats)
        for leg in (leg for leg in pairing.legs if needs and not leg.deadhead and not pairing.seats):
            seats |= Counter((needs or {}).get(leg.id))
        for leg in pairing.legs:
            if not leg.deadhead:
                aboard[leg.id] += seats
                crews[leg.id].append(pairing.id)
            if scheduled := schedule.get(leg.id):
                if changes := [*changes_in(leg, scheduled, repeats)]:
                    found.append(Mismatch("retimed", leg.id, f"{leg.id} in {pairing.id} {', and '.join(changes)}"))
            elif opens is None or not leg.departure < opens <= pairing.legs[-1].arrival + timedelta(days=7):
                found.append(Mismatch("unknown", leg.id, f"{leg.id} in {pairing.id} is not in the schedule"))
    for id, ids in crews.items():
        if needs is not None:
            found += _miscounts(id, ids, aboard[id], Counter(needs[id])) if id in needs else ()
        elif len(ids) > 1:
            found.append(Mismatch("twice", id, f"{id} is operated by {_both(ids)}"))
    listed = {*uncovered, *crews}
    for leg in schedule:
        is_needed = needs is None or any(needs.get(leg.id, {}).values())
        if is_needed and leg.id not in listed and (not fleets or leg.fleet in fleets):
            words = f"{leg.id} ({leg.origin}-{leg.destination}, {format_instant(leg.departure)})"
            found.append(Mismatch("dropped", leg.id, f"{words} is neither operated nor listed as uncovered"))
    return found


def warn_of_no_seats(legs: Sequence[Leg]) -> None:
    """A mistyped fleet can make a leg need nobody, and then nothing else would miss it."""
    if legs:
        fleets = ", ".join(f"'{each}'" for each in sorted({leg.fleet for leg in legs} - {""}))
        which = f"{len(legs):,} leg{'s' * (len(legs) > 1)}, such as {legs[0].id}" + f" (fleet {fleets})" * bool(fleets)
        Code.ASSUMED.warn(f"the ruleset's seats ask for nobody on {which}", "check the legs against the seats")


def _miscounts(id: str, pairings: Sequence[str], aboard: Counter[str], need: Counter[str]) -> Iterator[Mismatch]:
    for kind, verb, seats in (("short", "lacks", need - aboard), ("over", "has no seat for", aboard - need)):
        if seats:
            words = ", ".join(f"{count} {rank}" for rank, count in seats.items())
            yield Mismatch(kind, id, f"{id}, in {', '.join(pairings)}, {verb} {words}")


def changes_in(leg: Leg, scheduled: Leg, repeats: bool) -> Iterator[str]:
    shift = timedelta(days=round((leg.departure - scheduled.departure) / timedelta(days=1)) * repeats)
    for verb, name in (("departs", "departure"), ("arrives", "arrival")):
        if (own := getattr(leg, name)) != (due := getattr(scheduled, name) + shift):
            yield f"{verb} at {format_instant(own)}, not {format_instant(due)}"
    if not (same_airport(leg.origin, scheduled.origin) and same_airport(leg.destination, scheduled.destination)):
        yield f"flies {leg.origin}-{leg.destination}, not {scheduled.origin}-{scheduled.destination}"


def _both(ids: Sequence[str]) -> str:
    return f"{', '.join(ids[:-1])} and {ids[-1]}"

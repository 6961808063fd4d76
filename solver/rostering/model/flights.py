"""Which pairings operate each flight. Where seats are counted by leg, several do, and from any base."""

from collections import defaultdict
from collections.abc import Sequence

from legality import Leg, Pairing
from solver.rostering.model.bases import CrewBase

# The number of a base among some, and that of an item of its work.
Place = tuple[int, int]


def flight_of(leg: Leg) -> object:
    """What one flight has in common in any plan."""
    return leg.departure, leg.origin, leg.destination, leg.flight or leg.id


def operating(bases: Sequence[CrewBase]) -> dict[tuple[Place, ...], list[Leg]]:
    """The legs that each set of pairings operates together. Each operator and crew category has its own flights."""
    places, legs = defaultdict[object, list[Place]](list), dict[object, Leg]()
    for number, base in enumerate(bases):
        for at, work in enumerate(base.work[: base.shared]):
            for leg in (leg for leg in work.legs if not leg.deadhead) if isinstance(work, Pairing) else ():
                places[key := (base.engine.operator, base.category, flight_of(leg))].append((number, at))
                legs[key] = leg
    found = defaultdict(list)
    for flight, own in places.items():
        found[tuple(own)].append(legs[flight])
    return found

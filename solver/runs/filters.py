"""The part of a schedule that one group of crews flies."""

from collections.abc import Collection

from legality import InputError, Leg


def by_fleet(schedule: Collection[Leg], fleets: Collection[str]) -> tuple[list[Leg], list[Leg]]:
    """The legs of these fleets, or of all if none is named, and the other legs."""
    known, wanted = {leg.fleet.upper() for leg in schedule}, {fleet.upper() for fleet in fleets}
    if unknown := sorted(wanted - known):
        names = ", ".join(sorted(known - {""}))
        cure = f"choose from {names}" if names else "the schedule needs a column 'fleet'"
        raise InputError(f"no leg has the fleet '{unknown[0]}'; {cure}")
    wanted = wanted or known
    return [leg for leg in schedule if leg.fleet.upper() in wanted], [
        leg for leg in schedule if leg.fleet.upper() not in wanted
    ]

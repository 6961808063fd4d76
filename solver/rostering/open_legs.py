"""The legs that no roster has, which the roster file describes so that a crew list can show them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from legality import Leg, Pairing, Roster
from legality.report import Need, OpenLeg, Staffing, judge_of, outline_of
from solver.rostering.model.request import Owner, RosterRequest


def with_open_legs(
    staffing: Staffing, request: RosterRequest, rosters: Sequence[Roster], uncovered: Mapping[Owner, Sequence[Leg]]
) -> Staffing:
    """`uncovered` are the legs that the plans leave, by the operator and category that they lack."""
    held = {leg.id for each in rosters for leg in each.timeline.legs}
    legs = {it.id: it for each in request.pairings for it in each.legs if not it.deadhead and it.id not in held}
    found, planned = [*map(OpenLeg.of, legs.values())], {(it.category, id) for it in staffing.needs for id in it.legs}
    for owner, left in uncovered.items():
        person = next((each for each in rosters if owner.includes(request.engine, each)), None)
        if person and (own := [leg for leg in left if (owner.category, leg.id) not in planned]):
            found += map(OpenLeg.of, own, _needs(staffing, request, person, own))
    return replace(staffing, open_legs=tuple(found))


def _needs(staffing: Staffing, request: RosterRequest, person: Roster, legs: Sequence[Leg]) -> Iterator[list[Need]]:
    """The ruleset's seats on each leg alone, or else the crew that most pairings need."""
    work, category = [Pairing(leg.id, person.base, [leg]) for leg in legs], person.category
    seats = outline_of(judge_of(request.engine, person), person, work).seats
    if any(each.rank in request.settings.need and not each.by_leg for each in seats):
        seats = ()
    crews = defaultdict[str, list[tuple[str, int]]](list)
    for need in (each for each in staffing.needs if each.legs and each.category == category):
        crews[need.work].append((need.rank, need.count))
    usual = [seat for crew, _ in Counter(map(tuple, crews.values())).most_common(1) for seat in crew]
    for at in range(len(legs)):
        counts = [(each.rank, each.counts[at]) for each in seats] or usual
        yield [Need("", "", rank, category, count) for rank, count in counts if count]

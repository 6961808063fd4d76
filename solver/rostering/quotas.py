"""Rules on who flies together, where several pairings operate a leg: each gets a quota of the leg's limits.

The pairings can then be searched apart, and whatever keeps every quota keeps the rule.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from legality import Pairing
from solver.rostering.model.flights import Place, operating
from solver.rostering.model.request import identity
from solver.rostering.surrogate.instance import Instance


def with_quotas(instances: Sequence[Instance]) -> list[Instance]:
    if not any(each.outline.together for each in instances):
        return [*instances]
    bases, flights = [each.base for each in instances], defaultdict[tuple[int, object], list[list[Place]]](list)
    # The rest of a trip has its quota, since it has the seats of those who left it.
    wholes = {(at, rest): whole for at, it in enumerate(bases) for _, whole, rest in it.handovers if rest is not None}
    crews = [
        [it for it in places if it not in wholes and getattr(bases[it[0]].work[it[1]], "seats", None)]
        for places in operating(bases)
    ]
    sharing = {place for own in crews if len(own) > 1 for place in own}
    for own in (each for each in crews if sharing.intersection(each)):
        for rule in range(len(instances[own[0][0]].outline.together)):
            flights[rule, (bases[own[0][0]].engine.operator, bases[own[0][0]].category)].append(own)
    limits = [[np.array([rule.least, rule.most]) for rule in each.outline.together] for each in instances]
    changed = set[int]()
    for (rule, _), shared in flights.items():
        for (at, work), quota in _quotas(instances, rule, shared).items():
            limits[at][rule][:, work] = quota
            changed.add(at)
        for (at, rest), whole in sorted(wholes.items()):
            if at in changed and rule < len(limits[at]):
                limits[at][rule][:, rest] = limits[at][rule][:, whole]
    found = [*instances]
    for at in changed:
        pairs = zip(found[at].outline.together, limits[at], strict=True)
        rules = tuple(replace(it, least=tuple(own[0].tolist()), most=tuple(own[1].tolist())) for it, own in pairs)
        found[at] = replace(found[at], outline=replace(found[at].outline, together=rules), has_quotas=True)
    return found


def _quotas(instances: Sequence[Instance], rule: int, flights: Sequence[list[Place]]) -> dict[Place, tuple[int, int]]:
    """The least and the most who count on each pairing of these flights, where that is not the rule's own."""
    of_place = defaultdict[Place, list[int]](list)
    for number, places in enumerate(flights):
        for place in places:
            of_place[place].append(number)
    rules = {at: instances[at].outline.together[rule] for at, _ in of_place}
    size = {(at, work): sum(it.counts[work] for it in instances[at].outline.seats) for at, work in of_place}
    floors = [max(rules[at].least[work] for at, work in places) for places in flights]
    caps = [min(rules[at].most[work] for at, work in places) for places in flights]
    fixed, before, able = _counted(instances, rule, {*rules})

    def has_room(quotas: Counter[Place], place: Place) -> bool:
        return all(sum(quotas[it] for it in flights[at]) < caps[at] for at in of_place[place])

    # Those who are aboard come first, then the previous rosters, and then the largest crews at bases that have any.
    order, least = sorted(of_place, key=lambda place: (not able[place[0]], -size[place])), fixed.copy()
    for room in (before, size):
        for places, floor in zip(flights, floors, strict=True):
            for place in sorted(places, key=lambda it: (not able[it[0]], -size[it])):
                while sum(least[it] for it in places) < floor and least[place] < room[place] and has_room(least, place):
                    least[place] += 1
    most = least.copy()
    for limit in (before, size):
        for place in order * max(size.values()):
            most[place] += most[place] < limit[place] and has_room(most, place)
    for places, floor in zip(flights, floors, strict=True):
        # Only a ruleset that counts a leg's seats lets an empty pairing's seats stand for someone who counts.
        if sum(least[it] for it in places) < floor or not any(
            it.by_leg for it in instances[places[0][0]].outline.seats
        ):
            least |= Counter(dict.fromkeys(places, floor))
    quotas = {place: (least[place], most[place]) for place in of_place}
    return {
        (at, work): quota
        for (at, work), quota in quotas.items()
        if any(floors[it] for it in of_place[at, work]) or quota[1] < size[at, work]
    }


def _counted(
    instances: Sequence[Instance], rule: int, numbers: set[int]
) -> tuple[Counter[Place], Counter[Place], Counter[int]]:
    """How many who count are fixed on each pairing, had it on the previous rosters, and are at each base."""
    fixed, before, able = Counter[Place](), Counter[Place](), Counter[int]()
    for at in numbers:
        base = instances[at].base
        works = {identity(it): work for work, it in enumerate(base.work[: base.shared]) if isinstance(it, Pairing)}
        for person in (each for each in instances[at].outline.together[rule].counted if each < len(base.people)):
            able[at] += 1
            fixed.update((at, work) for work in base.held[person])
            had = map(identity, old.pairings) if (old := base.people[person].before) else ()
            before.update((at, works[each]) for each in had if each in works)
    return fixed, before, able

"""Small random disrupted days under the benchmark's rules, and their best repair by trying everything."""

import random
from collections import Counter
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise, product
from typing import NamedTuple

from benchmarks.disrupted import RULES
from legality import Leg, Pairing, Roster, Update
from legality.model.times import format_instant

START, MINUTE, HOUR = datetime(2027, 3, 8, tzinfo=UTC), timedelta(minutes=1), timedelta(hours=1)
OPEN, CHANGE, LEG = 10_000, 500, 50
RANKED = f"""schema: 1
extends: ["{RULES}"]
attributes: {{new: {{level: crew, type: truth, default: false}}}}
seats: {{captain: 1, first_officer: {{value: 1, also: [captain]}}}}
together: {{one_new: {{count: crew.new, at_most: 1}}}}
"""


class Day(NamedTuple):
    rosters: list[Roster]
    schedule: list[Leg]
    updates: list[Update]
    now: datetime


def trip(name, route, hour, block=90, sit=45):
    times = (START + hour * HOUR + at * (block + sit) * MINUTE for at in range(99))
    hops = zip(pairwise(route.split()), times, strict=False)
    return [Leg(f"{name}{at}", *ends, off, off + block * MINUTE) for at, (ends, off) in enumerate(hops, 1)]


def person(id, legs=(), activities=(), **facts):
    due = legs[-1].arrival if legs else START + 48 * HOUR
    usual = {"reserve": str(not legs).lower(), "free_from": format_instant(START), "due_home": format_instant(due)}
    pairings = [Pairing(f"T{legs[0].id}", "MAD", legs)] if legs else []
    period = {"start": START - 24 * HOUR, "end": START + 72 * HOUR}
    return Roster(id, "MAD", pairings, activities, attributes=usual | facts, **period)


def random_day(seed, ranked=False):
    rng = random.Random(seed)
    routes = "MAD BCN MAD", "MAD LIS MAD", "MAD BCN LIS MAD", "MAD BCN MAD LIS MAD"
    trips = [
        trip(name, rng.choice(routes[: 2 if ranked else 4]), rng.uniform(6, 14) // 0.25 / 4, rng.randrange(70, 140, 10))
        for name in "ABC"[: 2 if ranked else 3]
    ]
    legs, updates = [leg for each in trips for leg in each], []
    for leg in rng.sample(legs, 3):
        late = rng.choice((40, 90, 200, 400)) * MINUTE
        updates.append(
            Update(leg.id, "cancelled")
            if rng.random() < 0.3
            else Update(leg.id, "expected", leg.departure + late, leg.arrival + late)
        )
    rosters = [person(f"C{at}", own) for at, own in enumerate([*trips, ()])]
    if ranked:
        rosters = [
            person(f"{rank[0]}{at}", own, rank=rank, new=str((at + number) % 2 == 0).lower())
            for at, own in enumerate([*trips, ()])
            for number, rank in enumerate(("captain", "first_officer"))
        ]
    spare = [*trip("X", "BCN MAD", 23), *trip("Y", "LIS MAD", 23)]
    return Day(rosters, [*legs, *spare], updates, min(leg.departure for leg in legs) - rng.choice((1, 60)) * MINUTE)


def expected(day):
    news = {each.id: each for each in day.updates}
    return [
        replace(leg, departure=news[leg.id].departure, arrival=news[leg.id].arrival) if leg.id in news else leg
        for leg in day.schedule
        if leg.id not in news or news[leg.id].status != "cancelled"
    ]


def moves_of(roster):
    return {(leg.id, leg.deadhead) for leg in roster.timeline.legs}


def objective(day, rosters, costs):
    """None if a leg has too many aboard, or two who are new."""
    flying, total = {leg.id for leg in expected(day)}, sum(costs)
    for was, roster in zip(day.rosters, rosters, strict=True):
        own = moves_of(roster)
        total += CHANGE * (own != {move for move in moves_of(was) if move[0] in flying}) + LEG * len(
            own - moves_of(was)
        )
    for id in flying:
        had, has = ([it.attributes for it in own if (id, False) in moves_of(it)] for own in (day.rosters, rosters))
        ranks = Counter(each.get("rank") for each in has)
        if len(has) > len(had) or ranks["first_officer"] > 1 or sum(each.get("new") == "true" for each in has) > 1:
            return None
        total += OPEN * (len(had) - len(has))
    return total


def brute_force(engine, day):
    """Every chain of legs from base, in every role, is checked as a plain roster. No leg has left yet."""
    legs, chains = expected(day), [[]]
    for chain in chains:
        place, since = (chain[-1].destination, chain[-1].arrival) if chain else ("MAD", day.now)
        onward = [leg for leg in legs if leg.origin == place and leg.departure >= since]
        chains += ([*chain, replace(leg, deadhead=rides)] for leg in onward for rides in (False, True))
    choices, held = [], Counter(leg.id for each in day.rosters for leg in each.timeline.legs)
    for was in day.rosters:
        rosters, best = [replace(was, pairings=[], legs=chain) for chain in chains], {}
        for roster, verdict in zip(rosters, engine.check(rosters), strict=True):
            key = frozenset(leg.id for leg in roster.legs if not leg.deadhead)
            own, kept = moves_of(roster), {it for it in moves_of(was) if it[0] in {leg.id for leg in legs}}
            price = verdict.cost + CHANGE * (own != kept) + LEG * len(own - moves_of(was))
            if verdict.legal and price < best.get(key, (1e18,))[0]:
                best[key] = price, roster, verdict.cost
        choices.append(best)
    # Person by person, of the choices that put the same crew on every leg only the cheapest matters.
    ways = {frozenset(): (0, ())}
    for was, own in zip(day.rosters, choices, strict=True):
        longer, trait = {}, (was.attributes.get("rank"), was.attributes.get("new"))
        for (taken, (total, chosen)), (key, (price, *choice)) in product(ways.items(), own.items()):
            aboard = Counter(dict(taken)) + Counter((id, trait) for id in key)
            if all(sum(count for (leg, _), count in aboard.items() if leg == id) <= held[id] for id in key):
                state = frozenset(aboard.items())
                longer[state] = min(
                    longer.get(state, (1e18,)), (total + price, (*chosen, choice)), key=lambda it: it[0]
                )
        ways = longer
    totals = (objective(day, *zip(*chosen, strict=True)) for _, chosen in ways.values())
    return min(each for each in totals if each is not None)

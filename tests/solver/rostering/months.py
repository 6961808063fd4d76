"""Small random months, and what their rosters are worth by `check` alone."""

import itertools
import math
from dataclasses import replace
from datetime import timedelta

from legality import Activity, InputError, Pairing, Roster
from solver import Wish
from tests.legality.trips import at, leg

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
START = at("11 00:00")
RULES = """
attributes:
  rate: {level: crew, type: number, default: 1}
  day_only: {level: crew, type: truth, default: false}
rules:
  rest: {level: rest, require: "rest.length >= 11:00"}
  hours: {level: roster, require: "roster.sum(duty.block) <= 13:00"}
  day_only: {level: pairing, when: crew.day_only, require: pairing.duties == 1}
  easy_after_long: {level: duty, require: "duty.block <= 3:00 or previous(duty.block, 0:00) <= 3:00"}
cost:
  plus:
    pay: {duty: "hours(duty.block) * 10 * crew.rate"}
    overtime: {roster: "max(hours(roster.sum(duty.block)) - 7, 0) * 25"}
  uncovered: 1000
"""


def trip(id, day, hour=8, block=1.0, nights=0, base="LIS", to="OPO"):
    out = START + day * DAY + hour * HOUR
    back = out + (nights * DAY if nights else block * HOUR + HOUR)
    legs = leg(f"{base}-{to}", out, block * HOUR, id=f"{id}a"), leg(f"{to}-{base}", back, block * HOUR, id=f"{id}b")
    return Pairing(id, base, legs)


def person(id, days=7, base="LIS", category="", activities=(), **facts):
    attributes = {name: str(value).lower() for name, value in facts.items()}
    return Roster(
        id, base, (), activities, category=category, start=START, end=START + days * DAY, attributes=attributes
    )


def month(rng, trips=6, people=3, days=4):
    pairings = [
        trip(f"P{n}", rng.randrange(days), rng.randrange(5, 15), rng.choice([1, 1.5, 2, 3]), rng.random() < 0.25)
        for n in range(trips)
    ]
    crews, wishes = [], []
    for number, place in enumerate(rng.sample(range(people), people)):
        away = START + rng.randrange(days) * DAY
        leave = [Activity("L", "leave", away, away + DAY)] * (rng.random() < 0.25)
        facts = {"rate": rng.choice([1, 1, 1.5]), "day_only": rng.random() < 0.2, "seniority": place}
        crews.append(person(f"C{number}", days + 2, activities=leave, **facts))
        for each in rng.sample(pairings, trips // 2):
            wishes.append(Wish(f"C{number}", "leg", each.legs[0].id, points=rng.choice([-40, 20, 50, 90])))
        wishes.append(Wish(f"C{number}", "off", start=(START + rng.randrange(days) * DAY).date(), points=70))
    return pairings, crews, wishes


def points_of(crew, pairings, wishes):
    total = 0
    for wish in (each for each in wishes if each.crew == crew):
        if wish.wish == "leg":
            total += wish.points * any(leg.id == wish.value for each in pairings for leg in each.legs)
        else:
            days = ((each.legs[0].departure.date(), (each.legs[-1].arrival - HOUR / 60).date()) for each in pairings)
            total += wish.points * (not any(first <= wish.start <= last for first, last in days))
    return total


def cost_of(engine, crew, pairings):
    """Infinite if the roster is illegal. Nothing may lie in a pairing's layover."""
    spans = [(each.legs[0].departure, each.legs[-1].arrival) for each in pairings]
    if any(a[1] > b[0] for a, b in itertools.pairwise(sorted(spans + [(it.start, it.end) for it in crew.activities]))):
        return math.inf
    try:
        (verdict,) = engine.check([replace(crew, pairings=pairings)])
    except InputError:
        return math.inf
    return verdict.cost if verdict.legal else math.inf


def every_outcome(engine, pairings, crews, wishes):
    """The uncovered legs, the cost and each person's points, for each legal way to give the pairings out."""
    known = {}
    for choice in itertools.product(range(len(crews) + 1), repeat=len(pairings)):
        cost, points = 0, []
        for number, crew in enumerate(crews):
            key = number, tuple(at for at, owner in enumerate(choice) if owner == number)
            if key not in known:
                own = [pairings[at] for at in key[1]]
                known[key] = cost_of(engine, crew, own), points_of(crew.id, own, wishes)
            cost += known[key][0]
            points.append(known[key][1])
        if cost < math.inf:
            yield 2 * choice.count(len(crews)), cost, points


def held(found):
    return {roster.id: [each.id for each in roster.pairings] for roster in found.rosters}

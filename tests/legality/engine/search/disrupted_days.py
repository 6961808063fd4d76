"""Small random disrupted days, with every sort of entry that a continuation can meet."""

import random
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from legality import Activity, Leg, Notice, Pairing, Roster, Update
from legality.model.times import format_instant
from legality.tracking.day import apply_updates

START, MINUTE, HOUR, DAY = datetime(2027, 3, 8, tzinfo=UTC), timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)
_SORTS = ("trip", "trip", "trip", "layover", "layover", "loose", "standby", "reserve", "ground", "off", "free")


class Day(NamedTuple):
    rosters: list[Roster]
    schedule: list[Leg]
    now: datetime
    until: datetime | None


def _rotations(rng, base, others):
    for day in range(4):
        for line in range(2):
            at, legs = START + day * DAY + rng.randrange(7 * 60, 14 * 60, 5) * MINUTE, []
            for origin, destination in pairwise([base, rng.choice(others), base, rng.choice(others), base]):
                lands = at + rng.randrange(60, 130, 5) * MINUTE
                legs.append(Leg(f"F{day}{line}{len(legs)}", origin, destination, at, lands))
                at = lands + rng.randrange(45, 80, 5) * MINUTE
            yield day, legs


def _roster(rng, number, base, rotations):
    pairings, activities, loose, day = [], [], [], 0
    while day < 4:
        midnight, legs = START + day * DAY, rng.choice([legs for on, legs in rotations if on == day])
        homeward = [it for on, it in rotations if on == day + 1 and it[3].origin == legs[0].destination]
        sort, duties = rng.choice(_SORTS), []
        if sort == "layover" and homeward:
            duties, day = [legs[:1], homeward[0][3:]], day + 1
        elif sort == "trip":
            duties = [legs[: rng.choice((2, 4))]]
        elif sort == "loose":
            loose += legs[:2]
        elif sort == "off":
            activities.append(Activity(f"off{day}", sort, midnight + 5 * HOUR, midnight + DAY))
        elif sort in ("standby", "reserve", "ground"):
            begins = midnight + rng.randrange(5, 14) * HOUR
            activities.append(Activity(f"{sort}{day}", sort, begins, begins + 6 * HOUR, airport=rng.choice(("", base))))
        if duties and rng.random() < 0.3:
            duties = [[replace(it[0], report=it[0].departure - 70 * MINUTE), *it[1:]] for it in duties]
        elif duties and rng.random() < 0.2:
            report = duties[0][0].departure - HOUR
            told = {"planned_report": report - HOUR, "notices": [Notice("delay", report - 3 * HOUR, report)]}
            duties[0][0] = replace(duties[0][0], **told)
        if duties and rng.random() < 0.15:
            duties[0][0] = replace(duties[0][0], attributes={"discretion": "true"})
        if duties:
            pairings.append(Pairing(f"P{day}", base, [leg for duty in duties for leg in duty]))
        day += 1
    facts = {"free_from": format_instant(START), "due_home": format_instant(START + 3 * DAY)}
    period = {"start": START - DAY, "end": START + 5 * DAY} if number % 4 else {}
    return Roster(f"C{number}", base, pairings, activities, legs=loose, attributes=facts, **period)


def disrupted_day(engine, seed, airports=("MAD", "BCN", "LIS"), people=8):
    rng = random.Random(seed)
    rotations = [*_rotations(rng, airports[0], airports[1:])]
    legs = [leg for _, own in rotations for leg in own]
    now, updates = START + DAY + rng.randrange(4 * 60, 17 * 60) * MINUTE, []
    for leg in legs:
        delay = rng.choice((0, 0, 0, 10, 20, 90)) * MINUTE if now - DAY < leg.departure < now + DAY else timedelta()
        if leg.departure > now and rng.random() < 0.1:
            updates.append(Update(leg.id, "cancelled"))
        elif delay or leg.departure < now:
            status = "flown" if leg.departure + delay < now else "expected"
            updates.append(Update(leg.id, status, leg.departure + delay, leg.arrival + delay))
    day = apply_updates(engine, [_roster(rng, at, airports[0], rotations) for at in range(people)], updates, legs)
    rosters = [replace(it.roster, published=it.published) if seed % 2 else it.roster for it in day.people]
    return Day(rosters, [*day.schedule], now, rng.choice((None, now + 30 * HOUR)))


def walks(day, start, rng, count):
    """Continuations that mostly connect, and often follow the current one for a while."""
    ahead = [
        (at, leg) for at, leg in enumerate(day.schedule) if day.now <= leg.departure < (day.until or START + 9 * DAY)
    ]
    for _ in range(count):
        moves = [*start.current[: rng.randrange(len(start.current) + 1)]]
        for _ in range(rng.randrange(5)):
            last = day.schedule[moves[-1] >> 1] if moves else None
            here, since = (last.destination, last.arrival) if last else (start.airport, day.now)
            if onward := [
                at for at, leg in ahead if (leg.origin == here or rng.random() < 0.03) and leg.departure > since
            ]:
                moves.append(2 * rng.choice(onward[:5]) + (rng.random() < 0.2))
        if moves and rng.random() < 0.5:
            moves += [
                it for it in start.current if day.schedule[it >> 1].departure > day.schedule[moves[-1] >> 1].arrival
            ]
        yield moves

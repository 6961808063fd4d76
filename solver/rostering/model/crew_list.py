"""What a crew list means beside the rules and the plan: whose a fact is, who may work when, and what is unread."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime, timedelta, tzinfo

from legality import Roster, airports_of
from legality.errors import Code, warn
from legality.files import zone_of
from legality.lists import employment, unread_of_people
from legality.stream import Judge
from solver.rostering.model.bases import plain_name
from solver.rostering.model.local_time import instant_of, minute_of
from solver.rostering.model.request import descriptions

# A pairing may reach beyond the period.
_MARGIN = timedelta(31)


def attributes_read(crews: Sequence[Roster], engine: Judge) -> set[str]:
    """The names of the attributes that the rules declare for a crew member."""
    parts = (part for each in descriptions(engine, crews) for part in each.parts)
    return {part.name[5:] for part in parts if part.section == "attributes" and part.name.startswith("crew.")}


def with_own_facts(crews: Sequence[Roster], engine: Judge) -> list[Roster]:
    """What the rules read of a person is theirs, though it stands on the row of an activity."""
    read, found = {*map(plain_name, attributes_read(crews, engine))}, []
    for crew in crews:
        own = {plain_name(name): text for name, text in crew.attributes.items()}
        facts = dict(crew.attributes)
        for name, text in (pair for each in crew.activities for pair in each.attributes.items()):
            if (
                text
                and plain_name(name) in read
                and plain_name(name) not in own
                and facts.setdefault(name, text) != text
            ):
                problem = f"{name} is both '{facts[name]}' and '{text}'"
                raise Code.DUPLICATE.error(problem, "keep one for each person", f"crew {crew.id}")
        found.append(crew if facts == crew.attributes else replace(crew, attributes=facts))
    return found


def warn_of_list(crews: Sequence[Roster], engine: Judge) -> None:
    if unread := unread_of_people(crews, {"operator", *attributes_read(crews, engine)}):
        warn(unread)


def warn_of_bases(crews: Sequence[Roster], bases: Collection[str], engine: Judge) -> None:
    """`bases` are those of the work. Someone at an airport that has none is merely idle."""
    airports = {airport for base in bases for airport in airports_of(base)}
    for base, id in {each.base: each.id for each in reversed(crews)}.items():
        if airports.isdisjoint(airports_of(base)) and not zone_of(base, engine.choice.airports):
            problem = f"the base '{base}' is no airport's code, so its people get no work"
            Code.UNREAD.warn(problem, f"the plan's bases are {', '.join(sorted(bases))}", place=f"crew {id}")


def employed_in(
    crew: Roster, start: datetime, end: datetime, zone: tzinfo
) -> tuple[tuple[datetime, datetime], tuple[float, float]]:
    """The part of a period for which someone is employed, or else all of it; and their employment in minutes."""
    (first, last), other = employment(crew, "day-first"), employment(crew, "month-first")
    # A date that reads both ways is refused only if that matters: not if it was long ago, or is far ahead.
    begins, ends = start.date() - _MARGIN, end.date() + _MARGIN
    if any(
        a and b and a != b and max(a, b) >= begins and min(a, b) <= ends
        for a, b in zip((first, last), other, strict=True)
    ):
        employment(crew)
    joins = instant_of(first, zone) if first else None
    leaves = instant_of(last, zone, closing=True) if last else None
    part = max(start, joins or start), min(end, leaves or end)
    minutes = minute_of(joins) if joins else -math.inf, minute_of(leaves) if leaves else math.inf
    if part[0] >= part[1]:
        Code.ASSUMED.warn(f"crew {crew.id} is not employed in this period, and gets no work", "check their dates")
    return part if part[0] < part[1] else (start, end), minutes

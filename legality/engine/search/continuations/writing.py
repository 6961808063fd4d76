"""Lines as rosters, in a form that `check` cuts into the same duties and pairings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby, pairwise
from typing import NamedTuple

import numpy as np

from legality.engine.search.continuations.entries import as_it_happened
from legality.engine.search.continuations.lines import Lines
from legality.engine.search.continuations.people import NONE, Own, People, Person
from legality.model.legs import Leg, Pairing
from legality.model.rosters import LOOSE, Activity, GroundLeg, Roster, StandIn
from legality.model.times import from_minute
from legality.questions.planned_times import is_marked_actual
from legality.rules.graph.frames import Frame


class _Entry(NamedTuple):
    """`breaks` is what the ruleset's break says of the gap before it, and `report` its own, as the rules read it."""

    leg: Leg
    own: Own | None
    is_kept: bool
    group: int
    begins_duty: bool
    breaks: bool
    report: float
    duty: int
    trip: int


def rosters_of(lines: Lines) -> Iterator[Roster]:
    people, rows = lines.people, lines.rows
    with lines.evaluation() as it:
        breaks, briefs = (it.on(node, Frame.LEG) for node in (people.program.duty_break, people.nodes.own_brief))
        owners = (it.frames.owners(Frame.LEG, frame) for frame in (Frame.DUTY, Frame.PAIRING))
        columns = rows.kept, rows.group, rows.begins_duty, breaks, it.frames.of_legs("departure") - briefs, *owners
    legs = (people.entries.legs[row] for row in rows.row.tolist())
    roles = zip(legs, rows.is_deadhead.tolist(), strict=True)
    legs = (leg if leg.deadhead == rides else replace(leg, deadhead=rides) for leg, rides in roles)
    owns = (
        None if at == NONE else people.records[at] for at in np.where(rows.own == NONE, rows.head, rows.own).tolist()
    )
    entries = [*map(_Entry._make, zip(legs, owns, *(column.tolist() for column in columns), strict=True))]
    for number, is_current, (start, stop) in zip(lines.persons, lines.is_current, pairwise(lines.offsets), strict=True):
        person = people.people[number]
        yield person.given if is_current else _roster(people, person, entries[start:stop])


def _roster(people: People, person: Person, entries: Sequence[_Entry]) -> Roster:
    given, entries = person.given, [_with_record(people, each) for each in entries]
    flights = [each for each in entries if not isinstance(each.leg, GroundLeg)]
    kept = {each.own.pairing for each in flights if each.own and each.group != LOOSE}
    pairings = [each for at, each in enumerate(given.pairings) if at in kept]
    loose = [each.leg for each in flights if each.own and each.group != LOOSE and each.own.pairing == LOOSE]
    taken = {each.id for each in (*given.pairings, *(given.published.pairings if given.published else ()))}
    ids = (id for id in (f"{given.id}-R{number}" for number in count(1)) if id not in taken)
    for _, members in groupby(entries, lambda each: each.trip):
        trip = [*members]
        own = [each for each in trip if each.group == LOOSE and not isinstance(each.leg, GroundLeg)]
        was_loose = all(each.is_kept and each.own and each.own.pairing == LOOSE for each in own)
        # A pairing ends with its last flight, so it could not hold a duty on the ground at either end.
        if was_loose or (own[0].duty, own[-1].duty) != (trip[0].duty, trip[-1].duty):
            loose += (each.leg for each in own)
        else:
            pairings.append(Pairing(next(ids), given.base, _with_reports(own)))
    return replace(
        given,
        pairings=sorted(pairings, key=lambda each: each.legs[0].departure),
        legs=loose,
        activities=[*_activities(people, person, entries)],
        published=given.published or (given if people.declared.reads_published else None),
    )


def _with_record(people: People, entry: _Entry) -> _Entry:
    """What has happened stays on record, though no changed duty may rely on it."""
    if not (own := entry.own) or own.leg != NONE:
        return entry
    given = people.entries.legs[own.row]
    is_history = own.is_past or is_marked_actual(given)
    return entry._replace(leg=as_it_happened(people.declared, entry.leg, given)) if is_history else entry


def _with_reports(flights: Sequence[_Entry]) -> list[Leg]:
    """A pairing that states any report has duties only where it does, so it states one for each duty or for none."""
    cuts = ((b.begins_duty, b.breaks or bool(a.leg.release)) for a, b in pairwise(flights))
    if not any(each.leg.report for each in flights) and all(begins == usual for begins, usual in cuts):
        return [each.leg for each in flights]
    return [replace(it.leg, report=from_minute(it.report)) if it.begins_duty else it.leg for it in flights]


def _activities(people: People, person: Person, entries: Sequence[_Entry]) -> Iterator[Activity]:
    ground = [(it.own.source, it.leg) for it in entries if it.own and isinstance(it.leg, GroundLeg)]
    left, work = {id(source): leg for source, leg in ground}, {id(people.records[at].source) for at in person.own}
    for each in person.given.activities:
        if leg := left.get(id(each)):
            yield replace(each, end=leg.arrival, attributes=leg.attributes)
        elif id(each) not in work:
            yield each
    for leg in (leg for source, leg in ground if source is None and not isinstance(leg, StandIn)):
        told = Activity(leg.id, leg.kind, leg.departure, leg.arrival, airport=leg.origin, attributes=leg.attributes)
        yield replace(told, planned_report=leg.planned_report, notices=leg.notices)

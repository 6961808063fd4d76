"""Where each person stands, in the terms that a search needs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from legality.engine.columns.moves import Moves
from legality.engine.evaluation.evaluator import Evaluation
from legality.engine.search.continuations.entries import given_out
from legality.engine.search.continuations.people import NONE, Own, People, Person
from legality.model.legs import Leg
from legality.model.rosters import LOOSE, Activity, GroundLeg
from legality.model.times import MINUTE, to_minute
from legality.rules.graph.frames import Frame
from legality.stream import Batch, DutyUnderWay, FixedEntry, Start


def starts_of(people: People) -> list[Start]:
    return [_start(people, *each) for each in zip(people.people, _may_go_on(people), strict=True)]


def _past(people: People, person: Person) -> list[Own]:
    return [own for at in person.fixed if (own := people.records[at]).is_past]


def _may_go_on(people: People) -> list[bool]:
    """Whether a flight that left now would be in one duty with each person's last flight."""
    found, legs, persons = np.zeros(len(people.people), bool), list[Leg](), []
    for number, person in enumerate(people.people):
        if (past := _past(people, person)) and past[-1].is_flight:
            last = people.entries.legs[past[-1].row]
            leaves = max(last.arrival, people.now)
            onward = replace(
                last, origin=last.destination, departure=leaves, arrival=leaves + MINUTE, report=None, release=None
            )
            legs += last, given_out(people.declared, onward)
            persons.append(number)
    if persons:
        batch = Batch.of([[2 * at + legs[at].deadhead, 2 * at + 2] for at in range(0, len(legs), 2)], persons)
        with Evaluation(people.program, Moves(legs, people.entries.table.atlas), batch, people.crews) as it:
            found[persons] = ~it.on(people.program.duty_break, Frame.LEG)[1::2]
    return [*map(bool, found)]


def _start(people: People, person: Person, may_go_on: bool) -> Start:
    records, legs, now = people.records, people.entries.legs, people.minute
    past, movable = _past(people, person), [records[at] for at in person.movable]
    duties = [duty for duty in person.duties for _ in duty.places]
    own = [duties[at - person.own.start] for at in person.movable]
    cuts = [at for at, duty in enumerate(own) if not at or duty is not own[at - 1]]
    blocks = [records[at] for at in person.fixed if records[at].is_block]
    under_way = _under_way(people, person, may_go_on)
    return Start(
        airport=legs[past[-1].row].destination if past else person.roster.base,
        since=max((each.arrival for each in past if not each.is_block), default=min(person.period[0], now)),
        current=tuple(2 * each.leg + each.is_deadhead for each in movable),
        current_duties=(*cuts, len(movable)),
        goes_on=bool(under_way and own and own[0].start < now),
        duty=under_way,
        fixed=tuple(sorted(_later(people, person))),
        on_call=tuple((each.start, each.end) for each in blocks),
        period=person.period,
    )


def _under_way(people: People, person: Person, may_go_on: bool) -> DutyUnderWay | None:
    begun = [duty for duty in person.duties if duty.start < people.minute]
    if person.reported != NONE and person.reported_for == NONE and people.records[person.reported].end == people.minute:
        return DutyUnderWay(people.records[person.reported].start, None, 0, 0)
    if not begun or not (may_go_on or begun[-1].release >= people.minute):
        return None
    duty = begun[-1]
    entries = [people.records[person.own[at]] for at in duty.places]
    flown = [each for each in entries if each.is_flight and each.is_past]
    operated = sum(each.arrival - each.departure for each in flown if not each.is_deadhead)
    report = duty.report if duty.report < people.minute else duty.start
    return DutyUnderWay(report, flown[0].departure if flown else None, len(flown), operated)


def _later(people: People, person: Person) -> Iterator[FixedEntry]:
    later = [own for at in person.fixed if not (own := people.records[at]).is_past and not own.is_block]
    order = {id(people.records[at]): at for at in person.own}
    # A trip is one entry, as far as its entries follow one another.
    runs = groupby(enumerate(later), lambda it: (order[id(it[1])] - it[0], it[1].trip, it[0] * (it[1].trip == LOOSE)))
    for _, members in runs:
        yield _entry([own for _, own in members], people.entries.legs)
    for each in person.roster.timeline.days_off:
        if each.end > people.now:
            yield FixedEntry(to_minute(each.start), to_minute(each.end), each.airport, each.airport, each.kind)


def _entry(entries: Sequence[Own], legs: Sequence[Leg]) -> FixedEntry:
    first, last, source = legs[entries[0].row], legs[entries[-1].row], entries[0].source
    if len(entries) == 1 and isinstance(first, GroundLeg) and isinstance(source, Activity):
        return FixedEntry(entries[0].start, entries[0].end, source.airport, source.airport, first.kind)
    return FixedEntry(entries[0].start, entries[-1].end, first.origin, last.destination, "flights")

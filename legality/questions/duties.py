"""How the engine divides a roster into duties, and stating those reports so that a change cannot move them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from legality.model.airports import same_airport
from legality.model.legs import Leg, Pairing
from legality.model.rosters import LOOSE, Roster
from legality.model.times import from_minute, to_minute
from legality.model.verdicts import Verdict
from legality.questions.answers import Checks
from legality.questions.attributes import Attributes
from legality.questions.edits import MINUTE, edited, flights_of, keeping, kind_of

# The built-in rule whose readings give the release before each rest, and the start of the duty after it.
_RESTS = "duties_in_order"
_PROBES_AT_ONCE = 500


class Duty(NamedTuple):
    """`joined` says that it continues the pairing of the duty before, whether that is stated or the engine's own."""

    legs: Sequence[Leg]
    joined: bool

    @property
    def flights(self) -> list[Leg]:
        return flights_of(self.legs)


class Margins(NamedTuple):
    """A flight's report and release, were it a duty of its own."""

    report: datetime
    release: datetime


def starts_of(roster: Roster, explained: Verdict) -> dict[int, datetime]:
    """When each duty after the first starts, by the position of its first leg. Ids may repeat, so times decide."""
    legs, found = roster.timeline.legs, {}
    position = 0
    for rest in (reading for reading in explained.readings if reading.rule == _RESTS and reading.legs):
        assert rest.actual is not None
        position = next(
            at
            for at in range(position + 1, len(legs))
            if (legs[at - 1].id, legs[at].id) == rest.legs and to_minute(legs[at].departure) >= rest.actual
        )
        found[position] = from_minute(rest.actual)
    return found


def duties_of(roster: Roster, explained: Verdict) -> list[Duty]:
    legs, groups = roster.timeline.legs, roster.timeline.groups

    def joined(at: int) -> bool:
        is_home = groups[at] == LOOSE and same_airport(legs[at - 1].destination, roster.base)
        return at > 0 and groups[at - 1] == groups[at] and not is_home

    edges = [0, *starts_of(roster, explained), len(legs)] if legs else []
    return [Duty(legs[start:stop], joined(start)) for start, stop in pairwise(edges)]


def trip_of(duties: Sequence[Duty], number: int) -> range:
    """The numbers of the duties in the same pairing as this one."""
    first = next(at for at in range(number, -1, -1) if not duties[at].joined)
    return range(first, next((at for at in range(number + 1, len(duties)) if not duties[at].joined), len(duties)))


def margins_of(engine: Checks, attributes: Attributes, asked: Iterable[tuple[Roster, Leg]]) -> list[Margins]:
    """Each flight is checked for its crew between two made-up ones, whose stated times force a rest on either side."""
    probes = [_probe(attributes, roster, attributes.alone(leg)) for roster, leg in asked]
    margins = []
    for at in range(0, len(probes), _PROBES_AT_ONCE):
        for verdict in engine.check(probes[at : at + _PROBES_AT_ONCE], explain=True):
            before, after = (reading for reading in verdict.readings if reading.rule == _RESTS)
            assert before.actual is not None and after.limit is not None
            margins.append(Margins(from_minute(before.actual), from_minute(after.limit)))
    return margins


def _probe(attributes: Attributes, roster: Roster, leg: Leg) -> Roster:
    start, end = leg.report or leg.departure, leg.release or leg.arrival
    made_up = replace(leg, report=None, release=None, attributes=attributes.required_of(leg))
    before = replace(made_up, departure=start - MINUTE, arrival=start, release=start)
    after = replace(made_up, departure=end, arrival=end + MINUTE, report=end)
    legs = [before, leg, after]
    return Roster(roster.id, roster.base, legs=legs, category=roster.category, attributes=roster.attributes)


def reports_in(engine: Checks, attributes: Attributes, roster: Roster, duties: Iterable[Duty]) -> dict[Leg, datetime]:
    """The report of each flight that begins a duty or follows an activity, unless it states one."""
    legs = [
        leg
        for duty in duties
        for at, leg in enumerate(duty.legs)
        if kind_of(leg) == "flight" and not leg.report and (at == 0 or kind_of(duty.legs[at - 1]) != "flight")
    ]
    margins = margins_of(engine, attributes, ((roster, leg) for leg in legs))
    return {leg: each.report for leg, each in zip(legs, margins, strict=True)}


def with_reports(roster: Roster, reports: Mapping[Leg, datetime]) -> Roster:
    """The same duties, with these reports stated.

    An activity may overlap a report that is not stated, but not one that is. So a standby ends at the report, and
    ground work inside the briefing stands for the briefing.
    """
    new_legs: dict[Leg, Leg] = {}
    activities = list(roster.activities)
    flights = flights_of(roster.timeline.legs)
    for leg, report in reports.items():
        landed = (each.release or each.arrival for each in flights if each.departure < leg.departure)
        report = max(report, max(landed, default=report))
        inside = [each for each in activities if each.end > report and each.start < leg.departure]
        activities = [each for each in activities if each not in inside]
        for each in sorted(inside, key=lambda each: each.start):
            if each.kind == "ground":
                activities.append(replace(each, start=min(each.start, report)))
                report = each.end
            elif each.start < report:
                activities.append(replace(each, end=report))
        new_legs[leg] = replace(leg, report=report)
    return edited(replace(roster, activities=activities), lambda leg: new_legs.get(leg, leg), lambda each: each)


def as_one_pairing(roster: Roster, duties: Sequence[Duty]) -> Roster:
    """A pairing that states reports has no other duties, so no wait on the ground within one can pass for a rest."""
    starts = {leg.departure for duty in duties for leg in duty.flights}
    legs = [leg for leg in roster.timeline.legs if leg.departure in starts]
    others = keeping(roster, lambda start: start not in starts)
    id = next((each.id for each in roster.pairings if each.legs[0].departure in starts), legs[0].id)
    return replace(others, pairings=[*others.pairings, Pairing(id, roster.base, legs)])

"""Planning again from an instant: what has begun stays, and the rest of a trip that someone leaves is an open seat."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from legality import Activity, History, Leg, Pairing, Roster, airports_of
from legality.errors import Code
from legality.report import judge_of
from legality.stream import Judge
from solver.rostering.model.local_time import minute_of
from solver.rostering.model.request import Handover, Owner, Person, RosterRequest, identity, is_placed, span_of
from solver.rostering.model.standby import Standby

# A leg of the same id that has moved by more is another day's. No report lies further before its departure.
_SAME_DAY = timedelta(hours=20)
_MOST_RIDES = 12


def with_past(request: RosterRequest, previous: Sequence[Roster], now: datetime) -> RosterRequest:
    """The request with all that began before `now` fixed on the people who had it."""
    _require_everyone(request.people, previous, now)
    # Several plans may fly the same legs, so each person's trips are looked for in their own.
    crews, people = defaultdict[tuple[Judge, tuple[Owner, ...]], list[Person]](list), dict[str, Person]()
    pairings, blocks = {it.id: it for it in request.pairings}, {it.id: it for it in request.standby}
    owners, handovers, out_of_reach = {**request.owners}, list[Handover](), dict[str, str]()
    every = [*dict.fromkeys(owners.values())]
    for each in request.people:
        theirs = tuple(owner for owner in every if owner.includes(request.engine, each.roster))
        crews[judge_of(request.engine, each.roster), theirs].append(each)
    for (engine, theirs), own in crews.items():
        work = [each for each in request.pairings if owners[each.id] in theirs]
        part = _of_one_plan(replace(request, engine=engine, pairings=work, people=own), now)
        people |= {each.roster.id: each for each in part.people}
        pairings |= {each.id: each for each in part.pairings}
        blocks |= {each.id: each for each in part.standby}
        out_of_reach |= part.out_of_reach
        for handover in part.handovers:
            handovers.append(handover)
            owners |= {handover.rest: owners[handover.whole]} if handover.whole in owners else {}
    return replace(
        request,
        pairings=[*pairings.values()],
        owners=owners,
        people=[people[each.roster.id] for each in request.people],
        now=now,
        standby=[*blocks.values()],
        handovers=handovers,
        out_of_reach=out_of_reach,
    )


def _of_one_plan(request: RosterRequest, now: datetime) -> RosterRequest:
    plan, people = _Plan(request.engine, request.pairings, now), request.people
    trips = [
        (plan.retimed(trip), number)
        for number, each in enumerate(people)
        for trip in (each.before.pairings if each.before else ())
        if not any(_is_same(trip.legs[0], leg) for leg in each.roster.timeline.legs)
    ]
    reported = _reported(request.engine, [(trip, people[number].roster) for trip, number in trips], now)
    kept, handovers = defaultdict[int, list[Pairing]](list), list[Handover]()
    # In order of time, so that the rest of a trip is in the plan before whoever took it over is looked at.
    for trip, number in sorted(trips, key=lambda each: each[0].legs[0].departure):
        person = people[number]
        if trip.legs[0].departure >= now and (person.roster.category, identity(trip)) not in reported:
            continue
        whole = plan.version_of(trip)
        legs = _continued(trip, whole) if whole else plan.still_free(trip)
        if not (count := _flown_by(person, legs, now)):
            continue
        own = replace(whole or trip, legs=legs[:count])
        if count < len((whole or trip).legs) and not _is_home(own.legs[-1].destination, own):
            own = replace(own, legs=[*own.legs[:-1], replace(own.legs[-1], carry="out")])
        kept[number].append(own)
        if whole and identity(own) != identity(whole):
            rests = plan.rests_of(whole, count, person.roster, [each for each, _ in trips])
            handovers += (Handover(person.roster.id, whole.id, id) for id in rests or [""])
        elif not whole and count < len(legs):
            left = f"{person.roster.id} leaves {trip.id} before {legs[count].id}, and the plan lacks that pairing"
            Code.UNREAD.warn(f"{left}, so no seat is opened for the rest", "give the plan that holds it")
    blocks, relieved = _with_rests(request.standby, people, now)
    standby = {(each.id, each.start) for each in blocks}
    return replace(
        request,
        pairings=plan.pairings,
        people=[_keeping(each, kept[number], standby, now) for number, each in enumerate(people)],
        standby=blocks,
        handovers=[*handovers, *relieved],
        out_of_reach=plan.out_of_reach,
    )


class _Plan:
    """Today's pairings, to which the rest of each trip that someone leaves is added."""

    def __init__(self, engine: Judge, pairings: Sequence[Pairing], now: datetime) -> None:
        self._engine, self._now = engine, now
        self.pairings = list(pairings)
        self.out_of_reach: dict[str, str] = {}
        self._offers: dict[str, Pairing | None] = {}
        self._legs = {leg.id: leg for each in pairings for leg in each.legs}
        self._operated = {leg.id for each in pairings for leg in each.legs if not leg.deadhead}
        self._starting = defaultdict[str, list[Pairing]](list)
        for each in pairings:
            self._starting[each.legs[0].id].append(each)

    def retimed(self, trip: Pairing) -> Pairing:
        """At the plan's times, but for legs whose own times are known."""

        def today(leg: Leg) -> Leg:
            if _is_tracked(leg) or not (new := self._legs.get(leg.id)) or not _is_same(leg, new):
                return leg
            is_moved = (leg.departure, leg.arrival) != (new.departure, new.arrival)
            return replace(new, deadhead=leg.deadhead, carry=leg.carry) if is_moved else leg

        return replace(trip, legs=[*map(today, trip.legs)])

    def version_of(self, trip: Pairing) -> Pairing | None:
        """The plan's pairing that begins with all that was flown of the trip, and follows it furthest."""
        flown = max(sum(leg.departure < self._now for leg in trip.legs), 1)
        found = [each for each in self._starting[trip.legs[0].id] if _in_common(trip, each) >= flown]
        # Pairings that share legs may begin alike, and one may be all the start of another.
        return max(
            found, key=lambda it: (_in_common(trip, it), it.id == trip.id, identity(it) == identity(trip)), default=None
        )

    def still_free(self, trip: Pairing) -> list[Leg]:
        """A trip that the plan lacks goes on until a leg that the plan gives to another pairing."""
        for at, leg in enumerate(trip.legs):
            is_taken = not leg.deadhead and leg.id in self._operated and _is_same(leg, self._legs[leg.id])
            if leg.departure >= self._now and is_taken:
                return [*trip.legs[:at]]
        return [*trip.legs]

    def rests_of(self, whole: Pairing, count: int, crew: Roster, published: Sequence[Pairing]) -> list[str]:
        """The ids of what is still to be operated after `count` legs: a part that nobody can reach, and the rest."""
        last = max((at for at, leg in enumerate(whole.legs) if not leg.deadhead), default=-1)
        offers = ((at, self._offered(whole, at, crew, published)) for at in range(count, last + 1))
        reached, rest = next((each for each in offers if each[1]), (len(whole.legs), None))
        parts, legs = [rest] if rest else [], whole.legs[count:reached]
        if not all(leg.deadhead for leg in legs):
            parts.insert(0, lost := Pairing(f"{whole.id}-leg{count + 1}", whole.base, legs))
            self.out_of_reach.setdefault(
                lost.id,
                f"{crew.id} leaves {whole.id} at {legs[0].origin} before {legs[0].id}, "
                f"and no leg of the plan takes anyone there from {whole.base} in time to fly it legally",
            )
        for part in parts:
            if all(each.id != part.id for each in self.pairings):
                self.pairings.append(part)
                self._starting[part.legs[0].id].append(part)
        return [each.id for each in parts]

    def _offered(self, whole: Pairing, at: int, crew: Roster, published: Sequence[Pairing]) -> Pairing | None:
        """The trip from that leg on, if someone has it or can still report for it, with a deadhead if it is away."""
        legs, id = whole.legs[at:], f"{whole.id}-leg{at + 1}"
        if id in self._offers:
            return self._offers[id]
        rest, is_home = Pairing(id, whole.base, legs), _is_home(legs[0].origin, whole)
        found = next((each for each in self.pairings if each.id == id), None)
        given = next((it for it in published if it.id == id and _is_home(it.legs[0].origin, whole)), None)
        if not found and given:
            found = rest if is_home else replace(rest, legs=[given.legs[0], *legs])
        elif not found:
            new = rest if is_home else None if legs[0].deadhead else self._ridden_to(rest)
            if new and new.legs[0].departure >= self._now and not _reported(self._engine, [(new, crew)], self._now):
                found = new
        return self._offers.setdefault(id, found)

    def _ridden_to(self, rest: Pairing) -> Pairing | None:
        first = rest.legs[0]
        rides = [
            replace(leg, deadhead=True, carry="", report=None, release=None)
            for leg in self._legs.values()
            if _is_home(leg.origin, rest) and leg.destination == first.origin
            if self._now <= leg.departure and leg.arrival <= first.departure
        ]
        rides.sort(key=lambda leg: leg.departure, reverse=True)
        tried = [replace(rest, legs=[ride, *rest.legs]) for ride in rides[:_MOST_RIDES]]
        verdicts = self._engine.check(tried) if tried else []
        return next((each for each, verdict in zip(tried, verdicts, strict=True) if verdict.legal), None)


def _with_rests(
    standby: Sequence[Standby], people: Sequence[Person], now: datetime
) -> tuple[list[Standby], list[Handover]]:
    """The blocks, and the rest of each that has begun and that its holder leaves for an activity on today's list."""
    blocks, handovers = {each.id: each for each in standby}, []
    had = [(each, person.roster) for person in people if person.before for each in person.before.activities]
    # In order of time, so that the rest of a block is there before whoever took it over is looked at.
    had.sort(key=lambda each: each[0].start)
    for held, crew in had:
        if held.start >= now or not (block := blocks.get(held.id)) or block.start != held.start:
            continue
        others = (it for it in crew.activities if it.id != held.id and it.start <= held.end and it.end > held.start)
        if (left := min((each.start for each in others), default=block.end)) >= block.end:
            continue
        given = (it.start for it, _ in had if it.start >= left and it.id == _rest_id(block, it.start))
        if (start := next(given, max(left, now))) < block.end:
            id = _rest_id(block, start)
            blocks.setdefault(id, replace(block, id=id, start=start))
            handovers.append(Handover(crew.id, block.id, id))
    return [*blocks.values()], handovers


def _rest_id(block: Standby, start: datetime) -> str:
    return f"{block.id}-from-{start.astimezone(UTC):%Y%m%dT%H%MZ}"


def _require_everyone(people: Sequence[Person], previous: Sequence[Roster], now: datetime) -> None:
    listed = {each.roster.id for each in people}
    for old in previous:
        if old.id not in listed and any(leg.departure < now for leg in old.timeline.legs):
            raise Code.MISSING_VALUE.error(
                f"{old.id} has worked before {now:%Y-%m-%dT%H:%MZ}, but is not among the crews",
                "list them, with their absence or their last day",
                "the previous rosters",
            )


def _is_same(one: Leg, other: Leg) -> bool:
    return one.id == other.id and abs(one.departure - other.departure) < _SAME_DAY


def _is_tracked(leg: Leg) -> bool:
    return bool(leg.planned_departure or leg.planned_arrival)


def _is_home(airport: str, trip: Pairing) -> bool:
    return airports_of(airport)[0] in airports_of(trip.base)


def _in_common(one: Pairing, other: Pairing) -> int:
    """How many legs both begin with."""
    same = [_is_same(a, b) and a.deadhead == b.deadhead for a, b in zip(one.legs, other.legs, strict=False)]
    return [*same, False].index(False)


def _continued(trip: Pairing, whole: Pairing) -> list[Leg]:
    """The person's legs of the plan's pairing. One who had only its first part left it in an earlier repair."""
    count = _in_common(trip, whole)
    own = [old if _is_tracked(old) else new for old, new in zip(trip.legs[:count], whole.legs, strict=False)]
    return own if count == len(trip.legs) else [*own, *whole.legs[count:]]


def _reported(engine: Judge, trips: Sequence[tuple[Pairing, Roster]], now: datetime) -> set[tuple[str, object]]:
    """The trips that have not departed, but for which a category has reported."""
    soon = defaultdict[tuple[str, str], dict[object, Pairing]](dict)
    for trip, roster in trips:
        if now <= trip.legs[0].departure < now + _SAME_DAY:
            soon[roster.category, roster.base][identity(trip)] = trip
    crews, found = {(each.category, each.base): each for _, each in trips}, set[tuple[str, object]]()
    for key, own in soon.items():
        with closing(engine.open_rosters([crews[key]], [*own.values()])) as session:
            reports = zip(own, session.outline.work, strict=False)
            found |= {(key[0], trip) for trip, work in reports if work.report < minute_of(now)}
    return found


def _flown_by(person: Person, legs: Sequence[Leg], now: datetime) -> int:
    """All the legs that have departed, and the others until the person is absent or has left the airline."""
    if not legs:
        return 0
    since = max(legs[0].departure, now)
    absences = (each.start for each in person.roster.activities if each.end > since)
    until = min([person.employed[1], *map(minute_of, absences)])
    return [*(leg.departure < now or minute_of(leg.arrival) <= until for leg in legs), False].index(False)


def _keeping(person: Person, trips: Sequence[Pairing], standby: set[tuple[str, datetime]], now: datetime) -> Person:
    roster, old = person.roster, person.before
    if old is None:
        return person
    loose = [
        leg for leg in old.legs if leg.departure < now and not any(_is_same(leg, it) for it in roster.timeline.legs)
    ]
    for leg in (*(leg for trip in trips for leg in trip.legs), *loose):
        for each in roster.activities:
            if each.start < leg.arrival and each.end > leg.departure:
                Code.ASSUMED.warn(
                    f"{leg.id} departed before {now.astimezone(UTC):%Y-%m-%dT%H:%MZ} and so stays with {roster.id}, "
                    f"though it overlaps their {each.kind}",
                    "correct that entry's times, or give previous rosters that show who flew the leg",
                )
    if roster.start and old.timeline.start and old.timeline.start < roster.start:
        history = old.history if roster.history == History() else roster.history
        roster = replace(roster, start=old.timeline.start, history=history)
    return replace(
        person,
        roster=replace(
            roster,
            pairings=sorted((*roster.pairings, *trips), key=span_of),
            legs=[*roster.legs, *loose],
            activities=sorted((*roster.activities, *_past_activities(roster, old, standby, now)), key=span_of),
        ),
    )


def _past_activities(
    roster: Roster, old: Roster, standby: set[tuple[str, datetime]], now: datetime
) -> Iterator[Activity]:
    """Each as far as today's list has nothing in its place. Only a block of standby goes on after `now`."""
    listed = [*map(span_of, roster.activities), *map(span_of, roster.pairings)]
    own = {*map(identity, roster.activities)}
    for each in old.activities:
        if each.start >= now or identity(each) in own:
            continue
        end = each.end if (each.id, each.start) in standby else min(each.end, now)
        end = min([end, *(first for first, last in listed if last > each.start)])
        if end == each.end or (end > each.start and not is_placed(each)):
            yield replace(each, end=end)

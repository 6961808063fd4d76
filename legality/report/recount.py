"""A staffing worked out again, for rosters that were edited after the solver wrote it."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta
from itertools import accumulate
from typing import NamedTuple

from legality.model.airports import Airports
from legality.model.kinds import ON_CALL
from legality.model.legs import Leg, Pairing
from legality.model.own_period import own_period
from legality.model.ranks import rank_among
from legality.model.rosters import Activity, Roster
from legality.model.staffing import EmptySeat, Need, Staffing, Standing, digest_of
from legality.model.times import to_minute
from legality.questions.declarations import Declarations
from legality.questions.needs import Rests, left_empty, needs_by_rules, outline_of, usual_needs
from legality.questions.seats import rank_of
from legality.questions.together import pairings_of
from legality.stream import Judge, Work

_EDITED = "the rosters were edited, and nobody holds it now"
_MOST_NAMED = 12


class _Person(NamedTuple):
    """`roster` has only the entries that count, which are those of its own period."""

    roster: Roster
    was: Standing | None


def recounted(
    staffing: Staffing, rosters: Sequence[Roster], judge: Judge | None, airports: Airports
) -> tuple[Staffing, list[str]]:
    """The staffing of the rosters as they are, and notices of what is different. With no edit, it is the same."""
    before = {each.crew: each for each in staffing.standings}
    standings, edited, planned = [], [], {each.work for each in staffing.needs}
    people = [_Person(own_period(each, before.get(each.id), planned), before.get(each.id)) for each in rosters]
    filled = staffing.seats - len(staffing.empty_seats)
    has_other_work = sum(len(each.pairings) + len(_on_call(each.activities)) for each in rosters) > filled
    for whole, (roster, was) in zip(rosters, people, strict=True) if before else ():
        if was and was.digest == digest_of(whole):
            standings.append(was)
            continue
        now, credits = _standing(roster, was, planned, judge, airports)
        # A file with no digests shows an edit only in the credit. That leaves out any earlier work that was carried in.
        totals = [*accumulate(reversed(credits), initial=0.0)][0 if has_other_work else -1 :]
        if was and not was.digest and any(_is_credit_of(was, each, judge) for each in totals):
            standings.append(was)
        else:
            standings.append(now)
            edited.append(roster.id)
    edited += sorted(before.keys() - {each.id for each in rosters})
    own = [each.roster for each in people]
    if not edited:
        return staffing, _over_filled(staffing.needs, own)
    names = _some(edited, ", ")
    notices = [
        f"The rosters of {names} are not as solver roster wrote them, so seats and figures are counted again. "
        "Their wishes, and advice to hire, are left out" + ". With no rules, their credit is block time" * (not judge),
        *_over_filled(staffing.needs, own),
    ]
    empty = [*_empty_seats(staffing, staffing.needs, own)] if staffing.needs else _inferred(staffing, own, judge)
    if empty is None:
        notices.append("The file does not tell the plan's seats from other work, so they are shown as before the edit")
        empty = [*staffing.empty_seats]
    return replace(staffing, standings=tuple(standings), empty_seats=tuple(empty), shortages=()), notices


def _some(names: Sequence[str], between: str) -> str:
    return between.join(names[:_MOST_NAMED]) + f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)


def _is_credit_of(was: Standing, credit: float, judge: Judge | None) -> bool:
    return abs(was.credit - credit) < 0.01 if judge else bool(was.credit) == bool(credit)


def _on_call(activities: Sequence[Activity]) -> list[Activity]:
    return [each for each in activities if each.kind in ON_CALL]


def _standing(
    roster: Roster, was: Standing | None, planned: Collection[str], judge: Judge | None, airports: Airports
) -> tuple[Standing, list[float]]:
    """Also the credit of each item, in order of time. Standby earns it only if it is among the `planned` work."""
    trips = [*pairings_of(roster)]
    work = [*outline_of(judge, roster, trips).work] if judge and trips else [*map(_without_rules, trips)]
    activities = (Declarations(judge).resolved(roster) if judge else roster).activities
    busy = [(it.report, it.release) for it in work]
    busy += ((to_minute(it.start), to_minute(it.end)) for it in activities if it.kind != "off")
    free = sum(not any(start < last and end > first for start, end in busy) for first, last in _days(roster, airports))
    calls = (each for each in _on_call(activities) if each.id in planned or not planned)
    blocks = [replace(each, airport=each.airport or roster.base) for each in calls]
    every = (*work, *(outline_of(judge, roster, blocks).work if judge and blocks else ()))
    credits = [each.credit for each in sorted(every, key=lambda each: each.report)]
    held = {each.id for each in trips}
    lower = tuple(id for id in was.below_rank if id in held) if was else ()
    rank = rank_among(rank_of(roster), [was.rank] if was else [], roster.category)
    nights = sum(len(each.layovers) if each.nights is None else each.nights for each in work)
    since, share = (was.since, was.share) if was else ("", None)
    return Standing(roster.id, rank, float(sum(credits)), free, nights, 0.0, (), lower, since, share=share), credits


def _without_rules(pairing: Pairing) -> Work:
    def length(leg: Leg) -> int:
        return 0 if leg.deadhead else to_minute(leg.arrival) - to_minute(leg.departure)

    first, last = pairing.legs[0], pairing.legs[-1]
    times = to_minute(first.report or first.departure), to_minute(last.release or last.arrival)
    return Work(*times, 0.0, sum(map(length, pairing.legs)), ())


def _days(roster: Roster, airports: Airports) -> Iterator[tuple[int, int]]:
    """The whole days of its period, on the clock of its base."""
    start, end, zone = roster.start, roster.timeline.end, airports.zone(roster.base) or UTC
    if (start := start or roster.timeline.start) and end:
        day = datetime.combine(start.astimezone(zone).date(), time(), zone)
        while (after := day + timedelta(days=1)) <= end:
            if day >= start:
                yield to_minute(day), to_minute(after)
            day = after


def _crews(needs: Sequence[Need], rosters: Sequence[Roster]) -> Iterator[tuple[list[Need], dict[str, list[Roster]]]]:
    """One category's needs on each item of work, and its people on each leg, or under "" on a block.

    A leg counts in whichever pairing holds it now, unless its id repeats.
    """
    work, users = defaultdict[tuple[str, str], list[Need]](list), defaultdict[str, set[str]](set)
    for need in needs:
        work[need.work, need.category].append(need)
        for id in need.legs:
            users[id].add(need.work)
    aboard = defaultdict[tuple[str, str], list[Roster]](list)
    for roster in rosters:
        trips = [*pairings_of(roster)]
        held = {(each.id, "") for each in trips} | {(each.id, "") for each in roster.activities}
        for trip in trips:
            held |= {(trip.id if len(users[it.id]) > 1 else "", it.id) for it in trip.legs if not it.deadhead}
        for key in held:
            aboard[key].append(roster)
    for (id, category), own in work.items():
        keys = {leg: (id if len(users[leg]) > 1 else "", leg) for leg in own[0].legs} or {"": (id, "")}
        yield own, {leg: [it for it in aboard[key] if it.category in ("", category)] for leg, key in keys.items()}


def _over_filled(needs: Sequence[Need], rosters: Sequence[Roster]) -> list[str]:
    """A notice of the work that has someone too many on any leg."""
    found, rests = [], Rests(needs)
    for own, crews in _crews(needs, rosters):
        for leg, crew in crews.items():
            if spare := left_empty(rests.before(own, leg), left_empty(own, crew)[1])[1]:
                ids, more = (", ".join(it.id for it in each) for each in (crew, spare))
                found.append(f"{own[0].work} is held by {ids}, and has no seat for {more}")
                break
    return [f"Seats are over-filled: {_some(found, '; ')}"] if found else []


def _empty_seats(staffing: Staffing, needs: Sequence[Need], rosters: Sequence[Roster]) -> Iterator[EmptySeat]:
    """A seat is empty if it is so on any leg."""
    reasons = defaultdict[tuple[str, str, str], list[str]](list)
    for seat in staffing.empty_seats:
        reasons[seat.work, seat.category, seat.rank].append(f"before the edit: {seat.reason}")
    for own, crews in _crews(needs, rosters):
        id, category, empty = own[0].work, own[0].category, Counter[str]()
        for crew in crews.values():
            empty |= left_empty(own, crew)[0]
        for rank in empty.elements():
            known = reasons[id, category, rank]
            yield EmptySeat(id, own[0].base, rank, category, known.pop() if known else _EDITED)


def _inferred(staffing: Staffing, rosters: Sequence[Roster], judge: Judge | None) -> list[EmptySeat] | None:
    """For a file that lists no needs. Work that nobody holds any longer has seats with no name."""
    held = {each.id for roster in rosters for each in roster.pairings}
    untaken = [each for each in staffing.empty_seats if each.work not in held]
    room = staffing.seats - len(untaken)
    guesses = [needs_by_rules(judge, rosters) if judge else [], usual_needs(rosters, staffing)]
    if not (fitting := [it for it in guesses if (it or not held) and sum(each.count for each in it) <= room]):
        return None
    on_call = sum(len(_on_call(each.activities)) for each in rosters)
    lost = room - sum(each.count for each in fitting[0]) - on_call
    return [*_empty_seats(staffing, fitting[0], rosters), *untaken, *[EmptySeat("", "", "", "", _EDITED)] * lost]

"""Rosters: all that one crew member does in a period."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import pairwise
from operator import itemgetter
from typing import Any, NamedTuple

from legality.arguments import conform
from legality.errors import Code, DutylineError, suggest
from legality.model.airports import airports_of, same_airport
from legality.model.history import History
from legality.model.kinds import KIND_CODE, KINDS, ON_CALL, TIME_OFF, could_be_declared
from legality.model.legs import FIELDS, Leg, Pairing, SpareId, plain_name
from legality.model.notices import Notice, in_order
from legality.model.pieces import Piece, Pieces, Run, as_legs, begins, pieces_of, size_of
from legality.model.times import format_instant, in_utc, is_stored, store_in_utc
from legality.model.value_lists import store_lists

# In place of a pairing's number, for an entry that is in none.
LOOSE = -1


@dataclass(frozen=True, slots=True)
class Activity:
    """Anything on a roster but a flight.

    Attributes:
        id: Its name in verdicts.
        kind: `ground` (any work on the ground), `airport_standby`, `standby` (on short call at home or a hotel),
            `reserve` (on long call), `off`, `leave`, `sick`, or a kind that the ruleset declares.
        start: When it begins.
        end: When it ends.
        airport: Where it takes place. By default, wherever the crew member then is.
        attributes: Any further facts, as text, for rules to read. A list is stored as a JSON array.
        planned_report: The report as it stood before the crew was told of a delay.
        notices: What the crew was told of the duty.
    """

    id: str
    kind: str
    start: datetime
    end: datetime
    airport: str = field(default="", kw_only=True)
    attributes: Mapping[str, str] = field(default_factory=dict, kw_only=True, hash=False)
    planned_report: datetime | None = field(default=None, kw_only=True)
    notices: Sequence[Notice] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        store_lists(self)
        conform(self)
        self._check()

    def _check(self) -> None:
        if self.planned_report is not None:
            store_in_utc(self, ("planned_report",), f"activity {self.id}: ")
        if self.notices != ():
            object.__setattr__(self, "notices", in_order(self.notices, f"activity {self.id}"))
        if self.kind not in KINDS and not could_be_declared(self.kind):
            raise Code.UNKNOWN_NAME.error(
                f"its kind cannot be '{self.kind}'", suggest(self.kind, KINDS), f"activity {self.id}"
            )
        for name in () if is_stored(self.start) and is_stored(self.end) else ("start", "end"):
            object.__setattr__(self, name, in_utc(getattr(self, name), f"activity {self.id}: {name}"))
        if self.end <= self.start:
            raise Code.TIMES_OUT_OF_ORDER.error(
                "it does not end after it starts", "check the dates and time zones", f"activity {self.id}"
            )
        for name, value in self.attributes.items():
            if name in (*FIELDS, "kind", "start", "end", "airport") or not isinstance(value, str):
                raise Code.BAD_VALUE.error(
                    f"it cannot have the attribute '{name}'", "rename it, or give text", f"activity {self.id}"
                )


@dataclass(frozen=True, slots=True)
class DeclaredActivity(Activity):
    """An activity of a kind that the ruleset declares. `name` is that kind, and `kind` is what it counts as."""

    name: str = field(kw_only=True)


@dataclass(frozen=True, slots=True)
class GroundLeg(Leg):
    """An activity as the engine holds it: a leg that goes nowhere. `name` is its kind as the roster gave it."""

    kind: str = field(kw_only=True)
    name: str = field(default="", kw_only=True)


@dataclass(frozen=True, slots=True)
class StandIn(GroundLeg):
    """The one leg of a roster with no work, whose days a ruleset may still judge."""


def _stated(activity: Activity) -> dict[str, Any]:
    return {"attributes": activity.attributes, "planned_report": activity.planned_report, "notices": activity.notices}


def name_of(activity: Activity) -> str:
    return activity.name if isinstance(activity, DeclaredActivity) else activity.kind


class Overlap(NamedTuple):
    """Two entries that cannot both be true, by their ids, and why."""

    first: str
    second: str
    words: str


class Timeline(NamedTuple):
    """A roster in order of time. `groups` gives each leg the number of its pairing, or `LOOSE`.

    `days_off` is all time off, leave and sickness included. Work that runs into it is for the rules to judge, and is
    not among the `overlaps`.
    """

    legs: Sequence[Leg]
    groups: tuple[int, ...]
    days_off: tuple[Activity, ...]
    overlaps: tuple[Overlap, ...]
    start: datetime | None
    end: datetime | None


# The start and end of the time that an entry takes up, the number of its pairing or `LOOSE`, and the entry.
_Slot = tuple[datetime, datetime, int, Piece | Activity]


@dataclass(frozen=True, slots=True)
class Roster:
    """All that one crew member does in a period. One in which two things overlap is illegal.

    Attributes:
        id: The crew member's id.
        base: Their home airport.
        pairings: Their trips.
        activities: All but flights.
        legs: Flights outside any pairing. The engine groups them, and ends a pairing with each duty that ends at base.
        category: Their crew category. By default, the engine's.
        history: What they did before.
        start: From when the roster is complete. By default, its first entry.
        end: Until when it is complete. By default, its last entry.
        attributes: Facts of the crew member, as text, for rules to read. A list is stored as a JSON array.
        published: The roster as it was first given out, for rules that compare the two.
        unread: What its file held that could change a verdict, but was not read or does not fit, each with the cure.
            A verdict lists these as undecided.
    """

    id: str
    base: str
    pairings: Sequence[Pairing] = ()
    activities: Sequence[Activity] = ()
    legs: Sequence[Leg] = field(default=(), kw_only=True)
    category: str = field(default="", kw_only=True)
    history: History = field(default_factory=History, kw_only=True)
    start: datetime | None = field(default=None, kw_only=True)
    end: datetime | None = field(default=None, kw_only=True)
    attributes: Mapping[str, str] = field(default_factory=dict, kw_only=True, hash=False)
    published: "Roster | None" = field(default=None, kw_only=True)
    unread: Sequence[str] = field(default=(), kw_only=True)
    timeline: Timeline = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        store_lists(self)
        conform(self)
        for name in ("pairings", "activities", "legs", "unread"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        store_in_utc(self, ("start", "end"), f"roster {self.id}: ")
        self._check()

    def _check(self) -> None:
        if not self.base:
            raise self._fault(Code.MISSING_VALUE, "it has no base", "give the crew member's home airport")
        if self.published and self.published.published:
            raise self._fault(Code.BAD_VALUE, "its published roster has one of its own", "leave that out")
        if self.start and self.end and self.end <= self.start:
            raise self._fault(Code.TIMES_OUT_OF_ORDER, "it does not end after it starts", "check the dates")
        timeline = self._arrange(self._slots(in_runs=True))
        if timeline.overlaps and isinstance(timeline.legs, Pieces):
            # What overlaps a run may yet fit between two of its legs.
            timeline = self._arrange(self._slots())
        object.__setattr__(self, "timeline", timeline)
        self._require_history_first()

    def require_no_overlap(self) -> None:
        """Raise `InputError` if two entries overlap. A pairing takes up all the time from its first leg to its last."""
        found = [each.words for each in self.timeline.overlaps]
        found += (_in_words(*pair) for pair in pairwise(self._slots()) if pair[1][0] < pair[0][1])
        if found:
            cure = "activities cannot overlap, so shorten or remove one"
            raise Code.TIMES_OUT_OF_ORDER.error(found[0], cure, f"roster {self.id}")

    def _slots(self, in_runs: bool = False) -> list[_Slot]:
        groups: list[tuple[int, Sequence[Piece]]] = [
            (number, pieces_of(each.legs) if in_runs else each.legs) for number, each in enumerate(self.pairings)
        ]
        loose: Sequence[Piece] = self.legs
        if in_runs and isinstance(loose, Pieces):
            starts = [*(each.start for each in self.activities), *(begins(legs[0]) for _, legs in groups)]
            loose = [part for it in loose.pieces for part in (it.cut_at(starts) if isinstance(it, Run) else [it])]
        slots: list[_Slot] = [
            (leg.report or leg.departure, leg.release or leg.arrival, group, leg)
            for group, legs in (*groups, (LOOSE, loose))
            for leg in legs
        ]
        slots += [(each.start, each.end, LOOSE, each) for each in self.activities]
        slots.sort(key=itemgetter(0))
        return slots

    def _arrange(self, slots: Sequence[_Slot]) -> Timeline:
        """Put the entries in order, and give each activity an airport and the pairing that it falls inside."""
        legs: list[Piece] = []
        groups, days_off, here, open_pairing, until = [], [], self.base, LOOSE, -1
        overlaps, wide_base = [*_overlaps(slots)], len(airports_of(self.base)) > 1
        last_slot_of = {slot[2]: number for number, slot in enumerate(slots)} | {LOOSE: -1}
        for number, (_, _, group, item) in enumerate(slots):
            if number > until:
                open_pairing = group
            if not isinstance(item, Activity):
                # A flight inside another pairing joins it, so that the roster can still be judged.
                intrudes = group != open_pairing and number <= last_slot_of[open_pairing]
                if intrudes and all(it.second != item.id for it in overlaps):
                    words = f"{item.id} overlaps pairing {self.pairings[open_pairing].id}, which has not ended"
                    overlaps.append(Overlap(legs[-1].id, item.id, words))
                if last_slot_of[group] > until:
                    until = last_slot_of[group]
                legs.append(item)
                if isinstance(item, Run):
                    groups += [open_pairing] * (size_of(item) - 1)
            elif item.kind in TIME_OFF:
                days_off.append(item)
                continue
            else:
                here = item.airport or (self.base if wide_base and same_airport(here, self.base) else here)
                place = item.id, here, here, item.start, item.end
                legs.append(GroundLeg(*place, **_stated(item), kind=item.kind, name=name_of(item)))
            groups.append(open_pairing)
            here = legs[-1].destination
        start = min(filter(None, (self.start, slots[0][0] if slots else None)), default=None)
        end = max(filter(None, (self.end, *map(itemgetter(1), slots))), default=None)
        return Timeline(as_legs(legs), tuple(groups), tuple(days_off), tuple(overlaps), start, end)

    def _require_history_first(self) -> None:
        if not self.timeline.legs:
            return
        first, history = pieces_of(self.timeline.legs)[0], self.history
        ends = {"away_since": history.away_since, "recovery_rest_end": history.recovery_rest_end}
        if history.totals:
            ends["the last total's end"] = max(total.end for total in history.totals)
        for name, end in ends.items():
            if end and end > (first.report or first.departure):
                raise self._fault(
                    Code.TIMES_OUT_OF_ORDER,
                    f"{name} is {format_instant(end)}, after {first.id} begins",
                    "history must come before all activities",
                )

    def _fault(self, code: Code, problem: str, cure: str = "") -> DutylineError:
        return code.error(problem, cure, f"roster {self.id}")


def _overlaps(slots: Sequence[_Slot]) -> Iterator[Overlap]:
    """Work with work, and time off with time off."""
    latest: list[_Slot | None] = [None, None]
    for slot in slots:
        start, end, group, item = slot
        is_off = group == LOOSE and isinstance(item, Activity) and item.kind in TIME_OFF
        if (before := latest[is_off]) and start < before[1]:
            yield Overlap(before[3].id, item.id, _in_words(before, slot))
        if not before or end > before[1]:
            latest[is_off] = slot


def _in_words(earlier: _Slot, later: _Slot) -> str:
    (_, ends, _, first), (begins, _, _, second) = earlier, later
    called = isinstance(first, Activity) and first.kind in ON_CALL and not isinstance(second, Activity)
    cure = " (end it at the report of the duty that it led to)" * called
    return f"{second.id} begins at {format_instant(begins)}, before {first.id} ends at {format_instant(ends)}{cure}"


def operator_in(attributes: Mapping[str, str]) -> str:
    """The operator that a person's attributes name, if any."""
    names = (name for name in attributes if plain_name(name) in ("operator", "crewoperator"))
    return next((attributes[name].strip() for name in names), "")


def with_kinds(roster: Roster, counts_as: Mapping[str, str]) -> Roster:
    """The roster with each activity of a declared kind as what it counts as. Until then, it stands as work."""

    def resolved(each: Activity) -> Activity:
        if (code := each.attributes.get(KIND_CODE, "").lower()) in counts_as:
            each = replace(each, kind=code)
        if each.kind in KINDS:
            return each
        if each.kind not in counts_as:
            cure = suggest(each.kind, (*KINDS, *counts_as))
            raise Code.UNKNOWN_NAME.error(
                f"its kind cannot be '{each.kind}', unless the ruleset declares it under 'kinds'",
                cure,
                f"roster {roster.id}, activity {each.id}",
            )
        times = each.id, counts_as[each.kind], each.start, each.end
        return DeclaredActivity(*times, airport=each.airport, **_stated(each), name=each.kind)

    published = roster.published and with_kinds(roster.published, counts_as)
    if published is roster.published and all(
        each.kind in KINDS and KIND_CODE not in each.attributes for each in roster.activities
    ):
        return roster
    return replace(roster, activities=[*map(resolved, roster.activities)], published=published)


def published_timeline(roster: Roster, end: datetime | None = None) -> Timeline:
    """The published roster's timeline, or the roster's own if it has none.

    With no period, it takes the roster's. That has another `end` where a search has changed its work.
    """
    if (twin := roster.published) is None:
        return roster.timeline
    now, then = roster.timeline, twin.timeline
    start = min(filter(None, (then.start, twin.start or now.start)), default=None)
    return then._replace(start=start, end=max(filter(None, (then.end, twin.end or end or now.end)), default=None))


def flights_in(roster: Roster) -> list[Leg]:
    """In the order listed: the pairings' legs, and then the loose ones."""
    return [*(leg for pairing in roster.pairings for leg in pairing.legs), *roster.legs]


def feed_id(leg: Leg) -> str:
    """What updates call it. No feed knows an id that a reader made up, so the flight number stands in for that."""
    return leg.flight if leg.flight and isinstance(leg.id, SpareId) else leg.id

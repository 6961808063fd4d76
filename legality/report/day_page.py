"""The controller's page: each person's alerts beside their line, as planned and as expected."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from legality.formats.text.files import FilePath, write_text
from legality.model.alerts import KINDS, Alert, missing_facts
from legality.model.legs import Leg
from legality.model.times import MINUTE, format_duration
from legality.report.templates import template
from legality.tracking.day import Person
from legality.tracking.tracker import Tracker

_HOUR = timedelta(hours=1)
_HOURS_BEFORE, _HOURS, _TICK = 3, 30, 3
_SECTIONS = ("To act on", "Close to a limit", "Already past", "Changed, with no alert")


class Bar(NamedTuple):
    """`left` and `width` are percentages of the chart."""

    kind: str
    left: float
    width: float
    label: str
    title: str


class Line(NamedTuple):
    person: Person
    alerts: list[Alert]
    seats: list[Alert]
    bars: list[Bar]
    missing: str


@dataclass(frozen=True)
class Window:
    start: datetime

    def place(self, instant: datetime) -> float:
        return round(100 * (instant - self.start) / (_HOURS * _HOUR), 2)

    def bar(self, kind: str, start: datetime, end: datetime, label: str, title: str) -> Iterator[Bar]:
        left, right = max(self.place(start), 0), min(self.place(end), 100)
        if left < right:
            yield Bar(kind, left, round(right - left, 2), label, f"{title}, {start:%d %b %H:%M} to {end:%H:%M}Z")


def write_day_page(path: FilePath, tracker: Tracker, title: str, ruleset: str, notes: Sequence[str]) -> None:
    now, alerts, own = tracker.now, tracker.alerts, defaultdict[str, list[Alert]](list)
    window = Window(now.replace(hour=now.hour // _TICK * _TICK, minute=0) - _HOURS_BEFORE * _HOUR)
    for each in sorted(alerts, key=lambda each: (each.past, each.kind == "close")):
        own[each.crew or each.held_by].append(each)
    missing = {it.crew: missing_facts([it]) for it in tracker.undecided}
    sections: dict[str, list[Line]] = {name: [] for name in _SECTIONS}
    for person in sorted(tracker._people(), key=lambda it: own[it.roster.id][0].at if own[it.roster.id] else now):
        found = own[id := person.roster.id]
        if found or person.roster is not person.published:
            seats, others = ([it for it in found if (it.kind == "open") is is_seat] for is_seat in (True, False))
            section = 3 if not found else 2 if found[0].past else found[0].kind == "close"
            bars = [*_bars(person, found, window)]
            sections[_SECTIONS[section]].append(Line(person, others, seats, bars, missing.get(id, "")))
    counts = Counter(each.kind for each in alerts if not each.past)
    page = template("day_page.html").render(
        title=title,
        ruleset=ruleset,
        tracker=tracker,
        notes=notes,
        counts={kind: counts[kind] for kind in KINDS},
        sections=sections,
        seats=[each for each in alerts if each.kind == "open" and not each.past],
        missing=missing,
        now=window.place(now),
        ticks=[(window.place(at := window.start + hour * _HOUR), at) for hour in range(0, _HOURS, _TICK)],
    )
    write_text(path, page)


def _bars(person: Person, alerts: Sequence[Alert], window: Window) -> Iterator[Bar]:
    unmanned = {(each.legs[0], each.at) for each in alerts if each.kind == "open"}
    for each in person.roster.activities:
        yield from window.bar("activity", each.start, each.end, each.kind.replace("_", " "), each.id)
    for fate in person.fates:
        given, leg = fate.published, fate.leg
        times = given.planned_departure or given.departure, given.planned_arrival or given.arrival
        kind, words = ("planned", "as planned") if leg else ("planned cancelled", "cancelled")
        yield from window.bar(
            kind,
            *times,
            _route(given) if times[1] - times[0] >= 2 * _HOUR else given.destination,
            f"{given.id} {_route(given)}, {words}",
        )
        if leg:
            delay = (leg.arrival - times[1]) / MINUTE
            kind = "open" if (leg.id, leg.departure) in unmanned or fate.is_vacated else "late" if delay >= 15 else ""
            words = f"{leg.id} {_route(leg)}" + f", {format_duration(delay)} late" * (delay > 0)
            label = "?" if fate.lands_nowhere else leg.destination
            yield from window.bar(f"leg {kind}" + " deadhead" * leg.deadhead, leg.departure, leg.arrival, label, words)
    for alert in (each for each in alerts if each.kind != "open"):
        yield from window.bar(f"bites {alert.kind}", alert.at, alert.at + MINUTE, "", alert.message)


def _route(leg: Leg) -> str:
    return f"{leg.origin}-{leg.destination}"

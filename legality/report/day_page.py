"""The controller's page: each person's alerts beside their line, as planned and as expected."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

from legality.formats.text.files import FilePath, write_text
from legality.model.alerts import KINDS, Alert, missing_facts
from legality.model.legs import Leg
from legality.model.times import MINUTE, format_duration
from legality.report.templates import template
from legality.report.time_axis import Bar, Window
from legality.tracking.day import Person
from legality.tracking.tracker import Tracker

_HOUR = timedelta(hours=1)
_TICK = 3
_SECTIONS = ("To act on", "Close to a limit", "Already left", "Already past", "Changed, with no alert")


class Line(NamedTuple):
    person: Person
    alerts: list[Alert]
    seats: list[Alert]
    bars: list[Bar]
    missing: str


def write_day_page(path: FilePath, tracker: Tracker, title: str, ruleset: str, notes: Sequence[str]) -> None:
    now, alerts, own = tracker.now, tracker.alerts, defaultdict[str, list[Alert]](list)
    window = Window.around(now, _TICK)
    for each in alerts:
        own[each.crew or each.held_by].append(each)
    missing = {it.crew: missing_facts([it]) for it in tracker.undecided}
    lines: list[tuple[int, datetime, Line]] = []
    for person in tracker._people():
        found = sorted(own[id := person.roster.id], key=partial(_section, person))
        if found or person.roster is not person.published:
            seats, others = ([it for it in found if (it.kind == "open") is is_seat] for is_seat in (True, False))
            line = Line(person, others, seats, [*_bars(person, found, window)], missing.get(id, ""))
            lines.append((_section(person, found[0]), found[0].at, line) if found else (len(_SECTIONS) - 1, now, line))
    lines.sort(key=lambda each: each[1])
    sections = {name: [line for at, _, line in lines if at == number] for number, name in enumerate(_SECTIONS)}
    wanting = defaultdict[str, list[str]](list)
    for crew, facts in missing.items():
        wanting[facts].append(crew)
    counts = Counter(each.kind for each in alerts if not each.past)
    page = template("day_page.html").render(
        title=title,
        ruleset=ruleset,
        tracker=tracker,
        notes=notes,
        warnings=tracker.warnings,
        counts={kind: counts[kind] for kind in KINDS},
        sections=sections,
        seats=[each for each in alerts if each.kind == "open" and not each.past],
        missing=missing,
        wanting=wanting,
        window=window,
    )
    write_text(path, page)


def _section(person: Person, alert: Alert) -> int:
    """Its number. Once the legs that an alert bites at have left, only a stranding can still be acted on."""
    if alert.past:
        return 3
    left = [it.has_left for it in person.fates if it.leg and it.leg.id in alert.legs and it.leg.departure >= alert.at]
    return 2 if left and all(left) and alert.kind != "stranded" else int(alert.kind == "close")


def _bars(person: Person, alerts: Sequence[Alert], window: Window) -> Iterator[Bar]:
    unmanned = {(each.legs[0], each.at) for each in alerts if each.kind == "open"}
    yield from window.activities(person.roster)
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
            kind += " left" * fate.has_left
            words = f"{leg.id} {_route(leg)}" + ", has left" * fate.has_left
            words += f", {format_duration(delay)} late" * (delay > 0)
            label = "?" if fate.lands_nowhere else leg.destination
            yield from window.bar(f"leg {kind}" + " deadhead" * leg.deadhead, leg.departure, leg.arrival, label, words)
    for alert in (each for each in alerts if each.kind != "open"):
        yield from window.bar(f"bites {alert.kind}", alert.at, alert.at + MINUTE, "", alert.message)


def _route(leg: Leg) -> str:
    return f"{leg.origin}-{leg.destination}"

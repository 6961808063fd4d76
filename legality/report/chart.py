"""What the page's script draws, as plain lists. Instants are minutes from 1970 UTC."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any
from zoneinfo import ZoneInfo

from legality.formats.verdicts import by_rule, closest, figures
from legality.model.airports import Airports
from legality.model.rosters import name_of
from legality.model.times import DAY, from_minute, to_minute
from legality.report.lines import Line, kind_of
from legality.report.places import LineIndex
from legality.report.summary import Summary


def chart(summary: Summary, airports: Airports) -> dict[str, Any]:
    rules: dict[tuple[str, str], int] = {}
    earlier = {line.subject.id: line for line in summary.earlier.lines} if summary.earlier else {}
    lines = [_line(line, earlier.get(line.subject.id), summary, rules) for line in summary.lines]
    standings = {each.crew: each for each in summary.staffing.standings} if summary.staffing else {}
    for line in lines:
        if own := standings.get(line["id"]):
            wishes = [(wish.wish, wish.points, wish.met, wish.reason) for wish in own.wishes]
            line["standing"] = own.rank, round(own.credit), own.free_days, own.nights, wishes, own.below_rank
    instants = [leg[edge] for line in lines for leg in (*line["legs"], *line["off"]) for edge in (0, 1)] or [0]
    first, last = min(instants), max(instants)
    zones = {base: airports.zone(base) for base in {line.subject.base for line in summary.lines}}
    return {
        "noun": summary.noun,
        "checked": summary.rules is not None,
        "lines": lines,
        "rules": list(rules),
        "offsets": [(base, list(_offsets(zone, first, last))) for base, zone in sorted(zones.items()) if zone],
    }


def _line(line: Line, earlier: Line | None, summary: Summary, rules: dict[tuple[str, str], int]) -> dict[str, Any]:
    """The `earlier` part of the line was carried in. It is drawn, but its hours and pay are not counted."""
    subject, verdict = line.subject, line.verdict
    before = {name: amount for name, amount, _ in earlier.pay(summary.rules)} if earlier else {}
    places = LineIndex(line)
    found = [(False, verdict.violations), (True, verdict.warnings)] if verdict is not None else []
    margins = []
    for every in by_rule(verdict.readings if verdict is not None else ()):
        for reading in [reading for reading in every if not reading.kept] or [closest(every)]:
            rule = rules.setdefault((reading.rule, reading.source), len(rules))
            margins.append((rule, reading.kept, *figures(reading), places.label(reading.legs)))
    return {
        "id": subject.id,
        "base": subject.base,
        **({"seats": ", ".join(f"{count} {rank}" for rank, count in line.seats.items())} if line.seats else {}),
        "cost": line.cost - (earlier.cost or 0) if earlier and line.cost else line.cost,
        "block": line.block - (earlier.block if earlier else 0),
        "legs": [
            (
                *map(to_minute, (leg.departure, leg.arrival)),
                *(kind_of(leg), leg.id, leg.origin, leg.destination, leg.flight, leg.fleet, leg.tail),
            )
            for leg in line.legs
        ],
        "trips": line.trips,
        "off": [(to_minute(each.start), to_minute(each.end), name_of(each)) for each in line.time_off],
        "rests": line.rests,
        "changes": line.tail_changes,
        "faults": [
            (warns, each.message, each.rule, each.source, *places.span(each.legs))
            for warns, all in found
            for each in all
        ],
        "margins": margins,
        "pay": [(name, round(amount - before.get(name, 0), 2), paid) for name, amount, paid in line.pay(summary.rules)],
    }


def _offsets(zone: ZoneInfo, first: int, last: int) -> Iterator[tuple[int, int]]:
    """The zone's lead on UTC in minutes, from a day before the first instant and then from each clock change."""

    def lead(minute: int) -> int:
        return (from_minute(minute).astimezone(zone).utcoffset() or timedelta()) // timedelta(minutes=1)

    yield first - DAY, lead(first - DAY)
    for day in range(first - DAY, last + DAY, DAY):
        if (after := lead(day + DAY)) != lead(day):
            yield next(minute for minute in range(day, day + DAY + 1) if lead(minute) == after), after

"""Days of flights and other activities, in the short local-time form that test cases use."""

import re
from collections.abc import Iterator, Mapping
from datetime import UTC, date, datetime, timedelta
from difflib import get_close_matches
from itertools import pairwise
from typing import Any

from legality.document import Text
from legality.errors import Code, InputError, suggest
from legality.formats.plans.planned import PLAN_CELLS
from legality.formats.rosters.parts import PartReader, at_place
from legality.formats.text.time_zones import read_instant
from legality.model.airports import no_zone
from legality.model.kinds import KINDS, TIME_OFF
from legality.model.legs import FIELDS, Leg
from legality.model.rosters import Activity
from legality.model.times import MINUTE, YEARS, format_instant, parse_duration

MOST_DAYS = 1000
_CLOCK = r"(?:[01]\d|2[0-3]):[0-5]\dZ?"
_TIMES = re.compile(rf"({_CLOCK})(?:-({_CLOCK})|\+(\d{{1,3}}:[0-5]\d))", re.ASCII)
_DAY = r"-?\d{1,4}|\d{4}-\d\d-\d\d"
_DAYS = re.compile(rf"({_DAY})(?: to ({_DAY})(?: every ([1-9]\d{{0,2}}))?)?", re.ASCII)
# A list in brackets may hold spaces.
_WORD = re.compile(r"(?:\[[^]]*\]|\S)+")
_ALL_DAY = (*TIME_OFF, "reserve")
# On a route of several sectors, these belong to one end.
_OF_FIRST = ("report", "planned_departure", "planned_report", "notices")
_OF_LAST = ("release", "planned_arrival", "scheduled_arrival")


def read_date(text: Text) -> date:
    try:
        if (day := date.fromisoformat(text)).year in YEARS:
            return day
    except ValueError:
        pass
    raise text.error(Code.BAD_TIME, f"'{text}' is not a date", "write it as 2027-01-11")


def dates_of(key: Text, first: date) -> list[date]:
    """`3`, `1 to 5`, `1 to 29 every 7`, or several with `and` between. Day 1 is `first`, and a day may be a date."""

    def number(day: str) -> int:
        return int(day) if len(day) <= len("-9999") else (read_date(Text(day, key.place)) - first).days + 1

    numbers: list[int] = []
    for part in key.split(" and "):
        match = _DAYS.fullmatch(part)
        some = range(number(match[1]), number(match[2] or match[1]) + 1, int(match[3] or 1)) if match else range(0)
        if not 0 < len(some) <= MOST_DAYS - len(numbers):
            raise key.error(
                Code.BAD_TIME, f"'{key}' names no days", "write 3, 1 to 5, 1 to 29 every 7, 2 and 9 to 10, or a date"
            )
        numbers += some
    return [first + timedelta(days=each - 1) for each in sorted(numbers)]


class Shorthand:
    """Reads lines such as `MAD-BCN 07:00-08:10 deadhead` into legs and activities.

    `attributes` holds those that the rules declare. For an instant it gives the end of a leg, origin or destination,
    whose clock it is on. `kinds` gives what each of the rules' own kinds of activity counts as.
    """

    def __init__(self, reader: PartReader, attributes: Mapping[str, str | None], kinds: Mapping[str, str]) -> None:
        self._reader, self._here, self._kinds = reader, reader.base, {kind: kind for kind in KINDS} | dict(kinds)
        self._attributes = {**dict.fromkeys(FIELDS), **attributes, "report": "origin", "airport": None}
        self._attributes |= dict.fromkeys(PLAN_CELLS)

    def entries(self, days: Any, first: date) -> Iterator[Leg | Activity]:
        """A day's first line is on that date. Each later one begins as soon after the one before as its time allows."""
        keyed = days if isinstance(days, dict) else {Text("1", days.place): days}
        dated = [(day, lines) for key, lines in keyed.items() for day in dates_of(key, first)]
        for day, lines in sorted(dated, key=lambda each: each[0]):
            after: date | datetime = day
            for line in lines if isinstance(lines, list) else [lines]:
                with at_place(str(line.place)):
                    entries = list(self._line(line, after))
                yield from entries
                after = entries[-1].arrival if isinstance(entries[-1], Leg) else entries[-1].end

    def _line(self, line: str, after: date | datetime) -> Iterator[Leg | Activity]:
        what, *words = _WORD.findall(line)
        kind = what if what in self._kinds else ""
        if not kind and not all(what.partition("-")):
            cure = suggest(what, self._kinds)
            raise Code.UNKNOWN_NAME.error(f"'{what}' is neither a route such as MAD-BCN nor an activity", cure)
        if self._kinds.get(kind) in _ALL_DAY and not (words and words[0][0].isdigit()):
            words = ["00:00-00:00", *words]
        times = _TIMES.fullmatch(words[0]) if words else None
        if times is None:
            name = kind or "MAD-BCN"
            raise Code.MISSING_VALUE.error(
                "the times are missing", f"write a line as {name} 07:00-08:10, or as {name} 07:00+1:10"
            )
        cells = self._cells(words[1:])
        stops = [cells.pop("airport", self._here).upper()] * 2 if kind else what.upper().split("-")
        if not all(stops):
            raise Code.MISSING_VALUE.error(f"an airport is missing in '{line}'", "write a route as MAD-BCN")
        start = self._at(times[1], stops[0], after)
        length = parse_duration(times[3] or "")
        end = self._at(times[2], stops[-1], start + MINUTE) if length is None else start + length * MINUTE
        for name, text in cells.items():
            if re.fullmatch(_CLOCK, text) and (name == "release" or self._attributes.get(name)):
                at_origin = self._attributes.get(name) == "origin"
                airport, anchor = (stops[0], start) if at_origin else (stops[-1], end)
                cells[name] = format_instant(self._at(text, airport, anchor, before=name != "release"))
        self._here = stops[-1]
        # A route of several sectors is cut into sectors and sits that are all as long as each other.
        part, last = (end - start) // MINUTE // (2 * len(stops) - 3) * MINUTE, len(stops) - 2
        for number, (origin, destination) in enumerate(pairwise(stops)):
            leaves = start + 2 * number * part
            elsewhere = (*(_OF_FIRST if number else ()), *(_OF_LAST if number < last else ()))
            own = cells | dict.fromkeys(elsewhere, "") | {"origin": origin, "destination": destination}
            own |= {"start": format_instant(leaves), "end": format_instant(end if number == last else leaves + part)}
            name = kind or f"{origin}-{destination}"
            yield self._reader.entry(own | ({"kind": kind} if kind else {}), f"{name}@{leaves:%d.%H%MZ}")

    def _cells(self, words: list[str]) -> dict[str, str]:
        cells = {}
        for word in words:
            name, equals, value = word.partition("=")
            if name not in self._attributes and (close := get_close_matches(name, self._attributes, n=1, cutoff=0.8)):
                raise Code.UNKNOWN_NAME.error(f"no rule reads '{name}'", f"did you mean '{close[0]}'?")
            cells[name] = value if equals else "true"
        return cells

    def _at(self, clock: str, airport: str, anchor: date | datetime, before: bool = False) -> datetime:
        """The instant with this time of day: on a date, or the nearest that is at or after, or before, an instant."""
        airports, day = self._reader.legs.airports, anchor
        if isinstance(anchor, datetime):
            if (zone := UTC if clock.endswith("Z") else airports.zone(airport)) is None:
                raise InputError(no_zone(airport))
            local = anchor.astimezone(zone)
            now, wanted = f"{local:%H:%M}", clock.removesuffix("Z")
            day = local.date() + timedelta(days=-(wanted > now) if before else wanted < now)
        return read_instant(f"{day}T{clock}", airport, airports).astimezone(UTC)

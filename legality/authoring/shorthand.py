"""Days of flights and other activities, in the short local-time form that test cases use."""

import re
from collections.abc import Iterator, Mapping
from datetime import UTC, date, datetime, timedelta
from difflib import get_close_matches
from itertools import pairwise
from typing import Any

from legality.errors import InputError, suggest
from legality.formats.rosters.parts import PartReader, at_place
from legality.formats.text.time_zones import read_instant
from legality.model.airports import no_zone
from legality.model.legs import FIELDS, Leg
from legality.model.rosters import KINDS, Activity
from legality.model.times import YEARS, format_instant, parse_duration
from legality.rules.loading.document import Text

MOST_DAYS = 1000
_CLOCK = r"(?:[01]\d|2[0-3]):[0-5]\dZ?"
_TIMES = re.compile(rf"({_CLOCK})(?:-({_CLOCK})|\+(\d{{1,3}}:[0-5]\d))", re.ASCII)
_DAYS = re.compile(r"(-?\d{1,4})(?: to (-?\d{1,4})(?: every ([1-9]\d{0,2}))?)?", re.ASCII)
_MINUTE = timedelta(minutes=1)


def read_date(text: Text) -> date:
    try:
        if (day := date.fromisoformat(text)).year in YEARS:
            return day
    except ValueError:
        pass
    raise text.error(f"'{text}' is not a date; write it as 2027-01-11")


def dates_of(key: Text, first: date) -> list[date]:
    """`3`, `1 to 5`, `1 to 29 every 7`, or a date. Day 1 is `first`."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d", key):
        return [read_date(key)]
    match = _DAYS.fullmatch(key)
    numbers = range(int(match[1]), int(match[2] or match[1]) + 1, int(match[3] or 1)) if match else range(0)
    if not 0 < len(numbers) <= MOST_DAYS:
        raise key.error(f"'{key}' names no days; write 3, 1 to 5, 1 to 29 every 7, or a date")
    return [first + timedelta(days=number - 1) for number in numbers]


class Shorthand:
    """`attributes` holds those that the rules declare. An instant has the end of a leg where it is local."""

    def __init__(self, reader: PartReader, attributes: Mapping[str, str | None]) -> None:
        self._reader, self._here = reader, reader.base
        self._attributes = {**dict.fromkeys(FIELDS), **attributes, "report": "origin", "airport": None}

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
        what, *words = line.split()
        if what == "off" and not words:
            words = ["00:00-00:00"]
        times = _TIMES.fullmatch(words[0]) if words else None
        if times is None:
            raise InputError("the times are missing; write a line as MAD-BCN 07:00-08:10, or as MAD-BCN 07:00+1:10")
        cells = self._cells(words[1:])
        stops = [cells.pop("airport", self._here).upper()] * 2 if what in KINDS else what.upper().split("-")
        if len(stops) < 2 or not all(stops):
            raise InputError(f"'{what}' is neither a route such as MAD-BCN nor an activity; {suggest(what, KINDS)}")
        start = self._at(times[1], stops[0], after)
        length = parse_duration(times[3] or "")
        end = self._at(times[2], stops[-1], start + _MINUTE) if length is None else start + length * _MINUTE
        for name, text in cells.items():
            if re.fullmatch(_CLOCK, text) and (name == "release" or self._attributes.get(name)):
                at_origin = self._attributes.get(name) == "origin"
                airport, anchor = (stops[0], start) if at_origin else (stops[-1], end)
                cells[name] = format_instant(self._at(text, airport, anchor, before=name != "release"))
        self._here = stops[-1]
        # A route of several sectors is cut into sectors and sits that are all as long as each other.
        part, last = (end - start) // _MINUTE // (2 * len(stops) - 3) * _MINUTE, len(stops) - 2
        for number, (origin, destination) in enumerate(pairwise(stops)):
            leaves = start + 2 * number * part
            own = cells | {"report": cells.get("report", "") * (number == 0)}
            own |= {
                "release": cells.get("release", "") * (number == last),
                "origin": origin,
                "destination": destination,
            }
            own |= {"start": format_instant(leaves), "end": format_instant(end if number == last else leaves + part)}
            name = what if what in KINDS else f"{origin}-{destination}"
            yield self._reader.entry(own | ({"kind": what} if what in KINDS else {}), f"{name}@{leaves:%d.%H%MZ}")

    def _cells(self, words: list[str]) -> dict[str, str]:
        cells = {}
        for word in words:
            name, equals, value = word.partition("=")
            if name not in self._attributes and (close := get_close_matches(name, self._attributes, n=1, cutoff=0.8)):
                raise InputError(f"no rule reads '{name}'; did you mean '{close[0]}'?")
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

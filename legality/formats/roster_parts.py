"""The parts of a roster from their cells of text, for both the JSON and the CSV form."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from legality.errors import InputError, suggest
from legality.formats.records import LegReader
from legality.formats.sheet import column_name
from legality.formats.stamps import read_stamp
from legality.model.history import MEASURES, Total
from legality.model.legs import Leg
from legality.model.rosters import KINDS, Activity
from legality.model.times import parse_duration

SCHEMA = 1
FLIGHTS = ("flight", "deadhead")
_TRUTHS = {"": False, "false": False, "no": False, "0": False, "true": True, "yes": True, "1": True}
_PLACED = ("id", "kind", "airport", "origin", "destination", "start", "end", "departure", "arrival")


@contextmanager
def at_place(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def kind_of(cells: Mapping[str, str]) -> str:
    return column_name(cells.get("kind") or "flight")


@dataclass(frozen=True, slots=True)
class PartReader:
    """Times that belong to no airport are local at `base`."""

    legs: LegReader
    base: str

    def instant(self, text: str, airport: str = "", *, closing: bool = False) -> datetime | None:
        """A date alone is the start of that day, or its end if it is `closing` a period."""
        if day := self._date_alone(text):
            text = f"{day + timedelta(days=closing)}T00:00"
        return self.legs.instant(text, airport or self.base) if text else None

    def _date_alone(self, text: str) -> date | None:
        return stamp.day if text and (stamp := read_stamp(text, self.legs.order)).minute is None else None

    def period(self, cells: Mapping[str, str], airport: str = "") -> tuple[datetime, datetime]:
        """A date with no end is that whole day."""
        first = cells.get("start") or cells.get("departure", "")
        last = cells.get("end") or cells.get("arrival") or (first if self._date_alone(first) else "")
        start, end = self.instant(first, airport), self.instant(last, airport, closing=True)
        if start is None or end is None:
            raise InputError(f"it has no {'end' if start else 'start'}; add one, as in 2027-01-11T08:00")
        return start, end

    def entry(self, cells: Mapping[str, str], spare_id: str) -> Leg | Activity:
        """A flight or any other activity. `start` and `end` may stand for `departure` and `arrival`."""
        kind, cells = kind_of(cells), {name: text for name, text in cells.items() if text}
        if (deadhead := _TRUTHS.get(cells.pop("deadhead", "").lower())) is None:
            raise InputError("deadhead must be true or false; correct it, or leave it empty")
        if kind in FLIGHTS:
            names = {"start": "departure", "end": "arrival"}
            flight = {names.get(name, name): text for name, text in cells.items() if name not in ("kind", "airport")}
            return self.legs.leg(flight | {"deadhead": deadhead or kind == "deadhead"}, spare_id)
        if kind not in KINDS:
            raise InputError(f"the kind cannot be '{kind}'; {suggest(kind, (*FLIGHTS, *KINDS))}")
        airport = (cells.get("airport") or cells.get("origin") or self.base).upper()
        if deadhead or cells.get("destination", airport).upper() != airport:
            raise InputError(f"{kind} stays at one airport; enter travel as a deadhead")
        attributes = {name: text for name, text in cells.items() if name not in _PLACED}
        start, end = self.period(cells, airport)
        return Activity(cells.get("id", spare_id), kind, start, end, airport=airport, attributes=attributes)

    def total(self, cells: Mapping[str, str]) -> Total:
        amounts = {}
        for measure in MEASURES:
            if text := cells.get(measure):
                if (minutes := parse_duration(text)) is None:
                    raise InputError(f"{measure} is '{text}'; write hours and minutes, as in 85:30")
                amounts[measure] = timedelta(minutes=minutes)
        start, end = self.period(cells)
        return Total(start, end, **amounts)

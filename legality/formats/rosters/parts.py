"""The parts of a roster from their cells of text, for both the JSON and the CSV form."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import pairwise

from legality.errors import Code, InputError, suggest, within
from legality.formats.plans.keys import EDGES
from legality.formats.plans.records import LegReader, as_code, with_duty_fields
from legality.formats.rosters.codes import FLIGHTS
from legality.formats.rosters.open_ends import LAST_DAY
from legality.formats.tables.sheet import column_name
from legality.formats.text.dates import Stamp, is_open_end, read_stamp
from legality.model.airports import same_airport
from legality.model.history import MEASURES, Total
from legality.model.kinds import AT_WORK, KINDS, could_be_declared
from legality.model.legs import FIELDS, Leg
from legality.model.rosters import Activity
from legality.model.times import parse_duration

SCHEMA = 1
_TRUTHS = dict.fromkeys(("", "false", "no", "n", "0"), False) | dict.fromkeys(
    ("true", "yes", "y", "1", "x", "dh"), True
)
_SAME = {**EDGES, "airport": "origin"}
_PLACED = ("id", "kind", "airport", "origin", "destination", "start", "end", "departure", "arrival")


class at_place(AbstractContextManager[None]):
    """Puts a place before any error in the input. A generator would take several times as long, on every row."""

    def __init__(self, place: str) -> None:
        self._place = place

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if isinstance(error, InputError):
            raise within(self._place, error) from None


def with_one_report_each(legs: Sequence[Leg]) -> list[Leg]:
    """In order of time. A duty's report and release may be repeated on each of its legs, but belong to one each."""
    legs = sorted(legs, key=lambda leg: leg.departure)
    alone = list(legs)
    for position, (before, after) in enumerate(pairwise(legs)):
        if before.report and before.report == after.report:
            alone[position + 1] = replace(alone[position + 1], report=None)
        if before.release and before.release == after.release:
            alone[position] = replace(alone[position], release=None)
    return alone


def kind_of(cells: Mapping[str, str]) -> str:
    return _plain_kind(cells.get("kind") or "flight")


@lru_cache(1024)
def _plain_kind(text: str) -> str:
    return column_name(as_code(text)).replace("-", "_")


@dataclass(frozen=True, slots=True)
class PartReader:
    """Times that belong to no airport are local at `base`."""

    legs: LegReader
    base: str
    category: str = ""
    operator: str = ""

    def instant(self, text: str, airport: str = "", *, closing: bool = False) -> datetime | None:
        """A date alone is the start of that day, or its end if it is `closing` a period."""
        name = "arrival" if closing else "departure"
        text = str(LAST_DAY) if closing and is_open_end(text) else text
        return self._edge(read_stamp(text, self.legs.order), text, airport, name) if text else None

    def _edge(self, stamp: Stamp, text: str, airport: str, name: str, near: datetime | None = None) -> datetime:
        if stamp.minute is None and stamp.day:
            return self.legs.clock(name).midnight(stamp.day + timedelta(name == "arrival"), airport or self.base)
        return self.legs.instant_of(stamp, text, airport or self.base, name, near)

    def period(self, cells: Mapping[str, str], airport: str = "") -> tuple[datetime, datetime]:
        """A date with no end is that whole day."""
        first, last = cells.get("start") or cells.get("departure"), cells.get("end") or cells.get("arrival")
        last = str(LAST_DAY) if last and is_open_end(last) else last
        opening = read_stamp(first, self.legs.order) if first else None
        if not first or opening is None or not (last or opening.minute is None):
            raise Code.MISSING_VALUE.error(
                f"it has no {('end' if first else 'start')}", "add one, as in 2027-01-11T08:00"
            )
        start = self._edge(opening, first, airport, "departure")
        closing = read_stamp(last, self.legs.order) if last else opening
        if closing.later is not None:
            closing = closing._replace(day=opening.day)
        return start, self._edge(closing, last or first, airport, "arrival", start)

    def entry(self, cells: Mapping[str, str], spare_id: str, place: str = "") -> Leg | Activity:
        """A flight or any other activity. `start` and `end` may stand for `departure` and `arrival`."""
        kind, cells = kind_of(cells), with_duty_fields({name: text for name, text in cells.items() if text})
        if (deadhead := _TRUTHS.get(cells.pop("deadhead", "").lower())) is None:
            raise Code.BAD_VALUE.error("deadhead must be true or false", "correct it, or leave it empty")
        for loose, exact in _SAME.items() if kind in FLIGHTS else [(exact, loose) for loose, exact in _SAME.items()]:
            if (text := cells.pop(loose, "")) and (kept := cells.setdefault(exact, text)) != text:
                words = f"{exact} is '{kept}', so nothing reads {loose} '{text}'"
                self.legs.doubts.add(
                    loose, place, words, "a duty's own times go in report and release", code=Code.UNREAD
                )
        if kind in FLIGHTS:
            flight = {name: text for name, text in cells.items() if name != "kind"}
            return self.legs.leg(flight | {"deadhead": deadhead or kind == "deadhead"}, spare_id, place=place)
        airport = as_code(cells.get("airport") or self.base)
        travels = deadhead or not same_airport(as_code(cells.get("destination", airport)), airport)
        if kind not in KINDS:
            self._require_declared(kind, travels)
            if {"report", "release"} & {*cells}:
                self.legs.doubts.add("own kind", place, f"{kind} is taken to last from its report to its release")
        if travels:
            raise Code.BAD_VALUE.error(f"{kind} stays at one airport", "enter travel as a deadhead")
        start, end = self._span(cells, airport, worked=kind in AT_WORK or kind not in KINDS)
        near = {"": (airport, end), "planned_report": (airport, start)}
        told = self.legs.take_plan(cells, ("planned_report", "notices"), near, place or cells.get("id", spare_id))
        others = {
            f"source_{name}" if name in FIELDS else name: text for name, text in cells.items() if name not in _PLACED
        }
        attributes = self.legs.attributes(others)
        return Activity(cells.get("id", spare_id), kind, start, end, airport=airport, attributes=attributes, **told)

    def _require_declared(self, kind: str, travels: bool) -> None:
        declared = self.legs.kinds(self.category, self.operator) if self.legs.kinds else None
        if travels and kind not in (declared or ()):
            raise Code.BAD_VALUE.error(f"the kind cannot be '{kind}'", "for travel, write flight or deadhead")
        if not could_be_declared(kind):
            raise Code.UNKNOWN_NAME.error(f"the kind cannot be '{kind}'", suggest(kind, (*FLIGHTS, *KINDS)))
        if declared is not None and kind not in declared:
            cure = suggest(kind, (*FLIGHTS, *KINDS, *declared))
            raise Code.UNKNOWN_NAME.error(
                f"the kind cannot be '{kind}', unless the ruleset declares it under 'kinds'", cure
            )

    def _span(self, cells: dict[str, str], airport: str, *, worked: bool) -> tuple[datetime, datetime]:
        """Work runs from its report to its release. Those that are used are taken out of `cells`."""
        for own, stated in (("start", "report"), ("end", "release")):
            if stated in cells and cells.get(own, cells[stated]) == cells[stated]:
                cells[own] = cells.pop(stated)
        start, end = self.period(cells, airport)
        if worked and "report" in cells:
            start = min(start, self.legs.instant(cells.pop("report"), airport, "report", start))
        if worked and "release" in cells:
            end = max(end, self.legs.instant(cells.pop("release"), airport, "release", end))
        return start, end

    def total(self, cells: Mapping[str, str], others: Mapping[str, str]) -> Total:
        amounts = {}
        for measure in MEASURES:
            if text := cells.get(measure):
                if (minutes := parse_duration(text)) is None:
                    raise Code.BAD_TIME.error(f"{measure} is '{text}'", "write hours and minutes, as in 85:30")
                amounts[measure] = timedelta(minutes=minutes)
        start, end = self.period(cells)
        return Total(start, end, **amounts, others=others)

"""JSON files, and the legs and pairings that plans and rosters both hold."""

import json
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from legality.errors import Code, InputError, Position, suggest, within
from legality.formats.plans.keys import NO_TIME, duty_field, shows_time
from legality.formats.plans.planned import PLAN_CELLS, is_far, plan_cells, read_plan_cell
from legality.formats.plans.seats import seats_in_record
from legality.formats.tables.sheet import column_name
from legality.formats.text.dates import DateOrder, Stamp, has_date, read_stamp, unreadable
from legality.formats.text.doubts import Doubts
from legality.formats.text.files import FilePath, read_text
from legality.formats.text.sizes import most, require_within
from legality.formats.text.time_zones import Clock, Times, require_choices, wall_time
from legality.model.airports import Airports
from legality.model.description import Choice
from legality.model.legs import FIELDS, TEXT_FIELDS, TIME_FIELDS, Leg, Pairing, Schedule, SpareId
from legality.model.rosters import Roster
from legality.model.times import YEARS, format_duration, format_instant

_WHOLE = ("origin", "destination", "departure", "arrival")
_SHORT = 1000


def read_json(path: FilePath, noun: str) -> Any:
    widest = most("keys in one object")

    def refuse_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(pairs) > widest:
            require_within(path, "keys in one object", len(pairs))
        found = dict(pairs)
        if len(found) < len(pairs):
            twice = Counter(key for key, _ in pairs).most_common(1)[0][0]
            owner = f"the object with id '{found['id']}'" if "id" in found else "an object"
            raise Code.DUPLICATE.error(f"{owner} has the key '{twice}' twice", "keep one", path)
        return found

    text = read_text(path)
    require_within(path, "JSON objects and lists", text.count("{") + text.count("["))
    require_within(path, "JSON values", text.count(","))
    require_within(path, "keys in one object", text.count('":') // max(text.count("{"), 1))
    try:
        return json.loads(text, object_pairs_hook=refuse_repeats)
    except json.JSONDecodeError as error:
        raise Code.FILE_SYNTAX.error(
            error.msg, f"{noun} must be valid JSON", Position(str(path), error.lineno, error.colno)
        ) from None
    except (RecursionError, ValueError):
        raise Code.TOO_LARGE.error(
            "the JSON nests too deeply or holds a huge number", f"check that it is {noun}", path
        ) from None


def require_schema(place: object, found: object, schema: int) -> None:
    if found not in (schema, str(schema)):
        raise Code.NEWER_SCHEMA.error(
            f"this Dutyline reads schema {schema}, not {found!r}", "correct it, or upgrade Dutyline", place
        )


def as_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def as_cells(record: Mapping[str, object]) -> dict[str, str]:
    """An object's values as text, under the names that rules read."""
    cells: dict[str, str] = {}
    for key, value in record.items():
        if value is not None:
            text = value.strip() if isinstance(value, str) else "false" if value is False else json.dumps(value)
            if len(key) + len(text) > _SHORT:
                require_within(f"'{key[:40]}'", "characters in one value", len(key) + len(text), "shorten it")
            if cells.setdefault(name := column_name(key), text) != text:
                raise Code.DUPLICATE.error(f"'{name}' is given twice, in two spellings", "keep one")
    return cells


def with_duty_fields(cells: dict[str, str]) -> dict[str, str]:
    """With a key such as `check_in` under the name of its field, unless that is given too."""
    for key in list(cells):
        if (name := duty_field(key)) and name not in cells and shows_time(cells[key]):
            cells[name] = cells.pop(key)
    for name in ("report", "release"):
        if cells.get(name, "").upper() in NO_TIME:
            del cells[name]
    return cells


def count_legs(entries: list[Any], key: str) -> int:
    """The items that some JSON objects list under a key, before any is checked."""
    return sum(len(each[key]) for each in entries if isinstance(each, dict) and isinstance(each.get(key), list))


def as_code(text: str) -> str:
    """An airport or a base, however it was typed."""
    return unicodedata.normalize("NFKC", text).strip().upper().removesuffix(".")


def _as_written(text: str) -> datetime | None:
    """An instant in the form that Dutyline writes, which is most of a large file and needs no settling."""
    if len(text) == 17 and text[4] == text[7] == "-" and text[10] == "T" and text[13] == ":" and text[16] == "Z":
        with suppress(ValueError):
            return found if (found := datetime.fromisoformat(text)).year in YEARS else None
    return None


def leg_record(leg: Leg) -> dict[str, Any]:
    """An id that a reader made up is marked, or two people on one flight would seem to be on two."""
    return _leg_cells(leg) | {"deadhead": leg.deadhead} | ({"spare_id": True} if isinstance(leg.id, SpareId) else {})


def _leg_cells(leg: Leg) -> dict[str, str]:
    return {
        "id": leg.id,
        "origin": leg.origin,
        "destination": leg.destination,
        **{name: format_instant(instant) for name in TIME_FIELDS if (instant := getattr(leg, name))},
        **{name: text for name in TEXT_FIELDS if (text := getattr(leg, name))},
        **leg.attributes,
        **plan_cells(leg),
    }


@dataclass(frozen=True, slots=True)
class TableOptions:
    """What a user says of a table of rosters that it does not say itself. `codes` gives each code's kind."""

    crew: str = ""
    base: str = ""
    codes: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None

    def warn_unread(self, path: FilePath) -> None:
        if given := [
            f"--{each.name}".replace("columns", "column") for each in fields(self) if getattr(self, each.name)
        ]:
            Code.UNREAD.warn(f"nothing reads {' and '.join(given)}, since this is no table of rosters", place=path)


@dataclass(frozen=True, slots=True)
class LegReader:
    """A leg that gives only its `id` is looked up in `schedule`.

    `clocks` are those that a file names for a field, and under "" for all others. `kinds` gives the kinds of activity
    that the rules declare for a crew category and operator. Without it, any kind is left for the engine to refuse.
    `read_message` reads JSON that is in protobuf's form, which only the service knows.
    `notes` collects labelled sentences on how the file was understood.
    """

    schedule: Schedule | None
    airports: Airports
    times: Times
    order: DateOrder | None = None
    clocks: Mapping[str, Clock] = field(default_factory=dict)
    doubts: Doubts = field(default_factory=Doubts)
    kinds: Callable[[str, str], Collection[str]] | None = None
    table: TableOptions = field(default_factory=TableOptions)
    notes: list[tuple[str, str]] = field(default_factory=list)
    read_message: Callable[[Any, FilePath], tuple[Choice, list[Pairing], list[Roster]]] | None = None
    # Everyone aboard has the same pairing on their roster, and it is read once.
    _pairings: dict[tuple[str, str], tuple[object, Pairing]] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        require_choices(self.times, self.order)

    def clock(self, name: str = "") -> Clock:
        return self.clocks.get(name) or self.clocks.get("") or Clock(self.airports, self.times)

    def at_base(self, base: str) -> "LegReader":
        """The reader for one person's times, which may be base time."""
        clocks = {"": self.clock(), **self.clocks}
        if all(clock.times != "base" for clock in clocks.values()):
            return self
        return replace(self, clocks={name: clock.at_base(base) for name, clock in clocks.items()})

    def instant(self, text: str, airport: str, name: str = "", near: datetime | None = None) -> datetime:
        return _as_written(text) or self.instant_of(read_stamp(text, self.order), text, airport, name, near)

    def instant_of(self, stamp: Stamp, text: str, airport: str, name: str, near: datetime | None = None) -> datetime:
        """A time with no date is the last up to `near` for a report, and otherwise the first after it."""
        clock = self.clock(name)
        if stamp.minute is not None and stamp.day:
            return clock.instant(stamp.day, stamp, airport)
        if stamp.minute is None or near is None or stamp.later not in (None, 1):
            raise unreadable(text)
        if name in ("report", "release"):
            return clock.nearest(near, stamp, airport, before=name == "report")
        return clock.first_after(near, stamp, airport)

    def attributes(self, cells: Mapping[str, str]) -> dict[str, str]:
        """Rules read a time as local and in no order of date, so one that is on another clock is spelt out."""
        if self.order is None and self.times == "local" and "" not in self.clocks:
            return dict(cells)
        return {name: self._spelt_out(text) if has_date(text) else text for name, text in cells.items()}

    def _spelt_out(self, text: str) -> str:
        with suppress(InputError):
            stamp, clock = read_stamp(text, self.order), self.clock()
            if stamp.day and stamp.minute is not None:
                if clock.zone or not clock.is_local(stamp):
                    return format_instant(clock.instant(stamp.day, stamp, "UTC"))
                return wall_time(stamp.day, stamp.minute).isoformat(timespec="minutes")
        return text

    def take_plan(
        self, cells: dict[str, str], names: Collection[str], near: Mapping[str, tuple[str, datetime]], place: str
    ) -> dict[str, Any]:
        """The planned times and notices, out of `cells`. One that cannot be read stays there, with a warning.

        `near` gives each its airport and the flown time that dates it, and under "" those for all others.
        """
        found = {}
        for name in (name for name in names if cells.get(name)):
            airport, flown = near.get(name, near[""])
            try:
                found[name] = read_plan_cell(name, cells[name], flown, partial(self._before, airport))
                del cells[name]
            except InputError as error:
                self.doubts.add(name, place, f"{name} is left out of the verdict: {error}", code=Code.UNREAD)
            if name in found and name in near and is_far(found[name], flown):
                apart = format_duration(abs(flown - found[name]) / timedelta(minutes=1))
                self.doubts.add(
                    f"far {name}", place, f"{name} is {apart} from the time that was flown", "check its date"
                )
        return found

    def _before(self, airport: str, limit: datetime, text: str) -> datetime:
        stamp = read_stamp(text, self.order)
        if stamp.minute is not None and not stamp.day:
            return self.clock().nearest(limit, stamp, airport, before=True)
        return self.instant(text, airport)

    def name_unread(self, record: Mapping[str, object], known: Collection[str], place: object) -> None:
        for key in (key[:40] for key in record if key not in known):
            if self.doubts.is_full():
                return
            self.doubts.add(
                f"key {key}", place, f"nothing reads the key '{key}'", suggest(key, known), code=Code.UNREAD
            )

    def pairing(self, entry: object, place: str, spare_id: str, spare_base: str = "") -> Pairing:
        base = entry.get("base", spare_base) if isinstance(entry, dict) else None
        if not isinstance(entry, dict) or not isinstance(base, str) or not base.strip():
            raise Code.MISSING_VALUE.error(f"{place} has no base", 'add the home airport, as in "base": "MAD"')
        if not isinstance(entry.get("legs"), list) or not entry["legs"]:
            raise Code.MISSING_VALUE.error(f"{place} has no legs", 'add "legs": [...], or remove the pairing')
        name = spare_id if entry.get("id") in (None, "") else str(entry["id"])
        self.name_unread(entry, ("id", "base", "cost", "seats", "legs"), place)
        if (twin := self._pairings.get((name, base))) and twin[0] == entry:
            return twin[1]
        legs = []
        for position, leg in enumerate(entry["legs"], 1):
            try:
                legs.append(self.leg(leg, f"{name}.{position}" if spare_base else f"L{position}", bool(spare_base)))
            except InputError as error:
                raise within(f"{place}, leg {position}", error) from None
        found = Pairing(name, as_code(base), legs, seats=seats_in_record(entry.get("seats"), place))
        if spare_base:
            self._pairings[name, base] = entry, found
        return found

    def leg(self, entry: object, spare_id: str, rostered: bool = False, place: str = "") -> Leg:
        if isinstance(entry, str):
            entry = {"id": entry}
        if not isinstance(entry, dict):
            raise Code.FILE_SYNTAX.error("this is not a leg", 'write an object such as {"id": "M01"}')
        deadhead = next((value for key, value in entry.items() if column_name(key) == "deadhead"), None)
        if not isinstance(deadhead, bool | None):
            raise Code.BAD_VALUE.error(
                f"deadhead is {as_json(str(deadhead))}", "write true or false, without quotation marks"
            )
        cells = with_duty_fields(as_cells(entry)) if rostered else as_cells(entry)
        scheduled = self.schedule.get(cells.get("id", "")) if self.schedule else None
        planned = [name for name in PLAN_CELLS if name in cells]
        cells = {"id": SpareId(spare_id), **(_leg_cells(scheduled) if scheduled else {}), **cells}
        if cells.get("spare_id") == "true":
            del cells["spare_id"]
            cells["id"] = SpareId(cells["id"])
        if missing := [name for name in _WHOLE if not cells.get(name)]:
            if self.schedule is None:
                raise Code.MISSING_VALUE.error(
                    f"'{cells['id']}' has no {missing[0]}", "add it, or name the schedule with --schedule"
                )
            raise Code.UNKNOWN_NAME.error(
                f"'{cells['id']}' is not in the schedule", f"correct the id, or give the leg's {missing[0]}"
            )
        origin, destination = as_code(cells["origin"]), as_code(cells["destination"])
        departure = self.instant(cells["departure"], origin, "departure")
        arrival = self.instant(cells["arrival"], destination, "arrival", departure)
        plan: dict[str, Any] = {}
        if planned:
            near = {"": (origin, departure), "planned_departure": (origin, departure)}
            near["planned_arrival"] = destination, arrival
            plan = self.take_plan(cells, planned, near, place or f"leg {cells['id']}")
        return Leg(
            cells["id"],
            origin,
            destination,
            departure,
            arrival,
            deadhead=bool(deadhead),
            flight=cells.get("flight", ""),
            fleet=cells.get("fleet", ""),
            tail=cells.get("tail", ""),
            carry=cells.get("carry", "").lower(),
            report=self.instant(cells["report"], origin, "report", departure) if cells.get("report") else None,
            release=self.instant(cells["release"], destination, "release", arrival) if cells.get("release") else None,
            attributes=self.attributes({name: value for name, value in cells.items() if value and name not in FIELDS}),
            **plan,
        )

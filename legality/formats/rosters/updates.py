"""A table of updates to flights, of sickness, or of both."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from os import PathLike

from legality.arguments import forgiving
from legality.errors import Code
from legality.formats.plans.records import LegReader, as_code
from legality.formats.rosters.codes import kind_of_code
from legality.formats.rosters.open_ends import LAST_DAY
from legality.formats.rosters.parts import PartReader, at_place
from legality.formats.tables.dating import complete_dates, order_of, times_of
from legality.formats.tables.headings import clock_of, clockless_key, heading_key
from legality.formats.tables.sheet import column_name, named_rows, read_sheet
from legality.formats.text.dates import DateOrder, Stamp, read_stamp, unreadable
from legality.formats.text.files import FilePath, as_path, read_bytes
from legality.formats.text.frames import DataFrame
from legality.formats.text.time_zones import Clock, Times
from legality.formats.text.titles import Title
from legality.model.airports import Airports
from legality.model.legs import Leg, Schedule
from legality.model.rosters import Roster, feed_id, flights_in
from legality.model.updates import Sickness, Update

_HEADINGS = {
    "id": "leg legid flightid",
    "status": "flightstatus",
    "departure": "dep departuretime offblocks",
    "arrival": "arr arrivaltime onblocks",
    "destination": "dest divertedto",
    "issued": "issuedat",
    "origin": "",
    "date": "flightdate",
    "planned_departure": "std scheduleddeparture",
    "crew": "crewid",
    "kind": "",
    "start": "",
    "end": "",
}
_FIELDS = {key: field for field, others in _HEADINGS.items() for key in (heading_key(field), *others.split())}
_TIMED = ("departure", "arrival", "issued", "planned_departure", "start", "end")
_SPELLINGS = {"canceled": "cancelled"}
# A time with no date is taken to lie up to so long after the planned one, and else before it.
_MOST_LATE = timedelta(hours=22)


@forgiving
def read_updates(
    paths: FilePath | DataFrame | Sequence[FilePath | DataFrame],
    rosters: Iterable[Roster] = (),
    schedule: Schedule | None = None,
    *,
    times: Times = "local",
    date_order: DateOrder | None = None,
    airports: Mapping[str, str] | None = None,
) -> list[Update | Sickness]:
    """Read tables of `id,status,departure,arrival` or `crew,kind,start,end`, and give their rows in order.

    Args:
        paths: A file or a frame, or a list of them.
        rosters: They say where each leg and person is, for times that are local.
        schedule: Likewise, for legs that no roster has.
        times: Whether a time with no `Z` or offset is `local` at its airport, or `utc`.
        date_order: `day-first` or `month-first`, for dates such as 01/02/2027.
        airports: Time zones by airport code, to add to the published ones or replace them.
    """
    listed = paths if isinstance(paths, Sequence) and not isinstance(paths, str | PathLike) else [paths]
    return updates_in(listed, [*rosters], LegReader(schedule, Airports(airports), times, date_order))


def updates_in(
    paths: Iterable[FilePath | DataFrame], rosters: Sequence[Roster], reader: LegReader
) -> list[Update | Sickness]:
    named, numbered = defaultdict[str, list[Leg]](list), defaultdict[str, list[Leg]](list)
    for leg in (*(reader.schedule or ()), *(leg for roster in rosters for leg in flights_in(roster))):
        named[feed_id(leg)].append(leg)
        numbered[leg.flight].append(leg)
    legs, bases = numbered | named, {roster.id: roster.base for roster in rosters}
    found = [each for path in paths for each in _rows(as_path(path), reader, legs, bases)]
    reader.doubts.warn()
    return found


def _names(headings: Sequence[str]) -> list[str]:
    return [_FIELDS.get(clockless_key(heading), "") for heading in headings]


def _lacking(headings: Sequence[str]) -> list[str]:
    names = _names(headings)
    forms = ("id", "status"), ("crew", "kind", "start")
    return min(([name for name in form if name not in names] for form in forms), key=len)


def _rows(
    path: FilePath, reader: LegReader, legs: Mapping[str, Sequence[Leg]], bases: Mapping[str, str]
) -> Iterator[Update | Sickness]:
    sheet = read_sheet(path, read_bytes(path), _lacking)
    names, header = _names(sheet.headings), sheet.at(sheet.header_row)
    for name in filter(None, names):
        if names.count(name) > 1:
            raise Code.AMBIGUOUS.error(f"two columns could be the {name}", "rename or remove one", header)
    unread = [
        column_name(each) for at, each in enumerate(sheet.headings) if each and not names[at] and sheet.values(at)
    ]
    if unread:
        problem = "nothing reads " + ", ".join(f"'{name}'" for name in unread)
        Code.UNREAD.warn(problem, f"the columns are {', '.join(_HEADINGS)}", place=header)
    title, timed = Title(sheet.title, sheet.place, reader.order), [at for at, it in enumerate(names) if it in _TIMED]
    dated = [at for at, name in enumerate(names) if name in (*_TIMED, "date")]
    for column in dated:
        complete_dates(sheet, column, title, bare=names[column] == "date")
    said = {names[at]: times for at in timed if (times := clock_of(sheet.headings[at]))}
    times = next(iter(said.values()), times_of(sheet, timed, title, reader.times, reader.doubts))
    clocks = {name: Clock(reader.airports, said.get(name, times)) for name in _TIMED}
    reader = replace(reader, times=times, order=reader.order or order_of(sheet, dated, title)[0], clocks=clocks)
    of_people = replace(reader, clocks={"departure": clocks["start"], "arrival": clocks["end"]})
    for place, row in named_rows(sheet, names, ()):
        cells = {name: text for name, text in row.items() if text}
        with at_place(place):
            if cells.keys() & {"crew", "kind"} or "status" not in names:
                yield _sickness(cells, of_people, bases, place)
            else:
                yield _update(cells, reader, legs.get(cells.get("id", ""), ()), place)


def _require(cells: Mapping[str, str], *names: str) -> None:
    for name in (name for name in names if name not in cells):
        raise Code.MISSING_VALUE.error(f"{name} is empty", "fill it in, or remove the row")


def _sickness(cells: Mapping[str, str], reader: LegReader, bases: Mapping[str, str], place: str) -> Sickness:
    """Its times are local at the person's base. A stranger's match nobody, so any clock will do for those."""
    _require(cells, "crew", "kind", "start")
    if "status" in cells:
        raise Code.AMBIGUOUS.error("the row has both a status and a crew", "give a flight and a sickness a row each")
    if kind_of_code(cells["kind"], reader.table.codes, ()) != "sick":
        raise Code.BAD_VALUE.error(f"the kind cannot be '{cells['kind']}'", "write sick; all else goes in the rosters")
    base = bases.get(cells["crew"], "")
    _require_place(bool(base or bases), [cells["start"]], reader, "departure")
    if "end" not in cells and read_stamp(cells["start"], reader.order).minute is not None:
        problem = f"the sickness of {cells['crew']} has no end, so it is taken to last to the end of the roster"
        reader.doubts.add("open sickness", place, problem, code=Code.MISSING_VALUE)
        cells = {**cells, "end": str(LAST_DAY)}
    return Sickness(cells["crew"], *PartReader(reader.at_base(base or "UTC"), base or "UTC").period(cells))


def _require_place(is_known: bool, texts: Iterable[str], reader: LegReader, name: str) -> None:
    for text in () if is_known else texts:
        if reader.clock(name).is_local(read_stamp(text, reader.order)):
            raise Code.AMBIGUOUS.error(
                f"'{text}' is a local time, but nothing says where", "add Z or --times utc, or give the row's origin"
            )


def _update(cells: Mapping[str, str], reader: LegReader, legs: Sequence[Leg], place: str) -> Update:
    _require(cells, "id", "status")
    status = _SPELLINGS.get(status := cells["status"].lower(), status)
    origin, destination = (as_code(cells.get(name, "")) for name in ("origin", "destination"))
    legs = [leg for leg in legs if origin in ("", leg.origin)]
    stamps = {name: read_stamp(cells[name], reader.order) for name in (*_TIMED[:4], "date") if name in cells}
    if not legs and any(reader.clock(name).is_local(it) or not it.day for name, it in stamps.items() if name != "date"):
        # Its times mean nothing without the leg, and whoever applies it reports that there is none.
        problem = f"the times of {cells['id']} are not read, since no roster or schedule has that leg"
        reader.doubts.add("unknown leg", place, problem, code=Code.UNREAD)
        return Update(cells["id"], status, origin=origin)

    def airport(name: str, stamp: Stamp) -> str:
        """Only its clock matters."""
        codes = {destination or leg.destination if name == "arrival" else leg.origin for leg in legs} or {"UTC"}
        if name != "date" and reader.clock(name).is_local(stamp):
            _require_place(len({*map(reader.airports.zone, codes)}) == 1, [cells[name]], reader, name)
        return min(codes)

    near = None
    if stamp := stamps.pop("date", None):
        if not stamp.day:
            raise unreadable(cells["date"])
        near = reader.clock("departure").instant(stamp.day, Stamp(None, 12 * 60), airport("date", stamp))
    found: dict[str, datetime] = {}
    for name in (name for name in ("planned_departure", "departure", "arrival", "issued") if name in stamps):
        stamp, clock = stamps[name], reader.clock(name)
        if stamp.minute is None or (not stamp.day and name in ("issued", "planned_departure")):
            raise unreadable(cells[name])
        if stamp.day:
            found[name] = clock.instant(stamp.day, stamp, airport(name, stamp))
        elif name == "arrival" and "departure" in found:
            found[name] = clock.first_after(found["departure"], stamp, airport(name, stamp))
        else:
            anchor = _planned(legs, name, found.get("planned_departure", near), cells[name]) + _MOST_LATE
            found[name] = clock.nearest(anchor, stamp._replace(later=None), airport(name, stamp), before=True)
    return Update(
        cells["id"],
        status,
        found.get("departure"),
        found.get("arrival"),
        destination=destination,
        issued=found.get("issued"),
        origin=origin,
        planned_departure=found.get("planned_departure", near),
    )


def _planned(legs: Sequence[Leg], name: str, near: datetime | None, text: str) -> datetime:
    """The planned time that dates one with no date."""
    own = [
        leg for leg in legs if not near or abs((leg.planned_departure or leg.departure) - near) <= timedelta(hours=12)
    ]
    times: list[datetime] = [getattr(leg, f"planned_{name}") or getattr(leg, name) for leg in own]
    if near and not times:
        return near
    if max(times) - min(times) >= timedelta(hours=12):
        raise Code.AMBIGUOUS.error(f"'{text}' has no date, and this id is flown on several", "add a column 'date'")
    return min(times)

"""Which column of a schedule holds what, under the headings that planning tools use."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from legality.errors import InputError, suggest
from legality.formats.instants import Times

REQUIRED = ("origin", "destination", "departure", "arrival")


def _joined(stems: str, endings: str) -> str:
    return " ".join(stem + ending for stem in stems.split() for ending in endings.split())


_OUT, _IN = "departure dep dept dptr depart", "arrival arr arrv arrive"
_PLACE, _SCHEDULED = "airport station stn apt port iata", "scheduled sched sch crs planned"
# Each field's headings, without case or punctuation, in ranks: a scheduled time is preferred to one that may be actual.
_RANKS = {
    "id": ("legid", "flightid"),
    "origin": (
        f"from orig org ori {_joined(f'{_OUT} origin from', _PLACE)}",
        f"adep {_joined(f'{_OUT} origin', 'icao')}",
    ),
    "destination": (
        f"to dest dst des {_joined(f'{_IN} destination dest to', _PLACE)}",
        f"ades {_joined(f'{_IN} destination', 'icao')}",
    ),
    "departure": (
        f"std sobt {_joined(_SCHEDULED, _OUT)} {_joined(_joined(_SCHEDULED, _OUT), 'time')}",
        _joined(_OUT, "time datetime"),
        f"{_OUT} departs etd offblock offblocks start starttime",
    ),
    "arrival": (
        f"sta sibt {_joined(_SCHEDULED, _IN)} {_joined(_joined(_SCHEDULED, _IN), 'time')}",
        _joined(_IN, "time datetime"),
        f"{_IN} arrives eta onblock onblocks end endtime",
    ),
    "date": (_joined(_OUT, "date"), "flightdate fltdate fldate dof dateofflight"),
    "arrival_date": (_joined(_IN, "date"),),
    "arrival_days": (_joined(_IN, "dayoffset"), "dayoffset daychange"),
    "year": (),
    "month": (),
    "day": ("dayofmonth",),
    "carrier": ("airline uniquecarrier opuniquecarrier opcarrier reportingairline airlinecode",),
    "flight": (f"{_joined('flight flt', 'number num no nr')} flt opcarrierflnum flightnumberreportingairline",),
    "fleet": (f"{_joined('aircraft ac equipment fleet', 'type')} equipment equip eqp eqpt", "subfleet aircraft"),
    "tail": (f"{_joined('tail', 'number num no')} {_joined('aircraft ac', 'reg registration')} registration reg",),
    "carry": (),
}
# Where no other column gives the airport, these do, as in DEP, ARR, STD, STA.
_EITHER = {"origin": ("departure", _OUT), "destination": ("arrival", _IN)}
_CLOCKS: dict[str, Times] = {"utc": "utc", "gmt": "utc", "zulu": "utc", "z": "utc", "local": "local", "lt": "local"}
_TIMED = ("departure", "arrival", "date", "arrival_date")


def clock_of(heading: str) -> Times | None:
    """The clock that a heading such as `STD (UTC)` names."""
    return next((_CLOCKS[word] for word in _words(heading) if word in _CLOCKS), None)


def require_fields(chosen: Mapping[str, str]) -> None:
    for field in chosen:
        if field not in _RANKS:
            raise InputError(f"--column {field}: a schedule has no such field; {suggest(field, _RANKS)}")


def candidates(headings: Sequence[str], chosen: Mapping[str, str]) -> dict[str, list[int]]:
    """For each field that has any, its columns of the best rank. `chosen` gives a field's heading, or "" for none."""
    whole = ["".join(_words(heading)) for heading in headings]
    bare = ["".join(word for word in _words(heading) if word not in _CLOCKS) for heading in headings]
    found = {
        field: [column for column, heading in enumerate(headings) if name and heading.strip().lower() == name.lower()]
        for field, name in chosen.items()
    }
    taken = {column for columns in found.values() for column in columns}

    def best(field: str, *ranks: str) -> list[int]:
        keys = bare if field in _TIMED else whole
        matches = ([c for c, key in enumerate(keys) if key in rank.split() and c not in taken] for rank in ranks)
        return next(filter(None, matches), [])

    def ranked(field: str) -> list[int]:
        return found[field] if field in chosen else best(field, field.replace("_", ""), *_RANKS[field])

    for airport, (time, names) in _EITHER.items():
        if airport not in chosen and not ranked(airport) and (columns := best(airport, names)):
            taken.update(columns)
            if ranked(time):
                chosen, found[airport] = {**chosen, airport: ""}, columns
            else:
                taken.difference_update(columns)
    return {field: columns for field in _RANKS if (columns := ranked(field))}


def layout(headings: Sequence[str], chosen: Mapping[str, str]) -> dict[str, int]:
    """Each field's column."""
    found = candidates(headings, chosen)
    for field, name in chosen.items():
        if name and field not in found:
            raise InputError(f"there is no column '{name}' for --column {field}; {suggest(name, headings)}")
    for field, columns in found.items():
        if len(columns) > 1 and field in (*REQUIRED, *_TIMED, "tail"):
            one, other = (headings[column] for column in columns[:2])
            raise InputError(f"'{one}' and '{other}' could both be the {field}; choose with --column '{field}={one}'")
    return {field: columns[0] for field, columns in found.items()}


def _words(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", heading))
    return re.findall(r"[^\W_]+", spaced.lower())

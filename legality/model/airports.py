"""Which codes name the same airport, and the time zones and longitudes of airports."""

import re
from collections.abc import Mapping
from functools import cache, lru_cache
from importlib import resources
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

from legality.errors import InputError, suggest

_DEGREES = re.compile(r"[-+]?\d{1,3}(\.\d{1,20})?", re.ASCII)


class _Published(NamedTuple):
    zone: str = ""
    longitude: float | None = None
    iata: str = ""


@lru_cache(20_000)
def airports_of(place: str) -> tuple[str, ...]:
    """The airport that a code names, or those of a base such as `JFK+LGA+EWR`, by IATA code where there is one."""
    codes = [code for each in re.split("[+/]", place.upper()) if (code := each.strip())] or [place]
    return tuple(dict.fromkeys((len(code) == 4 and code.isalpha() and _look_up(code).iata) or code for code in codes))


def same_airport(one: str, other: str) -> bool:
    """Whether two codes name one airport. A base of several is the same as each of them."""
    return one == other or not {*airports_of(one)}.isdisjoint(airports_of(other))


class Airports:
    """By IATA or ICAO code. The user's own entries come first, and `UTC` stands for itself.

    A base of several airports has the zone and longitude of its first.
    An entry is a zone's name. A space and the longitude in degrees east may follow, as in `Europe/Madrid -3.56`.
    """

    def __init__(self, zones: Mapping[str, str] | None = None) -> None:
        self.own = dict(zones or {})
        self._spellings: dict[tuple[str, ...], str] = {}
        for code, entry in self.own.items():
            require_zone(entry, f"airport {code}")
            twin = self._spellings.setdefault(airports_of(code), code)
            if self.own[twin].partition(" ")[0] != entry.partition(" ")[0]:
                raise InputError(f"{twin} and {code} are one airport, but are given different time zones; keep one")

    def entry(self, code: str) -> str:
        """The user's own entry for an airport under any of its codes, or an empty text."""
        if not self.own or code in self.own:
            return self.own.get(code, "")
        airports = airports_of(code)
        return self.own.get(self._spellings.get(airports) or self._spellings.get(airports[:1], ""), "")

    def zone(self, code: str) -> ZoneInfo | None:
        if own := self.entry(code):
            return _zone(own.partition(" ")[0])
        name = "UTC" if code == "UTC" else _look_up(airports_of(code)[0]).zone
        return _zone(name) if name in _zone_names() else None

    def longitude(self, code: str) -> float:
        own = self.entry(code).partition(" ")[2]
        if (degrees := float(own) if own else _look_up(airports_of(code)[0]).longitude) is None:
            raise InputError(
                f"no longitude is known for airport '{code}'; list it in a CSV file with the columns "
                f"code,zone,longitude (as in {code},America/Denver,-104.67) and pass that with --airports"
            )
        return degrees


def no_zone(code: str) -> str:
    return (
        f"no time zone is known for airport '{code}'; list it in a CSV file with the columns code,zone "
        f"(as in {code},Europe/Madrid) and pass that with --airports, or as airports= in Python"
    )


def require_zone(entry: str, place: str) -> None:
    name, _, degrees = entry.partition(" ")
    if name not in _zone_names():
        raise InputError(f"{place}: unknown time zone '{entry}'; {suggest(entry, _zone_names())}")
    if degrees and not (_DEGREES.fullmatch(degrees) and abs(float(degrees)) <= 180):
        raise InputError(f"{place}: '{degrees}' is not a longitude; give degrees east from -180 to 180, as in -3.56")


def _look_up(code: str) -> _Published:
    known = _published("IATA" if len(code) == 3 else "ICAO") if len(code) in (3, 4) else {}
    return known.get(code, _Published())


@cache
def _published(kind: Literal["IATA", "ICAO"]) -> dict[str, _Published]:
    import airportsdata

    return {code: _Published(each["tz"], each["lon"], each["iata"]) for code, each in airportsdata.load(kind).items()}


@cache
def _zone_names() -> frozenset[str]:
    return frozenset(resources.files("tzdata").joinpath("zones").read_text().split())


@cache
def _zone(name: str) -> ZoneInfo:
    # From the tzdata package and never the system's files, so that a verdict does not depend on the machine.
    with resources.files("tzdata").joinpath("zoneinfo", *name.split("/")).open("rb") as file:
        return ZoneInfo.from_file(file, key=name)

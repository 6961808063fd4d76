"""Which codes name the same airport, and the time zones and positions of airports."""

import re
from collections.abc import Mapping
from functools import cache, lru_cache
from importlib import resources
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

from legality.errors import Code, Diagnostic, suggest

_DEGREES = re.compile(r"[-+]?\d{1,3}(\.\d{1,20})?", re.ASCII)

EARTH_RADIUS = 6371.0  # km
# In the order in which they follow an entry's zone: the direction, the greatest size, and an example.
COORDINATES = {"longitude": ("east", 180, "-3.56"), "latitude": ("north", 90, "40.47")}


class _Published(NamedTuple):
    zone: str = ""
    longitude: float | None = None
    latitude: float | None = None
    iata: str = ""


def airports_of(place: str) -> tuple[str, ...]:
    """The airports that a code names, by IATA code where there is one.

    Args:
        place: An IATA or ICAO code, or a base of several airports such as `JFK+LGA+EWR`.
    """
    if not isinstance(place, str):
        raise Code.BAD_VALUE.error(f"{place!r} is not a code", "give text, such as MAD or JFK+LGA+EWR")
    return _airports_of(place)


@lru_cache(20_000)
def _airports_of(place: str) -> tuple[str, ...]:
    codes = [code for each in re.split("[+/]", place.upper()) if (code := each.strip())] or [place]
    return tuple(dict.fromkeys((len(code) == 4 and code.isalpha() and _look_up(code).iata) or code for code in codes))


def same_airport(one: str, other: str) -> bool:
    """Whether two codes name one airport. A base of several is the same as each of them."""
    return one == other or not {*airports_of(one)}.isdisjoint(airports_of(other))


class Airports:
    """Looks up time zones and positions by IATA or ICAO code, in the user's own entries and then the published data.

    An entry is a zone's name. Degrees east may follow, and then degrees north, as in `Europe/Madrid -3.56 40.47`.
    A base of several airports has the zone and position of its first, and `UTC` stands for itself.
    """

    def __init__(self, zones: Mapping[str, str] | None = None) -> None:
        self.own = dict(zones or {})
        self._spellings: dict[tuple[str, ...], str] = {}
        for code, entry in self.own.items():
            require_zone(entry, f"airport {code}")
            twin = self._spellings.setdefault(airports_of(code), code)
            if self.own[twin].partition(" ")[0] != entry.partition(" ")[0]:
                raise Code.DUPLICATE.error(
                    f"{twin} and {code} are one airport, but are given different time zones", "keep one"
                )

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
        return named_zone(name)

    def degrees(self, code: str, coordinate: str) -> float:
        own = coordinates_in(self.entry(code)).get(coordinate)
        degrees: float | None = float(own) if own else getattr(_look_up(airports_of(code)[0]), coordinate)
        if degrees is None:
            raise Code.UNKNOWN_AIRPORT.error(
                f"no {coordinate} is known for airport '{code}'",
                f"list it in a CSV file with the columns code,zone,longitude,latitude "
                f"(as in {code},America/Denver,-104.67,39.86) and pass it with --airports",
            )
        return degrees


def named_zone(name: str) -> ZoneInfo | None:
    return _zone(name) if name in _zone_names() else None


def coordinates_in(entry: str) -> dict[str, str]:
    return dict(zip(COORDINATES, entry.rstrip(" ").split(" ", len(COORDINATES))[1:], strict=False))


def no_zone(code: str) -> Diagnostic:
    return Code.UNKNOWN_AIRPORT.of(
        f"no time zone is known for airport '{code}'",
        f"list it in a CSV file with the columns code,zone (as in {code},Europe/Madrid) and pass that with --airports",
    )


def require_zone(entry: str, place: str) -> None:
    if entry.partition(" ")[0] not in _zone_names():
        raise Code.UNKNOWN_NAME.error(f"unknown time zone '{entry}'", suggest(entry, _zone_names()), place)
    for name, degrees in coordinates_in(entry).items():
        way, most, example = COORDINATES[name]
        if not (_DEGREES.fullmatch(degrees) and abs(float(degrees)) <= most):
            cure = f"give degrees {way} from -{most} to {most}, as in {example}"
            raise Code.BAD_VALUE.error(f"'{degrees}' is not a {name}", cure, place)


def _look_up(code: str) -> _Published:
    known = _published("IATA" if len(code) == 3 else "ICAO") if len(code) in (3, 4) else {}
    return known.get(code, _Published())


@cache
def _published(kind: Literal["IATA", "ICAO"]) -> dict[str, _Published]:
    import airportsdata

    listed = airportsdata.load(kind).items()
    return {code: _Published(each["tz"], each["lon"], each["lat"], each["iata"]) for code, each in listed}


@cache
def _zone_names() -> frozenset[str]:
    return frozenset(resources.files("tzdata").joinpath("zones").read_text().split())


@cache
def _zone(name: str) -> ZoneInfo:
    # From the tzdata package and never the system's files, so that a verdict does not depend on the machine.
    with resources.files("tzdata").joinpath("zoneinfo", *name.split("/")).open("rb") as file:
        return ZoneInfo.from_file(file, key=name)

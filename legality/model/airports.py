"""The time zones and longitudes of airports."""

import re
from collections.abc import Mapping
from functools import cache
from importlib import resources
from typing import Literal
from zoneinfo import ZoneInfo

from legality.errors import InputError, suggest

_DEGREES = re.compile(r"[-+]?\d{1,3}(\.\d{1,20})?", re.ASCII)


class Airports:
    """By IATA or ICAO code. The user's own entries come first, and `UTC` stands for itself.

    An entry is a zone's name. A space and the longitude in degrees east may follow, as in `Europe/Madrid -3.56`.
    """

    def __init__(self, zones: Mapping[str, str] | None = None) -> None:
        self.own = dict(zones or {})
        for code, entry in self.own.items():
            require_zone(entry, f"airport {code}")

    def zone(self, code: str) -> ZoneInfo | None:
        if code in self.own:
            return _zone(self.own[code].partition(" ")[0])
        if code == "UTC":
            return _zone("UTC")
        name, _ = _look_up(code)
        return _zone(name) if name in _zone_names() else None

    def longitude(self, code: str) -> float:
        own = self.own.get(code, "").partition(" ")[2]
        if (degrees := float(own) if own else _look_up(code)[1]) is None:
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


def _look_up(code: str) -> tuple[str, float | None]:
    known = _published("IATA" if len(code) == 3 else "ICAO") if len(code) in (3, 4) else {}
    return known.get(code, ("", None))


@cache
def _published(kind: Literal["IATA", "ICAO"]) -> dict[str, tuple[str, float]]:
    import airportsdata

    return {code: (airport["tz"], airport["lon"]) for code, airport in airportsdata.load(kind).items()}


@cache
def _zone_names() -> frozenset[str]:
    return frozenset(resources.files("tzdata").joinpath("zones").read_text().split())


@cache
def _zone(name: str) -> ZoneInfo:
    # From the tzdata package and never the system's files, so that a verdict does not depend on the machine.
    with resources.files("tzdata").joinpath("zoneinfo", *name.split("/")).open("rb") as file:
        return ZoneInfo.from_file(file, key=name)

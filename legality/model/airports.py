"""The time zones of airports."""

from collections.abc import Mapping
from functools import cache
from importlib import resources
from typing import Literal
from zoneinfo import ZoneInfo

from legality.errors import InputError, suggest


class Airports:
    """Time zones by IATA or ICAO code. The user's own entries come first, and `UTC` stands for itself."""

    def __init__(self, zones: Mapping[str, str] | None = None) -> None:
        self.own = dict(zones or {})
        for code, name in self.own.items():
            require_zone(name, f"airport {code}")

    def zone(self, code: str) -> ZoneInfo | None:
        if code in self.own:
            return _zone(self.own[code])
        if code == "UTC":
            return _zone("UTC")
        name = _published("IATA" if len(code) == 3 else "ICAO").get(code) if len(code) in (3, 4) else None
        return _zone(name) if name in _zone_names() else None


def no_zone(code: str) -> str:
    return (
        f"no time zone is known for airport '{code}'; list it in a CSV file with the columns code,zone "
        f"(as in {code},Europe/Madrid) and pass that with --airports, or as airports= in Python"
    )


def require_zone(name: str, place: str) -> None:
    if name not in _zone_names():
        raise InputError(f"{place}: unknown time zone '{name}'; {suggest(name, _zone_names())}")


@cache
def _published(kind: Literal["IATA", "ICAO"]) -> dict[str, str]:
    import airportsdata

    return {code: airport["tz"] for code, airport in airportsdata.load(kind).items()}


@cache
def _zone_names() -> frozenset[str]:
    return frozenset(resources.files("tzdata").joinpath("zones").read_text().split())


@cache
def _zone(name: str) -> ZoneInfo:
    # From the tzdata package and never the system's files, so that a verdict does not depend on the machine.
    with resources.files("tzdata").joinpath("zoneinfo", *name.split("/")).open("rb") as file:
        return ZoneInfo.from_file(file, key=name)

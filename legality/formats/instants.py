"""Times as files write them."""

import re
from datetime import UTC, datetime
from typing import Literal

from legality.errors import InputError
from legality.model.airports import Airports, no_zone
from legality.model.times import YEARS

Times = Literal["local", "utc"]

_SHAPE = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:?\d\d", re.ASCII)


def read_instant(text: str, airport: str, airports: Airports, times: Times = "local") -> datetime:
    """A time with `Z` or an offset is that instant. One without is local at the airport, unless `times` is utc."""
    try:
        moment = datetime.fromisoformat(text.upper()) if _SHAPE.match(text.upper()) else None
    except ValueError:
        moment = None
    if moment is None or moment.year not in YEARS:
        raise InputError(f"'{text}' is not a date and time; write it as 2027-01-11T07:00Z, or without Z if local")
    if moment.tzinfo is not None:
        return moment
    if times == "utc":
        return moment.replace(tzinfo=UTC)
    zone = airports.zone(airport)
    if zone is None:
        raise InputError(f"'{text}' is a local time, but {no_zone(airport)}; or add Z if the time is UTC")
    early, late = moment.replace(tzinfo=zone), moment.replace(tzinfo=zone, fold=1)
    if early.utcoffset() == late.utcoffset():
        return early
    skipped = early.timestamp() > late.timestamp()
    what = "never happened" if skipped else "happened twice"
    raise InputError(
        f"{moment:%H:%M} on {moment:%Y-%m-%d} {what} at {airport}, where clocks went "
        f"{'forward' if skipped else 'back'}; add an offset, as in {early.isoformat(timespec='minutes')[11:]}"
    )

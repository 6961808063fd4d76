"""Instants and durations. Inside the engine both are whole minutes, and instants count from 1970 UTC."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from itertools import chain
from typing import TypeVar

from legality.errors import Code

DAY = 1440
MINUTE = timedelta(minutes=1)
YEARS = range(1971, 2200)
DURATION = re.compile(r"(\d{1,7}):([0-5]\d)", re.ASCII)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_Time = TypeVar("_Time", float, datetime)


def to_minute(instant: datetime) -> int:
    return int(instant.timestamp()) // 60


def from_minute(minute: float) -> datetime:
    return _EPOCH + timedelta(0, 60 * minute)


def format_instant(instant: datetime) -> str:
    return f"{instant.astimezone(UTC).isoformat()[:16]}Z"


def parse_duration(text: str) -> int | None:
    """The minutes in a duration such as `13:00`, or None if the text is not one."""
    match = DURATION.fullmatch(text)
    return int(match[1]) * 60 + int(match[2]) if match else None


def format_duration(minutes: float) -> str:
    """`13:05`, with seconds only where there are some, so that a near miss never prints as its limit."""
    whole, seconds = divmod(round(abs(minutes) * 60), 60)
    return f"{'-' if minutes < 0 else ''}{whole // 60}:{whole % 60:02}" + (f":{seconds:02}" if seconds else "")


def is_stored(instant: object) -> bool:
    """Whether `in_utc` would give it back as it is."""
    return (
        type(instant) is datetime
        and instant.tzinfo is UTC
        and not (instant.second or instant.microsecond)
        and instant.year in YEARS
    )


def in_utc(instant: object, what: str) -> datetime:
    """An aware datetime of whole minutes in UTC, or else an InputError that begins with `what`."""
    if not isinstance(instant, datetime) or instant.tzinfo is None:
        raise Code.BAD_TIME.error(f"{what} has no time zone", "give a datetime with tzinfo")
    if instant.year not in YEARS:
        raise Code.BAD_TIME.error(f"{what} is in the year {instant.year}", f"use {YEARS[0]} to {YEARS[-1]}")
    instant = instant.astimezone(UTC)
    if instant.second or instant.microsecond:
        raise Code.BAD_TIME.error(f"{what} has seconds", "round it to a whole minute")
    return instant


def store_in_utc(value: object, fields: Iterable[str], owner: str = "") -> None:
    """Check these fields of a frozen dataclass, and convert them to UTC. Those that are None stay so."""
    for name in fields:
        if (instant := getattr(value, name)) is not None:
            object.__setattr__(value, name, in_utc(instant, owner + name))


def uncovered(stretches: Iterable[tuple[_Time, _Time]], since: _Time, until: _Time) -> list[tuple[_Time, _Time]]:
    """The time from `since` to `until` that lies in none of some stretches, which are in order of their starts."""
    found, last = [], [(until, until)]
    for start, end in chain(stretches, last):
        if since < start and since < until:
            found.append((since, min(start, until)))
        if end > since:
            since = end
    return found


def hotel_nights(rest: float) -> int:
    """One for each 24 hours, or part, of a rest of so many minutes."""
    return max(int(-(-rest // DAY)), 1)

"""The types of the language, and how values of each are written."""

import math
import re
from datetime import date, timedelta
from enum import StrEnum

from legality.model.times import DAY, format_duration, format_instant, from_minute, parse_duration

NUMBER = re.compile(r"-?\d{1,12}(\.\d{1,12})?", re.ASCII)
DATE = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_TRUTHS = {"true": 1.0, "yes": 1.0, "1": 1.0, "false": 0.0, "no": 0.0, "0": 0.0}


class Type(StrEnum):
    NUMBER = "number"
    DURATION = "duration"
    INSTANT = "instant"
    CLOCK = "time of day"
    TEXT = "text"
    TRUTH = "truth"
    DATE = "date"
    LIST = "list"


EXAMPLES = {
    Type.NUMBER: "a number such as 4 or 3.5",
    Type.DURATION: "a duration in hours and minutes, such as 0:45",
    Type.INSTANT: "an instant such as 2027-01-11T07:00Z",
    Type.CLOCK: "a time of day such as 06:00",
    Type.TEXT: "text",
    Type.TRUTH: "true or false",
    Type.DATE: "a date such as 2027-12-25",
    Type.LIST: "a list such as A320, A321",
}


def type_of(text: str) -> Type:
    """The type that a written value has by its looks."""
    if text.lower() in ("true", "false"):
        return Type.TRUTH
    if parse_duration(text) is not None:
        return Type.DURATION
    return Type.NUMBER if NUMBER.fullmatch(text) else Type.TEXT


def parse_quantity(text: str, kind: Type) -> float | None:
    """A number, duration, date or truth as the engine holds it, or None if the text is not one."""
    if kind is Type.TRUTH:
        return _TRUTHS.get(text.lower())
    if kind is Type.NUMBER:
        return float(text) if NUMBER.fullmatch(text) else None
    if kind is Type.DATE:
        try:
            return days_from_1970(date.fromisoformat(text)) if DATE.fullmatch(text) else None
        except ValueError:
            return None
    return parse_duration(text)


def days_from_1970(day: date) -> int:
    return (day - date(1970, 1, 1)).days


def format_quantity(value: float, kind: Type) -> str:
    if math.isnan(value):
        return "none allowed"
    if kind is Type.DURATION:
        return format_duration(value)
    if kind is Type.CLOCK:
        return format_duration(value).zfill(5)
    if kind is Type.INSTANT:
        return format_instant(from_minute(value)) if abs(value) < 1e9 else "never"
    if kind is Type.DATE:
        return f"{from_minute(DAY * value):%Y-%m-%d}" if abs(value) < 5e5 else "never"
    if kind is Type.TRUTH:
        return "true" if value else "false"
    return f"{value:.10g}"


def as_written(value: object) -> str:
    """A Python value as a ruleset would write it."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, timedelta):
        return format_duration(value.total_seconds() / 60)
    return ",".join(map(as_written, value)) if isinstance(value, list | tuple) else str(value)

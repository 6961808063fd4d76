"""Short ways to write legs, pairings and rulesets in tests."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from pathlib import Path
from textwrap import dedent
from zoneinfo import ZoneInfo

from legality import Leg, Pairing

MINUTE = timedelta(minutes=1)
CALENDAR = Path(__file__).with_name("calendar.yaml")


def span(text):
    hours, minutes = text.split(":")
    return timedelta(hours=int(hours), minutes=int(minutes))


def minutes(text):
    return span(text) // MINUTE


def at(text, zone="UTC"):
    """An instant from `2027-01-11 07:00`, or from `11 07:00` in January 2027."""
    text = text if len(text) > 8 else f"2027-01-{text}"
    return datetime.fromisoformat(text).replace(tzinfo=ZoneInfo(zone)).astimezone(UTC)


def leg(route, departure, block="1:00", **more):
    origin, destination = route.split("-")
    departure = at(departure) if isinstance(departure, str) else departure
    arrival = departure + (span(block) if isinstance(block, str) else block)
    return Leg(more.pop("id", f"{route}@{departure:%d.%H%M}"), origin, destination, departure, arrival, **more)


def trip(*legs, base=None):
    flat = [each for item in legs for each in (item if isinstance(item, list) else [item])]
    return Pairing("P", base or flat[0].origin, flat)


def fdp(report, length, sectors=1, between=("MAD", "BCN"), **attributes):
    """One duty with a stated report, whose last sector lands `length` later. It is released on landing."""
    length = span(length) if isinstance(length, str) else length
    starts = [report + number * 30 * MINUTE for number in range(sectors)]
    stops = [between[number % 2] for number in range(sectors + 1)]
    legs = [leg(f"{a}-{b}", start, "0:20") for (a, b), start in zip(pairwise(stops), starts, strict=True)]
    legs[-1] = leg(f"{stops[-2]}-{stops[-1]}", report + length - 20 * MINUTE, "0:20", release=report + length)
    legs[0] = replace(legs[0], report=report, attributes=attributes)
    return legs


def broken(engine, item):
    """The names of the rules that a pairing or roster breaks."""
    (verdict,) = engine.check([item])
    assert verdict.legal == (not verdict.violations)
    return sorted({violation.rule for violation in verdict.violations})


def write_rules(folder, text, name="rules"):
    """A ruleset file. One that extends nothing gets duties that break at 9:00."""
    text = dedent(text)
    head = "" if "extends:" in text or "\nduties:" in f"\n{text}" else "duties: {break: connection.length >= 9:00}\n"
    path = folder / f"{name}.yaml"
    path.write_text(f"{text.strip()}\nschema: 1\n{head}", encoding="utf-8")
    return path

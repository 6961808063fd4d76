"""The page of a repaired day: the options side by side, and each changed person's line before and after."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from legality.formats.text.files import FilePath, write_text
from legality.model.alerts import UndecidedCrew, missing_facts
from legality.model.legs import Leg
from legality.model.rosters import Roster
from legality.report.time_axis import Bar, Window

# Hours between ticks, of which the fewest that show every change are taken.
_TICKS = 2, 3, 4, 6, 8, 12, 24, 48, 96


class Call(NamedTuple):
    """`steps` are what the person is told, each as a verb and its object."""

    before: Roster
    after: Roster
    by: datetime
    urgent: bool
    loses: Sequence[Leg]
    gains: Sequence[Leg]
    steps: Sequence[tuple[str, str]]


class Option(NamedTuple):
    """An open seat is its leg, rank and reason. Someone who is `unresolved` has a reason, and whether it is past."""

    aims: str
    figures: Mapping[str, str]
    calls: Sequence[Call]
    open_seats: Sequence[tuple[Leg, str, str]]
    unresolved: Sequence[tuple[str, str, bool]]
    undecided: Sequence[UndecidedCrew]


def flight_in_words(leg: Leg) -> str:
    return f"{leg.flight or leg.id} {leg.origin}-{leg.destination} {time_in_words(leg.departure)}"


def time_in_words(instant: datetime) -> str:
    return f"{instant.astimezone(UTC):%d %b %H:%M}Z"


def write_recovery_page(
    path: FilePath, options: Sequence[Option], now: datetime, title: str, notes: Sequence[str], footer: str
) -> None:
    from legality.report.templates import template

    moved = (leg for option in options for call in option.calls for leg in (*call.loses, *call.gains))
    last, windows = max((leg.arrival for leg in moved), default=now), [Window.around(now, each) for each in _TICKS]
    window = next((each for each in windows if each.place(last) <= 100), windows[-1])
    page = template("recovery_page.html").render(
        title=title,
        options=options,
        now=now,
        window=window,
        notes=notes,
        footer=footer,
        bars=lambda call: _bars(call, window),
        flight=flight_in_words,
        time=time_in_words,
        missing=missing_facts,
    )
    write_text(path, page)


def _bars(call: Call, window: Window) -> Iterator[Bar]:
    """A sick person's roster has lost its legs already, so those are drawn from the call."""
    lost, gained = {*map(_key, call.loses)}, {*map(_key, call.gains)}
    kept = (leg for leg in _flights(call.before) if _key(leg) not in lost)
    yield from window.activities(call.before, "activity before")
    yield from _legs([*kept, *call.loses], "planned", lost, "cancelled", window)
    yield from window.activities(call.after)
    yield from _legs(_flights(call.after), "leg", gained, "new", window)


def _legs(legs: Sequence[Leg], kind: str, marked: Collection[object], mark: str, window: Window) -> Iterator[Bar]:
    for leg in legs:
        kinds = kind + f" {mark}" * (_key(leg) in marked) + " deadhead" * leg.deadhead
        words = f"{leg.flight or leg.id} {leg.origin}-{leg.destination}" + ", deadhead" * leg.deadhead
        yield from window.bar(kinds, leg.departure, leg.arrival, leg.destination, words)


def _flights(roster: Roster) -> list[Leg]:
    return [*(leg for each in roster.pairings for leg in each.legs), *roster.legs]


def _key(leg: Leg) -> tuple[str, datetime, bool]:
    return leg.id, leg.departure, leg.deadhead

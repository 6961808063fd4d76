"""What tracking the day tells a controller."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime

from legality.model.verdicts import Undecided

KINDS = ("stranded", "misconnect", "illegal", "open", "close")


@dataclass(frozen=True, slots=True, kw_only=True)
class Alert:
    """One thing that is wrong with the day, or nearly so.

    Attributes:
        kind: `illegal`, `misconnect`, `stranded`, `open` (a seat) or `close` (legal, but near a limit).
        crew: The id of the person's roster. It is empty for an open seat.
        legs: The ids of the entries concerned.
        at: When it bites.
        message: All of it in words.
        key: Names the alert for as long as it lasts, while its times and figures change.
        past: Whether it lies wholly before now, so that nothing can prevent it.
        rule: The rule's name, if a rule gives the alert.
        source: The paragraph that the rule comes from.
        actual: The value found, with a duration in minutes. None if the rule compares no quantities.
        limit: What that is held to.
        latest: The latest on-blocks time that would still be legal, if one is known.
        latest_leg: The id of the leg that must arrive by then.
        held_by: For an open seat, the id of the person who was to take it.
    """

    kind: str
    crew: str
    legs: tuple[str, ...]
    at: datetime
    message: str
    key: str
    past: bool = False
    rule: str = ""
    source: str = ""
    actual: float | None = None
    limit: float | None = None
    latest: datetime | None = None
    latest_leg: str = ""
    held_by: str = ""


@dataclass(frozen=True, slots=True)
class UndecidedCrew:
    """Someone whom a missing fact could make illegal, with or without an alert.

    Attributes:
        crew: The id of their roster.
        undecided: As in their verdict. It is empty once nothing is undecided any more.
    """

    crew: str
    undecided: tuple[Undecided, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class AlertChanges:
    """What some updates, or the passing of time, did to the alerts. Each list has the soonest first.

    Attributes:
        appeared: The alerts with a new key.
        changed: Those that differ from the last with their key.
        cleared: Those that are gone, as they last were.
        undecided: The people for whom something else is undecided than before.
        unmatched: A sentence for each update that matched no leg or person.
        decision_id: Names the stream in a server's logs. It is empty in process, and equality ignores it.
    """

    appeared: tuple[Alert, ...] = ()
    changed: tuple[Alert, ...] = ()
    cleared: tuple[Alert, ...] = ()
    undecided: tuple[UndecidedCrew, ...] = ()
    unmatched: tuple[str, ...] = ()
    decision_id: str = field(default="", compare=False, repr=False)


def missing_facts(people: Iterable[UndecidedCrew]) -> str:
    """Each once, with commas between."""
    return ", ".join(dict.fromkeys(fact for it in people for each in it.undecided for fact in each.missing.split(", ")))


def soonest_first(alerts: Iterable[Alert]) -> tuple[Alert, ...]:
    return tuple(sorted(alerts, key=lambda each: (each.at, KINDS.index(each.kind), each.key)))


def changes_between(before: Mapping[str, Alert], after: Mapping[str, Alert]) -> AlertChanges:
    """Both are by key."""
    return AlertChanges(
        appeared=soonest_first(each for key, each in after.items() if key not in before),
        changed=soonest_first(each for key, each in after.items() if before.get(key, each) != each),
        cleared=soonest_first(each for key, each in before.items() if key not in after),
    )

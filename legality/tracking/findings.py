"""An alert before the time of day is known, and the entries that a verdict names."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from legality.model.alerts import Alert
from legality.model.keys import Entry, is_time_off
from legality.model.legs import Leg
from legality.model.rosters import Roster
from legality.model.times import format_instant
from legality.model.verdicts import Reading, Violation
from legality.tracking.flights import planned


@dataclass(slots=True)
class Finding:
    """The alert is past from `over` on, if ever.

    Until its latest legal time has been asked for, `ask` has the id of an entry of the duty that must end by then.
    `keeps_roster` says that later duties count too, and `is_news` that an update touches one of its legs.
    """

    alert: Alert
    over: datetime | None
    ask: str = ""
    keeps_roster: bool = False
    is_news: bool = True


def alert_of(kind: str, crew: str, legs: Sequence[Leg], at: datetime, message: str, *key: str, **more: Any) -> Alert:
    ids, whole = tuple(leg.id for leg in legs), "/".join((kind, crew, *key))
    return Alert(kind=kind, crew=crew, legs=ids, at=at, message=message, key=whole, **more)


def figures(found: Violation | Reading) -> dict[str, Any]:
    return {"rule": found.rule, "source": found.source, "actual": found.actual, "limit": found.limit}


def lasting_name(leg: Leg) -> str:
    """No delay changes it."""
    return f"{leg.id}@{format_instant(planned(leg))}"


def with_distinct_ids(roster: Roster, like: Roster) -> Roster:
    """Verdicts name entries by id, so one that repeats in the roster `like` gets its planned time added."""
    if not (repeated := {id for id, count in Counter(leg.id for leg in like.timeline.legs).items() if count > 1}):
        return roster

    def renamed(entry: Entry) -> Any:
        if entry.id not in repeated or is_time_off(entry):
            return entry
        name = lasting_name(entry) if isinstance(entry, Leg) else f"{entry.id}@{format_instant(entry.start)}"
        return replace(entry, id=name)

    return replace(
        roster,
        pairings=[replace(each, legs=[*map(renamed, each.legs)]) for each in roster.pairings],
        legs=[*map(renamed, roster.legs)],
        activities=[*map(renamed, roster.activities)],
        published=roster.published and with_distinct_ids(roster.published, like),
    )

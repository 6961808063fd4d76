"""The interface between the questions and the engine: a roster's duties, and verdicts on many retimings of it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple, Protocol

from legality.model.keys import Key
from legality.model.retimings import Minutes
from legality.model.rosters import Roster
from legality.model.times import MINUTE, from_minute
from legality.model.verdicts import Undecided, Verdict, Violation
from legality.stream import Judge

# Where examiners keep their columns from one round of a search to the next.
Kept = dict[object, Any]
Span = tuple[datetime, datetime]


class Briefing(NamedTuple):
    """The report for a flight, were it the first of its duty, and the `usual` time from a report to its departure."""

    report_minute: float
    usual_minutes: float

    @property
    def report(self) -> datetime:
        return from_minute(self.report_minute)

    @property
    def usual(self) -> timedelta:
        return self.usual_minutes * MINUTE


class Duty(NamedTuple):
    """One duty as the rules see it. `trip` numbers its pairing, whether that is stated or the engine's own.

    `report` is for work, after any standby, and `planned_report` what it was before any delay. `calls` has the last
    call that each entry states. `first_work` is the time at work of a crew that was sent home. It and the rules'
    `on_hold_since` are there only if they are asked for.
    """

    keys: tuple[Key, ...]
    trip: int
    report: datetime
    planned_report: datetime
    release: datetime
    briefings: Mapping[Key, Briefing]
    calls: Mapping[Key, datetime]
    is_actual: bool
    first_work: Span | None = None
    on_hold_since: datetime | None = None

    @property
    def flights(self) -> list[Key]:
        return [*self.briefings]


class Retimings(NamedTuple):
    """Rosters that differ from `roster` only in some times, and keep its order and its overlaps.

    `keys` are those of its timeline's legs. `later` has the minutes that are added to each of the times `SHIFTED`, of
    each entry that is `moved`, in each roster. `ends` are when each roster ends.
    """

    roster: Roster
    keys: Sequence[Key]
    moved: Sequence[Key]
    later: Minutes
    ends: Minutes
    watched: Key | None = None


class Breach(NamedTuple):
    """A rule that is broken on some entries. If it measures a period, `figures` are which, and the two sides."""

    rule: str
    keys: tuple[Key, ...]
    figures: tuple[float, ...] | None = None
    violation: Violation | None = None


class Assessment(NamedTuple):
    """The verdict on one retiming. `start` is that of the duty which the watched entry begins, if it begins one."""

    breaches: Sequence[Breach]
    start: datetime | None = None
    undecided: tuple[Undecided, ...] = ()
    fits: bool = True


class Declared(NamedTuple):
    """What a ruleset declares. Attributes are those of legs and duties, by their plain names.

    `fields` gives the field of the plan that an attribute is another way to write. `flown` tell how the day went.
    `needs_block` says that an attribute for the planned block time does not follow from the planned times.
    `seats` gives the other ranks that may take each rank's, and `has_teams` says that there are rules under `together`.
    """

    kinds: Mapping[str, str]
    fields: Mapping[str, str]
    flown: frozenset[str]
    instants: frozenset[str]
    required: frozenset[str]
    period_rules: frozenset[str]
    sit_rules: frozenset[str]
    warnings: frozenset[str]
    seats: Mapping[str, Sequence[str]]
    has_teams: bool
    reads_published: bool
    reads_delay_notice: bool
    needs_block: bool


class Examiner(Protocol):
    """The rules of one crew category."""

    @property
    def declared(self) -> Declared: ...

    def duties(self, rosters: Sequence[Roster], *, first_work: bool = False) -> list[list[Duty]]: ...

    def trials(self, families: Sequence[Retimings], in_words: bool, kept: Kept) -> list[Assessment]:
        """One assessment for each retiming. Only with `in_words` do they have violations, and what is undecided."""


class Check(Protocol):
    def __call__(self, subjects: Sequence[Roster], *, explain: bool = False) -> list[Verdict]: ...


class Backend(NamedTuple):
    """What a question calls: an `Engine` gives its own, and a server wraps `check` and `examiner` to stop early.

    `check` is `Engine.check`. `examiner` gives the `Examiner` of a roster's crew category. It is called before each
    step of a search, so that a server can stop between two steps. `judge` is the engine, and `categories` its others.
    """

    revision: str
    check: Check
    examiner: Callable[[Roster], Examiner]
    judge: Judge
    categories: Collection[str]

"""The day of operations from Python."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from threading import Lock
from typing import NamedTuple, Protocol, Self

from legality.arguments import forgiving
from legality.errors import Code
from legality.model.alerts import Alert, AlertChanges, UndecidedCrew, changes_between, soonest_first
from legality.model.legs import Schedule
from legality.model.rosters import Roster
from legality.model.times import in_utc
from legality.model.updates import Sickness, Update
from legality.questions.operators import by_operator, judge_of
from legality.stream import Judge
from legality.tracking.day import Applier, Person
from legality.tracking.feed import Feed
from legality.tracking.monitor import CLOSE, Monitor
from legality.tracking.silences import silences


class _Source(Protocol):
    """A `Monitor`, in this process or on a server."""

    @property
    def revision(self) -> str: ...
    def step(self, updates: Iterable[Update | Sickness], now: datetime) -> AlertChanges: ...
    def close(self) -> None: ...


class _Part(NamedTuple):
    """The rosters of one operator, and the updates that their source has yet to be given."""

    source: _Source
    waiting: list[Update | Sickness]


class Tracker:
    """Keeps the alerts of published rosters true while updates come in. Threads may share one.

    On a `Client` the server does the judging. If it goes away, the tracker sends its state to the next by itself.
    A roster with the attribute `operator` is judged under that operator's layer.

    Args:
        judge: An `Engine` or a `Client`.
        rosters: The rosters as published, one for each person.
        now: The present time.
        updates: Those that are known already.
        schedule: The other flights, so that an update for one that nobody here flies is not reported as unknown.
        margin: A limit of time is `close` once updates leave no more than this to spare. With 0, none is.

    Attributes:
        now: The present time, as last given.
        unmatched: A sentence for each of the first `updates` that matched no leg or person.
    """

    @forgiving
    def __init__(
        self,
        judge: Judge,
        rosters: Iterable[Roster],
        now: datetime,
        *,
        updates: Iterable[Update | Sickness] = (),
        schedule: Schedule | None = None,
        margin: timedelta = CLOSE,
    ) -> None:
        if margin < timedelta():
            raise Code.BAD_VALUE.error("margin is negative", "give 0 or more")
        self._judge, self._feed, self._lock = by_operator(judge), Feed([*rosters], schedule or ()), Lock()
        self.now = in_utc(now, "now")
        groups = defaultdict[Judge, list[Roster]](list)
        for roster in self._feed.rosters:
            groups[judge_of(self._judge, roster)].append(roster)
        self._parts = [_Part(_source(each, Feed(own), margin), []) for each, own in groups.items()]
        self._alerts: dict[str, Alert] = {}
        self._undecided: dict[str, UndecidedCrew] = {}
        # What the sources have answered and the caller has not been told. A cleared alert is None.
        self._new_alerts: dict[str, Alert | None] = {}
        self._new_undecided: dict[str, UndecidedCrew] = {}
        self._new_unmatched: list[str] = []
        try:
            self.unmatched = self.update(updates).unmatched
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """End the streams to a server, if there are any."""
        for part in self._parts:
            part.source.close()

    @forgiving
    def update(self, updates: Iterable[Update | Sickness] = (), *, now: datetime | None = None) -> AlertChanges:
        """Apply more updates. If this raises, they are kept, and the next call gives their changes too.

        Args:
            updates: In the order in which they came.
            now: The present time, if it has moved.
        """
        with self._lock:
            self.now = in_utc(now, "now") if now else self.now
            added, decision_id = self._feed.add(updates), ""
            self._new_unmatched += added.unmatched
            for part in self._parts:
                part.waiting.extend(added.matched)
            for source, waiting in self._parts:
                given, waiting[:] = [*waiting], []
                changes = source.step(given, self.now)
                self._new_alerts |= {each.key: each for each in (*changes.appeared, *changes.changed)}
                self._new_alerts |= {each.key: None for each in changes.cleared}
                self._new_undecided |= {each.crew: each for each in changes.undecided}
                decision_id = decision_id or changes.decision_id
            return replace(self._told(), decision_id=decision_id)

    def _told(self) -> AlertChanges:
        before = {key: self._alerts.pop(key) for key in self._new_alerts if key in self._alerts}
        after = {key: each for key, each in self._new_alerts.items() if each}
        self._alerts |= after
        self._undecided |= self._new_undecided
        more = tuple(self._new_undecided.values()), tuple(self._new_unmatched)
        self._new_alerts, self._new_undecided, self._new_unmatched = {}, {}, []
        return replace(changes_between(before, after), undecided=more[0], unmatched=more[1])

    @property
    def alerts(self) -> tuple[Alert, ...]:
        """All of them, soonest first."""
        with self._lock:
            return soonest_first(self._alerts.values())

    @property
    def undecided(self) -> tuple[UndecidedCrew, ...]:
        """The people whom a missing fact could make illegal, by id. To have no alert does not make them legal."""
        with self._lock:
            return tuple(each for _, each in sorted(self._undecided.items()) if each.undecided)

    @property
    def warnings(self) -> tuple[str, ...]:
        """A sentence for each thing that the updates so far leave in doubt, such as a flight with no news."""
        with self._lock:
            return tuple(silences(self._feed, self.now))

    @property
    def revision(self) -> str:
        """That of the rules, which a tracker keeps to. Those of several operators have commas between."""
        return ",".join(part.source.revision for part in self._parts)

    def rosters(self) -> list[Roster]:
        """The rosters at their best known times, with the published ones as planned."""
        return [each.roster for each in self._people()]

    def _people(self) -> list[Person]:
        with self._lock:
            return Applier(self._judge, self._feed).people(range(len(self._feed.rosters)), self.now)


def _source(judge: Judge, feed: Feed, margin: timedelta) -> _Source:
    remote = getattr(judge, "_monitor", None)
    return remote(feed, margin) if remote else Monitor(judge, feed, margin)

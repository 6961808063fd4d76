"""Keeping the alerts of many rosters true, by judging again only the people whom an update touches."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple

from legality.errors import InputError
from legality.model.alerts import Alert, AlertChanges, UndecidedCrew, changes_between
from legality.model.rosters import GroundLeg, Roster
from legality.model.times import format_instant
from legality.model.updates import Sickness, Update
from legality.model.verdicts import Reading, Undecided, Verdict
from legality.stream import Judge
from legality.tracking.colleagues import Colleagues
from legality.tracking.day import Applier, Person, on_time
from legality.tracking.feed import Feed
from legality.tracking.findings import Finding, alert_of, with_distinct_ids
from legality.tracking.latest import can_be_met, with_latest
from legality.tracking.review import Review

CLOSE = timedelta(minutes=30)
# Where no update touches its legs, the latest legal time of an alert is worked out only so far ahead.
_AHEAD = timedelta(hours=48)
_STEP = 100


class _Judged(NamedTuple):
    """`roster` is the person's under the ids that the `verdict` uses. `before` are the readings with no delay."""

    person: Person
    roster: Roster
    verdict: Verdict
    before: Sequence[Reading]


class Monitor:
    """What is kept for each person does not depend on the time, so a move of `now` judges nobody again, but for
    those who may be waiting for a cancelled flight.

    `between_steps` may raise, to stop. After any error the next `step` does the work that is left.
    """

    def __init__(
        self, judge: Judge, feed: Feed, close: timedelta, between_steps: Callable[[], None] = lambda: None
    ) -> None:
        self._judge, self.feed, self._close, self._between_steps = judge, feed, close, between_steps
        self._applier, self._teams = Applier(judge, feed), Colleagues(judge, feed)
        self._rules = cache(lambda category: {it.name: it for it in judge.describe(category=category).rules})
        self._rosters = dict(enumerate(feed.rosters))
        self._waiting = {*self._rosters}
        self._findings: dict[int, list[Finding]] = {}
        self._shown: dict[int, list[Alert]] = {}
        self._doubts: dict[int, tuple[Undecided, ...]] = {}
        self._now: datetime | None = None
        self._applied: datetime | None = None
        self._undecided: dict[str, tuple[Undecided, ...]] = {}
        self.revision = judge.revision

    def step(self, updates: Iterable[Update | Sickness], now: datetime) -> AlertChanges:
        added = self.feed.add(updates)
        self._waiting |= added.touched | self._applier.outdated(self._applied or now, now)
        self._applied = now
        self._review(sorted(self._waiting), now)
        faults = self._teams.judge_around(self._waiting, self._rosters)
        self._waiting |= {*faults}
        self._teams.faults |= faults
        self._review(sorted(faults), now)
        people = self._waiting if now == self._now else self._waiting | {*self._findings}
        shown = {number: [*self._alerts(number, now)] for number in people}
        before, after = ({it.key: it for at in people for it in own.get(at, ())} for own in (self._shown, shown))
        doubts = ((self._rosters[at].id, self._doubts[at]) for at in sorted(self._waiting))
        news = [UndecidedCrew(crew, own) for crew, own in doubts if own != self._undecided.get(crew, ())]
        self._undecided.update((each.crew, each.undecided) for each in news)
        self._shown |= shown
        self._waiting, self._now = set(), now
        return replace(changes_between(before, after), undecided=tuple(news), unmatched=tuple(added.unmatched))

    def close(self) -> None:
        """It holds nothing but memory."""

    def _review(self, numbers: Sequence[int], now: datetime) -> None:
        for first in range(0, len(numbers), _STEP):
            self._between_steps()
            some = numbers[first : first + _STEP]
            try:
                for number, judged in zip(some, self._judged(some, now), strict=True):
                    self._keep(number, judged, now)
            except InputError as error:
                if len(some) == 1:
                    self._keep_unjudged(some[0], error, now)
                for number in some if len(some) > 1 else ():
                    self._review([number], now)

    def _judged(self, numbers: Sequence[int], now: datetime) -> Iterator[_Judged]:
        """Only those who have changed need their margins, which take much longer than a verdict."""
        check, people = self._judge.check, self._applier.people(numbers, now)
        changed = [each for each in people if each.roster is not each.published]
        plain = iter(check([each.roster for each in people if each.roster is each.published]))
        twins = [with_distinct_ids(on_time(each), each.published) for each in changed]
        both = check([*(each.roster for each in changed), *twins], explain=True)
        explained, published = iter(both), iter(both[len(changed) :])
        for person in people:
            roster, is_changed = person.roster, person.roster is not person.published
            verdict = next(explained if is_changed else plain)
            if (is_changed or verdict.violations) and (
                named := with_distinct_ids(roster, person.published)
            ) is not roster:
                [again] = check([named], explain=is_changed)
                # A rule may read an id, and then only the first verdict is true.
                if [each.rule for each in again.violations] == [each.rule for each in verdict.violations]:
                    roster, verdict = named, again
            yield _Judged(person, roster, verdict, next(published).readings if is_changed else ())

    def _keep(self, number: int, judged: _Judged, now: datetime) -> None:
        person, verdict = judged.person, judged.verdict
        self._teams.note(number, verdict)
        review = Review(self._judge, person, judged.roster, self._rules(person.roster.category), now)
        violations = *verdict.violations, *self._teams.faults.get(number, ())
        found = review.findings(violations, verdict.readings, judged.before, self._close)
        keys = Counter[str]()
        for each in found:
            keys[key := each.alert.key] += 1
            each.alert = each.alert if keys[key] == 1 else replace(each.alert, key=f"{key}/{keys[key]}")
        self._rosters[number], self._doubts[number] = person.roster, verdict.undecided
        self._findings[number] = found
        if not found:
            del self._findings[number]

    def _keep_unjudged(self, number: int, error: InputError, now: datetime) -> None:
        """An update that makes one roster impossible stops nothing. A published roster that is so is refused."""
        given = self.feed.rosters[number]
        self._teams.note(number, self._judge.check([given])[0])
        legs = [leg for leg in given.timeline.legs if not isinstance(leg, GroundLeg)]
        legs = [leg for leg in legs if self.feed.latest(self.feed.flights.of(leg, number))]
        at = legs[0].departure if legs else given.timeline.start or now
        alert = alert_of("illegal", given.id, legs, at, f"With the updates, it cannot be judged: {error}", "unjudged")
        self._rosters[number], self._doubts[number], self._findings[number] = given, (), [Finding(alert, None)]

    def _alerts(self, number: int, now: datetime) -> Iterator[Alert]:
        roster, given = self._rosters[number], self.feed.rosters[number]
        for each in self._findings.get(number, ()):
            if each.over and each.over <= now:
                if each.alert.kind != "close":
                    yield replace(_with_no_latest(each.alert), past=True)
            elif not each.is_news and each.alert.at > now + _AHEAD:
                yield _with_no_latest(each.alert)
            else:
                if each.ask:
                    self._between_steps()
                    with suppress(InputError):
                        each.alert = with_latest(self._judge, each, roster, given)
                    each.ask = ""
                yield _in_full(each.alert if can_be_met(each.alert, roster, now) else _with_no_latest(each.alert))


def _with_no_latest(alert: Alert) -> Alert:
    return replace(alert, latest=None, latest_leg="")


def _in_full(alert: Alert) -> Alert:
    if not alert.latest:
        return alert
    return replace(alert, message=f"{alert.message}. {alert.latest_leg} must end by {format_instant(alert.latest)}")

"""The rules on who flies together, judged again only around the people who changed."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property

from legality.model.rosters import Roster, flights_in
from legality.model.verdicts import Verdict, Violation
from legality.questions.together import NOT_JUDGED, check_together, flights_of, pairings_of, seats_of
from legality.stream import Judge
from legality.tracking.feed import Feed


class Colleagues:
    """`faults` has those violations, by the number of each roster whose rules have any such."""

    def __init__(self, judge: Judge, feed: Feed) -> None:
        self._judge, self._feed = judge, feed
        self.faults: dict[int, tuple[Violation, ...]] = {}
        self._blank: Verdict | None = None

    def note(self, number: int, verdict: Verdict) -> None:
        """A roster's own verdict says whether its rules have any on teams."""
        if NOT_JUDGED in verdict.assumptions:
            self._blank = replace(verdict, violations=(), readings=())
            self.faults.setdefault(number, ())

    def judge_around(self, changed: Collection[int], rosters: Mapping[int, Roster]) -> dict[int, tuple[Violation, ...]]:
        """The faults that differ from `faults`. Those of a colleague depend on that one's colleagues too."""
        if self._blank is None:
            return {}
        near = self._with_colleagues(changed)
        aboard = sorted(self._with_colleagues(near))
        verdicts = check_together(self._judge, [rosters[at] for at in aboard], [self._blank] * len(aboard))
        found = {at: verdict.violations for at, verdict in zip(aboard, verdicts, strict=True) if at in near}
        return {at: faults for at, faults in found.items() if {*faults} != {*self.faults[at]}}

    def _with_colleagues(self, people: Collection[int]) -> set[int]:
        return {other for at in people for other in (at, *self._colleagues[at]) if other in self.faults}

    @cached_property
    def _colleagues(self) -> dict[int, set[int]]:
        """Those who share a flight as published, or whom one update may bring together."""
        feed, found = self._feed, defaultdict[int, set[int]](set)
        teams = [{seat.crew for seat in each} for each in flights_of(seats_of(map(pairings_of, feed.rosters))[1])]
        for number, roster in enumerate(feed.rosters):
            teams += ({*feed.flights.of(leg, number).people} for leg in flights_in(roster))
        for team in teams:
            for number in team:
                found[number] |= team
        return found

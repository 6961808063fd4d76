"""The kinds of activity that a ruleset declares for each crew category, such as `sim` for training."""

from functools import cache

from legality.model.kinds import KINDS
from legality.model.rosters import Roster, with_kinds
from legality.questions.operators import judge_of
from legality.stream import Judge


class Declarations:
    """Asks the engine only when a roster needs it, and once for each category. An empty category is its own."""

    def __init__(self, judge: Judge) -> None:
        self.kinds = cache(lambda category: judge.describe(category=category).declared_kinds())
        self._judge, self._by_operator = judge, {judge: self}

    def resolved(self, roster: Roster) -> Roster:
        """The roster with each declared kind as what it counts as."""
        activities = (*roster.activities, *(roster.published.activities if roster.published else ()))
        if all(each.kind in KINDS for each in activities):
            return roster
        judge = judge_of(self._judge, roster)
        own = self._by_operator.setdefault(judge, self._by_operator.get(judge) or Declarations(judge))
        return with_kinds(roster, own.kinds(roster.category))

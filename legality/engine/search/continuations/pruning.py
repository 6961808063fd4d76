"""Telling a continuation that no further moves can make legal (DEAD) from one that some might (OPEN)."""

from collections.abc import Collection, Iterator

import numpy as np

from legality.engine.evaluation.compiled.tape import LazyTape
from legality.engine.evaluation.evaluator import Evaluation, failing_rows
from legality.engine.search.continuations.bounds import Bounds
from legality.engine.search.continuations.lines import UNFIT, Composer, Ending, Lines
from legality.engine.search.continuations.old_breaches import OldBreaches
from legality.engine.search.continuations.people import NONE, STRETCH, People
from legality.engine.search.continuations.rules import RuleFacts
from legality.engine.search.intervals import More, Surroundings
from legality.model.kinds import AWAITING_CALL
from legality.model.times import DAY
from legality.rules.compiling.program import Rule
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import Reads
from legality.rules.graph.values import Column, Rows
from legality.stream import Batch

_EXTENDED = Surroundings(More.NOTHING, More.LEGS)
# An entry that is further off than this shares no duty with a leg.
_LONGEST_DUTY = 3 * DAY


def blamed(evaluation: Evaluation, lines: Lines, rule: Rule, facts: RuleFacts, old: OldBreaches) -> Rows:
    """The lines that break a rule, old breaches aside. Without those, only the compiled loop needs a calendar."""
    frames = evaluation.frames
    if rule.level.frame.calendar:
        found = np.flatnonzero(~evaluation.on(facts.verdict, Frame.ROSTER))
        if not len(found) or not old.has(rule, lines.persons[found]):
            return found
    if not len(rows := failing_rows(evaluation, rule)):
        return rows
    found = old.new(evaluation, lines, rule, rows)
    return found if rule.is_about_days else found[~frames.idle[found]]


class Pruner:
    """A cause is an index into `UNFIT` and then the rules, or `NONE`.

    A prefix is judged without the fixed entries after it, since more moves may come between.
    """

    def __init__(
        self, people: People, rules: dict[Rule, RuleFacts], composer: Composer, bounds: Bounds, old: OldBreaches
    ) -> None:
        self._rules, self._composer, self._bounds, self._old = rules, composer, bounds, old
        self._numbers = {rule: number for number, rule in enumerate(rules, len(UNFIT))}
        on_periods = [rule for rule in rules if rule.level.frame.calendar and not rules[rule].reads_end]
        self._growing = {rule for rule in on_periods if rules[rule].only_grows}
        self._closed = {rule for rule in on_periods if Reads.LATER_DUTIES not in rule.holds.reads} - self._growing
        self._on_periods = LazyTape(people.program, [rules[rule].verdict for rule in on_periods], moves_known=True)
        ground = (it for it in people.records if not (it.is_flight or it.is_past) and it.source)
        joining = (it for it in ground if getattr(people.entries.legs[it.row], "kind", "") not in AWAITING_CALL)
        self._ground_work = np.sort([*(it.person * STRETCH + it.departure for it in joining), 2**62])
        # It only grows, so that few tapes are made.
        self._bounded: frozenset[Rule] = frozenset()
        # Whether each person's current continuation is legal.
        self.is_legal: Column = np.False_

    def dead(self, batch: Batch, suspects: Collection[Rule], shortest: bool) -> tuple[Rows, Rows]:
        """The length of a dead prefix of each sequence, or 0, and its cause. Only the `suspects` are tried."""
        lengths = np.diff(batch.offsets).astype(np.intp)
        causes = self._causes(batch, suspects)
        dead, alive = lengths * (causes != NONE), np.zeros_like(lengths)
        # A search mostly adds one move to a prefix that is alive, so that is tried first.
        middle = dead - 1
        while shortest and len(rows := np.flatnonzero(dead - alive > 1)):
            found = self._causes(batch.take(rows, middle[rows]), suspects)
            killed, spared = rows[found != NONE], rows[found == NONE]
            dead[killed], causes[killed], alive[spared] = middle[killed], found[found != NONE], middle[spared]
            middle = (alive + dead) // 2
        return dead, causes

    def _causes(self, batch: Batch, suspects: Collection[Rule]) -> Rows:
        """A prefix is dead only if it is so however it is read, and whenever the call is made."""
        causes = self._causes_as_called(batch, suspects, np.False_)
        if len(rows := np.flatnonzero((causes != NONE) & self._composer.may_call_now(batch))):
            causes[rows] = self._causes_as_called(batch.take(rows), suspects, np.True_)
        return causes

    def _causes_as_called(self, batch: Batch, suspects: Collection[Rule], calls_now: Column) -> Rows:
        causes = np.full(batch.size, NONE)
        rows = np.flatnonzero(~(self.is_legal[batch.bases] & self._composer.follows_current(batch)))
        for ending in (Ending.SAME_TRIP, Ending.SAME_DUTY, Ending.CHANGED):
            if len(rows):
                lines = self._composer.lines(batch.take(rows), ending, calls_now)
                causes[rows] = found = self._of_lines(lines, suspects)
                rows = rows[lines.is_open & (found != NONE)]
        return causes

    def _of_lines(self, lines: Lines, suspects: Collection[Rule]) -> Rows:
        causes = np.full(len(lines.persons), NONE)
        for rule, killed in sorted(self._killed(lines, suspects), key=lambda it: -self._numbers[it[0]]):
            causes[killed] = self._numbers[rule]
        return np.where(lines.unfit == NONE, causes, lines.unfit)

    def _killed(self, lines: Lines, suspects: Collection[Rule]) -> Iterator[tuple[Rule, Rows]]:
        if flying := [rule for rule in suspects if not rule.level.frame.calendar]:
            is_plain = ~lines.is_open & ~self._has_ground_work_ahead(lines)
            for only_flights, chosen in ((True, is_plain), (False, ~is_plain)):
                if chosen.all():
                    yield from self._of_flying(lines, np.arange(len(chosen)), flying, only_flights)
                elif chosen.any():
                    yield from self._of_flying(*lines.keeping(chosen[lines.rows.line]), flying, only_flights)
        yield from self._of_periods(lines, np.arange(len(lines.persons)), self._growing.intersection(suspects))
        if closed := self._closed.intersection(suspects):
            # A rule on periods allows for all that may follow, so what it refuses in the closed duties stays refused.
            duties = lines.rows.begins_duty.cumsum()
            yield from self._of_periods(*lines.keeping(duties < duties[lines.offsets[1:] - 1][lines.rows.line]), closed)

    def _has_ground_work_ahead(self, lines: Lines) -> Column:
        """Whether fixed work on the ground could join the last duty."""
        last = lines.persons * STRETCH + lines.last_departures
        return np.less(self._ground_work[self._ground_work.searchsorted(last)], last + _LONGEST_DUTY)

    def _of_flying(
        self, lines: Lines, numbers: Rows, rules: Collection[Rule], only_flights: bool
    ) -> Iterator[tuple[Rule, Rows]]:
        self._bounded = bounded = self._bounded.union(rules)
        with lines.evaluation() as it:
            self._bounds.prime(it, bounded, _EXTENDED, only_flights)
            for rule in rules:
                if len(rows := self._bounds.broken(it, rule, _EXTENDED, only_flights)):
                    excess = self._rules[rule].excess if self._old.has(rule, lines.persons) else None
                    least = excess and self._bounds.least(excess, _EXTENDED, only_flights)
                    yield rule, numbers[self._old.new(it, lines, rule, rows, least)]

    def _of_periods(self, lines: Lines, numbers: Rows, rules: Collection[Rule]) -> Iterator[tuple[Rule, Rows]]:
        if rules and len(numbers):
            with lines.evaluation(cut_short=True) as it:
                it.prime(self._on_periods)
                for rule in rules:
                    yield rule, numbers[blamed(it, lines, rule, self._rules[rule], self._old)]

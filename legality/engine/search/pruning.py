"""Pruning: telling a candidate that no extension can make legal (DEAD) from one that some might (OPEN)."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from legality.engine.evaluation.compiled.tape import LazyTape
from legality.engine.evaluation.evaluator import Evaluation, failing_rosters
from legality.engine.search.intervals import AHEAD, Intervals, More, Surroundings
from legality.rules.compiling.program import Program, Rule
from legality.rules.compiling.terms import Level
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import FIRSTS, Carry, Gather, Node, Reads, Shift, of_kind, reachable
from legality.rules.graph.values import Rows
from legality.stream import Batch

# A session's intervals, for any surroundings.
IntervalsOf = Callable[[Surroundings], Intervals]
_EXTENDED = Surroundings(More.NOTHING, More.LEGS)


class Possibility:
    """Whether anything that is put around a sequence could keep some rules. Its `tape` works out `also` as well."""

    def __init__(
        self,
        program: Program,
        rules: Sequence[Rule],
        intervals: IntervalsOf,
        around: Surroundings,
        also: Iterable[Node] = (),
    ) -> None:
        self._around, self._holds = around, []
        self._on_calendars = [rule for rule in rules if rule.level.frame.calendar and not rule.monotone]
        for rule in (rule for rule in rules if rule not in self._on_calendars):
            # What follows cannot mend a rule that is declared monotone, so it is judged as if nothing followed.
            bounds = intervals(around._replace(after=More.NOTHING) if rule.monotone else around)
            self._holds.append(bounds.of_sequence("min", bounds.of(rule.holds)[1]))
        self.tape = LazyTape(program, [*self._holds, *also], moves_known=True)
        # Nothing can then be ruled out, as for a rule on where a pairing ends.
        self.is_certain = not self._on_calendars and all(holds.is_constant(True) for holds in self._holds)

    def of(self, evaluation: Evaluation) -> NDArray[np.bool_]:
        """False for each sequence that breaks a rule whatever is put around it."""
        found = np.ones(evaluation.batch.size, bool)
        if self._on_calendars:
            found[_broken_for_good(evaluation, self._on_calendars, self._around)] = False
        for holds in self._holds:
            found &= evaluation.value(holds)
        return found


def _broken_for_good(evaluation: Evaluation, rules: Sequence[Rule], around: Surroundings) -> Rows:
    """A rule on periods allows for all that may follow, so what it refuses in the closed duties stays refused."""
    rules = [rule for rule in rules if Reads.LATER_DUTIES not in rule.holds.reads]
    frames, batch = evaluation.frames, evaluation.batch
    lengths = np.diff(batch.offsets)
    if around.after is More.LEGS:
        lengths = frames.starts(Frame.LEG, Frame.DUTY)[frames.ends(Frame.DUTY, Frame.ROSTER)] - batch.offsets[:-1]
    if around.before or not rules or not len(rows := np.flatnonzero(lengths)):
        return np.empty(0, np.intp)
    with Evaluation(evaluation.program, evaluation.table, batch.take(rows, lengths[rows]), evaluation.crews) as closed:
        broken = [failing_rosters(closed, rule) for rule in rules]
    return rows[np.concatenate(broken)]


class Pruner:
    """Intervals decide what is dead. They are spared where a rule broke on a row that no later leg can change."""

    def __init__(
        self, program: Program, rules: Sequence[Rule], intervals: IntervalsOf, evaluate: Callable[[Batch], Evaluation]
    ) -> None:
        self._evaluate = evaluate
        self._possibility = cache(lambda rule: Possibility(program, [rule], intervals, _EXTENDED))
        self._backward = {rule for rule in rules if not rule.holds.reads & AHEAD}
        self._final = {rule for rule in self._backward if not _grows(rule.holds, rule.level is Level.REST)}

    def dead_lengths(self, evaluation: Evaluation, broken: Mapping[Rule, Rows], shortest: bool) -> Rows:
        """The length of a dead prefix of each sequence, or 0. `broken` gives the rows on which each rule fails."""
        frames, lengths = evaluation.frames, np.diff(evaluation.batch.offsets).astype(np.intp)
        firsts = frames.starts(Frame.LEG, Frame.ROSTER)
        # A prefix as long as `dead` is dead, unless that is longer than the sequence.
        dead = lengths + 1
        # For each broken row that may kill its sequence: that sequence, and the legs before the row.
        unsure: dict[Rule, tuple[Rows, Rows]] = {}
        for rule, rows in broken.items():
            if (frame := rule.level.frame) < Frame.DUTY and self._possibility(rule).is_certain:
                continue
            owners = frames.owners(frame, Frame.ROSTER).take(rows)
            if frame < Frame.DUTY:
                unsure[rule] = owners, np.zeros_like(owners)
                continue
            if rule in self._final and not shortest:
                dead[owners] = 1
                continue
            before = (rows if frame is Frame.LEG else frames.starts(Frame.LEG, Frame.DUTY)[rows]) - firsts[owners]
            if rule in self._final:
                np.minimum.at(dead, owners, before + 1)
                continue
            if rule in self._backward:
                duties = frames.owners(Frame.LEG, Frame.DUTY)[rows] if frame is Frame.LEG else rows
                np.minimum.at(dead, owners, frames.ends(Frame.LEG, Frame.DUTY)[duties] + 2 - firsts[owners])
            unsure[rule] = owners, before
        # Cheap rules first, so that dear ones have fewer prefixes left to try.
        for rule in sorted(unsure, key=lambda rule: rule.holds.height):
            owners, alive = unsure[rule]
            worth = np.flatnonzero(dead[owners] > (alive + 1 if shortest else lengths[owners]))
            if len(worth):
                # Of a sequence's broken rows, which are in order, the first counts.
                rows, first = owners[worth], np.ones(len(worth), bool)
                first[1:] = rows[1:] != rows[:-1]
                self._shorten(evaluation.batch, rule, rows[first], alive[worth[first]], dead, shortest)
        return (dead <= lengths) * (dead if shortest else lengths)

    def _shorten(self, batch: Batch, rule: Rule, rows: Rows, alive: Rows, dead: Rows, shortest: bool) -> None:
        """Lower `dead` to the shortest prefix that the rule kills. This is a binary search above each row's `alive`."""
        middle = dead[rows] - 1
        while len(rows):
            with self._evaluate(batch.take(rows, middle)) as evaluation:
                evaluation.prime((possibility := self._possibility(rule)).tape)
                found = ~possibility.of(evaluation)
            dead[rows[found]], alive = middle[found], np.where(found, alive, middle)
            if not shortest:
                return
            going = dead[rows] - alive > 1
            rows, alive = rows[going], alive[going]
            middle = (alive + dead[rows] + 1) // 2


def _grows(holds: Node, at_rest: bool) -> bool:
    """Whether a later leg of the same duty can change a value. At a rest, the duty before is closed."""

    def arguments(node: Node) -> Sequence[Node]:
        return () if at_rest and node.frame is Frame.DUTY and isinstance(node.op, Shift | Carry) else node.args

    return any(gather.how not in FIRSTS for gather in of_kind(Gather, reachable([holds], arguments)).values())

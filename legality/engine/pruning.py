"""Telling DEAD from OPEN, and finding the shortest dead prefix."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from legality.engine.bounds import Around, Bounds, More
from legality.engine.evaluation import Evaluation
from legality.engine.frames import Rows
from legality.rules.graph import Frame, Node, Reads
from legality.rules.operations import uniform
from legality.rules.program import Rule
from legality.rules.terms import Level
from legality.stream import Batch

_EXTENDED = Around(More.NOTHING, More.LEGS)


def failing_rows(evaluation: Evaluation, rule: Rule, holds: NDArray[np.bool_]) -> Rows:
    return np.empty(0, np.intp) if uniform(holds) else np.flatnonzero(~evaluation.frames.full(holds, rule.level.frame))


def possible(evaluation: Evaluation, rules: Sequence[Rule], bounds: Bounds) -> NDArray[np.bool_]:
    """False for each sequence that breaks a rule whatever is put around it."""
    found = np.ones(evaluation.batch.size, bool)
    # What follows cannot mend a rule that is declared monotone, so it is judged as if nothing followed.
    as_it_stands = Bounds(evaluation, bounds.around._replace(after=More.NOTHING))
    for rule in rules:
        rows = failing_rows(evaluation, rule, (as_it_stands if rule.monotone else bounds).can_be(rule.holds, True))
        if len(rows):
            found[evaluation.frames.owners(rule.level.frame, Frame.ROSTER)[rows]] = False
    return found


class Pruner:
    """Intervals decide what is dead. They are spared where a rule broke on a row that no later leg can change."""

    def __init__(self, rules: Sequence[Rule], evaluate: Callable[[Batch], Evaluation]) -> None:
        self._evaluate = evaluate
        self._backward = {rule for rule in rules if Reads.LATER_DUTIES not in rule.holds.reads}
        self._final = {rule for rule in self._backward if not _grows(rule.holds, rule.level is Level.REST)}

    def dead_lengths(self, evaluation: Evaluation, broken: Mapping[Rule, Rows], shortest: bool) -> Rows:
        """The length of a dead prefix of each sequence, or 0. `broken` gives the rows on which each rule fails."""
        batch, frames = evaluation.batch, evaluation.frames
        firsts, lengths = frames.starts(Frame.LEG, Frame.ROSTER), np.diff(batch.offsets).astype(np.intp)
        # A prefix as long as `dead` is dead. No rule that may be dead breaks on a row of one as short as `alive`.
        dead, alive = lengths + 1, lengths.copy()
        whole = [rule for rule in broken if rule.level.frame < Frame.DUTY]
        if len(lost := np.flatnonzero(~possible(evaluation, whole, Bounds(evaluation, _EXTENDED)))):
            dead[lost], alive[lost] = lengths[lost], 0
        unsure: dict[Rule, Rows] = dict.fromkeys(whole, lost)
        for rule, rows in broken.items():
            if rule not in unsure:
                legs = rows if rule.level.frame is Frame.LEG else frames.starts(Frame.LEG, Frame.DUTY)[rows]
                owners = frames.owners(Frame.LEG, Frame.ROSTER)[legs]
                np.minimum.at(alive, owners, legs - firsts[owners])
                if rule in self._final:
                    np.minimum.at(dead, owners, legs + 1 - firsts[owners])
                    continue
                if rule in self._backward:
                    last = frames.ends(Frame.LEG, Frame.DUTY)[frames.owners(Frame.LEG, Frame.DUTY)[legs]]
                    np.minimum.at(dead, owners, last + 2 - firsts[owners])
                unsure[rule] = owners
        open_ = dead > lengths
        if rules := [rule for rule, owners in unsure.items() if open_[owners].any()]:
            rows = np.flatnonzero(open_ & (alive < lengths))
            rows = rows[self._is_dead(batch.take(rows), rules)]
            dead[rows] = lengths[rows]
        dead[dead > lengths] = 0
        if not shortest:
            return np.where(dead > 0, lengths, 0)
        while len(rows := np.flatnonzero(dead - alive > 1)):
            middle = (alive[rows] + dead[rows] + 1) // 2
            searching = frames.mark(Frame.ROSTER, rows)
            rules = [rule for rule, owners in unsure.items() if searching[owners].any()]
            found = self._is_dead(batch.take(rows, middle), rules)
            dead[rows[found]], alive[rows[~found]] = middle[found], middle[~found]
        return dead

    def _is_dead(self, batch: Batch, rules: Sequence[Rule]) -> NDArray[np.bool_]:
        with self._evaluate(batch) as evaluation:
            return ~possible(evaluation, rules, Bounds(evaluation, _EXTENDED))


def _grows(holds: Node, at_rest: bool) -> bool:
    """Whether a later leg of the same duty can change a value. At a rest, the duty before is closed."""
    seen, stack = {holds}, [holds]
    while stack:
        node = stack.pop()
        if node.op == "gather" and node.data not in ("first", "earliest"):
            return True
        if not (at_rest and node.frame is Frame.DUTY and node.op in ("shift", "carry")):
            stack.extend(fresh := set(node.args) - seen)
            seen |= fresh
    return False

"""Breaches that lie in what is fixed, which a continuation is not blamed for unless it touches or worsens them."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from legality.engine.evaluation.as_planned import PlannedBreach, PlannedView
from legality.engine.evaluation.compiled.tape import LazyTape
from legality.engine.evaluation.evaluator import Evaluation, failing_rows
from legality.engine.search.continuations.bounds import Bounds
from legality.engine.search.continuations.lines import Composer, Ending, Lines, Rowset
from legality.engine.search.continuations.people import STRETCH, People
from legality.engine.search.continuations.rules import RuleFacts
from legality.engine.search.intervals import AHEAD, More, Surroundings
from legality.rules.compiling.program import Rule
from legality.rules.graph.exactness import SLACK
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import Node
from legality.rules.graph.values import Column, Rows, joined_ranges
from legality.stream import Batch

_NO_KEYS = np.empty(0, np.int64)


class Places(NamedTuple):
    """Rows on which a rule is broken. A `key` is the person and the start, which no continuation changes.

    `firsts` and `lasts` are each one's outer legs, unless it is a period.
    """

    rows: Rows
    lines: Rows
    keys: Column
    firsts: Rows
    lasts: Rows


class OldBreaches:
    """They are found on the rosters with no moves at all. Some of what is wrong there, a continuation would mend."""

    def __init__(
        self, people: People, rules: dict[Rule, RuleFacts], composer: Composer, bounds: Bounds, planned: PlannedView
    ) -> None:
        self._people, self._rules, self._composer, self._bounds = people, rules, composer, bounds
        self._planned = planned
        # By rule and view, the excess of each key.
        self._old: dict[tuple[Rule, bool], dict[int, float]] = defaultdict(dict)
        self.names: list[dict[str, None]] = [{} for _ in people.people]

    def find(self, current: Batch, tape: LazyTape) -> None:
        """For the people of a batch of current continuations."""
        empty = Batch(current.moves[:0], np.zeros_like(current.offsets), current.bases)
        lines, standing = self._composer.lines(empty), self._composer.lines(current)
        past, has_moves = self._composer.lines(empty, Ending.SAME_DUTY), np.diff(current.offsets) > 0
        with lines.evaluation() as bare, standing.evaluation() as whole:
            bare.prime(tape)
            whole.prime(tape)
            for rule, facts in self._rules.items():
                if bare.value(facts.verdict).all() or not len((found := self._failing(bare, lines, rule)).rows):
                    continue
                also = self._failing(whole, standing, rule)
                stands = dict(zip(also.keys.tolist(), self._excess(whole, rule, also.rows).tolist(), strict=True))
                excess = self._excess(bare, rule, found.rows)
                theirs = np.array([stands.get(key, np.nan) for key in found.keys.tolist()])
                is_old = self._is_not_helped(bare, lines, rule, found, has_moves[found.lines] & (theirs >= excess))
                is_old |= np.isin(found.keys, self._whatever_precedes(lines, rule))
                is_old = (is_old & ~np.isnan(theirs)) | np.isin(found.keys, self._whatever_follows(past, rule))
                self._add(rule, False, found.keys[is_old], excess[is_old])
            for breach in self._planned.breaches(bare):
                keys = _places(breach.view, lines.persons[breach.rosters], breach.rule, breach.rows).keys
                self._add(breach.rule, True, keys, self._excess(breach.view, breach.rule, breach.rows))
        for person in current.bases.tolist():
            self._add_overlaps(person)

    def has(self, rule: Rule, persons: Rows) -> bool:
        """Whether any of them has an old breach of the rule."""
        return (rule, False) in self._old and any(rule.name in self.names[it] for it in np.unique(persons).tolist())

    def new(self, evaluation: Evaluation, lines: Lines, rule: Rule, rows: Rows, excess: Node | None = None) -> Rows:
        """The line of each of the rows that is no old breach. `excess` is a lower bound to use for the rule's own."""
        return self._new(evaluation, lines.persons, lines.rows, (rule, False), rows, excess)

    def new_as_planned(self, breach: PlannedBreach, lines: Lines) -> Rows:
        rule, view, rows, rosters = breach
        entries = lines.rows.take(joined_ranges(lines.offsets[rosters], np.diff(lines.offsets)[rosters]))
        return rosters[self._new(view, lines.persons[rosters], entries, (rule, True), rows, None)]

    def _new(
        self,
        evaluation: Evaluation,
        persons: Rows,
        entries: Rowset,
        sort: tuple[Rule, bool],
        rows: Rows,
        least: Node | None,
    ) -> Rows:
        rule, frame = sort[0], sort[0].level.frame
        if not (old := self._old.get(sort)):
            return evaluation.frames.owners(frame, Frame.ROSTER)[rows]
        found, facts = _places(evaluation, persons, rule, rows), self._rules[rule]
        keys, which = np.unique(found.keys, return_inverse=True)
        had = np.array([old.get(key, np.nan) for key in keys.tolist()])[which]
        is_known = ~np.isnan(had)
        # No move can change what a rule says of a duty that another has followed, unless it looks further ahead.
        if not is_known.any() or (
            frame >= Frame.DUTY
            and not rule.holds.reads & AHEAD
            and self._people.own.is_settled[entries.own[found.lasts[is_known]]].all()
        ):
            return found.lines.compress(~is_known)
        is_old = self._excess(evaluation, rule, rows, least) <= had + SLACK
        if frame >= Frame.DUTY or not facts.shows_worse:
            # With no figures, any move that the rule can see may have made it worse.
            is_old &= ~_is_touched(evaluation, entries.is_move, rule, found, facts.looks_back and not facts.excess)
        return found.lines.compress(~is_old)

    def _failing(self, evaluation: Evaluation, lines: Lines, rule: Rule, rows: Rows | None = None) -> Places:
        rows = failing_rows(evaluation, rule) if rows is None else rows
        if not rule.is_about_days:
            rows = rows[~evaluation.frames.idle[evaluation.frames.owners(rule.level.frame, Frame.ROSTER)[rows]]]
        return _places(evaluation, lines.persons, rule, rows)

    def _excess(self, evaluation: Evaluation, rule: Rule, rows: Rows, least: Node | None = None) -> Column:
        node = least or self._rules[rule].excess
        return evaluation.on(node, rule.level.frame)[rows] if node else np.zeros(len(rows))

    def _whatever_follows(self, past: Lines, rule: Rule) -> Column:
        """The keys at which the past alone breaks the rule for good."""
        if rule.level.frame.calendar:
            with past.evaluation(cut_short=True) as it:
                return _NO_KEYS if self._rules[rule].reads_end else self._failing(it, past, rule).keys
        with past.evaluation() as it:
            releases = it.on(self._people.nodes.release, Frame.DUTY)[it.frames.ends(Frame.DUTY, Frame.ROSTER)]
        is_over = (releases < self._people.minute) & self._people.own.ends_duty[past.rows.own[past.offsets[1:] - 1]]
        return np.append(
            self._surely(past, is_over[past.rows.line], rule, Surroundings(More.NOTHING, More.DUTIES)),
            self._surely(past, ~is_over[past.rows.line], rule, Surroundings(More.NOTHING, More.LEGS)),
        )

    def _whatever_precedes(self, lines: Lines, rule: Rule) -> Column:
        """The same for the later entries alone."""
        later = ~self._people.own.is_past[lines.rows.own] & (not rule.level.frame.calendar)
        return self._surely(lines, later, rule, Surroundings(More.DUTIES, More.DUTIES))

    def _surely(self, lines: Lines, mask: Column, rule: Rule, around: Surroundings) -> Column:
        """The keys at which some of the entries break a rule, where no move could come between them or move them."""
        if not mask.any():
            return _NO_KEYS
        some, _ = lines.keeping(mask)
        some.rows.begins_duty[some.offsets[:-1]] = True
        with some.evaluation() as it:
            found = self._failing(it, some, rule, self._bounds.broken(it, rule, around))
        gaps = self._gaps(some)
        is_adrift, gaps = gaps & self._people.own.floats[some.rows.own], gaps.cumsum()
        return found.keys[(gaps[found.lasts] == gaps[found.firsts]) & ~is_adrift[found.firsts]]

    def _gaps(self, lines: Lines) -> Column:
        """For each entry, whether a move could come just before it, or change where the entry before it takes place."""
        own, entries = self._people.own, lines.rows.own
        since, until = self._people.each.period[lines.persons[lines.rows.line]].T
        free_from = np.append(0, own.arrival[entries[:-1]])
        free_from[lines.offsets[:-1]] = 0
        gaps = np.maximum(free_from, since) < np.minimum(own.departure[entries], until)
        follows = np.append(False, own.floats[entries[:-1]] & (np.diff(lines.rows.line) == 0))
        while (more := follows & ~gaps & np.roll(gaps, 1)).any():
            gaps |= more
        return gaps

    def _is_not_helped(self, bare: Evaluation, lines: Lines, rule: Rule, found: Places, tried: Column) -> Column:
        """Of breaches that the current roster has too, those that no move would mend, to judge by their place and form.

        They are `tried` if the current moves bring them no nearer to the limit.
        """
        frame, sign = rule.level.frame, rule.comparison.sign[0] if rule.comparison else ""
        by_form = (sign == "<") | (not self._rules[rule].reads_work) | (tried & bool(sign))
        if frame.calendar:
            since, until = self._people.each.period[lines.persons[found.lines]].T
            grid = bare.periods.grid(frame)
            return by_form | (grid.ends[found.rows] <= since) | (grid.starts[found.rows] >= until)
        if frame is Frame.ROSTER:
            return by_form
        gaps = self._gaps(lines)
        holds_gap = gaps.cumsum()[found.lasts] > gaps.cumsum()[found.firsts]
        if rule.level.is_gap:
            # A move can only shorten a gap.
            return ~holds_gap | (sign == ">")
        is_last = found.lasts + 1 == lines.offsets[found.lines + 1]
        until = self._people.each.period[lines.persons[found.lines], 1]
        has_time = self._people.own.arrival[lines.rows.own[found.lasts]] < until
        gap_after = np.where(is_last, has_time, np.append(gaps, False)[found.lasts + 1])
        return ~holds_gap & (by_form | ~(gaps[found.firsts] | gap_after))

    def _add(self, rule: Rule, as_planned: bool, keys: Column, excess: Column) -> None:
        for key, amount in zip(keys.tolist(), excess.tolist(), strict=True):
            self._old[rule, as_planned][key] = max(amount, self._old[rule, as_planned].get(key, amount))
            self.names[key // STRETCH][rule.name] = None

    def _add_overlaps(self, number: int) -> None:
        person, people = self._people.people[number], self._people
        movable = {people.entries.legs[people.records[at].row].id for at in person.movable}
        if any(movable.isdisjoint(each[:2]) for each in person.roster.timeline.overlaps):
            self.names[number]["overlap"] = None


def _places(evaluation: Evaluation, persons: Rows, rule: Rule, rows: Rows) -> Places:
    frames, frame = evaluation.frames, rule.level.frame
    lines = frames.owners(frame, Frame.ROSTER)[rows]
    if frame.calendar:
        return Places(
            rows,
            lines,
            persons[lines] * STRETCH + evaluation.periods.grid(frame).starts[rows].astype(np.int64),
            rows,
            rows,
        )
    firsts, lasts = frames.starts(Frame.LEG, frame)[rows], frames.ends(Frame.LEG, frame)[rows]
    starts = frames.of_legs("departure")[firsts].astype(np.int64) * (frame is not Frame.ROSTER)
    return Places(
        rows,
        lines,
        persons[lines] * STRETCH + starts,
        *((firsts - 1, firsts) if rule.level.is_gap else (firsts, lasts)),
    )


def _is_touched(evaluation: Evaluation, is_move: Column, rule: Rule, found: Places, from_afar: bool) -> Column:
    """Whether each holds a move, or with `from_afar` has one anywhere before it."""
    frames, frame = evaluation.frames, rule.level.frame
    if not frame.calendar:
        moves = np.append(0, is_move.cumsum())
        return moves[found.lasts + 1] > moves[evaluation.batch.offsets[found.lines] if from_afar else found.firsts]
    grid, places = evaluation.periods.grid(frame), np.flatnonzero(is_move)
    duties, stretches = (
        frames.owners(Frame.LEG, Frame.DUTY)[places],
        frames.owners(Frame.LEG, Frame.ROSTER)[places] * STRETCH,
    )
    starts, ends = (
        np.sort(evaluation.on(edge, Frame.DUTY)[duties] + stretches) for edge in evaluation.program.duty_edges
    )
    stretches = found.lines * STRETCH
    return starts.searchsorted(stretches + grid.ends[found.rows]) > ends.searchsorted(
        stretches + grid.starts[found.rows], "right"
    )

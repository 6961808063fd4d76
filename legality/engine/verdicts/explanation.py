"""Rules in words and figures, from the same evaluation that gave the verdict."""

import math
from collections.abc import Iterator

import numpy as np

from legality.engine.evaluation.compiled.tape import LazyTape
from legality.engine.evaluation.evaluator import Evaluation, failing_rows
from legality.engine.evaluation.frames import held_together
from legality.engine.verdicts.cells import cells_used
from legality.model.values import Type, format_quantity
from legality.model.verdicts import Reading, Violation
from legality.rules.compiling.program import Program, Rule
from legality.rules.compiling.terms import Level, Term, exists
from legality.rules.graph.exactness import SLACK
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import Window, everything_under, of_kind
from legality.rules.graph.values import Column, Rows, uniform

# NumPy works out so many nodes in the time that one run of the compiled loop takes.
_FEW_NODES = 30


class Figures:
    """The figures in a broken rule's message come from the compiled loop, so that NumPy need not judge it again."""

    def __init__(self, program: Program) -> None:
        self._program, self._tapes = program, dict[str, LazyTape | None]()

    def prime(self, evaluation: Evaluation, rule: Rule) -> None:
        if rule.name not in self._tapes:
            sides = (rule.comparison.actual, rule.comparison.limit) if rule.comparison else ()
            nodes = [term.node for term in (*sides, *rule.message) if not isinstance(term, str)]
            nodes += (condition for _, condition in rule.other_sources)
            nodes = [
                node for node in nodes if not node.frame.calendar and node.frame not in (Frame.CONSTANT, Frame.MOVE)
            ]
            under = [*everything_under(nodes)]
            is_long = len(under) > _FEW_NODES or of_kind(Window, under)
            self._tapes[rule.name] = LazyTape(self._program, nodes, moves_known=False) if is_long else None
        if tape := self._tapes[rule.name]:
            evaluation.prime(tape)


class _RuleRows:
    """Some rows of a rule's frame, with what violations and readings both say of each."""

    def __init__(self, evaluation: Evaluation, rule: Rule, rows: Rows) -> None:
        self._evaluation, self._frame, self._rows = evaluation, rule.level.frame, rows
        frames, frame, self._level = evaluation.frames, rule.level.frame, rule.level
        self.rosters: list[int] = frames.owners(frame, Frame.ROSTER)[rows].tolist()
        self.sources = np.full(len(rows), rule.source, object)
        for source, condition in reversed(rule.other_sources):
            self.sources[evaluation.at(condition, frame, rows)] = source
        sides = (rule.comparison.actual, rule.comparison.limit) if rule.comparison else (None, None)
        self.actuals, self.limits = map(self._numbers, sides)
        self.names, self.legs = entries_of(evaluation, rule.level, rows)

    def words(self, part: str | Term) -> list[str]:
        if isinstance(part, str):
            return [part] * len(self._rows)
        if part.type in (Type.TEXT, Type.LIST):
            return list(self._evaluation.table.texts.decode(self._values(part)))
        values = self._values(part).tolist()
        texts = {value: format_quantity(float(value), part.type) for value in dict.fromkeys(values)}
        return [texts[value] for value in values]

    def causes(self) -> list[str]:
        """Where a duty is only so long because a report was left out, the words that say so."""
        found, evaluation = [""] * len(self._rows), self._evaluation
        frames = evaluation.frames
        if self._frame is Frame.DUTY and len(held := held_together(frames, evaluation.program, evaluation.on)):
            begins, ends = _outer_legs(evaluation, self._level, self._rows)
            firsts = np.append(held, np.iinfo(np.intp).max)[held.searchsorted(begins, side="right")]
            for row in np.flatnonzero(firsts <= ends).tolist():
                leg = evaluation.table.leg(frames.moves[firsts[row]])
                found[row] = (
                    f". The duty runs on into {leg.id} because its pairing states a report on some legs and none "
                    "there: state one on the first leg of every duty, or on none"
                )
        return found

    def naming_absences(self, rule: Rule, messages: list[str]) -> list[str]:
        """The messages of `days_off_kept`, which give a duty's start and release, naming any absence in it."""
        found, rosters = [*messages], np.array(self.rosters, np.intp)
        starts, ends = (self._values(part) for part in rule.message if not isinstance(part, str))
        for kind, words in (("sick", "sickness"), ("leave", "leave")):
            spans, counts = self._evaluation.crews.time_off((kind,), rosters)
            rows = np.arange(len(rosters)).repeat(counts)
            for row in rows[(spans[:, 0] < ends[rows]) & (spans[:, 1] > starts[rows])].tolist():
                found[row] = found[row].replace("cuts into a day off", f"cuts into {words}")
        return found

    def _values(self, term: Term) -> Column:
        return self._evaluation.at(term.node, self._frame, self._rows)

    def _numbers(self, term: Term | None) -> list[float | None]:
        return (
            [None] * len(self._rows) if term is None else [plain_number(value) for value in self._values(term).tolist()]
        )


def entries_of(evaluation: Evaluation, level: Level, rows: Rows) -> tuple[list[str], list[tuple[str, ...]]]:
    """For each row, its name if it is a period, and the ids of its entries. A period with none has its name there."""
    if not (frame := level.frame).calendar:
        ids, (firsts, lasts) = evaluation.leg_ids, _outer_legs(evaluation, level, rows)
        edges = zip(firsts.tolist(), lasts.tolist(), strict=True)
        return [""] * len(rows), [tuple(ids[first : last + 1]) for first, last in edges]
    grid = evaluation.periods.grid(frame)
    periods = list(zip(grid.dates[rows].tolist(), grid.days[rows].tolist(), strict=True))
    distinct = dict(zip(periods, rows.tolist(), strict=True))
    known = {period: evaluation.periods.name(frame, row, level.name) for period, row in distinct.items()}
    names = [known[period] for period in periods]
    touching = evaluation.entries.between(grid.rosters[rows], grid.starts[rows], grid.ends[rows])
    return names, [ids or (name,) for ids, name in zip(touching, names, strict=True)]


def _outer_legs(evaluation: Evaluation, level: Level, rows: Rows) -> tuple[Rows, Rows]:
    frames = evaluation.frames
    firsts, lasts = frames.starts(Frame.LEG, level.frame)[rows], frames.ends(Frame.LEG, level.frame)[rows]
    return (firsts - 1, firsts) if level.is_gap else (firsts, lasts)


def violations_of(evaluation: Evaluation, rule: Rule, rows: Rows | None = None) -> Iterator[tuple[int, Violation]]:
    """Each place where the rule is broken, or only those `rows`, after the number of its roster."""
    if uniform(evaluation.value(rule.holds)):
        return
    at = _RuleRows(evaluation, rule, failing_rows(evaluation, rule) if rows is None else rows)
    names = [name and f"{name[0].upper()}{name[1:]}: " for name in at.names]
    messages = [*map("".join, zip(names, *map(at.words, rule.message), at.causes(), strict=True))]
    if rule.name == "days_off_kept" and [type(part) for part in rule.message].count(Term) == 2:
        messages = at.naming_absences(rule, messages)
    places = zip(at.rosters, at.sources, at.actuals, at.limits, at.legs, messages, strict=True)
    for roster, source, actual, limit, legs, message in places:
        yield roster, Violation(rule=rule.name, source=source, actual=actual, limit=limit, legs=legs, message=message)


def readings_of(evaluation: Evaluation, rule: Rule, only: Rows | None = None) -> Iterator[tuple[int, Reading]]:
    """Each place where the rule applies, and one reading without legs for each roster where it applies nowhere.

    With `only`, those rows and nothing else.
    """
    frame, comparison = rule.level.frame, rule.comparison
    applies = evaluation.on(exists(evaluation.program.graph, rule.level), frame)
    rows = np.flatnonzero(applies & evaluation.on(rule.when, frame) if applies.any() else applies)
    unit = comparison.actual.type.value if comparison else ""
    rows, untouched = (rows, set(range(evaluation.batch.size))) if only is None else (only, set())
    if len(rows):
        at = _RuleRows(evaluation, rule, rows)
        untouched -= set(at.rosters)
        kept, cells = evaluation.on(rule.holds, frame)[rows].tolist(), cells_used(evaluation, rule.require, frame, rows)
        for row, (actual, limit) in enumerate(zip(at.actuals, at.limits, strict=True)):
            margin = None
            if comparison and actual is not None and limit is not None:
                margin = plain_number(float(limit - actual if comparison.sign[0] == "<" else actual - limit))
            reading = Reading(
                rule=rule.name,
                source=at.sources[row],
                legs=at.legs[row],
                kept=kept[row],
                actual=actual,
                limit=limit,
                margin=margin,
                unit=unit,
                cells=cells[row],
            )
            yield at.rosters[row], reading
    for roster in untouched:
        yield roster, Reading(rule=rule.name, source=rule.source, unit=unit)


def plain_number(value: float) -> float | None:
    """A whole number as an int, and None for no value."""
    if not math.isfinite(value):
        return None
    return whole if abs(value - (whole := round(value))) < SLACK else value

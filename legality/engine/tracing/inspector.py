"""Traces of rules and values of expressions, from a ruleset that is compiled again with a record of its parts."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, lru_cache
from threading import Lock
from typing import Any, NamedTuple

from legality.document import Place, Text
from legality.engine.columns.atlas import Atlas
from legality.engine.evaluation.as_planned import PlannedView
from legality.engine.evaluation.evaluator import Evaluation
from legality.engine.tracing.sites import Site, line_of
from legality.engine.tracing.steps import Walk
from legality.engine.verdicts.checking import Subject, legs_of
from legality.engine.verdicts.explanation import readings_of
from legality.formats.verdicts import closest
from legality.model.airports import Airports
from legality.model.rosters import Roster
from legality.model.traces import Step, Trace, Values
from legality.model.verdicts import Reading
from legality.plugins.loading import Plugin, extend
from legality.rules.compiling.derivations import Derivation, RecordingScope
from legality.rules.compiling.facts import Inputs
from legality.rules.compiling.periods import calendar_of, require_anchor
from legality.rules.compiling.program import Program, Rule
from legality.rules.compiling.syntax import Syntax, parse
from legality.rules.compiling.terms import Level
from legality.rules.graph.values import Rows
from legality.rules.loading.layers import Ruleset

_NOTHING_TO_JUDGE = "there is no {} to judge"
_DOES_NOT_APPLY = "the rule applies nowhere, and this is the first place where it might have"
_AS_PLANNED = "at the planned times"
_IN_REACH = "time that the roster does not cover could still meet it"
_ADJUSTED = "a plugin adjusts it, from {}"
_EXPRESSIONS_KEPT = 8


class _Expression(NamedTuple):
    scope: RecordingScope
    program: Program
    tree: Syntax
    found: Derivation
    level: Level
    lock: Lock


class Inspector:
    """`calendar` is that of the ruleset's own file, by which an expression reads periods."""

    def __init__(
        self, ruleset: Ruleset, plugins: Sequence[Plugin], airports: Airports, calendar: Mapping[str, Any]
    ) -> None:
        self._ruleset, self._plugins, self._airports, self._calendar = ruleset, plugins, airports, calendar
        self._for_traces = cache(self._compiled)
        self._expressions = lru_cache(_EXPRESSIONS_KEPT)(self._with_expression)
        # Following a value adds nodes to the graph.
        self._lock = Lock()

    def _compiled(self, rosters: bool) -> tuple[RecordingScope, Program]:
        scope = RecordingScope(self._ruleset, Inputs(None, rosters))
        program = extend(scope, self._plugins)
        # A branch that no rule can take may still be shown.
        program.reads_calendar = True
        return scope, program

    @contextmanager
    def recorded(self, rosters: bool) -> Iterator[tuple[RecordingScope, Program]]:
        """The compiled ruleset, for one caller at a time."""
        with self._lock:
            yield self._for_traces(rosters)

    @contextmanager
    def whole(self, program: Program, subject: Subject) -> Iterator[Site | None]:
        """The site of the whole pairing or roster. A roster with neither work nor a period has none."""
        timelines = [subject.timeline] if isinstance(subject, Roster) else []
        if not legs_of(subject) and not (timelines and timelines[0].start):
            yield None
            return
        with Evaluation.of(program, Atlas(program.graph, self._airports), [subject], timelines) as evaluation:
            yield Site(evaluation, Level.ROSTER, 0)

    def _with_expression(self, expression: str, rosters: bool) -> _Expression:
        """The expression gets a program of its own, so that none grows with what callers ask."""
        scope, program = self._compiled(rosters)
        text = Text(expression, Place("the expression", expression or " "))
        scope.calendar, tree = calendar_of(self._calendar), parse(text)
        scope.compile(tree)
        scope.compile_all()
        found = scope.of_rule("", tree)
        level = found.term.level or (Level.DUTY if found.term.dated else Level.ROSTER)
        require_anchor(text, level, found.term.node)
        return _Expression(scope, program, tree, found, level, Lock())

    def values(self, expression: str, subjects: Sequence[Subject], rosters: bool, trace: bool) -> list[Values]:
        scope, program, tree, found, level, lock = self._expressions(expression, rosters)

        def value_at(site: Site) -> Step:
            step = site.step("expression", "", site.value(found.term, tree), found.term.type)
            return site.named(replace(step, steps=Walk(scope).step("", found, site).steps if trace else ()))

        def values_in(subject: Subject) -> tuple[Step, ...]:
            with lock, self.whole(program, subject) as whole:
                return tuple(value_at(whole.at(level, row)) for row in whole.members(level)) if whole else ()

        whose = "pairing" if level is Level.ROSTER and not rosters else level.name
        return [Values(id=subject.id, level=whose, values=values_in(subject)) for subject in subjects]

    def traces(self, name: str, subject: Subject) -> tuple[Trace, ...]:
        """At each place where the rule is broken, or else at the one where it comes closest to its limit."""
        with self.recorded(isinstance(subject, Roster)) as (scope, program):
            if (rule := next((each for each in program.rules if each.name == name), None)) is None:
                return (Trace(rule=name, note=f"{self._ruleset.category} crew have no such rule"),)
            if facts := program.of_a_person.get(name):
                return (replace(self._bare(rule), note=f"it reads {facts}, so trace it on a roster"),)
            with self.whole(program, subject) as whole:
                judged = whole and (rule.is_about_days or legs_of(subject))
                found = tuple(self._traces(scope, rule, whole)) if whole and judged else ()
        return found or (replace(self._bare(rule), note=_NOTHING_TO_JUDGE.format(rule.level)),)

    def _traces(self, scope: RecordingScope, rule: Rule, whole: Site) -> Iterator[Trace]:
        evaluation, rows = whole.evaluation, whole.members(rule.level)
        applying = rows[evaluation.on(rule.when, rule.level.frame)[rows]]
        readings = dict(zip(applying.tolist(), _readings(evaluation, rule, applying), strict=True))
        traces = [
            self._trace(scope, rule, whole.at(rule.level, row), it) for row, it in readings.items() if not it.kept
        ]
        for breach in PlannedView(evaluation.program).breaches(evaluation):
            found = _readings(breach.view, rule, breach.rows) if breach.rule is rule else []
            for row, reading in zip(breach.rows.tolist(), found, strict=False):
                if all(reading.legs != each.legs for each in traces):
                    trace = self._trace(scope, rule, Site(breach.view, rule.level, row), reading)
                    traces.append(replace(trace, note=_AS_PLANNED))
        if traces:
            yield from traces
        elif readings:
            nearest = closest([*readings.values()])
            row = next(row for row, reading in readings.items() if reading is nearest)
            yield self._trace(scope, rule, whole.at(rule.level, row), nearest)
        elif len(rows):
            when = self._when(Walk(scope), scope, rule, whole.at(rule.level, rows[0]))
            yield replace(self._bare(rule), legs=when[0].legs, note=_DOES_NOT_APPLY, steps=when)

    def _bare(self, rule: Rule) -> Trace:
        entry = self._ruleset.rules.get(rule.name)
        return Trace(rule=rule.name, source=rule.source, place=line_of(entry.name.place) if entry else "a plugin")

    def _trace(self, scope: RecordingScope, rule: Rule, site: Site, reading: Reading) -> Trace:
        walk = Walk(scope)
        return replace(
            self._bare(rule),
            source=reading.source,
            legs=reading.legs,
            kept=reading.kept,
            actual=reading.actual,
            limit=reading.limit,
            note=_IN_REACH if reading.kept and not site.read(rule.require) else "",
            steps=(*self._when(walk, scope, rule, site), *self._required(walk, scope, rule, site)),
        )

    def _when(self, walk: Walk, scope: RecordingScope, rule: Rule, site: Site) -> tuple[Step, ...]:
        entry = self._ruleset.rules.get(rule.name)
        if entry is None or "when" not in entry.body:
            return ()
        return (site.named(walk.step("when", scope.of_rule(rule.name, parse(entry.body["when"])), site)),)

    def _required(self, walk: Walk, scope: RecordingScope, rule: Rule, site: Site) -> Iterator[Step]:
        """A plugin's rule is Python, and has no steps."""
        if (entry := self._ruleset.rules.get(rule.name)) is None:
            return
        tree = parse(entry.body["require"])
        if rule.comparison is None:
            yield site.named(walk.step("require", scope.of_rule(rule.name, tree), site))
            return
        sides = zip(("value", "limit"), tree.parts, (rule.comparison.actual, rule.comparison.limit), strict=True)
        for kind, part, term in sides:
            step = walk.step(kind, scope.of_rule(rule.name, part), site)
            final = site.step(kind, step.name, site.read(term.node), term.type)
            note = _ADJUSTED.format(step.text) if final.number != step.number else ""
            yield site.named(replace(step, number=final.number, text=final.text, unit=final.unit, note=note))


def instead_of_tracing(ruleset: Ruleset, name: str) -> str:
    """How to look into a part of the ruleset that is no rule, or nothing if no part has this name."""
    steps = "legality eval {} FILE --trace shows its steps"
    if name in ruleset.plus or name in ruleset.greatest_of:
        return f"it is a cost account: --explain shows its amount, and {steps.format('EXPRESSION')}"
    if name in ruleset.plan_limits:
        return f"it is a limit on the whole plan: {steps.format('EXPRESSION')} for each pairing"
    if (entry := ruleset.names.get(name)) and entry.section in ("define", "parameters", "attributes"):
        return f"it is a value: {steps.format(name)}"
    return ""


def _readings(evaluation: Evaluation, rule: Rule, rows: Rows) -> list[Reading]:
    return [reading for _, reading in readings_of(evaluation, rule, rows)]

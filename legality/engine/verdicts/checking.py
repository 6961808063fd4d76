"""Explained verdicts on pairings or rosters."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from legality.engine.columns.atlas import SharedAtlas
from legality.engine.evaluation.as_planned import PlannedView
from legality.engine.evaluation.compiled.tape import LazyTape
from legality.engine.evaluation.costs import accounts_of, cost_of, paid_in
from legality.engine.evaluation.evaluator import Evaluation
from legality.engine.evaluation.seats import require_counts
from legality.engine.verdicts.assumptions import Assumptions
from legality.engine.verdicts.explanation import Figures, readings_of, violations_of
from legality.engine.verdicts.undecided import OtherPasts, still_undecided
from legality.engine.verdicts.unread import Remarks, Unread
from legality.errors import Code, InputError
from legality.formats.text.files import without_collector
from legality.model.airports import Airports
from legality.model.legs import Leg, Pairing
from legality.model.rosters import LOOSE, Roster
from legality.model.verdicts import Payment, Reading, Undecided, Verdict, Violation
from legality.rules.compiling.program import Program, Rule
from legality.rules.compiling.terms import Level
from legality.rules.graph.frames import Frame
from legality.rules.graph.values import Column, uniform

Subject = Pairing | Roster
# Each column is a pass over the legs' objects, and so many stay in the processor's cache from one to the next.
_LEGS_AT_ONCE = 25_000


class ImpossibleError(InputError):
    """The input breaks a rule that says what can be true."""

    violation: Violation


def legs_of(subject: Subject) -> Sequence[Leg]:
    return subject.timeline.legs if isinstance(subject, Roster) else subject.legs


class Checker:
    """Judges pairings, or else rosters, with one program. `general` is the same ruleset's for any input."""

    def __init__(self, program: Program, general: Program, airports: Airports, revision: str) -> None:
        self._program, self._atlas, self._revision = program, SharedAtlas(program.graph, airports), revision
        self._assumptions, self._unread = Assumptions(program), Unread(program)
        self._figures = Figures(program)
        self._judges_idle = program.reads_calendar or any(charge.of_roster for charge in program.charges)
        self._on_input = [rule for rule in program.rules if rule.on_input]
        self._planned, self._pasts = PlannedView(program), OtherPasts(program)
        self._alone = () if program.scope.inputs.rosters else OtherPasts(general).of_a_pairing
        wanted = [*program.outputs(warnings=True), *self._pasts.nodes, *self._assumptions.nodes, *self._planned.nodes]
        self._compiled = LazyTape(program, wanted, moves_known=False)

    def check(self, subjects: Sequence[Subject], explain: bool) -> list[Verdict]:
        """Only rules about its days can refuse a roster with no work on it."""
        judged = [self._size(subject) > 0 for subject in subjects]
        verdicts = iter(list(self._in_chunks([*compress(subjects, judged)], explain)))
        notes = self._unread.of([subject for subject, busy in zip(subjects, judged, strict=True) if not busy])
        return [
            next(verdicts) if busy else self._idle(subject, next(notes))
            for subject, busy in zip(subjects, judged, strict=True)
        ]

    def _idle(self, subject: Subject, unread: Remarks) -> Verdict:
        found = (*overlaps_of(subject),)
        return Verdict(
            id=subject.id,
            legal=not found,
            cost=0.0,
            violations=found,
            warnings=(),
            assumptions=unread.notes,
            undecided=unread.undecided,
            revision=self._revision,
        )

    def _size(self, subject: Subject) -> int:
        """About how many rows it takes."""
        legs = legs_of(subject)
        if not self._judges_idle:
            return len(legs)
        start, end = subject.timeline[-2:] if isinstance(subject, Roster) else (legs[0].departure, legs[-1].arrival)
        return len(legs) + (abs(end - start).days + 1 if start and end else 0)

    def _in_chunks(self, subjects: Sequence[Subject], explain: bool) -> Iterator[Verdict]:
        first = count = 0
        for stop, subject in enumerate(subjects, 1):
            count += self._size(subject)
            if count >= _LEGS_AT_ONCE or stop == len(subjects):
                with without_collector(), self._evaluate(subjects[first:stop]) as evaluation:
                    verdicts = [*self._verdicts(evaluation, subjects[first:stop], explain)]
                yield from verdicts
                first, count = stop, 0

    def require_possible(self, legs: Sequence[Leg]) -> None:
        """Refuse a schedule's legs where one alone states something impossible."""
        if rules := [rule for rule in self._on_input if rule.level is Level.LEG]:
            alone = [Pairing("", leg.origin, [leg]) for leg in legs]
            with self._evaluate(alone) as evaluation:
                _refuse(evaluation, rules, alone)

    def _evaluate(self, subjects: Sequence[Subject]) -> Evaluation:
        timelines = [subject.timeline for subject in subjects if isinstance(subject, Roster)]
        return Evaluation.of(self._program, self._atlas.covering(map(legs_of, subjects)), subjects, timelines)

    def _verdicts(self, evaluation: Evaluation, subjects: Sequence[Subject], explain: bool) -> Iterator[Verdict]:
        violations = [[*overlaps_of(subject)] for subject in subjects]
        warnings: list[list[Violation]] = [[] for _ in subjects]
        readings: list[list[Reading]] = [[] for _ in subjects]
        evaluation.prime(self._compiled)
        _refuse(evaluation, self._on_input, subjects)
        for rule in self._program.rules:
            if not uniform(evaluation.value(rule.holds)):
                self._figures.prime(evaluation, rule)
                for number, violation in violations_of(evaluation, rule):
                    if _concerns(rule, subjects[number]):
                        (warnings if rule.warning else violations)[number].append(violation)
            for number, reading in readings_of(evaluation, rule) if explain else ():
                if _concerns(rule, subjects[number]):
                    readings[number].append(reading)
        self._add_as_planned(evaluation, violations, readings if explain else None)
        missing = self._pasts.undecided(evaluation, self._planned)
        heads = self._heads(evaluation, subjects)
        costs = (heads * cost_of(evaluation, np.array([not found for found in violations]))).tolist()
        accounts, assumptions = accounts_of(evaluation) if explain else {}, self._assumptions.of(evaluation)
        payments: list[list[Payment]] = [[] for _ in subjects]
        for row, legs, account, amount in paid_in(evaluation) if explain and evaluation.crews.rosters else ():
            payments[row].append(Payment(_pairing_at(subjects[row], legs) if legs else "", account, amount))
        for row, (subject, unread) in enumerate(zip(subjects, self._unread.of(subjects, evaluation), strict=True)):
            yield Verdict(
                id=subject.id,
                legal=not violations[row],
                cost=costs[row],
                violations=tuple(violations[row]),
                warnings=tuple(warnings[row]),
                assumptions=unread.notes + assumptions[row],
                undecided=(*self._undecided(missing[row], violations[row]), *unread.undecided),
                revision=self._revision,
                readings=tuple(readings[row]),
                accounts=tuple((name, float(heads[row] * column[row])) for name, column in accounts.items()),
                payments=tuple(payments[row]),
            )

    def _heads(self, evaluation: Evaluation, subjects: Sequence[Subject]) -> Column:
        """For how many people each subject's cost is paid. Only a pairing with seats by leg has several."""
        crewing = self._program.crewing
        if not crewing.by_leg or self._program.scope.inputs.rosters:
            return np.ones(len(subjects))
        usual = sum(np.ceil(evaluation.on(node, Frame.PAIRING).round(6)) for node in crewing.seats.values())
        own = np.array([sum(each.seats.values()) if isinstance(each, Pairing) else 0 for each in subjects])
        require_counts(evaluation, own == 0)
        return np.where(own, own, usual)

    def _add_as_planned(
        self, evaluation: Evaluation, violations: list[list[Violation]], readings: list[list[Reading]] | None
    ) -> None:
        """A rule that a duty breaks both as flown and as planned is named once."""
        for rule, view, rows, rosters in self._planned.breaches(evaluation):
            self._figures.prime(view, rule)
            explained = [each for _, each in readings_of(view, rule, rows)] if readings else []
            for at, (number, found) in enumerate(violations_of(view, rule, rows)):
                own = violations[rosters[number]]
                if not any(each.rule == found.rule and each.legs == found.legs for each in own):
                    own.append(as_planned(found))
                    if readings:
                        listed = readings[rosters[number]]
                        last = max(place for place, each in enumerate(listed) if each.rule == rule.name)
                        listed.insert(last + 1, explained[at])

    def _undecided(self, missing: Mapping[str, Iterable[str]], violations: Sequence[Violation]) -> Iterator[Undecided]:
        broken = {each.rule for each in violations}
        named = broken.union(missing)
        yield from still_undecided(missing, broken)
        yield from (each for each in self._alone if each.rule not in named)


def _pairing_at(roster: Subject, legs: range) -> str:
    """A stated pairing's id, though other work such as a standby runs into it, or else that of the first entry."""
    assert isinstance(roster, Roster)
    stated = (roster.pairings[group].id for leg in legs if (group := roster.timeline.groups[leg]) != LOOSE)
    return str(next(stated, roster.timeline.legs[legs[0]].id))


def as_planned(violation: Violation) -> Violation:
    return replace(violation, message=f"As planned: {violation.message}")


def overlaps_of(subject: Subject) -> Iterator[Violation]:
    for first, second, words in subject.timeline.overlaps if isinstance(subject, Roster) else ():
        yield Violation(rule="overlap", source="built-in", actual=None, limit=None, legs=(first, second), message=words)


def _concerns(rule: Rule, subject: Subject) -> bool:
    return rule.is_about_days or bool(legs_of(subject))


def _refuse(evaluation: Evaluation, rules: Sequence[Rule], subjects: Sequence[Subject]) -> None:
    for rule in rules:
        for number, violation in violations_of(evaluation, rule):
            subject, legs = subjects[number], violation.legs
            if not _concerns(rule, subject):
                continue
            whose = f"{type(subject).__name__.lower()} {subject.id}, " if subject.id else ""
            place = f"leg {legs[0]}" if len(legs) == 1 else f"legs {legs[0]} to {legs[-1]}"
            error = ImpossibleError(Code.IMPOSSIBLE.of(violation.message, place=whose + place))
            error.violation = violation
            raise error

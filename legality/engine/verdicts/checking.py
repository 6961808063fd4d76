"""Explained verdicts on pairings or rosters."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from legality.engine.columns.crews import Crews
from legality.engine.columns.moves import Moves
from legality.engine.evaluation.costs import accounts_of, cost_of
from legality.engine.evaluation.evaluator import CHUNK, Evaluation
from legality.engine.verdicts.assumptions import Assumptions
from legality.engine.verdicts.explanation import readings_of, violations_of
from legality.engine.verdicts.unread import Unread
from legality.errors import InputError
from legality.model.airports import Airports
from legality.model.legs import Leg, Pairing
from legality.model.rosters import Roster
from legality.model.verdicts import Reading, Verdict, Violation
from legality.rules.compiling.program import Program, Rule
from legality.rules.compiling.terms import Level
from legality.stream import Batch

Subject = Pairing | Roster


class ImpossibleError(InputError):
    """The input breaks a rule that says what can be true."""

    violation: Violation


def legs_of(subject: Subject) -> Sequence[Leg]:
    return subject.timeline.legs if isinstance(subject, Roster) else subject.legs


class Checker:
    """Judges pairings, or else rosters, with one program."""

    def __init__(self, program: Program, airports: Airports, revision: str) -> None:
        self._program, self._airports, self._revision = program, airports, revision
        self._assumptions, self._unread = Assumptions(program), Unread(program.scope.attributes)
        self._on_input = [rule for rule in program.rules if rule.on_input]

    def check(self, subjects: Sequence[Subject], explain: bool) -> list[Verdict]:
        """A roster with no work on it is legal."""
        busy = self._in_chunks([subject for subject in subjects if legs_of(subject)], explain)
        notes = self._unread.of([subject for subject in subjects if not legs_of(subject)])
        idle = partial(Verdict, legal=True, cost=0.0, violations=(), warnings=(), revision=self._revision)
        verdicts = iter(list(busy))
        return [next(verdicts) if legs_of(each) else idle(id=each.id, assumptions=next(notes)) for each in subjects]

    def _in_chunks(self, subjects: Sequence[Subject], explain: bool) -> Iterator[Verdict]:
        first = count = 0
        for stop, subject in enumerate(subjects, 1):
            count += len(legs_of(subject))
            if count >= CHUNK or stop == len(subjects):
                with self._evaluate(subjects[first:stop]) as evaluation:
                    yield from self._verdicts(evaluation, subjects[first:stop], explain)
                first, count = stop, 0

    def require_possible(self, legs: Sequence[Leg]) -> None:
        """Refuse a schedule's legs where one alone states something impossible."""
        if rules := [rule for rule in self._on_input if rule.level is Level.LEG]:
            alone = [Pairing("", leg.origin, [leg]) for leg in legs]
            with self._evaluate(alone) as evaluation:
                _refuse(evaluation, rules, alone)

    def _evaluate(self, subjects: Sequence[Subject]) -> Evaluation:
        rosters = [subject for subject in subjects if isinstance(subject, Roster)]
        legs = [leg for subject in subjects for leg in legs_of(subject)]
        table = Moves(legs, self._program.graph, self._airports, [roster.timeline for roster in rosters])
        moves = 2 * np.arange(len(legs), dtype=np.int32) + np.array([leg.deadhead for leg in legs], np.int32)
        offsets = np.cumsum([0, *(len(legs_of(subject)) for subject in subjects)], dtype=np.int32)
        batch = Batch(moves, offsets, np.arange(len(subjects), dtype=np.int32))
        return Evaluation(self._program, table, batch, Crews(table, [subject.base for subject in subjects], rosters))

    def _verdicts(self, evaluation: Evaluation, subjects: Sequence[Subject], explain: bool) -> Iterator[Verdict]:
        violations: list[list[Violation]] = [[] for _ in subjects]
        warnings: list[list[Violation]] = [[] for _ in subjects]
        readings: list[list[Reading]] = [[] for _ in subjects]
        _refuse(evaluation, self._on_input, subjects)
        for rule in self._program.rules:
            for number, violation in violations_of(evaluation, rule):
                (warnings if rule.warning else violations)[number].append(violation)
            for number, reading in readings_of(evaluation, rule) if explain else ():
                readings[number].append(reading)
        costs = cost_of(evaluation, np.array([not found for found in violations])).tolist()
        accounts, assumptions = accounts_of(evaluation) if explain else {}, self._assumptions.of(evaluation)
        for row, (subject, unread) in enumerate(zip(subjects, self._unread.of(subjects, evaluation), strict=True)):
            yield Verdict(
                id=subject.id,
                legal=not violations[row],
                cost=costs[row],
                violations=tuple(violations[row]),
                warnings=tuple(warnings[row]),
                assumptions=unread + assumptions[row],
                revision=self._revision,
                readings=tuple(readings[row]),
                accounts=tuple((name, float(column[row])) for name, column in accounts.items()),
            )


def _refuse(evaluation: Evaluation, rules: Sequence[Rule], subjects: Sequence[Subject]) -> None:
    for rule in rules:
        for number, violation in violations_of(evaluation, rule):
            subject, legs = subjects[number], violation.legs
            whose = f"{type(subject).__name__.lower()} {subject.id}, " if subject.id else ""
            place = f"leg {legs[0]}" if len(legs) == 1 else f"legs {legs[0]} to {legs[-1]}"
            error = ImpossibleError(f"{whose}{place}: {violation.message}")
            error.violation = violation
            raise error

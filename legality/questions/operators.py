"""Rosters of several operators, each judged by the rules of the one that its attribute `operator` names."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from typing import Any, TypeVar, cast

from legality.errors import Code, InputError, suggest, within
from legality.model.legs import Leg, Pairing
from legality.model.rosters import Activity, Roster, operator_in
from legality.model.traces import Values
from legality.model.verdicts import Verdict
from legality.stream import ContinuationSession, Judge, RosterSession

NO_LAYER = "it chooses no layer, so check each operator's crews with --operator"
_Answer = TypeVar("_Answer")


def operator_stated(roster: Roster) -> str:
    return operator_in(roster.attributes)


def of_other_operators(rosters: Iterable[Roster], operator: str | None) -> bool:
    """Whether an engine for this operator leaves any of the rosters to another's rules."""
    return bool(operator) and any(
        operator_stated(it).casefold() not in ("", str(operator).casefold()) for it in rosters
    )


def by_operator(judge: Judge) -> Judge:
    """The judge, but each roster goes to its own operator's rules. The caller chooses, so a token's limits hold."""
    return judge if isinstance(judge, _ByOperator) else cast(Judge, _ByOperator(judge))


def judge_of(judge: Judge, roster: Roster) -> Judge:
    """The engine that judges this roster, which is the judge itself unless that came from `by_operator`."""
    return judge.of(roster) if isinstance(judge, _ByOperator) else judge


def notes_of(engine: Judge, rosters: Iterable[Roster]) -> list[str]:
    """Those of the rules of each operator."""
    judge = by_operator(engine)
    judges = dict.fromkeys(judge_of(judge, each) for each in rosters)
    return [*dict.fromkeys(note for each in judges for note in each.describe().notes)]


def judge_named(judge: Judge, operator: str) -> Judge:
    """The same rules under this operator's layer. `judge` came from `by_operator`."""
    return cast(_ByOperator, judge).named(operator)


def operators_known(judge: Judge) -> frozenset[str]:
    """Those that the ruleset or a plugin names. `judge` came from `by_operator`."""
    return cast(_ByOperator, judge).known


class _ByOperator:
    """Where the rules name no operator and none is chosen, the attribute is one like any other."""

    def __init__(self, judge: Judge) -> None:
        self._judge: Any = judge
        self._others: dict[str, Judge] = {}

    def __getattr__(self, name: str) -> Any:
        return getattr(vars(self).get("_judge"), name)

    @cached_property
    def known(self) -> frozenset[str]:
        return frozenset(self._judge._operators() if hasattr(self._judge, "_operators") else ())

    def named(self, operator: str) -> Judge:
        spellings = {name.casefold(): name for name in (*self.known, self._judge.operator or "")}
        name = operator if operator in self.known else spellings.get(operator.casefold(), operator)
        if name == (self._judge.operator or ""):
            return cast(Judge, self._judge)
        if name not in self._others:
            if self.known and name not in self.known:
                problem = f"ruleset {self._judge.name} has no operator '{name}'"
                raise Code.UNKNOWN_NAME.error(problem, suggest(name, self.known))
            if not hasattr(self._judge, "_of_operator"):
                problem = f"this engine cannot change to the operator '{name}'"
                raise Code.BAD_ARGUMENTS.error(problem, "give an Engine or a Client")
            self._others[name] = self._judge._of_operator(name)
        return self._others[name]

    def of(self, subject: Pairing | Roster) -> Judge:
        try:
            return self.named(self._chosen_by(subject) or self._judge.operator or "")
        except InputError as error:
            raise within(f"crew {subject.id}", error) from None

    def check(self, subjects: Iterable[Pairing | Roster], **how: Any) -> list[Verdict]:
        subjects = [*subjects]
        verdicts = self._in_groups(subjects, lambda judge, own: judge.check(own, **how))
        return [
            replace(verdict, assumptions=tuple(note for note in verdict.assumptions if NO_LAYER not in note))
            if self._chosen_by(subject)
            else verdict
            for subject, verdict in zip(subjects, verdicts, strict=True)
        ]

    def evaluate(self, expression: str, subjects: Iterable[Pairing | Roster], **how: Any) -> list[Values]:
        return self._in_groups([*subjects], lambda judge, own: judge.evaluate(expression, own, **how))

    def open_rosters(self, crews: Sequence[Roster], work: Sequence[Pairing | Activity]) -> RosterSession:
        """All the crews are of one operator."""
        return (self.of(crews[0]) if crews else cast(Judge, self._judge)).open_rosters(crews, work)

    def open_continuations(
        self, rosters: Sequence[Roster], schedule: Sequence[Leg], *, now: datetime, until: datetime | None = None
    ) -> ContinuationSession:
        """All the rosters are of one operator."""
        judge = self.of(rosters[0]) if rosters else cast(Judge, self._judge)
        return judge.open_continuations(rosters, schedule, now=now, until=until)

    def _chosen_by(self, subject: Pairing | Roster) -> str:
        stated = operator_stated(subject) if isinstance(subject, Roster) else ""
        return stated if stated and (self._judge.operator or self.known) else ""

    def _in_groups(
        self, subjects: Sequence[Pairing | Roster], ask: Callable[[Judge, list[Pairing | Roster]], list[_Answer]]
    ) -> list[_Answer]:
        groups, answers = defaultdict[Judge, list[int]](list), dict[int, _Answer]()
        for number, subject in enumerate(subjects):
            groups[self.of(subject)].append(number)
        for judge, numbers in (groups or {self._judge: []}).items():
            answers.update(zip(numbers, ask(judge, [subjects[at] for at in numbers]), strict=True))
        return [answers[number] for number in range(len(subjects))]

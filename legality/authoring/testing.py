"""Running a ruleset's test cases."""

import math
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from legality.authoring.cases import Case, every_case
from legality.authoring.monotonicity import false_promises
from legality.authoring.narrowing import narrowed
from legality.authoring.plans import judge_plan, limits_named, limits_of, pairings_of
from legality.document import Text
from legality.engine.engine import Engine
from legality.engine.verdicts.checking import ImpossibleError
from legality.errors import Code, Diagnostic, DutylineError, suggest
from legality.formats.rosters.parts import at_place
from legality.formats.traces import trace_lines
from legality.model.description import Description
from legality.model.legs import Pairing
from legality.model.rosters import Roster
from legality.model.values import Type, format_quantity, parse_quantity
from legality.model.verdicts import Reading, Verdict
from legality.plugins.loading import Plugin
from legality.plugins.requirements import NoOperatorError
from legality.rules.loading.layers import every_layer
from legality.rules.loading.library import Source

_SIDES = {"values": "actual", "limits": "limit"}
_MOST_TRACES, _MOST_LINES = 3, 40
_Subjects = Sequence[Pairing | Roster]


class _EngineKey(NamedTuple):
    operator: str | None
    category: str
    overrides: tuple[tuple[str, str], ...] = ()
    about: tuple[Text, ...] = ()


@dataclass(frozen=True, slots=True)
class Outcome:
    """A case passed if it has no `problems`. One that `is_broken` could not be judged."""

    name: Text
    problems: tuple[str, ...] = ()
    trace: tuple[str, ...] = ()
    is_broken: bool = False


@dataclass(frozen=True, slots=True)
class SuiteResult:
    """`outcomes` are in the order of the cases. `unseen` gives each rule with what no case saw it do.

    `false_promises` are rules that claim to be monotone, each with a pairing that shows otherwise.
    """

    name: str
    outcomes: list[Outcome]
    unseen: dict[str, str]
    false_promises: list[Diagnostic]
    seconds: float

    @property
    def cases(self) -> int:
        return len(self.outcomes)

    @property
    def failures(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.problems]


def run_cases(source: Source, plugins: Sequence[Plugin], airports: Mapping[str, str], only: str = "") -> SuiteResult:
    """Coverage is of the rules that the ruleset's own file or a plugin sets. Those it inherits have their own tests.

    With `only`, the cases whose names hold that text are run, and neither coverage nor `monotone` is tried.
    """

    def engine(key: _EngineKey) -> Engine:
        return Engine(
            narrowed(source, key.about) if key.about else source,
            operator=key.operator,
            category=key.category,
            overrides=dict(key.overrides),
            derogation="a test case",
            plugins=plugins,
            airports=airports,
        )

    began, engines = time.monotonic(), dict[_EngineKey, Engine]()
    for key in (_EngineKey(*layer) for layer in every_layer(source)):
        with suppress(NoOperatorError):
            engines[key] = engine(key)
    cases = [*every_case(source, airports, only)]
    if not cases and not only:
        path = source.paths[-1]
        raise Code.EMPTY_INPUT.error(f"{path} has no test cases", f"write some in {path.with_suffix('.test.yaml')}")
    outcomes, groups = dict[int, Outcome](), defaultdict[_EngineKey, dict[int, Case]](dict)
    for number, case in enumerate(cases):
        if isinstance(case, Case):
            key = _EngineKey(case.operator, case.category, case.overrides, tuple(case.written.get("about", ())))
            groups[key][number] = case
        else:
            outcomes[number] = _broken(*case)
    rules = [rule for each in engines.values() for rule in each.describe().rules]
    seen, subjects = set[tuple[str, bool]](), []
    for key, group in groups.items():
        try:
            judge = engines.get(key) or engine(key)
        except Exception as error:
            outcomes |= {number: _broken(case.name, error) for number, case in group.items()}
            continue
        rules += (own := judge.describe()).rules
        limits = limits_of(own)
        plain = {number: case for number, case in group.items() if not limits_named(case, limits)}
        verdicts = dict(zip(plain, _check(judge, [*plain.values()]) if plain else (), strict=True))
        for number, case in group.items():
            judged, verdict = ([case.subject], verdicts[number]) if number in plain else _as_plan(judge, case, limits)
            outcomes[number] = outcome = _outcome(judge, case, judged, verdict, own)
            subjects += [*judged] * (not outcome.is_broken and not key.about)
            if isinstance(verdict, Verdict) and not outcome.problems:
                ignored = case.written.get("ignore", ())
                seen |= {(each.rule, each.kept) for each in verdict.readings if each.legs and each.rule not in ignored}
    in_order = [outcomes[number] for number in range(len(cases))]
    if only:
        return SuiteResult(source.name, in_order, {}, [], time.monotonic() - began)
    names = dict.fromkeys(rule.name for rule in rules if rule.layer.split(",")[0] in (source.name, "a plugin"))
    missing = {name: [word for word in ("pass", "fail") if (name, word == "pass") not in seen] for name in names}
    unseen = {name: " or ".join(words) for name, words in missing.items() if words}
    disproved = dict.fromkeys(each for judge in engines.values() for each in false_promises(judge, subjects))
    return SuiteResult(source.name, in_order, unseen, list(disproved), time.monotonic() - began)


def _broken(name: Text, error: Exception) -> Outcome:
    return Outcome(name, (_in_words(error),), is_broken=True)


def _in_words(error: Exception) -> str:
    return str(error) if isinstance(error, DutylineError) else f"unexpected {type(error).__name__}: {error}"


def _as_plan(engine: Engine, case: Case, limits: set[str]) -> tuple[_Subjects, Verdict | Exception]:
    try:
        pairings = pairings_of(engine, case, named := limits_named(case, limits))
        with at_place(str(case.name.place)):
            return pairings, judge_plan(engine, pairings, named)
    except Exception as error:
        return [], error


def _outcome(engine: Engine, case: Case, judged: _Subjects, verdict: Verdict | Exception, own: Description) -> Outcome:
    if isinstance(verdict, Exception):
        return _broken(case.name, verdict)
    known = [rule.name for rule in own.rules]
    try:
        wrong = [*_differences(case, verdict, [*known, *limits_of(own)])]
    except Exception as error:
        return _broken(case.name, error)
    blamed = [*dict.fromkeys(rule for rule, _ in wrong if rule in known)]
    trace = [line for rule in blamed[:_MOST_TRACES] for line in _trace(engine, judged, rule)]
    return Outcome(case.name, tuple(words for _, words in wrong), tuple(trace))


def _trace(engine: Engine, judged: _Subjects, rule: str) -> list[str]:
    """At one place, where it fails if it does. A long one loses its deepest steps first."""
    try:
        traces = [verdict.traces[0] for verdict in engine.check(judged, trace=rule)]
        lines = [*trace_lines(min(traces, key=lambda each: (not each.legs, each.kept)))]
    except Exception as error:
        return [f"{rule} has no trace: {_in_words(error)}"]
    if len(lines) <= _MOST_LINES:
        return lines
    depths = [len(line) - len(line.lstrip()) for line in lines]
    deepest = max(sorted(depths)[_MOST_LINES], 5)
    kept = [line for line, depth in zip(lines, depths, strict=True) if depth < deepest]
    return [*kept, f"  ... and {len(lines) - len(kept)} deeper lines"] if len(kept) < len(lines) else lines


def _check(engine: Engine, cases: Sequence[Case]) -> list[Verdict | Exception]:
    """A batch that raises anything is halved until the case at fault stands alone."""
    try:
        if len(cases) == 1:
            return [_check_alone(engine, cases[0])]
        return [*engine.check([case.subject for case in cases], explain=True)]
    except Exception as error:
        if len(cases) == 1:
            return [error]
    return _check(engine, cases[: len(cases) // 2]) + _check(engine, cases[len(cases) // 2 :])


def _check_alone(engine: Engine, case: Case) -> Verdict:
    """A case may expect a rule on input to refuse it."""
    with at_place(str(case.name.place)):
        try:
            return engine.check([case.subject], explain=True)[0]
        except ImpossibleError as error:
            broken = error.violation
            if case.written["expect"] != [broken.rule]:
                raise
    seen = Reading(rule=broken.rule, source=broken.source, legs=broken.legs, kept=False)
    return Verdict(
        id=case.name,
        legal=False,
        cost=0.0,
        violations=(broken,),
        warnings=(),
        assumptions=(),
        revision=engine.revision,
        readings=(seen,),
    )


def _differences(case: Case, verdict: Verdict, known: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each way in which the verdict is not what the case expects: the rule, if it is about one, and the words."""
    written = case.written
    expect, ignored = written["expect"], written.get("ignore", [])
    for key in ("expect", "ignore", "warns", "undecided", "sources", *_SIDES):
        for name in () if isinstance(written.get(key), str) else written.get(key, ()):
            if name not in known:
                raise name.error(Code.UNKNOWN_NAME, f"there is no rule '{name}'", suggest(name, known))
    broken = [each for each in verdict.violations if each.rule not in ignored]
    if expect == "illegal":
        yield from [] if broken else [("", "it was expected to be illegal, but is legal")]
    wanted = [] if expect == "legal" else [each.rule for each in broken] if expect == "illegal" else expect
    for verb, names, found in (("break", wanted, broken), ("warn", written.get("warns"), verdict.warnings)):
        if names is not None:
            yield from ((name, f"{name} did not {verb}") for name in names if all(each.rule != name for each in found))
            yield from (
                (each.rule, f"{each.rule} was not expected to {verb}: {each.message}")
                for each in found
                if each.rule not in names
            )
    if "undecided" in written:
        missing = {each.rule: each.missing for each in verdict.undecided if each.rule not in ignored}
        yield from ((name, f"{name} is not undecided") for name in written["undecided"] if name not in missing)
        yield from (
            (name, f"{name} is undecided for want of {missing[name]}") for name in missing.keys() - written["undecided"]
        )
    yield from _figures(case, verdict)
    if "cost" in written:
        cost = parse_quantity(written["cost"], Type.NUMBER)
        if cost is None or not math.isclose(cost, verdict.cost, abs_tol=0.005):
            yield "", f"the cost is {verdict.cost:.2f}, not {written['cost']}"
            yield from (("", f"  the account {name} is {amount:.2f}") for name, amount in verdict.accounts)


def _figures(case: Case, verdict: Verdict) -> Iterator[tuple[str, str]]:
    """The values, limits and sources that are not as expected, at the last place where each rule applied."""
    last = {reading.rule: reading for reading in verdict.readings}
    for key, field in (*_SIDES.items(), ("sources", "source")):
        for rule, wanted in case.written.get(key, {}).items():
            reading = last.get(rule, Reading(rule=rule, source=""))
            found = getattr(reading, field)
            if not reading.legs:
                yield rule, f"{rule} did not apply, so it has no {key[:-1]}"
                continue
            if field != "source":
                unit = Type(reading.unit or Type.NUMBER)
                value = parse_quantity(wanted, unit)
                found = "none" if found is None else format_quantity(found, unit)
                wanted = wanted if value is None else format_quantity(value, unit)
            if found != wanted:
                yield rule, f"the {key[:-1]} of {rule} is {found}, not {wanted}"

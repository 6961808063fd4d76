"""Running a ruleset's test cases."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from legality.authoring.cases import Case, read_cases
from legality.authoring.monotonicity import false_promises
from legality.engine.engine import Engine
from legality.engine.verdicts.checking import ImpossibleError
from legality.errors import Code, InputError, suggest
from legality.formats.rosters.parts import at_place
from legality.model.description import RuleSummary
from legality.model.values import Type, format_quantity, parse_quantity
from legality.model.verdicts import Reading, Verdict
from legality.plugins.loading import Plugin
from legality.plugins.requirements import NoOperatorError
from legality.rules.loading.layers import every_layer
from legality.rules.loading.library import Source

_EngineKey = tuple[str | None, str, tuple[tuple[str, str], ...]]
_SIDES = {"values": "actual", "limits": "limit"}


@dataclass(frozen=True, slots=True)
class SuiteResult:
    """`failures` gives each failed case with what was wrong. `unseen` gives each rule with what no case saw it do.

    `false_promises` are rules that claim to be monotone, each with a pairing that shows otherwise.
    """

    cases: int
    failures: list[tuple[Case, list[str]]]
    unseen: dict[str, str]
    false_promises: list[str]


def run_cases(source: Source, plugins: Sequence[Plugin], airports: Mapping[str, str]) -> SuiteResult:
    """Coverage is of the rules that the ruleset's own file or a plugin sets. Those it inherits have their own tests."""

    def engine(operator: str | None, category: str, overrides: tuple[tuple[str, str], ...]) -> Engine:
        return Engine(
            source,
            operator=operator,
            category=category,
            overrides=dict(overrides),
            derogation="a test case",
            plugins=plugins,
            airports=airports,
        )

    engines: dict[_EngineKey, Engine] = {}
    for layer in every_layer(source):
        with suppress(NoOperatorError):
            engines[*layer, ()] = engine(*layer, ())
    groups: dict[_EngineKey, list[Case]] = defaultdict(list)
    for case in read_cases(source, airports):
        groups[case.operator, case.category, case.overrides].append(case)
    if not groups:
        path = source.paths[-1]
        raise Code.EMPTY_INPUT.error(f"{path} has no test cases", f"write some in {path.with_suffix('.test.yaml')}")
    rules = [rule for each in engines.values() for rule in each.describe().rules]
    failures, seen = [], set()
    for key, cases in groups.items():
        with at_place(str(cases[0].name.place)):
            judge = engines.get(key) or engine(*key)
        rules += (own := judge.describe().rules)
        for case, verdict in zip(cases, _check(judge, cases), strict=True):
            if wrong := list(_differences(case, verdict, own)):
                failures.append((case, wrong))
            else:
                ignored = case.written.get("ignore", ())
                seen |= {(each.rule, each.kept) for each in verdict.readings if each.legs and each.rule not in ignored}
    names = dict.fromkeys(rule.name for rule in rules if rule.layer.split(",")[0] in (source.name, "a plugin"))
    missing = {name: [word for word in ("pass", "fail") if (name, word == "pass") not in seen] for name in names}
    unseen = {name: " or ".join(words) for name, words in missing.items() if words}
    subjects = [case.subject for cases in groups.values() for case in cases]
    disproved = dict.fromkeys(each for judge in engines.values() for each in false_promises(judge, subjects))
    return SuiteResult(sum(map(len, groups.values())), failures, unseen, list(map(str, disproved)))


def _check(engine: Engine, cases: Sequence[Case]) -> list[Verdict]:
    """A batch with bad input in it is halved until that case stands alone."""
    if len(cases) == 1:
        return [_check_alone(engine, cases[0])]
    try:
        return engine.check([case.subject for case in cases], explain=True)
    except InputError:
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


def _differences(case: Case, verdict: Verdict, rules: Sequence[RuleSummary]) -> Iterator[str]:
    """Each way in which the verdict is not what the case expects, in words."""
    written, known = case.written, [rule.name for rule in rules]
    expect, ignored = written["expect"], written.get("ignore", [])
    for key in ("expect", "ignore", "warns", "undecided", "sources", *_SIDES):
        for name in () if isinstance(written.get(key), str) else written.get(key, ()):
            if name not in known:
                raise name.error(Code.UNKNOWN_NAME, f"there is no rule '{name}'", suggest(name, known))
    broken = [each for each in verdict.violations if each.rule not in ignored]
    if expect == "illegal":
        yield from [] if broken else ["it was expected to be illegal, but is legal"]
    wanted = [] if expect == "legal" else [each.rule for each in broken] if expect == "illegal" else expect
    for verb, names, found in (("break", wanted, broken), ("warn", written.get("warns"), verdict.warnings)):
        if names is not None:
            yield from (f"{name} did not {verb}" for name in names if all(each.rule != name for each in found))
            yield from (
                f"{each.rule} was not expected to {verb}: {each.message}" for each in found if each.rule not in names
            )
    if "undecided" in written:
        missing = {each.rule: each.missing for each in verdict.undecided if each.rule not in ignored}
        yield from (f"{name} is not undecided" for name in written["undecided"] if name not in missing)
        yield from (
            f"{name} is undecided for want of {missing[name]}" for name in missing.keys() - written["undecided"]
        )
    yield from _figures(case, verdict)
    if "cost" in written:
        cost = parse_quantity(written["cost"], Type.NUMBER)
        if cost is None or not math.isclose(cost, verdict.cost, abs_tol=0.005):
            yield f"the cost is {verdict.cost:.2f}, not {written['cost']}"


def _figures(case: Case, verdict: Verdict) -> Iterator[str]:
    """The values, limits and sources that are not as expected, at the last place where each rule applied."""
    last = {reading.rule: reading for reading in verdict.readings}
    for key, field in (*_SIDES.items(), ("sources", "source")):
        for rule, wanted in case.written.get(key, {}).items():
            reading = last.get(rule, Reading(rule=rule, source=""))
            found = getattr(reading, field)
            if not reading.legs:
                yield f"{rule} did not apply, so it has no {key[:-1]}"
                continue
            if field != "source":
                unit = Type(reading.unit or Type.NUMBER)
                value = parse_quantity(wanted, unit)
                found = "none" if found is None else format_quantity(found, unit)
                wanted = wanted if value is None else format_quantity(value, unit)
            if found != wanted:
                yield f"the {key[:-1]} of {rule} is {found}, not {wanted}"

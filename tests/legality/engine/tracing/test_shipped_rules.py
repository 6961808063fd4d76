"""Each shipped rule is traced on its own cases. The verdict is the referee, and the files are read back."""

from collections import defaultdict
from contextlib import suppress
from functools import cache
from pathlib import Path

import pytest

from legality import Engine
from legality.authoring.cases import Case, read_cases
from legality.engine.verdicts.checking import ImpossibleError
from legality.rules.loading.library import load_source, shipped_names

AGREEMENT = Path(__file__).parents[4] / "examples" / "agreement" / "agreement.yaml"
QUICK = "gerad", "madrid"


@cache
def lines_of(file):
    return Path(file).read_text().splitlines()


def assert_sound(step):
    """What a step says of its file is there, and a call's members account for its value."""
    file, _, line = ("" if step.place.startswith("--set") else step.place).rpartition(":")
    if file and step.kind in ("definition", "attribute"):
        assert f"{step.name.rpartition('.')[2]}:" in lines_of(file)[int(line) - 1], step
    if file and step.kind in ("cell", "parameter") and "no band" not in step.name and not step.text.startswith("["):
        assert step.text.replace("none", "no").lstrip("0") in lines_of(file)[int(line) - 1], step
    members = [each for each in step.steps if each.kind == "member"]
    call = (step.expression if step.kind == "definition" else step.name).partition("(")[0].rpartition(".")[2]
    if members and call in ("sum", "total", "time", "rolling", "calendar_days", "calendar_months", "calendar_years"):
        assert sum(each.number for each in members) == pytest.approx(step.number), step
        assert all(each.number > 0 for each in members if call != "sum"), step
    elif members and call == "count":
        assert len(members) == step.number, step
    elif members and call in ("previous", "next", "latest", "min", "max", "first", "last", "any", "all"):
        assert {each.value for each in members} == {step.value}, step


def named_by(case, verdict, seen):
    """The rules that the case is about, and those that it is the first to apply."""
    broken = {each.rule for each in (*verdict.violations, *verdict.warnings)}
    first = {each.rule for each in verdict.readings if each.legs} - seen
    return broken | first | {*case.written.get("values", ()), *case.written.get("limits", ())}


@pytest.mark.parametrize(
    "rules",
    [pytest.param(each, marks=[] if each in QUICK else pytest.mark.slow) for each in (*shipped_names(), AGREEMENT)],
    ids=lambda rules: Path(rules).stem,
)
def test_a_trace_has_the_verdicts_value_and_limit(rules):
    source, groups, seen = load_source(rules), defaultdict(list), set()
    for case in read_cases(source, {}):
        assert isinstance(case, Case)
        groups[case.operator, case.category, case.overrides].append(case)
    for (operator, category, overrides), cases in groups.items():
        engine = Engine(source, operator=operator, category=category, overrides=dict(overrides), derogation="a test")
        for case in cases:
            with suppress(ImpossibleError):
                (verdict,) = engine.check([case.subject], explain=True)
                for rule in named_by(case, verdict, seen) - {"overlap"}:
                    seen.add(rule)
                    assert_agrees(engine.check([case.subject], trace=rule)[0].traces, verdict, rule)
    assert seen


def assert_agrees(traces, verdict, rule):
    def figures(each):
        return each.legs, each.actual, each.limit, each.source

    broken = [figures(each) for each in (*verdict.violations, *verdict.warnings) if each.rule == rule]
    assert [figures(each) for each in traces if not each.kept] == broken, (verdict.id, rule)
    for trace in traces:
        assert figures(trace) in [figures(each) for each in verdict.readings if each.rule == rule], (verdict.id, rule)
        sides = {step.kind: step.number for step in trace.steps}
        assert (sides.get("value"), sides.get("limit")) == (trace.actual, trace.limit), (verdict.id, rule)
        for top in trace.steps:
            assert "plugin" not in top.note, (verdict.id, rule)
            for step in top.walk():
                assert_sound(step)

"""`legality test`."""

from pathlib import Path
from typing import Annotated

import typer

from legality.authoring.junit import as_junit
from legality.authoring.testing import SuiteResult, run_cases
from legality.cli.inputs import AirportsFlag, ManyRulesArgument, PluginFlag
from legality.errors import Code
from legality.formats.airports import read_airports
from legality.formats.text.files import write_text
from legality.plugins.loading import load_plugins
from legality.rules.loading.library import load_source
from legality.terminal import plain

FAILED = 1


def test(
    rules: ManyRulesArgument,
    plugin: PluginFlag = None,
    airports: AirportsFlag = None,
    only: Annotated[str | None, typer.Option(metavar="TEXT", help="Run the cases whose names hold this.")] = None,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the results as JUnit XML.")] = None,
) -> int:
    """Run the cases in NAME.test.yaml beside each ruleset, and try each monotone rule. Exits with 1 if any fails.

    Example: legality test acme.yaml --only rest --junit results.xml
    """
    if only == "":
        raise Code.BAD_VALUE.error("the text is empty", "give a part of a case's name", "--only")
    if junit and junit.suffix.lower() in (".yaml", ".yml", ".py", ".csv"):
        raise Code.WOULD_OVERWRITE.error(
            "this is not a name for XML", "give one such as results.xml", f"--junit {junit}"
        )
    plugins, zones, suites = load_plugins(plugin or ()), read_airports(airports) if airports else {}, []
    for source in map(load_source, rules):
        if (suite := run_cases(source, plugins, zones, only or "")).cases:
            _print(suite, is_whole=not only)
            suites.append(suite)
    if not suites:
        raise Code.EMPTY_INPUT.error("no case has this in its name", "give a part of one's name", f"--only {only}")
    if junit:
        write_text(junit, as_junit(suites))
    return FAILED if any(suite.failures or suite.false_promises for suite in suites) else 0


def _print(suite: SuiteResult, is_whole: bool) -> None:
    for outcome in suite.failures:
        print(plain(f"{outcome.name.place}: FAILED: {outcome.name}"))
        for line in (*outcome.problems, *(f"  {line}" for line in outcome.trace)):
            print(f"  {plain(line)}")
    for promise in suite.false_promises:
        print(plain(f"FAILED: {promise}"))
    passed = f"{suite.cases - len(suite.failures)} of {suite.cases} case{'s' * (suite.cases != 1)} passed"
    print(
        f"{plain(suite.name)}: {passed}" + "; every rule was seen to pass and to fail" * (is_whole and not suite.unseen)
    )
    for rule, missing in suite.unseen.items():
        print(plain(f"  no case has seen {rule} {missing}"))

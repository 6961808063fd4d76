"""`legality test`."""

from legality.authoring.testing import run_cases
from legality.cli.inputs import AirportsFlag, ManyRulesArgument, PluginFlag
from legality.formats.airports import read_airports
from legality.plugins.loading import load_plugins
from legality.rules.loading.library import load_source
from legality.terminal import plain

FAILED = 1


def test(rules: ManyRulesArgument, plugin: PluginFlag = None, airports: AirportsFlag = None) -> int:
    """Run the cases in NAME.test.yaml beside each ruleset, and try each monotone rule. Exits with 1 if any fails.

    Example: legality test acme.yaml
    """
    plugins, zones, status = load_plugins(plugin or ()), read_airports(airports) if airports else {}, 0
    for source in map(load_source, rules):
        outcome = run_cases(source, plugins, zones)
        for case, problems in outcome.failures:
            status = FAILED
            print(
                plain(f"{case.name.place}: FAILED: {case.name}"), *(f"  {plain(each)}" for each in problems), sep="\n"
            )
        for promise in outcome.false_promises:
            status = FAILED
            print(plain(f"FAILED: {promise}"))
        passed = f"{outcome.cases - len(outcome.failures)} of {outcome.cases} case{'s' * (outcome.cases != 1)} passed"
        print(
            f"{plain(source.name)}: {passed}" + ("" if outcome.unseen else "; every rule was seen to pass and to fail")
        )
        for rule, missing in outcome.unseen.items():
            print(plain(f"  no case has seen {rule} {missing}"))
    return status

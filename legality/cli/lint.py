"""`legality lint`."""

import sys
from contextlib import suppress

from legality.authoring import lint as linter
from legality.cli.inputs import AirportsFlag, ManyRulesArgument, PluginFlag
from legality.errors import InputError
from legality.formats.airports import read_airports
from legality.plugins.loading import load_plugins
from legality.rules.loading.library import load_source
from legality.terminal import plain
from legality.terminal.commands import BAD_INPUT

DOUBTFUL = 1


def lint(rules: ManyRulesArgument, plugin: PluginFlag = None, airports: AirportsFlag = None) -> int:
    """Look for mistakes in every layer. Exits with 2 if a ruleset does not load, and with 1 if it is only doubtful.

    Example: legality lint acme.yaml
    """
    plugins, zones, status = load_plugins(plugin or ()), read_airports(airports) if airports else {}, 0
    sources = []
    for name in rules if plugins else ():
        with suppress(InputError):
            sources.append(load_source(name))
    for name in rules:
        try:
            found = linter.lint(name, plugins, zones, sources)
        except InputError as error:
            found = linter.Findings([error.diagnostic], [])
        for problem in found.errors:
            print(f"error: {plain(str(problem))}", file=sys.stderr)
        for doubt in found.doubts:
            print(plain(str(doubt)))
        for note in found.notes:
            print(plain(f"note: {note}"))
        count = len(found.errors) + len(found.doubts)
        print(plain(f"{name}: {count or 'no'} problem{'s' * (count != 1)}"))
        status = max(status, BAD_INPUT if found.errors else DOUBTFUL if found.doubts else 0)
    return status

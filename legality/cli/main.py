"""The `legality` command."""

from legality.cli.check import check
from legality.cli.compile import compile
from legality.cli.diff import diff
from legality.cli.lint import lint
from legality.cli.replay import replay
from legality.cli.serve import serve
from legality.cli.show import schema, show
from legality.cli.test import test
from legality.terminal import command, new_app

app = new_app("Check airline crew pairings and rosters against rules written in YAML.")
for function in (check, test, lint, show, diff, schema, serve, replay, compile):
    command(app, function)

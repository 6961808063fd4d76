"""The `legality` command."""

from legality.cli.check import check
from legality.cli.serve import serve
from legality.terminal import command, new_app

app = new_app("Check airline crew pairings against rules written in YAML.")
command(app, check)
command(app, serve)

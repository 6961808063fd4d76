"""The `legality` command."""

from legality.cli.check import check
from legality.terminal import command, new_app

app = new_app("Check airline crew pairings against rules written in YAML.")
command(app, check)

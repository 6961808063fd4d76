"""The `solver` command."""

from legality.terminal import command, new_app
from solver.cli.solve import solve

app = new_app("Build legal crew pairings at least cost.")
command(app, solve)

"""The `solver` command."""

from legality.terminal import command, new_app
from solver.cli.assign import assign
from solver.cli.examples import examples
from solver.cli.inspect import inspect
from solver.cli.report import report
from solver.cli.run import run
from solver.cli.select import select
from solver.cli.simulate import simulate
from solver.cli.solve import solve

app = new_app("Build legal crew pairings at least cost.")
for function in (inspect, solve, run, report, simulate, assign, select, examples):
    command(app, function)

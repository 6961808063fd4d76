"""The `solver` command."""

import atexit
import gc

from legality.terminal import command, new_app
from solver.cli.assign import assign
from solver.cli.compare import compare
from solver.cli.compile import compile
from solver.cli.examples import examples
from solver.cli.inspect import inspect
from solver.cli.prices import prices
from solver.cli.report import report
from solver.cli.roster import roster
from solver.cli.run import run
from solver.cli.select import select
from solver.cli.simulate import simulate
from solver.cli.solve import solve

# Imports leave many objects that never die. Walking them, as the work goes on and again at exit, takes half a second.
gc.freeze()
atexit.register(gc.freeze)

app = new_app("Build legal crew pairings and rosters at least cost.")
for function in (inspect, solve, run, roster, report, compare, prices, simulate, assign, select, examples, compile):
    command(app, function)

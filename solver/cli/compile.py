"""`solver compile`."""

import subprocess
import sys
import time

from legality import read_schedule
from legality.errors import Code
from solver.cli.examples import SHIPPED
from solver.pairing.precompile import precompile
from solver.recovery.precompile import precompile as precompile_recovery
from solver.rostering.precompile import precompile as precompile_rostering


def compile() -> None:
    """Compile all that the first solve on this machine would, and the engine's evaluator. Use it to build an image.

    Example: solver compile
    """
    began = time.monotonic()
    with subprocess.Popen([sys.executable, "-m", "legality", "compile"], stdout=subprocess.DEVNULL) as evaluator:
        precompile(week := read_schedule(SHIPPED / "week.csv"))
        precompile_rostering(week)
        precompile_recovery(week)
    if evaluator.returncode:
        raise Code.SOLVE_FAILED.error("the evaluator did not compile", "run 'legality compile' to see why")
    print(f"The kernels are compiled and on disk, after {time.monotonic() - began:.0f} s")

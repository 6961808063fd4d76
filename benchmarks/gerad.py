"""The GERAD months through the server, beside the baseline."""

import csv
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.flags import parser_for
from benchmarks.plot import Race, plot
from benchmarks.runs import Run, data_folder, solve, warm_up
from legality.files import write_text

BASES = "BASE1,BASE2,BASE3"
# Seconds for which the baseline improves its first plan, on the small months and on the large.
_IMPROVING, _IMPROVING_LONGER = (0, 0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 11, 15, 22, 30, 45), (0, 6, 15, 30, 60)


def refereed(referee: Path, schedule: Path, run: Run, *clause: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        (plan := Path(folder) / "plan.json").write_text(json.dumps(run.plan))
        said = subprocess.run(
            [sys.executable, referee, schedule, plan, BASES, *clause], capture_output=True, text=True, check=False
        )
    totals = json.loads(said.stdout.splitlines()[-1])
    agrees = abs(totals["objective"] - run.plan["objective"]) <= 0.06
    return f"referee: {totals['faults']} faults, {'same' if agrees else 'ANOTHER'} objective"


def baseline_history(program: Path, schedule: Path, target: float, steps: Sequence[float]) -> list[tuple[float, float]]:
    """The baseline prints its cost only at the end, so it is run for longer and longer until it reaches the target."""
    history = []
    for seconds in steps:
        environment = {**os.environ, "IMPROVE": str(seconds)}
        said = subprocess.run(
            [program, schedule, BASES, "solve"], env=environment, capture_output=True, text=True, check=True
        )
        cost, took = re.findall(r"^(?:dive|improved) (\d+) .*?\bt ([\d.]+)", said.stdout, re.MULTILINE)[-1]
        history.append((float(took), float(cost)))
        if float(cost) <= target:
            break
    return history


def main(arguments: Sequence[str] | None = None) -> None:
    parser = parser_for(__doc__)
    parser.add_argument("instances", nargs="*", type=int, default=[1, 2, 3])
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--seconds", type=float, help="Instead of 60 for instances 1 to 3, and 300 for the others.")
    parser.add_argument("--bounds", type=Path, help="Optional: the objectives to time, as in benchmarks/gerad.csv.")
    parser.add_argument("--referee", type=Path, help="Optional: an outside script that judges and costs each plan.")
    parser.add_argument("--baseline", type=Path, help="Optional: an outside solver to race to the targets.")
    parser.add_argument("--plot", type=Path, help="Draw that race in this SVG file.")
    given = parser.parse_args(arguments)
    if (data := data_folder()) is None:
        return
    rows = csv.DictReader(given.bounds.read_text().splitlines()) if given.bounds else ()
    targets, races = {int(row["instance"]): float(row["target"]) for row in rows}, []
    warm_up()
    for instance in given.instances:
        schedule, target = data / "gerad" / f"gerad{instance}.csv", targets.get(instance)
        limit, runs = given.seconds or (60 if instance <= 3 else 300), []
        for seed in range(1, given.seeds + 1):
            runs.append(run := solve(schedule, "gerad", BASES, "--time-limit", limit, "--seed", seed))
            notes = [refereed(given.referee, schedule, run)] if given.referee else []
            if target:
                notes.append(f"target {target:,.0f} " + (f"at {at:.1f} s" if (at := run.reached(target)) else "MISSED"))
            print(f"GERAD {instance}, seed {seed}:", "; ".join([str(run), *notes]), flush=True)
        if target and given.baseline:
            steps = _IMPROVING if instance <= 3 else _IMPROVING_LONGER
            history = baseline_history(given.baseline, schedule, target, steps)
            worst = max(run.reached(target) or float("inf") for run in runs)
            (took, cost), earliest = history[-1], history[-2:][0][0]
            ratios = f"{worst / took:.2f} to {worst / earliest:.2f}"
            print(f"  baseline: {cost:,.0f} between {earliest} and {took} s; the slowest seed takes {ratios} of that")
            races.append(Race(f"GERAD {instance}", target, [run.history for run in runs], history))
    if given.plot and races:
        write_text(given.plot, plot(races))


if __name__ == "__main__":
    main()

"""Real and generated schedules through the server.

python -m benchmarks.airlines [CASE...]
"""

import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from benchmarks import gerad
from benchmarks.runs import data_folder, solve, warm_up


def changed_rules(data: Path) -> None:
    settings = "--set", "min_sit=0:45", "--set", "max_legs=4"
    for instance in (1, 2, 3):
        run = solve(
            data / "gerad" / f"gerad{instance}.csv", "gerad", gerad.BASES, "--time-limit", 20, settings=settings
        )
        print(f"GERAD {instance} with min_sit=0:45 and max_legs=4: {run}")


def frontier_week(data: Path) -> None:
    header, *rows = (data / "bts" / "bts-F9-2008-01.csv").read_text().splitlines(keepends=True)
    with tempfile.TemporaryDirectory() as folder:
        (week := Path(folder) / "week.csv").write_text(header + "".join(rows[:1719]))
        print(f"Frontier's first 1,719 legs: {solve(week, 'easa-short-haul', 'DEN', '--time-limit', 120)}")


CASES: dict[str, Callable[[Path], None]] = {"changed-rules": changed_rules, "frontier-week": frontier_week}
QUICK = ("changed-rules", "frontier-week")


def main(cases: Sequence[str] = QUICK) -> None:
    if unknown := set(cases) - set(CASES):
        raise SystemExit(f"there is no case '{unknown.pop()}'; choose from {', '.join(CASES)}")
    if data := data_folder():
        warm_up()
        for case in cases:
            CASES[case](data)
            sys.stdout.flush()


if __name__ == "__main__":
    main(sys.argv[1:] or QUICK)

"""The flags of the benchmarks that survey generated rosters."""

import argparse
from pathlib import Path

from benchmarks.properties import SCHEMES


def read_flags(benchmark: str, about: str | None, rosters: int) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog=f"python -m benchmarks.{benchmark}", description=about)
    parser.add_argument("--rosters", type=int, default=rosters, help="how many, for each ruleset")
    parser.add_argument("--rules", action="append", choices=SCHEMES, help="all by default")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--out", type=Path, help="a folder for the counterexamples, as files for legality check")
    options = parser.parse_args()
    if options.rosters < 1:
        parser.error("--rosters must be at least 1")
    return options

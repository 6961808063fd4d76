"""Ask the questions of generated rosters, and hold each answer against `check`."""

import argparse
import sys
import time
from pathlib import Path

from benchmarks.properties import SCHEMES
from benchmarks.questions.survey import in_words, survey
from legality import write_rosters


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.questions", description=__doc__)
    parser.add_argument("--rosters", type=int, default=500, help="how many, for each ruleset")
    parser.add_argument("--rules", action="append", choices=SCHEMES, help="all by default")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--out", type=Path, help="a folder for the counterexamples, as files for legality check")
    options, failures = parser.parse_args(), 0
    if options.rosters < 1:
        parser.error("--rosters must be at least 1")
    for rules in options.rules or SCHEMES:
        start = time.process_time()
        found = survey(rules, options.rosters, options.seed)
        print(f"{rules}, seed {options.seed}, {time.process_time() - start:.0f} s of processor time")
        print(f"  {found.rosters.total():,} rosters, {found.tried.total():,} claims, {len(found.failures)} failed")
        for name in sorted({name for name, _ in found.tried}):
            print(f"    {name}: {found.tried[name, True]:,} legal, {found.tried[name, False]:,} illegal")
        for number, (case, claim, verdict) in enumerate(found.failures):
            print(f"  FAILED {number}: {in_words(case, claim, verdict)}")
            if options.out:
                options.out.mkdir(parents=True, exist_ok=True)
                rosters = [case.line.roster("given"), *filter(None, [claim.roster])]
                write_rosters(options.out / f"{rules}-{number}.json", rosters)
        failures += len(found.failures)
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()

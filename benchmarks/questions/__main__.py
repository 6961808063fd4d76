"""Ask the questions of generated rosters, and hold each answer against `check`."""

import sys
import time

from benchmarks.properties import SCHEMES
from benchmarks.properties.flags import read_flags
from benchmarks.questions.survey import in_words, survey
from legality import write_rosters


def main() -> None:
    options, failures = read_flags("questions", __doc__, 100), 0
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

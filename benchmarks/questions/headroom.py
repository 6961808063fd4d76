"""Hold `headroom` against `check`: a flight that lasts `room` breaks no such rule, and one a minute longer does."""

import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from random import Random

from benchmarks.agreement import AGREEMENT
from benchmarks.flags import parser_for
from benchmarks.properties import SCHEMES
from benchmarks.properties.generator import generate
from benchmarks.properties.judge import Judge
from benchmarks.properties.lines import HOUR, MINUTE, Line, begins, ends, is_time_off
from benchmarks.properties.turns import midnight
from legality import CappedTotal, Engine, Leg, Roster

# Each ruleset, and the scheme whose rosters it is asked about.
RULES: dict[str, tuple[str | Path, str]] = {name: (name, name) for name in SCHEMES} | {"agreement": (AGREEMENT, "easa")}
_LONGEST, _APART = 10 * 60, 13 * HOUR
_SHARES = (1, 0.8, 0.6, 0.4, 0.25, 0.1)


def survey(name: str, count: int, seed: int) -> tuple[Counter[str], list[str]]:
    """How many trials each rule had, and the failures.

    A trial needs a room that one flight can fill, so the limits that are parameters are also tried tighter.
    """
    (rules, scheme), rng = RULES[name], Random(seed)
    lines, tried, failures = generate(Judge(SCHEMES[scheme]), count, rng), Counter[str](), list[str]()
    for share in _SHARES:
        engine = _tightened(rules, lines[0], share)
        for line, at in ((each, at) for each in lines for at in _free_instants(each, rng)):
            roster = line.roster()
            broken = {each.rule for each in engine.check([roster])[0].violations}
            for total in engine.headroom(roster, at).totals:
                if total.rule not in broken and total.unit == "duration" and 0 < total.room <= _LONGEST:
                    tried[total.rule] += 1
                    failures += (f"{it}: {total}, at {at}, share {share}" for it in _faults(engine, roster, at, total))
    return tried, failures


def _tightened(rules: str | Path, line: Line, share: float) -> Engine:
    plain = Engine(rules)
    capping = {each.rule for each in plain.headroom(line.roster(), line.start).totals if each.unit == "duration"}
    words = {rule.require.split()[-1] for rule in plain.describe().rules if rule.name in capping}
    hours = {each.name: int(each.value.partition(":")[0]) for each in plain.describe().parameters if each.name in words}
    return Engine(rules, overrides={name: f"{max(round(share * each), 1)}:00" for name, each in hours.items()})


def _free_instants(line: Line, rng: Random) -> list[datetime]:
    """Mornings between trips, so far from other work that a flight then is a duty of its own, and ends on its day."""
    work = [item for item in line.items if not is_time_off(item)]
    mornings = (midnight(ends(one), line.base, 1) + rng.randrange(6 * 60, 12 * 60) * MINUTE for one in work)
    edges = zip(mornings, work, [*work[1:], None], strict=False)
    found = [
        at
        for at, one, other in edges
        if at > ends(one) + _APART and (other is None or at + _LONGEST * MINUTE + _APART < begins(other))
    ]
    trips = [(it.legs[0].departure, it.legs[-1].arrival) for it in line.roster().pairings]
    found = [at for at in found if not any(start < at < end for start, end in trips)]
    return rng.sample(found, min(len(found), 2))


def _faults(engine: Engine, roster: Roster, at: datetime, total: CappedTotal) -> Iterator[str]:
    def breaks(minutes: float) -> bool | None:
        """None if the rule is for another kind of flight, such as a single pilot's."""
        end = at + minutes * MINUTE
        flight = Leg("added", roster.base, roster.base, at, end, report=at, release=end)
        changed = replace(roster, legs=(*roster.legs, flight), end=max(roster.end or end, end))
        readings = [it for it in engine.check([changed], explain=True)[0].readings if it.rule == total.rule]
        applies = any("added" in it.legs for it in readings)
        return not all(it.kept for it in readings) if applies else None

    if breaks(total.room):
        yield "the room breaks the rule"
    # While the flight lasts, old work may leave a rolling window and make more room.
    then = next(it for it in engine.headroom(roster, at + (total.room + 1) * MINUTE).totals if it.rule == total.rule)
    if then.room <= total.room and breaks(total.room + 1) is False:
        yield "a minute more does not"


def main() -> int:
    parser = parser_for(__doc__)
    parser.add_argument("--rosters", type=int, default=40)
    parser.add_argument("--seed", type=int, default=1)
    given, failed = parser.parse_args(), 0
    for name in RULES:
        tried, failures = survey(name, given.rosters, given.seed)
        print(f"{name}: {tried.total():,} trials of {len(tried)} rules, {len(failures)} failed", flush=True)
        print(*(f"  FAILED {each}\n" for each in failures), sep="", end="")
        failed += len(failures)
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())

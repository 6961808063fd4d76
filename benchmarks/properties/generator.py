"""Seeded rosters that lie close to the limits: about half are legal, and most others have one fault.

Lines grow a duty at a time, drawn without care for the rules. A duty that breaks one is drawn again, unless the line
still wants a fault. Faults of a rule that has had many are mostly passed over, so that rare ones get their turn.
"""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from random import Random
from typing import Any

from benchmarks.properties.judge import Judge
from benchmarks.properties.lines import DAY, HOUR, MINUTE, Line, ends
from benchmarks.properties.scheme import Scheme
from benchmarks.properties.turns import STYLES, Habits, Turn, midnight
from legality import History, Total

# More rounds let more month-long lines reach their end, and each costs a check of all that are still growing.
_ROUNDS = 30
_NO_FAULT_OF_LAW = {"legs_connect", "legs_in_order", "duties_in_order"}


@dataclass
class _Growing:
    line: Line
    habits: Habits
    until: datetime
    wanted: int
    faults: int = 0


def generate(judge: Judge, count: int, rng: Random) -> list[Line]:
    growing = everyone = [_begin(judge.scheme, rng) for _ in range(count)]
    seen: Counter[str] = Counter()
    for _ in range(_ROUNDS):
        drawn = [(each, Turn(judge.scheme, each.line, each.habits, rng).draw()) for each in growing]
        lines = [replace(each.line, items=each.line.items + turn) for each, turn in drawn]
        for each, line, verdict in zip(growing, lines, judge.verdicts([line.roster() for line in lines]), strict=True):
            if verdict is None or len(verdict.violations) > each.wanted:
                continue
            if len(verdict.violations) > each.faults:
                rule = max(verdict.violations, key=lambda violation: int(violation.legs[-1][1:])).rule
                if rule in _NO_FAULT_OF_LAW or rng.random() < seen[rule] / (2 + seen.total() / 4):
                    continue
                seen[rule] += 1
            each.line, each.faults = line, len(verdict.violations)
        growing = [each for each in growing if not each.line.items or ends(each.line.items[-1]) < each.until]
    lines = [each.line for each in everyone if each.line.items]
    return [replace(line, end=max(line.end, midnight(ends(line.items[-1]), line.base, 1))) for line in lines]


def _begin(scheme: Scheme, rng: Random) -> _Growing:
    base, whole_month = rng.choice(list(scheme.networks)), rng.random() < 0.1
    day = datetime(2027, rng.randint(1, 12), 1 if whole_month else rng.randint(1, 28), 12, tzinfo=UTC)
    start = midnight(day, base)
    category, form = rng.choice(("flight", "flight", "cabin")), rng.choice(("paired", "loose", "reports"))
    line = Line(base, category, start, start + DAY, history=_history(scheme, base, start, rng), paired=form == "paired")
    habits = Habits(rng.choice(list(STYLES)), rng.choice((5, 6, 7, 9, 13, 16, 19, 22, 23)), form == "reports")
    days = 31 if whole_month else rng.randint(4, 16)
    return _Growing(line, habits, start + days * DAY, rng.choices((0, 1, 2), (30, 65, 5))[0])


def _history(scheme: Scheme, base: str, start: datetime, rng: Random) -> History:
    """Weekly totals at some share of the limits, and sometimes a body clock that is still abroad."""
    if rng.random() < 0.25:
        return History()
    share, totals = rng.choice((0.3, 0.6, 0.8, 0.9, 0.97)), []
    weekly: dict[str, Any] = {
        name: int(share * 60 * hours * 7 / days) * MINUTE for name, (hours, days) in scheme.totals.items()
    }
    for week in range(4):
        totals.append(Total(start - 7 * (week + 1) * DAY, start - 7 * week * DAY, **weekly))
    if rng.random() < 0.2:
        totals.append(Total(start - 330 * DAY, start - 28 * DAY, block=rng.randrange(700, 900) * HOUR))
    abroad = rng.random() < 0.1
    return History(
        totals=totals,
        acclimatised_to=rng.choice(scheme.far) if abroad else base,
        away_since=start - rng.randint(20, 100) * HOUR if abroad else None,
        recovery_rest_end=start - rng.randint(0, 110) * HOUR,
    )

"""The rules of the rostering benchmark against sets of days."""

import random
from datetime import timedelta
from itertools import pairwise

from legality import Engine, Pairing, Roster
from tests.legality.trips import at, leg

FIRST, HOUR = at("01 00:00"), timedelta(hours=1)


def expected(spans):
    days = {day for start, end, _ in spans for day in range(start // 24, end // 24 + 1)}
    tests = {
        "max_credit": sum(credit for *_, credit in spans) > 85,
        "max_days_in_a_row": any(days >= {*range(day, day + 7)} for day in days),
        "min_days_off": len({*range(31)} - days) < 10,
        "min_rest": any(after[0] - before[1] < 8 for before, after in pairwise(spans)),
    }
    return {rule for rule, broken in tests.items() if broken}


def test_random_rosters_break_the_same_rules():
    rng, rosters, answers = random.Random(1), [], []
    for _ in range(400):
        hour, spans, pairings, gap = rng.randrange(24), [], [], rng.choice([30, 60, 90])
        while hour < 31 * 24:
            length, block = rng.choice([12, 24, 40, 70]), rng.choice([1, 4])
            out = leg("A-B", FIRST + hour * HOUR, block * HOUR)
            back = leg("B-A", FIRST + (hour + length - 2) * HOUR, 2 * HOUR, deadhead=True)
            pairings.append(Pairing(f"P{hour}", "A", [out, back]))
            spans.append((hour, hour + length, block + 1 + 2))
            hour += length + rng.randrange(7, gap)
        rosters.append(Roster("C", "A", pairings, start=FIRST, end=FIRST + 31 * 24 * HOUR))
        answers.append(expected(spans))
    assert [{each.rule for each in it.violations} for it in Engine("gerad-rosters").check(rosters)] == answers
    assert len(set().union(*answers)) == 4 and set() in answers

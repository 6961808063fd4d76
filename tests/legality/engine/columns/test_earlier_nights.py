"""The free days that totals prove or allow, against those of the timeline that the totals were made from."""

from datetime import timedelta
from itertools import pairwise
from random import Random

import numpy as np
import pytest

from legality import Activity, Engine, History, InputError, Roster, Total
from legality.engine.columns.clocks import Clocks
from legality.engine.columns.earlier_nights import EarlierNights
from legality.model.airports import Airports
from legality.model.times import to_minute
from legality.rules.graph.texts import Texts
from tests.legality.trips import at, write_rules

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
START = at("2027-02-20 00:00")
DAYS = [START - back * DAY for back in range(40, 0, -1)]
RULES = "duties: {break: connection.length >= 9:00}\nrules:\n"


def work(rng):
    """A duty on most days, the last one too. London keeps UTC all through them."""
    days = [day for day in DAYS if rng.random() < 0.6 or day in (DAYS[0], DAYS[-1])]
    starts = [day + rng.randrange(0, 14) * HOUR for day in days]
    return [(start, start + rng.randrange(1, 10) * HOUR) for start in starts]


def free_days(duties, step):
    """When each began, from the last back, as late as it can lie and at least `step` days before the next."""

    def is_night(day):
        opens, closes = day - 1.5 * HOUR, day + 9.5 * HOUR
        return any(min(b, closes) - max(a, opens) >= 9 * HOUR for (_, a), (b, _) in pairwise(duties))

    found = []
    for day in reversed(DAYS):
        unbroken = not any(day + 0.5 * HOUR < end and start < day + 31.5 * HOUR for start, end in duties)
        if is_night(day) and is_night(day + DAY) and unbroken and (not found or found[-1] - day > step * DAY):
            found.append(day + 0.5 * HOUR)
    return found


def exact(duties):
    edges = [*(edge for duty in duties for edge in duty), START]
    return [Total(a, b, duty=(b - a) * (number % 2 == 0)) for number, (a, b) in enumerate(pairwise(edges))]


def daily(duties):
    return [
        Total(day, day + DAY, duty=sum((b - a for a, b in duties if day <= a < day + DAY), 0 * HOUR)) for day in DAYS
    ]


def instants(word, back, totals, tmp_path):
    rule = f"  age: {{level: duty, require: 'duty.start - {word}({back}, 22:30, 09:30, 9:00) <= 0:00'}}"
    entries = [Activity("G", "ground", START, START + HOUR)]
    rosters = [Roster("C", "LHR", activities=entries, history=History(totals=each)) for each in totals]
    verdicts = Engine(write_rules(tmp_path, RULES + rule)).check(rosters)
    return [START - timedelta(minutes=verdict.violations[0].actual) for verdict in verdicts]


@pytest.mark.parametrize("back", [1, 3])
@pytest.mark.parametrize(("word", "step"), [("free_day_proven", 2), ("free_day_possible", 1)])
def test_exact_totals_give_the_true_free_days_and_daily_ones_bound_them(word, step, back, tmp_path):
    pasts = [duties for seed in range(40) if len(free_days(duties := work(Random(seed)), step)) >= back]
    truth = [free_days(duties, step)[back - 1] for duties in pasts]
    assert len(pasts) > 20
    assert instants(word, back, map(exact, pasts), tmp_path) == truth
    bounds = instants(word, back, map(daily, pasts), tmp_path)
    assert all(a <= b if word == "free_day_proven" else a >= b for a, b in zip(bounds, truth, strict=True))
    assert bounds != truth


@pytest.mark.parametrize(
    ("arguments", "cure"), [("0, 22:30, 09:30, 9:00", "whole number from 1"), ("1, 22:30, 09:30", "all fixed")]
)
def test_wrong_arguments_are_told_the_cure(arguments, cure, tmp_path):
    rule = f"  age: {{level: duty, require: 'free_day_proven({arguments}) <= duty.start'}}"
    with pytest.raises(InputError, match=cure):
        Engine(write_rules(tmp_path, RULES + rule))


@pytest.mark.parametrize("night", [(1320, 480, 480), (1320, 480, 600), (1320, 480, 601), (0, 1439, 1), (60, 240, 60)])
@pytest.mark.parametrize("nights", [0, 1, 2, 5])
def test_the_latest_rest_is_the_one_that_counting_the_nights_of_all_gives(night, nights):
    """The clocks go forward among these rests."""
    rng, texts, first = Random(1), Texts({}), to_minute(at("2027-03-20 00:00"))
    clocks, bases = Clocks(Airports(), texts), texts.encode(["LHR"] * 200)
    rests = [[(a := first + rng.randrange(14_400), a + rng.randrange(12_000)) for _ in range(3)] for _ in bases]
    until = np.array([rng.choice([np.nan, np.inf, first + 12_000]) for _ in bases])
    starts, ends = np.array(rests, float).transpose(2, 0, 1)
    ends = np.minimum(ends, until[:, None])
    held = clocks.nights(starts.ravel(), np.nan_to_num(ends).ravel(), *night[:2], bases[0], night[2]).reshape(-1, 3)
    counted = np.fmax.reduce(np.where((ends >= starts) & (held >= nights), ends, np.nan), axis=1)
    np.testing.assert_array_equal(EarlierNights([], bases, clocks, *night).latest(rests, nights, until), counted)

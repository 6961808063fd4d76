"""Rosters that are easy to misjudge. The answers are model-labelled, from the regulation's text."""

from pathlib import Path

import pytest

from legality import Engine, InputError, read_rosters
from tests.legality.trips import minutes

FOLDER = Path(__file__).parents[2] / "faults" / "easa"


def verdict_on(name, rules="easa"):
    return Engine(rules).check(read_rosters(FOLDER / f"{name}.json"))[0]


@pytest.mark.parametrize(
    ("name", "rule", "actual", "limit"),
    [
        ("acclimatised-via-stopover", "max_daily_fdp", "12:30", "11:00"),
        ("cabin-standby-no-inflight-rest", "max_daily_fdp", "10:30", "9:30"),
        ("rotation-carried-in", "zone_rest", 2, 4),
        ("late-ground-early", "early_after_late", 0, 1),
        ("east-west-outbound-only", "east_west", 2, 3),
        ("reserve-around-the-clock", "reserve_sleep", "0:00", "8:00"),
        ("split-duty-far-hotel", "max_daily_fdp", "13:30", "12:00"),
        ("local-days-on-base-clock", "two_local_days", 1, 2),
        ("extension-after-reserve", "min_rest", "16:00", "18:00"),
    ],
)
def test_it_is_illegal(name, rule, actual, limit):
    first = verdict_on(name).violations[0]
    figures = [minutes(each) if isinstance(each, str) else each for each in (actual, limit)]
    assert [first.rule, first.actual, first.limit] == [rule, *figures]


@pytest.mark.parametrize(
    "name",
    [
        "month-mostly-leave",
        "late-standby-late",
        "simulator-after-late",
        "cabin-discretion-augmented",
        "augmented-but-not-extended",
    ],
)
def test_it_is_legal(name):
    assert verdict_on(name).violations == ()


def test_the_cabins_longer_briefing_earns_nothing_after_ground_duty():
    (violation,) = verdict_on("cabin-credit-after-ground-duty", "easa-short-haul").violations
    assert (violation.rule, violation.actual, violation.limit) == ("max_daily_fdp", minutes("13:15"), minutes("12:45"))


def test_more_rest_than_flight_is_bad_input():
    with pytest.raises(InputError, match="leg A1: inflight_rest is 3:00, on a flight time of 1:00"):
        verdict_on("cabin-rest-longer-than-leg")


@pytest.mark.parametrize("rules", ["easa", "far117"])
def test_a_duty_that_one_stated_report_holds_together_says_so(rules):
    assert (
        "runs on into L1 because its pairing states a report"
        in verdict_on("report-stated-on-day-one", rules).violations[0].message
    )

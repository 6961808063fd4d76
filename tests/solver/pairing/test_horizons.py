from dataclasses import replace
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

import legality
import solver
from legality import Leg, Schedule
from legality.service.launch import running_server
from solver.pairing.methods.choices import METHODS
from solver.pairing.pattern import Pattern
from tests.solver.cases import assert_sound

# The evening's flight out can only come back with the next morning's.
DAY = [("1", "LIS", "MAD", 7, 9), ("2", "MAD", "BCN", 10, 11), ("3", "BCN", "MAD", 12, 13), ("4", "MAD", "LIS", 19, 21)]
EVERY = pytest.mark.parametrize("method", METHODS)


def days(count, first=datetime(2027, 1, 11, tzinfo=UTC), flights=DAY):
    return Schedule(
        Leg(f"{flight}/{day}", origin, to, *(first + timedelta(day, hours=hour) for hour in hours), flight=flight)
        for day in range(count)
        for flight, origin, to, *hours in flights
    )


def routes(plan):
    return sorted(" ".join(leg.id + "*" * leg.deadhead for leg in each.legs) for each in plan.pairings)


def counts(plan):
    return {stage.name: stage.count for stage in plan.stages}


@EVERY
def test_a_pairing_wraps_round_the_day(method):
    engine = legality.Engine("stockholm", overrides={"pairing_cost": 100})
    plan = solver.solve(days(1), engine, ["MAD"], method=method, horizon="daily", deadheads=False)
    assert_sound(plan, days(1), engine)
    # One pairing, with a night of ten hours and two sits of one.
    assert (routes(plan), plan.objective, plan.repeats) == (["4/0 1/0 2/0 3/0"], 112, True)
    assert [leg.departure.day for leg in plan.pairings[0].legs] == [11, 12, 12, 12]
    assert not plan.bound_proven


@EVERY
def test_no_pairing_holds_a_flight_twice(method, tmp_path):
    (rules := tmp_path / "long.yaml").write_text(
        "schema: 1\nextends: [stockholm]\nrules: {long: {level: pairing, require: pairing.legs >= 4}}\n"
    )
    schedule, engine = days(1, flights=DAY[1:3]), legality.Engine(rules)
    assert len(solver.solve(days(2, flights=DAY[1:3]), engine, ["MAD"]).pairings) == 1
    plan = solver.solve(schedule, engine, ["MAD"], method=method, horizon="daily")
    assert (plan.pairings, len(plan.uncovered)) == ((), 2)


def test_a_week_wraps_from_sunday_to_monday_through_a_server():
    with running_server("stockholm") as server, legality.Client(server.address, "stockholm") as engine:
        plan = solver.solve(days(7), engine, ["MAD"], horizon="weekly", deadheads=False)
        assert_sound(plan, days(7), engine)
    assert not plan.uncovered and any("4/6 1/0" in route for route in routes(plan))


@EVERY
def test_the_pattern_is_rolled_out_and_its_exceptions_are_repaired(method):
    extra = days(1, datetime(2027, 1, 14, tzinfo=UTC), [("8", "MAD", "AGP", 1, 2), ("9", "AGP", "MAD", 3, 4)])
    schedule = Schedule([*(leg for leg in days(6) if leg.id not in ("2/2", "3/2")), *extra])
    engine = legality.Engine("stockholm", overrides={"pairing_cost": 100})
    plan = solver.solve(schedule, engine, ["MAD"], method=method, horizon="daily", deadheads=False)
    assert_sound(plan, schedule, engine)
    assert {f"4/{day - 1} 1/{day} 2/{day} 3/{day}" for day in (1, 3, 4, 5)} <= set(routes(plan))
    assert [each.id for each in plan.uncovered] == ["1/0", "4/5"]
    assert (plan.repeats, plan.bound, plan.changed, counts(plan)["dated copies kept"]) == (False, None, (), 4)


def test_a_night_that_a_clock_change_shortens_is_found_and_flown_another_way():
    flights = [*DAY, ("5", "MAD", "LIS", 6, 8), ("6", "LIS", "MAD", 9, 11)]
    schedule = days(6, datetime(2027, 3, 24, tzinfo=ZoneInfo("Europe/Madrid")), flights)
    engine = legality.Engine("stockholm", overrides={"min_layover": "10:00", "max_layover": "23:00"})
    plan = solver.solve(schedule, engine, ["MAD"], horizon="daily")
    assert_sound(plan, schedule, engine)
    assert counts(plan)["dated copies illegal"] == 1
    assert not any("4/3 1/4" in route for route in routes(plan))
    # After the change the flights keep their local times, and the pattern goes on.
    assert any("4/4 1/5" in route for route in routes(plan))
    assert {each.id for each in plan.uncovered} <= {"1/0", "4/5"}


def test_the_days_after_the_last_whole_week_are_not_taken_for_the_pattern():
    assert [leg.id for leg in Pattern(days(10), 7 * 1440).legs] == [leg.id for leg in days(7)]


def test_a_pattern_may_ride_on_another_fleet():
    own = [leg for leg in days(1) if leg.flight == "1"]
    plan = solver.solve(own, legality.Engine("stockholm"), ["MAD"], horizon="daily", rides=days(1))
    assert routes(plan) == ["4/0* 1/0"]


def test_an_uncovered_morning_leg_is_explained_by_the_night_before():
    engine = legality.Engine("stockholm", overrides={"max_layover": "9:00"})
    plan = solver.solve([replace(leg, carry="") for leg in days(1)], engine, ["MAD"], horizon="daily")
    assert ["max_layover" in each.reason for each in plan.uncovered] == [True, True]


def test_limits_on_dates_are_refused_for_a_pattern():
    limits = solver.Limits(credit_hours={"MAD": 5})
    with pytest.raises(legality.InputError, match="dated solve"):
        solver.solve(days(2), legality.Engine("stockholm"), ["MAD"], horizon="daily", limits=limits)

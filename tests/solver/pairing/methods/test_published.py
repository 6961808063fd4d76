from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import legality
import solver
from examples.airline import BASES as AIRLINE_BASES
from examples.airline import generate
from legality.service.launch import running_server
from solver.pairing.methods.choices import METHODS
from solver.pairing.search.joining import biased
from tests.solver.cases import BASES, assert_sound, brute_force, least_objective, random_case
from tests.tiers import in_tiers

pytestmark = pytest.mark.slow

EVERY = pytest.mark.parametrize("method", METHODS)
HEURISTICS = pytest.mark.parametrize("method", ["roundtrips", "multistart"])


@pytest.fixture
def stockholm(papers):
    return legality.read_schedule(papers / "stockholm.csv")


def flown(plan):
    return {frozenset(leg.id for leg in each.legs if not leg.deadhead) for each in plan.pairings}


@pytest.mark.parametrize(
    ("overrides", "second", "fourth"),
    [({}, 113, 105), ({"overcover_penalty": 10}, 123, 115), ({"tail_change_penalty": 100}, 213, 205)],
)
def test_stockholm_has_nine_roundtrips_and_chaining_them_saves_eight(stockholm, overrides, second, fourth):
    engine = legality.Engine("stockholm", overrides=overrides)
    plan = solver.solve(stockholm, engine, ["ARN"], method="roundtrips")
    assert_sound(plan, stockholm, engine)
    assert [stage.objective for stage in plan.stages] == [None, second, None, fourth]
    assert (plan.stages[0].count, plan.objective, plan.bound) == (9, fourth, None)
    assert solver.solve(stockholm, engine, ["ARN"], method="multistart").objective == fourth


@EVERY
def test_stockholm_has_no_exact_partition(stockholm, method):
    plan = solver.solve(stockholm, legality.Engine("stockholm"), ["ARN"], method=method, deadheads=False)
    assert plan.uncovered and not any(leg.deadhead for each in plan.pairings for leg in each.legs)


@EVERY
def test_an_overcover_penalty_on_one_flight_moves_the_deadhead_off_it(stockholm, method):
    legs = [replace(leg, attributes={"overcover_penalty": "50"}) if leg.id == "F1" else leg for leg in stockholm]
    engine = legality.Engine("stockholm")
    plan = solver.solve(legs, engine, ["ARN"], method=method)
    # F3 and F4 both follow only F1, so one further crew must ride it, and a third would be a waste.
    assert plan.objective == 155 == least_objective(legs, brute_force(legs, engine, ["ARN"]), 10_000)


@pytest.mark.parametrize("seed", range(1, 6))
def test_multistart_flies_madrid_in_67_40(papers, seed):
    schedule, engine = legality.read_schedule(papers / "madrid.csv"), legality.Engine("madrid")
    plan = solver.solve(schedule, engine, ["MAD"], method="multistart", seed=seed)
    assert_sound(plan, schedule, engine)
    legs = [leg for each in plan.pairings for leg in each.legs]
    assert sum((leg.arrival - leg.departure).seconds for leg in legs) == (67 * 60 + 40) * 60
    assert (len(plan.pairings), len(legs), plan.stages[0].name) == (5, 42, "pairings found in 6,250 starts")


def test_a_draw_takes_the_entry_so_far_down_what_is_left():
    biased(order := np.arange(5), np.array([2, 0, 1, 3, 7]))
    assert order.tolist() == [2, 0, 3, 4, 1]


@pytest.mark.parametrize("seed", in_tiers(range(400, 416), 6))
def test_under_any_rules_the_heuristics_give_sound_plans(seed, tmp_path):
    schedule, engine = random_case(seed, tmp_path)
    for method, settings in (("roundtrips", None), ("multistart", solver.Multistart(constructions=20, joinings=3))):
        plan = solver.solve(schedule, engine, BASES, method=method, multistart=settings, deadheads=seed % 4 > 0)
        assert_sound(plan, schedule, engine)
        assert seed % 4 or not any(leg.deadhead for each in plan.pairings for leg in each.legs)


@HEURISTICS
def test_the_same_seed_gives_the_same_whole_plan_in_process_and_through_a_server(method):
    schedule, engine = generate(140, days=14), legality.Engine("gerad")
    plan = solver.solve(schedule, engine, AIRLINE_BASES, method=method, seed=3)
    with running_server("gerad") as server, legality.Client(server.address, "gerad") as client:
        assert solver.solve(schedule, client, AIRLINE_BASES, method=method, seed=3) == plan
    assert_sound(plan, schedule, engine)
    assert not plan.uncovered


@HEURISTICS
def test_locks_and_hard_limits_hold(papers, method):
    schedule, engine = legality.read_schedule(papers / "madrid.csv"), legality.Engine("madrid")
    [locked, *_] = previous = legality.read_pairings(papers / "madrid.published.json", schedule)
    limits = solver.Limits(credit_hours={"MAD": 50}, hard=True)
    plan = solver.solve(schedule, engine, ["MAD"], method=method, previous=previous, locked=[locked.id], limits=limits)
    assert_sound(plan, schedule, engine)
    assert locked.legs in [each.legs for each in plan.pairings]
    assert 40 * 60 < plan.cost <= 50 * 60


@EVERY
def test_alternatives_are_sound_and_differ_in_a_fifth_of_their_legs(stockholm, method):
    engine = legality.Engine("stockholm")
    best = solver.solve(stockholm, engine, ["ARN"], method=method, alternatives=3)
    plans = [best, *best.alternatives]
    assert len(plans) == 3 and best.objective == 105
    assert [plan.objective for plan in plans] == sorted(plan.objective for plan in plans)
    for plan, other in combinations(plans, 2):
        assert_sound(other, stockholm, engine)
        assert not other.uncovered and (other.bound or 0) <= 105
        assert sum(map(len, flown(plan) - flown(other))) >= 2


def test_where_only_one_plan_exists_no_alternative_is_made_up(stockholm):
    legs = [stockholm.get("F8"), stockholm.get("F9")]
    plan = solver.solve(legs, legality.Engine("stockholm"), ["ARN"], deadheads=False, alternatives=3)
    assert (plan.objective, plan.alternatives) == (21, ())


@EVERY
def test_a_crew_rides_home_on_another_fleet_and_never_operates_it(stockholm, method):
    engine, own = legality.Engine("stockholm"), [stockholm.get("F1"), stockholm.get("F4")]
    assert len(solver.solve(own, engine, ["ARN"], method=method).uncovered) == 2
    plan = solver.solve(own, engine, ["ARN"], method=method, rides=stockholm)
    assert [(leg.id, leg.deadhead) for leg in plan.pairings[0].legs] == [("F1", False), ("F4", False), ("F6", True)]
    assert (plan.objective, plan.uncovered) == (23, ())

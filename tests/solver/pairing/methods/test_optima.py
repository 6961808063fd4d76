import pytest

import legality
import solver
from examples.airline import BASES as AIRLINE_BASES
from examples.airline import generate
from tests.solver.cases import BASES, assert_sound, brute_force, least_objective, random_case
from tests.tiers import in_tiers

EXACT = pytest.mark.parametrize("method", ["enumerate", "priced"])


@pytest.mark.parametrize(
    "seed", [*range(200, 225), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(225, 250))]
)
def test_both_methods_reach_the_optimum_and_no_bound_exceeds_it(seed, tmp_path):
    schedule, engine = random_case(seed, tmp_path)
    deadheads, price = seed % 5 > 0, engine.open(schedule, BASES).outline.uncovered[0]
    optimum = least_objective(schedule, brute_force(schedule, engine, deadheads=deadheads), price)
    for method in ("enumerate", "priced"):
        plan = solver.solve(schedule, engine, BASES, method=method, deadheads=deadheads, seed=seed)
        assert_sound(plan, schedule, engine)
        assert plan.objective == pytest.approx(optimum)
        assert plan.bound_proven and plan.bound <= optimum + 1e-6


@pytest.mark.parametrize("seed", in_tiers(range(300, 320), 8))
def test_the_bound_from_prices_alone_never_exceeds_the_optimum(seed, tmp_path, monkeypatch):
    monkeypatch.setattr("solver.pairing.methods.column_generation.method.EXACT_ROWS", 0)
    schedule, engine = random_case(seed, tmp_path)
    plan = solver.solve(schedule, engine, BASES, rounds=0)
    assert plan.bound_proven
    assert plan.bound <= solver.solve(schedule, engine, BASES, method="enumerate").objective + 1e-6


@EXACT
@pytest.mark.parametrize(
    ("overrides", "optimum"), [({}, 105), ({"overcover_penalty": 10}, 115), ({"tail_change_penalty": 100}, 205)]
)
def test_stockholm_costs_what_its_formula_gives(papers, method, overrides, optimum):
    schedule, engine = (
        legality.read_schedule(papers / "stockholm.csv"),
        legality.Engine("stockholm", overrides=overrides),
    )
    plan = solver.solve(schedule, engine, ["ARN"], method=method)
    assert_sound(plan, schedule, engine)
    assert (plan.objective, plan.bound, plan.uncovered) == (optimum, pytest.approx(optimum), ())


@EXACT
def test_madrid_takes_67_40_in_five_pairings(papers, method):
    schedule, engine = legality.read_schedule(papers / "madrid.csv"), legality.Engine("madrid")
    plan = solver.solve(schedule, engine, ["MAD"], method=method)
    assert_sound(plan, schedule, engine)
    minutes = sum((leg.arrival - leg.departure).seconds / 60 for pairing in plan.pairings for leg in pairing.legs)
    assert (minutes, len(plan.pairings), plan.uncovered) == (67 * 60 + 40, 5, ())


def test_enumerate_refuses_a_large_schedule_and_names_priced():
    with pytest.raises(legality.InputError, match='method="priced", or deadheads=False'):
        solver.solve(generate(600), legality.Engine("easa-short-haul"), AIRLINE_BASES, method="enumerate")

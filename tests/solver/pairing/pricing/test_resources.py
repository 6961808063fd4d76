"""A search that follows watches, and a relaxed network, against brute force."""

import random
from dataclasses import replace

import numpy as np
import pytest

import legality
import solver
from legality.stream import Status
from solver.pairing.network import relaxed_duties
from solver.pairing.network.network import build_network
from solver.pairing.pricing.pricer import Pricer
from solver.pairing.pricing.resources import WarmStart
from tests.legality.rules.compiling.test_fuzz import SCALE, expression
from tests.legality.rules.compiling.test_language import FRAME
from tests.legality.trips import write_rules
from tests.solver.cases import (
    BASES,
    assert_sound,
    brute_force,
    least_objective,
    problem_of,
    random_case,
    random_schedule,
    shape,
)
from tests.tiers import in_tiers


def drawn_case(seed, folder):
    """Two rules and a cost from the grammar, of which brute force finds some pairings legal and some not."""
    rng = random.Random(seed)
    while True:
        one, other, paid = rng.choices(["leg", "sit", "duty", "duty", "rest", "pairing"], k=3)
        text = (
            f'{FRAME}rules:\n  a: {{level: {one}, require: "{expression(rng, "B")}"}}\n'
            f'  b: {{level: {other}, require: "{expression(rng, "B")}"}}\n'
            "  c: {level: duty, require: duty.length <= 9:00}\n"
            "cost:\n  uncovered: 3000\n  greatest_of: {pay: {duty: 'max(duty.block, 3:00)'}}\n"
            f'  plus: {{drawn: {{{paid}: "min(max(otherwise({expression(rng, "D")}, 0:00), 0:00), 9:00)"}}}}\n'
        )
        try:
            engine, schedule = legality.Engine(write_rules(folder, text)), random_schedule(rng, 11)
            if len(brute_force(schedule, engine)) > 10:
                return schedule, engine
        except legality.InputError:
            continue


def reduced_costs(schedule, costs, duals):
    """The least for each base and first leg."""
    price, least = dict(zip((leg.id for leg in schedule), duals, strict=True)), {}
    for (base, legs), cost in costs.items():
        reduced = cost - sum(price[id] for id, deadhead in legs if not deadhead)
        least[base, legs[0][0]] = min(reduced, least.get((base, legs[0][0]), 0))
    return least


def found_by(pricer, duals):
    found = pricer.cheapest(duals, -1e-6, 10**7, thorough=True)
    pairings = pricer.network.problem.pairings(found.batch)
    assert found.exhaustive and found.sure.all()
    return found, {(each.base, each.legs[0].id): value for each, value in zip(pairings, found.reduced, strict=True)}


@pytest.mark.parametrize("seed", in_tiers(range(16 * SCALE), 6))
def test_following_every_watch_prices_exactly_and_loses_nothing(seed, tmp_path):
    schedule, engine = (drawn_case if seed % 3 == 0 else random_case)(seed, tmp_path)
    problem, rng, costs = problem_of(schedule, engine), np.random.default_rng(seed), brute_force(schedule, engine)
    warm_start = WarmStart(watches=tuple(range(len(problem.outline.watches))))
    pricer = Pricer(build_network(problem, rng), 0, len(schedule), warm_start)
    for _ in range(3):
        duals = rng.uniform(-50, 500, len(schedule))
        found, least = found_by(pricer, duals)
        # Where the roles of two legs decide on the rest between them, the network holds the least of each reading.
        loose = problem.outline.connections_by_deadheads
        assert loose or (problem.judge(found.batch).status == Status.LEGAL).all()
        for start, value in reduced_costs(problem.legs, costs, duals).items():
            assert least.get(start, 0) <= value + 1e-2
            assert loose or least.get(start, 0) == pytest.approx(value, abs=1e-2)
    everything = pricer.cheapest(np.zeros(len(schedule)), np.inf, 10**7, every=10**5)
    assert {*costs} <= {*map(shape, problem.pairings(everything.batch))}


@pytest.mark.parametrize("seed", in_tiers(range(1000, 1000 + 12 * SCALE), 4))
def test_the_bound_never_exceeds_the_optimum(seed, tmp_path):
    schedule, engine = drawn_case(seed, tmp_path)
    best, plan = least_objective(schedule, brute_force(schedule, engine), 3000), solver.solve(schedule, engine, BASES)
    assert_sound(plan, schedule, engine)
    assert plan.bound_proven
    assert plan.bound <= best + 1e-3
    assert plan.objective == pytest.approx(best)


@pytest.mark.parametrize("seed", in_tiers(range(14 * SCALE), 5))
def test_relaxed_duties_are_at_least_as_good_as_any_legal_ones(seed, tmp_path):
    schedule, engine = random_case(seed, tmp_path)
    if seed % 2:
        engine = legality.Engine(["far117-domestic", "easa-short-haul"][seed % 4 // 2])
    problem, rng, costs = problem_of(schedule, engine), np.random.default_rng(seed), brute_force(schedule, engine)
    problem.outline = replace(problem.outline, longest_duty=min(problem.outline.longest_duty, 1e6))
    duals = rng.uniform(0, 2 * max(costs.values(), default=1) / 3, len(schedule))
    network = relaxed_duties.relaxed(build_network(problem, rng), duals, np.arange(len(schedule)), True, most_listed=0)
    _, least = found_by(Pricer(network, 0, len(schedule)), duals)
    for start, value in reduced_costs(problem.legs, costs, duals).items():
        assert least.get(start, 0) <= value + 1e-2

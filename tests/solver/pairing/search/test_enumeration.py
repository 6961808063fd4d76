import numpy as np
import pytest

import legality
from solver.pairing.model.columns import Columns
from solver.pairing.network.connections import connect
from solver.pairing.network.network import build_network
from solver.pairing.pricing.pricer import Pricer
from solver.pairing.search.enumeration import Walk
from tests.solver.cases import brute_force, problem_of, random_case, shape
from tests.tiers import in_tiers

# Radu (2018), with the two misprinted costs worked out again from its formula.
STOCKHOLM = {
    "F1 F3 F7": 26,
    "F1 F3 F7 F8 F9": 39,
    "F1 F3 F10": 44,
    "F1 F4 F5 F7": 23,
    "F1 F4 F5 F7 F8 F9": 36,
    "F1 F4 F5 F10": 41,
    "F1 F4 F6": 23,
    "F1 F4 F6 F8 F9": 39,
    "F8 F9": 21,
    "F2 F5 F7": 25,
    "F2 F5 F10": 43,
    "F2 F5 F7 F8 F9": 38,
    "F2 F6": 25,
    "F2 F6 F8 F9": 41,
}


def listed(problem):
    *arcs, _ = connect(problem, np.inf, np.random.default_rng(0))
    columns = Columns.join(list(Walk(problem, arcs, np.ones(problem.row_count, bool)).pairings()))
    found = dict(zip(map(shape, problem.pairings(columns.batch)), columns.cost.tolist(), strict=True))
    assert len(found) == len(columns)
    return found


@pytest.mark.parametrize("seed", in_tiers(range(60), 25))
def test_pruned_searches_lose_no_pairing_that_brute_force_finds(seed, tmp_path):
    schedule, engine = random_case(seed, tmp_path)
    problem = problem_of(schedule, engine, deadheads=seed % 7 > 0)
    expected = brute_force(schedule, engine, deadheads=problem.deadheads)
    assert listed(problem) == expected

    network = build_network(problem, np.random.default_rng(0))
    found = Pricer(network, 0, len(schedule)).cheapest(np.zeros(len(schedule)), np.inf, 10**7, every=10**5)
    # Where a deadhead moves the break between duties, a pairing is offered under both readings, and the lesser counts.
    offers = zip(map(shape, problem.pairings(found.batch)), found.estimates, strict=True)
    estimates = dict(sorted(offers, reverse=True))
    assert network.complete and found.exhaustive
    assert all(estimates[pairing] <= cost + 1e-3 for pairing, cost in expected.items())


@pytest.mark.parametrize("seed", range(100, 130))
def test_pricing_with_dominance_finds_the_least_reduced_cost(seed, tmp_path):
    schedule, engine = random_case(seed, tmp_path)
    rng = np.random.default_rng(seed)
    pricer = Pricer(build_network(problem_of(schedule, engine), rng), 0, len(schedule))
    duals = rng.uniform(-50, 400, len(schedule))
    everything = pricer.cheapest(duals, np.inf, 10**7, every=10**5)
    assert pricer.cheapest(duals, 1e9, 10**7).reduced.min(initial=1e9) == pytest.approx(
        everything.reduced.min(initial=1e9)
    )


def test_stockholm_has_exactly_the_published_fourteen_pairings(papers):
    schedule = legality.read_schedule(papers / "stockholm.csv")
    found = listed(problem_of(schedule, legality.Engine("stockholm"), ("ARN",)))
    assert {(" ".join(id for id, _ in legs), cost) for (_, legs), cost in found.items()} == set(STOCKHOLM.items())

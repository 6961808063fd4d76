"""Few trips that fit under a cap on hours with no minute to spare."""

import random

import pytest

import solver
from tests.solver.rostering.months import person, trip


@pytest.mark.parametrize("seed", [1, 6, 11])
def test_wishes_do_not_cost_a_seat_that_a_tighter_packing_fills(rules, searching, seed):
    engine = rules(
        'rules: {hours: {level: roster, require: "roster.sum(duty.block) <= 20:00"}}\ncost: {uncovered: 1000}'
    )
    rng, halves = random.Random(seed), []
    crews = [person(f"C{number}", 20) for number in range(3 + seed % 4)]
    for _ in crews:
        one, other = rng.randint(8, 20), rng.randint(8, 16)
        halves += one, other, 40 - one - other
    rng.shuffle(halves)
    trips = [trip(f"P{day}", day, hour=1, block=size / 4) for day, size in enumerate(halves)]
    wishes = [
        solver.Wish(crew.id, "pairing", each.id, points=rng.choice([20, 50, 90]))
        for crew in crews
        for each in rng.sample(trips, 3)
    ]
    assert solver.roster(trips, crews, engine, wishes=wishes).staffing.empty_seats == ()

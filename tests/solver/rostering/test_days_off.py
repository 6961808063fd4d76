"""Days off are placed under any rule or cost that reads them, as well as brute force places them."""

import itertools
import math
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import legality
import solver
from legality import Activity, Engine
from legality.stream import Batch
from tests.solver.rostering.months import DAY, START, person, trip

FAULTS = Path(__file__).parents[2] / "faults" / "planning"
WEEK = [Activity(f"O{day}", "off", START + day * DAY, START + (day + 1) * DAY) for day in range(7)]
HEAD = "calendar: {clock: UTC}\n"


def random_rules(rng, more):
    rules = {
        "least": f"{{level: week, require: week.days_off >= {rng.randint(1, 3)}}}",
        "most": f"{{level: week, require: week.days_off <= {rng.randint(3, 4)}}}",
        "not_on": f"{{level: day, when: day.weekday == {rng.randint(1, 7)}, require: not day.is_off}}",
        "weekend": "{level: week, require: week.any(day.is_weekend and day.is_off)}",
        **more,
    }
    costs = {
        "paid_off": f"{{week: {rng.choice([10, 50])} * week.days_off}}",
        "short": '{week: "70 * max(4 - week.days_off, 0)"}',
        "dear_day": f'{{day: "(90 if day.weekday == {rng.randint(1, 7)} else 5) if day.is_off else 0"}}',
    }
    rules, costs = (
        "".join(f"\n    {name}: {each[name]}" for name in rng.sample(sorted(each), count))
        for each, count in ((rules, 3), (costs, rng.randint(1, 2)))
    )
    return f"{HEAD}rules:{rules}\ncost:\n  uncovered: 1000\n  plus:{costs}\n"


def least_cost(engine, crew, pairings):
    busy = {(each.legs[0].departure - START) // DAY for each in pairings}
    free = [off for day, off in enumerate(WEEK) if day not in busy]
    placings = itertools.chain.from_iterable(itertools.combinations(free, size) for size in range(len(free) + 1))
    verdicts = engine.check([replace(crew, pairings=pairings, activities=each) for each in placings])
    return min((each.cost for each in verdicts if each.legal), default=math.inf)


def brute_force(engine, pairings):
    """For two people who are alike."""
    lines = [line for size in range(len(pairings) + 1) for line in itertools.combinations(pairings, size)]
    costs = {tuple(each.id for each in line): least_cost(engine, person("A"), line) for line in lines}
    return min(
        costs[a] + costs[b] + 2000 * (len(pairings) - len(a) - len(b))
        for a, b in itertools.product(costs, repeat=2)
        if not {*a} & {*b}
    )


def cases(rules, seeds, **more):
    for seed in seeds:
        rng = random.Random(seed)
        engine = rules(random_rules(rng, more))
        pairings = [trip(f"P{day}", day, block=rng.choice([1, 1.5, 2])) for day in sorted(rng.sample(range(7), 4))]
        yield engine, pairings, brute_force(engine, pairings)


@pytest.mark.parametrize("seeds", [range(3), pytest.param(range(3, 40), marks=pytest.mark.slow)])
def test_small_months_equal_brute_force_over_every_placing(rules, seeds):
    hours = '{level: roster, require: "roster.sum(duty.block) <= 6:00"}'
    for engine, pairings, best in cases(rules, seeds, hours=hours):
        found = solver.roster(pairings, [person("A"), person("B")], engine)
        assert (found.objective, found.optimal) == (pytest.approx(best), True)
        assert all(each.legal for each in engine.check(found.rosters))


@pytest.mark.parametrize("seeds", [range(2), pytest.param(range(2, 12), marks=pytest.mark.slow)])
def test_the_search_alone_fills_as_many_seats_and_claims_no_proof(rules, searching, seeds):
    """Under rules on days off alone. Four trips are too few to learn a cap on hours from, and it may pack badly."""
    for engine, pairings, best in cases(rules, seeds):
        found = solver.roster(pairings, [person("A"), person("B")], engine)
        assert (found.objective // 2000, found.optimal) == (best // 2000, False)
        assert all(each.legal for each in engine.check(found.rosters))


def test_a_least_and_a_most_of_days_off_leave_no_seat_empty():
    engine = Engine(FAULTS / "days-off.yaml")
    crews = legality.read_crew_list(FAULTS / "days-off-crews.csv")
    found = solver.roster(legality.read_pairings(FAULTS / "days-off-plan.json"), crews, engine)
    assert not found.staffing.empty_seats
    assert [each.legal for each in engine.check(found.rosters)] == [True, True]


def test_no_proof_is_claimed_where_the_placings_are_too_many_to_try(rules, monkeypatch):
    engine = rules("""
rules: {days_off: {level: week, require: week.days_off >= 1}}
cost: {plus: {paid_off: {week: 10 * week.days_off}}, uncovered: 1000}
""")
    found = solver.roster([trip("P", 0)], [person("A")], engine)
    assert (found.objective, found.bound, found.optimal) == (10, 10, True)
    monkeypatch.setattr("solver.rostering.surrogate.placing._MOST_PLACINGS", 10)
    found = solver.roster([trip("P", 0)], [person("A")], engine)
    assert (found.objective, found.bound, found.optimal) == (10, None, False)


def test_the_outline_names_the_rules_that_no_day_off_changes_and_their_windows(rules):
    engine = rules(f"""{HEAD}
rules:
  least: {{level: week, require: week.days_off >= 2}}
  hours: {{level: leg, require: "rolling(calendar.block, 72:00) <= 3:00"}}
  each_day: {{level: day, require: not day.is_off}}
""")
    session = engine.open_rosters([person("A")], [trip("P", 0), trip("Q", 1), *WEEK[2:]])
    names = session.outline.rules
    assert {names[rule] for rule in session.outline.blind_to_days_off} & {"least", "hours", "each_day"} == {"hours"}
    assert {(names[rule], minutes / 60) for rule, minutes in session.outline.windows} >= {("hours", 72), ("least", 168)}
    lines = [[0, 1, *range(2, 2 + count)] for count in range(6)]
    measure = [names.index("least"), names.index("each_day")]
    rulings = session.judge(Batch.of(lines, bases=[0] * 6), measure, summed=True).result()
    assert np.allclose(rulings.excess, [[max(2 - count, 0), count] for count in range(6)])

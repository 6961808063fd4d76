from dataclasses import replace
from datetime import timedelta

import pytest

import legality
import solver
from examples.airline import BASES, generate
from solver.cli.summary import summary
from tests.solver.cases import START


def reasons(*hops, rules="gerad", **settings):
    legs = [
        legality.Leg(f"L{number}", origin, destination, START + timedelta(hours=off), START + timedelta(hours=on))
        for number, (origin, destination, off, on) in enumerate(hops, 1)
    ]
    return {each.id: each.reason for each in solver.solve(legs, legality.Engine(rules), ["MAD"], **settings).uncovered}


@pytest.mark.parametrize("method", ["priced", "enumerate"])
def test_a_leg_with_no_way_from_or_to_a_base_says_which(method):
    assert reasons(("LIS", "MAD", 1, 2), ("MAD", "ATH", 3, 6), method=method) == {
        "L1": "no flights from a base reach LIS before it departs",
        "L2": "no flights lead from ATH to a base after it arrives",
    }


def test_a_leg_that_a_rule_blocks_names_the_rule():
    assert "breaks min_sit (Sit of 0:15" in reasons(("MAD", "LIS", 1, 2), ("LIS", "MAD", 2.25, 3))["L1"]
    assert "breaks max_block" in reasons(("MAD", "JFK", 1, 10), ("JFK", "MAD", 30, 37))["L1"]


@pytest.mark.parametrize("method", ["priced", "enumerate"])
def test_a_layover_that_is_too_short_or_else_too_long_names_both_rules(tmp_path, method):
    # The flights back leave 9 and 10 hours after the first lands, or 57. The last is 9 or 57 hours after a flight out.
    hops = ("MAD", "LIS", 8, 9), ("LIS", "MAD", 18, 19), ("LIS", "MAD", 19, 20)
    hops += ("MAD", "LIS", 56, 57), ("LIS", "MAD", 66, 67)
    found = reasons(*hops, rules="far117-domestic", method=method)
    for leg, rule in (("L1", "min_layover"), ("L5", "min_rest")):
        assert f"breaks {rule}" in found[leg] and "waits longer there breaks max_layover" in found[leg]
    (path := tmp_path / "longer.yaml").write_text(
        "schema: 1\nextends: far117-domestic\nparameters: {max_layover: 60:00}"
    )
    assert not {"L1", "L5"} & reasons(*hops, rules=path, method=method).keys()


def test_a_leg_that_costs_more_to_fly_than_to_leave_says_so(tmp_path):
    (path := tmp_path / "cheap.yaml").write_text("schema: 1\nextends: gerad\ncost: {uncovered: 100}\n")
    assert (
        "costs 240, and leaving it costs 100" in reasons(("MAD", "LIS", 1, 2), ("LIS", "MAD", 3, 4), rules=path)["L1"]
    )


def test_a_leg_that_needs_a_deadhead_says_so_when_there_are_none():
    [reason] = reasons(("MAD", "LIS", 1, 2), ("LIS", "MAD", 3, 4), ("LIS", "MAD", 9, 10), deadheads=False).values()
    assert "deadheads are not allowed" in reason


@pytest.mark.parametrize(
    ("objective", "bound", "uncovered", "gap"),
    [(1000, 990, 0, 0.01), (51_000, 50_990, 50_000, 0.01), (51_000, 1000, 50_000, 1.0)],
)
def test_the_net_gap_is_not_flattered_by_legs_that_nobody_can_fly(objective, bound, uncovered, gap):
    plan = solver.solve(generate(20, seed=1, days=1), legality.Engine("gerad"), BASES, rounds=0)
    plan = replace(plan, objective=objective, bound=bound, penalties={"uncovered": uncovered})
    assert (plan.net_gap, plan.gap) == (pytest.approx(gap), pytest.approx(1 - bound / objective))
    assert f"gap {gap:.2%}" in summary(plan)

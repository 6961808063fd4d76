from itertools import pairwise

import pytest

import legality
import solver
from examples.airline import BASES, generate


class NoNightsInLisbon:
    @legality.hookimpl
    def bind(self):
        return legality.Binding(operators=["acme"], categories=["cabin"])

    @legality.hookimpl
    def extend(self, rules):
        rules.rule("no_lisbon", lambda pairing: "LIS" not in layovers(pairing), message="A layover in Lisbon")


def layovers(pairing):
    return [a.destination for a, b in pairwise(pairing.legs) if (b.departure - a.arrival).total_seconds() > 8 * 3600]


@pytest.mark.parametrize(
    ("operator", "category", "bound"), [("acme", "cabin", True), ("acme", "flight", False), ("other", "cabin", False)]
)
def test_a_plugin_changes_verdicts_and_plans_for_one_operators_cabin_crew_only(operator, category, bound):
    schedule = generate(70, seed=1, days=3)
    plain = legality.Engine("easa-short-haul", operator=operator, category=category)
    plugged = legality.Engine("easa-short-haul", operator=operator, category=category, plugins=[NoNightsInLisbon()])
    before, after = (solver.solve(schedule, engine, BASES, rounds=4) for engine in (plain, plugged))
    in_lisbon = ["LIS" in layovers(pairing) for pairing in before.pairings]
    assert any(in_lisbon)
    assert [not verdict.legal for verdict in plugged.check(before.pairings)] == [bound and each for each in in_lisbon]
    if bound:
        assert not any("LIS" in layovers(pairing) for pairing in after.pairings)
        assert after.objective > before.objective
    else:
        assert after.pairings == before.pairings

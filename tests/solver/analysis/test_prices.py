"""On a schedule small enough for every solve to be exact, a price is the difference between two optima."""

from dataclasses import replace
from itertools import pairwise

import pytest

import legality
import solver
from examples.airline import BASES, generate
from legality import Engine, InputError
from legality.errors import DutylineWarning
from legality.service.launch import running_server

pytestmark = pytest.mark.slow

LEGS, ENGINE = generate(40, days=3), Engine("easa-short-haul")


def optimum(**overrides):
    return solver.solve(LEGS, Engine("easa-short-haul", overrides=overrides), BASES[:2]).objective


def test_each_price_is_that_of_a_solve_from_cold_and_a_looser_rule_is_never_dearer(tmp_path):
    values = ["8:00", "10:00", "14:00", "15:00"]
    found = solver.prices(LEGS, ENGINE, BASES[:2], vary={"max_duty": values})
    assert [each.value for each in found.prices] == values and found.prices[0].change > 0 == found.prices[2].change
    assert all(tight.change >= loose.change for tight, loose in pairwise(found.prices))
    true = optimum(max_duty="8:00") - optimum()
    assert found.prices[0].change == pytest.approx(true)
    assert found.prices[0].least - 1e-6 <= true <= found.prices[0].most + 1e-6
    assert found.prices[0].plan.rules.overrides == {"max_duty": "8:00"} and not found.prices[0].study
    found.write(tmp_path / "prices.html")
    assert (tmp_path / "prices.html").read_text().count("<rect") == len(found.to_frame()) - 1 == 4


def test_with_nothing_named_the_operators_binding_limits_are_ranked_and_the_laws_left_alone():
    engine = Engine("easa-short-haul", overrides={"max_legs": 3})
    found = solver.prices(LEGS, engine, BASES[:2])
    steps = {each.parameter: each.value for each in found.prices}
    assert steps["max_legs"] == "4"
    assert {*steps} <= {each.name for each in engine.describe().parameters if "easa-short-haul" in each.layer} | {
        *engine.choice.overrides
    }
    changes = [each.change for each in found.prices]
    assert changes == sorted(changes) and changes[0] < 0 >= changes[-1] and not any(it.study for it in found.prices)


def test_the_law_is_priced_through_a_server_as_a_study():
    with running_server("easa-short-haul") as server, legality.Client(server.address, "easa-short-haul") as client:
        (price,) = solver.prices(LEGS, client, BASES[:2], vary={"min_rest_away": ["8:00"]}).prices
    assert price.study and price.change <= 0 and "not to be flown" in " ".join(price.plan.assumptions)


def test_a_wrong_name_is_refused_before_any_solve():
    with pytest.raises(InputError, match=r'vary={"max_dutys": \["3"]}: .*did you mean'):
        solver.prices(LEGS, ENGINE, BASES, vary={"max_dutys": [3]}, progress=pytest.fail)


@pytest.mark.parametrize("proven", [True, False])
def test_a_bound_above_a_plan_is_withdrawn_and_a_proven_one_is_a_fault(monkeypatch, recwarn, proven):
    plan = solver.solve(LEGS, ENGINE, BASES[:2])
    false = replace(plan, bound=plan.objective + 100, bound_proven=proven)
    monkeypatch.setattr("solver.analysis.rule_prices.solve", lambda *_, **__: false)
    today = solver.prices(LEGS, ENGINE, BASES[:2], vary={"max_duty": ["14:00"]}).today.plan
    assert (today.bound, today.bound_proven) == (None, False)
    assert any(each.category is DutylineWarning for each in recwarn) == proven

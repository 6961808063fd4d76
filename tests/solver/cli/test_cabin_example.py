"""The cabin guide's example, from a plan with seats by leg to rosters."""

import warnings
from collections import Counter
from pathlib import Path

import pytest

import legality
import solver
from legality.service.launch import running_server

pytestmark = pytest.mark.slow

CABIN = Path(__file__).parents[3] / "examples" / "cabin"
ABOARD = {"E190": 3, "A320": 4, "A321": 6}


@pytest.fixture(scope="module")
def week():
    engine, legs = (
        legality.Engine(CABIN / "cabin.yaml", category="cabin"),
        legality.read_schedule(CABIN / "schedule.csv"),
    )
    crews = legality.read_crew_list(CABIN / "crew.csv")
    with warnings.catch_warnings(action="error"):
        plan = solver.solve(legs, engine, ["MAD", "BCN"], limits=solver.Limits(people=crews), rounds=0)
    return engine, legs, crews, plan


def test_each_leg_gets_its_count_of_qualified_people_who_cost_what_the_plan_does(week):
    engine, legs, crews, plan = week
    found = solver.roster(plan, crews, engine)
    flown = [(it, leg) for it in found.rosters for each in it.pairings for leg in each.legs if not leg.deadhead]
    assert Counter(leg.id for _, leg in flown) == {leg.id: ABOARD[leg.fleet] for leg in legs}
    assert {it.attributes["q_e190" if leg.fleet == "E190" else "q_airbus"] for it, leg in flown} == {"yes"}
    assert sum(it.cost for it in found.verdicts) == pytest.approx(plan.objective)


def test_the_short_list_is_told_to_hire_for_the_e190_at_barcelona(week, cli):
    week[-1].write("cabin.json")
    result = cli("roster", "cabin.json", "--rosters", CABIN / "crew-short.csv", "--out", "short.json")
    assert "(attendant, with q_e190) at BCN would fill" in result.stdout


def test_a_server_that_is_lost_after_the_layers_leaves_an_unchecked_plan():
    schedule = legality.read_schedule(CABIN / "schedule.csv")
    limits = solver.Limits(people=legality.read_crew_list(CABIN / "crew.csv"))
    with (
        running_server(CABIN / "cabin.yaml") as server,
        legality.Client(server.address, "cabin", category="cabin", patience=0.1) as client,
        pytest.warns(UserWarning, match="last check was not made"),
    ):

        def lose(now):
            if now.phase == "bounding":
                server.process.kill()
                server.process.wait()

        plan = solver.solve(schedule, client, ["MAD", "BCN"], limits=limits, rounds=0, progress=lose)
    assert not plan.checked and not plan.uncovered

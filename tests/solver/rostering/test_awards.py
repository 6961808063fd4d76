"""Each way to award, against brute force or against its promise."""

import random
from statistics import pstdev

import pytest

import solver
from legality.errors import DutylineWarning
from solver import Wish
from tests.solver.rostering.months import cost_of, every_outcome, held, month, person, points_of, trip


def test_small_months_reach_the_optimum_and_the_order_of_seniority_that_brute_force_finds(rules):
    engine = rules()
    for seed in range(8):
        pairings, crews, wishes = month(random.Random(seed))
        outcomes = list(every_outcome(engine, pairings, crews, wishes))
        found = solver.roster(pairings, crews, engine, wishes=wishes)
        best = min(1000 * legs + cost - sum(points) for legs, cost, points in outcomes)
        assert (found.objective, found.bound, found.optimal) == (pytest.approx(best), pytest.approx(best), True)

        order = sorted(range(len(crews)), key=lambda at: int(crews[at].attributes["seniority"]))
        found = solver.roster(pairings, crews, engine, wishes=wishes, award="seniority")
        own = [2 * len(found.staffing.empty_seats), *(-found.staffing.standings[at].points for at in order)]
        assert own == min([legs, *(-points[at] for at in order)] for legs, _, points in outcomes)


def test_the_search_alone_reaches_that_optimum_too(rules, searching):
    engine = rules()
    for seed in range(8, 13):
        pairings, crews, wishes = month(random.Random(seed))
        best = min(1000 * legs + cost - sum(got) for legs, cost, got in every_outcome(engine, pairings, crews, wishes))
        found = solver.roster(pairings, crews, engine, wishes=wishes)
        assert (found.objective, found.optimal) == (pytest.approx(best), False)


@pytest.mark.parametrize("seed", [1, 2])
def test_in_a_larger_month_no_junior_holds_what_a_senior_prefers_and_could_fly(rules, seed):
    engine, (pairings, crews, wishes) = rules(), month(random.Random(seed), trips=36, people=14, days=9)
    found = solver.roster(pairings, crews, engine, wishes=wishes, award="seniority")
    own, places = {each.id: list(each.pairings) for each in found.rosters}, {}
    for crew in crews:
        places[int(crew.attributes["seniority"])] = crew
    tried = 0
    for place, senior in places.items():
        for junior in (each for other, each in places.items() if other > place):
            for wanted in own[junior.id]:
                for given in ([], *([each] for each in own[senior.id])):
                    mine = [each for each in own[senior.id] if each not in given] + [wanted]
                    theirs = [each for each in own[junior.id] if each != wanted] + given
                    if points_of(senior.id, mine, wishes) > points_of(senior.id, own[senior.id], wishes):
                        tried += 1
                        assert cost_of(engine, senior, mine) + cost_of(engine, junior, theirs) == float("inf")
    assert tried > 20 and not found.optimal


@pytest.mark.parametrize("trips", [4, 24])
def test_a_fair_share_lifts_whoever_gives_small_points_and_spreads_the_credit(rules, trips):
    engine = rules("cost: {uncovered: 1000}")
    pairings = [trip(f"P{day}", day, to="OPO" if day % 2 else "FAO") for day in range(trips)]
    wishes = [
        Wish(crew, "pairing", each.id, points=points) for crew, points in (("A", 100), ("B", 1)) for each in pairings
    ]
    crews = [person(id, 25) for id in "AB"]
    assert held(solver.roster(pairings, crews, engine, wishes=wishes))["B"] == []
    fair = solver.roster(pairings, crews, engine, wishes=wishes, award="fair").staffing
    assert [each.points for each in fair.standings] == [50 * trips, trips / 2]
    assert pstdev(each.credit for each in fair.standings) == 0 and not fair.empty_seats


def test_with_no_wishes_the_work_is_spread(rules):
    pairings, crews = [trip(f"P{day}", day) for day in range(24)], [person(id, 25) for id in "ABCD"]
    assert [*map(len, held(solver.roster(pairings, crews, rules("name: free"))).values())] == [6] * 4


def test_a_false_bound_is_shown_as_a_fault_and_not_given(rules, searching, monkeypatch):
    monkeypatch.setattr("solver.rostering.results._bound", lambda group: 1e12)
    with pytest.warns(DutylineWarning, match="lies above a solution"):
        assert solver.roster([trip("P", 0)], [person("A")], rules()).bound is None

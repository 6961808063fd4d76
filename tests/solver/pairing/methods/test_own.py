"""A method of one's own, with promised names only. `Beam` is the manual's."""

import random
import re
import threading
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

import legality
import solver
from legality.stream import Batch
from tests.solver.cases import BASES, START, assert_sound, brute_force, least_objective, random_case, shape

PAGE = (Path(__file__).parents[4] / "docs" / "own-method.md").read_text()
exec(re.search(r"```python\n(.*?)\nschedule =", PAGE, re.S)[1], names := {})
Beam = names["Beam"]


def method(solve):
    return SimpleNamespace(name="mine", solve=solve)


class Everything(Beam):
    """With every reduced cost negative, the master gets all legal pairings."""

    def solve(self, task):
        all_wanted = SimpleNamespace(duals=0.0 * task.needed, reduced_costs=lambda batch: -1.0 - batch.bases)
        self.price(task, all_wanted)
        return solver.Solution(task.master.choose())


@pytest.fixture(scope="module")
def stockholm(papers):
    return legality.read_schedule(papers / "stockholm.csv"), legality.Engine("stockholm"), ["ARN"]


@pytest.fixture(scope="module")
def best(stockholm):
    return solver.solve(*stockholm, method=Beam())


def test_the_manuals_method_reaches_the_papers_optimum(best, stockholm):
    assert (best.method, best.objective, best.bound_proven, best.stopped) == ("beam", 105, True, "")
    assert_sound(best, *stockholm[:2])


@pytest.mark.parametrize("seed", [1, 2, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 16))])
def test_the_network_and_the_master_agree_with_brute_force(seed, tmp_path):
    schedule, engine = random_case(seed, tmp_path)
    with engine.open(schedule, BASES) as session:
        least = least_objective(schedule, brute_force(schedule, engine), session.outline.uncovered[0])
    assert solver.solve(schedule, engine, BASES, method=Everything(10**6)).objective == pytest.approx(least)
    plan = solver.solve(schedule, engine, BASES, method=Beam(10**6))
    assert plan.bound_proven and plan.bound <= least + 1e-6 <= plan.objective + 2e-6
    assert_sound(plan, schedule, engine)


@pytest.mark.parametrize("seed", [4, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(5, 12))])
def test_the_master_knows_limits_and_previous_and_locked_pairings(seed, tmp_path):
    schedule, engine = random_case(seed, tmp_path)
    earlier = solver.solve(schedule, engine, BASES, method="enumerate", deadheads=False).pairings
    few = legality.PlanLimit("few", count="pairing.legs >= 2", at_most=1, penalty=random.Random(seed).randint(50, 500))
    limits = solver.Limits(crews={("MAD", START.date()): 1}, crew_penalty=300, plan=[few])
    settings = {"limits": limits, "previous": earlier, "locked": [it.id for it in earlier[:1]], "change_penalty": 80}
    exact = solver.solve(schedule, engine, BASES, method="enumerate", **settings)
    own = solver.solve(schedule, engine, BASES, method=Everything(10**6), **settings)
    assert own.objective == pytest.approx(exact.objective)
    assert {*map(shape, earlier[:1])} <= {*map(shape, own.pairings)}
    assert solver.solve(schedule, engine, BASES, method=Beam(10**6), **settings).bound <= exact.objective + 1e-6


def first_leg_only(pairing):
    return replace(pairing, legs=pairing.legs[:1], cost=None)


def retimed(pairing):
    leg = pairing.legs[0]
    return replace(pairing, legs=[replace(leg, departure=leg.departure - timedelta(minutes=5)), *pairing.legs[1:]])


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        (lambda good: solver.Solution([*map(first_leg_only, good)]), r"pairing P\d breaks \w+"),
        (lambda good: solver.Solution([replace(good[0], cost=1)]), r"pairing P1 costs \d+, and not 1"),
        (lambda good: solver.Solution([replace(good[0], cost=float("nan"))]), "and not nan"),
        (lambda good: solver.Solution([*good, replace(good[0], id="X")]), "operated twice, by P1 and X"),
        (lambda good: solver.Solution([retimed(good[0])]), "is not in the schedule"),
        (lambda good: solver.Solution([replace(good[0], base="OSL")]), "OSL is not a base"),
        (lambda good: solver.Solution(good, 106, True), "bound 106.00, and there is a plan worth 105.00"),
        (lambda good: solver.Solution(good, 106), "bound 106.00"),
        (lambda good: solver.Solution(good, float("nan"), True), "bound nan"),
        (lambda good: solver.Solution(good, proven=True), "gives none"),
        (lambda good: solver.Solution(good, "low"), "bound cannot be 'low'"),
        (lambda good: solver.Solution([[0, 2]]), "pairings cannot hold"),
        (list, "returned a list"),
        (lambda good: None, "returned a NoneType"),
        (lambda good: 1 / 0, "raised ZeroDivisionError"),
    ],
)
def test_a_wrong_answer_is_an_error_that_names_the_method(wrong, words, best, stockholm):
    with pytest.raises(legality.DutylineError, match=f"^the method mine .*{words}") as caught:
        solver.solve(*stockholm, method=method(lambda task: wrong(best.pairings)))
    assert caught.value.diagnostic.code == "method-failed"


def test_a_plan_that_was_kept_refutes_a_proof(best, stockholm):
    def solve(task):
        task.keep(best.pairings)
        return solver.Solution([], 200, proven=True)

    with pytest.raises(legality.DutylineError, match=r"mine gave the bound 200\.00, and there is a plan worth 105"):
        solver.solve(*stockholm, method=method(solve))


def test_a_bound_is_proven_only_if_the_method_says_so(best, stockholm):
    plan = solver.solve(*stockholm, method=method(lambda task: solver.Solution(best.pairings, 105)))
    assert (plan.bound, plan.bound_proven) == (105, False)


def test_a_locked_leg_or_a_forbidden_deadhead_is_refused(best, stockholm):
    first = best.pairings[0]
    again = method(lambda task: solver.Solution(best.pairings))
    assert solver.solve(*stockholm, method=again, previous=[first], locked=first.id).objective == 105
    costs = brute_force(*stockholm)
    schedule, flown = stockholm[0], {leg.id for leg in first.legs if not leg.deadhead}

    def giving(wanted):
        base, legs = next(each for each in costs if each != shape(first) and any(wanted(*leg) for leg in each[1]))
        pairing = legality.Pairing("X", base, [replace(schedule.get(id), deadhead=mark) for id, mark in legs])
        return method(lambda task: solver.Solution([pairing]))

    with pytest.raises(legality.DutylineError, match="X operates a leg that is locked"):
        overlapping = giving(lambda id, deadhead: id in flown and not deadhead)
        solver.solve(*stockholm, method=overlapping, previous=[first], locked=first.id)
    with pytest.raises(legality.DutylineError, match="X has a deadhead"):
        solver.solve(*stockholm, method=giving(lambda id, deadhead: deadhead), deadheads=False)


def test_legs_that_a_method_leaves_get_reasons(stockholm):
    plan = solver.solve(*stockholm, method=method(lambda task: solver.Solution([])))
    assert len(plan.uncovered) == len(stockholm[0])
    assert "the method mine gave no pairing for it" in {each.reason for each in plan.uncovered}


@pytest.mark.parametrize("how", ["on request", "by the time limit"])
def test_a_method_that_never_looks_at_the_time_is_stopped_and_its_pairings_are_used(how, best, stockholm):
    stop = threading.Event()

    def solve(task):
        task.master.add(best.pairings)
        if how == "on request":
            stop.set()
        while True:
            task.session.judge(Batch.of([[0]], [0]))

    plan = solver.solve(*stockholm, method=method(solve), stop=stop, time_limit=None if how == "on request" else 1.5)
    assert (plan.objective, plan.bound) == (105, None) and plan.stopped.startswith(how)


def test_a_checkpoint_outlives_a_crash(best, stockholm, tmp_path):
    def crash(task):
        task.keep(best.pairings)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solver.solve(*stockholm, method=method(crash), checkpoint=tmp_path / "saved.json")
    resumed = method(lambda task: solver.Solution(task.best))
    assert solver.solve(*stockholm, method=resumed, checkpoint=tmp_path / "saved.json").objective == 105


def test_alternatives_differ(stockholm):
    plan = solver.solve(*stockholm, method=Beam(), alternatives=2)
    [other] = plan.alternatives
    assert {*map(shape, other.pairings)} != {*map(shape, plan.pairings)}
    assert_sound(other, *stockholm[:2])


@pytest.mark.parametrize("days", [1, 5])
def test_a_daily_horizon(days):
    hours = [("MAD", "BCN", 7), ("BCN", "MAD", 9), ("MAD", "LIS", 19), ("LIS", "MAD", 6)]
    legs = [
        legality.Leg(f"F{at}-{day}", a, b, leaves, leaves + timedelta(hours=1), flight=f"F{at}")
        for day in range(days)
        for at, (a, b, hour) in enumerate(hours)
        for leaves in [START + timedelta(days=day + 10, hours=hour)]
    ]
    given = legs, legality.Engine("easa-short-haul"), ["MAD"]
    own, exact = (solver.solve(*given, method=each, horizon="daily") for each in (Everything(10**6), "enumerate"))
    assert own.pairings and own.objective == pytest.approx(exact.objective)


@pytest.mark.parametrize(("given", "words"), [(Beam, r"give Beam\(\)"), (print, r"a method solve\(task\)")])
def test_what_is_no_method_is_explained(given, words, stockholm):
    with pytest.raises(legality.InputError, match=words):
        solver.solve(*stockholm, method=given)


def test_no_rule_is_blamed_for_a_leg_that_the_method_left(stockholm):
    plan = solver.solve(*stockholm, method=method(lambda task: solver.Solution([])))
    assert {each.reason.partition(":")[0] for each in plan.uncovered} == {"the method mine gave no pairing for it"}

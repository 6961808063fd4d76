from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Event

import numpy as np
import pytest

import legality
import solver
from examples.airline import BASES, generate
from legality import Schedule
from solver.pairing.methods.column_generation import opening
from solver.pairing.model.problem import Problem
from solver.pairing.model.request import Request
from solver.pairing.network.network import build_network, joined_network, part_of
from solver.running.timer import Timer
from tests.solver.cases import LARGE, assert_sound

SCHEDULE, GERAD = generate(260, days=14), legality.Engine("gerad")


@pytest.fixture(scope="module")
def plain():
    return solver.solve(SCHEDULE, GERAD, BASES, rounds=10, seed=1)


def test_a_run_bounded_by_rounds_gives_the_same_plan_for_the_same_seed(plain):
    assert solver.solve(SCHEDULE, GERAD, BASES, rounds=10, seed=1) == plain


def test_with_no_limit_it_stops_by_itself_near_a_proven_bound():
    plan = solver.solve(SCHEDULE, GERAD, BASES)
    assert_sound(plan, SCHEDULE, GERAD)
    assert plan.bound_proven and 0 <= plan.gap < 0.01


GROWN = {"solver.pairing.network.network._MOST_DUTIES": 1000}
STRETCHES = {
    "solver.pairing.methods.column_generation.time_decomposition.MANY_LEGS": 150,
    "solver.pairing.methods.column_generation.time_decomposition.MOST_LEGS": 150,
}


@pytest.mark.parametrize(
    ("caps", "proven"),
    [
        (GROWN, True),
        (STRETCHES, True),
        (LARGE, True),
        (GROWN | STRETCHES, True),
        ({"solver.pairing.network.network._connections_allowed": lambda *_: 10_000}, False),
    ],
    ids=["grown duties", "stretches", "from the quick plan", "both", "sampled connections"],
)
def test_a_capped_search_stays_near_the_full_one_and_proves_only_what_is_so(plain, monkeypatch, caps, proven):
    for name, value in caps.items():
        monkeypatch.setattr(name, value)
    plan = solver.solve(SCHEDULE, GERAD, BASES, rounds=10, seed=1)
    assert_sound(plan, SCHEDULE, GERAD)
    assert plan.bound_proven == proven
    assert plain.bound <= plan.objective <= 1.03 * plain.objective
    assert not proven or 0.99 * plain.bound <= plan.bound <= plain.objective


def test_stretches_give_the_same_plan_on_an_executor(monkeypatch):
    for name, value in STRETCHES.items():
        monkeypatch.setattr(name, value)
    with ThreadPoolExecutor(2) as executor:
        here, away = (solver.solve(SCHEDULE, GERAD, BASES, rounds=0, executor=each) for each in (None, executor))
    assert here.pairings == away.pairings


@pytest.mark.parametrize("most_duties", [1000, 4_000_000], ids=["grown", "listed"])
def test_the_networks_of_stretches_join_into_the_whole_one(monkeypatch, most_duties):
    monkeypatch.setattr("solver.pairing.network.network._MOST_DUTIES", most_duties)
    rng, count = np.random.default_rng(0), len(SCHEDULE)
    spans = [(range(120), range(160)), (range(120, count), range(90, count))]
    with closing(Problem(Request(legs=Schedule(SCHEDULE), engine=GERAD, bases=BASES), Timer())) as problem:
        whole, own = build_network(problem, rng), [build_network(problem.within(seen), rng) for _, seen in spans]
        joined = joined_network(whole, [part_of(each, legs) for each, (legs, _) in zip(own, spans, strict=True)])
    assert own[0].rests.sources.max() < 160 and own[1].duties.first.min() >= 90
    assert joined.connected and not any(each.complete for each in (joined, *own))
    np.testing.assert_equal((joined.sits, joined.rests), (whole.sits, whole.rests))
    assert bool(joined.generator) == bool(whole.generator) == (most_duties == 1000)
    np.testing.assert_equal(np.unique(joined.duties.first), np.unique(whole.duties.first))
    if not whole.generator:
        np.testing.assert_equal(joined.duties, whole.duties)


@pytest.mark.parametrize("stopped", [False, True])
def test_a_cluster_is_sent_its_stretches_while_the_quick_plan_is_made(monkeypatch, stopped):
    for name, value in STRETCHES.items():
        monkeypatch.setattr(name, value)
    sent, stop, quick_plan, run = Event(), Event(), opening.quick_plan, opening.Stretch.run

    def slow_quick_plan(*arguments):
        assert sent.wait(60)
        quick = quick_plan(*arguments)
        if stopped:
            stop.set()
        return quick

    def slow_stretch(*arguments):
        sent.set()
        assert not stopped or stop.wait(60)
        return run(*arguments)

    monkeypatch.setattr(opening, "quick_plan", slow_quick_plan)
    monkeypatch.setattr(opening.Stretch, "run", slow_stretch)
    with ThreadPoolExecutor(2) as executor:
        plan = solver.solve(SCHEDULE, GERAD, BASES, rounds=0, executor=executor, stop=stop)
    assert_sound(plan, SCHEDULE, GERAD)
    assert bool(plan.stopped) == stopped and len(plan.uncovered) < 0.1 * len(SCHEDULE)


def test_a_bound_is_proven_under_rules_that_carry_state():
    plan = solver.solve(SCHEDULE, legality.Engine("easa-short-haul"), BASES, rounds=10)
    assert plan.bound_proven and plan.net_gap < 0.02


@pytest.mark.parametrize("phase", ["building duties", "pricing", "diving", "improving"])
def test_a_stop_in_any_phase_gives_a_sound_plan_that_lists_every_leg(phase):
    stop = Event()
    plan = solver.solve(SCHEDULE, GERAD, BASES, stop=stop, progress=lambda now: now.phase == phase and stop.set())
    assert stop.is_set()
    assert_sound(plan, SCHEDULE, GERAD)
    assert plan.objective == pytest.approx(plan.cost + 10_000 * len(plan.uncovered))


def test_progress_never_worsens_and_ends_at_the_plan(capsys):
    seen = []
    plan = solver.solve(SCHEDULE, GERAD, BASES, rounds=6, progress=seen.append)
    objectives = [round(each.objective, 4) for each in seen if each.objective is not None]
    assert objectives == sorted(objectives, reverse=True)
    assert (seen[-1].phase, seen[-1].objective, seen[-1].bound) == ("done", plan.objective, plan.bound)
    assert capsys.readouterr() == ("", "")


def test_a_regulation_with_no_costs_and_no_longest_rest_can_be_solved():
    schedule, engine = generate(130), legality.Engine("easa")
    plan = solver.solve(schedule, engine, BASES, rounds=4)
    assert_sound(plan, schedule, engine)
    assert plan.objective == 0

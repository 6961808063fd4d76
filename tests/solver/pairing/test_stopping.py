"""A solve that is cut short returns a sensible plan, and says how far it got."""

import json
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from threading import Event
from types import SimpleNamespace

import pytest

import legality
import solver
from examples.airline import BASES, generate
from legality.report import Report
from legality.stream import Batch
from solver.cli.summary import summary, unfinished
from solver.pairing.deadheads import without_needless_deadheads
from solver.pairing.model.columns import legal_among
from solver.pairing.model.limit_rows import LimitRows
from solver.pairing.model.objective import Objective
from solver.pairing.model.problem import Problem
from solver.pairing.model.request import Request
from solver.pairing.pricing import background_compile
from solver.running.timer import StoppedError, Timer
from tests.solver.cases import LARGE, assert_sound

SCHEDULE, GERAD = generate(260, days=14), legality.Engine("gerad")


@pytest.fixture(scope="module")
def unhurried():
    return solver.solve(SCHEDULE, GERAD, BASES, rounds=2)


def stopped_at(phase):
    stop = Event()
    return solver.solve(SCHEDULE, GERAD, BASES, stop=stop, progress=lambda now: now.phase == phase and stop.set())


def assert_sensible(plan, unhurried):
    assert_sound(plan, SCHEDULE, GERAD)
    assert len(plan.uncovered) <= len(unhurried.uncovered)
    assert plan.cost <= 1.15 * unhurried.cost


def test_a_solve_that_ran_to_its_end_says_nothing_of_stopping(unhurried, tmp_path):
    unhurried.write(tmp_path / "plan.json")
    assert unhurried.stopped == "" and "Stopped" not in summary(unhurried)
    assert "stopped" not in json.loads((tmp_path / "plan.json").read_text())


def test_a_limit_that_is_spent_before_the_search_begins_still_gives_a_whole_plan(unhurried, tmp_path):
    plan = solver.solve(SCHEDULE, GERAD, BASES, time_limit=1e-6)
    assert_sensible(plan, unhurried)
    assert plan.stopped == "by the time limit, after a quick plan on a thin network"
    assert f"Stopped    {plan.stopped}" in summary(plan)
    plan.write(path := tmp_path / "plan.json")
    assert json.loads(path.read_text())["stopped"] == plan.stopped
    assert len(legality.read_pairings(path)) == len(plan.pairings)


def test_the_page_of_a_plan_that_was_cut_short_says_so(unhurried, tmp_path):
    plan = replace(unhurried, stopped="by the time limit, early")
    Report(plan.pairings, GERAD, outcome=plan).write(page := tmp_path / "plan.html")
    assert plan.stopped in page.read_text()


def test_so_does_a_schedule_that_is_too_small_to_need_a_quick_plan_otherwise():
    few = generate(60)
    hurried, best = (solver.solve(few, GERAD, BASES, time_limit=limit) for limit in (1e-6, None))
    assert len(hurried.uncovered) == len(best.uncovered) < len(few) / 2


@pytest.mark.parametrize("phase", ["building duties", "pricing", "diving", "improving"])
@pytest.mark.parametrize("settings", [LARGE, {}], ids=["large", "small"])
def test_a_stop_once_the_search_has_begun_gives_a_whole_plan(unhurried, monkeypatch, settings, phase):
    for name, value in settings.items():
        monkeypatch.setattr(name, value)
    plan = stopped_at(phase)
    assert_sensible(plan, unhurried)
    assert plan.stopped.startswith("on request, after")
    assert unfinished(plan) is None


@pytest.mark.parametrize("share", [0.1, 0])
def test_a_small_schedule_has_a_quick_plan_only_if_its_network_is_slow_to_build(unhurried, monkeypatch, share):
    monkeypatch.setattr("solver.pairing.methods.column_generation.opening._AT_ONCE", share)
    seen = []
    assert_sensible(solver.solve(SCHEDULE, GERAD, BASES, time_limit=1000, rounds=0, progress=seen.append), unhurried)
    assert any(each.phase == "making a quick plan" for each in seen) == (not share)


def test_a_stop_before_any_plan_blames_no_rule_and_is_not_written():
    plan = stopped_at("starting")
    assert not plan.pairings and plan.stopped == "on request, before it had a whole plan"
    assert not any("no legal pairing" in each.reason for each in plan.uncovered)
    assert "none is written" in str(unfinished(plan))


def test_time_stands_still_while_a_helper_compiles(monkeypatch):
    now = SimpleNamespace(seconds=0.0)
    monkeypatch.setattr("solver.running.timer.time", SimpleNamespace(monotonic=lambda: now.seconds))
    timer = Timer(10)
    for exit_code in (None, 0):
        monkeypatch.setattr(background_compile, "_helpers", [SimpleNamespace(poll=lambda code=exit_code: code)])
        with timer.pausing_for_compiler(), background_compile.while_compiling():
            now.seconds += 3 if exit_code == 0 else 60
    assert timer.seconds == 3


def test_a_stop_does_not_wait_for_the_compiler(monkeypatch):
    monkeypatch.setattr(background_compile, "_helpers", [SimpleNamespace(poll=lambda: None)])
    monkeypatch.setattr(background_compile, "is_on_disk", lambda _: False)
    (stop := Event()).set()
    with pytest.raises(StoppedError):
        background_compile.finish_compiling(Timer(stop=stop).endless())


@pytest.mark.parametrize(
    ("route", "given", "others", "wanted"),
    [
        ("AAA BBB CCC BBB AAA", "oddo", "-oo-", "o--o"),
        ("AAA BBB AAA CCC AAA", "ddoo", "oo--", "--oo"),
        ("AAA BBB AAA CCC AAA", "oodd", "--oo", "oo--"),
        ("AAA BBB AAA", "od", "--", "oo"),
        ("AAA BBB AAA", "od", "-o", "od"),
    ],
    ids=["a loop", "at the start", "at the end", "on a leg with no crew", "needed"],
)
def test_needless_deadheads_are_taken_out(route, given, others, wanted):
    """Each leg is operated, a deadhead or left out. Those that `others` operate are only rides here."""
    airports, hour, start = route.split(), timedelta(hours=1), datetime(2027, 1, 11, 6, tzinfo=UTC)
    legs = [
        legality.Leg(f"L{at}", *airports[at : at + 2], start + 2 * at * hour, start + (2 * at + 1) * hour)
        for at in range(len(given))
    ]
    rides = frozenset(leg.id for leg, role in zip(legs, others, strict=True) if role == "o")

    def moves(roles):
        return [2 * at + (role == "d") for at, role in enumerate(roles) if role != "-"]

    with closing(Problem(Request(legs=legs, engine=GERAD, bases=("AAA",), rides=rides), Timer())) as problem:
        objective = Objective(problem, LimitRows(problem, solver.Limits()))
        plan = legal_among(problem, Batch.of([moves(given)], [0]))[0]
        assert without_needless_deadheads(objective, plan).batch.moves.tolist() == moves(wanted)
        assert without_needless_deadheads(replace(objective, earlier=plan), plan).batch.moves.tolist() == moves(given)

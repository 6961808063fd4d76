from dataclasses import replace

import pytest

import legality
import solver
from examples.airline import BASES, generate
from tests.solver import cases
from tests.solver.cases import assert_sound, shape

SCHEDULE, ENGINE = generate(200), legality.Engine("gerad")
TIGHTER = legality.Engine("gerad", overrides={"min_sit": "0:45"})


@pytest.fixture(scope="module")
def previous():
    return solver.solve(SCHEDULE, ENGINE, BASES, rounds=4).pairings


def test_a_dear_change_keeps_every_pairing_that_can_still_be_flown(previous):
    cancelled = previous[10].legs[0].id
    schedule = [leg for leg in SCHEDULE if leg.id != cancelled]
    plan = solver.solve(schedule, ENGINE, BASES, previous=previous, change_penalty=100_000, rounds=4, seed=3)
    assert_sound(plan, schedule, ENGINE)
    broken = tuple(pairing.id for pairing in previous if any(leg.id == cancelled for leg in pairing.legs))
    assert plan.changed == broken and plan.penalties["changes"] == 100_000 * len(broken)
    assert {pairing for pairing in previous if pairing.id not in broken} <= set(plan.pairings)


def test_a_penalty_for_change_trades_cost_for_fewer_changes_after_the_rules_change(previous):
    free, held = (
        solver.solve(SCHEDULE, TIGHTER, BASES, previous=previous, change_penalty=penalty, rounds=4)
        for penalty in (0, 300)
    )
    assert_sound(held, SCHEDULE, TIGHTER)
    assert 0 < len(held.changed) < len(free.changed)
    assert held.objective < free.objective + 300 * len(free.changed)


def test_locked_pairings_stay_however_dear(papers):
    schedule, engine = legality.read_schedule(papers / "stockholm.csv"), legality.Engine("stockholm")
    dear = legality.Pairing("mine", "ARN", [schedule.get(id) for id in ("F2", "F6", "F8", "F9")])
    for method in ("priced", "enumerate"):
        plan = solver.solve(schedule, engine, ["ARN"], method=method, previous=[dear], locked=["mine"])
        assert replace(dear, cost=41) in plan.pairings
        # The published table: F1 F3 F7 at 26 and F1 F4 F5 F10 at 41 fly the rest, as do 44 and 23.
        assert plan.objective == 41 + 26 + 41


def test_a_locked_pairing_that_is_no_longer_legal_is_refused_by_rule(previous):
    illegal = next(verdict.id for verdict in TIGHTER.check(previous) if not verdict.legal)
    with pytest.raises(legality.InputError, match=f"locked pairing {illegal} breaks min_sit"):
        solver.solve(SCHEDULE, TIGHTER, BASES, previous=previous, locked=[illegal])


def test_locking_everything_returns_the_same_plan(previous):
    plan = solver.solve(SCHEDULE, ENGINE, BASES, previous=previous, locked=[pairing.id for pairing in previous])
    assert (plan.pairings, plan.changed) == (previous, ())


@pytest.mark.parametrize("seed", range(500, 510))
def test_priced_equals_enumerate_with_a_penalty_for_change(seed, tmp_path):
    schedule, engine = cases.random_case(seed, tmp_path)
    before = solver.solve(schedule[2:], engine, cases.BASES[:1], method="enumerate").pairings
    exact, priced = (
        solver.solve(schedule, engine, cases.BASES, method=method, previous=before, change_penalty=150)
        for method in ("enumerate", "priced")
    )
    assert priced.objective == pytest.approx(exact.objective)
    assert len(priced.changed) == len(set(map(shape, before)) - set(map(shape, priced.pairings)))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{", "not a whole checkpoint"),
        ('{"schema": 2}', "upgrade"),
        ('{"schema": 1, "checkpoint": "x"}', "another schedule"),
    ],
)
def test_a_file_that_is_not_this_runs_checkpoint_is_refused_and_left_alone(tmp_path, text, words):
    (path := tmp_path / "saved.json").write_text(text)
    with pytest.raises(legality.InputError, match=words):
        solver.solve(SCHEDULE, ENGINE, BASES, checkpoint=path)
    assert path.read_text() == text


def test_a_checkpoint_keeps_what_is_still_legal_under_a_new_revision_and_refuses_another_category(tmp_path):
    settings = {"checkpoint": tmp_path / "saved.json", "rounds": 0}
    before = solver.solve(SCHEDULE, ENGINE, BASES, **settings).pairings
    legal = sum(verdict.legal for verdict in TIGHTER.check(before))
    assert 0 < legal < len(before)
    with pytest.warns(UserWarning, match=f"rules have changed since it was saved; {legal} of its {len(before)}"):
        assert_sound(solver.solve(SCHEDULE, TIGHTER, BASES, **settings), SCHEDULE, TIGHTER)
    with pytest.raises(legality.InputError, match="another schedule, rules or bases"):
        solver.solve(SCHEDULE, legality.Engine("gerad", category="cabin"), BASES, **settings)

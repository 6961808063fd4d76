"""Repairs against brute force, and the search against the exact method."""

from datetime import timedelta

import pytest

import solver
from benchmarks.disrupted import RULES
from legality import Engine
from solver.recovery import exact, search
from tests.solver.recovery.days import RANKED, brute_force, objective, random_day
from tests.tiers import in_tiers


def repaired(engine, day):
    found = solver.recover(day.rosters, day.schedule, engine, updates=day.updates, now=day.now, notice=timedelta())
    verdicts = engine.check(found.best.rosters, together=True)
    assert all(each.legal for each in verdicts) and not found.best.unresolved
    assert found.best.objective == pytest.approx(objective(day, found.best.rosters, [it.cost for it in verdicts]))
    return found


@pytest.mark.parametrize("seed", in_tiers(range(24), 3))
def test_a_small_day_equals_brute_force(seed):
    found = repaired(engine := Engine(RULES), day := random_day(seed))
    assert found.optimal and found.best.objective == pytest.approx(brute_force(engine, day))


@pytest.mark.parametrize("seed", in_tiers(range(12), 1))
def test_so_does_one_with_ranks_a_lower_seat_and_a_rule_on_who_flies_together(tmp_path, seed):
    (tmp_path / "ranked.yaml").write_text(RANKED)
    found = repaired(engine := Engine(tmp_path / "ranked.yaml"), day := random_day(seed, ranked=True))
    assert found.optimal and found.best.objective == pytest.approx(brute_force(engine, day))


@pytest.mark.slow
@pytest.mark.parametrize("ranked", [False, True])
def test_the_search_finds_the_optima_and_claims_no_proof(tmp_path, monkeypatch, ranked):
    (tmp_path / "ranked.yaml").write_text(RANKED)
    engine, days = Engine(tmp_path / "ranked.yaml" if ranked else RULES), [random_day(at, ranked) for at in range(12)]
    best = [repaired(engine, day).best.objective for day in days]
    monkeypatch.setattr(exact, "_MOST_LEGS", 0)
    monkeypatch.setattr(search, "_PATIENCE", 3)
    found = [repaired(engine, day) for day in days]
    assert not any(each.optimal for each in found)
    assert [each.best.objective for each in found] == pytest.approx(best)

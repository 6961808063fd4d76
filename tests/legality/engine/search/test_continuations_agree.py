"""The session of continuations against `check`, and its pruning against brute force."""

import random
from collections import Counter
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from benchmarks.disrupted import RULES
from legality import Engine, read_rosters, write_rosters
from legality.stream import Batch, Piece, Status
from tests.legality.engine.search.disrupted_days import disrupted_day, walks

_SPAIN, _STATES = ("MAD", "BCN", "LIS"), ("JFK", "BOS", "DCA")
RULESETS = {
    "recovery": (RULES, _SPAIN),
    "agreement": (Path(__file__).with_name("short_haul_agreement.yaml"), _SPAIN),
    "far117-domestic": ("far117-domestic", _STATES),
}
_SEEDS = (3, 4, 5, 6, 13, 17, 18)
CASES = [("recovery", range(3)), *(pytest.param(name, _SEEDS, marks=pytest.mark.slow) for name in RULESETS)]


@cache
def engine_of(name):
    return Engine(RULESETS[name][0])


def opened(name, seed):
    day = disrupted_day(engine_of(name), seed, RULESETS[name][1])
    return day, engine_of(name).open_continuations(day.rosters, day.schedule, now=day.now, until=day.until)


def tried(day, session, seed, count):
    rng = random.Random(seed)
    return [
        (at, moves)
        for at, it in enumerate(session.starts)
        for moves in ([], [*it.current], *walks(day, it, rng, count))
    ]


def batch_of(pairs):
    return Batch.of([moves for _, moves in pairs], [person for person, _ in pairs])


@pytest.mark.parametrize(("name", "seeds"), CASES)
def test_a_continuation_is_judged_as_check_judges_its_roster(name, seeds):
    seen = Counter()
    for seed in seeds:
        day, session = opened(name, seed)
        batch = batch_of(pairs := tried(day, session, seed, 20))
        found, rosters = session.explain(batch).result(), session.rosters(batch).result()
        verdicts, given = engine_of(name).check(rosters), engine_of(name).check(day.rosters)
        assert not [
            it.breaches for it, verdict in zip(session.starts, given, strict=True) if verdict.legal and it.breaches
        ]
        for (person, moves), status, cost, _, rule, roster, verdict in zip(
            pairs, *found, rosters, verdicts, strict=True
        ):
            start, case, broken = (
                session.starts[person],
                (seed, person, moves, rule),
                {it.rule for it in verdict.violations},
            )
            if status == Status.LEGAL:
                assert broken <= {*start.breaches}, case
                had = {(it.rule, it.legs) for it in given[person].violations}
                assert {(it.rule, it.legs) for it in verdict.violations if it.rule == "legs_connect"} <= had, case
            elif rule != "called_after_report":
                assert broken, case
            if "overlap" not in (rule, *broken):
                assert cost == pytest.approx(verdict.cost), case
            if moves == [*start.current] and day.rosters[person].start:
                assert roster == day.rosters[person]
            assert len({it.id for it in roster.pairings}) == len(roster.pairings)
            seen[status] += 1
    assert min(seen[each] for each in Status) > 20, seen


@pytest.mark.parametrize(("name", "seeds"), CASES)
def test_nothing_legal_begins_with_a_dead_prefix(name, seeds):
    legal = 0
    for seed in seeds:
        day, session = opened(name, seed)
        pairs = tried(day, session, seed, 300)
        statuses = session.judge(batch_of(pairs), prefixes=False).result().status
        kept = [pairs[at] for at in np.flatnonzero(statuses == Status.LEGAL)]
        prefixes = sorted({(person, tuple(moves[:length])) for person, moves in kept for length in range(len(moves))})
        found = session.explain(batch_of(prefixes)).result()
        assert not [(seed, prefixes[at], found.rule[at]) for at in np.flatnonzero(found.status == Status.DEAD)]
        legal += len(kept)
    assert legal > 500


@pytest.mark.parametrize(("name", "seeds"), CASES)
def test_previews_allow_the_new_legs_of_what_is_legal_and_overstate_no_cost(name, seeds):
    checked = 0
    for seed in seeds:
        day, session = opened(name, seed)
        pairs = tried(day, session, seed, 100)
        found = session.judge(batch_of(pairs), prefixes=False).result()
        for at in np.flatnonzero(found.status == Status.LEGAL)[::5]:
            (person, moves), start = pairs[at], session.starts[pairs[at][0]]
            if not moves or {it >> 1 for it in moves} & {it >> 1 for it in start.current}:
                continue
            assert session.preview(Batch.of([[it] for it in moves], person), Piece.MOVE).result().possible.all()
            if not start.fixed and not start.on_call:
                assert session.preview(Batch.of([*pairwise(moves)], person), Piece.CONNECTION).result().possible.all()
            assert session.preview(Batch.of([moves[-1:]], person), Piece.LAST_MOVE).result().shares <= found.cost[at]
            checked += 1
    assert checked > 10


def test_the_rosters_survive_a_file(tmp_path):
    day, session = opened("recovery", 1)
    rng = random.Random(0)
    batch = batch_of([(at, max(walks(day, it, rng, 5), key=len)) for at, it in enumerate(session.starts)])
    write_rosters(tmp_path / "repaired.json", rosters := session.rosters(batch).result())
    read = read_rosters(tmp_path / "repaired.json")
    assert [it.timeline[:2] for it in read] == [it.timeline[:2] for it in rosters]

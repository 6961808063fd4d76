"""The stream of rosters against `check` on the rosters that its indices describe."""

import random
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from benchmarks.rosters import FIRST, NETWORKS, month
from legality import Activity, Client, Engine, InputError, Pairing
from legality.service.launch import running_server
from legality.stream import Batch

AGREEMENT = Path(__file__).parents[4] / "examples" / "agreement" / "agreement.yaml"
HOUR = timedelta(hours=1)


def material(rng, airports=NETWORKS["easa-short-haul"]):
    """Crews that keep some of their month, and pairings, standbys and days off to add, some outside the period."""
    months, crews = [month(rng, number, airports) for number in range(8)], []
    for each in months:
        kept = replace(each, pairings=each.pairings[: rng.randrange(2)], activities=rng.sample(each.activities, 3))
        crews.append(
            replace(kept, published=replace(each, history=type(each.history)()) if rng.random() < 0.3 else None)
        )
    crews[0] = replace(crews[0], pairings=(), activities=())
    free = [crews[1].start + timedelta(days=day) for day in (4, 11, 18, 25)]
    days_off = [Activity(f"O{day.day}", "off", day, day + 72 * HOUR) for day in free]
    crews[1] = replace(crews[1], pairings=(), activities=days_off)
    work = [pairing for each in months for pairing in each.pairings]
    for pairing in work[:10]:
        shift = timedelta(days=rng.choice([-2, 2, 3]))
        legs = [replace(leg, departure=leg.departure + shift, arrival=leg.arrival + shift) for leg in pairing.legs]
        work.append(replace(pairing, legs=legs))
    for day in range(0, 31, 2):
        start = FIRST + timedelta(days=day, hours=rng.choice([3, 14]))
        work.append(
            Activity(f"S{day}", rng.choice(["standby", "ground"]), start, start + 4 * HOUR, airport=airports[0])
        )
        work.append(Activity(f"O{day}", "off", start + 9 * HOUR, start + 57 * HOUR))
    drawn = [rng.sample(range(len(work)), rng.randrange(5)) for _ in range(300)]
    return crews, work, Batch.of(drawn, (number % len(crews) for number in range(len(drawn))))


def roster_of(crew, items):
    pairings = [each for each in items if isinstance(each, Pairing)]
    activities = [each for each in items if isinstance(each, Activity)]
    return replace(crew, pairings=[*crew.pairings, *pairings], activities=[*crew.activities, *activities])


def spans(roster):
    found = [(each.legs[0].departure, each.legs[-1].arrival) for each in roster.pairings]
    return sorted(found + [(each.start, each.end) for each in roster.activities])


@pytest.mark.parametrize("compiled", ["never", "always"])
@pytest.mark.parametrize("rules", ["easa-short-haul", "far117-domestic", "eu-working-time", AGREEMENT], ids=str)
def test_each_ruling_is_the_verdict_on_the_same_roster(rules, compiled, monkeypatch):
    monkeypatch.setenv("DUTYLINE_COMPILED", compiled)
    engine = Engine(rules)
    crews, work, batch = material(random.Random(1), NETWORKS.get(rules, NETWORKS["easa-short-haul"]))
    session, rosters = engine.open_rosters(crews, work), {}
    names, plain = session.outline.rules, {"duty_7_days", "min_rest", "fdp_168_hours"}
    rulings = session.judge(batch, range(2, len(names))).result()
    for row, items in enumerate(np.split(batch.moves, batch.offsets[1:-1])):
        try:
            roster = roster_of(crew := crews[batch.bases[row]], [work[at] for at in items])
        except InputError:
            assert rulings.broken[row, :2].any()
            continue
        taken = spans(roster)
        early, clash = bool(taken) and taken[0][0] < crew.start, any(a[1] > b[0] for a, b in pairwise(taken))
        assert rulings.broken[row, :2].any() == (early or clash)
        rosters.update({} if early or clash else {row: roster})
    verdicts = engine.check(rosters.values(), explain=True)
    for row, verdict in zip(rosters, verdicts, strict=True):
        assert {names[at] for at in np.flatnonzero(rulings.broken[row])} == {it.rule for it in verdict.violations}
        for each in verdict.readings:
            if each.rule in plain and each.margin is not None:
                assert rulings.excess[row, names.index(each.rule) - 2] >= -each.margin - 1e-6
        assert rulings.cost[row] == pytest.approx(verdict.cost)
    assert len(verdicts) > 100 and rulings.broken[list(rosters)].any()
    np.testing.assert_equal(rulings.excess > 0, rulings.broken[:, 2:])


def test_a_server_rules_as_in_process_on_batches_of_any_size():
    crews, work, batch = material(random.Random(2))
    local = Engine("easa-short-haul").open_rosters(crews, work)
    with running_server("easa-short-haul") as server, Client(server.address, "easa-short-haul") as client:
        remote = client.open_rosters(crews, work)
        assert remote.outline == local.outline
        for asked in (batch, Batch.of([], []), Batch.of([[]] * 70_000, [0] * 70_000)):
            np.testing.assert_equal(remote.judge(asked, [9, 4]).result(), local.judge(asked, [9, 4]).result())
        with pytest.raises(InputError, match="rules to measure"):
            remote.judge(batch, [0])
        with pytest.raises(InputError, match="out of range"):
            remote.judge(Batch.of([[len(work)]], [0]))
        with pytest.raises(InputError, match="it states no period"):
            client.open_rosters([replace(crews[0], start=None)], work)


def test_what_cannot_be_shared_or_judged_together_is_refused():
    engine, (crews, _, _) = Engine("easa"), material(random.Random(3))
    with pytest.raises(InputError, match="give it to a crew"):
        engine.open_rosters(crews, [Activity("L", "leave", FIRST, FIRST + HOUR, airport="MAD")])
    with pytest.raises(InputError, match="differ in category"):
        engine.open_rosters([replace(crews[0], category="cabin"), crews[1]], [])

"""After any run of updates, a tracker agrees with a fresh one, and with `check` on the rosters that it writes."""

import os
import random
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks import disrupted
from legality import Engine, Sickness, Tracker, Update, read_rosters, write_rosters
from legality.model.rosters import flights_in
from tests.legality.tracking.days import RULES, at, crew, late, leg

HOME_AND_TEAMS = """
  from_home: {level: duty, when: duty.number == 1 and duty.legs > 0, require: duty.origin == crew.base}
  back_home: {level: roster, when: roster.count(leg) > 0, require: roster.last(leg.destination) == crew.base}
attributes:
  green: {level: crew, type: truth, default: false}
seats: {pilot: 2}
together:
  one_green: {count: crew.green, at_most: 1}
"""


def airline(rng):
    """Each flight goes out of base or back, and is shared by some of the people."""
    trips = []
    for number in range(6):
        leaves, there = 6 + 5 * number + 9 * (number > 2), rng.choice(["BCN", "LIS"])
        back = leaves + rng.choice([1.5, 2, 2.5])
        trips.append(
            [leg(f"O{number}", f"MAD-{there}", leaves, leaves + 1), leg(f"B{number}", f"{there}-MAD", back, back + 1)]
        )
    lines = ([each for at in sorted(rng.sample(range(6), 3)) for each in trips[at]] for _ in range(5))
    return [crew(f"C{n}", *legs, attributes={"green": str(n < 2).lower()}) for n, legs in enumerate(lines)]


def news(rng, rosters):
    roster = rng.choice(rosters)
    flight = rng.choice(flights_in(roster))
    hour, draw = (flight.departure - at(0)).total_seconds() / 3600, rng.random()
    issued = rng.choice([None, at(rng.randrange(3))])
    if draw < 0.1:
        return Sickness(roster.id, at(hour - rng.choice([0.5, 3])), at(hour + 8))
    if draw < 0.25:
        return Update(flight.id, "cancelled", issued=issued)
    if draw < 0.3:
        return Update(flight.id, "diverted", destination="VLC", issued=issued)
    status = rng.choice(["expected", "expected", "departed", "flown"])
    return late(flight.id, hour + rng.choice([0, 0.25, 0.5, 1, 3]), status=status, issued=issued)


@pytest.fixture(scope="module")
def teamed(tmp_path_factory):
    (path := tmp_path_factory.mktemp("teams") / "teams.yaml").write_text(RULES.rstrip() + HOME_AND_TEAMS)
    return Engine(path)


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, int(os.environ.get("SEEDS", 5))))]
)
def test_a_tracker_equals_a_fresh_one_and_agrees_with_check(teamed, seed, tmp_path):
    rng, fed = random.Random(seed), []
    tracker = Tracker(teamed, rosters := airline(rng), at(0))
    told = {each.key: each for each in tracker.alerts}
    for _ in range(6):
        fed += (batch := [news(rng, rosters) for _ in range(rng.randrange(4))])
        changes = tracker.update(batch, now=at(rng.choice([0, 12, 35])))
        assert all(each.key not in told for each in changes.appeared)
        assert all(told[each.key] != each for each in changes.changed)
        assert all(told.pop(each.key) == each for each in changes.cleared)
        told |= {each.key: each for each in (*changes.appeared, *changes.changed)}
        assert {*told.values()} == {*tracker.alerts}
        write_rosters(tmp_path / "out.json", tracker.rosters())
        verdicts = teamed.check(read_rosters(tmp_path / "out.json"), together=True)
        assert {it.id for it in verdicts if not it.legal} == {it.crew for it in told.values() if it.kind != "close"} - {
            ""
        }
        broken = {(it.id, each.rule, each.actual) for it in verdicts for each in it.violations}
        assert {(it.crew, it.rule, it.actual) for it in told.values() if it.kind == "illegal"} <= broken
    assert tracker.alerts == Tracker(teamed, rosters, tracker.now, updates=fed * 2).alerts


def test_a_colleague_is_cleared_when_the_other_falls_sick(teamed):
    legs = leg("O", "MAD-BCN", 8, 9), leg("B", "BCN-MAD", 11, 12)
    green = crew("Ana", *legs, attributes={"green": "true"})
    tracker = Tracker(teamed, [green, replace(green, id="Ben")], at(0))
    cleared = tracker.update([Sickness("Ana", at(0), at(24))]).cleared
    assert [(each.crew, each.rule) for each in cleared] == [("Ana", "one_green"), ("Ben", "one_green")]


@pytest.mark.slow
@pytest.mark.parametrize(("case", "count"), [*zip(disrupted.CASES, (12, 37, 73, 70), strict=True)])
def test_a_real_day_has_exactly_the_broken_crews(case, count):
    if not (path := Path(os.environ.get("DUTYLINE_DATA", ""), "recovery", f"{case}.json")).exists():
        pytest.skip("DUTYLINE_DATA has no recovery cases")
    day, engine = disrupted.load(path), Engine(disrupted.RULES)
    tracker = Tracker(engine, day.rosters, day.now, updates=day.updates, schedule=day.schedule)
    found = {each.crew for each in tracker.alerts if each.kind in ("illegal", "misconnect", "stranded")}
    assert found == day.broken() == {each.id for each in engine.check(tracker.rosters()) if not each.legal}
    assert (len(found), tracker.unmatched) == (count, ())

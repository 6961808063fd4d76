"""What people are told and by when, and where they are left. A repair must be legal if it is carried out as it says."""

import json
import random
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import solver
from legality import Activity, Engine, Notice, Pairing, Roster, Sickness, Update
from solver.recovery import exact, search, together
from solver.recovery.result import figures_of, record_of, steps_of
from solver.recovery.window import as_flight
from tests.solver.recovery.days import HOUR, START, moves_of, trip
from tests.test_samples import holds

engine_of = cache(Engine)
TURN = trip("A", "MAD BCN MAD", 9)


def at(hour):
    return START + hour * HOUR


def pilot(id, *trips, blocks=()):
    pairings = [Pairing(f"T{legs[0].id}", "MAD", legs) for legs in trips]
    activities = [Activity(f"S{start}", kind, at(start), at(end)) for kind, start, end in blocks]
    return Roster(id, "MAD", pairings, activities, start=at(-72), end=at(120))


def late(legs, hours):
    return [Update(it.id, "expected", it.departure + hours * HOUR, it.arrival + hours * HOUR) for it in legs]


def recover(crew, hour, open_trip=(), updates=(), others=(), rules="easa"):
    """The repair and the crew's change, where a sick colleague leaves a trip open."""
    people = [crew, pilot("ill", *[open_trip] * bool(open_trip))]
    legs = [*(as_flight(leg) for each in people for pairing in each.pairings for leg in pairing.legs), *others]
    news = [*updates, Sickness("ill", at(-1), at(100))]
    found = solver.recover(people, legs, engine_of(rules), updates=news, now=at(hour))
    return found, next((each for each in found.best.reassignments if each.crew == crew.id), None)


def test_someone_who_waits_for_a_late_flight_is_sent_to_their_rest_now():
    found, change = recover(pilot("A", TURN), 11, trip("X", "MAD LIS MAD", 24), late(TURN, 12))
    assert (change.call_by, change.urgent, change.released, len(change.gains)) == (at(11), True, at(11), 2)
    assert next(steps_of(change)) == ("released", "from duty at 08 Mar 11:00Z, to begin their rest")
    stored = json.loads((Path(__file__).parents[2] / "samples" / "recovery-released.json").read_text())
    assert holds(record_of(found, 1)["reassignments"], stored["reassignments"])


def test_so_is_one_whose_flight_was_cancelled_after_the_report():
    cancelled = [Update(leg.id, "cancelled") for leg in TURN]
    _, change = recover(pilot("A", TURN), 9, trip("X", "MAD LIS MAD", 24), cancelled)
    assert (change.call_by, change.released, len(change.gains)) == (at(9), at(9), 2)


@pytest.mark.slow
@pytest.mark.parametrize("is_cancelled", [False, True])
def test_so_is_one_who_is_on_hold_at_home_for_a_delayed_report(is_cancelled):
    out, back = trip("A", "MAD BCN MAD", 14)
    held = [replace(out, planned_report=at(7), notices=[Notice("delay", at(6), at(13))]), back]
    news = [Update(leg.id, "cancelled") for leg in held] if is_cancelled else late(held, 13)
    found, change = recover(pilot("A", held), 9, trip("X", "MAD LIS MAD", 28), news, rules="far117-domestic")
    assert (change.call_by, found.best.rosters[0].activities[0].end) == (at(9), at(9))


def test_a_crew_in_the_air_hears_by_its_new_release():
    found, change = recover(pilot("A", TURN), 9.5, updates=late(TURN[1:], 10.5), others=trip("H", "BCN MAD", 30))
    [[release, *_]] = (it.values for it in engine_of("easa").evaluate("duty.release", found.best.rosters[:1]))
    assert change.call_by == change.released and change.released.timestamp() == 60 * release.number


@pytest.mark.parametrize(("hour", "call_by"), [(5, 5), (7.5, None)])
def test_the_notice_from_a_reserve_holds_after_it_has_ended(hour, call_by):
    _, change = recover(pilot("A", blocks=[("reserve", 0, 4)]), hour, trip("X", "MAD LIS MAD", 18))
    assert (change and change.call_by) == (call_by and at(call_by))


@pytest.mark.parametrize("method", ["exact", pytest.param("search", marks=pytest.mark.slow)])
def test_nobody_is_left_down_route_under_rules_that_allow_it(monkeypatch, method):
    monkeypatch.setattr(exact, "_MOST_LEGS", 9 if method == "exact" else -1)
    monkeypatch.setattr(search, "_PATIENCE", 3)
    found, change = recover(pilot("A", blocks=[("standby", 6, 17)]), 5.75, trip("X", "MAD LIS MAD", 18, block=150))
    assert [(leg.id, leg.deadhead) for leg in change.gains] == [("X1", False), ("X2", True)]
    assert change.called_out == ("S6",) and figures_of(found.best)["Call-outs"] == "1"
    lost = [Update("A2", "cancelled")]
    found, _ = recover(pilot("A", TURN), 10, updates=lost, others=trip("H", "BCN MAD", 13))
    assert moves_of(found.best.rosters[0]) == {("A1", False), ("H1", True)} and found.broken == ("A",)


def test_one_who_cannot_be_brought_back_is_named_unless_their_roster_ended_there():
    (stuck,) = recover(pilot("A", TURN), 10, updates=[Update("A2", "cancelled")])[0].best.unresolved
    assert (stuck.crew, stuck.past) == ("A", False) and "BCN" in stuck.reason
    found, change = recover(pilot("A", TURN[:1]), 6, updates=late(TURN[:1], 1))
    assert not (change or found.broken or found.best.unresolved)


def test_nobody_begins_at_an_airport_that_they_have_not_reached():
    assert recover(pilot("A"), 6, TURN, [Update("A1", "cancelled")])[1] is None
    found, change = recover(pilot("A", TURN), 6, updates=[Update("A1", "cancelled")])
    assert [leg.id for leg in change.loses] == [each.leg.id for each in found.best.open_seats] == ["A2"]


def test_a_standby_that_goes_with_its_trip_is_no_call_out():
    away = [*trip("B", "MAD BCN", 9), *trip("C", "BCN MAD", 50)]
    crew = pilot("A", trip("P", "MAD LIS MAD", -40), away, trip("Z", "MAD LIS MAD", 80))
    crew = replace(crew, activities=[Activity("LST", "standby", at(28), at(34), airport="BCN")])
    found, change = recover(crew, 6, updates=[Update("B1", "cancelled")])
    assert (change.called_out, change.taken_off, figures_of(found.best)["Call-outs"]) == ((), ("LST",), "0")
    assert change.call_by == at(27) and ("comes off", "LST (on call)") in steps_of(change)


def test_a_trip_that_it_is_too_late_to_tell_of_is_not_given_or_is_named(tmp_path, monkeypatch):
    """Work lies between the standby and the trip, so the line's own verdict knows of no call."""
    (rules := tmp_path / "r.yaml").write_text(
        "schema: 1\nname: r\nduties: {break: connection.length >= 3:00}\ncost: {uncovered: 9000}\n"
        "rules: {warning: {level: duty, when: stated(duty.call), require: duty.report - duty.call >= 12:00}}"
    )
    crew, far = pilot("A", blocks=[("standby", -4, -2), ("ground", -2, 0)]), trip("X", "MAD LIS MAD", 18)
    assert recover(crew, 6, far, rules=rules)[1].call_by == at(6)
    found, change = recover(crew, 7, far, rules=rules)
    assert not (change or found.best.unresolved or found.optimal)
    monkeypatch.setattr(together, "_TRIES", 0)
    assert "too late to tell them of X1" in recover(crew, 7, far, rules=rules)[0].best.unresolved[0].reason


@pytest.mark.parametrize(
    ("rules", "count"),
    [("easa", 6), *(pytest.param(it, 24, marks=pytest.mark.slow) for it in ("easa", "far117-domestic", "canada"))],
)
def test_a_repair_is_legal_when_each_person_is_told_at_their_call_time(rules, count):
    engine, rng, given = engine_of(rules), random.Random(count), 0
    for _ in range(count):
        kind, start, hour = rng.choice(("standby", "reserve", "airport_standby")), rng.randrange(10), rng.randrange(14)
        blocks = [(kind, start + day, start + day + rng.choice((3, 6))) for day in rng.choice(([0], [0], [0, 24]))]
        crew, legs = pilot("A", blocks=blocks), trip("X", "MAD LIS MAD", hour + rng.randrange(3, 26))
        found, change = recover(crew, hour, legs, rules=rules)
        assert not found.best.unresolved
        if change:
            given, after = given + 1, found.best.rosters[0]
            assert engine.check(after)[0].legal
            # `what_if` would put off a call until the reserve begins.
            unbegun = [each.id for each in crew.activities if kind == "reserve" and each.start > change.call_by]
            new, gone = Pairing("P", "MAD", change.gains), {*change.taken_off} | {*change.called_out} & {*unbegun}
            told = engine.what_if(crew, add=[new], remove=gone, contact=change.call_by).after
            assert told.legal, (blocks, hour, legs[0].departure, change.call_by, told.violations)
            ends = {each.id: each.end for each in after.activities}
            assert all(
                change.call_by <= ends.get(it.id, it.start) for it in crew.activities if it not in after.activities
            )
    assert given >= count / 4

"""Rosters whose flights stay in columns get the answers that the same rosters get as objects."""

import random
from dataclasses import replace
from datetime import timedelta
from functools import cache

import pytest

from benchmarks.questions.speed import open_trip
from benchmarks.rosters import NETWORKS, month
from legality import Activity, DutylineError, Engine, Pairing
from legality.model import pieces
from legality.questions.drafts import Draft
from legality.questions.roster_fit import with_pairing
from legality.service.rpcs import answers
from legality.service.rpcs.cancellation import CancellableEngine
from legality.service.v1 import service_pb2
from legality.service.wire import messages
from tests.legality.service.wire.test_columns import in_runs, written
from tests.tiers import in_tiers

MINUTE, HOUR = timedelta(minutes=1), timedelta(hours=1)
EUROPE = NETWORKS["easa-short-haul"]
engine_of = cache(Engine)


def disordered(rng, number, airports):
    """With loose legs, legs out of order, stated times, and work and time off that fall anywhere, even in a trip."""
    roster = month(rng, number, airports)

    def leg(it):
        changes = [{"deadhead": True}, {"tail": "B"}, {"id": "twice"}, {"attributes": {"remark": "12:30"}}]
        changes += [{"report": it.departure - 20 * MINUTE}, {"release": it.arrival + 10 * MINUTE}]
        changes += [{"planned_departure": it.departure - HOUR}, {"arrival": it.arrival + rng.randrange(40) * MINUTE}]
        return replace(it, **rng.choice(changes)) if rng.random() < share else it

    share, pairings, loose = rng.choice([0, 0.03, 0.3]), [], []
    for each in roster.pairings:
        legs = [*map(leg, each.legs)]
        if rng.random() < 0.1:
            legs.append(legs.pop(rng.randrange(len(legs))))
        if rng.random() < 0.04:
            loose.append(legs.pop(rng.randrange(len(legs))))
        if rng.random() < 0.3:
            loose += legs
        else:
            pairings.append(replace(each, legs=legs))
    activities = [each for each in roster.activities if rng.random() < 0.7]
    for at in range(rng.choice([0, 0, 0, 1, 2])):
        start = rng.choice(roster.timeline.legs).arrival + rng.choice([0, 5, 240]) * MINUTE
        kind, airport = rng.choice(["ground", "standby", "off"]), rng.choice(["", airports[1]])
        activities.append(Activity(f"X{at}", kind, start, start + rng.choice([20, 90]) * MINUTE, airport=airport))
    base = rng.choice([roster.base] * 8 + [f"{roster.base}+{airports[1]}", "JFK"])
    return replace(roster, base=base, pairings=pairings, legs=loose, activities=activities)


def trip_at_any_hour(rng, roster, there):
    later, trip = rng.randrange(-5 * 24, 5 * 24) * HOUR, open_trip(roster, there)
    return replace(
        trip, legs=[replace(it, departure=it.departure + later, arrival=it.arrival + later) for it in trip.legs]
    )


@pytest.mark.parametrize("seed", in_tiers(range(10), 1))
def test_a_timeline_is_the_same_and_so_is_one_with_a_trip_added(seed):
    rng = random.Random(seed)
    rosters, kept = [disordered(rng, number, EUROPE) for number in range(60)], 0
    for roster, read in zip(rosters, in_runs(written(rosters), "rosters"), strict=True):
        trip = trip_at_any_hour(rng, month(rng, 0, EUROPE), "LIS")
        kept += isinstance(read.timeline.legs, pieces.Pieces)
        whole = Draft.of(roster).adding(trip)[0].made
        for each in (with_pairing(read, trip), with_pairing(roster, trip)):
            assert getattr(each, "timeline", each) == getattr(whole, "timeline", whole)
        assert (read, read.timeline) == (roster, roster.timeline)
    assert 20 < kept < 55


@pytest.mark.parametrize("seed", in_tiers(range(8), 1))
def test_check_and_who_can_fly_give_the_same_answers(seed):
    rng, (rules, airports) = random.Random(seed), [*NETWORKS.items()][seed % 2]
    engine, rosters = engine_of(rules), [disordered(rng, number, airports) for number in range(40)]
    assert engine.check(in_runs(written(rosters), "")) == (verdicts := engine.check(rosters))
    assert len({each.legal for each in verdicts}) == 2
    trip = trip_at_any_hour(rng, month(rng, 0, airports), airports[1]) if seed else open_trip(rosters[0], airports[1])
    assert engine.who_can_fly(trip, in_runs(written(rosters), "")) == engine.who_can_fly(trip, rosters)
    assert engine.check(in_runs(written(rosters[:2]), ""), explain=True) == engine.check(rosters[:2], explain=True)


@pytest.mark.parametrize("field", ["id", "flight", "fleet", "tail", "carry", "deadhead", "report", "release"])
def test_a_rule_reads_each_field_from_the_columns(field):
    rng = random.Random(3)
    rosters = [disordered(rng, number, EUROPE) for number in range(4)]
    first, *others = rosters[0].pairings[0].legs
    own = replace(first, flight="IB1", fleet="A320", carry="in", deadhead=True, report=first.departure - HOUR)
    rosters.append(replace(rosters[0], pairings=[Pairing("P", "MAD", [replace(own, release=own.arrival), *others])]))
    engine = engine_of("easa-short-haul")
    assert engine.evaluate(f"leg.{field}", in_runs(written(rosters), "")) == engine.evaluate(f"leg.{field}", rosters)


def test_a_required_attribute_is_missed_on_a_flight_that_is_no_object(tmp_path):
    rules = "schema: 1\nname: a\nextends: easa-short-haul\nattributes:\n  seats: {type: number}\nrules:\n"
    (tmp_path / "a.yaml").write_text(rules + "  small: {level: leg, require: leg.seats < 200}\n")
    with pytest.raises(DutylineError, match=r"leg L0\.0.*seats"):
        Engine(tmp_path / "a.yaml").check(in_runs(written([month(random.Random(1), 0, EUROPE)]), ""))


def test_a_server_makes_no_flight_an_object_to_answer_for_plain_rosters(monkeypatch):
    rng, engine = random.Random(1), CancellableEngine(engine_of("easa-short-haul"))
    rosters = [month(rng, number, EUROPE) for number in range(12)]
    rosters = [replace(each, activities=[it for it in each.activities if it.kind == "off"]) for each in rosters]
    monkeypatch.delattr(pieces.Flights, "legs")
    checked = answers.check(engine, service_pb2.CheckRequest(rosters=written(rosters))).verdicts
    assert any(each.violations for each in checked)
    request = service_pb2.WhoCanFlyRequest(
        rosters=written([it for it, own in zip(rosters, checked, strict=True) if own.legal])
    )
    messages.write_pairing(request.pairing, open_trip(month(rng, 0, EUROPE), "LIS"))
    assert answers.who_can_fly(engine, request).legal

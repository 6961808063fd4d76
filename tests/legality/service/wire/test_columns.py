"""Rosters that are read as columns are those that are read one entry at a time, and so are their faults."""

import gc
import random
from dataclasses import fields, replace
from datetime import timedelta
from operator import attrgetter

import pytest

from benchmarks.rosters import NETWORKS, month
from legality import Activity, Engine, History, Leg, Notice, Pairing, Total
from legality.service.rpcs import answers
from legality.service.rpcs.cancellation import CancellableEngine
from legality.service.v1 import model_pb2, service_pb2
from legality.service.wire import limits, messages
from legality.service.wire import rosters as wire
from legality.service.wire.refusals import Reason, Refusal
from legality.service.wire.walking import inside

HOUR = timedelta(hours=1)
IN_COLUMNS = ("deadhead", "flight", "fleet", "tail", "carry", "report", "release")
ENTRIES = {Leg: model_pb2.Leg, Activity: model_pb2.Activity, Total: model_pb2.Total}


def varied(rng, number, only=None):
    """Each optional field, or `only` some, is on none of its entries, on some or on all."""
    roster, share = month(rng, number, NETWORKS["easa-short-haul"]), rng.choice([0, 0.3, 1])

    def stating(entry, **values):
        names = [name for name in values if name in (only or values) and rng.random() < share]
        return replace(entry, **{name: values[name] for name in names})

    def told(start):
        return {"planned_report": start - 2 * HOUR, "notices": [Notice("call", start - 3 * HOUR)]}

    def leg(it):
        texts = {"flight": f"IB{rng.randrange(99)}", "fleet": "A320", "tail": "", "carry": "in"}
        times = {"report": it.departure, "release": it.arrival, "planned_departure": it.departure - HOUR}
        times |= {"planned_arrival": it.arrival - HOUR, **told(it.departure)}
        return stating(it, deadhead=True, attributes={"b": it.id, "a": "é"}, **texts, **times)

    *pairings, loose = (replace(each, legs=[*map(leg, each.legs)]) for each in roster.pairings)
    activities = [stating(it, airport="LIS", attributes={"room": it.id}, **told(it.start)) for it in roster.activities]
    totals = [stating(it, block=None, fdp=timedelta(), others={"landings": "3"}) for it in roster.history.totals]
    own = replace(roster, pairings=pairings, legs=loose.legs, activities=activities, history=History(totals=totals))
    return stating(own, published=roster, attributes={"rank": "CP"}, unread=["a column"], category="cabin")


def written(rosters):
    found = [model_pb2.Roster() for _ in rosters]
    for message, roster in zip(found, rosters, strict=True):
        messages.write_roster(message, roster)
    return found


def one_by_one(given, field):
    return [messages.read_roster(each, f"{field}[{at}]") for at, each in enumerate(given)]


def in_runs(given, field):
    return wire.read_rosters(given, field, in_runs=True)


def outcome(read, given):
    try:
        return repr([(each, each.timeline) for each in read(given, "rosters")])
    except Refusal as refusal:
        return refusal.reason, refusal.diagnostic, refusal.field


@pytest.mark.parametrize("kind", ENTRIES)
def test_an_entry_has_the_fields_of_its_message(kind):
    assert {each.name for each in fields(kind)} == {each.name for each in ENTRIES[kind].DESCRIPTOR.fields}


def test_sound_rosters_are_read_as_columns_alone(monkeypatch):
    rng = random.Random(1)
    rosters = [varied(rng, number, rng.choice([None, IN_COLUMNS])) for number in range(wire._AT_ONCE + 5)]
    given = written(rosters)
    expected = outcome(one_by_one, given)
    monkeypatch.delattr(messages, "read_roster")
    assert outcome(wire.read_rosters, given) == outcome(in_runs, given) == expected
    assert wire.read_rosters(given, "rosters") == rosters
    assert [wire.read_roster(each, "roster") for each in given] == rosters


def test_a_flight_on_two_rosters_is_one_leg():
    first, second = wire.read_rosters(written([varied(random.Random(1), number) for number in (1, 2)]), "rosters")
    assert first.legs[0] is second.legs[0]


def spoil(rng, message, field):
    value, kind = getattr(message, field.name), field.message_type and field.message_type.name
    if rng.random() < 0.25:
        message.ClearField(field.name)
    elif kind in ("Timestamp", "Duration"):
        value.seconds = rng.choice([0, -60, 2**40, value.seconds + 1, value.seconds + 86_400, value.seconds - 86_400])
        value.nanos = rng.choice([0, 0, 0, 1])
    elif kind == "Notification":
        value.add(kind=rng.choice(["call", "gossip"])).at.seconds = rng.choice([0, 1_800_000_000])
    elif kind:
        value[rng.choice(["id", "duty", "fine"])] = rng.choice(["x", "1", ""])
    else:
        setattr(message, field.name, rng.choice(["", "?", "off"]) if isinstance(value, str) else not value)


@pytest.mark.parametrize("form", ENTRIES.values())
def test_a_spoilt_field_gives_the_same_roster_or_the_same_refusal(form):
    rng, refused = random.Random(2), []
    rosters = [varied(rng, number) for number in range(6)]
    rosters += [varied(rng, number, only=IN_COLUMNS) for number in range(6)] if form is model_pb2.Leg else []
    sound = written([replace(each, pairings=each.pairings[:1]) for each in rosters])
    for field in [*form.DESCRIPTOR.fields] * 8:
        given = [model_pb2.Roster.FromString(each.SerializeToString()) for each in rng.sample(sound, 2)]
        for message in rng.sample([it for each in given for it in inside(each, form)], rng.choice([1, 2])):
            spoil(rng, message, field)
        expected = outcome(one_by_one, given)
        assert outcome(wire.read_rosters, given) == outcome(in_runs, given) == expected
        refused.append(isinstance(expected, tuple))
    assert 0.2 < sum(refused) / len(refused) < 0.9


@pytest.mark.parametrize("where", ["activities", "published.activities", "history.totals"])
def test_a_roster_that_is_too_long_is_refused_though_each_entry_is_sound(where):
    roster = month(random.Random(1), 0, NETWORKS["easa-short-haul"])
    given = written([replace(roster, published=roster)])
    entries = attrgetter(where)(given[0])
    entries.extend([entries[0]] * limits.SEQUENCE_LEGS)
    refusal = outcome(wire.read_rosters, given)
    assert refusal == outcome(one_by_one, given)
    assert refusal[0] is Reason.TOO_LARGE


@pytest.mark.parametrize("stray", [b"\x32\x01\x01", b"\x32\x01\x80", b"\x38\x01", b"\x58\x01", b"\xfa\x07\x01x"])
def test_bytes_that_protobuf_does_not_know_shift_no_column(stray):
    """The fields deadhead, flight and report with the wrong wire type, one from a later version, and more seconds."""
    [message] = written([roster := month(random.Random(1), 0, NETWORKS["easa-short-haul"])])
    for leg in inside(message, model_pb2.Leg):
        leg.MergeFromString(stray)
        leg.departure.MergeFromString(b"\x0a\x01\x3c")
    assert in_runs([message], "rosters") == [roster] == [wire.read_roster(message, "roster")]


def test_a_call_leaves_no_roster_for_the_collector():
    """It would have to search every leg of the call, which takes a fifth as long as the answer."""
    roster = month(random.Random(1), 0, NETWORKS["easa-short-haul"])
    first = roster.pairings[0].legs[0]
    long = Pairing("long", roster.base, [replace(first, arrival=first.arrival + 15 * HOUR)])
    request = service_pb2.CheckRequest(rosters=written([replace(roster, id="left", pairings=[long])]))
    engine = CancellableEngine(Engine("easa-short-haul"))
    gc.disable()
    try:
        assert answers.check(engine, request).verdicts[0].violations
        assert not [each for each in gc.get_objects() if type(each) is type(roster) and each.id == "left"]
    finally:
        gc.enable()

"""A Client gives what an Engine gives."""

import dataclasses
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from legality import Client, Engine, InputError, Pairing, PluginError, ServiceError
from legality.stream import Batch, Keys, Piece, Status
from tests.legality.service.samples import (
    AIRLINES,
    BASES,
    PLUGIN,
    START,
    as_pairings,
    assert_same,
    leg,
    random_batch,
    round_trip,
    shuttle,
)

LEGS = shuttle(60)


@pytest.mark.parametrize(
    "layers",
    [
        {},
        {"operator": "acme"},
        {"operator": "acme", "category": "cabin"},
        {"overrides": {"min_sit": timedelta(minutes=50)}},
        {"overrides": {"max_fdp": "15:00"}, "derogation": "Approval 12"},
        {"airports": {"ZZZ": "Europe/Madrid"}},
    ],
    ids=str,
)
def test_remote_verdicts_are_identical_to_those_in_process(server, layers):
    pairings, engine = as_pairings(random_batch(60, 200), LEGS), Engine(AIRLINES, **layers)
    with Client(server.address, "airlines", **layers) as client:
        verdicts = client.check(iter(pairings))
        for name in ("name", "operator", "category", "revision"):
            assert getattr(client, name) == getattr(engine, name)
    assert repr(verdicts) == repr(engine.check(pairings))
    assert {verdict.legal for verdict in verdicts} == {True, False}


def test_remote_verdicts_are_identical_under_a_whole_regulation(server):
    pairings = as_pairings(random_batch(60, 200), LEGS)
    with Client(server.address, "easa-short-haul") as client:
        assert client.check(pairings) == Engine("easa-short-haul").check(pairings)


def test_stated_report_times_and_attributes_reach_the_rules(client):
    [verdict] = client.check([round_trip(30, report=START - timedelta(hours=9), attributes={"seats": "70"})])
    assert [(each.rule, each.actual, each.limit) for each in verdict.violations] == [("max_fdp", 690, 660)]
    assert [each.rule for each in verdict.warnings] == ["small_aircraft"]


def test_many_pairings_keep_their_order(client):
    sits = [20 + number % 23 for number in range(6_000)]
    assert [verdict.legal for verdict in client.check(map(round_trip, sits))] == [sit >= 30 for sit in sits]
    assert client.check([]) == []


def test_the_outline_is_that_in_process(client, engine):
    remote, local = (dataclasses.asdict(judge.open(LEGS, BASES).outline) for judge in (client, engine))
    np.testing.assert_array_equal(remote.pop("uncovered"), local.pop("uncovered"), strict=True)
    assert remote == local
    assert list(remote["accounts"]) == list(local["accounts"])


@pytest.mark.parametrize("size", [0, 1, 300, 40_000])
def test_batches_of_any_size_are_answered_as_in_process(client, engine, size):
    remote, local, batch = client.open(LEGS, BASES), engine.open(LEGS, BASES), random_batch(60, size)
    for prefixes in (True, False):
        assert_same(remote.judge(batch, prefixes=prefixes).result(), local.judge(batch, prefixes=prefixes).result())
    watches = range(len(local.outline.watches))
    for keys in Keys:
        assert_same(remote.follow(batch, watches, keys).result(), local.follow(batch, watches, keys).result())
    for piece in (each for each in Piece if each is not Piece.LAST_MOVE):
        batch = batch.take(np.arange(size), np.ones(size, int)) if piece is Piece.RATES else batch
        fresh = bool(piece % 2)
        assert_same(
            remote.preview(batch, piece, fresh=fresh).result(), local.preview(batch, piece, fresh=fresh).result()
        )


def test_threads_share_a_session_with_many_batches_in_flight(client, engine):
    remote, local = client.open(LEGS, BASES), engine.open(LEGS, BASES)
    batches = [random_batch(60, 50 + 37 * seed, seed) for seed in range(60)]
    with ThreadPoolExecutor(4) as threads:
        futures = list(threads.map(remote.judge, batches))
    for batch, future in zip(batches, futures, strict=True):
        assert_same(future.result(), local.judge(batch).result())
    assert set(futures[-1].result().status) == set(Status)


def test_a_batch_may_be_overwritten_once_it_is_handed_over(client, engine):
    batch = random_batch(60, 30_000)
    expected = engine.open(LEGS, BASES).judge(batch).result()
    future = client.open(LEGS, BASES).judge(batch)
    batch.moves[:] = 0
    assert_same(future.result(), expected)


def test_a_schedule_of_100_000_legs_arrives_whole(client):
    session = client.open(shuttle(100_000), BASES)
    last_round_trip = Batch.of([[2 * 99_996, 2 * 99_999], [2 * 99_996]], [0, 0])
    assert session.judge(last_round_trip).result().status.tolist() == [Status.LEGAL, Status.OPEN]
    assert len(session.outline.uncovered) == 100_000


def test_an_empty_schedule_opens(client):
    assert len(client.open([], BASES).outline.uncovered) == 0


def raised(kind, action):
    with pytest.raises(kind) as caught:
        action()
    return str(caught.value)


@pytest.mark.parametrize(
    "layers",
    [
        {"operator": "acne"},
        {"category": "pilots"},
        {"overrides": {"min_sitt": "0:45"}},
        {"overrides": {"min_sit": "soon"}},
        {"overrides": {"max_fdp": "11:01"}},
        {"airports": {"ZZZ": "../zones"}},
    ],
    ids=str,
)
@pytest.mark.filterwarnings("ignore:plugin .faulty_plugin. does not run")
def test_a_wrong_choice_of_rules_raises_what_it_raises_in_process(server, layers):
    remote = raised(InputError, lambda: Client(server.address, "airlines", **layers))
    assert remote == raised(InputError, lambda: Engine(AIRLINES, plugins=[PLUGIN], **layers))


def test_a_bad_attribute_raises_what_it_raises_in_process(client, engine):
    pairing = round_trip(30, attributes={"seats": "muchísimos"})
    assert raised(InputError, lambda: client.check([pairing])) == raised(InputError, lambda: engine.check([pairing]))


def test_a_message_too_long_for_a_status_keeps_its_place_and_its_cure(client):
    message = raised(InputError, lambda: client.check([round_trip(30, attributes={"seats": "ñ" * 20_000})]))
    assert message.startswith("leg L0: seats")
    assert "; give " in message[-60:]


def test_an_index_too_large_for_the_wire_is_refused_and_never_wraps(client):
    batch = Batch(np.array([2**32]), np.array([0, 1]), np.array([0]))
    assert "out of range" in raised(InputError, lambda: client.open(LEGS, BASES).judge(batch))


def test_a_plugin_that_raises_gives_no_verdict_and_spoils_nothing_else(server):
    legs = [leg(0, 0, flight="raise"), leg(1, 100), leg(2, 200), leg(3, 300)]
    pairing, engine = Pairing("P", "MAD", legs[:2]), Engine(AIRLINES, operator="faulty", plugins=[PLUGIN])
    expected = raised(PluginError, lambda: engine.check([pairing]))
    with Client(server.address, "airlines", operator="faulty") as client:
        assert raised(PluginError, lambda: client.check([pairing])) == expected
        session = client.open(legs, BASES)
        assert raised(PluginError, session.judge(Batch.of([[0, 2]], [0])).result) == expected
        assert session.judge(Batch.of([[4, 6]], [0])).result().status.tolist() == [Status.LEGAL]
        assert client.check([replace(pairing, legs=legs[2:])])[0].legal


def test_a_request_cannot_name_a_file_or_a_ruleset_that_is_not_served(server):
    for rules in (str(AIRLINES.with_name("authority.yaml")), "gerad"):
        assert "holds no ruleset" in raised(InputError, lambda: Client(server.address, rules))  # noqa: B023


def test_a_ruleset_also_answers_to_the_path_that_it_was_served_by(server):
    with Client(server.address, str(AIRLINES)) as client:
        assert client.name == "airlines"


@pytest.mark.parametrize("address", ["", "localhost", "localhost:0", "localhost:70000", "http://localhost:1"])
def test_an_address_needs_a_host_and_a_port(address):
    assert "HOST:PORT" in raised(InputError, lambda: Client(address, "airlines"))


def test_closing_fails_what_is_unanswered_and_leaves_nobody_waiting(server):
    with Client(server.address, "airlines", operator="faulty") as client:
        session = client.open([leg(0, 0, flight="slow")], BASES)
        future = session.judge(Batch.of([[0]], [0]))
    assert "closed" in raised(ServiceError, lambda: future.result(30))
    assert "closed" in raised(ServiceError, lambda: session.judge(Batch.of([[0]], [0])))
    assert "closed" in raised(ServiceError, lambda: client.check([round_trip(30)]))


def test_a_failing_batch_does_not_fail_those_that_travel_with_it(server):
    legs = [leg(0, 0, flight="raise"), leg(1, 100), leg(2, 200), leg(3, 300)]
    with Client(server.address, "airlines", operator="faulty") as client:
        session = client.open(legs, BASES)
        futures = [session.judge(Batch.of([[0, 2] if number % 10 == 9 else [4, 6]], [0])) for number in range(50)]
        assert [isinstance(future.exception(), PluginError) for future in futures] == ([False] * 9 + [True]) * 5

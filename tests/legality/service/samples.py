"""Legs, pairings and batches for the rulesets beside this file."""

import json
import shutil
import time
import urllib.request
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import grpc
import numpy as np
import pytest
from prometheus_client.parser import text_string_to_metric_families

from legality import Leg, Pairing
from legality.service.v1 import service_pb2, stream_pb2
from legality.service.wire import messages
from legality.stream import Batch

HERE = Path(__file__).parent
AIRLINES, PLUGIN = HERE / "airlines.yaml", HERE / "faulty_plugin.py"
BASES = ["MAD", "BCN"]
START = datetime(2027, 1, 11, 7, tzinfo=UTC)


def leg(number, departure, **fields):
    """An hour's flight, `departure` minutes after the start: out of Madrid if its number is even, or else back."""
    origin, destination = BASES[:: -1 if number % 2 else 1]
    leaves = START + timedelta(minutes=departure)
    return Leg(f"L{number}", origin, destination, leaves, leaves + timedelta(hours=1), **fields)


def round_trip(sit, **fields):
    return Pairing(f"sit {sit}", "MAD", [leg(0, 0, **fields), leg(1, 60 + sit)])


def shuttle(count):
    """Legs to and fro, with sits of 25 to 55 minutes."""
    return [leg(number, 100 * number + 15 * (number % 3 == 0)) for number in range(count)]


def random_batch(legs, size, seed=0):
    """Sequences that mostly connect, so that legal, open and dead ones all occur."""
    random = np.random.default_rng(seed)
    lengths = random.integers(1, 7, size)
    steps = random.choice([1, 1, 1, 1, 2, 3, 9], (size, 6)).cumsum(axis=1)
    indices = (random.integers(0, legs, (size, 1)) + steps) % legs
    moves = (2 * indices + (random.random((size, 6)) < 0.1))[np.arange(6) < lengths[:, None]]
    offsets = np.concatenate([[0], lengths.cumsum()])
    return Batch(*(column.astype(np.int32) for column in (moves, offsets, random.integers(0, 2, size))))


def as_pairings(batch, legs):
    sequences = np.split(batch.moves, batch.offsets[1:-1])
    return [
        Pairing(f"P{row}", BASES[base], [replace(legs[move >> 1], deadhead=bool(move & 1)) for move in moves.tolist()])
        for row, (moves, base) in enumerate(zip(sequences, batch.bases, strict=True))
    ]


def assert_same(found, expected):
    assert type(found) is type(expected)
    for mine, theirs in zip(found, expected, strict=True):
        np.testing.assert_array_equal(mine, theirs, strict=True)


def eventually(condition, seconds=30):
    """The first true value of the condition."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.05)
    return found


def check_request(*pairings, **rules):
    request = service_pb2.CheckRequest(rules={"ruleset": "airlines", **rules})
    for pairing in pairings:
        messages.write_pairing(request.pairings.add(), pairing)
    return request


def opening(legs, **rules):
    """The messages that begin a stream."""
    schedule = stream_pb2.JudgeRequest()
    messages.add_legs(schedule.legs.legs, legs)
    start = {"rules": {"ruleset": "airlines", **rules}, "bases": BASES, "leg_count": len(legs)}
    return [stream_pb2.JudgeRequest(opening=start), schedule]


def packed(moves, offsets, bases):
    columns = {"moves": moves, "offsets": offsets, "bases": bases}
    return {
        name: data if isinstance(data, bytes) else np.array(data, "<i4").tobytes() for name, data in columns.items()
    }


def refusal(action):
    """The status code of a call that fails, and the field that it names."""
    with pytest.raises(grpc.RpcError) as caught:
        action()
    field = dict(caught.value.trailing_metadata() or ()).get("dutyline-field")
    assert field is None or caught.value.details().startswith(f"{field}: ")
    return caught.value.code(), field


def copy_rules(folder):
    """The path of a copy of the ruleset, for a test to change."""
    shutil.copy(HERE / "authority.yaml", folder)
    return Path(shutil.copy(AIRLINES, folder))


def set_min_sit(rules, value):
    draft = rules.with_suffix(".draft")
    draft.write_text(AIRLINES.read_text().replace('"0:30"', f'"{value}"'))
    draft.replace(rules)


def events(server, name):
    """Every line of the log must be JSON."""
    entries = map(json.loads, server.log().split("\n")[:-1])
    return [entry for entry in entries if entry["event"] == name]


def metric(server, name, **labels):
    [listening] = events(server, "listening")
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://{listening['metrics']}") as page:
        families = text_string_to_metric_families(page.read().decode())
    samples = [sample for family in families for sample in family.samples if sample.name == name]
    return sum(sample.value for sample in samples if labels.items() <= sample.labels.items())

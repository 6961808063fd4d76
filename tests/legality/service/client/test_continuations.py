"""The stream of continuations gives what the session in process does."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.disrupted import RULES
from legality import Client, InputError, ServiceError
from legality.errors import Code
from legality.service.client.stream import RemoteStream
from legality.service.launch import running_server
from legality.stream import Batch, Piece
from tests.legality.engine.search.test_continuations_agree import batch_of, opened, tried


@pytest.fixture(scope="module")
def client():
    with running_server(str(RULES)) as server, Client(server.address, "recovery") as client:
        yield client


def test_a_server_answers_as_in_process(client):
    day, local = opened("recovery", 2)
    batch, moves = batch_of(tried(day, local, 0, 10)), Batch.of([[at] for at in range(2 * len(day.schedule))], 1)
    with client.open_continuations(day.rosters, day.schedule, now=day.now, until=day.until) as remote:
        assert remote.starts == local.starts
        assert (remote.outline.revision, remote.outline.rules) == (local.outline.revision, local.outline.rules)
        for asked in (batch, Batch.of([], [])):
            np.testing.assert_equal(remote.judge(asked).result(), local.judge(asked).result())
            np.testing.assert_equal(remote.explain(asked).result(), local.explain(asked).result())
            assert remote.rosters(asked).result() == local.rosters(asked).result()
        for piece in (Piece.MOVE, Piece.DUTY, Piece.LAST_MOVE):
            np.testing.assert_equal(remote.preview(moves, piece).result(), local.preview(moves, piece).result())
        with pytest.raises(InputError, match="has no piece FIRST_DUTY"):
            remote.preview(moves, Piece.FIRST_DUTY).result()
        with pytest.raises(InputError, match="out of range"):
            remote.rosters(Batch.of([[]], len(day.rosters)))
        assert len(remote.rosters(batch).result()) == batch.size


def test_bad_input_is_refused_as_in_process(client):
    day, _ = opened("recovery", 2)
    with pytest.raises(InputError, match="until is not after now"):
        client.open_continuations(day.rosters, day.schedule, now=day.now, until=day.now)
    with pytest.raises(InputError, match="planned times and notices belong in a roster"):
        client.open_continuations(day.rosters, [replace(day.schedule[0], planned_departure=day.now)], now=day.now)


def test_a_server_that_ignores_continuations_is_called_too_old(client, monkeypatch):
    connect = RemoteStream.__init__

    def as_an_older_server_reads_it(self, connection, opening):
        opening[0].opening.ClearField("continuations")
        connect(self, connection, opening)

    monkeypatch.setattr(RemoteStream, "__init__", as_an_older_server_reads_it)
    day, _ = opened("recovery", 2)
    with pytest.raises(ServiceError, match="has no stream of continuations") as caught:
        client.open_continuations(day.rosters, day.schedule, now=day.now)
    assert Code.SERVER_TOO_OLD.is_in(caught.value)

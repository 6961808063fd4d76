"""A server that is told to stop fails its health checks first, so a rolling restart loses nothing."""

import sys

import grpc
import pytest
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub

from benchmarks.restart import restart_in_turn
from legality import Client
from legality.service.launch import running_server
from tests.legality.service.over_http import post, send
from tests.legality.service.samples import AIRLINES, check_request, events, eventually, round_trip

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("workers", [1, 2] if sys.platform == "linux" else [1])
def test_after_sigterm_new_connections_are_answered_while_every_health_check_fails(workers):
    flags = ["--http-port", "0", "--metrics-port", "0", "--shutdown-delay", "5", "--drain-timeout", "1"]
    with running_server(AIRLINES, args=[*flags, "--workers", workers]) as server:
        server.process.terminate()
        eventually(lambda: len(events(server, "unhealthy")) == workers)
        for address in (server.http_address, events(server, "listening")[0]["metrics"]):
            health = send(address, "GET", "/healthz")
            assert (health.status, health.json) == (503, {"status": "NOT_SERVING"})
        with grpc.insecure_channel(server.address) as channel, Client(server.address, "airlines", patience=0) as client:
            assert HealthStub(channel).Check(HealthCheckRequest()).status == HealthCheckResponse.NOT_SERVING
            assert client.check([round_trip(60)])[0].legal
        reply = post(server, "Check", check_request(round_trip(60)))
        assert (reply.status, reply.headers["connection"]) == (200, "close")
        assert server.process.wait(30) == 0
        assert [each["drained"] for each in events(server, "stopped")] == [True] * workers


def test_two_replicas_restarted_in_turn_under_load_lose_no_call():
    counts = restart_in_turn(delay=3)
    assert {*counts} == {("grpc", True), ("http", True)}, counts
    assert min(counts.values()) > 100

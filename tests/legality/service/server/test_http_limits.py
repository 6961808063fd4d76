"""Limits that a real server takes too long to reach, with its parts run in this process."""

import time
from contextlib import ExitStack, contextmanager
from http.client import IncompleteRead
from types import SimpleNamespace

import pytest
from aiohttp import web

from legality.service.rpcs.table import Lane
from legality.service.server.calls.admission import Admission, Call
from legality.service.server.calls.dispatch import Dispatcher
from legality.service.server.calls.http_listener import HttpListener
from legality.service.server.calls.http_transport import HttpTransport
from legality.service.server.calls.lanes import Lanes
from legality.service.server.rulesets.catalog import Catalog
from legality.service.server.running.settings import ServerSettings
from legality.service.server.running.sockets import bind
from legality.service.server.running.watchdog import Watchdog
from legality.service.wire import limits
from tests.legality.service.over_http import begun, post, reply_on


@contextmanager
def serving(handle):
    listener = HttpListener(bind("127.0.0.1", 0, "--http-port", shared=False), handle, lambda: None)
    try:
        yield SimpleNamespace(http_address=f"127.0.0.1:{listener.port}")
    finally:
        assert listener.stop(10).result(), "a request is still in hand"


def test_http_has_its_place_in_the_lane_of_grpc_and_is_refused_while_the_server_drains():
    lanes = Lanes(admission := Admission(None), max_streams=1)
    dispatcher = Dispatcher(Catalog(ServerSettings(["madrid"]), Watchdog(5)), admission, None, max_streams=1)
    with serving(HttpTransport(dispatcher, admission, lanes, (), lambda: True).handle) as server:
        with ExitStack() as others:
            for _ in range(limits.CALLS):
                others.enter_context(lanes.of[Lane.UNARY].place(Call("", "gRPC", lambda: True, lambda: None)))
            assert post(server, "ListRulesets", {}).refusal == (429, "resource_exhausted", "busy", None)
        assert post(server, "ListRulesets", {}).status == 200
        admission.draining = True
        assert post(server, "ListRulesets", {}).refusal == (503, "unavailable", "stopping", None)


def test_a_caller_that_does_not_read_its_answer_is_dropped(monkeypatch):
    async def handle(_):
        return web.Response(body=bytes(64 << 20))

    monkeypatch.setattr(limits, "HTTP_RATE", 1 << 40)
    monkeypatch.setattr(limits, "HTTP_PATIENCE", 0.5)
    with serving(handle) as server:
        connection = begun(server, b"GET / HTTP/1.1\r\nhost: test\r\n\r\n")
        time.sleep(1)
    with pytest.raises((IncompleteRead, ConnectionError)):
        reply_on(connection)

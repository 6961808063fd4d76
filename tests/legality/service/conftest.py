import socket

import grpc
import pytest

from legality import Client, Engine
from legality.service.launch import running_server
from legality.service.v1.service_pb2_grpc import LegalityServiceStub
from tests.legality.service.samples import AIRLINES, PLUGIN


@pytest.fixture(scope="session")
def server():
    flags = ["--plugin", PLUGIN, "--metrics-port", "0", "--http-port", "0"]
    with running_server(AIRLINES, "madrid", "easa-short-haul", args=flags) as running:
        yield running
        assert running.process.poll() is None, "a test crashed the server"
        assert "Traceback" not in running.log()


@pytest.fixture
def client(server):
    with Client(server.address, "airlines") as connected:
        yield connected


@pytest.fixture(scope="session")
def engine():
    return Engine(AIRLINES)


@pytest.fixture
def channel(server):
    with grpc.insecure_channel(server.address) as opened:
        yield opened


@pytest.fixture
def stub(channel):
    """The server as a caller in another language meets it."""
    return LegalityServiceStub(channel)


@pytest.fixture
def unreachable():
    """The address of a port that is ours, and where nothing listens."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{reserved.getsockname()[1]}"

import pytest

from legality import Client, Engine
from legality.service.launch import running_server
from tests.legality.questions.crews import SCHEME


@pytest.fixture(scope="package", params=["in process", "remote"])
def judge(request):
    if request.param == "in process":
        yield Engine(SCHEME)
        return
    with running_server(SCHEME) as server, Client(server.address, "scheme") as client:
        yield client

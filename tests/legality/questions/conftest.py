from contextlib import ExitStack
from functools import cache

import pytest

from legality import Client, Engine
from legality.service.launch import running_server
from tests.legality.questions.crews import CREWED, FAULTS, SCHEME
from tests.legality.trips import CALENDAR

FILES = {"scheme": SCHEME, "calendar": CALENDAR, "crewed": CREWED, "acme": FAULTS / "acme.yaml"}


@pytest.fixture(scope="session")
def _engine_of():
    return cache(lambda name: Engine(FILES.get(name, name)))


@pytest.fixture(scope="session")
def _client_of():
    with running_server(*FILES.values(), "easa", "far117") as server, ExitStack() as clients:
        yield cache(lambda name: clients.enter_context(Client(server.address, name)))


@pytest.fixture(scope="module", params=["in process", "remote"])
def judge_of(request):
    """The judge of a ruleset, by name. Each file takes both in turn, so neither is made again for a turn."""
    return request.getfixturevalue("_engine_of" if request.param == "in process" else "_client_of")


@pytest.fixture
def judge(judge_of):
    return judge_of("scheme")


@pytest.fixture
def crewed(judge_of):
    return judge_of("crewed")


@pytest.fixture
def easa(judge_of):
    return judge_of("easa")


@pytest.fixture
def far(judge_of):
    return judge_of("far117")


@pytest.fixture(params=["flight", "cabin"])
def category(request):
    return request.param

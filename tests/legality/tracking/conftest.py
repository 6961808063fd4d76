import pytest

from legality import Engine
from tests.legality.tracking.days import RULES


@pytest.fixture(scope="session")
def rules(tmp_path_factory):
    (path := tmp_path_factory.mktemp("tracking") / "day.yaml").write_text(RULES)
    return path


@pytest.fixture(scope="session")
def engine(rules):
    return Engine(rules)

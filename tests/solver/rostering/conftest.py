import pytest

from legality import Engine
from tests.legality.trips import write_rules
from tests.solver.rostering.months import RULES


@pytest.fixture
def rules(tmp_path):
    return lambda text=RULES, **more: Engine(write_rules(tmp_path, text), **more)


@pytest.fixture
def searching(monkeypatch):
    """No group counts as small enough to list its rosters."""
    monkeypatch.setattr("solver.rostering.search.exact._MOST_ROSTERS", 0)

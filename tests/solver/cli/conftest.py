import pytest
from typer.testing import CliRunner

from solver.cli.main import app


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs `solver` in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(app, [*map(str, arguments)])

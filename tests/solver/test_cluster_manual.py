import shlex
from pathlib import Path

from distributed.utils import clean_dashboard_address

MANUAL = Path(__file__).parents[2] / "docs" / "solver.md"


def test_the_manuals_dask_commands_name_the_interface_of_every_port():
    """`--no-dashboard` leaves the HTTP port open, and without an address that is on every interface."""
    commands = [shlex.split(line) for line in MANUAL.read_text().splitlines() if line.startswith("$ dask ")]
    assert [words[2] for words in commands] == ["scheduler", "worker"]
    for words in commands:
        (http,) = clean_dashboard_address(words[words.index("--dashboard-address") + 1])
        assert http["address"] == words[words.index("--host") + 1] == "127.0.0.1"

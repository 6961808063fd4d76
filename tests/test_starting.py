import importlib
import subprocess
import sys

import pytest
import typer
from typer.testing import CliRunner

SLOW = {"numpy", "numba", "grpc", "highspy"}
PROGRAMS = ["legality", "solver"]


def imported_by(script, *words):
    command = [sys.executable, "-c", f"import sys\n{script}\nprint(*sys.modules, file=sys.stderr)", *words]
    return set(subprocess.run(command, capture_output=True, text=True, check=True).stderr.split())


def imported_to_run(program, *words):
    return imported_by(f"from {program}.cli.main import app\napp(standalone_mode=False)", *words)


@pytest.mark.parametrize("flag", ["--help", "--version"])
@pytest.mark.parametrize("program", PROGRAMS)
def test_help_imports_no_slow_library(program, flag):
    modules = imported_to_run(program, flag)
    assert "typer" in modules and not modules & SLOW


def test_a_command_imports_no_other():
    modules = imported_to_run("legality", "check", "--help")
    assert "legality.cli.check" in modules and not modules & {"legality.cli.serve", "legality.authoring"}


def test_a_solve_through_a_server_begins_without_the_engine_or_sparse_matrices():
    modules = imported_by("import solver.cli.solve, solver.pairing.solving, legality.service.client.client")
    unused = {"legality.engine.evaluation", "legality.rules.compiling", "jsonschema", "scipy.sparse", "scipy.linalg"}
    assert "numba" in modules and not modules & unused


def test_a_name_brings_only_its_own_modules():
    modules = imported_by("import solver\nfrom legality import Leg")
    assert "legality.model.legs" in modules and not modules & SLOW


@pytest.mark.parametrize("program", PROGRAMS)
def test_help_gives_each_commands_own_summary(program, monkeypatch):
    monkeypatch.setattr("typer.rich_utils.MAX_WIDTH", 400)
    app = importlib.import_module(f"{program}.cli.main").app
    listing = " ".join(CliRunner().invoke(app, ["--help"]).stdout.split())
    for name, command in typer.main.get_command(app).commands.items():
        summary = " ".join(command.help.split("\n\n")[0].split())
        assert f"{name} {summary}" in listing


@pytest.mark.parametrize("package", [*PROGRAMS, "legality.terminal"])
def test_a_package_lists_and_gives_its_names_and_no_others(package):
    module = importlib.import_module(package)
    assert set(module.__all__) <= set(dir(module))
    assert all(getattr(module, name) is not None for name in module.__all__)
    assert not hasattr(module, "nothing")

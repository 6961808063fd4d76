"""Writing on a machine that is not kind: killed writers, private files, no room, and Ctrl-C while a command loads."""

import os
import signal
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from legality.files import write_text

SAMPLES = Path(__file__).parents[2] / "samples"


def python(code, *arguments, **more):
    return subprocess.run([sys.executable, "-c", code, *map(str, arguments)], text=True, stderr=subprocess.PIPE, **more)


@pytest.mark.parametrize("mode", [0o600, 0o666, 0o640])
def test_a_replaced_file_keeps_its_mode(tmp_path, mode):
    (path := tmp_path / "plan.json").write_text("old")
    path.chmod(mode)
    write_text(path, "new")
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", mode)


def test_a_writer_whose_draft_another_clears_away_writes_again(tmp_path, monkeypatch):
    path, sync = tmp_path / "plan.json", os.fsync

    def overtaken(descriptor):
        monkeypatch.setattr(os, "fsync", sync)
        write_text(path, "the other's")

    monkeypatch.setattr(os, "fsync", overtaken)
    write_text(path, "the last")
    assert path.read_text() == "the last" and [*tmp_path.iterdir()] == [path]


@pytest.mark.slow
def test_the_draft_of_a_killed_writer_goes_with_the_next_write(tmp_path):
    (path := tmp_path / "plan[1].json").write_text("old")
    (own := tmp_path / ".plan[1].json.mine.tmp").touch()
    code = "import os, sys, legality.files as f; os.fsync = lambda _: os.kill(os.getpid(), 9); "
    code += "f.write_text(sys.argv[1], 'half')"
    assert python(code, path).returncode == -signal.SIGKILL
    assert path.read_text() == "old" and len([*tmp_path.iterdir()]) == 3
    write_text(path, "new")
    assert {*tmp_path.iterdir()} == {path, own}


@pytest.mark.slow
@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs a device that is always full")
def test_no_room_for_standard_output_is_no_fault_of_ours():
    with Path("/dev/full").open("w") as full:
        done = python("from legality.cli.main import app; app()", "show", "easa", stdout=full)
    assert done.returncode == 2
    assert done.stderr == "error: standard output: cannot be written (No space left on device); make room for it\n"


@pytest.mark.slow
@pytest.mark.parametrize("lxml", ["True", "False"])
def test_no_room_for_a_workbook_is_no_fault_of_ours(tmp_path, lxml):
    code = """
import resource, sys, legality, legality.report.workbook
report = legality.report.Report(legality.read_pairings(sys.argv[1]) * 50)
resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))
try:
    report.write(sys.argv[2])
except legality.InputError as error:
    sys.exit(str(error))
"""
    done = python(code, SAMPLES / "plan.json", tmp_path / "plan.xlsx", env={**os.environ, "OPENPYXL_LXML": lxml})
    assert done.stderr.startswith(f"{tmp_path / 'plan.xlsx'}: cannot be written") and done.stderr.count("\n") == 1
    assert not [*tmp_path.iterdir()]


@pytest.mark.slow
@pytest.mark.parametrize(("program", "command"), [("legality", "check"), ("solver", "solve")])
@pytest.mark.parametrize("module", ["typer", "{program}.cli.{command}"])
def test_ctrl_c_while_a_command_loads_says_nothing(program, command, module):
    code = f"""
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
class Finder:
    def find_spec(self, name, *_):
        if name == {module.format(program=program, command=command)!r}:
            signal.raise_signal(signal.SIGINT)
sys.meta_path.insert(0, Finder())
from {program}.cli.main import app
app()
"""
    done = python(code, command)
    assert done.returncode in (130, -signal.SIGINT) and not done.stderr

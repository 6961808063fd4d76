"""A kernel on disk is used only if it is the one that would be compiled now."""

import os
import subprocess
import sys

import pytest

KERNEL = """
import figures
from figures import plus
from legality.kernels import is_on_disk, kernel

@kernel
def total(x):
    return plus(x) * figures.FACTOR

print(is_on_disk(lambda: total(1)), total(1))
"""
FIGURES = """
from legality.kernels import step
FACTOR, ADDED = {factor}, {added}

@step
def plus(x):
    return x + ADDED
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "total.py").write_text(KERNEL)

    def run(factor=2, added=1, cache="cache"):
        (tmp_path / "figures.py").write_text(FIGURES.format(factor=factor, added=added))
        settings = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / cache)}
        done = subprocess.run([sys.executable, "-B", tmp_path / "total.py"], env=settings, capture_output=True)
        assert (done.returncode, done.stderr) == (0, b"")
        return done.stdout.decode().strip()

    return run


@pytest.mark.slow
def test_a_change_in_another_file_compiles_the_kernel_again(run):
    assert [run(), run(), run(factor=3), run(added=5)] == ["False 4", "True 4", "False 6", "False 12"]


def test_a_file_that_was_cut_off_is_replaced(run, tmp_path):
    run()
    (file,) = tmp_path.rglob("*.kernel")
    file.write_bytes(file.read_bytes()[:-100])
    assert [run(), run()] == ["False 4", "True 4"]


def test_a_folder_that_cannot_be_written_costs_only_time(run):
    assert run(cache="total.py/cache") == "False 4"

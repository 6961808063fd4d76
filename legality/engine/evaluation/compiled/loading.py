"""Getting the machine without making anyone wait for it.

Importing numba takes half a second, and compiling half a minute. So answers come from NumPy until a process has done
enough work to be worth the first, and then the machine is loaded from disk. If it is not there, NumPy goes on while
another process compiles it.
"""

import os
import sys
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from legality.engine.evaluation.compiled.tape import SPARE
from legality.errors import Code

SETTING = "DUTYLINE_COMPILED"
# Each evaluation counts as one, and each so many legs as one more.
_LEGS = 50_000
_WORTH_LOADING, _WORTH_COMPILING = 20, 100
_looking, _compiling = threading.Lock(), threading.Lock()
_work = 0.0
_run: Callable[..., Any] | None = None


def machine(legs: int) -> Callable[..., Any] | None:
    """The machine, if it is there to judge so many legs."""
    global _work
    if (mode := os.environ.get(SETTING, "auto")) == "never":
        return None
    if _run is None:
        _work += 1 + legs / _LEGS
        if mode == "always":
            load()
        elif mode != "auto":
            raise Code.BAD_VALUE.error(f"{SETTING} is '{mode}'", "set it to auto, always or never")
        elif _work > _WORTH_LOADING or "numba" in sys.modules:
            load_if_compiled()
        if _run is None and _work > _WORTH_COMPILING and _compiling.acquire(blocking=False):
            threading.Thread(target=_compile_aside, name="compiling the evaluator", daemon=True).start()
    return _run


def load() -> None:
    """Wait for the machine, and compile it here if need be."""
    global _run
    from legality.engine.evaluation.compiled.machine import run

    def empty(kind: type, *shape: int) -> Any:
        return np.zeros(shape, kind)

    whole, table = empty(np.int64, 1), empty(float, 0, 0)
    tape = empty(np.int64, 1, 6), empty(np.int64, SPARE), empty(float, 1), whole
    inputs, clocks = (*[table] * 4, empty(np.int64, 0, 0)), (table, empty(bool, 0, 0), table, whole)
    moves, offsets, flags = empty(np.int32, 1), np.arange(2, dtype=np.int32), empty(bool, 0, 0)
    run(tape, inputs, clocks, moves, offsets, moves, flags, empty(bool, 1, 2), table)
    _run = run


def load_if_compiled() -> None:
    """Only the first call looks."""
    if os.environ.get(SETTING) != "never" and _looking.acquire(blocking=False):
        _load_from_disk()


def _compile_aside() -> None:
    """Where no cache can be written, NumPy goes on: compiling here would hold up every other thread."""
    from legality.kernels.background import compile_in_background

    if not _load_from_disk() and (compiler := compile_in_background(load, urgent=False)):
        compiler.wait()
        _load_from_disk()


def _load_from_disk() -> bool:
    from legality.kernels import is_on_disk

    return is_on_disk(load)

"""Compiled kernels on disk, each under a digest of all that went into it, so that none can be stale.

numba's own cache looks at the date of a kernel's file alone. It misses a change to a constant or a function in another
file, and fails on a cache file that was cut off.
"""

import hashlib
import os
import pickle
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.dispatcher import Dispatcher
from numba.core.runtime import rtsys
from platformdirs import user_cache_path

# Another version of Dutyline may share the folder, so its kernels are not deleted at once.
_KEPT_SECONDS = 30 * 24 * 3600
_DIGEST_BYTES = hashlib.sha256().digest_size


def folders() -> list[Path]:
    """Kernels are read from any of these, and written to the first that allows it."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "dutyline")]
    return [Path(__file__).parent / "__pycache__", user_cache_path("dutyline")]


def writable_folder() -> Path | None:
    for folder in folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


class KernelCache(NullCache):  # type: ignore[misc]
    """What numba asks before it compiles a kernel for some types, and tells afterwards."""

    def __init__(self, kernel: Dispatcher) -> None:
        self._kernel = kernel
        self._name = f"{kernel.py_func.__module__}.{kernel.py_func.__qualname__}"

    def load_overload(self, signature: Any, context: Any) -> CompileResult | None:
        # Loading needs only numba's runtime, and not its ways to compile all of NumPy, which are slow to import.
        rtsys.initialize(context)
        name = self._file_name(signature, context.codegen())
        for folder in folders():
            # Whatever is wrong with a file, the cure is to compile again.
            with suppress(Exception):
                data = (folder / name).read_bytes()
                if hashlib.sha256(data[_DIGEST_BYTES:]).digest() == data[:_DIGEST_BYTES]:
                    types, compiled = pickle.loads(data[_DIGEST_BYTES:])
                    if types == signature:
                        return CompileResult._rebuild(context, *compiled)
        return None

    def save_overload(self, signature: Any, result: CompileResult) -> None:
        if result.library.has_dynamic_globals or (folder := writable_folder()) is None:
            return
        data = serialize.dumps((signature, result._reduce()))
        path = folder / self._file_name(signature, result.codegen)
        with suppress(OSError):
            try:
                (partial := path.with_suffix(f".{os.getpid()}")).write_bytes(hashlib.sha256(data).digest() + data)
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)
            for other in folder.glob(f"{self._name}-*"):
                if time.time() - other.stat().st_mtime > _KEPT_SECONDS:
                    other.unlink()

    def _file_name(self, signature: Any, codegen: Any) -> str:
        tools = sys.version, numba.__version__, np.__version__, codegen.magic_tuple(), numba.config.BOUNDSCHECK
        words = repr((tools, signature, [*_ingredients(self._kernel, set())]))
        return f"{self._name}-{hashlib.sha256(words.encode()).hexdigest()[:24]}.kernel"


def _ingredients(value: object, seen: set[int], names: tuple[str, ...] = ()) -> Iterator[object]:
    """The code and constants that numba freezes into a kernel. `names` are the attributes that its code may read."""
    match value:
        case Dispatcher() | FunctionType() if id(value) in seen:
            yield vars(value).get("py_func", value).__qualname__
        case Dispatcher():
            seen.add(id(value))
            yield from _ingredients(sorted(value.targetoptions.items()), seen)
            yield from _ingredients(value.py_func, seen)
        case FunctionType():
            seen.add(id(value))
            names = tuple(_names_in(value.__code__))
            read = [value.__globals__[name] for name in names if name in value.__globals__]
            closed = [cell.cell_contents for cell in value.__closure__ or ()]
            yield from _ingredients([value.__code__, value.__defaults__, read, closed], seen, names)
        case CodeType():
            yield value.co_code, value.co_names, value.co_varnames[: value.co_argcount]
            yield from _ingredients(value.co_consts, seen)
        case ModuleType() if value.__name__.partition(".")[0] not in (*sys.stdlib_module_names, "numpy", "numba"):
            yield from _ingredients([vars(value)[name] for name in names if name in vars(value)], seen, names)
        case ModuleType() | type():
            yield value.__name__, getattr(value, "_fields", None), getattr(value, "_field_defaults", None)
        case np.ndarray():
            yield value.dtype, value.shape, value.tobytes()
        case tuple() | list():
            yield len(value)
            for item in value:
                yield from _ingredients(item, seen, names)
        case set() | frozenset():
            yield sorted(map(repr, value))
        case _:
            yield value


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names_in(inner)

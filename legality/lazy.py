"""A package's names, each imported when it is first used."""

import ast
import inspect
import sys
from collections.abc import Callable
from importlib import import_module


def on_first_use(package: str) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`, for the imports that it lists under `if TYPE_CHECKING`."""
    module = sys.modules[package]
    homes = {
        alias.name: line.module
        for block in ast.parse(inspect.getsource(module)).body
        if isinstance(block, ast.If)
        for line in block.body
        if isinstance(line, ast.ImportFrom) and line.module
        for alias in line.names
    }

    def find(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module '{package}' has no attribute '{name}'", name=name, obj=module)
        setattr(module, name, found := getattr(import_module(homes[name]), name))
        return found

    return find, lambda: sorted({*vars(module), *homes})

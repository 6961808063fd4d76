"""A program of several commands, which imports only the one that is run."""

import ast
import atexit
import gc
import signal
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import import_module, resources
from threading import current_thread, main_thread
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from legality.terminal.commands import command_of


def new_app(summary: str, package: str, names: Sequence[str]) -> typer.Typer:
    """Each command is the function of that name, in the package's module of that name."""

    class Group(TyperGroup):
        def __init__(self, **settings: Any) -> None:
            settings["commands"] = _Commands(package, names)
            super().__init__(**settings)

        def list_commands(self, ctx: Any) -> list[str]:
            return list(names)

        def format_help(self, ctx: Any, formatter: Any) -> None:
            listed = [TyperCommand(name, help=_docstring(package, name)) for name in names]
            TyperGroup(name=self.name, commands=listed, params=self.params, help=self.help).format_help(ctx, formatter)

    app = typer.Typer(
        cls=Group, help=summary, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
    )
    flag = typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")

    @app.callback()
    def options(version: Annotated[bool, flag] = False) -> None:
        pass

    atexit.register(gc.freeze)
    return app


class _Commands(Mapping[str, Any]):
    def __init__(self, package: str, names: Sequence[str]) -> None:
        self._package, self._made = package, dict[str, Any].fromkeys(names)

    def __getitem__(self, name: str) -> Any:
        if self._made[name] is None:
            self._made[name] = command_of(getattr(_imported(f"{self._package}.{name}"), name))
        return self._made[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._made)

    def __len__(self) -> int:
        return len(self._made)


def _imported(module: str) -> object:
    """Imports leave many objects that never die. Walking them, as the work goes on and again at exit, is slow."""
    if module not in sys.modules:
        gc.disable()
        try:
            with _ending_on_ctrl_c():
                import_module(module)
        finally:
            gc.freeze()
            gc.enable()
    return sys.modules[module]


@contextmanager
def _ending_on_ctrl_c() -> Iterator[None]:
    """An extension module that is interrupted as it loads raises some other error than `KeyboardInterrupt`."""
    if current_thread() is not main_thread() or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _docstring(package: str, name: str) -> str | None:
    """A command's, from its source."""
    body = ast.parse(resources.files(package).joinpath(f"{name}.py").read_bytes()).body
    return next(ast.get_docstring(each) for each in body if isinstance(each, ast.FunctionDef) and each.name == name)


def _show_version(asked: bool) -> None:
    if asked:
        from legality.model.version import ENGINE_VERSION

        print(f"dutyline {ENGINE_VERSION}")
        raise typer.Exit

"""Finding plugins: installed ones by entry point, and those that the caller names. A ruleset can load none."""

import inspect
import os
import sys
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib import metadata
from pathlib import Path
from types import ModuleType
from typing import Any

import pluggy

from legality.errors import Code, DutylineError, suggest
from legality.formats.text.files import read_text
from legality.plugins.digests import digest_of_code, digest_of_text
from legality.plugins.extension import Added, Additions, Extension
from legality.plugins.hooks import PROJECT, Binding, Hooks
from legality.rules.compiling.no_person import leave_out_the_person
from legality.rules.compiling.program import Program, compile_program
from legality.rules.compiling.scope import Scope
from legality.rules.compiling.untested import with_missing_time
from legality.rules.graph.plugin_calls import blame

_HOOKS = ("bind", "extend")
_LAZY = (inspect.iscoroutinefunction, inspect.isgeneratorfunction, inspect.isasyncgenfunction)


@dataclass(frozen=True, slots=True)
class Plugin:
    name: str
    version: str
    binding: Binding
    extend: Callable[..., Any]
    installed: bool = False

    def serves(self, operator: str | None) -> bool:
        return self.binding.operators is None or operator in self.binding.operators

    def applies_to(self, operator: str | None, category: str) -> bool:
        return self.serves(operator) and (self.binding.categories is None or category in self.binding.categories)


def listed(given: Iterable[object]) -> list[object]:
    """One path stands for a list that holds it."""
    return [given] if isinstance(given, str | os.PathLike) else list(given)


def load_plugins(given: Iterable[object]) -> list[Plugin]:
    """The installed plugins, then the given ones: paths, objects with hooks, or plugins that are already loaded."""
    plugins, objects = list(_installed()), set[int]()
    for item in listed(given):
        if isinstance(item, Plugin):
            plugin = item
        elif isinstance(item, str | os.PathLike):
            plugin = load_file(Path(item))
        else:
            plugin = _register(getattr(item, "__name__", type(item).__name__), item, _digest_of(item))
        identity = plugin.name, plugin.version, plugin.binding
        if all(identity != (other.name, other.version, other.binding) for other in plugins):
            plugins.append(plugin)
        elif not isinstance(item, Plugin | str | os.PathLike | ModuleType) and id(item) not in objects:
            problem = f"plugin '{plugin.name}' is given twice with one binding, and only the first runs"
            Code.ASSUMED.warn(problem, "tell them apart with Binding(version=...)")
        objects.add(id(item))
    return plugins


@cache
def _installed() -> tuple[Plugin, ...]:
    plugins = []
    for entry in sorted(metadata.entry_points(group=PROJECT), key=lambda entry: entry.name):
        with blame(f"plugin '{entry.name}', on import,"):
            code = entry.load()
        files = entry.dist and entry.dist.files
        distributed = {file.parts[0].partition(".")[0] for file in files or ()}
        version = f"{entry.dist.version if entry.dist else ''} {_digest_of(code, distributed)}"
        plugins.append(replace(_register(entry.name, code, version), installed=True))
    return tuple(plugins)


def load_file(path: Path) -> Plugin:
    source = read_text(path)
    module = ModuleType(f"dutyline_plugin_{digest_of_text(source)}")
    module.__file__ = str(path)
    # Dataclasses look their module up by name.
    sys.modules[module.__name__] = module
    with blame(f"plugin '{path}', on import,"):
        exec(compile(source, path, "exec", dont_inherit=True), module.__dict__)
    return _register(path.stem, module, digest_of_code(source))


def _digest_of(code: object, distributed: Collection[str] = ()) -> str:
    written = code if inspect.ismodule(code) or inspect.isclass(code) else type(code)
    try:
        source = inspect.getsource(written)
    except (OSError, TypeError):
        source = ""
    return digest_of_code(source, written.__name__ if inspect.ismodule(written) else written.__module__, distributed)


def _register(name: str, code: object, version: str) -> Plugin:
    manager = pluggy.PluginManager(PROJECT)
    manager.add_hookspecs(Hooks)
    try:
        manager.register(code, name)
    except pluggy.PluginValidationError as error:
        raise Code.PLUGIN_INVALID.error(" ".join(str(error).split()), place=f"plugin '{name}'") from None
    implemented = [caller.name for caller in manager.get_hookcallers(code) or ()]
    for hook in implemented:
        if hook not in _HOOKS:
            raise Code.PLUGIN_INVALID.error(f"there is no hook '{hook}'", suggest(hook, _HOOKS), f"plugin '{name}'")
    for hook in _HOOKS:
        if hook not in implemented:
            raise Code.PLUGIN_INVALID.error(
                f"plugin '{name}' lacks the hook '{hook}'", "add it, marked with @legality.hookimpl"
            )
    for each in manager.hook.extend.get_hookimpls():
        if not (each.wrapper or each.hookwrapper) and any(is_lazy(each.function) for is_lazy in _LAZY):
            raise Code.PLUGIN_INVALID.error(
                "its body would never run", "remove 'async' and 'yield'", f"plugin '{name}', hook extend"
            )
    with blame(f"plugin '{name}', hook bind,"):
        binding = next(iter(manager.hook.bind()), None)
        if not isinstance(binding, Binding):
            raise _not_a_binding(name)
        operators, categories = _names(name, binding.operators), _names(name, binding.categories)
    binding = Binding(operators=operators, categories=categories, version=binding.version)
    return Plugin(name, f"{version} {binding.version}".strip(), binding, manager.hook.extend)


def _names(plugin: str, given: object) -> tuple[str, ...] | None:
    """A tuple, since a generator would answer only the first time that it is searched."""
    if given is None:
        return None
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise _not_a_binding(plugin)
    names = tuple(given)
    if not all(isinstance(name, str | None) for name in names):
        raise _not_a_binding(plugin)
    return names


def _not_a_binding(plugin: str) -> DutylineError:
    return Code.PLUGIN_INVALID.error(
        "return a Binding with lists, as in Binding(operators=['acme'])", place=f"plugin '{plugin}', hook bind"
    )


def extend(scope: Scope, plugins: Sequence[Plugin], added: list[Added] | None = None) -> Program:
    """Compile a ruleset together with what its plugins add, and list that in `added`."""
    additions = Additions([] if added is None else added)
    for plugin in plugins:
        with blame(f"plugin '{plugin.name}', hook extend,"):
            plugin.extend(rules=Extension(plugin.name, scope, additions))
    program = compile_program(scope, additions.adjustments)
    for name, step in additions.steps:
        with scope.graph.making(name, name):
            step(program)
    program.rules[:] = (with_missing_time(scope, rule) for rule in program.rules)
    scope.compile_all()
    if not scope.inputs.rosters:
        leave_out_the_person(program)
    return program

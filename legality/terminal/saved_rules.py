"""The rules that a plan or a roster file remembers, beside those that the flags name."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from legality.errors import Code
from legality.formats.plans.choice import read_choice
from legality.formats.plans.plan import is_json
from legality.formats.plans.records import read_json
from legality.model.description import Choice
from legality.rules.loading.library import shipped_names
from legality.terminal.commands import plain
from legality.terminal.layers import LayerFlags
from legality.terminal.server import ServerFlags

OwnRulesFlag = Annotated[
    str | None,
    typer.Option("--rules", metavar="R", help="A shipped ruleset's name, or a YAML file. By default, the file's own."),
]


def rules_for(path: Path, rules: str | None, layers: LayerFlags, server: ServerFlags) -> tuple[str, LayerFlags]:
    """Rules that are named are exactly as the flags have them, so that no file can loosen them."""
    if rules is not None:
        return rules, layers
    saved = saved_choice(path)
    if not saved.ruleset:
        raise Code.MISSING_VALUE.error(f"{path} does not say which rules it was made under", "add --rules R")
    rules, layers = own_rules(saved, path, layers, server)
    if flags := [*_as_flags(saved)]:
        print(f"note: {plain(path)} was made with {plain(' '.join(flags))}, which holds here too", file=sys.stderr)
    return rules, layers


def saved_choice(path: Path) -> Choice:
    found = read_json(path, "a plan or roster file") if is_json(path) and (path.is_file() or not path.exists()) else {}
    return read_choice(found if isinstance(found, dict) else {}, path)


def own_rules(saved: Choice, path: Path, layers: LayerFlags, server: ServerFlags) -> tuple[str, LayerFlags]:
    """The file's rules, under any flags that are given. A file never brings in a plugin, since that would run code."""
    settings = {**saved.overrides, **layers.overrides()}
    layers = layers.changed(
        operator=layers.operator or saved.operator,
        category=saved.category if saved.category and layers.category == LayerFlags.category else layers.category,
        settings=[f"{name}={value}" for name, value in settings.items()] or None,
        derogation=layers.derogation or saved.derogation or None,
        zones={**saved.airports, **layers.zones},
    )
    if server.server:
        return saved.ruleset, layers
    nearby = [folder / f"{saved.ruleset}{end}" for folder in (path.parent, Path()) for end in (".yaml", ".yml")]
    files = [Path(saved.file), path.parent / Path(saved.file).name, *nearby] if saved.file else nearby
    if (saved.file or saved.ruleset not in ("", *shipped_names())) and not any(file.is_file() for file in files):
        missing = f"{saved.file or saved.ruleset}, which is not there"
        raise Code.OTHER_RULES.error(
            f"{path} was made under {missing}", "name it with --rules, or its server with --server"
        )
    return next((str(file) for file in files if file.is_file()), saved.ruleset), layers


def require_plugins(path: object, saved: Choice, used: Choice) -> None:
    """A file's own rules are not its own without them."""
    if used.plugins is not None and (missing := [name for name in saved.plugins or () if name not in used.plugins]):
        cure = "add --plugin FILE, use a --server that has it, or name other --rules"
        raise Code.OTHER_RULES.error(f"{path} was made with the plugin '{missing[0]}'", cure)


def warn_if_other(path: object, saved: Choice, used: Choice) -> None:
    layers = [key for key in ("operator", "category") if getattr(saved, key) not in (None, "", getattr(used, key))]
    for key in layers:
        own = getattr(saved, key)
        Code.OTHER_RULES.warn(f"this plan's {key} is {own}, but it is not judged so", f"add --{key} {own}", path)
    if not saved.revision:
        # A request names no revision, which would tell of these.
        sides = (saved.overrides, used.overrides), (saved.airports, used.airports)
        if unused := [name for given, taken in sides for name in given if taken.get(name) != given[name]]:
            problem = f"the request sets {', '.join(unused)}, but it is not judged so"
            Code.OTHER_RULES.warn(problem, "add --set or --airports", path)
    if saved.ruleset and saved.revision not in ("", used.revision) and not layers:
        told = [*differences(saved, used)]
        words = "; ".join(told) or f"the files of {used.ruleset}, a plugin, a --set or the time zone data have changed"
        cure = "; leave out --rules and its flags to use the file's own" if told else ""
        Code.OTHER_RULES.warn(f"{path} was made under other rules than these: {words}{cure}")


def differences(then: Choice, now: Choice) -> Iterator[str]:
    pairs = [(name, getattr(then, name), getattr(now, name)) for name in ("ruleset", "operator", "category")]
    pairs += [(name, then.overrides.get(name), now.overrides.get(name)) for name in {**then.overrides, **now.overrides}]
    pairs += [(code, then.airports.get(code), now.airports.get(code)) for code in {**then.airports, **now.airports}]
    if then.plugins and now.plugins is not None:
        pairs.append(("plugins", ", ".join(then.plugins), ", ".join(now.plugins)))
    for name, old, new in pairs:
        if (old or None) != (new or None) and (old or name != "category"):
            yield f"{name} was {old or 'not set'}, and is {new or 'not set'}"


def _as_flags(saved: Choice) -> Iterator[str]:
    yield from (f"--set {name}={value}" for name, value in saved.overrides.items())
    if saved.derogation:
        yield f"--derogation '{saved.derogation}'"

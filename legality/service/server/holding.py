"""One ruleset that a server holds, as it stood on disk at one moment."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

from legality.engine.engine import Engine
from legality.errors import DutylineError, InputError
from legality.formats.airports import read_airports
from legality.plugins.loading import load_plugins
from legality.questions import RulesetSummary
from legality.questions.mixin import summarise
from legality.rules.layers import categories_of, operators_of
from legality.rules.library import load_source
from legality.service.faults import Refusal
from legality.service.v1 import model_pb2 as pb

_ENGINES_KEPT = 64


class Choice(NamedTuple):
    """All that decides which of a ruleset's engines answers a request."""

    operator: str | None
    category: str
    overrides: tuple[tuple[str, str], ...] = ()
    derogation: str | None = None
    airports: tuple[tuple[str, str], ...] = ()


class Holding:
    """Every file is read, and every layer compiled, here. A request only chooses among them, and never names a file."""

    def __init__(
        self, rules: str, plugins: Sequence[Path] = (), airports: Path | None = None, before: Holding | None = None
    ) -> None:
        self.source = load_source(rules)
        self.name = self.source.name
        if before and before.name != self.name:
            raise InputError(f"{rules}: callers know this as '{before.name}'; keep that name, or restart the server")
        # The path as given is watched too, since it may be a link that is pointed elsewhere.
        self.paths = (Path(rules), *self.source.paths, *plugins, *([airports] if airports else []))
        self._plugins = load_plugins(plugins)
        self._airports = read_airports(airports) if airports else {}
        self._cached = lru_cache(_ENGINES_KEPT)(self._compile)
        self.layers: dict[Choice, Engine] = {}
        declared = {self.source.operator, *operators_of(self.source)}
        bound = {name for plugin in self._plugins for name in plugin.binding.operators or ()}
        for operator in sorted(declared | bound, key=lambda name: name or ""):
            for category in sorted(categories_of(self.source, operator)):
                choice = Choice(operator, category)
                try:
                    self.layers[choice] = self._compile(choice)
                except DutylineError:
                    # An operator's plugin need not fit every ruleset on the server, but must go on fitting.
                    if operator in declared or (before and choice in before.layers):
                        raise

    @cached_property
    def summaries(self) -> list[RulesetSummary]:
        return [summarise(engine) for engine in self.layers.values()]

    def summary(self) -> dict[str, object]:
        return {"revision": self.layers[Choice(self.source.operator, "flight")].revision}

    def choose(self, rules: pb.Rules) -> Choice:
        return Choice(
            rules.operator or self.source.operator,
            rules.category or "flight",
            tuple(sorted(rules.overrides.items())),
            rules.derogation or None,
            tuple(sorted(rules.airports.items())),
        )

    def plugin_group(self, choice: Choice) -> Hashable | None:
        """Identifies the plugins that a choice can run, in any category, since a roster may have its own."""
        bound = [
            (plugin.name, plugin.version)
            for plugin in self._plugins
            if plugin.binding.operators is None or choice.operator in plugin.binding.operators
        ]
        return (choice.operator, *bound) if bound else None

    def engine(self, choice: Choice) -> Engine:
        try:
            return self.layers.get(choice) or self._cached(choice)
        except InputError as error:
            raise Refusal.of(error, f"rules.{self._field_at_fault(choice)}") from None

    def _field_at_fault(self, choice: Choice) -> str:
        """The first field that fails when they are added one by one."""
        for field, partial in (
            ("operator", Choice(choice.operator, "flight")),
            ("category", Choice(choice.operator, choice.category)),
            ("overrides", choice._replace(airports=())),
        ):
            try:
                self.layers.get(partial) or self._cached(partial)
            except InputError:
                return field
        return "airports"

    def _compile(self, choice: Choice) -> Engine:
        return Engine(
            self.source,
            operator=choice.operator,
            category=choice.category,
            overrides=dict(choice.overrides),
            derogation=choice.derogation,
            plugins=self._plugins,
            airports=self._airports | dict(choice.airports),
        )

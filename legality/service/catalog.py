"""The rulesets that a server holds, as they stood on disk at one moment."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from legality.engine.engine import Engine
from legality.errors import InputError, suggest
from legality.formats.airports import read_airports
from legality.plugins.loading import load_plugins
from legality.rules.layers import categories_of, operators_of
from legality.rules.library import Source, load_source
from legality.service import limits
from legality.service.faults import Reason, Refusal, require_at_most
from legality.service.v1 import model_pb2 as pb

_ENGINES_KEPT = 256


class Choice(NamedTuple):
    """All that decides which engine answers a request."""

    ruleset: str
    operator: str | None
    category: str
    overrides: tuple[tuple[str, str], ...] = ()
    derogation: str | None = None
    airports: tuple[tuple[str, str], ...] = ()


class Catalog:
    """Every file is read, and every layer compiled, here. A request only chooses among them, and never names a file."""

    def __init__(self, rules: Sequence[str], plugins: Sequence[Path] = (), airports: Path | None = None) -> None:
        self.sources: dict[str, Source] = {}
        self._names: dict[str, str] = {}
        for given in rules:
            source = load_source(given)
            if self.sources.setdefault(source.name, source).paths != source.paths:
                raise InputError(f"{given}: another ruleset is already named '{source.name}'; change one's 'name:'")
            self._names[given] = source.name
        self._names.update((name, name) for name in self.sources)
        self._plugins = load_plugins(plugins)
        self._airports = read_airports(airports) if airports else {}
        self._engine = lru_cache(_ENGINES_KEPT)(self._compile)
        for name, source in self.sources.items():
            for operator in {source.operator, *operators_of(source)}:
                for category in categories_of(source, operator):
                    self._engine(Choice(name, operator, category))

    def choose(self, rules: pb.Rules) -> Choice:
        require_at_most(rules.ByteSize(), limits.RULES_BYTES, "bytes", "rules", "put the values in the ruleset")
        name = self._names.get(rules.ruleset)
        if name is None:
            cure = suggest(Path(rules.ruleset[:200]).stem, self.sources)
            if not rules.ruleset:
                raise Refusal(Reason.BAD_INPUT, f"no ruleset is named; {cure}", "rules.ruleset")
            problem = f"the server holds no ruleset '{rules.ruleset}'; {cure}"
            raise Refusal(Reason.UNKNOWN_RULESET, problem, "rules.ruleset")
        return Choice(
            name,
            rules.operator or self.sources[name].operator,
            rules.category or "flight",
            tuple(sorted(rules.overrides.items())),
            rules.derogation or None,
            tuple(sorted(rules.airports.items())),
        )

    def engine(self, choice: Choice) -> Engine:
        try:
            return self._engine(choice)
        except InputError as error:
            raise Refusal.of(error, f"rules.{self._field_at_fault(choice)}") from None

    def _field_at_fault(self, choice: Choice) -> str:
        """The first field that fails when they are added one by one."""
        for field, partial in (
            ("operator", Choice(choice.ruleset, choice.operator, "flight")),
            ("category", Choice(*choice[:3])),
            ("overrides", choice._replace(airports=())),
        ):
            try:
                self._engine(partial)
            except InputError:
                return field
        return "airports"

    def _compile(self, choice: Choice) -> Engine:
        return Engine(
            self.sources[choice.ruleset],
            operator=choice.operator,
            category=choice.category,
            overrides=dict(choice.overrides),
            derogation=choice.derogation,
            plugins=self._plugins,
            airports=self._airports | dict(choice.airports),
        )

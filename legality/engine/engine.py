"""The engine: one ruleset, resolved for one operator and crew category, and compiled."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import lru_cache

import numpy as np

from legality.engine.costs import cost_of
from legality.engine.evaluation import Evaluation
from legality.engine.explanation import violations_of
from legality.engine.moves import Moves
from legality.engine.session import LocalSession
from legality.errors import InputError, suggest
from legality.formats.files import FilePath
from legality.model.airports import Airports
from legality.model.legs import Leg, Pairing
from legality.model.verdicts import Verdict, Violation
from legality.plugins.extension import extend
from legality.plugins.loading import Plugin, load_plugins
from legality.rules.facts import Inputs
from legality.rules.graph import Reads
from legality.rules.layers import operators_of, resolve
from legality.rules.library import Source, load_source
from legality.rules.program import Program
from legality.rules.scope import Scope
from legality.rules.shares import Analysis, analyse
from legality.rules.values import as_written
from legality.stream import Batch, Session

_PROGRAMS_KEPT = 8
NO_HISTORY = (
    "No history was given: the crew is taken to be acclimatised to its base and fresh from a recovery rest, "
    "with zero totals"
)


class Engine:
    """Judges pairings in this process. Threads may share one.

    `rules` is a shipped ruleset's name or a YAML file's path. `overrides` sets parameters, and needs a `derogation`
    to loosen a regulator's. `plugins` are Python files or objects with hooks; installed plugins are always found.
    `airports` supplies or overrides time zones by airport code.
    """

    def __init__(
        self,
        rules: FilePath | Source,
        *,
        operator: str | None = None,
        category: str = "flight",
        overrides: Mapping[str, object] | None = None,
        derogation: str | None = None,
        plugins: Iterable[object] = (),
        airports: Mapping[str, str] | None = None,
    ) -> None:
        source = rules if isinstance(rules, Source) else load_source(rules)
        loaded = load_plugins(plugins)
        self.name, self.operator, self.category = source.name, operator or source.operator, category
        self._assumptions = _about_operator(source, self.operator, loaded)
        written = {name: as_written(value) for name, value in (overrides or {}).items()}
        ruleset = resolve(source, self.operator, category, written, derogation)
        active = [plugin for plugin in loaded if plugin.applies_to(self.operator, category)]
        self._ruleset, self._plugins = ruleset, active
        self._compiled = lru_cache(_PROGRAMS_KEPT)(self._compile)
        self._program = extend(Scope(ruleset, Inputs()), active)
        self._airports = Airports(airports)
        content = [
            ruleset.content(),
            [(plugin.name, plugin.version) for plugin in active],
            sorted(self._airports.own.items()),
        ]
        self.revision = "sha256:" + hashlib.sha256(json.dumps(content).encode()).hexdigest()
        nodes = (node for rule in self._program.rules for node in rule.holds.walk())
        if any(node.op == "window" or Reads.STATE in node.reads for node in nodes):
            self._assumptions += (NO_HISTORY,)

    def __repr__(self) -> str:
        return f"<Engine {self.name}, operator {self.operator}, category {self.category}>"

    def check(self, pairings: Iterable[Pairing]) -> list[Verdict]:
        """One verdict for each pairing, in order. Each is judged alone, as a roster that holds only it."""
        pairings = list(pairings)
        if not pairings:
            return []
        legs = [leg for pairing in pairings for leg in pairing.legs]
        table = Moves(legs, self._program.graph, self._airports)
        moves = 2 * np.arange(len(legs), dtype=np.int32) + np.array([leg.deadhead for leg in legs], np.int32)
        offsets = np.cumsum([0, *(len(pairing.legs) for pairing in pairings)], dtype=np.int32)
        batch = Batch(moves, offsets, np.arange(len(pairings), dtype=np.int32))
        violations: list[list[Violation]] = [[] for _ in pairings]
        warnings: list[list[Violation]] = [[] for _ in pairings]
        with Evaluation(self._program, table, batch, table.texts.encode(each.base for each in pairings)) as evaluation:
            for rule in self._program.rules:
                for number, violation in violations_of(evaluation, rule):
                    (warnings if rule.warning else violations)[number].append(violation)
            costs = cost_of(evaluation, np.array([not found for found in violations]))
        return [
            Verdict(
                id=pairing.id,
                legal=not broken,
                cost=cost,
                violations=tuple(broken),
                warnings=tuple(warned),
                assumptions=self._assumptions,
                revision=self.revision,
            )
            for pairing, cost, broken, warned in zip(pairings, costs.tolist(), violations, warnings, strict=True)
        ]

    def open(self, schedule: Sequence[Leg], bases: Sequence[str]) -> Session:
        """Begin judging batches of candidates made of these legs, for crews of these bases."""
        program, analysis = self._compiled(Inputs(self._stated(schedule)))
        table = Moves(tuple(schedule), program.graph, self._airports)
        return LocalSession(program, analysis, self.revision, table, bases)

    def _compile(self, inputs: Inputs) -> tuple[Program, Analysis]:
        program = extend(Scope(self._ruleset, inputs), self._plugins)
        return program, analyse(program)

    def _stated(self, legs: Sequence[Leg]) -> frozenset[str]:
        """What the legs state that the rules can read."""
        names = {name for leg in legs for name in leg.attributes if f"leg.{name}" in self._ruleset.names}
        return frozenset(names | {edge for edge in ("report", "release") if any(getattr(leg, edge) for leg in legs)})


def _about_operator(source: Source, operator: str | None, plugins: Sequence[Plugin]) -> tuple[str, ...]:
    """A misspelt operator would silently lose its own rules, so a name that nothing knows is refused or noted."""
    known = operators_of(source) | {name for plugin in plugins for name in plugin.binding.operators or ()}
    if operator is None or operator in known:
        return ()
    if any("operators" in file for file in source.files) or get_close_matches(operator.lower(), known, n=1, cutoff=0.8):
        raise InputError(f"ruleset {source.name} has no operator '{operator}'; {suggest(operator, known)}")
    return (f"No layer or plugin names the operator '{operator}', so only the common rules apply",)

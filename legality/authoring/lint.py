"""Finding mistakes in a ruleset: those that stop it loading, and some that do not."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from legality.authoring.cases import read_cases
from legality.authoring.monotony import false_promises
from legality.engine.engine import Engine
from legality.errors import InputError, PluginError
from legality.formats.files import FilePath
from legality.model.times import DAY
from legality.plugins.extension import extend
from legality.plugins.loading import Plugin
from legality.rules.facts import Inputs
from legality.rules.layers import Ruleset, every_layer, resolve
from legality.rules.library import load_source, shipped_names
from legality.rules.program import Program
from legality.rules.scope import Scope
from legality.rules.tables import Axis, Table
from legality.rules.values import Type, format_quantity

_NOUNS = {"parameters": "parameter", "define": "definition", "tables": "table", "totals": "total"}


@dataclass(frozen=True, slots=True)
class Findings:
    """With any of `errors` the ruleset does not load. It does with `doubts`, but probably not as its author meant."""

    errors: list[str]
    doubts: list[str]


def lint(rules: FilePath, plugins: Sequence[Plugin], airports: Mapping[str, str]) -> Findings:
    """Every operator's and category's layer is tried."""
    source, errors, programs = load_source(rules), list[str](), []
    for operator, category in every_layer(source, [plugin.binding.operators or () for plugin in plugins]):
        bound = [plugin for plugin in plugins if plugin.applies_to(operator, category)]
        try:
            ruleset = resolve(source, operator, category, {}, None)
        except InputError as error:
            errors.append(str(error))
            continue
        try:
            programs.append(extend(Scope(ruleset, Inputs()), bound))
        except InputError as error:
            errors += [str(error), *_errors_by_rule(ruleset, bound)]
    doubts = [gap for program in programs for table in program.scope.tables.values() for gap in _gaps(table)]
    if not errors:
        doubts += _unused(programs)
        for program in programs:
            if any(rule.monotone for rule in program.rules):
                operator, category = program.scope.ruleset.operator, program.scope.ruleset.category
                engine = Engine(source, operator=operator, category=category, plugins=plugins, airports=airports)
                doubts += false_promises(engine, program, [case.subject for case in read_cases(source, airports)])
    return Findings(list(dict.fromkeys(errors)), list(dict.fromkeys(doubts)))


def _errors_by_rule(ruleset: Ruleset, plugins: Sequence[Plugin]) -> Iterator[str]:
    """The compiler stops at a mistake. Taking out each rule that has one lets it reach the next."""
    rules = dict(ruleset.rules)
    while True:
        scope = Scope(replace(ruleset, rules=rules), Inputs())
        try:
            extend(scope, plugins)
        except InputError as error:
            yield str(error)
            if rules.pop(scope.current_rule, None):
                continue
        except PluginError:
            pass
        return


def _gaps(table: Table) -> Iterator[str]:
    for axis in table.axes:
        for slot in range(len(axis.positions)):
            if axis.positions[slot] < 0 and (gap := _gap(axis, slot)):
                beside = axis.labels[axis.positions[slot + 1 if slot + 1 < len(axis.positions) else slot - 1]]
                yield (
                    f"{beside.place}: no band of the table '{table.name}' holds {gap}; move an edge, "
                    "or add a band whose cells say 'no'"
                )


def _gap(axis: Axis, slot: int) -> str | None:
    """Only a clock must be covered from end to end. Any other key may simply run past the outer bands."""
    edges = [0.0, *axis.edges, float(DAY)]
    low, high = edges[slot], edges[slot + 1]
    outer = slot in (0, len(axis.edges))
    if axis.key is Type.TEXT or (outer and axis.key is not Type.CLOCK) or not 0 <= low < high or math.isinf(high):
        return None
    return (
        f"what lies between {format_quantity(round(low, 6), axis.key)} and {format_quantity(round(high, 6), axis.key)}"
    )


def _unused(programs: Sequence[Program]) -> Iterator[str]:
    used = {name for program in programs for name in program.scope.compiler.mentioned}
    for program in programs:
        for name, entry in program.scope.ruleset.names.items():
            inherited = entry.layer.split(",")[0] in {"built-in", *shipped_names()} - {program.scope.ruleset.name}
            if name not in used and not inherited and entry.section in _NOUNS:
                yield f"{entry.name.place}: nothing uses the {_NOUNS[entry.section]} '{name}'; use it, or remove it"

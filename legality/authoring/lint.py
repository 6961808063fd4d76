"""Finding mistakes in a ruleset: those that stop it loading, and some that do not."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from legality.authoring.cases import files_beside, read_cases
from legality.authoring.drafts import Draft
from legality.authoring.edge_days import blind_at_the_edges
from legality.authoring.groups import undone
from legality.authoring.mistakes import Compiled, compile_layers
from legality.authoring.monotonicity import false_promises
from legality.engine.engine import Engine
from legality.engine.search.resource_bounds import analyse
from legality.errors import Code, Diagnostic, InputError, Position
from legality.formats.text.files import FilePath
from legality.model.granted import CURE
from legality.model.legs import Pairing
from legality.model.rosters import Roster
from legality.model.times import DAY
from legality.model.values import Type, format_quantity
from legality.plugins.extension import Added
from legality.plugins.loading import Plugin, extend
from legality.plugins.reach import misses
from legality.rules.compiling.facts import Inputs
from legality.rules.compiling.granted import granted_by_default
from legality.rules.compiling.program import Program
from legality.rules.compiling.scope import Scope
from legality.rules.graph.lookup_tables import Axis, LookupTable
from legality.rules.loading.layers import operators_of, words
from legality.rules.loading.library import Source, load_source, shipped_names

_NOUNS = {"parameters": "parameter", "define": "definition", "tables": "table", "totals": "total", "runs": "run"}


@dataclass(frozen=True, slots=True)
class Findings:
    """With any of `errors` the ruleset does not load. It does with `doubts`, but probably not as its author meant.

    `notes` name what may be right, but costs the solver time or its proof, or could hide a missing value.
    """

    errors: list[Diagnostic]
    doubts: list[Diagnostic]
    notes: list[Diagnostic] = field(default_factory=list)


def lint(
    rules: FilePath, plugins: Sequence[Plugin], airports: Mapping[str, str], beside: Sequence[Source] = ()
) -> Findings:
    """Every operator's and category's layer is tried. A plugin may be meant for a ruleset `beside` this one."""
    source = load_source(rules, draft := Draft())
    compiled = compile_layers(draft, source, plugins)
    if compiled.plugin_error and not compiled.errors:
        raise compiled.plugin_error
    found = examine(draft, source, compiled, plugins, airports, beside)
    for path in (source.paths[-1], *source.topics):
        # An error that is found twice must name its file alike.
        path = next((Path(name) for name in draft.names if Path(name).resolve() == path), path)
        for file in (path, *files_beside(path)):
            found.errors.extend(each for each in draft.errors_in_tests(file, file != path) if each not in found.errors)
    found.errors.sort(key=lambda error: error.place if isinstance(error.place, Position) else Position("", 0, 0))
    return found


def examine(
    draft: Draft,
    source: Source,
    compiled: Compiled,
    plugins: Sequence[Plugin],
    airports: Mapping[str, str],
    beside: Sequence[Source] = (),
    thorough: bool = True,
    interrupt: Callable[[], None] = lambda: None,
) -> Findings:
    """Every lint is here. Give each a `place.position`, by which an editor shows it.

    Those that are slow, or need a ruleset with no errors, wait for a `thorough` look. `interrupt` may end it.
    """
    programs, errors, added = compiled.programs, compiled.errors, compiled.added
    doubts = [gap for program in programs for table in program.scope.tables.values() for gap in _gaps(table)]
    doubts += (doubt for program in programs for doubt in program.scope.doubts)
    doubts += (doubt for program in programs for doubt in program.scope.duties.warnings())
    sources = [source, *beside]
    meant = [plugin for plugin in plugins if not plugin.installed or _is_meant_for(plugin, source)]
    doubts += (Code.UNREAD.of(problem) for plugin in meant for problem in _unreached(plugin, sources))
    doubts += _unused(programs, _may_be_used(draft, source, compiled))
    notes = [note for program in programs for note in _passed_over(program)]
    notes += (note for program in programs for note in blind_at_the_edges(program))
    notes += (note for program in programs for note in _granted(program))
    doubts += undone(source)
    if thorough and compiled.is_whole:
        doubts += (Code.UNREAD.of(each) for plugin in meant for each in _idle(plugin, programs, added, sources))
        for program in programs:
            interrupt()
            notes += _by_trial(program, plugins)
            if any(rule.monotone for rule in program.rules):
                operator, category = program.scope.ruleset.operator, program.scope.ruleset.category
                engine = Engine(source, operator=operator, category=category, plugins=plugins, airports=airports)
                doubts += false_promises(engine, _samples(source, airports))
    return Findings(*(list(dict.fromkeys(each)) for each in (errors, doubts, notes)))


def _granted(program: Program) -> Iterator[Diagnostic]:
    for name, rule in granted_by_default(program).items():
        problem = f"with this default, the rule '{rule}' takes a blank or misspelt '{name}' as held"
        yield Code.ASSUMED.of(problem, CURE, program.scope.ruleset.names[f"crew.{name}"].name.place.position)


def _samples(source: Source, airports: Mapping[str, str]) -> list[Pairing | Roster]:
    """A faulty case is for `legality test` to report, and an unsaved file has none."""
    samples: list[Pairing | Roster] = []
    with suppress(InputError):
        samples.extend(case.subject for case in read_cases(source, airports))
    return samples


def _by_trial(program: Program, plugins: Sequence[Plugin]) -> Iterator[Diagnostic]:
    """Notes on the rules and costs that the search for pairings cannot see into, other than a shipped layer's."""
    ruleset = program.scope.ruleset
    bound = [plugin for plugin in plugins if plugin.applies_to(ruleset.operator, ruleset.category)]
    names: dict[str, list[str]] = defaultdict(list)
    for watched in analyse(extend(Scope(ruleset, Inputs(frozenset(), False, pasts=False)), bound)).watches:
        entry = ruleset.rules.get(watched.name) if watched.rule else None
        if watched.advice and not (entry and entry.layer.split(",")[0] in {*shipped_names()} - {ruleset.name}):
            names[watched.advice].append(watched.name)
    for advice, own in names.items():
        problem = f"the search for pairings can learn {', '.join(map(repr, dict.fromkeys(own)))} only by trial"
        entry = ruleset.rules.get(own[0])
        yield Code.ONLY_BY_TRIAL.of(f"{problem}: {advice}", place=entry.name.place.position if entry else "")


def _passed_over(program: Program) -> Iterator[Diagnostic]:
    """Notes on the built-in words that a layer redefines, and that a regulator's rules keep their own meaning of."""
    for name, law in program.scope.meanings.passed_over.items():
        entry = program.scope.ruleset.names.get(name)
        place, cure = (entry.name.place.position, ", unless this states a 'derogation'") if entry else ("", "")
        yield Code.UNREAD.of(f"the rules of {law.name} keep their own meaning of '{name}'{cure}", place=place)


def _is_meant_for(plugin: Plugin, source: Source) -> bool:
    """An installed plugin is loaded with every ruleset, and most of those are other operators'."""
    operators, declared = plugin.binding.operators, operators_of(source)
    if not operators or not declared or not declared.isdisjoint(operators):
        return True
    return any(miss.concerns(operator) for miss in misses(plugin, [source]) for operator in declared)


def _unreached(plugin: Plugin, sources: Sequence[Source]) -> list[str]:
    """Doubts about a plugin that is bound to operators or categories that the rules do not have."""
    if found := [miss.message for miss in misses(plugin, sources)]:
        return found
    # A ruleset that names no operator is everyone's. One that names some has said whom it is for.
    declared = [operators_of(source) for source in sources]
    known, operators = set[str]().union(*declared), plugin.binding.operators
    if not operators or not all(declared) or not known.isdisjoint(operators):
        return []
    return [
        f"Plugin '{plugin.name}' is bound to {', '.join(map(repr, operators))}, and the rules are for "
        f"{', '.join(map(repr, sorted(known)))}; correct the name, or list it under 'operators:'"
    ]


def _idle(plugin: Plugin, programs: Sequence[Program], added: Sequence[Added], sources: Sequence[Source]) -> list[str]:
    """Doubts about a plugin that is bound rightly, and still does nothing. An installed one may serve other rules."""
    rulesets = (program.scope.ruleset for program in programs)
    if plugin.installed or not any(plugin.applies_to(each.operator, each.category) for each in rulesets):
        return []
    own = [each for each in added if each.plugin == plugin.name]
    if not own:
        cure = "call a method of 'rules' in its hook extend, and check any test of rules.operator or rules.category"
        return [f"Plugin '{plugin.name}' adds nothing for any operator or crew category; {cure}"]
    used = {name for program in programs for name in program.scope.mentioned}
    written = {word for source in sources for file in source.files for word in words(file)}
    if any(
        each.kind not in ("fact", "function") or each.name in used or each.name.split(".")[-1] in written
        for each in own
    ):
        return []
    names = ", ".join(dict.fromkeys(repr(each.name) for each in own))
    return [
        f"Plugin '{plugin.name}' never runs, as no rule uses what it adds ({names}); use that, or remove the plugin"
    ]


def _gaps(table: LookupTable) -> Iterator[Diagnostic]:
    """Doubts about the keys that fall between a table's bands."""
    for axis in table.axes:
        for slot in range(len(axis.positions)):
            if axis.positions[slot] < 0 and (gap := _gap(axis, slot)):
                beside = axis.labels[axis.positions[slot + 1 if slot + 1 < len(axis.positions) else slot - 1]]
                yield Code.BAD_TABLE.of(
                    f"no band of the table '{table.name}' holds {gap}",
                    "move an edge, or add a band whose cells say 'no'",
                    beside.place.position,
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


def _may_be_used(draft: Draft, source: Source, compiled: Compiled) -> Callable[[str], bool]:
    """Whether a name may be read by something that was not compiled, if only under a wrong spelling."""
    if compiled.is_whole or compiled.lacks_plugin or draft.is_partial:
        return lambda name: not compiled.is_whole
    written = draft.written().union(*map(words, source.files), *(words(each.cure) for each in compiled.errors))
    return lambda name: name.rpartition(".")[2] in written


def _unused(programs: Sequence[Program], may_be_used: Callable[[str], bool]) -> Iterator[Diagnostic]:
    """Doubts about the ruleset's own names that no layer's rules read."""
    # Tracking and repairs read this one.
    used = {"duty.on_hold_since"}.union(*(program.scope.mentioned for program in programs))
    for program in programs:
        others = {"built-in", *shipped_names()} - {program.scope.ruleset.name}
        for name, entry in program.scope.ruleset.names.items():
            inherited = entry.layer.split(",")[0] in others
            for_layers = entry.name.place.name.endswith("aliases.yaml")
            if entry.section in _NOUNS and not (name in used or inherited or for_layers or may_be_used(name)):
                problem = f"nothing uses the {_NOUNS[entry.section]} '{name}'"
                yield Code.UNREAD.of(problem, "use it, or remove it", entry.name.place.position)

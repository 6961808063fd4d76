"""Compiling every layer of a ruleset to the end. Each mistake is reported once, and nothing that follows from one."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

from legality.authoring.drafts import Draft
from legality.document import Text
from legality.errors import Code, Diagnostic, DutylineError, InputError, PluginError, Position
from legality.model.values import Type
from legality.plugins.extension import Added
from legality.plugins.loading import Plugin, extend
from legality.plugins.requirements import NoOperatorError, check_requirements
from legality.rules.compiling.facts import Inputs
from legality.rules.compiling.periods import calendar_of
from legality.rules.compiling.program import Program
from legality.rules.compiling.scope import Scope, calendar_words
from legality.rules.compiling.syntax import Syntax, parse
from legality.rules.compiling.tables import build_table, key_types
from legality.rules.compiling.terms import FLYING, PERIODS, Level, Term
from legality.rules.graph.frames import Calendar
from legality.rules.graph.lookup_tables import LookupTable
from legality.rules.loading.layers import Entry, Law, Ruleset, categories_of, every_layer, resolve
from legality.rules.loading.library import Source

# Whether to compile the definition, rule or cost of this name. What it reads is compiled too.
Choice = Callable[[Text], bool]
_Made = TypeVar("_Made")
_CONDITIONS = ("when", "source_when", "undecided_when")
_OF_TOTALS = {"from": Type.INSTANT, "to": Type.INSTANT, "at": Type.INSTANT, "when": Type.TRUTH, "weight": Type.NUMBER}


class ForgivingScope(Scope):
    """`errors` has the first that was found at each place."""

    def __init__(self, ruleset: Ruleset, chosen: Choice) -> None:
        super().__init__(ruleset, Inputs())
        self.errors: dict[object, Diagnostic] = {}
        self.chosen, self.has_skipped = chosen, False
        self._faulty: dict[str, InputError] = {}
        self._failed: set[tuple[int, int]] = set()
        self._keys: dict[str, Sequence[Type]] = {}

    def attempt(self, make: Callable[[], _Made], about: Text | None = None) -> _Made | None:
        if about is not None and not self.chosen(about):
            self.has_skipped = True
            return None
        try:
            return make()
        except InputError as error:
            self.errors.setdefault(error.diagnostic.place or error.diagnostic, error.diagnostic)
            return None

    @contextmanager
    def _making(self, at: Syntax, law: Law | None = None) -> Iterator[None]:
        """A faulty definition gives the same error to all that read it, so a cycle is reported once."""
        if at.word in self._faulty:
            raise self._faulty[at.word].with_traceback(None)
        with super()._making(at, law):
            try:
                yield
            except InputError as error:
                if (entry := self.ruleset.names.get(at.word)) and entry.section == "define":
                    self._faulty[at.word] = error
                raise

    def compile(self, tree: Syntax) -> Term:
        try:
            return super().compile(tree)
        except InputError as error:
            self.errors.setdefault(error.diagnostic.place or error.diagnostic, error.diagnostic)
            self._failed.add((id(tree.text), tree.offset))
            if not Code.TOO_LARGE.is_in(error):
                self._try_parts(tree)
            raise

    def _try_parts(self, tree: Syntax) -> None:
        """A name that is declared is tried on its own, and here it may stand for a level, a total or a list."""
        for part in tree.parts:
            declared = self.ruleset.names, FLYING, PERIODS, ("period",), calendar_words()["totals"]
            if part.kind in ("where", "list"):
                self._try_parts(part)
            elif part.kind == "name" and any(part.word in names for names in declared):
                self.mentioned.add(part.word)
            elif (id(part.text), part.offset) not in self._failed:
                self.attempt(partial(self.compile, part))

    def table(self, at: Syntax, keys: Sequence[Term]) -> LookupTable:
        try:
            return super().table(at, keys)
        except InputError as error:
            if Code.BAD_TABLE.is_in(error):
                self._keys[at.word] = key_types(self.ruleset.names[at.word].body, keys)
            raise

    def try_the_rest(self) -> None:
        """An entry stops at its first mistake. Try each of its other parts, in the files that have any."""
        files, ruleset = {place.file for place in self.errors if isinstance(place, Position)}, self.ruleset
        groups = ruleset.names, ruleset.rules, ruleset.seats, ruleset.together
        for entry in (entry for group in groups for entry in group.values() if entry.name.place.name in files):
            self.attempt(partial(self._try_entry, entry), entry.name)
            self.calendar = Calendar()
        for text in (text for text in ruleset.duties.values() if text.place.name in files):
            self._try(text)

    def _try_entry(self, entry: Entry) -> None:
        body = entry.body
        if entry.section == "tables":
            self._try_rows(entry)
        elif entry.section == "totals":
            for key, text in (each for part in body["add"] for each in part.items()):
                self._try(text, _OF_TOTALS[key], self.level(body["level"]))
        elif entry.section in ("seats", "together"):
            for key in body.keys() & {"value", "count", "at_least", "at_most", "when"}:
                self._try(body[key])
        elif entry.section == "rules":
            self.calendar = self.attempt(partial(calendar_of, body)) or Calendar()
            level = self.attempt(partial(self.require_level, body["level"]))
            for value in (body[key] for key in ("require", *_CONDITIONS) if key in body):
                for text in value.values() if isinstance(value, dict) else [value]:
                    self._try(text, Type.TRUTH, level)
            for match in re.finditer(r"\{([^{}]*)\}", body.get("message", "")):
                if match[1].strip() not in ("actual", "limit", "s"):
                    self._try(body["message"], None, level, match.span(1))

    def _try(
        self, text: Text, kind: Type | None = None, level: Level | None = None, span: tuple[int, ...] = ()
    ) -> None:
        def make() -> None:
            term = self.compile(tree := parse(text, *span))
            term = term.as_type(kind, tree) if kind else term
            if level:
                term.node_at(level, self.graph, tree)

        self.attempt(make)

    def _try_rows(self, entry: Entry) -> None:
        """Without each faulty row in turn. Any band suits a text key, which stands in for keys that are not known."""
        rows, count = dict(entry.body["rows"]), 1 + ("columns" in entry.body)
        keys = keys if len(keys := self._keys.get(entry.name, ())) == count else [Type.TEXT] * count
        while rows:
            try:
                build_table(entry.name, {**entry.body, "rows": rows}, keys, self.graph)
                return
            except InputError as error:
                self.errors.setdefault(place := error.diagnostic.place, error.diagnostic)
                if (label := next((row[0] for row in rows.items() if _holds(row, place)), None)) is None:
                    return
                del rows[label]


@dataclass(slots=True)
class Compiled:
    """A program for each layer. With `errors`, each lacks the parts that have them.

    `plugin_error` is the first of any plugin. That layer was compiled without its plugins. `is_whole` is false if
    anything was left out.
    """

    programs: list[Program] = field(default_factory=list)
    errors: list[Diagnostic] = field(default_factory=list)
    added: list[Added] = field(default_factory=list)
    plugin_error: PluginError | None = None
    is_whole: bool = True
    lacks_plugin: bool = False


def compile_layers(
    draft: Draft,
    source: Source,
    plugins: Sequence[Plugin],
    chosen: Choice = lambda name: True,
    layers: Sequence[tuple[str | None, str]] = (),
    earlier: Compiled | None = None,
    progress: Callable[[Compiled], None] = lambda so_far: None,
) -> Compiled:
    """Those of the given operators and categories, or else all. `progress` is called between two.

    What an `earlier` choice compiled is not compiled again.
    """
    compiled, first = Compiled([], [*dict.fromkeys(draft.damage.errors)]), dict[object, Diagnostic]()
    scopes = [program.scope for program in earlier.programs] if earlier else []
    every = layers or every_layer(source, [plugin.binding.operators or () for plugin in plugins])
    for number, (operator, category) in enumerate(every):
        if number:
            progress(replace(compiled, is_whole=False))
        begun = next((it for it in scopes if (it.ruleset.operator, it.ruleset.category) == (operator, category)), None)
        attempt = _Attempt(draft, source, compiled, chosen, begun)
        with suppress(NoOperatorError):
            for error in attempt.errors(operator, category, plugins, bool(layers)):
                key = (error.code, error.place) if isinstance(error.place, Position) else error
                if first.setdefault(key, error) is error and error not in compiled.errors:
                    compiled.errors.append(error)
    compiled.is_whole &= not compiled.errors
    return compiled


class _Attempt:
    """At one layer."""

    def __init__(self, draft: Draft, source: Source, compiled: Compiled, chosen: Choice, begun: Scope | None) -> None:
        self._begun = begun if isinstance(begun, ForgivingScope) else None
        self._draft, self._source, self._compiled, self._chosen = draft, source, compiled, chosen
        self._damage = replace(draft.damage, errors=[], lost=set(draft.damage.lost))
        self._lacks_plugin = "requires" in draft.damage.lost

    def errors(
        self, operator: str | None, category: str, plugins: Sequence[Plugin], is_asked_for: bool
    ) -> list[Diagnostic]:
        ruleset = resolve(self._source, operator, category, {}, None, self._of_layer)
        for requirement in ruleset.requires:
            try:
                alone = replace(ruleset, requires=[requirement])
                check_requirements(alone, plugins, categories_of(self._source, operator))
            except InputError as error:
                if isinstance(error, NoOperatorError) and not is_asked_for:
                    raise
                self._damage.errors.append(error.diagnostic)
                self._lacks_plugin = True
        for name, entry in [*ruleset.names.items()]:
            try:
                if entry.section == "define":
                    parse(entry.body["value"])
            except InputError as error:
                self._leave_out(ruleset, name, error)
        bound = [plugin for plugin in plugins if plugin.applies_to(operator, category)]
        # A plugin cannot add its names to one scope twice.
        scope = self._begun if self._begun and not bound else self._scope(ruleset)
        scope.chosen, scope.has_skipped = self._chosen, False
        try:
            program = extend(scope, bound, self._compiled.added)
        except PluginError as error:
            self._compiled.plugin_error = self._compiled.plugin_error or error
            self._lacks_plugin = True
            program = extend(scope := self._scope(ruleset), [])
        if scope.errors:
            scope.try_the_rest()
        self._compiled.programs.append(program)
        self._compiled.lacks_plugin |= self._lacks_plugin
        self._compiled.is_whole &= not (self._lacks_plugin or scope.has_skipped)
        scope.doubts[:] = (doubt for doubt in scope.doubts if not self._is_lost(self._draft.around(doubt)[1]))
        return [*self._damage.errors, *(each for each in scope.errors.values() if not self._follows(each, ruleset))]

    def _of_layer(self, error: DutylineError, left_out: str) -> None:
        word, is_cut = self._draft.around(error.diagnostic)[1], self._draft.damage.lost or self._draft.is_partial
        # A rule to disable, or all that uses a parameter, may have been cut out.
        if left_out:
            may_follow = self._draft.is_partial or word in self._draft.damage.lost
        else:
            may_follow = bool(is_cut) and word in self._draft.written()
        if not (Code.UNKNOWN_NAME.is_in(error) and may_follow):
            self._damage.errors.append(error.diagnostic)
        self._damage.lose(left_out)

    def _leave_out(self, ruleset: Ruleset, name: str, error: InputError) -> None:
        self._damage.errors.append(error.diagnostic)
        self._damage.lose(name)
        del ruleset.names[name]

    def _scope(self, ruleset: Ruleset) -> ForgivingScope:
        while True:
            try:
                return ForgivingScope(ruleset, self._chosen)
            except InputError as error:
                place, entries = error.diagnostic.place, ruleset.names.items()
                name = next((name for name, entry in entries if _holds((entry.name, entry.body), place)), None)
                if name is None:
                    raise
                self._leave_out(ruleset, name, error)

    def _is_lost(self, word: str) -> bool:
        level, _, name = word.rpartition(".")
        return name in self._damage.lost or (level in self._damage.lost and level not in (*FLYING, *PERIODS))

    def _follows(self, error: Diagnostic, ruleset: Ruleset) -> bool:
        """Whether it may only follow from a part that was cut out, or a plugin that is not there."""
        is_partial = self._draft.is_partial
        if error.code == str(Code.BAD_RULESET) and error.place == ruleset.place.position:
            return is_partial or not self._damage.lost.isdisjoint(("duties", "break"))
        before, word = self._draft.around(error)
        is_list = error.code == str(Code.EXPRESSION_SYNTAX) and re.search(r"\bin\s+$", before)
        if not word or not (error.code == str(Code.UNKNOWN_NAME) or is_list):
            return error.code == str(Code.BAD_CALL) and before.endswith("count(") and self._is_lost(word)
        # A plugin adds only functions, and facts of a level.
        is_theirs = self._lacks_plugin and ("." in word or self._draft.is_called(word))
        return is_partial or is_theirs or self._is_lost(word)


def _holds(value: Any, place: object) -> bool:
    """Whether one of the texts in a part of a file begins at the place."""
    if isinstance(value, Text):
        return value.place.position == place
    return any(_holds(part, place) for part in (value.values() if isinstance(value, Mapping) else value))

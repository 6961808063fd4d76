"""A scope that remembers what each part of each expression compiled to.

The graph cannot say: it folds constants and shares equal nodes, so that parameters and whole branches vanish from it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from legality.rules.compiling.facts import Inputs
from legality.rules.compiling.scope import Scope
from legality.rules.compiling.syntax import Syntax
from legality.rules.compiling.terms import Level, Term
from legality.rules.compiling.totals import WINDOWS
from legality.rules.graph.frames import Calendar
from legality.rules.loading.layers import Law, Ruleset


class Name(NamedTuple):
    """What a name meant where it was read. `key` tells one regulator's meaning from another's."""

    word: str
    key: str
    calendar: Calendar


@dataclass(frozen=True, eq=False, slots=True)
class Derivation:
    """A part of an expression, its term, and all that was compiled for it.

    A name's parts are kept by the scope. One that is `carried` has the value of the row before. `level` is that of what
    a call counts, or of the members of its total.
    """

    tree: Syntax
    term: Term
    parts: tuple["Derivation", ...] = ()
    name: Name | None = None
    carried: bool = False
    level: Level | None = None

    def of(self, tree: Syntax) -> "Derivation | None":
        return next((part for part in self.parts if part.tree is tree), None)


class RecordingScope(Scope):
    def __init__(self, ruleset: Ruleset, inputs: Inputs) -> None:
        self._parts: list[Derivation] = []
        self._of_names: dict[str, dict[Calendar, tuple[Derivation, ...]]] = {}
        self._of_rules: dict[tuple[str, int], Derivation] = {}
        super().__init__(ruleset, inputs)

    def of_name(self, name: Name) -> tuple[Derivation, ...]:
        """What reads no period is compiled only once, for the first calendar that asks."""
        known = self._of_names.get(name.key, {})
        return known.get(name.calendar) or next(iter(known.values()), ())

    def of_rule(self, rule: str, tree: Syntax) -> Derivation:
        return self._of_rules[rule, id(tree)]

    def _name_at(self, at: Syntax) -> Name:
        meant, _, key = self.resolve(at)
        return Name(meant.word, key, self.calendar)

    def compile(self, tree: Syntax) -> Term:
        with self._gathering() as parts:
            term = super().compile(tree)
        found = parts[0] if tree.kind == "name" else Derivation(tree, term, tuple(parts), level=self._level_in(tree))
        self._parts.append(found)
        self._of_rules.setdefault((self.current_rule, id(tree)), found)
        return term

    def term(self, at: Syntax) -> Term:
        term = super().term(at)
        self._parts.append(Derivation(at, term, name=self._name_at(at)))
        return term

    def carry(self, at: Syntax, default: Term) -> Term | None:
        if term := super().carry(at, default):
            self._parts.append(Derivation(at, term, name=self._name_at(at), carried=True))
        return term

    def _level_in(self, tree: Syntax) -> Level | None:
        owner, _, word = tree.word.rpartition(".") if tree.kind == "call" else ("", "", "")
        if owner and word == "count":
            return self.level((tree.parts[0].parts or tree.parts)[0].word)
        if word in WINDOWS or (owner and word == "total"):
            return self.total(tree.parts[0]).level
        return {"duty_between": Level.DUTY, "time": Level.LEG}.get(word) if owner else None

    @contextmanager
    def _making(self, at: Syntax, law: Law | None = None) -> Iterator[None]:
        with super()._making(at, law), self._gathering() as parts:
            yield
        self._of_names.setdefault(at.word, {})[self.calendar] = tuple(parts)

    @contextmanager
    def _gathering(self) -> Iterator[list[Derivation]]:
        outer, self._parts = self._parts, []
        try:
            yield self._parts
        finally:
            self._parts = outer

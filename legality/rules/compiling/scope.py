"""What each name in a ruleset means."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property

from legality.errors import suggest
from legality.model.values import Type
from legality.rules.compiling.expressions import Compiler
from legality.rules.compiling.facts import (
    Attribute,
    Inputs,
    attribute,
    departure_of,
    duty_edge,
    margin,
    primitive_facts,
)
from legality.rules.compiling.syntax import Syntax, parse
from legality.rules.compiling.tables import Table, build_table
from legality.rules.compiling.terms import Level, Term
from legality.rules.compiling.totals import Total, build_total
from legality.rules.graph.nodes import ANYTHING, EITHER, Frame, Node, Reads, Recurrence
from legality.rules.loading.document import Text
from legality.rules.loading.layers import Entry, Ruleset
from legality.rules.loading.parameters import timeline, value_at

MAX_CHAIN = 30
# With rowwise operations, these are all that a value of one leg and its crew is made of.
LEG_FACTS = ("constant", "column", "given", "crew", "lift")
Maker = Callable[[], Term]


class Scope(Compiler):
    """Compiles each parameter, attribute and definition once, when it is first named."""

    def __init__(self, ruleset: Ruleset, inputs: Inputs) -> None:
        super().__init__(inputs)
        self.ruleset = ruleset
        self._terms = primitive_facts(self.graph, inputs, ruleset.operator, ruleset.category)
        self._makers: dict[str, Maker] = {
            "leg.brief": lambda: self._margin("report"),
            "leg.debrief": lambda: self._margin("release"),
            "duty.start": lambda: duty_edge(self.graph, "report", self.known("leg.brief").node),
            "duty.release": lambda: duty_edge(self.graph, "release", self.known("leg.debrief").node),
        }
        self.tables: dict[tuple[str, tuple[Type, ...]], Table] = {}
        self.attributes: dict[Attribute, Level] = {}
        self._stated: dict[str, Term] = {}
        self._totals: dict[str, Total] = {}
        self.current_rule = ""
        self._reached: dict[str, set[str]] = {}
        self._chain: list[str] = []
        self._recurrences: dict[frozenset[str], Recurrence] = {}
        self._carried: list[tuple[Term, Syntax, Recurrence]] = []
        for name, entry in ruleset.names.items():
            if name in self._terms or name in self._makers or name in list(Level) or name in ("crew", "history"):
                raise entry.name.error(f"'{name}' is built in and cannot be changed; choose another name")

    def add(self, name: Text, maker: Maker) -> None:
        """Give a meaning to a name that no file defines."""
        if name in self.names():
            raise name.error(f"the name '{name}' is taken; choose another")
        self._makers[name] = maker

    def names(self) -> set[str]:
        return {*self._terms, *self._makers, *self.ruleset.names}

    def compile_definitions(self) -> None:
        """In the order written, so that a long line of definitions that build on each other never nests."""
        for name, entry in self.ruleset.names.items():
            if entry.section == "define":
                self.known(name)

    def compile_all(self) -> None:
        """Compile whatever no rule has used, so that a mistake in it is still found, and close the recurrences."""
        for name, entry in self.ruleset.names.items():
            if entry.section == "totals":
                self.total(Syntax("name", name, (), entry.name, 0))
            elif entry.section != "tables" and not isinstance(entry.body.get("value"), list):
                self.known(name)
        for name in self._makers:
            self.known(name)
        while self._carried:
            self._close(*self._carried.pop())
        for recurrence in self._recurrences.values():
            self._find_dependents(recurrence)

    def known(self, name: str) -> Term:
        entry = self.ruleset.names.get(name)
        text = entry.name if entry else self.ruleset.duties["report"]
        return self.term(Syntax("name", name, (), text, 0))

    def term(self, at: Syntax) -> Term:
        if at.word not in self._terms:
            with self._making(at):
                self._terms[at.word] = self._make(at)
        return self._terms[at.word]

    def stated(self, at: Syntax) -> Term:
        """Whether the input gives an attribute, or leaves it to its default."""
        self._entry(at, "attributes")
        self.compile(at)
        return self._stated[at.word]

    def total(self, at: Syntax) -> Total:
        if at.word not in self._totals:
            entry = self._entry(at, "totals")
            with self._making(at):
                self._totals[at.word] = build_total(self, entry.body)
        return self._totals[at.word]

    @contextmanager
    def _making(self, at: Syntax) -> Iterator[None]:
        name = at.word
        if name in self._chain:
            path = " -> ".join([*self._chain[self._chain.index(name) :], name])
            raise at.error(f"'{name}' depends on itself ({path}); only previous({name}, default) on a duty may")
        if len(self._chain) >= MAX_CHAIN:
            raise at.error(f"definitions nest more than {MAX_CHAIN} deep here; merge some")
        self._chain.append(name)
        try:
            yield
        finally:
            self._chain.pop()

    def _entry(self, at: Syntax, section: str) -> Entry:
        entry = self.ruleset.names.get(at.word)
        if entry is None or entry.section != section:
            known = [name for name, entry in self.ruleset.names.items() if entry.section == section]
            raise at.error(f"unknown {section[:-1]} '{at.word}'; {suggest(at.word, known)}")
        return entry

    def _make(self, at: Syntax) -> Term:
        if maker := self._makers.get(at.word):
            return maker()
        entry = self.ruleset.names.get(at.word)
        if entry is None:
            raise at.error(f"unknown name '{at.word}'; {self._cure(at.word)}")
        if entry.section == "tables":
            raise at.error(f"'{at.word}' is a table; look a cell up with {at.word}[key]")
        if entry.section == "totals":
            raise at.error(f"'{at.word}' is a total; add it up over a window, as in rolling({at.word}, 168:00)")
        if entry.section == "attributes":
            return self._attribute(entry)
        if entry.section == "define":
            return self._definition(entry)
        if isinstance(entry.body.get("value"), list):
            raise at.error(f"'{at.word}' is a list; test against it with 'in'")
        return self._parameter(entry)

    def _parameter(self, entry: Entry) -> Term:
        graph, (first, last), values = self.graph, self.inputs.period, timeline(entry.body)
        opening = self.literal(value_at(entry.body, first) or values[0][1])
        changes = [(since, value) for since, value in values[1:] if first < since <= last]

        def node_at(level: Level) -> Node:
            node = opening.node
            for since, value in changes:
                in_force = graph.apply("at_most", graph.constant(since), departure_of(graph, level))
                later = graph.text(value) if opening.type is Type.TEXT else self.literal(value).node
                node = graph.apply("if", in_force, later, node)
            return node

        return Term(node_at(Level.ROSTER), opening.type, None, node_at) if changes else opening

    def _cure(self, name: str) -> str:
        if name.isupper():
            return f'if it is text, put it in quotes, as in "{name}"'
        cure = suggest(name, self.names())
        if name.startswith("leg."):
            return (
                f"{cure} A column of the schedule must be declared under 'attributes'"
                if "?" in cure
                else ("to read a column of the schedule, declare it under 'attributes'")
            )
        return cure if "?" in cure else "declare it under 'parameters' or 'define'"

    def items(self, name: str) -> Sequence[Text] | None:
        """The members of a parameter that is a list."""
        entry = self.ruleset.names.get(name)
        value = entry.body.get("value") if entry else None
        return value if isinstance(value, list) else None

    def table(self, at: Syntax, keys: Sequence[Type]) -> Table:
        entry = self._entry(at, "tables")
        if len(keys) != 1 + ("columns" in entry.body):
            raise at.error(f"look this table up as {at.word}[{'row, column' if 'columns' in entry.body else 'row'}]")
        if (at.word, tuple(keys)) not in self.tables:
            self.tables[at.word, tuple(keys)] = build_table(entry.name, entry.body, keys, self.graph)
        return self.tables[at.word, tuple(keys)]

    def _definition(self, entry: Entry) -> Term:
        tree = self._trees[entry.name]
        term = self.compile(tree)
        prefix, dot, _ = entry.name.partition(".")
        return Term(term.node_at(Level(prefix), self.graph, tree), term.type, Level(prefix)) if dot else term

    def _attribute(self, entry: Entry) -> Term:
        body, (owner, _, name) = entry.body, entry.name.partition(".")
        kind, default, choices = Type(body["type"]), body.get("default"), tuple(map(str, body.get("choices", ())))
        if owner == "duty" and default is None:
            raise entry.name.error(f"a duty's attribute needs a 'default', for duties where no leg states '{name}'")
        declared = Attribute(name, kind, default is None, choices, str(body.get("at", "origin")))
        level = self.attributes[declared] = Level.ROSTER if owner == "crew" else Level(owner)
        given, value = attribute(self.graph, self.inputs, declared, owner)
        self._stated[entry.name] = Term(given, Type.TRUTH, level)
        if default is not None:
            value = self.graph.apply("if", given, value, self.node(default, kind, level))
        return Term(value, kind, level)

    def _margin(self, edge: str) -> Term:
        text = self.ruleset.duties[edge]
        node = self.node(text, Type.DURATION, Level.LEG)
        if node.partial or any(not part.rowwise and part.op not in LEG_FACTS for part in node.walk()):
            raise text.error(f"the {edge} time must always follow from one leg and the crew; leave out the rest")
        return margin(self.graph, self.inputs, edge, node)

    @cached_property
    def _trees(self) -> Mapping[str, Syntax]:
        entries = self.ruleset.names.items()
        return {name: parse(entry.body["value"]) for name, entry in entries if entry.section == "define"}

    @cached_property
    def _mentions(self) -> Mapping[str, set[str]]:
        return {name: set(tree.names()) for name, tree in self._trees.items()}

    def _reaches(self, name: str) -> set[str]:
        if name not in self._reached:
            found = self._reached[name] = set()
            stack = [name]
            while stack:
                stack.extend(fresh := self._mentions.get(stack.pop(), set()) - found)
                found |= fresh
        return self._reached[name]

    def carry(self, at: Syntax, default: Term) -> Term | None:
        """`previous(name, default)`, where the name leads back to a definition that is being compiled."""
        if at.kind != "name" or not at.word.startswith("duty.") or not self._chain:
            return None
        reached = self._reaches(at.word)
        if at.word not in reached or self._chain[-1] not in reached:
            return None
        members = frozenset(name for name in reached if at.word in self._reaches(name))
        recurrence = self._recurrences.setdefault(members, Recurrence())
        start = self.graph.lift(default.node_at(Level.DUTY, self.graph, at), Frame.DUTY)
        bounds, reads = EITHER if start.truth else ANYTHING, Reads.CREW | Reads.DEADHEADS | Reads.STATE
        node = self.graph.node("carry", (start,), Frame.DUTY, (at.word, recurrence), bounds, reads=reads)
        self._carried.append((term := Term(node, default.type, Level.DUTY), at, recurrence))
        return term

    def _close(self, carried: Term, at: Syntax, recurrence: Recurrence) -> None:
        update = self.graph.lift(self.term(at).as_type(carried.type, at).node, Frame.DUTY)
        if update.partial or carried.node.partial:
            raise at.error("a carried value must always exist; wrap its table or division in otherwise(value, default)")
        if Reads.LATER_DUTIES in update.reads:
            raise at.error(f"'{at.word}' is carried forward, so it cannot look at what comes later; use previous only")
        recurrence.updates[carried.node] = update

    def _find_dependents(self, recurrence: Recurrence) -> None:
        nodes: set[Node] = {node for update in recurrence.updates.values() for node in update.walk()}
        recurrence.dependents.update(recurrence.updates)
        for node in sorted(nodes, key=lambda node: node.height):
            if any(arg in recurrence.dependents for arg in node.args):
                if not node.rowwise:
                    name = self.ruleset.names[next(iter(recurrence.updates)).data[0]].name
                    raise name.error(f"'{name}' can use its own past only directly, as in previous({name}, default)")
                recurrence.dependents.add(node)

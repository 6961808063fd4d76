"""The symbol table: what each name in a ruleset means. A name is compiled when it is first used, and only once."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import TypeVar

from legality.document import Section, Text, load_document
from legality.errors import Code, InputError, suggest
from legality.model.times import DAY
from legality.model.values import Type
from legality.rules.compiling.duties import DutySection
from legality.rules.compiling.expressions import Compiler
from legality.rules.compiling.facts import Inputs, attribute, departure_of, duty_edge, margin, primitive_facts
from legality.rules.compiling.functions import FUNCTIONS, Function
from legality.rules.compiling.lists import ListAttribute
from legality.rules.compiling.meanings import Meanings
from legality.rules.compiling.missing import Missing, MissingInCosts
from legality.rules.compiling.periods import FACTS, fact, has
from legality.rules.compiling.planned import field_of, plan_columns, timeline_words
from legality.rules.compiling.seasons import in_season
from legality.rules.compiling.syntax import Syntax, parse, written
from legality.rules.compiling.tables import build_table, key_types, suits
from legality.rules.compiling.terms import FLYING, PERIODS, Level, Term
from legality.rules.compiling.totals import A_TOTAL, DeclaredTotal, build_total, measure_of
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Calendar, Frame
from legality.rules.graph.graph import Graph
from legality.rules.graph.inputs import Attribute, Measure
from legality.rules.graph.lookup_tables import LookupTable
from legality.rules.graph.nodes import Carry, Node, Reads, reachable
from legality.rules.graph.recurrences import Recurrence, recurrences
from legality.rules.graph.values import ANYTHING, EITHER
from legality.rules.loading.layers import Entry, Law, Ruleset, built_in_error
from legality.rules.loading.parameters import changes_of, dated_values, seasons_of, takes_effect, timeline, value_at

MAX_CHAIN = 30
# What stands before a word of timeline.yaml in its own meaning, whatever the ruleset makes of that name.
BUILT_IN = "built-in "
_FOR_THE_ENGINE = ("duty.work_report", "duty.planned_report", "leg.planned_departure", "leg.planned_arrival")
_TIME_OFF = ("day.is_off", "day.is_leave", "day.is_sick")
_NO_VALUES = {
    "tables": ("table", "look a cell up with {}[key]"),
    "totals": ("total", "add it up over a window, as in rolling({}, 168:00)"),
    "runs": ("level", "name a value of it, as in {}.days"),
}
Maker = Callable[[], Term]
_Made = TypeVar("_Made")


class Scope(Compiler):
    """Compiles each parameter, attribute and definition once, when it is first named."""

    def __init__(self, ruleset: Ruleset, inputs: Inputs) -> None:
        super().__init__(inputs, {str(name): str(entry.body["counts_as"]) for name, entry in ruleset.kinds.items()})
        self.ruleset, self.missing = ruleset, Missing(self.graph)
        self.missing_in_costs = MissingInCosts(self.graph)
        self.meanings, self.duties = Meanings(ruleset), DutySection(self, ruleset)
        # The regulator for which a word of calendar.yaml is being compiled.
        self._law: Law | None = None
        # Whatever reads a period is compiled once for each calendar that a rule or cost asks for, and for each law.
        self.calendar = Calendar()
        self._on_calendars: dict[tuple[str, Calendar], Term] = {}
        self._levels: dict[tuple[str, Calendar], Level] = {}
        self._period: Level | None = None
        self._terms = primitive_facts(self.graph, inputs, ruleset.operator, ruleset.category)
        self._makers: dict[str, Maker] = {
            "leg.brief": lambda: self._margin("report"),
            "leg.debrief": lambda: self._margin("release"),
            f"{BUILT_IN}leg.usual_brief": lambda: Term(self.duties.usual("report"), Type.DURATION, Level.LEG),
            "duty.start": lambda: duty_edge(self.graph, "report", self.known("leg.brief").node),
            "duty.release": lambda: duty_edge(self.graph, "release", self.known("leg.debrief").node),
        }
        self.tables: dict[tuple[str, tuple[Type, ...]], LookupTable] = {}
        self.attributes: dict[Attribute, Level] = {}
        self.plan = plan_columns(ruleset)
        # Whether each attribute is stated and its value, first at its own level and then on each leg.
        self._stated: dict[str, tuple[tuple[Term, Term], tuple[Term, Term]]] = {}
        self._lists: dict[str, ListAttribute] = {}
        self._totals: dict[tuple[str, Calendar], DeclaredTotal] = {}
        self.current_rule = ""
        self._reached: dict[str, set[str]] = {}
        self._chain: list[str] = []
        self.recurrences: dict[Node, Recurrence] = {}
        self._carries: dict[str, Carry] = {}
        self._carried: list[tuple[Term, Carry, Syntax]] = []
        if inputs.rosters:
            self.graph.choices[self._terms["leg.kind"].node] = self.kinds_of_legs
        reserved = {*FLYING, "crew", "history", *self._terms, *self._makers}
        for name, entry in ruleset.names.items():
            if name in reserved or (entry.section == "runs" and name in (*PERIODS, "period", "calendar")):
                raise built_in_error(entry.name)

    def add(self, name: Text, maker: Maker) -> None:
        """Give a meaning to a name that no file defines."""
        if name in self.names():
            raise name.error(Code.NAME_TAKEN, f"the name '{name}' is taken", "choose another")
        self._makers[name] = maker

    def names(self) -> set[str]:
        return {*self._terms, *self._makers, *self.ruleset.names}

    def attempt(self, make: Callable[[], _Made], about: Text | None = None) -> _Made | None:
        """Compile one part of the ruleset. A scope that goes on after a mistake gives None for the faulty part."""
        return make()

    def compile_definitions(self) -> None:
        """In the order written, so that a long line of definitions that build on each other never nests."""
        for name, entry in self.ruleset.names.items():
            if entry.section == "define":
                self.attempt(partial(self.known, an_instance(name)), entry.name)

    def compile_all(self) -> None:
        """Compile whatever no rule has used, so that a mistake in it is still found, and close the recurrences."""
        for name, entry in self.ruleset.names.items():
            if entry.section == "totals":
                self.attempt(partial(self.total, Syntax("name", name, (), entry.name, 0)), entry.name)
            elif entry.section == "runs":
                self.attempt(partial(self.level, name), entry.name)
            elif entry.section != "tables" and not isinstance(entry.body.get("value"), list):
                self.attempt(partial(self.known, an_instance(name)), entry.name)
        for name in (*self._makers, *(BUILT_IN + word for word in _FOR_THE_ENGINE)):
            self.attempt(partial(self.known, name))
        closed = []
        while self._carried:
            closed.append(self.attempt(partial(self._close, *self._carried.pop())))
        if all(closed):
            self.recurrences = self.attempt(lambda: recurrences(self.graph.carried())) or {}

    def known(self, name: str) -> Term:
        entry = self.ruleset.names.get(name) or self.ruleset.names.get(name.replace("month.", "period.", 1))
        text = entry.name if entry else self.ruleset.duties["report"]
        return self.term(Syntax("name", name, (), text, 0))

    @contextmanager
    def as_on_a_roster(self) -> Iterator[None]:
        """Inside, `given(roster.start)` is true of a lone pairing too, so that a cost is what one person's would be."""
        outer, stale = self._terms, {"roster.start"}
        own = {name: {*tree.names()} for name, tree in self._trees.items() if not self.ruleset.names[name].built_in}
        while more := {name for name, read in own.items() if name not in stale and read & stale}:
            stale |= more
        self._terms = {name: term for name, term in outer.items() if name not in stale}
        self._terms["roster.start"] = Term(self.graph.constant(0), Type.INSTANT, Level.ROSTER)
        try:
            yield
        finally:
            self._terms = outer | {name: term for name, term in self._terms.items() if name not in stale}

    def first_work(self) -> list[Node]:
        """Through these every ruleset reads the notices, even one that knows nothing of delays."""
        return [self.known(f"{BUILT_IN}duty.first_work_{edge}").node for edge in ("start", "end")]

    def level(self, name: str) -> Level | None:
        if name in FLYING or name == "period":
            return FLYING.get(name, self._period)
        if (key := (name, self.calendar)) not in self._levels:
            entry = self.ruleset.names.get(name)
            if name not in PERIODS and (entry is None or entry.section != "runs"):
                return None
            day, like = None if name == "day" else self.level("day"), tuple[Node, ...]()
            if entry and day and name not in PERIODS:
                self.mentioned.add(name)
                with self._making(Syntax("name", name, (), entry.name, 0)):
                    like = self.missing.ends(self.condition(entry.body["value"], day))
            self._levels[key] = Level(str(name), self.graph.frame_of("run" if like else name, self.calendar, like), day)
        return self._levels[key]

    def require_level(self, name: Text) -> Level:
        if (level := self.level(name)) is None:
            runs = (name for name, entry in self.ruleset.names.items() if entry.section == "runs")
            raise name.error(Code.UNKNOWN_NAME, f"'{name}' is not a level", suggest(name, (*FLYING, *PERIODS, *runs)))
        return level

    def resolve(self, at: Syntax) -> tuple[Syntax, Law | None, str]:
        """The name that is meant, the regulator in whose sense it is read, and the key of its term."""
        at = self._meant(at)
        if self._period and at.word.startswith("period."):
            at = replace(at, word=f"{self._period}.{at.word.partition('.')[2]}")
        prefix, dot, _ = at.word.removeprefix(BUILT_IN).partition(".")
        law = self._law_of(at) if dot and prefix not in (*FLYING, "crew", "history") else None
        return at, law, _under(law, at.word)

    def term(self, at: Syntax) -> Term:
        at, law, key = self.resolve(at)
        if (term := self._terms.get(key) or self._on_calendars.get((key, self.calendar))) is None:
            with self._making(replace(at, word=key), law):
                term = self._make(at)
            if Reads.CALENDAR in term.node.reads or (term.level and term.level.frame.calendar):
                self._on_calendars[key, self.calendar] = term
            else:
                self._terms[key] = term
        return term

    def _law_of(self, at: Syntax) -> Law | None:
        """The words of calendar.yaml are built on each other as whoever uses them means them."""
        return self._law if at.text.place.source is calendar_words().place.source else self.meanings.law_of(at.text)

    def function(self, at: Syntax) -> Function | None:
        found, ours = self.functions.get(at.word), FUNCTIONS.get(at.word)
        return ours if ours and found is not ours and not self.meanings.reaches(at.word, self._law_of(at)) else found

    def counted_by(self, name: str) -> Measure | None:
        """The earlier total that counts the days of which a name is true."""
        own = {key: entry.body for key, entry in self.ruleset.names.items() if entry.section == "totals"}
        for key, body in {**calendar_words()["totals"], **own}.items():
            if body["level"] == "day" and body["add"] == [{"at": "day.start", "when": name}]:
                return measure_of(key, body)
        return None

    def attribute(self, at: Syntax, by_leg: bool) -> tuple[Term, Term]:
        """Whether the input gives an attribute or leaves it to its default, and its value. `by_leg` asks each leg."""
        if at.word in ("leg.report", "leg.release"):
            given, _ = attribute(self.graph, self.inputs, Attribute(at.word.removeprefix("leg."), Type.INSTANT))
            return Term(given, Type.TRUTH, Level.LEG), self.compile(at)
        entry = self._entry(meant := self._meant(at), "attributes")
        if meant.word.startswith("crew.") and not by_leg:
            # The default is left alone, since it may itself ask what is stated.
            given, value = attribute(self.graph, self.inputs, declared := _declared(entry), "crew")
            return Term(given, Type.TRUTH, Level.ROSTER), Term(value, declared.type, Level.ROSTER)
        self.compile(at)
        return self._stated[meant.word][by_leg]

    def is_stated(self, name: str) -> Term:
        """Of an attribute that has been compiled."""
        return self._stated[name][0][0]

    def _meant(self, at: Syntax) -> Syntax:
        """A word of the timeline has its own meaning, unless the ruleset has such a name and it reaches this text."""
        word, words = at.word, timeline_words()
        if word not in words and BUILT_IN + word not in self._makers:
            return at
        is_taken = word in self.ruleset.names or word in self._makers
        # The other built-in files read the timeline's own words too.
        others = self.ruleset.names["duty.report"].name, *calendar_words()["totals"]
        files = words["duty.call"].name, *(others if word in words else ())
        is_ours = any(at.text.place.source is each.place.source for each in files)
        is_theirs = is_taken and not is_ours and self.meanings.reaches(word, self._law_of(at))
        return at if is_theirs else replace(at, word=BUILT_IN + word)

    def _named(self, word: str) -> Entry | None:
        is_built_in = word.startswith(BUILT_IN)
        return timeline_words()[word.removeprefix(BUILT_IN)] if is_built_in else self.ruleset.names.get(word)

    def total(self, at: Syntax) -> DeclaredTotal:
        built_in = calendar_words()["totals"].get(at.word)
        law = self._law_of(at) if built_in else None
        if (key := (_under(law, at.word), self.calendar)) not in self._totals:
            body = built_in or self._declared_total(at).body
            with self._making(replace(at, word=key[0]), law):
                self._totals[key] = build_total(self, at.word, body)
        return self._totals[key]

    def _declared_total(self, at: Syntax) -> Entry:
        if at.word.partition(".")[0] in FLYING:
            raise at.error(Code.UNKNOWN_NAME, f"'{at.word}' is a value, and not a total", f"give {A_TOTAL}")
        return self._entry(at, "totals", calendar_words()["totals"])

    @contextmanager
    def _making(self, at: Syntax, law: Law | None = None) -> Iterator[None]:
        name, outer = at.word, self._law
        if name in self._chain:
            path = " -> ".join([*self._chain[self._chain.index(name) :], name])
            raise at.error(
                Code.CYCLE, f"'{name}' depends on itself ({path})", f"only previous({name}, default) on a duty may"
            )
        if len(self._chain) >= MAX_CHAIN:
            raise at.error(Code.TOO_LARGE, f"definitions nest more than {MAX_CHAIN} deep here", "merge some")
        self._chain.append(name)
        self._law, entry = law, self.ruleset.names.get(name)
        try:
            with self.graph.making(name, entry.name) if entry else self.graph.making(name, at.text, at.offset):
                yield
        finally:
            self._chain.pop()
            self._law = outer

    def _entry(self, at: Syntax, section: str, built_in: Iterable[str] = ()) -> Entry:
        entry = self._named(at.word)
        if entry is None or entry.section != section:
            known = [*built_in, *(name for name, entry in self.ruleset.names.items() if entry.section == section)]
            raise at.error(
                Code.UNKNOWN_NAME, f"unknown {section[:-1]} '{at.word.removeprefix(BUILT_IN)}'", suggest(at.word, known)
            )
        return entry

    def _make(self, at: Syntax) -> Term:
        prefix, _, name = at.word.removeprefix(BUILT_IN).partition(".")
        if name and prefix not in FLYING and (level := self.level(prefix)):
            return self._of_period(level, name, at)
        if maker := self._makers.get(at.word):
            return maker()
        if (entry := self._named(at.word)) is None:
            raise at.error(Code.UNKNOWN_NAME, f"unknown name '{at.word}'", self._cure(at))
        if entry.section in _NO_VALUES:
            noun, cure = _NO_VALUES[entry.section]
            raise at.error(Code.TYPE_MISMATCH, f"'{at.word}' is a {noun}", cure.format(at.word))
        if entry.section == "attributes":
            return self._attribute(entry, at.word)
        if entry.section == "define":
            return self._definition(entry)
        if isinstance(entry.body.get("value"), list):
            raise at.error(Code.TYPE_MISMATCH, f"'{at.word}' is a list", "test against it with 'in'")
        return self._parameter(entry)

    def _of_period(self, level: Level, name: str, at: Syntax) -> Term:
        """A plugin's or the ruleset's own definition, for this level or for any period, comes before the built-in one.

        A regulator passes over those that do not reach it, as long as another is left.
        """
        spellings, built_in = (f"{level}.{name}", f"period.{name}"), calendar_words()["define"]
        texts = [built_in[each] for each in spellings if each in built_in]
        given = [each for each in spellings if each in self._trees or (each == at.word and each in self._makers)]
        is_ours = bool(texts) or name in FACTS or at.word == "day.has_declared_absence"
        last = None if is_ours or not given else given.pop()
        own = next((each for each in given if self.meanings.reaches(each, self._law)), last)
        if own in self._makers:
            return self._makers[own]()
        if name in FACTS:
            if own:
                raise built_in_error(self.ruleset.names[own].name)
            return fact(self.graph, level, name)
        if at.word == "day.has_declared_absence":
            kinds = self.ruleset.kinds.items()
            return has(self, level, [name for name, entry in kinds if entry.body.get("absence") == "true"], at)
        if not own and not texts:
            known = {each.replace("period.", f"{level}.") for each in (*self._trees, *built_in)}
            known = {each for each in known if each.startswith(f"{level}.")} | {f"{level}.{each}" for each in FACTS}
            raise at.error(Code.UNKNOWN_NAME, f"unknown name '{at.word}'", suggest(at.word, known))
        self.mentioned.add(own or at.word)
        tree, outer, self._period = self._trees[own] if own else parse(texts[0]), self._period, level
        try:
            term = self.compile(tree)
        finally:
            self._period = outer
        if self._law and not own and at.word in _TIME_OFF and not self.ruleset.keeps_days_off:
            # Work may run into time off, and the law does not count a day that it touches.
            term = self.apply(ops.AND, Type.TRUTH, [term, self.named("day.is_free", at)], at)
        return Term(term.node_at(level, self.graph, tree), term.type, level)

    def _parameter(self, entry: Entry) -> Term:
        graph, (first, last), values = self.graph, self.inputs.period, timeline(entry.body)
        opening, seasons = self.literal(value_at(entry.body, first) or values[0][1]), seasons_of(entry.body)
        dates = {takes_effect(date) for date in dated_values(entry.body) if "T" not in date}
        is_steady = not any(first < since <= last for since in changes_of(entry.body))

        def fixed(value: str) -> Node:
            return graph.text(value) if opening.type is Type.TEXT else self.literal(value).node

        def node_at(level: Level) -> Node:
            """A period goes by its own date, which is local, and may begin before any leg that is planned."""
            node, changes = opening.node, [(since, value) for since, value in values[1:] if first < since <= last]
            if (calendar := level.frame.calendar) or (seasons and not is_steady):
                node, changes = fixed(values[0][1]), values[1:]
                for season, value in seasons:
                    node = graph.apply(ops.IF, in_season(graph, date_of(graph, level), season), fixed(value), node)
            for since, value in changes:
                if calendar and since in dates:
                    in_force = graph.apply(ops.AT_MOST, graph.constant(since / DAY), graph.period("date", level.frame))
                else:
                    in_force = graph.apply(ops.AT_MOST, graph.constant(since), departure_of(graph, level))
                node = graph.apply(ops.IF, in_force, fixed(value), node)
            return node

        return Term(node_at(Level.ROSTER), opening.type, None, node_at) if len(values) > 1 or seasons else opening

    def _cure(self, at: Syntax) -> str:
        if (name := at.word).isupper():
            return f"if it is text, put it in quotes, as in {_quoted(at)}"
        cure = suggest(name, {*timeline_words(), *(each for each in self.names() if " " not in each)})
        if name.startswith("leg.") and "?" in cure:
            return f"{cure} A column of the schedule must be declared under 'attributes'"
        if name.startswith("leg."):
            return "to read a column of the schedule, declare it under 'attributes'"
        return cure if "?" in cure else "declare it under 'parameters' or 'define'"

    def items(self, name: str) -> Sequence[Text] | None:
        """The members of a parameter that is a list."""
        entry = self.ruleset.names.get(name)
        value = entry.body.get("value") if entry else None
        return value if isinstance(value, list) else None

    def listed(self, at: Syntax) -> ListAttribute | None:
        entry = self.ruleset.names.get(at.word)
        if entry and entry.section == "attributes":
            self.compile(at)
        return self._lists.get(at.word)

    def table(self, at: Syntax, keys: Sequence[Term]) -> LookupTable:
        entry = self._entry(at, "tables")
        if len(keys) != 1 + ("columns" in entry.body):
            raise at.error(
                Code.BAD_CALL,
                f"look this table up as {at.word}[{('row, column' if 'columns' in entry.body else 'row')}]",
            )
        if (key := (at.word, key_types(entry.body, keys))) not in self.tables:
            try:
                self.tables[key] = build_table(entry.name, entry.body, key[1], self.graph)
            except InputError:
                if not suits(entry.name, entry.body, keys[::-1], self.graph):
                    raise
                swapped = written(replace(at, parts=at.parts[::-1]))
                problem = f"the keys of '{at.word}' are the wrong way round"
                raise at.error(Code.BAD_CALL, problem, f"the row's key comes first, as in {swapped}") from None
        return self.tables[key]

    def _definition(self, entry: Entry) -> Term:
        tree = parse(entry.body["value"])
        term = self.compile(tree)
        prefix, dot, _ = entry.name.partition(".")
        level = self.require_level(Text(prefix, entry.name.place)) if dot else None
        return Term(term.node_at(level, self.graph, tree), term.type, level) if level else term

    def _attribute(self, entry: Entry, word: str) -> Term:
        body, (owner, _, name) = entry.body, entry.name.partition(".")
        declared, default = _declared(entry), body.get("default")
        kind, choices = declared.type, declared.choices
        if owner == "duty" and default is None:
            raise entry.name.error(
                Code.MAY_LACK_VALUE, f"a duty's attribute needs a 'default', for duties where no leg states '{name}'"
            )
        level = Level.ROSTER if owner == "crew" else FLYING[owner]
        if not word.startswith(BUILT_IN):
            self.attributes[declared] = level
        if field := field_of(entry):
            declared = replace(self.plan[field], required=declared.required)
        if kind is Type.LIST:
            self._lists[word] = ListAttribute(self, declared, level, default)
            usual = self._lists[word].usual()
        elif isinstance(default, list):
            raise entry.name.error(Code.BAD_VALUE, f"the default of '{name}' is a list", "declare 'type: list'")
        else:
            usual = None if default is None else self.node(default, kind, level)

        def read(where: Level) -> tuple[Term, Term]:
            given, value = attribute(self.graph, self.inputs, declared, "leg" if where is Level.LEG else owner)
            value = value if usual is None else self.graph.apply(ops.IF, given, value, usual)
            return Term(given, Type.TRUTH, where), Term(value, kind, where)

        self._stated[word] = read(level), read(Level.LEG if level is Level.DUTY else level)
        value = self._stated[word][0][1].node
        if kind is Type.TEXT and choices and not value.is_constant():
            fixed = self.written(self.compile(parse(default))) if default is not None else choices[0]
            if fixed is not None:
                self.graph.choices[value] = frozenset((*choices, fixed))
        return Term(value, kind, level)

    def _margin(self, edge: str) -> Term:
        return margin(self.graph, self.inputs, edge, self.duties.usual(edge), self.plan)

    @cached_property
    def _trees(self) -> Mapping[str, Syntax]:
        entries = self.ruleset.names.items()
        return {name: parse(entry.body["value"]) for name, entry in entries if entry.section == "define"}

    @cached_property
    def _mentions(self) -> Mapping[str, set[str]]:
        return {
            name: {self._meant(replace(tree, word=word)).word for word in tree.names()}
            for name, tree in self._trees.items()
        }

    def _reaches(self, name: str) -> set[str]:
        """The names that a definition mentions, directly or through others."""
        if name not in self._reached:
            self._reached[name] = set(reachable(self._mentions.get(name, ()), lambda it: self._mentions.get(it, ())))
        return self._reached[name]

    def carry(self, at: Syntax, default: Term) -> Term | None:
        """`previous(name, default)`, where the name leads back to a definition that is being compiled."""
        if at.kind != "name" or not self._meant(at).word.startswith("duty.") or not self._chain:
            return None
        reached = self._reaches(at.word)
        if at.word not in reached or self._chain[-1] not in reached:
            return None
        name = self.ruleset.names[at.word].name
        problem = f"'{name}' can use its own past only directly, as in previous({name}, default)"
        carry = self._carries.setdefault(at.word, Carry(lambda: name.error(Code.CYCLE, problem)))
        start = self.graph.lift(default.node_at(Level.DUTY, self.graph, at), Frame.DUTY)
        bounds, reads = EITHER if start.truth else ANYTHING, Reads.CREW | Reads.DEADHEADS | Reads.STATE
        node = self.graph.node(carry, (start,), Frame.DUTY, bounds, reads=reads)
        self._carried.append((term := Term(node, default.type, Level.DUTY), carry, at))
        return term

    def _close(self, carried: Term, carry: Carry, at: Syntax) -> Node:
        """Give a carried value its update, once the definition that reads it has been compiled."""
        update = self.graph.lift(self.term(at).as_type(carried.type, at).node, Frame.DUTY)
        if update.partial or carried.node.partial:
            raise at.error(
                Code.MAY_LACK_VALUE,
                "a carried value must always exist",
                "wrap its table or division in otherwise(value, default)",
            )
        if Reads.CALENDAR in update.reads:
            raise at.error(
                Code.WRONG_LEVEL,
                f"'{at.word}' is carried forward, so it cannot read a period",
                "use streak, latest or a since word",
            )
        if Reads.LATER_DUTIES in update.reads:
            raise at.error(
                Code.WRONG_LEVEL,
                f"'{at.word}' is carried forward, so it cannot look at what comes later",
                "use previous only",
            )
        carry.update = update
        return update


def date_of(graph: Graph, level: Level) -> Node:
    """A period's first date, and for anything else that of its first departure in UTC."""
    if level.frame.calendar:
        return graph.period("date", level.frame)
    return graph.apply(ops.FLOOR, graph.apply(ops.DIVIDE, departure_of(graph, level), graph.constant(DAY)))


def _quoted(at: Syntax) -> str:
    """A name as a text, in a form that YAML passes on from where it stands."""
    place = at.text.place
    opener = "'" if place.source in ("", at.text) else place.source[place.index]
    if opener == '"':
        return f"'{at.word}'"
    if at.offset or opener in "'|>":
        return f'"{at.word}"'
    whole = " ".join(f'"{at.word}"{at.text[len(at.word) :]}'.replace("'", '"').split())
    return f"\"{at.word}\", and then the whole expression in single quotes: '{whole}'"


def _under(law: Law | None, name: str) -> str:
    return f"{name} of {law.name}" if law else name


def _declared(entry: Entry) -> Attribute:
    body, name = entry.body, entry.name.partition(".")[2]
    choices = tuple(map(str, body.get("choices", ())))
    kind, at = Type(body["type"]), str(body.get("at", "origin"))
    is_contract = entry.name == "crew.contract" and kind is Type.NUMBER and str(body.get("default")) in ("100", "100.0")
    return Attribute(name, kind, "default" not in body, choices, at, is_contract=is_contract)


def an_instance(name: str) -> str:
    return f"month.{name.partition('.')[2]}" if name.startswith("period.") else name


@cache
def calendar_words() -> Section:
    return load_document(Path(__file__).parents[1] / "calendar.yaml")

"""Following a value down through its expression, on the branches that it took. The evaluator gives every value."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from legality.document import Text
from legality.engine.tracing import members
from legality.engine.tracing.members import Member
from legality.engine.tracing.sites import Site, line_of
from legality.engine.verdicts.cells import cell_name
from legality.model.times import DAY, from_minute
from legality.model.traces import Step
from legality.model.values import Type, format_quantity
from legality.rules.compiling.derivations import Derivation, RecordingScope
from legality.rules.compiling.facts import departure_of
from legality.rules.compiling.neighbours import AGGREGATES
from legality.rules.compiling.periods import MEASURING
from legality.rules.compiling.scope import BUILT_IN, date_of
from legality.rules.compiling.syntax import written
from legality.rules.compiling.terms import Level
from legality.rules.compiling.totals import WINDOWS
from legality.rules.graph.frames import Frame
from legality.rules.graph.lookup_tables import LookupTable
from legality.rules.loading.layers import Entry
from legality.rules.loading.parameters import seasons_of, timeline, value_at

# A protobuf message may nest only 100 deep, and Python's stack is not endless either.
_DEEPEST = 60
_SHOWN_ABOVE, _TOO_DEEP = "see above", "its steps lie too deep to show"
_CARRIED = "carried forward; evaluate it to see its steps"
_OWN_STEPS = ("definition", "parameter", "cell")


class Walk:
    """Each name's steps are given once for each site, and after that only its value."""

    def __init__(self, scope: RecordingScope) -> None:
        self._scope, self._depth = scope, 0
        self._shown: set[tuple[object, ...]] = set()

    def step(self, kind: str, found: Derivation, site: Site) -> Step:
        """A step for a whole expression."""
        tree = found.tree
        top = self._valued(kind, written(tree), found, site)
        return replace(top, place=line_of(tree.text.place), steps=self._whole([found], site))

    def _valued(self, kind: str, name: str, found: Derivation, site: Site) -> Step:
        return site.step(kind, name, site.value(found.term, found.tree), found.term.type)

    def _all(self, parts: Iterable[Derivation], site: Site) -> tuple[Step, ...]:
        self._depth += 1
        try:
            steps: dict[tuple[str, str], Step] = {}
            for step in (step for part in parts if site.level.sees(part.term.level) for step in self._of(part, site)):
                steps.setdefault((step.kind, step.name), step)
            return tuple(steps.values())
        finally:
            self._depth -= 1

    def _whole(self, parts: Sequence[Derivation], site: Site) -> tuple[Step, ...]:
        """The steps of a whole expression. If that is one call, a step for it would only repeat the expression."""
        steps = self._all(parts, site)
        repeats = len(parts) == len(steps) == 1 and parts[0].tree.kind == steps[0].kind == "call"
        return steps[0].steps if repeats and not (steps[0].note or steps[0].place) else steps

    def _of(self, found: Derivation, site: Site) -> Iterator[Step]:
        """Operators make no steps of their own."""
        tree = found.tree
        if found.name or tree.kind in ("call", "index"):
            name = found.name.word.removeprefix(BUILT_IN) if found.name else written(tree)
            step = self._valued("call", name, found, site)
            level = site.level if found.term.dated else found.term.level
            own = site.within(level)
            if self._depth > _DEEPEST:
                yield replace(step, note=_TOO_DEEP)
            elif found.name:
                yield self._name(step, found, own)
            else:
                yield self._cell(step, found, own) if tree.kind == "index" else self._call(step, found, own)
            return
        for part in self._taken(found, site):
            yield from self._of(part, site)
        if tree.kind in ("in", "not in") and self._scope.items(tree.parts[1].word) is not None:
            entry = self._scope.ruleset.names[tree.parts[1].word]
            listed = f"[{', '.join(entry.body['value'])}]"
            yield _about(Step(kind="parameter", name=str(entry.name), text=listed, unit=Type.TEXT.value), entry)

    def _taken(self, found: Derivation, site: Site) -> tuple[Derivation, ...]:
        kind, parts = found.tree.kind, found.parts
        if kind not in ("if", "and", "or"):
            return parts
        first = bool(site.value(parts[0].term, found.tree))
        if kind == "if":
            return parts[0], parts[1 if first else 2]
        # A true `or` and a false `and` are decided by one side.
        if bool(site.value(found.term, found.tree)) == (kind == "or"):
            return parts[:1] if first == (kind == "or") else parts[1:]
        return parts

    def _name(self, step: Step, found: Derivation, site: Site) -> Step:
        assert found.name
        word, names, parts = found.name.word, self._scope.ruleset.names, self._scope.of_name(found.name)
        spelt = (names.get(each) for each in (word, f"period.{word.partition('.')[2]}"))
        entry = next((it for it in spelt if it and not it.built_in and _is_from(it, parts)), None)
        if entry and entry.section == "parameters":
            return self._parameter(replace(step, kind="parameter"), entry, site)
        if entry and entry.section == "attributes":
            step = _about(replace(step, kind="attribute"), entry)
            if site.value(self._scope.is_stated(word), found.tree):
                return replace(step, note="stated")
            step = replace(step, note="the default", expression=_said(entry.body.get("default", ""), step))
        elif entry:
            step = _about(replace(step, kind="definition", expression=_said(entry.body["value"], step)), entry)
        else:
            step = replace(step, kind="fact")
        if (key := (found.name, site.level.frame if found.term.level else None, site.row)) in self._shown:
            return replace(step, expression="", note=_SHOWN_ABOVE) if entry and parts else step
        self._shown.add(key)
        return replace(step, steps=self._whole(parts, site) if entry else self._under_fact(step, parts, site))

    def _under_fact(self, step: Step, parts: tuple[Derivation, ...], site: Site) -> tuple[Step, ...]:
        """The language's own words are not spelt out, but what they take from the ruleset is."""
        if step.name in ("duty.start", "duty.release"):
            frames = site.evaluation.frames
            rows = (frames.starts if step.name == "duty.start" else frames.ends)(Frame.LEG, Frame.DUTY)
            site = site.at(Level.LEG, rows[site.row])
        elif step.name in ("leg.brief", "leg.debrief"):
            parts = tuple(part for part in parts if site.value(part.term, part.tree) == step.number)
        return tuple(_of_the_ruleset(self._all(parts, site)))

    def _parameter(self, step: Step, entry: Entry, site: Site) -> Step:
        """A dated one stands at the line of the value in force, and a yearly one says which date chose that."""
        if seasons := seasons_of(entry.body):
            graph, by_date = self._scope.graph, site.level.frame.calendar
            start = DAY * site.read(date_of(graph, site.level))
            instant = start if by_date else site.read(departure_of(graph, site.level))
            if not math.isnan(instant) and all(not -math.inf < since <= instant for since, _ in timeline(entry.body)):
                day = from_minute(start)
                own = next((str(it) for it, _ in seasons if it.holds(100 * day.month + day.day)), "")
                which = f"in the season {own}" if own else f"outside {' and '.join(str(it) for it, _ in seasons)}"
                note = f"as {day:%Y-%m-%d}{'' if by_date else ' (UTC)'} is {which}"
                return replace(_about(step, entry), note=note, place=line_of(value_at(entry.body, instant).place))
        values: list[Text] = [value for _, value in timeline(entry.body)]
        same = (each for each in values if step.text == each or step.number == self._scope.literal(each).node.value)
        return replace(_about(step, entry), place=line_of(next(same, values[0]).place))

    def _cell(self, step: Step, found: Derivation, site: Site) -> Step:
        tree, scope, node = found.tree, self._scope, site.node(found.term, found.tree).unlifted
        table, entry = scope.table(tree, [part.term for part in found.parts]), scope.ruleset.names[tree.word]
        folded = [scope.exactness.as_decimal(site.node(part.term, tree)) for part in found.parts]
        keys = map(site.read, node.args if isinstance(node.op, LookupTable) else folded)
        bands = [int(axis.positions[axis.slots(key)]) for axis, key in zip(table.axes, keys, strict=True)]
        step = _about(
            replace(step, kind="cell", name=cell_name(table, bands), steps=self._all(found.parts, site)), entry
        )
        if min(bands) < 0:
            return step
        row = [*entry.body["rows"].values()][bands[0]]
        cell = (row if isinstance(row, list) else [row])[bands[-1] if len(bands) > 1 else 0]
        return replace(step, place=line_of(cell.place))

    def _call(self, step: Step, found: Derivation, site: Site) -> Step:
        word, trees, parts = found.tree.word, found.tree.parts, found.parts
        owner, _, method = word.rpartition(".")
        if word in WINDOWS or (owner and method in MEASURING):
            return self._total(step, found, site)
        if owner and method in AGGREGATES:
            chosen = list(members.gathered(found, site))
        elif word in ("latest", "time_since") or (word == "previous" and trees[0].kind == "where"):
            chosen = [*filter(None, [members.last_where(found, site)])]
        elif word in ("previous", "next"):
            chosen = [*filter(None, [members.neighbour(found, site)])]
        else:
            return replace(step, steps=self._all(_arguments_read(found, site), site))
        if not chosen:
            return replace(step, steps=self._all([part for part in parts if part.tree in trees[1:]], site))
        steps = [(each.site.row, self._member(each, step, not rank)) for rank, each in enumerate(chosen)]
        return replace(step, steps=tuple(member for _, member in sorted(steps, key=lambda each: each[0])))

    def _member(self, member: Member, call: Step, followed: bool) -> Step:
        site, parts = member
        if parts[0].carried:
            return site.named(replace(call, kind="member", name="", note=_CARRIED))
        self._depth += 1
        steps = self._all(parts, site) if followed else ()
        self._depth -= 1
        return site.named(replace(self._valued("member", "", parts[0], site), steps=steps))

    def _total(self, step: Step, found: Derivation, site: Site) -> Step:
        first, unit = found.tree.parts[0], found.term.type
        if (entry := self._scope.ruleset.names.get(first.word)) and entry.section == "totals":
            step = _about(step, entry)
        steps = [*self._all(found.parts, site)]
        if unit is not Type.TRUTH and (total := members.summed(found, site)):
            steps += (each.named(each.step("member", "", amount, unit)) for each, amount in total.added)
            if abs(total.other) > 1e-6:
                whence = "time off" if found.tree.word.endswith(".time") else "history"
                steps.append(site.step("member", whence, total.other, unit))
            edges = (format_quantity(edge, Type.INSTANT) for edge in (total.opens, total.closes))
            step = replace(step, note="from {} to {}".format(*edges) if total.opens < total.closes else "")
        return replace(step, steps=tuple(steps))


def _arguments_read(call: Derivation, site: Site) -> tuple[Derivation, ...]:
    """Those that the call reads at its own site."""
    match call.tree.word.rpartition(".")[2]:
        case "otherwise":
            value = site.value(call.parts[0].term, call.tree)
            return call.parts[:1] if not math.isnan(value) else call.parts
        case "assume":
            return call.parts[:2]
        case "published" | "stated" | "on_leg" | "before" | "after":
            return ()
    return call.parts


def _is_from(entry: Entry, parts: tuple[Derivation, ...]) -> bool:
    """A regulator may have passed over a ruleset's definition, for the built-in one."""
    return entry.section != "define" or any(part.tree.text is entry.body["value"] for part in parts)


def _of_the_ruleset(steps: Iterable[Step]) -> Iterator[Step]:
    for step in steps:
        yield from [step] if step.kind in (*_OWN_STEPS, "attribute") else _of_the_ruleset(step.steps)


def _about(step: Step, entry: Entry) -> Step:
    return replace(step, place=line_of(entry.name.place), source=str(entry.body.get("source", "")))


def _said(expression: str | list[str], step: Step) -> str:
    """On one line. A plain value, as a list always is, needs no repeating."""
    if isinstance(expression, list) or expression.strip("'\"") == step.text:
        return ""
    return " ".join(expression.split())

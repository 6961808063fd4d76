"""Plans, or sets of rosters, side by side."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from legality import Activity, Choice, Description, Engine, InputError, Leg, Pairing, Roster, airports_of
from legality.arguments import forgiving
from legality.display import as_html
from legality.errors import Code
from legality.files import FilePath
from legality.report import Report, Staffing
from legality.report.hours import Hours
from legality.report.outcome import Outcome
from legality.report.tables import Table, write_tables
from legality.stream import Judge
from solver.pairing.model.plan import Plan
from solver.rostering.model.request import identity, is_placed
from solver.rostering.model.result import Rostering

Subjects = Sequence[Pairing] | Sequence[Roster]


class Side(NamedTuple):
    """One of the things compared. Without a `judge`, only what it states is known."""

    name: str
    subjects: Subjects
    rules: Choice
    judge: Judge | None = None
    outcome: Outcome | None = None
    staffing: Staffing | None = None


@dataclass(frozen=True, slots=True)
class Difference:
    """A pairing or a roster in which a plan differs from the first.

    Attributes:
        plan: That plan's name.
        id: The pairing's or the roster's.
        change: `removed` or `added`, or for a roster also `changed`.
        detail: Its legs, or what the roster loses and gains.
    """

    plan: str
    id: str
    change: str
    detail: str


@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison:
    """What `compare` found. Each row of `totals`, `costs` and `rules` has a value for each plan, or None.

    Attributes:
        names: The plans' names, in order.
        totals: Figures such as pairings and hotel nights.
        costs: Each term of the cost.
        rules: Only the parameters, rules and settings that differ.
        differences: Between the first plan and each other.
        notes: What to bear in mind, such as that two plans fly other legs.
        legs: Each leg that not all plans fly, as its id, route and departure, and whether each plan flies it.
    """

    names: tuple[str, ...]
    totals: Mapping[str, tuple[float | None, ...]]
    costs: Mapping[str, tuple[float | None, ...]]
    rules: Mapping[str, tuple[str | None, ...]]
    differences: tuple[Difference, ...]
    notes: tuple[str, ...]
    legs: Mapping[str, tuple[bool, ...]] = field(default_factory=dict)

    def _tables(self) -> list[Table]:
        def rows(figures: Mapping[str, tuple[float | None, ...]]) -> list[Sequence[str]]:
            return [
                (name.replace("_", " "), *_beside_first(values, hours=name == "block_hours"))
                for name, values in figures.items()
            ]

        rules = [(name, *(own or "none" for own in values)) for name, values in self.rules.items()]
        legs = [(name, *("flown" if own else "NOT FLOWN" for own in flown)) for name, flown in self.legs.items()]
        return [
            Table("Totals", ("", *self.names), rows(self.totals)),
            Table("Cost terms", ("", *self.names), rows(self.costs)),
            Table("Rules that differ", ("", *self.names), rules),
            Table("Legs that not all fly", ("", *self.names), legs),
            Table(f"Differences from {self.names[0]}", ("in", "id", "change", "detail"), self._changes()),
        ]

    def _changes(self) -> list[Sequence[str]]:
        """The differences, with one row for an id that names other legs in each plan."""
        added = {(it.plan, it.id): it for it in self.differences if it.change == "added"}
        rows: dict[int, Sequence[str]] = {id(it): (it.plan, it.id, it.change, it.detail) for it in self.differences}
        for old in self.differences:
            if old.change == "removed" and (new := added.pop((old.plan, old.id), None)):
                rows[id(old)] = old.plan, old.id, "changed", f"was {old.detail}; is {new.detail}"
                del rows[id(new)]
        return [*rows.values()]

    @forgiving
    def write(self, path: FilePath) -> None:
        """Write it as one HTML page, atomically.

        Args:
            path: The file to replace.
        """
        write_tables(path, " and ".join(self.names), self._tables(), self.notes)

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.names)}: {len(self.differences)} differences>"

    def _repr_html_(self) -> str:
        rows = ({"": name, **dict(zip(self.names, values, strict=True))} for name, values in self.totals.items())
        return as_html(repr(self)[1:-1], rows, len(self.totals), most=len(self.totals))


class _Named(Protocol):
    def items(self) -> Iterable[tuple[str, Any]]: ...


@forgiving
def compare(*plans: Plan | Rostering | Subjects | Sequence[Plan] | _Named, engine: Judge | None = None) -> Comparison:
    """Compare plans, or sets of rosters, each with the first.

    Args:
        *plans: `Plan`s, `Rostering`s, or lists of pairings or rosters. One list of them, or a mapping by name, will do.
        engine: Judges them all. Without it, each is judged by its own rules where those can be loaded.
    """
    given: Any = plans
    if len(plans) == 1 and not isinstance(plans[0], Plan | Rostering):
        given = plans[0]
    named = given.items() if isinstance(given, Mapping) else ((f"plan {at}", each) for at, each in enumerate(given, 1))
    return compare_sides([_side(str(name), each, engine) for name, each in named])


def _side(name: str, given: Any, engine: Judge | None) -> Side:
    if isinstance(given, Plan):
        rules = given.rules or Choice(ruleset=given.ruleset, operator=given.operator, category=given.category)
        return Side(name, given.pairings, rules, engine or _engine_of(rules), outcome=given)
    if isinstance(given, Rostering):
        return Side(name, given.rosters, given.rules, engine or _engine_of(given.rules), staffing=given.staffing)
    if not isinstance(given, Sequence) or not all(isinstance(each, Pairing | Roster) for each in given):
        raise Code.WRONG_KIND_OF_FILE.error(
            f"{name} is a {type(given).__name__}", "give plans, rosterings, or lists of pairings or rosters"
        )
    return Side(name, given, Choice(), engine)


def _engine_of(rules: Choice) -> Engine | None:
    try:
        found = Engine(
            rules.file or rules.ruleset,
            operator=rules.operator,
            category=rules.category,
            overrides=rules.overrides,
            derogation=rules.derogation or None,
            airports=rules.airports,
        )
    except InputError:
        return None
    return found if found.revision == rules.revision else None


def compare_sides(sides: Sequence[Side]) -> Comparison:
    if len(sides) < 2:
        raise Code.EMPTY_INPUT.error("there is nothing to compare with", "give two plans or more")
    if len({isinstance(subject, Roster) for side in sides for subject in side.subjects[:1]}) > 1:
        raise Code.WRONG_KIND_OF_FILE.error(
            "pairings cannot be compared with rosters", "give only plans, or only roster files"
        )
    reports = [Report(side.subjects, side.judge, outcome=side.outcome, staffing=side.staffing) for side in sides]
    described = [side.judge.describe() if side.judge else None for side in sides]
    settings = [dict(_settings(side.rules, own, all(described))) for side, own in zip(sides, described, strict=True)]
    rules = _side_by_side(settings)
    notes = [f"{side.name}: {notice}" for side, own in zip(sides, reports, strict=True) for notice in own.notices]
    flown = [
        {leg.id: leg for each in side.subjects if isinstance(each, Pairing) for leg in each.legs if not leg.deadhead}
        for side in sides
    ]
    every = {name: leg for own in reversed(flown) for name, leg in own.items()}
    odd = [leg for name, leg in every.items() if not all(name in own for own in flown)]
    odd.sort(key=lambda leg: (leg.departure, leg.id))
    for side, own in zip(sides[1:], flown[1:], strict=True):
        more, fewer = own.keys() - flown[0].keys(), flown[0].keys() - own.keys()
        if more or fewer:
            counts = f"{len(more):,} legs that {sides[0].name} does not, and lacks {len(fewer):,} of its"
            notes.append(f"{side.name} flies {counts}, so their costs are not like for like")
    return Comparison(
        names=tuple(side.name for side in sides),
        totals=_side_by_side([each.figures for each in reports]),
        costs=_side_by_side([each.costs for each in reports], 0.0),
        rules={name: values for name, values in rules.items() if len({*values}) > 1},
        differences=tuple(each for side in sides[1:] for each in _differences(sides[0], side)),
        notes=tuple(notes),
        legs={_leg_words(leg): tuple(leg.id in own for own in flown) for leg in odd},
    )


def _side_by_side(columns: Sequence[Mapping[str, Any]], missing: object = None) -> dict[str, tuple[Any, ...]]:
    return {name: tuple(own.get(name, missing) for own in columns) for each in columns for name in each}


def _settings(made: Choice, rules: Description | None, whole: bool) -> Iterator[tuple[str, str | None]]:
    """The rules that it was made under. Only the overrides are known of those that cannot be loaded."""
    if not made.ruleset and rules:
        made = Choice(ruleset=rules.name, operator=rules.operator, category=rules.category, revision=rules.revision)
    yield from ((name, getattr(made, name) or None) for name in ("ruleset", "operator", "category", "derogation"))
    yield "plugins", ", ".join(made.plugins or ()) or None
    yield from ((f"airport {code}", zone) for code, zone in made.airports.items())
    if rules and whole:
        yield from ((each.name, each.value) for each in rules.parameters)
        yield from ((f"{each.section} {each.name}", each.value) for each in rules.parts)
        yield from (
            (f"rule {it.name}", f"{it.require} when {it.when}" if it.when else it.require) for it in rules.rules
        )
    yield from made.overrides.items()
    yield "revision", made.revision[:19] or None


def _differences(first: Side, other: Side) -> Iterator[Difference]:
    def key(subject: Pairing | Roster) -> object:
        return subject.id if isinstance(subject, Roster) else (frozenset(airports_of(subject.base)), identity(subject))

    old, new = ({key(each): each for each in side.subjects} for side in (first, other))
    for change, own, theirs in (("removed", old, new), ("added", new, old)):
        yield from (Difference(other.name, it.id, change, _words(it)) for at, it in own.items() if at not in theirs)
    for at, before in old.items():
        if isinstance(before, Roster) and isinstance(after := new.get(at), Roster):
            had, has = _entries(before), _entries(after)
            sides = ("loses", had, has), ("gains", has, had)
            parts = ((verb, [name for it, name in own.items() if it not in theirs]) for verb, own, theirs in sides)
            if detail := "; ".join(f"{verb} {', '.join(names)}" for verb, names in parts if names):
                yield Difference(other.name, before.id, "changed", detail)


def _entries(roster: Roster) -> dict[object, str]:
    def name(each: Activity) -> str:
        return each.id if is_placed(each) else f"{each.kind} {each.start:%Y-%m-%dT%H:%MZ}"

    flown = (*roster.pairings, *(Pairing(leg.id, roster.base, [leg]) for leg in roster.legs))
    return {identity(each): each.id for each in flown} | {
        (it.kind, it.start, it.end): name(it) for it in roster.activities
    }


def _words(subject: Pairing | Roster) -> str:
    if isinstance(subject, Roster):
        return f"{subject.base}, {len(subject.pairings)} pairings"
    legs = " ".join(f"({leg.id})" if leg.deadhead else leg.id for leg in subject.legs)
    return f"{subject.base} {subject.legs[0].departure:%Y-%m-%d}: {legs}"


def _leg_words(leg: Leg) -> str:
    return f"{leg.id} {leg.origin}-{leg.destination} {leg.departure:%Y-%m-%dT%H:%MZ}"


def _beside_first(values: Sequence[float | None], *, hours: bool) -> Iterator[str]:
    for value in values:
        if value is None:
            yield "unknown"
            continue
        digits = 0 if isinstance(value, int) else 2
        change = 0 if values[0] is None else round(value - values[0], digits)
        own, more = (str(Hours(each)) if hours else f"{each:,.{digits}f}" for each in (value, change))
        yield f"{own} ({'+' * (change > 0)}{more})" if change else own

"""Several plans in one run: one id for each pairing, and the operator and crew category whose work it is."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

from legality import Choice, Leg, Pairing, Roster
from legality.errors import Code, InputError, within
from legality.report import by_operator, judge_named, judge_of, operator_stated, operators_known
from legality.stream import Judge
from solver.rostering.model.flights import flight_of
from solver.rostering.model.request import Owner, identity
from solver.rostering.model.wishes import Wish


class _Plan(NamedTuple):
    name: str
    pairings: Sequence[Pairing]
    rules: Choice
    uncovered: Sequence[Leg]


@dataclass(frozen=True, slots=True)
class Plans:
    """`engine` judges each of the `crews` by their own operator's rules. `owners` are by a pairing's id.

    `ids` gives that id for each `PLAN:ID`, and `clashes` the ids that took the place of each that plans shared.
    """

    engine: Judge
    crews: list[Roster]
    pairings: list[Pairing]
    owners: Mapping[str, Owner]
    ids: Mapping[str, str]
    clashes: Mapping[str, Sequence[str]]
    uncovered: Mapping[Owner, Sequence[Leg]]

    def id_of(self, name: str, place: object) -> str:
        if name in self.clashes:
            cure = f"write {' or '.join(self.clashes[name])}"
            raise Code.DUPLICATE.error(f"several plans have a pairing '{name}'", cure, place)
        return self.ids.get(name, name)

    def resolved(self, wish: Wish) -> Wish:
        if wish.wish != "pairing":
            return wish
        return replace(wish, value=self.id_of(wish.value, wish.place or f"a wish of {wish.crew}"))


def plans_of(given: Any, crews: Sequence[Roster], engine: Judge) -> Plans:
    """`given` is a plan, its pairings, several plans, or those by name."""
    plans = _listed(given)
    engine, crews, operators = _operators(plans, crews, engine)
    categories = [each.rules.category or engine.category for each in plans]
    counts = Counter(id for plan in plans for id in {each.id for each in plan.pairings})
    pairings, owners, ids, clashes = [], {}, dict[str, str](), dict[str, list[str]]()
    flown, uncovered = dict[object, str](), dict[Owner, list[Leg]]()
    for plan, operator, category in zip(plans, operators, categories, strict=True):
        uncovered.setdefault(Owner(operator, category), []).extend(plan.uncovered)
        for pairing in plan.pairings:
            for leg in (leg for leg in pairing.legs if not leg.deadhead) if len(plans) > 1 else ():
                if (other := flown.setdefault((operator, category, flight_of(leg)), plan.name)) != plan.name:
                    raise Code.DUPLICATE.error(
                        f"the plans {other} and {plan.name} both cover leg {leg.id} with {category} crew",
                        "leave one out, or solve each for its own legs",
                    )
            full = f"{plan.name}:{pairing.id}"
            if counts[pairing.id] > 1:
                clashes.setdefault(pairing.id, []).append(full)
                pairing = replace(pairing, id=full)
            # The plans of one category serve any other whose ranks have seats, unless they state their own.
            owners[pairing.id] = Owner(operator, category if pairing.seats or len({*categories}) > 1 else "")
            ids |= {full: pairing.id} if plan.name else {}
            pairings.append(pairing)
    return Plans(engine, crews, _without_twins(pairings, owners), owners, ids, clashes, uncovered)


def require_same_rules(plans: Mapping[str, Choice]) -> None:
    """One run has one ruleset and one set of overrides. Operators and categories are layers of it."""
    known = [(name, _settings(rules)) for name, rules in plans.items() if rules.ruleset]
    for (first, usual), (name, own) in pairwise(known):
        for what in (each for each in usual | own if usual.get(each) != own.get(each)):
            raise Code.OTHER_RULES.error(
                f"{what} is {usual.get(what) or 'not set'} for {first}, and {own.get(what) or 'not set'} for {name}",
                "name the rules for all with --rules and its flags, or roster the plans apart",
            )


def _settings(rules: Choice) -> dict[str, str]:
    zones = {f"the zone of {code}": zone for code, zone in rules.airports.items()}
    return {"the ruleset": rules.ruleset, **rules.overrides, "the derogation": rules.derogation, **zones}


def _listed(given: Any) -> list[_Plan]:
    given = given if isinstance(given, Mapping) or hasattr(given, "pairings") else [*given]
    if isinstance(given, Mapping):
        named = {**given}
    elif hasattr(given, "pairings") or all(isinstance(each, Pairing) for each in given):
        named = {"": given}
    else:
        named = {str(number): each for number, each in enumerate(given, 1)}
    found = []
    for name, plan in named.items():
        if getattr(plan, "repeats", False):
            raise Code.WRONG_KIND_OF_FILE.error(
                "the plan is a pattern with no dates", "solve a schedule of several periods", name or None
            )
        own = Choice(operator=getattr(plan, "operator", None), category=getattr(plan, "category", ""))
        left = [leg for each in getattr(plan, "uncovered", ()) if (leg := getattr(each, "leg", None))]
        found.append(_Plan(name, [*getattr(plan, "pairings", plan)], getattr(plan, "rules", None) or own, left))
    return found


def _operators(plans: Sequence[_Plan], crews: Sequence[Roster], engine: Judge) -> tuple[Judge, list[Roster], list[str]]:
    """The engine for all, the crews, and each plan's operator. With no choice to make, all is the engine's own."""
    every, stated = by_operator(engine), {*map(operator_stated, crews)} - {""}
    named = {each.rules.operator or engine.operator or "" for each in plans}
    if stated and not operators_known(every):
        is_plain = len(named) < 2 and {*map(str.casefold, stated)}.isdisjoint(map(str.casefold, named))
    else:
        is_plain = not stated and (len(plans) < 2 or named == {engine.operator or ""})
    if is_plain:
        return engine, [*crews], [engine.operator or ""] * len(plans)
    if not engine.operator and not operators_known(every):
        # Rules that name no operator take any, once one is chosen.
        every = by_operator(judge_named(every, max(named)))
    theirs = sorted({judge_of(every, each).operator or "" for each in crews if operator_stated(each)})
    operators = []
    for plan in plans:
        if not (name := plan.rules.operator or engine.operator or (theirs[0] if len(theirs) == 1 else "")):
            raise Code.MISSING_VALUE.error(
                "the plan names no operator, so it is not clear whose people fly it",
                "solve it with --operator, or add that here",
                plan.name or None,
            )
        try:
            operators.append(judge_named(every, name).operator or "")
        except InputError as error:
            raise within(plan.name or "the plan", error) from None
    if len({*operators}) > 1 and (lacking := [each.id for each in crews if not operator_stated(each)]):
        cure = f"give {' or '.join(dict.fromkeys(operators))} in a column 'operator'"
        raise Code.MISSING_VALUE.error(
            "the plans are of several operators, and theirs is not given", cure, f"crew {lacking[0]}"
        )
    usual = {"operator": operators[0]}
    return (
        every,
        [it if operator_stated(it) else replace(it, attributes={**it.attributes, **usual}) for it in crews],
        operators,
    )


def _without_twins(pairings: Iterable[Pairing], owners: Mapping[str, Owner]) -> list[Pairing]:
    """Work is known by its legs, so pairings that differ only in their seats become one."""
    found: dict[object, Pairing] = {}
    for number, each in enumerate(pairings):
        key = (owners[each.id], each.base, identity(each)) if each.seats else number
        if (first := found.setdefault(key, each)) is not each:
            Code.ASSUMED.warn(f"pairing {each.id} has the legs of {first.id}, which takes its seats too")
            found[key] = replace(first, seats=dict(Counter(first.seats) + Counter(each.seats)))
    return [*found.values()]

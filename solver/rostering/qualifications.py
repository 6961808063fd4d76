"""What a newcomer must have to fly each item of work, as the engine's verdicts on a few made-up people show it."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from legality import Roster
from solver.rostering.model.bases import bare, plain_name
from solver.rostering.model.seats import OWN
from solver.rostering.surrogate.instance import Instance
from solver.rostering.surrogate.placing import Placer
from solver.rostering.surrogate.standby_oracle import oracle_of
from solver.running.ragged import Array

# So many people lend a newcomer the attributes that are no truths, such as a fleet or a date.
_MOST_MODELS = 8
_Attributes = Mapping[str, str]


class Newcomer(NamedTuple):
    """Someone with nothing else to do, the attributes without which they could not fly the `work`, and that work."""

    roster: Roster
    qualifications: tuple[str, ...]
    work: list[int]


def newcomers(instance: Instance, rank: int, home: str, work: Sequence[int]) -> list[Newcomer]:
    """One for each set of qualifications. Every truth is stated, and is false unless the work needs it."""
    base, models = instance.base, _models(instance, rank)
    parts = (it for it in base.engine.describe(category=base.category).parts if it.section == "attributes")
    declared = {it.name.removeprefix("crew."): it.value for it in parts if it.name.startswith("crew.")}
    truths = [name for name, value in declared.items() if "type: truth" in value]
    others = {plain_name(name): name for name in declared if name not in (*truths, "rank")}
    like = replace(bare(models[0], *base.period), base=home)
    usual = {
        name: text
        for name, text in like.attributes.items()
        if plain_name(name) not in map(plain_name, (*truths, *others))
    }
    facts = [
        {others[key]: text for name, text in it.attributes.items() if (key := plain_name(name)) in others}
        for it in models
    ]
    facts = [each for at, each in enumerate(facts) if each not in facts[:at]][:_MOST_MODELS]

    def legal(people: Sequence[_Attributes], items: Sequence[int]) -> Array:
        """Whether each of these could fly their item."""
        numbers = dict[tuple[tuple[str, str], ...], int]()
        crews = np.array([numbers.setdefault(tuple(each.items()), len(numbers)) for each in people], np.int32)
        placer = placer_for(instance, [replace(like, attributes=usual | dict(each)) for each in numbers])
        with closing(placer.oracle):
            return can_fly(instance, placer, crews, np.array(items)[:, None])

    held = [[], *([name] for name in truths), truths, *([it for it in truths if it != name] for name in truths)]
    tried = [own | {name: str(name in true).lower() for name in truths} for true in held for own in facts]
    items = [*dict.fromkeys(work)]
    fine = legal([each for _ in items for each in tried], [it for it in items for _ in tried]).reshape(len(items), -1)
    chosen = {item: tried[row.argmax()] for item, row in zip(items, fine, strict=True) if row.any()}
    needed: dict[int, list[str]] = {item: [] for item in chosen}
    for name in (*truths, *others.values()):
        values = {"true", "false"} if name in truths else {each[name] for each in facts if name in each}
        if "default: false" in declared[name]:
            values.discard("true")
        changes = [(item, own | {name: it}) for item, own in chosen.items() for it in sorted(values - {own.get(name)})]
        if not changes:
            continue
        verdicts = legal([own for _, own in changes], [item for item, _ in changes])
        for (item, own), is_legal in zip(changes, verdicts, strict=True):
            if not is_legal and (words := _words(name, chosen[item].get(name), name in truths)) not in needed[item]:
                needed[item].append(words)
            elif is_legal and own[name] == "false" and name in truths:
                chosen[item] = own
    found: dict[tuple[str, ...], Newcomer] = {}
    for item in (item for item in work if item in chosen):
        names, roster = tuple(needed[item]), replace(like, attributes=usual | chosen[item])
        found.setdefault(names, Newcomer(roster, names, [])).work.append(item)
    return [*found.values()]


def placer_for(instance: Instance, crews: Sequence[Roster]) -> Placer:
    """For people who have nothing fixed. Its oracle is to be closed."""
    oracle, rows = oracle_of(instance.base, instance.calls, crews), [-1] * len(crews)
    if policy := instance.oracle.policy:
        oracle.policy = replace(policy, open=policy.open[rows])
    return replace(
        instance.placer, oracle=oracle, ways=[replace(it, open=it.open[rows]) for it in instance.placer.ways]
    )


def can_fly(instance: Instance, placer: Placer, crews: Array, lines: Array) -> Array:
    """Whether each line breaks no rule but those that more work could mend."""
    return np.asarray(~np.delete(placer.place(crews, lines).rulings.broken, instance.mendable, axis=1).any(axis=1))


def _models(instance: Instance, rank: int) -> list[Roster]:
    """The base's people: first those of the rank, and of those whoever may fly most."""
    base, surrogate, own = instance.base, instance.surrogate, np.flatnonzero(instance.seating.takes[:, rank] == OWN)
    if not surrogate or not len(own):
        return [base.plain]
    able = np.isfinite(surrogate.cost).sum(axis=1)[surrogate.rows[own]]
    ranked = dict.fromkeys((*own[np.argsort(-able, kind="stable")].tolist(), *range(len(base.people))))
    return [base.people[each].roster for each in ranked]


def _words(name: str, value: str | None, is_truth: bool) -> str:
    return (name if value == "true" else f"not {name}") if is_truth else f"{name}={value or 'its default'}"

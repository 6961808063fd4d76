"""A ruleset across its operators and crew categories: each one's values, and where one layer undoes another."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from legality.document import Section, Text
from legality.engine.describing import setting_of
from legality.errors import Code, Diagnostic, InputError
from legality.model.description import Setting
from legality.rules.loading.layers import every_layer, layers_of, resolve
from legality.rules.loading.library import Source, shipped_names

_SECTIONS = ("parameters", "define", "tables", "totals", "runs", "attributes", "kinds", "seats", "together", "rules")
_ABOUT = ("source", "description", "derogation", "override")


@dataclass(frozen=True, slots=True)
class CrewValues:
    """The parameters of one operator's crew of one category, or the `error` that keeps their layers from loading."""

    operator: str | None
    category: str
    parameters: tuple[Setting, ...] = ()
    error: str = ""


def values_by_crew(source: Source, instant: float) -> Iterator[CrewValues]:
    for operator, category in ((who and str(who), str(what)) for who, what in every_layer(source)):
        try:
            entries = resolve(source, operator, category, {}, None).names.values()
        except InputError as error:
            yield CrewValues(operator, category, error=str(error))
        else:
            own = (entry for entry in entries if entry.section == "parameters" and not entry.built_in)
            yield CrewValues(operator, category, tuple(setting_of(entry, instant) for entry in own))


class _Set(NamedTuple):
    """A name as one layer of the file with this `number` sets it. `scope` says for whom."""

    name: Text
    body: Any
    label: str
    number: int
    scope: frozenset[str]


def undone(source: Source) -> Iterator[Diagnostic]:
    """Doubts about what wins by the order of layers alone, since its author may never have seen what it replaces."""
    for operator, category in every_layer(source):
        history: dict[tuple[str, str], list[_Set]] = {}
        for number, file in enumerate(source.files):
            for label, layer, whose in layers_of(file, operator, category):
                is_own = label.startswith(f"{file['name']}, operator ")
                scope = frozenset([f"operators: {operator}"] * is_own + [f"categories: {whose}"] * bool(whose))
                for section, name, body in _named(layer):
                    history.setdefault((section, name), []).append(_Set(name, body, label, number, scope))
        for *earlier, last in history.values():
            yield from (doubt for old in earlier if (doubt := _doubt(source, old, last)))


def _named(layer: Section) -> Iterator[tuple[str, Text, Any]]:
    cost = layer.get("cost", {})
    groups = {key: layer.get(key, {}) for key in (*_SECTIONS, "duties", "plan_limits")}
    for section, group in (groups | {key: cost.get(key, {}) for key in ("plus", "greatest_of")}).items():
        for name, body in group.items():
            body = body if isinstance(body, dict) else {"value": body}
            if name != "derogation":
                kind = f"{section} of {body.get('level', 'leg')}" if section == "attributes" else section
                yield kind, name, {key: part for key, part in body.items() if key not in _ABOUT}


def _doubt(source: Source, old: _Set, new: _Set) -> Diagnostic | None:
    if old.body == new.body:
        return None
    if not old.scope <= new.scope:
        where = ": ".join(sorted(old.scope | new.scope, reverse=True))
        cure = f"state the one that is meant under '{where}'"
    elif _are_strangers(source, old.number, new.number):
        cure = f"rename one, or state the one that is meant in {source.name}"
    else:
        return None
    was, now = (f" of {it}" if isinstance(it := each.body.get("value"), str) else "" for each in (old, new))
    problem = f"'{new.name}'{now} from {new.label} undoes that{was} from {old.label}, at {old.name.place}"
    return Code.UNDONE.of(problem, cure, new.name.place.position)


def _are_strangers(source: Source, earlier: int, later: int) -> bool:
    """Whether the later file neither extends the earlier nor is laid on it as on a law or a shipped ruleset."""
    file = source.files[earlier]
    is_base = earlier == 0 or file.get("regulator") == "true" or file["name"] in shipped_names()
    return not is_base and earlier not in source.lineages[later]

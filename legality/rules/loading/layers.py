"""Resolving a ruleset: its files, then its operator and category layers, then overrides."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any, NamedTuple

from legality.document import Items, Place, Section, Text
from legality.errors import Code, DutylineError, InputError, suggest
from legality.model.description import Derogation
from legality.model.kinds import KINDS, could_be_declared
from legality.rules.loading.approvals import EXAMPLE, is_approval
from legality.rules.loading.library import Source
from legality.rules.loading.parameters import is_no_looser, merge, require_alike, require_one_value_a_day

CATEGORIES = ("flight", "cabin")
OVERRIDES = "--set"
DAYS_OFF_KEPT = "days_off_kept"
_VALUE_SECTIONS = ("parameters", "define", "tables", "totals", "runs")
_OWN_NAMES = ("kinds", "seats", "together", "plan_limits", "rules")
CALENDAR_KEYS = ("clock", "day_starts", "week_starts", "year_starts", "cycle_days", "cycle_starts")


@dataclass(frozen=True, slots=True)
class Entry:
    """One named thing as the last layer left it.

    `guard` is the form that a regulator, or a later derogation, gave it. Only the layers of the regulator's own
    file, the `guardian`, may loosen that.
    """

    name: Text
    section: str
    body: Mapping[str, Any]
    layer: str
    guard: Mapping[str, Any] | None = None
    built_in: bool = False
    guardian: Section | None = None


@dataclass(frozen=True, eq=False, slots=True)
class Law:
    """A regulator. Its `files` are its own and those that it extends.

    `duties` is that section as they, or a later derogation, have it. It is empty if they do not say where a duty ends.
    """

    name: str
    files: tuple[Section, ...]
    duties: dict[str, Text] = field(default_factory=dict)

    def includes(self, file: Section | None) -> bool:
        return any(file is own for own in self.files)


class Requirement(NamedTuple):
    """A plugin that a layer requires. `category` is None unless the layer is a category's."""

    name: Text
    layer: str
    category: str | None


class Override(NamedTuple):
    """A parameter's value for one engine, and the entry that it replaces."""

    value: str
    replaced: Entry


@dataclass(slots=True)
class Ruleset:
    """A ruleset for one operator and one crew category, with every layer applied."""

    name: str
    operator: str | None
    category: str
    place: Place
    description: str
    names: dict[str, Entry] = field(default_factory=dict)
    rules: dict[str, Entry] = field(default_factory=dict)
    kinds: dict[str, Entry] = field(default_factory=dict)
    seats: dict[str, Entry] = field(default_factory=dict)
    together: dict[str, Entry] = field(default_factory=dict)
    plan_limits: dict[str, Entry] = field(default_factory=dict)
    duties: dict[str, Text] = field(default_factory=dict)
    greatest_of: dict[str, Mapping[Text, Text]] = field(default_factory=dict)
    plus: dict[str, Mapping[Text, Text]] = field(default_factory=dict)
    uncovered: Text | None = None
    set_by: dict[tuple[str, str], str] = field(default_factory=dict)
    derogations: list[Derogation] = field(default_factory=list)
    laws: list[Law] = field(default_factory=list)
    requires: list[Requirement] = field(default_factory=list)
    overrides: list[Override] = field(default_factory=list)

    @property
    def regulators(self) -> list[str]:
        return [law.name for law in self.laws]

    @property
    def keeps_days_off(self) -> bool:
        """Whether the built-in rule stands, which no layer has replaced or disabled."""
        return DAYS_OFF_KEPT in self.rules and self.rules[DAYS_OFF_KEPT].built_in

    def content(self) -> object:
        """Everything that can change a verdict, as plain data, whichever files it came from."""
        entries = [{name: entry.body for name, entry in group.items()} for group in (self.names, self.rules)]
        kinds = {name: entry.body for name, entry in self.kinds.items()}
        costs = self.greatest_of, self.plus, self.uncovered
        crewing = [{name: entry.body for name, entry in group.items()} for group in (self.seats, self.together)]
        later: list[object] = [*([kinds] if kinds else ()), *([crewing] if any(crewing) else ())]
        later += [{name: entry.body for name, entry in self.plan_limits.items()}] if self.plan_limits else []
        # What a regulator reads depends on who defined a name.
        later += (
            [law.duties, [name for name, entry in self.names.items() if not law.includes(entry.guardian)]]
            for law in self.laws
        )
        return [self.name, self.operator, self.category, *entries, self.duties, *costs, *later]


def operators_of(source: Source) -> set[str]:
    """The operators that a ruleset's files name."""
    named = {file["operator"] for file in source.files if "operator" in file}
    return named | {name for file in source.files for name in file.get("operators", ())}


def categories_of(source: Source, operator: str | None) -> set[str]:
    layers = [*source.files, *(file.get("operators", {}).get(operator, {}) for file in source.files)]
    return {*CATEGORIES, *(name for layer in layers for name in layer.get("categories", ()))}


def every_layer(source: Source, more: Iterable[Iterable[str]] = ()) -> list[tuple[str | None, str]]:
    """Each operator with each of its categories. `more` holds the operators of plugins."""
    others = operators_of(source).union(*more) - {source.operator}
    operators = [source.operator, *sorted(others)]
    return [(operator, category) for operator in operators for category in sorted(categories_of(source, operator))]


def _stop(error: DutylineError, left_out: str) -> None:
    raise error


def resolve(
    source: Source,
    operator: str | None,
    category: str,
    overrides: Mapping[str, str],
    derogation: str | None,
    fault: Callable[[DutylineError, str], None] = _stop,
) -> Ruleset:
    """`fault` gets each error in a layer, and the name that it leaves out, if any. If it returns, the work goes on."""
    if category not in (known := categories_of(source, operator)):
        raise Code.UNKNOWN_NAME.error(
            f"ruleset {source.name} has no crew category '{category}'", suggest(category, known)
        )
    ruleset = Ruleset(source.name, operator, category, source.files[-1].place, source.files[-1].get("description", ""))
    for file, lineage in zip(source.files, source.lineages, strict=True):
        for label, layer, whose in layers_of(file, operator, category):
            _Layer(ruleset, label, file, file is source.files[0], fault).apply(layer)
            ruleset.requires += (Requirement(name, label, whose) for name in layer.get("requires", ()))
        if file.get("regulator") == "true":
            ruleset.laws.append(_law(ruleset, [source.files[number] for number in sorted({0, *lineage})]))
    _refuse_misspelt_overrides(ruleset, source, fault)
    parameters = [name for name, entry in ruleset.names.items() if entry.section == "parameters"]
    for name, value in overrides.items():
        place = Place(f"--set {name}={value}")
        if name not in parameters and name in ruleset.plan_limits:
            _override_limit(ruleset, Text(name, place), value, derogation)
            continue
        if name not in parameters:
            raise place.error(
                Code.UNKNOWN_NAME, f"ruleset {source.name} has no parameter '{name}'", suggest(name, parameters)
            )
        body: dict[str, Any] = {"value": Text(value, place)}
        if isinstance(ruleset.names[name].body.get("value"), list):
            body["value"] = Items(Text(item.strip(), place) for item in value.split(",") if item.strip())
            body["value"].place = place
        if derogation:
            body["derogation"] = Text(str(derogation), place)
        ruleset.overrides.append(Override(value, ruleset.names[name]))
        _Layer(ruleset, OVERRIDES).put("parameters", Text(name, place), body)
    return ruleset


def _override_limit(ruleset: Ruleset, name: Text, value: str, derogation: str | None) -> None:
    old = ruleset.plan_limits[name]
    sides = [key for key in ("at_most", "at_least") if key in old.body]
    if len(sides) != 1:
        raise name.error(Code.BAD_VALUE, f"'{name}' has two figures", "make each a parameter, and set that")
    if (figure := old.body[sides[0]]).endswith("%") and not value.endswith("%"):
        raise name.error(Code.BAD_VALUE, f"'{name}' is a share of the pairings, now {figure}", f"write {name}={value}%")
    ruleset.overrides.append(Override(value, replace(old, body={"value": old.body[sides[0]]})))
    approval = {"derogation": Text(str(derogation), name.place)} if derogation else {}
    _Layer(ruleset, OVERRIDES).put("plan_limits", name, {**old.body, sides[0]: Text(value, name.place), **approval})


def _law(ruleset: Ruleset, files: list[Section]) -> Law:
    layers = (layer for file in files for _, layer, _ in layers_of(file, ruleset.operator, ruleset.category))
    duties = {key: text for layer in layers for key, text in layer.get("duties", {}).items() if key != "derogation"}
    return Law(str(files[-1]["name"]), tuple(files[1:]), duties if "break" in duties else {})


def layers_of(file: Section, operator: str | None, category: str) -> Iterator[tuple[str, Section, str | None]]:
    """Each after its label, and with its category if it is for only one."""
    own = file.get("operators", {}).get(operator, {})
    for label, layer, whose in (
        ("", file, None),
        (f", operator {operator}", own, None),
        (f", category {category}", file.get("categories", {}).get(category), category),
        (f", operator {operator}, category {category}", own.get("categories", {}).get(category), category),
    ):
        if layer:
            yield f"{file['name']}{label}", layer, whose


@dataclass(frozen=True, slots=True)
class _Layer:
    ruleset: Ruleset
    label: str
    file: Section | None = None
    built_in: bool = False
    fault: Callable[[DutylineError, str], None] = _stop

    @property
    def regulator(self) -> bool:
        return self.file is not None and self.file.get("regulator") == "true"

    def apply(self, layer: Section) -> None:
        calendar = self.file.get("calendar", {}) if self.file else {}
        for section in (*_VALUE_SECTIONS, "attributes", *_OWN_NAMES):
            for name, written in layer.get(section, {}).items():
                body = calendar | written if section in ("rules", "plan_limits") else written
                key = Text(f"{body.get('level', 'leg')}.{name}", name.place) if section == "attributes" else name
                try:
                    self.put(section, key, body if isinstance(body, dict) else {"value": body})
                except InputError as error:
                    self.fault(error, key)
        cost = layer.get("cost", {})
        self._put_duties(dict(layer.get("duties", {})))
        self.ruleset.greatest_of.update(cost.get("greatest_of", {}))
        self.ruleset.plus.update((name, calendar | terms) for name, terms in cost.get("plus", {}).items())
        self.ruleset.uncovered = cost.get("uncovered", self.ruleset.uncovered)
        for section, names in {"duties": layer.get("duties", {}), "cost": cost, **cost}.items():
            self.ruleset.set_by.update(((section, name), self.label) for name in names if isinstance(names, dict))

    def _put_duties(self, duties: dict[str, Text]) -> None:
        reason = duties.pop("derogation", None)
        self.ruleset.duties.update(duties)
        if reason is not None and not is_approval(reason):
            cure = f"write one as in {EXAMPLE}, or remove this"
            self.fault(reason.error(Code.BAD_RULESET, f"{str(reason)[:40]!r} names no approval", cure), "")
        if reason and (laws := [law for law in self.ruleset.laws if law.duties]):
            for law in laws:
                law.duties.update(duties)
            self.ruleset.derogations += (
                Derogation(f"duties.{key}", self.label, " ".join(reason.split())) for key in duties
            )

    def put(self, section: str, name: Text, body: Mapping[str, Any]) -> None:
        entries: dict[str, Entry] = getattr(self.ruleset, section if section in _OWN_NAMES else "names")
        if section == "kinds" and (name in KINDS or not could_be_declared(name)):
            raise name.error(Code.NAME_TAKEN, f"'{name}' is a built-in kind, or too like one", "choose another name")
        old = entries.get(name)
        if section == "parameters":
            require_one_value_a_day(body, old.body if old else {})
        if old is None:
            if "disabled" in body:
                raise name.error(Code.UNKNOWN_NAME, f"there is no rule '{name}' to disable", suggest(name, entries))
            entry = Entry(name, section, body, self.label, body if self.regulator else None, self.built_in, self.file)
        else:
            entry = self._override(old, section, name, body)
        if section == "parameters":
            require_alike(name, entry.body, entry.body)
        if "disabled" in body:
            del entries[name]
        else:
            entries[name] = entry

    def _override(self, old: Entry, section: str, name: Text, body: Mapping[str, Any]) -> Entry:
        if old.built_in and name != DAYS_OFF_KEPT:
            raise built_in_error(name)
        if old.section != section:
            raise name.error(
                Code.DUPLICATE,
                f"'{name}' already stands under '{old.section}' in {old.layer}, so the name is taken",
                "choose another name, or override it there",
            )
        if self.regulator and old.guard is None:
            # Only a regulator can say how freely its provision may be changed.
            old = replace(old, body={key: value for key, value in old.body.items() if key != "override"})
        merged = dict(body)
        if section == "parameters":
            require_alike(name, body, old.body)
            merged = merge(old.body, body)
        elif section == "define":
            merged = {key: value for key, value in old.body.items() if key != "derogation"} | merged
        entry = replace(old, name=name, body=merged, layer=self.label, built_in=False)
        if old.guard is None or old.guardian is self.file:
            return replace(entry, guard=merged if self.regulator else None, guardian=self.file)
        if old.guard.get("override") == "free" or (section == "parameters" and is_no_looser(merged, old.guard)):
            return entry
        if not is_approval(reason := body.get("derogation", "")):
            how = "--derogation TEXT" if self.label == OVERRIDES else "'derogation:'"
            hint = "" if self.label == OVERRIDES else ", or choose another name for a parameter of your own"
            if "derogation" not in body and section != "parameters":
                problem = f"the name '{name}' is taken, by {old.guard.get('source', old.layer)}"
                cure = f"choose another: redefining it can loosen the regulator's '{name}', and needs a 'derogation'"
                self.fault(name.error(Code.LOOSENS_THE_LAW, problem, cure), "")
                return entry
            if "derogation" in body:
                hint = f", as in {EXAMPLE}, since {str(reason)[:40]!r} names none"
            problem = f"this can loosen the regulator's '{name}' ({old.guard.get('source', old.layer)})"
            self.fault(name.error(Code.LOOSENS_THE_LAW, problem, f"state the approval for it with {how}{hint}"), "")
            return entry
        self.ruleset.derogations.append(Derogation(str(name), self.label, " ".join(reason.split())))
        return replace(entry, guard={**merged, "override": old.guard.get("override")})


def built_in_error(name: Text) -> DutylineError:
    return name.error(Code.NAME_TAKEN, f"'{name}' is built in and cannot be changed", "choose another name")


def _refuse_misspelt_overrides(ruleset: Ruleset, source: Source, fault: Callable[[DutylineError, str], None]) -> None:
    """A misspelt override would leave the old value in force, and nobody would know."""
    used = {word for file in source.files for word in words(file)}
    earlier: list[str] = []
    for name, entry in ruleset.names.items():
        if entry.section in ("parameters", "tables"):
            others = [other for other in earlier if ruleset.names[other].layer != entry.layer]
            if name not in used and (close := get_close_matches(name, others, n=1, cutoff=0.8)):
                fault(entry.name.error(Code.UNKNOWN_NAME, f"nothing uses '{name}'", f"did you mean '{close[0]}'?"), "")
            earlier.append(name)


def words(value: Any) -> list[str]:
    """Those of every text in a part of a file, but not of its keys."""
    return re.findall(r"\w+", _joined(value))


def _joined(value: Any) -> str:
    parts = value.values() if isinstance(value, dict) else value
    return value if isinstance(value, str) else " ".join(map(_joined, parts))

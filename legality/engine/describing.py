"""A compiled ruleset as a Description."""

from collections.abc import Iterator, Sequence
from typing import Any

from legality.engine.revision import data_versions
from legality.model.description import Description, RuleSummary, Setting
from legality.rules.compiling.program import Program
from legality.rules.loading.layers import CALENDAR_KEYS, Entry, Ruleset
from legality.rules.loading.parameters import dated_values, takes_effect, value_at, yearly_values

_ABOUT = ("source", "description", "derogation", "override")


def describe(
    program: Program, revision: str, plugins: Sequence[str], notes: Sequence[str], instant: float
) -> Description:
    ruleset = program.scope.ruleset
    groups = ruleset.names, ruleset.kinds, ruleset.seats, ruleset.together, ruleset.plan_limits
    named = [setting_of(entry, instant) for group in groups for entry in group.values() if not entry.built_in]
    return Description(
        name=ruleset.name,
        description=_line(ruleset.description),
        operator=ruleset.operator,
        category=ruleset.category,
        revision=revision,
        parameters=tuple(each for each in named if each.section == "parameters"),
        parts=(
            *(each for each in named if each.section != "parameters"),
            *_duties_and_costs(ruleset),
            *_calendars(ruleset),
            *_requirements(ruleset),
        ),
        rules=tuple(_rules(program)),
        derogations=tuple(ruleset.derogations),
        plugins=tuple(plugins),
        data=data_versions(),
        notes=tuple(notes),
        regulators=tuple(ruleset.regulators),
        kinds={str(kind): str(counts_as) for kind, counts_as in program.scope.declared.items()},
        reads_published=program.reads_published,
    )


def setting_of(entry: Entry, instant: float) -> Setting:
    body = entry.body
    if entry.section == "parameters":
        value = value_at(body, instant) or ""
    elif entry.section == "tables":
        head = [f"columns: {_line(body['columns'])}"] if "columns" in body else []
        value = [*head, *(f"{band}: {_line(cells)}" for band, cells in body["rows"].items())]
    else:
        plain = "also" not in body and "per" not in body and body.get("value")
        value = plain or {key: part for key, part in body.items() if key not in _ABOUT}
    dated = sorted(dated_values(body).items(), key=lambda change: takes_effect(change[0]))
    return Setting(
        name=str(entry.name),
        section=entry.section,
        value="\n".join(value) if entry.section == "tables" else _line(value),
        source=str(body.get("source", "")),
        layer=entry.layer,
        description=_line(body.get("description", "")),
        changes=tuple((str(date), str(each)) for date, each in (*sorted(yearly_values(body).items()), *dated)),
    )


def _duties_and_costs(ruleset: Ruleset) -> Iterator[Setting]:
    groups: dict[str, dict[str, Any]] = {
        "duties": ruleset.duties,
        "greatest_of": ruleset.greatest_of,
        "plus": ruleset.plus,
        "cost": {"uncovered": ruleset.uncovered},
    }
    for section, group in groups.items():
        for name, value in group.items():
            layer = ruleset.set_by[section, name]
            yield Setting(name=str(name), section=section, value=_line(value), source="", layer=layer, description="")


def _calendars(ruleset: Ruleset) -> Iterator[Setting]:
    for name, rule in ruleset.rules.items():
        if stated := {key: rule.body[key] for key in CALENDAR_KEYS if key in rule.body}:
            yield Setting(
                name=str(name), section="calendar", value=_line(stated), source="", layer=rule.layer, description=""
            )


def _requirements(ruleset: Ruleset) -> Iterator[Setting]:
    for name, layer, _ in ruleset.requires:
        yield Setting(name=str(name), section="requires", value="a plugin", source="", layer=layer, description="")


def _rules(program: Program) -> Iterator[RuleSummary]:
    for rule in program.rules:
        entry = program.scope.ruleset.rules.get(rule.name)
        body = entry.body if entry else {}
        yield RuleSummary(
            name=rule.name,
            level=rule.level.name,
            source="; ".join([rule.source, *sorted(source for source, _ in rule.other_sources)]),
            layer=entry.layer if entry else "a plugin",
            when=_line(body.get("when", "")),
            require=_line(body.get("require", "")),
            warning=rule.warning,
            description=_line(body.get("description", "")),
        )


def _line(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_line(part)}" for key, part in value.items()) + "}"
    return f"[{', '.join(map(_line, value))}]" if isinstance(value, list) else " ".join(value.split())

"""`legality show`."""

import json
import textwrap
from collections.abc import Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from itertools import groupby
from typing import Annotated

import typer

from legality.authoring.groups import CrewValues, values_by_crew
from legality.cli.inputs import RulesArgument
from legality.engine.verdicts.disclosure import derogation_note
from legality.model.description import Description, Setting
from legality.model.times import to_minute
from legality.rules.loading.library import load_source
from legality.terminal import JsonFlag, LayerFlags, plain
from legality.terminal.printing import SCHEMA, print_columns

_TITLES = {"define": "Definitions", "greatest_of": "Cost: the greatest of", "plus": "Cost: paid on top"}
_DETAIL = ("attributes", "define", "tables", "totals")


def show(
    rules: RulesArgument,
    layers: LayerFlags,
    date: Annotated[
        datetime | None, typer.Option(formats=["%Y-%m-%d"], help="The day for dated parameters. Today by default.")
    ] = None,
    everything: Annotated[
        bool, typer.Option("--all", help="Show attributes, definitions, tables and totals too.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Show the rules and values with every layer applied, and the layer that set each.

    Example: legality show easa-short-haul --category cabin
    """
    found = layers.engine(source := load_source(rules)).describe(date)
    crews = [*values_by_crew(source, to_minute(date.replace(tzinfo=UTC) if date else datetime.now(UTC)))]
    if as_json:
        print(json.dumps({"schema": SCHEMA, **asdict(found), "crews": [*map(asdict, crews)]}, indent=1))
        return
    print(plain(", ".join(filter(None, (found.name, found.operator, f"{found.category} crew", found.revision)))))
    print(f"With dutyline {found.engine_version}, {found.data}")
    for line in textwrap.wrap(found.description, 100):
        print(plain(line))
    if found.parameters:
        print("\nParameters")
        print_columns([("name", "value", "set by", "source or meaning"), *map(_parameter, found.parameters)], indent=2)
    _print_crews(crews)
    _print_rules(found)
    parts = sorted((part for part in found.parts if everything or part.section not in _DETAIL), key=_place_in_list)
    for section, group in groupby(parts, key=lambda part: part.section):
        print(f"\n{_TITLES.get(section, section.capitalize())}")
        for part in group:
            print(plain(f"  {part.name}  ({', '.join(filter(None, (part.source, f'set by {part.layer}')))})"))
            print(*(f"    {plain(line)}" for line in part.value.split("\n")), sep="\n")
    print("\nDerogations" + ("" if found.derogations else ": none"))
    print_columns([(each.name, f"by {each.layer}", each.reason) for each in found.derogations], indent=2)
    if found.plugins:
        print(plain(f"Plugins: {', '.join(found.plugins)}"))
    listed = {*map(derogation_note, found.derogations)}
    for note in found.notes:
        if note not in listed:
            print(plain(f"Note: {note}."))


def _place_in_list(part: Setting) -> int:
    return _DETAIL.index(part.section) if part.section in _DETAIL else -1


def _parameter(setting: Setting) -> tuple[str, ...]:
    about = "; ".join(filter(None, (_changes(setting), setting.source, setting.description)))
    return setting.name, setting.value or "none", setting.layer, about


def _changes(setting: Setting) -> str:
    return ", ".join(f"{value} from {date}" for date, value in setting.changes)


def _print_crews(crews: Sequence[CrewValues]) -> None:
    """Each parameter that not every operator and category has from the same layer."""
    own = [(crew, {each.name: each for each in crew.parameters}) for crew in crews if not crew.error]
    rows = []
    for name in dict.fromkeys(name for _, values in own for name in values):
        for crew, values in own if len({values.get(name) for _, values in own}) > 1 else ():
            it = values.get(name)
            said = (it.value or "none", it.layer, _changes(it)) if it else ("not set", "", "")
            rows.append((name, crew.operator or "(none)", crew.category, *said))
    if rows:
        print("\nParameters that differ by operator or category, before any --set")
        print_columns([("name", "operator", "category", "value", "set by", ""), *rows], indent=2)
    for crew in (crew for crew in crews if crew.error):
        print(
            plain(f"  The layers of {crew.operator or 'no operator'}, {crew.category} crew do not load: {crew.error}")
        )


def _print_rules(found: Description) -> None:
    print("\nRules")
    for rule in found.rules:
        source = "" if rule.source == rule.layer else f"{rule.source}, "
        print(plain(f"  {rule.name}  ({'warning, ' * rule.warning}each {rule.level}, {source}set by {rule.layer})"))
        for word, text in (("when", rule.when), ("require", rule.require)):
            if text:
                print(plain(f"    {word} {text}"))

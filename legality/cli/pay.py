"""`legality pay`."""

from dataclasses import astuple, fields
from pathlib import Path
from typing import Annotated

import typer

import legality
from legality.errors import Code
from legality.formats.tables.csv_output import write_rows
from legality.model.own_period import carried_in
from legality.model.rosters import Roster
from legality.report.lines import kind_of
from legality.terminal import (
    ForceFlag,
    LayerFlags,
    OwnRulesFlag,
    PlanFlags,
    ServerFlags,
    plain,
    require_plugins,
    require_writable,
    rules_for,
    warn_if_other,
)


def pay(
    file: Annotated[Path, typer.Argument(metavar="ROSTERS", help="The rosters as flown, in JSON, CSV or xlsx.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="Where to write the statement: .csv or .xlsx.")],
    *,
    published: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The rosters as first published, for the planned pay.")
    ] = None,
    rules: OwnRulesFlag = None,
    force: ForceFlag = False,
    reading: PlanFlags,
    layers: LayerFlags,
    server: ServerFlags,
) -> None:
    """Write what the ruleset's cost accounts pay each person, as planned and as flown.

    Example: legality pay flown.json --published rosters.json --out pay.csv
    """
    name, layers = rules_for(file, rules, layers, server)
    require_writable(out, "a pay statement", (file, published, Path(name), reading, layers, server), force=force)
    with server.judge(name, layers) as judge:
        saved = reading.plan_or_rosters(file, layers, legs := reading.legs(layers.zones), [judge])
        if not (rosters := [each for each in saved.subjects if isinstance(each, Roster)]):
            raise Code.WRONG_KIND_OF_FILE.error("it holds no rosters, and pay is a person's", "give rosters", file)
        if rules is None:
            require_plugins(file, saved.rules, judge.choice)
        warn_if_other(file, saved.rules, judge.choice)
        first = reading.published(published, saved, file, layers, legs, [judge]) if published else None
        rows = legality.pay(judge, rosters, first, staffing=saved.staffing)
    if not rows:
        Code.EMPTY_INPUT.warn(f"ruleset {judge.name} pays nothing for these rosters", "give it accounts under 'cost'")
    headings = [each.name for each in fields(legality.PayRow)]
    if out.suffix.lower() == ".xlsx":
        from legality.report.tables import Table
        from legality.report.workbook import write_sheets

        write_sheets(out, [Table("Pay", headings, [*map(astuple, rows)])])
    else:
        cells = ((it.crew, it.pairing, it.account, f"{it.planned:.2f}", f"{it.actual:.2f}") for it in rows)
        write_rows(out, [headings, *cells])
    planned, actual = sum(each.planned for each in rows), sum(each.actual for each in rows)
    count = f"{len({each.crew for each in rows}):,} of {len(rosters):,} people"
    print(plain(f"Pay for {count} under {judge.name}: {planned:,.2f} planned, {actual:,.2f} actual"))
    if saved.staffing and (before := carried_in(saved.staffing, rosters)):
        flown = sum(kind_of(leg) == "flight" for each in before for leg in each.timeline.legs)
        print(f"The period before, with its {flown:,} legs, was carried in and is not paid again")
    print(f"Written to {plain(out)}")

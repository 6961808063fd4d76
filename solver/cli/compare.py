"""`solver compare`."""

import sys
from collections import Counter
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import legality
from legality.terminal import (
    ForceFlag,
    JsonFlag,
    LayerFlags,
    PlanFlags,
    ServerFlags,
    own_rules,
    plain,
    print_json,
    require_plugins,
    require_writable,
    table,
)
from solver.analysis.comparison import Comparison, Side, compare_sides

_LISTED, _WIDEST = 12, 60


def compare(
    plans: Annotated[list[Path], Argument(metavar="PLAN PLAN...", help="Plans, their exports, or roster files.")],
    *,
    rules: Annotated[str | None, Option(metavar="R", help="Judge all by these rules, and not each by its own.")] = None,
    out: Annotated[Path | None, Option(metavar="PAGE.html", help="Also write it as a page.")] = None,
    as_json: JsonFlag = False,
    force: ForceFlag = False,
    reading: PlanFlags,
    layers: LayerFlags,
    server: ServerFlags,
) -> None:
    """Show plans or rosters side by side: totals, cost terms, and the rules and pairings that differ from the first's.

    A file that does not remember its rules, such as an export, is judged by those of the first that does.

    Example: solver compare plan.json other.json --out compared.html
    """
    if out:
        require_writable(out, "a page", (plans, Path(rules or ""), reading, layers, server), force=force)
    legs = reading.legs(layers.zones)
    files = [reading.plan_or_rosters(path, layers, legs) for path in plans]
    names = [path.name for path in plans] if len({path.name for path in plans}) == len(plans) else [*map(str, plans)]
    lender = next(((saved.rules, path) for saved, path in zip(files, plans, strict=True) if saved.rules.ruleset), None)
    with ExitStack() as stack:
        sides, judge = [], stack.enter_context(server.judge(rules, layers)) if rules else None
        for name, path, saved in zip(names, plans, files, strict=True):
            own = judge
            if not rules and (source := (saved.rules, path) if saved.rules.ruleset else lender):
                try:
                    own = stack.enter_context(server.judge(*own_rules(*source, layers, server)))
                    require_plugins(path, source[0], own.choice)
                except legality.InputError as error:
                    if layers.settings or layers.plugin:
                        raise
                    own = None
                    print(f"warning: its own rules cannot judge {plain(path)}: {plain(error)}", file=sys.stderr)
            sides.append(Side(name, saved.subjects, saved.rules, own, saved.plan, saved.staffing))
        found = compare_sides(sides)
    if out:
        found.write(out)
    if as_json:
        print_json({("plans" if name == "names" else name): value for name, value in asdict(found).items()})
        return
    _print(found)
    if out:
        print(f"Written to {plain(out)}")


def _print(found: Comparison) -> None:
    *figures, differences = found._tables()
    for own in figures:
        rows = [[_cut(str(cell)) for cell in row] for row in own.rows]
        # The rules and the legs are words, and may be many.
        listing = any(own is each for each in figures[-2:])
        if listing and len(rows) > 2 * _LISTED:
            rows[2 * _LISTED :] = [[f"and {len(rows) - 2 * _LISTED:,} more", *[""] * len(found.names)]]
        if rows:
            print(table([(own.title, *found.names), *rows], len(own.headings) if listing else 1), end="\n\n")
    for name in dict.fromkeys(found.names[1:]):
        rows = [[_cut(str(cell), 2 * _WIDEST) for cell in row[1:]] for row in differences.rows if row[0] == name]
        counts = ", ".join(f"{count:,} {change}" for change, count in Counter(row[1] for row in rows).items())
        print(plain(f"{name} against {found.names[0]}: {counts or 'the same'}"))
        if rows:
            print(table([("", *row) for row in rows[:_LISTED]], 4))
        if len(rows) > _LISTED:
            print(f"  and {len(rows) - _LISTED:,} more, which --json and --out list")
    for note in found.notes:
        print(plain(f"Note: {note}."))


def _cut(text: str, most: int = _WIDEST) -> str:
    return text if len(text) <= most else f"{text[: most - 3]}..."

"""The smallest counterexample that is easily found, in words."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks.properties.changes import Edit
from benchmarks.properties.judge import Judge
from benchmarks.properties.lines import Item, Line, begins, destination, ends, kind, origin
from benchmarks.properties.trials import CUT, Outcome, run
from legality import History


def shrink(judge: Judge, outcome: Outcome) -> Outcome:
    """Drop items, attributes and history for as long as the same rule breaks the property."""
    rule = outcome.faults[0].rule
    while True:
        trial = outcome.trial
        needed = {item.id for item in trial.change.removed} if isinstance(trial.change, Edit) else set()
        tried = run(judge, [replace(trial, line=line) for line in _smaller(trial.line, needed)])
        failing = [each for each in tried if each.faults and each.faults[0].rule == rule]
        if not failing:
            return outcome
        outcome = min(failing, key=lambda each: len(each.trial.line.items))


def _smaller(line: Line, needed: set[str]) -> Iterator[Line]:
    items = line.items
    for first in range(len(items)):
        for stop in {*range(first + 1, min(first + 6, len(items))), len(items), *(() if first else range(len(items)))}:
            gone = {item.id for item in items[first:stop]}
            joins = first == 0 or stop == len(items) or destination(items[first - 1]) == origin(items[stop])
            if joins and gone and not gone & needed and (smaller := line.edited(gone)).work:
                yield smaller
    for item in items:
        for name in item.attributes if item.id not in needed else ():
            others = {key: value for key, value in item.attributes.items() if key != name}
            yield line.edited([item.id], [replace(item, attributes=others)])
    if line.history.totals:
        yield replace(line, history=replace(line.history, totals=()))
    if line.history != History():
        yield replace(line, history=History(totals=line.history.totals) if not line.history.totals else History())


def in_words(outcome: Outcome) -> str:
    trial, line = outcome.trial, outcome.trial.line
    rows = [(item, " ") for item in line.items]
    if isinstance(trial.change, Edit):
        rows = [(item, "-" if item in trial.change.removed else " ") for item in line.items]
        rows += [(item, "+") for item in trial.change.added]
    history = outcome.changed.history if trial.property == CUT else line.history
    known = {name: getattr(history, name) for name in ("acclimatised_to", "away_since", "recovery_rest_end")}
    facts = [f"{name} {value}" for name, value in (known | dict(outcome.changed.attributes)).items() if value]
    cut = f" after {trial.change}" if trial.property == CUT else ""
    return "\n".join(
        [
            f"{trial.property}{cut}: {line.category} crew of {line.base} from {line.start:%Y-%m-%d %H:%M}, all in UTC",
            f"  history: {', '.join([f'{len(history.totals)} totals', *facts])}",
            *(f"  {sign} {_row(item)}" for item, sign in sorted(rows, key=lambda row: begins(row[0]))),
            *(f"  {each.rule} at {' '.join(each.legs)}: {each.message}" for each in outcome.faults),
        ]
    )


def _row(item: Item) -> str:
    stated = " ".join(f"{name}={value}" for name, value in item.attributes.items())
    times = f"{begins(item):%m-%d %H:%M} to {ends(item):%m-%d %H:%M}"
    report = " (from report)" if getattr(item, "report", None) else ""
    return f"{item.id:4}{kind(item):16}{origin(item)} {destination(item)} {times}{report} {stated}".rstrip()

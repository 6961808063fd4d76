"""The long tables of an export: every leg, all time off, and every pairing or roster."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from legality.formats.tables.csv_output import Cell
from legality.model.legs import Leg
from legality.model.rosters import name_of
from legality.report.lines import Line, kind_of
from legality.report.summary import Summary, Table

_OF_LEG = ("id", "flight", "origin", "destination", "departure", "arrival", "fleet", "tail")


def legs(summary: Summary) -> Table:
    """Uncovered legs come last, with their reasons. A cost stands on a line's first row alone, so that it adds up."""
    rows: list[Sequence[Cell]] = []
    for line in summary.lines:
        for position, (_, cells) in enumerate(sorted(_entries(line), key=lambda entry: entry[0])):
            cost = None if position else _cost(line)
            rows.append((line.subject.id, line.subject.base, *cells, cost, _verdict(line), None))
    for each in summary.missed:
        cells = _cells(each.leg) if each.leg else (each.id, *[None] * (len(_OF_LEG) - 1))
        rows.append((None, None, None, "uncovered", *cells, None, None, each.reason))
    return Table("Legs", (summary.noun, "base", "duty", "kind", *_OF_LEG, "cost", "verdict", "reason"), rows)


def _entries(line: Line) -> Iterator[tuple[datetime, tuple[Cell, ...]]]:
    """Version 1 of the export has no rows for plain days off."""
    for leg, duty in zip(line.legs, line.duty_numbers, strict=False):
        yield leg.departure, (duty if line.verdict is not None else None, kind_of(leg), *_cells(leg))
    for each in line.time_off:
        if name_of(each) != "off":
            yield each.start, (None, name_of(each), each.id, None, None, None, each.start, each.end, None, None)


def time_off(summary: Summary) -> Table:
    rows: list[Sequence[Cell]] = [
        (line.subject.id, line.subject.base, name_of(each), each.id, each.start, each.end)
        for line in summary.lines
        for each in line.time_off
    ]
    return Table("Time off", ("roster", "base", "kind", "id", "start", "end"), rows)


def lines(summary: Summary) -> Table:
    rows: list[Sequence[Cell]] = []
    for line in summary.lines:
        kinds = [kind_of(leg) for leg in line.legs]
        span = (line.legs[0].departure, line.legs[-1].arrival) if line.legs else (None, None)
        duties = len(line.rests) + bool(line.legs) if line.verdict is not None else None
        counts = duties, kinds.count("flight"), kinds.count("deadhead"), line.block
        rows.append((line.subject.id, line.subject.base, *span, *counts, _cost(line), _verdict(line)))
    headings = "base", "start", "end", "duties", "sectors", "deadheads", "block_minutes", "cost", "verdict"
    return Table(f"{summary.noun.title()}s", (summary.noun, *headings), rows)


def _cells(leg: Leg) -> tuple[Cell, ...]:
    return tuple(getattr(leg, name) for name in _OF_LEG)


def _cost(line: Line) -> float | None:
    return None if line.cost is None else round(line.cost, 2)


def _verdict(line: Line) -> str:
    return "unchecked" if line.verdict is None else "legal" if line.verdict.legal else "illegal"

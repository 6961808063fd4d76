"""The long tables of an export: every leg, and every pairing or roster."""

from collections.abc import Sequence

from legality.formats.tables.csv_output import Cell
from legality.model.legs import Leg
from legality.report.lines import Line, kind_of
from legality.report.summary import Summary, Table

_OF_LEG = ("id", "flight", "origin", "destination", "departure", "arrival", "fleet", "tail")


def legs(summary: Summary) -> Table:
    """Uncovered legs come last, with their reasons. A cost stands on the first leg alone, so that it adds up."""
    rows: list[Sequence[Cell]] = []
    for line in summary.lines:
        for position, (leg, duty) in enumerate(zip(line.legs, line.duty_numbers, strict=False)):
            own = line.subject.id, line.subject.base, duty if line.verdict is not None else None, kind_of(leg)
            rows.append((*own, *_cells(leg), None if position else _cost(line), _verdict(line), None))
    for each in summary.missed:
        cells = _cells(each.leg) if each.leg else (each.id, *[None] * (len(_OF_LEG) - 1))
        rows.append((None, None, None, "uncovered", *cells, None, None, each.reason))
    return Table("Legs", (summary.noun, "base", "duty", "kind", *_OF_LEG, "cost", "verdict", "reason"), rows)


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

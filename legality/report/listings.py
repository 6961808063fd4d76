"""The long tables of an export: every leg, all time off, and every pairing or roster."""

from collections.abc import Mapping, Sequence

from legality.formats.plans.seats import seat_cells
from legality.formats.tables.csv_output import Cell
from legality.model.legs import Leg
from legality.model.rosters import Roster, name_of
from legality.report.lines import Line, kind_of
from legality.report.roster_rows import Cells, leg_cells, roster_rows
from legality.report.summary import Summary
from legality.report.tables import Table

OF_LEG = ("id", "flight", "origin", "destination", "departure", "arrival", "fleet", "tail")
STATED = ("carry", "report", "release")


def legs(summary: Summary) -> Table:
    """Uncovered legs come last, with their reasons. A cost stands on a line's first row alone, so that it adds up.

    Whatever else a plan's legs state follows in further columns, so that the table reads back as the same plan.
    """
    headings = summary.noun, "base", "duty", "kind", *OF_LEG, "cost", "verdict", "reason"
    if summary.noun == "roster":
        return _of_rosters(summary, headings)
    stated = [leg for line in summary.lines for leg in line.legs]
    more = [name for name in STATED if any(getattr(leg, name) for leg in stated)]
    more += dict.fromkeys(name for leg in stated for name in leg.attributes)
    ranks = _seat_headings(summary)
    rows: list[Sequence[Cell]] = []
    for line in summary.lines:
        seats = [*map(_seats(line).get, ranks)]
        in_order = sorted(zip(line.legs, line.duty_numbers, strict=True), key=lambda each: each[0].departure)
        for position, (leg, duty) in enumerate(in_order):
            cells = (duty if line.verdict is not None else None, kind_of(leg), *_cells(leg))
            cost = None if position else _cost(line)
            last = (*seats, *_more(leg, more))
            rows.append((line.subject.id, line.subject.base, *cells, cost, _verdict(line), None, *last))
    for each in summary.missed:
        cells = _cells(each.leg) if each.leg else (each.id, *[None] * (len(OF_LEG) - 1))
        last = (*[None] * len(ranks), *_more(each.leg, more))
        rows.append((None, None, None, "uncovered", *cells, None, None, each.reason, *last))
    return Table("Legs", (*headings, *ranks, *(f"leg.{name}" if name in headings else name for name in more)), rows)


def _seats(line: Line) -> Mapping[str, int]:
    return {} if isinstance(line.subject, Roster) else seat_cells(line.subject)


def _seat_headings(summary: Summary) -> list[str]:
    return [*dict.fromkeys(name for line in summary.lines for name in _seats(line))]


def _of_rosters(summary: Summary, headings: Sequence[str]) -> Table:
    rows: list[Cells] = []
    for line in summary.lines:
        if isinstance(subject := line.subject, Roster):
            own = [*roster_rows(subject, line.duty_numbers if line.verdict is not None else ())]
        else:
            own = [{"roster": subject.id, "base": subject.base, **leg_cells(leg)} for leg in subject.legs]
        own[0]["cost"] = _cost(line)
        rows += (row | {"verdict": _verdict(line)} for row in own)
    names = [*dict.fromkeys((*headings, *(name for row in rows for name in row if row[name] not in (None, ""))))]
    return Table("Legs", names, [[row.get(name) for name in names] for row in rows])


def _more(leg: Leg | None, names: Sequence[str]) -> list[Cell]:
    if leg is None:
        return [None] * len(names)
    return [getattr(leg, name) if name in STATED else leg.attributes.get(name) for name in names]


def wishes(summary: Summary) -> Table:
    rows: list[Sequence[Cell]] = [
        (each.crew, wish.wish, float(wish.points), "yes" if wish.met else "no", wish.reason)
        for each in (summary.staffing.standings if summary.staffing else ())
        for wish in each.wishes
    ]
    return Table("Wishes", ("crew", "wish", "points", "met", "reason"), rows)


def time_off(summary: Summary) -> Table:
    rows: list[Sequence[Cell]] = [
        (line.subject.id, line.subject.base, name_of(each), each.id, each.start, each.end)
        for line in summary.lines
        for each in line.time_off
    ]
    return Table("Time off", ("roster", "base", "kind", "id", "start", "end"), rows)


def lines(summary: Summary) -> Table:
    """As in the totals, what was carried in is left out."""
    rows: list[Sequence[Cell]] = []
    ranks = _seat_headings(summary)
    earlier = {line.subject.id: line for line in summary.earlier.lines} if summary.earlier else {}
    for line in summary.lines:
        counts, cost, own = _counts(line), line.cost, line.legs
        if before := earlier.get(line.subject.id):
            counts = [whole - part for whole, part in zip(counts, _counts(before), strict=True)]
            cost, carried = cost and cost - (before.cost or 0), {(leg.id, leg.departure) for leg in before.legs}
            own = [leg for leg in own if (leg.id, leg.departure) not in carried]
        span = (own[0].departure, own[-1].arrival) if own else (None, None)
        figures = counts[0] if line.verdict is not None else None, *counts[1:], cost and round(cost, 2)
        rows.append(
            (line.subject.id, line.subject.base, *span, *figures, _verdict(line), *map(_seats(line).get, ranks))
        )
    headings = "base", "start", "end", "duties", "sectors", "deadheads", "block_minutes", "cost", "verdict"
    return Table(f"{summary.noun.title()}s", (summary.noun, *headings, *ranks), rows)


def _counts(line: Line) -> list[int]:
    """Its duties, sectors, deadheads and minutes of block."""
    kinds = [kind_of(leg) for leg in line.legs]
    return [len(line.rests) + bool(line.legs), kinds.count("flight"), kinds.count("deadhead"), line.block]


def _cells(leg: Leg) -> tuple[Cell, ...]:
    return tuple(getattr(leg, name) for name in OF_LEG)


def _cost(line: Line) -> float | None:
    return None if line.cost is None else round(line.cost, 2)


def _verdict(line: Line) -> str:
    return "unchecked" if line.verdict is None else "legal" if line.verdict.legal else "illegal"

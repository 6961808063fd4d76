"""Reading the section `tables`: the bands of one or two keys, and the cells that they find."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from legality.document import Text
from legality.errors import Code, InputError
from legality.model.times import DAY, parse_duration
from legality.model.values import EXAMPLES, Type, parse_quantity, type_of
from legality.rules.compiling.terms import Term
from legality.rules.graph.graph import Graph
from legality.rules.graph.lookup_tables import Axis, LookupTable

MAX_BANDS = 300
PROHIBITED = "no"

_QUANTITY = r"\d+:\d\d|-?\d+(?:\.\d+)?"
_RANGE = re.compile(rf"({_QUANTITY})(?:\s*[-\u2013]\s*({_QUANTITY}))?", re.ASCII)
_WORDS = re.compile(rf"(?:(over|from) ({_QUANTITY}))? ?(?:(under|up to) ({_QUANTITY}))?", re.ASCII)


class _Band(NamedTuple):
    """Keys from `start` up to but not including `stop`. A `closed` band was written with its last value."""

    start: float
    stop: float
    position: int
    closed: bool


def key_types(body: Mapping[str, Any], keys: Sequence[Term]) -> tuple[Type, ...]:
    """A written time is a time of day where a band crosses midnight. Elsewhere a duration finds the same cell."""
    headings = body["rows"], body.get("columns", ())
    return tuple(
        Type.CLOCK if key.is_written_time and any(map(_crosses_midnight, labels)) else key.type
        for key, labels in zip(keys, headings, strict=False)
    )


def _crosses_midnight(label: str) -> bool:
    edges = [parse_duration(edge) for edge in re.findall(r"\d+:\d\d", label)]
    return len(edges) == 2 and edges[0] is not None and edges[1] is not None and edges[1] < edges[0] < DAY


def suits(name: Text, body: Mapping[str, Any], keys: Sequence[Term], graph: Graph) -> bool:
    try:
        build_table(name, body, key_types(body, keys), graph)
    except InputError:
        return False
    return True


def build_table(name: Text, body: Mapping[str, Any], keys: Sequence[Type], graph: Graph) -> LookupTable:
    """A table for keys of the given types. Bands of text keys are matched by their numbers in `graph`."""
    headings = [list(body["rows"]), *([body["columns"]] if "columns" in body else [])]
    width = len(body.get("columns", [None]))
    rows = [row if isinstance(row, list) else [row] for row in body["rows"].values()]
    for label, row in zip(body["rows"], rows, strict=True):
        if len(row) != width:
            raise label.error(
                Code.BAD_TABLE,
                f"this row has {len(row)} cells where {width} are needed",
                "write 'no' for a prohibition",
            )
    kind = next((type_of(cell) for row in rows for cell in row if cell != PROHIBITED), Type.NUMBER)
    if kind is Type.TRUTH:
        raise name.error(Code.BAD_TABLE, "a table cannot hold true and false", "use 1 and 0")
    # The extra row and column are what position -1, a gap, finds.
    written = np.full((len(rows) + 1, width + 1), np.nan)
    written[:-1, :-1] = [[_cell(cell, kind, graph) for cell in row] for row in rows]
    axes = tuple(_axis(labels, key, graph) for labels, key in zip(headings, keys, strict=True))
    cells = written[axes[0].positions]
    return LookupTable(name, kind, axes, cells[:, axes[1].positions] if len(axes) > 1 else cells[:, 0])


def _cell(cell: Text, kind: Type, graph: Graph) -> float:
    if cell == PROHIBITED:
        return math.nan
    value = float(graph.text(cell).value) if kind is Type.TEXT else parse_quantity(cell, kind)
    if value is None or type_of(cell) is not kind:
        raise cell.error(
            Code.BAD_TABLE, f"'{cell}' is unlike the table's first cell", f"give {EXAMPLES[kind]}, or 'no'"
        )
    return value


def _axis(labels: Sequence[Text], key: Type, graph: Graph) -> Axis:
    if len(labels) > MAX_BANDS:
        raise labels[MAX_BANDS].error(Code.TOO_LARGE, f"a table has at most {MAX_BANDS} rows or columns", "merge some")
    others = labels.index("other") if "other" in labels else -1
    bands = sorted(band for at, label in enumerate(labels) if at != others for band in _bands(label, at, key, graph))
    edges: list[float] = []
    positions = [others]
    for band, following in zip(bands, [*bands[1:], None], strict=False):
        stop = band.stop
        if following and following.start < stop:
            raise labels[following.position].error(
                Code.BAD_TABLE, f"this band overlaps '{labels[band.position]}'", "move one edge"
            )
        # 06:00-13:29 meets 13:30, as 1-2 meets 3: no gap lies between neighbouring whole values.
        if following and band.closed and following.start == math.nextafter(stop, -math.inf) + 1:
            stop = following.start
        if edges and edges[-1] == band.start:
            positions[-1] = band.position
        else:
            edges.append(band.start)
            positions.append(band.position)
        edges.append(stop)
        positions.append(others)
    return Axis(key, labels, np.array(edges), np.array(positions, dtype=np.intp))


def _bands(label: Text, position: int, key: Type, graph: Graph) -> list[_Band]:
    def after(value: float) -> float:
        return math.nextafter(value, math.inf)

    def quantity(text: str) -> float:
        value = parse_quantity(text, key)
        if value is None or (key is Type.CLOCK and value >= DAY):
            raise label.error(
                Code.BAD_TABLE, f"the band '{label}' does not suit its key", f"write its edges as {EXAMPLES[key]}"
            )
        return value

    if key is Type.TEXT:
        code = float(graph.text(label).value)
        return [_Band(code, code + 1, position, False)]
    if match := _RANGE.fullmatch(label):
        start, stop, closed = quantity(match[1]), after(quantity(match[2] or match[1])), True
    elif label and (match := _WORDS.fullmatch(label)):
        start = -math.inf if not match[1] else quantity(match[2]) if match[1] == "from" else after(quantity(match[2]))
        closed = match[3] == "up to"
        stop = math.inf if not match[3] else after(quantity(match[4])) if closed else quantity(match[4])
    else:
        raise label.error(
            Code.BAD_TABLE,
            f"'{label}' is not a band",
            "write it as 3, 1-2, up to 2, under 48:00, from 5 or over 2 up to 4",
        )
    if key is Type.CLOCK and closed and stop > DAY - 1:
        stop = math.inf
    if start < stop:
        return [_Band(start, stop, position, closed)]
    if key is not Type.CLOCK:
        raise label.error(
            Code.BAD_TABLE, f"the band '{label}' runs backwards, which only times of day may", "swap its edges"
        )
    return [_Band(start, math.inf, position, False), _Band(-math.inf, stop, position, closed)]

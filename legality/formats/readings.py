"""A rule's readings as people read them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from legality.model.verdicts import Reading
from legality.rules.values import Type, format_quantity


def by_rule(readings: Iterable[Reading]) -> Iterator[list[Reading]]:
    """The readings of each rule that applied somewhere."""
    for _, group in groupby((reading for reading in readings if reading.legs), key=lambda reading: reading.rule):
        yield list(group)


def closest(readings: Sequence[Reading]) -> Reading:
    """Where a rule came nearest to its limit, or went furthest beyond it."""
    return min(readings, key=lambda reading: math.inf if reading.margin is None else reading.margin)


def figures(reading: Reading) -> tuple[str, str, str]:
    """The value, the limit and the margin."""
    if not reading.unit:
        return "", "", ""
    unit = Type(reading.unit)
    actual, limit = (
        "none" if side is None else format_quantity(side, unit) for side in (reading.actual, reading.limit)
    )
    apart = unit if unit is Type.NUMBER else Type.DURATION
    return actual, limit, "" if reading.margin is None else format_quantity(reading.margin, apart)

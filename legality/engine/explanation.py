"""Broken rules in words, from the same evaluation that found them."""

import math
from collections.abc import Iterator

import numpy as np

from legality.engine.evaluation import Evaluation
from legality.model.verdicts import Violation
from legality.rules.graph import Frame
from legality.rules.operations import Column
from legality.rules.program import Rule
from legality.rules.terms import Term
from legality.rules.values import Type, format_quantity


def violations_of(evaluation: Evaluation, rule: Rule) -> Iterator[tuple[int, Violation]]:
    """Each place where the rule is broken, after the number of its roster."""
    frames, frame = evaluation.frames, rule.level.frame
    if evaluation.value(rule.holds).all():
        return
    rows = np.flatnonzero(~evaluation.on(rule.holds, frame))

    def values(term: Term) -> Column:
        return evaluation.on(term.node, frame)[rows]

    def words(part: str | Term) -> list[str]:
        if isinstance(part, str):
            return [part] * len(rows)
        if part.type is Type.TEXT:
            return list(evaluation.table.texts.decode(values(part)))
        return [format_quantity(float(value), part.type) for value in values(part)]

    def numbers(term: Term | None) -> list[float | None]:
        return [None] * len(rows) if term is None else [_plain(value) for value in values(term).tolist()]

    firsts, lasts = frames.starts(Frame.LEG, frame)[rows], frames.ends(Frame.LEG, frame)[rows]
    if rule.level.is_gap:
        firsts, lasts = firsts - 1, firsts
    sides = (rule.comparison.actual, rule.comparison.limit) if rule.comparison else (None, None)
    rosters = frames.owners(frame, Frame.ROSTER)[rows].tolist()
    sources = np.full(len(rows), rule.source, object)
    for source, condition in reversed(rule.other_sources):
        sources[evaluation.on(condition, frame)[rows]] = source
    for roster, source, first, last, actual, limit, *parts in zip(
        rosters, sources, firsts, lasts, *map(numbers, sides), *map(words, rule.message), strict=True
    ):
        legs = tuple(evaluation.table.legs[move >> 1].id for move in frames.moves[first : last + 1])
        message = "".join(parts)
        yield (
            roster,
            Violation(rule=rule.name, source=source, actual=actual, limit=limit, legs=legs, message=message),
        )


def _plain(value: float) -> float | None:
    if not math.isfinite(value):
        return None
    return int(value) if value.is_integer() else value

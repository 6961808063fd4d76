"""A roster session's outline: the times, credit and seats of each item of work, and who may fly together."""

from collections.abc import Sequence

import numpy as np

from legality.engine.evaluation.evaluator import Evaluation
from legality.model.airports import same_airport
from legality.model.times import hotel_nights
from legality.rules.compiling.crewing import Crewing
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import Node
from legality.rules.graph.values import Column
from legality.stream import Seats, Together, Work

_MOST_ABOARD = 1000


def work_in(evaluation: Evaluation, credit: Node) -> list[Work]:
    """Each roster of the evaluation is one item. One that operates no leg is priced as one leg."""
    program, frames = evaluation.program, evaluation.frames

    def known(name: str, frame: Frame) -> Column:
        return evaluation.on(program.scope.known(name).node, frame)

    first, last = frames.starts(Frame.DUTY, Frame.ROSTER), frames.ends(Frame.DUTY, Frame.ROSTER)
    legs, operated = frames.starts(Frame.LEG, Frame.ROSTER), known("leg.operated", Frame.LEG)
    prices = evaluation.on(program.uncovered, Frame.LEG)
    paid = np.where(np.add.reduceat(operated, legs), np.add.reduceat(prices * operated, legs), prices[legs])
    sleeps = evaluation.table.texts.decode(known("duty.destination", Frame.DUTY))
    bases = evaluation.table.texts.decode(known("crew.base", Frame.DUTY))
    starts, releases = known("duty.start", Frame.DUTY), known("duty.release", Frame.DUTY)
    rests, credits = (starts[1:] - releases[:-1]).tolist(), np.nan_to_num(_of_items(evaluation, credit))

    def nights(duties: range) -> int:
        return sum(hotel_nights(rests[at]) for at in duties if not same_airport(sleeps[at], bases[at]))

    return [
        Work(report, release, price, own, tuple(sleeps[begin:end]), nights(range(begin, end)))
        for report, release, price, own, begin, end in zip(
            *(column.tolist() for column in (starts[first], releases[last], paid, credits, first, last)), strict=True
        )
    ]


def crewing_in(
    crewing: Crewing, items: Evaluation | None, places: Column, size: int, crews: Evaluation
) -> tuple[tuple[Seats, ...], tuple[Together, ...]]:
    """`items` holds the work at these `places` among `size`. The rest, which is no pairing, needs and limits nobody."""

    def counts(node: Node, usual: int, rounded: np.ufunc) -> tuple[int, ...]:
        found = np.full(size, usual)
        if items is not None:
            flown = places >= 0
            found[places[flown]] = rounded(_of_items(items, node)[flown].round(6)).clip(0, _MOST_ABOARD)
        return tuple(found.tolist())

    def counted(node: Node) -> Sequence[int]:
        return np.flatnonzero(crews.on(node, Frame.ROSTER)).tolist()

    return (
        tuple(Seats(rank, counts(node, 0, np.ceil), crewing.also[rank]) for rank, node in crewing.seats.items()),
        tuple(
            Together(
                rule.name,
                rule.source,
                tuple(counted(rule.counts)),
                counts(rule.least, 0, np.ceil),
                counts(rule.most, _MOST_ABOARD, np.floor),
            )
            for rule in crewing.together
        ),
    )


def _of_items(evaluation: Evaluation, node: Node) -> Column:
    return evaluation.on(node, Frame.PAIRING)[evaluation.frames.starts(Frame.PAIRING, Frame.ROSTER)]

"""A roster session's outline: the times, credit and seats of each item of work, and who may fly together."""

from collections.abc import Mapping, Sequence

import numpy as np

from legality.engine.evaluation.evaluator import Evaluation
from legality.engine.evaluation.seats import require_counts
from legality.model.airports import same_airport
from legality.model.legs import MOST_ABOARD
from legality.model.times import hotel_nights
from legality.rules.compiling.crewing import Crewing
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import Node
from legality.rules.graph.values import Column
from legality.stream import Seats, Together, Work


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
    crewing: Crewing, items: Evaluation | None, places: Column, own: Sequence[Mapping[str, int]], crews: Evaluation
) -> tuple[tuple[Seats, ...], tuple[Together, ...]]:
    """`items` holds the work at these `places`. The rest, which is no pairing, needs and limits nobody.

    `own` has the seats that each item of work states, which stand in place of the ruleset's.
    """
    size = len(own)
    if items is not None and crewing.gaps:
        require_counts(items, np.array([place >= 0 and not own[place] for place in places.tolist()], bool))

    def counts(node: Node, usual: int, rounded: np.ufunc) -> tuple[int, ...]:
        found = np.full(size, usual)
        if items is not None:
            flown = places >= 0
            found[places[flown]] = _people(_of_items(items, node)[flown], rounded)
        return tuple(found.tolist())

    def counted(node: Node) -> Sequence[int]:
        return np.flatnonzero(crews.on(node, Frame.ROSTER)).tolist()

    def seats(rank: str) -> Seats:
        usual = counts(crewing.seats[rank], 0, np.ceil) if rank in crewing.seats else [0] * size
        found = (stated.get(rank, 0) if stated else count for stated, count in zip(own, usual, strict=True))
        return Seats(rank, tuple(found), crewing.also.get(rank, ()), bool(crewing.by_leg))

    return (
        tuple(map(seats, dict.fromkeys((*crewing.seats, *(rank for stated in own for rank in stated))))),
        tuple(
            Together(
                rule.name,
                rule.source,
                tuple(counted(rule.counts)),
                counts(rule.least, 0, np.ceil),
                counts(rule.most, MOST_ABOARD, np.floor),
            )
            for rule in crewing.together
        ),
    )


def seats_by_leg(crewing: Crewing, legs: Evaluation) -> tuple[Seats, ...]:
    """What each leg of the evaluation needs, if the ruleset counts seats by leg."""
    require_counts(legs)
    return tuple(
        Seats(rank, tuple(_people(legs.on(node, Frame.LEG), np.ceil).tolist()), crewing.also[rank], True)
        for rank, node in crewing.by_leg.items()
    )


def _people(amounts: Column, rounded: np.ufunc) -> Column:
    return np.asarray(rounded(np.fmax(amounts, 0).round(6)).clip(0, MOST_ABOARD), int)


def _of_items(evaluation: Evaluation, node: Node) -> Column:
    return evaluation.on(node, Frame.PAIRING)[evaluation.frames.starts(Frame.PAIRING, Frame.ROSTER)]

"""What pairings cost."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from legality.engine.evaluation.evaluator import Evaluation
from legality.rules.compiling.program import Charge
from legality.rules.graph.nodes import Frame
from legality.rules.graph.operations import Column


def cost_of(evaluation: Evaluation, legal: Column) -> Column:
    """The cost of each roster. A term that is negative, or has no value, is an error in a legal one."""
    program, frames = evaluation.program, evaluation.frames

    def total(charges: Sequence[Charge]) -> Column:
        for charge in charges:
            if charge.amount.partial or charge.amount.range.low < 0:
                frame = min(max(charge.amount.frame, Frame.PAIRING), Frame.LEG)
                wrong = np.flatnonzero(~(evaluation.on(charge.amount, frame) >= 0))
                if len(wrong := wrong[legal[frames.owners(frame, Frame.ROSTER)[wrong]]]):
                    leg = evaluation.table.leg(frames.moves[frames.starts(Frame.LEG, frame)[wrong[0]]])
                    raise charge.name.error(
                        f"this cost is negative or has no value at leg {leg.id}; wrap it in max(…, 0) or otherwise(…)"
                    )
        return sum((evaluation.on(charge.total, Frame.PAIRING) for charge in charges), np.float64(0))

    greatest = reduce(np.maximum, map(total, program.accounts.values()), np.float64(0))
    cost = frames.full(sum(map(total, program.extras.values()), greatest), Frame.PAIRING)
    return np.fmax(frames.gather("sum", cost, Frame.ROSTER), 0.0)


def accounts_of(evaluation: Evaluation) -> dict[str, Column]:
    """What each account comes to in each roster, whether or not it is the one that is paid."""
    program, frames = evaluation.program, evaluation.frames
    found = {}
    for name, charges in (*program.accounts.items(), *program.extras.items()):
        total = sum(
            (evaluation.on(charge.total, Frame.PAIRING) for charge in charges), np.zeros(frames.size(Frame.PAIRING))
        )
        found[str(name)] = np.fmax(frames.gather("sum", total, Frame.ROSTER), 0.0)
    return found

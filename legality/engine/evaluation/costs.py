"""What pairings cost."""

from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from legality.engine.evaluation.evaluator import Evaluation
from legality.errors import Code
from legality.rules.compiling.program import Charge
from legality.rules.graph.frames import Frame
from legality.rules.graph.values import Column, uniform


def cost_of(evaluation: Evaluation, legal: Column) -> Column:
    """The cost of each roster. A term that is negative, or has no value, is an error in a legal one."""
    program = evaluation.program
    for charge in program.charges:
        if not uniform(evaluation.value(charge.sound)):
            _require_sound(evaluation, charge, legal)
    greatest = reduce(np.maximum, (_of_pairings(evaluation, own) for own in program.accounts.values()), np.float64(0))
    return _total(evaluation, [charge for own in program.extras.values() for charge in own], greatest)


def accounts_of(evaluation: Evaluation) -> dict[str, Column]:
    """What each account comes to in each roster, whether or not it is the one that is paid."""
    accounts = (*evaluation.program.accounts.items(), *evaluation.program.extras.items())
    return {str(name): _total(evaluation, charges, np.float64(0)) for name, charges in accounts}


def paid_in(evaluation: Evaluation) -> Iterator[tuple[int, range, str, float]]:
    """Each amount over 0 that is paid: its roster, its pairing's legs there, its account and itself.

    A term on a period or a roster has no legs. Of the accounts that compete for a pairing, the first greatest is paid.
    """
    program, frames = evaluation.program, evaluation.frames
    if not (accounts := [*program.accounts.items(), *program.extras.items()]):
        return
    amounts = np.column_stack([frames.full(_of_pairings(evaluation, own), Frame.PAIRING) for _, own in accounts])
    if rivals := len(program.accounts):
        amounts[:, :rivals] *= np.arange(rivals) == amounts[:, :rivals].argmax(axis=1)[:, None]
    rosters = frames.owners(Frame.PAIRING, Frame.ROSTER)
    firsts = frames.starts(Frame.LEG, Frame.PAIRING) - frames.starts(Frame.LEG, Frame.ROSTER)[rosters]
    stops = firsts + np.bincount(frames.owners(Frame.LEG, Frame.PAIRING), minlength=len(firsts))
    amounts[frames.full(frames.idle, Frame.ROSTER)[rosters]] = 0
    for row, at in np.argwhere(np.isfinite(amounts) & (amounts > 0)).tolist():
        yield int(rosters[row]), range(firsts[row], stops[row]), str(accounts[at][0]), float(amounts[row, at])
    for name, charges in program.extras.items():
        totals = sum((evaluation.value(each.total) for each in charges if each.of_roster), np.float64(0))
        for roster, amount in enumerate(frames.full(totals, Frame.ROSTER).tolist()):
            if 0 < amount < np.inf:
                yield roster, range(0), str(name), amount


def _of_pairings(evaluation: Evaluation, charges: Sequence[Charge]) -> Column:
    return sum((evaluation.on(each.total, Frame.PAIRING) for each in charges if not each.of_roster), np.float64(0))


def _total(evaluation: Evaluation, charges: Sequence[Charge], more: Column) -> Column:
    frames = evaluation.frames
    cost = frames.gather("sum", frames.full(more + _of_pairings(evaluation, charges), Frame.PAIRING), Frame.ROSTER)
    if evaluation.crews.rosters:
        cost = np.where(frames.idle, 0.0, cost)
    return np.fmax(sum((evaluation.value(each.total) for each in charges if each.of_roster), cost), 0.0)


def _require_sound(evaluation: Evaluation, charge: Charge, legal: Column) -> None:
    frames, frame = evaluation.frames, min(max(charge.amount.frame, Frame.ROSTER), Frame.LEG)
    if evaluation.crews.rosters and not charge.of_roster:
        legal = legal & ~frames.idle
    wrong = np.flatnonzero(~(evaluation.on(charge.amount, frame) >= 0))
    if len(wrong := wrong[legal[frames.owners(frame, Frame.ROSTER)[wrong]]]):
        if frame.calendar:
            place = f"in {evaluation.periods.name(frame, wrong[0])}"
        else:
            place = f"at leg {evaluation.table.leg(frames.moves[frames.starts(Frame.LEG, frame)[wrong[0]]]).id}"
        raise charge.name.error(
            Code.NEGATIVE_COST, f"this cost is negative or has no value {place}", "wrap it in max(…, 0) or otherwise(…)"
        )

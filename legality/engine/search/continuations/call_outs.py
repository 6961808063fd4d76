"""Standby and reserve giving way to a continuation, as they do to a pairing in `what_if`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from legality.model.legs import Leg
from legality.model.notices import Notice
from legality.model.times import DAY, from_minute

# How far back a run of reserve days reaches from the report that it leads to.
_LONGEST_NOTICE = 3 * DAY


class Step(NamedTuple):
    """A move or a fixed entry. `place` is its index among those of its sort in the batch.

    A block of time on call has a `kind`, and a move `is_move`. `own` is its number on the roster as it stands, if any,
    and `before` that of the entry before it there. A move that `sits` is in one duty with the move before it.
    """

    time: int
    is_move: bool
    place: int
    report: int
    release: int
    own: int
    before: int
    kind: str = ""
    airport: str = ""
    sits: bool = False
    is_at_base: bool = True


class Changes(NamedTuple):
    """By place: the blocks' new ends, where 0 takes one off; and the calls for moves.

    A call that is `doubtful` counts only if the standby before the move is in its duty. One that is `late` comes after
    the report.
    """

    ends: dict[int, int]
    calls: dict[int, int]
    doubtful: list[int]
    late: list[int]


def give_way(steps: Sequence[Step], now: int, changes: Changes) -> None:
    """The steps are one continuation's, in order of time. A block stands at its start, and a move at its report."""
    run: list[Step] = []
    last: Step | None = None
    for step in steps:
        if step.kind:
            if last and _is_in_the_way(step, last):
                changes.ends[step.place] = 0
            else:
                run.append(step)
            continue
        if step.is_move and run:
            _call(step, run, now, changes)
        run, last = [], step if step.is_move else None


def _is_in_the_way(block: Step, move: Step) -> bool:
    """Whether it begins before the release, or while the trip has the person elsewhere."""
    is_there = move.airport == block.airport if block.airport else move.is_at_base
    return block.report < move.release or not (is_there or block.before == move.own >= 0)


def _call(move: Step, blocks: Sequence[Step], now: int, changes: Changes) -> None:
    source = blocks[-1]
    if move.before == source.own and source.release <= move.report:
        return
    if move.sits:
        changes.ends.update((each.place, 0) for each in blocks)
        return
    if source.release + DAY <= move.report:
        return
    run = [source]
    for each in reversed(blocks[:-1]):
        goes_on = (
            each.release + _LONGEST_NOTICE > move.report if each.kind == "reserve" else each.release == run[0].report
        )
        if each.kind != source.kind or not goes_on:
            break
        run.insert(0, each)
    changes.calls[move.place] = call = max(run[0].report, now)
    if call > move.report:
        changes.late.append(move.place)
    if source.kind != "reserve" and source.release < move.report:
        changes.doubtful.append(move.place)
    for each in blocks:
        is_called = each.kind == "reserve" and each in run
        end = (max(call, each.report + 1) if each.report <= call else 0) if is_called else move.report
        if end < each.release:
            changes.ends[each.place] = end


def ended(block: Leg, minute: int) -> Leg:
    return replace(block, arrival=from_minute(minute))


def called(leg: Leg, minute: int) -> Leg:
    others = (each for each in leg.notices if each.kind != "call")
    return replace(leg, notices=[*others, Notice("call", from_minute(minute))])

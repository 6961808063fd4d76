"""Standby and reserve giving way to a continuation, as they do to a pairing in `what_if`."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from legality.engine.evaluation.evaluator import Evaluation
from legality.engine.search.continuations.people import NONE, People, Person
from legality.model.airports import same_airport
from legality.model.kinds import ON_CALL
from legality.model.legs import Leg
from legality.model.notices import Notice
from legality.model.rosters import Activity, GroundLeg
from legality.model.times import DAY, from_minute
from legality.rules.graph.frames import Frame
from legality.rules.graph.values import Column, Rows
from legality.stream import Batch

# How far back a run of reserve days reaches from the report that it leads to.
_LONGEST_NOTICE = 3 * DAY
# No duty lasts so long after its last departure.
_REACH = 2 * DAY


class _Step(NamedTuple):
    """A move, from its report to its release, or a fixed entry. Steps sort by `time`, which is 0 for what has begun.

    `own` is its number on the roster as it stands, if any, and `before` that of the entry before it there. `airport` is
    where a flight lands, or what a block states. A block of time on call has a `kind`. A move that `sits` is in one
    duty with the move before it. `place` is its index among those of its sort in the batch.
    """

    time: int
    is_fixed: bool
    start: int
    end: int
    own: int
    before: int
    airport: str
    kind: str
    sits: bool
    place: int


class Changes(NamedTuple):
    """By place: the blocks' new ends, where 0 takes one off; and the calls for moves.

    A call that is `doubtful` counts only if the standby before the move is in its duty. One that is `late` comes after
    the report.
    """

    ends: dict[int, int]
    calls: dict[int, int]
    doubtful: list[int]
    late: list[int]


class CallOuts:
    def __init__(self, people: People) -> None:
        self._people, self._same_airport = people, cache(same_airport)
        own, self._steps = people.own, dict[int, _Step]()
        # The entries that can bear on a call: those that are not over, and the flight before them.
        self._matters = (own.arrival >= people.minute) & (own.start < people.each.period[own.person, 1] + _REACH)
        self.is_on_call = np.bincount(own.person[:-1], (own.is_block & self._matters)[:-1], len(people.people)) > 0
        lately = np.array([*map(self._just_ended, people.people)])
        self._ended = {*lately[lately != NONE].tolist()}
        self.is_on_call |= lately != NONE
        for person in (each for each, is_on_call in zip(people.people, self.is_on_call, strict=True) if is_on_call):
            self._matters[[at for at in person.fixed if own.is_past[at]][-1:]] = True
            self._steps.update((at, self._step(at)) for at in person.fixed if self._matters[at])
        ahead = [at for at, it in self._steps.items() if it.kind == "reserve" and it.start > people.minute]
        self.has_reserve_ahead = np.isin(np.arange(len(people.people)), own.person[ahead])

    def changes(
        self, batch: Batch, is_called: Column, calls_now: Column, owns: Rows, fixed_line: Rows, fixed: Rows
    ) -> Changes:
        """For the lines that are marked. `owns` numbers the batch's moves, and `fixed` the entries of `fixed_line`."""
        lines, changes = np.flatnonzero(is_called), Changes({}, {}, [], [])
        places, offsets, persons = batch._replace(moves=np.arange(len(batch.moves), dtype=np.int32)).take(lines)
        moves = self._moves(Batch(batch.moves[places], offsets, persons), owns[places], places)
        wanted = np.flatnonzero(is_called[fixed_line] & self._matters[fixed])
        cuts = fixed_line[wanted].searchsorted(np.append(lines, batch.size)).tolist()
        pairs = zip(wanted.tolist(), fixed[wanted].tolist(), strict=True)
        entries = [_Step._make((*self._steps[number][:-1], place)) for place, number in pairs]
        each = zip(persons, calls_now[lines].tolist(), pairwise(offsets.tolist()), pairwise(cuts), strict=True)
        for person, is_now, (start, stop), (low, high) in each:
            steps = sorted(entries[low:high] + moves[start:stop])
            self._give_way(steps, self._people.crews.bases[person], is_now, changes)
        return changes

    def _just_ended(self, person: Person) -> int:
        """The number of their last entry so far, if that is a block which ended within a day."""
        people = self._people
        for number in [at for at in person.fixed if people.records[at].is_past][-1:]:
            own = people.records[number]
            leg = people.entries.legs[own.row]
            if isinstance(leg, GroundLeg) and leg.kind in ON_CALL and own.end < people.minute < own.end + DAY:
                return number
        return NONE

    def _step(self, number: int) -> _Step:
        own = self._people.records[number]
        leg, source = self._people.entries.legs[own.row], own.source
        kind = leg.kind if own.is_block and isinstance(leg, GroundLeg) else ""
        airport = source.airport if kind and isinstance(source, Activity) else leg.destination
        return _Step(
            0 if own.is_past else own.start, True, own.start, own.end, number, own.before, airport, kind, False, 0
        )

    def _moves(self, batch: Batch, owns: Rows, places: Column) -> list[_Step]:
        people, program = self._people, self._people.program
        with Evaluation(program, people.entries.table, batch, people.crews) as it:
            reports = (it.frames.of_legs("departure") - it.on(people.nodes.brief, Frame.LEG)).astype(int).tolist()
            releases = (it.frames.of_legs("arrival") + it.on(people.nodes.debrief, Frame.LEG)).astype(int).tolist()
            sits = ~it.on(program.duty_break, Frame.LEG)
        sits[batch.offsets[:-1]] = False
        columns = batch.moves >> 1, owns, np.where(owns == NONE, NONE, people.own.before[owns]), sits, places
        return [
            _Step(report, False, report, release, own, before, people.schedule[leg].destination, "", in_duty, place)
            for report, release, leg, own, before, in_duty, place in zip(
                reports, releases, *(each.tolist() for each in columns), strict=True
            )
        ]

    def _give_way(self, steps: Sequence[_Step], base: str, calls_now: bool, changes: Changes) -> None:
        """The steps are one continuation's. A block that begins with a report comes after it."""
        run: list[_Step] = []
        last: _Step | None = None
        for step in steps:
            if not step.kind:
                if run and not step.is_fixed:
                    _call(step, run, self._people.minute, calls_now, changes)
                elif last and last.own in self._ended and not step.is_fixed:
                    _call_after(step, last, self._people.minute, changes)
                run, last = [], None if step.is_fixed and step.time else step
            elif last and step.time and self._is_in_the_way(step, last, base):
                changes.ends[step.place] = 0
            else:
                run.append(step)

    def _is_in_the_way(self, block: _Step, last: _Step, base: str) -> bool:
        """Whether it begins before the release, or while the trip has the person elsewhere."""
        stays = not block.airport and block.before == last.own != NONE
        return block.start < last.end or not (stays or self._same_airport(last.airport, block.airport or base))


def _call(move: _Step, blocks: Sequence[_Step], now: int, calls_now: bool, changes: Changes) -> None:
    source = blocks[-1]
    if (move.before == source.own and source.end <= move.start) or source.end + DAY <= move.start:
        return
    if move.sits:
        changes.ends.update((each.place, 0) for each in blocks)
        return
    run = [source]
    for each in reversed(blocks[:-1]):
        goes_on = each.end + _LONGEST_NOTICE > move.start if each.kind == "reserve" else each.end == run[0].start
        if each.kind != source.kind or not goes_on:
            break
        run.insert(0, each)
    call = max(run[0].start, now)
    # The reserve keeps its first minute even so, and with it the rules on a reserve's notice.
    changes.calls[move.place] = now if calls_now and source.kind == "reserve" else call
    if call > move.start:
        changes.late.append(move.place)
    if source.kind != "reserve" and source.end < move.start:
        changes.doubtful.append(move.place)
    for each in blocks:
        is_called = each.kind == "reserve" and each in run
        end = (max(call, each.start + 1) if each.start <= call else 0) if is_called else move.start
        if end < each.end:
            changes.ends[each.place] = end if end > each.start else 0


def _call_after(move: _Step, block: _Step, now: int, changes: Changes) -> None:
    """The rules must know of a call that comes after a block is over, lest they place it inside."""
    if move.before != block.own and move.start < block.end + DAY:
        changes.calls[move.place] = now
        if now > move.start:
            changes.late.append(move.place)


def ended(block: Leg, minute: int) -> Leg:
    return replace(block, arrival=from_minute(minute))


def called(leg: Leg, minute: int) -> Leg:
    others = (each for each in leg.notices if each.kind != "call")
    return replace(leg, notices=[*others, Notice("call", from_minute(minute))])

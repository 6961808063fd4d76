"""From continuations to whole rosters, as columns: each person's fixed entries with the moves among them."""

from dataclasses import dataclass, fields, replace
from enum import IntEnum
from functools import cached_property
from typing import Self

import numpy as np

from legality.engine.columns.crews import DaysOff, PickedCrews
from legality.engine.columns.moves import RELEASE, REPORT, Moves
from legality.engine.evaluation.evaluator import Evaluation
from legality.engine.search.continuations import call_outs
from legality.engine.search.continuations.call_outs import CallOuts
from legality.engine.search.continuations.entries import unplanned
from legality.engine.search.continuations.people import FIRST, NONE, STRETCH, People
from legality.model.airports import airports_of
from legality.model.legs import Leg
from legality.model.rosters import LOOSE
from legality.rules.graph.frames import Frame
from legality.rules.graph.values import Column, Rows, joined_ranges
from legality.stream import Batch

# What stands in for a rule's name where moves cannot be put on a roster at all.
UNFIT = ("overlap", "outside_the_period", "called_after_report")
_NO_DAYS_OFF = DaysOff(np.empty(0, np.intp), np.empty(0), np.empty(0))


class Ending(IntEnum):
    """How a line ends: with all the later fixed entries, or at its last move, with more to come.

    That move may be part of a duty and a trip that the person has already. Whether those stay as they are depends on
    what comes, so such a line has three readings.
    """

    WHOLE = 0
    SAME_TRIP = 1
    SAME_DUTY = 2
    CHANGED = 3


@dataclass
class Rowset:
    """The entries of some lines, end to end and in order of time.

    `own` numbers each on its roster as it stands, and `head` does so for a movable leg in either role. `row` is the
    form that it takes, and `changed` that in a duty that changes. `same` says that it follows what it did.
    """

    line: Rows
    own: Rows
    head: Rows
    row: Rows
    changed: Rows
    is_deadhead: Column
    is_move: Column
    call: Column
    same: Column
    kept: Column
    begins_duty: Column
    group: Rows

    def take(self, rows: Column) -> Self:
        return type(self)(*(getattr(self, each.name)[rows] for each in fields(self)))


@dataclass
class Lines:
    """A roster for each continuation. `unfit` is an index into `UNFIT`, or `NONE`.

    A line `is_current` if it is the roster as it stands, and `is_open` if another `Ending` would read it otherwise.
    One that `clashes` keeps a flight inside another pairing.
    """

    people: People
    persons: Rows
    rows: Rowset
    unfit: Rows
    is_current: Column
    is_open: Column
    clashes: Column

    @cached_property
    def offsets(self) -> Rows:
        return _offsets(self.rows.line, len(self.persons))

    @property
    def last_departures(self) -> Column:
        table, places = self.people.entries.holding(self.rows.row[self.offsets[1:] - 1])
        return table.of_legs("departure")[places].astype(np.int64)

    def keeping(self, mask: Column) -> tuple["Lines", Rows]:
        """With only some entries, and without the lines that have none left. Also gives the numbers of the others."""
        rows = self.rows.take(np.flatnonzero(mask))
        left, rows.line = _renumbered(rows.line)
        flags = (each[left] for each in (self.unfit, self.is_current, self.is_open, self.clashes))
        return Lines(self.people, self.persons[left], rows, *flags), left

    def evaluation(self, *, cut_short: bool = False) -> Evaluation:
        """With `cut_short`, nothing is known of the time after each line's last release."""
        people, rows, offsets = self.people, self.rows, self.offsets
        table, places = people.entries.holding(rows.row)
        ends = people.crews.column("start")[self.persons] + 1
        if not cut_short:
            last = np.maximum.reduceat(_spans(table)[1][places], offsets[:-1])
            ends = np.maximum(people.ends[self.persons], last)
        numbers = np.arange(len(ends), dtype=np.int32)
        batch = Batch((2 * places + rows.is_deadhead).astype(np.int32), offsets.astype(np.int32), numbers)
        crews = PickedCrews(people.crews, self.persons, ends, _NO_DAYS_OFF)
        return Evaluation(people.program, table, batch, crews, rows.group, rows.begins_duty)


class Composer:
    def __init__(self, people: People) -> None:
        self._people, self._own, self._table = people, people.own, people.entries.table
        (movable, self._movable), self._size = people.movable, len(people.schedule)
        self._current = 2 * self._own.leg[movable] + self._own.is_deadhead[movable]
        self._movable_entries = movable
        keys = self._own.person[movable] * self._size + self._own.leg[movable]
        self._keys, self._of_keys = np.append(np.sort(keys), 2**62), np.append(movable[keys.argsort()], NONE)
        self._departures = self._table.of_legs("departure").astype(np.int64)
        self._periods = people.each.period.T.copy()
        self._call_outs = CallOuts(people)

    def lines(self, batch: Batch, ending: Ending = Ending.WHOLE, calls_now: Column = np.False_) -> Lines:
        """In the lines that `calls_now` marks, a reserve that has not begun is called now, and not as it begins."""
        calls_now, waits = np.broadcast_to(calls_now, batch.size), np.zeros(batch.size, bool)
        if len(some := np.flatnonzero(self._people.each.wait[batch.bases] != NONE)):
            # Nobody is released before now, so whoever's duty would end with their last work has waited since.
            lines = self._lines(batch.take(some), ending, calls_now[some], waits[some])
            rows, after = lines.rows, self._people.each.waits_after[lines.persons]
            ends_duty = np.append((rows.begins_duty | _firsts(rows.line))[1:], True)
            waits[some[rows.line[ends_duty & (rows.own == after[rows.line])]]] = True
            if len(some) == batch.size and not waits.any():
                return lines
        return self._lines(batch, ending, calls_now, waits)

    def may_call_now(self, batch: Batch) -> Column:
        """Whether `calls_now` could change each line."""
        return self._call_outs.has_reserve_ahead[batch.bases] & (np.diff(batch.offsets) > 0)

    def _lines(self, batch: Batch, ending: Ending, calls_now: Column, waits: Column) -> Lines:
        people, own, persons, size = self._people, self._own, batch.bases.astype(np.intp), batch.size
        counts, legs = np.diff(batch.offsets), (batch.moves >> 1).astype(np.intp)
        line, rides, departures = np.arange(size).repeat(counts), (batch.moves & 1).astype(bool), self._departures[legs]
        person, unfit = persons[line], np.full(size, NONE)
        found = self._keys.searchsorted(keys := person * self._size + legs)
        heads = np.where(self._keys[found] == keys, self._of_keys[found], NONE)
        owns = np.where(own.is_deadhead[heads] == rides, heads, NONE)
        is_current = self._is_current(batch, line, owns) & (ending is Ending.WHOLE)
        is_inside = (self._periods[0][person] <= departures) & (departures < self._periods[1][person])
        unfit[line[~(is_inside & people.is_open[legs])]] = 1
        unfit[line[1:][(line[1:] == line[:-1]) & (departures[1:] <= departures[:-1])]] = 0
        unfit[is_current] = NONE

        fixed_line, fixed = self._fixed(batch, legs, is_current, ending)
        fixed_rows, calls = own.row[fixed], np.zeros(len(legs), np.int64)
        if (is_called := self._call_outs.is_on_call[persons] & (counts > 0) & ~is_current & (unfit == NONE)).any():
            changes = self._call_outs.changes(batch, is_called, calls_now, owns, fixed_line, fixed)
            calls[[*changes.calls]] = [*changes.calls.values()]
            calls[changes.doubtful] *= -1
            unfit[line[changes.late]] = 2
            places, ends = np.array([*changes.ends.items()], np.intp).reshape(-1, 2).T
            fixed_rows[places[ends > 0]] = people.entries.changed(
                fixed_rows[places[ends > 0]], ends[ends > 0], call_outs.ended
            )
            fixed_line, fixed, fixed_rows = (np.delete(it, places[ends == 0]) for it in (fixed_line, fixed, fixed_rows))
        is_idle = counts + np.bincount(fixed_line, minlength=size) == 0
        for wanted, extras in ((is_idle, people.each.stand_in), (waits, people.each.wait)):
            if len(some := np.flatnonzero(wanted)):
                fixed_line, fixed = np.append(fixed_line, some), np.append(fixed, extras[persons[some]])
                fixed_rows = np.append(fixed_rows, own.row[extras[persons[some]]])

        line, entries = np.append(fixed_line, line), np.append(fixed, owns)
        times = np.where(is_current[line], entries, np.append(own.departure[fixed], departures))
        order = np.argsort(line * STRETCH + times, kind="stable")

        def merged(of_fixed: Column, of_moves: Column) -> Column:
            return np.concatenate((of_fixed, of_moves))[order]

        line, entries, blank = line[order], entries[order], np.zeros(len(order), bool)
        same = own.before[entries] == _previous(entries, _firsts(line), FIRST)
        rows = Rowset(
            line=line,
            own=entries,
            head=merged(fixed, heads),
            row=merged(fixed_rows, np.where(owns == NONE, legs, own.row[owns])),
            changed=merged(np.where(fixed_rows == own.row[fixed], own.changed[fixed], fixed_rows), legs),
            is_deadhead=merged(own.is_deadhead[fixed], rides),
            is_move=order >= len(fixed),
            call=merged(np.zeros(len(fixed), np.int64), calls),
            same=same & (own.before[entries] != NONE),
            kept=blank,
            begins_duty=blank.copy(),
            group=np.full(len(order), LOOSE),
        )
        self._place_activities(rows, persons)
        self._cut_duties(rows, persons, ending)
        self._tell(rows)
        self._group(rows, persons, ending)
        lines = Lines(people, persons, rows, unfit, is_current, *np.zeros((2, size), bool))
        lines.is_open = (rows.kept & rows.is_move)[lines.offsets[1:] - 1]
        lines.clashes[line[own.intrudes[entries] & (rows.group != LOOSE)]] = True
        unfit[self._overlapping(rows)] = 0
        return lines

    def follows_current(self, batch: Batch) -> Column:
        """Whether each is the start of the person's current continuation."""
        counts = np.diff(batch.offsets)
        line, fits = np.arange(batch.size).repeat(counts), counts <= np.diff(self._movable)[batch.bases]
        rows = np.flatnonzero(fits[line])
        places = rows + (self._movable[batch.bases] - batch.offsets[:-1])[line[rows]]
        fits[line[rows[self._current[places] != batch.moves[rows]]]] = False
        return fits

    def _is_current(self, batch: Batch, line: Rows, owns: Rows) -> Column:
        """For those that are, `owns` is set by place, since a roster may hold one leg twice."""
        found = self.follows_current(batch) & (np.diff(batch.offsets) == np.diff(self._movable)[batch.bases])
        rows = np.flatnonzero(found[line])
        owns[rows] = self._movable_entries[rows + (self._movable[batch.bases] - batch.offsets[:-1])[line[rows]]]
        return found

    def _fixed(self, batch: Batch, legs: Rows, is_current: Column, ending: Ending) -> tuple[Rows, Rows]:
        """The lines and the numbers of the fixed entries that the lines have."""
        people, (entries, firsts), persons = self._people, self._people.fixed, batch.bases
        counts, has_moves = np.diff(firsts)[persons], np.diff(batch.offsets) > 0
        line, fixed = np.arange(batch.size).repeat(counts), entries[joined_ranges(firsts[persons], counts)]
        first, last = (np.append(legs, 0)[at] for at in (batch.offsets[:-1], batch.offsets[1:] - 1))
        is_shown = is_current | (has_moves & (first == people.each.reported_for[persons]))
        wanted = fixed != np.where(is_shown, people.each.reported[persons], NONE)[line]
        if ending is not Ending.WHOLE:
            wanted &= self._own.departure[fixed] <= np.where(has_moves, self._departures[last], people.minute - 1)[line]
        return line[wanted], fixed[wanted]

    def _place_activities(self, rows: Rowset, persons: Rows) -> None:
        """An activity with no airport is wherever the person then is."""
        if not (floats := self._own.floats[rows.own]).any():
            return
        firsts, table = _firsts(rows.line), self._table
        sources = np.maximum.accumulate(np.where(floats & ~firsts, 0, np.arange(len(floats))))[
            places := np.flatnonzero(floats)
        ]
        bases = self._people.crews.column("base")[persons[rows.line[places]]]
        codes = table.of_legs("destination")[self._known(rows)]
        here = np.where(floats[sources], bases, codes[sources])
        wide = np.array([len(airports_of(base)) > 1 for base in self._people.crews.bases])[persons[rows.line[places]]]
        here = np.where(wide & table.places.same_airport(here, bases), bases, here)
        moved = here != codes[places]
        for column in (rows.row, rows.changed):
            column[places[moved]] = self._people.entries.changed(column[places[moved]], here[moved], self._moved)

    def _moved(self, activity: Leg, code: int) -> Leg:
        [airport] = self._table.texts.decode(np.array([code], float))
        return replace(activity, origin=airport, destination=airport)

    def _known(self, rows: Rowset) -> Rows:
        """For each entry, a form of it that is in the session's table."""
        return np.where(rows.own == NONE, rows.changed, self._own.row[rows.own])

    def _cut_duties(self, rows: Rowset, persons: Rows, ending: Ending) -> None:
        """A duty is kept if it is all there, and the rules still cut it off from what is new beside it.

        The form of an entry can move a cut, so this goes on until no form changes. Each changes at most twice.
        """
        own, firsts = self._own, _firsts(rows.line)
        begins = ~rows.same | own.begins_duty[rows.own]
        runs, starts = begins.cumsum() - 1, np.flatnonzero(begins)
        stops = np.append(starts[1:], len(begins))
        is_last = np.append(firsts[1:], True)[stops - 1] & rows.is_move[stops - 1] & (ending is not Ending.WHOLE)
        is_whole = np.where(is_last, ending is not Ending.CHANGED, own.ends_duty[rows.own[stops - 1]])
        is_kept = is_whole & (rows.own[starts] != NONE) & own.begins_duty[rows.own[starts]]
        given, is_past, leads = (
            rows.row,
            own.is_past[rows.own],
            np.where(rows.is_deadhead, own.riding[rows.head], own.operating[rows.head]),
        )
        is_flight, goes_on, is_led = rows.is_move | own.is_flight[rows.own], *np.zeros((2, len(runs)), bool)
        flights = is_flight & _previous(is_flight, firsts, False)
        marks, breaks = np.zeros((2, len(runs)), bool)
        rows.row = np.full(len(runs), NONE)
        while True:
            rows.kept = is_kept[runs]
            stands = rows.kept | (is_past & ~goes_on)
            row = np.where(stands, given, np.where(is_led, leads, rows.changed))
            if len(stale := rows.line[row != rows.row]):
                rows.row, is_stale = row, np.zeros(len(persons), bool)
                is_stale[stale] = True
                places = np.flatnonzero(is_stale[rows.line])
                marks[places], breaks[places] = self._cuts(rows, places, persons)
            # Between entries that were neighbours and stand as they did, so does the cut.
            as_before = rows.same & (stands & _previous(stands, firsts, True) | is_past)
            rows.begins_duty = np.where(as_before, own.begins_duty[rows.own], marks)
            is_cut = np.append(as_before | firsts | np.where(flights, breaks, marks), True)
            still = is_kept & is_cut[starts] & is_cut[stops]
            duties = rows.begins_duty.cumsum() - 1
            has_new = np.zeros(len(runs), bool)
            has_new[duties[~rows.kept & ~is_past & is_flight]] = True
            more = is_past & has_new[duties] & ~goes_on
            is_head = rows.begins_duty | (own.before[rows.head] == _previous(rows.own, firsts, NONE)) & ~flights
            led = (leads != NONE) & ~rows.kept & is_head & ~is_led
            if (still == is_kept).all() and not more.any() and not led.any():
                return
            is_kept, goes_on, is_led = still, goes_on | more, is_led | led

    def _cuts(self, rows: Rowset, places: Rows, persons: Rows) -> tuple[Column, Column]:
        """For whole lines of loose legs: where duties begin, and where the ruleset's break alone would begin one."""
        people, line = self._people, rows.line[places]
        table, legs = people.entries.holding(rows.row[places])
        starts = np.flatnonzero(_firsts(line))
        columns = 2 * legs + rows.is_deadhead[places], np.append(starts, len(places)), persons[line[starts]]
        batch = Batch(*(each.astype(np.int32) for each in columns))
        with Evaluation(people.program, table, batch, people.crews, np.full(len(places), LOOSE)) as it:
            marks = it.frames.mark(Frame.LEG, it.frames.starts(Frame.LEG, Frame.DUTY))
            return marks, it.on(people.program.duty_break, Frame.LEG)

    def _tell(self, rows: Rowset) -> None:
        """Write the calls, and take the planned times off what is given out after a delayed report."""
        entries = self._people.entries
        if len(places := np.flatnonzero((rows.call > 0) | ((rows.call < 0) & ~rows.begins_duty))):
            rows.row[places] = entries.changed(rows.row[places], abs(rows.call[places]), call_outs.called)
        if (is_delayed := self._own.is_delayed[rows.own] & ~self._own.is_settled[rows.own]).any():
            duties = rows.begins_duty.cumsum() - 1
            is_new = ~rows.kept & ~self._own.is_past[rows.own] & (rows.is_move | self._own.is_flight[rows.own])
            places = np.flatnonzero(is_new & (np.bincount(duties, is_delayed) > 0)[duties])
            rows.row[places] = entries.changed(rows.row[places], np.zeros(len(places)), unplanned)

    def _group(self, rows: Rowset, persons: Rows, ending: Ending) -> None:
        """A trip is kept if all its duties are, and it neither goes on nor goes on from another. The rest are loose."""
        own, table = self._own, self._table
        if not len(places := np.flatnonzero(rows.is_move | own.is_flight[rows.own])):
            return
        line, entries = rows.line[places], rows.own[places]
        firsts, known = _firsts(line), self._known(rows)[places]
        same = (own.flight_before[entries] == _previous(entries, firsts, FIRST)) & (entries != NONE)
        begins = ~same | own.begins_trip[entries]
        runs, starts = begins.cumsum() - 1, np.flatnonzero(begins)
        lasts = np.append(starts[1:], len(places)) - 1
        bases = self._people.crews.column("base")[persons[line[lasts]]]
        is_home = table.places.same_airport(table.of_legs("destination")[known[lasts]], bases)
        is_cut = np.append(firsts[starts] | same[starts] | np.append(True, is_home[:-1]), True)
        is_last = np.append(firsts[1:], True)[lasts] & rows.is_move[places[lasts]] & (ending is not Ending.WHOLE)
        is_whole = np.where(is_last, ending is Ending.SAME_TRIP, own.ends_trip[entries[lasts]])
        is_kept = (
            is_whole
            & own.begins_trip[entries[starts]]
            & is_cut[:-1]
            & is_cut[1:]
            & (own.trip[entries[starts]] != LOOSE)
        )
        is_kept[runs[~rows.kept[places]]] = False
        rows.group[places] = groups = np.where(is_kept[runs], runs, LOOSE)
        if len(ground := np.flatnonzero(~rows.is_move & ~own.is_flight[rows.own])):
            groups, after = np.append(groups, LOOSE), places.searchsorted(ground)
            rows.group[ground] = np.where(groups[after] == groups[after - 1], groups[after], LOOSE)

    def _overlapping(self, rows: Rowset) -> Column:
        """The lines in which a move overlaps other work."""
        table, places = self._people.entries.holding(rows.row)
        starts, ends = (edge[places] + rows.line * STRETCH for edge in _spans(table))
        reach, of_moves = (np.maximum.accumulate(each)[:-1] for each in (ends, ends * rows.is_move))
        return rows.line[1:][starts[1:] < np.where(rows.is_move[1:], reach, of_moves)]


def _spans(table: Moves) -> tuple[Column, Column]:
    """The time that each leg takes up, as far as a roster says."""
    given, arrivals = table.given(RELEASE), table.of_legs("arrival")
    return table.of_legs(REPORT), np.where(given[::2], table.of_legs(RELEASE), arrivals) if given.ndim else arrivals


def _firsts(line: Rows) -> Column:
    firsts = np.ones(len(line), bool)
    firsts[1:] = line[1:] != line[:-1]
    return firsts


def _previous(column: Column, firsts: Column, default: int) -> Column:
    shifted = np.empty_like(column)
    shifted[1:] = column[:-1]
    shifted[firsts] = default
    return shifted


def _offsets(line: Rows, size: int) -> Rows:
    return np.append(0, np.bincount(line, minlength=size).cumsum())


def _renumbered(line: Rows) -> tuple[Rows, Rows]:
    firsts = _firsts(line)
    return line[firsts], firsts.cumsum() - 1

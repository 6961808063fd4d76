"""The frames of a calendar: each roster's days, the periods and runs that they form, and what falls in each."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from legality.engine.columns.crews import Crews
from legality.engine.evaluation.frames import Frames
from legality.model.times import DAY, from_minute
from legality.rules.compiling.program import Program
from legality.rules.graph.dates import MONTHS, period_of
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import Node, PeriodFact, Within
from legality.rules.graph.values import BEYOND, Column, Rows, joined_ranges

# Each roster's instants lie in a stretch of their own, so one sorted column serves a whole batch.
LATEST, _STRETCH = 2.0**27, 2.0**28


class Grid(NamedTuple):
    """The rows of one frame. `dates` are their first, and `first_days` the rows of the day frame where they begin."""

    rosters: Rows
    starts: Column
    ends: Column
    dates: Column
    days: Column
    first_days: Rows


class Periods(Frames):
    """Frames that know calendars too. A roster with no work has one stand-in leg, which falls in no period."""

    def attach(self, program: Program, crews: Crews, bases: Rows, on: Callable[[Node, Frame], Column]) -> None:
        self._program, self._crews, self._bases, self._on = program, crews, bases, on
        self._grids: dict[Frame, Grid] = {}
        self._pairs: dict[tuple[Frame, Frame], tuple[Rows, Rows]] = {}

    def size(self, frame: Frame) -> int:
        return len(self.grid(frame).starts) if frame.calendar else super().size(frame)

    def starts(self, frame: Frame, parent: Frame) -> Rows:
        if frame.calendar and (frame, parent) not in self._starts:
            self._starts[frame, parent] = self.grid(frame).rosters.searchsorted(np.arange(self.size(Frame.ROSTER)))
        return super().starts(frame, parent)

    def owners(self, frame: Frame, parent: Frame) -> Rows:
        if parent.calendar and (frame, parent) not in self._owners:
            self._owners[frame, parent] = self._holding(parent, frame, self.begins(frame))
        return self.grid(frame).rosters if frame.calendar and not parent.calendar else super().owners(frame, parent)

    def grid(self, frame: Frame) -> Grid:
        if frame not in self._grids:
            make = self._days if frame.name == "day" else self._missing if frame.missing_from else self._longer
            self._grids[frame] = make(frame)
        return self._grids[frame]

    def fact(self, fact: PeriodFact, frame: Frame) -> Column:
        name, history = fact.name, fact.history
        if name == "known_from":
            return np.fmin(self._known[0], self._crews.known_since(history, self._bases) if history else np.nan)
        if name == "known_until":
            return self._known[1]
        grid = self.grid(frame)
        match name:
            case "length":
                return grid.ends - grid.starts
            case "member":
                return self._on(frame.like[0], self._day(frame))[grid.first_days]
            case "open_before" | "open_after":
                return self._may_go_on(frame, name == "open_after")
            case "is_whole" if frame.like:
                return ~self._may_go_on(frame, False) & ~self._may_go_on(frame, True)
            case "is_whole":
                return (self._known[0][grid.rosters] <= grid.starts) & (grid.ends <= self._known[1][grid.rosters])
        return {"start": grid.starts, "end": grid.ends, "date": grid.dates, "days": grid.days}[name]

    def collect(self, kind: str, column: Column, members: Frame, frame: Frame) -> Column:
        """One value for each row of a frame, from the members that begin in it, or the days that it touches."""
        owners, rows = self.members(frame, members)
        values, size = self.full(column, members)[rows], self.size(frame)
        if kind == "sum":
            return np.bincount(owners, values, size).astype(float)
        if kind in ("first", "last"):
            rows = np.arange(size)
            return values[owners.searchsorted(rows) if kind == "first" else owners.searchsorted(rows, "right") - 1]
        return self._extremes(kind, values, owners, frame, np.full(size, -BEYOND if kind == "max" else BEYOND))

    def within(self, op: Within, frame: Frame, args: Sequence[Column]) -> Column:
        """The weighted time that lies between each row's two edges."""
        rosters, (opens, closes) = self.grid(frame).rosters, args[:2]
        parts = [self._crews.past(op.history, self._bases)] if op.history else []
        parts += [self._crews.time_off(op.kinds, self._bases)] if op.kinds else []
        spans = [(np.repeat(np.arange(len(counts)), counts), *table.T) for table, counts in parts]
        for at in range(2, len(args), 3):
            start, end, weight = (self.full(each, op.members) for each in args[at : at + 3])
            rows = np.flatnonzero((weight > 0) & self._real(op.members))
            spans.append((self.owners(op.members, Frame.ROSTER)[rows], start[rows], end[rows], weight[rows]))
        total = np.zeros(len(rosters))
        for owner, start, end, weight in spans:
            first = _keys(rosters, closes).searchsorted(_keys(owner, start), "right")
            which, rows = _ranges(first, _keys(rosters, opens).searchsorted(_keys(owner, end)))
            inside = np.minimum(end[which], closes[rows]) - np.maximum(start[which], opens[rows])
            total += np.bincount(rows, np.maximum(inside, 0) * weight[which], len(total))
        return total

    def same_rows(self, frame: Frame, other: "Periods", twins: Rows) -> Rows:
        """For each row, that of the same period in another batch, or -1. `twins` has each roster's number there."""
        grid, others = self.grid(frame), other.grid(frame)
        ours, theirs = _keys(twins[grid.rosters], grid.starts), _keys(others.rosters, others.starts)
        rows = np.minimum(theirs.searchsorted(ours), len(theirs) - 1)
        return np.where(theirs[rows] == ours, rows, -1)

    def name(self, frame: Frame, row: int, run: str = "run") -> str:
        grid = self.grid(frame)
        first, last = (from_minute(DAY * date) for date in (grid.dates[row], grid.dates[row] + grid.days[row] - 1))
        match frame.name:
            case "week" | "cycle":
                return f"the {frame.name} from {first:%Y-%m-%d}"
            case "quarter" | "year" if frame.calendar and frame.calendar.year_starts:
                return f"the {frame.name} from {MONTHS[first.month - 1]} {first.year}"
            case "month":
                return f"{MONTHS[first.month - 1]} {first.year}"
            case "quarter":
                return f"Q{(first.month + 2) // 3} {first.year}"
            case "year":
                return f"the year {first.year}"
            case "run":
                until = f" to {last:%Y-%m-%d}" if last > first else ""
                return f"the {run.replace('_', ' ')} of {first:%Y-%m-%d}{until}"
        return f"{first:%Y-%m-%d}"

    @cached_property
    def _known(self) -> tuple[Column, Column]:
        """From when until when each roster is complete."""
        starts, releases = (self._on(edge, Frame.DUTY) for edge in self._program.duty_edges)
        firsts = self.starts(Frame.DUTY, Frame.ROSTER)
        since, until = np.minimum.reduceat(starts, firsts), np.maximum.reduceat(releases, firsts)
        if self._crews.rosters:
            start, end = (self._crews.column(edge)[self._bases] for edge in ("start", "end"))
            since, until = np.minimum(since, start), np.maximum(until, end)
        return np.clip(since, DAY, LATEST - DAY), np.clip(until, since + 1, LATEST)

    def _real(self, frame: Frame) -> Column:
        """The rows that are not those of a stand-in."""
        if frame.calendar or not (idle := self.idle).any():
            return np.True_
        return ~idle[self.owners(frame, Frame.ROSTER)]

    def _day(self, frame: Frame) -> Frame:
        return self._program.graph.day_of(frame)

    def _airports(self, frame: Frame) -> Column:
        assert frame.calendar is not None
        if clock := frame.calendar.clock:
            return np.repeat(self.table.texts.encode([clock]), self.size(Frame.ROSTER))
        return self._crews.column("base")[self._bases]

    def _grid(self, frame: Frame, rosters: Rows, dates: Column, later: Column, first_days: Rows) -> Grid:
        assert frame.calendar is not None
        airports, begins = self._airports(frame)[rosters], frame.calendar.day_starts
        starts, ends = (self.table.clocks.instant(each * DAY + begins, airports) for each in (dates, later))
        return Grid(rosters, starts, ends, dates, later - dates, first_days)

    def _days(self, frame: Frame) -> Grid:
        assert frame.calendar is not None
        airports, (since, until) = self._airports(frame), self._known
        first, last = (
            (edge + self.table.clocks.offset(edge, airports) - frame.calendar.day_starts) // DAY
            for edge in (since, until - 1)
        )
        rosters, dates = _ranges(first.astype(np.intp), np.maximum(first, last).astype(np.intp) + 1)
        return self._grid(frame, rosters, dates.astype(float), dates + 1.0, np.arange(len(dates)))

    def _missing(self, frame: Frame) -> Grid:
        assert frame.missing_from is not None
        periods, days = self.grid(frame.missing_from), self.grid(self._day(frame))
        which, dates = _ranges(periods.dates.astype(np.intp), (periods.dates + periods.days).astype(np.intp))
        rosters = periods.rosters[which]
        missing = ~np.isin(_keys(rosters, dates), _keys(days.rosters, days.dates))
        grid = self._grid(frame, rosters, dates.astype(float), dates + 1.0, np.arange(len(dates)))
        return Grid(*(column[missing] for column in grid))

    def _longer(self, frame: Frame) -> Grid:
        assert frame.calendar is not None
        days = self.grid(day := self._day(frame))
        if frame.like:
            rows = _changes(days.rosters, self._on(frame.like[0], day))
            lasts = np.append(rows[1:], len(days.dates)) - 1
            edges = days.starts[rows], days.ends[lasts]
            return Grid(days.rosters[rows], *edges, days.dates[rows], lasts - rows + 1.0, rows)
        first, later = period_of(frame.name, days.dates, frame.calendar)
        rows = _changes(days.rosters, first)
        return self._grid(frame, days.rosters[rows], first[rows], later[rows], rows)

    def _may_go_on(self, frame: Frame, after: bool) -> Column:
        """Whether the day beside each run is not in the roster, or may be like its own."""
        grid, day = self.grid(frame), self._day(frame)
        beside = self.shift(self._on(frame.like[1], day), np.True_, day, 1 if after else -1)
        return beside[grid.first_days + (grid.days.astype(np.intp) - 1) * after]

    def begins(self, frame: Frame) -> Column:
        if frame.calendar:
            return self.grid(frame).starts
        if frame is Frame.LEG:
            return self.table.of_legs("departure")[self.moves >> 1]
        return self._on(self._program.duty_edges[0], Frame.DUTY)[self.starts(Frame.DUTY, frame)]

    def _holding(self, periods: Frame, frame: Frame, instants: Column) -> Rows:
        """The period that holds an instant of each row, or else the nearest that its roster has."""
        grid, rosters = self.grid(periods), self.owners(frame, Frame.ROSTER)
        rows = _keys(grid.rosters, grid.starts).searchsorted(_keys(rosters, instants), "right") - 1
        held: Rows = rows.clip(self.starts(periods, Frame.ROSTER)[rosters], None)
        return held

    def members(self, frame: Frame, members: Frame) -> tuple[Rows, Rows]:
        """Pairs of a row of the frame and a member that `collect` takes for it."""
        if (frame, members) not in self._pairs:
            if frame.calendar or frame is Frame.ROSTER:
                owners = self.owners(members, frame)
                inside = not frame.calendar or self.begins(members) >= self.grid(frame).starts[owners]
                rows = np.flatnonzero(self.full(np.asarray(self._real(members) & inside), members))
                self._pairs[frame, members] = owners[rows], rows
            else:
                releases = self._on(self._program.duty_edges[1], Frame.DUTY)[self.ends(Frame.DUTY, frame)]
                first = self.owners(frame, members)
                last = np.maximum(self._holding(members, frame, releases - 1), first)
                self._pairs[frame, members] = _ranges(first, last + 1)
        return self._pairs[frame, members]


def _keys(rosters: Rows, instants: Column) -> Column:
    """Sort keys: by roster, and then by time."""
    return rosters * _STRETCH + np.clip(instants, -LATEST + 1, LATEST)


def _ranges(firsts: Rows, stops: Rows) -> tuple[Rows, Rows]:
    """For each number in each range: which range it is of, and the number."""
    counts = np.maximum(stops - firsts, 0)
    return np.repeat(np.arange(len(counts)), counts), joined_ranges(firsts, counts)


def _changes(rosters: Rows, values: Column) -> Rows:
    """The rows that begin a roster, or differ from the row before."""
    return np.flatnonzero(np.append(True, (rosters[1:] != rosters[:-1]) | (values[1:] != values[:-1])))

"""The departure and arrival of each row of a schedule, from whichever columns hold their parts."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from functools import cache

from legality.errors import InputError
from legality.formats.headings import clock_of
from legality.formats.instants import Clock
from legality.formats.options import Options
from legality.formats.sheet import Sheet
from legality.formats.stamps import Stamp, read_stamp, settle_order
from legality.model.times import format_instant

_DATED = ("departure", "arrival", "date", "arrival_date")
_PARTS = ("year", "month", "day")
_CURE = ", or pass --clock-change before or --clock-change after, or --times utc if the times are UTC"


class LegTimes:
    """It remembers which forms it met: `local` times, `dated` by other columns, or arrivals `inferred`."""

    def __init__(self, sheet: Sheet, columns: Mapping[str, int], options: Options) -> None:
        self._columns, self.order, self.proof = columns, options.date_order, "as stated"
        if self.order is None:
            texts = {
                cells[columns[field]]: row for field in _DATED if field in columns for row, cells in sheet.rows[::-1]
            }
            self.order, proof = settle_order((sheet.at(row), text) for text, row in reversed(texts.items()))
            self.proof = f"as '{proof}' shows"
        said = {field: clock_of(sheet.headings[columns[field]]) for field in _DATED if field in columns}
        usual = next(filter(None, said.values()), options.times)
        leaving, landing = said["departure"] or usual, said["arrival"] or usual
        for field, clock in (("date", leaving), ("arrival_date", landing)):
            if said.get(field) not in (None, clock):
                raise InputError(
                    f"{sheet.at(sheet.header_row)}: '{sheet.headings[columns[field]]}' is on another clock than its "
                    "times; choose columns of one clock with --column"
                )
        self._leaving, self._landing = (
            Clock(options.airports, t, options.clock_change, _CURE) for t in (leaving, landing)
        )
        self._stamp = cache(lambda text: read_stamp(text, self.order))
        # Texts that are the same instant at every airport. A large file repeats each many times.
        self._fixed: dict[str, datetime] = {}
        self.local = self.dated = self.inferred = False

    def day(self, cells: Sequence[str]) -> date:
        """The date of departure, as the file writes it."""
        if day := self._time(cells[self._columns["departure"]]).day or self._date("date", cells):
            return day
        text = cells[self._columns["departure"]]
        if not all(part in self._columns for part in _PARTS):
            raise InputError(f"'{text}' has no date; give one in a column 'date', or name that with --column date=NAME")
        return self._day_in("-".join(cells[self._columns[part]] for part in _PARTS))

    def read(self, cells: Sequence[str], day: date, origin: str, destination: str) -> tuple[datetime, datetime]:
        texts = cells[self._columns["departure"]], cells[self._columns["arrival"]]
        if texts[0] in self._fixed and texts[1] in self._fixed:
            departure, arrival = self._fixed[texts[0]], self._fixed[texts[1]]
        else:
            leaves, lands = map(self._time, texts)
            departure = self._leaving.instant(day, leaves, origin)
            arrival = self._arrival(cells, lands, day, departure, destination)
            for text, stamp, clock, instant in zip(
                texts, (leaves, lands), (self._leaving, self._landing), (departure, arrival), strict=True
            ):
                self.local |= clock.is_local(stamp)
                if (
                    stamp.day
                    and (stamp.offset is not None or self._leaving.times == self._landing.times == "utc")
                    and not stamp.local
                ):
                    self._fixed[text] = instant
        if arrival <= departure:
            raise InputError(
                f"arrival {format_instant(arrival)} is not after departure {format_instant(departure)}; check the dates"
                + (" and time zones, or pass --times utc if all times are on one clock" if self.local else "")
            )
        return departure, arrival

    def _arrival(self, cells: Sequence[str], stamp: Stamp, day: date, departure: datetime, airport: str) -> datetime:
        if stamp.day:
            return self._landing.instant(stamp.day, stamp, airport)
        days = [day + timedelta(days=stamp.later)] if stamp.later is not None else []
        if "arrival_days" in self._columns and (text := cells[self._columns["arrival_days"]]):
            if not re.fullmatch(r"[-+]?\d", text, re.ASCII):
                raise InputError(f"the day offset is '{text}'; write 0, +1 or -1")
            days.append(day + timedelta(days=int(text)))
        days += filter(None, [self._date("arrival_date", cells)])
        if len(set(days)) > 1:
            raise InputError(f"the arrival is given on both {min(days)} and {max(days)}; correct one")
        if days:
            return self._landing.instant(days[0], stamp._replace(later=None), airport)
        self.inferred = True
        return self._landing.first_after(departure, stamp, airport)

    def _time(self, text: str) -> Stamp:
        if (stamp := self._stamp(text)).minute is None:
            raise InputError(f"'{text}' has no time of day; add one, or name its column with --column")
        return stamp

    def _date(self, field: str, cells: Sequence[str]) -> date | None:
        if field not in self._columns or not (text := cells[self._columns[field]]):
            return None
        return self._day_in(text)

    def _day_in(self, text: str) -> date:
        self.dated = True
        if (day := self._stamp(text).day) is None:
            raise InputError(f"'{text}' is not a date; write it as 2027-01-11")
        return day

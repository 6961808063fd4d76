"""Seasons: days that come back each year, written as `06-15 to 09-15`."""

import re
from calendar import isleap
from datetime import date, timedelta
from typing import NamedTuple

from legality.document import Text
from legality.errors import Code
from legality.model.values import Type, days_from_1970, parse_quantity

SEASON = r"\d\d-\d\d +to +\d\d-\d\d"
# Days are numbered as in a leap year, with 100 for each month: 1225 is Christmas.
_LEAP_YEAR, _LEAP_DAY = 2000, 229
_DAYS = [date(_LEAP_YEAR, 1, 1) + timedelta(days=count) for count in range(366)]
DAYS = [100 * day.month + day.day for day in _DAYS]


class Season(NamedTuple):
    """Both days belong to it. It crosses New Year if `first` is after `last`."""

    first: int
    last: int

    def __str__(self) -> str:
        return " to ".join(f"{day // 100:02}-{day % 100:02}" for day in self)

    def holds(self, day: int) -> bool:
        return self.first <= day <= self.last if self.first <= self.last else day >= self.first or day <= self.last

    def edges(self, year: int) -> list[int]:
        """The dates in a year on which it begins, and on which it is over, as days from 1970."""
        days = self.first, DAYS[(DAYS.index(self.last) + 1) % len(DAYS)]
        real = (301 if day == _LEAP_DAY and not isleap(year) else day for day in days)
        return [days_from_1970(date(year, *divmod(day, 100))) for day in real]


def day_of_year(text: str) -> int | None:
    """The number of a month and day such as `12-25`."""
    is_day = parse_quantity(f"{_LEAP_YEAR}-{text}", Type.DATE) is not None
    return int(text.replace("-", "")) if is_day else None


def ends_of(text: str) -> tuple[str, str]:
    """The two sides of `to`. One day is both."""
    first, *last = re.split(r"\s+to\s+", text, maxsplit=1)
    return first, last[0] if last else first


def read_season(text: Text) -> Season:
    first, last = map(day_of_year, ends_of(text))
    if first is None or last is None:
        raise text.error(Code.BAD_TIME, f"'{text}' is not a season", "write the month first, as in 06-15 to 09-15")
    return Season(first, last)

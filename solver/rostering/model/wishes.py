"""What crew members ask for."""

import math
import re
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import lru_cache
from typing import Literal

from legality.arguments import conform, forgiving
from legality.errors import Code, suggest
from legality.files import DataFrame, FilePath
from legality.lists import WISHES, Airports, LegReader, SideList
from solver.rostering.model.local_time import Moment, instant_of

KINDS = ("off", "leg", "pairing", "report", "release", "length", "layover", "credit")
_OTHER_NAMES = dict.fromkeys(("day_off", "days_off", "do", "d/o"), "off") | {
    "flight": "leg",
    "trip": "pairing",
    "trip_length": "length",
}
_EXAMPLES = {
    **dict.fromkeys(("report", "release"), "a band of local time, as in 08:00-12:00, after 10:00 or before 18:00"),
    "length": "days, as in 1, 2-3, over 2 or under 3",
    "credit": "high, low, or hours, as in 60-70, over 80 or under 65:30",
}
_AMOUNT = r"(\d{1,4})(?:[:h]([0-5]\d)(?::00)?)?"
# Its groups are a word such as "after", the first amount's hours and minutes, and those of the second.
_BAND = re.compile(
    rf"(?:(after|from|over|before|until|up to|under) )?{_AMOUNT}(?: ?(?:-|\N{{EN DASH}}|to) ?{_AMOUNT})?"
)
_MOST_POINTS = 1e9


@dataclass(frozen=True, slots=True)
class Wish:
    """Something that a crew member asks for, or asks to avoid.

    Attributes:
        crew: Their id.
        wish: `off`, `leg`, `pairing`, `report`, `release`, `length`, `layover` or `credit`.
        value: What is wished for, such as a flight number or `after 10:00`. Empty for `off`.
        start: When time off begins, or the work must touch from. A date or a naive time is on the base's clock.
        end: The same for its end. A date includes that whole day.
        points: What it is worth. Negative points ask to avoid it.
        place: Where it was written, for messages.
    """

    crew: str
    wish: str
    value: str = ""
    start: Moment | None = None
    end: Moment | None = None
    points: float = 1.0
    place: str = field(default="", kw_only=True, compare=False)

    def __post_init__(self) -> None:
        conform(self)
        if problem := self._fault():
            raise Code.BAD_VALUE.error(problem, place=self.place or f"a wish of {self.crew}")

    def _fault(self) -> str:
        if self.wish not in KINDS:
            return f"there is no wish '{self.wish}'; {suggest(self.wish, KINDS)}"
        if not abs(self.points) <= _MOST_POINTS:
            return f"points is {self.points}; give a number of at most {_MOST_POINTS:,.0f}, negative to avoid it"
        if self.wish == "off" and (self.value or not self.start):
            return "a day off needs a start, and has no value; give its first date in start, and its last in end"
        if self.wish == "off" and isinstance(self.start, datetime) and not self.end:
            return "it starts at a time of day, and has no end; add one, or give a date alone"
        if self.wish != "off" and not self.value:
            return f"the wish '{self.wish}' has no value; give {_EXAMPLES.get(self.wish, 'its id or code')}"
        if self.wish in _EXAMPLES and band_of(self.wish, self.value) is None:
            return f"'{self.value}' cannot be read; give {_EXAMPLES[self.wish]}"
        if self.wish == "credit" and (self.start or self.end):
            return "credit is that of the whole period; leave start and end empty"
        if self.start and self.end and instant_of(self.end, UTC, closing=True) <= instant_of(self.start, UTC):
            return "it does not end after it starts; check the dates"
        return ""

    def __str__(self) -> str:
        edges = [_written(each) for each in dict.fromkeys((self.start, self.end)) if each]
        lead = "" if self.wish == "off" or len(edges) != 1 or self.start == self.end else "from" if self.start else "to"
        return " ".join(filter(None, ("avoid" * (self.points < 0), self.wish, self.value, lead, " to ".join(edges))))


def _written(moment: Moment) -> str:
    return moment.isoformat(timespec="minutes").replace("+00:00", "Z") if isinstance(moment, datetime) else str(moment)


@lru_cache(4096)
def band_of(wish: str, value: str) -> tuple[float, float] | None:
    """Both ends are included. They are days for a length, and else minutes. High and low credit have no ends yet."""
    words = re.sub(r" ?(days?|hours?)$", "", " ".join(value.lower().split()))
    if wish == "credit" and words in ("high", "low"):
        return math.nan, math.nan
    if wish in ("report", "release"):
        words = re.sub(r"(?<![\d:h])(\d\d?)\.?([0-5]\d)(?![\d:h])", r"\1:\2", words)
    found = _BAND.fullmatch(words)
    if not found or (found[1] and found[4]) or (wish == "length" and (found[3] or found[5])):
        return None
    unit, is_clock = 1 if wish == "length" else 60, wish in ("report", "release")
    low, high = (int(found[at]) * unit + int(found[at + 1] or 0) for at in (2, 4 if found[4] else 2))
    if (max(low, high) > 1440 or not (found[1] or found[4])) if is_clock else low > high:
        return None
    if wish == "credit" and not (found[1] or found[4]):
        return None
    strict = found[1] in ("over", "under")
    if found[1] in ("after", "from", "over"):
        return low + strict, math.inf
    return (0, high - strict) if found[1] else (low, high)


@forgiving
def read_wishes(
    path: FilePath | DataFrame,
    *,
    times: Literal["local", "utc", "base"] = "local",
    date_order: Literal["day-first", "month-first"] | None = None,
) -> list[Wish]:
    """Read the columns `crew,wish,value,start,end,points`. A wish with no points has 1.

    Args:
        path: CSV, a workbook or a frame.
        times: Whether a time with no offset is on the base's clock, or in UTC.
        date_order: How to read a date such as 01/02/2027.
    """
    return wishes_in(path, LegReader(None, Airports(), times, date_order))


def wishes_in(path: FilePath | DataFrame, reader: LegReader) -> list[Wish]:
    table, wishes = SideList(path, WISHES, reader), []
    has_points = any(row.get("points") for _, row in table.rows)
    for place, row in table.rows:
        kind = "_".join(row["wish"].lower().split())
        kind, value = _OTHER_NAMES.get(kind, kind), row.get("value", "")
        if has_points and not row["points"]:
            reader.doubts.add("points", place, "points is empty, and is read as 1", "fill it in if it is worth more")
        if kind in ("report", "release") and table.clock == "utc":
            problem = f"'{value}' is read on the base's clock, though the other times are UTC"
            reader.doubts.add("band", place, problem, "write it as local time")
        points = table.number(place, row, "points")
        wishes.append(Wish(row["crew"], kind, value, *table.moments(place, row), points, place=place))
    table.close()
    return wishes

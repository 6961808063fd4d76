"""Blocks of standby, which are covered as pairings are."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Literal

from legality import Activity, InputError
from legality.arguments import conform, forgiving
from legality.errors import Code, within
from legality.files import DataFrame, FilePath, require_within
from legality.lists import LAST_DAY, STANDBY, Airports, LegReader, SideList

_MOST = 1000


@dataclass(frozen=True, slots=True)
class Standby:
    """A block of standby, or of other ground work, that rostering must give to someone.

    Attributes:
        id: Unique among the blocks and the pairings.
        base: Whose crews may take it.
        start: When it begins, with a time zone.
        end: When it ends.
        kind: Any kind of activity that is work.
        rank: Who may take it. If empty, it needs `count` people of each rank that is rostered.
        count: How many people it needs.
    """

    id: str
    base: str
    start: datetime
    end: datetime
    kind: str = field(default="standby", kw_only=True)
    rank: str = field(default="", kw_only=True)
    count: int = field(default=1, kw_only=True)

    def __post_init__(self) -> None:
        conform(self)
        if not 1 <= self.count <= _MOST:
            raise Code.BAD_VALUE.error(f"count is {self.count}", f"give 1 to {_MOST}", f"standby {self.id}")
        self.activity()

    def activity(self) -> Activity:
        """The block as it stands on a roster."""
        return Activity(self.id, self.kind, self.start, self.end, airport=self.base.partition("+")[0])


@forgiving
def read_standby(
    path: FilePath | DataFrame,
    *,
    times: Literal["local", "utc", "base"] = "local",
    date_order: Literal["day-first", "month-first"] | None = None,
    airports: Mapping[str, str] | None = None,
) -> list[Standby]:
    """Read the columns `base,start,end`, and any of `date`, `id`, `kind`, `rank` and `count`.

    Args:
        path: CSV, a workbook or a frame.
        times: Whether a time with no offset is on the base's clock, or in UTC.
        date_order: How to read a date such as 01/02/2027.
        airports: Time zones by airport code, beside those that are built in.
    """
    return standby_in(path, LegReader(None, Airports(airports), times, date_order))


def standby_in(path: FilePath | DataFrame, reader: LegReader) -> list[Standby]:
    table, blocks = SideList(path, STANDBY, reader), []
    counts = [table.number(place, row, "count") for place, row in table.rows]
    require_within(table.place, "seats of standby", int(sum(min(max(count, 0), _MOST) for count in counts)))
    for number, ((place, row), count) in enumerate(zip(table.rows, counts, strict=True), 1):
        if not count.is_integer():
            raise Code.BAD_VALUE.error(f"count is '{row['count']}'", "give a whole number", place)
        base, kind = row["base"].upper(), table.kind(place, row.get("kind") or "standby")
        start, end = table.span(place, row, base)
        if end.date() >= LAST_DAY:
            raise Code.BAD_TIME.error("standby cannot have an open end", "give the time at which it ends", place)
        try:
            own = {"kind": kind, "rank": row.get("rank", "")}
            blocks.append(Standby(row.get("id") or f"S{number}", base, start, end, **own, count=int(count)))
        except InputError as error:
            raise within(place, error) from None
    table.close()
    return _with_own_ids(blocks, reader.airports)


def _with_own_ids(blocks: Sequence[Standby], airports: Airports) -> list[Standby]:
    """An id that stands on several rows names a shift, so each of its blocks gets its date too."""
    shared, taken, found = Counter(each.id for each in blocks), Counter[str](), []
    for each in blocks:
        if shared[each.id] > 1:
            id = f"{each.id}-{each.start.astimezone(airports.zone(each.base) or UTC):%Y%m%d}"
            taken[id] += 1
            each = replace(each, id=id + f"-{taken[id]}" * (taken[id] > 1))
        found.append(each)
    return found

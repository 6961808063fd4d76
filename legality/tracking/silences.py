"""What a feed leaves in doubt, though it gives no alert."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from legality.errors import Code
from legality.model.rosters import flights_in
from legality.model.times import format_instant
from legality.model.updates import HAS_LEFT
from legality.tracking.feed import Feed
from legality.tracking.merging import overruled

_OVERDUE = timedelta(hours=1)
_MOST_WARNED = 10


def silences(feed: Feed, now: datetime) -> Iterator[str]:
    """A sentence for each, on the rosters' own flights."""
    for number, spells in sorted(feed.sickness.items()):
        for leg in flights_in(roster := feed.rosters[number]):
            update = feed.latest(feed.flights.of(leg, number))
            leaves = (update and update.departure) or leg.departure
            if update and update.status in HAS_LEFT and any(each.start <= leaves < each.end for each in spells):
                yield f"{roster.id} was sick when {leg.id} left, but is taken to be on it; if not, change the roster"
    for flight, rows in feed.rows.items():
        if next(flight.people, None) is None or not (update := feed.latest(flight)):
            continue
        id, leaves = flight.leg.id, update.departure or flight.leg.departure
        if pair := overruled(rows):
            row, won = (each.status for each in pair)
            yield f"{id}: a row that says {row} may be later news, but one that says {won} wins; give both an issued"
        if issued := max((each.issued for each in rows if each.issued and each.issued > now), default=None):
            yield f"{id}: a row is applied that was issued after now, at {format_instant(issued)}; check its clock"
        has_left = any(each.status in HAS_LEFT for each in rows)
        if update.status == "expected" and not has_left and leaves + _OVERDUE < now:
            yield f"{id} was expected to leave at {format_instant(leaves)}, and is taken to have; send its status"


def warn_of(sentences: Sequence[str], others: str, cure: str) -> None:
    """Warn of the first few things that are said of a feed, and count the `others`."""
    distinct = [*dict.fromkeys(sentences)]
    for words in distinct[:_MOST_WARNED]:
        Code.UNREAD.warn(words)
    if (more := len(distinct) - _MOST_WARNED) > 0:
        Code.UNREAD.warn(f"{more:,} more {others}", cure)

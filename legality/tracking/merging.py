"""What several rows for one flight say together. The rows are always in the order in which they came."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from legality.model.updates import HAS_LEFT, Update

# A flight that was diverted has left too. A cancellation has no rank, so between it and another the later row wins.
_RANKS = {"expected": 0, "departed": 1, "flown": 2, "diverted": 2}


def with_row(rows: Sequence[Update], new: Update) -> list[Update]:
    """Of the rows that have one status and fill the same cells, only the latest can still count."""
    alike = [each for each in rows if _shape(each) == _shape(new)]
    if any(each.issued and new.issued and each.issued > new.issued for each in alike):
        return [*rows]
    return [*(each for each in rows if each not in alike), new]


def _shape(row: Update) -> tuple[object, ...]:
    return row.status, *map(bool, (row.issued, row.departure, row.arrival, row.destination))


def _winner(rows: Sequence[Update]) -> Update:
    newest = max((each.issued for each in rows if each.issued), default=None)
    current = [each for each in rows if each.issued in (None, newest)]
    top = max(_RANKS.get(each.status, 0) for each in current)
    return [each for each in current if _RANKS.get(each.status, top) == top][-1]


def _best_first(rows: Sequence[Update]) -> Iterator[Update]:
    left = [*rows]
    while left:
        left.remove(best := _winner(left))
        yield best


def merged(rows: Sequence[Update], block: timedelta) -> Update:
    """The row that wins, with its blank cells from the best of the others. `block` is the flight's as published."""
    won, *others = _best_first(rows)
    if not others or won.status == "cancelled":
        return won
    ranked = [won, *(each for each in others if each.status != "cancelled")]
    status, destination = won.status, ""
    if said := next((each for each in ranked if each.destination or each.status == "diverted"), None):
        landed = (each.destination for each in ranked if each.status in ("diverted", "flown"))
        destination = said.destination or next(filter(None, landed), "")
        # Only this status can say that the airport is not known.
        status = status if destination else "diverted"
    departure, arrival = _times(ranked, block)
    return replace(won, status=status, departure=departure, arrival=arrival, destination=destination)


def _times(ranked: Sequence[Update], block: timedelta) -> tuple[datetime | None, datetime | None]:
    """An arrival that is older than the departure gives only its block time, lest it hide a delay."""
    won = ranked[0]
    lands = next((each for each in ranked if each.arrival), None)
    fitting = [each for each in ranked if each.departure and (not won.arrival or each.departure < won.arrival)]
    leaves = min(fitting, key=lambda each: (each is not won, each.status not in HAS_LEFT), default=None)
    departure, arrival = leaves.departure if leaves else None, lands.arrival if lands else None
    if not (leaves and departure and lands and arrival):
        return departure, arrival
    if departure < arrival and ranked.index(lands) <= ranked.index(leaves):
        return departure, arrival
    return departure, departure + (arrival - lands.departure) if lands.departure else max(arrival, departure + block)


def overruled(rows: Sequence[Update]) -> tuple[Update, Update] | None:
    """A row that loses though it may be later news, and the one that wins."""
    won = _winner(rows)
    for at, row in reversed([*enumerate(rows)]):
        if row is won or (row.issued and won.issued):
            continue
        is_after = at > rows.index(won)
        is_mixed = bool(row.issued or won.issued) and _RANKS.get(row.status, 2) >= _RANKS.get(won.status, 0)
        cells = ((row.departure, won.departure), (row.arrival, won.arrival))
        differs = any(own and own != other for own, other in cells) and not (won.status == "flown" and won.arrival)
        if (is_after or is_mixed) and (differs or (row.status == "cancelled") != (won.status == "cancelled")):
            return row, won
    return None

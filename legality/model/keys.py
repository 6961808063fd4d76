"""Telling a roster's entries apart. Ids may repeat and times may move or overlap, so neither will do alone."""

from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from legality.model.kinds import TIME_OFF
from legality.model.legs import Leg
from legality.model.rosters import Activity, Roster

Entry = Leg | Activity


class Key(NamedTuple):
    """One entry of a roster, whatever its times.

    `pairing` is the id of its pairing, if it has one. `repeat` counts the entries listed before it with both ids.
    """

    pairing: str
    id: str
    repeat: int = 0


def keyed(roster: Roster) -> dict[Key, Entry]:
    """Every entry in the order listed: the pairings' legs, the loose legs, and the activities."""
    entries: dict[Key, Entry] = {}
    for pairing in roster.pairings:
        for leg in pairing.legs:
            entries[free_key(entries, pairing.id, leg.id)] = leg
    loose: tuple[Entry, ...] = (*roster.legs, *roster.activities)
    for entry in loose:
        entries[free_key(entries, "", entry.id)] = entry
    return entries


def free_key(taken: Mapping[Key, object], pairing: str, id: str) -> Key:
    """The first key with these ids that is not taken."""
    key = Key(pairing, id)
    while key in taken:
        key = Key(pairing, id, key.repeat + 1)
    return key


def span_of(entry: Entry) -> tuple[datetime, datetime]:
    """The time that it takes up, as far as the roster says."""
    if isinstance(entry, Leg):
        return entry.report or entry.departure, entry.release or entry.arrival
    return entry.start, entry.end


def is_time_off(entry: Entry) -> bool:
    return isinstance(entry, Activity) and entry.kind in TIME_OFF


def timeline_keys(entries: Mapping[Key, Entry]) -> list[Key]:
    """The key of each of `timeline.legs`, for the roster that lists its entries in this order."""
    starts = {
        key: (it.report or it.departure) if isinstance(it, Leg) else it.start
        for key, it in entries.items()
        if isinstance(it, Leg) or it.kind not in TIME_OFF
    }
    return sorted(starts, key=starts.__getitem__)

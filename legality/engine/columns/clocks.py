"""Local time and position, for whole columns of instants and airports. Durations are always elapsed time."""

from collections.abc import Sequence
from datetime import timedelta
from functools import lru_cache
from threading import Lock
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from legality.errors import InputError
from legality.model.airports import EARTH_RADIUS, Airports, no_zone
from legality.model.times import DAY, from_minute
from legality.rules.graph.texts import Texts
from legality.rules.graph.values import Column, joined_ranges

MOST_NIGHTS = 366
# Instants are held to the years 1970 to 2225, and each zone's keys lie in a stretch of their own.
_LATEST = 2.0**27
_STRETCH = 2.0**28
_MARGIN, _GRAIN = 4 * DAY, 16 * DAY


class _Changes(NamedTuple):
    """From each key on, its offset holds. A key is a zone's number times `_STRETCH`, plus an instant."""

    first: float
    last: float
    zones: int
    keys: NDArray[np.float64]
    offsets: NDArray[np.float64]


class Clocks:
    """Each `AirportFunction` of local time or position names one of its methods."""

    def __init__(self, airports: Airports, texts: Texts) -> None:
        self._airports, self._texts = airports, texts
        self._zones: dict[ZoneInfo, int] = {}
        self._zone_of = np.empty(0, np.intp)
        self._known_degrees: dict[str, Column] = {}
        self._changes = _Changes(np.inf, -np.inf, 0, np.empty(0), np.empty(0))
        self._months: dict[float, list[tuple[Sequence[float], float]]] = {}
        self._lock = Lock()

    def offset(self, instant: Column, airport: Column) -> Column:
        return self._offset(instant, self.zone(airport))

    def overlap(self, start: Column, end: Column, opens: Column, closes: Column, airport: Column) -> Column:
        """The time between two instants during which the local clock is inside a band."""
        zone, width = self.zone(airport), _width(opens, closes)
        start = _clip(start, 0, _LATEST)
        end = _clip(end, start, _LATEST)

        def so_far(local: Column) -> Column:
            days = np.floor((local - opens) / DAY)
            return days * width + np.minimum(local - opens - days * DAY, width)

        changes = self.cover(np.min(start), np.max(end))
        at, last = (self._place(changes, instant, zone) for instant in (start, end))
        total = so_far(end + changes.offsets[last]) - so_far(start + changes.offsets[at])
        while np.any(at < last):
            after = np.minimum(at + 1, last)
            moment = changes.keys[after] % _STRETCH
            total = total - (so_far(moment + changes.offsets[after]) - so_far(moment + changes.offsets[at]))
            at = after
        return total

    def nights(
        self, start: Column, end: Column, opens: Column, closes: Column, airport: Column, least: Column
    ) -> Column:
        """How many times the band recurs with at least `least` of it between two instants."""
        columns = np.broadcast_arrays(start, end, opens, _width(opens, closes), self.zone(airport), least)
        start, end, opens, width, zone, least = map(np.atleast_1d, columns)
        end = _clip(end, 0, _LATEST)
        start = _clip(start, end - MOST_NIGHTS * DAY, end)
        first, last = (np.floor((edge + self._offset(edge, zone) - opens) / DAY) for edge in (start, end))
        counts = np.where(end - start < least, 0, np.maximum(last - first + 1, 1)).astype(np.intp)
        row = np.repeat(np.arange(len(counts)), counts)
        if not len(row):
            return np.zeros(columns[0].shape)
        dusk = joined_ranges(first, counts) * DAY + opens[row]
        begins, ends = (self._instant(local, zone[row]) for local in (dusk, dusk + width[row]))
        inside = np.minimum(ends, end[row]) - np.maximum(begins, start[row])
        return np.bincount(row, (inside >= least[row]) & (inside > 0), len(counts)).reshape(columns[0].shape)

    def instant(self, local: Column, airport: Column) -> Column:
        """When an airport's clock first shows a time, given in minutes from its own 1970."""
        return self._instant(local, self.zone(airport))

    def longitude(self, airport: Column) -> Column:
        return self._degrees("longitude", airport)

    def latitude(self, airport: Column) -> Column:
        return self._degrees("latitude", airport)

    def longitude_difference(self, one: Column, other: Column) -> Column:
        """In degrees, the shorter way round."""
        apart = np.abs(self.longitude(one) - self.longitude(other))
        return np.minimum(apart, 360 - apart)

    def distance(self, one: Column, other: Column) -> Column:
        """Kilometres along a great circle."""
        north, other_north = np.radians(self.latitude(one)), np.radians(self.latitude(other))
        east = np.radians(self.longitude_difference(one, other))
        half = np.sin((north - other_north) / 2) ** 2 + np.cos(north) * np.cos(other_north) * np.sin(east / 2) ** 2
        return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(half, 1)))

    def _degrees(self, axis: str, airport: Column) -> Column:
        codes, known = np.asarray(airport).astype(np.intp), self._known_degrees.get(axis, np.empty(0))
        if len(known) < len(self._texts) or np.isnan(found := known[codes]).any():
            known = np.append(known, np.full(len(self._texts) - len(known), np.nan))
            for code in np.unique(codes):
                known[code] = self._airports.degrees(self._texts.decode(code), axis)
            self._known_degrees[axis], found = known, known[codes]
        return found

    def day_start(self, instant: Column, airport: Column, step: Column) -> Column:
        return self._start("D", instant, airport, step)

    def month_start(self, instant: Column, airport: Column, step: Column) -> Column:
        return self._start("M", instant, airport, step)

    def midnights_of_month(self, instant: float, airport: float) -> Sequence[float]:
        """The first 32 from the start of the local month that holds one instant."""
        known = self._months.setdefault(airport, [])
        for midnights, end in known:
            if midnights[0] <= instant < end:
                return midnights
        start, end = self.month_start(instant, airport, np.arange(2)).tolist()
        found: list[float] = self.day_start(start, airport, np.arange(32)).tolist()
        known.append((found, end))
        return found

    def year_start(self, instant: Column, airport: Column, step: Column) -> Column:
        return self._start("Y", instant, airport, step)

    def _start(self, unit: str, instant: Column, airport: Column, step: Column) -> Column:
        """When the local day, month or year began that lies `step` after the instant's own."""
        zone, instant = self.zone(airport), _clip(instant, 0, _LATEST)
        local = np.floor(instant + self._offset(instant, zone)).astype(np.int64).astype("datetime64[m]")
        start = local.astype(f"datetime64[{unit}]") + np.asarray(step).astype(np.int64)
        return self._instant(start.astype("datetime64[m]").astype(np.float64), zone)

    def _instant(self, local: Column, zone: Column) -> Column:
        """When the clock first shows a local time, or jumps past it."""
        before, after = (self._offset(local + side, zone) for side in (-DAY, DAY))
        if np.all(before == after):
            return local - before
        changed = (self._offset(local - before, zone) != before) & (self._offset(local - after, zone) == after)
        return local - np.where(changed, after, before)

    def _offset(self, instant: Column, zone: Column) -> Column:
        changes = self.cover(np.minimum.reduce(instant, None), np.maximum.reduce(instant, None))
        return changes.offsets[self._place(changes, instant, zone)]

    @staticmethod
    def _place(changes: _Changes, instant: Column, zone: Column) -> Column:
        if len(changes.keys) == changes.zones:
            return zone
        return changes.keys.searchsorted(zone * _STRETCH + _clip(instant, 0, _LATEST), side="right") - 1

    def known(self) -> tuple[Column, ...]:
        """By text, the zones, longitudes and latitudes found so far. Then the changes of offset, and each zone's first.

        After the changes comes a row with the first and last instant that they cover.
        """
        zones, changes = np.where(self._zone_of < 0, np.nan, self._zone_of), self._changes
        if changes.first < np.inf:
            changes = self.cover(changes.first, changes.first)
        rows = np.column_stack(([*changes.keys % _STRETCH, 0, changes.first], [*changes.offsets, 0, changes.last]))
        starts = changes.keys.searchsorted(np.arange(len(self._zones) + 2) * _STRETCH).astype(np.int64)
        degrees = (self._known_degrees.get(axis, np.empty(0)) for axis in ("longitude", "latitude"))
        return zones, *degrees, rows, starts

    def zone(self, airport: Column) -> Column:
        codes = np.asarray(airport).astype(np.intp)
        if len(self._zone_of) >= len(self._texts) and (found := self._zone_of[codes]).min() >= 0:
            return found
        with self._lock:
            known = np.append(self._zone_of, np.full(len(self._texts) - len(self._zone_of), -1))
            for code in np.flatnonzero(np.bincount(codes.ravel())).tolist():
                name = self._texts.decode(code)
                if (zone := self._airports.zone(name)) is None:
                    raise InputError(no_zone(name))
                known[code] = self._zones.setdefault(zone, len(self._zones))
            self._zone_of = known
        return known[codes]

    @property
    def days_covered(self) -> float:
        return (self._changes.last - self._changes.first) / DAY

    def cover(self, first: float, last: float) -> _Changes:
        if (old := self._changes).first <= first and last <= old.last and old.zones == len(self._zones):
            return old
        first, last = (min(max(float(edge), 0.0), _LATEST) for edge in (first, last))
        with self._lock:
            old = self._changes
            if first < old.first or last > old.last or old.zones < len(self._zones):
                first = min(old.first, max((first - _MARGIN) // _GRAIN * _GRAIN, 0))
                last = max(old.last, ((last + _MARGIN) // _GRAIN + 1) * _GRAIN)
                rows = [
                    (number * _STRETCH + instant, offset)
                    for zone, number in self._zones.items()
                    for instant, offset in _changes_of(zone, int(first), int(last))
                ]
                self._changes = _Changes(first, last, len(self._zones), *np.array(rows).reshape(-1, 2).T.copy())
            return self._changes


def _clip(column: Column, least: Column, most: Column) -> Column:
    """`np.clip` takes ten times as long on a few rows."""
    return np.minimum(np.maximum(column, least), most)


def _width(opens: Column, closes: Column) -> Column:
    return np.where(closes > opens, closes - opens, closes - opens + DAY)


@lru_cache(4096)
def _changes_of(zone: ZoneInfo, first: int, last: int) -> tuple[tuple[float, float], ...]:
    def offset(minute: int) -> float:
        return (from_minute(minute).astimezone(zone).utcoffset() or timedelta()).total_seconds() // 60

    changes = [(0.0, offset(first))]
    for day in range(first, last, DAY):
        low, high = day, day + DAY
        if offset(high) != changes[-1][1]:
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if offset(middle) == changes[-1][1] else (low, middle)
            changes.append((high, offset(high)))
    return tuple(changes)

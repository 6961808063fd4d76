"""Reading rosters a column at a time. If anything is at fault, `messages` reads them again to name the field."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import accumulate, chain, filterfalse, islice, pairwise, repeat
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np
from google.protobuf.duration_pb2 import Duration
from google.protobuf.timestamp_pb2 import Timestamp
from numpy.typing import NDArray

from legality.errors import InputError
from legality.model.bulk import Record, from_columns
from legality.model.history import History, Total
from legality.model.legs import PLANNED_TIMES, TIME_FIELDS, Leg, Pairing
from legality.model.pieces import Flights
from legality.model.rosters import Activity, Roster
from legality.service.v1 import model_pb2 as pb
from legality.service.wire import messages
from legality.service.wire.columns import Columns
from legality.service.wire.refusals import Refusal
from legality.service.wire.walking import is_map

# So many rosters share the fixed cost of reading columns, and their entries still fit the processor's cache.
_AT_ONCE = 32
_Item = TypeVar("_Item")


class _Unsound(Exception):
    """A fault whose field is not known."""


def read_rosters(given: Iterable[pb.Roster], field: str, *, in_runs: bool = False) -> list[Roster]:
    """`in_runs` leaves their flights as columns, for a call that asks for few of them and keeps none."""
    reader, waiting, rosters = _Reader(in_runs), iter(given), list[Roster]()
    while some := [*islice(waiting, _AT_ONCE)]:
        places = enumerate(some, len(rosters))
        rosters += reader.read(some) or [messages.read_roster(each, f"{field}[{at}]") for at, each in places]
    return rosters


def read_roster(message: pb.Roster, field: str) -> Roster:
    return (_Reader(False).read([message]) or [messages.read_roster(message, field)])[0]


class _Reader:
    """For one call. A flight is on the roster of each of its crew, and is made only once. So is each time."""

    def __init__(self, in_runs: bool) -> None:
        self._in_runs, self._legs = in_runs, dict[bytes, Leg]()
        self._times: dict[str, Callable[[bytes], object]] = {
            "Timestamp": cache(lambda encoded: messages.read_instant(Timestamp.FromString(encoded), "")),
            "Duration": cache(lambda encoded: messages.read_duration(Duration.FromString(encoded), "")),
        }

    def read(self, given: Sequence[pb.Roster]) -> list[Roster] | None:
        with suppress(Refusal, InputError, _Unsound):
            twins = [each for each in given if each.HasField("published")]
            if any(each.published.HasField("published") for each in twins):
                return None
            published = iter(self._rosters([it.published for it in twins], [it.base for it in twins], repeat(None)))
            own = (next(published) if each.HasField("published") else None for each in given)
            return self._rosters(given, repeat(""), own)
        return None

    def _rosters(self, given: Sequence[pb.Roster], bases: Iterable[str], published: Iterable[object]) -> list[Roster]:
        """`bases` are for those that state none."""
        if not given:
            return []
        trips = [each.pairings[:] for each in given]
        sizes, loose = [[len(it.legs) for it in own] for own in trips], [len(each.legs) for each in given]
        activities, histories = [len(each.activities) for each in given], [each.history for each in given]
        totals = [len(each.totals) for each in histories]
        messages.require_small(max(map(sum, zip(map(sum, sizes), loose, activities, strict=True))), max(totals), "")
        rosters = Columns.of(pb.Roster, given)
        legs = self._flights(
            [*Columns(pb.Pairing, rosters.joined("pairings")).joined("legs"), *rosters.joined("legs")],
            chain.from_iterable(map(attrgetter("legs"), chain(*trips, given))),
            [*(size for own in sizes for size in own), *loose],
        )
        bases = [each.base or base for each, base in zip(given, bases, strict=False)]
        earlier = self._read(Total, pb.Total, Columns(pb.History, rosters.joined("history")).joined("totals"))
        columns: dict[str, Iterable[object]] = {
            "id": map(attrgetter("id"), given),
            "base": bases,
            "pairings": _cut(_pairings(trips, bases, legs), map(len, trips)),
            "activities": _cut(self._read(Activity, pb.Activity, rosters.joined("activities")), activities),
            "legs": legs[-len(given) :],
            "category": map(attrgetter("category"), given),
            "history": _histories(histories, _cut(earlier, totals)),
            "start": _instants(given, "start"),
            "end": _instants(given, "end"),
            "attributes": rosters.repeated("attributes", _in_order, dict),
            "published": published,
            "unread": rosters.repeated("unread", tuple, tuple),
        }
        return from_columns(Roster, len(given), columns)

    def _flights(self, encoded: Sequence[bytes], parsed: Iterable[pb.Leg], sizes: Sequence[int]) -> list[Sequence[Leg]]:
        """So many legs for each pairing or roster."""
        if not (self._in_runs and encoded):
            return [*_cut(self._as_objects(encoded), sizes)]
        given = Columns(pb.Leg, encoded, parsed)
        stating = given.having("attributes", *PLANNED_TIMES, "notices")
        flights = Flights(
            {name: _minutes(given, name) for name in TIME_FIELDS},
            np.array(given.column("deadhead"), bool),
            given.column,
            dict(zip(stating, self._as_objects([encoded[row] for row in stating]), strict=True)),
        )
        if not flights.are_sound:
            raise _Unsound
        return [flights.between(*edges) for edges in pairwise((0, *accumulate(sizes)))]

    def _as_objects(self, encoded: Sequence[bytes]) -> Iterator[Leg]:
        new = [*filterfalse(self._legs.__contains__, dict.fromkeys(encoded))]
        self._legs.update(zip(new, self._read(Leg, pb.Leg, new), strict=True))
        return map(self._legs.__getitem__, encoded)

    def _read(self, kind: type[Record], form: Any, encoded: Sequence[bytes]) -> list[Record]:
        if not encoded:
            return []
        given, columns = Columns(form, encoded), dict[str, Iterable[object]]()
        for name, held in _fields_of(form).items():
            if not held:
                columns[name] = given.column(name)
            elif held == "map":
                columns[name] = given.repeated(name, _in_order, dict)
            elif name == "notices":
                columns[name] = given.repeated(name, partial(messages.read_notices, field=name), tuple)
            elif name in ("departure", "arrival", "start", "end") and given.count(name) < len(encoded):
                raise _Unsound
            else:
                columns[name] = given.optional(name, self._times[held])
        return from_columns(kind, len(encoded), columns)


@cache
def _fields_of(form: Any) -> dict[str, str]:
    """By name, the type of message that each field holds, if any."""
    fields = form.DESCRIPTOR.fields
    return {it.name: "map" if is_map(it) else it.message_type.name if it.message_type else "" for it in fields}


def _pairings(trips: Sequence[Sequence[pb.Pairing]], bases: Sequence[str], legs: Iterable[object]) -> list[Pairing]:
    given = [each for own in trips for each in own]
    columns: dict[str, Iterable[object]] = {
        "id": map(attrgetter("id"), given),
        "base": (each.base or base for own, base in zip(trips, bases, strict=True) for each in own),
        "legs": legs,
        "cost": repeat(None),
        "seats": map(_in_order, map(attrgetter("seats"), given)),
    }
    return from_columns(Pairing, len(given), columns)


def _histories(given: Sequence[pb.History], totals: Iterable[object]) -> list[History]:
    columns = {"totals": totals, "acclimatised_to": map(attrgetter("acclimatised_to"), given)}
    columns |= {name: _instants(given, name) for name in ("away_since", "recovery_rest_end")}
    return from_columns(History, len(given), columns)


def _instants(given: Iterable[Any], name: str) -> Iterable[object]:
    return [messages.read_instant(getattr(each, name), "") if each.HasField(name) else None for each in given]


def _minutes(given: Columns, name: str) -> NDArray[np.float64]:
    """With NaN where a leg has no such time."""
    minutes = np.full(len(given), np.nan)
    if encoded := given.joined(name):
        times = Columns(Timestamp, encoded)
        if times.count("seconds") < len(times) or times.count("nanos"):
            raise _Unsound
        seconds = times.numbers("seconds")
        if ((seconds < messages.EARLIEST) | (seconds >= messages.LATEST) | (seconds % 60 > 0)).any():
            raise _Unsound
        minutes[given.having(name) if len(times) < len(given) else slice(None)] = seconds // 60
    return minutes


def _in_order(texts: Any) -> dict[str, Any]:
    return dict(sorted(texts.items())) if texts else {}


def _cut(items: Iterable[_Item], sizes: Iterable[int]) -> Iterator[tuple[_Item, ...]]:
    return map(tuple, map(islice, repeat(iter(items)), sizes))

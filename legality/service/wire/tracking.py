"""The messages of the stream `Track`."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from typing import Any

from legality.model.alerts import AlertChanges
from legality.model.updates import Sickness, Update
from legality.service.v1 import tracking_pb2 as pb
from legality.service.wire.messages import read_instant
from legality.service.wire.records import read_record, write_record
from legality.service.wire.refusals import blaming

_PART = 2_000
_LISTS = [each.name for each in fields(AlertChanges) if each.name != "decision_id"]


def update_requests(updates: Sequence[Update | Sickness]) -> Iterator[pb.TrackRequest]:
    for first in range(0, len(updates), _PART):
        request = pb.TrackRequest(more=True)
        for each in updates[first : first + _PART]:
            write_record(request.updates.add() if isinstance(each, Update) else request.sickness.add(), each)
        yield request


def read_updates(request: pb.TrackRequest) -> Iterator[Update | Sickness]:
    for at, each in enumerate(request.updates):
        field, names = f"updates[{at}]", ("departure", "arrival", "issued", "planned_departure")
        with blaming(field):
            times: dict[str, Any] = {
                name: read_instant(getattr(each, name), f"{field}.{name}")
                for name in names
                if each.HasField(name)  # type: ignore[arg-type]
            }
            yield Update(each.id, each.status, destination=each.destination, origin=each.origin, **times)
    for at, spell in enumerate(request.sickness):
        with blaming(field := f"sickness[{at}]"):
            start, end = read_instant(spell.start, f"{field}.start"), read_instant(spell.end, f"{field}.end")
            yield Sickness(spell.crew, start, end)


def responses(changes: AlertChanges) -> Iterator[pb.TrackResponse]:
    """One answer, in parts that stay under gRPC's usual limit on a message."""
    size = max(1, *(len(getattr(changes, name)) for name in _LISTS))
    for first in range(0, size, step := _PART // 4):
        part = AlertChanges(**{name: getattr(changes, name)[first : first + step] for name in _LISTS})
        yield write_record(pb.TrackResponse(more=first + step < size), part)


def read_changes(answer: Iterable[pb.TrackResponse]) -> AlertChanges:
    whole = pb.TrackResponse()
    for part in answer:
        whole.MergeFrom(part)
    return read_record(whole, AlertChanges)

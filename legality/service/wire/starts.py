"""Where each person of a stream of continuations stands, as a message and back."""

from legality.service.v1 import stream_pb2 as pb
from legality.stream import DutyUnderWay, FixedEntry, Start


def start_message(start: Start) -> pb.Start:
    return pb.Start(
        airport=start.airport,
        since=start.since,
        current=start.current,
        current_duties=start.current_duties,
        goes_on=start.goes_on,
        duty=pb.DutyUnderWay(**start.duty._asdict()) if start.duty else None,
        fixed=[pb.FixedEntry(**each._asdict()) for each in start.fixed],
        on_call=[pb.MinuteSpan(start=begins, end=ends) for begins, ends in start.on_call],
        period=pb.MinuteSpan(start=start.period[0], end=start.period[1]),
        breaches=start.breaches,
        connects_like=start.connects_like,
    )


def read_start(message: pb.Start) -> Start:
    duty = message.duty
    departure = duty.departure if duty.HasField("departure") else None
    return Start(
        airport=message.airport,
        since=message.since,
        current=tuple(message.current),
        current_duties=tuple(message.current_duties),
        goes_on=message.goes_on,
        duty=DutyUnderWay(duty.report, departure, duty.legs, duty.operated) if message.HasField("duty") else None,
        fixed=tuple(FixedEntry(it.start, it.end, it.origin, it.destination, it.kind) for it in message.fixed),
        on_call=tuple((each.start, each.end) for each in message.on_call),
        period=(message.period.start, message.period.end),
        breaches=tuple(message.breaches),
        connects_like=message.connects_like,
    )

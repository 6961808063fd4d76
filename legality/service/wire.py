"""The model as readable messages, and back. What arrives is checked, and a fault names its field."""

from collections.abc import Iterable
from datetime import UTC, datetime

from google.protobuf.internal.containers import RepeatedCompositeFieldContainer as Repeated
from google.protobuf.timestamp_pb2 import Timestamp

from legality.errors import InputError
from legality.model.legs import Leg, Pairing
from legality.model.times import YEARS
from legality.model.verdicts import Verdict, Violation
from legality.service import limits
from legality.service.faults import Reason, Refusal, require_at_most
from legality.service.v1 import model_pb2 as pb

_EARLIEST, _LATEST = (int(datetime(year, 1, 1, tzinfo=UTC).timestamp()) for year in (YEARS.start, YEARS.stop))


def add_legs(messages: Repeated[pb.Leg], legs: Iterable[Leg]) -> None:
    for leg in legs:
        message = messages.add(
            id=leg.id,
            origin=leg.origin,
            destination=leg.destination,
            deadhead=leg.deadhead,
            flight=leg.flight,
            fleet=leg.fleet,
            tail=leg.tail,
            carry=leg.carry,
        )
        message.departure.seconds = int(leg.departure.timestamp())
        message.arrival.seconds = int(leg.arrival.timestamp())
        if leg.report:
            message.report.seconds = int(leg.report.timestamp())
        if leg.release:
            message.release.seconds = int(leg.release.timestamp())
        if leg.attributes:
            message.attributes.update(leg.attributes)


def read_legs(messages: Iterable[pb.Leg], field: str) -> list[Leg]:
    legs: list[Leg] = []
    try:
        for message in messages:
            attributes = message.attributes
            legs.append(
                Leg(
                    message.id,
                    message.origin or _missing("origin"),
                    message.destination or _missing("destination"),
                    read_instant(message.departure, "departure"),
                    read_instant(message.arrival, "arrival"),
                    deadhead=message.deadhead,
                    flight=message.flight,
                    fleet=message.fleet,
                    tail=message.tail,
                    carry=message.carry,
                    report=read_instant(message.report, "report") if message.HasField("report") else None,
                    release=read_instant(message.release, "release") if message.HasField("release") else None,
                    attributes=dict(sorted(attributes.items())) if attributes else {},
                )
            )
    except Refusal as refusal:
        raise Refusal(refusal.reason, refusal.message, f"{field}[{len(legs)}].{refusal.field}") from None
    except InputError as error:
        raise Refusal.of(error, f"{field}[{len(legs)}]") from None
    return legs


def read_instant(message: Timestamp, field: str) -> datetime:
    seconds = message.seconds
    if not _EARLIEST <= seconds < _LATEST:
        if not seconds:
            _missing(field)
        raise Refusal(Reason.BAD_INPUT, f"this is not in the years {YEARS[0]} to {YEARS[-1]}; check its unit", field)
    if seconds % 60 or message.nanos:
        raise Refusal(Reason.BAD_INPUT, "this has seconds; round it to a whole minute", field)
    return datetime.fromtimestamp(seconds, UTC)


def _missing(field: str) -> str:
    raise Refusal(Reason.BAD_INPUT, "this is required; set it", field)


def write_pairing(message: pb.Pairing, pairing: Pairing) -> None:
    message.id, message.base = pairing.id, pairing.base
    add_legs(message.legs, pairing.legs)


def read_pairing(message: pb.Pairing, field: str) -> Pairing:
    require_at_most(len(message.legs), limits.SEQUENCE_LEGS, "legs", f"{field}.legs", "check a shorter period")
    if not message.legs:
        _missing(f"{field}.legs")
    return Pairing(message.id, message.base or _missing(f"{field}.base"), read_legs(message.legs, f"{field}.legs"))


def verdict_message(verdict: Verdict) -> pb.Verdict:
    return pb.Verdict(
        id=verdict.id,
        legal=verdict.legal,
        cost=verdict.cost,
        violations=map(violation_message, verdict.violations),
        warnings=map(violation_message, verdict.warnings),
        assumptions=verdict.assumptions,
    )


def read_verdict(message: pb.Verdict, revision: str) -> Verdict:
    return Verdict(
        id=message.id,
        legal=message.legal,
        cost=message.cost,
        violations=tuple(map(read_violation, message.violations)),
        warnings=tuple(map(read_violation, message.warnings)),
        assumptions=tuple(message.assumptions),
        revision=revision,
    )


def violation_message(violation: Violation) -> pb.Violation:
    return pb.Violation(
        rule=violation.rule,
        source=violation.source,
        actual=violation.actual,
        limit=violation.limit,
        legs=violation.legs,
        message=violation.message,
    )


def read_violation(message: pb.Violation) -> Violation:
    return Violation(
        rule=message.rule,
        source=message.source,
        actual=_number(message.actual) if message.HasField("actual") else None,
        limit=_number(message.limit) if message.HasField("limit") else None,
        legs=tuple(message.legs),
        message=message.message,
    )


def _number(value: float) -> float:
    """Whole numbers are ints, as the engine gives them, so that JSON reads the same from either."""
    return int(value) if value.is_integer() else value

"""Legs, pairings and rosters as messages, and back. What arrives is checked, and a fault names its field."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any, TypeVar

from google.protobuf.duration_pb2 import Duration
from google.protobuf.internal.containers import RepeatedCompositeFieldContainer as Repeated
from google.protobuf.message import Message
from google.protobuf.timestamp_pb2 import Timestamp

from legality.errors import Code, InputError
from legality.model import notices
from legality.model.history import MOST_TOTALS, History, Total
from legality.model.legs import PLANNED_TIMES, Leg, Pairing, states_plan
from legality.model.rosters import Activity, Roster, name_of
from legality.model.times import YEARS
from legality.service.v1 import model_pb2 as pb
from legality.service.wire import limits
from legality.service.wire.records import write_record
from legality.service.wire.refusals import Reason, Refusal, bad_input, blaming, require_at_most

EARLIEST, LATEST = (int(datetime(year, 1, 1, tzinfo=UTC).timestamp()) for year in (YEARS.start, YEARS.stop))

_Subject = TypeVar("_Subject", bound=Pairing | Roster)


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
        if states_plan(leg):
            for name in (name for name in PLANNED_TIMES if getattr(leg, name)):
                getattr(message, name).seconds = int(getattr(leg, name).timestamp())
            _add_notices(message.notices, leg.notices)


def _add_notices(messages: Repeated[pb.Notification], told: Iterable[notices.Notice]) -> None:
    for notice in told:
        write_record(messages.add(), notice)


def read_notices(messages: Sequence[pb.Notification], field: str) -> tuple[notices.Notice, ...]:
    require_at_most(len(messages), limits.NOTICES, "notices", field, "give those of this duty alone")
    found = []
    for number, each in enumerate(messages):
        report = _instants(each, f"{field}[{number}]", "report").get("report")
        found.append(notices.Notice(each.kind, read_instant(each.at, f"{field}[{number}].at"), report))
    return tuple(found)


def _read_leg(message: pb.Leg) -> Leg:
    attributes = message.attributes
    has: Callable[[Any], bool] = message.HasField
    plan: dict[str, Any] = {name: read_instant(getattr(message, name), name) for name in PLANNED_TIMES if has(name)}
    return Leg(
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
        notices=read_notices(message.notices, "notices") if message.notices else (),
        **plan,
    )


def read_legs(messages: Iterable[pb.Leg], field: str) -> list[Leg]:
    legs: list[Leg] = []
    try:
        for message in messages:
            legs.append(_read_leg(message))
    except Refusal as refusal:
        raise Refusal(refusal.reason, refusal.diagnostic, f"{field}[{len(legs)}].{refusal.field}") from None
    except InputError as error:
        raise Refusal.of(error, f"{field}[{len(legs)}]") from None
    return legs


def read_instant(message: Timestamp, field: str) -> datetime:
    seconds = message.seconds
    if not EARLIEST <= seconds < LATEST:
        if not seconds:
            _missing(field)
        raise bad_input(Code.BAD_TIME, f"this is not in the years {YEARS[0]} to {YEARS[-1]}", "check its unit", field)
    if seconds % 60 or message.nanos:
        raise bad_input(Code.BAD_TIME, "this has seconds", "round it to a whole minute", field)
    return datetime.fromtimestamp(seconds, UTC)


def _missing(field: str) -> str:
    raise bad_input(Code.MISSING_VALUE, "this is required", "set it", field)


def write_pairing(message: pb.Pairing, pairing: Pairing) -> None:
    message.id, message.base = pairing.id, pairing.base
    add_legs(message.legs, pairing.legs)
    if pairing.seats:
        message.seats.update(pairing.seats)


def read_pairing(message: pb.Pairing, field: str, base: str = "") -> Pairing:
    require_at_most(len(message.legs), limits.SEQUENCE_LEGS, "legs", f"{field}.legs", "check a shorter period")
    if not message.legs:
        _missing(f"{field}.legs")
    base = message.base or base or _missing(f"{field}.base")
    legs = read_legs(message.legs, f"{field}.legs")
    if not message.seats:
        return Pairing(message.id, base, legs)
    with blaming(f"{field}.seats"):
        return Pairing(message.id, base, legs, seats=dict(sorted(message.seats.items())))


def needs_receipt(roster: Roster) -> bool:
    """Whether it holds what an early 0.1.x server drops without a word, so that the answer must say `read_in_full`."""
    return bool(roster.published) or any(total.others for total in roster.history.totals)


def has_plan(item: Pairing | Roster | Activity) -> bool:
    """Whether it states planned times or notices."""
    if isinstance(item, Activity):
        return bool(item.planned_report or item.notices)
    return any(map(states_plan, item.timeline.legs if isinstance(item, Roster) else item.legs))


def write_roster(message: pb.Roster, roster: Roster) -> None:
    message.id, message.base, message.category = roster.id, roster.base, roster.category
    message.attributes.update(roster.attributes)
    message.unread.extend(roster.unread)
    for pairing in roster.pairings:
        write_pairing(message.pairings.add(), pairing)
    add_legs(message.legs, roster.legs)
    for activity in roster.activities:
        write_activity(message.activities.add(), activity)
    if roster.published:
        write_roster(message.published, roster.published)
    write_record(message.history, roster.history)
    for name in ("start", "end"):
        if instant := getattr(roster, name):
            getattr(message, name).seconds = int(instant.timestamp())


def write_activity(message: pb.Activity, activity: Activity) -> None:
    message.id, message.kind, message.airport = activity.id, name_of(activity), activity.airport
    message.start.seconds, message.end.seconds = int(activity.start.timestamp()), int(activity.end.timestamp())
    if activity.attributes:
        message.attributes.update(activity.attributes)
    if activity.planned_report:
        message.planned_report.seconds = int(activity.planned_report.timestamp())
    _add_notices(message.notices, activity.notices)


def require_small(entries: int, totals: int, field: str) -> None:
    """Of one roster."""
    require_at_most(entries, limits.SEQUENCE_LEGS, "entries", field, "put earlier work in the history")
    require_at_most(totals, MOST_TOTALS, "totals", f"{field}.history.totals", "add up the older ones")


def read_roster(message: pb.Roster, field: str, base: str = "") -> Roster:
    """Entry by entry, which is slow. `rosters` reads those that are sound."""
    require_small(limits.size_of(message), len(message.history.totals), field)
    base = message.base or base or _missing(f"{field}.base")
    period, published = _instants(message, field, "start", "end"), None
    if message.HasField("published"):
        if message.published.HasField("published"):
            raise Reason.BAD_INPUT.refusal(
                "this has a published roster of its own", "leave that out", f"{field}.published"
            )
        published = read_roster(message.published, f"{field}.published", base)
    with blaming(field):
        return Roster(
            message.id,
            base,
            [read_pairing(each, f"{field}.pairings[{at}]", base) for at, each in enumerate(message.pairings)],
            [read_activity(each, f"{field}.activities[{at}]") for at, each in enumerate(message.activities)],
            legs=read_legs(message.legs, f"{field}.legs"),
            category=message.category,
            history=_read_history(message.history, f"{field}.history"),
            attributes=dict(sorted(message.attributes.items())),
            published=published,
            unread=message.unread[:],
            start=period.get("start"),
            end=period.get("end"),
        )


def read_activity(message: pb.Activity, field: str) -> Activity:
    start, end = read_instant(message.start, f"{field}.start"), read_instant(message.end, f"{field}.end")
    attributes = dict(sorted(message.attributes.items())) if message.attributes else {}
    try:
        told = read_notices(message.notices, f"{field}.notices") if message.notices else ()
        planned = _instants(message, field, "planned_report").get("planned_report")
        stated: dict[str, Any] = {"attributes": attributes, "planned_report": planned, "notices": told}
        return Activity(message.id, message.kind, start, end, airport=message.airport, **stated)
    except InputError as error:
        raise Refusal.of(error, field) from None


def _read_history(message: pb.History, field: str) -> History:
    totals = [_read_total(each, f"{field}.totals[{at}]") for at, each in enumerate(message.totals)]
    instants = _instants(message, field, "away_since", "recovery_rest_end")
    with blaming(field):
        return History(totals=totals, acclimatised_to=message.acclimatised_to, **instants)


def _read_total(message: pb.Total, field: str) -> Total:
    given = (name for name in ("duty", "block", "fdp") if message.HasField(name))
    amounts = {name: read_duration(getattr(message, name), f"{field}.{name}") for name in given}
    start, end = read_instant(message.start, f"{field}.start"), read_instant(message.end, f"{field}.end")
    try:
        return Total(start, end, **amounts, others=dict(sorted(others.items())) if (others := message.others) else {})
    except InputError as error:
        raise Refusal.of(error, field) from None


def read_duration(message: Duration, field: str) -> timedelta:
    if not 0 <= message.seconds < LATEST or message.seconds % 60 or message.nanos:
        raise bad_input(
            Code.BAD_TIME,
            "this duration has seconds, or is out of range",
            "give whole minutes, and not below zero",
            field,
        )
    return timedelta(seconds=message.seconds)


def _instants(message: Message, field: str, *names: str) -> dict[str, datetime]:
    """Those of the optional instants that are set."""
    return {name: read_instant(getattr(message, name), f"{field}.{name}") for name in names if message.HasField(name)}


def in_parts(subjects: Sequence[_Subject], most: int, added: int = 0) -> Iterator[Sequence[_Subject]]:
    """Parts of about `most` legs, and at least one. Each roster is to get `added` legs more."""
    start = size = 0
    for stop, subject in enumerate(subjects):
        if size >= most:
            yield subjects[start:stop]
            start, size = stop, 0
        if isinstance(subject, Roster):
            size += limits.weight_of(subject) + added
        else:
            size += len(subject.legs)
    yield subjects[start:]

"""The arguments of the questions as messages, and back."""

from collections.abc import Mapping
from datetime import datetime
from typing import TypeVar

from legality.errors import Code
from legality.model.answers import Change, NoticeGiven, Order, Retiming
from legality.model.legs import Pairing
from legality.model.rosters import Activity, Roster
from legality.model.times import in_utc
from legality.questions.changes import require_notice
from legality.service.v1 import service_pb2 as pb
from legality.service.wire import messages
from legality.service.wire.records import write_record
from legality.service.wire.refusals import bad_input

NOTICES: dict[NoticeGiven, pb.Notice.ValueType] = {
    "unknown": pb.NOTICE_UNSPECIFIED,
    "told": pb.NOTICE_TOLD,
    "reported": pb.NOTICE_REPORTED,
    "new_plan": pb.NOTICE_NEW_PLAN,
}
ORDERS: dict[Order, pb.Order.ValueType] = {
    "given": pb.ORDER_UNSPECIFIED,
    "cost": pb.ORDER_COST,
    "margin": pb.ORDER_MARGIN,
}
_Name = TypeVar("_Name")


def write_change(message: pb.WhatIfRequest | pb.Change, change: Change) -> None:
    """All but its rank, which only one of the two messages has."""
    require_notice(change.notice)
    message.notice, message.carry_delay = NOTICES[change.notice], change.carry_delay
    message.remove.extend(change.remove)
    if change.contact is not None:
        message.contact.FromDatetime(in_utc(change.contact, "the contact"))
    messages.write_roster(message.roster, change.roster)
    for each in change.add:
        if isinstance(each, Pairing):
            messages.write_pairing(message.add.add(), each)
        else:
            messages.write_activity(message.add_activities.add(), each)
    for retiming in change.retime:
        write_record(message.retime.add(), retiming)


def read_change(message: pb.WhatIfRequest | pb.Change, roster: Roster, prefix: str) -> Change:
    """`prefix` leads the name of each of its fields."""
    add: list[Pairing | Activity] = []
    add += (messages.read_pairing(each, f"{prefix}add[{at}]", roster.base) for at, each in enumerate(message.add))
    add += (messages.read_activity(it, f"{prefix}add_activities[{at}]") for at, it in enumerate(message.add_activities))
    return Change(
        roster,
        add=add,
        remove=[*message.remove],
        retime=[_read_retiming(each, f"{prefix}retime[{at}]") for at, each in enumerate(message.retime)],
        notice=read_name(NOTICES, message.notice, f"{prefix}notice"),
        contact=read_contact(message, prefix),
        carry_delay=message.carry_delay,
        rank=message.rank if isinstance(message, pb.Change) else "",
    )


def read_name(names: Mapping[_Name, int], number: int, field: str) -> _Name:
    """That of an enum's value."""
    for name in (name for name, each in names.items() if each == number):
        return name
    problem = f"this server knows no such {field.rpartition('.')[2]}"
    raise bad_input(Code.UNKNOWN_NAME, problem, "choose another, or upgrade it", field)


def read_contact(message: pb.WhatIfRequest | pb.Change | pb.WhoCanFlyRequest, prefix: str = "") -> datetime | None:
    return messages.read_instant(message.contact, f"{prefix}contact") if message.HasField("contact") else None


def _read_retiming(message: pb.Retiming, field: str) -> Retiming:
    departure, arrival = (messages.read_instant(getattr(message, n), f"{field}.{n}") for n in ("departure", "arrival"))
    return Retiming(message.leg, departure, arrival, pairing=message.pairing)

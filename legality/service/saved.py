"""A request, a roster or a list of rosters that was saved in protobuf's JSON form, as the input of a command."""

from dataclasses import replace
from typing import Any

from legality.errors import Code, InputError
from legality.formats.plans.choice import read_choice
from legality.formats.plans.message_form import is_lone_roster, request_in
from legality.formats.text.files import FilePath
from legality.model.description import Choice
from legality.model.legs import Pairing
from legality.model.rosters import Roster
from legality.service.rpcs.table import UNARY
from legality.service.wire import messages
from legality.service.wire.json_form import fields_of, fill
from legality.service.wire.refusals import Refusal
from legality.service.wire.rosters import read_roster, read_rosters


def read_message(found: Any, path: FilePath) -> tuple[Choice, list[Pairing], list[Roster]]:
    """The rules that it chooses, and its pairings and rosters as they stand before any change that it asks about."""
    record = request_in(found)
    record = {"rosters": record} if isinstance(record, list) else record
    record = {"roster": record} if is_lone_roster(record) else record
    kind = max((rpc.request for rpc in UNARY), key=lambda it: len(record.keys() & fields_of(it.DESCRIPTOR).keys()))
    try:
        given = {field.name: value for field, value in fill(kind(), record).ListFields()}
        rosters = [read_roster(given.pop("roster"), "roster")] if "roster" in given else []
        rosters += read_rosters(given.pop("rosters", ()), "rosters")
        for at, change in enumerate(given.pop("changes", ())):
            rosters.append(read_roster(change.roster, f"changes[{at}].roster"))
            given |= {field.name: value for field, value in change.ListFields() if field.name != "roster"}
        pairings = [messages.read_pairing(it, f"pairings[{at}]") for at, it in enumerate(given.pop("pairings", ()))]
        if "pairing" in given and not rosters and not isinstance(given["pairing"], str):
            pairings.append(messages.read_pairing(given.pop("pairing"), "pairing"))
    except Refusal as refusal:
        place = f"{path}: {refusal.field}" if refusal.field else str(path)
        raise InputError(replace(refusal.diagnostic, place=place)) from None
    if not (pairings or rosters):
        raise Code.EMPTY_INPUT.error("this request holds no roster or pairing", "give one that does", path)
    if unread := [f"'{name}'" for name in given if name != "rules"]:
        problem = f"nothing reads the request's {', '.join(unread)}"
        Code.UNREAD.warn(problem, "only its rosters or pairings are judged, as they stand", path)
    return read_choice(record, path), pairings, rosters

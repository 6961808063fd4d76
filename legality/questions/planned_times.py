"""Writing the plan and the notices on entries, and taking them off."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any, TypeVar

from legality.model.keys import Entry
from legality.model.legs import PLANNED_TIMES, Leg, Pairing, plain_name
from legality.model.notices import Notice
from legality.model.times import MINUTE, format_duration
from legality.model.values import Type, parse_quantity
from legality.questions.examiner import Declared, Duty

_Entry = TypeVar("_Entry", bound=Entry)
_CALLS = ("call", "first_call")
# What a flight was planned to be holds for any crew.
_OF_THE_FLIGHT = "planned_block"


def marked(entry: _Entry, marks: Mapping[str, str]) -> _Entry:
    return replace(entry, attributes=_others(entry, {*map(plain_name, marks)}) | dict(marks))


def is_marked_actual(entry: Entry) -> bool:
    marks = (text for name, text in entry.attributes.items() if text and plain_name(name) == "actual")
    return any(parse_quantity(text, Type.TRUTH) for text in marks)


def states(declared: Declared, entry: Entry, field: str) -> bool:
    """Whether it gives a planned time, as that field or as an attribute."""
    names = (name for name, text in entry.attributes.items() if text)
    return bool(getattr(entry, field, None)) or any(declared.fields.get(plain_name(name)) == field for name in names)


def states_call(declared: Declared, entry: Entry) -> bool:
    return any(each.kind == "call" for each in entry.notices) or any(states(declared, entry, it) for it in _CALLS)


def with_plan(declared: Declared, leg: Leg, old: Leg, duty: Duty) -> Leg:
    """With its `old` times as the planned ones, where it states none. They are those before any delay of the report.

    Only the roster can say what was planned for a duty that has been flown.
    """
    if duty.is_actual:
        return leg
    delay = duty.report - duty.planned_report
    if states(declared, leg, "planned_arrival"):
        return leg
    overran = any(plain_name(name) == "airbornedelay" for name in leg.attributes)
    block = old.arrival - old.departure
    if states(declared, leg, "planned_departure"):
        # The old arrival has that departure's delay in it.
        leg = replace(leg, planned_arrival=leg.planned_departure and leg.planned_departure + block)
    else:
        leg = replace(leg, planned_departure=old.departure - delay, planned_arrival=old.arrival - delay)
    if overran or not declared.needs_block or states(declared, leg, _OF_THE_FLIGHT):
        return leg
    names = [name for name, field in declared.fields.items() if field == _OF_THE_FLIGHT]
    return marked(leg, dict.fromkeys(names, format_duration(block / MINUTE)))


def new_plan(declared: Declared, entry: _Entry, *, same_block: bool = False) -> _Entry:
    """Without an earlier plan, its delays, or how the day went. Its calls stay."""
    kept = (*_CALLS, _OF_THE_FLIGHT) if same_block else _CALLS
    names = {name for name, field in declared.fields.items() if field not in kept} | declared.flown
    calls = [Notice(each.kind, each.at) for each in entry.notices if each.kind == "call"]
    times: dict[str, Any] = dict.fromkeys(PLANNED_TIMES if isinstance(entry, Leg) else ["planned_report"])
    return replace(entry, attributes=_others(entry, names - declared.required), notices=calls, **times)


def movable(declared: Declared, entry: _Entry) -> _Entry:
    """As a new plan with no other instants either, since those are untrue once it is moved."""
    entry = new_plan(declared, entry, same_block=True)
    return replace(entry, attributes=_others(entry, declared.instants - declared.required), notices=())


def reassigned(declared: Declared, pairing: Pairing) -> tuple[Pairing, list[str]]:
    """Its new crew never had the plan that another had. A pairing that has been flown stays as it is."""
    legs = tuple(new_plan(declared, leg, same_block=True) for leg in pairing.legs)
    if legs == pairing.legs or any(map(is_marked_actual, pairing.legs)):
        return pairing, []
    note = f"{pairing.id} is a new plan for this crew, so what it states of an earlier plan or a delay is left out"
    return replace(pairing, legs=legs), [note]


def without_calls(declared: Declared, entry: _Entry) -> _Entry:
    if not states_call(declared, entry):
        return entry
    names = {name for name, field in declared.fields.items() if field in _CALLS}
    others = [each for each in entry.notices if each.kind != "call"]
    return replace(entry, attributes=_others(entry, names), notices=others)


def called(declared: Declared, legs: Iterable[Leg], contact: datetime) -> list[Leg]:
    """With this call on the first leg, in place of any that they state."""
    first, *others = (without_calls(declared, leg) for leg in legs)
    return [replace(first, notices=[*first.notices, Notice("call", contact)]), *others]


def _others(entry: Entry, names: Collection[str]) -> dict[str, str]:
    return {name: text for name, text in entry.attributes.items() if plain_name(name) not in names}

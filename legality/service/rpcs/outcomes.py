"""What `legality replay` compares of each kind of response."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any

from legality.model.answers import CallOut, Candidate, Consequences, Lateness, Limit
from legality.model.times import format_instant
from legality.model.values import Type, format_quantity
from legality.model.verdicts import Verdict, Violation
from legality.service.v1 import service_pb2 as pb
from legality.service.wire.records import read_record


@dataclass(frozen=True, slots=True)
class Comparable:
    """One verdict or limit. All but the wording of its `messages` must be equal for a decision to be reproduced."""

    subject: str
    words: str
    cost: float
    broken: frozenset[tuple[object, ...]]
    messages: dict[tuple[object, ...], str] = field(compare=False)
    legs: dict[tuple[object, ...], tuple[str, ...]] = field(compare=False)


def _comparable(
    subject: str, words: str, cost: float, violations: Sequence[Violation], warnings: Sequence[Violation] = ()
) -> Comparable:
    broken: dict[tuple[object, ...], tuple[str, Violation]] = {
        (label, each.rule, each.legs, each.actual, each.limit): (label, each)
        for label, found in (("", violations), ("warning: ", warnings))
        for each in found
    }
    messages = {key: f"{label}{each.message} ({each.rule})" for key, (label, each) in broken.items()}
    legs = {key: each.legs for key, (_, each) in broken.items()}
    return Comparable(subject, words, cost, frozenset(broken), messages, legs)


def _of_verdict(message: Any, suffix: str = "") -> Comparable:
    it = read_record(message, Verdict)
    words = ("legal" if it.legal else "ILLEGAL") + (f", cost {it.cost:,.2f}" if it.cost else "")
    return _comparable(it.id + suffix, words, round(it.cost, 6), it.violations, it.warnings)


def _of_limit(subject: str, limit: Limit) -> Comparable:
    instants = [format_instant(each.instant) if each.instant else "none" for each in (limit, *limit.later)]
    return _comparable(subject, ", or for some delays ".join(instants), 0, limit.reasons)


def check(message: pb.CheckResponse) -> Iterator[Comparable]:
    return map(_of_verdict, message.verdicts)


def what_if(message: pb.WhatIfResponse) -> list[Comparable]:
    it = read_record(message, Consequences)
    moved = [f"{each.leg} {format_instant(each.departure)} to {format_instant(each.arrival)}" for each in it.retimed]
    changed = ", ".join([*moved, *(f"{id} taken off" for id in it.taken_off)]) or "none"
    verdicts = [_of_verdict(message.before, ", before"), _of_verdict(message.after, ", after")]
    return [*verdicts, _comparable(f"{it.after.id}, entries", changed, 0, ())]


def what_if_together(message: pb.WhatIfTogetherResponse) -> list[Comparable]:
    return [part for each in message.rosters for part in what_if(each)]


def how_late(message: pb.HowLateResponse) -> Iterator[Comparable]:
    lateness = read_record(message, Lateness)
    for name in ("latest", "latest_with_discretion", "earliest_report"):
        yield _of_limit(name, getattr(lateness, name))
    if lateness.latest_keeping_roster:
        yield _of_limit("latest_keeping_roster", lateness.latest_keeping_roster)
        yield _comparable("knock_on", "some" if lateness.knock_on else "none", 0, lateness.knock_on)
    if lateness.latest_release:
        yield _of_limit("latest_release", lateness.latest_release)


def who_can_fly(message: pb.WhoCanFlyResponse) -> Iterator[Comparable]:
    yield from map(_of_verdict, sorted([*message.legal, *message.illegal], key=attrgetter("id")))
    for call in (read_record(each, CallOut) for each in message.call_outs):
        yield _of_limit(f"{call.roster}, latest_call", call.latest_call)
        yield _of_limit(f"{call.roster}, latest_report", call.latest_report)
    for name in ("ranked", "already_illegal"):
        candidates = (read_record(each, Candidate) for each in getattr(message, name))
        yield _comparable(name, ", ".join(map(_of_candidate, candidates)) or "nobody", 0, ())


def _of_candidate(it: Candidate) -> str:
    words = [f"adds {it.added_cost:,.2f}"]
    if it.tightest and it.tightest.margin is not None:
        words.append(f"margin {format_quantity(it.tightest.margin, Type.DURATION)} on {it.tightest.rule}")
    if it.latest_call:
        words.append(f"latest call {_of_limit('', it.latest_call).words}")
    return f"{it.verdict.id} ({'; '.join(words)})"


def headroom(message: pb.HeadroomResponse) -> Iterator[Comparable]:
    """One for the whole answer, since other rules may cap other totals."""
    totals: dict[tuple[object, ...], str] = {}
    for each in message.totals:
        used, limit, room = (format_quantity(it, Type(each.unit)) for it in (each.used, each.limit, each.room))
        totals[each.rule, used, limit, room] = f"{used} used of {limit}, and room for {room} ({each.rule})"
    words = f"{len(totals)} capped total{'s' * (len(totals) != 1)}"
    yield Comparable(message.roster, words, 0, frozenset(totals), totals, dict.fromkeys(totals, ()))


def drop_unlogged(response: Any, logged: Any) -> None:
    """Clear the parts of a fresh answer that the older server which logged it did not give."""
    if isinstance(logged, pb.HowLateResponse) and not logged.HasField("latest_keeping_roster"):
        response.ClearField("latest_keeping_roster")
        for limit in (response.latest, response.latest_with_discretion):
            limit.ClearField("later")
    if isinstance(logged, pb.HowLateResponse) and not logged.HasField("latest_release"):
        response.ClearField("latest_release")
    if isinstance(logged, pb.WhoCanFlyResponse) and not logged.understood:
        response.ClearField("already_illegal")
    if isinstance(logged, pb.WhoCanFlyResponse) and not logged.call_outs:
        response.ClearField("call_outs")

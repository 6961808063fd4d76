"""Each unary RPC as a function from its request to its response."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from google.protobuf.timestamp_pb2 import Timestamp

from legality.errors import Code
from legality.formats.text.files import without_collector
from legality.model.answers import Retiming, RulesetSummary
from legality.model.kinds import KINDS
from legality.model.legs import Pairing
from legality.model.rosters import Roster, with_kinds
from legality.model.version import ENGINE_VERSION
from legality.questions import availability, changes, lateness
from legality.questions.drafts import Draft
from legality.questions.offers import checked_contact
from legality.service.rpcs.cancellation import CancellableEngine
from legality.service.v1 import model_pb2
from legality.service.v1 import service_pb2 as pb
from legality.service.wire import messages
from legality.service.wire.records import write_record
from legality.service.wire.refusals import bad_input, blaming


@without_collector()
def check(engine: CancellableEngine, request: pb.CheckRequest) -> pb.CheckResponse:
    pairings = [messages.read_pairing(each, f"pairings[{at}]") for at, each in enumerate(engine.each(request.pairings))]
    rosters = _read_rosters(engine, request.rosters)
    response = pb.CheckResponse(revision=engine.revision, engine_version=ENGINE_VERSION, read_in_full=_receipt(rosters))
    for field, subjects in (("pairings", pairings), ("rosters", rosters)):
        with blaming(field):
            for verdict in engine.each(engine.check(subjects, explain=request.explain, trace=request.trace)):
                write_record(response.verdicts.add(), verdict)
    return response


def evaluate(engine: CancellableEngine, request: pb.EvaluateRequest) -> pb.EvaluateResponse:
    pairings = [messages.read_pairing(each, f"pairings[{at}]") for at, each in enumerate(engine.each(request.pairings))]
    subjects: list[Pairing | Roster] = [*pairings, *_read_rosters(engine, request.rosters)]
    response = pb.EvaluateResponse(revision=engine.revision, engine_version=ENGINE_VERSION)
    with blaming("expression"):
        for values in engine.evaluate(request.expression, subjects, request.trace):
            write_record(response.results.add(), values)
    return response


def what_if(engine: CancellableEngine, request: pb.WhatIfRequest) -> pb.WhatIfResponse:
    roster, remove = _read_roster(engine, request.roster), list(request.remove)
    add = [messages.read_pairing(each, f"add[{at}]", roster.base) for at, each in enumerate(request.add)]
    retime = [_read_retiming(each, f"retime[{at}]") for at, each in enumerate(request.retime)]
    notice = next((name for name, number in messages.NOTICES.items() if number == request.notice), None)
    if notice is None:
        raise bad_input(
            Code.UNKNOWN_NAME, "this server knows no such notice", "choose another, or upgrade it", "notice"
        )
    # These steps are tried first only to learn which field is at fault.
    with blaming("contact"):
        contact = checked_contact(add, _read_contact(request))
    with blaming("remove"):
        kept = changes.without(roster, remove)
    with blaming("retime"):
        changes.retimings(kept, retime)
    with blaming("roster"):
        answer = changes.what_if(engine.backend, roster, add, remove, retime, notice, contact)
    return write_record(pb.WhatIfResponse(read_in_full=_receipt([roster])), answer)


@without_collector()
def who_can_fly(engine: CancellableEngine, request: pb.WhoCanFlyRequest) -> pb.WhoCanFlyResponse:
    pairing = messages.read_pairing(request.pairing, "pairing")
    rosters = _read_rosters(engine, request.rosters)
    call_out = not request.no_call_out
    with blaming("contact"):
        contact = checked_contact([pairing], _read_contact(request), call_out)
    with blaming("rosters"):
        answer = availability.who_can_fly(engine.backend, pairing, rosters, call_out, contact)
    return write_record(pb.WhoCanFlyResponse(read_in_full=_receipt(rosters)), answer)


def how_late(engine: CancellableEngine, request: pb.HowLateRequest) -> pb.HowLateResponse:
    roster = _read_roster(engine, request.roster)
    with blaming("leg"):
        Draft.of(roster).find(request.leg, request.pairing)
    with blaming("roster"):
        answer = lateness.how_late(engine.backend, roster, request.leg, request.pairing)
    return write_record(pb.HowLateResponse(read_in_full=_receipt([roster])), answer)


def headroom(engine: CancellableEngine, request: pb.HeadroomRequest) -> pb.HeadroomResponse:
    roster, at = _read_roster(engine, request.roster), messages.read_instant(request.at, "at")
    with blaming("roster"):
        answer = engine.engine.headroom(roster, at)
    return write_record(pb.HeadroomResponse(), replace(answer, assumptions=engine.notes + answer.assumptions))


def rulesets(summaries: Sequence[RulesetSummary], request: pb.ListRulesetsRequest) -> pb.ListRulesetsResponse:
    response = pb.ListRulesetsResponse()
    for summary in summaries:
        write_record(response.rulesets.add(), summary)
    return response


def describe(engine: CancellableEngine, request: pb.DescribeRulesetRequest) -> pb.DescribeRulesetResponse:
    minute = Timestamp(seconds=request.on.seconds // 60 * 60)
    on = messages.read_instant(minute, "on").date() if request.HasField("on") else None
    response = pb.DescribeRulesetResponse(revision=engine.revision, engine_version=ENGINE_VERSION)
    write_record(response.description, engine.describe(on))
    return response


def _read_rosters(engine: CancellableEngine, given: Sequence[model_pb2.Roster]) -> list[Roster]:
    rosters = messages.read_rosters(engine.each(given), "rosters")
    for at, roster in enumerate(rosters):
        _require_kinds(engine, roster, roster, f"rosters[{at}]")
    return rosters


def _read_roster(engine: CancellableEngine, message: model_pb2.Roster) -> Roster:
    roster = messages.read_roster(message, "roster")
    _require_kinds(engine, roster, roster, "roster")
    return roster


def _require_kinds(engine: CancellableEngine, roster: Roster, crew: Roster, field: str) -> None:
    """The engine would refuse an unknown kind too, but could not name its field."""
    for at, each in enumerate(roster.activities):
        if each.kind not in KINDS:
            with blaming(f"{field}.activities[{at}]"):
                if each.kind not in (kinds := engine.examiner(crew).declared.kinds):
                    with_kinds(roster, kinds)
    if roster.published:
        _require_kinds(engine, roster.published, crew, f"{field}.published")


def _receipt(rosters: Sequence[Roster]) -> bool | None:
    """The value of `read_in_full`. It is unset where nothing needs it, as it is in the logs of early 0.1.x servers."""
    return any(map(messages.needs_receipt, rosters)) or None


def _read_contact(request: pb.WhatIfRequest | pb.WhoCanFlyRequest) -> datetime | None:
    return messages.read_instant(request.contact, "contact") if request.HasField("contact") else None


def _read_retiming(message: pb.Retiming, field: str) -> Retiming:
    departure, arrival = (messages.read_instant(getattr(message, n), f"{field}.{n}") for n in ("departure", "arrival"))
    return Retiming(message.leg, departure, arrival, pairing=message.pairing)

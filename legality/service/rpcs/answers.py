"""Each unary RPC as a function from its request to its response."""

from collections.abc import Sequence
from dataclasses import replace

from google.protobuf.timestamp_pb2 import Timestamp

from legality.formats.text.files import without_collector
from legality.model.answers import Change, RulesetSummary
from legality.model.kinds import KINDS
from legality.model.legs import Pairing
from legality.model.rosters import Activity, Roster, with_kinds
from legality.model.version import ENGINE_VERSION
from legality.questions import availability, changes, joint_changes, lateness
from legality.questions.drafts import Draft
from legality.questions.offers import checked_contact
from legality.questions.seats import require_rank
from legality.questions.together import check_together
from legality.service.rpcs.cancellation import CancellableEngine
from legality.service.v1 import model_pb2
from legality.service.v1 import service_pb2 as pb
from legality.service.wire import messages, questions
from legality.service.wire.records import write_record
from legality.service.wire.refusals import blaming
from legality.service.wire.rosters import read_roster, read_rosters


@without_collector()
def check(engine: CancellableEngine, request: pb.CheckRequest) -> pb.CheckResponse:
    pairings = [messages.read_pairing(each, f"pairings[{at}]") for at, each in enumerate(engine.each(request.pairings))]
    rosters = _read_rosters(engine, request.rosters)
    response = pb.CheckResponse(revision=engine.revision, engine_version=ENGINE_VERSION, read_in_full=_receipt(rosters))
    for field, subjects in (("pairings", pairings), ("rosters", rosters)):
        with blaming(field):
            verdicts = engine.check(subjects, explain=request.explain, trace=request.trace)
            if request.together and subjects is rosters:
                verdicts, response.together = check_together(engine.engine, rosters, verdicts), True
            for verdict in engine.each(verdicts):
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
    change = _read_change(engine, request)
    with blaming("roster"):
        answer = changes.what_if(engine.backend, change)
    response = pb.WhatIfResponse(read_in_full=_receipt([change.roster]), understood=["add_activities", "carry_delay"])
    return write_record(response, answer)


def what_if_together(engine: CancellableEngine, request: pb.WhatIfTogetherRequest) -> pb.WhatIfTogetherResponse:
    asked = [_read_change(engine, each, f"changes[{at}].") for at, each in enumerate(engine.each(request.changes))]
    with blaming("changes"):
        answer = joint_changes.what_if_together(engine.backend, asked)
    return write_record(pb.WhatIfTogetherResponse(), answer)


@without_collector()
def who_can_fly(engine: CancellableEngine, request: pb.WhoCanFlyRequest) -> pb.WhoCanFlyResponse:
    pairing = messages.read_pairing(request.pairing, "pairing")
    rosters, aboard = _read_rosters(engine, request.rosters), _read_rosters(engine, request.aboard, "aboard")
    call_out, order = not request.no_call_out, questions.read_name(questions.ORDERS, request.order, "order")
    with blaming("contact"):
        contact = checked_contact([pairing], questions.read_contact(request), call_out)
    with blaming("rank"):
        require_rank(engine.backend, request.rank)
    with blaming("rosters"):
        answer = availability.who_can_fly(
            engine.backend, pairing, rosters, call_out, contact, request.rank, aboard, order
        )
    response = pb.WhoCanFlyResponse(read_in_full=_receipt(rosters), understood=["rank", "aboard", "order"])
    return write_record(response, answer)


def how_late(engine: CancellableEngine, request: pb.HowLateRequest) -> pb.HowLateResponse:
    roster = _read_roster(engine, request.roster)
    with blaming("leg"):
        Draft.of(roster).find(request.leg, request.pairing, activities=True)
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


def _read_rosters(engine: CancellableEngine, given: Sequence[model_pb2.Roster], field: str = "rosters") -> list[Roster]:
    rosters = read_rosters(engine.each(given), field, in_runs=True)
    for at, roster in enumerate(rosters):
        _require_kinds(engine, roster, roster, f"{field}[{at}]")
    return rosters


def _read_roster(engine: CancellableEngine, message: model_pb2.Roster, field: str = "roster") -> Roster:
    roster = read_roster(message, field)
    _require_kinds(engine, roster, roster, field)
    return roster


def _read_change(engine: CancellableEngine, message: pb.WhatIfRequest | pb.Change, prefix: str = "") -> Change:
    change = questions.read_change(message, _read_roster(engine, message.roster, f"{prefix}roster"), prefix)
    roster = change.roster
    # These steps are tried first only to learn which field is at fault.
    with blaming(f"{prefix}contact"):
        checked_contact(changes.pairings_added(change), change.contact)
    with blaming(f"{prefix}remove"):
        kept = changes.without(roster, change.remove)
    with blaming(f"{prefix}retime"):
        changes.retimings(kept, change.retime)
    with blaming(f"{prefix}rank"):
        require_rank(engine.backend, change.rank)
    for at, each in enumerate(it for it in change.add if isinstance(it, Activity)):
        with blaming(f"{prefix}add_activities[{at}]"):
            with_kinds(Roster(roster.id, roster.base, activities=[each]), engine.examiner(roster).declared.kinds)
    return change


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

"""Who can fly a pairing, and until when those on call can."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from legality.errors import InputError
from legality.model.legs import Pairing
from legality.model.rosters import Roster
from legality.model.times import DAY, format_instant, in_utc
from legality.questions.answers import Availability, CallOut, Checks, Limit
from legality.questions.call_outs import STRIDE, Call, calls_for, latest_calls
from legality.questions.declarations import Declarations
from legality.questions.edits import MINUTE
from legality.questions.fitting import period_notes, with_pairings
from legality.questions.search import Search, judge, settle


def who_can_fly(
    engine: Checks, pairing: Pairing, rosters: Iterable[Roster], call_out: bool = True, contact: datetime | None = None
) -> Availability:
    rosters, contact = [*map(Declarations(engine).resolved, rosters)], checked_contact(pairing, call_out, contact)
    calls = calls_for(engine, pairing, rosters) if call_out else {}
    latest = dict(zip(calls, latest_calls(engine, list(calls.values())), strict=True))
    contacts = {at: call.contact(contact, latest[at]) for at, call in calls.items()}
    attempts = [
        calls[at].made_at(contacts[at]) if at in calls else with_pairings(roster, [pairing], roster)
        for at, roster in enumerate(rosters)
    ]
    verdicts = judge(engine, attempts, [each.id for each in rosters])
    for at, changed in enumerate(attempts):
        notes = [calls[at].note(contacts[at])] if at in calls else []
        notes += period_notes(rosters[at], changed) if isinstance(changed, Roster) else ()
        if notes:
            verdicts[at] = replace(verdicts[at], assumptions=(*verdicts[at].assumptions, *notes))
    reports = {at: _search_reports(call, contacts[at], verdicts[at].legal) for at, call in calls.items()}
    for at, search in reports.items():
        search.learn(0, verdicts[at].violations)
    settle(engine, list(reports.values()))
    return Availability(
        legal=tuple(verdict for verdict in verdicts if verdict.legal),
        illegal=tuple(verdict for verdict in verdicts if not verdict.legal),
        revision=engine.revision,
        call_outs=tuple(
            CallOut(
                roster=call.roster.id,
                activity=call.source.id,
                latest_call=latest[at],
                latest_report=_latest_report(call, contacts[at], verdicts[at].legal, reports[at]),
            )
            for at, call in calls.items()
        ),
    )


def checked_contact(pairing: Pairing, call_out: bool, contact: datetime | None) -> datetime | None:
    if contact is None:
        return None
    contact, first = in_utc(contact, "the contact"), pairing.legs[0]
    if not call_out:
        raise InputError("a contact is given, but nobody is to be called out; leave out one or the other")
    if contact > first.departure:
        raise InputError(f"the contact at {format_instant(contact)} is after {first.id} leaves; retime the pairing")
    return contact


def _search_reports(call: Call, contact: datetime | None, legal: bool) -> Search:
    """Later from a report that is legal, and earlier from one that is not, but never to before the call."""
    first = max(call.source.start + MINUTE, contact or call.source.start)
    most = DAY if legal else min(max((call.span.report - first) // MINUTE, 0), DAY)
    grid = {*range(0, most, STRIDE // 2), most}
    return Search(
        lambda minutes: call.later_by(minutes if legal else -minutes).made_at(contact), grid, for_legal=not legal
    )


def _latest_report(call: Call, contact: datetime | None, legal: bool, search: Search) -> Limit:
    minutes, reasons = search.edge
    if minutes is None:
        return Limit(None, reasons)
    called = f", and the crew is called at {format_instant(contact)}" if contact else ""
    instant = call.span.report + (minutes if legal else -minutes) * MINUTE
    return Limit(instant, reasons, condition=f"The pairing is moved whole{called}")

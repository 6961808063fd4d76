"""Stating a roster's reports, so that a change cannot move them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime

from legality.model.keys import Entry, Key, span_of
from legality.model.legs import Pairing
from legality.model.rosters import Activity
from legality.questions.drafts import Draft
from legality.questions.examiner import Duty


def reports_in(draft: Draft, duties: Iterable[Duty]) -> dict[Key, datetime]:
    """The report of each flight that begins a duty or follows an activity, unless it states one."""
    return {
        key: duty.briefings[key].report
        for duty in duties
        for before, key in zip((None, *duty.keys), duty.keys, strict=False)
        if key in duty.briefings and before not in duty.briefings and not draft.leg(key).report
    }


def with_reports(draft: Draft, reports: Mapping[Key, datetime]) -> Draft:
    """The same duties, with these reports stated.

    An activity may overlap a report that is not stated, but not one that is. So a standby ends at the report, and
    ground work inside the briefing stands for the briefing.
    """
    changes: dict[Key, Entry | None] = {}
    for key, report in reports.items():
        leg, earlier = draft.leg(key), draft.order[: draft.order.index(key)]
        landed = [span_of(draft.entries[each])[1] for each in earlier if draft.kind(each) == "flight"][-1:]
        report = max([report, *landed])
        for other in earlier:
            if isinstance(each := changes.get(other, draft.entries[other]), Activity) and each.end > report:
                if each.kind == "ground":
                    changes[other], report = replace(each, start=min(each.start, report)), each.end
                else:
                    changes[other] = replace(each, end=report) if each.start < report else None
        changes[key] = replace(leg, report=min(report, leg.departure))
    return draft.edited(changes)


def as_one_pairing(draft: Draft, duties: Sequence[Duty]) -> Draft:
    """A pairing that states reports has no other duties, so no wait on the ground within one can pass for a rest."""
    if not (flights := [key for duty in duties for key in duty.flights]):
        return draft
    return draft.joining(
        flights, Pairing(flights[0].pairing or flights[0].id, draft.crew.base, [draft.leg(flights[0])])
    )

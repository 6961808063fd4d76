"""A roster that holds the period before as well, cut into its own period and what was carried in."""

from collections.abc import Collection
from dataclasses import replace
from datetime import UTC, datetime

from legality.errors import Code
from legality.model.legs import Pairing
from legality.model.rosters import Activity, Roster
from legality.model.staffing import Staffing, Standing


def own_period(roster: Roster, was: Standing | None, planned: Collection[str]) -> Roster:
    """What is not yet over at the standing's `since`. A pairing that is under way then was counted whole in the period
    before, unless it is `planned` in this one.
    """
    since = since_of(was)
    if not since or not (end := roster.timeline.end) or end <= since or since == roster.timeline.start:
        return roster
    return replace(
        roster,
        pairings=[each for each in roster.pairings if not began_before(each, since) or each.id in planned],
        legs=[each for each in roster.legs if each.arrival > since],
        activities=[each for each in roster.activities if each.end > since],
        start=since,
        end=end,
    )


def began_before(work: Pairing | Activity, instant: datetime) -> bool:
    """As planned, so that a delay moves nothing into the next period."""
    if isinstance(work, Activity):
        return work.start < instant
    return (work.legs[0].planned_departure or work.legs[0].departure) < instant


def carried_in(staffing: Staffing, rosters: Collection[Roster]) -> list[Roster]:
    """The rest of each roster that begins before its own period."""
    standings, planned = {each.crew: each for each in staffing.standings}, {each.work for each in staffing.needs}
    found = []
    for roster in rosters:
        if not (since := since_of(was := standings.get(roster.id))) or not roster.start or since <= roster.start:
            continue
        if (own := own_period(roster, was, planned)) is not roster:
            found.append(
                replace(
                    roster,
                    pairings=[each for each in roster.pairings if each not in own.pairings],
                    legs=[each for each in roster.legs if each.arrival <= since],
                    activities=[each for each in roster.activities if each.end <= since],
                    end=since,
                    published=None,
                )
            )
    return found


def since_of(was: Standing | None) -> datetime | None:
    if not was or not was.since:
        return None
    try:
        return datetime.strptime(was.since, "%Y-%m-%dT%H:%MZ").replace(tzinfo=UTC)
    except ValueError:
        cure = "restore it, or leave it out"
        raise Code.BAD_TIME.error(f"'since' is '{was.since}'", cure, f"the staffing of {was.crew}") from None

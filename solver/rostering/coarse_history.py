"""Whether seats are empty only because history came in long totals, whose work the rules must take at its latest."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import islice, pairwise

from legality import Roster, Total, airports_of
from legality.report import EmptySeat, Staffing
from solver.rostering.model.request import RosterRequest, Work, span_of
from solver.rostering.results import with_work

COARSE = "coarse history is a cause"
_FINE, _DAY, _MINUTE = timedelta(days=2), timedelta(days=1), timedelta(minutes=1)
# How many rosters are tried in all, and at least and at most for one seat.
_TRIALS, _FEWEST, _MOST = 400, 2, 12


def with_coarse_history_named(staffing: Staffing, request: RosterRequest, rosters: Sequence[Roster]) -> Staffing:
    """Say so of each empty seat that someone may not take, but could if their totals were spread evenly over days.

    No hiring is advised for its base and rank.
    """
    coarse = [
        (person, roster)
        for person, roster in zip(request.people, rosters, strict=True)
        if not person.closed and any(_is_coarse(each, roster) for each in roster.history.totals)
    ]
    if not coarse or not staffing.empty_seats:
        return staffing
    work: dict[str, Work] = {each.id: each for each in request.pairings} | {
        each.id: each.activity() for each in request.standby
    }
    seats = [
        each
        for each in dict.fromkeys(staffing.empty_seats)
        if each.work not in request.out_of_reach and not (request.now and span_of(work[each.work])[0] < request.now)
    ]
    # History weighs most on the first seats.
    seats = sorted(seats, key=lambda each: span_of(work[each.work]))[: _TRIALS // _FEWEST]
    coarse.sort(key=lambda each: len(each[1].pairings))
    trials: list[tuple[EmptySeat, Roster]] = []
    for seat in seats:
        start, end = span_of(item := work[seat.work])
        able = (
            roster
            for person, roster in coarse
            if seat.rank in ("", person.rank) and roster.category == seat.category
            if {*airports_of(seat.base)} <= {*airports_of(roster.base)} and _is_free(roster, item)
            if seat.work not in request.owners or request.owners[seat.work].includes(request.engine, roster)
            if person.period[0] < end and start < person.period[1]
        )
        trials += ((seat, with_work(each, [item])) for each in islice(able, min(_TRIALS // len(seats), _MOST)))
    verdicts = request.engine.check([roster for _, roster in trials])
    refused = [(*trial, verdict) for trial, verdict in zip(trials, verdicts, strict=True) if not verdict.legal]
    spread = {roster.id: roster for _, roster, _ in refused}
    histories = {id: replace(each.history, totals=[*_by_day(each)]) for id, each in spread.items()}
    again = request.engine.check([replace(roster, history=histories[roster.id]) for _, roster, _ in refused])
    causes = defaultdict[EmptySeat, str](str)
    for (seat, roster, before), after in zip(refused, again, strict=True):
        if after.legal and not causes[seat]:
            days = max(each.end - each.start for each in roster.history.totals if _is_coarse(each, roster)) / _DAY
            causes[seat] = (
                f"; {COARSE}: {roster.id} has totals of up to {days:.0f} days, and would keep "
                f"{before.violations[0].rule} if that work was spread evenly"
            )
    doubted = {(seat.base, seat.rank, seat.category) for seat in causes}
    return replace(
        staffing,
        empty_seats=tuple(replace(each, reason=each.reason + causes[each]) for each in staffing.empty_seats),
        shortages=tuple(it for it in staffing.shortages if (it.base, it.rank, it.category) not in doubted),
    )


def _is_free(roster: Roster, work: Work) -> bool:
    start, end = span_of(work)
    entries: list[Work] = [*roster.pairings, *roster.activities]
    spans = [*map(span_of, entries), *((each.start, each.end) for each in roster.history.totals)]
    past = filter(None, (roster.history.away_since, roster.history.recovery_rest_end))
    return not any(first < end and last > start for first, last in spans) and all(each <= start for each in past)


def _is_coarse(total: Total, roster: Roster) -> bool:
    """One that holds others is as fine as they make it."""
    return total.end - total.start > _FINE and not any(
        each is not total and total.start <= each.start and each.end <= total.end for each in roster.history.totals
    )


def _by_day(roster: Roster) -> Iterator[Total]:
    """All the totals, and inside each coarse one a total for each day."""
    for total in roster.history.totals:
        yield total
        amounts = {"duty": total.duty, "block": total.block, "fdp": total.fdp}
        if not _is_coarse(total, roster) or all(each is None for each in amounts.values()):
            continue
        length = total.end - total.start
        edges = [*(day * _DAY for day in range(length // _DAY)), length]
        for first, last in pairwise(edges):
            duty, block, fdp = (
                each and (each * (last / length) // _MINUTE - each * (first / length) // _MINUTE) * _MINUTE
                for each in amounts.values()
            )
            yield Total(total.start + first, total.start + last, duty=duty, block=block, fdp=fdp)

"""A group's results: its final rosters with their days off, each person's figures, the empty seats and a bound."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import UTC
from itertools import compress

import numpy as np

from legality import Activity, Pairing, Roster
from legality.report import EmptySeat, Need, Shortage, Standing
from solver.rostering.days_off import days_off
from solver.rostering.model.bases import SEAM
from solver.rostering.model.call_outs import could_be_called, on_call
from solver.rostering.model.facts import overlapping
from solver.rostering.model.local_time import minute_of, spans_of
from solver.rostering.model.request import Work, identity, span_of
from solver.rostering.model.seats import BELOW
from solver.rostering.reasons import Reasons
from solver.rostering.search import layout
from solver.rostering.search.group import Group
from solver.rostering.search.search import GroupSearch
from solver.rostering.shortages import shortages
from solver.rostering.surrogate.instance import Instance
from solver.running.timer import Timer


@dataclass(frozen=True, slots=True, kw_only=True)
class GroupResult:
    """`bound` is the least that the group can add to the objective, if that is known."""

    rosters: list[Roster]
    standings: list[Standing]
    empty_seats: list[EmptySeat]
    shortages: list[Shortage]
    uncovered: float
    bound: float | None
    optimal: bool
    cut_short: bool = False
    needs: tuple[Need, ...] = ()


def result_of(search: GroupSearch, timer: Timer) -> GroupResult:
    group, instance, verified = search.group, search.group.instance, search.finish(timer)
    base, facts, owner = instance.base, instance.facts, verified.owner
    seats = group.lines(owner)
    lines, reasons = group.work_on(seats), Reasons(group, owner, verified.marks, search.given_up)
    free = instance.placer.free(group.people, lines)
    marks = days_off(instance, group.people, lines, free, verified.marks)
    rosters, standings = [], []
    for number, (person, wishes) in enumerate(
        zip(group.people.tolist(), reasons.wishes(search.cut_short), strict=True)
    ):
        own, work, who = seats[number, seats[number] >= 0], lines[number, lines[number] >= 0], base.people[person]
        days = [base.days[day] for day in np.flatnonzero(marks[number]).tolist()]
        rosters.append(with_work(who.roster, [*(base.work[each] for each in work.tolist()), *days]))
        credit, nights = instance.fixed[person] + (facts.credit[work].sum(), facts.nights[work].sum())
        lower = work[instance.seating.takes[person, instance.seating.rank[group.seats[own]]] == BELOW]
        given = spans_of(each for each in who.roster.activities if each.kind == "off")
        resting = overlapping(facts.days + np.array([1, -1]), given).any(axis=1)
        resting &= ~facts.touching(np.vstack((facts.busy[person], facts.spans[work]))).any(axis=0)
        blank = instance.placer.ways[0].open[person] & ~facts.touching(facts.spans[work]).any(axis=0)
        free_days = (blank | resting) & (facts.days[:, 0] >= minute_of(who.since))
        figures = float(credit), int(free_days.sum()), int(nights), reasons.points(number)
        below, share = tuple(base.work[each].id for each in lower), float(instance.shares[person, 0])
        standings.append(Standing(who.roster.id, who.rank, *figures, tuple(wishes), below, share=share))
    empty = {int(group.seats[seat]): reason for seat, reason in reasons.empty_seats(search.cut_short).items()}
    bound = _bound(group) if search.least is None else search.least
    hopeless = group.seats[np.isinf(group.arrays.seats[:, layout.LEAST_COST])].tolist()
    return replace(
        unfilled(instance, empty, hopeless if search.cut_short else None),
        cut_short=search.cut_short,
        rosters=rosters,
        standings=_with_standby(instance, rosters, standings),
        bound=bound if base.settings.award == "points" and not base.settings.replanning else None,
        optimal=search.proven,
    )


def _with_standby(instance: Instance, rosters: list[Roster], standings: list[Standing]) -> list[Standing]:
    """The engine is asked about each block on the final rosters, those that were fixed there too."""
    base, calls = instance.base, instance.calls
    blocks = {identity(base.work[number]): number for number in on_call(base)}
    held = [[blocks[key] for key in map(identity, each.activities) if key in blocks] for each in rosters]
    cases = [(roster, calls[at]) for roster, own in zip(rosters, held, strict=True) for at in own if at in calls]
    usable = Counter(roster.id for roster, _ in compress(cases, could_be_called(base, cases)))
    return [
        replace(it, standby=len(own), usable_standby=usable[it.crew]) for it, own in zip(standings, held, strict=True)
    ]


def unfilled(instance: Instance, reasons: dict[int, str], final: Collection[int] | None = None) -> GroupResult:
    """A result that holds only these empty seats, each with its reason, and whom to hire for them or the `final`."""
    base, seating, seats = instance.base, instance.seating, np.array(list(reasons), int)
    items = [*zip(reasons, seating.work[seats].tolist(), strict=True)]
    closed = {seat: why for seat, work in items if (why := base.why_closed(work, instance.facts.report[work]))}
    advised = seats if final is None else seats[np.isin(seats, [*final])]
    if seam := base.seam:
        words = f"it begins before the seam at {seam.astimezone(UTC):%Y-%m-%dT%H:%MZ}, {SEAM}"
        early = (seat for seat, work in items if seat in advised and instance.facts.report[work] < minute_of(seam))
        closed = {seat: f"{words}: {reasons[seat]}" for seat in early} | closed
    reasons = reasons | closed
    empty = [
        EmptySeat(base.work[work].id, base.homes[work], seating.ranks[rank], base.category, reason)
        for work, rank, reason in zip(
            seating.work[seats].tolist(), seating.rank[seats].tolist(), reasons.values(), strict=True
        )
    ]
    price, more = (
        float(instance.facts.price[seating.work[seats]].sum()),
        [*shortages(instance, advised[~np.isin(advised, [*closed])])],
    )
    return GroupResult(
        rosters=[], standings=[], empty_seats=empty, shortages=more, uncovered=price, bound=price, optimal=True
    )


def needed(instance: Instance) -> GroupResult:
    """A result that holds only what the work of a base needs."""
    base, seating, needs = instance.base, instance.seating, []
    also = [
        tuple(sorted({base.people[person].rank for person in np.flatnonzero(column == BELOW).tolist()}))
        for column in seating.takes.T
    ]
    for at, rank in np.argwhere(seating.counts).tolist():
        work, count = base.work[at], int(seating.counts[at, rank])
        legs = tuple(leg.id for leg in work.legs if not leg.deadhead) if isinstance(work, Pairing) else ()
        needs.append(Need(work.id, base.homes[at], seating.ranks[rank], base.category, count, legs, also[rank]))
    return replace(unfilled(instance, {}), needs=tuple(needs))


def with_work(roster: Roster, added: list[Work]) -> Roster:
    every = sorted((*roster.pairings, *roster.activities, *added), key=span_of)
    pairings = [replace(each, cost=None) for each in every if isinstance(each, Pairing)]
    return replace(roster, pairings=pairings, activities=[each for each in every if isinstance(each, Activity)])


def _bound(group: Group) -> float | None:
    """Where rosters cost nothing: every seat to whoever wishes for it most, and every other wish met."""
    if group.instance.outline.priced:
        return None
    arrays = group.arrays
    best = np.where(group.eligible, -arrays.table[..., layout.POINTS].astype(float), np.inf).min(axis=0)
    others = arrays.spans[:, layout.SPAN_POINTS].clip(0).sum() + arrays.people[:, layout.OWN_POINTS].sum()
    return float(np.minimum(best, group.instance.facts.price[group.work]).sum() - others)

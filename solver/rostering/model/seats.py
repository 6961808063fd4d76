"""The seats of a base, and who may take each."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from legality import airports_of
from legality.stream import RosterOutline
from solver.rostering.model.bases import CrewBase
from solver.rostering.model.local_time import minute_of
from solver.rostering.model.request import span_of
from solver.running.ragged import Array

# Whether a person may take a rank's seat: not at all, as their own, or as one below it.
NO, OWN, BELOW = 0, 1, 2


@dataclass(frozen=True, eq=False, slots=True)
class Seating:
    """`work` and `rank` describe each seat that nobody has yet, in order of work. `counts` has the others too,
    for each item of work and rank.

    `takes` says of each person and rank whether they may take such a seat, and `near` of each person and item of work
    whether it is of their base and period, and comes after their history.
    """

    ranks: Sequence[str]
    work: Array
    rank: Array
    counts: Array
    takes: Array
    near: Array

    @property
    def total(self) -> int:
        return int(self.counts.sum())

    def groups(self, together: bool) -> list[tuple[Array, Array]]:
        """The people and the seats of ranks that have nothing to do with the others."""
        takes = self.takes != NO
        labels = connected_components((takes.T @ takes) | together)[1]
        members = (labels == label for label in np.unique(labels))
        return [(np.flatnonzero(takes[:, own].any(axis=1)), np.flatnonzero(own[self.rank])) for own in members]


def seating_of(base: CrewBase, outline: RosterOutline) -> Seating:
    shared, of_rules = base.shared, {each.rank: each for each in outline.seats}
    counts: dict[str, Array] = {rank: np.full(shared, count) for rank, count in base.need.items()}
    counts = counts or {rank: np.array(each.counts[:shared]) for rank, each in of_rules.items()}
    counts = counts or {"": np.ones(shared, int)}
    rostered = list(counts)
    for own in counts.values():
        own[list(base.standby)] = 0
    for number, block in base.standby.items():
        for rank in [block.rank] if block.rank else rostered:
            counts.setdefault(rank, np.zeros(shared, int))[number] = block.count
    ranks, table = list(counts), np.array([*counts.values()]).T

    def standing(own: str, seat: str) -> int:
        lower = seat in base.settings.below_rank.get(own, ()) or (seat in of_rules and own in of_rules[seat].also)
        return OWN if seat in ("", own) else BELOW if lower else NO

    takes = np.array([[standing(each.rank, rank) for rank in ranks] for each in base.people], np.int8)
    takes, needed = takes.reshape(-1, len(ranks)), table.copy()
    _seat_fixed_work(base, outline, takes, table, needed)
    items, kinds = (each.repeat(table.ravel()).astype(np.int32) for each in np.indices(table.shape).reshape(2, -1))
    return Seating(ranks, items, kinds, needed, takes, _near(base, outline))


def _seat_fixed_work(base: CrewBase, outline: RosterOutline, takes: Array, free: Array, needed: Array) -> None:
    """Fixed work takes up a seat: of that person's own rank if it has one, and else a lower one.

    The rest of a trip has only the seats of those who left it, which the whole trip then no longer needs.
    """
    aboard = defaultdict[int, dict[int, list[int]]](dict)
    for person, held in enumerate(base.held):
        for work in (work for work in held if work < base.shared):
            aboard[work][person] = []
    for person, whole, rest in base.handovers:
        rests = aboard[whole].setdefault(person, [])
        if rest is not None:
            rests.append(rest)
            free[rest] = needed[rest] = 0
    for work, people in sorted(aboard.items()):
        # On work that has begun, someone whose own rank's seats are full was flying below it.
        has_begun = base.now is not None and outline.work[work].report < minute_of(base.now)
        own, seated = needed[work] > 0, set()
        for wanted in (OWN, BELOW):
            for person, rests in people.items():
                if person in seated or (wanted == BELOW and not has_begun and (own & (takes[person] == OWN)).any()):
                    continue
                for rank in np.flatnonzero((takes[person] == wanted) & (free[work] > 0))[:1]:
                    seated.add(person)
                    free[work, rank] -= 1
                    if rests:
                        needed[work, rank] -= 1
                        needed[rests, rank] += 1
                        free[rests, rank] += 1


def _near(base: CrewBase, outline: RosterOutline) -> Array:
    duty = np.array([(each.report, each.release) for each in outline.work[: base.shared]])
    spans = np.array([[*map(minute_of, span_of(each))] for each in base.work[: base.shared]])
    of_base = {
        own: np.array([{*airports_of(home)} <= {*airports_of(own)} for home in base.homes])
        for own in {each.roster.base for each in base.people}
    }
    near = np.zeros((len(base.people), base.shared), bool)
    for row, each in zip(near, base.people, strict=True):
        start, end = map(minute_of, each.period)
        row[:] = of_base[each.roster.base] & (spans[:, 1] > start) & (spans[:, 0] < end) & (not each.closed)
        row &= (duty[:, 0] >= each.employed[0]) & (duty[:, 1] <= each.employed[1])
        past = each.roster.history
        for instant in filter(None, (past.away_since, past.recovery_rest_end, *(total.end for total in past.totals))):
            row &= spans[:, 0] >= minute_of(instant)
    near[:, [bool(base.why_closed(work, report)) for work, report in enumerate(duty[:, 0].tolist())]] = False
    return near

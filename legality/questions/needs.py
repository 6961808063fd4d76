"""The seats that the work on some rosters needs, and which of them the people aboard leave empty."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace

from legality.model.legs import Pairing
from legality.model.ranks import rank_among
from legality.model.rosters import Activity, Roster
from legality.model.staffing import Need, Staffing
from legality.questions.seats import rank_of
from legality.questions.together import pairings_of
from legality.stream import Judge, RosterOutline


def outline_of(judge: Judge, crew: Roster, work: Sequence[Pairing | Activity]) -> RosterOutline:
    """What the rules say of each item of work, for this person with nothing else to do."""
    known, given = crew.timeline, [leg for each in work if isinstance(each, Pairing) for leg in each.legs]
    start = min(filter(None, (known.start, *(leg.departure for leg in given))))
    end = max(filter(None, (known.end, *(leg.arrival for leg in given))))
    bare = replace(crew, pairings=(), activities=(), legs=(), published=None, start=start, end=end)
    with closing(judge.open_rosters([bare], work)) as session:
        return session.outline


def needs_by_rules(judge: Judge, rosters: Sequence[Roster]) -> list[Need]:
    """The ruleset's `seats` on each pairing that someone holds."""
    categories, found = defaultdict(list), list[Need]()
    for roster in rosters:
        categories[roster.category or judge.category].append(roster)
    for category, crews in categories.items():
        work = [*{(it.id, _operated(it)): it for each in crews for it in pairings_of(each)}.values()]
        if work and any(part.section == "seats" for part in judge.describe(category=category).parts):
            found += (
                Need(pairing.id, pairing.base, seats.rank, category, count, _operated(pairing), seats.also)
                for seats in outline_of(judge, crews[0], work).seats
                for pairing, count in zip(work, seats.counts, strict=True)
                if count
            )
    return found


def usual_needs(rosters: Sequence[Roster], staffing: Staffing) -> list[Need]:
    """For a file that lists no needs: each pairing needs the crew that most of its category's pairings have."""
    crews = defaultdict[tuple[str, str], list[str]](list)
    work, ranks = dict[str, Pairing](), {each.crew: each.rank for each in staffing.standings}
    for roster in rosters:
        for pairing in roster.pairings:
            crews[roster.category, pairing.id].append(ranks.get(roster.id, rank_of(roster)))
            work[pairing.id] = max(pairing, work.get(pairing.id, pairing), key=lambda each: len(each.legs))
    for seat in (each for each in staffing.empty_seats if each.work in work):
        crews[seat.category, seat.work].append(seat.rank)
    also, found = tuple({each.rank: 0 for each in staffing.standings if each.below_rank}), list[Need]()
    for category in dict.fromkeys(category for category, _ in crews):
        teams = Counter(tuple(sorted(own)) for (other, _), own in crews.items() if other == category)
        usual = max(teams, key=lambda team: (teams[team], len(team)))
        seats = Counter(usual if len(usual) > 1 else [""])
        found += (
            Need(each.id, each.base, rank, category, count, _operated(each), also)
            for each in work.values()
            for rank, count in seats.items()
        )
    return found


def left_empty(needs: Sequence[Need], aboard: Iterable[Roster]) -> tuple[Counter[str], list[Roster]]:
    """Of one category's seats on one leg: how many of each rank nobody takes, and who has no seat."""
    free, named = Counter({each.rank: each.count for each in needs}), [each.rank for each in needs if each.rank]
    named += (rank for each in needs for rank in each.also)
    standing = [(rank_among(rank_of(each), named, each.category), each) for each in aboard]

    def seats_for(rank: str, own: bool) -> Iterator[str]:
        return (it.rank for it in needs if (it.rank == rank if own else not it.rank or rank in it.also))

    for own in (True, False):
        waiting, standing = standing, []
        for rank, person in waiting:
            if (seat := next((each for each in seats_for(rank, own) if free[each]), None)) is None:
                standing.append((rank, person))
            else:
                free[seat] -= 1
    return +free, [person for _, person in standing]


class Rests:
    """The seats that a repair moved to the rest of a trip or a block, as `P1-leg2` or `S1-from-20270111T1000Z`."""

    def __init__(self, needs: Iterable[Need]) -> None:
        self._of = defaultdict[tuple[str, str], list[Need]](list)
        for need in needs:
            if found := re.fullmatch(r"(.+)-(leg\d+|from-\d+T\d+Z)", need.work):
                self._of[found[1], need.category].append(need)

    def unseated(self, spare: Sequence[Roster], needs: Sequence[Need], leg: str) -> list[Roster]:
        """Those of the `spare` people who did not hold such a seat on this leg, before they left."""
        if not spare:
            return []
        rests = [rest for each in needs for rest in self._of[each.work, each.category]]
        moved = {each.rank for each in rests if leg in each.legs}
        most = {each.rank: each for each in sorted(rests, key=lambda each: each.count) if each.rank not in moved}
        return left_empty([*most.values()], spare)[1]


def _operated(pairing: Pairing) -> tuple[str, ...]:
    return tuple(leg.id for leg in pairing.legs if not leg.deadhead)

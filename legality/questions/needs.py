"""The seats that the work on some rosters needs, and which of them the people aboard leave empty."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import replace

from legality.model.legs import Pairing
from legality.model.ranks import rank_among
from legality.model.rosters import Activity, Roster
from legality.model.staffing import Need, Staffing
from legality.questions.seats import matched, rank_of
from legality.questions.together import pairings_of
from legality.stream import Judge, RosterOutline

_REST = r"-(?:leg\d+|from-\d+T\d+Z)"


def outline_of(judge: Judge, crew: Roster, work: Sequence[Pairing | Activity]) -> RosterOutline:
    """What the rules say of each item of work, for this person with nothing else to do."""
    known, given = crew.timeline, [leg for each in work if isinstance(each, Pairing) for leg in each.legs]
    start = min(filter(None, (known.start, *(leg.departure for leg in given))))
    end = max(filter(None, (known.end, *(leg.arrival for leg in given))))
    bare = replace(crew, pairings=(), activities=(), legs=(), published=None, start=start, end=end)
    with closing(judge.open_rosters([bare], work)) as session:
        return session.outline


def counts_seats(judge: Judge, category: str) -> bool:
    return any(part.section == "seats" for part in judge.describe(category=category).parts)


def needs_by_rules(judge: Judge, rosters: Sequence[Roster]) -> list[Need]:
    """The ruleset's `seats` on each pairing that someone holds."""
    categories, found = defaultdict(list), list[Need]()
    for roster in rosters:
        categories[roster.category or judge.category].append(roster)
    for category, crews in categories.items():
        work = [*{(it.id, _operated(it)): it for each in crews for it in pairings_of(each)}.values()]
        if work and counts_seats(judge, category):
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


def seated(needs: Sequence[Need], aboard: Sequence[Roster]) -> list[str | None]:
    """Of one category's seats on one leg: the rank of each person's, or None. The first listed have the first claim."""
    counts, named = Counter[str](), [rank for each in needs for rank in (each.rank, *each.also) if rank]
    for need in needs:
        counts[need.rank] += need.count
    own = [rank_among(rank_of(each), named, each.category) for each in aboard]
    choices = [
        [*[rank] * (rank in counts), *(it.rank for it in needs if not it.rank or rank in it.also)] for rank in own
    ]
    return matched(choices, counts, own)


def left_empty(needs: Sequence[Need], aboard: Sequence[Roster]) -> tuple[Counter[str], list[Roster]]:
    """How many seats of each rank nobody takes, and who has no seat."""
    ranks = seated(needs, aboard)
    free = Counter(each.rank for each in needs for _ in range(each.count))
    free.subtract(rank for rank in ranks if rank is not None)
    return +free, [person for person, rank in zip(aboard, ranks, strict=True) if rank is None]


def whole_of(work: str) -> str:
    """The id of the trip or block of which this may be the rest."""
    return re.sub(f"(?<=.)({_REST})+$", "", work)


class Rests:
    """The seats that a repair moved to the rest of a trip or a block, as `P1-leg2` or `S1-from-20270111T1000Z`."""

    def __init__(self, needs: Iterable[Need]) -> None:
        self._of = defaultdict[tuple[str, str], list[Need]](list)
        for need in needs:
            if found := re.fullmatch(f"(.+){_REST}", need.work):
                self._of[found[1], need.category].append(need)

    def before(self, needs: Sequence[Need], leg: str) -> list[Need]:
        """Those of such seats that someone may have held on this leg, before they left."""
        rests = [rest for each in needs for rest in self._of[each.work, each.category]]
        moved = {each.rank for each in rests if leg in each.legs}
        return [*{it.rank: it for it in sorted(rests, key=lambda it: it.count) if it.rank not in moved}.values()]


def _operated(pairing: Pairing) -> tuple[str, ...]:
    return tuple(leg.id for leg in pairing.legs if not leg.deadhead)

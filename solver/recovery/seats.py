"""The rows of the master problem: one for each person, each rank's seats on a leg, and each cap on who is aboard."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from legality import Leg, Pairing, Roster
from legality.lists import rank_among, usual_rank
from legality.report import matched, rank_of
from legality.stream import Judge, RosterOutline
from solver.running.ragged import Array

NO_ROW = -1


@dataclass(frozen=True, eq=False)
class Seats:
    """Each row's lines, with its slack, add up to its `need`. A unit of slack costs its `price`.

    The first rows are the people. A seat's row has its `leg` and `rank`. People of one `kind` are alike here:
    `choices[kind][choice, leg]` is the row of a seat that they may take, their own rank's first, and
    `caps[kind][cap, leg]` a row that counts them. `held` gives each person's row on each leg that they were to operate.

    The caps come from the `rules` on who flies together, for each flight alone and in the trips that hold it. Where
    those differ, the stricter holds, and so the rows are not `exact`.
    """

    need: Array
    price: Array
    leg: Array
    rank: Sequence[str]
    kind: Array
    choices: Sequence[Array]
    caps: Sequence[Array]
    held: Sequence[dict[int, int]]
    rules: frozenset[str]
    exact: bool

    @property
    def is_seat(self) -> Array:
        found: Array = self.leg != NO_ROW
        return found


def seats_of(
    judge: Judge, rosters: Sequence[Roster], legs: Sequence[Leg], operated: Sequence[Sequence[int]], uncovered: Array
) -> Seats:
    """Each leg needs the seats that were held on it. `operated` gives each person's legs as published."""
    aboard = defaultdict[int, list[int]](list)
    for person, own in enumerate(operated):
        for leg in own:
            aboard[leg].append(person)
    flights, ids = sorted(aboard), {legs[leg].id: item for item, leg in enumerate(sorted(aboard))}
    trips = [it for own in rosters if not own.timeline.overlaps for it in own.pairings if ids.keys() & _flown(it)]
    outline = _outline(judge, rosters, [legs[leg] for leg in flights], trips)
    within = [(ids[id], item) for item, it in enumerate(trips, len(flights)) for id in ids.keys() & _flown(it)]
    counted = {each.rank: each for each in outline.seats} if outline else {}
    ranks = [_rank(each, [name for it in counted.values() for name in (it.rank, *it.also)]) for each in rosters]
    takes = {own: [own, *(it.rank for it in counted.values() if own in it.also and it.rank != own)] for own in ranks}
    rows, held = dict[tuple[int, str], int](), [dict[int, int]() for _ in rosters]
    for item, leg in enumerate(flights):
        people, counts = aboard[leg], Counter({rank: each.counts[item] for rank, each in counted.items()})
        theirs = [ranks[person] for person in people]
        seated = matched([[it for it in takes[rank] if it in counts] for rank in theirs], counts, theirs)
        for person, rank in zip(people, seated, strict=True):
            held[person][leg] = rows.setdefault((leg, rank or ranks[person]), len(rosters) + len(rows))
    need = [1] * len(rosters) + np.bincount([row for own in held for row in own.values()])[len(rosters) :].tolist()
    caps, exact = [], True
    for counts_toward, limits in _caps(outline, [len(aboard[leg]) for leg in flights], within, len(rosters)):
        most, exact = limits.min(axis=0), exact and bool((limits[0] == limits[1]).all())
        caps.append((counts_toward, numbers := np.full(len(legs), NO_ROW)))
        for leg, limit in zip(flights, most, strict=True):
            if limit < len(aboard[leg]):
                numbers[leg] = len(need)
                need.append(max(limit, 0))
    kinds: dict[tuple[str, tuple[int, ...]], int] = {}
    traits = [(rank, tuple(at for at, it in enumerate(caps) if it[0][person])) for person, rank in enumerate(ranks)]
    kind = np.array([kinds.setdefault(each, len(kinds)) for each in traits])
    padding = [(NO_ROW, "")]
    places = padding * len(rosters) + [*rows] + padding * (len(need) - len(rosters) - len(rows))
    on = np.array([leg for leg, _ in places])
    return Seats(
        need=np.array(need),
        price=np.where(np.arange(len(need)) < len(rosters), np.inf, np.append(uncovered, 0.0)[on]),
        leg=on,
        rank=[rank for _, rank in places],
        kind=kind,
        choices=[
            np.array([[rows.get((leg, rank), NO_ROW) for leg in range(len(legs))] for rank in takes[own]], int)
            for own, _ in kinds
        ],
        caps=[np.array([caps[at][1] for at in own], int).reshape(len(own), len(legs)) for _, own in kinds],
        held=held,
        rules=frozenset(rule.name for rule in (outline.together if outline else ())),
        exact=exact,
    )


def _flown(trip: Pairing) -> set[str]:
    return {leg.id for leg in trip.legs if not leg.deadhead}


def _rank(roster: Roster, named: Sequence[str]) -> str:
    own = rank_among(rank_of(roster), named, roster.category)
    return own if own in named else usual_rank(rank_of(roster), roster.category)


def _outline(
    judge: Judge, rosters: Sequence[Roster], flights: Sequence[Leg], trips: Sequence[Pairing]
) -> RosterOutline | None:
    """What the rules on crewing say of each flight alone and then of each trip, if there are any."""
    parts = judge.describe(category=rosters[0].category).parts
    if not flights or not any(part.section in ("seats", "together") for part in parts):
        return None
    every = [*flights, *(leg for each in trips for leg in each.legs)]
    start, end = min(leg.departure for leg in every), max(leg.arrival for leg in every)
    people = [
        Roster(it.id, it.base, category=it.category, start=start, end=end, attributes=it.attributes) for it in rosters
    ]
    work = [Pairing(leg.id, rosters[0].base, [replace(leg, carry="")]) for leg in flights]
    with closing(judge.open_rosters(people, [*work, *trips])) as session:
        return session.outline


def _caps(
    outline: RosterOutline | None, aboard: Sequence[int], within: Sequence[tuple[int, int]], people: int
) -> Iterator[tuple[Array, Array]]:
    """Each rule on who flies together, as who counts and the most of them on each flight, alone and `within` its trips.

    An open seat may yet go to someone who counts, so a least number of those is a cap on all the others.
    """
    flights, trips = np.array(within, int).reshape(-1, 2).T

    def limits(values: Sequence[int], strictest: np.ufunc) -> Array:
        found = np.array([values[: len(aboard)]] * 2)
        strictest.at(found[1], flights, np.array(values)[trips])
        return found

    for rule in outline.together if outline else ():
        assert outline
        counts = np.isin(np.arange(people), rule.counted)
        seats = np.maximum(aboard, sum(np.array(each.counts[: len(aboard)]) for each in outline.seats))
        yield counts, limits(rule.most, np.minimum)
        yield ~counts, seats - limits(rule.least, np.maximum)

"""A crew list as the pairing search needs it: who is where on each day, and which legs each may fly.

The solver knows no rule, so it learns the last by asking the engine about single legs, for one person of each kind.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

import numpy as np

from legality import Leg, Pairing, Roster
from legality.errors import Code
from legality.lists import contract_of, employment, rank_among, rank_column
from legality.stream import Seats
from solver.pairing.model.problem import Problem
from solver.running.ragged import Array, grid

_DAY, _MOST_GROUPS = 1440, 6


@dataclass(frozen=True, eq=False)
class Staff:
    """A *pool* is the people of one base and rank who may fly the same groups of legs.

    Attributes:
        seats: What the rules ask for on each leg, were it a pairing of its own.
        groups: Each leg's group. The same people may fly all legs of one.
        dates: The UTC dates of the schedule.
        day: The number of each leg's date.
        base: Each pool's base.
        rank: Its rank.
        flies: Whether it may fly each group.
        present: How many of it are not away on each date.
        size: What it comes to in people who work full time and are never away.
    """

    seats: tuple[Seats, ...]
    groups: Array
    dates: Sequence[date]
    day: Array
    base: Array
    rank: Array
    flies: Array
    present: Array
    size: Array


def staff_of(problem: Problem) -> Staff:
    engine, legs = problem.request.engine, problem.legs
    people = [it for it in problem.request.limits.people if (it.category or engine.category) == engine.category]
    if not people:
        raise Code.EMPTY_INPUT.error(
            f"nobody in the crew list is of the category {engine.category}", "check --category"
        )
    seats, kinds, may_fly = _asked(problem, people)
    groups, flies = _grouped(may_fly[:, problem.needed], np.bincount(kinds))
    day = ((problem.departure + problem.epoch % _DAY) // _DAY).astype(int)
    dates = [legs[0].departure.date() + timedelta(days) for days in range(day.max() + 1)]
    ranks = [each.rank for each in seats]
    held = [rank_among(it.attributes.get(rank_column(it.attributes), ""), ranks, engine.category) for it in people]
    pools, unused = defaultdict[tuple[int, int, bytes], list[Roster]](list), list[str]()
    for person, own, kind in zip(people, held, kinds, strict=True):
        # Someone is counted below their rank only where nobody holds the lower one.
        taken = [at for at, it in enumerate(seats) if it.rank in ("", own) or (own in it.also and it.rank not in held)]
        if (base := problem.base_number(person.base)) is None or not taken or not flies[kind].any():
            unused.append(person.id)
        else:
            for rank in taken:
                pools[base, rank, flies[kind].tobytes()].append(person)
    for each in (it for at, it in enumerate(seats) if any(it.counts) and at not in {rank for _, rank, _ in pools}):
        problem_words = f"nobody in the crew list can take a seat of {each.rank or 'the crew'} at these bases"
        raise Code.MISSING_VALUE.error(problem_words, "check its columns for base, rank and qualifications")
    if unused:
        whom = unused[0] + f" and {len(unused) - 1:,} more" * (len(unused) > 1)
        Code.UNREAD.warn(
            f"the plan has no work for {whom} of the crew list", "check their base, rank and qualifications"
        )
    present = [np.array([_present(each, dates) for each in own]) for own in pools.values()]
    on_legs = np.zeros(len(legs), int)
    on_legs[problem.needed] = groups
    return Staff(
        seats,
        on_legs,
        dates,
        day,
        np.array([base for base, _, _ in pools]),
        np.array([rank for _, rank, _ in pools]),
        np.array([np.frombuffer(own, bool) for _, _, own in pools]),
        np.array([each.sum(axis=0) for each in present]),
        np.array(
            [each.mean(axis=1) @ [*map(contract_of, own)] for each, own in zip(present, pools.values(), strict=True)]
        ),
    )


def _asked(problem: Problem, people: Sequence[Roster]) -> tuple[tuple[Seats, ...], Array, Array]:
    """The seats on each leg, each person's kind, and whether each kind may fly each leg.

    A leg alone is no legal pairing, so what bars a person from it is a rule that somebody else keeps there.
    """
    engine, legs, base = problem.request.engine, problem.legs, problem.bases[0]
    read = {_plain(it.name[5:]) for it in engine.describe().parts if it.name.startswith("crew.")}
    facts = [tuple(sorted(it for it in each.attributes.items() if _plain(it[0]) in read)) for each in people]
    firsts = dict(zip(reversed(facts), reversed(people), strict=True))
    start, end = legs[0].departure - timedelta(7), max(leg.arrival for leg in legs) + timedelta(7)
    crews = [Roster(each.id, base, start=start, end=end, attributes=each.attributes) for each in firsts.values()]
    alike = defaultdict[tuple[str, ...], list[int]](list)
    for number, leg in enumerate(legs):
        alike[_route(leg)].append(number)
    samples = np.array([own[len(own) // 2] for own in alike.values()])
    with closing(engine.open_rosters(crews, [Pairing(leg.id, base, [leg]) for leg in legs])) as session:
        seats = session.outline.seats or (Seats("", (1,) * len(legs), ()),)
        broken = np.array([session.judge(grid(samples[:, None], at)).result().broken for at in range(len(crews))])
    routes, kinds = {route: at for at, route in enumerate(alike)}, {own: at for at, own in enumerate(firsts)}
    may_fly = (broken & ~broken.all(axis=0)).sum(axis=2) == 0
    return seats, np.array([kinds[each] for each in facts]), may_fly[:, [routes[_route(leg)] for leg in legs]]


def _route(leg: Leg) -> tuple[str, ...]:
    return leg.fleet, leg.origin, leg.destination


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def _grouped(may_fly: Array, counts: Array) -> tuple[Array, Array]:
    """Each leg's group, and whether each kind may fly most of each. The commonest kinds cut the groups first."""
    people = Counter[bytes]()
    for own, count in zip(may_fly, counts.tolist(), strict=True):
        people[own.tobytes()] += count
    groups = np.zeros(may_fly.shape[1], int)
    for mask, _ in people.most_common():
        finer = np.unique(2 * groups + np.frombuffer(mask, bool), return_inverse=True)[1]
        groups = finer if finer.max() < _MOST_GROUPS else groups
    return groups, np.column_stack([may_fly[:, groups == each].mean(axis=1) >= 0.5 for each in np.unique(groups)])


def _present(person: Roster, dates: Sequence[date]) -> list[bool]:
    """Someone is away on a date if they are not employed then, or their roster is taken at its noon."""
    first, last = employment(person, "day-first")
    taken = [(each.start, each.end) for each in person.activities]
    taken += [(each.legs[0].departure, each.legs[-1].arrival) for each in person.pairings]
    noons = (datetime(day.year, day.month, day.day, 12, tzinfo=UTC) for day in dates)
    return [
        (first or day) <= day <= (last or day)
        and (person.start or noon) <= noon <= (person.end or noon)
        and not any(start <= noon < end for start, end in taken)
        for day, noon in zip(dates, noons, strict=True)
    ]

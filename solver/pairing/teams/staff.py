"""A crew list or counts by rank, as the pairing search needs them: who is where, and what each may fly.

The solver knows no rule, so it learns the last by asking the engine about single legs, for one person of each kind.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

import numpy as np

from legality import Leg, Pairing, Roster
from legality.errors import Code, warn
from legality.lists import contract_of, employment, rank_among, rank_column, unread_of_people, warn_of_defaults
from legality.report import operator_stated
from legality.stream import Judge, Seats
from solver.pairing.model.problem import Problem
from solver.running.ragged import Array, grid

_DAY, _MOST_GROUPS = 1440, 6
# The share of a crew list's people who can be at work on one day, beside those on days off.
_AT_WORK = 0.75
_CHECK = "check the columns for base, rank and qualifications"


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
        at_work: The share of those present who can be at work at once.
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
    at_work: float

    def can_staff(self, base: int, rank: int, legs: Array) -> bool:
        """Whether anyone of this base and rank may fly all of these legs."""
        pools = (self.base == base) & (self.rank == rank) & (self.size > 0)
        return bool(self.flies[pools][:, np.unique(self.groups[legs])].all(axis=1).any())


def staff_of(problem: Problem) -> Staff | None:
    """None unless the limits count people."""
    limits = problem.request.limits
    day = ((problem.departure + problem.epoch % _DAY) // _DAY).astype(int)
    dates = [problem.legs[0].departure.date() + timedelta(days) for days in range(day.max() + 1)]
    return _listed(problem, dates, day) if limits.people else _counted(problem, dates, day) if limits.ranks else None


def _counted(problem: Problem, dates: Sequence[date], day: Array) -> Staff:
    """Counts say nothing of qualifications, so everyone may fly every leg."""
    seats = problem.outline.seats or _asked(problem, [Roster("anyone", problem.bases[0])])[0]
    ranks, numbers = [each.rank for each in seats], {each: at for at, each in enumerate(dates)}
    present = np.full((len(problem.bases), len(ranks), len(dates)), np.nan)
    for (base, rank, on), count in problem.request.limits.ranks.items():
        home, own = problem.base_number(base), rank_among(rank, ranks, problem.request.engine.category)
        if home is None or own not in ranks:
            cure = f"the bases are {', '.join(problem.bases)}, and the ruleset's seats {', '.join(ranks) or 'none'}"
            raise Code.UNKNOWN_NAME.error(f"a limit counts the rank '{rank}' at {base}, which has no such seats", cure)
        if on in numbers:
            present[home, ranks.index(own), numbers[on]] = count
    for home, at, number in np.argwhere(np.isnan(present)).tolist():
        words = f"the counts by rank lack the {ranks[at]} of {problem.bases[home]} on {dates[number]}"
        raise Code.MISSING_VALUE.error(words, "give each base and rank a row for each date, with 0 for nobody")
    (bases, held), pools = np.indices(present.shape[:2]).reshape(2, -1), present.reshape(-1, len(dates))
    return Staff(
        seats, 0 * day, dates, day, bases, held, np.ones((len(pools), 1), bool), pools, pools.mean(axis=1), 1.0
    )


def _listed(problem: Problem, dates: Sequence[date], day: Array) -> Staff:
    engine, legs = problem.request.engine, problem.legs
    people = [it for it in problem.request.limits.people if (it.category or engine.category) == engine.category]
    people = [
        it for it in people if not engine.operator or operator_stated(it).casefold() in ("", engine.operator.casefold())
    ]
    if not people:
        raise Code.EMPTY_INPUT.error(
            f"nobody in the crew list is {engine.operator or 'among the'} {engine.category} crew",
            "check their category and operator",
        )
    seats, kinds, may_fly = _asked(problem, people)
    _warn_of_columns(problem, people)
    groups, flies = _grouped(may_fly[:, problem.needed], np.bincount(kinds))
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
    on_legs = np.zeros(len(legs), int)
    on_legs[problem.needed] = groups
    for at, each in enumerate(seats):
        can = np.any(
            [np.zeros(flies.shape[1], bool), *(np.frombuffer(own, bool) for _, rank, own in pools if rank == at)],
            axis=0,
        )
        if len(lost := np.flatnonzero(problem.needed & (np.array(each.counts) > 0) & ~can[on_legs])):
            where = f"{len(lost):,} legs, such as {legs[int(lost[0])].id}"
            words = f"nobody in the crew list can be {each.rank or 'the crew'} on {where}"
            if not pools:
                raise Code.MISSING_VALUE.error(words, _CHECK)
            Code.INFEASIBLE.warn(words, _CHECK)
    if unused:
        whom = unused[0] + f" and {len(unused) - 1:,} more" * (len(unused) > 1)
        Code.UNREAD.warn(f"the plan has no work for {whom} of the crew list", _CHECK)
    present = [np.array([_present(each, dates) for each in own]) for own in pools.values()]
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
        _AT_WORK,
    )


def _warn_of_columns(problem: Problem, people: Sequence[Roster]) -> None:
    """As rostering will. A verdict names a default only where the roster has a flight."""
    engine, leg = problem.request.engine, problem.legs[0]
    if unread := unread_of_people(people, {"operator", *_attributes(engine)}):
        warn(unread)
    warn_of_defaults(engine.check([Roster(it.id, leg.origin, legs=[leg], attributes=it.attributes) for it in people]))


def _attributes(engine: Judge) -> set[str]:
    return {it.name.removeprefix("crew.") for it in engine.describe().parts if it.name.startswith("crew.")}


def _asked(problem: Problem, people: Sequence[Roster]) -> tuple[tuple[Seats, ...], Array, Array]:
    """The seats on each leg, each person's kind, and whether each kind may fly each leg.

    A leg alone is no legal pairing, so what bars a person from it is a rule that somebody else keeps there.
    """
    engine, legs, base = problem.request.engine, problem.legs, problem.bases[0]
    read = {*map(_plain, _attributes(engine))}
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

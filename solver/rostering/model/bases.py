"""A request cut into bases: the people of one category who can share work, and that work."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, tzinfo
from difflib import get_close_matches

from legality import Activity, History, Pairing, Roster, airports_of
from legality.errors import Code
from legality.report import judge_of
from legality.stream import Judge
from solver.rostering.model.local_time import dates, instant_of, minute_of
from solver.rostering.model.request import (
    Person,
    RosterRequest,
    RosterSettings,
    Work,
    identity,
    span_of,
    zone_at,
)
from solver.rostering.model.standby import Standby

PAST, SEAM = "the past stays as it was", "on days that the period before has fixed"


@dataclass(frozen=True, eq=False, slots=True, kw_only=True)
class CrewBase:
    """The first `shared` items of `work` have seats, and stand in order of time. The rest are someone's already.

    `held` numbers each person's fixed work. `days` are days off that may be placed. `plain` is a crew member with
    nothing to do and no past. `need` is empty if the rules' own seats count. `read` names the attributes they read.
    """

    engine: Judge
    settings: RosterSettings
    category: str
    people: Sequence[Person]
    plain: Roster
    work: Sequence[Work]
    shared: int
    homes: Sequence[str]
    standby: Mapping[int, Standby]
    held: Sequence[Sequence[int]]
    days: Sequence[Activity]
    need: Mapping[str, int]
    read: frozenset[str]
    now: datetime | None = None
    # The numbers of each `Handover`'s person, whole pairing and rest. The last is None if they did not leave.
    handovers: Sequence[tuple[int, int, int | None]] = ()
    out_of_reach: Mapping[str, str] = field(default_factory=dict)
    operator: str = ""  # Only where the run has several.

    def why_closed(self, work: int, report: float) -> str:
        """Why nobody at all can be given an item of work any more, if that is so."""
        if self.now and report < minute_of(self.now):
            return f"its report was before {self.now:%Y-%m-%dT%H:%MZ}, and {PAST}"
        return self.out_of_reach.get(self.work[work].id, "")

    @property
    def seam(self) -> datetime | None:
        """Where the period that was carried in ends, if there is one."""
        return min((it.since for it in self.people if it.roster.start and it.roster.start < it.since), default=None)

    @property
    def period(self) -> tuple[datetime, datetime]:
        assert self.plain.start and self.plain.end
        return self.plain.start, self.plain.end

    @property
    def zone(self) -> tzinfo:
        return zone_at(self.plain.base, self.engine.choice.airports)


def bases_of(request: RosterRequest) -> list[CrewBase]:
    crews = defaultdict(list)
    for person in request.people:
        crews[judge_of(request.engine, person.roster), person.roster.category].append(person)
    _require_ranks(request)
    found, owners, unflown = list[CrewBase](), {*request.owners.values()}, {*request.owners.values()}
    several = len({engine for engine, _ in crews}) > 1
    for (engine, category), people in crews.items():
        theirs = {each for each in owners if each.includes(request.engine, people[0].roster)}
        if owners and not theirs:
            Code.UNREAD.warn(f"no plan is for {_crew(engine.operator, category)}, so they get no work", "add theirs")
            continue
        unflown -= theirs
        own = replace(
            request, engine=engine, pairings=[it for it in request.pairings if request.owners[it.id] in theirs]
        )
        bases = _of_category(own, category, people, any(each.category for each in theirs))
        found += (replace(each, operator=engine.operator or "") if several else each for each in bases)
    for owner in sorted(unflown):
        if not several and len(crews) == 1 and owner.category != (listed := request.people[0].roster.category):
            raise Code.MISSING_VALUE.error(
                f"a plan is for {_crew(*owner)}, and the crew list has none: all its people count as {listed} crew",
                f"give each '{owner.category}' or '{listed}' in a column 'category', or leave that plan out",
            )
        raise Code.MISSING_VALUE.error(
            f"a plan is for {_crew(*owner)}, and the crew list has none",
            "list them, with the columns 'category' and 'operator', or leave that plan out",
        )
    if not found:
        usual, other = request.engine.category, min(category for _, category in crews)
        raise Code.UNKNOWN_NAME.error(
            f"nobody is of the category {usual}", f"add --category {other}, or name ranks with --need"
        )
    return found


def _crew(operator: str | None, category: str) -> str:
    return f"{category} crew".lstrip() + f" of {operator}" * bool(operator)


def bare(roster: Roster, start: datetime, end: datetime) -> Roster:
    return Roster(roster.id, roster.base, category=roster.category, start=start, end=end, attributes=roster.attributes)


def _require_ranks(request: RosterRequest) -> None:
    settings, ranks = request.settings, {each.rank for each in request.people} - {""}
    lower = {seat for rank, seats in settings.below_rank.items() if rank in ranks for seat in seats}
    asked = [*(rank for rank in settings.need if rank not in lower), *settings.below_rank]
    asked += [each.rank for each in request.standby if each.rank]
    for rank in (rank for rank in asked if rank not in ranks):
        close = get_close_matches(rank, ranks, n=1)
        known = f"the ranks are {', '.join(sorted(ranks))}" if ranks else "give the crews a column 'rank'"
        raise Code.UNKNOWN_NAME.error(
            f"nobody has the rank '{rank}'", f"did you mean '{close[0]}'?" if close else known
        )


def _of_category(
    request: RosterRequest, category: str, people: Sequence[Person], is_theirs: bool
) -> Iterator[CrewBase]:
    """The pairings are those of the people's operator. `is_theirs` if they were planned for this very category."""
    settings, rules, ranks = (
        request.settings,
        request.engine.describe(category=category),
        {each.rank for each in people},
    )
    takes = ranks | {seat for rank in ranks for seat in settings.below_rank.get(rank, ())}
    need = {rank: count for rank, count in settings.need.items() if rank in takes}
    seats = need if settings.need else {part.name for part in rules.parts if part.section == "seats"}
    if stated := [each for each in request.pairings if each.seats]:
        _require_own_seats(request, stated, need, any(part.section == "seats" for part in rules.parts))
        seats = {*seats, *(rank for each in stated for rank in each.seats)}
    if not seats and (settings.need or not (is_theirs or category == request.engine.category)):
        Code.UNREAD.warn(f"no seat is for {category} crew, so they get no work", "name their ranks with --need")
        return
    if seats and (
        idle := sorted(ranks - {*seats, *settings.below_rank, *(it.rank for it in request.standby if it.rank)})
    ):
        whom = f"the rank '{idle[0]}'" if idle[0] else "people with no rank"
        Code.UNREAD.warn(f"no seat is for {whom}, so they get no pairings", f"the seats are {', '.join(seats)}")
    standby = [each for each in request.standby if not each.rank or each.rank in ranks]
    ids = {each.roster.id for each in people}
    rests = {it.rest for it in request.handovers} - {it.rest for it in request.handovers if it.crew in ids}
    items: list[Pairing | Standby] = [*request.pairings, *standby]
    items = [each for each in items if each.id not in rests]
    homes = _joined([*(each.roster.base for each in people), *(each.base for each in items)])
    names = (part.name for part in rules.parts if part.section == "attributes")
    read = frozenset(plain_name(name.removeprefix("crew.")) for name in names if name.startswith("crew."))
    for home in dict.fromkeys(homes[each.base] for each in items):
        own = [each for each in people if homes[each.roster.base] == home]
        work = [each for each in items if homes[each.base] == home]
        like = own[0].roster if own else replace(people[0].roster, base=work[0].base, history=History())
        yield _base(request, like, own, work, need, read)


def _require_own_seats(
    request: RosterRequest, stated: Sequence[Pairing], need: Mapping[str, int], counted: bool
) -> None:
    if need:
        raise Code.BAD_ARGUMENTS.error(
            f"pairing {stated[0].id} has its own seats, which --need for {', '.join(need)} would overrule",
            "leave those ranks out of --need, or solve the plan for other seats",
        )
    rests = {each.rest for each in request.handovers}
    if not counted and (other := next((it for it in request.pairings if not it.seats and it.id not in rests), None)):
        raise Code.MISSING_VALUE.error(
            f"pairing {stated[0].id} has its own seats, but nothing counts those of {other.id}",
            "give it some too, or give the ruleset 'seats'",
        )


def plain_name(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def _joined(bases: Iterable[str]) -> dict[str, frozenset[str]]:
    """For each base, the airports of all that share one with it, directly or not."""
    homes: dict[str, frozenset[str]] = {}
    for base in dict.fromkeys(bases):
        own = frozenset(airports_of(base))
        own = own.union(*(other for other in homes.values() if other & own))
        homes = {name: own if other & own else other for name, other in homes.items()} | {base: own}
    return homes


def _base(
    request: RosterRequest,
    like: Roster,
    people: Sequence[Person],
    items: Sequence[Pairing | Standby],
    need: Mapping[str, int],
    read: frozenset[str],
) -> CrewBase:
    def work_of(item: Pairing | Standby) -> Work:
        return item if isinstance(item, Pairing) else item.activity()

    items = sorted(items, key=lambda item: span_of(work_of(item)))
    work, zone = [*map(work_of, items)], zone_at(like.base, request.engine.choice.airports)
    numbers, held = {identity(each): number for number, each in enumerate(work)}, []
    for person in people:
        roster, own = person.roster, []
        loose = (Pairing(leg.id, roster.base, [leg]) for leg in roster.legs)
        fixed: list[Work] = [
            *roster.pairings,
            *loose,
            *(each for each in roster.activities if identity(each) in numbers),
        ]
        for each in fixed:
            if (number := numbers.setdefault(identity(each), len(work))) == len(work):
                work.append(each)
            own.append(number)
        held.append(own)
    usual = instant_of(request.period[0], zone), instant_of(request.period[1], zone, closing=True)
    start, end = (
        min((it.period[0] for it in people), default=usual[0]),
        max((it.period[1] for it in people), default=usual[1]),
    )
    days = (
        Activity(f"OFF-{day}", "off", instant_of(day, zone), instant_of(day, zone, closing=True))
        for day in dates(start.astimezone(zone).date(), end.astimezone(zone).date())
    )
    crews, ids = {it.roster.id: at for at, it in enumerate(people)}, {it.id: at for at, it in enumerate(items)}
    handovers = (each for each in request.handovers if each.crew in crews and each.whole in ids)
    return CrewBase(
        engine=request.engine,
        settings=request.settings,
        category=like.category,
        people=people,
        plain=bare(like, min(start, span_of(work[0])[0]), end),
        work=work,
        shared=len(items),
        homes=[item.base for item in items],
        standby={number: item for number, item in enumerate(items) if isinstance(item, Standby)},
        held=held,
        days=[day for day in days if start <= day.start and day.end <= end],
        need=need,
        read=read,
        now=request.now,
        handovers=[(crews[each.crew], ids[each.whole], ids.get(each.rest)) for each in handovers],
        out_of_reach=request.out_of_reach,
    )

"""Who is aboard each flight of some rosters, seat by seat."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import Literal, NamedTuple

from legality.errors import InputError
from legality.formats.tables.sheet import read_number
from legality.formats.text.local_times import read_moments
from legality.model.legs import Leg, Pairing, plain_name
from legality.model.ranks import usual_rank
from legality.model.rosters import Roster
from legality.model.staffing import Need, Staffing
from legality.model.times import format_instant
from legality.questions.needs import Rests, counts_seats, outline_of, seated, usual_needs, whole_of
from legality.questions.seats import rank_of
from legality.questions.together import Aboard, flights_of, pairings_of
from legality.stream import Judge

_LEADING = ("captain", "purser")
Role = Literal["in charge", "operating", "empty", "no seat", "deadhead"]


class Seat(NamedTuple):
    """`number` counts from 1 within the rank. It is 0 for someone with no seat, and where seats are not counted."""

    category: str
    rank: str
    number: int
    role: Role
    holder: Aboard | None


class Flight(NamedTuple):
    """`leg` is None if it is on no roster, and the file gives only its id."""

    id: str
    leg: Leg | None
    seats: Sequence[Seat]

    @property
    def empty(self) -> Counter[tuple[str, str]]:
        """By category and rank."""
        return Counter((each.category, each.rank) for each in self.seats if each.role == "empty")

    @property
    def name(self) -> str:
        return name_of_leg(self.leg) if self.leg else self.id

    @property
    def lacks(self) -> str:
        return ", ".join(f"{count} {rank or f'of the {whose} crew'}" for (whose, rank), count in self.empty.items())


def name_of_leg(leg: Leg) -> str:
    return f"{leg.id} ({leg.origin}-{leg.destination}, {format_instant(leg.departure)})"


class FlightCrews:
    """The seats are those that the rosters were made for, or else the ruleset's for each category in the file.

    A count by leg is always the ruleset's, since a plan may have left some of a leg's seats uncovered. A leg that
    a plan leaves uncovered, and that nobody operates, counts only with `uncovered`.
    """

    def __init__(
        self, judge: Judge | None, rosters: Sequence[Roster], staffing: Staffing | None, *, uncovered: bool = False
    ) -> None:
        self._judge, self._rosters, usual = judge, rosters, judge.category if judge else "flight"
        self._categories = [each.category or usual for each in rosters]
        work: dict[Pairing, int] = {}
        self.aboard = [
            Aboard(crew, item, leg)
            for crew, roster in enumerate(rosters)
            for pairing in pairings_of(roster)
            for item in [work.setdefault(pairing, len(work))]
            for leg in pairing.legs
        ]
        self._work, needs = [*work], [*staffing.needs] if staffing else []
        self._stating = stating = {self._categories[each.crew] for each in self.aboard if self._work[each.item].seats}
        self._by_rules = [
            category
            for category in dict.fromkeys(self._categories)
            if judge and (category in stating or (not needs and counts_seats(judge, category)))
        ]
        if staffing and not needs and not self._by_rules:
            needs = usual_needs(rosters, staffing)
        needs = [replace(each, category=each.category or usual) for each in needs]
        self.are_counted, self._rests = bool(needs or self._by_rules), Rests(needs)
        self._needs = defaultdict[str, list[Need]](list)
        for need in needs:
            for id in need.legs:
                self._needs[id].append(need)
        self._open, self._left = dict[str, Leg](), defaultdict[tuple[str, datetime], list[Need]](list)
        for each in staffing.open_legs if staffing else ():
            self._open[each.id] = leg = each.leg()
            self._left[leg.id, leg.departure] += each.needs
        self._lists_uncovered = uncovered
        self._lower = {(it.crew, id) for it in (staffing.standings if staffing else ()) for id in it.below_rank}
        self._seniority = _seniority(rosters)

    def flights(self) -> list[Flight]:
        """In order of departure. Those of which only the id is known come last."""
        found, known = [*self.of([*flights_of(self.aboard)])], {each.leg.id for each in self.aboard}
        for id in (id for id in {**self._needs, **self._open} if id not in known):
            leg, needs = self._open.get(id), self._needs.get(id, [])
            if needs := needs + (self._left[id, leg.departure] if leg and self._lists_uncovered else []):
                found.append(Flight(id, leg, [*self._seats([], needs)]))
        return sorted(found, key=lambda each: each.leg.departure.timestamp() if each.leg else math.inf)

    def needing_nobody(self, legs: Sequence[Leg]) -> list[Leg]:
        """Those on which every category of the rosters has seats by leg, and none."""
        for category, person in dict(zip(self._categories, self._rosters, strict=True)).items():
            if not (legs and self._judge and counts_seats(self._judge, category)):
                return []
            seats = outline_of(self._judge, person, [Pairing(leg.id, person.base, [leg]) for leg in legs]).seats
            legs = [leg for at, leg in enumerate(legs) if all(it.by_leg and not it.counts[at] for it in seats)]
        return [*legs] if self._rosters else []

    def of(self, groups: Sequence[Sequence[Aboard]]) -> Iterator[Flight]:
        """Each group is all who are aboard one flight."""
        crews = [[each for each in group if not each.leg.deadhead] for group in groups]
        ruled = {category: self._of_rules(category, crews) for category in self._by_rules}
        uses = Counter(id for group in groups for id in {each.leg.id for each in group})
        for at, (group, crew) in enumerate(zip(groups, crews, strict=True)):
            leg = (crew or group)[0].leg
            needs = self._of_file(crew or group, is_once=uses[leg.id] == 1)
            if crew or self._lists_uncovered:
                needs = [*needs, *self._left.get((leg.id, leg.planned_departure or leg.departure), ())]
            states = any(self._work[each.item].seats for each in crew)
            for category, (by_leg, found) in ruled.items():
                is_planned = crew and any(each.category == category for each in needs)
                if (by_leg and (states or is_planned)) or not self._needs:
                    needs = [*(each for each in needs if each.category != category), *found[at]]
            riding = (Seat(self._categories[it.crew], "", 0, "deadhead", it) for it in group if it.leg.deadhead)
            yield Flight(leg.id, leg, [*self._seats(crew, needs), *riding])

    def _of_file(self, crew: Sequence[Aboard], is_once: bool) -> list[Need]:
        """An id may stand for a flight on any day, so the pairings of those aboard count first.

        With none of a category aboard, its pairings add up if they are teams, or if another has the id in only one.
        """
        every = [need for id in dict.fromkeys(each.leg.id for each in crew) for need in self._needs.get(id, ())]
        trips = [self._work[each.item] for each in crew]
        if is_once and any(each.seats for each in trips):
            return every
        held, found = {whole_of(each.id) for each in trips}, list[Need]()
        pairings = Counter(category for category, _ in {(each.category, each.work) for each in every})
        for category in dict.fromkeys(each.category for each in every):
            own = [each for each in every if each.category == category]
            adds_up = is_once and (category in self._stating or 1 in pairings.values())
            found += [each for each in own if whole_of(each.work) in held] or (own if adds_up else _greatest(own))
        return found

    def _of_rules(self, category: str, crews: Sequence[Sequence[Aboard]]) -> tuple[bool, list[list[Need]]]:
        """Whether it counts by leg, and each flight's needs. With nobody of the category, they are its own alone."""
        judge, person = self._judge, self._rosters[self._categories.index(category)]
        items = [{each.item for each in crew if self._categories[each.crew] == category} for crew in crews]

        def needs_of(work: dict[int, Pairing]) -> tuple[bool, dict[int, list[Need]]]:
            seats = outline_of(judge, person, [*work.values()]).seats if judge and work else ()
            return any(each.by_leg for each in seats), {
                key: [Need(trip.id, trip.base, it.rank, category, it.counts[at], (), it.also) for it in seats]
                for at, (key, trip) in enumerate(work.items())
            }

        by_leg, whole = needs_of({item: self._work[item] for own in items for item in own})
        lone = (at for at, crew in enumerate(crews) if crew and (by_leg or not items[at]))
        _, alone = needs_of({at: Pairing(f"{at}", person.base, [crews[at][0].leg]) for at in lone})

        def together(own: set[int]) -> list[Need]:
            stated = [need for item in sorted(own) if self._work[item].seats for need in whole[item]]
            return stated or _greatest(need for item in sorted(own) for need in whole[item])

        return by_leg, [alone[at] if at in alone else together(own) for at, own in enumerate(items)]

    def _seats(self, crew: Sequence[Aboard], needs: Sequence[Need]) -> Iterator[Seat]:
        def precedence(each: Aboard) -> tuple[bool, int]:
            return (self._rosters[each.crew].id, self._work[each.item].id) in self._lower, self._seniority[each.crew]

        people = sorted(crew, key=precedence)
        present = {*(each.category for each in needs), *(self._categories[each.crew] for each in crew)}
        for category in sorted(present, key=lambda name: (name != "flight", name)):
            own = [each for each in people if self._categories[each.crew] == category]
            counted = [each for each in needs if each.category == category]
            seats = [*(self._counted(category, own, counted) if counted else self._uncounted(category, own))]
            seats.sort(key=lambda seat: (seat.role == "no seat", usual_rank(seat.rank, category) not in _LEADING))
            if seats and seats[0].role == "operating" and self._leads(seats[0]):
                seats[0] = seats[0]._replace(role="in charge")
            yield from seats

    def _leads(self, first: Seat) -> bool:
        """The first of the seats that are counted by rank does, and else only a captain or a purser."""
        return bool(first.number and first.rank) or usual_rank(first.rank, first.category) in _LEADING

    def _counted(self, category: str, people: Sequence[Aboard], needs: Sequence[Need]) -> Iterator[Seat]:
        counts, rosters = Counter[str](), [self._rosters[each.crew] for each in people]
        for need in needs:
            counts[need.rank] += need.count
        ranks = seated(needs, rosters)
        if spare := [at for at, rank in enumerate(ranks) if rank is None]:
            earlier = self._rests.before(needs, people[0].leg.id)
            for at, rank in zip(spare, seated(earlier, [rosters[at] for at in spare]), strict=True):
                ranks[at] = rank
        for rank in dict.fromkeys((*counts, *filter(None, ranks))):
            holders = [each for each, own in zip(people, ranks, strict=True) if own == rank]
            holders.sort(
                key=lambda it: usual_rank(rank_of(self._rosters[it.crew]), category) != usual_rank(rank, category)
            )
            yield from (Seat(category, rank, at, "operating", each) for at, each in enumerate(holders, 1))
            yield from (Seat(category, rank, at + 1, "empty", None) for at in range(len(holders), counts[rank]))
        yield from (Seat(category, "", 0, "no seat", it) for it, own in zip(people, ranks, strict=True) if own is None)

    def _uncounted(self, category: str, people: Sequence[Aboard]) -> Iterator[Seat]:
        for each in people:
            yield Seat(category, usual_rank(rank_of(self._rosters[each.crew]), category), 0, "operating", each)


def _greatest(needs: Iterable[Need]) -> list[Need]:
    most: dict[str, Need] = {}
    for need in needs:
        most[need.rank] = max(most.get(need.rank, need), need, key=lambda each: each.count)
    return [*most.values()]


def _seniority(rosters: Sequence[Roster]) -> list[int]:
    """Each one's place: by the lowest number or the earliest date, then those with neither, then as listed."""
    facts = ({plain_name(name): text for name, text in each.attributes.items()} for each in rosters)
    texts = [each.get("seniority", "") for each in facts]
    numbers = [read_number(text) if text else None for text in texts]
    if all(each is None for each in numbers):
        with suppress(InputError):
            days = read_moments([("", text) for text in texts])
            numbers = [each.toordinal() if each else None for each in days]
    order = sorted(range(len(rosters)), key=lambda at: (numbers[at] is None, numbers[at] or 0))
    return sorted(range(len(rosters)), key=order.__getitem__)

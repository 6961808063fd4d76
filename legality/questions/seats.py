"""The built-in rule `takes_seat`: who may take an open seat on a pairing, beside those who are aboard."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import NamedTuple

from legality.errors import Code, suggest
from legality.formats.rosters.people import rank_column
from legality.model.legs import Pairing
from legality.model.ranks import category_of, is_rank, plain_rank, rank_among, usual_rank
from legality.model.rosters import Roster
from legality.model.verdicts import Violation
from legality.questions.examiner import Backend
from legality.questions.together import Aboard, Teams, flights_of, pairings_of, seats_of, share_flight

TAKES_SEAT = "takes_seat"
_Seats = Mapping[str, Sequence[str]]


class Seating(NamedTuple):
    """Why someone may not take the seat, or else what they would break of the rules on who flies together."""

    refusal: Violation | None = None
    faults: tuple[Violation, ...] = ()
    below_rank: bool = False


def rank_of(crew: Roster) -> str:
    """As the roster writes it."""
    return crew.attributes.get(rank_column(crew.attributes), "")


def seat_of(engine: Backend, crew: Roster) -> str:
    """That of their own rank, in a spelling that means the same in any category. Empty if they state none."""
    category, seats = crew.category or engine.judge.category, engine.examiner(crew).declared.seats
    own = rank_among(rank_of(crew), seats, category)
    return own if own in seats else usual_rank(rank_of(crew), category)


def require_rank(engine: Backend, rank: str) -> None:
    """Where the rules name seats, a rank is one of those or a usual one. Elsewhere it is whatever the rosters say."""
    if (named := _unusual_among(engine, rank)) and rank_among(rank, named) not in named:
        raise Code.UNKNOWN_NAME.error(f"the rules have no seat for the rank '{rank}'", suggest(rank, named))


def _unusual_among(engine: Backend, rank: str) -> set[str]:
    """The seats of every category, if the rank is not a usual one, whose spelling would tell its category."""
    categories = ("", *engine.categories) if rank and not is_rank(rank) else ()
    return {seat for each in categories for seat in engine.examiner(Roster("", "-", category=each)).declared.seats}


def seatings(
    engine: Backend, pairing: Pairing, rank: str, aboard: Sequence[Roster], people: Sequence[Roster]
) -> list[Seating]:
    """For each of the people. With no `rank`, any may take the seat.

    Those `aboard` are on the pairing's flights that their rosters hold, or on all if they hold none.
    """
    categories, ids = defaultdict(list), {each.id for each in aboard}
    for at, each in enumerate(people):
        categories[each.category or engine.judge.category].append(at)
    found: dict[int, Seating] = {}
    for category, numbers in categories.items():
        seat = _OpenSeat(engine, pairing, rank, category)
        for at in numbers:
            found[at] = (
                seat.refused(f"{people[at].id} is aboard already") if people[at].id in ids else seat.of(people[at])
            )
        if left := [at for at in numbers if not found[at].refusal]:
            others = [each for each in aboard if (each.category or engine.judge.category) == category]
            for at, team in zip(left, seat.beside(others, [people[at] for at in left]), strict=True):
                found[at] = team._replace(below_rank=found[at].below_rank)
    return [found[at] for at in range(len(people))]


class _OpenSeat:
    """The seat as the rules of one crew category see it."""

    def __init__(self, engine: Backend, pairing: Pairing, rank: str, category: str) -> None:
        self._judge, self._pairing, self._category = engine.judge, pairing, category
        self._declared = engine.examiner(Roster(pairing.id, pairing.base, category=category)).declared
        # The engine's own category decides whether CA is a captain or a cabin attendant.
        of_cabin = category_of(usual_rank(rank, engine.judge.category)) == "cabin"
        self._seats: _Seats = self._declared.seats or {plain_rank(rank): ()}
        self._rank = rank and rank_among(rank, self._seats, "cabin" * of_cabin)
        is_misplaced = is_rank(rank) and of_cabin != (category == "cabin") and not (of_cabin and self._declared.seats)
        is_elsewhere = not self._declared.seats and rank_among(rank, named := _unusual_among(engine, rank)) in named
        self._exists = self._rank in self._seats and not is_misplaced and not is_elsewhere

    def refused(self, problem: str) -> Seating:
        legs = tuple(leg.id for leg in self._pairing.legs)
        return Seating(
            Violation(rule=TAKES_SEAT, source="built-in", actual=None, limit=None, legs=legs, message=problem)
        )

    def of(self, crew: Roster) -> Seating:
        """By rank and category alone."""
        if not self._rank:
            return Seating()
        if not self._exists:
            return self.refused(f"{crew.id} is of the category {self._category}, which has no {self._rank} seat")
        if not rank_of(crew):
            return self.refused(f"{crew.id} has no attribute 'rank', so is not known to fit the {self._rank} seat")
        if self._rank not in self._seats_for(crew):
            problem = f"{crew.id} has the rank {rank_of(crew)}, which may not take the {self._rank} seat"
            own = usual_rank(rank_of(crew), self._category)
            meant = [] if is_rank(self._rank) else get_close_matches(self._rank, [own], cutoff=0.8)
            return self.refused(problem + "".join(f"; did you mean '{each}'?" for each in meant))
        return Seating(below_rank=self._own_rank(crew) != self._rank)

    def beside(self, aboard: Sequence[Roster], people: Sequence[Roster]) -> Iterator[Seating]:
        """By the others aboard."""
        counts_seats = bool(self._rank and self._declared.seats)
        if not counts_seats and not self._declared.has_teams:
            yield from (Seating() for _ in people)
            return
        trip, new = [*pairings_of(Roster("", self._pairing.base, [self._pairing]))], len(aboard)
        work, seats = seats_of([*(self._held(each) or trip for each in aboard), trip])
        teams = Teams(self._judge, [self._bare(each) for each in (*aboard, *people)], work)
        # The newcomer's legs come first, so that each of the others is matched with those.
        flights = [each for each in flights_of(sorted(seats, key=lambda it: it.crew != new)) if each[0].crew == new]
        problems = (self._why_full(teams, aboard, each) for each in flights if counts_seats)
        full = next((self.refused(problem) for problem in problems if problem), None)
        for crew in range(new, new + len(people)):
            joined = ([*others, own._replace(crew=crew)] for own, *others in flights)
            yield full or Seating(faults=tuple(fault for who, fault in teams.faults(joined) if who == crew))

    def _own_rank(self, crew: Roster) -> str:
        return rank_among(rank_of(crew), self._seats, self._category)

    def _seats_for(self, crew: Roster) -> list[str]:
        own = self._own_rank(crew)
        return [rank for rank, also in self._seats.items() if own == rank or own in also]

    def _held(self, crew: Roster) -> list[Pairing]:
        ours = self._pairing.legs
        return [it for it in pairings_of(crew) if any(share_flight(one, other) for one in it.legs for other in ours)]

    def _bare(self, crew: Roster) -> Roster:
        """A rule on who flies together reads only the person."""
        legs, known = self._pairing.legs, crew.timeline
        start, end = (
            min(filter(None, (known.start, legs[0].departure))),
            max(filter(None, (known.end, legs[-1].arrival))),
        )
        return replace(crew, pairings=(), activities=(), legs=(), published=None, start=start, end=end)

    def _why_full(self, teams: Teams, aboard: Sequence[Roster], flight: Sequence[Aboard]) -> str:
        """The seat is free if as many of the others can be seated without it as with it."""
        own, *others = flight
        crews = [aboard[at] for at in dict.fromkeys(each.crew for each in others) if at < len(aboard)]
        counts = {each.rank: each.counts[own.item] for each in teams.outline.seats}
        if not counts[self._rank]:
            return f"{own.leg.id} has no {self._rank} seat"
        choices = [*map(self._seats_for, crews)]
        if _most_seated(choices, {**counts, self._rank: counts[self._rank] - 1}) == _most_seated(choices, counts):
            return ""
        return f"No {self._rank} seat is free on {own.leg.id}, with {', '.join(each.id for each in crews)} aboard"


def _most_seated(choices: Sequence[Sequence[str]], counts: Mapping[str, int]) -> int:
    return sum(rank is not None for rank in matched(choices, counts))


def matched(choices: Sequence[Sequence[str]], counts: Mapping[str, int], own: Sequence[str] = ()) -> list[str | None]:
    """A maximum matching, by augmenting paths, of people to the seats of the ranks that each may take.

    Each has a free seat of their `own` rank first, and leaves it only if that seats one more.
    """
    sitting: dict[str, list[int]] = {rank: [] for rank in counts}

    def seat(person: int, tried: set[str]) -> bool:
        for rank in sorted(choices[person], key=lambda rank: len(sitting[rank]) >= counts[rank]):
            if rank in tried:
                continue
            tried.add(rank)
            if len(sitting[rank]) >= counts[rank]:
                if (moved := next((other for other in sitting[rank][::-1] if seat(other, tried)), None)) is None:
                    continue
                sitting[rank].remove(moved)
            sitting[rank].append(person)
            return True
        return False

    for person, rank in enumerate(own):
        if rank in counts and len(sitting[rank]) < counts[rank]:
            sitting[rank].append(person)
    for person in sorted({*range(len(choices))}.difference(*sitting.values())):
        seat(person, set())
    ranks = {person: rank for rank, people in sitting.items() for person in people}
    return [*map(ranks.get, range(len(choices)))]

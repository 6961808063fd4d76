"""The people who may take one another's legs: those of one operator and crew category, with their session."""

from collections.abc import Sequence
from datetime import timedelta
from itertools import chain

import numpy as np

from legality import Roster, airports_of
from legality.stream import Batch, Judge, Piece
from legality.tracking.day import Person
from solver.pairing.model.problem import MOST_BASES, Problem
from solver.pairing.model.request import Request
from solver.recovery.request import RecoveryRequest
from solver.recovery.seats import seats_of
from solver.recovery.window import Window, flight_of
from solver.running.ragged import Array, grid, keys_of, owners_of
from solver.running.timer import Timer

# No report lies more minutes before its departure.
_LONGEST_BRIEF = 360
_NO_LEG = -1


class Group:
    """In a batch, a base is a person's number. `problem` has the legs as arrays, and asks the session in chunks.

    `current` is what each person now holds. `published` has the legs that sickness took from them as well. Someone
    who is `unplaced` can be given nothing, since nobody knows where they are. After the people, the session has one
    with an empty roster for each of the problem's bases.
    """

    def __init__(
        self, judge: Judge, people: Sequence[Person], window: Window, request: RecoveryRequest, timer: Timer
    ) -> None:
        self.judge, self.people, self.window, self.request = judge, people, window, request
        self.rosters, legs = [each.roster for each in people], window.legs
        blank = _stand_ins(self.rosters, window, request)
        self.session = judge.open_continuations([*self.rosters, *blank], legs, now=request.now, until=window.until)
        try:
            self.starts, bases = self.session.starts[: len(people)], [each.base for each in blank]
            self.problem = Problem(Request(legs=legs, engine=judge, bases=bases), timer, self.session)
            self.current = Batch.of([each.current for each in self.starts], range(len(people)))
            self.published = [*self._published()]
            operated = [[move >> 1 for move in own if not move & 1] for own in self.published]
            self.seats = seats_of(judge, self.rosters, legs, operated, self.session.outline.uncovered)
        except BaseException:
            self.session.close()
            raise
        self.unplaced = np.array([any(it.lands_nowhere for it in each.fates) for each in people])
        self.unchanged = keys_of(Batch.of(self.published, range(len(people))))
        own = (person * 2 * len(legs) + np.array(moves, int) for person, moves in enumerate(self.published))
        self._own = np.sort(np.concatenate([*own, [len(people) * 2 * len(legs)]]))
        self.earliest = (request.now + request.notice).timestamp() / 60 - self.problem.epoch

    def close(self) -> None:
        self.session.close()

    def written(self, batch: Batch) -> dict[int, Roster]:
        """The roster that each continuation makes, by person."""
        rosters = self.session.rosters(batch).result() if batch.size else []
        return dict(zip(batch.bases.tolist(), rosters, strict=True))

    def is_own(self, people: Array, moves: Array) -> Array:
        """Whether each move was published for its person."""
        keys = people.astype(np.int64) * 2 * len(self.window.legs) + moves
        found: Array = self._own[self._own.searchsorted(keys)] == keys
        return found

    def keeps_notice(self, batch: Batch, broken: Array) -> Array:
        """Whether each continuation keeps the legs that leave within the notice. Only a broken crew may lose those."""

        def soon(own: Batch) -> Array:
            return np.bincount(owners_of(own), self.problem.departure[own.moves >> 1] < self.earliest, own.size)

        found: Array = broken[batch.bases] | (soon(batch) >= soon(self.current)[batch.bases])
        return found

    def keeps_places(self, batch: Batch) -> Array:
        """Whether each continuation begins where its person is, and leaves them at base or where their roster ended.

        Not every ruleset asks for that. Where other flights come before or after, the engine holds the line to those.
        """
        legs, has_moves = np.append(batch.moves >> 1, _NO_LEG), np.diff(batch.offsets) > 0
        found = np.ones(batch.size, bool)
        for places, fits in ((batch.offsets[:-1], self._may_begin), (batch.offsets[1:] - 1, self._may_end)):
            pairs = np.column_stack((batch.bases, np.where(has_moves, legs[places], _NO_LEG)))
            pairs, which = np.unique(pairs, axis=0, return_inverse=True)
            found &= np.array([fits(*each) for each in pairs.tolist()], bool)[which]
        return found

    def _may_begin(self, person: int, first: int) -> bool:
        if first == _NO_LEG or any(leg.departure < self.request.now for leg in self.rosters[person].timeline.legs[:1]):
            return True
        published, leaves = self.people[person].published, self.problem.departure[first] + self.problem.epoch
        places = published.base, *(leg.origin for leg in published.timeline.legs[:1])
        follows = any(each.kind == "flights" and each.start < leaves for each in self.starts[person].fixed)
        return follows or _is_among(self.window.legs[first].origin, places)

    def _may_end(self, person: int, last: int) -> bool:
        start, published = self.starts[person], self.people[person].published
        place, since = start.airport, -np.inf
        if last != _NO_LEG:
            place, since = self.window.legs[last].destination, self.problem.departure[last] + self.problem.epoch
        places = published.base, *(leg.destination for leg in published.timeline.legs[-1:])
        return any(each.kind == "flights" and each.end > since for each in start.fixed) or _is_among(place, places)

    def offers(self, person: int) -> Array:
        """The moves that someone may have, as far as seats, the notice and the rules on one leg go."""
        problem, start, choices = self.problem, self.starts[person], self.seats.choices[self.seats.kind[person]]
        is_wanted = np.column_stack(((choices >= 0).any(axis=0), np.ones(len(problem.legs), bool)))
        moves = np.flatnonzero(is_wanted & (problem.departure >= self.earliest)[:, None])
        found = problem.preview(grid(moves[:, None], person), Piece.MOVE)
        moves = moves[found.possible]
        on_call = any(since <= self.earliest + problem.epoch for since, _ in start.on_call)
        if (
            not start.duty
            and not on_call
            and len(soon := moves[problem.departure[moves >> 1] < self.earliest + _LONGEST_BRIEF])
        ):
            reports = problem.preview(grid(soon[:, None], person), Piece.DUTY_START).report - problem.epoch
            moves = np.setdiff1d(moves, soon[reports < self.earliest])
        return np.union1d(moves, np.array(self.published[person], int))

    def _published(self) -> list[list[int]]:
        numbers = {flight_of(leg): number for number, leg in enumerate(self.window.legs)}
        found = []
        for person, start in zip(self.people, self.starts, strict=True):
            lost = (each.leg for each in person.fates if each.is_vacated and each.leg)
            moves = (2 * numbers[flight_of(leg)] + leg.deadhead for leg in lost if flight_of(leg) in numbers)
            found.append(sorted(chain(start.current, moves)))
        return found


def _is_among(place: str, places: Sequence[str]) -> bool:
    return any(airports_of(place)[0] in airports_of(each) for each in places)


def _stand_ins(rosters: Sequence[Roster], window: Window, request: RecoveryRequest) -> list[Roster]:
    """Each has the attributes of the person of their base who has most legs ahead, and so is barred from few."""
    busiest = sorted(rosters, key=lambda each: sum(leg.departure >= request.now for leg in each.timeline.legs))
    period = {"start": request.now - timedelta(days=1), "end": window.until + timedelta(days=1)}
    return [
        Roster(f"anyone at {base}", base, category=like.category, attributes=like.attributes, **period)  # type: ignore[arg-type]
        for base, like in [*{each.base: each for each in busiest}.items()][:MOST_BASES]
    ]

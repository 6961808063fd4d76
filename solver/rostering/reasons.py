"""Why a wish is not met, and why a seat is empty: the engine is asked what the other choice would break."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from legality.report import WishResult
from solver.rostering.model.aims import Aim
from solver.rostering.model.facts import meeting
from solver.rostering.model.local import minute_of
from solver.rostering.model.seats import NO
from solver.rostering.search import annealing as columns
from solver.rostering.search.annealing import NOBODY, mismatches
from solver.rostering.search.board import Group
from solver.running.ragged import Array

_OVERLAP, _ASKED = "overlap", 12


class Reasons:
    """`owner` is each seat's person. A person's number is that in the group."""

    def __init__(self, group: Group, owner: Array) -> None:
        self._group, self._owner, study = group, owner, group.study
        self._base, self._facts = study.base, study.facts
        self._lines = group.work_on(group.lines(owner))
        self._lines = self._lines[:, : int((self._lines >= 0).sum(axis=1).max(initial=0))]
        self._has = [
            {*line[line >= 0].tolist(), *study.base.held[person]}
            for line, person in zip(self._lines, group.people.tolist(), strict=True)
        ]
        self._ids = [study.base.people[person].roster.id for person in group.people.tolist()]
        spans, shared = self._facts.spans, study.base.shared
        self._clashes = np.zeros((len(group.people), shared), bool)
        for row, has, person in zip(self._clashes, self._has, group.people.tolist(), strict=True):
            row |= meeting(spans[:shared], np.vstack((spans[list(has)], self._facts.taken[person]))).any(axis=1)
        takes = study.seating.takes[group.people][:, study.seating.rank[group.seats]] != NO
        self._may = takes & study.seating.near[group.people][:, group.work]
        self._seats: dict[int, list[int]] = defaultdict(list)
        for seat, work in enumerate(group.work.tolist()):
            self._seats[work].append(seat)
        self._contrary = [
            [aim for aim in study.aims[person] if aim.span or aim.wish.points < 0] for person in group.people.tolist()
        ]
        self._broken: dict[tuple[int, int], str] = {}

    def wishes(self) -> list[list[WishResult]]:
        aims = [self._group.study.aims[person] for person in self._group.people.tolist()]
        held = [[self._holding(person, aim) for aim in own] for person, own in enumerate(aims)]
        self._ask(
            pair
            for person, own in enumerate(aims)
            for aim, it in zip(own, held[person], strict=True)
            for pair in self._questions(person, aim, it)
        )
        return [
            [self._result(person, aim, it) for aim, it in zip(own, held[person], strict=True)]
            for person, own in enumerate(aims)
        ]

    def points(self, person: int) -> float:
        aims = self._group.study.aims[self._group.people[person]]
        return float(sum(aim.wish.points * self._times(aim, self._holding(person, aim)) for aim in aims))

    def empty_seats(self) -> dict[int, str]:
        seats = np.flatnonzero(self._owner == NOBODY).tolist()
        able = {seat: np.flatnonzero(self._may[:, seat]).tolist() for seat in seats}
        self._ask((person, int(self._group.work[seat])) for seat in seats for person in able[seat])
        study, work = self._group.study, self._group.work[seats]
        alone = study.asker.judge(np.full(len(work), len(self._base.people)), work[:, None]).broken
        alone[:, list(study.sketch.mendable if study.sketch else ())] = False
        unflyable = alone.any(axis=1) & np.isinf(self._group.board.seats[seats, columns.USUAL_COST])
        return {
            seat: f"it breaks {study.outline.rules[rules.argmax()]} even on an empty roster"
            if hopeless
            else self._why_empty(seat, able[seat])
            for seat, rules, hopeless in zip(seats, alone, np.atleast_1d(unflyable), strict=True)
        }

    def _why_empty(self, seat: int, people: list[int]) -> str:
        if not people:
            return "nobody of this rank and base has its dates in an open roster"
        work = int(self._group.work[seat])
        counts = Counter(self._obstacle(person, work) or self._team_rule(person, seat) for person in people)
        parts = [
            f"{count} {'have other work or time off then' if rule == _OVERLAP else f'would break {rule}'}"
            for rule, count in counts.most_common()
            if rule
        ]
        if counts[""]:
            cheaper = self._group.board.seats[seat, columns.USUAL_COST] >= self._group.board.seats[seat, columns.PRICE]
            why = (
                "it costs more than the price of an empty seat"
                if cheaper
                else "wishes or penalties outweigh it, or time ran out"
            )
            parts.append(f"{counts['']} could take it, but {why}")
        return f"of {len(people)} who could be asked, {', '.join(parts)}"

    def _holding(self, person: int, aim: Aim) -> list[int] | None:
        """The person's work that the wish names, or that lies in its time off. None where fixed activities do."""
        has, facts = self._has[person], self._facts
        if aim.span is None:
            return [work for work in aim.work if work in has]
        low, high = aim.span
        if aim.wish.wish == "credit":
            return [] if low <= self._credit(person) <= high else None
        found = sorted(work for work in has if facts.report[work] < high and facts.release[work] > low)
        return found or (None if meeting(np.array([aim.span]), facts.busy[self._group.people[person]]).any() else [])

    def _credit(self, person: int) -> float:
        line = self._lines[person]
        return float(self._facts.credit[line[line >= 0]].sum() + self._group.study.fixed[self._group.people[person], 0])

    @staticmethod
    def _times(aim: Aim, held: list[int] | None) -> int:
        return held == [] if aim.span else len(held or ())

    def _questions(self, person: int, aim: Aim, held: list[int] | None) -> Iterator[tuple[int, int]]:
        if held and (aim.wish.points > 0) == bool(aim.span):
            yield from ((other, held[0]) for other in self._relievers(person, held[0]))
        elif not held and not aim.span and aim.wish.points > 0:
            yield from ((person, work) for work in self._wanted(person, aim))

    def _wanted(self, person: int, aim: Aim) -> list[int]:
        """A few of the items that would meet the wish, first those for which the person has room."""
        found = [work for work in aim.work if any(self._may[person, seat] for seat in self._seats.get(work, ()))]
        return sorted(found, key=lambda work: bool(self._clashes[person, work]))[:_ASKED] if len(found) > 1 else found

    def _relievers(self, person: int, work: int) -> list[int]:
        seats = [seat for seat in self._seats.get(work, ()) if self._owner[seat] == person]
        return np.flatnonzero(self._may[:, seats[0]] & ~self._clashes[:, work]).tolist() if seats else []

    def _result(self, person: int, aim: Aim, held: list[int] | None) -> WishResult:
        wish = aim.wish
        met = bool(self._times(aim, held)) == (wish.points >= 0)
        if met:
            reason = ""
        elif aim.fault:
            reason = aim.fault
        elif wish.wish == "credit":
            hours, minutes = divmod(round(self._credit(person)), 60)
            reason = f"their credit is {hours}:{minutes:02}; cover and other wishes weighed more"
        elif held:
            reason = self._why_kept(person, held[0])
        elif held is None:
            reason = "it overlaps an activity that is fixed"
        elif aim.span:
            reason = "they have no work then; cover and other wishes weighed more"
        else:
            reason = self._why_not_given(person, aim)
        return WishResult(str(wish), wish.points, met, reason)

    def _why_kept(self, person: int, work: int) -> str:
        name = self._base.work[work].id
        if work in self._base.held[self._group.people[person]]:
            return f"{name} is fixed on their roster"
        seat = next(seat for seat in self._seats[work] if self._owner[seat] == person)
        others = (other for other in self._relievers(person, work) if not self._obstacle(other, work))
        if (other := next((each for each in others if not self._team_rule(each, seat)), None)) is None:
            return f"they are needed to cover {name}, which nobody else can add"
        return f"they cover {name}; {self._ids[other]} could add it, but {self._outweighed(person, other)}"

    def _why_not_given(self, person: int, aim: Aim) -> str:
        if not (wanted := self._wanted(person, aim)):
            return "no seat on it is open to their rank, base and period"
        work = min(wanted, key=lambda each: (bool(self._obstacle(person, each)), bool(self._clashes[person, each])))
        seats = [seat for seat in self._seats[work] if self._may[person, seat]]
        holders = [int(self._owner[seat]) for seat in seats if self._owner[seat] != NOBODY]
        name = self._base.work[work].id
        held = f"is held by {', '.join(self._ids[each] for each in holders)}" if holders else "is empty"
        if (rule := self._obstacle(person, work)) == _OVERLAP:
            return f"{name} {held}, and overlaps their {self._overlapped(person, work)}"
        if rule := rule or (all(found := [self._team_rule(person, seat) for seat in seats]) and found[0]) or "":
            return f"{name} {held}, and would break {rule} for them"
        if spoilt := self._spoilt(person, work):
            return f"{name} {held}, and would go against their wish '{spoilt}'"
        if not holders:
            return f"{name} is empty, and they could add it, but its cost or their other wishes weigh more"
        rival = max(holders, key=lambda each: self._group.board.people[each, columns.SENIORITY])
        points = self._group.board.table[[person, rival], seats[0], columns.POINTS]
        if self._base.terms.award == "points" and points[1] >= points[0] > 0:
            return f"{name} {held}, who gave it {'more' if points[1] > points[0] else 'as many'} points"
        return f"{name} {held}; they could add it, but {self._outweighed(person, rival)}"

    def _spoilt(self, person: int, work: int) -> str:
        """A wish of their own that the work would undo."""
        facts, credit = self._facts, self._credit(person)
        for aim in self._contrary[person]:
            if aim.span is None:
                undone = work in aim.work
            elif aim.wish.wish == "credit":
                before, after = (aim.span[0] <= each <= aim.span[1] for each in (credit, credit + facts.credit[work]))
                undone = before != after and before == (aim.wish.points > 0)
            else:
                touches = facts.report[work] < aim.span[1] and facts.release[work] > aim.span[0]
                undone = touches and aim.wish.points > 0 and self._holding(person, aim) == []
            if undone:
                return str(aim.wish)
        return ""

    def _outweighed(self, person: int, other: int) -> str:
        terms, seniority = self._base.terms, self._group.board.people[:, columns.SENIORITY]
        if terms.award == "seniority" and seniority[other] < seniority[person]:
            return f"{self._ids[other]} is senior"
        more = "a fair share" if terms.award == "fair" else "other wishes and costs"
        return f"{more}{' or the price of a change' * terms.replanning} weighed more"

    def _overlapped(self, person: int, work: int) -> str:
        facts, roster = self._facts, self._base.people[self._group.people[person]].roster
        start, end = facts.report[work], facts.release[work]
        for own in sorted(self._has[person]):
            if facts.report[own] < end and facts.release[own] > start:
                return str(self._base.work[own].id)
        kinds = (it.kind for it in roster.activities if minute_of(it.start) < end and minute_of(it.end) > start)
        return "day off" if (kind := next(kinds, "roster")) == "off" else kind.replace("_", " ")

    def _obstacle(self, person: int, work: int) -> str:
        """The rule that adding the work would break, if any."""
        return _OVERLAP if self._clashes[person, work] else self._broken[person, work]

    def _team_rule(self, person: int, seat: int) -> str:
        board, rules = self._group.board, self._group.study.outline.together
        if not rules:
            return ""
        first, stop = board.places[seat, columns.TEAM_FIRST : columns.TEAM_STOP + 1].tolist()
        places, owner = board.places[first:stop].copy(), self._owner[first:stop].copy()
        places[:, columns.TEAM_FIRST], places[:, columns.TEAM_STOP], owner[seat - first] = 0, stop - first, person
        for number, rule in enumerate(rules):
            counted, limits = board.counted[:, [number]], board.limits[first:stop, [number]]
            one = board._replace(
                places=places, counted=np.ascontiguousarray(counted), limits=np.ascontiguousarray(limits)
            )
            if mismatches(one, owner)[0]:
                return rule.name
        return ""

    def _ask(self, pairs: Iterable[tuple[int, int]]) -> None:
        wanted = [pair for pair in dict.fromkeys(pairs) if pair not in self._broken and not self._clashes[pair]]
        people, work = np.array(wanted, int).reshape(-1, 2).T
        study = self._group.study
        found = study.asker.judge(self._group.people[people], np.column_stack((self._lines[people], work))).broken
        names = np.array([*study.outline.rules, ""], object)
        self._broken.update(zip(wanted, names[np.where(found.any(axis=1), found.argmax(axis=1), -1)], strict=True))

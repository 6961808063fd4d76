"""Why a wish is not met, and why a seat is empty: the engine is asked what the other choice would break."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from legality.report import WishResult
from solver.rostering.model.facts import overlapping
from solver.rostering.model.local_time import minute_of
from solver.rostering.model.wish_targets import WishTarget
from solver.rostering.search import layout
from solver.rostering.search.evaluation import mismatches
from solver.rostering.search.group import Group
from solver.rostering.search.layout import NOBODY
from solver.rostering.surrogate.standby_oracle import NO_ROOM
from solver.running.ragged import Array

_OVERLAP, _ASKED = "overlap", 12
_CUT_SHORT = "the search was cut short, and a longer one may {}"


class Reasons:
    """`owner` is each seat's person. A person's number is that in the group. Seats are `given_up` for whole crews."""

    def __init__(self, group: Group, owner: Array, marks: Array, given_up: Array) -> None:
        self._marks, self._given_up = marks, given_up
        self._group, self._owner, instance = group, owner, group.instance
        self._base, self._facts = instance.base, instance.facts
        self._lines = group.work_on(group.lines(owner))
        self._lines = self._lines[:, : int((self._lines >= 0).sum(axis=1).max(initial=0))]
        self._has = [
            {*line[line >= 0].tolist(), *instance.base.held[person]}
            for line, person in zip(self._lines, group.people.tolist(), strict=True)
        ]
        self._ids = group.ids
        spans, shared = self._facts.spans, instance.base.shared
        self._clashes = np.zeros((len(group.people), shared), bool)
        for row, has, person in zip(self._clashes, self._has, group.people.tolist(), strict=True):
            row |= overlapping(spans[:shared], np.vstack((spans[list(has)], self._facts.taken[person]))).any(axis=1)
        self._may = group.eligible
        # Work that the person could not take even with nothing else but what is fixed.
        self._barred = np.isinf(group.surrogate.cost)[group.surrogate.rows[group.people]]
        self._seats: dict[int, list[int]] = defaultdict(list)
        for seat, work in enumerate(group.work.tolist()):
            self._seats[work].append(seat)
        self._contrary = [
            [target for target in instance.targets[person] if target.span or target.wish.points < 0]
            for person in group.people.tolist()
        ]
        self._broken: dict[tuple[int, int], str] = {}
        self._lasting: dict[tuple[int, int], str] = {}

    def wishes(self, cut_short: bool) -> list[list[WishResult]]:
        targets = [self._group.instance.targets[person] for person in self._group.people.tolist()]
        held = [[self._holding(person, target) for target in own] for person, own in enumerate(targets)]
        if cut_short:
            return [
                [self._so_far(person, target, it) for target, it in zip(own, held[person], strict=True)]
                for person, own in enumerate(targets)
            ]
        self._ask(
            pair
            for person, own in enumerate(targets)
            for target, it in zip(own, held[person], strict=True)
            for pair in self._questions(person, target, it)
        )
        return [
            [self._result(person, target, it) for target, it in zip(own, held[person], strict=True)]
            for person, own in enumerate(targets)
        ]

    def points(self, person: int) -> float:
        targets = self._group.instance.targets[self._group.people[person]]
        return float(sum(target.wish.points * self._times(target, self._holding(person, target)) for target in targets))

    def empty_seats(self, cut_short: bool) -> dict[int, str]:
        seats = np.flatnonzero(self._owner == NOBODY).tolist()
        able = {seat: np.flatnonzero(self._may[:, seat]).tolist() for seat in seats}
        hopeless = np.isinf(self._group.arrays.seats[:, layout.LEAST_COST])
        final = {seat for seat in seats if not cut_short or hopeless[seat] or not able[seat]}
        self._ask((person, int(self._group.work[seat])) for seat in seats if seat in final for person in able[seat])
        instance, work = self._group.instance, self._group.work[seats]
        alone = instance.placer.place(np.full(len(work), len(self._base.people)), work[:, None]).rulings.broken
        alone[:, instance.mendable] = False
        found = {}
        for seat, item, broken in zip(seats, work.tolist(), alone, strict=True):
            rule = instance.outline.rules[broken.argmax()]
            if broken.any() and hopeless[seat] and all(self._lasting.get((it, item)) == rule for it in able[seat]):
                found[seat] = self._why_barred(item, rule)
            else:
                found[seat] = self._why_empty(seat, able[seat]) if seat in final else _CUT_SHORT.format("fill it")
        return found

    def _why_barred(self, work: int, rule: str) -> str:
        legs = getattr(self._base.work[work], "legs", ())
        fleets = " and ".join(dict.fromkeys(leg.fleet for leg in legs if leg.fleet and not leg.deadhead))
        where = self._base.homes[work] + f" on the {fleets}" * bool(fleets)
        return f"it breaks {rule} even on an empty roster, for everyone of this rank at {where}"

    def _why_empty(self, seat: int, people: list[int]) -> str:
        if not people:
            return "nobody of this rank and base has its dates in an open roster"
        work = int(self._group.work[seat])
        counts = Counter(self._hindrance(person, seat, work) for person in people)
        parts = [f"{count} {words}" for words, count in counts.most_common() if words]
        if counts[""]:
            cost, price = self._group.arrays.seats[seat, [layout.LEAST_COST, layout.PRICE]]
            why = "wishes or penalties outweigh it, or time ran out"
            why = "it costs more than the price of an empty seat" if cost >= price else why
            parts.append(f"{counts['']} could take it, but {why}")
        return f"of {len(people)} who could be asked, {', '.join(parts)}"

    def _hindrance(self, person: int, seat: int, work: int) -> str:
        if (rule := self._obstacle(person, work) or self._team_rule(person, seat)) != _OVERLAP:
            return rule and _would(rule)
        spans, whole = self._facts.spans, self._group.work[self._group.favoured & (self._owner == person)]
        if self._given_up[seat] and not self._barred[person, work] and overlapping(spans[work], spans[whole]).any():
            return "complete another crew then, and whole crews come first"
        return "have other work or time off then"

    def _holding(self, person: int, target: WishTarget) -> list[int] | None:
        """The person's work that the wish names, or that lies in its time off, with fixed work first.

        None where a fixed activity lies there, since no change of work would help.
        """
        has, facts, number = self._has[person], self._facts, self._group.people[person]
        fixed = self._base.held[number]
        if target.span is None:
            return sorted((work for work in target.work if work in has), key=lambda work: work not in fixed)
        low, high = target.span
        if target.wish.wish == "credit":
            return [] if low <= self._credit(person) <= high else None
        found = sorted(work for work in has if facts.report[work] < high and facts.release[work] > low)
        if overlapping([target.span], facts.busy[number]).any():
            return [work for work in found if work in fixed] or None
        return found

    def _credit(self, person: int) -> float:
        line = self._lines[person]
        return float(
            self._facts.credit[line[line >= 0]].sum() + self._group.instance.fixed[self._group.people[person], 0]
        )

    @staticmethod
    def _times(target: WishTarget, held: list[int] | None) -> int:
        return held == [] if target.span else len(held or ())

    def _questions(self, person: int, target: WishTarget, held: list[int] | None) -> Iterator[tuple[int, int]]:
        if held and (target.wish.points > 0) == bool(target.span):
            yield from ((other, held[0]) for other in self._relievers(person, held[0]))
        elif not held and not target.span and target.wish.points > 0:
            yield from ((person, work) for work in self._wanted(person, target))

    def _wanted(self, person: int, target: WishTarget) -> list[int]:
        """A few of the items that would meet the wish, first those for which the person has room."""
        found = [work for work in target.work if any(self._may[person, seat] for seat in self._seats.get(work, ()))]
        return sorted(found, key=lambda work: (self._barred[person, work], self._clashes[person, work]))[:_ASKED]

    def _relievers(self, person: int, work: int) -> list[int]:
        seats = [seat for seat in self._seats.get(work, ()) if self._owner[seat] == person]
        return np.flatnonzero(self._may[:, seats[0]] & ~self._clashes[:, work]).tolist() if seats else []

    def _result(self, person: int, target: WishTarget, held: list[int] | None) -> WishResult:
        wish = target.wish
        met = bool(self._times(target, held)) == (wish.points >= 0)
        if met:
            reason = ""
        elif target.fault:
            reason = target.fault
        elif self._has_too_much(person, target):
            reason = "the work that is fixed on their roster already has more credit"
        elif wish.wish == "credit":
            hours, minutes = divmod(round(self._credit(person)), 60)
            reason = f"their credit is {hours}:{minutes:02}; cover and other wishes weighed more"
        elif held:
            reason = self._why_kept(person, held[0])
        elif held is None:
            reason = "it overlaps an activity that is fixed"
        elif target.span:
            reason = "they have no work then; cover and other wishes weighed more"
        else:
            reason = self._why_not_given(person, target)
        return WishResult(str(wish), wish.points, met, reason)

    def _has_too_much(self, person: int, target: WishTarget) -> bool:
        fixed, wish = self._group.instance.fixed[self._group.people[person], 0], target.wish
        return bool(wish.wish == "credit" and wish.points > 0 and target.span and fixed > target.span[1])

    def _so_far(self, person: int, target: WishTarget, held: list[int] | None) -> WishResult:
        """Of a search that was cut short. Only a reason that no search could lift is given."""
        wish, fixed = target.wish, self._base.held[self._group.people[person]]
        if held:
            is_final = held[0] in fixed
        elif target.span:
            is_final = (held is None and wish.wish != "credit") or self._has_too_much(person, target)
        else:
            is_final = not self._wanted(person, target)
        if is_final or target.fault or bool(self._times(target, held)) == (wish.points >= 0):
            return self._result(person, target, held)
        return WishResult(str(wish), wish.points, False, _CUT_SHORT.format("meet it"))

    def _why_kept(self, person: int, work: int) -> str:
        name = self._base.work[work].id
        if work in self._base.held[self._group.people[person]]:
            return f"{name} is fixed on their roster"
        seat = next(seat for seat in self._seats[work] if self._owner[seat] == person)
        others = (other for other in self._relievers(person, work) if not self._obstacle(other, work))
        if (other := next((each for each in others if not self._team_rule(each, seat)), None)) is None:
            return f"they are needed to cover {name}, which nobody else can add"
        return f"they cover {name}; {self._ids[other]} could add it, but {self._outweighed(person, other)}"

    def _why_not_given(self, person: int, target: WishTarget) -> str:
        if not (wanted := self._wanted(person, target)):
            return "no seat on it is open to their rank, base and period"
        work = min(wanted, key=lambda each: bool(self._obstacle(person, each)))
        seats = [seat for seat in self._seats[work] if self._may[person, seat]]
        holders = [int(self._owner[seat]) for seat in seats if self._owner[seat] != NOBODY]
        name = self._base.work[work].id
        held = f"is held by {', '.join(self._ids[each] for each in holders)}" if holders else "is empty"
        if (rule := self._obstacle(person, work)) == _OVERLAP:
            return f"{name} {held}, and overlaps their {self._overlapped(person, work)}"
        if rule := rule or (all(found := [self._team_rule(person, seat) for seat in seats]) and found[0]) or "":
            return f"{name} {held}, and {_would(rule)} for them"
        if undone_wish := self._undone_wish(person, work):
            return f"{name} {held}, and would go against their wish '{undone_wish}'"
        if not holders:
            return f"{name} is empty, and they could add it, but its cost or their other wishes weigh more"
        rival = max(holders, key=lambda each: self._group.arrays.people[each, layout.SENIORITY])
        points = self._group.arrays.table[[person, rival], seats[0], layout.POINTS]
        if self._base.settings.award == "points" and points[1] >= points[0] > 0:
            return f"{name} {held}, who gave it {'more' if points[1] > points[0] else 'as many'} points"
        return f"{name} {held}; they could add it, but {self._outweighed(person, rival)}"

    def _undone_wish(self, person: int, work: int) -> str:
        """A wish of their own that the work would undo."""
        facts, credit = self._facts, self._credit(person)
        for target in self._contrary[person]:
            if target.span is None:
                undone = work in target.work
            elif target.wish.wish == "credit":
                before, after = (
                    target.span[0] <= each <= target.span[1] for each in (credit, credit + facts.credit[work])
                )
                undone = before != after and before == (target.wish.points > 0)
            else:
                touches = facts.report[work] < target.span[1] and facts.release[work] > target.span[0]
                undone = touches and target.wish.points > 0 and self._holding(person, target) == []
            if undone:
                return str(target.wish)
        return ""

    def _outweighed(self, person: int, other: int) -> str:
        settings, seniority = self._base.settings, self._group.arrays.people[:, layout.SENIORITY]
        if settings.award == "seniority" and seniority[other] < seniority[person]:
            return f"{self._ids[other]} is senior"
        more = "a fair share" if settings.award == "fair" else "other wishes and costs"
        return f"{more}{' or the price of a change' * settings.replanning} weighed more"

    def _overlapped(self, person: int, work: int) -> str:
        facts, roster = self._facts, self._base.people[self._group.people[person]].roster
        start, end = facts.report[work], facts.release[work]
        fixed = self._base.held[self._group.people[person]]
        found = [own for own in sorted(self._has[person]) if facts.report[own] < end and facts.release[own] > start]
        kinds = (it.kind for it in roster.activities if minute_of(it.start) < end and minute_of(it.end) > start)
        names = [
            *(self._base.work[own].id for own in found if own in fixed),
            *("day off" if kind == "off" else kind.replace("_", " ") for kind in kinds),
            *(self._base.work[own].id for own in found),
        ]
        return next(iter(names), "roster")

    def _obstacle(self, person: int, work: int) -> str:
        """The rule that adding the work would break, if any. One that no change of their work could lift is first."""
        lasting = self._lasting.get((person, work))
        return lasting or (_OVERLAP if self._clashes[person, work] else self._broken[person, work])

    def _team_rule(self, person: int, seat: int) -> str:
        arrays, rules = self._group.arrays, self._group.instance.outline.together
        if not rules:
            return ""
        first, stop = arrays.places[seat, layout.TEAM_FIRST : layout.TEAM_STOP + 1].tolist()
        places, owner = arrays.places[first:stop].copy(), self._owner[first:stop].copy()
        places[:, layout.TEAM_FIRST], places[:, layout.TEAM_STOP], owner[seat - first] = 0, stop - first, person
        for number, rule in enumerate(rules):
            counted, limits = arrays.counted[:, [number]], arrays.limits[first:stop, [number]]
            one = arrays._replace(
                places=places, counted=np.ascontiguousarray(counted), limits=np.ascontiguousarray(limits)
            )
            if mismatches(one, owner)[0]:
                return rule.name
        return ""

    def _ask(self, pairs: Iterable[tuple[int, int]]) -> None:
        """What each person would break by adding the work, and if it is barred, with nothing else but what is fixed."""
        asked, instance = [*dict.fromkeys(pairs)], self._group.instance
        names = np.array([*instance.outline.rules, ""], object)
        wanted = [pair for pair in asked if pair not in self._broken and not self._clashes[pair]]
        people, work = np.array(wanted, int).reshape(-1, 2).T
        lines = np.column_stack((self._lines[people], work))
        found = instance.placer.place(self._group.people[people], lines, start=self._marks[people]).rulings.broken
        self._broken.update(zip(wanted, names[np.where(found.any(axis=1), found.argmax(axis=1), -1)], strict=True))
        if barred := [pair for pair in asked if pair not in self._lasting and self._barred[pair]]:
            people, work = np.array(barred, int).T
            found = instance.placer.place(self._group.people[people], work[:, None]).rulings.broken
            found[:, instance.mendable] = False
            self._lasting.update(zip(barred, names[np.where(found.any(axis=1), found.argmax(axis=1), -1)], strict=True))


def _would(rule: str) -> str:
    return "would leave no room for a call from standby" if rule == NO_ROOM else f"would break {rule}"

"""From one person's verdict to their alerts. A kind follows from structure and a rule's level, never from its name."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from legality.errors import InputError
from legality.model.description import RuleSummary
from legality.model.legs import Leg
from legality.model.rosters import GroundLeg, Roster
from legality.model.times import MINUTE, format_duration, format_instant, from_minute
from legality.model.verdicts import Reading, Violation
from legality.stream import Judge
from legality.tracking.day import Person, without
from legality.tracking.findings import Finding, alert_of, figures, lasting_name, with_distinct_ids
from legality.tracking.whereabouts import open_seats, overtaken, strandings, ways

_BETWEEN_LEGS, _OF_A_DUTY = ("sit", "connection"), ("leg", "duty", "rest", "sit", "connection")
_Pair = tuple[Leg, Leg]


class Review:
    """`judged` is the person's roster under the ids that the violations and readings use."""

    def __init__(
        self, judge: Judge, person: Person, judged: Roster, rules: Mapping[str, RuleSummary], fallback: datetime
    ) -> None:
        self._judge, self._person, self._crew, self._rules = judge, person, person.roster.id, rules
        own = person.roster.timeline.legs
        self._names = {id(leg): twin.id for leg, twin in zip(own, judged.timeline.legs, strict=True)}
        self._entries = {**{leg.id: leg for leg in own}, **{self._names[id(leg)]: leg for leg in own}}
        self._updated = {id(each.leg) for each in person.fates if each.update}
        self._span = person.roster.timeline.start or fallback, person.roster.timeline.end

    def findings(
        self, violations: Iterable[Violation], now: Sequence[Reading], before: Sequence[Reading], close: timedelta
    ) -> list[Finding]:
        """The readings are those of the roster as it is `now`, and as it was `before` any update."""
        others = list[Violation]()
        missed = {(id(a), id(b)): ((a, b), list[Violation]()) for a, b in overtaken(self._person)}
        swapped = {id(leg) for (a, b), _ in missed.values() if _begins(b) < _begins(a) for leg in (a, b)}
        for each in violations:
            legs = self._legs(each)
            pair = (legs[0], legs[1]) if self._is_between_flights(each, legs) else None
            if pair and swapped.intersection(map(id, pair)):
                # The timeline has these in an order in which nobody will fly them.
                continue
            if pair and _is_too_short(each, *pair):
                missed.setdefault((id(legs[0]), id(legs[1])), (pair, []))[1].append(each)
            else:
                others.append(each)
        needs = {key: self._need(pair, broken, before) for key, (pair, broken) in missed.items()}
        every = [*ways(self._person, {first: need for (first, _), need in needs.items()})]
        steps, stranded = [step for way in every for step in way.steps], [*strandings(self._person.roster, every)]
        others = [each for each in others if not self._explains_stranding(each, self._legs(each), stranded)]
        illegal = [*self._illegal(others, [it.leg for it in steps if it.why and not it.fate.is_vacated])]
        found = [*stranded, *illegal, *(self._misconnect(*missed[key], needs[key]) for key in missed)]
        seats = [*open_seats(self._person, steps)]
        # A margin means nothing on a leg that the person will not be on.
        unmanned = {each.alert.legs[0] for each in seats}
        near = self._close(now, before, close / MINUTE, {each.alert.legs for each in found})
        return [*found, *seats, *(each for each in near if unmanned.isdisjoint(each.alert.legs))]

    def _legs(self, found: Violation | Reading) -> list[Leg]:
        return [self._entries[id] for id in found.legs if id in self._entries]

    def _level(self, found: Violation | Reading) -> str:
        return self._rules[found.rule].level if found.rule in self._rules else ""

    def _is_between_flights(self, violation: Violation, legs: Sequence[Leg]) -> bool:
        """An overlap is the timeline's own finding, and has no level."""
        if len(legs) != 2 or any(isinstance(leg, GroundLeg) for leg in legs):
            return False
        overlaps = ((each.first, each.second) for each in self._person.roster.timeline.overlaps)
        level = self._level(violation)
        return level in _BETWEEN_LEGS or (not level and (legs[0].id, legs[1].id) in overlaps)

    def _explains_stranding(self, violation: Violation, legs: Sequence[Leg], stranded: list[Finding]) -> bool:
        """Such a violation joins the alert that it is about, or makes one."""
        level, ids = self._level(violation), {leg.id for leg in legs}
        is_gap = level == "connection" and len(legs) == 2 and legs[0].destination != legs[1].origin
        is_of_base = level and violation.actual is None and "crew.base" in self._rules[violation.rule].require
        if not is_gap and not is_of_base:
            return False
        if own := next((each for each in stranded if ids.intersection(each.alert.legs)), None):
            own.alert = own.alert if own.alert.rule else replace(own.alert, **figures(violation))
        elif is_gap:
            where = self._crew, legs, legs[1].departure, violation.message, lasting_name(legs[1])
            stranded.append(Finding(alert_of("stranded", *where, **figures(violation)), legs[1].arrival))
        return bool(own or is_gap)

    def _need(self, pair: _Pair, broken: Sequence[Violation], before: Sequence[Reading]) -> timedelta:
        """The least time between the two. Where the rules no longer see them as a pair, it is what it was."""
        wait = max((pair[1].departure - pair[0].arrival) / MINUTE, 0)
        needs = [it.limit + wait - max(it.actual, 0) for it in broken if it.actual is not None and it.limit is not None]
        names = tuple(self._names[id(leg)] for leg in pair)
        if not needs:
            own = (
                it for it in before if it.legs == names and self._level(it) in _BETWEEN_LEGS and it.unit == "duration"
            )
            needs = [it.limit for it in own if it.actual and it.limit is not None and it.margin == it.actual - it.limit]
        return timedelta(minutes=-(-max([0, *needs]) // 1))

    def _misconnect(self, pair: _Pair, broken: Sequence[Violation], need: timedelta) -> Finding:
        inbound, outbound = pair
        wait = (outbound.departure - inbound.arrival) / MINUTE
        words = f"{inbound.id} reaches {inbound.destination} {format_duration(abs(wait))} "
        words += f"{'before' if wait >= 0 else 'after'} {outbound.id} leaves"
        worst = max(broken, key=lambda each: -1 if each.limit is None else each.limit, default=None)
        more = figures(worst) if worst else {}
        if inbound.arrival + need > outbound.departure:
            words += f", and the connection needs {format_duration(need / MINUTE)}" if need else ""
            more |= {"latest": outbound.departure - need, "latest_leg": inbound.id}
        elif worst:
            words += f": {worst.message}"
        alert = alert_of("misconnect", self._crew, pair, outbound.departure, words, lasting_name(outbound), **more)
        return Finding(alert, max(inbound.arrival, outbound.arrival))

    def _illegal(self, violations: Sequence[Violation], unreached: Sequence[Leg]) -> Iterator[Finding]:
        """A leg that the person cannot reach is still on the roster, and may break a rule on another duty."""
        lost = {*map(id, unreached)}
        apart = [it for it in violations if lost and it.legs and lost.isdisjoint(map(id, self._legs(it)))]
        following = self._gone_without(lost, apart) if apart else []
        for each in violations:
            words = each.message
            if each in following:
                ids = ", ".join(leg.id for leg in unreached)
                words += (
                    f". This follows from {ids}, which the crew cannot reach, and clears once that is off the roster"
                )
            yield self._finding("illegal", each, self._legs(each), words)

    def _gone_without(self, legs: set[int], violations: Sequence[Violation]) -> list[Violation]:
        """Those of the roster's own rules that it no longer breaks there, less the legs with these identities."""
        try:
            [verdict] = self._judge.check([with_distinct_ids(without(self._person, legs), self._person.published)])
        except InputError:
            return []
        still = {(each.rule, id) for each in verdict.violations for id in each.legs}
        return [it for it in violations if self._level(it) and still.isdisjoint((it.rule, id) for id in it.legs)]

    def _finding(self, kind: str, found: Violation | Reading, legs: Sequence[Leg], words: str) -> Finding:
        """A duty's rule bites at its last sector, and a longer one at the first leg that has changed."""
        level, name = self._level(found), lasting_name(legs[0]) if legs else "".join(found.legs[:1])
        if not legs:
            alert = alert_of(kind, self._crew, (), self._span[0], words, found.rule, name, **figures(found))
            return Finding(replace(alert, legs=found.legs), self._span[1])
        sectors = [leg for leg in legs if not leg.deadhead and not isinstance(leg, GroundLeg)]
        changed = [leg for leg in legs if id(leg) in self._updated]
        bites = (sectors or legs)[-1] if level == "duty" else legs[-1] if level in _OF_A_DUTY else (changed or legs)[0]
        alert = alert_of(kind, self._crew, legs, _begins(bites), words, found.rule, name, **figures(found))
        asked = legs[0] if level in _OF_A_DUTY else bites
        is_timed = level and found.actual is not None
        ask = self._names[id(asked)] if is_timed else ""
        return Finding(alert, max(leg.arrival for leg in legs), ask, level not in ("leg", "duty"), bool(changed))

    def _close(
        self, now: Sequence[Reading], before: Sequence[Reading], most: float, alerted: set[tuple[str, ...]]
    ) -> Iterator[Finding]:
        """For each place, the tightest limit of time that has at most so many minutes left, and had more."""
        had = defaultdict[tuple[str, tuple[str, ...]], float](lambda: float("inf"))
        for each in (each for each in before if each.margin is not None and each.margin <= most):
            for end in (each.legs[:1], ("", *each.legs[-1:])):
                had[each.rule, end] = min(had[each.rule, end], each.margin or 0)
        near = (it for it in now if it.kept and it.margin is not None and 0 <= it.margin <= most and most)
        for each in sorted(near, key=lambda it: it.margin or 0):
            legs, margin = self._legs(each), each.margin or 0
            was = min(had[each.rule, each.legs[:1]], had[each.rule, ("", *each.legs[-1:])])
            is_limit = each.unit in ("duration", "instant") and not self._rules[each.rule].warning
            if not is_limit or margin >= was or not legs or (ids := tuple(leg.id for leg in legs)) in alerted:
                continue
            alerted.add(ids)
            actual, limit = (_in_words(value or 0, each.unit) for value in (each.actual, each.limit))
            words = f"{each.rule} has {format_duration(margin)} to spare: {actual} against a limit of {limit}"
            found = self._finding("close", each, legs, words)
            if self._level(each) in _BETWEEN_LEGS:
                if _has_shrunk(legs[0], legs[-1]):
                    latest = legs[0].arrival + margin // 1 * MINUTE
                    found.alert = replace(found.alert, latest=latest, latest_leg=legs[0].id)
                found = Finding(found.alert, legs[-1].departure)
            yield found


def _in_words(value: float, unit: str) -> str:
    return format_duration(value) if unit == "duration" else format_instant(from_minute(value))


def _begins(leg: Leg) -> datetime:
    return leg.report or leg.departure


def _is_too_short(violation: Violation, one: Leg, other: Leg) -> bool:
    """A rule with no figures is taken to want more time if the wait has shrunk."""
    if one.destination != other.origin and violation.actual is None:
        return False
    if violation.actual is not None and violation.limit is not None:
        return violation.actual < violation.limit
    return _has_shrunk(one, other)


def _has_shrunk(one: Leg, other: Leg) -> bool:
    """Whether the wait between the two is shorter than planned, or is none at all."""
    wait = (other.planned_departure or other.departure) - (one.planned_arrival or one.arrival)
    return other.departure - one.arrival < max(wait, timedelta())

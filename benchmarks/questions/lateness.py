"""What `how_late` claims."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import dropwhile

from benchmarks.properties.lines import MINUTE, Item, destination, kind
from benchmarks.questions.claims import ON_CALL, Case, Claim, begun, fresh, shifted, stating, up_to
from legality import Lateness, Leg, Limit, Roster


def claims(case: Case) -> Iterator[Claim]:
    numbers = [at for at, duty in enumerate(case.duties) if any(not leg.deadhead for leg in case.flights(duty))]
    if not numbers:
        return
    number = case.rng.choice(numbers)
    duty = case.duties[number]
    answer = case.engine.how_late(case.line.roster(), case.rng.choice(duty.legs))
    assert answer.legs == duty.legs and answer.latest_keeping_roster
    planned, discretion = {"discretion": "false"}, {"discretion": "true", "actual": "true"}
    yield from _limit("latest", _Delays(case, number, planned, False), answer.latest)
    yield from _limit("with discretion", _Delays(case, number, discretion, False), answer.latest_with_discretion)
    assert answer.latest_release and answer.release == duty.facts["release"]
    to_release = _Delays(case, number, planned, False, to_release=True)
    if not (to_release.has_tail and answer.latest_release.instant and answer.latest_release.instant < answer.release):
        yield from _limit(
            "release after a tail" if to_release.has_tail else "release", to_release, answer.latest_release
        )
    whole = _Delays(case, number, planned, True)
    yield from _limit("keeping the roster", whole, answer.latest_keeping_roster)
    if answer.latest.instant and not answer.knock_on and answer.latest.instant > answer.on_blocks:
        place = case.rng.choice(whole.places)
        yield Claim("no knock-on", whole.roster({place: answer.latest.instant - answer.on_blocks}), True)
    yield from _earliest(case, number, answer)


class _Delays:
    def __init__(
        self, case: Case, number: int, marks: Mapping[str, str], with_later: bool, to_release: bool = False
    ) -> None:
        self.case, self._duty, self._near = case, case.duties[number], case.duties[number : number + 2]
        flights = case.flights(self._duty)
        self.last = [leg for leg in flights if not leg.deadhead][-1]
        after = case.items(self._duty)[case.items(self._duty).index(self.last) + 1 :]
        entries = [*flights[: flights.index(self.last) + 1], *(after if to_release else ())]
        self.places = [place for item in entries for place in _places(item)]
        self.given, self.has_tail = self._duty.facts["release"] if to_release else self.last.arrival, bool(after)
        flown = any(item.attributes.get("actual") == "true" for item in case.items(self._duty))
        items = [
            stating(item if flown else _as_planned(item, self._delay()), **marks)
            if item.id in self._duty.legs
            else item
            for item in case.reported(self._near)
        ]
        given = [stating(it, **marks) if it.id in self._duty.legs else it for it in case.reported(self._near)]
        self._on_time = given if with_later else up_to(given, case.items(self._duty)[-1])
        self._items = items if with_later else up_to(items, case.items(self._duty)[-1])

    def _delay(self) -> timedelta:
        first, items = self.case.flights(self._duty)[0], self.case.items(self._duty)
        stated = [it.attributes["scheduled_report"] for it in items if "scheduled_report" in it.attributes]
        report = first.report or first.departure - self.case.scheme.brief
        return report - (datetime.fromisoformat(stated[0]) if stated else first.planned_report or report)

    def roster(self, delays: Mapping[str, timedelta]) -> Roster | None:
        """With no delay it is the roster as given, which may have been replanned and states no plan."""
        items, late = [], timedelta()
        for item in self._items if any(delays.values()) else self._on_time:
            if item.id in self._duty.legs:
                ground, air = (delays.get(place, timedelta()) for place in _places(item))
                item = shifted(item, late)
                if isinstance(item, Leg):
                    item = replace(item, departure=item.departure + ground, arrival=item.arrival + ground + air)
                else:
                    item = replace(item, start=item.start + ground, end=item.end + ground + air)
                late += ground + air
            items.append(item)
        return self.case.roster(items, self._near)


def _places(item: Item) -> tuple[str, str]:
    return f"on the ground before {item.id}", f"{'in the air on' if isinstance(item, Leg) else 'within'} {item.id}"


def _as_planned(item: Item, delay: timedelta) -> Item:
    """The times given are the plan, less any delay of the report."""
    if (
        not isinstance(item, Leg)
        or item.planned_arrival
        or {"planned_arrival", "scheduled_arrival"} & {*item.attributes}
    ):
        return item
    return replace(item, planned_departure=item.departure - delay, planned_arrival=item.arrival - delay)


def _limit(name: str, delays: _Delays, limit: Limit) -> Iterator[Claim]:
    rng, given = delays.case.rng, delays.given
    if limit.instant is None:
        yield Claim(f"{name}: none", delays.roster({}), False)
        return
    most = limit.instant - given
    places = delays.places if most >= timedelta() else delays.places[-1:]
    for place in places:
        yield Claim(name, delays.roster({place: most}), True)
    for _ in range(4 if most > timedelta() else 0):
        some = rng.randint(0, most // MINUTE) * MINUTE
        yield Claim(f"{name}: a shorter delay", delays.roster({rng.choice(places): some}), True)
        one, other = rng.sample(places, 2)
        yield Claim(f"{name}: in two places", delays.roster({one: some, other: most - some}), True)
    if limit.reasons:
        beyond = [delays.roster({place: most + MINUTE}) for place in places]
        yield Claim(f"{name}: a minute more", _first_illegal(delays.case, beyond), False)
    for later in limit.later:
        assert later.instant and later.instant > limit.instant
        for place in later.condition.removeprefix("All of the delay falls ").split(", or "):
            yield Claim(f"{name}: a later limit", delays.roster({place: later.instant - given}), True)
            some = rng.randint(0, (later.instant - given) // MINUTE) * MINUTE
            yield Claim(f"{name}: short of a later limit", delays.roster({place: some}), True)


def _first_illegal(case: Case, rosters: Sequence[Roster | None]) -> Roster | None:
    if not all(rosters):
        return None
    verdicts = case.engine.check(filter(None, rosters))
    return next((roster for roster, verdict in zip(rosters, verdicts, strict=True) if not verdict.legal), rosters[0])


def _earliest(case: Case, number: int, answer: Lateness) -> Iterator[Claim]:
    done = case.items(case.duties[number])[-1]
    trip: list[Item] = []
    for duty in dropwhile(lambda duty: not case.flights(duty), case.duties[number + 1 :]):
        if trip and destination(trip[-1]) == case.line.base and not case.line.paired:
            break
        if trip and destination(trip[-1]) == case.line.base and not _same_pairing(case, trip, case.items(duty)):
            break
        trip += case.items(duty)
    trip = list(dropwhile(lambda item: kind(item) in ON_CALL, trip))
    limit = answer.earliest_report
    if not trip or limit.instant is None or "one hour" in limit.condition:
        return
    first = trip[0]
    planned = first.report or first.departure - case.scheme.brief if isinstance(first, Leg) else first.start
    moving = [item for item in case.line.items if begun(first) <= begun(item) <= begun(trip[-1])]
    staying = [item for item in up_to(case.line.items, done) if item not in moving]

    def at(report: datetime) -> Roster | None:
        return case.roster([*staying, *(shifted(fresh(item), report - planned) for item in moving)])

    yield Claim("earliest report", at(limit.instant), True)
    if limit.reasons:
        yield Claim("earliest report: a minute sooner", at(limit.instant - MINUTE), False)


def _same_pairing(case: Case, before: Sequence[Item], after: Sequence[Item]) -> bool:
    pairings = case.line.roster().pairings
    return any(
        any(leg in before for leg in each.legs) and begun(after[0]) <= each.legs[-1].departure for each in pairings
    )

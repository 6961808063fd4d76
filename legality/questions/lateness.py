"""How late a duty may end, and how soon the next may begin.

No rule is taken to be monotone. Every minute up to the latest on-blocks time is checked, and so is the report given.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from itertools import islice, pairwise

from legality.model.legs import Leg, Pairing
from legality.model.rosters import Activity, GroundLeg, Roster
from legality.model.times import DAY, from_minute, to_minute
from legality.model.verdicts import Verdict, Violation
from legality.questions.answers import Checks, Lateness, Limit
from legality.questions.edits import Entry, as_roster, attempt, edited, find_leg, judge, moved, retimed, start_of

_MINUTE = timedelta(minutes=1)
_LONGEST_DELAY, _LONGEST_REST, _REST_STEP = DAY, 14 * DAY, 30
# Beyond the reach of any window, a year's included.
_LONG_AFTER = 400 * DAY
# A rule that a stand-in breaks after all these rests too is about the stand-in, and not about the rest.
_TRIAL_RESTS = (*range(DAY // 2, 2 * DAY, 60), *range(2 * DAY, _LONGEST_REST, DAY // 2))
_AT_ONCE = 120
# The built-in rule whose readings give the release before each rest, and the start of the duty after it.
_RESTS = "duties_in_order"
_Variant = Callable[[int], Roster]


def how_late(engine: Checks, subject: Pairing | Roster, leg: str, pairing: str) -> Lateness:
    roster = as_roster(subject)
    asked, [verdict] = find_leg(roster, leg, pairing), engine.check([roster], explain=True)
    duties = _duties(roster, verdict)
    number = next(number for number, duty in enumerate(duties) if asked in duty)
    duty = duties[number]
    flights = [each for each in duty if not isinstance(each, GroundLeg)]
    last = next((each for each in reversed(flights) if not each.deadhead), flights[-1])
    return Lateness(
        legs=tuple(each.id for each in duty),
        on_blocks=last.arrival,
        latest=_latest(engine, _marked(roster, duty, {"discretion": "false"}), duty, last),
        latest_with_discretion=_latest(
            engine, _marked(roster, duty, {"discretion": "true", "actual": "true"}), duty, last
        ),
        earliest_report=_earliest(engine, roster, duty, flights[-1], next(iter(duties[number + 1 :]), ())),
        assumptions=verdict.assumptions,
        revision=engine.revision,
    )


class _Search:
    """Checks variants of a roster whose later duties are cut off, since a delay means planning those again.

    Every violation counts, but for two kinds. One lies wholly before `legs`, and is there without them. The other is of
    a rule that only the cut breaks, such as a return to base: all `controls` break it, and the `whole` does not.
    """

    def __init__(
        self, engine: Checks, variant: _Variant, legs: Sequence[Leg], whole: Roster, controls: Sequence[Roster]
    ) -> None:
        self._engine, self._variant, self._legs, self._whole = engine, variant, legs, whole
        earlier = _until(controls[0], legs[0].departure - _MINUTE)
        before, *others = (verdict.violations for verdict in engine.check([earlier, whole, *controls]))
        really, *by_cutting = ({each.rule for each in violations} for violations in others)
        self._ignored = set.intersection(*by_cutting) - really
        self._past = {(each.rule, each.legs) for each in before if not {leg.id for leg in legs} & {*each.legs}}

    def scan(self, minutes: Sequence[int]) -> Iterator[tuple[int, tuple[Violation, ...]]]:
        remaining = iter(minutes)
        while some := list(islice(remaining, _AT_ONCE)):
            attempts = [self._attempt(minute) for minute in some]
            for minute, verdict in zip(some, judge(self._engine, attempts, [""] * len(some)), strict=True):
                yield minute, tuple(filter(self._counts, verdict.violations))

    def _attempt(self, minute: int) -> Roster | Violation:
        return attempt(self._whole, lambda: self._variant(minute), self._legs)

    def _counts(self, violation: Violation) -> bool:
        return violation.rule not in self._ignored and (violation.rule, violation.legs) not in self._past


def _latest(engine: Checks, roster: Roster, duty: Sequence[Leg], last: Leg) -> Limit:
    """The last sector leaves as given and lands later, and whatever follows it in the duty waits for it."""
    cut = _until(roster, duty[-1].departure)
    following = {leg.departure for leg in duty if leg.departure > last.departure}

    def delayed(minutes: int) -> Roster:
        def change(entry: Entry) -> Entry:
            if isinstance(entry, Leg) and entry.departure == last.departure:
                return retimed(entry, entry.departure, entry.arrival + minutes * _MINUTE)
            return moved(entry, minutes * _MINUTE) if start_of(entry) in following else entry

        return edited(cut, change, change)

    search = _Search(engine, delayed, duty, roster, [cut])
    delay, reasons = next(
        (found for found in search.scan(range(_LONGEST_DELAY + 1)) if found[1]), (_LONGEST_DELAY + 1, ())
    )
    if delay > 0:
        return Limit(last.arrival + (delay - 1) * _MINUTE, reasons)
    as_given = reasons
    for delay, broken in search.scan(range(-1, -min((last.arrival - last.departure) // _MINUTE, DAY), -1)):
        if not broken:
            return Limit(last.arrival + delay * _MINUTE, reasons)
        reasons = broken
    return Limit(None, as_given)


def _earliest(engine: Checks, roster: Roster, duty: Sequence[Leg], flight: Leg, next_duty: Sequence[Leg]) -> Limit:
    """The next duty is moved whole. If there is none, a short flight stands in for it."""
    trials: Sequence[int] = ()
    if next_duty:
        planned = _until(roster, next_duty[-1].departure)
    else:
        trials, planned = _TRIAL_RESTS, _with_stand_in(engine, roster, duty[-1], flight)
        next_duty = planned.timeline.legs[-1:]
    ends, starts = duty[-1].arrival, {leg.departure for leg in next_duty}

    def after(minutes: int) -> Roster:
        def change(entry: Entry) -> Entry:
            return moved(entry, ends + minutes * _MINUTE - min(starts)) if start_of(entry) in starts else entry

        return edited(planned, change, change)

    tried = (attempt(roster, partial(after, minutes), next_duty) for minutes in trials)
    search = _Search(engine, after, next_duty, roster, [planned, *(each for each in tried if isinstance(each, Roster))])

    def first_legal(minutes: range) -> tuple[int, Limit]:
        """Two duties that are too close are one, which may be legal but has no second report."""
        reasons: tuple[Violation, ...] = ()
        for minute, broken in search.scan(minutes):
            if not broken:
                [verdict] = engine.check([variant := after(minute)], explain=True)
                if report := _reports(variant, verdict).get(len(variant.timeline.legs) - len(next_duty)):
                    return minute, Limit(report, reasons)
            reasons = broken
        return 0, Limit(None, reasons)

    rough, limit = first_legal(range(_REST_STEP, _LONGEST_REST, _REST_STEP))
    return first_legal(range(rough - _REST_STEP, rough + 1))[1] if limit.instant else limit


def _with_stand_in(engine: Checks, roster: Roster, last: Leg, flight: Leg) -> Roster:
    """An hour's flight, long after the roster ends. Away from base, it continues the last leg's pairing."""
    needed = {
        part.name.partition(".")[2]
        for part in engine.describe().parts
        if part.section == "attributes" and "default:" not in part.value
    }
    leaves, at_base = last.arrival + _LONG_AFTER * _MINUTE, last.destination == roster.base
    stand_in = Leg(
        "next duty",
        last.destination,
        flight.origin if at_base else roster.base,
        leaves,
        leaves + 60 * _MINUTE,
        fleet=flight.fleet,
        attributes={name: value for name, value in flight.attributes.items() if name in needed},
    )
    for pairing in () if at_base else roster.pairings:
        if flight in pairing.legs:
            report = leaves - 60 * _MINUTE if any(leg.report for leg in pairing.legs) else None
            longer = replace(pairing, legs=(*pairing.legs, replace(stand_in, report=report)))
            return replace(roster, pairings=[longer if each is pairing else each for each in roster.pairings])
    return replace(roster, legs=(*roster.legs, stand_in))


def _reports(roster: Roster, verdict: Verdict) -> dict[int, datetime]:
    """When each duty after the first starts, by the position of its first leg. Ids may repeat, so times decide."""
    legs, found = roster.timeline.legs, {}
    rests = [reading for reading in verdict.readings if reading.rule == _RESTS and reading.legs]
    position = 0
    for rest in rests:
        assert rest.actual is not None and rest.limit is not None
        position = next(
            at
            for at in range(position + 1, len(legs))
            if (legs[at - 1].id, legs[at].id) == rest.legs and to_minute(legs[at].departure) >= rest.actual
        )
        found[position] = from_minute(rest.actual)
    return found


def _duties(roster: Roster, verdict: Verdict) -> list[Sequence[Leg]]:
    legs = roster.timeline.legs
    return [legs[start:stop] for start, stop in pairwise([0, *_reports(roster, verdict), len(legs)])]


def _until(roster: Roster, instant: datetime) -> Roster:
    """Without the work that starts after an instant. Days off stay."""

    def keep(entry: Entry) -> Entry | None:
        is_off = isinstance(entry, Activity) and entry.kind == "off"
        return entry if is_off or start_of(entry) <= instant else None

    return edited(roster, keep, keep)


def _marked(roster: Roster, duty: Sequence[Leg], marks: dict[str, str]) -> Roster:
    starts = {leg.departure for leg in duty}

    def mark(entry: Entry) -> Entry:
        return replace(entry, attributes={**entry.attributes, **marks}) if start_of(entry) in starts else entry

    return edited(roster, mark, mark)

"""What an update does to a leg, and to the others of its trip."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

from legality.model.legs import Leg, plain_name
from legality.model.updates import HAS_LEFT, Update
from legality.questions.planned_times import marked

# No wait inside a duty is taken to be longer.
_LONGEST_WAIT = timedelta(hours=10)
_NO_DELAY = timedelta()


def retimed(leg: Leg, update: Update) -> Leg:
    """A stated report stays, since nothing says that the crew was told. A stated release keeps its debrief."""
    block = leg.arrival - leg.departure
    departure = update.departure or leg.departure
    arrival = update.arrival or departure + block
    departure = departure if departure < arrival else arrival - block
    return replace(
        leg,
        departure=departure,
        arrival=arrival,
        destination=update.destination or leg.destination,
        report=leg.report and min(leg.report, departure),
        release=leg.release and leg.release + (arrival - leg.arrival),
    )


def trip_after(legs: Sequence[Leg], updates: Sequence[Update | None]) -> list[Leg | None]:
    """Each leg of a trip as it now stands, or None if it is cancelled."""
    if not any(updates):
        return [*legs]
    after: list[Leg | None] = []
    for leg, update in zip(_with_plans(legs), updates, strict=True):
        if update and update.status == "cancelled":
            after.append(None)
        elif update and update.status in HAS_LEFT:
            after.append(marked(retimed(leg, update), {"actual": "true"}))
        else:
            after.append(retimed(leg, update) if update else leg)
    for at, leg in enumerate(legs):
        if after[at] is None:
            _hand_on(leg, _same_duty(legs, at, 1), _same_duty(legs, at, -1), after)
    return after


def _with_plans(legs: Sequence[Leg]) -> Iterator[Leg]:
    """With the published times as planned, where it states none. They are those before any delay of the report."""
    delay = _NO_DELAY
    for before, leg in zip((None, *legs), legs, strict=False):
        if before and _begins_duty(before, leg):
            delay = _NO_DELAY
        told = leg.report or next((each.report for each in reversed(leg.notices) if each.report), None)
        delay = told - leg.planned_report if told and leg.planned_report else delay
        stated, block = {plain_name(name) for name, text in leg.attributes.items() if text}, leg.arrival - leg.departure
        if leg.planned_arrival or stated & {"planneddeparture", "plannedarrival", "scheduledarrival"}:
            lands = leg.planned_arrival
            leaves = leg.planned_departure or (lands - block if lands else None)
            leaves = leaves or (None if "planneddeparture" in stated else leg.departure - delay)
        else:
            leaves = leg.planned_departure or leg.departure - delay
            lands = leaves + block
        yield replace(leg, planned_departure=leaves, planned_arrival=lands)


def _begins_duty(before: Leg, leg: Leg) -> bool:
    return bool(leg.report or before.release) or leg.departure - before.arrival >= _LONGEST_WAIT


def _same_duty(legs: Sequence[Leg], at: int, step: int) -> Iterator[int]:
    while 0 <= at + step < len(legs) and not _begins_duty(*legs[min(at, at + step) :][:2]):
        yield (at := at + step)


def _hand_on(cancelled: Leg, later: Iterator[int], earlier: Iterator[int], after: list[Leg | None]) -> None:
    """The report, notices and release that a cancelled leg states pass to what is left of its duty."""
    for at in later if cancelled.report or cancelled.planned_report or cancelled.notices else ():
        if leg := after[at]:
            after[at] = replace(
                leg,
                report=cancelled.report and min(cancelled.report, leg.departure),
                planned_report=leg.planned_report or cancelled.planned_report,
                notices=(*cancelled.notices, *leg.notices),
            )
            break
    for at in earlier:
        if cancelled.release and (leg := after[at]):
            after[at] = replace(leg, release=leg.arrival + (cancelled.release - cancelled.arrival))
            break

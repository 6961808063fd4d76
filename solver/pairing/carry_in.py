"""Carry-in: the pairings under way, and the legs cut off, that the plan of the period before leaves for this one."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple, Protocol

from legality import Leg, Pairing, Schedule
from legality.errors import Code
from legality.report.outcome import Missed
from solver.pairing.model.plan import Plan

# How far back a leg may lie that is cut off by the end of its own schedule, or that a crew may ride on.
_STRANDED, _RIDES = timedelta(days=7), timedelta(days=2)
# Schedules that are cut by local dates may overlap by this much, and a leg that has moved by more is another day's.
_SAME_DAY = timedelta(hours=20)


class Earlier(Protocol):
    """A `Plan`, or one read from its file."""

    @property
    def pairings(self) -> Sequence[Pairing]: ...
    @property
    def uncovered(self) -> Sequence[Missed]: ...


class Carried(NamedTuple):
    """`legs` need a crew, `rides` may be deadheaded on, and the pairings `under_way` stay as they are.

    `settled` are the ids of legs that the earlier plan lists as uncovered, and that no later period could fly.
    New pairings are numbered from `first_number`.
    """

    legs: list[Leg]
    rides: list[Leg]
    under_way: list[Pairing]
    settled: frozenset[str]
    first_number: int


def carried_in(earlier: Earlier, schedule: Schedule, taken: Sequence[str]) -> Carried:
    """`taken` are ids that the pairings under way must not keep."""
    opens, every = schedule[0].departure, [leg for pairing in earlier.pairings for leg in pairing.legs]
    if not every or not min(leg.departure for leg in every) < opens < max(leg.arrival for leg in every) + _STRANDED:
        raise Code.TIMES_OUT_OF_ORDER.error(
            f"the plan that is carried in does not lead up to {opens:%Y-%m-%d}", "give the one just before"
        )

    known = [*every, *(each.leg for each in earlier.uncovered if each.leg)]
    late = [leg for leg in known if leg.departure >= opens]
    shared = any((own := schedule.get(leg.id)) and abs(own.departure - leg.departure) < _SAME_DAY for leg in late)
    if late and not shared and (last := max(leg.departure for leg in late)) < opens + _SAME_DAY:
        opens = last + timedelta(minutes=1)

    def plain(leg: Leg) -> Leg:
        """An earlier leg may have the id of one in this schedule."""
        id = f"{leg.id}-{leg.departure:%m%d}" if leg.departure < opens and schedule.get(leg.id) else leg.id
        return replace(leg, id=id, deadhead=False, report=None, release=None)

    began = [each for each in earlier.pairings if each.legs[0].departure < opens]
    cut = [each for each in began if each.legs[-1].carry == "out"]
    whole = [each for each in began if each not in cut and any(leg.departure >= opens for leg in each.legs)]
    if cut:
        words = f"{len(cut)} pairings that are carried in end away from base, as {cut[0].id} does"
        Code.ASSUMED.warn(words, "their legs are planned again, so this plan replaces them")
    # A leg whose only way home broke a rule may have another now. Only one that no crew could reach is past help.
    stranded = [each.leg for each in earlier.uncovered if each.leg and getattr(each, "edge", "") != "start"]
    needed = [replace(leg, carry="") for each in cut for leg in each.legs if not leg.deadhead]
    needed += [*stranded, *(leg for each in whole for leg in each.legs if not leg.deadhead)]
    legs = {leg.id: leg for leg in map(plain, needed) if opens - _STRANDED < leg.departure < opens}
    since = min([opens, *(leg.departure for leg in legs.values())]) - _RIDES
    riding = [*(leg for each in whole for leg in each.legs), *(leg for leg in every if leg.departure > since)]
    rides = {leg.id: leg for leg in map(plain, riding) if leg.departure < opens and leg.id not in legs}
    under_way = [
        Pairing(
            f"{each.id}-in" if each.id in taken else each.id,
            each.base,
            [replace(plain(leg), deadhead=leg.deadhead) for leg in each.legs],
            seats=each.seats,
        )
        for each in whole
    ]
    settled = frozenset(plain(leg).id for leg in stranded if leg.departure <= schedule[-1].departure - _STRANDED)
    numbers = (int(found[1]) for each in earlier.pairings if (found := re.fullmatch(r"P(\d{1,9})(-in)*", each.id)))
    return Carried([*legs.values()], [*rides.values()], under_way, settled, max(numbers, default=0) + 1)


def without_settled(plan: Plan, settled: Collection[str]) -> Plan:
    """A leg that both plans leave uncovered counts in the earlier one alone. The gap keeps its size."""
    if not (left := [each for each in plan.uncovered if each.id in settled]):
        return plan
    price = sum(each.price for each in left)
    return replace(
        plan,
        uncovered=tuple(each for each in plan.uncovered if each.id not in settled),
        objective=plan.objective - price,
        bound=None if plan.bound is None else plan.bound - price,
        penalties={**plan.penalties, "uncovered": plan.penalties["uncovered"] - price},
    )

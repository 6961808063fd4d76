"""Pay statements: what the cost accounts pay each person, as planned and as flown."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import NamedTuple, TypeVar

from legality.arguments import forgiving
from legality.errors import Code
from legality.formats.rosters.published import with_published
from legality.model.history import History
from legality.model.legs import PLANNED_TIMES, Leg, plain_name
from legality.model.own_period import carried_in
from legality.model.rosters import Activity, Roster
from legality.model.staffing import Staffing
from legality.model.times import MINUTE, from_minute
from legality.model.verdicts import Verdict
from legality.questions.declarations import Declarations
from legality.questions.operators import by_operator, judge_of
from legality.stream import Judge

_Entry = TypeVar("_Entry", Leg, Activity)
# By pairing, its number among those of that id, and account.
_Amounts = dict[tuple[str, int, str], float]
# Attributes that tell how the day went under any ruleset.
_FLOWN = ("actual", "discretion", "airborne_delay")


@dataclass(frozen=True, slots=True)
class PayRow:
    """One row of a pay statement. Its amounts are rounded to two decimals.

    Attributes:
        crew: The person's id.
        pairing: As in a `Payment`, and so empty on a monthly term.
        account: The cost account.
        planned: What it would have paid for the roster as planned.
        actual: What it pays for the roster as it is.
    """

    crew: str
    pairing: str
    account: str
    planned: float
    actual: float


@forgiving
def pay(
    judge: Judge,
    rosters: Iterable[Roster],
    published: Iterable[Roster] | None = None,
    *,
    staffing: Staffing | None = None,
) -> list[PayRow]:
    """What is paid to each person, by pairing and account. There are no totals, so the rows add up.

    The plan is a person's published roster, or else their own. In either, a leg that states planned times takes those.

    Args:
        judge: The `Engine` or `Client` whose cost accounts apply.
        rosters: The rosters as flown, or as best known.
        published: The rosters as first given out, matched by id. By default, each roster's own `published`.
            Nothing was planned for someone who has neither, if these are given.
        staffing: That of the `solver.Rostering` that the rosters came from. With it, what was carried in from the
            period before is not paid again.
    """
    judge = by_operator(judge)
    flown = [*rosters]
    if published is not None:
        flown = with_published(flown, [*published], "the published rosters", "nothing was planned for them")
    known = {at: _as_published(each) for at, each in enumerate(flown) if published is None or each.published}
    plans = dict(zip(known, _at_planned_times(judge, [*known.values()]), strict=True))
    pairs = [(each, plans.get(at)) for at, each in enumerate(flown)]
    changed = [plan for roster, plan in pairs if plan is not None and plan is not roster]
    others, rows = iter(_own_amounts(judge, changed, staffing)), list[PayRow]()
    for (roster, plan), actual in zip(pairs, _own_amounts(judge, flown, staffing), strict=True):
        planned = {} if plan is None else actual if plan is roster else next(others)
        keys = [*(actual | planned)]
        places = {key[:2]: place for place, key in reversed([*enumerate(keys)])}
        for key in sorted(keys, key=lambda key: (not key[0], places[key[:2]])):
            rows.append(PayRow(roster.id, key[0], key[2], planned.get(key, 0.0), actual.get(key, 0.0)))
    return rows


def _own_amounts(judge: Judge, rosters: Sequence[Roster], staffing: Staffing | None) -> list[_Amounts]:
    """Each roster's pay, less that of its part that was carried in."""
    before = carried_in(staffing, rosters) if staffing else []
    amounts = [*map(_amounts, judge.check([*rosters, *before], explain=True))] if rosters else []
    earlier = {each.id: own for each, own in zip(before, amounts[len(rosters) :], strict=True)}
    found = []
    for roster, whole in zip(rosters, amounts, strict=False):
        paid = earlier.get(roster.id, {})
        own = {key: round(whole.get(key, 0.0) - paid.get(key, 0.0), 2) for key in whole | paid}
        found.append({key: amount for key, amount in own.items() if amount})
    return found


def _amounts(verdict: Verdict) -> _Amounts:
    if verdict.cost and not verdict.payments:
        raise Code.SERVER_TOO_OLD.error("the server does not say what is paid for each pairing", "upgrade it")
    adds_up = math.isclose(sum(each.amount for each in verdict.payments), verdict.cost, abs_tol=1e-6)
    if not adds_up or not all(amount >= 0 for _, amount in verdict.accounts):
        raise Code.NEGATIVE_COST.error(
            "a cost is negative or has no value, so its pay is not known",
            "mend what legality check finds, or wrap the term in max(…, 0) or otherwise(…)",
            f"roster {verdict.id}",
        )
    seen, found = Counter[tuple[str, str]](), {}
    for each in verdict.payments:
        seen[each.pairing, each.account] += 1
        if amount := round(each.amount, 2):
            found[each.pairing, seen[each.pairing, each.account], each.account] = amount
    return found


def _as_published(roster: Roster) -> Roster:
    """The same person, with what their published roster leaves unsaid."""
    if (twin := roster.published) is None:
        return roster
    return replace(
        twin,
        id=roster.id,
        category=twin.category or roster.category,
        attributes={**roster.attributes, **twin.attributes},
        history=roster.history if twin.history == History() else twin.history,
        start=twin.start or roster.timeline.start,
        end=twin.end or roster.timeline.end,
    )


class _Times(NamedTuple):
    """What the rules read of one leg: two instants and a duration, in minutes."""

    planned_departure: float
    planned_arrival: float
    airborne_delay: float


def _at_planned_times(judge: Judge, rosters: Sequence[Roster]) -> list[Roster]:
    """The engine reads the planned times, since a ruleset's own attributes may hold them."""
    whose = [(judge_of(judge, each), each.category) for each in rosters]
    names = {key: _of_the_day(*key) for key in {*whose}}
    of_the_day = [names[key] for key in whose]
    numbers = [at for at, each in enumerate(rosters) if _tells_of_the_day(each, of_the_day[at])]
    if not numbers:
        return [*rosters]
    declared, found = Declarations(judge), [*rosters]
    columns = (judge.evaluate(f"leg.{name}", [rosters[at] for at in numbers]) for name in _Times._fields)
    for at, *own in zip(numbers, *columns, strict=True):
        rows = (_Times(*(step.number or 0 for step in row)) for row in zip(*(it.values for it in own), strict=True))
        # A roster with no work may still have a row.
        times = dict(zip(map(id, declared.resolved(rosters[at]).timeline.legs), rows, strict=False))
        found[at] = _planned(rosters[at], times, of_the_day[at])
    return found


def _of_the_day(judge: Judge, category: str) -> set[str]:
    """The attributes that hold a planned time, or tell how the day went."""
    parts = (each for each in judge.describe(category=category).parts if each.section == "attributes")
    own = (each.name.partition(".")[2] for each in parts if "flown: true" in each.value or "field: plan" in each.value)
    return {*map(plain_name, (*_FLOWN, *PLANNED_TIMES, "scheduled_report", "scheduled_arrival", *own))}


def _tells_of_the_day(roster: Roster, names: Collection[str]) -> bool:
    return any(
        any(getattr(leg, name) for name in PLANNED_TIMES) or any(plain_name(it) in names for it in leg.attributes)
        for leg in roster.timeline.legs
    )


def _planned(roster: Roster, times: Mapping[int, _Times], of_the_day: Collection[str]) -> Roster:
    """`times` are by the `id()` of each leg."""

    def plain(entry: _Entry) -> _Entry:
        attributes = {name: text for name, text in entry.attributes.items() if plain_name(name) not in of_the_day}
        calls = [each for each in entry.notices if each.kind == "call"]
        return replace(entry, attributes=attributes, planned_report=None, notices=calls)

    def moved(legs: Sequence[Leg]) -> Iterator[Leg]:
        for leg in legs:
            departure, arrival = (from_minute(round(each)) for each in times[id(leg)][:2])
            # As in the planned view, a leg with only one planned time is as long as it was flown without its delay.
            block = max(leg.arrival - leg.departure - timedelta(minutes=times[id(leg)].airborne_delay), MINUTE)
            if departure != leg.departure and arrival == leg.arrival and not leg.planned_arrival:
                arrival = departure + block
            elif arrival != leg.arrival and departure == leg.departure and not leg.planned_departure:
                departure = min(departure, arrival - block)
            brief = leg.departure - (leg.report or leg.departure)
            # A stated report that is no later than the planned departure is the one that was planned.
            report = leg.planned_report or (
                leg.report and (leg.report if leg.report < departure else departure - brief)
            )
            yield replace(
                plain(leg),
                departure=departure,
                arrival=arrival,
                report=leg.report and report and min(report, departure),
                release=leg.release and arrival + (leg.release - leg.arrival),
                planned_departure=None,
                planned_arrival=None,
            )

    return replace(
        roster,
        pairings=[replace(each, legs=[*moved(each.legs)]) for each in roster.pairings],
        legs=[*moved(roster.legs)],
        activities=[plain(each) for each in roster.activities],
    )

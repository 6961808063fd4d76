"""Daily and weekly problems: solve the pattern once, roll it out over the dates, and repair what breaks."""

from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from datetime import timedelta

from legality import Pairing, airports_of
from legality.errors import Code, ServiceError
from solver.pairing.alternatives import different_plans
from solver.pairing.attempt import attempt
from solver.pairing.model.plan import Plan, Stage
from solver.pairing.model.problem import airports_on
from solver.pairing.model.request import Request
from solver.pairing.pattern import DAY, Pattern
from solver.running.timer import Timer

HORIZONS = {"dated": 0, "weekly": 7 * DAY, "daily": DAY}
_USUAL_DUTIES, _MOST_DUTIES = 4, 7
_PATTERN_SHARE = 0.55
_NEAR = timedelta(days=1)


def repeating_plans(request: Request, timer: Timer, horizon: str, count: int) -> list[Plan]:
    """Plans for the pattern if the schedule is one period, and otherwise for its dates."""
    pattern = Pattern(request.legs, HORIZONS[horizon])
    if all(leg.id in request.rides for leg in pattern.legs):
        raise Code.BAD_ARGUMENTS.error(f"these legs do not fly {horizon}", "use --horizon dated")
    cyclic = replace(request, legs=pattern.unrolled(_days(request)), pattern=len(pattern.legs))
    cyclic = replace(cyclic, shares_only=not pattern.whole)
    plans = different_plans(cyclic, timer.part(1.0 if pattern.whole else _PATTERN_SHARE / count**0.5), count)
    if pattern.whole:
        # Nothing shows that no longer pairing than those unrolled is legal, so the bound is an estimate.
        return [replace(plan, horizon=horizon, repeats=True, bound_proven=False) for plan in plans]
    dated, seconds = replace(request, checkpoint=None), timer.seconds
    return [
        replace(_rolled_out(dated, timer.part(1 / (len(plans) - done)), pattern, plan, seconds), horizon=horizon)
        for done, plan in enumerate(plans)
    ]


def _days(request: Request) -> int:
    """How many days past the pattern's end a pairing may run: one for each duty that the rules allow."""
    with closing(request.engine.open(request.legs, request.bases)) as session:
        limits = [budget.limit for budget in session.outline.budgets if budget.counts_duties]
    return int(max(min(min(limits, default=_USUAL_DUTIES), _MOST_DUTIES), 1))


def _rolled_out(request: Request, timer: Timer, pattern: Pattern, plan: Plan, seconds: float) -> Plan:
    """Dated copies that are legal stay, and the other legs are solved around them.

    If that strands legs, the copies that pass near those are freed too.
    """
    copies = list(_copies(request, pattern, plan.pairings))
    kept = [each for each, verdict in zip(copies, request.engine.check(copies), strict=True) if verdict.legal]

    def around(pairings: Sequence[Pairing], share: float) -> Plan:
        return attempt(replace(request, previous=pairings, locked={each.id for each in pairings}), timer.part(share))

    best = around(kept, 0.6)
    apart = [each for each in kept if not _passes_near(each, best)]
    if len(apart) < len(kept) and best.checked and not timer.over():
        with suppress(ServiceError):
            best = min(best, around(apart, 1.0), key=lambda each: each.objective)
    rolled = {(each.base, *each.legs) for each in kept}
    regular = sum((each.base, *each.legs) in rolled for each in best.pairings)
    stages = (
        *plan.stages,
        Stage("pairings in the pattern", len(plan.pairings), seconds, plan.objective),
        Stage("dated copies kept", regular, 0.0),
        Stage("dated copies illegal", len(copies) - len(kept), 0.0),
        Stage("pairings made in repair", len(best.pairings) - regular, timer.seconds, best.objective),
    )
    pairings = tuple(replace(each, id=f"P{number}") for number, each in enumerate(best.pairings, 1))
    stopped = best.stopped or (plan.stopped and f"{plan.stopped}, on the pattern")
    return replace(best, pairings=pairings, bound=None, bound_proven=False, stages=stages, stopped=stopped)


def _copies(request: Request, pattern: Pattern, pairings: Sequence[Pairing]) -> Iterator[Pairing]:
    """Each pairing on every date on which all its legs fly, and are these crews' to operate."""
    dated = pattern.occurrences()
    for pairing in pairings:
        for periods in sorted(dated[pairing.legs[0].id]):
            legs = [
                replace(found, deadhead=leg.deadhead)
                for leg in pairing.legs
                if (found := dated[leg.id].get(periods + pattern.copy_number(leg)))
                and (leg.deadhead or found.id not in request.rides)
            ]
            if len(legs) == len(pairing.legs):
                yield Pairing(f"{pairing.id}/{periods}", pairing.base, legs)


def _passes_near(pairing: Pairing, plan: Plan) -> bool:
    """Whether a pairing is at an uncovered leg's outstation within a day of it."""
    homes = {airport for base in plan.bases for airport in airports_of(base)}
    return any(
        ends & airports_on([leg]) and abs(leg.departure - lost.departure) <= _NEAR
        for lost in (each.leg for each in plan.uncovered)
        if pairing.legs[0].departure - _NEAR <= lost.departure <= pairing.legs[-1].departure + _NEAR
        for ends in [airports_on([lost]) - homes or airports_on([lost])]
        for leg in pairing.legs
    )

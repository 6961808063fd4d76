"""Several good plans that really differ, from any method."""

import random
from collections.abc import Iterable
from dataclasses import replace

from legality import Pairing
from legality.errors import Code, ServiceError
from solver.pairing.attempt import attempt
from solver.pairing.methods.running import bound_beside
from solver.pairing.model.plan import Plan
from solver.pairing.model.request import Request
from solver.running.timer import Timer

LEAST_DIFFERENCE = 0.2
_TRIES = 4


def difference(plan: Plan, other: Plan) -> float:
    """The share of a plan's legs whose crew operates another set of legs in the other. Deadheads do not count."""
    own = _crewings(plan.pairings)
    return sum(map(len, own - _crewings(other.pairings))) / max(sum(map(len, own)), 1)


def different_plans(request: Request, timer: Timer, count: int) -> list[Plan]:
    """Up to `count` plans, within the timer's limit. None leaves more uncovered than the first.

    Another seed is tried first. Once that gives a plan too like one that is kept, some pairings of each are banned.
    """
    first = attempt(request, timer.part(1 / count))
    plans, rng, banning = [first], random.Random(request.seed), False
    needed = _crewings(each for each in request.previous if each.id in request.locked)
    for number in range(1, _TRIES * (count - 1) + 1):
        if len(plans) == count or timer.over() or not all(each.checked for each in plans):
            break
        banned = {each for plan in plans for each in _some(plan, needed, rng)} if banning else set()
        other = replace(request, banned=tuple(banned), seed=request.seed + number, checkpoint=None)
        try:
            plan = attempt(other, timer.part(1 / (count - len(plans))))
        except ServiceError as error:
            Code.SERVER_UNREACHABLE.warn(f"{error.diagnostic.problem}, so no more alternatives are sought")
            break
        if plan.penalties["uncovered"] > first.penalties["uncovered"]:
            lost = {each.id for each in plan.uncovered} - {each.id for each in first.uncovered}
            needed |= {each for each in banned if each & lost}
        elif all(min(difference(plan, kept), difference(kept, plan)) >= LEAST_DIFFERENCE for kept in plans):
            # A bound found under bans says nothing of the whole problem.
            bound = bound_beside(request.method, first.bound, plan.objective, proven=first.bound_proven)
            plans.append(replace(plan, bound=bound, bound_proven=first.bound_proven and bound is not None))
        else:
            banning = True
    return plans


def _crewings(pairings: Iterable[Pairing]) -> set[frozenset[str]]:
    return {frozenset(leg.id for leg in pairing.legs if not leg.deadhead) for pairing in pairings}


def _some(plan: Plan, needed: set[frozenset[str]], rng: random.Random) -> list[frozenset[str]]:
    """Pairings at random, of enough legs that a plan without them must differ."""
    own = _crewings(plan.pairings)
    spare, left, chosen = sorted(own - needed, key=min), LEAST_DIFFERENCE * sum(map(len, own)), []
    rng.shuffle(spare)
    while spare and left > 0:
        chosen.append(spare.pop())
        left -= len(chosen[-1])
    return chosen

"""An earlier plan, laid onto today's schedule and rules.

A pairing is the same if its base, legs, deadheads and seats are.
"""

from collections.abc import Sequence
from itertools import count

import numpy as np

from legality import Pairing, airports_of
from legality.errors import Code
from solver.pairing.master.selection import greedily
from solver.pairing.model.columns import Columns, legal_among
from solver.pairing.model.problem import Problem


def carry_over(problem: Problem) -> tuple[Columns, Columns]:
    """The locked pairings, and those of the others that can still be flown."""
    held, costs, free = flyable(problem)
    fixed, others = Columns(problem.batch_of(held), np.array(costs)), legal_among(problem, problem.batch_of(free))[0]
    both = Columns.join([fixed, others])
    if len(greedily(problem, fixed, np.arange(len(fixed)))) < len(fixed):
        raise Code.LOCK_BROKEN.error(
            "two locked pairings operate the same leg", "unlock one, or make it a deadhead there"
        )
    apart = greedily(problem, both, np.arange(len(both)))
    return fixed, apart.take(np.arange(len(fixed), len(apart)))


def flyable(problem: Problem) -> tuple[list[Pairing], list[float], list[Pairing]]:
    """The locked pairings, which must be legal, their costs, and those of the others that today's schedule allows."""
    engine, previous, locked = problem.request.engine, problem.request.previous, problem.request.locked
    ids = [pairing.id for pairing in previous]
    if len(set(ids)) < len(ids):
        twice = next(id for id in ids if ids.count(id) > 1)
        raise Code.DUPLICATE.error(f"two pairings of the previous plan have the id '{twice}'", "give each its own")
    if unknown := sorted(set(locked) - set(ids)):
        raise Code.UNKNOWN_NAME.error(
            f"the previous plan has no pairing '{unknown[0]}' to lock", "check the id, and --previous"
        )
    known = {leg.id for leg in problem.legs}

    def fault(pairing: Pairing) -> str | None:
        if problem.base_number(pairing.base) is None:
            return f"{pairing.base} is not among the bases"
        if all(leg.deadhead for leg in pairing.legs):
            return "it operates no leg"
        for leg in pairing.legs:
            if leg.id not in known:
                return f"leg {leg.id} is not in the schedule"
            if leg.id in problem.request.rides and not leg.deadhead:
                return f"leg {leg.id} is for other crews to operate"
            if leg.report or leg.release or (leg.deadhead and not problem.deadheads):
                return f"leg {leg.id} has a stated report or release, or a deadhead that is not allowed"
        return None

    held = [pairing for pairing in previous if pairing.id in locked]
    for pairing in held:
        if why := fault(pairing):
            raise Code.LOCK_BROKEN.error(why, "unlock it", f"locked pairing {pairing.id}")
    verdicts = engine.check(problem.pairings(problem.batch_of(held)))
    for pairing, verdict in zip(held, verdicts, strict=True):
        if not verdict.legal:
            broken = verdict.violations[0]
            raise Code.LOCK_BROKEN.error(
                f"locked pairing {pairing.id} breaks {broken.rule} ({broken.message})", "unlock it"
            )
    others = [each for each in previous if each.id not in locked and not fault(each)]
    return held, [verdict.cost for verdict in verdicts], others


def name(pairings: Sequence[Pairing], previous: Sequence[Pairing], first: int) -> tuple[list[str], tuple[str, ...]]:
    """An id for each pairing, which is its old one if it has not changed, and the old ids that are gone."""

    def shape(pairing: Pairing) -> object:
        seats = frozenset(each for each in pairing.seats.items() if each[1])
        return frozenset(airports_of(pairing.base)), tuple((leg.id, leg.deadhead) for leg in pairing.legs), seats

    old, used = {shape(pairing): pairing.id for pairing in previous}, {pairing.id for pairing in previous}
    fresh = (id for number in count(first) if (id := f"P{number}") not in used)
    ids = [old.pop(shape(pairing), "") or next(fresh) for pairing in pairings]
    kept = set(ids)
    return ids, tuple(pairing.id for pairing in previous if pairing.id not in kept)

"""The instance of the problem at one base: its seats, wishes and surrogate, before any roster is built."""

from dataclasses import dataclass

import numpy as np

from legality.report import began_before
from legality.stream import RosterOutline
from solver.rostering.model.bases import CrewBase
from solver.rostering.model.call_outs import CallOut, reserving, usual_calls
from solver.rostering.model.facts import WorkFacts, facts_of
from solver.rostering.model.local_time import minute_of, spans_of
from solver.rostering.model.request import identity
from solver.rostering.model.seats import OWN, Seating, seating_of
from solver.rostering.model.wish_targets import WishMatcher, WishTarget
from solver.rostering.surrogate.oracle import DaysOffPolicy, Oracle
from solver.rostering.surrogate.placing import Placer
from solver.rostering.surrogate.sampling import Sampler
from solver.rostering.surrogate.standby_oracle import StandbyOracle
from solver.rostering.surrogate.surrogate import Surrogate
from solver.running.ragged import Array
from solver.running.timer import Timer


@dataclass(frozen=True, eq=False, slots=True)
class Instance:
    """`fixed` is the credit and the nights that each person has already, and `shares` what an even spread would give.

    A base with no people has no `surrogate`.
    """

    base: CrewBase
    oracle: Oracle
    placer: Placer
    outline: RosterOutline
    facts: WorkFacts
    seating: Seating
    surrogate: Surrogate | None
    fixed: Array
    shares: Array
    targets: list[list[WishTarget]]
    calls: dict[int, CallOut]
    has_quotas: bool = False  # Whether a limit on who flies together was shared out among the pairings of a flight.

    @property
    def mendable(self) -> list[int]:
        return list(self.surrogate.mendable) if self.surrogate else []


def prepare(base: CrewBase, timer: Timer) -> Instance:
    """Open a session with the engine, and learn the surrogate within the timer's limit."""
    oracle = Oracle(base)
    oracle.timer = timer
    try:
        outline = oracle.outline
        facts, seating = facts_of(base, outline), seating_of(base, outline)
        if calls := usual_calls(base, facts):
            oracle.close()
            oracle, facts = StandbyOracle(base, calls), reserving(facts, calls)
            oracle.timer, outline = timer, oracle.outline
        sampler = Sampler(base, facts, seating, oracle, timer) if base.people else None
        surrogate = sampler.surrogate() if sampler else None
        placer = sampler.placer if sampler else Placer(oracle, [DaysOffPolicy.of(base, facts, 1, 0.0)])
    except BaseException:
        oracle.close()
        raise
    amounts, fixed = np.column_stack((facts.credit, facts.nights)), np.zeros((len(base.people), 2))
    for row, person, held in zip(fixed, base.people, base.held, strict=True):
        own = [each for each in held if each < base.shared or not began_before(base.work[each], person.since)]
        row += amounts[own].sum(axis=0)
    shares, matcher = _shares(base, facts, seating, amounts, fixed), WishMatcher(base, outline, facts)
    targets = [
        [matcher.target(wish, share) for wish in each.wishes]
        for each, share in zip(base.people, shares[:, 0], strict=True)
    ]
    return Instance(base, oracle, placer, outline, facts, seating, surrogate, fixed, shares, targets, calls)


def _shares(base: CrewBase, facts: WorkFacts, seating: Seating, amounts: Array, fixed: Array) -> Array:
    """Each rank's work is shared out by contract, and by the time for which its people are employed and not on leave
    or other duties. A roster that is locked has its share already.
    """
    present, shares = np.zeros(len(base.people)), np.zeros_like(fixed)
    for number, (person, held) in enumerate(zip(base.people, base.held, strict=True)):
        start, end = np.clip([minute_of(person.since), minute_of(person.period[1])], *person.employed)
        credited = {identity(base.work[each]) for each in held}
        away = spans_of(it for it in person.roster.activities if it.kind != "off" and identity(it) not in credited)
        present[number] = person.contract * max(end - start - np.diff(away.clip(start, end)).sum(), 1e-3)
    closed = np.array([each.closed for each in base.people], bool)
    shares[closed] = fixed[closed]
    counted = np.zeros(len(base.people), bool)
    for rank in range(len(seating.ranks)):
        if (own := (seating.takes[:, rank] == OWN) & ~closed).any():
            total = amounts[seating.work[seating.rank == rank]].sum(axis=0) + fixed[own & ~counted].sum(axis=0)
            shares[own] += np.outer(present[own] / present[own].sum(), total)
            counted |= own
    return shares

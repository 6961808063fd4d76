"""Flying a plan many times with random delays, and asking the engine what they break."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import numpy as np

from legality import Leg, Pairing, Schedule
from legality.arguments import forgiving
from legality.errors import Code
from legality.stream import Batch, Judge, Piece, Session
from solver.analysis.delays import Delays, aircraft_waits, crew_waits, draw_delays, spread_delays

_MOST_RUNS = 10_000


@dataclass(frozen=True, slots=True, kw_only=True)
class Robustness:
    """What `simulate` found. Delays are minutes over all legs. They and the illegal duties are means over the runs.

    Attributes:
        cost: The plan's, with no delay.
        legs: How many were flown.
        duties: How many the plan has.
        tail_changes: The sits in which a crew changes aircraft.
        own_delay: That which legs have of their own accord.
        aircraft_delay: What is added when flights wait for their aircraft.
        crew_delay: What is added when they wait for crews too.
        crew_delay_error: Its standard error.
        illegal_duties: How many duties break a rule.
        illegal_by_rule: The same for each rule.
        fragile: For each pairing that ever broke one, the share of runs in which it did.
    """

    cost: float
    legs: int
    duties: int
    tail_changes: int
    own_delay: float
    aircraft_delay: float
    crew_delay: float
    crew_delay_error: float
    illegal_duties: float
    illegal_by_rule: Mapping[str, float]
    fragile: Mapping[str, float]


@forgiving
def simulate(
    pairings: Sequence[Pairing],
    engine: Judge,
    *,
    schedule: Iterable[Leg] = (),
    delays: Delays | None = None,
    runs: int = 100,
    seed: int = 0,
) -> Robustness:
    """Fly a plan many times with random delays. Crews report as planned, and nobody is swapped.

    Args:
        pairings: Those of the plan, which must be legal.
        engine: An `Engine` or a `Client`.
        schedule: Further legs, which the same aircraft fly with other crews.
        delays: How legs come to be late. By default, `Delays()`.
        runs: How many times to fly it.
        seed: The same seed gives a leg the same delays in any plan.
    """
    if not 1 <= runs <= _MOST_RUNS or seed < 0:
        raise Code.BAD_VALUE.error(
            f"runs is {runs} and seed is {seed}", f"give 1 to {_MOST_RUNS:,} runs, and a seed of 0 or more"
        )
    if not pairings:
        raise Code.EMPTY_INPUT.error("the plan has no pairings", "solve again")
    delays, legs, verdicts = delays or Delays(), _legs_of(pairings, schedule), engine.check(pairings)
    if broken := next((each for each in verdicts if not each.legal), None):
        raise Code.OTHER_RULES.error(
            f"pairing {broken.id} breaks {broken.violations[0].rule} with no delay",
            "name the rules that it was made for",
        )
    index = {leg.id: number for number, leg in enumerate(legs)}
    numbers = [[index[leg.id] for leg in pairing.legs] for pairing in pairings]
    own, aircraft = draw_delays(delays, legs, runs, seed), list(aircraft_waits(delays, legs))
    crews = [wait for each in numbers for wait in crew_waits(delays, legs, each)]
    alone, late = spread_delays(own, aircraft), spread_delays(own, aircraft + crews)
    bases = list(dict.fromkeys(pairing.base for pairing in pairings))
    with closing(engine.open(legs, bases)) as session:
        planned = [
            _with_reports(session, pairing, each, bases.index(pairing.base))
            for pairing, each in zip(pairings, numbers, strict=True)
        ]
    duties, by_rule, fragile = 0, Counter[str](), Counter[str]()
    for run in late.T.tolist():
        flown = [_delayed(each, [run[at] for at in ats]) for each, ats in zip(planned, numbers, strict=True)]
        flown = [each for each, before in zip(flown, planned, strict=True) if each.legs != before.legs]
        for pairing, verdict in zip(flown, engine.check(flown), strict=True):
            faults = {(_duty_of(pairing, each.legs), each.rule) for each in verdict.violations}
            duties += len({duty for duty, _ in faults})
            by_rule.update(rule for _, rule in sorted(faults))
            fragile.update([pairing.id] if faults else [])
    passed_on = (late - alone).sum(axis=0)
    sits = [pair for each in planned for pair in pairwise(each.legs) if not pair[1].report]
    return Robustness(
        cost=sum(verdict.cost for verdict in verdicts),
        legs=len(legs),
        duties=sum(map(len, numbers)) - len(sits),
        tail_changes=sum(bool(one.tail and other.tail and one.tail != other.tail) for one, other in sits),
        own_delay=float(own.sum()) / runs,
        aircraft_delay=float((alone - own).sum()) / runs,
        crew_delay=float(passed_on.mean()),
        crew_delay_error=float(passed_on.std()) / max(runs - 1, 1) ** 0.5,
        illegal_duties=duties / runs,
        illegal_by_rule={rule: count / runs for rule, count in by_rule.most_common()},
        fragile={id: count / runs for id, count in fragile.most_common()},
    )


def _legs_of(pairings: Sequence[Pairing], schedule: Iterable[Leg]) -> Schedule:
    legs: dict[str, Leg] = {}
    for leg in (leg for pairing in pairings for leg in pairing.legs):
        first = legs.setdefault(leg.id, replace(leg, deadhead=False, report=None, release=None))
        if (first.departure, first.origin) != (leg.departure, leg.origin):
            raise Code.DUPLICATE.error(
                f"two different legs of the plan have the id '{leg.id}'", "give each dated leg its own"
            )
    return Schedule(({leg.id: leg for leg in schedule} | legs).values())


def _with_reports(session: Session, pairing: Pairing, numbers: Sequence[int], base: int) -> Pairing:
    """The pairing with each duty's report stated, so that a delay lengthens the duty instead of moving it."""
    moves = [2 * number + leg.deadhead for number, leg in zip(numbers, pairing.legs, strict=True)]
    firsts = [at for at, leg in enumerate(pairing.legs) if leg.report]
    if not firsts and len(moves) > 1:
        pairs = Batch.of(list(pairwise(moves)), [base] * (len(moves) - 1))
        firsts = (np.flatnonzero(session.preview(pairs, Piece.CONNECTION).result().rests) + 1).tolist()
    firsts = sorted({0, *firsts})
    duties = Batch.of([moves[start:stop] for start, stop in pairwise([*firsts, len(moves)])], [base] * len(firsts))
    legs = list(pairing.legs)
    for at, minute in zip(firsts, session.preview(duties, Piece.DUTY, fresh=True).result().report, strict=True):
        report = datetime.fromtimestamp(min(60 * int(minute), legs[at].departure.timestamp()), UTC)
        legs[at] = replace(legs[at], report=legs[at].report or report)
    return replace(pairing, legs=legs)


def _delayed(pairing: Pairing, minutes: Sequence[float]) -> Pairing:
    legs = list(pairing.legs)
    for at, leg in enumerate(legs):
        if by := timedelta(minutes=minutes[at]):
            release = leg.release and leg.release + by
            # Rules that crew a duty by its length must not crew it anew for the delay.
            marks = {"planned_arrival": leg.arrival.isoformat(timespec="minutes"), **leg.attributes}
            times = leg.departure + by, leg.arrival + by
            legs[at] = replace(leg, departure=times[0], arrival=times[1], release=release, attributes=marks)
    return replace(pairing, legs=legs)


def _duty_of(pairing: Pairing, ids: Sequence[str]) -> int:
    """The duty in which a violation that names these legs ends."""
    last = max((at for at, leg in enumerate(pairing.legs) if leg.id in ids), default=len(pairing.legs))
    return sum(leg.report is not None for leg in pairing.legs[: last + 1])

"""Cabin crew on a mixed fleet: a week's pay by three ways to plan it, and a month that is fitted to its people."""

import random
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from statistics import fmean

import solver
from benchmarks.flags import parser_for
from legality import Activity, Engine, Leg, Pairing, Roster, read_schedule

PAY = Path(__file__).with_name("pay")
BASES = {"MAD": 0.45, "BCN": 0.33, "PMI": 0.22}
_RANKS = {"purser": 0.235, "attendant": 0.765}
# Whether someone has the Airbus and the E190, and how many in 20 are so.
_QUALIFIED = [("true", "true")] * 11 + [("true", "false")] * 7 + [("false", "true")] * 2


def pay_of(engine: Engine, pairings: Iterable[Pairing]) -> float:
    """Under seats by leg, a pairing that states none is paid for its largest aircraft's crew."""
    return sum(each.cost for each in engine.check(pairings))


def week(seconds: float) -> None:
    legs, engine = read_schedule(PAY / "mixed.csv"), Engine(PAY / "by-leg.yaml", category="cabin")
    plan = solver.solve(legs, engine, [*BASES], time_limit=seconds)
    aboard = Counter[tuple[str, str]]()
    for pairing in plan.pairings:
        aboard += {(leg.id, rank): n for leg in pairing.legs if not leg.deadhead for rank, n in pairing.seats.items()}
    with engine.open(legs, [*BASES]) as session:
        seats = session.outline.seats
    exact = sum(all(aboard[leg.id, it.rank] == it.counts[at] for it in seats) for at, leg in enumerate(legs))
    bound = "none" if plan.bound is None else f"{plan.bound:,.0f} ({'proven' if plan.bound_proven else 'an estimate'})"
    print(f"Seats by leg: {plan.cost:,.0f}, bound {bound}; {exact} of {len(legs)} legs have their count", flush=True)
    whole = solver.solve(legs, Engine(PAY / "per-head.yaml", category="cabin"), [*BASES], time_limit=seconds)
    print(f"Whole teams at the largest count: {pay_of(engine, whole.pairings):,.0f}, {len(whole.uncovered)} uncovered")
    fleets, crews = sorted({leg.fleet for leg in legs}), Engine(PAY / "cabin.yaml", category="cabin")
    plans = [
        solver.solve(
            [it for it in legs if it.fleet == own], crews, [*BASES], rides=legs, time_limit=seconds / len(fleets)
        )
        for own in fleets
    ]
    pay, left = sum(pay_of(engine, each.pairings) for each in plans), sum(len(each.uncovered) for each in plans)
    print(f"Each fleet apart: {pay:,.0f}, {left} uncovered", flush=True)


def weeks_of(legs: Sequence[Leg], count: int) -> list[Leg]:
    return [
        replace(
            leg, id=f"{leg.id}+{n}", departure=leg.departure + timedelta(7 * n), arrival=leg.arrival + timedelta(7 * n)
        )
        for n in range(count)
        for leg in legs
    ]


def people_for(legs: Sequence[Leg], count: int, seed: int) -> list[Roster]:
    """One in six has a week of leave."""
    rng, people = random.Random(seed), list[Roster]()
    first, days = legs[0].departure.replace(hour=0, minute=0), (legs[-1].departure - legs[0].departure).days
    for base, rank in ((base, rank) for base in BASES for rank in _RANKS):
        for _ in range(round(count * BASES[base] * _RANKS[rank])):
            facts = dict(zip(("q_airbus", "q_e190"), rng.choice(_QUALIFIED), strict=True), rank=rank)
            start = first + timedelta(rng.randrange(max(days - 6, 1)))
            leave = [Activity("leave", "leave", start, start + timedelta(7))] * (rng.random() < 1 / 6)
            people.append(Roster(f"C{len(people) + 1}", base, activities=leave, category="cabin", attributes=facts))
    return people


def month(seconds: float, count: int, seed: int, rules: str) -> None:
    legs, engine = weeks_of(read_schedule(PAY / "mixed.csv"), 4), Engine(PAY / rules, category="cabin")
    people, began = people_for(legs, count, seed), time.monotonic()
    plan = solver.solve(legs, engine, [*BASES], limits=solver.Limits(people=people), time_limit=seconds / 2, seed=seed)
    print(
        f"Planned {len(legs):,} legs for {len(people)} people: {plan.cost:,.0f}, {len(plan.uncovered)} uncovered",
        flush=True,
    )
    found = solver.roster(plan, people, engine, time_limit=seconds / 2, seed=seed)
    seats, empty = found.staffing.seats, len(found.staffing.empty_seats)
    print(f"Filled {seats - empty:,} of {seats:,} seats, after {time.monotonic() - began:.0f} s in all")
    hours = defaultdict[tuple[str, str], list[float]](list)
    for each in found.rosters:
        flown = (leg.arrival - leg.departure for it in each.pairings for leg in it.legs if not leg.deadhead)
        hours[each.attributes["rank"], each.base].append(sum(flown, timedelta()) / timedelta(hours=1))
    for rank in _RANKS:
        means = {base: fmean(hours[rank, base]) for base in BASES}
        listed = ", ".join(f"{base} {mean:.1f}" for base, mean in means.items())
        print(f"Mean block hours, {rank}: {listed}; {max(means.values()) / min(means.values()) - 1:.1%} apart")
    print(f"People with no work: {sum(own.count(0) for own in hours.values())}")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--only", choices=("week", "month"), help="Run one part.")
    parser.add_argument("--seconds", type=float, default=60, help="For each way on the week. The month gets 3 times.")
    parser.add_argument("--people", type=int, default=300, help="About how many fly the month.")
    parser.add_argument("--seed", type=int, default=0, help="For the month's people and searches.")
    parser.add_argument("--rules", default="by-leg.yaml", help="For the month: a ruleset in benchmarks/pay.")
    given = parser.parse_args(arguments)
    if given.only != "month":
        week(given.seconds)
    if given.only != "week":
        month(3 * given.seconds, given.people, given.seed, given.rules)


if __name__ == "__main__":
    main()

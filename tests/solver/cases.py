"""Small random schedules and rulesets, and brute force to hold the solver against."""

import random
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import cache
from itertools import product

import legality
from legality import Leg, Pairing, Schedule
from solver.pairing.model.problem import Problem
from solver.pairing.model.request import Request
from solver.running.timer import Timer

START = datetime(2027, 3, 26, tzinfo=UTC)
BASES = ("MAD", "LIS")
# Several of these can be broken by a sequence and mended by a longer one.
RULES = [
    ("sit", "sit.length >= 0:40"),
    ("sit", "sit.length <= 3:00"),
    ("sit", "sit.same_tail or sit.length >= 1:30"),
    ("rest", "rest.length >= max(previous(duty.length), 8:00)"),
    ("rest", "rest.length <= 20:00"),
    ("rest", "not rest.at_base"),
    ("rest", "not (previous(leg.deadhead) and next(leg.deadhead))"),
    ("duty", "duty.length <= 8:00"),
    ("duty", "duty.block >= 2:00 or duty.sectors == 0"),
    ("duty", "duty.block <= 3:30"),
    ("duty", "duty.legs != 2"),
    ("duty", "duty.deadheads <= 1"),
    ("duty", "duty.fatigue <= 9:00"),
    ("duty", "duty.length <= (6:00 if duty.is_first else 9:00)"),
    ("duty", "next(duty.sectors, 1) >= 1"),
    ("duty", "rolling(on_duty, 24:00) <= 9:00"),
    ("duty", "duty.length <= by_start[clock(duty.report, crew.base)]"),
    ("pairing", "pairing.duties <= 2"),
    ("pairing", "pairing.duties >= 2"),
    ("pairing", "pairing.length <= 36:00"),
    ("pairing", "pairing.block >= pairing.length / 8"),
    ("pairing", "pairing.deadheads <= 1"),
    ("pairing", "pairing.last(leg.operated)"),
]
COSTS = [
    "{plus: {fixed: {pairing: 50}, waiting: {sit: sit.length, rest: rest.length / 4}}}",
    "{greatest_of: {pay: {duty: 'max(duty.block + duty.deadhead_block / 2, 3:00)'}, rig: {duty: duty.length / 3,"
    " rest: rest.length / 3}}}",
    "{greatest_of: {a: {leg: leg.block}, b: {pairing: 300}, c: {duty: duty.length / 2}},"
    " plus: {seat: {leg: 200 if leg.deadhead else 0}, tired: {duty: duty.fatigue / 4}}, uncovered: 2000}",
    "{plus: {square: {pairing: pairing.legs * pairing.legs * 20}, hotel: {rest: 0 if rest.at_base else 90}}}",
]
BREAKS = [
    "break: connection.length >= 7:00",
    "break: connection.free_time >= 6:00, report: 0:15 if leg.deadhead else 1:00",
]


class Fussy:
    """A plugin whose rule and cost the engine can tell the search nothing about."""

    @legality.hookimpl
    def bind(self):
        return legality.Binding()

    @legality.hookimpl
    def extend(self, rules):
        rules.rule("fussy", lambda pairing: sum(int(leg.id[1:]) for leg in pairing.legs) % 3 != 0, message="Unlucky")
        rules.cost("whim", lambda pairing: 70 * (int(pairing.legs[-1].id[1:]) % 4))


# With these settings, a small schedule takes the way of a large one, which begins with a quick plan.
LARGE = {f"solver.pairing.methods.column_generation.{each}.CHEAP_ROWS": 0 for each in ("first_plan", "opening")}


def random_schedule(rng, count=13):
    legs = []
    for tail in range(3):
        here, minute = rng.choice(BASES), rng.randrange(300, 700, 5)
        while len(legs) < count * (tail + 1) // 3:
            there, block = rng.choice([code for code in (*BASES, "ATH") if code != here]), rng.randrange(50, 150, 5)
            times = (START + timedelta(minutes=edge) for edge in (minute, minute + block))
            carry = rng.choice(["in", "out", *[""] * 12])
            legs.append(Leg(f"L{len(legs)}", here, there, *times, tail=f"T{tail}", carry=carry))
            here, minute = there, minute + block + rng.choice([30, 45, 60, 100, 400, 600, 800])
    return Schedule(legs)


def random_case(seed, folder):
    rng = random.Random(seed)
    rules = "".join(
        f"  r{number}: {{level: {level}, require: '{require}'}}\n"
        for number, (level, require) in enumerate(rng.sample(RULES, rng.randint(2, 5)))
    )
    path = folder / f"rules{seed}.yaml"
    path.write_text(
        f"schema: 1\nduties: {{{rng.choice(BREAKS)}}}\n"
        "define:\n  duty.fatigue: duty.length + previous(duty.fatigue, 0:00) / 2\n"
        "totals: {on_duty: {level: duty, add: [{from: duty.report, to: duty.release}]}}\n"
        "tables:\n  by_start: {rows: {'06:00-15:59': '9:00', '16:00-05:59': '4:00'}}\n"
        f"rules:\n{rules}cost: {rng.choice(COSTS)}\n"
    )
    return random_schedule(rng), legality.Engine(path, plugins=[Fussy()] if seed % 3 == 0 else [])


def problem_of(schedule, engine, bases=BASES, **settings):
    return Problem(Request(legs=schedule, engine=engine, bases=bases, **settings), Timer())


def shape(pairing):
    return pairing.base, tuple((leg.id, leg.deadhead) for leg in pairing.legs)


def brute_force(schedule, engine, bases=BASES, deadheads=True):
    """The cost of every legal pairing, by its shape. Every chain of legs is checked whole, and nothing is pruned."""
    chains = [[leg] for leg in schedule]
    for chain in chains:
        last = chain[-1]
        chains.extend(
            [*chain, leg] for leg in schedule if leg.origin == last.destination and leg.departure >= last.arrival
        )
    pairings = [
        Pairing("", base, [replace(leg, deadhead=mark) for leg, mark in zip(chain, marks, strict=True)])
        for base, chain in product(bases, chains)
        if (chain[0].origin == base or chain[0].carry == "in")
        and (chain[-1].destination == base or chain[-1].carry == "out")
        for marks in product((False, True)[: 1 + deadheads], repeat=len(chain))
        if not all(marks)
    ]
    return {
        shape(each): verdict.cost
        for each, verdict in zip(pairings, engine.check(pairings), strict=True)
        if verdict.legal
    }


def least_objective(schedule, costs, uncovered):
    """The optimum over these pairings, by recursion over the set of legs still to fly."""
    bit = {leg.id: 1 << number for number, leg in enumerate(schedule)}
    flying = {}
    for (_, legs), cost in costs.items():
        flown = sum(bit[id] for id, deadhead in legs if not deadhead)
        flying[flown] = min(cost, flying.get(flown, cost))

    @cache
    def least(left):
        first = left & -left
        options = (cost + least(left ^ flown) for flown, cost in flying.items() if flown & first and not flown & ~left)
        return min([uncovered + least(left ^ first), *options]) if left else 0.0

    return least(sum(bit.values()))


def assert_sound(plan, schedule, engine):
    """Every pairing is legal at its stated cost, and every leg is operated once or else listed."""
    verdicts = engine.check(plan.pairings)
    assert all(verdict.legal for verdict in verdicts)
    assert [verdict.cost for verdict in verdicts] == [pairing.cost for pairing in plan.pairings]
    flown = [leg.id for pairing in plan.pairings for leg in pairing.legs if not leg.deadhead]
    assert sorted([*flown, *(each.id for each in plan.uncovered)]) == sorted(leg.id for leg in schedule)

"""DEAD, previews and the outline against brute force: none may exclude what extends to a legal pairing."""

import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from legality import Binding, Engine, InputError, Pairing, Schedule, hookimpl
from legality.stream import Batch, Piece, Status
from tests.legality.rules.compiling.test_fuzz import SCALE, expression
from tests.legality.rules.compiling.test_language import FRAME as LANGUAGE
from tests.legality.trips import MINUTE, at, leg, write_rules

AIRPORTS = ("MAD", "LIS", "DXB")
BASES = AIRPORTS[:2]
RULES = [
    ("sit", "sit.length >= (0:30 if sit.same_tail else 1:30)"),
    ("sit", "sit.length <= 6:00 or duty.legs == 2"),
    ("sit", "not (previous(leg.deadhead) and next(leg.deadhead))"),
    ("connection", "connection.length <= 30:00"),
    ("leg", "leg.operated or leg.is_first or duty.sectors >= 1"),
    ("leg", "next(leg.block, 9:00) >= leg.block - 1:00"),
    ("leg", "previous(leg.origin, crew.base) != 'DXB' or leg.operated"),
    ("leg", "rolling(flying, 20:00) <= 7:00"),
    ("leg", "rolling(landings, 12:00) <= 2"),
    ("duty", "duty.block >= 2:00"),
    ("duty", "duty.legs != 2"),
    ("duty", "duty.fdp <= most[clock(duty.report, duty.origin), duty.sectors]"),
    ("duty", "duty.length <= otherwise(most[clock(duty.release, crew.base), duty.legs], 5:00)"),
    ("duty", "duty.block / duty.length >= 0.3"),
    ("duty", "duty.sum(leg.block - 2:00) <= 1:00"),
    ("duty", "duty.min(leg.block where leg.operated, 9:00) >= 1:00"),
    ("duty", "duty.max(sit.length, 0:00) <= 5:00"),
    ("duty", "duty.last(leg.operated) or duty.destination == crew.base"),
    ("duty", "duty.tired <= 9:00"),
    ("duty", "duty.tired >= 2:00 or duty.is_first"),
    ("duty", "duty.longest <= duty.length + 3:00"),
    ("duty", "duty.longest >= 4:00"),
    ("duty", "next(duty.legs, 1) <= duty.legs"),
    ("duty", "next(rest.length, 99:00) >= duty.length + 6:00"),
    ("duty", "not touches(duty.report, duty.release, 02:00, 04:59, crew.base) or duty.legs <= 2"),
    ("duty", "calendar_days(work, 2, crew.base) <= 16:00"),
    ("duty", "rolling(work, 30:00) >= 3:00"),
    ("rest", "rest.length >= max(previous(duty.length), 10:00)"),
    ("rest", "rest.length >= previous(duty.tired) + (4:00 if rest.at_base else 8:00)"),
    ("rest", "rest.length >= 9:00 + next(duty.block)"),
    ("rest", "rest.length <= 20:00"),
    ("rest", "nights(rest.start, rest.end, 22:00, 08:00, rest.airport, 4:00) >= 1"),
    ("pairing", "pairing.duties <= 2"),
    ("pairing", "pairing.duties < 3 and pairing.block * 2 <= 18:00"),
    ("pairing", "pairing.length <= 40:00"),
    ("pairing", "pairing.sectors >= 2"),
    ("pairing", "pairing.origin == crew.base"),
    ("pairing", "pairing.destination == crew.base"),
    ("pairing", "pairing.any(duty.legs >= 2)"),
    ("pairing", "abs(pairing.deadheads - 1) <= 0"),
    ("roster", "roster.sum(duty.length) <= 20:00"),
    ("day", "day.block <= 4:00"),
    ("day", "day.block >= 1:00 or day.is_free"),
    ("day", "streak(day.has_duty) <= 2"),
    ("day", "day.duty_between(23:00, 06:30) <= 2:00 or next(day.is_free, true)"),
    ("month", "month.count(duty where duty.legs == 1) <= 1"),
    ("week", "week.free_days >= 5"),
    ("working", "working.days >= 2 or working.block <= 3:00"),
    ("duty", "duty.block <= day.duty_time / 2"),
    ("duty", "duty.legs <= (1 if day.is_weekend else 3)"),
    ("duty", "streak(duty.legs == 1) <= 1"),
    ("duty", "sum_since(duty.block, duty.origin == crew.base) <= 5:00"),
    ("duty", "time_since(duty.legs > 1, 99:00) >= 14:00"),
    ("leg", "count_since(leg.operated, leg.deadhead) <= 2"),
    ("leg", "previous(leg.block where duty.legs == 2, 0:00) <= 2:00"),
    ("pairing", "pairing.count(day) <= 2"),
]
BREAKS = [
    "connection.length >= 9:00",
    "connection.free_time >= (6:00 if connection.airport == crew.base else 8:00)",
    "connection.length >= (7:00 if previous(leg.deadhead) else 9:00)",
]
FRAME = """
duties: {{break: "{split}", report: "{report}", release: "0:15"}}
tables:
  most:
    columns: [up to 1, 2, 3]
    rows: {{06:00-13:59: [9:00, 11:00, 8:00], 14:00-19:59: [no, 9:00, 12:00], 22:00-05:59: [6:00, 7:00, no]}}
totals:
  flying: {{level: leg, add: [{{from: leg.departure, to: leg.arrival}}]}}
  work:
    level: duty
    add: [{{from: duty.report, to: duty.release}}, {{from: duty.release, to: duty.release + 1:00, weight: 0.5}}]
  landings: {{level: leg, add: [{{at: leg.arrival, when: leg.operated}}]}}
runs: {{working: day.has_duty}}
define:
  duty.tired: duty.block + previous(duty.tired, 0:00) / 2
  duty.longest: max(previous(duty.longest, duty.length), duty.block)
cost:
  greatest_of:
    pay: {{duty: "max(duty.block, 3:00)", sit: 10}}
    rig: {{duty: duty.length / 3, rest: rest.length / 3, pairing: 7}}
  plus:
    seats: {{leg: 30 if leg.deadhead else 0, connection: 1}}
    long_days: {{day: "max(day.block - 3:00, 0:00)"}}
    tired: {{duty: "max(duty.tired, 0:00)"}}
rules:
"""


class NeverThree:
    @hookimpl
    def bind(self):
        return Binding()

    @hookimpl
    def extend(self, rules):
        rules.rule("never_three", lambda pairing: len(pairing.legs) != 3, message="Three legs")
        rules.rule("odd", lambda block: block % 50 != 0, level="duty", inputs=["duty.block"], message="Round")


def random_schedule(rng, size=8):
    legs, here, time = [], rng.choice(BASES), at("2027-03-26 03:00")
    for number in range(size):
        there = rng.choice([airport for airport in AIRPORTS if airport != here])
        time += rng.choice([30, 45, 100, 200, 480, 700, 900]) * MINUTE
        legs.append(leg(f"{here}-{there}", time, rng.randrange(40, 200, 10) * MINUTE, id=f"L{number}"))
        legs[-1] = replace(legs[-1], tail=rng.choice(["A", "A", "B", ""]))
        here, time = there, legs[-1].arrival
    return Schedule(legs)


def random_engine(rng, folder):
    text = FRAME.format(split=rng.choice(BREAKS), report=rng.choice(["0:45", "0:20 if leg.deadhead else 1:00"]))
    for number, (level, require) in enumerate(rng.sample(RULES, rng.randint(2, 4))):
        text += f'  rule{number}: {{level: {level}, require: "{require}"}}\n'
    return Engine(write_rules(folder, text), plugins=[NeverThree()] if rng.random() < 0.2 else [])


def every_sequence(schedule, longest=5):
    found = grown = [(move,) for move in range(2 * len(schedule))]
    for _ in range(longest - 1):
        grown = [
            (*moves, move)
            for moves in grown
            for move in range(moves[-1] // 2 * 2 + 2, 2 * len(schedule))
            if schedule[move // 2].origin == schedule[moves[-1] // 2].destination
        ]
        found = found + grown
    return [(base, moves) for base in range(len(BASES)) for moves in found]


def batch_of(keys):
    return Batch.of([moves for _, moves in keys], [base for base, _ in keys])


def previews(session, keys, piece, **options):
    keys = list(dict.fromkeys(keys))
    found = session.preview(batch_of(keys), piece, **options).result()
    return {key: type(found)(*(column[row] for column in found)) for row, key in enumerate(keys)}


def assert_sound(engine, schedule, rng):
    session, keys = engine.open(schedule, BASES), every_sequence(schedule)
    status, cost, dead = session.judge(batch_of(keys)).result()
    legal = {key: each for key, state, each in zip(keys, status, cost, strict=True) if state == Status.LEGAL}

    sample = rng.sample(range(len(keys)), min(len(keys), 40))
    pairings = [
        Pairing("P", BASES[base], [replace(schedule[move // 2], deadhead=bool(move % 2)) for move in moves])
        for base, moves in (keys[row] for row in sample)
    ]
    for row, verdict in zip(sample, engine.check(pairings), strict=True):
        assert (verdict.legal, verdict.cost) == (status[row] == Status.LEGAL, pytest.approx(cost[row]))

    alive = {(base, moves[:length]) for base, moves in legal for length in range(1, len(moves) + 1)}
    assert ((status == Status.DEAD) == (dead > 0)).all()
    assert not [key for key, length in zip(keys, dead, strict=True) if length and (key[0], key[1][:length]) in alive]
    if legal:
        assert_previews_admit(session, schedule, legal)
    return len(legal), int((status == Status.DEAD).sum())


def assert_previews_admit(session, schedule, legal):
    outline = session.outline
    links = previews(session, [(base, pair) for base, moves in legal for pair in pairwise(moves)], Piece.CONNECTION)
    assert all(link.possible for link in links.values())
    either = previews(session, [(base, (a & ~1, b & ~1)) for base, (a, b) in links], Piece.LINK)
    assert all(link.possible for link in either.values())
    for _, (a, b) in links:
        assert (schedule[b // 2].departure - schedule[a // 2].arrival) / MINUTE <= outline.longest_connection
    duties = {}
    for base, moves in legal:
        cuts = [0, *(at for at, pair in enumerate(pairwise(moves), 1) if links[base, pair].rests), len(moves)]
        duties[base, moves] = [(base, moves[start:stop]) for start, stop in pairwise(cuts)]
    every = [duty for each in duties.values() for duty in each]
    firsts = [each[0] for each in duties.values()]

    def starts(pieces):
        return [(base, moves[:length]) for base, moves in set(pieces) for length in range(1, len(moves) + 1)]

    routes = [(base, tuple(move // 2 * 2 for move in moves)) for base, moves in starts(every)]
    for piece, pieces, fresh in (
        (Piece.DUTY, every, False),
        (Piece.DUTY, firsts, True),
        (Piece.DUTY_START, starts(every), False),
        (Piece.DUTY_START, starts(firsts), True),
        (Piece.ROUTE, routes, False),
        (Piece.FIRST_DUTY, firsts, False),
        (Piece.LAST_DUTY, [each[-1] for each in duties.values()], False),
    ):
        assert all(found.possible for found in previews(session, pieces, piece, fresh=fresh).values()), piece

    seen, accounts = previews(session, every, Piece.DUTY), len(outline.accounts)
    for (base, moves), cost in legal.items():
        own = [seen[duty] for duty in duties[base, moves]]
        shares = sum(each.shares for each in (*own, *(links[base, pair] for pair in pairwise(moves))))
        assert max(shares[:accounts] + list(outline.accounts.values())) <= cost + 1e-6
        assert (shares[accounts:] <= np.array([budget.limit for budget in outline.budgets]) + 1e-6).all()
        assert all(before.ready <= after.report for before, after in pairwise(own))


@pytest.mark.slow
def test_random_rules_never_prune_a_legal_pairing(tmp_path):
    counts = []
    for seed in range(70 * SCALE):
        rng = random.Random(seed)
        counts.append(assert_sound(random_engine(rng, tmp_path), random_schedule(rng), rng))
    assert sum(legal > 0 and dead > 0 for legal, dead in counts) > 42 * SCALE


def test_random_expressions_never_prune_a_legal_pairing(tmp_path):
    rng, tried = random.Random(1), 0
    while tried < 10 * SCALE:
        level = rng.choice(["leg", "sit", "duty", "duty", "rest", "pairing"])
        rule = f'rules: {{r: {{level: {level}, require: "{expression(rng, "B")}"}}}}'
        try:
            engine = Engine(write_rules(tmp_path, LANGUAGE + rule))
        except InputError:
            continue
        tried += 0 not in assert_sound(engine, random_schedule(rng, 6), rng)


@pytest.mark.parametrize(
    "rules", ["easa", "easa-short-haul", "far117", "far117-domestic", "gerad", "stockholm", "madrid"]
)
def test_shipped_rules_never_prune_a_legal_pairing(rules):
    engine, rngs = Engine(rules), map(random.Random, range(6))
    counts = np.array([assert_sound(engine, random_schedule(rng), rng) for rng in rngs])
    assert counts.sum(axis=0).all()


def test_a_minimum_is_open_until_its_duty_closes_and_a_maximum_is_dead_at_once(tmp_path):
    text = """
    rules:
      least: {level: duty, require: duty.block >= 2:00}
      most: {level: duty, require: duty.legs <= 2}
    """
    times = ["11 06:00", "11 08:00", "11 10:00", "11 12:00", "12 08:00"]
    session = Engine(write_rules(tmp_path, text)).open([leg("MAD-MAD", time) for time in times], ["MAD"])
    status, _, dead = session.judge(Batch.of([[0], [0, 2], [0, 2, 4, 6], [0, 8]], [0] * 4)).result()
    assert status.tolist() == [Status.OPEN, Status.LEGAL, Status.DEAD, Status.DEAD]
    assert dead.tolist() == [0, 0, 3, 2]


def test_a_fresh_preview_knows_the_fdp_limit_and_the_rest_that_follows():
    # Report is at 18:15 in Madrid, where two sectors may take 11:00.
    legs = [leg("MAD-BCN", "11 18:00", "4:00"), leg("BCN-LIS", "12 00:15", "4:00"), leg("BCN-LIS", "12 00:16", "4:00")]
    session = Engine("easa-short-haul").open(legs, ["MAD"])
    for piece in (Piece.DUTY, Piece.DUTY_START):
        found = session.preview(Batch.of([[0, 2], [0, 4]], [0, 0]), piece, fresh=True).result()
        assert found.possible.tolist() == [True, False]
    ready = session.preview(Batch.of([[0, 2]], [0]), Piece.DUTY, fresh=True).result().ready[0]
    assert ready * 60 == at("12 15:55").timestamp()


def test_what_no_leg_of_the_schedule_has_cannot_mend_a_duty(tmp_path):
    engine = Engine(write_rules(tmp_path, "rules: {r: {level: duty, require: \"duty.any(leg.fleet == 'A320')\"}}"))
    for later, status in (("A320", Status.OPEN), ("B737", Status.DEAD)):
        legs = [leg("MAD-MAD", "11 06:00", fleet="B737"), leg("MAD-MAD", "11 08:00", fleet=later)]
        assert engine.open(legs, ["MAD"]).judge(Batch.of([[0]], [0])).result().status.tolist() == [status]


def test_the_deepest_choices_are_previewed(tmp_path, monkeypatch):
    monkeypatch.setenv("DUTYLINE_COMPILED", "never")
    text = "tables: {most: {rows: {up to 1: 1:00, 2: no}}}\ndefine:\n  duty.v0: most[duty.legs]\n"
    for n in range(1, 136):
        text += f"  duty.v{n}: most[duty.sectors] if duty.block > {n + 70} * 0:01 else duty.v{n - 1}\n"
    text += "rules: {r: {level: duty, require: duty.block <= duty.v135}}"
    legs = [leg("MAD-MAD", "11 06:00", "1:00"), leg("MAD-MAD", "11 08:00", "1:05")]
    session = Engine(write_rules(tmp_path, text)).open(legs, ["MAD"])
    found = session.preview(Batch.of([[0], [2]], [0, 0]), Piece.DUTY_START).result()
    assert found.possible.tolist() == [True, False]

"""The compiled evaluator against the one on NumPy: no value may differ."""

import random
import subprocess
import sys
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from benchmarks.properties import SCHEMES
from benchmarks.properties.generator import generate
from benchmarks.properties.judge import Judge
from benchmarks.rosters import NETWORKS, month
from legality import Engine, InputError
from legality.authoring.testing import run_cases
from legality.engine.evaluation import evaluator, windows
from legality.engine.evaluation.compiled import codes, fallbacks, loading, running
from legality.engine.evaluation.compiled.fallbacks import Fallback
from legality.engine.evaluation.compiled.tape import LazyTape, Tape
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import OfPeriods, everything_under
from legality.rules.graph.operations import COMPILED
from legality.rules.loading.library import load_source, shipped_names
from legality.stream import Piece
from tests.legality.engine.search.test_pruning import (
    BASES,
    assert_sound,
    batch_of,
    every_sequence,
    random_engine,
    random_schedule,
)
from tests.legality.rules.compiling.test_fuzz import SCALE, expression
from tests.legality.rules.compiling.test_language import FRAME
from tests.legality.trips import at, leg, trip, write_rules


@pytest.fixture
def compared(monkeypatch):
    """Holds each compiled result against NumPy's, and gives a list with the number of roots in each."""
    counts, results = [], evaluator.results

    def checked(verdicts, evaluation):
        found = results(verdicts, evaluation)
        for node, column in found.items():
            wanted, got = evaluation.on(node, node.frame), evaluation.frames.full(column, node.frame)
            np.testing.assert_allclose(got, wanted, rtol=1e-12, strict=True)
        counts.append(len(found))
        return found

    monkeypatch.setenv(loading.SETTING, "always")
    monkeypatch.setattr(evaluator, "results", checked)
    return counts


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=[pytest.mark.slow] * (name in ("easa", "canada", "far117"))) for name in shipped_names()],
)
def test_every_shipped_case_passes_and_every_rule_is_seen_to_pass_and_fail(compared, name):
    outcome = run_cases(load_source(name), [], {})
    assert outcome.cases > 5
    assert [(case.name, problems) for case, problems in outcome.failures] == []
    assert outcome.unseen == {}
    assert np.mean(np.array(compared) > 0) > 0.9


@pytest.mark.parametrize("rules", SCHEMES)
def test_realistic_rosters(compared, rules):
    generate(Judge(SCHEMES[rules]), 40 * SCALE, random.Random(1))
    assert sum(count > 20 for count in compared) >= 25


def test_random_rules_on_every_sequence(compared, tmp_path):
    for seed in range(40 * SCALE):
        rng = random.Random(seed)
        schedule = random_schedule(rng)
        random_engine(rng, tmp_path).open(schedule, BASES).judge(batch_of(every_sequence(schedule))).result()
        # The verdicts come first, and then the search for dead prefixes.
        assert compared[0] > 3
        compared.clear()


@pytest.mark.parametrize("rules", ["easa-short-haul", "far117-domestic", "canada", *range(12 * SCALE)])
def test_previews_and_dead_prefixes(compared, tmp_path, rules):
    rng = random.Random(rules)
    engine, schedule = Engine(rules) if isinstance(rules, str) else random_engine(rng, tmp_path), random_schedule(rng)
    assert_sound(engine, schedule, rng)
    compared.clear()
    session, batch = engine.open(schedule, BASES), batch_of(every_sequence(schedule, 3))
    for piece in (Piece.CONNECTION, Piece.DUTY_START, Piece.DUTY, Piece.FIRST_DUTY, Piece.LAST_DUTY):
        session.preview(batch, piece, fresh=rng.random() < 0.5)
    assert len(compared) >= 5
    assert min(compared) > 1


def test_random_amounts_from_the_grammar(compared, tmp_path):
    rng = random.Random(3)
    while sum(count > 0 for count in compared) < 60 * SCALE:
        level, drawn = rng.choice(["leg", "sit", "duty", "rest", "pairing"]), expression(rng, rng.choice("DN"))
        text = f'cost: {{plus: {{drawn: {{{level}: "{drawn}"}}}}}}\n'
        text += f'rules: {{r: {{level: duty, require: "{expression(rng, "B")}"}}}}'
        with suppress(InputError):
            schedule = random_schedule(rng, 6)
            session = Engine(write_rules(tmp_path, FRAME + text)).open(schedule, BASES)
            session.judge(batch_of(every_sequence(schedule, 4))).result()


@pytest.mark.parametrize("test", ["duty.legs < 2 or duty.block > {}", "not (duty.legs > 1 and duty.block <= {})"])
def test_a_side_that_decides_one_block_need_not_decide_the_next(compared, tmp_path, test):
    schedule = random_schedule(random.Random(1))
    batch, rules = batch_of(every_sequence(schedule, 3)), 'rules: {r: {level: duty, require: "%s"}}'
    long, usual = (
        Engine(write_rules(tmp_path, FRAME + rules % each.format("1:00"))).open(schedule, BASES)
        for each in ("duty.block > {}", test)
    )
    decided = np.flatnonzero(long.judge(batch).result().status == 0)
    rows = np.concatenate([np.resize(each, 6000) for each in (decided, np.arange(batch.size)) * 2])
    legal = usual.judge(batch.take(rows)).result().status == 0
    assert legal[:6000].all() and len(decided) < legal[6000:][: batch.size].sum() < batch.size


def scans_in(engine):
    program = engine._programs.general
    code = Tape(program, program.outputs(warnings=True), moves_known=False).arrays[0]
    return np.count_nonzero(code[:, codes.OP] == codes.SCAN)


@pytest.mark.parametrize(
    ("value", "scans"),
    [
        ("previous(duty.kept, duty.block)", 1),
        ("previous(duty.kept, 0:10) + duty.block", 1),
        ("duty.block / 7 + previous(duty.kept, 0:10)", 1),
        ("duty.block if duty.block < 1:30 else previous(duty.kept, 0:10)", 1),
        ("previous(duty.kept, 0:10) if duty.block < 1:30 else duty.block", 1),
        ("(0:00 if duty.legs > 1 else previous(duty.kept, 0:10)) + duty.block", 1),
        ("0:05 if duty.block < 1:30 else previous(duty.kept, 0:10) + duty.block / 7", 1),
        ("0:05 if duty.block < 1:30 else duty.block if duty.legs > 1 else previous(duty.kept, 0:10)", 1),
        ("previous(duty.kept, 0:10) + duty.block + duty.length / 7", 0),
        ("previous(duty.kept, 0:10) + previous(duty.kept, 0:10)", 0),
        ("duty.block if previous(duty.kept, 0:10) > 2:00 else previous(duty.kept, 0:10) + 0:40", 0),
        ("abs(duty.block - previous(duty.kept, 0:10))", 0),
    ],
)
def test_carried_values_by_scan_and_by_iteration(compared, tmp_path, value, scans):
    text = f"""
    duties: {{break: connection.length >= 2:00, report: "1:00", release: "0:30"}}
    define: {{duty.kept: "{value}"}}
    cost: {{plus: {{kept: {{duty: duty.kept}}}}}}
    """
    engine, schedule = Engine(write_rules(tmp_path, text)), random_schedule(random.Random(2), 10)
    engine.open(schedule, BASES).judge(batch_of(every_sequence(schedule))).result()
    assert scans_in(engine) == scans
    assert compared[0] > 0


@pytest.mark.parametrize(
    ("value", "opcode"),
    [
        ("max(duty.block - 1:30, 0:00)", codes.EXCESS),
        ("max(duty.block / (duty.legs - 1) - duty.block, 0:00)", codes.EXCESS),
        ("max(duty.block - previous(duty.kept, 0:10), 0:00)", codes.EXCESS),
        ("zone_difference(duty.report, duty.origin, duty.destination)", codes.APART),
        ("duty.sum(leg.block * (leg.block / 0:07))", codes.OF_MOVE),
        ("duty.max(leg.arrival - leg.departure if leg.deadhead else 0:10)", codes.OF_MOVE),
    ],
)
def test_operations_that_share_an_instruction(compared, tmp_path, value, opcode):
    text = f"""
    duties: {{break: connection.length >= 2:00, report: "1:00", release: "0:30"}}
    define: {{duty.kept: "{value}"}}
    cost: {{plus: {{kept: {{duty: "otherwise(duty.kept, 0:03)"}}}}}}
    """
    far = {"BCN": "AKL", "PMI": "HNL", "LIS": "JFK"}
    schedule = [
        replace(each, origin=far.get(each.origin, each.origin), destination=far.get(each.destination, each.destination))
        for each in random_schedule(random.Random(2), 10)
    ]
    session = Engine(write_rules(tmp_path, text)).open(schedule, BASES)
    assert len(set(session.judge(batch_of(every_sequence(schedule))).result().cost)) > 1
    assert compared[0] > 0
    code, pool, *_ = session._compiled.tape.arrays
    of_duties = code[code[:, codes.FRAME] == codes.DUTY]
    if opcode == codes.OF_MOVE:
        assert set(code[pool[of_duties[np.isin(of_duties[:, 0], codes.GATHERS), codes.ARGUMENTS]], 0]) == {opcode}
    else:
        assert opcode in of_duties[:, codes.OP]


@pytest.mark.parametrize("rules", ["easa-short-haul", "far117-domestic", "canada", *range(8 * SCALE)])
def test_many_blocks_that_take_different_branches(compared, tmp_path, rules):
    """In some blocks every sequence is the same, so that columns are flat there and not in the next."""
    rng = random.Random(rules)
    engine, schedule = Engine(rules) if isinstance(rules, str) else random_engine(rng, tmp_path), random_schedule(rng)
    every, keys = every_sequence(schedule), []
    for _ in range(4):
        keys += [rng.choice(every)] * 4000 + rng.choices(every, k=2000)
    engine.open(schedule, BASES).judge(batch_of(keys)).result()
    assert compared[0] > 3


@pytest.mark.parametrize("days", [20, 200, 1500])
def test_clocks_of_several_airports_in_few_seasons_and_in_many(compared, tmp_path, days):
    text = """
    cost:
      plus:
        day: {leg: "leg.departure - day_start(leg.departure, leg.origin, -1)"}
        band: {leg: "overlap(leg.departure, leg.arrival, 23:30, 02:30, leg.destination)"}
        nights: {leg: "nights(leg.departure, leg.arrival + 48:00, 22:00, 06:00, leg.origin, 8:00)"}
        apart: {leg: "longitude_difference(leg.origin, leg.destination) + abs(latitude(leg.origin))"}
    """
    rng, airports = random.Random(days), ["MAD", "JFK", "SCL", "LDH", "KTM"]
    times = (at("2027-03-10 00:00") + timedelta(minutes=rng.randrange(1440 * days)) for _ in range(4000))
    legs = (leg("-".join(rng.sample(airports, 2)), time, "9:00") for time in times)
    Engine(write_rules(tmp_path, text)).check([*map(trip, legs)])
    assert compared[0] > 3


@pytest.mark.parametrize("airport", ["MAD", "SCL", "LDH", "KTM"])
def test_the_starts_of_days_months_and_years_through_four_years(compared, tmp_path, airport):
    text = """
    totals: {flying: {level: leg, add: [{from: leg.departure, to: leg.arrival}]}}
    cost:
      plus:
        day: {leg: "leg.departure - day_start(leg.departure, leg.origin, -2)"}
        month: {leg: "leg.departure - month_start(leg.departure, leg.origin, -13)"}
        year: {leg: "calendar_years(flying, 1, leg.origin)"}
        band: {leg: "overlap(leg.departure, leg.arrival, 23:30, 02:30, leg.origin)"}
        nights: {leg: "nights(leg.departure, leg.arrival + 48:00, 22:00, 06:00, leg.origin, 8:00)"}
        long: {leg: "nights(leg.departure - 200:00, leg.arrival, 12:00, 12:00, leg.origin, leg.block * 2)"}
        backwards: {leg: "overlap(leg.arrival, leg.departure, 01:00, 05:00, leg.origin)"}
        none: {leg: "nights(leg.arrival, leg.departure, 22:00, 06:00, leg.origin, 0:00)"}
        any: {leg: "nights(leg.departure, leg.arrival, 01:00, 04:00, leg.origin, 0:00)"}
    """
    times = [at("2027-01-01 00:00") + timedelta(hours=13 * step) for step in range(2700)]
    Engine(write_rules(tmp_path, text)).check([trip(leg(f"{airport}-{airport}", time, "9:00")) for time in times])
    assert compared[0] > 5


@pytest.mark.parametrize("operation", COMPILED, ids=lambda operation: operation.name)
def test_the_compiled_form_of_an_operation_is_its_numpy_form_on_awkward_values(operation):
    amounts, truths = [np.nan, -1441.5, -1.0, 0.0, 1.0, 720.0, 1440.0], [0.0, 1.0]
    takes = {"not": [truths], "and": [truths] * 2, "or": [truths] * 2, "as_number": [truths]}
    takes["if"] = [truths, amounts, amounts]
    for values in product(*takes.get(operation.name, [amounts] * operation.on_row.__code__.co_argcount)):
        args = [*map(np.float64, values)]
        np.testing.assert_equal(float(operation.on_row(*args)), float(operation.on_columns(*args)), str(values))


@pytest.mark.parametrize("rolling", [True, False])
def test_windows_come_to_the_same_without_the_compiler(monkeypatch, rolling):
    rng = np.random.default_rng(5)
    for _ in range(100 * SCALE):
        starts = np.sort(rng.integers(0, 5000, (2, 30))).astype(float)
        spans = [[each, each + rng.integers(-20, 400, 30), rng.choice([0, 0.25, 0.33, 1], 30)] for each in starts]
        edges = [np.full(30, float(rng.integers(1, 3000)))] if rolling else [starts[0] - 900, starts[0] + 200]
        past = np.array([[-900, -500, 1], [-300, -100, 0.5], [-200, 0, 1]]), np.array([2, 1])
        found = []
        for compiled in (True, False):
            monkeypatch.setattr(windows, "_is_worth_loading", lambda _, compiled=compiled: compiled)
            found.append(windows.totals(edges, spans, np.array([0, 12]), past))
        np.testing.assert_allclose(*found, rtol=1e-12)


def test_an_unknown_airport_is_the_same_error(compared):
    with pytest.raises(InputError, match="QQQ"):
        Engine("easa").check([trip(leg("QQQ-MAD", "11 07:00"))])
    assert compared == [0]


AGREEMENT = Path(__file__).parents[3] / "examples" / "agreement" / "agreement.yaml"


@pytest.mark.parametrize("name", [*shipped_names(), "agreement"])
def test_the_loop_takes_every_rule(name):
    program = Engine(AGREEMENT if name == "agreement" else name)._programs.general
    tape = Tape(program, program.outputs(warnings=True), moves_known=False)
    assert tape.roots
    assert [root.name for root in tape.left_out] == []


@pytest.fixture
def every_value(monkeypatch):
    """Holds the greatest, least and sum of each node that reads a period against NumPy's, and lists those nodes."""
    seen, prime, tapes = set(), evaluator.Evaluation.prime, {}

    def summaries(program):
        graph, found = program.graph.branch(), {}
        for node in everything_under(program.outputs(warnings=True)):
            of_dates = isinstance(node.op, ops.Operation) and not node.op.on_row
            if node.frame.calendar or isinstance(node.op, OfPeriods) or of_dates:
                number = graph.apply(ops.AS_NUMBER, node) if node.truth else node
                if node.frame.calendar:
                    # Weights tell the periods apart.
                    weight = graph.apply(ops.DAY_OF_MONTH, graph.period("date", node.frame))
                    number = graph.apply(ops.MULTIPLY, number, weight)
                for how in ("sum", "min", "max"):
                    found[graph.gather(how, number, min(node.frame, Frame.LEG), Frame.ROSTER)] = node
        return found, LazyTape(program, [*found], moves_known=False)

    def checked(evaluation, tape):
        if id(program := evaluation.program) not in tapes:
            tapes[id(program)] = program, *summaries(program)
        _, sources, every = tapes[id(program)]
        found = running.results(every, evaluation)
        for node in sorted(found.keys() & sources.keys(), key=lambda node: sources[node].height):
            wanted, name = evaluation.on(node, node.frame), f"{sources[node].op} in {sources[node].name}"
            np.testing.assert_allclose(found[node], wanted, rtol=1e-12, err_msg=name)
            seen.add(sources[node])
        prime(evaluation, tape)

    monkeypatch.setenv(loading.SETTING, "always")
    monkeypatch.setattr(evaluator.Evaluation, "prime", checked)
    return seen


def test_every_period_of_the_agreement_on_months_and_on_rosters_with_no_work(every_value, compared):
    rng, engine = random.Random(1), Engine(AGREEMENT)
    rosters = [month(rng, number, NETWORKS["easa-short-haul"]) for number in range(30 * SCALE)]
    # So many days with so few legs do not fit in one block.
    engine.check([*rosters, *(replace(each, pairings=(), activities=()) for each in rosters * 10)])
    assert len(every_value) > 500


@pytest.mark.slow
@pytest.mark.parametrize("name", ["eu-working-time", AGREEMENT])
def test_every_period_in_the_cases(every_value, compared, name):
    assert run_cases(load_source(name), [], {}).failures == []
    assert len(every_value) > 20


@pytest.mark.parametrize(
    "calendar",
    ["{}", "{day_starts: 03:30, week_starts: sunday, year_starts: april}", "{clock: SCL, day_starts: 00:30}"],
)
def test_every_period_and_date_through_four_years(every_value, tmp_path, calendar):
    text = f"""
    calendar: {calendar}
    runs: {{working: day.has_duty}}
    rules:
      days: {{level: day, require: "day.block <= 8:00 or day.is_weekend"}}
      weeks: {{level: week, require: "week.free_days >= 6"}}
      quarters: {{level: quarter, require: "quarter.block <= year.block / 2"}}
      runs: {{level: working, require: "working.days >= 2 or working.block <= 3:00"}}
      touched: {{level: pairing, require: "pairing.count(day) <= 2"}}
      due: {{level: day, require: "add_months(day.date, day.block / 1:00 - 4.5) >= anniversary(2024-02-29, day.date)"}}
    """
    times = [at("2027-01-01 00:00") + timedelta(hours=37 * step) for step in range(950)]
    trips = [trip(leg("MAD-MAD", time, "9:00"), leg("MAD-MAD", time + timedelta(hours=70), "2:00")) for time in times]
    Engine(write_rules(tmp_path, text)).check(trips)
    assert len(every_value) > 50


@pytest.fixture
def fell_back(monkeypatch):
    monkeypatch.setenv(loading.SETTING, "always")
    monkeypatch.setattr(fallbacks, "counts", counts := Counter())
    return counts


def is_legal(folder, require, route="MAD-BCN"):
    engine = Engine(write_rules(folder, f"rules: {{r: {{level: leg, require: '{require}'}}}}"))
    return engine.check([trip(leg(route, "11 07:00"))])[0].legal


@pytest.mark.parametrize(
    ("require", "legal", "counts"),
    [
        ("clock(leg.departure, leg.origin) == 08:00", True, {}),
        ("day_of_month(leg.departure, leg.origin) == 11", True, {}),
        ("distance(leg.origin, leg.destination) < 400", False, {Fallback.UNSUPPORTED: 1}),
    ],
)
def test_an_operation_with_no_compiled_form_takes_numpy_and_is_counted(fell_back, tmp_path, require, legal, counts):
    assert is_legal(tmp_path, require) == legal
    assert fell_back == counts


def test_a_loop_that_is_switched_off_is_counted(fell_back, tmp_path, monkeypatch):
    monkeypatch.setenv(loading.SETTING, "never")
    assert not is_legal(tmp_path, "leg.length < 0:30")
    assert fell_back == {Fallback.NOT_LOADED: 1}


def test_bad_input_makes_the_loop_give_up(fell_back, tmp_path):
    with pytest.raises(InputError, match="QQQ"):
        is_legal(tmp_path, "clock(leg.departure, leg.origin) == 08:00", "QQQ-MAD")
    assert fell_back == {Fallback.GAVE_UP: 1}


def test_an_opcode_that_the_machine_lacks_takes_no_other_branch(fell_back, tmp_path, monkeypatch):
    loading.load()
    monkeypatch.setattr(codes, "LOOKUP", 99)
    text = "tables: {most: {rows: {MAD: 0:30}}}\nrules: {r: {level: leg, require: 'leg.length <= most[leg.fleet]'}}"
    (verdict,) = Engine(write_rules(tmp_path, text)).check([trip(leg("MAD-BCN", "11 07:00", fleet="MAD"))])
    assert [each.limit for each in verdict.violations] == [30]
    assert fell_back == {Fallback.GAVE_UP: 1}


def test_with_nothing_compiled_no_answer_waits(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setenv(loading.SETTING, "auto")
    code = """
import sys, legality
from legality.engine.evaluation.compiled import loading
from tests.legality.trips import leg, trip
engine, pairing = legality.Engine("gerad"), trip(leg("MAD-MAD", "11 07:00"))
assert engine.check([pairing])[0].legal and "numba" not in sys.modules
assert all(engine.check([pairing])[0].legal for _ in range(50)) and "numba" in sys.modules
assert loading.machine(1) is None
"""
    subprocess.run([sys.executable, "-c", code], check=True)
    assert not list(tmp_path.rglob("*.kernel"))

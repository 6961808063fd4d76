"""Pay that a fact of the whole pairing multiplies, and limits on a whole plan, against brute force."""

import json
import random
import warnings
from dataclasses import replace
from functools import cache

import pytest
from typer.testing import CliRunner

import legality
import solver
from legality import Pairing, PlanLimit
from legality.cli.main import app as legality_app
from legality.report import Report
from legality.service.launch import running_server
from solver.cli.main import app as solver_app
from tests.legality.rules.compiling.test_fuzz import SCALE
from tests.solver.cases import BASES, RULES, assert_sound, brute_force, problem_of, random_schedule
from tests.tiers import in_tiers

UNCOVERED = 3000
FACTS = [
    "pairing.max(heads[leg.tail] where leg.operated, 1)",
    "pairing.min(heads[leg.tail])",
    '(1.5 if pairing.any(leg.destination == "ATH") else 1)',
    '(0.5 if pairing.all(leg.tail == "T0") else 1)',
    "(1 + pairing.duties / 4)",
    "(3 / pairing.duties)",
    "by_days[day(pairing.release, crew.base) - day(pairing.report, crew.base) + 1]",
    "(1 + 0.2 * (day(pairing.release, crew.base) - day(pairing.report, crew.base)))",
    "(1 + pairing.count(day) / 5)",
    "ceil(hours(pairing.length) / 24)",
    "(2 if pairing.length > 12:00 else 1)",
    "pairing.first(heads[leg.tail])",
]
FORMS = [
    "{greatest_of: {a: {duty: 'max(duty.block, 2:00) * F'}, b: {duty: 'duty.length / 3 * F', rest: 'rest.length * F'}}",
    "{plus: {a: {pairing: '(pairing.block + pairing.duties * 1:00) * F'}, b: {rest: '40 * F'}}",
    "{plus: {a: {pairing: 'max(pairing.block, pairing.length / 3, 3:00) * F'}, b: {leg: 50 if leg.deadhead else 0}}",
    "{plus: {a: {leg: 'leg.block * F * G'}, b: {pairing: 30}}",
    "{plus: {a: {pairing: 'pairing.block if otherwise(F, 1) > 1.2 else pairing.length / 2'}, b: {duty: '25 * G'}}",
]
# Each limit, and what a pairing contributes, worked out here without the engine.
LIMITS = [
    ({"count": "pairing.legs >= 3"}, lambda it: len(it.legs) >= 3, (0, 1, "25%", "50%")),
    ({"count": 'pairing.any(leg.origin == "ATH")'}, lambda it: any(x.origin == "ATH" for x in it.legs), (1, 2, "50%")),
    ({"count": "true"}, lambda it: 1, (1, 2, 4)),
    ({"sum": "pairing.deadheads"}, lambda it: sum(leg.deadhead for leg in it.legs), (0, 1, 2, "50%")),
    ({"sum": "minutes(pairing.block)"}, lambda it: sum(map(block, it.legs)), (200, 500)),
    ({"sum": "pairing.legs * pairing.legs"}, lambda it: len(it.legs) ** 2, (10, 25)),
]


def block(leg):
    return 0 if leg.deadhead else (leg.arrival - leg.departure).total_seconds() / 60


def write_rules(folder, rng, cost, limits=""):
    rules = {f"r{at}": {"level": level, "require": it} for at, (level, it) in enumerate(rng.sample(RULES[:12], 2))}
    (path := folder / "own.yaml").write_text(
        "schema: 1\nduties: {break: connection.length >= 7:00}\n"
        "tables:\n  heads: {rows: {T0: 1, T1: 2, T2: 4}}\n  by_days: {rows: {up to 1: 1.5, 2: 1, from 3: 1.2}}\n"
        f"rules: {json.dumps(rules)}\ncost: {cost}, uncovered: {UNCOVERED}}}\n{limits}"
    )
    return path


def drawn_cost(rng, seed):
    fact, other = FACTS[seed % len(FACTS)], rng.choice(FACTS[:4])
    return rng.choice(FORMS).replace("F", fact).replace("G", other)


def best_plan(schedule, costs, limits):
    """The least objective of all plans that meet the hard limits, by trying each. None if there is no such plan."""
    legs, bit = {leg.id: leg for leg in schedule}, {leg.id: 1 << at for at, leg in enumerate(schedule)}
    options = {}
    for (base, moves), cost in costs.items():
        pairing = Pairing("", base, [replace(legs[id], deadhead=deadhead) for id, deadhead in moves])
        uses = tuple(
            amount * (each in (None, base)) for _, each, given in limits for amount in (float(given(pairing)), 1)
        )
        key = sum(bit[id] for id, deadhead in moves if not deadhead), uses
        options[key] = min(cost, options.get(key, cost))

    @cache
    def ways(left):
        """The least cost for each use of the limits."""
        if not left:
            return {(0.0,) * (2 * len(limits)): 0.0}
        first = left & -left
        found = {uses: cost + UNCOVERED for uses, cost in ways(left ^ first).items()}
        for (flown, own), price in options.items():
            for uses, cost in ways(left ^ flown).items() if flown & first and not flown & ~left else ():
                total = tuple(a + b for a, b in zip(uses, own, strict=True))
                found[total] = min(cost + price, found.get(total, cost + price))
        return found

    def charge(uses):
        total = 0.0
        for (limit, _, _), used, count in zip(limits, uses[::2], uses[1::2], strict=True):
            text = limit.at_most or limit.at_least
            bound = float(text[:-1]) * count / 100 if text.endswith("%") else float(text)
            excess = max(used - bound if limit.at_most else bound - used, 0)
            total += excess and excess * float(limit.penalty or "inf")
        return total

    best = min(cost + charge(uses) for uses, cost in ways(sum(bit.values())).items())
    return best if best < float("inf") else None


def drawn_limits(rng):
    for number, (stated, given, figures) in enumerate(rng.sample(LIMITS, rng.choice([1, 1, 2]))):
        side, penalty = rng.choice(["at_most", "at_most", "at_least"]), rng.choice([None, None, 3, 150])
        per = rng.choice(["plan", "base"])
        yield PlanLimit(f"limit{number}", **stated, **{side: rng.choice(figures)}, per=per, penalty=penalty), given


@pytest.mark.parametrize("seed", in_tiers(range(12 * SCALE), 5))
def test_pay_that_a_fact_multiplies_is_solved_exactly_and_proven(seed, tmp_path):
    rng = random.Random(seed)
    engine, schedule = legality.Engine(write_rules(tmp_path, rng, drawn_cost(rng, seed))), random_schedule(rng, 11)
    optimum, plan = best_plan(schedule, brute_force(schedule, engine), []), solver.solve(schedule, engine, BASES)
    assert_sound(plan, schedule, engine)
    assert (plan.objective, plan.bound_proven, plan.by_trial) == (pytest.approx(optimum), True, ())
    assert plan.bound == pytest.approx(optimum, rel=1e-4)


@pytest.mark.parametrize("fact", FACTS)
def test_each_kind_of_fact_gets_cases_and_no_cost_is_left_to_a_watch(fact, tmp_path):
    rng = random.Random(1)
    engine = legality.Engine(write_rules(tmp_path, rng, f"{{plus: {{a: {{duty: 'duty.block * {fact}'}}}}"))
    outline = problem_of(schedule := random_schedule(rng), engine).outline
    assert len(outline.cases) > 1
    assert not outline.watches[outline.case_watch].advice
    assert not any(each.accounts for each in outline.watches)
    assert not engine.open(schedule, BASES).outline.cases


@pytest.mark.parametrize("seed", in_tiers(range(24 * SCALE), 8))
def test_a_plan_under_limits_equals_brute_force(seed, tmp_path):
    rng = random.Random(seed)
    cost = drawn_cost(rng, seed) if seed % 2 else "{plus: {a: {duty: duty.length}, b: {rest: 60}}"
    engine, schedule = legality.Engine(write_rules(tmp_path, rng, cost)), random_schedule(rng, 10)
    drawn = list(drawn_limits(rng))
    rows = [(it, base, given) for it, given in drawn for base in (BASES if it.per == "base" else [None])]
    optimum, limits = best_plan(schedule, brute_force(schedule, engine), rows), [it for it, _ in drawn]
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        method = "enumerate" if seed % 4 == 3 else "priced"
        plan = solver.solve(schedule, engine, BASES, method=method, limits=solver.Limits(plan=limits))
    assert_sound(plan, schedule, engine)
    assert list(plan.plan_limits) == legality.check_limits(engine, plan.pairings, bases=BASES, limits=limits)
    broken = [each for each in plan.plan_limits if each.broken]
    unmet = [text for warning in said if "left uncovered to keep" not in (text := str(warning.message))]
    assert [str(each) in text for each, text in zip(broken, unmet, strict=True)] == [True] * len(unmet)
    if optimum is None:
        assert broken
        assert plan.bound is None
    else:
        assert (broken, plan.objective) == ([], pytest.approx(optimum))
        assert plan.bound is None or plan.bound <= optimum + 1e-6


@pytest.fixture
def limited(tmp_path):
    rng = random.Random(3)
    limits = "plan_limits:\n  few: {count: 'true', at_most: 3}\n  long: {count: pairing.legs >= 9, at_least: 0}\n"
    rules = write_rules(tmp_path, rng, "{plus: {a: {duty: duty.length}, b: {rest: 60}}", limits)
    return rules, random_schedule(rng)


def test_check_and_the_report_know_a_rulesets_limits(limited, tmp_path):
    rules, schedule = limited
    free = solver.solve(schedule, legality.Engine(rules, overrides={"few": 99}), BASES)
    assert len(free.pairings) > 3
    assert "The limit 'few' is overridden to 99, where own has 3" in free.assumptions
    legality.write_pairings(tmp_path / "free.json", free.pairings)
    checked = CliRunner().invoke(legality_app, ["check", str(tmp_path / "free.json"), "--rules", str(rules)])
    assert checked.exit_code == 1
    assert f"Limit few: {len(free.pairings)}, against at most 3: NOT MET" in checked.stdout
    Report(free.pairings, legality.Engine(rules)).write(tmp_path / "free.html")
    assert "does NOT MEET few" in (tmp_path / "free.html").read_text()
    with pytest.warns(legality.DutylineWarning, match="left uncovered to keep the limit few"):
        plan = solver.solve(schedule, legality.Engine(rules), BASES)
    plan.write(tmp_path / "plan.json")
    checked = CliRunner().invoke(legality_app, ["check", str(tmp_path / "plan.json"), "--rules", str(rules), "--json"])
    assert (checked.exit_code, checked.stderr) == (0, "")
    assert [each["used"] for each in json.loads(checked.stdout)["plan_limits"]] == [3, 0]
    assert any("would break the limit few" in each.reason for each in plan.uncovered)


def test_a_limit_that_cannot_be_met_is_named_and_fails_the_command(limited, tmp_path):
    rules, schedule = limited
    rows = (f"{it.id},{it.origin},{it.destination},{it.departure:%FT%RZ},{it.arrival:%FT%RZ}\n" for it in schedule)
    (tmp_path / "legs.csv").write_text("id,origin,destination,departure,arrival\n" + "".join(rows))
    given = ["--rules", str(rules), "--base", "MAD,LIS", "--out", str(tmp_path / "plan.json"), "--set", "long=2"]
    solved = CliRunner().invoke(solver_app, ["solve", str(tmp_path / "legs.csv"), *given])
    assert solved.exit_code == 1
    assert "no plan was found that meets long: " in solved.stderr
    assert "Bound" not in solved.stdout


def test_prices_loosen_a_limit_that_binds(limited):
    rules, schedule = limited
    found = solver.prices(schedule, legality.Engine(rules), BASES)
    (price,) = (each for each in found.prices if each.parameter == "few")
    assert (found.values["few"], price.value, len(price.plan.pairings)) == ("3", "4", 4)
    assert price.change < 0
    assert len(found.today.plan.pairings) == 3


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ("{at_most: 3}", "give count or sum"),
        ("{count: 'true'}", "limits nothing"),
        ("{count: duty.sectors > 1, at_most: 3}", "a pairing has no one value of a duty"),
        ("{sum: pairing.block, at_most: 5%}", "no share of the pairings"),
        ("{sum: pairing.block, at_most: 500}", "a duration in hours and minutes"),
        ("{sum: pairing.carried_in, at_most: 1}", "use 'count' for a condition"),
        ("{count: 'true', at_most: pairing.legs}", "one figure for the plan"),
        ("{count: 'true', at_most: 1, at_least: 2}", "at_least is over at_most"),
        ("{count: 'true', at_most: 1, penalty: 0}", "above 0"),
    ],
)
def test_a_faulty_limit_names_its_line_and_cure(limit, words, tmp_path):
    with pytest.raises(legality.InputError, match=rf"own.yaml:9:\d+: .*{words}"):
        legality.Engine(write_rules(tmp_path, random.Random(0), "{plus: {}", f"plan_limits:\n  x: {limit}\n"))


@pytest.mark.slow
def test_a_server_gives_the_same_plan(tmp_path):
    rng = random.Random(5)
    rules, schedule = write_rules(tmp_path, rng, drawn_cost(rng, 0)), random_schedule(rng)
    limits = solver.Limits(plan=[PlanLimit("short", count="pairing.legs < 3", at_most="30%", per="base", penalty=90)])
    here = solver.solve(schedule, legality.Engine(rules), BASES, limits=limits)
    with running_server(rules) as server, legality.Client(server.address, "own") as client:
        there = solver.solve(schedule, client, BASES, limits=limits)
    assert (there.pairings, there.plan_limits, there.bound) == (here.pairings, here.plan_limits, here.bound)

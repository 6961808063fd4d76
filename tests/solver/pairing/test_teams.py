"""Seats by leg, and pairings that fit a crew list."""

import json
import random
from collections import Counter
from dataclasses import replace
from datetime import timedelta
from functools import cache
from itertools import product
from threading import Event

import pytest
from typer.testing import CliRunner

import legality
import solver
from benchmarks.cabin import BASES, PAY, people_for
from legality import Activity, Engine, InputError, Pairing, Roster
from legality.cli.main import app as legality_app
from legality.files import write_schedule
from legality.report import Report
from legality.service.launch import running_server
from solver.cli.main import app as solver_app
from solver.cli.summary import summary
from solver.pairing.teams import choosing, solving
from tests.legality.trips import at, leg
from tests.solver import cases
from tests.tiers import in_tiers

BY_LEG = PAY / "by-leg.yaml"
FLEETS = ["A320", "A320", "A321", "A321"]
# One aircraft after another, so that a crew can fly all four legs in a duty.
LEGS = [
    replace(leg(route, f"11 {8 + 2 * n:02}:00", "1:10", id=f"L{n}"), fleet=fleet)
    for n, (route, fleet) in enumerate(zip(["MAD-BCN", "BCN-MAD"] * 2, FLEETS, strict=True))
]


@pytest.fixture(scope="module")
def engine():
    return Engine(BY_LEG, category="cabin")


def teams(plan):
    return sorted(
        ("".join(it.id[1:] for it in each.legs if not it.deadhead), dict(each.seats)) for each in plan.pairings
    )


def aboard(plan):
    found = {}
    for pairing in plan.pairings:
        for each in (each for each in pairing.legs if not each.deadhead):
            found[each.id] = found.get(each.id, Counter()) + Counter(pairing.seats)
    return found


def run(app, *words):
    return CliRunner().invoke(app, [*map(str, words)], catch_exceptions=False)


def test_a_core_stays_together_and_two_more_join_for_the_larger_aircraft(engine):
    plan = solver.solve(LEGS, engine, ["MAD"])
    assert teams(plan) == [("0123", {"purser": 1, "attendant": 3}), ("23", {"attendant": 2})]
    assert plan.bound_proven and plan.bound == pytest.approx(plan.objective)
    period = {"start": at("10 00:00"), "end": at("13 00:00")}
    rosters = [Roster("C", "MAD", [each], **period) for each in plan.pairings for _ in range(sum(each.seats.values()))]
    assert sum(each.cost for each in engine.check(rosters)) == pytest.approx(plan.cost)
    figures = Report(plan.pairings, engine).figures
    assert (figures["legs"], figures["seats"], figures["cost"]) == (4, 6, pytest.approx(plan.cost))


@pytest.mark.slow
def test_a_price_on_further_teams_is_paid_until_whole_crews_are_cheaper(engine):
    assert solver.solve(LEGS, engine, ["MAD"], team_penalty=1).penalties["teams"] == 2
    together = solver.solve(LEGS, engine, ["MAD"], team_penalty=5000)
    assert teams(together) == [("01", {"purser": 1, "attendant": 3}), ("23", {"purser": 1, "attendant": 5})]
    with pytest.raises(InputError, match="counted by leg"):
        solver.solve(LEGS, Engine("easa-short-haul"), ["MAD"], team_penalty=1)


def small_case(seed, folder):
    """Two ranks, with needs from 0 to 2 that follow no pattern, and a cost that one person bears only in part."""
    rng = random.Random(seed)
    rules = {f"r{n}": {"level": level, "require": it} for n, (level, it) in enumerate(rng.sample(cases.RULES[:12], 2))}
    price = rng.choice([900, 5000])
    (path := folder / "rules.yaml").write_text(
        f"schema: 1\nduties: {{{cases.BREAKS[0]}}}\nrules: {json.dumps(rules)}\n"
        "attributes: {a: {type: number}, b: {type: number}}\n"
        "seats: {a: {per: leg, value: leg.a}, b: {per: leg, value: leg.b}}\n"
        "define: {roster.share: 0.25 if given(roster.start) else 1}\n"
        f"cost: {{uncovered: {price}, plus: {{pay: {{duty: 'max(duty.length, 3:00) * roster.share'}}, "
        "hotel: {rest: 40}, seat: {leg: 25 if leg.deadhead else 0}}}\n"
    )
    legs = [
        replace(each, carry="", attributes={"a": str(rng.choice([0, 1, 1])), "b": str(rng.randint(0, 2))})
        for each in cases.random_schedule(rng, 9)
    ]
    return legs, Engine(path), price


def least_objective(legs, engine, price, penalty, deadheads):
    """By recursion over the seats that are still open, with each cost taken from one person's roster."""
    by_id, pay = {each.id: each for each in legs}, {}
    period = {"start": cases.START - timedelta(1), "end": cases.START + timedelta(9)}
    shapes = cases.brute_force(legs, engine, deadheads=deadheads)
    trips = [Pairing("P", base, [replace(by_id[id], deadhead=rides) for id, rides in own]) for base, own in shapes]
    for trip, verdict in zip(trips, engine.check(Roster("C", it.base, [it], **period) for it in trips), strict=True):
        flown = frozenset(legs.index(each) for each in trip.legs if not each.deadhead)
        pay[flown] = min(verdict.cost, pay.get(flown, verdict.cost))
    needs = tuple((int(each.attributes["a"]), int(each.attributes["b"])) for each in legs)

    @cache
    def least(left):
        if (first := next((n for n, own in enumerate(left) if any(own)), None)) is None:
            return 0.0
        options = []
        if left[first] == needs[first]:
            options.append(price + penalty + least((*left[:first], (0, 0), *left[first + 1 :])))
        for (flown, cost), a, b in product(pay.items(), range(2), range(3)):
            if a + b and first in flown and all(left[n][0] >= a and left[n][1] >= b for n in flown):
                rest = tuple((x - a, y - b) if n in flown else (x, y) for n, (x, y) in enumerate(left))
                options.append((a + b) * cost + penalty * len(flown) + least(rest))
        return min(options, default=float("inf"))

    return least(needs) - penalty * sum(map(any, needs))


@pytest.mark.slow
@pytest.mark.parametrize("seed", in_tiers(range(7), 2))
def test_small_schedules_equal_brute_force_and_the_lp_bound_is_under_it(seed, tmp_path, monkeypatch):
    legs, engine, price = small_case(seed, tmp_path)
    settings = {"team_penalty": (0, 30, 300)[seed % 3], "deadheads": seed % 4 != 3}
    best = least_objective(legs, engine, price, *settings.values())
    plan = solver.solve(legs, engine, cases.BASES, **settings)
    assert plan.objective == pytest.approx(best) and plan.bound_proven and plan.bound == pytest.approx(best)
    monkeypatch.setattr(choosing, "_MOST_LEGS", 0)
    in_layers = solver.solve(legs, engine, cases.BASES, **settings)
    assert in_layers.bound <= best + 1e-6 <= in_layers.objective + 2e-6
    for found in (plan, in_layers):
        left = {each.id for each in found.uncovered}
        needs = {it.id: +Counter({rank: int(n) for rank, n in it.attributes.items()}) for it in legs}
        assert aboard(found) == {id: need for id, need in needs.items() if need and id not in left}


@pytest.mark.slow
def test_locked_and_previous_teams_stay(engine):
    before = solver.solve(LEGS, engine, ["MAD"], team_penalty=5000)
    locked = solver.solve(LEGS, engine, ["MAD"], previous=before.pairings, locked=["P2"])
    kept = solver.solve(LEGS, engine, ["MAD"], previous=before.pairings, change_penalty=5000)
    assert locked.pairings == kept.pairings == before.pairings
    assert solver.solve(LEGS, engine, ["MAD"], previous=before.pairings).changed == ("P1", "P2")
    with pytest.raises(InputError, match="more seats on L0"):
        solver.solve(LEGS, engine, ["MAD"], previous=[Pairing("P", "MAD", LEGS)], locked=["P"])


@pytest.mark.slow
def test_a_team_that_is_carried_in_keeps_its_seats(engine):
    trip = [leg("MAD-BCN", "10 14:00", "1:10", id="L8"), leg("BCN-MAD", "11 10:00", "1:10", id="L9")]
    trip = [replace(each, fleet="A321") for each in trip]
    before = solver.solve(trip, engine, ["MAD"])
    after = solver.solve([trip[1], *LEGS], engine, ["MAD"], carry_in=before)
    assert before.pairings[0] in after.pairings and not after.uncovered


@pytest.mark.parametrize(
    "settings",
    [
        {"horizon": "daily"},
        {"alternatives": 2},
        {"checkpoint": "never.json"},
        {"limits": solver.Limits(credit_hours={"MAD": 9})},
        {"limits": solver.Limits(plan=[legality.PlanLimit("few", count="pairing.legs > 2", at_most=1)])},
    ],
)
def test_what_cannot_be_done_in_teams_is_refused(engine, settings):
    with pytest.raises(InputError, match="cannot be used where seats are counted by leg"):
        solver.solve(LEGS, engine, ["MAD"], **settings)


@pytest.mark.parametrize("method", ["enumerate", "roundtrips", "multistart"])
@pytest.mark.slow
def test_each_method_gives_each_leg_its_count(engine, method):
    plan = solver.solve(LEGS, engine, ["MAD"], method=method)
    assert [aboard(plan)[each.id].total() for each in LEGS] == [4, 4, 6, 6]


@pytest.mark.slow
def test_a_solve_that_is_stopped_after_its_core_still_has_whole_crews(engine):
    stop = Event()
    plan = solver.solve(LEGS, engine, ["MAD"], stop=stop, progress=lambda now: now.phase == "checking" and stop.set())
    assert plan.stopped.startswith("on request")
    assert [aboard(plan)[each.id].total() for each in LEGS] == [4, 4, 6, 6]


def test_after_a_stop_each_further_layer_makes_only_its_first_plan(engine, monkeypatch):
    stop, rounds, attempt = Event(), [], solving.attempt

    def then_stop(request, timer):
        rounds.append(request.rounds)
        plan = attempt(request, timer)
        stop.set()
        return plan

    monkeypatch.setattr(solving, "attempt", then_stop)
    plan = solver.solve(LEGS, engine, ["MAD"], stop=stop, rounds=3)
    assert rounds == [3, 0] and [aboard(plan)[each.id].total() for each in LEGS] == [4, 4, 6, 6]


def test_coverage_holds_the_seats_to_the_needs(engine, tmp_path):
    write_schedule(schedule := tmp_path / "legs.csv", LEGS)
    core, more = solver.solve(LEGS, engine, ["MAD"]).pairings
    for count, kinds in ((2, []), (1, ["short"] * 2), (3, ["over"] * 2)):
        legality.write_pairings(tmp_path / "plan.json", [core, replace(more, seats={"attendant": count})])
        flags = "--rules", BY_LEG, "--category", "cabin", "--schedule", schedule, "--coverage", "--json"
        result = run(legality_app, "check", tmp_path / "plan.json", *flags)
        assert [each["kind"] for each in json.loads(result.stdout)["coverage"]] == kinds
        assert result.exit_code == bool(kinds)


@pytest.mark.parametrize("rules", ["by-leg.yaml", "cabin.yaml"])
@pytest.mark.slow
def test_people_with_one_fleet_get_pairings_of_that_fleet_alone(rules, tmp_path):
    legs = [replace(each, fleet="E190") if each.fleet == "A320" else each for each in LEGS]
    write_schedule(schedule := tmp_path / "legs.csv", legs)
    ranks = [("purser", "no,yes"), *[("attendant", "no,yes")] * 2, ("purser", "yes,no"), *[("attendant", "yes,no")] * 5]
    rows = (f"C{n},MAD,{rank},{held}\n" for n, (rank, held) in enumerate(ranks))
    (crews := tmp_path / "crews.csv").write_text("crew,base,rank,q_airbus,q_e190\n" + "".join(rows))
    flags = "--rules", PAY / rules, "--category", "cabin", "--base", "MAD", "--crews", crews
    assert run(solver_app, "solve", schedule, *flags, "--out", tmp_path / "plan.json").exit_code == 0
    plan, engine = legality.read_pairings(tmp_path / "plan.json"), Engine(PAY / rules, category="cabin")
    found = solver.roster(plan, legality.read_crew_list(crews), engine)
    assert not found.staffing.empty_seats and all(each.pairings for each in found.rosters)
    uses = json.loads((tmp_path / "plan.json").read_text())["limits"]
    assert {it["rank"]: it["used"] for it in uses if it["kind"] == "people"} == {"purser": 2, "attendant": 7}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*takes it as held by default")
def test_a_base_whose_people_are_on_leave_gets_no_work(engine):
    away = Activity("leave", "leave", at("10 00:00"), at("13 00:00"))
    for resting, working in (("MAD", "BCN"), ("BCN", "MAD")):
        people = [
            Roster(f"{base}{n}", base, activities=[away] * (base == resting), attributes={"rank": rank})
            for base in ("MAD", "BCN")
            for n, rank in enumerate(["purser"] * 3 + ["attendant"] * 12)
        ]
        rides = [leg("BCN-MAD", "11 05:30", "1:10", id="R1"), leg("MAD-BCN", "11 16:30", "1:10", id="R2")]
        plan = solver.solve(LEGS, engine, ["MAD", "BCN"], rides=rides, limits=solver.Limits(people=people))
        assert {each.base for each in plan.pairings} == {working} and not plan.uncovered


@pytest.mark.slow
@pytest.mark.parametrize("rules", ["by-leg.yaml", "cabin.yaml"])
def test_a_table_counts_people_by_rank_so_the_larger_crew_is_of_the_base_that_has_them(rules, tmp_path):
    legs = [replace(each, id=f"{each.id}{fleet}", fleet=fleet) for fleet in ("E190", "A321") for each in LEGS[:2]]
    rides = [leg("BCN-MAD", "11 05:30", "1:10", id="R1"), leg("MAD-BCN", "11 12:30", "1:10", id="R2")]
    write_schedule(schedule := tmp_path / "legs.csv", [*legs, *rides])
    flags = "--rules", PAY / rules, "--category", "cabin", "--base", "MAD,BCN", "--fleet", "E190,A321", "--force"
    for counts in ({"MAD": 2, "BCN": 5}, {"MAD": 5, "BCN": 2}):
        rows = (f"2027-01-11,{base},purser,1\n2027-01-11,{base},attendant,{count}\n" for base, count in counts.items())
        (crews := tmp_path / "crews.csv").write_text("date,base,rank,crews\n" + "".join(rows))
        assert not run(solver_app, "solve", schedule, *flags, "--crews", crews, "--out", tmp_path / "p.json").exit_code
        uses = json.loads((tmp_path / "p.json").read_text())["limits"]
        assert {it["base"]: it["used"] for it in uses if (it["kind"], it["rank"]) == ("people", "attendant")} == counts


@pytest.mark.slow
def test_a_server_gives_the_same_plan_and_seats(engine):
    people = [
        Roster(f"C{n}", "MAD", attributes={"rank": it}) for n, it in enumerate(["purser"] * 2 + ["attendant"] * 9)
    ]
    with running_server(BY_LEG) as server, legality.Client(server.address, "by-leg", category="cabin") as client:
        for limits in (None, solver.Limits(people=people)):
            plan = solver.solve(LEGS, client, ["MAD"], limits=limits)
            assert plan.pairings == solver.solve(LEGS, engine, ["MAD"], limits=limits).pairings
        assert solver.roster(plan, people, client).staffing.seats == sum(sum(it.seats.values()) for it in plan.pairings)


@cache
def three_days():
    legs = legality.read_schedule(PAY / "mixed.csv")
    return [each for each in legs if each.departure < legs[0].departure + timedelta(days=2, hours=20)]


@pytest.mark.slow
@pytest.mark.parametrize("rules", ["by-leg.yaml", "cabin.yaml"])
def test_each_bases_hours_follow_its_people_of_each_rank(rules):
    people = [replace(each, activities=()) for each in people_for(three_days(), 300, 0)]
    engine, limits = Engine(PAY / rules, category="cabin"), solver.Limits(people=people)
    plan = solver.solve(three_days(), engine, [*BASES], limits=limits, rounds=0, workers=1)
    heads = Counter((each.base, each.attributes["rank"]) for each in people)
    for rank in ("purser", "attendant"):
        hours = [it.used / heads[it.base, rank] for it in plan.limits if (it.kind, it.rank) == ("block_hours", rank)]
        assert max(hours) < 1.1 * min(hours)


@pytest.mark.slow
def test_pay_by_the_largest_aircraft_is_alike_on_any_seed_and_seats_by_leg_cost_less(engine):
    per_head = Engine(PAY / "per-head.yaml", category="cabin")
    plans = [solver.solve(three_days(), per_head, [*BASES], seed=seed, rounds=4, workers=1) for seed in range(2)]
    best = min(each.objective for each in plans)
    assert all(each.bound <= best and each.cost < 1.01 * min(it.cost for it in plans) for each in plans)
    assert solver.solve(three_days(), engine, [*BASES], rounds=4, workers=1).objective < best


QUALIFIED = """
attributes: {q: {level: crew, type: truth}}
seats: {purser: {per: leg, value: 1}}
rules: {qualified: {level: leg, when: leg.operated, require: 'crew.q or leg.fleet != "A321"'}}
"""


def test_a_base_gets_work_that_nobody_there_may_fly_only_if_no_other_reaches_it_and_then_it_is_named(tmp_path):
    (rules := tmp_path / "rules.yaml").write_text("schema: 1\nextends: [easa-short-haul]" + QUALIFIED)
    routes = {"X": ("BCN-LIS", "11 05:00"), "Y": ("LIS-BCN", "11 08:00"), "A": ("BCN-PMI", "12 12:00")}
    routes |= {"B": ("PMI-BCN", "12 14:00"), "R": ("MAD-BCN", "12 09:00"), "S": ("BCN-MAD", "12 17:00")}
    legs = [replace(leg(*it, "1:10", id=id), fleet="A320" if id in "RS" else "A321") for id, it in routes.items()]
    people = [Roster(base, base, attributes={"rank": "purser", "q": str(base == "MAD")}) for base in ("MAD", "BCN")]
    plan = solver.solve(legs, Engine(rules), ["MAD", "BCN"], limits=solver.Limits(people=people), time_limit=0.01)
    flying = {it.id: each for each in plan.pairings for it in each.legs if not it.deadhead}
    assert [flying[id].base for id in "XYAB"] == ["BCN", "BCN", "MAD", "MAD"]
    assert plan.assumptions[-1].startswith(f"Nobody at BCN may take 1 purser seat on the A321, in {flying['X'].id}:")


@pytest.mark.parametrize(
    ("penalty", "split", "skipped"), [(1, 2, "with each size of crew apart"), (5000, 0, "with a core crew")]
)
def test_a_short_solve_begins_with_what_the_penalty_favours_and_names_the_rest(engine, penalty, split, skipped):
    plan = solver.solve(LEGS, engine, ["MAD"], team_penalty=penalty, time_limit=0.001)
    assert f"pairings {skipped} were not tried" in plan.stopped and not plan.uncovered
    assert f"Teams      {split} of 4 legs have a crew that is split" in summary(plan)

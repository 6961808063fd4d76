"""Whole crews first, pairings with their own seats, and qualifications."""

import itertools
import random
from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

import solver
from legality import Activity, Engine, InputError, Pairing, read_crew_list, read_rosters, read_schedule, write_pairings
from legality.errors import DutylineWarning
from legality.report import Report, Shortage, flights_crewed, staffing_in
from solver import Standby, Wish
from solver.cli.main import app
from solver.rostering import whole_crews
from tests.legality.trips import leg, write_rules
from tests.solver.rostering import months
from tests.solver.rostering.months import DAY, HOUR, START, cost_of, held, trip

CABIN = Path(__file__).parents[2] / "faults" / "cabin"
AWARDS = "points", "fair", "seniority"
RULES = """
attributes:
  q_e190: {level: crew, type: truth, default: true}
  q_airbus: {level: crew, type: truth, default: true}
  new: {level: crew, type: truth, default: false}
seats:
  purser: {per: leg, value: 1}
  attendant: {per: leg, value: '3 if leg.fleet == "A321" else 1'}
rules:
  rest: {level: rest, require: "rest.length >= 11:00"}
  qualified: {level: leg, when: leg.operated, require: 'crew.q_e190 if leg.fleet == "E190" else crew.q_airbus'}
cost:
  uncovered: hours(leg.block) * 1000
"""
CORE = {"purser": 1, "attendant": 1}
person = partial(months.person, q_e190=True, q_airbus=True)


def flown(id, day, fleet="A320", seats=CORE, **how):
    plain = trip(id, day, **how)
    return replace(plain, legs=[replace(each, fleet=fleet) for each in plain.legs], seats=seats)


def with_joiners(id, day, base="OPO", count=2, **how):
    """A core crew from LIS, which more attendants join for the leg that leaves their base."""
    core = flown(id, day, **how)
    out, back = core.legs
    large, ride = replace(back, fleet="A321"), leg("LIS-OPO", back.arrival + HOUR, HOUR, id=f"{id}c", deadhead=True)
    out = replace(out, fleet="A321") if base == "LIS" else out
    legs = [large, ride] if base == "OPO" else [out, replace(back, deadhead=True)]
    core = replace(core, legs=[out, large if base == "OPO" else back])
    return [core, Pairing(f"{id}x", base, legs, seats={"attendant": count})]


def worth(pairings, aboard):
    """The hours of the whole flights, and those of the filled seats."""
    whole, seats = {}, 0
    for each in pairings:
        for own in (it for it in each.legs if not it.deadhead):
            hours = (own.arrival - own.departure) / HOUR
            whole[own.id] = whole.get(own.id, hours) * (aboard[each.id] == sum(each.seats.values()))
            seats += hours * aboard[each.id]
    return sum(whole.values()), seats


def worth_of(pairings, found):
    return worth(pairings, Counter(id for own in held(found).values() for id in own))


def brute_force(engine, pairings, crews):
    """What every legal way to crew the pairings is worth."""
    states = {frozenset()}
    for crew in crews:
        rank = crew.attributes["rank"]
        able = sorted(
            (it for it in pairings if it.base == crew.base and rank in it.seats), key=lambda it: it.legs[0].departure
        )
        lines = [own for size in range(1, 4) for own in itertools.combinations(able, size)]
        for state, line in itertools.product([*states], [it for it in lines if cost_of(engine, crew, it) < 1e9]):
            taken = Counter(dict(state)) + Counter((each.id, rank) for each in line)
            if all(taken[each.id, rank] <= each.seats[rank] for each in line):
                states.add(frozenset(taken.items()))
    return [worth(pairings, Counter(id for (id, _), count in state for _ in range(count))) for state in states]


def short_month(rng):
    pairings = []
    for number in range(4):
        how = {"day": rng.randrange(2), "hour": rng.randrange(6, 10), "block": rng.choice([1, 1.5, 2])}
        if rng.random() < 0.4:
            pairings += with_joiners(f"P{number}", base=rng.choice(["LIS", "OPO"]), **how)
        else:
            pairings.append(flown(f"P{number}", fleet=rng.choice(["A320", "E190"]), **how))
    ranks = [("purser", "LIS")] * 2 + [("attendant", "LIS")] * rng.randint(2, 3) + [("attendant", "OPO")] * 2
    return pairings, [
        person(f"C{at}", base=base, rank=rank, seniority=at, q_e190=rng.random() < 0.7, q_airbus=rng.random() < 0.85)
        for at, (rank, base) in enumerate(ranks)
    ]


@pytest.mark.parametrize("award", AWARDS)
def test_one_crew_flies_one_of_two_pairings_whole(award):
    engine, legs = Engine(CABIN / "cab.yaml", category="cabin"), list(read_schedule(CABIN / "two-at-once.csv"))
    named = {each.id: each for each in legs}
    pairings = [Pairing("A", "MAD", [named["E1"], named["E2"]]), Pairing("B", "MAD", [named["E3"], named["E4"]])]
    crews = [
        replace(it, attributes={**it.attributes, "seniority": "1"}) for it in read_crew_list(CABIN / "one-crew.csv")
    ]
    wishes = [Wish("PU", "pairing", "A", points=10), Wish("F1", "pairing", "B", points=5)]
    found = solver.roster(pairings, crews, engine, award=award, wishes=wishes)
    assert len({tuple(own) for own in held(found).values()}) == 1 and found.optimal
    assert len({each.work for each in found.staffing.empty_seats}) == 1 and len(found.staffing.empty_seats) == 3
    assert all("complete another crew" in each.reason for each in found.staffing.empty_seats)
    assert found.objective == pytest.approx(found.cost + found.penalties["uncovered"] - found.points)
    if award == "points":
        # Split crews would meet both wishes, so the bound on the objective lies under it.
        assert (held(found)["PU"], found.bound) == (["A"], pytest.approx(found.objective - 5))


@pytest.mark.slow
def test_short_months_equal_brute_force(rules):
    engine, mattered = rules(RULES), 0
    for seed in range(24):
        pairings, crews = short_month(random.Random(seed))
        found, every = (
            solver.roster(pairings, crews, engine, award=AWARDS[seed % 3]),
            brute_force(engine, pairings, crews),
        )
        assert (worth_of(pairings, found), found.optimal) == (max(every), True), seed
        mattered += min(whole for whole, seats in every if seats == max(it[1] for it in every)) < max(every)[0]
    assert mattered


@pytest.mark.slow
def test_the_dive_alone_makes_as_many_flights_whole(rules, searching):
    engine = rules(RULES)
    for seed in range(6):
        pairings, crews = short_month(random.Random(seed))
        found = solver.roster(pairings, crews, engine, award=AWARDS[seed % 3])
        assert (worth_of(pairings, found)[0], found.optimal) == (max(brute_force(engine, pairings, crews))[0], False), (
            seed
        )


@pytest.mark.slow
@pytest.mark.parametrize("award", AWARDS)
def test_a_large_short_week_loses_only_the_flights_that_it_must(rules, award):
    rng, seats = random.Random(0), {"purser": 1, "attendant": 3}
    pairings = [flown(f"P{day}-{n}", day, "A321", seats) for day in range(6) for n in range(10)]
    crews = [person(f"C{n}", rank="purser" if n < 8 else "attendant", seniority=n) for n in range(8 + 22)]
    wishes = [Wish(it.id, "pairing", each.id, points=20) for it in crews for each in rng.sample(pairings, 6)]
    found = solver.roster(pairings, crews, rules(RULES), award=award, wishes=wishes)
    assert worth_of(pairings, found) == (6 * 7 * 2, 6 * 30 * 2)


def test_advice_to_hire_names_what_the_newcomers_need(rules):
    pairings = [flown("E", 0, "E190"), flown("A", 0), flown("A2", 0)]
    crews = [person(id, rank="purser") for id in "XYZ"] + [person("F", rank="attendant", q_e190=False)]
    found = solver.roster(pairings, crews, rules(RULES))
    assert {*found.staffing.shortages} == {
        Shortage("LIS", "attendant", "flight", 1, 1, (name,)) for name in ("q_e190", "q_airbus")
    }
    text = rules(
        "attributes: {type: {level: crew, type: text}}\nrules: {q: {level: leg, require: crew.type == leg.fleet}}"
    )
    crews = [replace(person(fleet), attributes={"type": fleet}) for fleet in ("A320", "E190")]
    found = solver.roster([replace(each, seats={}) for each in pairings], crews, text)
    assert [each.qualifications for each in found.staffing.shortages] == [("type=A320",)]


def test_people_with_one_qualification_get_their_share(rules):
    pairings = [flown(f"P{day}", day, "E190" if day % 3 else "A320", {"attendant": 1}) for day in range(24)]
    crews = [person(f"C{n}", 25, rank="attendant", q_airbus=n > 1) for n in range(4)]
    engine = rules(RULES.replace("  purser: {per: leg, value: 1}\n", ""))
    assert [*map(len, held(solver.roster(pairings, crews, engine)).values())] == [6] * 4


def test_need_does_not_overrule_a_pairings_own_seats(rules):
    crews = [person("P", rank="purser"), person("F", rank="attendant")]
    with pytest.raises(InputError, match="pairing A has its own seats"):
        solver.roster([flown("A", 0)], crews, rules(RULES), need={"attendant": 2})
    with pytest.raises(InputError, match="nothing counts those of B"):
        solver.roster([flown("A", 0), trip("B", 1)], [months.person("P", rank="purser")], rules("name: free"))


@pytest.mark.parametrize(
    ("limit", "new", "empty"),
    [("at_most: 1", "FG", 1), ("at_most: 1", "G", 0), ("at_least: 1", "G", 1), ("at_least: 1", "F", 0)],
)
def test_together_counts_everyone_aboard_across_pairings_and_bases(rules, limit, new, empty):
    engine = rules(f"{RULES}together:\n  few: {{count: crew.new, {limit}}}\n")
    places = {"P": ("purser", "LIS"), "F": ("attendant", "LIS"), "G": ("attendant", "OPO"), "H": ("attendant", "OPO")}
    crews = [person(id, base=base, rank=rank, new=id in new) for id, (rank, base) in places.items()]
    found = solver.roster(with_joiners("A", 0), crews, engine)
    assert all(each.legal for each in engine.check(found.rosters, together=True))
    assert len(found.staffing.empty_seats) == empty


def test_seats_by_leg_last_through_standby_a_repair_and_an_edit(rules):
    engine, pairings = rules(RULES), [*with_joiners("A", 0, "LIS"), *with_joiners("B", 2, "LIS", nights=1)]
    crews = [person("P", rank="purser"), *(person(f"F{n}", rank="attendant") for n in range(4))]
    blocks = [Standby(base="LIS", start=START + 5 * DAY, end=START + 5 * DAY + 8 * HOUR, rank="attendant", id="S")]
    first = solver.roster(pairings, crews, engine, standby=blocks)
    assert (first.staffing.seats, first.staffing.empty_seats) == (9, ())
    ill = next(id for id, own in held(first).items() if "Bx" in own)
    sick = [Activity("ill", "sick", START + DAY, START + 4 * DAY)]
    crews = [replace(each, activities=sick) if each.id == ill else each for each in crews]
    again = solver.roster(
        pairings, crews, engine, standby=blocks, previous=first.rosters, staffing=first.staffing, now=START + 9 * HOUR
    )
    assert not again.staffing.empty_seats and len(again.changed) == 2
    assert {id: own[:1] for id, own in held(first).items() if own and "A" in own[0]}.items() <= {
        id: own[:1] for id, own in held(again).items()
    }.items()
    edited = [replace(each, pairings=[it for it in each.pairings if it.id != "Bx"]) for each in again.rosters]
    assert [
        (it.work, it.rank) for it in Report(edited, engine, staffing=again.staffing)._summary.staffing.empty_seats
    ] == [("Bx", "attendant")] * 2


def test_twins_become_one_and_shared_legs_last_through_a_handover_and_a_carry_in(rules):
    engine = rules(f"{RULES}together:\n  few: {{count: crew.new, at_most: 1}}\n")
    core = flown("A", 0, "A321", nights=1)
    pairings = [core, replace(core, id="Ax", seats={"attendant": 2})]
    crews = [person("P", rank="purser"), *(person(f"F{n}", rank="attendant", new=n < 2) for n in range(4))]
    with pytest.warns(DutylineWarning, match="pairing Ax has the legs of A, which takes its seats too"):
        first = solver.roster(pairings, crews, engine)
    assert (first.staffing.seats, first.staffing.empty_seats) == (4, ())

    pairings = with_joiners("A", 0, "LIS", nights=1)
    first = solver.roster(pairings, crews, engine)
    ill = next(id for id, own in held(first).items() if own == ["A"] and id != "P")
    sick = [Activity("ill", "sick", START + 20 * HOUR, START + 3 * DAY)]
    today = [replace(each, activities=sick) if each.id == ill else each for each in crews]
    again = solver.roster(pairings, today, engine, previous=first.rosters, now=START + 20 * HOUR)
    assert [(it.work, it.rank) for it in again.staffing.empty_seats] == [("A-leg2", "attendant")]
    assert held(again) == held(first)

    later = [replace(each, start=each.end, end=each.end + 7 * DAY) for each in crews]
    following = solver.roster(with_joiners("A", 8, "LIS"), later, engine, carry_in=first.rosters)
    assert (following.staffing.seats, following.staffing.empty_seats) == (4, ())
    assert sum(map(len, held(following).values())) == 8


def test_the_program_alone_makes_the_most_flights_whole(rules, searching, monkeypatch):
    monkeypatch.setattr(whole_crews, "_ROUNDS", 0)
    # The crew of the large aircraft would fill more seats, and make fewer flights whole, than two small crews.
    large = [flown(f"L{day}", day, "A321", {"purser": 1, "attendant": 3}, block=1.5) for day in range(3)]
    pairings = large + [flown(f"S{day}-{n}", day) for day in range(3) for n in range(2)]
    crews = [person(f"C{n}", rank="purser" if n < 2 else "attendant") for n in range(5)]
    found = solver.roster(pairings, crews, engine := rules(RULES))
    assert worth_of(pairings, found)[0] == 3 * (2 + 2) and all(it.legal for it in engine.check(found.rosters))
    assert flights_crewed(found.staffing) == {"flight": "12 of 18 whole, 6 partly crewed, 0 with nobody"}


def test_seats_that_nobody_may_take_get_advice_however_short_the_search(rules, searching):
    pairings = [flown("E", 0, "E190"), *(flown(f"A{n}", 0) for n in range(3))]
    crews = [person(f"C{n}", rank="purser" if n < 2 else "attendant", q_e190=False) for n in range(4)]
    staffing = solver.roster(pairings, crews, rules(RULES), time_limit=0.001).staffing
    assert staffing.stopped and {*staffing.shortages} == {
        Shortage("LIS", it, "flight", 1, 1, ("q_e190",)) for it in CORE
    }
    assert [it.reason for it in staffing.empty_seats if (it.work, it.rank) == ("E", "attendant")] == [
        "it breaks qualified even on an empty roster, for everyone of this rank at LIS on the E190"
    ]


def test_the_crew_list_has_the_flights_that_nobody_is_aboard(rules, tmp_path):
    engine, left = rules(RULES), replace(leg("LIS-FAO", START + 30 * HOUR, HOUR, id="U"), fleet="A321")
    plan = SimpleNamespace(pairings=[flown("A", 0), flown("E", 2, "E190")], uncovered=[solver.Uncovered(left, "")])
    crews = [person(rank, rank=rank, q_e190=False) for rank in CORE]
    solver.roster(plan, crews, engine).write(file := tmp_path / "rosters.json")
    rows = Report(read_rosters(file), engine, staffing=staffing_in(file)).crew_list
    out, back = plan.pairings[1].legs
    assert [(it["id"], it["origin"], it["departure"], it["fleet"], it["seat"]) for it in rows if not it["crew"]] == [
        (each.id, each.origin, each.departure, each.fleet, rank)
        for each, count in ((left, 3), (out, 1), (back, 1))
        for rank in ("purser", *["attendant"] * count)
    ]


def test_a_list_of_two_categories_is_told_to_name_them(rules):
    plans = [SimpleNamespace(pairings=[flown(name, 0)], category=name) for name in ("flight", "cabin")]
    with pytest.raises(InputError, match="all its people count as flight crew; give each 'cabin' or 'flight' in a"):
        solver.roster(plans, [person("P", rank="purser")], rules(RULES))


def test_a_blank_qualification_is_to_be_filled_in(rules):
    engine = rules(RULES.replace(", default: true", ""))
    crews = [person("P", rank="purser"), replace(person("Q"), attributes={"rank": "purser", "q_airbus": "yes"})]
    with pytest.raises(InputError, match="roster Q: the rules need its 'q_e190'; it is blank here, so fill it in"):
        solver.roster([flown("A", 0), flown("E", 0, "E190")], crews, engine)


def test_the_summary_counts_like_seats_and_the_legs_that_two_plans_leave_once(tmp_path):
    rules = write_rules(tmp_path, RULES)
    left = {"uncovered": [{"id": "U", "reason": "none"}]}
    for name, day in (("a", 0), ("b", 2)):
        write_pairings(tmp_path / f"{name}.json", [flown(name, day, "A321", {"purser": 1, "attendant": 3})], left)
    (tmp_path / "crew.csv").write_text("crew,base,rank,q_e190,q_airbus\nP,LIS,purser,yes,yes\n")
    words = "roster", tmp_path / "a.json", tmp_path / "b.json", "--rosters", tmp_path / "crew.csv", "--rules", rules
    result = CliRunner().invoke(app, [*map(str, (*words, "--out", tmp_path / "out.json"))])
    assert "leaves uncovered (1)" in result.stderr and "0 of 4 whole, 4 partly crewed, 0 with nobody" in result.stdout
    assert [line.partition(":")[0] for line in result.stdout.splitlines() if line.startswith("Empty")] == [
        f"Empty      {name}, attendant (3 seats)" for name in "ab"
    ]

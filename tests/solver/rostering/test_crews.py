"""Ranks, categories, qualifications, teams, standby and days off."""

import random
from collections import Counter
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pytest

import legality
import solver
from legality import Activity, Engine, History, InputError, Roster, Total
from legality.report import Shortage
from solver import Standby, Wish
from tests.legality.trips import at
from tests.solver.rostering.months import DAY, HOUR, START, held, person, trip

EUROPEAN = Path(__file__).parents[3] / "examples" / "rosters" / "european.yaml"
TEAMS = """
attributes:
  novice: {level: crew, type: truth, default: false}
  french: {level: crew, type: truth, default: false}
  checked_until: {level: crew, type: date, default: 2099-01-01}
rules:
  line_check: {level: duty, require: "date(duty.release, crew.base) <= crew.checked_until"}
categories:
  flight:
    seats:
      captain: 1
      first_officer: {value: "2 if pairing.block > 9:00 else 1", also: [captain]}
    together:
      one_novice: {count: crew.novice, at_most: 1}
  cabin:
    seats: {attendant: 2}
    rules:
      short: {level: duty, require: "duty.block <= 9:00"}
    together:
      language: {count: crew.french, at_least: 1, when: 'pairing.any(leg.destination == "ORY")'}
"""


@pytest.fixture(params=["listed", "searched"])
def either(request):
    if request.param == "searched":
        request.getfixturevalue("searching")


def aboard(found):
    return {
        id: sorted(crew for crew, own in held(found).items() if id in own) for own in held(found).values() for id in own
    }


def test_teams_keep_their_rules_against_everyones_wishes_and_each_category_its_own(rules, either):
    engine = rules(TEAMS)
    pairings = [trip("PARIS", 0, to="ORY"), trip("PORTO", 0), trip("LONG", 2, block=5)]
    crews = [
        person("CA1", rank="captain", novice=True),
        person("CA2", rank="Captain"),
        person("FO1", rank="first officer", novice=True),
        person("FO2", rank="first_officer", checked_until="2027-01-12"),
        *(person(f"A{n}", category="cabin", rank="attendant", french=n == 0) for n in range(4)),
    ]
    wishes = [Wish(id, "pairing", "PARIS", points=50) for id in ("CA1", "FO1", "A1", "A2")]
    wishes += [Wish("A0", "pairing", "PORTO", points=50)]
    found = solver.roster(pairings, crews, engine, wishes=wishes)
    teams = aboard(found)
    assert "A0" in teams["PARIS"] and len(teams["PARIS"]) == len(teams["PORTO"]) == 4
    assert not any({"CA1", "FO1"} <= {*team} for team in teams.values())
    assert len(teams["LONG"]) == 2 and "FO2" not in teams["LONG"]
    empty = [(each.work, each.category) for each in found.staffing.empty_seats]
    assert Counter(empty) == {("LONG", "flight"): 1, ("LONG", "cabin"): 2}
    reasons = " ".join(each.reason for each in found.staffing.empty_seats)
    assert "it breaks short even on an empty roster, for everyone of this rank at LIS" in reasons
    assert all(verdict.legal for verdict in found.verdicts) and found.staffing.seats == 13


def test_check_finds_what_no_single_roster_shows(rules):
    engine, paris = rules(TEAMS), trip("P", 0, to="ORY")
    people = [person("CA", novice=True), person("FO", novice=True), *(person(id, category="cabin") for id in "AB")]
    rosters = [replace(each, pairings=[replace(paris, id=each.id)]) for each in people]

    def broken(own):
        verdicts = legality.check_together(engine, own, engine.check(own))
        return [[each.rule for each in verdict.violations] for verdict in verdicts]

    assert broken(rosters) == [["one_novice"]] * 2 + [["language"]] * 2
    assert broken(rosters[1:3]) == [[], []], "the empty seat could still go to someone who speaks French"
    assert "Who flies together is not judged" in engine.check(rosters[:1])[0].assumptions[-1]


def test_a_captain_flies_below_rank_only_where_cover_needs_it(rules, either):
    pairings, engine = [trip("P1", 0), trip("P2", 0), trip("P3", 2)], rules("name: free")
    crews = [*(person(f"CA{n}", rank="captain") for n in range(3)), person("FO", rank="first_officer")]
    need = {"captain": 1, "first_officer": 1}
    found = solver.roster(pairings, crews, engine, need=need)
    assert found.staffing.shortages == (Shortage("LIS", "first_officer", "flight", 1, 1),)
    assert found.staffing.empty_seats[0].reason == "of 1 who could be asked, 1 have other work or time off then"
    found = solver.roster(pairings, crews, engine, need=need, below_rank={"captain": ["first_officer"]})
    assert not found.staffing.empty_seats and found.penalties["below_rank"] == 1000
    with pytest.raises(InputError, match="nobody has the rank 'captian'; did you mean 'captain'"):
        solver.roster(pairings, crews, engine, need={"captian": 1})


def test_as_many_more_people_as_the_shortage_names_fill_the_seats(rules):
    rng, engine = random.Random(1), rules()
    pairings = [trip(f"P{n}", rng.randrange(6), rng.randrange(5, 14), 1.5) for n in range(30)]
    pairings.append(trip("FAR", 1, base="FAO"))
    found = solver.roster(pairings, crews := [person(id) for id in "AB"], engine)
    assert sum(each.seats for each in found.staffing.shortages) == len(found.staffing.empty_seats) > 20
    more = [person(f"{each.base}{n}", base=each.base) for each in found.staffing.shortages for n in range(each.crews)]
    assert len(more) <= 9 and not solver.roster(pairings, crews + more, engine).staffing.empty_seats


def test_standby_is_covered_and_what_is_fixed_stays_and_takes_its_seat(either):
    engine, pairings = Engine("easa-short-haul"), [trip("P1", 0), trip("P2", 5), trip("P3", 3)]
    block = Standby("SBY", "LIS", START + DAY + 6 * HOUR, START + DAY + 14 * HOUR, count=2)
    tired = History(totals=[Total(START - 6 * DAY, START - DAY, duty=59 * HOUR, block=30 * HOUR)])
    crews = [
        replace(person("A"), pairings=[pairings[2]]),
        replace(person("B"), history=tired),
        person("C", activities=[Activity("L", "leave", START, START + DAY)]),
    ]
    found = solver.roster(pairings, crews, engine, standby=[block])
    assert aboard(found)["P1"] == aboard(found)["P3"] == ["A"]
    assert sum(each.id == "SBY" for roster in found.rosters for each in roster.activities) == 2
    assert found.staffing.seats == 5 and not found.staffing.empty_seats


def test_the_days_off_that_the_rules_ask_for_are_placed_and_no_more():
    shift = at("2027-02-01 00:00") - START
    pairings = [trip(f"P{day}", day + shift.days) for day in range(28)]
    february = {"start": START + shift, "end": START + shift + 28 * DAY}
    crews, wished = [Roster(id, "LIS", **february) for id in "AB"], (START + shift + 3 * DAY).date()
    found = solver.roster(pairings, crews, engine := Engine(EUROPEAN), wishes=[Wish("A", "off", start=wished)])
    assert not found.staffing.empty_seats and all(each.legal for each in engine.check(found.rosters))
    assert [len(each.activities) for each in found.rosters] == [7, 7]
    assert f"OFF-{wished}" in [each.id for each in found.rosters[0].activities]
    assert not any(each.legal for each in engine.check(replace(each, activities=()) for each in found.rosters))


def test_a_minimum_is_reached_and_nobody_gets_work_on_a_roster_that_stays_illegal(rules, either):
    engine = rules("""
        attributes: {least: {level: crew, type: duration, default: "6:00"}}
        rules: {enough: {level: week, require: week.block >= crew.least}}
    """)
    pairings = [trip(f"P{day}", day) for day in range(7)]
    crews = [person("A"), person("B"), person("C", least="30:00")]
    found = solver.roster(pairings, crews, engine, wishes=[Wish("A", "length", "1", points=10)])
    assert [*map(len, held(found).values())] == [4, 3, 0]
    assert [each.legal for each in found.verdicts] == [True, True, False] and found.bound is None


def test_the_month_before_is_carried_in_and_its_rest_counts():
    engine, late = Engine("easa-short-haul"), trip("LATE", -1, hour=20)
    before = [Roster(id, "LIS", [late] * (id == "A"), start=START - timedelta(days=7), end=START) for id in "AB"]
    pairings, crews, wishes = [trip("EARLY", 0, hour=9)], [person(id) for id in "AB"], [Wish("A", "pairing", "EARLY")]
    assert held(solver.roster(pairings, crews, engine, wishes=wishes)) == {"A": ["EARLY"], "B": []}
    found = solver.roster(pairings, crews, engine, wishes=wishes, carry_in=before)
    assert held(found) == {"A": ["LATE"], "B": ["EARLY"]}
    assert found.staffing.standings[0].wishes[0].reason == "EARLY is held by B, and would break min_rest for them"
    with pytest.raises(InputError, match="what lies between would count as rest"):
        solver.roster(pairings, [replace(crews[1], start=START + HOUR)], engine, carry_in=before[1:])


def test_no_work_begins_inside_a_history_and_a_fixed_team_at_fault_is_named(rules):
    past = History(totals=[Total(START - DAY, START + DAY, duty=HOUR)])
    found = solver.roster([trip("P0", 0), trip("P1", 1)], [replace(person("A"), history=past)], rules("name: free"))
    assert held(found) == {"A": ["P1"]}
    crews = [
        replace(person(rank, rank=rank, novice=True), pairings=[trip("OLD", 0)])
        for rank in ("captain", "first_officer")
    ]
    found = solver.roster([trip("NEW", 3)], crews, rules(TEAMS))
    assert [each.violations[0].rule for each in found.verdicts] == ["one_novice"] * 2
    assert len(found.staffing.empty_seats) == 1

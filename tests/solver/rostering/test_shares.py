"""Fair shares, nights away, and which reason comes first."""

from dataclasses import replace

import pytest

import solver
from legality import Activity, Engine, Roster
from legality.errors import DutylineWarning
from legality.lists import contract_of
from legality.model.airports import Airports
from legality.report import Report
from legality.report.recount import recounted
from solver import Wish
from tests.solver.rostering.months import DAY, HOUR, START, held, person, trip

PAID = 'cost: {plus: {pay: {duty: "hours(duty.block) * 1000"}}, uncovered: 100000}'


def counts(found):
    return [*map(len, held(found).values())]


@pytest.mark.parametrize("award", ["points", "fair", "seniority"])
def test_a_contract_of_75_per_cent_gets_three_quarters_of_a_share(rules, award):
    pairings = [trip(f"P{day}", day) for day in range(22)]
    crews = [person("A", 22, seniority=1), person("B", 22, seniority=2), person("C", 22, seniority=3, contract="75%")]
    found = solver.roster(pairings, crews, rules(PAID), award=award)
    assert counts(found) == [8, 8, 6]
    assert [each.share for each in found.staffing.standings] == pytest.approx([960, 960, 720])


@pytest.mark.parametrize("award", ["points", "seniority"])
@pytest.mark.parametrize("trips", [6, 18])
def test_credit_is_levelled_as_far_as_no_wish_or_money_is_lost(rules, award, trips):
    pairings = [trip(f"P{day}", day) for day in range(trips)]
    crews = [person(id, 20, seniority=place) for place, id in enumerate("ABC")]
    wishes = [Wish("A", "pairing", each.id, points=1e-3) for each in pairings[: 2 * trips // 3]]
    found = solver.roster(pairings, crews, rules(PAID), award=award, wishes=wishes)
    assert counts(found) == [2 * trips // 3, trips // 6, trips // 6]
    dearer = (
        "attributes: {rate: {level: crew, type: number, default: 1}}\n"
        'cost: {plus: {pay: {duty: "hours(duty.block) * crew.rate"}}, uncovered: 1000}'
    )
    crews[2] = person("C", 20, seniority=2, rate=2)
    assert counts(solver.roster(pairings, crews, rules(dearer), award=award)) == [trips // 2, trips // 2, 0]


def test_a_share_follows_leave_and_employment_and_the_page_shows_the_spread(rules):
    leave = [Activity("L", "leave", START, START + 3 * DAY)]
    crews = [person("A", 6), person("B", 6, activities=leave), person("C", 6, leaving_date="2020-01-01")]
    with pytest.warns(DutylineWarning, match="not employed"):
        found = solver.roster([trip(f"P{day}", day) for day in range(3)], crews, engine := rules(PAID))
    assert [each.share for each in found.staffing.standings] == pytest.approx([240, 120, 0], abs=0.01)
    totals = dict(Report(found.rosters, engine, staffing=found.staffing)._summary.totals())
    assert totals["Credit against a fair share"] == "-2:00 to +2:00"


def test_the_spellings_of_a_contract():
    def read(name, text):
        return contract_of(Roster("A", "LIS", attributes={name: text}))

    spellings = ("contract", "75"), ("FTE", "0,75"), ("Part time", "75 %"), ("Contract percent", "75.0")
    assert [read(*each) for each in spellings] == [0.75] * 4
    assert read("contract", "permanent") == read("fte", "1") == read("part time", "no") == read("contract", "") == 1
    for text in ("part time", "150", "0"):
        with pytest.warns(DutylineWarning, match="crew A.*no share of full time"):
            assert read("contract", text) == 1


def test_nights_away_are_the_hotel_nights_before_and_after_an_edit():
    engine, pairings = Engine("easa"), [trip("long", 1, nights=3), trip("short", 6, nights=1)]
    found = solver.roster(pairings, [person("A", 9)], engine)
    assert found.staffing.standings[0].nights == Report(found.rosters, engine).figures["hotel_nights"] == 4
    edited = [replace(found.rosters[0], pairings=pairings[:1])]
    assert recounted(found.staffing, edited, engine, Airports())[0].standings[0].nights == 3


def reasons(found):
    return [wish.reason for wish in found.staffing.standings[0].wishes]


def test_the_reason_that_no_change_could_lift_comes_first(rules):
    course = [Activity("G", "ground", START + 2 * DAY + 8 * HOUR, START + 2 * DAY + 16 * HOUR)]
    off = Wish("A", "off", start=START.date(), end=(START + 4 * DAY).date())
    pairings = [trip("P", 0), trip("Q", 4), trip("over", 0, nights=3), trip("night", 4, nights=1)]
    wishes = [off, Wish("A", "pairing", "over"), Wish("A", "pairing", "night")]
    found = solver.roster(pairings, [person("A", activities=course, day_only=True)], rules(), wishes=wishes)
    assert held(found) == {"A": ["P", "Q"]}
    assert reasons(found) == [
        "it overlaps an activity that is fixed",
        "over is empty, and overlaps their ground",
        "night is empty, and would break day_only for them",
    ]
    wishes = [off, Wish("A", "credit", "under 1")]
    found = solver.roster(pairings[:2], [replace(person("A"), pairings=[pairings[1]])], rules(), wishes=wishes)
    assert reasons(found) == [
        "Q is fixed on their roster",
        "the work that is fixed on their roster already has more credit",
    ]


@pytest.mark.parametrize(("text", "per_cent"), [("75", 75), ("75%", 75), ("0.75", 75), ("1", 100), ("1%", 1)])
def test_rules_and_shares_read_a_contract_alike(rules, text, per_cent):
    engine = rules("attributes: {contract: {level: crew, type: number, default: 100}}")
    crew = replace(person("C1", contract=text), pairings=[trip("A", 1)])
    assert engine.evaluate("crew.contract", [crew])[0].values[0].number == per_cent == 100 * contract_of(crew)

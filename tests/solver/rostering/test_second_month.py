"""Month after month: the seam loses no leg, ids stay unique, and each month's figures are its own."""

from dataclasses import replace
from pathlib import Path

import pytest

import solver
from legality import Activity, Engine, History, Pairing, Total, pay, read_crew_list, read_schedule
from legality.model.airports import Airports
from legality.report import Report, listings
from legality.report.chart import chart
from solver.cli.roster import _summary
from tests.legality.trips import leg
from tests.solver.rostering.months import DAY, HOUR, START, person, trip

PLANNING = Path(__file__).parents[2] / "faults" / "planning"


def operated(*plans):
    return sorted(leg.id for plan in plans for each in plan.pairings for leg in each.legs if not leg.deadhead)


@pytest.mark.slow
def test_two_halves_fly_what_the_whole_flies_under_their_own_ids_and_figures():
    engine, (one, two) = Engine("far117-domestic"), (read_schedule(PLANNING / name) for name in ("p1.csv", "p2.csv"))
    whole, first = solver.solve([*one, *two], engine, ["HNL"]), solver.solve(one, engine, ["HNL"])
    second = solver.solve(two, engine, ["HNL"], carry_in=first)
    assert operated(first, second) == operated(whole)
    assert [each.id for each in second.pairings[0].legs] == ["HA36-20080105-HNL", "HA35-20080107-PHX"]
    assert [each.id for each in (*first.pairings, *second.pairings)] == [f"P{n}" for n in range(1, 11)]
    assert [each.id for each in second.uncovered] == ["HA36-20080111-HNL", "HA36-20080112-HNL"]
    assert second.objective == pytest.approx(second.cost + 100_000) == pytest.approx(second.bound)

    crews, need = read_crew_list(PLANNING / "crew.csv"), {"captain": 1, "first_officer": 1}
    before = solver.roster(first, crews, engine, need=need)
    after = solver.roster(second, crews, engine, need=need, carry_in=before.rosters)
    assert not after.staffing.empty_seats and all(each.legal for each in after.verdicts)
    figures = Report(after.rosters, engine, staffing=after.staffing).figures
    assert (figures["seats"], figures["legs"]) == (12, 24)
    assert figures["cost"] == pytest.approx(second.cost) == pytest.approx(after.cost)
    assert sum(each.credit for each in after.staffing.standings) == pytest.approx(60 * figures["block_hours"])


def test_schedules_cut_by_local_dates_may_overlap_in_time():
    def flight(id, route, hour):
        return leg(route, START + hour * HOUR, 2 * HOUR, id=id)

    one = [flight("a", "MAD-LIS", 8), flight("b", "LIS-MAD", 11), flight("late", "MAD-OPO", 23)]
    two = [flight("c", "MAD-LIS", 22), flight("d", "LIS-MAD", 40), flight("back", "OPO-MAD", 41)]
    engine = Engine("easa-short-haul")
    first = solver.solve(one, engine, ["MAD"], method="enumerate")
    second = solver.solve(two, engine, ["MAD"], method="enumerate", carry_in=first)
    assert operated(second) == ["back", "c", "d", "late"]


def test_an_earlier_pairing_with_an_id_of_the_plan_gets_its_date_and_is_not_counted(rules):
    engine, old, new = rules(), replace(trip("old", -1, block=2), id="P1"), trip("P1", 1)
    before = replace(person("C1"), pairings=[old], start=START - 7 * DAY, end=START)
    found = solver.roster([new], [person("C1")], engine, carry_in=[before])
    assert [each.id for each in found.rosters[0].pairings] == [f"P1-{START - DAY:%Y%m%d}", "P1"]
    assert (found.cost, found.carried_cost, found.bound) == (20, 40, 20)
    report = Report(found.rosters, engine, staffing=found.staffing)
    assert (report.figures["cost"], report.figures["block_hours"], report.costs) == (20, 2, {"pay": 20})
    (row,) = chart(report._summary, Airports())["lines"]
    assert (row["cost"], row["block"], row["pay"][0]) == (20, 120, ("pay", 20, True))
    assert report._summary._crews().headings == ("base", (START + DAY).date())


def test_a_trip_across_the_boundary_is_credited_and_paid_once(rules):
    out, back = leg("LIS-OPO", START - 3 * HOUR, 2 * HOUR, id="out"), leg("OPO-LIS", START + HOUR, 2 * HOUR, id="back")
    engine, first = rules(), replace(person("C1"), start=START - 7 * DAY, end=START)
    before = solver.roster([Pairing("across", "LIS", [out, back])], [first], engine)
    after = solver.roster([trip("P2", 2)], [person("C1")], engine, carry_in=before.rosters)
    assert [each.staffing.standings[0].credit for each in (before, after)] == [240, 120]
    assert (before.cost, after.cost) == (40, 20)
    rows = [row for each in (before, after) for row in pay(engine, each.rosters, staffing=each.staffing)]
    assert [(row.pairing, row.planned, row.actual) for row in rows] == [("across", 40, 40), ("P2", 20, 20)]


@pytest.fixture
def second(rules):
    """C1 flew in the week before and is off on its last day, when this week's plan begins. C2 is new."""
    off, past = (
        Activity("O", "off", START - DAY, START),
        History(totals=[Total(START - 9 * DAY, START - 8 * DAY, block=HOUR)]),
    )
    before = replace(person("C1"), pairings=[trip("old", -3)], activities=[off], start=START - 7 * DAY, end=START)
    crews = [replace(person(id), start=None) for id in ("C1", "C2")]
    engine, plan = rules(), [trip("early", -1), trip("A", 1), trip("B", 3)]
    return engine, plan, crews, solver.roster(plan, crews, engine, carry_in=[replace(before, history=past)])


def test_someone_new_begins_at_the_seam_which_is_named_in_place_of_hiring(second):
    found = second[-1]
    one, two = found.staffing.standings
    assert (one.since, one.share) == (two.since, two.share) and found.rosters[1].start == START
    summary = dict(_summary(found, False))
    assert summary["Seam"].startswith("1 of the empty seats") and "Short" not in summary


@pytest.mark.parametrize("now", [None, START + 2 * DAY])
def test_a_repair_keeps_the_seam_and_the_history_of_the_previous_rosters(second, now):
    engine, plan, crews, found = second
    again = solver.roster(plan, crews, engine, previous=found.rosters, staffing=found.staffing, now=now)
    assert (again.rosters, again.cost, again.changed) == (found.rosters, 40, ())
    assert [it.since for it in again.staffing.standings] == [it.since for it in found.staffing.standings]
    with pytest.warns(UserWarning, match="do not say where that one ended"):
        solver.roster(plan, crews, engine, previous=found.rosters, now=now)


def test_an_edit_keeps_the_earlier_period_out_of_the_figures_and_a_seat_taken_twice_is_named(second):
    engine, _, _, found = second
    one, two = found.rosters
    less = Report([replace(one, pairings=one.pairings[:1]), two], engine, staffing=found.staffing)
    assert (less.figures["legs"], less.figures["cost"]) == (2, 20)
    assert [row[5:9] for row in listings.lines(less._summary).rows] == [(0, 0, 0, 0), (2, 0, 120, 20)]
    more = Report([replace(one, pairings=[*one.pairings, *two.pairings]), two], engine, staffing=found.staffing)
    assert f"over-filled: {two.pairings[0].id} is held by C1, C2, and has no seat for C2" in more.notices[-1]


def test_nothing_was_planned_for_someone_who_is_not_in_the_published_rosters(second):
    engine, _, _, found = second
    with pytest.warns(UserWarning, match="C2 has no published roster, so nothing was planned"):
        rows = pay(engine, found.rosters, found.rosters[:1], staffing=found.staffing)
    assert [(it.crew, it.planned, it.actual) for it in rows] == [("C1", 20, 20), ("C2", 0, 20)]


def test_an_earlier_standby_gets_its_date_and_unfilled_standby_is_counted(rules):
    old, new = (solver.Standby("S1", "LIS", START + day * DAY, START + day * DAY + 8 * HOUR) for day in (-2, 3))
    before = replace(person("C1"), activities=[old.activity()], start=START - 7 * DAY, end=START)
    found = solver.roster([trip("A", 1)], [person("C1")], rules(), standby=[replace(new, count=2)], carry_in=[before])
    assert [each.id for each in found.rosters[0].activities] == [f"S1-{old.start:%Y%m%d}", "S1"]
    assert dict(_summary(found, False))["Standby"].startswith("1 of 2 seats filled; 1 of 1 could be called")


def test_a_trip_that_a_standby_runs_into_is_paid_under_its_own_id(rules):
    standby = Activity("S1", "airport_standby", START + 4 * HOUR, START + 8 * HOUR)
    roster = replace(person("C1", activities=[standby]), pairings=[trip("A", 0), trip("B", 2)])
    assert [each.pairing for each in pay(rules(), [roster])] == ["A", "B"]


@pytest.mark.parametrize(("days", "hours", "empty", "named"), [(26, 60, 1, True), (2, 4, 0, False), (26, 99, 1, False)])
def test_coarse_history_is_named_only_where_it_is_the_cause(days, hours, empty, named):
    """At 99 hours in 26 days, no spread leaves room for eight more in 28."""
    amount = {"block": hours * HOUR, "duty": 1.5 * hours * HOUR}
    crew = replace(person("C1"), history=History(totals=[Total(START - (days + 2) * DAY, START - 2 * DAY, **amount)]))
    found = solver.roster([trip("A", 0, block=4)], [crew], Engine("easa"))
    summary = dict(_summary(found, False))
    assert (len(found.staffing.empty_seats), "History" in summary) == (empty, named)
    assert ("Short" in summary) == (empty and not named)
    assert all(("C1 has totals of up to 26 days" in each.reason) == named for each in found.staffing.empty_seats)

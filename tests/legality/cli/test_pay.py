import csv
import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import openpyxl
import pytest

from legality import Activity, Client, Engine, InputError, Leg, Pairing, PayRow, Roster, pay, read_rosters
from legality.service.launch import running_server

PLANNING = Path(__file__).parents[2] / "faults" / "planning"
RULES = """
schema: 1
name: paying
parameters: {report_time: "1:00"}
duties: {report: "1:00", release: "0:00", break: connection.length >= 8:00}
attributes:
  salary: {level: crew, type: number, default: 0}
  booked: {type: instant, field: planned_arrival, default: leg.arrival}
cost:
  greatest_of:
    flying: {duty: 100 * hours(duty.block)}
    guarantee: {duty: 300}
  plus:
    discretion: {duty: 50 if duty.has_discretion else 0}
    salary: {month: crew.salary}
"""


def at(day, hour=0):
    return datetime(2027, 3, 1, tzinfo=UTC) + timedelta(days=day - 1, hours=hour)


def trip(id, day, hours, **more):
    return Pairing(id, "LHR", [Leg(f"{id}-1", "LHR", "LHR", at(day, 8), at(day, 8 + hours), **more)])


def person(*pairings, **more):
    return Roster("C1", "LHR", pairings, start=at(1), end=at(29), **more)


@pytest.fixture(scope="module")
def rules(tmp_path_factory):
    (path := tmp_path_factory.mktemp("rules") / "paying.yaml").write_text(RULES)
    return path


@pytest.fixture(scope="module")
def engine(rules):
    return Engine(rules)


@pytest.mark.parametrize(
    ("name", "category", "people"),
    [
        ("far117-domestic", "flight", 2),
        ("far117-domestic", "cabin", 3),
        ("easa-short-haul", "flight", 2),
        ("easa-short-haul", "cabin", 4),
        ("easa-long-haul", "flight", 2),
    ],
)
def test_the_rosters_of_a_crew_add_up_to_the_cost_of_their_pairing(name, category, people):
    roster = replace(read_rosters(PLANNING / "published.json")[0], category=category)
    whole, own = Engine(name, category=category).check([roster.pairings[0], roster])
    assert own.cost > 0 and people * own.cost == pytest.approx(whole.cost)


def test_the_published_rosters_cost_what_their_plan_does(run):
    assert "cost 20,801.33" in run("check", PLANNING / "published.json").stdout


def test_each_pairing_is_paid_under_its_own_greatest_account_and_a_month_has_no_pairing(engine):
    roster = person(trip("short", 2, 1), trip("long", 4, 5), trip("tie", 6, 3), attributes={"salary": "2000"})
    assert pay(engine, [roster]) == [
        PayRow("C1", "short", "guarantee", 300, 300),
        PayRow("C1", "long", "flying", 500, 500),
        PayRow("C1", "tie", "flying", 300, 300),
        PayRow("C1", "", "salary", 2000, 2000),
    ]
    assert engine.check([roster])[0].cost == 3100


def test_work_outside_a_pairing_and_pairings_with_one_id_have_rows_of_their_own(engine):
    course = Activity("SIM", "ground", at(8, 9), at(8, 12))
    rows = pay(engine, [person(trip("P", 2, 4), trip("P", 4, 5), activities=[course])])
    assert [(it.pairing, it.actual) for it in rows] == [("P", 400), ("P", 500), ("SIM", 300)]


def test_someone_with_no_work_gets_only_what_is_paid_by_the_month(engine):
    idle = [person(attributes={"salary": "2000"}), replace(person(), id="C2")]
    assert pay(engine, idle) == [PayRow("C1", "", "salary", 2000, 2000)]


@pytest.mark.parametrize("plan", [{"planned_arrival": at(2, 10)}, {"attributes": {"booked": "2027-03-02T10:00Z"}}])
def test_the_plan_has_the_planned_times_and_no_discretion(engine, plan):
    flown = {"actual": "true", "discretion": "true", **plan.get("attributes", {})}
    late = trip("P", 2, 5, **{**plan, "attributes": flown, "planned_departure": at(2, 8)})
    assert pay(engine, [person(late)]) == [
        PayRow("C1", "P", "flying", 0, 500),
        PayRow("C1", "P", "discretion", 0, 50),
        PayRow("C1", "P", "guarantee", 300, 0),
    ]


def test_a_late_departure_alone_leaves_the_block_time_as_it_was(engine):
    assert pay(engine, [person(trip("P", 2, 5, planned_departure=at(2, 6)))]) == [PayRow("C1", "P", "flying", 500, 500)]


def test_a_published_roster_is_the_plan_and_takes_the_persons_attributes(engine):
    flown = person(trip("new", 2, 4), attributes={"salary": "2000"})
    assert pay(engine, [flown], [Roster("C1", "LHR", [trip("old", 3, 6)])]) == [
        PayRow("C1", "new", "flying", 0, 400),
        PayRow("C1", "old", "flying", 600, 0),
        PayRow("C1", "", "salary", 2000, 2000),
    ]


def test_an_illegal_roster_whose_cost_is_negative_gets_no_statement(tmp_path):
    (path := tmp_path / "r.yaml").write_text(RULES.replace("50 if duty.has_discretion else 0", "2 - hours(duty.block)"))
    with pytest.raises(InputError, match="roster C1: a cost is negative"):
        pay(Engine(path), [person(trip("P", 2, 5), trip("overlapping", 2, 6))])


def test_a_server_gives_the_same_statement(engine, rules):
    rosters = [person(trip("P", 2, 5, planned_arrival=at(2, 10)), attributes={"salary": "10"})]
    with running_server(str(rules)) as server, Client(server.address, "paying") as client:
        assert pay(client, rosters) == pay(engine, rosters) != []


def test_the_command_writes_the_same_rows_to_a_table_and_a_workbook_and_may_replace_them(run, tmp_path):
    for name in ("pay.csv", "pay.xlsx") * 2:
        result = run(
            "pay", PLANNING / "edited.json", "--published", PLANNING / "published.json", "--out", tmp_path / name
        )
        assert result.exit_code == 0
    headings, *rows = csv.reader((tmp_path / "pay.csv").read_text().splitlines())
    assert headings == ["crew", "pairing", "account", "planned", "actual"]
    assert [row for row in rows if row[0] == "CA1"] == [
        ["CA1", "P4", "duty_pay", "2356.00", "0.00"],
        ["CA1", "P4", "per_diem", "114.17", "0.00"],
        ["CA1", "P4", "hotels", "130.00", "0.00"],
    ]
    assert sum(float(row[3]) for row in rows) == pytest.approx(20_801.33, abs=0.05)
    sheet = openpyxl.load_workbook(tmp_path / "pay.xlsx").active
    assert [*sheet.values][1:] == [(*row[:3], float(row[3]), float(row[4])) for row in rows]


def test_the_command_refuses_a_plan_another_form_and_its_own_input(run, tmp_path):
    (plan := tmp_path / "plan.json").write_text(json.dumps({"schema": 1, "pairings": []}))
    assert "pay is a person's" in run("pay", plan, "--rules", "easa", "--out", tmp_path / "pay.csv").stderr
    assert ".csv or .xlsx" in run("pay", PLANNING / "edited.json", "--out", tmp_path / "pay.html").stderr
    (own := tmp_path / "crew.csv").write_text((PLANNING / "crew.csv").read_text())
    assert "replace an input" in run("pay", own, "--rules", "easa", "--out", own).stderr

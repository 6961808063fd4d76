"""Attributes that are lists, and seasons, against plain Python."""

import json
import pickle
import random
from dataclasses import replace
from datetime import date, timedelta
from itertools import product

import numpy as np
import openpyxl
import pytest

from legality import Client, Engine, InputError, Roster, read_rosters
from legality.formats.traces import step_lines
from legality.service.launch import running_server
from legality.stream import Batch, Status
from tests.legality.engine.test_compiled import compared  # noqa: F401
from tests.legality.trips import at, broken, leg, trip, write_rules

QUALIFIED = """
attributes:
  fleets: {level: crew, type: list%s}
rules:
  qualified: {level: leg, require: leg.fleet in crew.fleets, message: "{leg.fleet} is not among {crew.fleets}"}
"""
CHOICES = ", choices: [A320, A321, B738]"


def flying(fleet, **facts):
    return Roster("C", "MAD", [trip(leg("MAD-BCN", "11 08:00", fleet=fleet))], attributes=facts)


@pytest.mark.parametrize("more", ["", CHOICES])
def test_a_list_is_read_as_people_write_it(tmp_path, more):
    engine = Engine(write_rules(tmp_path, QUALIFIED % more))
    texts = [f"A320{sign}A321" for sign in (",", ", ", ";", " | ", "/", "+", " ", "\n", " and ", " & ")]
    texts += ['["A320", "A321"]', "['A320', 'A321']", "[A320, A321]", "{A320,A321}", "a320, a321,"]
    for fleets in (*texts, ["A320", "A321"], {"A320", "A321"}):
        rosters = [flying(fleet, fleets=fleets) for fleet in ("A320", "A321", "B738", "A32", "")]
        assert [each.legal for each in engine.check(rosters)] == [True, True, False, False, False], fleets
    assert engine.check([flying("B738", fleets="A320;A321")])[0].violations[0].message.endswith("among [A320, A321]")


def test_a_blank_list_qualifies_nobody(tmp_path):
    required = Engine(write_rules(tmp_path, QUALIFIED % CHOICES))
    for facts in ({}, {"fleets": ""}):
        with pytest.raises(InputError, match="need its 'fleets'"):
            required.check([flying("A320", **facts)])
    with pytest.raises(InputError, match="fleets cannot hold 'A230'"):
        required.check([flying("A320", fleets="A320 A230")])
    for default, legal in (("[]", False), ("[A320]", True)):
        engine = Engine(write_rules(tmp_path, QUALIFIED % f", default: {default}"))
        assert pickle.loads(pickle.dumps(engine)).check([flying("A320")])[0].legal is legal
        for empty, fleet in product(([], "none", ",", " "), ("A320", "")):
            assert broken(engine, flying(fleet, fleets=empty)) == ["qualified"]


@pytest.mark.parametrize("test", ['crew.fleets != "A320"', "duty.sectors in crew.fleets", "crew.fleets == crew.fleets"])
def test_a_list_is_only_tested_with_a_text(tmp_path, test):
    with pytest.raises(InputError) as caught:
        Engine(write_rules(tmp_path, (QUALIFIED % "").replace("leg.fleet in crew.fleets", test)))
    assert caught.value.diagnostic.code == "type-mismatch"


def test_lists_come_through_files_and_the_wire(tmp_path):
    rules = write_rules(tmp_path, QUALIFIED % "")
    times = {"departure": "2027-01-11T08:00Z", "arrival": "2027-01-11T09:00Z"}
    flight = {"id": "L", "origin": "MAD", "destination": "BCN", "fleet": "A321", **times}
    lists = {"C1": ["A320", "A321"], "C2": ["A320", "B738"]}
    rows = [["crew", "base", "crew_fleets", "kind", *flight]]
    rows += ([crew, "MAD", ", ".join(own), "flight", *flight.values()] for crew, own in lists.items())
    (tmp_path / "r.csv").write_text("\n".join(",".join(f'"{cell}"' for cell in row) for row in rows))
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([cell.replace(", ", "\n") for cell in row])
    book.save(tmp_path / "r.xlsx")
    work = {"base": "MAD", "pairings": [{"id": "P", "base": "MAD", "legs": [flight]}]}
    people = [{"id": crew, "attributes": {"fleets": own}, **work} for crew, own in lists.items()]
    (tmp_path / "r.json").write_text(json.dumps({"schema": 1, "rosters": people}))
    with running_server(str(rules)) as server, Client(server.address, "rules") as client:
        for judge, suffix in product((Engine(rules), client), ("csv", "xlsx", "json")):
            assert [each.legal for each in judge.check(read_rosters(tmp_path / f"r.{suffix}"))] == [True, False]


EVERY_LEVEL = """
attributes:
  ports: {level: crew, type: list, default: [BCN, MAD, LIS]}
  fleets: {type: list, default: [A320]}
  barred: {level: duty, type: list, default: []}
rules:
  ports: {level: leg, require: leg.destination in crew.ports}
  fleets: {level: leg, require: leg.fleet in leg.fleets}
  barred: {level: leg, require: leg.destination not in duty.barred}
  home: {level: duty, require: crew.base not in duty.barred}
"""


def test_every_evaluator_agrees_with_sets(tmp_path, compared):  # noqa: F811
    engine, rng = Engine(write_rules(tmp_path, EVERY_LEVEL)), random.Random(1)
    codes = {"LEMD": "MAD", "MAD": "MAD", "bcn": "BCN", "LEBL": "BCN", "LIS": "LIS", "OPO": "OPO"}

    def one(number):
        legs = []
        for hour, route in ((8, "MAD-BCN"), (10, "BCN-LIS"), (12, "LIS-MAD")):
            facts = {"barred": rng.sample([*codes], rng.randint(1, 2))} if rng.random() < 0.25 else {}
            facts |= {"fleets": ["A321", "A320"][: rng.randint(1, 2)]} if rng.random() < 0.2 else {}
            legs.append(leg(route, f"11 {hour:02}:00", id=f"{number}.{hour}", fleet="A320", attributes=facts))
        return replace(trip(legs), id=f"P{number}")

    def wanted(pairing, ports=("BCN", "MAD", "LIS")):
        barred = {codes[code] for each in pairing.legs for code in json.loads(each.attributes.get("barred", "[]"))}
        faults = {
            "ports": not {"BCN", "MAD", "LIS"} <= {codes.get(code, code) for code in ports},
            "fleets": any("A320" not in each.attributes.get("fleets", "A320") for each in pairing.legs),
            "barred": barred - {"OPO"},
            "home": "MAD" in barred,
        }
        return {name for name, fault in faults.items() if fault}

    pairings, lists = [*map(one, range(60))], [rng.sample([*codes], 4) for _ in range(60)]
    period = {"start": at("10 00:00"), "end": at("13 00:00")}
    crews = [Roster(f"C{n}", "MAD", attributes={"ports": own}, **period) for n, own in enumerate(lists)]
    right = [*map(wanted, pairings, lists)]
    verdicts = engine.check([replace(crew, pairings=[own]) for crew, own in zip(crews, pairings, strict=True)])
    assert [{each.rule for each in verdict.violations} for verdict in verdicts] == right
    assert set() in right and len(set().union(*right)) == 4 and max(compared) >= 4
    stream = engine.open_rosters(crews, pairings)
    rulings = stream.judge(Batch.of([[n] for n in range(60)], range(60))).result()
    assert [{stream.outline.rules[n] for n in np.flatnonzero(row)} for row in rulings.broken] == right
    session = engine.open([each for pairing in pairings for each in pairing.legs], ["MAD"])
    status = session.judge(Batch.of([[6 * n, 6 * n + 2, 6 * n + 4] for n in range(60)], [0] * 60)).result()[0]
    assert (status == Status.LEGAL).tolist() == [not wanted(each) for each in pairings]
    (values,) = engine.evaluate("leg.destination in crew.ports", [flying("", ports="LEBL;LIS")], trace=True)
    assert values.values[0].value and "crew.ports = [LEBL, LIS]" in "\n".join(step_lines(values.values[0].steps, ""))


DAYS = [date(2027, 1, 1) + timedelta(days=count) for count in range(731)]
TRIPS = [trip(leg("MAD-BCN", f"{day} 10:00", id=str(day))) for day in DAYS]
SEASONS = """
parameters:
  summer: 06-15 to 09-15
  opens: 06-15
  peaks: [12-20 to 01-06, 05-01, 2027-03-20 to 2027-04-05]
rules:
  closed: {level: day, require: "not (%s)"}
"""


@pytest.mark.parametrize(
    ("test", "holds"),
    [
        ("day.date in summer", lambda day: "06-15" <= day[5:] <= "09-15"),
        ("day.date not in 12-01 to 02-29", lambda day: "03-01" <= day[5:] <= "11-30"),
        ("day.date in [02-29 to 03-02, 12-25]", lambda day: day[5:] in ("02-29", "03-01", "03-02", "12-25")),
        ("day.date >= opens and day.date < 09-15", lambda day: "06-15" <= day[5:] < "09-15"),
        (
            "day.date in peaks",
            lambda day: not "01-06" < day[5:] < "12-20" or day[5:] == "05-01" or "2027-03-20" <= day <= "2027-04-05",
        ),
    ],
)
def test_a_season_comes_back_each_year(tmp_path, compared, test, holds):  # noqa: F811
    engine = Engine(write_rules(tmp_path, SEASONS % test))
    assert [not each.legal for each in engine.check(TRIPS)] == [holds(str(day)) for day in DAYS]
    assert engine.evaluate(test, TRIPS[:1], trace=True)[0].values[0].value == holds(str(DAYS[0]))


@pytest.mark.parametrize("level", ["duty", "day"])
@pytest.mark.parametrize(
    "body", ['value: "2:00", values: {11-01 to 02-29: "0:30"}', "values: {11-01: 0:30, 03-01: 2:00}"]
)
def test_a_parameter_can_follow_the_seasons(tmp_path, level, body):
    rules = f"parameters: {{most: {{{body}}}}}\nrules: {{most: {{level: {level}, require: {level}.block <= most}}}}"
    engine, legal = Engine(write_rules(tmp_path, rules)), [3 <= day.month <= 10 for day in DAYS]
    assert [each.legal for each in engine.check(TRIPS)] == legal
    assert [engine.describe(at(f"2028-{day} 00:00")).parameters[0].value for day in ("02-29", "03-01")] == [
        "0:30",
        "2:00",
    ]
    for rows in (slice(0, 20), slice(55, 65), slice(100, 110), slice(420, 430)):
        legs = [each for own in TRIPS[rows] for each in (*own.legs, leg("BCN-MAD", own.legs[0].arrival + HOUR))]
        batch = Batch.of([[2 * n, 2 * n + 2] for n in range(0, len(legs), 2)], [0] * (len(legs) // 2))
        assert (engine.open(legs, ["MAD"]).judge(batch).result()[0] == Status.LEGAL).tolist() == legal[rows]


HOUR = timedelta(hours=1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SEASONS % "day.date >= 12-01 and day.has_duty and day.date <= 01-06", "write day.date in 12-01 to 01-06"),
        (SEASONS % "day.date in 15-06 to 15-09", "not a date"),
        ("parameters: {a: {value: 1, values: {06-01 to 07-01: 2, 07-01 to 08-01: 3}}}", "overlaps"),
        ("parameters: {a: {value: 1, values: {06-01: 2}}}", "has no end"),
        ("parameters: {a: {values: {06-01 to 07-01: 2}}}", "rest of the year"),
        ("parameters: {a: {value: 1, values: {06-01 to 07-01: x}}}", "cannot be 'x'"),
        ("parameters: {a: {value: 1, values: {06-01 to 07-01: 2, 2027-01-01: 3}}}", "both dated and yearly"),
        ('parameters: {a: {value: 1, values: {2027-04-01: 2, "2027-04-01T02:00+02:00": 3}}}', "the same instant"),
        ('extends: [easa]\nparameters: {min_rest_away: {values: {06-01 to 06-02: "9:00"}}}', "can loosen"),
    ],
)
def test_a_doubtful_season_or_date_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        Engine(write_rules(tmp_path, text))

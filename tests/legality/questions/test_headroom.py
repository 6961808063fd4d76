import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from google.protobuf.json_format import ParseDict
from typer.testing import CliRunner

from benchmarks.questions.headroom import RULES, survey
from legality import Activity, Client, Engine, History, InputError, Leg, Roster, Total
from legality.cli.main import app
from legality.service.launch import running_server
from legality.service.v1 import model_pb2
from legality.service.wire.messages import read_roster

FAULTS = Path(__file__).parents[2] / "faults" / "service"
OWN = """\
schema: 1
duties: {break: connection.length >= 9:00}
attributes: {senior: {level: crew, type: truth, default: false}}
totals:
  flying: {level: leg, history: block, add: [{from: leg.departure, to: leg.arrival, when: leg.operated}]}
  landings: {level: leg, add: [{at: leg.departure, when: leg.operated}]}
rules:
  week: {level: leg, require: "rolling(flying, 168:00) <= 20:00"}
  reversed: {level: leg, require: "10:00 > calendar_days(flying, 2, crew.base)"}
  month: {level: month, require: month.total(flying) <= 30:00 and month.count(duty) <= 5}
  landings: {level: leg, require: "rolling(landings, 48:00) <= 3"}
  seniors: {level: leg, when: crew.senior, require: "rolling(flying, 24:00) <= 5:00"}
  enough: {level: month, require: month.total(flying) >= 1:00}
  warned: {level: leg, severity: warning, require: "rolling(flying, 24:00) <= 1:00"}
  short: {level: leg, require: leg.block <= 9:00}
"""


def at(day, hour):
    return datetime(2027, 3, day, hour, tzinfo=UTC)


def flight(day, hour, hours):
    return Leg(f"L{day}.{hour}", "KEF", "KEF", at(day, hour), at(day, hour + hours))


def figures(answer):
    return {each.rule: (each.used, each.limit, each.room) for each in answer.totals}


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    (path := tmp_path_factory.mktemp("rules") / "own.yaml").write_text(OWN)
    return path


ROSTER = Roster("A", "KEF", [], legs=[flight(2, 8, 4), flight(3, 8, 2), flight(6, 8, 9)], start=at(1, 0), end=at(9, 0))


def test_each_form_of_cap_has_its_total_and_no_other_rule_does(own):
    answer = Engine(own).headroom(ROSTER, at(3, 9))
    assert figures(answer) == {
        "week": (300, 1200, 300),
        "reversed": (300, 600, 239),
        "month": (2, 5, 2),
        "landings": (2, 3, 1),
    }
    assert {each.rule: each.legs for each in answer.totals}["week"] == ("L6.8",)
    senior = Engine(own).headroom(replace(ROSTER, attributes={"senior": "true"}), at(3, 9))
    assert figures(senior)["seniors"] == (240, 300, 60)


def test_later_work_counts_only_while_a_window_holds_both(own):
    roster = replace(ROSTER, legs=[flight(8, 8, 9)])
    rooms = [figures(Engine(own).headroom(roster, at(1, hour)))["week"][2] for hour in (0, 8, 11, 17, 23)]
    assert rooms == [1200, 1200, 1020, 660, 660]


def test_a_window_that_reaches_past_the_history_says_so(own):
    history = History(totals=[Total(at(1, 0) - timedelta(days=3), at(1, 0), block=timedelta(hours=2))])
    answer = Engine(own).headroom(replace(ROSTER, history=history), at(2, 0))
    unknown = {each.rule: each.unknown_before for each in answer.totals}
    assert (unknown["week"], unknown["reversed"]) == (at(1, 0) - timedelta(days=3), None)
    assert "may have less room" in answer.assumptions[-1]


def test_an_instant_after_the_roster_is_noted_and_one_before_it_is_refused(own):
    assert "taken to be free" in Engine(own).headroom(ROSTER, at(20, 0)).assumptions[0]
    assert figures(Engine(own).headroom(Roster("B", "KEF", []), at(2, 0)))["week"] == (0, 1200, 1200)
    with pytest.raises(InputError, match="begins at 2027-03-01T00:00Z"):
        Engine(own).headroom(ROSTER, at(1, 0) - timedelta(hours=1))


def from_request(name):
    return read_roster(ParseDict(json.loads((FAULTS / name).read_text())["rosters"][0], model_pb2.Roster()), "roster")


def test_a_later_trip_leaves_five_hours_where_the_margin_shows_fifteen():
    answer = Engine(FAULTS / "acme.yaml").headroom(from_request("remaining-hours.json"), at(2, 15))
    assert figures(answer)["block_28_days"] == (85 * 60, 100 * 60, 5 * 60)


def test_someone_with_only_days_off_has_totals_too():
    roster = from_request("no-readings.json")
    assert all(isinstance(each, Activity) for each in roster.activities)
    assert figures(Engine(FAULTS / "acme.yaml").headroom(roster, at(2, 12)))["block_28_days"] == (5700, 6000, 300)


@pytest.mark.slow
def test_a_server_gives_the_same(own):
    with running_server(own) as server, Client(server.address, "own") as client:
        assert client.headroom(ROSTER, at(3, 9)) == Engine(own).headroom(ROSTER, at(3, 9))


@pytest.mark.slow
@pytest.mark.parametrize("name", RULES)
def test_the_room_fits_and_a_minute_more_does_not(name):
    tried, failures = survey(name, 8, 2)
    assert tried.total() >= 5
    assert failures == []


def test_what_makes_the_totals_doubtful_is_said(own):
    def said(roster, rules=own):
        return " ".join(Engine(rules).headroom(roster, at(3, 12)).assumptions)

    coarse = History(totals=[Total(at(1, 0) - timedelta(days=30), at(1, 0), block=timedelta(hours=9))])
    twice = replace(ROSTER, legs=[*ROSTER.legs, replace(ROSTER.legs[0], id="again")])
    assert not any(words in said(ROSTER) for words in ("overlap", "not read", "as late", "No rule caps"))
    assert "Entries overlap" in said(twice)
    assert "less room: the code XYZ" in said(replace(ROSTER, unread=["the code XYZ"]))
    assert "as late in its period" in said(replace(ROSTER, history=coarse))
    assert "No rule caps" in said(ROSTER, "stockholm")


@pytest.mark.slow
def test_a_replay_under_other_caps_lists_them(own, tmp_path):
    log, more = tmp_path / "log.jsonl", tmp_path / "more.yaml"
    more.write_text(OWN + '  fresh: {level: leg, require: "rolling(flying, 72:00) <= 18:00"}\n')
    with running_server(own, args=["--decision-log", log]) as server, Client(server.address, "own") as client:
        client.headroom(ROSTER, at(3, 9))
    same, other = (CliRunner().invoke(app, ["replay", str(log), "--rules", str(rules)]) for rules in (own, more))
    assert (same.exit_code, other.exit_code) == (0, 1)
    assert "5:00 used of 18:00" in other.stdout and "(week)" not in other.stdout

import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from typer.testing import CliRunner

from legality import (
    Activity,
    Binding,
    Client,
    Engine,
    History,
    InputError,
    Leg,
    Pairing,
    Roster,
    Total,
    hookimpl,
    write_pairings,
)
from legality.cli.main import app
from legality.document import Place, Text
from legality.rules.compiling.syntax import parse, written
from legality.service.launch import running_server

RULES = """\
schema: 1
duties: {break: connection.length >= 9:00}
attributes:
  heavy: {type: truth, default: leg.block > 1:30}
parameters:
  cut:
    value: "1:00"
    values:
      2027-01-12: "2:00"
  spare: "0:30"
  hubs: [LIS, BCN]
tables:
  longest:
    source: Table 1
    columns: [MAD, other]
    rows:
      1: ["9:00", "8:00"]
      from 2:
        - "5:00"
        - no
totals:
  flying: {level: leg, history: block, add: [{from: leg.departure, to: leg.arrival}]}
define:
  duty.longest: longest[duty.sectors, duty.origin] - (cut if duty.sectors > 0 else spare)
  duty.serial: previous(duty.serial, 0) + 1
rules:
  max_day: {level: duty, require: duty.length <= duty.longest}
  week: {level: leg, require: "rolling(flying, 48:00) <= 9:00"}
  far: {level: leg, when: leg.origin == "JFK", require: leg.heavy}
  min_rest: {level: rest, require: rest.length >= 10:00}
"""


def at(day, hour):
    return datetime(2027, 1, day, tzinfo=UTC) + timedelta(hours=hour)


LEGS = (
    Leg("L1", "MAD", "BCN", at(11, 8), at(11, 9)),
    Leg("L2", "BCN", "LIS", at(11, 10), at(11, 12)),
    Leg("L3", "LIS", "MAD", at(12, 9), at(12, 10.5)),
)
TRIP = Pairing("P1", "MAD", LEGS)


@pytest.fixture(scope="module")
def rules(tmp_path_factory):
    (path := tmp_path_factory.mktemp("rules") / "own.yaml").write_text(RULES)
    return path


@pytest.fixture(scope="module")
def engine(rules):
    return Engine(rules)


def below(step, kind):
    return [(each.name, each.value, each.place.rpartition(":")[2]) for each in step.walk() if each.kind == kind]


@pytest.mark.parametrize(
    ("expression", "level", "values"),
    [
        ("leg.block", "leg", [(("L1",), 60), (("L2",), 120), (("L3",), 90)]),
        ("sit.length", "sit", [(("L1", "L2"), 60)]),
        ("rest.length", "rest", [(("L2", "L3"), 21 * 60)]),
        ("duty.origin in hubs", "duty", [(("L1", "L2"), False), (("L3",), True)]),
        ("duty.origin", "duty", [(("L1", "L2"), "MAD"), (("L3",), "LIS")]),
        ("cut", "duty", [(("L1", "L2"), 60), (("L3",), 120)]),
        ("duty.serial", "duty", [(("L1", "L2"), 1), (("L3",), 2)]),
        ("streak(leg.block > 1:00)", "leg", [(("L1",), 0), (("L2",), 1), (("L3",), 2)]),
        ("day.total(flying)", "day", [(("L1", "L2"), 180), (("L3",), 90)]),
        ('longest[2, "LIS"]', "pairing", [(("L1", "L2", "L3"), None)]),
        ("1 + 2", "pairing", [(("L1", "L2", "L3"), 3)]),
    ],
)
@pytest.mark.parametrize("trace", [False, True])
def test_an_expression_has_a_value_at_each_place(engine, expression, level, values, trace):
    (found,) = engine.evaluate(expression, [TRIP], trace=trace)
    assert (found.id, found.level) == ("P1", level)
    assert [(each.legs, each.value) for each in found.values] == values


def test_a_mistake_names_its_column_even_with_nothing_to_evaluate(engine):
    with pytest.raises(InputError, match=r"the expression:1:5: unknown name 'duty.lenght'.*duty.length"):
        engine.evaluate("1 + duty.lenght", [])


def test_a_roster_with_no_work_has_days_and_no_legs(engine):
    idle = Roster("A", "MAD", [], [Activity("O", "off", at(11, -1), at(12, -1))], start=at(11, -1), end=at(13, -1))
    assert [each.value for each in engine.evaluate("day.is_off", [idle])[0].values] == [True, False]
    assert engine.evaluate("leg.block", [idle, Roster("B", "MAD", [], [])])[0].values == ()
    assert engine.check([idle], trace="max_day")[0].traces[0].note == "there is no duty to judge"


def test_a_trace_has_the_cell_and_the_dated_value_at_their_lines_and_no_other_branch(engine):
    first, second = engine.evaluate("duty.longest", [TRIP], trace=True)[0].values
    assert below(first, "cell") == [("longest[from 2, MAD]", 300, "19")]
    assert below(second, "cell") == [("longest[1, other]", 480, "17")]
    assert (below(first, "parameter"), below(second, "parameter")) == ([("cut", 60, "7")], [("cut", 120, "9")])


def test_an_override_is_named_as_the_place(rules):
    (trace,) = Engine(rules, overrides={"cut": "3:00"}).check([TRIP], trace="max_day")[0].traces
    assert (trace.kept, trace.actual, trace.limit) == (False, 240, 120)
    assert [each.place for each in trace.steps[1].walk() if each.kind == "parameter"] == ["--set cut=3:00"]


def test_a_window_lists_what_each_leg_and_the_history_add(engine):
    history = History(totals=[Total(at(10, 20), at(11, 0), block=timedelta(hours=3))])
    (trace,) = engine.check([Roster("A", "MAD", [TRIP], [], history=history, start=at(11, 0))], trace="week")[0].traces
    members = [(each.legs, each.value) for each in trace.steps[0].walk() if each.kind == "member"]
    assert members == [(("L1",), 60), (("L2",), 120), (("L3",), 90), ((), 180)]


def test_neighbours_and_aggregates_lead_to_the_member_that_was_read(engine):
    def members(expression):
        found = engine.evaluate(expression, [TRIP], trace=True)[0].values
        return [[each.legs for each in value.steps if each.kind == "member"] for value in found]

    assert members("previous(leg.block, 0:00)") == [[], [("L1",)], [("L2",)]]
    assert members("next(duty.sectors, 0)") == [[("L3",)], []]
    assert members("previous(duty.sectors)") == [[("L1", "L2")]]
    assert members("next(rest.length, 0:00)") == [[("L2", "L3")], []]
    assert members("pairing.max(leg.block)") == [[("L2",)]]
    assert members("pairing.count(leg where leg.block > 1:00)") == [[("L2",), ("L3",)]]
    assert members("latest(leg.origin where leg.block > 1:30, crew.base)") == [[], [("L2",)], [("L2",)]]


def test_an_attribute_is_stated_or_has_its_defaults_steps(engine):
    trip = replace(TRIP, legs=(replace(LEGS[0], attributes={"heavy": "true"}), *LEGS[1:]))
    stated, default, _ = (each.steps[0] for each in engine.evaluate("leg.heavy", [trip], trace=True)[0].values)
    assert (stated.value, stated.note, stated.steps) == (True, "stated", ())
    assert (default.value, default.note, default.steps[0].name) == (True, "the default", "leg.block")


def test_a_rule_that_applies_nowhere_shows_its_condition(engine):
    (trace,) = engine.check([TRIP], trace="far")[0].traces
    assert "applies nowhere" in trace.note
    assert [(each.kind, each.value, each.steps[0].value) for each in trace.steps] == [("when", False, "MAD")]


def test_a_plugins_limit_is_the_one_shown(rules):
    class Stricter:
        @hookimpl
        def bind(self):
            return Binding()

        @hookimpl
        def extend(self, rules):
            rules.adjust_limit("min_rest", lambda limit: limit + 720)
            rules.rule("never", lambda pairing: False, message="no")

    engine = Engine(rules, plugins=[Stricter()])
    (trace,) = engine.check([TRIP], trace="min_rest")[0].traces
    assert (trace.limit, trace.steps[1].value, trace.steps[1].note) == (1320, 1320, "a plugin adjusts it, from 10:00")
    assert [(each.kept, each.place) for each in engine.check([TRIP], trace="never")[0].traces] == [(False, "a plugin")]


def test_an_unknown_rule_gets_a_suggestion(engine):
    with pytest.raises(InputError, match="did you mean 'max_day'"):
        engine.check([TRIP], trace="maxday")


@pytest.mark.parametrize(
    "text",
    [
        "a - (b - c) * -(d + e)",
        "(a if b else c) if (d if e else f) else g if h else i",
        "not (a or b) and not not c and (d < e) == (not f)",
        'f(a where b not in ["x", 2], t[1:00, c])',
    ],
)
def test_an_expression_is_written_back_with_the_brackets_that_it_needs(text):
    assert written(parse(Text(text, Place("test")))) == text


@pytest.mark.slow
def test_the_commands_give_json_and_only_what_is_asked_for(rules, tmp_path):
    write_pairings(tmp_path / "plan.json", [TRIP, replace(TRIP, id="P2")])
    given = [str(tmp_path / "plan.json"), "--rules", str(rules), "--only", "P2"]
    (result,) = json.loads(CliRunner().invoke(app, ["eval", "sit.length", *given, "--json"]).stdout)["results"]
    assert (result["id"], [(each["legs"], each["value"]) for each in result["values"]]) == ("P2", [(["L1", "L2"], 60)])
    printed = CliRunner().invoke(app, ["check", *given, "--trace", "max_day"]).stdout
    assert "own.yaml:19; Table 1" in printed
    assert "P1" not in printed
    (result,) = json.loads(CliRunner().invoke(app, ["check", *given, "--trace", "max_day", "--json"]).stdout)["results"]
    assert result["traces"][0]["limit"] == 240
    assert "has no pairing or roster 'P3'" in CliRunner().invoke(app, ["check", *given, "--only", "P3"]).stderr


@pytest.mark.slow
def test_a_server_gives_the_same(rules, engine):
    subjects = [Roster("A", "MAD", [TRIP], []), TRIP]
    with running_server(rules) as server, Client(server.address, "own") as client:
        assert client.check(subjects, trace="max_day") == engine.check(subjects, trace="max_day")
        for expression in ("duty.longest", "duty.origin", "day.is_off"):
            assert client.evaluate(expression, subjects, trace=True) == engine.evaluate(
                expression, subjects, trace=True
            )
        with pytest.raises(InputError, match="unknown name 'nope'"):
            client.evaluate("nope", subjects)

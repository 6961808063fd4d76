"""A layer or a plugin cannot loosen the law unseen, by redefining a word or a section that the law reads."""

import warnings
from pathlib import Path

import numpy as np
import pytest

from legality import Activity, Engine, InputError, Roster, read_rosters
from legality.authoring.lint import lint
from tests.legality.plugins.test_plugins import plugin
from tests.legality.trips import at, broken, leg, trip, write_rules

FAULTS = Path(__file__).parents[3] / "faults"
GUARDS = FAULTS / "guards"
LAW = """
regulator: true
duties: {break: "connection.free_time >= 9:00", report: "1:00"}
define: {period.light_days: "period.count(day where day.duty_time < 1:00)"}
rules:
  free: {level: week, require: week.free_days >= 2}
  light: {level: week, require: week.light_days >= 2}
  marked: {level: week, require: week.days_off >= 1}
  rested: {level: duty, require: duty.time_rested >= 20:00}
  rounded: {level: duty, require: "round(hours(duty.length)) <= 5"}
"""
OFFICE = [Activity(f"G{day}", "ground", at(f"{day} 09:00"), at(f"{day} 15:00")) for day in range(11, 17)]
WEEK = Roster("C1", "KEF", [], OFFICE, start=at("11 00:00"), end=at("18 00:00"))
ALL = ["free", "light", "marked", "rested", "rounded"]


@pytest.fixture
def layered(tmp_path):
    def engine(text, **more):
        write_rules(tmp_path, LAW, "law")
        return Engine(write_rules(tmp_path, f"extends: [law.yaml]\n{text}", "op"), **more)

    return engine


def judged(rosters, rules, **more):
    engine = Engine(rules, **more)
    return engine.check(read_rosters(GUARDS / f"{rosters}.csv"))[0]


def test_light_days_are_no_free_days_to_the_working_time_rules():
    light, plain = (judged("six-days-off", GUARDS / f"{name}.yaml") for name in ("light-days", "plain"))
    assert light.violations == plain.violations and "free_days_month" in {each.rule for each in light.violations}
    notes = lint(GUARDS / "light-days.yaml", [], {}).notes
    assert any("eu-working-time keep their own meaning of 'day.is_free'" in str(note) for note in notes)


REDEFINED = [
    ("day.is_free", "day.duty_time <= 6:00", "free", "week", "week.free_days == 7"),
    ("day.has_duty", "false", "free", "week", "week.free_days == 7"),
    ("period.free_days", "7", "free", "week", "week.free_days == 7"),
    ("week.free_days", "7", "free", "week", "week.free_days == 7"),
    ("week.light_days", "period.days", "light", "week", "week.light_days == 7"),
    ("period.duty_time", "0:00", "light", "day", "day.duty_time == 0:00"),
    ("day.is_off", "day.is_free", "marked", "week", "week.days_off == 1"),
    ("duty.time_rested", "99:00", "rested", "duty", "duty.time_rested == 99:00"),
]


@pytest.mark.parametrize(("name", "value", "rule", "level", "own"), REDEFINED)
def test_a_layers_meaning_serves_its_own_rules_and_the_laws_only_by_derogation(layered, name, value, rule, level, own):
    rules = f"rules: {{own: {{level: {level}, require: '{own}'}}}}"
    assert broken(layered(f"define: {{{name}: '{value}'}}\n{rules}"), WEEK) == ALL
    eased = layered(f"define: {{{name}: {{value: '{value}', derogation: CAA 12}}}}\n{rules}")
    assert broken(eased, WEEK) == [each for each in ALL if each != rule]
    assert [(each.name, each.reason) for each in eased.check([WEEK])[0].derogations] == [(name, "CAA 12")]


def test_a_layers_costs_get_its_meaning_which_may_build_on_the_laws(layered):
    text = """
define: {day.is_free: "week.light_days >= 1"}
cost: {plus: {free: {week: 10 * week.free_days}}}"""
    (verdict,) = layered(text).check([WEEK])
    assert (verdict.cost, "free" in {each.rule for each in verdict.violations}) == (70, True)


def test_a_file_before_the_law_a_topic_and_a_second_regulator_are_layers_too(tmp_path):
    write_rules(tmp_path, LAW, "law")
    loose = "define: {day.is_free: 'true', duty.time_rested: '99:00'}"
    (tmp_path / "topic.yaml").write_text(loose)
    write_rules(tmp_path, loose, "early")
    for text in ("[early.yaml, law.yaml]", "[law.yaml]\ntopics: [topic.yaml]", f"[law.yaml]\nregulator: true\n{loose}"):
        assert broken(Engine(write_rules(tmp_path, f"extends: {text}")), WEEK) == ALL


def test_a_regulator_keeps_the_meanings_of_the_files_that_it_extends(tmp_path):
    write_rules(tmp_path, "define: {day.is_free: 'true'}", "words")
    assert "free" not in broken(Engine(write_rules(tmp_path, f"extends: [words.yaml]{LAW}")), WEEK)


def test_an_attribute_does_not_stand_in_for_a_word_of_the_timeline(layered):
    assert broken(layered("attributes: {time_rested: {level: duty, type: duration, default: '99:00'}}"), WEEK) == ALL


def test_a_plugins_facts_and_functions_serve_only_the_layers_rules(layered):
    def extend(rules):
        rules.fact("day.is_free", lambda days: days > 0, type="truth", inputs=["day.weekday"])
        rules.fact("week.light_days", lambda days: days, type="number", inputs=["week.days"])
        rules.fact("duty.time_rested", lambda length: length + 9000, type="duration", inputs=["duty.length"])
        rules.function("round", np.zeros_like, takes=["number"], type="number")

    text = """rules:
  days: {level: week, require: week.free_days + week.light_days == 14}
  own: {level: duty, require: round(hours(duty.length)) == 0 and duty.time_rested > 99:00}"""
    assert broken(layered(text, plugins=[plugin(extend)]), WEEK) == ALL


def test_duties_that_cut_more_than_the_regulators_are_set_aside_with_a_warning():
    with pytest.warns(UserWarning, match=r"duties.yaml:5:20: the 'break_on_ground' .* is set aside"):
        verdict = judged("ground", GUARDS / "duties.yaml")
    assert verdict.violations == judged("ground", "easa").violations != ()
    assert any("is set aside" in note for note in verdict.assumptions)


@pytest.mark.parametrize(
    ("duties", "gap", "lengths", "warns"),
    [
        ("break: 'connection.free_time >= 2:00'", 4, [420], True),
        ("break: 'connection.free_time >= 2:00', derogation: CAA 12", 4, [120, 120], False),
        ("break: 'connection.free_time >= 12:00'", 11, [840], False),
        ("break: 'connection.airport == \"BCN\"'", 4, [420], True),
        ("break: 'connection.airport == \"LIS\"'", 11, [840], True),
        ("report: '0:10'", 4, [420], True),
        ("report: '0:10', derogation: CAA 12", 4, [370], False),
        ("report: '1:30', release: '0:30'", 4, [480], False),
    ],
)
def test_a_layers_duties_hold_only_as_far_as_they_are_stricter(layered, duties, gap, lengths, warns):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        engine = layered(f"duties: {{{duties}}}\nrules: {{long: {{level: duty, require: duty.length >= 0:00}}}}")
    (verdict,) = engine.check([trip(leg("MAD-BCN", "11 07:00"), leg("BCN-MAD", f"11 {8 + gap}:00"))], explain=True)
    assert [each.actual for each in verdict.readings if each.rule == "long"] == lengths
    assert (bool(caught), bool(verdict.derogations)) == (warns, "derogation" in duties)


def test_a_derogation_of_duties_must_name_its_approval(layered):
    with pytest.raises(InputError, match="'yes' names no approval"):
        layered("duties: {report: '0:10', derogation: yes}")


def test_a_report_time_that_is_the_operators_to_choose_stands_and_is_named(tmp_path):
    engine = Engine(write_rules(tmp_path, "extends: [easa]\nduties: {report: '0:40'}"))
    (verdict,) = engine.check([trip(leg("MAD-BCN", "11 07:00"))], explain=True)
    assert [each.actual for each in verdict.readings if each.rule == "max_daily_fdp"] == [100]
    assert any("usual report time is as rules has it" in note for note in verdict.assumptions)


def test_a_verdict_names_the_choices_that_it_rests_on(tmp_path):
    off = "The kind 'simulator' counts as 'off' for the regulator's rules, as op chose"
    assert [off in judged(name, GUARDS / "sim-off.yaml").assumptions for name in ("sim", "over")] == [True, False]
    bunks = {"usual_extra_pilots": 2, "usual_rest_facility": 1}
    layer = write_rules(tmp_path, f"extends: [far117]\nparameters: {bunks}")
    assert not judged("over", "far117").legal
    for verdict in (judged("over", "far117", overrides=bunks), judged("over", layer)):
        assert verdict.legal and all(any(f"'{name}'" in note for note in verdict.assumptions) for name in bunks)


def test_an_overrun_into_a_day_off_can_be_priced_and_the_law_does_not_count_that_day(layered):
    late = Activity("G", "ground", at("12 22:00"), at("13 01:00"))
    roster = Roster(
        "C1", "KEF", [], [late, Activity("O", "off", at("13 00:00"), at("14 00:00"))], start=WEEK.start, end=WEEK.end
    )
    assert broken(layered(""), roster) == ["days_off_kept"]
    overrun = "duty.release - duty.first(leg.day_off_begins)"
    pay = f"cost: {{plus: {{overrun: {{duty: '2 * minutes(max({overrun}, 0:00))'}}}}}}"
    for rule, more in (("disabled: true", []), (f"level: duty, require: '{overrun} <= 0:59'", ["days_off_kept"])):
        engine = layered(f"rules: {{days_off_kept: {{{rule}}}}}\n{pay}")
        (verdict,) = engine.check([roster])
        assert (broken(engine, roster), verdict.cost) == ([*more, "marked"], 120)
        assert any("days_off_kept is replaced or disabled" in note for note in verdict.assumptions)


def test_the_working_time_rules_keep_their_days_off_where_the_built_in_rule_is_relaxed(tmp_path):
    relax = FAULTS / "language" / "relax.yaml"
    engine = Engine(write_rules(tmp_path, f"extends: ['{relax}', eu-working-time]"))
    days = Activity("O", "off", at("2027-02-02 00:00"), at("2027-02-09 00:00"))
    for end, expected in (("01 23:59", []), ("02 00:30", ["free_days_month"])):
        work = Activity("G", "ground", at("2027-02-01 20:00"), at(f"2027-02-{end}"))
        roster = Roster("C1", "KEF", [], [work, days], start=at("2027-02-01 00:00"), end=at("2027-03-01 00:00"))
        assert broken(engine, roster) == expected

"""`legality test` as a test runner, groups of operators, and mistakes that authors make."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

from legality import Engine, InputError
from tests.legality.trips import write_rules

FAULTS = Path(__file__).parents[2] / "faults"
GROUP = FAULTS / "plugins" / "grp.yaml"
SUITE = r"""
parameters: {least: "0:30"}
attributes:
  needs: {type: list, default: []}
  skills: {level: crew, type: list, default: []}
rules:
  sits: {level: sit, require: sit.length >= least}
  skilled: {level: leg, when: '"LVO" in leg.needs', require: '"LVO" in crew.skills'}
tests:
  base: MAD
  cases:
    - {name: Good lists, crew: {skills: [ETOPS, LVO]}, days: "MAD-BCN 09:00-10:00 needs=[A, LVO]", expect: legal}
    - {name: "wrong <&\x01>", days: MAD-BCN-MAD 09:00-10:00, expect: legal}
    - {name: shorthand, days: MAD-BCN soon, expect: legal}
    - {name: schema, days: MAD-BCN 09:00-10:00, expected: legal}
    - {name: override, set: {lest: 1}, days: MAD-BCN 09:00-10:00, expect: legal}
    - {name: rule, days: MAD-BCN 09:00-10:00, expect: [sit]}
    - {name: a comma, unquoted, days: MAD-BCN 09:00-10:00, expect: legal}
    - {name: about, about: [sit], days: MAD-BCN 09:00-10:00, expect: legal}
    - no case at all
    - {name: good too, days: "MAD-BCN 09:00-10:00 needs=A,LVO", expect: [skilled]}
"""


def test_a_broken_case_fails_alone_and_a_failure_shows_its_trace(run, tmp_path):
    result = run("test", write_rules(tmp_path, SUITE), "--junit", tmp_path / "out.xml")
    assert result.exit_code == 1 and "2 of 10 cases passed" in result.output
    assert "least = 0:30" in result.output and "skilled on" not in result.output
    root = ElementTree.parse(tmp_path / "out.xml").getroot()
    assert [root.get(key) for key in ("tests", "failures", "errors")] == ["10", "1", "7"]
    assert root[0][1].get("name") == r"wrong <&\x01>" and "least = 0:30" in root[0][1][0].text
    assert "1 of 2 cases passed" in run("test", FAULTS / "language" / "onecase.yaml").output


def test_only_chooses_cases_by_name(run, tmp_path):
    rules = write_rules(tmp_path, SUITE)
    result = run("test", rules, FAULTS / "language" / "onecase.yaml", "--only", "good")
    assert (result.exit_code, result.output) == (0, "rules: 2 of 2 cases passed\n")
    for flags in (("--only", "no such name"), ("--only", ""), ("--junit", rules)):
        assert run("test", rules, *flags).exit_code == 2


def test_show_gives_every_operator_and_category(run):
    shown = json.loads(run("show", GROUP, "--json").output)
    own = {(crew["operator"], crew["category"]): crew["parameters"][-1] for crew in shown["crews"]}
    assert len(own) == 6 and own["norte", "flight"]["value"] == "0:30"
    assert (own["sur", "flight"]["value"], own["sur", "flight"]["layer"]) == ("0:45", "grp, operator sur")
    assert "min_sit sur cabin 0:35 grp, category cabin" in " ".join(run("show", GROUP).output.split())


@pytest.mark.slow
def test_lint_warns_where_one_layer_undoes_another(run, tmp_path):
    result = run("lint", GROUP)
    assert result.exit_code == 1 and "undoes that of 0:45 from grp, operator sur" in result.output
    settled = GROUP.read_text().replace('"0:45"}}', '"0:45"}, categories: {cabin: {parameters: {min_sit: "0:35"}}}}')
    (tmp_path / "grp.yaml").write_text(settled)
    assert run("lint", tmp_path / "grp.yaml").exit_code == 0
    later = write_rules(tmp_path, 'extends: [grp.yaml]\nparameters: {min_sit: "0:25"}')
    assert "of 0:25 from rules undoes that of 0:45" in run("lint", later).output
    for name, most in (("one", 3), ("two", 4)):
        write_rules(tmp_path, f"rules: {{most: {{level: duty, require: duty.sectors <= {most}}}}}", name)
    assert "from two undoes that from one" in run("lint", write_rules(tmp_path, "extends: [one.yaml, two.yaml]")).output


@pytest.mark.parametrize(
    ("when", "noted"),
    [("not day.any(leg.deadhead)", True), ("day.count(duty) == 1", True), ("day.any(leg.deadhead)", False)],
)
def test_lint_names_a_rule_that_is_off_on_a_last_day(run, tmp_path, when, noted):
    rules = write_rules(tmp_path, f"rules: {{r: {{level: day, when: {when}, require: day.block <= 5:00}}}}")
    assert ("'r' is off on a trip's first and last days" in run("lint", rules).output) is noted


@pytest.mark.parametrize(
    ("band", "starts", "noted"),
    [("23:00, 06:30", "00:00", True), ("23:00, 06:30", "12:00", False), ("22:00, 00:00", "00:00", False)],
)
def test_lint_names_a_rule_that_misses_a_first_night(run, tmp_path, band, starts, noted):
    rule = f'{{level: day, day_starts: "{starts}", require: "streak(day.duty_between({band}) > 0:00) <= 2"}}'
    assert ("'r' does not see the night" in run("lint", write_rules(tmp_path, f"rules: {{r: {rule}}}")).output) is noted


def test_mistakes_get_their_own_cure(run, tmp_path):
    assert "the name 'duty.airport_standby' is taken" in run("lint", FAULTS / "language" / "clash.yaml").output
    assert "a comma in quotes" in run("lint", FAULTS / "language" / "comma.yaml").output
    assert Engine(FAULTS / "language" / "monthday.yaml").name == "monthday"
    for text, words in (
        ("cost: {plus: {x: {day: max(1, 2)}}}", "a comma in quotes"),
        ("parameters: {fleets: a320, b738}", "a comma in quotes"),
        ("cost: {plus: {x: {day: rate[1]}}}", r"a '\[' in quotes"),
        ("parameters: {<<: 3}", "merges keys and values"),
    ):
        with pytest.raises(InputError, match=words):
            Engine(write_rules(tmp_path, text))


def test_lint_goes_on_after_a_value_that_a_comma_has_cut(run, tmp_path):
    text = "rules:\n  a: {level: duty, require: 'true', message: one, two, three}\n  b: {level: duty}\n"
    text += "tests:\n  base: MAD\n  cases: [{name: one, two, days: off, expect: legal}]"
    output = run("lint", write_rules(tmp_path, text)).output
    assert output.count("a comma in quotes") == 3 and "lacks 'require'" in output


def test_the_merge_key_works_as_in_yaml(tmp_path):
    text = """
    rules:
      one: &one {level: duty, source: A, require: duty.sectors <= 1}
      two: &two {require: duty.sectors <= 2, <<: *one}
      three: {<<: [*two, *one], source: C}
    """
    found = [(rule.source, rule.require[-1]) for rule in Engine(write_rules(tmp_path, text)).describe().rules[-3:]]
    assert found == [("A", "1"), ("A", "2"), ("C", "2")]


@pytest.mark.parametrize("term", ["day: 20 if day.is_off else 0", "roster: 20"])
def test_explain_shows_the_accounts_of_a_roster_of_only_time_off(run, tmp_path, term):
    (tmp_path / "off.csv").write_text("crew,base,kind,start,end\nC,MAD,off,2027-01-11T00:00,2027-01-12T00:00\n")
    rules = write_rules(tmp_path, f"cost: {{plus: {{pay: {{{term}}}}}}}")
    assert "from the accounts pay 20.00" in run("check", tmp_path / "off.csv", "--rules", rules, "--explain").output

import json

import jsonschema
import pytest
import yaml

from legality import write_pairings
from legality.rules.loading.library import SHIPPED
from tests.legality.formats.rosters.test_rosters import EXAMPLE
from tests.legality.trips import leg, trip, write_rules

RULES = """
parameters: {most: 2}
rules:
  most: {level: duty, require: duty.legs <= most}
  never: {level: leg, require: leg.block <= 9:00}
"""


def with_cases(folder, cases):
    (folder / "rules.test.yaml").write_text(f"schema: 1\nbase: MAD\ncases:\n{cases}")
    return write_rules(folder, RULES)


def test_test_reports_rules_that_no_case_has_seen_both_ways(run, tmp_path):
    cases = "- {name: a, days: MAD-BCN 08:00-09:00, expect: legal}\n"
    cases += "- {name: b, days: MAD-BCN-MAD-BCN 08:00+5:00, expect: [most]}"
    result = run("test", with_cases(tmp_path, cases))
    assert (result.exit_code, result.stdout) == (0, "rules: 2 of 2 cases passed\n  no case has seen never fail\n")


@pytest.mark.parametrize(
    ("expectation", "words"),
    [
        ("expect: legal", "most was not expected to break"),
        ("expect: [most, never]", "never did not break"),
        ("expect: illegal, ignore: [most]", "expected to be illegal"),
        ("expect: illegal, limits: {most: 3}", "the limit of most is 2, not 3"),
        ("expect: illegal, values: {never: '1:01'}", "the value of never is 1:00, not 1:01"),
        ("expect: illegal, sources: {most: elsewhere}", "the source of most is rules, not elsewhere"),
        ("expect: illegal, warns: [most]", "most did not warn"),
        ("expect: illegal, cost: 1", "the cost is 0.00, not 1"),
    ],
)
def test_a_wrong_expectation_fails_its_case(run, tmp_path, expectation, words):
    result = run("test", with_cases(tmp_path, f"- {{name: three, days: MAD-BCN-MAD-BCN 08:00+5:00, {expectation}}}"))
    assert result.exit_code == 1
    assert "rules.test.yaml:4:10: FAILED: three\n" in result.stdout
    assert words in result.stdout


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("days: MAD-BCN 8-9, expect: legal", "4:19: the times are missing"),
        ("days: stanby 08:00-09:00, expect: legal", "did you mean 'standby'"),
        ("days: MAD-BCN 08:00-09:00 deadhed, expect: legal", "did you mean 'deadhead'"),
        ("days: {1-5: MAD-BCN 08:00-09:00}, expect: legal", "names no days"),
        ("days: {2027-03-28: MAD-BCN 02:30-04:00}, expect: legal", "never happened at MAD"),
        ("days: MAD-BCN 08:00-09:00, expect: [mots]", "did you mean 'most'"),
        ("days: MAD-BCN 08:00-09:00, expect: legal, set: {mots: 1}", "did you mean 'most'"),
        ("days: MAD-BCN 08:00-09:00", "lacks 'expect'"),
    ],
)
def test_a_broken_case_fails_with_its_place(run, tmp_path, case, words):
    result = run("test", with_cases(tmp_path, f"- {{name: x, {case}}}"))
    assert result.exit_code == 1
    assert "rules.test.yaml:4:" in result.stdout
    assert words in result.stdout


def test_airport_codes_are_read_in_any_case(run, tmp_path):
    rules = with_cases(tmp_path, "- {name: a, base: mad, days: mad-bcn-Mad 08:00-11:00, expect: legal}")
    rules.write_text("schema: 1\nextends: gerad")
    assert run("test", rules).exit_code == 0


def test_a_ruleset_without_cases_does_not_pass(run, tmp_path):
    result = run("test", write_rules(tmp_path, RULES))
    assert (result.exit_code, "write some in" in result.stderr) == (2, True)


def test_lint_finds_the_mistake_in_each_rule_and_layer(run, tmp_path):
    text = """
    extends: easa
    rules:
      one: {level: duty, require: duty.sector <= 4}
      two: {level: duty, require: duty.length <= 13}
    categories:
      cabin: {parameters: {min_rest_away: "9:00"}}
    """
    result = run("lint", write_rules(tmp_path, text))
    assert result.exit_code == 2
    for words in ("did you mean 'duty.sectors'", "cannot join a duration and a number", "state the approval"):
        assert result.stderr.count(words) == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("parameters: {spare: 1}", "1:14: nothing uses the parameter 'spare'"),
        ("tables: {t: {rows: {1: 1}}}", "nothing uses the table 't'"),
        (
            "tables: {t: {rows: {1-2: 1, from 4: 2}}}\nrules: {r: {level: duty, require: '1 < t[duty.legs]'}}",
            "between 2 and 4",
        ),
        (
            "tables: {t: {rows: {06:00-21:59: 1, 22:00-04:59: 2}}}\n"
            "rules: {r: {level: duty, require: '1 < t[clock(duty.report, crew.base)]'}}",
            "between 04:59 and 06:00",
        ),
        ("rules: {r: {level: duty, require: duty.block >= 2:00, monotone: true}}", "'r' is not monotone"),
        ("rules: {r: {level: pairing, require: pairing.destination != 'OSL', monotone: true}}", "'r' is not monotone"),
    ],
)
def test_lint_doubts_what_loads_but_cannot_be_meant(run, tmp_path, text, words):
    result = run("lint", write_rules(tmp_path, text))
    assert (result.exit_code, result.stdout.count("\n")) == (1, 2)
    assert words in result.stdout


def test_lint_accepts_a_true_claim_of_monotonicity(run, tmp_path):
    rules = write_rules(tmp_path, "rules: {r: {level: duty, require: duty.block <= 2:00, monotone: true}}")
    assert run("lint", rules).exit_code == 0


def test_show_gives_each_value_on_a_date_with_its_layer_and_the_derogations(run, tmp_path):
    text = """
    extends: easa-short-haul
    parameters:
      frm: {value: true, derogation: Approval 12}
      max_legs: {values: {2027-04-01: 5}}
    """
    arguments = "show", write_rules(tmp_path, text), "--category", "cabin", "--set", "max_sit=3:00", "--date"
    lines = [" ".join(line.split()) for line in run(*arguments, "2027-03-31").stdout.splitlines()]
    assert {"max_duties 5 easa-short-haul, category cabin", "max_sit 3:00 --set", "frm by rules Approval 12"} <= set(
        lines
    )
    assert any(line.startswith("max_legs 6 rules 5 from 2027-04-01") for line in lines)
    found = json.loads(run(*arguments, "2027-04-01", "--json").stdout)
    assert {each["name"]: each["value"] for each in found["parameters"]}["max_legs"] == "5"


def test_diff_names_the_edit_and_the_verdicts_and_costs_that_it_changes(run, tmp_path):
    pairings = [trip(leg("MAD-BCN", "11 07:00"), leg("BCN-MAD", f"11 {back}", "3:30")) for back in ("08:30", "09:00")]
    write_pairings(plan := tmp_path / "plan.json", pairings)
    after = write_rules(tmp_path, "extends: gerad\nparameters: {min_sit: 0:45}")
    lines = run("diff", "gerad", after, "--on", plan).stdout.splitlines()
    assert lines[1:4] == [
        "  parameter min_sit: 0:30 -> 0:45",
        "P: legal -> ILLEGAL",
        "  + Sit of 0:30 at BCN is under 0:45",
    ]
    assert lines[-1].startswith("1 of 2 pairings change: 1 become illegal and 0 become legal")
    after = write_rules(tmp_path, "extends: gerad\nparameters: {duty_guarantee: 5:00}")
    changes = json.loads(run("diff", "gerad", after, "--on", plan, "--json").stdout)["changes"]
    assert [each["accounts"] for each in changes] == [{"duty_pay": [270, 300]}] * 2


def test_check_explains_a_roster_file(run):
    result = run("check", EXAMPLE, "--rules", "easa", "--explain")
    lines = [" ".join(line.split()) for line in result.stdout.splitlines()]
    assert result.exit_code == 1
    assert "min_rest FAILS 10:00 12:00 -2:00 CRM XX301 ORO.FTL.235(a)(1)" in lines
    assert "fdp_acclimatised[06:00-13:29, up to 2] = 13:00" in lines


@pytest.mark.parametrize(("kind", "name"), [("ruleset", "easa-short-haul.yaml"), ("test", "easa-short-haul.test.yaml")])
def test_the_schemas_accept_files_as_an_editors_yaml_reader_sees_them(run, kind, name):
    document = json.loads(json.dumps(yaml.safe_load((SHIPPED / name).read_text())))
    validator = jsonschema.Draft202012Validator(json.loads(run("schema", kind).stdout))
    assert list(validator.iter_errors(document)) == []
    assert list(validator.iter_errors(document | {"nonsense": 1})) != []


@pytest.mark.parametrize(
    ("kind", "cure"),
    [("trainng", "did you mean 'training'?"), ("leave", 'time off is no leg, so write day.has("leave")')],
)
def test_lint_fails_on_a_kind_that_cannot_occur(run, tmp_path, kind, cure):
    text = "kinds: {training: {counts_as: ground}}\nrules: {r: {level: leg, source: x, require: leg.kind != '%s'}}"
    result = run("lint", write_rules(tmp_path, text % kind))
    assert result.exit_code == 1
    assert f"rules.yaml:2:54: this can never be '{kind}'; {cure}" in result.output
    assert run("lint", write_rules(tmp_path, text % "training")).exit_code == 0


def test_diff_sees_a_change_of_calendar(run, tmp_path):
    rule = "rules: {short: {level: day, require: day.block <= 1:30}}"
    before, after = write_rules(tmp_path, rule, "a"), write_rules(tmp_path, f"calendar: {{clock: UTC}}\n{rule}", "b")
    write_pairings(tmp_path / "plan.json", [trip(leg("MAD-BCN", "11 23:00", "2:00"))])
    result = run("diff", before, after, "--on", tmp_path / "plan.json")
    assert "calendar short is added" in result.stdout
    assert "2027-01-12: day.block <= 1:30 does not hold" in result.stdout


PROMISING = """
import legality

@legality.hookimpl
def bind():
    return legality.Binding()

@legality.hookimpl
def extend(rules):
    rules.rule("own", lambda pairing: len(pairing.legs) {}, message="Broken", monotone=True)
"""


@pytest.mark.parametrize(("test", "status"), [("<= 9", 0), ("!= 9", 1)])
def test_the_test_command_tries_a_plugins_claim_and_lint_notes_its_form(run, tmp_path, test, status):
    (plugin := tmp_path / "own.py").write_text(PROMISING.format(test))
    rules = write_rules(tmp_path, "rules: {}")
    rules.with_suffix(".test.yaml").write_text(
        "schema: 1\nbase: MAD\ncases: [{name: one leg, days: MAD-BCN 08:00-09:00, expect: legal}]\n"
    )
    tested, linted = (run(command, rules, "--plugin", plugin) for command in ("test", "lint"))
    assert (tested.exit_code, linted.exit_code) == (status, status)
    assert ("'own' is not monotone" in tested.stdout) == bool(status)
    assert "note: the search for pairings can learn 'own' only by trial: it is a function of the whole" in linted.stdout

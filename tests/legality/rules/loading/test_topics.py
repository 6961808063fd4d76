import pickle
import re

import pytest

from legality import Engine, InputError
from legality.authoring.lint import lint
from legality.authoring.testing import run_cases
from legality.document import load_document
from legality.rules.loading.library import SHIPPED, load_source

TOP = """schema: 1
regulator: true
topics: [law/sectors.yaml, law/pay.yaml]
duties: {break: connection.length >= 9:00, report: "1:00", release: "0:30"}
cost: {plus: {fee: {pairing: 5}}}
"""
SECTORS = """parameters:
  most: {value: 2, override: lower}
rules:
  sectors: {level: duty, require: duty.sectors <= most}
categories:
  cabin: {parameters: {most: 3}}
tests:
  base: MAD
  cases:
    - {name: two, days: MAD-BCN-MAD 07:00-10:00, expect: legal, cost: 25}
    - {name: three, days: MAD-BCN-MAD-BCN 07:00-12:00, expect: [sectors]}
    - {name: the cabin's three, category: cabin, days: MAD-BCN-MAD-BCN 07:00-12:00, expect: legal, cost: 8}
"""
PAY = """parameters: {rate: 10}
cost: {plus: {sectors: {leg: rate}}}
categories:
  cabin: {parameters: {rate: 1}}
"""


@pytest.fixture
def law(tmp_path):
    def write(top=TOP, sectors=SECTORS, pay=PAY):
        (tmp_path / "law").mkdir(exist_ok=True)
        for name, text in {"law.yaml": top, "law/sectors.yaml": sectors, "law/pay.yaml": pay}.items():
            (tmp_path / name).write_text(text)
        return tmp_path / "law.yaml"

    return write


def test_topics_are_one_layer_whose_cases_all_run(law):
    outcome = run_cases(load_source(law()), [], {})
    assert (outcome.cases, outcome.failures, outcome.unseen) == (3, [], {})
    assert {rule.layer for rule in Engine(law()).describe().rules} == {"built-in", "law"}


def test_the_top_file_guards_its_topics(law, tmp_path):
    law()
    (tmp_path / "air.yaml").write_text("schema: 1\nextends: law.yaml\nparameters: {most: 3}\n")
    with pytest.raises(InputError, match="can loosen the regulator's 'most'"):
        Engine(tmp_path / "air.yaml")


def test_a_figure_changes_the_revision_and_a_case_does_not(law):
    before = Engine(law()).revision
    assert pickle.loads(pickle.dumps(Engine(law()))).revision == before
    assert Engine(law(sectors=SECTORS.replace("name: two", "name: both"))).revision == before
    assert Engine(law(pay=PAY.replace("10", "11"))).revision != before


def test_the_topics_of_an_extended_file_are_watched_but_not_tested_again(law, tmp_path):
    law()
    cases = "tests: {base: MAD, cases: [{name: one, days: MAD-BCN 07:00-08:00, expect: legal}]}"
    (tmp_path / "air.yaml").write_text(f"schema: 1\nextends: law.yaml\n{cases}\n")
    source = load_source(tmp_path / "air.yaml")
    assert {path.name for path in source.paths} == {"air.yaml", "law.yaml", "sectors.yaml", "pay.yaml"}
    assert run_cases(source, [], {}).cases == 1


@pytest.mark.parametrize(
    ("files", "error"),
    [
        ({"pay": "parameters:\n  most: 4\n"}, r"pay.yaml:2:3: 'most' already stands at .*sectors.yaml:2:3"),
        ({"pay": "define:\n  most: 4\n"}, r"pay.yaml:2:3: 'most' already stands under 'parameters'"),
        ({"pay": "cost: {plus: {fee: {leg: 1}}}"}, r"pay.yaml:1:15: 'fee' already stands at .*law.yaml:5"),
        ({"pay": "duties: {report: '0:10'}"}, r"pay.yaml:1:10: 'report' already stands"),
        ({"pay": "categories: {cabin: {parameters: {most: 9}}}"}, r"pay.yaml:1:35: 'most' already stands"),
        ({"pay": PAY + "extends: easa\n"}, r"pay.yaml:5:1: a topic may not have 'extends'; state it in .*law.yaml"),
        ({"pay": PAY + "rule: {}\n"}, r"pay.yaml:5:1: unknown key 'rule'.*'rules'"),
        ({"sectors": SECTORS.replace("duty.sectors", "duty.sector")}, r"sectors.yaml:4:35: unknown name"),
        ({"top": TOP.replace("pay.yaml", "wage.yaml")}, r"law.yaml:3:28: the topic 'law/wage.yaml' is not a file"),
        ({"top": TOP.replace("pay.yaml", "sectors.yaml")}, r"law.yaml:3:28: .* listed twice"),
    ],
)
def test_a_mistake_is_shown_in_its_own_file(law, files, error):
    with pytest.raises(InputError, match=error):
        Engine(law(**files))


def test_a_mistake_in_a_case_is_shown_in_its_topic(law):
    (failure,) = run_cases(load_source(law(sectors=SECTORS.replace("cost: 25", "price: 25"))), [], {}).failures
    assert re.search(r"sectors.yaml:10:\d+: unknown key 'price'", failure.problems[0])


def test_lint_names_the_topic(law):
    (doubt,) = lint(law(pay=PAY.replace("rate: 10", "rate: 10, idle: 1")), [], {}).doubts
    assert "pay.yaml:1:24: nothing uses the parameter 'idle'" in str(doubt)


def test_a_topic_is_no_ruleset(law):
    with pytest.raises(InputError, match="for a topic give the file that lists it"):
        Engine(law().parent / "law" / "sectors.yaml")


def test_nothing_follows_the_cases_of_a_shipped_file():
    """They are cut off unread when it loads."""
    files = [load_document(path) for path in SHIPPED.rglob("*.yaml") if not path.name.endswith(".test.yaml")]
    assert [file.place.name for file in files if "tests" in list(file)[:-1]] == []


def test_a_shipped_file_keeps_a_section_that_follows_its_cases(tmp_path, monkeypatch):
    monkeypatch.setattr("legality.rules.loading.library.SHIPPED", tmp_path)
    (tmp_path / "late.yaml").write_text("schema: 1\ntests:\n  cases: []\nparameters: {late: 1}\n")
    assert load_source("late").files[-1]["parameters"] == {"late": "1"}

"""The cookbook's recipes together, and the example agreement. test_manual.py runs each recipe alone."""

import re
from collections import defaultdict
from pathlib import Path

import pytest
import yaml

from tests.legality.rules.compiling.test_fuzz import SCALE

ROOT = Path(__file__).parents[3]
RECIPES = re.findall(r"^```yaml\n(.*?)^```$", (ROOT / "docs" / "cookbook.md").read_text(), re.M | re.S)


def test_no_two_recipes_give_one_name_two_meanings():
    meanings = defaultdict(set)
    for recipe in RECIPES:
        sections = yaml.load(recipe, yaml.BaseLoader) | {"tests": {}}
        sections["cost"] = sections.get("cost", {}).get("plus", {})
        for section, entries in sections.items():
            for name, body in entries.items():
                meanings[section if section in ("rules", "cost") else "names", name].add(repr(body))
    assert len(RECIPES) > 20 and [name for name, bodies in meanings.items() if len(bodies) > 1] == []


def assert_keep_their_cases(run, folder, numbers):
    for number in numbers:
        (folder / f"{number}.yaml").write_text(RECIPES[number])
    topics = ", ".join(f"{number}.yaml" for number in numbers)
    (folder / "acme.yaml").write_text(f"schema: 1\nextends: [easa]\ntopics: [{topics}]\n")
    count = sum(len(yaml.load(RECIPES[number], yaml.BaseLoader)["tests"]["cases"]) for number in numbers)
    result = run("test", folder / "acme.yaml")
    assert result.exit_code == 0 and f"{count} of {count} cases passed" in result.output, result.output


@pytest.mark.slow
def test_all_recipes_together_keep_their_cases(run, tmp_path):
    assert_keep_their_cases(run, tmp_path, range(len(RECIPES)))


@pytest.mark.slow
@pytest.mark.parametrize("first", range(len(RECIPES) - 1))
def test_two_recipes_keep_their_cases(run, tmp_path, first):
    """Each with the next, or under DUTYLINE_FUZZ=25 with every other."""
    for second in range(first + 1, len(RECIPES))[:SCALE]:
        assert_keep_their_cases(run, tmp_path, (first, second))


def test_a_recipe_is_about_all_that_it_adds():
    for recipe in (yaml.load(each, yaml.BaseLoader) for each in RECIPES):
        assert recipe["tests"]["about"] == [*recipe.get("rules", ()), *recipe.get("cost", {}).get("plus", ())]


def test_the_regulation_still_judges_a_case_that_is_about_one_rule(run, tmp_path):
    case = "    - {name: long, days: MAD-BCN-MAD 06:00-23:00, expect: legal}\n"
    (tmp_path / "acme.yaml").write_text(f"schema: 1\nextends: [easa]\n{RECIPES[0]}{case}")
    assert "max_daily_fdp was not expected to break" in run("test", tmp_path / "acme.yaml").output


@pytest.mark.slow
def test_the_example_agreement_passes_with_every_rule_seen(run):
    result = run("test", ROOT / "examples" / "agreement" / "agreement.yaml")
    assert result.exit_code == 0 and re.fullmatch(r"\w+: (\d+) of \1 cases passed[^\n]*\n", result.output)

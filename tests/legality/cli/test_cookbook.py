"""Each recipe of the cookbook is run as the page says, and so is the example agreement."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
PAGE = (ROOT / "docs" / "cookbook.md").read_text()
HEAD = re.search(r"^```text\n(.*?)^```$", PAGE, re.M | re.S)[1]
RECIPES = dict(re.findall(r"^### ([^\n]*)\n.*?^```yaml\n(.*?)^```$", PAGE, re.M | re.S))


def passes_with_every_rule_seen(result):
    assert re.fullmatch(r"\w+: (\d+) of \1 cases passed[^\n]*\n", result.output), result.output
    return result.exit_code == 0


def test_every_block_is_a_recipe():
    assert len(RECIPES) == PAGE.count("```yaml") > 20


@pytest.mark.parametrize("title", RECIPES)
def test_a_recipe(run, tmp_path, title):
    (tmp_path / "acme.yaml").write_text(HEAD)
    (tmp_path / "days-off.yaml").write_text(RECIPES[title])
    assert passes_with_every_rule_seen(run("test", tmp_path / "acme.yaml"))


def test_the_example_agreement(run):
    assert passes_with_every_rule_seen(run("test", ROOT / "examples" / "agreement" / "agreement.yaml"))

"""A plugin that can never run gets a message, and fails lint."""

import pytest
from typer.testing import CliRunner

from legality import Engine, PluginError
from legality.cli.main import app
from tests.legality.plugins.test_plugins import PAIRING, plugin
from tests.legality.trips import write_rules

pytestmark = pytest.mark.slow

RULE = "rules.rule('never', lambda pairing: False, message='Never')"
SOURCE = """import legality
@legality.hookimpl
def bind(): return legality.Binding({binding})
@legality.hookimpl
{head} extend(rules):
    {body}
"""


@pytest.fixture
def files(tmp_path):
    def write(binding="", body=RULE, head="def"):
        (path := tmp_path / "mine.py").write_text(SOURCE.format(binding=binding, body=body, head=head))
        return write_rules(
            tmp_path, "extends: gerad\noperators: {acme: {categories: {loadmaster: {}}}, zenith: {}}"
        ), path

    return write


def lint(*words):
    return CliRunner().invoke(app, ["lint", *map(str, words)], catch_exceptions=False)


@pytest.mark.filterwarnings("ignore:plugin 'mine' does not run")
@pytest.mark.parametrize(
    ("binding", "words"),
    [
        ("categories=['pilots']", "category 'pilots', which the rules do not have; choose from cabin, flight"),
        ("operators=['acme'], categories=['cabin', 'Flight']", "did you mean 'flight'?"),
        ("operators=['acmee']", "does not run for 'acme'"),
        ("operators=['amce']", "does not run for 'acme'"),
        ("operators=['ACME', 'zenith']", "does not run for 'acme'"),
        ("operators=['acme ']", "does not run for 'acme'"),
        ("operators=[]", "list of operators is empty"),
        ("operators=['acme'], categories=set()", "list of categories is empty"),
    ],
)
def test_a_binding_that_misses_is_on_the_verdict_and_fails_lint(files, binding, words):
    rules, path = files(binding)
    (verdict,) = Engine(rules, operator="acme", plugins=[path]).check([PAIRING])
    assert any(words in note for note in verdict.assumptions)
    result = lint(rules, "--plugin", path)
    assert (result.exit_code, words in result.stdout) == (1, True)


@pytest.mark.parametrize(
    ("binding", "body", "words"),
    [
        ("operators=['nobody']", RULE, "the rules are for 'acme', 'zenith'"),
        ("operators=['zenith'], categories=['loadmaster']", RULE, "category 'loadmaster'"),
        ("", "pass", "adds nothing"),
        ("", f"if rules.category == 'pilots': {RULE}", "adds nothing"),
        ("", "rules.fact('pairing.odd', lambda pairing: True, type='truth')", "no rule uses what it adds"),
    ],
)
def test_lint_finds_other_plugins_that_do_nothing(files, binding, body, words):
    rules, path = files(binding, body)
    result = lint(rules, "--plugin", path)
    assert (result.exit_code, words in result.stdout) == (1, True)


@pytest.mark.parametrize(
    "binding", ["", "operators=['acme'], categories=['loadmaster', 'flight']", "operators=(name for name in ['acme'])"]
)
def test_a_plugin_that_runs_passes_lint_even_beside_another_ruleset(files, binding):
    rules, path = files(binding)
    (verdict,) = Engine(rules, operator="acme", plugins=[path]).check([PAIRING])
    assert "Never" in [each.message for each in verdict.violations]
    assert not any("Plugin" in note for note in verdict.assumptions)
    assert lint(rules, "madrid", "--plugin", path).exit_code == 0


def test_one_operators_mistake_is_not_on_anothers_verdicts(files):
    rules, path = files("operators=['acme'], categories=['pilots']")
    with pytest.warns(UserWarning, match="bound to 'acme' and the operator is 'zenith'"):
        (verdict,) = Engine(rules, operator="zenith", plugins=[path]).check([PAIRING])
    assert not any("Plugin" in note for note in verdict.assumptions)


def test_forgetting_the_operator_warns(files):
    with pytest.warns(UserWarning, match="no operator is chosen; choose one with operator="):
        Engine("gerad", plugins=[files("operators=['acme']")[1]])


@pytest.mark.parametrize("source", [{"head": "async def"}, {"body": f"yield {RULE}"}, {"binding": "operators=7"}, None])
def test_a_plugin_whose_hooks_cannot_run_is_refused(files, source):
    rules, path = files(**source or {})
    if source is None:
        path.write_text(path.read_text().replace("@legality.hookimpl\n", ""))
    with pytest.raises(PluginError, match="plugin 'mine'"):
        Engine(rules, plugins=[path])
    assert lint(rules, "--plugin", path).exit_code == 3


def test_two_objects_of_one_class_both_run_or_else_a_warning_says_so():
    def never(rules):
        rules.rule("never", lambda pairing: False, message="Never")

    both = [plugin(never, operators=["acme"]), plugin(never, operators=["zenith"])]
    assert not Engine("gerad", operator="zenith", plugins=both).check([PAIRING])[0].legal
    with pytest.warns(UserWarning, match="only the first runs"):
        Engine("gerad", plugins=[plugin(never), plugin(never)])

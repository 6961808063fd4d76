"""No verdict is given without a plugin that the rules need, or under a revision that misses its code."""

import asyncio
import importlib
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from typer.testing import CliRunner

from legality import Engine, InputError, PluginError, Roster
from legality.cli.main import app
from legality.plugins import loading
from legality.service.server.rulesets.served import EngineKey, ServedRuleset
from legality.service.wire.refusals import Refusal
from tests.legality.plugins.test_plugins import PAIRING, plugin
from tests.legality.trips import broken, write_rules

FAULTS = Path(__file__).parents[2] / "faults" / "plugins"
SOURCE = """
import legality
{imports}

@legality.hookimpl
def bind():
    return legality.Binding({binding})

@legality.hookimpl
def extend(rules):
    rules.rule("few_legs", lambda pairing: len(pairing.legs) <= {most}, message="Too many legs")
"""


def write_plugin(path, binding="", imports="", most="1"):
    path.write_text(SOURCE.format(binding=binding, imports=imports, most=most))
    return path


def run(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False)


@pytest.mark.parametrize(
    ("text", "needy"),
    [
        ("requires: [few]\noperators: {acme: {}}", {"flight", "cabin", "acme flight", "acme cabin"}),
        ("operators: {acme: {requires: [few]}}", {"acme flight", "acme cabin"}),
        ("categories: {cabin: {requires: [few]}}\noperators: {acme: {}}", {"cabin", "acme cabin"}),
        ("operators: {acme: {categories: {cabin: {requires: [few]}}}}", {"acme cabin"}),
    ],
)
def test_only_the_layers_that_require_a_plugin_give_no_verdict_without_it(tmp_path, text, needy):
    write_rules(tmp_path, text, "base")
    rules, few = write_rules(tmp_path, "extends: [base.yaml]"), write_plugin(tmp_path / "few.py")
    for operator in (None, "acme"):
        for category in ("flight", "cabin"):
            layers = {"operator": operator, "category": category}
            assert broken(Engine(rules, plugins=[few], **layers), PAIRING) == ["few_legs"]
            if f"{operator or ''} {category}".strip() in needy:
                with pytest.raises(InputError, match=r"base.yaml:\d+:\d+: .* requires the plugin 'few'.*plugins="):
                    Engine(rules, **layers)
            else:
                assert broken(Engine(rules, **layers), PAIRING) == []


def test_a_roster_cannot_escape_a_requirement_through_its_own_category(tmp_path):
    engine = Engine(write_rules(tmp_path, "categories: {cabin: {requires: [few]}}"))
    with pytest.raises(InputError, match=r"roster C1: .*requires the plugin 'few'"):
        engine.check([Roster("C1", "MAD", [PAIRING], category="cabin")])


@pytest.mark.parametrize(
    ("text", "binding", "operator", "problem"),
    [
        ("requires: [few]", "operators=['acme']", None, "none is chosen; choose one with operator="),
        ("requires: [few]", "operators=['acme']", "zenith", "and not to 'zenith'"),
        ("requires: [few]", "categories=['cabbin']", None, "any of its crew categories"),
        ("categories: {flight: {requires: [few]}}", "categories=['cabin']", None, "the crew category 'flight'"),
    ],
)
def test_a_required_plugin_that_would_not_run_is_as_good_as_missing(tmp_path, text, binding, operator, problem):
    with pytest.raises(InputError, match=problem):
        Engine(write_rules(tmp_path, text), operator=operator, plugins=[write_plugin(tmp_path / "few.py", binding)])


def test_a_plugin_that_is_required_of_all_may_choose_its_categories(tmp_path):
    few = write_plugin(tmp_path / "few.py", "categories=['cabin']")
    assert broken(Engine(write_rules(tmp_path, "requires: [few]"), plugins=[few]), PAIRING) == []


def test_the_requirements_of_topics_add_up_and_are_described(tmp_path):
    (tmp_path / "topic.yaml").write_text("requires: [other]")
    rules = write_rules(tmp_path, "requires: [few]\ntopics: [topic.yaml]")
    few = write_plugin(tmp_path / "few.py")
    with pytest.raises(InputError, match=r"topic.yaml:1:12: .* 'other', which is not loaded \(loaded: few\)"):
        Engine(rules, plugins=[few])
    other = write_plugin(tmp_path / "other.py", "categories=['cabin']")
    parts = Engine(rules, plugins=[few, other]).describe().parts
    assert [each.name for each in parts if each.section == "requires"] == ["few", "other"]


def test_every_command_and_the_server_need_the_plugin_and_then_serve_its_operator(tmp_path):
    case = "{name: two, operator: acme, days: [MAD-BCN 07:00-08:00, BCN-MAD 09:00-10:00], expect: [few_legs]}"
    rules = write_rules(tmp_path, f"requires: [few]\ntests: {{base: MAD, date: 2027-01-11, cases: [{case}]}}")
    few = write_plugin(tmp_path / "few.py", "operators=['acme']")
    for command in (["lint"], ["test"], ["show"], ["check", FAULTS / "ok.csv", "--rules"]):
        result = run(*command, rules)
        assert (result.exit_code, "requires the plugin 'few'" in result.stderr) == (2, True)
    assert [run(command, rules, "--plugin", few).exit_code for command in ("lint", "test")] == [0, 0]
    with pytest.raises(InputError, match="requires the plugin 'few'"):
        ServedRuleset(str(rules))
    holding = ServedRuleset(str(rules), [few])
    assert broken(holding.engine(EngineKey("acme", "flight")), PAIRING) == ["few_legs"]
    assert [*json.loads(json.dumps(holding.summary()))["revisions"]] == ["acme"]
    with pytest.raises(Refusal, match="none is chosen"):
        holding.engine(EngineKey(None, "flight"))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """On the path. `forget` ends the imports from it, as a new process would."""

    def forget():
        for name in [name for name in sys.modules if name.startswith("acme_")]:
            del sys.modules[name]
        importlib.invalidate_caches()
        loading._installed.cache_clear()

    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield tmp_path, forget
    forget()


@pytest.mark.parametrize("way", ["installed", "module", "file"])
@pytest.mark.parametrize("layout", ["package", "namespace", "modules"])
def test_the_revision_follows_a_helper_module_once_it_is_imported_again(folder, way, layout):
    root, forget = folder
    home, prefix = (root, "acme_") if layout == "modules" else (root / "acme_crew", "acme_crew.")
    home.mkdir(exist_ok=True)
    if layout == "package":
        (home / "__init__.py").touch()
    stem = prefix.rpartition(".")[2]
    main = write_plugin(home / f"{stem}rules.py", imports=f"from {prefix}middle import MOST", most="MOST")
    (home / f"{stem}middle.py").write_text(f"from {stem or '.'}limits import MOST")
    if way == "installed":
        (about := root / "acme_crew-1.0.dist-info").mkdir()
        (about / "METADATA").write_text("Name: acme-crew\nVersion: 1.0\n")
        (about / "entry_points.txt").write_text(f"[dutyline]\nacme = {prefix}rules\n")
    rules = write_rules(root, "")

    def judged(most, anew=True):
        (home / f"{stem}limits.py").write_text(f"MOST = {most}")
        if anew:
            forget()
        given = {"installed": [], "module": [importlib.import_module(f"{prefix}rules")], "file": [main]}[way]
        (verdict,) = Engine(rules, plugins=given).check([PAIRING])
        return verdict.legal, verdict.revision

    first = judged(2)
    assert judged(1, anew=False) == first
    assert (first[0], (second := judged(1))[0], second[1] == first[1]) == (True, False, False)
    assert judged(2) == first


def test_a_cancelled_plugin_is_a_failure_and_no_verdict():
    result = run("check", FAULTS / "ok.csv", "--rules", "easa", "--plugin", FAULTS / "cancelled.py")
    assert (result.exit_code, result.stdout) == (3, "")
    assert "plugin 'cancelled', hook extend, rule 'r' raised CancelledError; fix the plugin" in result.stderr


def raising(error, at_load=False):
    def fail(_):
        raise error

    return plugin(fail if at_load else lambda rules: rules.rule("r", fail, message="m"))


@pytest.mark.parametrize("at_load", [False, True])
@pytest.mark.parametrize(
    "error", [asyncio.CancelledError(), GeneratorExit(), BaseException(), BaseExceptionGroup("", [SystemExit(0)])]
)
def test_whatever_a_plugin_raises_is_its_error(tmp_path, error, at_load):
    with pytest.raises(PluginError, match=type(error).__name__):
        Engine(write_rules(tmp_path, ""), plugins=[raising(error, at_load)]).check([PAIRING])


@pytest.mark.parametrize("error", [KeyboardInterrupt(), BaseExceptionGroup("", [KeyboardInterrupt()])])
def test_ctrl_c_in_a_plugin_stays_ctrl_c_where_a_signal_can_arrive(tmp_path, error):
    engine = Engine(write_rules(tmp_path, ""), plugins=[raising(error)])
    with pytest.raises(KeyboardInterrupt):
        engine.check([PAIRING])
    with ThreadPoolExecutor() as threads, pytest.raises(PluginError):
        threads.submit(engine.check, [PAIRING]).result()

import subprocess
import sys

import pytest
from lsprotocol import types

from benchmarks.editor import Editor
from legality.authoring.lint import lint
from legality.rules.loading.library import SHIPPED
from tests.legality.editor.typing_in import HEAD, LAW, expected, plain, shows

FAULTS = {
    "schema": """\
«unknown-name|colour»: red
parameters:
  «bad-ruleset|Most»: 3
  «missing-value|least»: {source: x}
rules:
  a: {level: duty, «unknown-name|requre»: «unknown-name|duty.sector» <= 4}
  b: {level: duty, require: duty.sectors >= least, severity: «unknown-name|high»}
  «missing-value|c»:
    level: duty
  d: {level: duty, require: duty.sectors <= Most, «unknown-name|x»: 1, «unknown-name|y»: 2}
""",
    "rules": """\
rules:
  a:
    level: duty
    when: «unknown-name|duty.erly»
    require: «unknown-name|duty.sector» <= «unknown-name|most»
    message: Over {limit} at {«wrong-level|leg.origin»}
  b: {level: «unknown-name|dutty», require: duty.length «type-mismatch|<=» 13}
  c:
    level: duty
    require: >
      duty.count(leg where «unknown-name|leg.dead») <= 1
      and «unknown-name|maxx»(1, 2) > 0
  d: {level: duty, require: duty.length «expression-syntax|=» 1:00}
""",
    "definitions": """\
define:
  duty.a: «unknown-name|duty.lenght» + 1:00
  duty.b: duty.a + 1:00
  duty.c: duty.block + «expression-syntax|*» 2
  duty.d: duty.e
  duty.e: «cycle|duty.d»
  month.f: month.block «type-mismatch|+» 1
  «name-taken|leg.origin»: '"MAD"'
  duty.g: previous(duty.g, 0) + «unknown-name|step»
rules:
  a: {level: duty, require: duty.b <= duty.c and duty.d and duty.g < «unknown-name|most»}
  b: {level: month, require: month.f <= 1:00}
""",
    "tables": """\
tables:
  t:
    columns: [1, from 2]
    rows:
      1: [1:00, «bad-table|soon»]
      «bad-table|2»: [1:00]
      3-5: [1:00, 2:00]
      «bad-table|over 4 up to 7»: [1:00, 2:00]
  gaps: {rows: {1: 1, «bad-table|3»: 1}}
rules:
  a: {level: duty, require: "duty.block <= t[duty.sectors, duty.legs]"}
  b: {level: duty, require: "gaps[duty.sectors] <= 1"}
""",
    "layers": """\
parameters:
  «loosens-the-law|max_duty»: "14:00"
  mode: «unknown-name|c»
  «unread|idle»: 1
rules:
  «loosens-the-law|week»: {level: duty, require: «unknown-name|nothing»}
  «unknown-name|nosuch»: {disabled: true}
categories:
  cabin:
    rules: {a: {level: duty, require: «unknown-name|duty.x»}}
operators:
  acme:
    parameters: {max_duty: «bad-value|3»}
    categories:
      flight:
        cost: {plus: {pay: {duty: «unknown-name|rate», «unknown-name|lag»: 1, leg: «type-mismatch|leg.origin»}}}
""",
    "yaml": """\
define:
  duty.a: «file-syntax|[1»
rules:
  a:
    level: duty
    «file-syntax|req»
    when: duty.a
  b: {level: duty, require: duty.a and «unknown-name|duty.x»}
  c: «file-syntax|{level: duty, require: true»
  d: {level: duty, require: «unknown-name|duty.y»}
  «duplicate|d»: {level: duty, require: true}
""",
    "two documents": "---\n«file-syntax|a: 1»\nb: 2\nc: 3\n",
    "half a key": "rules:\n  a:\n    level: duty\n    «unknown-name|req»:\n",
    "a comma": "rules:\n  a: {level: duty, require: max(1, «file-syntax|2) < 3»}\n",
    "a misspelt section": "«unknown-name|paramters»: {most: 1}\nrules: {a: {level: duty, require: duty.legs < most}}\n",
    "totals": """\
totals:
  t: {level: leg, add: [{from: «unknown-name|leg.a», to: «type-mismatch|leg.block»}]}
rules:
  a: {level: leg, require: "rolling(t, 24:00) <= 9:00"}
""",
    "lints": """\
parameters: {«unread|idle»: 1}
rules:
  a: {level: leg, require: leg.kind «type-mismatch|!=» "flihgt"}
  b: {level: pairing, require: pairing.legs >= 2, monotone: «false-promise|true»}
""",
    "tests": """\
tests:
  base: MAD
  cases:
    - {name: a, days: MAD-BCN 08:00-09:00, expect: «unknown-name|leagl»}
    - {name: b, «unknown-name|dayz»: MAD-BCN 08:00-09:00, expect: legal}
    - «missing-value|{name: c, expect: legal}»
""",
    "a sound layer": "parameters: {max_duty: '12:00'}\n",
}


@pytest.mark.parametrize("kind", FAULTS)
def test_the_editor_and_lint_give_each_mistake_once_and_nothing_that_follows(editor, folder, kind):
    marked, path = HEAD + FAULTS[kind], folder / "acme.yaml"
    shown = shows(editor, path, marked)
    path.write_text(plain(marked))
    found = lint(path, [], {})
    faults = [*found.errors, *found.doubts]
    assert sorted((each.place.line - 1, each.place.column - 1, each.code) for each in faults) == [
        (line, column, code) for line, column, _, _, code in expected(marked)
    ]
    assert {each.message for each in shown} == {str(each).removeprefix(f"{each.place}: ") for each in faults}


@pytest.mark.parametrize(("mark", "newline"), [("", "\n"), ("\ufeff", "\r\n")])
def test_positions_count_as_the_editor_does(editor, folder, mark, newline):
    text = "«unknown-name|x»: 😀\u00e9\n" + HEAD
    text += "rules: {a: {description: 😀😀, level: duty, require: «unknown-name|duty.x»}}\n"
    shows(editor, folder / "acme.yaml", mark + text.replace("\n", newline))


def test_a_missing_parent_is_the_only_error(editor, folder):
    text = "schema: 1\nextends: [«unknown-name|lwa.yaml»]\nrules: {a: {level: duty, require: duty.limit > 1:00}}\n"
    shows(editor, folder / "acme.yaml", text)


def test_a_parents_fault_stands_on_extends_and_follows_its_unsaved_text(editor, folder):
    layer, law = folder / "acme.yaml", folder / "law.yaml"
    shows(editor, layer, HEAD)
    shows(editor, law, LAW.replace("duty.length > 10", "«unknown-name|duty.span» > 10"))
    (found,) = shows(editor, layer, HEAD.replace("law.yaml", "«unknown-name|law.yaml»"), typed=False)
    assert found.message.startswith("law.yaml:9:12: unknown name 'duty.span'")
    assert found.related_information[0].location.uri == law.as_uri()
    editor.close(law)
    shows(editor, layer, HEAD, typed=False)
    assert editor.problems(law) == []


def test_a_change_on_disk_is_seen(editor, folder):
    shows(editor, layer := folder / "acme.yaml", HEAD)
    (law := folder / "law.yaml").write_text(LAW + "colour: red\n")
    change = types.FileEvent(law.as_uri(), types.FileChangeType.Changed)
    editor.tell(types.WORKSPACE_DID_CHANGE_WATCHED_FILES, types.DidChangeWatchedFilesParams([change]))
    shows(editor, layer, HEAD.replace("law.yaml", "«unknown-name|law.yaml»"), typed=False)


@pytest.mark.parametrize("owner", ["acme.yaml", "other/acme.yaml"])
def test_a_topic_is_checked_within_the_file_that_lists_it(editor, folder, owner):
    (owner := folder / owner).parent.mkdir(exist_ok=True)
    up = "" if owner.parent == folder else "../"
    text = f"schema: 1\nextends: [{up}law.yaml]\nparameters: {{most: 4}}\ntopics: [«unknown-name|{up}parts/a.yaml»]\n"
    owner.write_text(plain(text))
    topic = "rules: {a: {level: duty, require: «unknown-name|duty.sector» <= most and duty.limit > 1:00}}\n"
    shows(editor, folder / "parts/a.yaml", "«bad-ruleset|operator»: x\nparameters: {«duplicate|most»: 3}\n" + topic)
    shows(editor, folder / "parts/a.yaml", topic)
    shows(editor, owner, text)


def test_a_test_file_is_checked_for_syntax_and_schema(editor, folder):
    text = """\
schema: 1
«unknown-name|bas»: MAD
cases:
  - name: a
    days: «file-syntax|[MAD-BCN 08:00-09:00»
    expect: legal
  - {name: b, days: x, expect: «unknown-name|fine»}
"""
    shows(editor, path := folder / "law.test.yaml", text)
    path.write_text(plain(text))
    assert len(lint(folder / "law.yaml", [], {}).errors) == 3


@pytest.mark.parametrize(
    "text",
    [
        "",
        "extends: default\nrules: {braces: disable}\n",
        "name: CI\non: [push\njobs: {}\n",
        "schema: 1\nschedule: a.csv\nrules: easa\n",
        "schema: 1\nname: x\nfields: []\n",
        "- a\n- b\n",
    ],
)
def test_other_yaml_is_left_alone(editor, folder, text):
    shows(editor, folder / "other.yaml", text)
    assert editor.at("textDocument/completion", folder / "other.yaml", 0, 0) == []


def test_no_result_comes_after_a_newer_one(editor, folder):
    path = folder / "acme.yaml"
    for number in range(30):
        editor.type(path, f"schema: 1\nextends: [easa]\nrules: {{a: {{level: duty, require: name_{number}}}}}\n")
        if number % 7 == 0:
            editor.problems(path)
    shows(editor, path, "schema: 1\nextends: [easa]\n")
    own = [each for each in editor.published if each.uri == path.as_uri()]
    assert [each.version for each in own] == sorted(each.version for each in own)
    assert all(f"name_{each.version - 1}'" in each.diagnostics[0].message for each in own[:-1])


def test_an_inherited_rule_that_a_layer_breaks_stands_on_extends(editor, folder):
    text = "define: {duty.limit: {value: 13, derogation: CAA 2027/14}}\n"
    shows(editor, folder / "acme.yaml", HEAD.replace("law.yaml", "«type-mismatch|law.yaml»") + text)


def test_a_shipped_topic_and_the_built_in_words_are_sound_until_edited(editor):
    topic = SHIPPED.resolve() / "eu-working-time/hours.yaml"
    shows(editor, topic, topic.read_text())
    shows(editor, topic, topic.read_text() + "«unknown-name|colour»: red\n")
    words = SHIPPED.resolve().parent / "legality/rules/vocabulary.yaml"
    shows(editor, words, words.read_text())


PLUGIN = """
import legality
print("hello")
@legality.hookimpl
def bind(): return legality.Binding()
@legality.hookimpl
def extend(rules):
    print("again")
    rules.fact("leg.is_high", lambda leg: True, type="truth")
"""
NEEDS_IT = "rules: {a: {level: leg, require: leg.is_high and «unknown-name|typo»}}\n"


def test_a_required_plugin_is_never_loaded_and_causes_no_errors(editor, folder):
    (folder / "high.py").write_text(f"open({str(folder / 'ran')!r}, 'w')")
    note, _ = shows(editor, folder / "acme.yaml", HEAD + "requires: [«required-plugin|high»]\n" + NEEDS_IT)
    assert note.severity == types.DiagnosticSeverity.Information
    assert not (folder / "ran").exists()


@pytest.mark.slow
def test_a_given_plugin_is_known_and_may_print(folder):
    (folder / "high.py").write_text(PLUGIN)
    editor = Editor(folder, "--plugin", str(folder / "high.py"), encoding="utf-8")
    try:
        text = HEAD + "requires: [high]\n" + NEEDS_IT.replace("level", "source: é😀, level")
        shows(editor, folder / "acme.yaml", text.replace("typo", "leg.is_low"), encoding="utf-8")
        assert "plugin's fact" in editor.at("textDocument/hover", folder / "acme.yaml", 3, 55).contents.value
    finally:
        editor.quit()


@pytest.mark.slow
def test_without_the_extra_the_command_gives_the_cure():
    code = "import sys; sys.modules['pygls'] = None; from legality.cli.main import app; app(['lsp'])"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, stdin=subprocess.DEVNULL)
    assert (result.returncode, result.stdout) == (2, "")
    assert "pip install 'dutyline[lsp]'" in result.stderr

import pytest
from pygls.uris import to_fs_path

from legality.editor.cursor import cursor_at
from legality.editor.names import Names, built_in_words
from legality.editor.workspace import Role, Workspace
from legality.rules.compiling.pasts import HISTORY_WORDS
from legality.rules.compiling.scans import SCANS
from legality.rules.compiling.totals import WINDOWS
from tests.legality.editor.typing_in import HEAD, ask


def rule(level, rest):
    return f"rules:\n  a:\n    level: {level}\n    require: {rest}\n"


@pytest.mark.parametrize(
    ("text", "offered", "left_out"),
    [
        (rule("duty", "‸"), "duty.limit pairing.legs max_duty is_long turn min month.block", "leg.block hubs on_duty"),
        (rule("pairing", "1 < ‸"), "pairing.sum max_duty", "is_long duty.limit duty.sum"),
        (rule("leg", "duty.‸"), "duty.limit duty.sum duty.report_delay", "leg.block min"),
        (rule("duty", "duty.sum(‸"), "leg.block sit.length", "rest.length"),
        (rule("duty", "duty.sum(leg.block) < ‸"), "duty.block", "leg.block"),
        (rule("duty", "duty.count(‸"), "leg sit day", "duty pairing leg.block"),
        (rule("duty", ">\n      duty.count(leg\n      where leg.d‸"), "leg.deadhead", "duty.block"),
        (rule("rest", "previous(‸"), "duty.length", "sit.length"),
        (rule("rest", "‸"), "rest.length", "duty.length"),
        (rule("duty", "rolling(‸"), "on_duty", "duty.block"),
        (rule("leg", "leg.origin in ‸"), "hubs", "max_duty"),
        (rule("leg", 'leg.origin == "M‸'), "", "max_duty"),
        (rule("month", "month.‸"), "month.days_off month.total month.number", "day.is_off"),
        ("runs: {off: day.is_off}\n" + rule("day", "off.‸"), "off.days off.before", ""),
        ('rules:\n  a: {require: "max(1, ‸", level: sit}\n', "sit.length", "leg.block"),
        ("rules:\n  a: {level: sit, require: sit.‸\n  b: [\n", "sit.length", ""),
        ("rules:\n  b: [\n  a:\n    level: sit\n    message: At {‸\n", "sit.airport actual", "leg.block"),
        ("define:\n  rest.x: ‸\n", "rest.length", "duty.length"),
        ("cost: {plus: {pay: {rest: ‸}}}\n", "rest.length", "duty.length"),
        ("categories:\n  cabin:\n    parameters: {own: 1}\n    define: {x: ‸}\n", "own leg.block", ""),
        ("categories: {cabin: {parameters: {own: 1}}}\ndefine: {x: ‸}\n", "max_duty", "own"),
        ("ru‸", "rules runs", "level"),
        ("rules:\n  a:\n    level: duty\n    ‸\n", "require when", "rules duty.block"),
        ("rules:\n  a: {level: duty, severity: ‸}\n", "warning input", "require"),
        ("rules:\n  a:\n    level: ‸\n", "duty month", ""),
        ("parameters:\n  ma‸\n", "max_duty", "is_long"),
        ("parameters: {mode: ‸}\n", "a b", ""),
        ("tests:\n  cases:\n    - name: a\n      ‸\n", "days expect", "rules"),
        ("tests:\n  cases:\n    - expect: [‸]\n", "week", "hubs"),
        ("# duty.‸\n", "", "duty.block rules"),
    ],
)
def test_completion_offers_only_what_can_stand_there(editor, folder, text, offered, left_out):
    labels = {each.label for each in ask(editor, "completion", folder / "acme.yaml", HEAD + text)}
    assert {*offered.split()} - labels == set()
    assert {*left_out.split()} & labels == set()


def test_a_completion_replaces_the_name_so_far(editor, folder):
    text = HEAD + "rules: {a: {source: 😀, level: duty, require: duty.se‸}}"
    (item,) = (each for each in ask(editor, "completion", folder / "acme.yaml", text) if each.label == "duty.sectors")
    assert (item.text_edit.range.start.character, item.text_edit.range.end.character, item.detail) == (46, 53, "number")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (rule("duty", "max_‸duty"), ["The longest duty.", "Source: LAW 1", "`13:00`", "Set by: law (law.yaml:4)"]),
        (
            "parameters: {max_duty: '12:00'}\ncategories: {cabin: {parameters: {max_duty: '11:00'}}}\n"
            + rule("duty", "‸max_duty"),
            ["Value: `12:00`", "Set by: acme", "In law: `13:00`", "category cabin: `11:00`", "Type: duration"],
        ),
        ("categories: {cabin: {parameters: {max_d‸uty: '11:00'}}}\n", ["Value: `11:00`", "The longest"]),
        (rule("duty", "is_lo‸ng"), ["Type: truth", "Level: duty", "duty.length > 10:00"]),
        (rule("duty", "duty.f‸dp <"), ["flight duty period", "Type: duration"]),
        (rule("leg", "leg.ori‸gin"), ["built-in fact", "Type: text", "Level: leg"]),
        (rule("month", "month.days_o‸ff"), ["days off", "Level: month"]),
        (rule("duty", "cl‸ock(duty.report, crew.base)"), ["clock(instant, airport)", "local time of day"]),
        (rule("duty", "duty.s‸um(leg.block)"), ["duty.sum(value", "The sum"]),
        (rule("duty", "tu‸rn[1]"), ["table", "up to 2"]),
        (rule("si‸t", "true"), ["between two flights"]),
        ("rules:\n  a:\n    mono‸tone: true\n", ["no later leg"]),
    ],
)
def test_hover(editor, folder, text, words):
    shown = ask(editor, "hover", folder / "acme.yaml", HEAD + text).contents.value
    assert [each for each in words if each not in shown] == [], shown


@pytest.mark.parametrize(
    "text", [rule("duty", "noth‸ing"), "description: max_d‸uty\n", rule("leg", 'leg.id == "max_d‸uty"')]
)
def test_no_hover_for_what_is_no_name(editor, folder, text):
    assert ask(editor, "hover", folder / "acme.yaml", HEAD + text) is None


@pytest.mark.parametrize(
    ("text", "file", "name"),
    [
        (HEAD + rule("duty", "duty.li‸mit"), "law.yaml", "duty.limit"),
        (HEAD + "parameters: {max_duty: '12:00'}\n" + rule("duty", "max_d‸uty"), "acme.yaml", "max_duty"),
        (HEAD + "parameters: {max_d‸uty: '12:00'}\n", "law.yaml", "max_duty"),
        (HEAD + "rules:\n  we‸ek: {disabled: true}\n", "law.yaml", "week"),
        (HEAD + "topics: [a.yaml]\n" + rule("duty", "mo‸st"), "a.yaml", "most"),
        (HEAD + "topics: [a.ya‸ml]\n", "a.yaml", ""),
        (HEAD + rule("duty", "duty.f‸dp"), "vocabulary.yaml", "duty.fdp"),
        (HEAD + rule("duty", "month.bl‸ock"), "calendar.yaml", "period.block"),
        (HEAD + rule("leg", "leg.ori‸gin"), "words.yaml", "leg.origin"),
        (HEAD + "tests: {cases: [{expect: [we‸ek]}]}\n", "law.yaml", "week"),
        ("schema: 1\nextends: [easa]\n" + rule("duty", "duty.max_‸fdp"), ".yaml", "duty.max_fdp"),
        ("schema: 1\nextends:\n  - ea‸sa-short-haul  # ours\n", "easa-short-haul.yaml", ""),
        ("schema: 1\nextends: l‸aw.yaml\n", "law.yaml", ""),
    ],
)
def test_go_to_definition(editor, folder, text, file, name):
    (folder / "a.yaml").write_text("# 😀\nparameters: {most: 1}\n")
    found = ask(editor, "definition", folder / "acme.yaml", text)
    (folder / "acme.yaml").write_text(text.replace("‸", ""))
    assert found.uri.endswith(file)
    with open(to_fs_path(found.uri)) as lines:  # noqa: PTH123
        assert [*lines][found.range.start.line][found.range.start.character : found.range.end.character] == name


def test_every_built_in_word_is_described_and_no_other():
    names = Names(Workspace({}, [], [], {}), Role("built-in", None), cursor_at("a", 1))
    values, described = names.values(), built_in_words()
    assert [name for name in values if not names.description(name)] == []
    assert [name for name in described["names"] if name not in values or not names.term(name)] == []
    functions = {*names.functions(), *HISTORY_WORDS, *SCANS, *WINDOWS}
    assert [name for name in functions if not (names.usage(name) or ("", ""))[1]] == []

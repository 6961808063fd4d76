"""A mistake in a ruleset is refused at load, with its place and its cure."""

import pytest

from legality import Engine, InputError
from tests.legality.trips import write_rules


def rule(require, level="duty"):
    return f"rules:\n  r:\n    level: {level}\n    require: {require}"


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        (rule("duty.sector <= 4"), "4:14", "did you mean 'duty.sectors'?"),
        (rule("duty.length <= 13"), "4:26", "write a duration as hours and minutes"),
        (rule("duty.length = 13:00"), "4:26", "write == to compare"),
        (rule("duty.length <= 13:75"), "4:29", "is not a duration"),
        (rule("1 < duty.legs < 3"), "4:28", "join two with 'and'"),
        (rule("(duty.legs < 3"), "4:27", "expected ')'"),
        (rule("duty.legs"), "4:14", "true or false is needed"),
        (rule("leg.block <= 4:00"), "4:24", "gather it"),
        (rule("duty.legs < 3", "rest"), "4:24", "previous(duty"),
        (rule("duty.origin == MAD"), "4:29", 'as in "MAD"'),
        (rule("sum(leg.block) < 1:00"), "4:14", "write duty.sum"),
        (rule("duty.legs / 0 < 1"), "4:24", "divides by zero"),
        (rule("duty.legs < 3", "dutty"), "3:12", "did you mean 'duty'?"),
        (rule(">\n      duty.legs < 3\n      and oops"), "6:11", "unknown name 'oops'"),
        ("description: Überführung 東京 🛫\n" + rule("\"'é東' == duty.orign\""), "5:23", "did you mean 'duty.origin'?"),
        ("rules:\n  r: {description: 東京é, level: dutty, require: x}", "2:32", "did you mean 'duty'?"),
        ("rules:\n  r: {level: duty}", "2:6", "lacks 'require'"),
        ("rule: {}", "1:1", "did you mean 'rules'?"),
        ("parameters:\n  a: 1\n  a: 2", "3:3", "stands twice"),
        ("parameters:\n\ta: 1", "2:1", "indent with spaces"),
        ("parameters: {a: !!python/object:os.system x}", "1:17", "tag"),
        ("define: {a: b, b: a}", "1:19", "depends on itself"),
        ("define: {duty.length: 1}", "1:10", "built in"),
        ("extends: [eassa]", "1:11", "did you mean 'easa'?"),
        ("extends: [rules.yaml]", "1:11", "break the cycle"),
        ("tables: {t: {rows: {1-3: 1, 3-4: 2}}}\n" + rule("t[duty.legs] < 2"), "1:29", "overlaps '1-3'"),
        ("tables: {t: {rows: {1: 1, 2: 1:00}}}\n" + rule("t[duty.legs] < 2"), "1:30", "unlike the table's first"),
        ("tables: {t: {rows: {1: 1}}}\n" + rule("not t[duty.legs] > 2"), "5:31", "otherwise(value, default)"),
        ("cost: {plus: {c: {duty: -5}}}", "1:25", "negative"),
        ("duties: {break: duty.legs > 3}", "1:27", "previous(duty"),
    ],
)
def test_a_mistake_names_its_place_and_cure(tmp_path, text, place, words):
    with pytest.raises(InputError) as caught:
        Engine(write_rules(tmp_path, text))
    assert f"rules.yaml:{place}: " in str(caught.value)
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("description: " + "x" * 1_000_001, "over the limit"),
        ("description: " + "[" * 100 + "]" * 100, "nests more than"),
        ("a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(12)), "aliases in full"),
        (rule("(" * 500 + "true" + ")" * 500), "nests too deeply"),
        (rule("1 + " * 5000 + "1 > 0"), "too long"),
        ("define:\n" + "".join(f"  d{n}: d{n + 1} + 1\n" for n in range(2000)), "nest"),
    ],
    ids=["size", "nesting", "aliases", "brackets", "length", "definitions"],
)
def test_a_ruleset_past_a_limit_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        Engine(write_rules(tmp_path, text))

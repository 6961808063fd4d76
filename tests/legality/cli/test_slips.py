"""An author's slips get a message that leads to a form that works, and cases reach all that a ruleset holds."""

import pytest

from legality import Engine, InputError, write_pairings
from legality.authoring import testing
from legality.formats.traces import trace_lines
from tests.legality.trips import leg, trip, write_rules

LANGS = "attributes:\n  langs: {level: crew, type: list, choices: [FR, ES], default: [FR]}\n"
CLOCK = "clock(duty.report, crew.base)"
SHARE = "plan_limits:\n  dh: {count: pairing.deadheads > 0, at_most: %s}\n"
TABLE = "tables:\n  t: {columns: [1-2, from 3], rows: {06:00-17:59: [12:00, 11:00], 18:00-05:59: [10:00, 9:00]}}\n"
OUT_AND_BACK = trip(leg("MAD-BCN", "11 09:00"), leg("BCN-MAD", "11 11:00"))


def rule(require, level="duty"):
    return f"rules:\n  r:\n    level: {level}\n    require: {require}\n"


def cases(*lines):
    return "tests:\n  base: MAD\n  cases:\n" + "".join(f"    - {{name: c{n}, {it}}}\n" for n, it in enumerate(lines))


def traced(engine, subject=OUT_AND_BACK, name="r"):
    return "\n".join(trace_lines(engine.check([subject], trace=name)[0].traces[0]))


@pytest.fixture
def plan(tmp_path):
    write_pairings(path := tmp_path / "plan.json", [OUT_AND_BACK])
    return path


@pytest.mark.parametrize("level", ["crew", "leg", "duty"])
@pytest.mark.parametrize("default", ["[]", "[LIS, OPO]"])
def test_a_list_that_takes_its_default_is_traced(tmp_path, level, default):
    text = f"attributes:\n  barred: {{level: {level}, type: list, default: {default}}}\n"
    engine = Engine(write_rules(tmp_path, text + rule(f"leg.destination not in {level}.barred", "leg")))
    assert f"{level}.barred = {default}, the default" in traced(engine)
    assert engine.evaluate(f"{level}.barred", [OUT_AND_BACK], trace=True)[0].values[0].text == default


def test_a_regulator_may_give_a_list_a_default(tmp_path):
    engine = Engine(write_rules(tmp_path, "regulator: true\n" + LANGS + rule("'\"FR\" in crew.langs'")))
    assert engine.check([OUT_AND_BACK])[0].legal


@pytest.mark.parametrize("part", ["trace_lines", "_figures", "_check_alone"])
def test_an_unexpected_error_fails_its_case_alone(run, tmp_path, monkeypatch, part):
    def fail(*_):
        monkeypatch.undo()
        raise AttributeError("oops")

    monkeypatch.setattr(testing, part, fail)
    text = cases("days: MAD-BCN 09:00-10:00, expect: [r]", "category: cabin, days: MAD-BCN 09:00-10:00, expect: legal")
    result = run("test", write_rules(tmp_path, rule("duty.legs < 3") + text), "--junit", tmp_path / "out.xml")
    assert result.exit_code == 1 and "1 of 2 cases passed" in result.output
    assert "unexpected AttributeError: oops" in (tmp_path / "out.xml").read_text()


@pytest.mark.parametrize(("key", "cell"), [("06:30", "12:00"), ("05:59", "10:00"), ("23:00", "10:00")])
def test_a_written_time_is_a_key_of_bands_that_cross_midnight(tmp_path, key, cell):
    engine = Engine(write_rules(tmp_path, TABLE + rule(f"duty.length <= t[{key}, duty.sectors]")))
    assert f"1-2] = {cell}" in traced(engine)
    assert engine.evaluate(f"t[{key}, 1]", [OUT_AND_BACK], trace=True)[0].values[0].text == cell
    with pytest.raises(InputError, match="runs backwards"):
        engine.evaluate("t[duty.length, 1]", [OUT_AND_BACK])


def test_a_case_tests_the_plan_limits_that_it_names(run, tmp_path):
    soft = "  few: {count: 'true', at_most: 2, penalty: 5}\n"
    one, flown = "MAD-BCN-MAD 09:00-12:00 deadhead", "MAD-BCN-MAD 09:00-12:00"
    text = cases(
        f"days: {one}, expect: legal",
        f"days: {one}, expect: [dh]",
        f"about: [dh], days: {{1: {one}, 2: MAD-BCN 09:00-10:00, 3: BCN-MAD 09:00-10:00}}, expect: legal",
        f"days: {{1 to 2: {one}, 3: {flown}}}, expect: [dh], warns: [few], values: {{dh: 2}}, limits: {{dh: 1.5}}",
        f"about: [dh], days: {one}, expect: legal",
        f"days: {flown}, expect: [dh]",
        f"days: {one}, period: 1 to 2, expect: [dh]",
        f"days: {{1: {flown}, 2: MAD-BCN-MAD-BCN-MAD 09:00-16:00}}, expect: legal, values: {{dh: 0}}",
    )
    output = run("test", write_rules(tmp_path, SHARE % "50%" + soft + rule("pairing.legs < 3") + text)).output
    assert [line[-2:] for line in output.splitlines() if "FAILED" in line] == ["c4", "c5", "c6", "c7"]
    assert "dh was not expected to break: dh: 1, against at most 0.5" in output and "dh did not break" in output
    assert "this case is a roster" in output and "pairing.legs = 4" in output


def test_check_says_what_it_leaves_out(run, tmp_path, plan):
    rules = write_rules(tmp_path, SHARE % "50%" + "operators: {hexa: {}, regio: {}}")
    output = run("check", plan, "--rules", rules, "--only", "P").output
    assert "limits on the whole plan are not judged: dh" in output and "No operator was chosen" in output
    assert "hexa" not in output
    assert "Note" not in run("check", plan, "--rules", rules, "--operator", "hexa").output
    (verdict,) = Engine(rules).check([trip(leg("MAD-BCN", "11 09:00", attributes={"Crew Operator": "hexa"}))])
    assert any("each operator's crews with --operator" in note for note in verdict.assumptions)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("crew: {lang: [ES]}, expect: legal", "no rule reads 'lang'; did you mean 'langs'?"),
        ("crew: {seats: 3}, expect: legal", "state it on a leg"),
        ("crew: {operator: hexa}, expect: legal", "move it out of 'crew'"),
        ("crew: {Langs: [ES], for_a_plugin: 1}, expect: [r]", "1 of 1 case passed"),
        ("expect: r", "in brackets, as in [r]"),
        ("expect: legl", "did you mean 'legal'?"),
        ("expect: legal, ignore: r", "write [r]"),
    ],
)
def test_a_slip_in_a_case(run, tmp_path, more, words):
    text = LANGS + "  seats: {type: number, default: 1}\n" + rule("'\"FR\" in crew.langs'")
    assert words in run("test", write_rules(tmp_path, text + cases(f"days: MAD-BCN 09:00-10:00, {more}"))).output


@pytest.mark.parametrize("name", ["rules.test.yaml", "rules.rest.test.yaml"])
def test_a_file_of_cases_leads_to_its_ruleset(run, tmp_path, name):
    rules = write_rules(tmp_path, rule("duty.legs < 3"))
    (tmp_path / name).write_text("schema: 1\ncases: []\n")
    for command in ("test", "lint"):
        result = run(command, tmp_path / name)
        assert result.exit_code == 2 and f"give {rules}" in result.output


@pytest.mark.parametrize(
    ("slip", "words", "cured"),
    [
        (
            "parameters: {s: 20%}\n" + SHARE % "s",
            "write 's: 20' under 'parameters', and 's%' here",
            "parameters: {s: 20}\n" + SHARE % "s%",
        ),
        (
            LANGS + rule('"ES" in crew.langs'),
            "whole expression in single quotes",
            LANGS + rule("'\"ES\" in crew.langs'"),
        ),
        (LANGS + "rules: {r: {level: leg, require: 'ES' not in crew.langs}}", "whole expression in single", None),
        (LANGS + rule("ES in crew.langs"), "single quotes: '\"ES\" in crew.langs'", None),
        (LANGS + rule('"ES in crew.langs"'), "as in 'ES'", LANGS + rule("\"'ES' in crew.langs\"")),
        (
            TABLE + rule(f"duty.length <= t[duty.sectors, {CLOCK}]"),
            f"the row's key comes first, as in t[{CLOCK}, duty.sectors]",
            TABLE + rule(f"duty.length <= t[{CLOCK}, duty.sectors]"),
        ),
        (rule("day.date in 15-11 to 15-03"), "month first: 11-15 to 03-15", rule("day.date in 11-15 to 03-15")),
        (LANGS + rule("count(crew.langs) >= 2"), "is a list, whose members cannot be counted", None),
        (
            rule("rolling(leg.block, 240:00) <= 50:00", "leg"),
            "calendar.block",
            rule("rolling(calendar.block, 240:00) <= 50:00", "leg"),
        ),
        (
            rule("rolling(leg.block * 2, 240:00) <= 50:00", "leg"),
            flown := "flown: {level: leg, add: [{from: leg.departure, to: leg.arrival}]}",
            f"totals:\n  {flown}\n" + rule("rolling(flown, 240:00) <= 50:00", "leg"),
        ),
    ],
)
def test_an_error_leads_to_a_form_that_works(run, tmp_path, slip, words, cured):
    result = run("lint", write_rules(tmp_path, slip))
    assert result.exit_code == 2 and words in result.output and result.output.count("error:") == 1
    assert cured is None or run("lint", write_rules(tmp_path, cured)).exit_code == 0


def test_an_override_keeps_a_share_a_share(tmp_path):
    rules = write_rules(tmp_path, SHARE % "20%")
    with pytest.raises(InputError, match="write dh=19%"):
        Engine(rules, overrides={"dh": 19})
    assert any("at_most: 19%" in part.value for part in Engine(rules, overrides={"dh": "19%"}).describe().parts)


NIGHT = "parameters: {a: '22:00', b: '05:00'}\n"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SHARE % "0.2", "a count of 0.2 pairings, and not a share; write 20%"),
        (SHARE % "0.2%", None),
        (rule(f"not ({CLOCK} >= 22:00 and {CLOCK} <= 05:00)"), "'or', in brackets, to cross midnight"),
        (NIGHT + rule(f"a <= {CLOCK} and duty.legs > 1 and b > {CLOCK}"), "never true"),
        (rule("duty.legs > 4 and duty.legs < 2"), "nothing is both over 4 and under 2"),
        (rule(f"{CLOCK} >= 05:00 and {CLOCK} <= 22:00"), None),
        (NIGHT + rule(f"{CLOCK} >= a and {CLOCK} <= b if a <= b else {CLOCK} >= a or {CLOCK} <= b"), None),
        (rule("day.weekday == 0", "day"), "never be 0; Monday is 1"),
        (rule("weekday(duty.report, crew.base) not in [0, 6]"), "never be 0; Monday is 1"),
        (rule("day.weekday in [1, 7]", "day"), None),
        (LANGS + "tables: {t: {rows: {MAD: SP, other: FR}}}\n" + rule("t[duty.origin] in crew.langs"), "hold 'SP'"),
        (LANGS + "tables: {t: {rows: {MAD: ES, other: FR}}}\n" + rule("t[duty.origin] in crew.langs"), None),
    ],
)
def test_lint_doubts_what_can_never_be(run, tmp_path, text, words):
    result = run("lint", write_rules(tmp_path, text))
    assert result.exit_code == (1 if words else 0) and (words or "") in result.output


@pytest.mark.parametrize(
    ("name", "words"),
    [("sits", "it is a cost account: explain=True"), ("dh", "limit on the whole plan"), ("x", "of x with trace=True")],
)
def test_tracing_what_is_no_rule_says_how_to_see_it(tmp_path, name, words):
    engine = Engine(write_rules(tmp_path, SHARE % "2" + "define: {x: '3'}\ncost: {plus: {sits: {sit: x}}}"))
    with pytest.raises(InputError, match=words):
        traced(engine, name=name)


@pytest.mark.parametrize(
    ("day", "words", "line"),
    [("03-15", "4, as 2027-03-15 (UTC) is in the season", 5), ("03-16", "6, as 2027-03-16 (UTC) is outside", 3)],
)
def test_a_trace_names_the_date_and_the_season(tmp_path, day, words, line):
    text = "parameters:\n  most:\n    value: 6\n    values:\n      11-15 to 03-15: 4\n" + rule("duty.legs <= most")
    rules = write_rules(tmp_path, text)
    found = traced(Engine(rules), trip(leg("MAD-BCN", f"2027-{day} 23:30")))
    assert f"most = {words} 11-15 to 03-15  ({rules}:{line})" in found


def test_a_long_trace_begins_with_its_cells():
    lines = traced(Engine("easa"), name="max_daily_fdp").splitlines()
    assert lines[1].startswith("  cells read: ") and "fdp_acclimatised[06:00-13:29, up to 2] = 13:00" in lines[1]

"""Texts with marks: «code|text» is a problem that is expected there, and ‸ is the cursor."""

import re

LAW = """\
schema: 1
regulator: true
parameters:
  max_duty: {value: "13:00", source: LAW 1, override: lower, description: The longest duty.}
  hubs: [MAD, BCN]
  mode: {value: a, choices: [a, b], override: free}
define:
  duty.limit: {value: max_duty if mode == "a" else 12:00, source: LAW 2}
  is_long: duty.length > 10:00
tables:
  turn: {rows: {up to 2: "0:30", from 3: "0:45"}}
totals:
  on_duty: {level: duty, add: [{from: duty.report, to: duty.release}]}
duties: {break: connection.length >= 9:00}
rules:
  max_duty: {level: duty, source: LAW 1, require: duty.length <= duty.limit}
  turn: {level: sit, when: is_long or sit.airport in hubs, require: "sit.length >= turn[duty.sectors]"}
  week: {level: duty, require: "rolling(on_duty, 168:00) <= 60:00"}
"""
SECONDS = 30
HEAD = "schema: 1\nextends: [law.yaml]\n"
_MARKED = re.compile(r"«([\w-]+)\|(.*?)»")


def plain(marked):
    return _MARKED.sub(r"\2", marked).replace("‸", "")


def position(before, encoding="utf-16-le"):
    lines = plain(before).split("\n")
    return len(lines) - 1, len(lines[-1].encode(encoding)) // len("a".encode(encoding))


def expected(marked, encoding="utf-16-le"):
    return sorted(
        (*position(marked[: match.start()], encoding), *position(marked[: match.end()], encoding), match[1])
        for match in _MARKED.finditer(marked)
    )


def spans(found):
    ranges = ((each.range.start, each.range.end, each.code) for each in found)
    return sorted((start.line, start.character, end.line, end.character, code) for start, end, code in ranges)


def shows(editor, path, marked, typed=True, encoding="utf-16-le"):
    """Require that the editor comes to show exactly the marked problems."""
    if typed:
        editor.type(path, plain(marked))
    wanted = expected(marked, encoding)
    found = editor.problems(path, lambda found: spans(found) == wanted, seconds=SECONDS)
    assert spans(found) == wanted, [each.message for each in found]
    return found


def ask(editor, method, path, marked):
    editor.type(path, plain(marked))
    return editor.at(f"textDocument/{method}", path, *position(marked.partition("‸")[0]))

"""How far a diagnostic reaches. Its place is only its first character."""

import re
from contextlib import suppress

import yaml

from legality.authoring.mending import LOADER
from legality.errors import Code, Diagnostic

_WORD = re.compile(r""""[^"\n]*"|'[^'\n]*'|\d[\d:.-]*|[\w.]+|[<>=!]=|\{\w+\}|\S""")
# These point at one word or sign of an expression. The others are about a whole value.
_OF_A_WORD = {
    str(code)
    for code in (
        *(Code.UNKNOWN_NAME, Code.EXPRESSION_SYNTAX, Code.TYPE_MISMATCH, Code.WRONG_LEVEL),
        *(Code.BAD_CALL, Code.MAY_LACK_VALUE, Code.CYCLE),
    )
}


def span_of(fault: Diagnostic, text: str, start: int) -> tuple[int, int]:
    """Never empty, unless the file is."""
    for quoted in re.findall(r"'([^']+)'", fault.problem):
        if re.compile(rf"{re.escape(quoted)}(?![\w.])").match(text, start):
            return start, start + len(quoted)
    line = text[start:].partition("\n")[0]
    if fault.code == str(Code.FILE_SYNTAX) and line.strip():
        return start, start + len(line.rstrip())
    if not line[:1].strip():
        # An empty value, or the end of the file: what stands before it.
        head = text[:start].rstrip()
        last = re.search(r"\S+$", head[-200:])
        return len(head) - len(last[0] if last else ""), len(head)
    is_bracketed = line[0] in "\"'[{" and text[:start].rstrip().endswith((":", ",", "[", "-"))
    if (fault.code not in _OF_A_WORD or (is_bracketed and line[0] in "\"'")) and (end := _value_end(text, start)):
        return start, end
    word = _WORD.match(text, start)
    return start, word.end() if word else start + 1


def _value_end(text: str, start: int) -> int | None:
    """That of the scalar, or of the section or list in brackets, that begins here."""
    with suppress(yaml.YAMLError):
        depth = 0
        for token in yaml.scan(text, LOADER):
            at, end = (mark.index if mark else 0 for mark in (token.start_mark, token.end_mark))
            if at > start and not depth:
                return None
            if at >= start:
                depth += isinstance(token, yaml.FlowMappingStartToken | yaml.FlowSequenceStartToken)
                depth -= isinstance(token, yaml.FlowMappingEndToken | yaml.FlowSequenceEndToken)
                if not depth and end > at:
                    return len(text[:end].rstrip())
    return None

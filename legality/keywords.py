"""Messages are written with the commands' flags. Outside a command, each flag is shown as its Python keyword."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager

_SAME = (
    *("airports", "base", "carry-in", "category", "clock-change", "codes", "crew", "date-order", "derogation"),
    *("encoding", "horizon", "keep", "method", "need", "now", "operator", "options", "previous", "scenario"),
    *("schedule", "sheet", "team-penalty", "times", "tls-ca", "tls-cert", "tls-key", "until", "vary"),
)
_KEYWORDS = {flag: flag.replace("-", "_") for flag in _SAME} | {
    "column": "columns",
    "crews": "limits",
    "from": "first",
    "to": "last",
    "plugin": "plugins",
    "rules": "engine",
    "set": "overrides",
}
_PHRASES = {
    "--no-deadheads": "deadheads=False",
    "--tls ": "tls=True ",
    "--base MAD,BCN": 'bases=["MAD", "BCN"]',
    "--explain ": "explain=True ",
    "legality eval ": "evaluate() of ",
    " FILE --trace ": " with trace=True ",
}
_VALUE = r"'[^']*'|(?<=^--set ).*|(?!(?:and|or)\b)[^\s,;]+(?:,[^\s,;]+)*"
_FLAG = re.compile(rf"(?<![^\s(])--({'|'.join(_KEYWORDS)})(?![\w.-])(?: ({_VALUE}))?")
_commands: list[None] = []


@contextmanager
def showing_flags() -> Iterator[None]:
    """While a command runs, on all of its threads."""
    _commands.append(None)
    try:
        yield
    finally:
        _commands.pop()


def for_caller(message: str) -> str:
    if _commands or "--" not in message:
        return message
    for phrase, python in _PHRASES.items():
        message = message.replace(phrase, python)
    return _FLAG.sub(lambda found: _keyword(_KEYWORDS[found[1]], (found[2] or "").strip("'")), message)


def _keyword(name: str, text: str) -> str:
    value: object = text.split(",") if name in ("keep", "plugins") else text
    if name in ("columns", "overrides", "vary"):
        key, equals, own = text.partition("=")
        value = {key: ([own] if name == "vary" else own) if equals else "..."}
    return f"{name}={json.dumps(value, ensure_ascii=False) if text else ''}"

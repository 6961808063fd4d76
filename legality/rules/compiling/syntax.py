"""The expression parser, by precedence climbing: text in, a syntax tree out."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from legality.document import Text
from legality.errors import Code, DutylineError
from legality.model.times import parse_duration
from legality.model.values import Type, parse_quantity
from legality.rules.loading.seasons import SEASON

MAX_NESTING = 40
MAX_TOKENS = 2000

_TOKEN = re.compile(
    rf"(?P<season>(?:{SEASON}|\d{{4}}-\d\d-\d\d +to +\d{{4}}-\d\d-\d\d)(?![\d:.]))|"
    r"""(?P<date>\d{4}-\d\d-\d\d(?![\d:.]))|(?P<duration>\d+:\d+)|(?P<number>\d+(?:\.\d+)?)|(?P<text>"[^"]*"|'[^']*')"""
    r"|(?P<name>[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*)|(?P<sign><=|>=|==|!=|[-+*/<>()\[\],])",
    re.ASCII,
)
_KEYWORDS = frozenset({"and", "or", "not", "if", "else", "in", "where", "true", "false"})
_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=", "in", "not in")
_BINDING = {"or": 2, "and": 3, **dict.fromkeys(_COMPARISONS, 5), "+": 6, "-": 6, "*": 7, "/": 7}
_CURES = {"=": "write == to compare", "&": "write 'and'", "|": "write 'or'", "!": "write 'not'"}
# What a word processor puts in place of plain signs.
_CURES |= dict.fromkeys("\u2013\u2014\u2212", "write -") | dict.fromkeys("\u2018\u2019\u201c\u201d", 'write "')
_CURES |= {"\u2264": "write <=", "\u2265": "write >=", "\u00d7": "write *"}


@dataclass(frozen=True, slots=True)
class Syntax:
    """One node of an expression.

    `kind` is number, duration, date, season, text, truth, name, list, call, index, where, if, not, negate, or a binary
    sign.
    """

    kind: str
    word: str
    parts: tuple[Syntax, ...]
    text: Text
    offset: int
    height: int = 0

    def error(self, code: Code, problem: str, cure: str = "") -> DutylineError:
        return self.text.error(code, problem, cure, self.offset)

    def misused(self, cure: str) -> DutylineError:
        return self.error(Code.BAD_CALL, f"{self.word} does not take these arguments", cure)

    def names(self) -> Iterator[str]:
        """Every name and table that the expression mentions."""
        if self.kind in ("name", "index"):
            yield self.word
        for part in self.parts:
            yield from part.names()


class _Token(NamedTuple):
    kind: str
    word: str
    offset: int


def parse(text: Text, start: int = 0, end: int | None = None) -> Syntax:
    """Parse `text[start:end]`. Errors point into the file that the text came from."""
    # A file's texts are compiled many times over, for each layer and kind of input.
    if (start, end) not in text.parsed:
        parser = _Parser(text, _tokens(text, start, len(text) if end is None else end))
        tree = parser.expression()
        parser.expect("end", "an operator, or the end of the expression")
        text.parsed[start, end] = tree
    found: Syntax = text.parsed[start, end]
    return found


def as_month_and_day(tree: Syntax) -> str:
    """`12-25`, which is a subtraction to the parser, or else nothing."""
    is_one = tree.kind == "-" and all(part.kind == "number" and len(part.word) == 2 for part in tree.parts)
    return "-".join(part.word for part in tree.parts) if is_one else ""


def written(tree: Syntax, binding: int = 0) -> str:
    """The expression on one line. It gets brackets if it binds no tighter than `binding`."""
    kind, parts = tree.kind, tree.parts
    if kind in ("call", "index", "list"):
        inside = ", ".join(map(written, parts))
        return f"{tree.word}({inside})" if kind == "call" else f"{tree.word * (kind == 'index')}[{inside}]"
    if text := as_month_and_day(tree):
        return f"({text})" if binding >= _BINDING["-"] else text
    if kind == "where":
        return " where ".join(map(written, parts))
    if kind == "if":
        own, text = 1, f"{written(parts[1], 1)} if {written(parts[0], 1)} else {written(parts[2])}"
    elif kind in ("not", "negate"):
        own, text = (4, f"not {written(parts[0], 3)}") if kind == "not" else (8, f"-{written(parts[0], 8)}")
    elif own := _BINDING.get(kind, 0):
        text = f"{written(parts[0], own - (kind not in _COMPARISONS))} {kind} {written(parts[1], own)}"
    else:
        return tree.word
    return f"({text})" if own <= binding else text


def _tokens(text: Text, offset: int, end: int) -> list[_Token]:
    tokens: list[_Token] = []
    while offset < end:
        if text[offset].isspace():
            offset += 1
            continue
        match = _TOKEN.match(text, offset, end)
        if not match or not match.lastgroup:
            cure = "close the quotation marks" if text[offset] in "'\"" else _CURES.get(text[offset], "remove it")
            raise text.error(Code.EXPRESSION_SYNTAX, f"unexpected {text[offset]!r}", cure, offset=offset)
        kind, word = match.lastgroup, match[0]
        if kind == "duration" and parse_duration(word) is None:
            raise text.error(
                Code.EXPRESSION_SYNTAX,
                f"'{word}' is not a duration",
                "write hours and minutes, as in 9:05",
                offset=offset,
            )
        if kind == "date" and parse_quantity(word, Type.DATE) is None:
            raise text.error(
                Code.EXPRESSION_SYNTAX,
                f"there is no date '{word}'",
                "write the year, month and day, as in 2027-12-25",
                offset=offset,
            )
        if kind == "number" and len(word) > 12:
            raise text.error(Code.TOO_LARGE, f"'{word}' has too many digits", "use 12 at most", offset=offset)
        if len(tokens) >= MAX_TOKENS:
            raise text.error(
                Code.TOO_LARGE, "the expression is too long", "name its parts under 'define'", offset=offset
            )
        if word == "in" and tokens and tokens[-1].kind == "not":
            tokens[-1] = _Token("not in", "not in", tokens[-1].offset)
        else:
            tokens.append(_Token(word if kind == "sign" or word in _KEYWORDS else kind, word, offset))
        offset = match.end()
    return [*tokens, _Token("end", "", max(end - 1, 0))]


class _Parser:
    def __init__(self, text: Text, tokens: list[_Token]) -> None:
        self._text, self._tokens, self._at, self._depth = text, tokens, 0, 0

    @property
    def _next(self) -> _Token:
        return self._tokens[self._at]

    def _take(self, kind: str) -> _Token | None:
        if self._next.kind != kind:
            return None
        self._at += 1
        return self._tokens[self._at - 1]

    def expect(self, kind: str, wanted: str) -> _Token:
        if token := self._take(kind):
            return token
        found = f"'{self._next.word}'" if self._next.word else "the end of the expression"
        raise self._text.error(
            Code.EXPRESSION_SYNTAX, f"expected {wanted}, but found {found}", offset=self._next.offset
        )

    def _node(self, kind: str, token: _Token, *parts: Syntax) -> Syntax:
        height = 1 + max((part.height for part in parts), default=0)
        self._limit(height, token)
        return Syntax(kind, token.word, parts, self._text, token.offset, height)

    def _limit(self, depth: int, token: _Token) -> None:
        if depth > MAX_NESTING:
            raise self._text.error(
                Code.TOO_LARGE, "the expression nests too deeply", "name its parts under 'define'", offset=token.offset
            )

    def expression(self, binding: int = 0) -> Syntax:
        self._depth += 1
        self._limit(self._depth, self._next)
        left = self._operand()
        while _BINDING.get(self._next.kind, 0) > binding:
            sign = self.expect(self._next.kind, "")
            left = self._node(sign.kind, sign, left, self.expression(_BINDING[sign.kind]))
            if sign.kind in _COMPARISONS and self._next.kind in _COMPARISONS:
                raise self._text.error(
                    Code.EXPRESSION_SYNTAX,
                    "comparisons cannot be chained",
                    "join two with 'and'",
                    offset=self._next.offset,
                )
        if binding == 0 and (word := self._take("if")):
            condition = self.expression(1)
            self.expect("else", "'else'")
            left = self._node("if", word, condition, left, self.expression())
        self._depth -= 1
        return left

    def _operand(self) -> Syntax:
        if token := self._take("not"):
            return self._node("not", token, self.expression(4))
        if token := self._take("-"):
            return self._node("negate", token, self.expression(8))
        if token := self._take("["):
            return self._node("list", token, *self._arguments("]"))
        if self._take("("):
            inner = self.expression()
            self.expect(")", "')'")
            return inner
        if token := self._take("number") or self._take("duration") or self._take("date") or self._take("text"):
            return self._node(token.kind, token)
        if token := self._take("season"):
            return self._node("season", token)
        if token := self._take("true") or self._take("false"):
            return self._node("truth", token)
        name = self.expect("name", "a value or a name")
        if self._take("("):
            return self._node("call", name, *self._arguments(")"))
        if self._take("["):
            return self._node("index", name, *self._arguments("]"))
        return self._node("name", name)

    def _arguments(self, closing: str) -> list[Syntax]:
        arguments: list[Syntax] = []
        while not self._take(closing):
            if arguments:
                self.expect(",", f"',' or '{closing}'")
            argument = self.expression()
            if word := self._take("where"):
                argument = self._node("where", word, argument, self.expression())
            arguments.append(argument)
        return arguments

"""Errors and warnings. Each holds one `Diagnostic`: a code, a place, what is wrong there, and the cure."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from enum import Enum
from typing import NamedTuple, TypeVar

from legality.keywords import for_caller

_Error = TypeVar("_Error", bound="DutylineError")


class Position(NamedTuple):
    """A character in a file. Lines and columns count from 1."""

    file: str
    line: int
    column: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


@dataclass(frozen=True)
class Diagnostic:
    """What an error or a warning says, in parts.

    Attributes:
        code: The kind of problem, such as `unknown-name`. Programs test this, since the words may change.
        problem: What is wrong.
        cure: What to do about it, or "" if there is nothing to say.
        place: Where it is, such as `flights.csv row 12`, or "". In YAML and JSON it has `file`, `line` and `column`.
    """

    code: str
    problem: str
    cure: str = ""
    place: Position | str = ""

    def __str__(self) -> str:
        return (f"{self.place}: " if self.place else "") + self.problem + (f"; {self.cure}" if self.cure else "")


class _Diagnosed(Exception):
    def __init__(self, *args: object) -> None:
        """Make one from a diagnostic, or from words alone.

        Args:
            *args: A `Diagnostic`, or else a message, whose code is then `other`.
        """
        own = args[0] if args and isinstance(args[0], Diagnostic) else None
        if own:
            place = own.place if isinstance(own.place, Position) else for_caller(own.place)
            own = Diagnostic(own.code, for_caller(own.problem), for_caller(own.cure), place)
        super().__init__(*((str(own),) if own else args))
        self.diagnostic = own or Diagnostic("other", str(self))


class DutylineError(_Diagnosed):
    """The base of every error that Dutyline raises on purpose. Its `diagnostic` has the message in parts."""

    decision_id: str = ""
    """Where a server refused a call, the refusal's name in that server's log. Otherwise it is empty."""


class InputError(DutylineError):
    """A ruleset, schedule, plan or argument is wrong, or lacks a fact that a rule needs."""


class PluginError(DutylineError):
    """A plugin raised, or returned something unusable. No verdict was given."""


class ServiceError(DutylineError):
    """The legality server cannot be reached, or failed."""


class DutylineWarning(_Diagnosed, UserWarning):
    """Something was assumed or passed over, and the work went on. Its `diagnostic` has the message in parts."""


class Code(Enum):
    """Each kind of problem, with its meaning for the manual and the error that it raises. Codes are promised."""

    FILE_UNREADABLE = "A file is missing, damaged, or may not be read."
    FILE_UNWRITABLE = "A file or folder cannot be written."
    WOULD_OVERWRITE = "Writing would replace an input, or a file of another kind."
    WRONG_KIND_OF_FILE = "The file is sound, but it is not what the command needs."
    ENCODING = "A file's bytes are not text in the expected encoding."
    FILE_SYNTAX = "A file is not valid CSV, JSON, YAML or SSIM, or its parts are not where they belong."
    NEWER_SCHEMA = "A file has a version of its format that this Dutyline does not read."
    TOO_LARGE = "An input is over a limit on size or depth."
    EMPTY_INPUT = "There is nothing to work on."
    MISSING_VALUE = "A column, key or fact that is needed is not given."
    BAD_VALUE = "A value has the wrong form, or is out of range."
    BAD_TIME = "A date, time or duration cannot be read."
    AMBIGUOUS = "The input can be read in two ways, and Dutyline does not guess."
    TIMES_OUT_OF_ORDER = "Times contradict each other, as when a flight lands before it leaves."
    UNKNOWN_NAME = "A name or id is not among those known."
    UNKNOWN_AIRPORT = "An airport's time zone or position is not known."
    DUPLICATE = "One thing is given twice, or two things have one name."
    BAD_HISTORY = "A roster's earlier totals cannot all be true."
    IMPOSSIBLE = "The input breaks a rule of severity `input`, which says what can be true."
    BAD_ARGUMENTS = "Flags or arguments do not go together, or one needs another."
    MISSING_PACKAGE = "An optional package or system is needed."
    EXPRESSION_SYNTAX = "An expression cannot be parsed."
    TYPE_MISMATCH = "An expression has the wrong type or unit for its place."
    WRONG_LEVEL = "An expression reads a leg, duty or period that its place does not have."
    BAD_CALL = "A function of the rule language is called in the wrong way."
    MAY_LACK_VALUE = "An expression can be left without a value where one is needed."
    NEGATIVE_COST = "A cost or weight can be negative."
    BAD_TABLE = "A table's rows, columns or cells do not fit together."
    CYCLE = "A definition or a ruleset depends on itself."
    NAME_TAKEN = "A name is built in, or already means something else."
    BAD_RULESET = "A section of a ruleset is incomplete, or not allowed there."
    LOOSENS_THE_LAW = "A layer or a setting can loosen a regulator's rule, and states no approval."
    REQUIRED_PLUGIN = "A plugin that the ruleset requires is not loaded, or not bound to these crews."
    OTHER_RULES = "A plan, a checkpoint or a worker has other rules or inputs than these."
    LOCK_BROKEN = "Work that is locked cannot be kept."
    INFEASIBLE = "No solution meets what is asked for."
    INSECURE = "A token or rosters would cross the network unencrypted."
    ASSUMED = "The input was read under an assumption, which may be wrong."
    UNREAD = "A part of the input has no effect."
    FALSE_PROMISE = "A rule claims to be monotone, and a later leg can mend it."
    ONLY_BY_TRIAL = "A rule or cost is right, but the search for pairings cannot see into it."
    UNDONE = "A layer replaces what another set for one operator or category, or in a file that it does not extend."
    NEEDS_WHOLE_DAYS = "A rule does not apply on a day that a pairing or roster covers only in part."
    FALSE_BOUND = "A bound that was proven lies above a solution. This is a fault in Dutyline."
    PLUGIN_INVALID = "A plugin declares something that cannot be used.", PluginError
    PLUGIN_FAILED = "A plugin raised, hung, or returned something unusable.", PluginError
    SERVER_UNREACHABLE = "The server cannot be reached, or stopped answering.", ServiceError
    SERVER_FAILED = "The server could not start, or failed.", ServiceError
    SERVER_BUSY = "The server is full, or is stopping. The same request may succeed later.", ServiceError
    ACCESS_DENIED = "The token is missing or unknown, or does not allow the request.", ServiceError
    SERVER_TOO_OLD = "The server's version would ignore a part of the question.", ServiceError
    SERVER_RULES_CHANGED = "The server's rules changed while they were in use.", ServiceError
    CLOSED = "A client or session is used after it was closed.", ServiceError
    SOLVE_FAILED = "A solve could not finish, or its last check overturned a verdict.", DutylineError
    METHOD_FAILED = "A method of your own raised, or returned something that is not true.", DutylineError
    OTHER = "A plugin or another program raised the error with words alone.", DutylineError

    def __init__(self, meaning: str, raises: type[DutylineError] = InputError) -> None:
        self.meaning, self.raises = meaning, raises

    def __str__(self) -> str:
        return self.name.lower().replace("_", "-")

    def of(self, problem: str, cure: str = "", place: object = "") -> Diagnostic:
        return Diagnostic(str(self), problem, cure, _as_place(place))

    def error(self, problem: str, cure: str = "", place: object = "") -> DutylineError:
        return self.raises(self.of(problem, cure, place))

    def warn(self, problem: str, cure: str = "", place: object = "") -> None:
        warn(self.of(problem, cure, place))

    def is_in(self, error: _Diagnosed) -> bool:
        return error.diagnostic.code == str(self)


def within(place: object, error: _Error) -> _Error:
    """The same error, as found inside a wider place, such as a file's row."""
    inner = error.diagnostic
    return type(error)(replace(inner, problem=str(replace(inner, cure="")), place=_as_place(place)))


def warn(diagnostic: Diagnostic) -> None:
    warnings.warn(DutylineWarning(diagnostic), stacklevel=3)


def _as_place(place: object) -> Position | str:
    return place if isinstance(place, Position) else str(place)


def suggest(name: str, known: Iterable[str]) -> str:
    """The cure for an unknown name: its nearest neighbour, or else the choices."""
    choices = sorted(known)
    if close := get_close_matches(name.lower(), choices, n=1) or get_close_matches(name, choices, n=1):
        return f"did you mean '{close[0]}'?"
    if not choices:
        return "there are none to choose from"
    return "choose from " + ", ".join(choices[:20]) + (", ..." if len(choices) > 20 else "")

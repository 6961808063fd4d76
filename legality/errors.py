"""The errors that Dutyline raises on purpose. Each message says where, what, and what to do."""

from collections.abc import Iterable
from difflib import get_close_matches


class DutylineError(Exception):
    """The base of every error that Dutyline raises on purpose."""


class InputError(DutylineError):
    """A ruleset, schedule, plan or argument is wrong, or lacks a fact that a rule needs."""


class PluginError(DutylineError):
    """A plugin raised, or returned something unusable. No verdict was given."""


class ServiceError(DutylineError):
    """The legality server cannot be reached, or failed."""


def suggest(name: str, known: Iterable[str]) -> str:
    """The cure for an unknown name: its nearest neighbour, or else the choices."""
    choices = sorted(known)
    if close := get_close_matches(name.lower(), choices, n=1) or get_close_matches(name, choices, n=1):
        return f"did you mean '{close[0]}'?"
    if not choices:
        return "there are none to choose from"
    return "choose from " + ", ".join(choices[:20]) + (", ..." if len(choices) > 20 else "")

"""Turning a function into a Typer command: groups of flags, warnings on standard error, and errors as exit codes."""

import dataclasses
import errno
import functools
import inspect
import io
import os
import sys
import warnings
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import typer
from typer.core import TyperCommand

from legality.errors import Code, DutylineError, InputError
from legality.keywords import showing_flags

BAD_INPUT, FAILURE = 2, 3
_LONGEST_MESSAGE = 4000
_NO_ROOM = errno.ENOSPC, errno.EDQUOT, errno.EFBIG


def plain(text: object) -> str:
    """Users' text with its control characters spelt out, so that it cannot act on a terminal or forge a line."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in str(text))


def _short(message: object) -> str:
    """A message may quote a huge value. Its start names the place, and its end the cure."""
    text, half = str(message), _LONGEST_MESSAGE // 2
    return plain(text if len(text) <= _LONGEST_MESSAGE else f"{text[:half]} ... {text[-half:]}")


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    with suppress(OSError):
        print(f"warning: {_short(message)}", file=sys.stderr)


def _drop_output() -> None:
    """Python would try again at exit to write what is left."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def command_of(function: Callable[..., int | None]) -> Any:
    """The function returns its exit status. A parameter whose type is a dataclass stands for a flag per field."""
    parameters: list[inspect.Parameter] = []
    groups: dict[str, Any] = {}
    for parameter in inspect.signature(function, eval_str=True).parameters.values():
        if dataclasses.is_dataclass(parameter.annotation):
            groups[parameter.name] = parameter.annotation
            parameters.extend(inspect.signature(groups[parameter.name], eval_str=True).parameters.values())
        else:
            parameters.append(parameter)

    @showing_flags()
    def run(**flags: Any) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            # A name that the terminal's encoding lacks must not cost the user the result.
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            for group, kind in groups.items():
                flags[group] = kind(**{field.name: flags.pop(field.name) for field in dataclasses.fields(kind)})
            with warnings.catch_warnings():
                warnings.showwarning = _show_warning
                status = function(**flags)
            sys.stdout.flush()
        except (typer.Exit, typer.BadParameter):
            raise
        except BrokenPipeError:
            _drop_output()
            status = FAILURE
        except Exception as error:
            if isinstance(error, OSError) and error.errno in _NO_ROOM:
                _drop_output()
                place = error.filename or "standard output"
                error = Code.FILE_UNWRITABLE.error(f"cannot be written ({error.strerror})", "make room for it", place)
            # Status 1 means illegal, so no failure may leave with it.
            if os.environ.get("DUTYLINE_TRACEBACK"):
                sys.excepthook(type(error), error, error.__traceback__)
            cure = "this is a fault in Dutyline, and DUTYLINE_TRACEBACK=1 shows where"
            words = error if isinstance(error, DutylineError) else f"{type(error).__name__}: {error}; {cure}"
            print(f"error: {_short(words)}", file=sys.stderr)
            status = BAD_INPUT if isinstance(error, InputError) else FAILURE
        raise typer.Exit(status or 0)

    functools.update_wrapper(run, function, assigned=("__name__", "__doc__"))
    flat = [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in parameters]
    run.__dict__.update(__signature__=inspect.Signature(flat))
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    app = typer.Typer(add_completion=False)
    app.command(cls=RepeatWarningCommand)(run)
    return typer.main.get_command(app)


class RepeatWarningCommand(TyperCommand):
    """The last value counts, so that an alias can be overruled, but the user hears of it."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        given = self.make_parser(ctx).parse_args(args=list(args))[2]
        for flag, count in Counter(given).items():
            switch = getattr(flag, "is_flag", False) and not flag.secondary_opts
            if count > 1 and not flag.multiple and not switch:
                words = f"{flag.opts[0]} takes one value, and is given {count} times; only the last counts"
                print(f"warning: {words}", file=sys.stderr)
        return super().parse_args(ctx, args)

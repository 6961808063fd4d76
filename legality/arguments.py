"""The arguments of promised calls, held to their annotations: what was plainly meant is done, and the rest explained.

A function takes `@forgiving`, and a dataclass calls `conform(self)`. Ranges and choices are still theirs to check.
"""

import dataclasses
import inspect
import os
import re
import reprlib
import sys
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cache, wraps
from numbers import Real
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, ParamSpec, TypeVar, Union, cast, get_args, get_origin, get_type_hints

from legality.errors import Code, DutylineError, suggest

_Given = ParamSpec("_Given")
_Result = TypeVar("_Result")
_NO_DEFAULT = inspect.Parameter.empty
# By the name of a class: what makes one, or a list of them, of a path. It is in the same package as the class.
_READERS = {
    **dict.fromkeys(("Leg", "Schedule"), "read_schedule"),
    "Pairing": "read_pairings",
    "Judge": "Engine",
    "Wish": "read_wishes",
    "Standby": "read_standby",
    "ColumnSet": "read_columns",
    "Run": "read_run",
}
# By the name of an argument: what reads its file, where that takes a choice that is the caller's to make.
_ADVICE = {
    **dict.fromkeys(("rosters", "crews", "roster", "previous"), "legality.read_rosters or read_crew_list"),
    "subjects": "legality.read_rosters or read_pairings",
    "airports": "legality.read_airports",
    "preferences": "solver.read_preferences",
    "credit_hours": "solver.read_credit_hours",
    "Limits.crews": "solver.read_crews",
}
# By the name of an argument: what its number counts, so that a timedelta can stand for it.
_UNITS = {
    **dict.fromkeys(("time_limit", "timeout", "patience"), timedelta(seconds=1)),
    **dict.fromkeys(("mean", "turn", "transfer"), timedelta(minutes=1)),
    "credit_hours": timedelta(hours=1),
}
# Other libraries have their own of these classes, so one method tells them.
_TOLD_BY = {"Event": "is_set", "Executor": "submit"}
_WORDS = {
    "str": "text",
    "int": "a whole number",
    "float": "a number",
    "bool": "True or False",
    "PathLike": "a path",
    "date": "a date",
    "datetime": "a datetime with tzinfo",
    "timedelta": "a timedelta",
    "Callable": "a function",
    "Judge": "an Engine or a Client",
    "Event": "a threading.Event",
    "Executor": "a concurrent.futures.Executor",
    **dict.fromkeys(("Earlier", "Outcome", "_HasPairings"), "a Plan"),
    "Hashable": "an id",
    "DataFrame": "a data frame",
    "object": "any value",
    "Method": "an object with a method solve(task)",
}


class _Place(NamedTuple):
    """An argument of a call. Only a function `reads` files: to a dataclass, text is more likely an id than a path."""

    call: str
    name: str
    reads: bool


class _MisfitError(Exception):
    """Its argument is the value, or the part of one, that fits nothing."""


def forgiving(function: Callable[_Given, _Result]) -> Callable[_Given, _Result]:
    """The function, with each argument made what its annotation says, or else an `InputError` that names it."""
    call = function.__qualname__.removesuffix(".__init__")
    parameters = inspect.signature(function).parameters
    positional = [name for name, each in parameters.items() if each.kind is each.POSITIONAL_OR_KEYWORD]
    hints = cache(lambda: get_type_hints(function))

    def fitted(name: str, value: object) -> Any:
        if name not in parameters:
            raise Code.BAD_ARGUMENTS.error(f"there is no argument '{name}'", suggest(name, hints()), call)
        # A derogation that names no approval is refused only where one is needed, and with a better cure.
        if name not in hints() or (name == "derogation" and type(value) in (bool, list)):
            return value
        return _argument(value, hints()[name], _Place(call, name, True), parameters[name].default)

    @wraps(function)
    def forgiven(*given: Any, **named: Any) -> _Result:
        own = *map(fitted, positional, given), *given[len(positional) :]
        return cast(Any, function)(*own, **{name: fitted(name, value) for name, value in named.items()})  # type: ignore[no-any-return]

    return forgiven


def conform(record: Any) -> None:
    """The same for the fields of a frozen dataclass."""
    for name, types, items, hint, default in _fields(record.__class__):
        value = getattr(record, name)
        if (kind := type(value)) in types or value is default:
            continue
        if kind in (list, tuple) and items and items.issuperset(map(type, value)):
            continue
        object.__setattr__(record, name, _argument(value, hint, _Place(type(record).__name__, name, False), default))


def as_kind(value: object, hint: Any, call: str, name: str) -> Any:
    """The same for one value."""
    return _argument(value, hint, _Place(call, name, False), _NO_DEFAULT)


@cache
def _fields(kind: Any) -> list[tuple[str, set[Any], set[Any], Any, object]]:
    """Each field's name, the types that it or its items can have with no more ado, its annotation and its default."""
    hints, found = get_type_hints(kind), []
    for field in (each for each in dataclasses.fields(kind) if each.init):
        outer, inner = _parts(hint := hints[field.name])
        items = {*_choices(inner[0])} if outer is Sequence else set()
        found.append((field.name, {*_choices(hint)}, items, hint, _default(field)))
    return found


def _default(field: dataclasses.Field[Any]) -> object:
    return _NO_DEFAULT if field.default is dataclasses.MISSING else field.default


def _argument(value: Any, hint: Any, place: _Place, default: object) -> Any:
    if value is default or (type(value) is dict and not value and _parts(hint)[0] is Mapping):
        return value
    try:
        return _fit(value, hint, place)
    except _MisfitError as misfit:
        # A frame has NaN or NaT for an empty cell.
        if default is not _NO_DEFAULT and (value is None or (isinstance(value, float | datetime) and value != value)):
            return default
        raise _explained(value, misfit.args[0], hint, place) from None


def _explained(value: object, part: object, hint: Any, place: _Place) -> DutylineError:
    shown = f"{reprlib.repr(part)} ({type(part).__name__})" if part is not None else "None"
    cure = f"give {_words(hint)}"
    reader = _ADVICE.get(f"{place.call}.{place.name}") or _ADVICE.get(place.name)
    if reader and (_is_file(value) or _is_file(part)):
        cure += f"; {reader} reads a file"
    problem = f"{place.name} {'cannot be' if part is value else 'cannot hold'} {' '.join(shown.split())}"
    return (Code.BAD_TIME if hint in (datetime, datetime | None) else Code.BAD_VALUE).error(problem, cure, place.call)


def _words(hint: Any) -> str:
    kind, inner = _parts(hint)
    if kind is Union:
        return " or ".join(dict.fromkeys(_words(each) for each in inner if each is not NoneType))
    if kind is Mapping:
        return f"a dict from {_words(inner[0])} to {_words(inner[1])}"
    if kind is tuple and inner[-1] is not ...:
        return f"({', '.join(map(_words, inner))})"
    if kind in (Iterable, Collection, Sequence, tuple):
        return f"a list in which each is {_words(inner[0])}"
    if kind is Literal:
        return " or ".join(map(repr, inner))
    name = kind.__name__
    return _WORDS.get(name) or f"a{'n' * (name[0] in 'AEIO')} {name}"


@cache
def _parts(hint: Any) -> tuple[Any, tuple[Any, ...]]:
    kind = get_origin(hint) or hint
    return Union if kind is UnionType else kind, get_args(hint)


@cache
def _choices(hint: Any) -> tuple[Any, ...]:
    """A date comes first, since its text would also be read as a midnight."""
    kind, inner = _parts(hint)
    return tuple(sorted(inner, key=lambda each: each is not date)) if kind is Union else (hint,)


def _fit(value: Any, hint: Any, place: _Place) -> Any:
    if type(value) in (choices := _choices(hint)):
        return value
    value = _plain(value)
    if any(_is(value, each) for each in choices):
        return value
    part = value
    for each in choices:
        try:
            return _made(value, each, place)
        except _MisfitError as misfit:
            part = misfit.args[0] if part is value else part
    raise _MisfitError(part)


def _plain(value: Any) -> Any:
    """A scalar of NumPy or pandas as Python's own."""
    if type(value).__module__ == "numpy" and getattr(value, "ndim", 1) == 0:
        return (value.astype(f"{value.dtype.kind}8[us]") if value.dtype.kind in "Mm" else value).item()
    if isinstance(value, datetime) and hasattr(value, "to_pydatetime"):
        return value.to_pydatetime() if value == value else None
    return value


def _is(value: object, hint: Any) -> bool:
    kind = _parts(hint)[0]
    if kind in (Any, object, Literal):
        return kind is not Literal or isinstance(value, str)
    if kind in (Mapping, Iterable, Collection, Sequence, tuple):
        return False
    if kind is date:
        return isinstance(value, date) and not isinstance(value, datetime)
    if kind is float:
        return isinstance(value, int | float)
    if kind.__name__ in _TOLD_BY:
        return hasattr(value, _TOLD_BY[kind.__name__])
    if getattr(kind, "_is_protocol", False):
        members = (name for name in (*vars(kind), *kind.__annotations__) if name[0] != "_")
        return not isinstance(value, str | os.PathLike) and any(hasattr(value, name) for name in members)
    return isinstance(value, kind)


def _is_file(value: object) -> bool:
    return isinstance(value, str | os.PathLike) or hasattr(value, "itertuples") or hasattr(value, "iter_rows")


def _read(value: object, kind: Any, place: _Place) -> Any:
    if not (place.reads and _is_file(value) and (reader := _READERS.get(getattr(kind, "__name__", "")))):
        raise _MisfitError(value)
    return getattr(sys.modules[kind.__module__.partition(".")[0]], reader)(value)


def _made(value: Any, hint: Any, place: _Place) -> Any:
    kind, inner = _parts(hint)
    if kind is Literal:
        raise _MisfitError(value)
    if kind is Mapping:
        return _mapping(value, inner[0], inner[1], place)
    if kind is tuple and inner[-1] is not ...:
        if not isinstance(value, tuple | list) or len(value) != len(inner):
            raise _MisfitError(value)
        return tuple(_fit(each, own, place) for each, own in zip(value, inner, strict=True))
    if kind in (Iterable, Collection, Sequence, tuple):
        found = _many(value, inner[0], place)
        return found if isinstance(found, kind) else tuple(found)
    if kind.__name__ == "Schedule":
        return kind(_many(value, get_args(kind.__orig_bases__[0])[0], place))
    if kind.__name__ in ("Judge", "ColumnSet", "Run"):
        return _read(value, kind, place)
    with suppress(ValueError):
        if (scalar := _scalar(value, kind, place)) is not None:
            return scalar
    raise _MisfitError(value)


def _scalar(value: Any, kind: type, place: _Place) -> object:
    if isinstance(value, str):
        if kind is timedelta and (match := re.fullmatch(r"(\d{1,7}):([0-5]\d)", value)):
            return timedelta(hours=int(match[1]), minutes=int(match[2]))
        return cast(Any, kind).fromisoformat(value) if kind in (date, datetime) else None
    if kind is str:
        return os.fspath(value) if isinstance(value, os.PathLike) else str(value) if type(value) is int else None
    if kind is bool:
        return bool(value) if value is None or (isinstance(value, int | float) and value in (0, 1)) else None
    if kind is int:
        return int(value) if isinstance(value, float) and value.is_integer() else None
    if kind is float and isinstance(value, timedelta) and place.name in _UNITS:
        return value / _UNITS[place.name]
    if kind is float:
        return float(value) if isinstance(value, Real | Decimal) else None
    if kind is date and isinstance(value, datetime):
        return value.date() if value.time() == time() else value
    return None


def _many(value: Any, item: Any, place: _Place) -> Collection[Any]:
    """One stands for a list of one, and a plan or a rostering for what it holds."""
    classes = tuple(each for each in _choices(item) if isinstance(each, type))
    if isinstance(value, str) and item is str:
        return [each.strip() for each in value.split(",")] if place.name == "bases" else [value]
    if item is object:
        return [value] if isinstance(value, str) or not isinstance(value, Iterable) else [*map(_plain, value)]
    if isinstance(value := _plain(value), classes):
        return [value]
    if _is_file(value):
        return cast(Collection[Any], _read(value, item, place))
    if not isinstance(value, Iterable):
        held = (f"{each.__name__.lower()}s" for each in classes)
        if not (name := next((each for each in held if hasattr(value, each)), "")):
            raise _MisfitError(value)
        value = getattr(value, name)
    items = value if isinstance(value, Collection) and not hasattr(value, "dtype") else [*value]
    return items if all(type(each) in classes for each in items) else [_fit(each, item, place) for each in items]


def _mapping(value: Any, key: Any, item: Any, place: _Place) -> Mapping[Any, Any]:
    """A series or a list of pairs will do."""
    if type(value) is dict and all(type(name) is key and type(each) is item for name, each in value.items()):
        return value
    if _is_file(value) or not isinstance(value, Iterable):
        raise _MisfitError(value)
    found: dict[Any, Any] = {}
    for pair in value.items() if hasattr(value, "items") else value:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise _MisfitError(value)
        if (name := _fit(pair[0], key, place)) in found:
            raise Code.DUPLICATE.error(f"{place.name} has {name!r} twice", "keep one", place.call)
        found[name] = _fit(pair[1], item, place)
    return found

"""Plain dataclasses as the messages that have the same fields, and back. Nothing here checks a caller's input."""

import dataclasses
import types
from collections.abc import Callable, Mapping
from datetime import UTC, datetime, timedelta
from functools import cache
from itertools import repeat
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from google.protobuf.message import Message

_PLAIN = (str, int, float)
_Record = TypeVar("_Record")
_Message = TypeVar("_Message", bound=Message)


def write_record(message: _Message, record: Any) -> _Message:
    """A tuple in place of a dataclass fills the message's fields in order."""
    is_tuple = isinstance(record, tuple)
    names = [field.name for field in message.DESCRIPTOR.fields] if is_tuple else _names(record.__class__)
    for name, value in zip(names, record if is_tuple else map(getattr, repeat(record), names), strict=True):
        if isinstance(value, tuple):
            if value and isinstance(value[0], _PLAIN):
                getattr(message, name).extend(value)
            elif value:
                add = getattr(message, name).add
                for item in value:
                    write_record(add(), item)
        elif isinstance(value, _PLAIN):
            setattr(message, name, value)
        elif isinstance(value, datetime):
            getattr(message, name).seconds = int(value.timestamp())
        elif isinstance(value, timedelta):
            getattr(message, name).FromTimedelta(value)
        elif isinstance(value, Mapping):
            getattr(message, name).update(value)
        elif value is not None:
            write_record(getattr(message, name), value).SetInParent()
    return message


def read_record(message: Message, kind: type[_Record]) -> _Record:
    readers = _readers(kind)  # type: ignore[arg-type]
    return kind(
        **{
            name: None if optional and not message.HasField(name) else read(getattr(message, name))
            for name, optional, read in readers
        }
    )


@cache
def _names(kind: Any) -> list[str]:
    return [field.name for field in dataclasses.fields(kind) if field.init]


@cache
def _readers(kind: Any) -> list[tuple[str, bool, Callable[[Any], Any]]]:
    hints = get_type_hints(kind)
    return [(name, isinstance(hints[name], types.UnionType), _reader(hints[name])) for name in _names(kind)]


def _reader(hint: Any) -> Callable[[Any], Any]:
    if hint == float | None:
        # The engine gives a whole quantity as an int, and JSON must read the same from a client.
        return lambda value: int(value) if value.is_integer() else value
    if isinstance(hint, types.UnionType):
        return _reader(get_args(hint)[0])
    if get_origin(hint) is tuple:
        if get_args(hint)[-1] is not ...:
            return lambda message: tuple(getattr(message, field.name) for field in message.DESCRIPTOR.fields)
        read = _reader(get_args(hint)[0])
        return lambda items: tuple(map(read, items))
    if hint is object:
        return str
    if get_origin(hint) is Mapping:
        return dict
    if hint is datetime:
        return lambda message: datetime.fromtimestamp(message.seconds, UTC)
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return lambda message: read_record(message, hint)
    return hint  # type: ignore[no-any-return]

"""Messages in protobuf's JSON form, read strictly.

The library converts each value, but it takes `[]` or `""` for an empty message, lets the last of a field's two
spellings win, and names no field that a program could use. So the objects are walked here.
"""

import json
from collections import Counter
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from google.protobuf.json_format import MessageToDict, ParseDict, ParseError
from google.protobuf.message import Message

from legality.errors import Code, suggest
from legality.service.wire import limits
from legality.service.wire.refusals import bad_input, require_at_most
from legality.service.wire.walking import is_map

_Message = TypeVar("_Message", bound=Message)
_DEEPEST = 20
_WELL_KNOWN = {
    "google.protobuf.Timestamp": ("a time", 'write it with seconds and a zone, as in "2027-01-11T07:00:00Z"'),
    "google.protobuf.Duration": ("a duration", 'write it in seconds, as in "5400s"'),
}


def write_json(message: Message) -> bytes:
    """Default values are written too, so that an illegal verdict says so in words."""
    record = MessageToDict(message, always_print_fields_with_no_presence=True)
    return json.dumps(record, separators=(",", ":")).encode() + b"\n"


def read_json(data: bytes, message: _Message, check_cancelled: Callable[[], None]) -> _Message:
    # Python's parser holds up every other thread while it runs, and a value takes twenty times its bytes.
    require_at_most(sum(map(data.count, b",[{")), limits.JSON_VALUES, "JSON values", "", "split the request")
    try:
        record = json.loads(data.decode("utf-8-sig"), object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        why = "it nests too deeply" if isinstance(error, RecursionError) else error
        raise bad_input(Code.FILE_SYNTAX, f"the request is not JSON in UTF-8 ({why})", "send one object", "") from None
    return fill(message, record, check_cancelled)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        [(twice, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise bad_input(Code.DUPLICATE, f"an object has the key '{twice[:40]}' twice", "keep one", "")
    return found


def fill(message: _Message, record: object, check_cancelled: Callable[[], None] = lambda: None) -> _Message:
    def fill_at(message: Any, record: object, path: str) -> None:
        check_cancelled()
        if not isinstance(record, dict):
            raise bad_input(Code.BAD_VALUE, "this is not an object", "write its keys and values in {...}", path)
        if path.count(".") > _DEEPEST:
            raise bad_input(Code.TOO_LARGE, "this nests too deeply", "leave it out", path)
        fields, seen = fields_of(message.DESCRIPTOR), dict[object, str]()
        for key, value in record.items():
            if (field := fields.get(key)) is None:
                cure = suggest(key[:40], (each.json_name for each in fields.values()))
                raise bad_input(Code.UNKNOWN_NAME, f"a {message.DESCRIPTOR.name} has no '{key[:40]}'", cure, path)
            if value is None:
                continue
            if (other := seen.setdefault(field.containing_oneof or field, key)) != key:
                raise bad_input(Code.DUPLICATE, f"'{other}' and '{key}' are both given", "keep one", path)
            at = f"{path}.{field.name}" if path else field.name
            if field.is_repeated and not is_map(field) and not isinstance(value, list):
                raise bad_input(Code.BAD_VALUE, "this is not a list", "write it in [...]", at)
            if not field.message_type or is_map(field) or field.message_type.full_name in _WELL_KNOWN:
                _convert(message, field, value, at)
            elif field.is_repeated:
                for number, item in enumerate(value):
                    fill_at(getattr(message, field.name).add(), item, f"{at}[{number}]")
            else:
                getattr(message, field.name).SetInParent()
                fill_at(getattr(message, field.name), value, at)

    fill_at(message, record, "")
    return message


@cache
def fields_of(descriptor: Any) -> dict[str, Any]:
    """Under both of their spellings."""
    return {name: field for field in descriptor.fields for name in (field.name, field.json_name)}


def _convert(message: Message, field: Any, value: object, at: str) -> None:
    try:
        if field.type == field.TYPE_STRING and not field.is_repeated and isinstance(value, str):
            setattr(message, field.name, value)
        else:
            ParseDict({field.name: value}, message)
    except (ParseError, ValueError, TypeError, OverflowError, AttributeError):
        kind, cure = _expected(field)
        raise bad_input(Code.BAD_VALUE, f"this is not {kind}", cure, at) from None


def _expected(field: Any) -> tuple[str, str]:
    if is_map(field):
        return "an object of texts", 'write each value in quotation marks, as in {"seats": "180"}'
    if field.message_type:
        return _WELL_KNOWN[field.message_type.full_name]
    if field.enum_type:
        return f"a {field.enum_type.name}", suggest("", field.enum_type.values_by_name)
    if field.type == field.TYPE_BOOL:
        return "true or false", "write one of them, without quotation marks"
    if field.type == field.TYPE_STRING:
        return "text", "write it in quotation marks"
    return "a number that the field can hold", "see its type in the contract"

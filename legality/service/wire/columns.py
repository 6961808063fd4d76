"""Many messages of one type as a column for each field.

Protobuf reads messages that are laid end to end as one, and appends to each repeated field. So a type with the same
field numbers, all repeated, gets their columns from one call of the parser, with no Python for each message.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from itertools import repeat
from operator import attrgetter
from typing import Any

from google.protobuf import descriptor_pool, message_factory
from google.protobuf.descriptor_pb2 import FieldDescriptorProto, FileDescriptorProto


class Columns:
    """`encoded` is as `SerializeToString` or `joined` gives it, so no message has a singular field twice."""

    def __init__(self, kind: Any, encoded: Sequence[bytes]) -> None:
        self._kind, self._encoded = kind, encoded
        self._columns = _transposed(kind).FromString(b"".join(encoded))

    def joined(self, name: str) -> list[Any]:
        """All the values that the messages have in a field, in order. Those that are messages are still encoded."""
        values: list[Any] = getattr(self._columns, name)[:]
        return values

    def texts(self, name: str) -> Iterable[str]:
        if len(values := self.joined(name)) == len(self._encoded):
            return values
        return map(attrgetter(name), self._rows) if values else repeat("")

    def truths(self, name: str) -> Iterable[bool]:
        return map(attrgetter(name), self._rows) if getattr(self._columns, name) else repeat(False)

    def optional(self, name: str, read: Callable[[bytes], object]) -> Iterable[object]:
        """For each message, the one that it holds in a field as that is `read`, or None."""
        found = map(read, values := self.joined(name))
        if len(values) == len(self._encoded):
            return found
        return [next(found) if row.HasField(name) else None for row in self._rows] if values else repeat(None)

    def repeated(self, name: str, read: Callable[[Any], object], empty: Callable[[], object]) -> Iterable[object]:
        """For each message, a list or map as it is `read`."""
        if not getattr(self._columns, name):
            return iter(empty, None)
        return [read(own) if own else empty() for own in map(attrgetter(name), self._rows)]

    @cached_property
    def _rows(self) -> list[Any]:
        """A column has no gaps, so only the messages tell which of them have a field that others lack."""
        return [*map(self._kind.FromString, self._encoded)]


@cache
def _transposed(kind: Any) -> Any:
    file = FileDescriptorProto(name="columns.proto", syntax="proto3")
    fields = file.message_type.add(name="Columns").field
    for field in kind.DESCRIPTOR.fields:
        held = FieldDescriptorProto.TYPE_BYTES if field.message_type else field.type
        column = fields.add(name=field.name, number=field.number, type=held)
        # A truth tells only whether any is true: a repeated one would take stray bytes of its number as a list.
        if held != FieldDescriptorProto.TYPE_BOOL:
            column.label = FieldDescriptorProto.LABEL_REPEATED
    pool = descriptor_pool.DescriptorPool()
    pool.Add(file)
    return message_factory.GetMessageClass(pool.FindMessageTypeByName("Columns"))

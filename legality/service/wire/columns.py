"""Many messages of one type as a column for each field.

Protobuf reads messages that are laid end to end as one, and appends to each repeated field. So a type with the same
field numbers, all repeated, gets their columns from one call of the parser, with no Python for each message.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from itertools import compress, repeat
from operator import attrgetter
from typing import Any, Self

import numpy as np
from google.protobuf import descriptor_pool, message_factory
from google.protobuf.descriptor_pb2 import FieldDescriptorProto, FileDescriptorProto
from numpy.typing import NDArray


class Columns:
    """`encoded` come from `of` or `joined`, so no message has a singular field twice, or bytes that are unknown.

    The same `messages` spare parsing them one by one, should that be needed.
    """

    def __init__(self, kind: Any, encoded: Sequence[bytes], messages: Iterable[Any] | None = None) -> None:
        self._kind, self._size, self._messages = kind, len(encoded), messages or map(kind.FromString, encoded)
        self._columns = _transposed(kind).FromString(b"".join(encoded))

    @classmethod
    def of(cls, kind: Any, messages: Sequence[Any]) -> Self:
        """Their unknown fields are dropped, since one could pass for a list of numbers and shift a column."""
        for message in messages:
            message.DiscardUnknownFields()
        return cls(kind, [message.SerializeToString() for message in messages], messages)

    def __len__(self) -> int:
        return self._size

    def count(self, name: str) -> int:
        return len(getattr(self._columns, name))

    def joined(self, name: str) -> list[Any]:
        """All the values that the messages have in a field, in order. Those that are messages are still encoded."""
        values: list[Any] = getattr(self._columns, name)[:]
        return values

    def numbers(self, name: str) -> NDArray[np.int64]:
        return np.array(getattr(self._columns, name), np.int64)

    def column(self, name: str) -> list[Any]:
        """Each message's text or truth."""
        if not (count := self.count(name)):
            return [self._kind.DESCRIPTOR.fields_by_name[name].default_value] * len(self)
        return self.joined(name) if count == len(self) else [*map(attrgetter(name), self._rows)]

    def having(self, *names: str) -> list[int]:
        """The places of the messages that hold a message, a list or a map in any of these fields."""
        found: set[int] = set()
        for name in filter(self.count, names):
            is_list = self._kind.DESCRIPTOR.fields_by_name[name].is_repeated
            has = map(attrgetter(name), self._rows) if is_list else map(self._kind.HasField, self._rows, repeat(name))
            found.update(compress(range(len(self)), has))
        return sorted(found)

    def optional(self, name: str, read: Callable[[bytes], object]) -> Iterable[object]:
        """For each message, the one that it holds in a field as that is `read`, or None."""
        if not (count := self.count(name)):
            return repeat(None)
        found = map(read, self.joined(name))
        return found if count == len(self) else [next(found) if row.HasField(name) else None for row in self._rows]

    def repeated(self, name: str, read: Callable[[Any], object], empty: Callable[[], object]) -> Iterable[object]:
        """For each message, a list or map as it is `read`."""
        if not self.count(name):
            return iter(empty, None)
        return [read(own) if own else empty() for own in map(attrgetter(name), self._rows)]

    @cached_property
    def _rows(self) -> Sequence[Any]:
        """A column has no gaps, so only the messages tell which of them have a field that others lack."""
        return [*self._messages]


@cache
def _transposed(kind: Any) -> Any:
    file = FileDescriptorProto(name="columns.proto", syntax="proto3")
    fields = file.message_type.add(name="Columns").field
    for field in kind.DESCRIPTOR.fields:
        held = FieldDescriptorProto.TYPE_BYTES if field.message_type else field.type
        fields.add(name=field.name, number=field.number, type=held, label=FieldDescriptorProto.LABEL_REPEATED)
    pool = descriptor_pool.DescriptorPool()
    pool.Add(file)
    return message_factory.GetMessageClass(pool.FindMessageTypeByName("Columns"))

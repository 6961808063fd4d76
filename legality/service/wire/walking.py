"""Finding the messages of some kinds, however deep they lie in a request or a response."""

from collections.abc import Iterator
from functools import cache
from typing import Any


def inside(message: Any, *kinds: Any) -> Iterator[Any]:
    """The outermost messages of these classes. Fields that cannot hold any are never looked at."""
    for field in _leading_to(message.DESCRIPTOR, kinds):
        if field.is_repeated or message.HasField(field.name):
            value = getattr(message, field.name)
            for each in value if field.is_repeated else [value]:
                if isinstance(each, kinds):
                    yield each
                else:
                    yield from inside(each, *kinds)


def reachable(*descriptors: Any) -> list[Any]:
    """These types of message, and all that they can hold."""
    found = list(dict.fromkeys(descriptors))
    for descriptor in found:
        found += dict.fromkeys(it.message_type for it in descriptor.fields if it.message_type not in (None, *found))
    return found


def is_map(field: Any) -> bool:
    return bool(field.message_type and field.message_type.GetOptions().map_entry)


@cache
def _leading_to(descriptor: Any, kinds: tuple[Any, ...]) -> list[Any]:
    wanted = {kind.DESCRIPTOR for kind in kinds}
    nested = (field for field in descriptor.fields if field.message_type and not is_map(field))
    return [field for field in nested if wanted.intersection(reachable(field.message_type))]

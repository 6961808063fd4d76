"""Topics: files that each hold a part of one ruleset, and are merged into the file that lists them."""

from collections.abc import Callable

from legality.document import Section, Text
from legality.errors import Code, DutylineError

_Fault = Callable[[DutylineError], None]
_OF_THE_WHOLE = ("name", "regulator", "operator", "extends", "topics", "calendar")
_NOT_MERGED = ("schema", "description", "tests")


def merge_topic(file: Section, topic: Section, validate: Callable[[Section], None], fault: _Fault) -> None:
    """Add all that the topic names to the file. If `fault` returns, what it was given is left out."""
    for key in [key for key in topic if key in _OF_THE_WHOLE]:
        cure = f"state it in {file.place.name}, which lists this file"
        fault(key.error(Code.BAD_RULESET, f"a topic may not have '{key}'", cure))
        del topic[key]
    topic.setdefault(Text("schema", topic.place), file["schema"])
    validate(topic)
    for key in topic:
        if key not in (*_NOT_MERGED, *_OF_THE_WHOLE):
            _merge(file, topic, (key,), fault)


def _merge(into: Section, part: Section, keys: tuple[Text, ...], fault: _Fault) -> None:
    key = keys[-1]
    if key not in into:
        into[key] = part[key]
    elif key == "requires" and isinstance(part[key], list):
        into[key] = [*into[key], *part[key]]
    elif _is_heading(keys):
        # A YAML alias may share the section with another place, which must not grow with it.
        joined = Section(into[key])
        joined.place = into[key].place
        into[key] = joined
        for inner in part[key]:
            _merge(joined, part[key], (*keys, inner), fault)
    elif into[key] != part[key] or keys[-2:-1] not in (("runs",), ("define",), ("attributes",), ("kinds",)):
        first = next(each for each in into if each == key)
        fault(key.error(Code.DUPLICATE, f"'{key}' already stands at {first.place}", "keep one, or rename this one"))


def _is_heading(keys: tuple[str, ...]) -> bool:
    """Whether these keys lead to a group of named things, and not to one of them."""
    while len(keys) > 2 and keys[0] in ("operators", "categories"):
        keys = keys[2:]
    return (
        len(keys) == 1 or keys[0] in ("operators", "categories") or keys in (("cost", "plus"), ("cost", "greatest_of"))
    )

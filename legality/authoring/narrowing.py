"""A ruleset with only those of its own rules and accounts that a test case is `about`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from legality.document import Section, Text
from legality.errors import Code, suggest
from legality.rules.loading.library import Source

_NAMED = ("rules", "plus", "greatest_of")


def narrowed(source: Source, about: Sequence[Text]) -> Source:
    """All that the ruleset extends stays, and so do its changes to that."""
    *earlier, own = source.files
    inherited = {name for file in earlier for name in _names(file)}
    known = inherited.union(_names(own))
    for name in (name for name in about if name not in known):
        raise name.error(Code.UNKNOWN_NAME, f"there is no rule or account '{name}'", suggest(name, known))
    kept = _keeping(own, inherited.union(about))
    # Under a key that is no section, the rest still shows which parameters and tables are in use.
    kept[Text("whole", own.place)] = own
    return replace(source, files=(*earlier, kept))


def _names(layer: Section) -> Iterator[str]:
    for key, part in layer.items():
        if key in (*_NAMED, "plan_limits"):
            yield from part
        elif key in ("cost", "operators", "categories"):
            yield from (name for inner in ([part] if key == "cost" else part.values()) for name in _names(inner))


def _keeping(layer: Section, names: set[str]) -> Section:
    kept = Section(layer)
    kept.place = layer.place
    for key, part in layer.items():
        if key in _NAMED:
            kept[key] = {name: body for name, body in part.items() if name in names}
        elif key == "cost":
            kept[key] = _keeping(part, names)
        elif key in ("operators", "categories"):
            kept[key] = {name: _keeping(inner, names) for name, inner in part.items()}
    return kept

"""Notes for a verdict on the operator's choices that need no derogation, such as overrides."""

import re
from collections.abc import Iterator

from legality.rules.loading.layers import DAYS_OFF_KEPT, OVERRIDES, Ruleset, words


def choices_of(ruleset: Ruleset) -> Iterator[str]:
    """A sentence for each override, and for each layer that changes what a regulator assumes of unstated facts."""
    for value, old in sorted(ruleset.overrides, key=lambda each: each.replaced.name):
        usual = "dated values" if "values" in old.body else _written(old.body["value"])
        noun = "parameter" if old.section == "parameters" else "limit"
        yield f"The {noun} '{old.name}' is overridden to {_written(value)}, where {old.layer} has {usual}"
    if not ruleset.keeps_days_off:
        yield f"The built-in rule {DAYS_OFF_KEPT} is replaced or disabled, so work may run into time off"
    defaults: dict[str, list[str]] = {}
    for name in _behind_defaults(ruleset):
        entry = ruleset.names[name]
        law = entry.guard or {}
        changed = any(entry.body.get(key) != law.get(key) for key in ("value", "values"))
        if changed and law.get("override") == "free" and entry.layer != OVERRIDES:
            defaults.setdefault(entry.layer, []).append(f"'{name}'")
    for layer, names in defaults.items():
        yield f"What the input does not state is taken from {', '.join(names)}, as set by {layer}"


def kinds_chosen(ruleset: Ruleset) -> dict[str, str]:
    """A sentence for each kind of activity that a layer adds, unless it counts as plain ground work."""
    notes = {}
    for name, entry in ruleset.kinds.items():
        kind, absent = entry.body["counts_as"], entry.body.get("absence") == "true"
        if ruleset.regulators and entry.guard is None and (kind != "ground" or absent):
            taken = f"'{kind}'{' and as an absence' * absent}"
            notes[str(name)] = f"The kind '{name}' counts as {taken} for the regulator's rules, as {entry.layer} chose"
    return notes


def _behind_defaults(ruleset: Ruleset) -> list[str]:
    """The parameters and definitions that the defaults of a regulator's attributes read, directly or not.

    It follows each entry's `guard`, which is the form that the regulator or a derogation gave it.
    """
    found, texts = set[str](), [entry.guard.get("default") for entry in ruleset.names.values() if entry.guard]
    # A list's default is its members, and no expression.
    texts = [text for text in texts if not isinstance(text, list)]
    while texts:
        for name in {*re.findall(r"[\w.]+", texts.pop() or "")} - found:
            if (entry := ruleset.names.get(name)) and entry.guard and entry.section in ("parameters", "define"):
                found.add(name)
                texts += [entry.guard["value"]] if entry.section == "define" else []
    # Every operator has its own report times, which are no guess at a fact.
    return sorted(found - {*words(ruleset.duties)})


def _written(value: str | list[str]) -> str:
    return " ".join((", ".join(value) if isinstance(value, list) else value).split()) or "nothing"

"""The notes that a verdict must carry: derogations, airports whose data was overridden, and the operator's choices."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from legality.engine.verdicts.checking import Subject, legs_of
from legality.engine.verdicts.choices import choices_of, kinds_chosen
from legality.errors import InputError
from legality.model.airports import Airports, airports_of, coordinates_in
from legality.model.description import Derogation
from legality.model.rosters import Roster, name_of
from legality.model.verdicts import Verdict
from legality.rules.loading.layers import OVERRIDES, Ruleset

# A coordinate that was rounded to two decimals is the published one.
_SAME_DEGREES = 0.01


def moved_airports(given: Mapping[str, str], known: Airports, whose: str) -> dict[str, str]:
    """A sentence for each entry that contradicts what is known. An airport that was unknown is only supplied."""
    moved = {}
    for code, entry in sorted(Airports(given).own.items()):
        zone, changes = entry.partition(" ")[0], []
        if (usual := known.zone(code)) and usual.key != zone:
            changes.append((f"in {zone}", usual.key))
        for name, degrees in coordinates_in(entry).items():
            with suppress(InputError):
                if abs(float(degrees) - known.degrees(code, name)) > _SAME_DEGREES:
                    changes.append((f"at {name} {degrees}", f"{known.degrees(code, name):.2f}"))
        if changes:
            new, old = (" and ".join(side) for side in zip(*changes, strict=True))
            moved[code] = f"Airport '{code}' is overridden to lie {new}, where {whose} says {old}"
    return moved


def derogation_note(derogation: Derogation) -> str:
    by = "an override" if derogation.layer == OVERRIDES else derogation.layer
    return f"A derogation sets aside the regulator's '{derogation.name}' (by {by}): {derogation.reason}"


class Disclosure:
    """The `notes` given are for every verdict. An airport or a kind is named only by the verdicts that meet it."""

    def __init__(self, notes: Sequence[str], ruleset: Ruleset, airports: Mapping[str, str]) -> None:
        self.derogations = tuple(ruleset.derogations)
        self._common = (*map(derogation_note, self.derogations), *notes)
        self._choices, self.kinds = tuple(choices_of(ruleset)), kinds_chosen(ruleset)
        self._moved = moved_airports(airports, Airports(), "the published data")
        self.notes = (*self._common, *self._moved.values(), *self._choices)
        # A rule may itself name an airport.
        rules = json.dumps(ruleset.content()) if self._moved else ""
        self._in_rules = {*re.findall(r"\b(?:[A-Z]{3,4})\b", rules), "UTC"}
        self._codes: dict[str, list[str]] = {}
        for code in self._moved:
            for airport in airports_of(code):
                self._codes.setdefault(airport, []).append(code)
        self._about = lru_cache(4096)(self._notes_about)

    def on(self, verdict: Verdict, subject: Subject) -> Verdict:
        met = {*map(name_of, subject.activities)} if self.kinds and isinstance(subject, Roster) else ()
        if not self.notes and not met:
            return verdict
        moved = self._about(frozenset(_places(subject))) if self._moved else ()
        own = (*self._common, *moved, *self._choices, *(note for kind, note in self.kinds.items() if kind in met))
        return replace(verdict, assumptions=own + verdict.assumptions, derogations=self.derogations)

    def _notes_about(self, places: frozenset[str]) -> tuple[str, ...]:
        airports = {airport for place in places | self._in_rules for airport in airports_of(place)}
        codes = {code for airport in airports for code in self._codes.get(airport, ())}
        return tuple(self._moved[code] for code in sorted(codes))


def _places(subject: Subject) -> Iterator[str]:
    """Every text that a rule could take for an airport."""
    yield subject.base
    for leg in legs_of(subject):
        yield from (leg.origin, leg.destination, *_words(leg.attributes))
    if isinstance(subject, Roster):
        yield from (subject.history.acclimatised_to, *_words(subject.attributes))


def _words(attributes: Mapping[str, str]) -> Iterator[str]:
    """Each value, and each word of one that may be a list."""
    return (word for text in attributes.values() for word in (text, *re.findall(r"\w+", text)))

"""Attributes of legs and crews, parsed from their text."""

from collections.abc import Sequence

import numpy as np

from legality.engine.texts import Texts
from legality.errors import InputError, suggest
from legality.formats.instants import read_instant
from legality.model.airports import Airports
from legality.model.legs import Leg
from legality.model.rosters import Roster
from legality.model.times import to_minute
from legality.rules.facts import Attribute
from legality.rules.operations import Column
from legality.rules.values import EXAMPLES, Type, parse_quantity


def attribute_column(attribute: Attribute, owners: Sequence[Leg | Roster], texts: Texts, airports: Airports) -> Column:
    """A value for each owner, with zero or false where it gives none."""
    values = np.zeros(len(owners), bool if attribute.type is Type.TRUTH else float)
    for row, owner in enumerate(owners):
        try:
            if text := owner.attributes.get(attribute.name):
                airport = getattr(owner, attribute.at) if isinstance(owner, Leg) else owner.base
                values[row] = _parse(attribute, text, airport, texts, airports)
            elif attribute.required:
                raise InputError(f"the rules need its '{attribute.name}'; add that column or key")
        except InputError as error:
            noun = "leg" if isinstance(owner, Leg) else "roster"
            raise InputError(f"{noun} {owner.id}: {error}") from None
    return values


def _parse(attribute: Attribute, text: str, airport: str, texts: Texts, airports: Airports) -> float:
    if attribute.choices and text not in attribute.choices:
        raise InputError(f"{attribute.name} cannot be '{text}'; {suggest(text, attribute.choices)}")
    if attribute.type is Type.TEXT:
        return float(texts.encode([text])[0])
    if attribute.type is Type.INSTANT:
        try:
            return to_minute(read_instant(text, airport, airports))
        except InputError as error:
            raise InputError(f"{attribute.name}: {error}") from None
    if (value := parse_quantity(text, attribute.type)) is None:
        raise InputError(f"{attribute.name} is '{text}'; give {EXAMPLES[attribute.type]}")
    return value

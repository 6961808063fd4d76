"""Attributes of legs and crews, parsed from their text."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import compress
from operator import attrgetter

import numpy as np

from legality.engine.columns.atlas import Atlas
from legality.errors import Code, InputError, suggest, within
from legality.formats.rosters.people import per_cent_of
from legality.formats.text.dates import read_stamp
from legality.formats.text.time_zones import read_instant
from legality.model.airports import Airports
from legality.model.legs import Leg, plain_name
from legality.model.pieces import outside_runs, places_outside_runs
from legality.model.rosters import Roster, StandIn
from legality.model.times import to_minute
from legality.model.value_lists import members_of
from legality.model.values import EXAMPLES, Type, days_from_1970, parse_quantity
from legality.rules.graph.inputs import Attribute
from legality.rules.graph.texts import Listed, Texts
from legality.rules.graph.values import Column


def attribute_names(owners: Iterable[Leg | Roster]) -> set[str]:
    return set[str]().union(*filter(None, map(attrgetter("attributes"), owners)))


class StatedAttributes:
    """The attributes that some legs or rosters state, under any spelling of their names."""

    def __init__(self, owners: Sequence[Leg | Roster], atlas: Atlas) -> None:
        self._owners, self._atlas = owners, atlas
        # By each name's plain form and then its spelling, the text of each owner that gives any.
        self._spellings: dict[str, dict[str, dict[int, str]]] = defaultdict(dict)
        found: dict[str, dict[int, str]] = defaultdict(dict)
        each = [*map(attrgetter("attributes"), outside_runs(owners))]
        for row, attributes in zip(compress(places_outside_runs(owners), each), filter(None, each), strict=True):
            for name, text in attributes.items():
                if text:
                    found[name][row] = text
        for name in sorted(found):
            self._spellings[plain_name(name)][name] = found[name]

    @property
    def names(self) -> Iterable[str]:
        """The plain names of all that any owner states."""
        return self._spellings.keys()

    def has(self, attribute: Attribute) -> bool:
        """Whether any owner states it."""
        return plain_name(attribute.name) in self._spellings

    def given(self, attribute: Attribute) -> Column:
        """Whether each owner states it."""
        given = np.zeros(len(self._owners), bool)
        given[list(self._words(attribute))] = True
        return given

    def column(self, attribute: Attribute) -> Column:
        """A value for each owner, with zero or false where it gives none."""
        values = np.zeros(len(self._owners), bool if attribute.type is Type.TRUTH else float)
        words, parsed = self._words(attribute), dict[tuple[str, str], float]()
        for row in range(len(values)) if attribute.required else sorted(words):
            owner = self._owners[row]
            try:
                if text := words.get(row):
                    key = text, getattr(owner, attribute.at) if isinstance(owner, Leg) else owner.base
                    if key not in parsed:
                        parsed[key] = _parse(attribute, *key, self._atlas.texts, self._atlas.airports)
                    values[row] = parsed[key]
                elif not isinstance(owner, StandIn):
                    raise Code.MISSING_VALUE.error(
                        f"the rules need its '{attribute.name}'", _cure(attribute, owner, bool(words))
                    )
            except InputError as error:
                raise within(_name_of(owner), error) from None
        return self._atlas.places.as_places(values) if attribute.type is Type.LIST else values

    def faults(self, attributes: Iterable[Attribute]) -> Iterator[tuple[int, str]]:
        """Each owner whose value of one of these cannot be read, and why."""
        for attribute in attributes if self._spellings else ():
            if plain_name(attribute.name) in self._spellings and self._fault_in(
                optional := replace(attribute, required=False)
            ):
                alone = (StatedAttributes([owner], self._atlas) for owner in self._owners)
                yield from ((row, fault) for row, one in enumerate(alone) if (fault := one._fault_in(optional)))

    def _fault_in(self, attribute: Attribute) -> str:
        try:
            self.column(attribute)
        except InputError as error:
            return str(error)
        return ""

    def _words(self, attribute: Attribute) -> dict[int, str]:
        words: dict[int, str] = {}
        for own in self._spellings.get(plain_name(attribute.name), {}).values():
            for row in sorted(own.keys() & words.keys()):
                if own[row] != words[row]:
                    problem = f"{attribute.name} is stated twice, as '{words[row]}' and '{own[row]}'"
                    raise Code.DUPLICATE.error(problem, "keep one", _name_of(self._owners[row]))
            words |= own
        return words


def _cure(attribute: Attribute, owner: Leg | Roster, others_have: bool) -> str:
    others = {plain_name(name): name for name, text in owner.attributes.items() if text}
    close = get_close_matches(plain_name(attribute.name), others, n=1, cutoff=0.8)
    is_blank = others_have or plain_name(attribute.name) in map(plain_name, owner.attributes)
    cure = "it is blank here, so fill it in" if is_blank else "add that column or key, or fill it in if it is blank"
    return cure + "".join(f", or correct '{others[each]}' if that is meant" for each in close)


def _name_of(owner: Leg | Roster) -> str:
    return f"{'leg' if isinstance(owner, Leg) else 'roster'} {owner.id}"


def _parse(attribute: Attribute, text: str, airport: str, texts: Texts, airports: Airports) -> float:
    if attribute.type is Type.LIST:
        listed = Listed(*members_of(attribute.name, text, attribute.choices), attribute.of_airports)
        return float(texts.encode([listed])[0])
    if attribute.choices and text not in attribute.choices:
        raise Code.UNKNOWN_NAME.error(f"{attribute.name} cannot be '{text}'", suggest(text, attribute.choices))
    if attribute.type is Type.TEXT:
        return float(texts.encode([text])[0])
    if attribute.type in (Type.INSTANT, Type.DATE):
        try:
            stamp = read_stamp(text)
            if stamp.day and attribute.type is Type.DATE:
                return days_from_1970(stamp.day)
            if attribute.type is Type.DATE:
                raise Code.MISSING_VALUE.error(f"'{text}' has no date", f"give {EXAMPLES[Type.DATE]}")
            text = f"{stamp.day}T00:00" if stamp.day and stamp.minute is None else text
            return to_minute(read_instant(text, airport, airports))
        except InputError as error:
            raise within(attribute.name, error) from None
    if attribute.is_contract and (per_cent := per_cent_of(text)) is not None:
        return per_cent
    if (value := parse_quantity(text, attribute.type)) is None:
        raise Code.BAD_VALUE.error(f"{attribute.name} is '{text}'", f"give {EXAMPLES[attribute.type]}")
    return value

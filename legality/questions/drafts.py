"""A roster while it is being changed. Its entries keep their keys through every edit."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import chain, count
from typing import Self

import numpy as np

from legality.errors import Code, suggest
from legality.model.keys import Entry, Key, free_key, is_time_off, keyed, span_of, timeline_keys
from legality.model.legs import Leg, Pairing
from legality.model.retimings import Minutes
from legality.model.rosters import Activity, Roster
from legality.model.verdicts import Violation
from legality.questions.roster_fit import RosterOrMisfit, attempt, overlaps_in


@dataclass(frozen=True, eq=False)
class Draft:
    """`crew` gives all but the entries, and `homes` the place of each flight's pairing among `pairings`.

    The `excused` overlaps were there before any change. A change that does not fit is said to be `about` these ids.
    """

    crew: Roster
    entries: Mapping[Key, Entry]
    pairings: Sequence[Pairing]
    homes: Mapping[Key, int]
    excused: Collection[frozenset[str]]
    about: Sequence[str] = ()

    @classmethod
    def of(cls, roster: Roster) -> Self:
        entries, numbers = keyed(roster), (at for at, each in enumerate(roster.pairings) for _ in each.legs)
        draft = cls(roster, entries, roster.pairings, dict(zip(entries, numbers, strict=False)), overlaps_in(roster))
        vars(draft)["made"] = roster
        return draft

    def leg(self, key: Key) -> Leg:
        leg = self.entries[key]
        assert isinstance(leg, Leg)
        return leg

    def kind(self, key: Key) -> str:
        entry = self.entries[key]
        return entry.kind if isinstance(entry, Activity) else "flight"

    def find(self, id: str, pairing: str = "", *, activities: bool = False) -> Key:
        """A leg, or with `activities` any work. Where both have the id, it is the leg's."""
        legs = [key for key, each in self.entries.items() if isinstance(each, Leg) and pairing in ("", key.pairing)]
        others = [key for key, each in self.entries.items() if activities and isinstance(each, Activity)]
        found, name = [key for key in legs if key.id == id], f"roster {self.crew.id}"
        if not found and (named := [key for key in others if key.id == id]):
            if not (found := [key for key in named if not is_time_off(self.entries[key])]):
                raise Code.BAD_VALUE.error(f"'{id}' of {name} is time off", "name an entry of a duty")
            if len(found) > 1:
                raise Code.DUPLICATE.error(f"{name} has {len(found)} activities '{id}'", "give each its own id")
        if not found:
            where = f"pairing '{pairing}' of {name}" if pairing else name
            known = {key.id for key in (*legs, *others)}
            raise Code.UNKNOWN_NAME.error(f"{where} has no leg '{id}'", suggest(id, known))
        if len(found) > 1:
            raise Code.DUPLICATE.error(
                f"{name} has {len(found)} legs '{id}'", "name the pairing, or give each its own id"
            )
        return found[0]

    @cached_property
    def order(self) -> list[Key]:
        """The keys of its timeline's legs."""
        last, home = len(self.pairings), self.homes.get
        places = {key: home(key, last + isinstance(entry, Activity)) for key, entry in self.entries.items()}
        return timeline_keys({key: self.entries[key] for key in sorted(places, key=places.__getitem__)})

    @cached_property
    def spans(self) -> tuple[dict[Key, int], Minutes]:
        """The place of each entry, and a row of starts and one of ends. The work comes first, in order."""
        keys = [*self.order, *(key for key, entry in self.entries.items() if is_time_off(entry))]
        seconds = np.fromiter(map(datetime.timestamp, chain(*(span_of(self.entries[key]) for key in keys))), np.int64)
        return dict(zip(keys, count())), seconds.reshape(-1, 2).T // 60

    @cached_property
    def made(self) -> RosterOrMisfit:
        """The roster, or why there can be none."""
        return attempt(self._roster, self.excused, self.about)

    @property
    def roster(self) -> Roster:
        """For a draft that is known to fit."""
        assert not isinstance(self.made, Violation), self.made
        return self.made

    @cached_property
    def timeline(self) -> dict[Key, Leg]:
        return dict(zip(self.order, self.roster.timeline.legs, strict=True))

    def edited(self, changes: Mapping[Key, Entry | None]) -> Self:
        """With these entries in place of their own. None takes one off."""
        entries = {**self.entries, **changes}
        return replace(self, entries={key: entry for key, entry in entries.items() if entry is not None})

    def keeping(self, work: Iterable[Key], *, days_off: bool = True) -> Self:
        wanted = {*work}
        kept = {key: it for key, it in self.entries.items() if key in wanted or (days_off and is_time_off(it))}
        return replace(self, entries=kept)

    def until(self, last: Key) -> Self:
        """Without the work after an entry. Time off stays."""
        return self.keeping(self.order[: self.order.index(last) + 1])

    def adding(self, pairing: Pairing) -> tuple[Self, list[Key]]:
        entries, keys = {**self.entries}, []
        for leg in pairing.legs:
            keys.append(free_key(entries, pairing.id, leg.id))
            entries[keys[-1]] = leg
        return replace(self, entries=entries, about=[key.id for key in keys]).joining(keys, pairing), keys

    def joining(self, flights: Sequence[Key], like: Pairing) -> Self:
        """With these flights as one pairing, which has the id and base of another."""
        homes = {**self.homes, **dict.fromkeys(flights, len(self.pairings))}
        return replace(self, pairings=[*self.pairings, like], homes=homes)

    def settled(self) -> Self:
        """With whatever overlaps in it excused."""
        return replace(self, excused=overlaps_in(self._roster()))

    def _roster(self) -> Roster:
        flights: dict[int | None, list[Leg]] = defaultdict(list)
        activities = []
        for key, entry in self.entries.items():
            if isinstance(entry, Leg):
                flights[self.homes.get(key)].append(entry)
            else:
                activities.append(entry)
        pairings = [replace(it, legs=flights[at], cost=None) for at, it in enumerate(self.pairings) if at in flights]
        return replace(self.crew, pairings=pairings, activities=activities, legs=flights[None])

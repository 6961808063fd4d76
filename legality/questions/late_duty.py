"""A duty in its roster, and the variants in which it runs late at one place."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property, partial

import numpy as np

from legality.model.keys import Key
from legality.model.legs import TIME_FIELDS, Leg
from legality.model.retimings import Minutes
from legality.questions.drafts import Draft
from legality.questions.examiner import Declared, Duty
from legality.questions.planned_times import marked, with_plan
from legality.questions.variants import Family, Shifts, Variant, shift_all

# What a late flight leaves of a long sit, where no rule says.
TURN = timedelta(hours=1)
# More minutes than any delay has, so that one number gives both its place and its length.
_APART = 2**20


@dataclass(frozen=True, slots=True)
class DelayPoint:
    """Where a delay falls: on an entry, or on the ground before it. An activity is never in the air, but overruns."""

    flight: Key
    in_the_air: bool
    is_activity: bool = False

    def __str__(self) -> str:
        if not self.in_the_air:
            return f"on the ground before {self.flight.id}"
        return f"within {self.flight.id}" if self.is_activity else f"in the air on {self.flight.id}"


@dataclass(frozen=True)
class LateDuty:
    """A duty in its roster as `given`, and in the same roster with reports `held` by stating them.

    With `to_release`, a delay may also fall after the last sector.
    """

    duty: Duty
    given: Draft
    held: Draft
    to_release: bool = False

    @cached_property
    def sectors(self) -> list[Key]:
        """Its flights, up to the last that the crew operates. If it has none, its last entry stands for them."""
        flights = self.duty.flights or [self.duty.keys[-1]]
        operated = [at for at, key in enumerate(self.duty.flights) if not self.given.leg(key).deadhead]
        return flights[: operated[-1] + 1] if operated else flights

    @property
    def tail(self) -> tuple[Key, ...]:
        """What follows the last sector, such as a deadhead home."""
        return self.duty.keys[self.duty.keys.index(self.sectors[-1]) + 1 :]

    @property
    def last(self) -> Leg:
        return self.given.leg(self.sectors[-1]) if self.duty.flights else self.given.timeline[self.sectors[-1]]

    @cached_property
    def places(self) -> list[DelayPoint]:
        if not self.duty.flights:
            return [self.last_sector]
        keys = (*self.sectors, *(self.tail if self.to_release else ()))
        return [DelayPoint(key, within, key not in self.duty.briefings) for key in keys for within in (False, True)]

    @property
    def last_sector(self) -> DelayPoint:
        return DelayPoint(self.sectors[-1], True, not self.duty.flights)

    def changed(self, change: Callable[[Draft], Draft]) -> "LateDuty":
        return replace(self, given=change(self.given), held=change(self.held))

    def marked(self, marks: Mapping[str, str]) -> "LateDuty":
        keys = self.duty.keys
        return self.changed(lambda it: it.edited({k: marked(it.entries[k], marks) for k in keys if k in it.entries}))

    def with_plan(self, declared: Declared) -> "LateDuty":
        """With the times given as the plan of every delay, so that none earns what a longer plan would."""
        legs = {key: self.held.leg(key) for key in self.duty.flights}
        return replace(
            self, held=self.held.edited({k: with_plan(declared, it, it, self.duty) for k, it in legs.items()})
        )

    def by(self, place: DelayPoint, minutes: int) -> Variant:
        return self.at(place)(minutes)

    def at(self, place: DelayPoint) -> Callable[[int], Variant]:
        """The variant for each delay there. One that is negative is made up in the air on the last sector."""
        late, early, first = self._delayed, self._shortened, self.places.index(place) * _APART
        return lambda minutes: Variant(late, first + minutes) if minutes > 0 else Variant(early, minutes)

    def unheld(self, watched: Key) -> Family:
        """A late last sector with no report stated, so that the rules cut the duties afresh."""
        return Family(self.given, partial(self.later, self.last_sector), watched=watched)

    def later(self, place: DelayPoint, minutes: Minutes) -> Shifts:
        """All that follows the place in the duty waits for it."""
        own = dict.fromkeys(
            ("arrival", "release") if place.in_the_air else ("departure", "arrival", "release"), minutes
        )
        following = self.duty.keys[self.duty.keys.index(place.flight) + 1 :]
        return {place.flight: own, **{key: shift_all(minutes) for key in following if key in self.held.entries}}

    @cached_property
    def _delayed(self) -> Family:
        """One for all the places, since each family costs as much as dozens of variants."""
        unit = np.ones(1, np.int64)
        shifts = [self.later(place, unit) for place in self.places]
        moves = np.array([[[time in own.get(key, ()) for own in shifts] for time in TIME_FIELDS] for key in shifts[0]])

        def later(numbers: Minutes) -> Shifts:
            each = zip(shifts[0], moves[:, :, numbers // _APART] * (numbers % _APART), strict=True)
            return {key: dict(zip(TIME_FIELDS, times, strict=True)) for key, times in each}

        return Family(self.held, later)

    @cached_property
    def _shortened(self) -> Family:
        return Family(self.given, partial(self.later, self.last_sector))

"""Legs, schedules and pairings."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from typing import overload

from legality.arguments import conform, forgiving
from legality.errors import Code, DutylineError
from legality.model.notices import Notice, in_order
from legality.model.times import format_instant, in_utc, is_stored, store_in_utc
from legality.model.value_lists import store_lists

TEXT_FIELDS = ("flight", "fleet", "tail", "carry")
TIME_FIELDS = ("departure", "arrival", "report", "release")
PLANNED_TIMES = ("planned_departure", "planned_arrival", "planned_report")
# No attribute may have one of these names. Those of the planned times are free, since rulesets declare them too.
FIELDS = ("id", "origin", "destination", "deadhead", *TIME_FIELDS, *TEXT_FIELDS)
CARRIES = ("", "in", "out")
MOST_ABOARD = 1000


class SpareId(str):
    """The id that a reader gives to a leg that has none. It says nothing of which flight the leg is."""

    __slots__ = ()


@lru_cache(4096)
def plain_name(name: str) -> str:
    """What `Hotel Travel`, `HOTEL_TRAVEL` and `hotelTravel` have in common."""
    return re.sub(r"[\s._-]+", "", name.casefold())


@dataclass(frozen=True, slots=True)
class Leg:
    """One flight. Its times are datetimes with a time zone, in whole minutes, and are kept in UTC.

    A schedule's legs have no `deadhead`, `report`, `release`, planned times or notices, which belong to one crew.

    Attributes:
        id: Its name in verdicts and plans.
        origin: The IATA or ICAO code of the airport that it leaves.
        destination: That of the airport where it lands.
        departure: Off blocks, as best known.
        arrival: On blocks, as best known.
        deadhead: Whether the crew rides as passengers.
        flight: The flight number.
        fleet: The type of aircraft.
        tail: The aircraft itself.
        carry: `in` or `out` if its pairing begins before, or ends after, the schedule's period.
        report: Starts a duty at this instant. Once one leg of a pairing has it, duties start only at such legs.
        release: Ends a duty at this instant.
        attributes: Any further facts, as text, for rules to read. A list is stored as a JSON array.
        planned_departure: The departure that this crew was given, where it differs.
        planned_arrival: The arrival that this crew was given, where it differs.
        planned_report: The report as it stood before the crew was told of a delay.
        notices: What the crew was told of the duty.
    """

    id: str
    origin: str
    destination: str
    departure: datetime
    arrival: datetime
    deadhead: bool = field(default=False, kw_only=True)
    flight: str = field(default="", kw_only=True)
    fleet: str = field(default="", kw_only=True)
    tail: str = field(default="", kw_only=True)
    carry: str = field(default="", kw_only=True)
    report: datetime | None = field(default=None, kw_only=True)
    release: datetime | None = field(default=None, kw_only=True)
    attributes: Mapping[str, str] = field(default_factory=dict, kw_only=True, hash=False)
    planned_departure: datetime | None = field(default=None, kw_only=True)
    planned_arrival: datetime | None = field(default=None, kw_only=True)
    planned_report: datetime | None = field(default=None, kw_only=True)
    notices: Sequence[Notice] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        if not self._has_usual_types():
            store_lists(self)
            conform(self)
        is_plain = self.report is None and self.release is None
        for name in () if is_plain and is_stored(self.departure) and is_stored(self.arrival) else TIME_FIELDS:
            if (instant := getattr(self, name)) is not None or name in ("departure", "arrival"):
                object.__setattr__(self, name, in_utc(instant, f"leg {self.id}: {name}"))
        self._check()

    def _check(self) -> None:
        if self.planned_departure or self.planned_arrival or self.planned_report or self.notices != ():
            self._check_planned_times()
        if not self.origin or not self.destination:
            raise self._fault(Code.MISSING_VALUE, "it lacks an airport", "give both origin and destination")
        if self.arrival <= self.departure:
            raise self._fault(
                Code.TIMES_OUT_OF_ORDER,
                f"arrival {format_instant(self.arrival)} is not after departure {format_instant(self.departure)}",
                "check the dates and time zones",
            )
        if self.report is not None and self.report > self.departure:
            raise self._fault(Code.TIMES_OUT_OF_ORDER, "report is after departure", "give a report at or before it")
        if self.release is not None and self.release < self.arrival:
            raise self._fault(Code.TIMES_OUT_OF_ORDER, "release is before arrival", "give a release at or after it")
        if self.carry not in CARRIES:
            raise self._fault(Code.BAD_VALUE, f"carry is '{self.carry}'", "write in or out, or leave it empty")
        if not self.attributes:
            return
        store_lists(self)
        for name, value in self.attributes.items():
            if name in FIELDS or not isinstance(value, str):
                raise self._fault(
                    Code.BAD_VALUE, f"attribute '{name}' must be text, under a name that no field of a leg has"
                )

    def _has_usual_types(self) -> bool:
        """Legs are made by the million, and this is much quicker than `conform`."""
        return (
            type(self.origin) is type(self.destination) is type(self.flight) is type(self.fleet) is str
            and type(self.tail) is type(self.carry) is str
            and type(self.departure) is type(self.arrival) is datetime
            and (self.report is None or type(self.report) is datetime)
            and (self.release is None or type(self.release) is datetime)
            and self.planned_departure is self.planned_arrival is self.planned_report is None
            and isinstance(self.id, str)
            and type(self.deadhead) is bool
            and type(self.attributes) is dict
            and type(self.notices) is tuple
            and not self.notices
        )

    def _check_planned_times(self) -> None:
        store_in_utc(self, PLANNED_TIMES, f"leg {self.id}: ")
        object.__setattr__(self, "notices", in_order(self.notices, f"leg {self.id}"))
        if self.planned_departure and self.planned_arrival and self.planned_arrival <= self.planned_departure:
            raise self._fault(
                Code.TIMES_OUT_OF_ORDER,
                "planned_arrival is not after planned_departure",
                "check the dates and time zones",
            )

    def _fault(self, code: Code, problem: str, cure: str = "") -> DutylineError:
        return code.error(problem, cure, f"leg {self.id}")


def states_plan(leg: Leg) -> bool:
    """Whether a leg has any planned time or notice."""
    return bool(leg.planned_departure or leg.planned_arrival or leg.planned_report or leg.notices)


class Schedule(Sequence[Leg]):
    """The legs to be flown, as a sequence in order of departure.

    Args:
        legs: In any order, each with an id of its own.
    """

    @forgiving
    def __init__(self, legs: Iterable[Leg]) -> None:
        self._legs = tuple(sorted(legs, key=lambda leg: (leg.departure, leg.id)))
        self._by_id: dict[str, Leg] = {}
        for leg in self._legs:
            if leg.id in self._by_id:
                raise Code.DUPLICATE.error(f"two legs have the id '{leg.id}'", "give each its own")
            if leg.deadhead or leg.report or leg.release:
                raise Code.FILE_SYNTAX.error(
                    "deadhead, report and release belong in a pairing", "leave them out", f"leg {leg.id}"
                )
            if states_plan(leg):
                raise Code.FILE_SYNTAX.error(
                    "planned times and notices belong in a roster", "leave them out", f"leg {leg.id}"
                )
            self._by_id[leg.id] = leg

    def get(self, id: str) -> Leg | None:
        """Find a leg, or else give None.

        Args:
            id: The leg's id.
        """
        return self._by_id.get(id)

    @overload
    def __getitem__(self, index: int) -> Leg: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Leg]: ...
    def __getitem__(self, index: int | slice) -> Leg | Sequence[Leg]:
        return self._legs[index]

    def __iter__(self) -> Iterator[Leg]:
        return iter(self._legs)

    def __len__(self) -> int:
        return len(self._legs)

    def __repr__(self) -> str:
        return f"<Schedule of {len(self)} legs>"


@dataclass(frozen=True, slots=True)
class Pairing:
    """A trip that one crew flies, from its base and back.

    Attributes:
        id: Its name in verdicts and plans.
        base: The crew's home airport, or several, as `JFK+LGA+EWR`.
        legs: Its flights, in order. The ruleset cuts them into duties.
        cost: Its cost under the rules, on the pairings of a solved plan. With `seats`, that is the pay of them all.
        seats: How many people of each rank fly it, where seats are counted by leg. Otherwise the ruleset says.
    """

    id: str
    base: str
    legs: Sequence[Leg]
    cost: float | None = field(default=None, kw_only=True)
    seats: Mapping[str, int] = field(default_factory=dict, kw_only=True, hash=False)

    def __post_init__(self) -> None:
        conform(self)
        object.__setattr__(self, "legs", tuple(self.legs))
        self._check()

    def _check(self) -> None:
        if self.seats and not (any(self.seats.values()) and all(0 <= n <= MOST_ABOARD for n in self.seats.values())):
            cure = f"give each rank 0 to {MOST_ABOARD:,} of them, and some rank at least 1"
            raise Code.BAD_VALUE.error(f"its seats are {dict(self.seats)}", cure, f"pairing {self.id}")
        if not self.legs:
            raise Code.EMPTY_INPUT.error("it has no legs", "add one, or remove the pairing", f"pairing {self.id}")
        if not self.base:
            raise Code.MISSING_VALUE.error("it has no base", "give the crew's home airport", f"pairing {self.id}")

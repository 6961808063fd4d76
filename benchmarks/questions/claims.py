"""What an answer says of a roster, and the pieces from which such rosters are built."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from random import Random
from typing import NamedTuple, TypeVar

from benchmarks.properties.lines import HOUR, Item, Line, is_time_off
from benchmarks.properties.scheme import Duty, Scheme
from legality import Activity, Engine, InputError, Leg, Pairing, Roster, Verdict, Violation

INSTANTS = (
    "contact",
    "scheduled_report",
    "scheduled_arrival",
    "first_delayed_report",
    "second_notice",
    "planned_arrival",
)
OF_THE_DAY = ("actual", "discretion", "airborne_delay")
ON_CALL = ("standby", "airport_standby", "reserve")
_Item = TypeVar("_Item", bound=Item)


@dataclass(frozen=True)
class Case:
    """A legal line, with its duties as the engine groups them. `crewed` has the same rules, with seats and teams."""

    engine: Engine
    crewed: Engine
    scheme: Scheme
    line: Line
    duties: Sequence[Duty]
    rng: Random

    def items(self, duty: Duty) -> list[Item]:
        return [item for item in self.line.items if item.id in duty.legs]

    def flights(self, duty: Duty) -> list[Leg]:
        return [item for item in self.items(duty) if isinstance(item, Leg)]

    def roster(self, items: Iterable[Item], whole: Iterable[Duty] = ()) -> Roster | None:
        """Each of the `whole` duties is a pairing, and other flights are loose. None where entries overlap."""
        items, line = list(items), self.line
        legs = [item for item in items if isinstance(item, Leg)]
        own = [found for duty in whole if (found := [leg for leg in legs if leg.id in duty.legs])]
        try:
            return replace(
                replace(line, items=()).roster(),
                pairings=[Pairing(each[0].id, line.base, each) for each in own],
                legs=[leg for leg in legs if not any(leg in each for each in own)],
                activities=[item for item in items if isinstance(item, Activity)],
            )
        except InputError:
            return None

    def reported(self, duties: Iterable[Duty]) -> list[Item]:
        """The line's items, with a report stated on the first flight of each of these duties."""
        firsts = [leg for duty in duties for leg in self.flights(duty)[:1]]
        return [
            replace(item, report=item.report or item.departure - self.scheme.brief)
            if isinstance(item, Leg) and item in firsts
            else item
            for item in self.line.items
        ]


class Claim(NamedTuple):
    """That a roster is legal, or is not. If `violations` are given, they are just those that it has.

    With `aboard`, it is judged together with those rosters, under the rules with seats and teams.
    """

    name: str
    roster: Roster | None
    legal: bool
    violations: Sequence[Violation] | None = None
    aboard: Sequence[Roster] = ()


def begun(item: Item) -> datetime:
    return item.departure if isinstance(item, Leg) else item.start


def shifted(item: _Item, by: timedelta) -> _Item:
    names = ("start", "end") if isinstance(item, Activity) else ("departure", "arrival", "report", "release")
    return replace(item, **{name: time + by for name in names if (time := getattr(item, name))})


def stating(item: Item, **values: str) -> Item:
    return replace(item, attributes={name: text for name, text in {**item.attributes, **values}.items() if text})


def fresh(item: Item) -> Item:
    """As a new plan."""
    item = replace(stating(item, **dict.fromkeys((*INSTANTS, *OF_THE_DAY), "")), notices=())
    return (
        replace(item, planned_departure=None, planned_arrival=None, planned_report=None)
        if isinstance(item, Leg)
        else item
    )


def late(planned: Leg, flown: Leg) -> Leg:
    return replace(flown, planned_departure=planned.departure, planned_arrival=planned.arrival)


def up_to(items: Iterable[Item], last: Item) -> list[Item]:
    return [item for item in items if begun(item) <= begun(last) or is_time_off(item)]


def spoilt(case: Case, line: Line, spared: Iterable[Item]) -> Line:
    """With the last flight of some other duty far too long."""
    ids = {item.id for item in spared}
    lasts = [leg for duty in case.duties if ids.isdisjoint(duty.legs) for leg in case.flights(duty)[-1:]]
    if not (lasts := [leg for leg in lasts if leg in line.items]):
        return line
    leg = case.rng.choice(lasts)
    return line.edited([leg.id], [replace(leg, arrival=leg.arrival + 9 * HOUR, release=None)])


def claim_of(name: str, roster: Roster | None, verdict: Verdict, aboard: Sequence[Roster] = ()) -> Claim:
    """A change that does not fit is illegal whatever `check` would say."""
    if any(each.rule == "fits_roster" for each in verdict.violations):
        return Claim(f"{name}: does not fit", None, False)
    return Claim(name, roster, verdict.legal, verdict.violations, aboard)

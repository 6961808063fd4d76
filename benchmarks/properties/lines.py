"""A roster in a form that is easy to change."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

from legality import Activity, History, Leg, Pairing, Roster

Item = Leg | Activity
MINUTE, HOUR, DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)


def begins(item: Item) -> datetime:
    return item.report or item.departure if isinstance(item, Leg) else item.start


def ends(item: Item) -> datetime:
    return item.release or item.arrival if isinstance(item, Leg) else item.end


def kind(item: Item) -> str:
    return item.kind if isinstance(item, Activity) else "deadhead" if item.deadhead else "flight"


def is_time_off(item: Item) -> bool:
    return kind(item) in ("off", "leave", "sick")


def origin(item: Item) -> str:
    return item.origin if isinstance(item, Leg) else item.airport


def destination(item: Item) -> str:
    return item.destination if isinstance(item, Leg) else item.airport


@dataclass(frozen=True, slots=True)
class Line:
    """`items` are in order of time. With `paired`, flights are handed over in pairings, and otherwise loose."""

    base: str
    category: str
    start: datetime
    end: datetime
    items: tuple[Item, ...] = ()
    history: History = field(default_factory=History)
    attributes: Mapping[str, str] = field(default_factory=dict)
    paired: bool = False

    @property
    def work(self) -> list[Item]:
        return [item for item in self.items if not is_time_off(item)]

    def edited(self, removed: Iterable[str] = (), added: Iterable[Item] = ()) -> "Line":
        gone = set(removed)
        return replace(self, items=tuple(sorted([*(i for i in self.items if i.id not in gone), *added], key=begins)))

    def roster(self, name: str = "R") -> Roster:
        flights = [item for item in self.items if isinstance(item, Leg)]
        trips: list[list[Leg]] = []
        for leg in flights if self.paired else ():
            if not trips or (leg.origin == self.base and leg.departure - trips[-1][-1].arrival >= 12 * HOUR):
                trips.append([])
            trips[-1].append(leg)
        return Roster(
            name,
            self.base,
            [Pairing(f"P{number}", self.base, legs) for number, legs in enumerate(trips, 1)],
            [item for item in self.items if isinstance(item, Activity)],
            legs=() if self.paired else flights,
            category=self.category,
            history=self.history,
            start=self.start,
            end=self.end,
            attributes=self.attributes,
        )

"""The arguments of `roster`, checked."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, tzinfo
from typing import NamedTuple

from legality import Activity, Description, Pairing, Roster
from legality.files import zone_of
from legality.report import judge_of
from legality.stream import Judge
from solver.rostering.model.standby import Standby
from solver.rostering.model.wishes import Wish

AWARDS = ("points", "fair", "seniority")
Work = Pairing | Activity


@dataclass(frozen=True, slots=True, kw_only=True)
class Person:
    """`roster` holds all that is fixed. New work begins inside `period`, unless the roster is `closed` to any.

    `before` is their previous roster, and `seniority` their place from 0, the most senior. All new work lies within
    the minutes for which they are `employed`. `contract` is their share of full time.
    """

    roster: Roster
    rank: str
    period: tuple[datetime, datetime]
    seniority: int
    wishes: Sequence[Wish]
    before: Roster | None = None
    closed: bool = False
    employed: tuple[float, float] = (-math.inf, math.inf)
    contract: float = 1.0
    counted_from: datetime | None = None

    @property
    def since(self) -> datetime:
        """From when their figures count. New work may begin sooner, on the last days of the period before."""
        (start, end), since = self.period, self.counted_from
        return since if since and (self.roster.start or start) <= since < end else start


@dataclass(frozen=True, slots=True, kw_only=True)
class RosterSettings:
    """`below_rank` gives the lower seats that each rank may take."""

    need: Mapping[str, int]
    below_rank: Mapping[str, Sequence[str]]
    award: str
    change_penalty: float
    below_rank_penalty: float
    replanning: bool
    seed: int


class Owner(NamedTuple):
    """The operator and the crew category whose work a pairing is. With no category, it is each one's."""

    operator: str
    category: str

    def includes(self, engine: Judge, crew: Roster) -> bool:
        return self.operator == (judge_of(engine, crew).operator or "") and self.category in ("", crew.category)


@dataclass(frozen=True, slots=True)
class Handover:
    """Someone's seat on a `whole` pairing that they did not fly as planned. If they left it, it moves to its `rest`.

    A rest in two parts has one of these for each. A block of standby is handed over in the same way.
    """

    crew: str
    whole: str
    rest: str


@dataclass(frozen=True, slots=True, kw_only=True)
class RosterRequest:
    """No new work reports before `now`. Work that is `out_of_reach` is offered to nobody, for the reason given.

    `engine` judges each person by their own operator's rules, and `owners` has that of each pairing, by its id.
    """

    engine: Judge
    pairings: Sequence[Pairing]
    owners: Mapping[str, Owner]
    standby: Sequence[Standby]
    people: Sequence[Person]
    period: tuple[date, date]
    settings: RosterSettings
    now: datetime | None = None
    handovers: Sequence[Handover] = ()
    out_of_reach: Mapping[str, str] = field(default_factory=dict)


def descriptions(engine: Judge, crews: Iterable[Roster]) -> list[Description]:
    """The rules of each operator and category that any of the crews belong to."""
    whose = dict.fromkeys((judge_of(engine, each), each.category or engine.category) for each in crews)
    return [judge.describe(category=category) for judge, category in whose]


def zone_at(airport: str, airports: Mapping[str, str]) -> tzinfo:
    """UTC where no zone is known."""
    return zone_of(airport, airports) or UTC


def span_of(work: Work) -> tuple[datetime, datetime]:
    if isinstance(work, Activity):
        return work.start, work.end
    return work.legs[0].report or work.legs[0].departure, work.legs[-1].release or work.legs[-1].arrival


def identity(work: Work) -> object:
    """A pairing is the same if it is flown the same. An activity's id counts unless a reader made it from its place."""
    if isinstance(work, Activity):
        return work.kind, work.start, work.end, "" if re.fullmatch(r"(row|A)\d+", work.id) else work.id
    return tuple((leg.id, leg.departure, leg.arrival, leg.deadhead) for leg in work.legs)


def is_placed(activity: Activity) -> bool:
    """Whether it is a day off that rostering placed, and so may move."""
    return activity.kind == "off" and bool(re.fullmatch(r"OFF-\d{4}-\d\d-\d\d", activity.id))

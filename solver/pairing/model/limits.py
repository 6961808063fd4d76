"""Limits across pairings, as a planner states them: crews for each base and day, and credit hours for each base."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal

from legality import PlanLimit, Roster
from legality.arguments import conform, forgiving
from legality.errors import Code
from legality.files import DataFrame, FilePath, read_dates, read_rows
from solver.running.amounts import amount


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Limits across the pairings of a plan. A base or date that is not listed has no limit.

    Attributes:
        crews: The crews at hand by base and UTC date. A pairing uses one from its first departure's date to its last's.
        credit_hours: The most credit hours for each base.
        hard: Leave legs uncovered rather than exceed a limit.
        crew_penalty: The cost of each crew and day over a limit that is not hard.
        credit_penalty: The same for each credit hour.
        cost_per_credit_hour: A pairing's credit hours are its cost divided by this.
        plan: Limits on counts, sums and shares, beside the ruleset's `plan_limits`. Each has its own penalty, or none.
        people: A crew list. Pairings are fitted to its bases, ranks, qualifications, contracts and leave.
        ranks: In its place, how many people can be at work, by base, rank and UTC date. It must list them all.
    """

    crews: Mapping[tuple[str, date], float] = field(default_factory=dict)
    credit_hours: Mapping[str, float] = field(default_factory=dict)
    hard: bool = False
    crew_penalty: float = 1000.0
    credit_penalty: float = 300.0
    cost_per_credit_hour: float = 60.0
    plan: Sequence[PlanLimit] = ()
    people: Sequence[Roster] = ()
    ranks: Mapping[tuple[str, str, date], float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        conform(self)
        object.__setattr__(self, "plan", tuple(self.plan))
        object.__setattr__(self, "people", tuple(self.people))
        if timed := [day for _, day in self.crews if isinstance(day, datetime)]:
            raise Code.BAD_VALUE.error(f"crews are counted by date, and {timed[0]} has a time", "give its date()")
        amounts = {"crew_penalty": self.crew_penalty, "credit_penalty": self.credit_penalty}
        amounts |= {f"the crews of {base} on {day}": most for (base, day), most in self.crews.items()}
        amounts |= {f"the credit hours of {base}": most for base, most in self.credit_hours.items()}
        amounts |= {f"the {rank} of {base} on {day}": most for (base, rank, day), most in self.ranks.items()}
        if self.people and self.ranks:
            raise Code.BAD_ARGUMENTS.error("there is a crew list, and also counts by rank", "give one or the other")
        for name, value in amounts.items():
            if not 0 <= value < math.inf:
                raise Code.BAD_VALUE.error(f"{name} cannot be {value}", "give a number of 0 or more")
        if not 0 < self.cost_per_credit_hour < math.inf:
            raise Code.BAD_VALUE.error(
                f"cost_per_credit_hour cannot be {self.cost_per_credit_hour}", "give a number above 0"
            )


@dataclass(frozen=True, slots=True, kw_only=True)
class LimitUse:
    """How much of one limit a plan uses.

    Attributes:
        kind: "crews" or "credit_hours"; or where people are counted, "people" or "block_hours".
        base: The base that is limited.
        date: The UTC date of a limit on crews or people, and otherwise None.
        limit: What is allowed.
        used: What the plan uses.
        rank: The rank that is counted, if people are.
    """

    kind: str
    base: str
    date: date | None
    limit: float
    used: float
    rank: str = ""

    @property
    def excess(self) -> float:
        """How far `used` is over `limit`, or 0."""
        return self.used - self.limit if self.used > self.limit + 1e-6 else 0.0


@forgiving
def read_crews(
    path: FilePath | DataFrame, column: str = "crews", *, date_order: Literal["day-first", "month-first"] | None = None
) -> dict[tuple[str, date], float]:
    """Read the crews available by base and date, for `Limits.crews`.

    Args:
        path: A table with the columns `date`, `base` and `column`.
        column: The heading of the column that counts crews.
        date_order: How to read a date such as 03/04/2027.
    """
    crews: dict[tuple[str, date], float] = {}
    rows = list(read_rows(path, ("date", "base", column := "_".join(column.lower().split()))))
    days = read_dates([(place, row["date"]) for place, row in rows], date_order)
    for (place, row), day in zip(rows, days, strict=True):
        key = row["base"].upper(), day
        if crews.setdefault(key, most := amount(place, column, row[column])) != most:
            raise Code.DUPLICATE.error(f"{key[0]} already has another limit on {key[1]}", "keep one", place)
    if not crews:
        raise Code.EMPTY_INPUT.error("there are no limits under the header", "add a row for each base and date", path)
    return crews


def read_ranks(
    path: FilePath, column: str, date_order: Literal["day-first", "month-first"] | None
) -> dict[tuple[str, str, date], float]:
    """As `read_crews`, for `Limits.ranks`. A table with no column `rank` gives nothing."""
    found: dict[tuple[str, str, date], float] = {}
    rows = list(read_rows(path, ("date", "base", column := "_".join(column.lower().split()))))
    rows = rows if any(row.get("rank") for _, row in rows) else []
    for (place, row), day in zip(
        rows, read_dates([(place, row["date"]) for place, row in rows], date_order), strict=True
    ):
        key = row["base"].upper(), row["rank"], day
        if found.setdefault(key, most := amount(place, column, row[column])) != most:
            raise Code.DUPLICATE.error(f"{key[0]} already has another count of {key[1]} on {day}", "keep one", place)
    return found


@forgiving
def read_credit_hours(path: FilePath | DataFrame, scenario: str | None = None) -> dict[str, float]:
    """Read the most credit hours of each base, for `Limits.credit_hours`.

    Args:
        path: A table with the columns `base` and `max_credit_hours`, and perhaps `scenario`.
        scenario: Which scenario's rows to take, if there are several.
    """
    scenarios: dict[str, dict[str, float]] = {}
    for place, row in read_rows(path, ("base", "max_credit_hours"), ("scenario",)):
        hours = scenarios.setdefault(row.get("scenario", ""), {})
        most = amount(place, "hours", row["max_credit_hours"])
        if hours.setdefault(row["base"].upper(), most) != most:
            raise Code.DUPLICATE.error(f"{row['base']} already has another limit", "keep one", place)
    if not scenarios:
        raise Code.EMPTY_INPUT.error("there are no limits under the header", "add a row for each base", path)
    if scenario is None and len(scenarios) == 1:
        return scenarios.popitem()[1]
    if scenario is None or scenario not in scenarios:
        raise Code.MISSING_VALUE.error(f"choose a scenario with --scenario, from {', '.join(scenarios)}", place=path)
    return scenarios[scenario]

"""Limits on a whole plan, such as that at most 5% of its pairings last four days."""

from dataclasses import dataclass, fields

from legality.errors import Code
from legality.model.values import Type, as_written, format_quantity

_ROUNDING = 1e-7


@dataclass(frozen=True, slots=True)
class PlanLimit:
    """A limit on a whole plan, as a ruleset states one under `plan_limits`. Each value is kept as text.

    Attributes:
        name: What results call it.
        count: An expression that is true of the pairings to count.
        sum: In its place, an expression whose values are added up over the pairings.
        at_most: A number, a duration, a parameter, or a share of the pairings such as "5%".
        at_least: Likewise.
        per: "base" to hold each base's pairings to it, or "plan".
        penalty: The cost of each unit beyond it, or of each minute of a duration. With none, the limit is hard.
    """

    name: str
    count: str = ""
    sum: str = ""
    at_most: object = ""
    at_least: object = ""
    per: str = "plan"
    penalty: object = ""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            object.__setattr__(self, field.name, "" if value is None else as_written(value))
        if self.per not in ("plan", "base"):
            raise Code.BAD_VALUE.error(f"the limit '{self.name}' is per '{self.per}'", 'give per="base" or "plan"')


@dataclass(frozen=True, slots=True, kw_only=True)
class LimitStanding:
    """How a plan stands with one side of a limit on the whole plan, or with that of one base.

    Attributes:
        name: The limit's name.
        base: The base, or "" for the whole plan.
        used: The count or the sum. A duration is in minutes.
        limit: What that is held to. A share has been multiplied by the number of pairings.
        upper: Whether the limit is `at_most`, and not `at_least`.
        share: The share of the pairings, from 0 to 1, if the limit is one.
        unit: "number" or "duration".
        penalty: The cost of each unit beyond the limit, or None if it is hard.
    """

    name: str
    base: str
    used: float
    limit: float
    upper: bool
    share: float | None
    unit: str
    penalty: float | None

    @property
    def excess(self) -> float:
        """How far the plan lies beyond the limit, or 0."""
        beyond = self.used - self.limit if self.upper else self.limit - self.used
        return beyond if beyond > _ROUNDING * max(abs(self.limit), 1) else 0.0

    @property
    def broken(self) -> bool:
        """Whether it is hard and not met."""
        return self.penalty is None and self.excess > 0

    @property
    def charge(self) -> float:
        """What a limit with a penalty adds to the objective."""
        return (self.penalty or 0.0) * self.excess

    def __str__(self) -> str:
        used, limit = (format_quantity(round(each, 2), Type(self.unit)) for each in (self.used, self.limit))
        share = "" if self.share is None else f" ({100 * self.share:.10g}% of the pairings)"
        outcome = "NOT MET" if self.broken else f"exceeded, at a cost of {self.charge:,.2f}" if self.excess else "met"
        where = f" at {self.base}" if self.base else ""
        return f"{self.name}{where}: {used}, against at {'most' if self.upper else 'least'} {limit}{share}: {outcome}"

"""What the engine says about a pairing."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class Violation:
    """One rule, broken in one place.

    `actual` and `limit` are the two sides of the rule's comparison, with durations in minutes. Each is None
    where the rule compares no quantities, or where a table allows no value at all.
    """

    rule: str
    source: str
    actual: float | None
    limit: float | None
    legs: tuple[str, ...]
    message: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Verdict:
    """The judgement of one pairing. Warnings never make it illegal."""

    id: str
    legal: bool
    cost: float
    violations: tuple[Violation, ...]
    warnings: tuple[Violation, ...]
    assumptions: tuple[str, ...]
    revision: str

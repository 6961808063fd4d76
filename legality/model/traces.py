"""What the engine shows of its working: an expression's values, and the steps that led to a value."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from legality.model.values import Type


@dataclass(frozen=True, slots=True, kw_only=True)
class Step:
    """One value, and those that it was worked out from. Branches that were not taken are left out.

    Attributes:
        kind: `expression`, `when`, `require`, `value` or `limit` at the top. Below: `definition`, `parameter`,
            `attribute`, `fact`, `cell`, `call`, or `member` for one leg, duty or day of a call that reads others.
        name: The name, table cell or call.
        number: The value, in the unit of a `Reading`. A truth is 1 or 0. None for text, and where there is no value.
        text: The value as a ruleset would write it.
        unit: Its type, such as `duration` or `truth`.
        legs: The ids of the entries that it is about. Only the top steps and the members have them.
        expression: What a definition says.
        place: Where it is written, as `FILE.yaml:LINE`. Facts of the input have none.
        source: The paragraph that it comes from.
        note: What else there is to know, such as that its steps stand further up.
        steps: The values that it was worked out from.
    """

    kind: str
    name: str
    number: float | None = None
    text: str = ""
    unit: str = ""
    legs: tuple[str, ...] = ()
    expression: str = ""
    place: str = ""
    source: str = ""
    note: str = ""
    steps: tuple[Step, ...] = ()

    @property
    def value(self) -> float | bool | str | None:
        """The value as Python would have it: a number, a truth or text. Durations are minutes."""
        if self.unit == Type.TRUTH:
            return bool(self.number)
        return self.text if self.unit == Type.TEXT else self.number

    def walk(self) -> Iterator[Step]:
        """This step and all below it, in the order in which they are printed."""
        yield self
        for step in self.steps:
            yield from step.walk()


@dataclass(frozen=True, slots=True, kw_only=True)
class Trace:
    """How one rule came to its answer in one place.

    Attributes:
        rule: The rule's name.
        source: The paragraph that it comes from.
        place: Where it is written, as `FILE.yaml:LINE`.
        legs: The ids of the entries concerned. There are none if there is nothing for the rule to judge.
        kept: Whether the rule holds there.
        actual: The value found, as in a `Reading`.
        limit: What that is held to.
        note: What else there is to know, such as that the rule does not apply, or is broken by the planned times.
        steps: Its `when`, if it has one, and then its `value` and `limit`, or its `require`.
    """

    rule: str
    source: str = ""
    place: str = ""
    legs: tuple[str, ...] = ()
    kept: bool = True
    actual: float | None = None
    limit: float | None = None
    note: str = ""
    steps: tuple[Step, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Values:
    """An expression's values in one pairing or roster.

    Attributes:
        id: That of the pairing or roster.
        level: What the expression has a value for, such as `leg`, `rest` or `month`.
        values: One for each of those, in order. A period's `name` is its date.
        decision_id: Names the answer in a server's logs. It is empty in process, and equality ignores it.
    """

    id: str
    level: str
    values: tuple[Step, ...]
    decision_id: str = field(default="", compare=False, repr=False)

"""One line of a report: a pairing or a roster, with what the engine said of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from legality.model.description import Description
from legality.model.legs import Leg, Pairing
from legality.model.rosters import Activity, GroundLeg, Roster
from legality.model.times import to_minute
from legality.model.verdicts import Verdict

# Every ruleset has this rule, which compares each report with the release before it.
_REST_RULE = "duties_in_order"


class Rest(NamedTuple):
    """From release to report, in minutes from 1970 UTC."""

    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Line:
    """`rests` is keyed by the position of the leg before. Without a verdict nothing says where duties end."""

    subject: Pairing | Roster
    verdict: Verdict | None
    legs: Sequence[Leg]
    rests: dict[int, Rest]

    @classmethod
    def of(cls, subject: Pairing | Roster, verdict: Verdict | None) -> "Line":
        legs, rests = subject.timeline.legs if isinstance(subject, Roster) else subject.legs, {}
        connections = enumerate(pairwise(legs))
        for reading in verdict.readings if verdict is not None else ():
            if reading.rule == _REST_RULE and reading.limit is not None and reading.actual is not None:
                # Ids may repeat, so the times must fit too.
                position = next(
                    position
                    for position, (before, after) in connections
                    if (before.id, after.id) == reading.legs and to_minute(after.arrival) > reading.actual
                )
                rests[position] = Rest(int(reading.limit), int(reading.actual))
        return cls(subject, verdict, legs, rests)

    @property
    def time_off(self) -> Sequence[Activity]:
        return self.subject.timeline.days_off if isinstance(self.subject, Roster) else ()

    @property
    def seats(self) -> Mapping[str, int]:
        return self.subject.seats if isinstance(self.subject, Pairing) else {}

    @property
    def trips(self) -> list[tuple[str, list[int]]]:
        """Each of a roster's pairings that has an id, with the positions of its legs."""
        if not isinstance(self.subject, Roster):
            return []
        positions: dict[int, list[int]] = {}
        for position, group in enumerate(self.subject.timeline.groups):
            positions.setdefault(group, []).append(position)
        return [(it.id, positions[at]) for at, it in enumerate(self.subject.pairings) if it.id and at in positions]

    @property
    def cost(self) -> float | None:
        if self.verdict is not None:
            return self.verdict.cost
        return self.subject.cost if isinstance(self.subject, Pairing) else None

    @property
    def duty_numbers(self) -> list[int]:
        """For each leg, from 1."""
        return list(accumulate((position in self.rests for position in range(len(self.legs) - 1)), initial=1))

    @property
    def block(self) -> int:
        return sum(to_minute(leg.arrival) - to_minute(leg.departure) for leg in self.legs if kind_of(leg) == "flight")

    @property
    def tail_changes(self) -> list[int]:
        """The position of each leg after which the crew changes aircraft within a duty."""
        return [
            position
            for position, (before, after) in enumerate(pairwise(self.legs))
            if position not in self.rests and before.tail and after.tail and before.tail != after.tail
        ]

    def pay(self, rules: Description | None) -> list[tuple[str, float, bool]]:
        """Each account, its amount, and whether it is paid: of those that compete, only the greatest is."""
        accounts = self.verdict.accounts if self.verdict is not None else ()
        rivals = {part.name for part in rules.parts if part.section == "greatest_of"} if rules else set()
        if isinstance(self.subject, Roster) and len(rivals) > 1 and self.verdict is not None:
            # They compete within each pairing, so a roster's totals do not tell which were paid.
            others = [(name, amount, True) for name, amount in accounts if name not in rivals]
            name = f"greatest of {' and '.join(name for name, _ in accounts if name in rivals)}"
            return (
                [(name, self.verdict.cost - sum(amount for _, amount, _ in others), True), *others] if accounts else []
            )
        greatest = max((each for each in accounts if each[0] in rivals), key=lambda each: each[1], default=("", 0))
        return [(name, amount, name not in rivals or name == greatest[0]) for name, amount in accounts]


def kind_of(leg: Leg) -> str:
    return (leg.name or leg.kind) if isinstance(leg, GroundLeg) else "deadhead" if leg.deadhead else "flight"

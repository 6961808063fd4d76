"""The questions as methods of an engine."""

from collections.abc import Iterable

from legality.model.legs import Pairing
from legality.model.rosters import Roster
from legality.questions import changes, lateness
from legality.questions.answers import Availability, Checks, Consequences, Lateness, Retiming, RulesetSummary


class Questions:
    """For a class with `check`, `describe` and `revision`."""

    def what_if(
        self: Checks,
        roster: Roster,
        *,
        add: Iterable[Pairing] = (),
        remove: Iterable[str] = (),
        retime: Iterable[Retiming] = (),
    ) -> Consequences:
        """The violations that appear and vanish. `remove` takes ids of pairings, loose legs and activities."""
        return changes.what_if(self, roster, list(add), [remove] if isinstance(remove, str) else [*remove], [*retime])

    def who_can_fly(self: Checks, pairing: Pairing, rosters: Iterable[Roster]) -> Availability:
        """The rosters that are legal with this pairing added, and the reasons of the others."""
        return changes.who_can_fly(self, pairing, rosters)

    def how_late(self: Checks, subject: Pairing | Roster, leg: str, *, pairing: str = "") -> Lateness:
        """The latest on-blocks time of the duty that holds a leg, and the earliest report after it.

        `pairing` is needed only where several legs of a roster have the id `leg`.
        """
        return lateness.how_late(self, subject, leg, pairing)

    def rulesets(self: Checks) -> list[RulesetSummary]:
        """The rules at hand. An engine holds one ruleset, where a server may hold many."""
        return [summarise(self)]


def summarise(engine: Checks) -> RulesetSummary:
    it = engine.describe()
    return RulesetSummary(
        name=it.name, description=it.description, operator=it.operator, category=it.category, revision=it.revision
    )

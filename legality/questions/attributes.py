"""The attributes that a ruleset declares for legs and duties. A question states no others."""

from collections.abc import Sequence
from datetime import datetime

from legality.model.legs import Leg, plain_name
from legality.model.times import format_duration, format_instant
from legality.questions.answers import Checks
from legality.questions.edits import MINUTE, Entry, marked, stated


class Attributes:
    def __init__(self, engine: Checks) -> None:
        parts = {
            plain_name(part.name.partition(".")[2]): part
            for part in engine.describe().parts
            if part.section == "attributes" and not part.name.startswith("crew.")
        }
        self._names = {*parts}
        self._required = {name for name, part in parts.items() if "default:" not in part.value}
        self._instants = {name for name, part in parts.items() if "type: instant" in part.value}
        self._of_duty = {name for name, part in parts.items() if part.name.startswith("duty.")}

    def has(self, instant: str) -> bool:
        return plain_name(instant) in self._instants

    def instants(self, **instants: datetime) -> dict[str, str]:
        """Marks for those of these that the ruleset reads."""
        return {name: format_instant(instant) for name, instant in instants.items() if self.has(name)}

    def required_of(self, leg: Leg) -> dict[str, str]:
        """What a made-up flight must borrow from a real one."""
        return {name: value for name, value in leg.attributes.items() if plain_name(name) in self._required}

    def alone(self, leg: Leg) -> Leg:
        """Without what it says of its duty."""
        return marked(leg, dict.fromkeys(self._of_duty - self._required, ""))

    def running_late(self, leg: Leg, planned: Leg, duty: Sequence[Leg]) -> Leg:
        """With the times that were planned, so that a delay earns nothing that a longer plan would, such as a pilot.

        Only the roster can say what was planned for a duty that has been flown.
        """
        if stated(duty, "actual").lower() not in ("", "false", "no", "n", "0"):
            return leg
        marks = self.instants(planned_arrival=planned.arrival)
        if plain_name("scheduled_block") in self._names and not stated([leg], "airborne_delay"):
            marks["scheduled_block"] = format_duration((planned.arrival - planned.departure) / MINUTE)
        return marked(leg, {name: value for name, value in marks.items() if not stated([leg], name)})

    def replanned(self, entry: Entry) -> Entry:
        """Without its times of calls and delays, which are untrue once it is moved."""
        return marked(entry, dict.fromkeys(self._instants - self._required, ""))

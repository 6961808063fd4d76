"""The arguments of `recover`, checked."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from legality.errors import Code

MOST_OPTIONS = 10


class Weights(NamedTuple):
    """The prices of a changed person and of a new leg, and a factor on the ruleset's price of an open seat."""

    change: float
    leg: float
    seat: float = 1.0


@dataclass(frozen=True, kw_only=True)
class RecoveryRequest:
    """Legs that depart from `now` and before `until` may move. Nobody is given one with less than `notice`."""

    now: datetime
    until: datetime | None
    notice: timedelta
    weights: Weights
    options: int
    time_limit: float | None
    seed: int

    def __post_init__(self) -> None:
        for name in ("now", "until"):
            if (instant := getattr(self, name)) and instant.utcoffset() is None:
                problem = f"{name} is {instant:%Y-%m-%dT%H:%M}, with no time zone"
                raise Code.BAD_TIME.error(problem, "add Z for UTC, or an offset")
        if self.until and self.until <= self.now:
            raise Code.TIMES_OUT_OF_ORDER.error("--until is not after --now", "give a later time, or none")
        if self.notice < timedelta():
            raise Code.BAD_VALUE.error("the notice is negative", "give 0:00 or more")
        amounts = {"change penalty": self.weights.change, "leg penalty": self.weights.leg, "seed": self.seed}
        for name, amount in amounts.items():
            if not 0 <= amount < math.inf:
                raise Code.BAD_VALUE.error(f"the {name} is {amount}", "give 0 or more")
        if not 1 <= self.options <= MOST_OPTIONS:
            raise Code.BAD_VALUE.error(f"--options is {self.options}", f"give 1 to {MOST_OPTIONS}")
        if self.time_limit is not None and not self.time_limit > 0:
            raise Code.BAD_VALUE.error(f"the time limit is {self.time_limit}", "give a number of seconds above 0")

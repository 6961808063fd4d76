"""The value of each `HistoryWord`: the earlier rests, nights and duties that the totals of a roster prove or allow."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from legality.engine.columns.clocks import Clocks
from legality.engine.columns.earlier_nights import EarlierNights, count_touching
from legality.model.evidence import Evidence
from legality.model.rosters import Roster
from legality.rules.graph.inputs import HistoryWord
from legality.rules.graph.values import Column


class HistoryFacts:
    """One row for each roster. `column` gives the crews' plain facts."""

    def __init__(
        self, rosters: Sequence[Roster], evidence: Sequence[Evidence], clocks: Clocks, column: Callable[[str], Column]
    ) -> None:
        self._rosters, self._evidence, self._clocks = rosters, evidence, clocks
        self._bases, self._starts, self._stated_rest_ends = map(column, ("base", "start", "recovery_rest_end"))
        self._by_night: dict[tuple[float, ...], EarlierNights] = {}

    def _nights(self, *night: float) -> EarlierNights:
        if night not in self._by_night:
            self._by_night[night] = EarlierNights(self._evidence, self._bases, self._clocks, *night)
        return self._by_night[night]

    def column(self, key: HistoryWord) -> Column:
        evidence, proven = self._evidence, key.word.endswith("_proven")
        match key.word, key.figures:
            case "in_last_duty", _:
                return np.array([each.in_last_duty(key.measure) for each in evidence], float)
            case "excesses_proven", figures:
                return np.array([each.excesses(*figures) for each in evidence], float)
            case "duties_proven", (first, last, rest):
                duties = [each.exact_duties(rest) for each in evidence]
                return count_touching(duties, first, last, self._bases, self._clocks)
            case "month_rests_proven" | "month_rests_possible", (least, twice):
                return self._month_rests(least, twice, proven=proven)
            case "last_rest_proven" | "last_rest_possible", (length, *nights):
                rests = [each.proven_rests if proven else each.possible_rests for each in evidence]
                count, *night = nights or (0, 0, 0, 0)
                return self._nights(*night).latest(rests, count, length=length)
            case "night_proven", night:
                return self._nights(*night).night_proven()
            case "work_proven" | "fdps_proven", (first, last, *night):
                return self._nights(*night).touching(first, last, only_fdps=key.word == "fdps_proven")
            case "free_day_proven" | "free_day_possible", (back, *night):
                return self._nights(*night).free_day(int(back), self._stated_rest_ends, proven=proven)
        raise KeyError(key)

    def _month_rests(self, least: float, twice: float, *, proven: bool) -> Column:
        counts = np.zeros(len(self._rosters))
        for row, midnights in self._months.items():
            counts[row] = sum(1 + (run >= twice) for run in self._evidence[row].free_runs(midnights, least, proven))
        return counts

    @cached_property
    def _months(self) -> dict[int, Sequence[float]]:
        """The midnights of the month in which a roster begins, for those whose totals reach into it."""
        each = enumerate(zip(self._rosters, self._starts.tolist(), self._bases.tolist(), strict=True))
        return {
            row: midnights
            for row, (roster, start, base) in each
            if roster.history.totals and (midnights := self._clocks.midnights_of_month(start, base))[0] < start
        }

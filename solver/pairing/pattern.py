"""The day or week that a schedule repeats, and the dated legs that stand for it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from legality import Leg

DAY = 1440
# A clock change moves a flight by an hour, and it is still the same flight.
_DRIFT = 90


class Pattern:
    """`legs` are those of the schedule's most typical period. `whole` if the schedule has no other."""

    def __init__(self, schedule: Sequence[Leg], period: int) -> None:
        self._schedule, self.period = schedule, period
        self.whole = _minute(schedule[-1]) - _minute(schedule[0]) < period
        self.legs = list(schedule) if self.whole else self._typical()

    def _typical(self) -> list[Leg]:
        """Periods begin at the quietest time of day. The typical one has the most legs that most others have."""
        clocks = sorted({_minute(leg) % DAY for leg in self._schedule})
        _, dawn = max((((now - clocks[at - 1]) % DAY), now) for at, now in enumerate(clocks))
        first = _minute(self._schedule[0])
        periods: dict[int, list[Leg]] = defaultdict(list)
        for leg in self._schedule:
            periods[(_minute(leg) - first + (first - dawn) % DAY) // self.period].append(leg)
        seen = Counter((_flight(leg), _minute(leg) % self.period) for leg in self._schedule)

        def fit(legs: list[Leg]) -> tuple[float, int]:
            counts = [seen[_flight(leg), _minute(leg) % self.period] for leg in legs]
            return sum(count for count in counts if count > 1), -counts.count(1)

        # The days left over after the last whole week recur too, but they are no week.
        full = [legs for legs in periods.values() if _minute(legs[-1]) - _minute(legs[0]) > self.period - 2 * DAY]
        return max(full or periods.values(), key=fit)

    def unrolled(self, days: int) -> list[Leg]:
        """The pattern, then its copies for this many days more. A pattern has no edges to carry legs over."""
        end, legs = _minute(self.legs[0]) + self.period + days * DAY, []
        for shift in range(0, self.period + days * DAY, self.period):
            by = timedelta(minutes=shift)
            legs += [
                replace(leg, departure=leg.departure + by, arrival=leg.arrival + by, carry="")
                for leg in self.legs
                if _minute(leg) + shift < end
            ]
        return legs

    def copy_number(self, leg: Leg) -> int:
        """Which copy of the pattern a leg of `unrolled` lies in."""
        return (_minute(leg) - _minute(self.legs[0])) // self.period

    def occurrences(self) -> dict[str, dict[int, Leg]]:
        """For each of the pattern's ids, the dated leg that stands for it so many periods on. Nearest first."""
        alike: dict[object, list[Leg]] = defaultdict(list)
        for leg in self.legs:
            alike[_flight(leg)].append(leg)
        offers = []
        for dated in self._schedule:
            for leg in alike[_flight(dated)]:
                periods = round((apart := _minute(dated) - _minute(leg)) / self.period)
                if (drift := abs(apart - periods * self.period)) <= _DRIFT:
                    offers.append((drift, dated.tail != leg.tail, leg.id, periods, dated))
        found: dict[str, dict[int, Leg]] = {leg.id: {} for leg in self.legs}
        taken: set[str] = set()
        for _, _, id, periods, dated in sorted(offers, key=lambda offer: offer[:2]):
            if dated.id not in taken and found[id].setdefault(periods, dated) is dated:
                taken.add(dated.id)
        return found


def _minute(leg: Leg) -> int:
    return int(leg.departure.timestamp()) // 60


def _flight(leg: Leg) -> tuple[str, str, str]:
    return leg.flight, leg.origin, leg.destination

"""A made-up European short-haul airline on real airports, at any size.

python -m examples.airline 600 week.csv
"""

import random
import sys
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from math import asin, cos, radians, sin, sqrt
from typing import NamedTuple

import airportsdata

from legality import Leg, Schedule
from legality.files import write_text

BASES = ("MAD", "BCN", "PMI")
MONDAY = datetime(2027, 1, 11, tzinfo=UTC)
_OUTSTATIONS = (
    *("LIS", "BIO", "AGP", "ORY", "FCO", "LGW", "SVQ", "MXP", "AMS", "OPO", "LPA", "MUC", "BRU", "SCQ", "GVA", "DUB"),
    *("NCE", "VIE", "TFS", "ZRH", "DUS", "NAP", "MAN", "CPH", "VLC", "ATH", "PRG", "BER", "LYS", "VCE", "EDI", "ARN"),
)
_LEGS_PER_AIRCRAFT_DAY = 4.5


class _Hop(NamedTuple):
    origin: str
    destination: str
    departure: int
    arrival: int


def generate(legs: int, seed: int = 1, days: int = 7) -> Schedule:
    """About this many legs. Each aircraft repeats one day of round trips, and every third sleeps at an outstation."""
    rng, places = random.Random(seed), airportsdata.load("IATA")
    aircraft = max(1, round(legs / days / _LEGS_PER_AIRCRAFT_DAY))
    outstations = _OUTSTATIONS[: 4 + aircraft // 2]

    def block(origin: str, destination: str) -> int:
        (north, east), (south, west) = (
            (radians(places[code]["lat"]), radians(places[code]["lon"])) for code in (origin, destination)
        )
        angle = 2 * asin(sqrt(sin((north - south) / 2) ** 2 + cos(north) * cos(south) * sin((east - west) / 2) ** 2))
        return 5 * round((35 + 6371 * angle / 13) / 5)

    def stops(base: str, sleeps_at: str) -> Iterator[str]:
        if sleeps_at != base:
            yield base
        while True:
            yield rng.choice([*outstations, *(other for other in BASES if other != base)])
            yield base

    def one_day(base: str, sleeps_at: str) -> list[_Hop]:
        hops, here, minute = [], sleeps_at, rng.randrange(300, 420, 5)
        for there in stops(base, sleeps_at):
            last_leg = block(base, sleeps_at) + 45 if sleeps_at != base else 0
            if here == base and minute + 2 * block(base, there) + 45 + last_leg > 1340:
                break
            hops.append(_Hop(here, there, minute, minute + block(here, there)))
            here, minute = there, hops[-1].arrival + rng.randrange(40, 70, 5)
        return hops if sleeps_at == base else [*hops, _Hop(base, sleeps_at, minute, minute + block(base, sleeps_at))]

    flights: list[Leg] = []
    number, first = 0, 100
    while len(flights) < legs:
        base = BASES[(0, 1, 0, 1, 2)[number % 5]]
        sleeps_at = rng.choice(outstations) if number % 3 == 2 else base
        hops = one_day(base, sleeps_at)
        for day in range(days):
            for flight, hop in enumerate(hops, first):
                # The week begins and ends with every aircraft at its base, so that a crew can reach every leg.
                if sleeps_at != base and (day, flight - first) in ((0, 0), (days - 1, len(hops) - 1)):
                    continue
                departure, arrival = (MONDAY + timedelta(days=day, minutes=minute) for minute in hop[2:])
                id, name = f"XD{flight}-{departure:%m%d}", f"XD{flight}"
                flights.append(
                    Leg(
                        id,
                        hop.origin,
                        hop.destination,
                        departure,
                        arrival,
                        flight=name,
                        fleet="A320",
                        tail=f"T{number + 1:03}",
                    )
                )
        number, first = number + 1, first + len(hops)
    return Schedule(flights)


def as_csv(schedule: Schedule) -> str:
    rows = (
        f"{leg.id},{leg.flight},{leg.origin},{leg.destination},{leg.departure:%Y-%m-%dT%H:%MZ},"
        f"{leg.arrival:%Y-%m-%dT%H:%MZ},{leg.fleet},{leg.tail}\n"
        for leg in schedule
    )
    return "id,flight,origin,destination,departure,arrival,fleet,tail\n" + "".join(rows)


if __name__ == "__main__":
    write_text(sys.argv[2], as_csv(generate(int(sys.argv[1]))))

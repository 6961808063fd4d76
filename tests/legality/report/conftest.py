from dataclasses import replace

import pytest

from legality import Engine, Leg, Pairing
from tests.legality.trips import at


@pytest.fixture(scope="session")
def engine():
    return Engine("easa-short-haul")


@pytest.fixture(scope="session")
def pairings():
    """A trip with a tail change, a layover and a deadhead, and a day with too short a sit."""

    def leg(id, route, departure, arrival, tail):
        return Leg(id, *route.split("-"), at(departure), at(arrival), tail=tail, fleet="A320")

    trip = [
        leg("=1+1", "MAD-BCN", "11 07:00", "11 08:00", "T1"),
        leg("</script><script>alert(1)", "BCN-LIS", "11 09:00", "11 11:00", "T2"),
        replace(leg("bell\a", "LIS-MAD", "12 14:00", "12 15:00", "T3"), deadhead=True),
    ]
    day = [leg("C", "BCN-PMI", "11 23:30", "12 00:20", "T4"), leg("D", "PMI-BCN", "12 00:30", "12 01:20", "T4")]
    return [Pairing("<script>", "MAD", trip), Pairing("=2+2", "BCN", day)]

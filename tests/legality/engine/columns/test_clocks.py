"""Local time on columns, against zoneinfo minute by minute."""

import random
from datetime import timedelta
from itertools import groupby

import numpy as np
import pytest

from legality.engine.columns.clocks import Clocks
from legality.model.airports import Airports
from legality.model.times import from_minute, to_minute
from legality.rules.graph.texts import Texts
from tests.legality.trips import at

# Clock changes at 02:00, at midnight, of half an hour, and none.
CHANGES = [("MAD", "03-28"), ("MAD", "10-31"), ("HAV", "03-14"), ("HAV", "11-07"), ("LDH", "04-04"), ("KTM", "01-01")]


@pytest.mark.parametrize(("airport", "day"), CHANGES)
def test_bands_and_days_follow_the_local_clock_across_a_change(airport, day):
    rng, texts, zone = random.Random(1), Texts({"": 0}), Airports().zone(airport)
    clocks, code, centre = Clocks(Airports(), texts), texts.encode([airport])[0], to_minute(at(f"2027-{day} 00:00"))
    local = {minute: from_minute(minute).astimezone(zone) for minute in range(centre - 5000, centre + 5000)}
    for _ in range(60):
        start, end = sorted(centre + rng.randrange(-2500, 2500) for _ in range(2))
        opens, closes = rng.choice([(120, 360), (1320, 480), (0, 150), (150, 0)])
        clock = [local[minute].hour * 60 + local[minute].minute for minute in range(start, end)]
        inside = [(each - opens) % 1440 < (closes - opens) % 1440 for each in clock]
        columns = [np.array([float(value)]) for value in (start, end, opens, closes, code)]
        assert clocks.overlap(*columns) == sum(inside)
        assert clocks.offset(columns[0], code) == local[start].utcoffset() / timedelta(minutes=1)
        if (opens, closes) == (1320, 480):
            nights = sum(night and len(list(run)) >= 480 for night, run in groupby(inside))
            assert clocks.nights(*columns, np.float64(480)) == nights
        midnight = min(minute for minute, time in local.items() if time.date() == local[start].date())
        assert clocks.day_start(columns[0], code, np.float64(0)) == midnight

"""How late under the shipped regulations, against their own tables."""

from dataclasses import replace
from datetime import timedelta

import pytest

from legality import Engine, Pairing
from tests.legality.questions.crews import at, flight


def round_trip(base, other, report, out, back):
    first = flight("out", f"{base}-{other}", 11, out, report=at(11, report))
    last = flight("back", f"{other}-{base}", 11, back)
    return Pairing("P", base, [first, replace(last, release=last.arrival + timedelta(minutes=30))])


def test_easa_allows_13_hours_two_more_with_discretion_and_asks_12_hours_of_rest_at_base():
    answer = Engine("easa").how_late(round_trip("MAD", "ATH", "06:00", "07:00-10:30", "11:30-15:15"), "back")
    assert answer.latest.instant == at(11, "19:00")
    assert answer.latest_with_discretion.instant == at(11, "21:00")
    assert answer.earliest_report.instant == at(12, "03:45")
    assert [each.source for each in answer.latest.reasons] == ["ORO.FTL.205(b)(1)"]


@pytest.mark.parametrize(
    ("back", "latest", "source"),
    [("15:00-16:00", at(11, "23:00"), "117.11"), ("22:00-23:00", at(12, "02:00"), "117.13")],
)
def test_part_117_stops_at_9_hours_in_the_air_or_14_on_duty_and_asks_10_hours_of_rest(back, latest, source):
    trip = round_trip("JFK", "BOS", "12:00", "13:00-14:00", back)
    answer = Engine("far117").how_late(trip, "back")
    assert answer.latest.instant == latest
    assert answer.latest.reasons[0].source.startswith(source)
    assert answer.earliest_report.instant == trip.legs[-1].release + timedelta(hours=10)

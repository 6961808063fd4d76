import pytest

from legality import Engine
from tests.legality.trips import at, broken, leg, span, trip


@pytest.mark.parametrize(
    ("category", "tails", "least"),
    [("flight", "AA", "0:30"), ("flight", "AB", "0:45"), ("flight", ("", ""), "0:45"), ("cabin", "AB", "0:50")],
)
def test_a_sit_is_longer_unless_the_aircraft_is_known_to_be_the_same(category, tails, least):
    engine = Engine("easa-short-haul", category=category)

    def pairing(sit):
        return trip(leg("MAD-BCN", "11 07:00", tail=tails[0]), leg("BCN-MAD", at("11 08:00") + sit, tail=tails[1]))

    assert broken(engine, pairing(span(least))) == []
    assert broken(engine, pairing(span(least) - span("0:01"))) == ["min_sit"]


def test_a_carried_leg_excuses_the_base_only_if_it_is_operated():
    engine = Engine("easa-short-haul")
    assert broken(engine, trip(leg("BCN-MAD", "11 07:00", carry="in"), base="MAD")) == []
    assert broken(engine, trip(leg("BCN-MAD", "11 07:00", carry="in", deadhead=True), base="MAD")) == ["starts_at_base"]


def test_pay_is_the_better_rig_plus_allowance_hotel_and_seats():
    # Two duties of 2:05 earn the guarantee, 8 hours, and 26:05 away earns 6.5.
    pairing = trip(leg("MAD-BCN", "11 07:00"), leg("BCN-MAD", "12 07:00", deadhead=True))
    assert Engine("easa-short-haul").check([pairing])[0].cost == pytest.approx(8 * 210 + 6 * (26 + 5 / 60) + 220 + 120)

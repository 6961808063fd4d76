"""Nothing that a pairing or roster states is ignored in silence."""

import pytest

from legality import Activity, Engine, InputError, Roster
from tests.legality.trips import at, broken, fdp, leg, trip, write_rules


@pytest.fixture(scope="module")
def easa():
    return Engine("easa")


def notes(engine, *subjects):
    return [" ".join(verdict.assumptions) for verdict in engine.check(subjects)]


@pytest.mark.parametrize("name", ["hotel_travel", "HOTEL_TRAVEL", "Hotel Travel", "hotelTravel", "hotel-travel"])
def test_an_attribute_is_read_under_any_spelling_of_its_name(easa, name):
    out, back = fdp(at("11 12:00"), "4:00", **{name: "1:00"}), fdp(at("12 02:30"), "3:00", 1, ("BCN", "MAD"))
    assert broken(easa, trip(out, back)) == ["min_rest"]
    assert "No rule reads" not in notes(easa, trip(out, back))[0]


@pytest.mark.parametrize(
    ("stated", "problem"),
    [
        ({"hotel_travel": "0:20", "HOTEL_TRAVEL": "1:00"}, "hotel_travel is stated twice"),
        ({"airborne": "long"}, "'long'"),
    ],
)
def test_a_value_that_cannot_be_read_is_an_error_where_it_matters_and_a_note_elsewhere(stated, problem, tmp_path):
    text = """
        attributes: {hotel_travel: {type: duration, default: "0:00"}, airborne: {type: duration, default: "0:00"}}
        rules: {short: {level: leg, when: leg.deadhead and pairing.legs > 1, require: leg.hotel_travel < leg.airborne}}
    """
    engine, first = Engine(write_rules(tmp_path, text)), leg("MAD-BCN", "11 08:00", id="L", attributes=stated)
    bad, clean = notes(engine, trip(first), trip(leg("MAD-BCN", "11 08:00")))
    assert "leg L" in bad and problem in bad and not clean
    with pytest.raises(InputError, match=problem):
        engine.check([trip(first, leg("BCN-MAD", "11 10:00", deadhead=True))])


def test_only_the_verdict_concerned_names_an_unread_attribute(easa):
    slip, other, clean = (trip(fdp(at("11 08:00"), "4:00", **each)) for each in ({"extenson": "1"}, {"gate": "B"}, {}))
    found = notes(easa, slip, other, clean)
    assert "'extenson', which may be a slip for 'extension'" in found[0] and "gate" not in found[0]
    assert "'gate'" in found[1] and "extenson" not in found[1]
    assert "No rule reads" not in found[2]


def test_an_attribute_in_the_wrong_place_is_named(easa):
    off = Activity("O", "off", at("12 00:00"), at("13 00:00"), attributes={"protected": "8:00"})
    legs = fdp(at("11 08:00"), "4:00", disruptive_duties="3")
    (found,) = notes(easa, Roster("C", "MAD", (), [off], legs=legs, attributes={"hotel_travel": "1:00"}))
    assert "'disruptive_duties' there: state it for the crew member" in found
    assert "'hotel_travel' there: state it on a leg" in found
    assert "'protected' of time off" in found


def test_a_base_that_no_flight_touches_is_named(easa):
    flights = fdp(at("11 08:00"), "4:00")
    away, home = notes(easa, Roster("A", "TOJ", [trip(flights)]), Roster("B", "LEMD", [trip(flights)]))
    assert "No flight touches the base TOJ" in away and "TOJ+MAD" in away and "Pairing P is of the base MAD" in away
    assert "base MAD" not in home and "touches" not in home


def test_an_impossible_value_is_bad_input_for_checking_and_for_planning(tmp_path):
    rules = """
        attributes: {nap: {type: duration, default: "0:00"}}
        rules: {nap_fits: {level: leg, severity: input, require: leg.nap <= leg.block, message: "{actual} is too long"}}
    """
    engine = Engine(write_rules(tmp_path, rules))
    fits, too_long = (leg("MAD-BCN", "11 08:00", id="L", attributes={"nap": nap}) for nap in ("1:00", "1:01"))
    assert broken(engine, trip(fits)) == []
    with pytest.raises(InputError, match="pairing P, leg L: 1:01 is too long"):
        engine.check([trip(too_long)])
    with pytest.raises(InputError, match="leg L: 1:01 is too long"):
        engine.open([too_long], ["MAD"])


def test_a_roster_of_time_off_alone_has_its_notes_too(easa):
    idle = Roster("C", "MAD", (), [Activity("O", "off", at("12 00:00"), at("13 00:00"))], attributes={"shoe": "42"})
    assert "crew attribute 'shoe'" in notes(easa, idle)[0]

import json

import pytest

from legality import InputError, read_airports, read_pairings, read_schedule, write_pairings
from tests.legality.trips import at, leg, trip

WHOLE = {"origin": "MAD", "destination": "BCN", "departure": "2027-01-11T08:00", "arrival": "2027-01-11T08:00Z"}


def plan(folder, content):
    path = folder / "plan.json"
    path.write_text(content if isinstance(content, str) else json.dumps(content))
    return path


def of(*legs):
    return {"pairings": [{"base": "MAD", "legs": list(legs)}]}


def test_a_written_plan_reads_back_whole(tmp_path):
    first = leg("MAD-BCN", "11 07:00", tail="EC-Ñ", report=at("11 06:10"), attributes={"note": '=1+1 "x"'})
    pairings = [trip(first, leg("BCN-MAD", "11 09:00", deadhead=True))]
    write_pairings(tmp_path / "plan.json", pairings, {"objective": 1.5})
    assert read_pairings(tmp_path / "plan.json") == pairings


def test_a_time_without_an_offset_is_local_at_its_airport(tmp_path):
    assert read_pairings(plan(tmp_path, of(WHOLE)))[0].legs[0].departure == at("11 07:00")


def test_a_leg_may_be_only_an_id_into_the_schedule(tmp_path, papers):
    schedule = read_schedule(papers / "madrid.csv")
    (pairing,) = read_pairings(plan(tmp_path, of("M01", {"id": "M02", "deadhead": True})), schedule)
    assert [(each.destination, each.deadhead) for each in pairing.legs] == [("BCN", False), ("FCO", True)]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"pairings": [', r"plan.json:1:15: .*valid JSON"),
        ("[]", "no list of pairings"),
        ({"schema": 2, "pairings": []}, "upgrade Dutyline"),
        ({"pairings": [{"legs": [WHOLE]}]}, "pairing 1 has no base"),
        (of("M01"), "pairing 1, leg 1: .*schedule="),
        (of(WHOLE | {"deadhead": "false"}), "write true or false"),
        (of(WHOLE | {"arrival": "2027-01-11T06:00Z"}), "not after departure"),
        (of(WHOLE | {"departure": "2027-03-28T02:30"}), "never happened at MAD"),
        ('{"pairings": [], "pairings": []}', "twice"),
    ],
)
def test_a_broken_plan_names_the_place_and_the_cure(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        read_pairings(plan(tmp_path, content))


def test_airports_are_read_with_their_zones_checked(tmp_path):
    path = tmp_path / "airports.csv"
    path.write_text("\ufeffCode;Zone\nxyz;Europe/Madrid\n")
    assert read_airports(path) == {"XYZ": "Europe/Madrid"}
    path.write_text("code,zone\nXYZ,Europe/Madird\n")
    with pytest.raises(InputError, match=r"row 2: .*did you mean 'Europe/Madrid'"):
        read_airports(path)

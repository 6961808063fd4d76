import csv
import json
import re
from pathlib import Path

import openpyxl
import pytest

from legality import Engine, InputError, read_rosters, write_rosters
from tests.legality.trips import at, span

EXAMPLE = Path(__file__).parents[4] / "examples" / "rosters" / "january.csv"
HEADER = "crew,base,kind,origin,destination,start,end,duty,crew_rank\n"


def test_the_csv_form_gives_pairings_activities_and_history():
    first, second = read_rosters(EXAMPLE)
    assert (first.start, first.end) == (at("10 23:00"), at("17 23:00"))
    assert [(each.id, each.deadhead) for each in first.pairings[0].legs][-1] == ("XX104", True)
    assert [each.kind for each in first.activities] == ["off", "ground", "standby"]
    assert (first.activities[0].start, first.activities[0].end) == (at("12 23:00"), at("14 23:00"))
    assert (first.history.totals[0].duty, first.history.recovery_rest_end) == (span("38:00"), at("08 05:00"))
    assert (second.category, len(second.legs)) == ("cabin", 2)


def test_written_rosters_read_back_whole(tmp_path):
    rosters = read_rosters(EXAMPLE)
    write_rosters(tmp_path / "rosters.json", rosters, {"note": "more keys are allowed here"})
    with pytest.warns(UserWarning, match="nothing reads the key 'note'"):
        assert read_rosters(tmp_path / "rosters.json") == rosters


def test_json_and_csv_give_the_same_verdict(tmp_path):
    rows = "C1,MAD,Airport standby,,,2027-01-11T06:00,2027-01-11T12:00,,captain\n"
    rows += "C1,,flight,MAD,LIS,2027-01-11T13:00,2027-01-11T21:30"
    (tmp_path / "r.csv").write_text(HEADER + rows)
    activities = [
        {"id": "row2", "kind": "airport_standby", "start": "2027-01-11T06:00", "end": "2027-01-11T12:00"},
        {
            "id": "row3",
            "origin": "MAD",
            "destination": "LIS",
            "departure": "2027-01-11T12:00Z",
            "arrival": "2027-01-11T21:30Z",
        },
    ]
    roster = {"id": "C1", "base": "mad", "attributes": {"rank": "captain"}, "activities": activities}
    (tmp_path / "r.json").write_text(json.dumps({"rosters": [roster]}))
    assert read_rosters(tmp_path / "r.csv") == read_rosters(tmp_path / "r.json")
    assert Engine("easa").check(read_rosters(tmp_path / "r.csv"))[0].violations[0].limit == 600


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("C1,MAD,stanby,,,2027-01-11,,,", "row 2: .*did you mean 'standby'"),
        ("C1,,off,,,2027-01-11,,,", "row 2: crew C1 has no base"),
        ("C1,MAD,off,,,2027-01-11,,,\nC1,BCN,off,,,2027-01-12,,,", "row 3: base is 'BCN' here and 'MAD' above"),
        ("C1,MAD,ground,,,2027-01-11T09:00,,,", "row 2: it has no end"),
        ("C1,MAD,ground,MAD,BCN,2027-01-11,,,", "row 2: ground stays at one airport"),
        ("C1,MAD,total,,,2027-01-01,2027-01-07,38.5,", "row 2: duty is '38.5'; write hours and minutes"),
        ("C1,MAD,off,,,2027-02-30,,,", "row 2: '2027-02-30' is not a date"),
    ],
)
def test_a_broken_csv_names_the_row_and_the_cure(tmp_path, rows, words):
    (tmp_path / "r.csv").write_text(HEADER + rows)
    with pytest.raises(InputError, match=f"r.csv.*{words}"):
        read_rosters(tmp_path / "r.csv")


def test_a_misspelt_heading_does_not_lose_hours(tmp_path):
    (tmp_path / "r.csv").write_text("crew,base,kind,start,end,duty,blok\nC1,MAD,total,2027-01-01,2027-01-07,9:00,5:00")
    with pytest.raises(InputError, match="'blok' looks like a slip for 'block'"):
        read_rosters(tmp_path / "r.csv")


@pytest.mark.parametrize(
    ("roster", "words"),
    [
        ({}, "roster 1: it has no base"),
        ({"base": "MAD", "activites": []}, "did you mean 'activities'"),
        ({"base": "MAD", "history": {"total": []}}, "history: unknown key 'total'; did you mean 'totals'"),
        ({"base": "MAD", "history": {"totals": [{"start": "2027-01-01", "blok": "1:00"}]}}, "total 1: .*'block'"),
        ({"base": "MAD", "activities": {}}, "'activities' is not a list"),
        ({"base": "MAD", "activities": [7]}, "activity 1: it is not an object"),
        ({"base": "MAD", "pairings": [{"legs": ["M01"]}]}, "pairing 1, leg 1: .*schedule="),
    ],
)
def test_broken_json_names_the_place_and_the_cure(tmp_path, roster, words):
    (tmp_path / "r.json").write_text(json.dumps({"rosters": [roster]}))
    with pytest.raises(InputError, match=f"r.json: .*{words}"):
        read_rosters(tmp_path / "r.json")


def test_a_roster_that_a_spreadsheet_saved_reads_the_same(tmp_path):
    text = re.sub(r"(\d{4})-(\d\d)-(\d\d)(T?)", lambda d: f"{d[3]}/{d[2]}/{d[1]}{d[4] and ' '}", EXAMPLE.read_text())
    (tmp_path / "r.csv").write_text(text)
    book = openpyxl.Workbook()
    for row in csv.reader(EXAMPLE.read_text().splitlines()):
        book.active.append(row)
    book.save(tmp_path / "r.xlsx")
    assert read_rosters(tmp_path / "r.csv") == read_rosters(tmp_path / "r.xlsx") == read_rosters(EXAMPLE)


def test_a_rosters_date_that_reads_both_ways_needs_an_order(tmp_path):
    (tmp_path / "r.csv").write_text(HEADER + "C1,MAD,off,,,11/01/2027")
    with pytest.raises(InputError, match=r"row 2: .*date_order="):
        read_rosters(tmp_path / "r.csv")
    (off,) = read_rosters(tmp_path / "r.csv", date_order="day-first")[0].activities
    assert (off.start, off.end) == (at("10 23:00"), at("11 23:00"))

import json
from datetime import date
from pathlib import Path

import icalendar
import openpyxl
import pytest
from typer.testing import CliRunner

import legality
from legality.cli.main import app as legality_app
from tests.solver.rostering.months import trip

ROSTER = "roster", "plan.json", "--rules", "easa-short-haul", "--rosters", "crews.csv"
CREWS = """\
crew,base,rank,seniority,kind,start,end
=A/1,LIS,captain,1,,,
B,LIS,captain,2,,,
B,,,,leave,2027-01-13,2027-01-13
F,LIS,first_officer,3,,,
"""


@pytest.fixture
def desk(cli):
    legality.write_pairings("plan.json", [trip(f"P{day}", day) for day in range(4)] + [trip("P9", 0, 9)])
    Path("crews.csv").write_text(CREWS)
    Path("wishes.csv").write_text("crew,wish,value,start,end,points\nB,off,,2027-01-12,,50\nF,off,,2027-01-12,,50\n")
    return cli


def test_from_a_plain_list_to_rosters_a_workbook_and_calendars(desk):
    flags = "--need", "captain=1,first_officer=1", "--wishes", "wishes.csv", "--calendars", "ics"
    result = desk(*ROSTER, *flags, "--out", "r.json", "--out", "r.xlsx")
    assert result.exit_code == 0 and "9 of 10 filled" in result.stdout
    assert "1 more (first_officer) at LIS would fill 1 of the empty seats" in result.stdout
    checked = CliRunner().invoke(legality_app, ["check", "r.json"])
    assert (checked.exit_code, checked.stderr) == (0, "")
    rosters = legality.read_rosters("r.json")
    assert (rosters[0].start.date(), rosters[0].end.date()) == (date(2027, 1, 11), date(2027, 1, 15))
    wishes = [*openpyxl.load_workbook("r.xlsx")["Wishes"].values][1:]
    assert [(row[0], row[3], row[4]) for row in wishes] == [
        ("B", "yes", None),
        ("F", "no", "they are needed to cover P1, which nobody else can add"),
    ]
    assert sorted(path.name for path in Path("ics").iterdir()) == ["B.ics", "F.ics", "_A_1.ics"]
    events = icalendar.Calendar.from_ical(Path("ics/B.ics").read_bytes()).events
    entries = [leg.departure for leg in rosters[1].timeline.legs] + [date(2027, 1, 12), date(2027, 1, 13)]
    assert [each.start for each in events] == entries and str(events[-1]["summary"]) == "Leave"

    Path("crews.csv").write_text(CREWS.replace("\nB,LIS", "\nF,,,,sick,2027-01-14,2027-01-14\nB,LIS"))
    assert "Changed    1 of 3 rosters: F" in desk(*ROSTER, *flags, "--previous", "r.json", "--out", "s.json").stdout
    compared = json.loads(desk("compare", "r.json", "s.json", "--json").stdout)
    assert [sum(own) for own in zip(*compared["costs"].values(), strict=True)] == compared["totals"]["cost"]
    (change,) = compared["differences"]
    assert (change["id"], change["detail"]) == ("F", "loses P3; gains sick 2027-01-14T00:00Z")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--need", "captain"), "write it as in --need captain=1"),
        (("--need", "captain=one"), "one whole number"),
        (("--need", "purser=1"), "nobody has the rank 'purser'"),
        (("--award", "luck"), "choose from points, fair, seniority"),
        (("--lock", "B"), "--previous"),
        (("--change-penalty", "5"), "--previous"),
        (("--time-limit", "0"), "above 0"),
        (("--out", "crews.csv"), "would replace an input"),
    ],
)
def test_bad_flags_name_their_cure_and_write_nothing(desk, flags, words):
    result = desk(*ROSTER, "--out", "r.json", *flags)
    assert result.exit_code == 2 and words in result.stderr and not Path("r.json").exists()


def test_a_row_that_lost_its_kind_is_no_person_and_a_list_is_no_roster_to_check(desk):
    assert CliRunner().invoke(legality_app, ["check", "crews.csv", "--rules", "easa"]).exit_code == 2
    Path("crews.csv").write_text(CREWS.replace("leave", ""))
    assert "crews.csv row 4: kind is empty" in desk(*ROSTER, "--out", "r.json").stderr


@pytest.mark.parametrize("folder", ["crews.csv", "crews.csv/ics", "x" * 300, "."], ids=range(4))
def test_calendars_that_cannot_be_written_are_refused_before_the_search(desk, folder):
    Path("B.ics").write_text("someone's own")
    result = desk(*ROSTER, "--need", "captain=1", "--calendars", folder, "--out", "r.json")
    assert result.exit_code == 2 and "folder" in result.stderr and not Path("r.json").exists()


@pytest.mark.parametrize("name", ["r.csv", "r.xlsx"])
def test_an_export_of_the_rosters_is_checked_to_the_same_verdicts(desk, name):
    desk(*ROSTER, "--need", "captain=1,first_officer=1", "--wishes", "wishes.csv", "--out", name)
    desk("report", "r.json", "--out", f"again-{name}")
    rules = "--rules", ROSTER[ROSTER.index("--rules") + 1], "--json"
    first, *others = (
        CliRunner().invoke(legality_app, ["check", it, *rules]) for it in ("r.json", name, f"again-{name}")
    )
    # Only the JSON file records the seats that --need gave.
    verdicts, key, _ = first.stdout.rpartition(', "empty_seats": ')
    assert key and [(each.stdout, each.stderr) for each in others] == [(f"{verdicts}}}\n", "")] * 2

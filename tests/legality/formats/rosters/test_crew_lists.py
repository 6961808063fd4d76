"""A crew office's lists: grids, leave in columns and rows, and people."""

import subprocess
import sys
from datetime import UTC, date, datetime, time, timedelta

import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import solver
from legality import InputError, read_crew_list, read_rosters
from legality.formats.text import sizes
from tests.legality.formats.rosters.exporters import save
from tests.legality.trips import at

pytestmark = pytest.mark.filterwarnings("error")
LEAVE = [("leave", at("12 23:00"), at("15 23:00"))]


@pytest.fixture
def read(tmp_path):
    def read(text, ending="csv", **options):
        return read_crew_list(
            save([line.split("|") for line in text.splitlines()], tmp_path / f"a.{ending}"), **options
        )

    return read


def spans(roster):
    return [(each.kind, each.start, each.end) for each in roster.activities]


@pytest.mark.parametrize("ending", ["csv", "xlsx", "html"])
@pytest.mark.parametrize(
    "text",
    [
        "crew|base|13/01/2027|14/01/2027|15/01/2027|16/01/2027\nA|MAD|LV|LV|LV|",
        "crew|base|Wed 13Jan27|Thu 14Jan27|Fri 15Jan27\nA|MAD|al|>|al",
        "Days off, January 2027\nStaff No|Base|12|13|14|15\nA|MAD|-|LV|LV|LV",
        "Jan 2027\nName|Base|Wed 13|Thu 14|Fri 15\nA|MAD|Holiday|Holiday|Holiday",
        "01/2027\nID|Base|13|14|15\n||We|Th|Fr\nA|MAD|LV|LV|LV",
        "28/12/2026 - 24/01/2027\ncrew|base|31|1|Day 13|14th|15\nA|MAD|||LV|LV|LV",
        "crew|base|leave from|leave to\nA|MAD|13.01.27|15.01.27",
        "crew|base|Vacation 1 Start|Vacation 1 End|Vacation 2 Start|Vacation 2 End\nA|MAD|||2027-01-13|2027-01-15",
        "crew|base|AL start date|AL end date\nA|MAD|2027-01-13|2027-01-15\nA|MAD|2027-01-13|2027-01-15",
        "crew|base|leave\nA|MAD|13/01/2027-15/01/2027",
        "crew|base|leave from|leave to|2027-01-14\nA|MAD|2027-01-13|2027-01-15|LV",
        "crew|base|absence|start|end\nA|MAD|leave|2027-01-13|2027-01-15",
        "crew|base|Leave type|Start date|End date\nA|MAD|Annual leave|13/01/2027|15/01/2027",
        "crew|base|kind|start|end date\nA|MAD|leave|2027-01-13|2027-01-15",
        "crew|base|why|start date|end date\nA|MAD|LV|2027-01-13|2027-01-15",
        "Leave year 01/04/2026 - 31/03/2027: January 2027\ncrew|base|13|14|15\nA|MAD|LV|LV|LV",
        "crew|base|why|from|until\nA|MAD|LV|2027-01-13|2027-01-15",
        "crew|base|kind|from|to\nA|MAD|||\nA||leave|2027-01-13|2027-01-15",
        "January 2027\ncrew|base|type|start|end\nA|MAD|LV|Wed 13|15 Jan",
    ],
)
def test_leave_however_it_is_written(read, text, ending):
    (roster,) = read(text, ending)
    assert (roster.id, spans(roster), roster.start, roster.attributes) == ("A", LEAVE, None, {})


def test_a_grid_with_times_and_the_airlines_own_codes(read):
    text = "All times in UTC\ncrew|01/02/2027|02/02/2027|03/02/2027|05/02/2027|06/02/2027\n"
    text += "A|SBY 22:00-06:00|W|GDO|GDO|sim(0900-1300)"
    (roster,) = read(text, base="MAD", codes={"GDO": "off", "W": "available"})
    feb = datetime(2027, 2, 1, tzinfo=UTC)
    hours = [
        (kind, (start - feb) / timedelta(hours=1), (end - feb) / timedelta(hours=1))
        for kind, start, end in spans(roster)
    ]
    assert hours == [("standby", 22, 30), ("off", 47, 71), ("off", 95, 119), ("ground", 129, 133)]


@pytest.mark.parametrize("ending", ["csv", "xlsx", "html"])
def test_a_weekday_may_stand_over_its_day(tmp_path, ending):
    rows = [["January 2027"], ["crew", "base", "Wed\n13", "Thu\n14", "Fri\n15"], ["A", "MAD", "LV", "LV", "LV"]]
    assert spans(read_crew_list(save(rows, tmp_path / f"a.{ending}"))[0]) == LEAVE


def test_each_person_has_the_days_of_their_own_base(read):
    one, other = read("crew|base|2027-01-13\nA|MAD|OFF\nB|JFK|OFF")
    assert (one.activities[0].start, other.activities[0].start) == (at("12 23:00"), at("13 05:00"))


def test_a_cell_that_is_merged_across_days_marks_each(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "January 2027"
    for row in (["crew", "base", 13, 14, 15, 16], ["A", "MAD", "LV"], ["B", "MAD"]):
        book.active.append(row)
    book.active.merge_cells("C2:E3")
    book.save(tmp_path / "a.xlsx")
    (tmp_path / "a.html").write_text(
        "<h1>January 2027</h1><table><tr><th>crew<th>base<th>13<th>14<th>15<th>16"
        "<tr><td>A<td>MAD<td colspan=3 rowspan=2>LV<td><tr><td>B<td>MAD<td></table>"
    )
    for name in ("a.xlsx", "a.html"):
        assert [*map(spans, read_crew_list(tmp_path / name))] == [LEAVE, LEAVE]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("crew|base|2027-01-13\nA|MAD|X", "row 2, under '2027-01-13': nothing says what the code 'X'.*codes="),
        ("crew|base|2027-01-13\nA|MAD|06:00-14:00", "nothing says what the code"),
        ("crew|base|13|14\nA|MAD|OFF|", "row 1: '13' has no month"),
        ("February 2027\ncrew|base|28|29\nA|MAD||OFF", "'29' is not a day"),
        ("crew|base|01/02/2027\nA|MAD|OFF", "ambiguous"),
        ("crew|base|2027-01-13|13 Jan 2027\nA|MAD|OFF|", "two columns are for 2027-01-13"),
        ("crew|base|leave until\nA|MAD|2027-01-13", "no column gives the first day"),
        ("crew|base|leave from|leave to\nA|MAD||2027-01-13", "row 2: leave from is empty"),
        ("Leave plan\ncrew|base|from|to\nA|MAD|2027-01-13|2027-01-15", "its title speaks of Leave"),
        ("crew|base|leave from|leave to\nA|MAD|2027-01-13|2999-12-31", "use 1971 to 2199"),
        ("crew|base|kind|start|end\nA|MAD|leave|1900-01-01|2027-01-13", "use 1971 to 2199"),
        ("Made in December 2026 for January 2027\ncrew|base|13|14\nA|MAD|LV|", "several months"),
        ("Leave\ncrew|base|start date|end date\nA|MAD|2027-01-13|2027-01-15", "its title speaks of Leave"),
        ("crew|base|kind|date\nA|MAD||2027-01-13", "kind is empty"),
    ],
)
def test_what_is_not_known_is_never_guessed(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_a_grid_has_a_limit(read, monkeypatch):
    monkeypatch.setitem(sizes._MOST, "marked days", 3)
    with pytest.raises(InputError, match="limit of 3 marked days"):
        read("crew|base|2027-01-13|2027-01-14\nA|MAD|OFF|OFF\nB|MAD|OFF|OFF")


def test_columns_that_describe_people(read):
    (one,) = read("ID|Name|Base|Rank|Type|Leave\n00123|José|MAD|CPT|A320|25")
    assert (one.id, one.attributes) == ("00123", {"name": "José", "rank": "CPT", "type": "A320", "leave": "25"})
    (one,) = read("crew|base|new|remark|kind|start\nA|MAD|yes|a|off|2027-01-13\nA|MAD|yes|b|off|2027-01-15")
    assert (one.attributes, one.activities[1].attributes) == ({"new": "yes"}, {"remark": "b"})


def test_an_open_end_on_a_roster_lasts_as_long_as_the_roster(tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "crew,base,kind,start,end\nA,MAD,period,2027-01-01,2027-01-15\nA,MAD,leave,13/01/2027,31/12/9999"
    )
    assert spans(read_rosters(path)[0]) == LEAVE


def test_dates_that_pandas_has_parsed_are_whole_days():
    columns = {"crew": "A", "base": "MAD", "kind": ["leave", "standby"]}
    times = {"start": ["2027-01-13 00:00", "2027-01-17 16:00"], "end": ["2027-01-15 00:00", "2027-01-18 00:00"]}
    frame = pd.DataFrame(columns | {name: pd.to_datetime(texts) for name, texts in times.items()})
    assert spans(read_crew_list(frame)[0]) == [*LEAVE, ("standby", at("17 15:00"), at("17 23:00"))]
    (wish,) = solver.read_wishes(frame[:1].drop(columns=["base", "kind"]).assign(wish="off"))
    assert (wish.start, wish.end) == (date(2027, 1, 13), date(2027, 1, 15))


def test_a_zoned_column_of_polars_keeps_its_instants_whatever_the_zone_data():
    code = """
import datetime as d, polars as pl, solver, zoneinfo
zoneinfo.reset_tzpath([])
first = d.datetime(2027, 1, 13, 14, tzinfo=d.UTC)
frame = pl.DataFrame({"base": ["YVR"], "start": [first], "end": [first + d.timedelta(hours=8)]})
frame = frame.with_columns(pl.col("start", "end").dt.convert_time_zone("America/Vancouver"))
assert solver.read_standby(frame)[0].start == first
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_time_past_24_hours_in_a_workbook_with_1904_dates(tmp_path):
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    book.active.append(["crew", "base", "kind", "start", "end", "duty", "block"])
    book.active.append(["A", "MAD", "total", date(2027, 1, 4), date(2027, 1, 10), 25.5 / 24, time(9, 30)])
    book.active["F2"].number_format = "h:mm"
    book.save(tmp_path / "a.xlsx")
    (total,) = read_rosters(tmp_path / "a.xlsx")[0].history.totals
    assert (total.start, total.duty, total.block) == (at("03 23:00"), timedelta(hours=25.5), timedelta(hours=9.5))

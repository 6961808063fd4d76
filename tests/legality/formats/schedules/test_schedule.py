import csv
import gzip
import io
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from legality import InputError, read_schedule
from legality.files import read_number, read_text, write_schedule
from legality.formats.text.dates import Stamp
from legality.formats.text.time_zones import Clock
from legality.model.airports import Airports
from tests.legality.trips import at

HEADER = "id,origin,destination,departure,arrival"
ROW = "A,MAD,LIS,2027-01-25T08:00,2027-01-25T08:15"
SPLIT = "id,date,from,to,std,sta"


def read(folder, content, **options):
    path = folder / "flights"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_schedule(path, **options)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


CELLS = [SPLIT.split(","), ["A", date(2027, 1, 25), "MAD", "LIS", time(8), 815]]
SAME = {
    "plain": f"{HEADER}\n{ROW}",
    "windows": f"\ufeff{HEADER}\r\n{ROW}\r\n\r\n",
    "utf-16": f"{HEADER}\n{ROW}".encode("utf-16"),
    "utf-16 with no mark": f"{HEADER}\n{ROW}".replace(",", "\t").encode("utf-16-be"),
    "title and semicolons": f"Winter, final\n\n{HEADER.title()}\n,,\n{ROW}".replace(",", "; "),
    "separator line": f"sep=|\n{HEADER}\n{ROW}\n{HEADER}".replace(",", "|"),
    "gzip": gzip.compress(f"{HEADER}\n{ROW}".encode(), mtime=0),
    "invisible and wide letters": f"{HEADER}\n{ROW}".replace("MAD", "\u200b\uff2d\uff21\uff24\xa0"),
    "day first": f"{SPLIT}\nA,25/01/2027,mad,lis,800,815",
    "month first": f"{SPLIT}\nA,1/25/27,MAD,LIS,8:00 AM,08:15:00",
    "named month": f'{SPLIT}\nA,Mon 25JAN27,MAD,LIS,="0800",0815L',
    "date in parts": "id,Year,Month,Day,Orig,Dest,DepTime,CRSDepTime,CRSArrTime\nA,2027,1,25,MAD,LIS,833,800,815",
    "dep and arr as airports": "ID,Date,DEP,ARR,STD,STA\nA,25.1.2027,MAD,LIS,08:00,08:15",
    "dep and arr as times": "ID,From,To,DEP,ARR\nA,MAD,LIS,25-Jan-2027 08:00,08:15",
    "clock in the heading": "id,Flight Date,Dep Stn,Arr Stn,STD (UTC),STA\nA,20270125,MAD,LIS,07:00,08:15",
    "offsets": f"{HEADER}\nA,MAD,LIS,2027-01-25 12:30:00+0530,2027-01-25T03:15-05",
    "workbook": workbook(Empty=[], Legs=[["Winter"], [], *CELLS]),
    "workbook of instants": workbook(
        Legs=[HEADER.split(","), ["A", "MAD", "LIS", datetime(2027, 1, 25, 8), datetime(2027, 1, 25, 8, 15)]]
    ),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", SAME)
def test_a_schedule_reads_the_same_however_it_was_saved(tmp_path, form):
    (leg,) = read(tmp_path, SAME[form])
    assert (leg.id, leg.origin, leg.destination) == ("A", "MAD", "LIS")
    assert (leg.departure, leg.arrival) == (at("25 07:00"), at("25 08:15"))


@pytest.mark.parametrize(
    ("route", "leaves", "lands", "departure", "arrival"),
    [
        ("MAD,LIS", "24:00", "15", "25 23:00", "26 00:15"),
        ("LEMD,LPPT", "23:00", "24:00", "25 22:00", "26 00:00"),
        ("JFK,MAD", "18:00", "06:55+1", "25 23:00", "26 05:55"),
        ("JFK,MAD", "18:00", "655", "25 23:00", "26 05:55"),
        ("LAX,SYD", "22:30", "08:30", "26 06:30", "26 21:30"),
        ("AKL,HNL", "10:00", "19:45", "24 21:00", "25 05:45"),
        ("AKL,HNL", "10:00", "19:45 (-1)", "24 21:00", "25 05:45"),
        ("MAD,LIS", "08:00", "07:55", "25 07:00", "25 07:55"),
    ],
)
def test_clock_times_find_their_days(tmp_path, route, leaves, lands, departure, arrival):
    (leg,) = read(tmp_path, f"{SPLIT}\nA,2027-01-25,{route},{leaves},{lands}")
    assert (leg.departure, leg.arrival) == (at(departure), at(arrival))


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.integers(0, 365 * 1440),
    st.integers(1, 22 * 60),
    st.sampled_from([("CXI", "Pacific/Kiritimati"), ("PPG", "Pacific/Pago_Pago"), ("LDH", "Australia/Lord_Howe")]),
)
def test_an_arrival_with_no_date_is_found_again_from_its_clock(start, length, airport):
    departure = datetime(2027, 1, 1, tzinfo=UTC) + timedelta(minutes=start)
    wall = (departure + timedelta(minutes=length)).astimezone(ZoneInfo(airport[1]))
    clock = Clock(Airports(), "local", "after" if wall.fold else "before")
    found = clock.first_after(departure, Stamp(None, wall.hour * 60 + wall.minute), airport[0])
    assert found == departure + timedelta(minutes=length)


def test_a_workbook_keeps_midnight_and_times_beyond_it(tmp_path):
    rows = [HEADER.split(","), [7, "MAD", "LIS", datetime(2027, 1, 25), datetime(2027, 1, 25, 0, 15)]]
    rows.append([8, "MAD", "LIS", datetime(2027, 1, 25, 23), timedelta(hours=24)])
    legs = read(tmp_path, workbook(Legs=rows))
    assert [(leg.id, leg.departure, leg.arrival) for leg in legs] == [
        ("7", at("24 23:00"), at("25 00:15")),
        ("8", at("25 22:00"), at("26 00:00")),
    ]


def test_times_may_be_read_as_utc_and_other_columns_become_attributes(tmp_path):
    (leg,) = read(tmp_path, f"{HEADER},Seat Count,Tail\n{ROW},007,N/A", times="utc")
    assert (leg.departure, leg.attributes, leg.tail) == (at("25 08:00"), {"seat_count": "007"}, "")


@pytest.mark.parametrize(
    ("content", "words", "cure", "departure"),
    [
        (f"{SPLIT}\nA,01/02/2027,MAD,LIS,800,815", "row 2: .*date_order=", {"date_order": "day-first"}, "02-01T07:00"),
        (f"{SPLIT}\nA,1.2.27,MAD,LIS,800,815", "row 2: .*date_order=", {"date_order": "month-first"}, "01-02T07:00"),
        (f"{SPLIT}\nA,25-01-27,MAD,LIS,800,815", "row 2: .*its year", {"date_order": "day-first"}, "01-25T07:00"),
        (
            f"{SPLIT}\nA,2027-10-31,MAD,LIS,230,815",
            "twice at MAD.*clock_change=",
            {"clock_change": "after"},
            "10-31T01:30",
        ),
        (f"{SPLIT}\nA,2027-03-28,MAD,LIS,230,815", "never.*clock_change=", {"clock_change": "before"}, "03-28T01:30"),
        (f"{SPLIT}\nA,2027-10-31,LIS,MAD,15,230", "twice at MAD", {"clock_change": "before"}, "10-30T23:15"),
        (
            f"{HEADER}\n{ROW}".replace("MAD", "HUB1"),
            "row 2: .*airports=",
            {"airports": {"HUB1": "Asia/Dubai"}},
            "01-25T04:00",
        ),
        (
            f"{HEADER}\n{ROW}\n{ROW.replace('LIS', 'OPO')}",
            "row 3: .*'A' is also on row 2.*columns=..id",
            {"columns": {"id": ""}},
            "01-25T07:00",
        ),
        (
            f"{SPLIT},SOBT\nA,2027-01-25,MAD,LIS,800,915,830",
            "row 1: .*columns=",
            {"columns": {"departure": "sobt"}},
            "01-25T07:30",
        ),
        (workbook(One=CELLS, Two=CELLS), "'One' and 'Two'.*sheet=", {"sheet": "Two"}, "01-25T07:00"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_what_is_ambiguous_is_refused_until_its_flag_settles_it(tmp_path, content, words, cure, departure):
    with pytest.raises(InputError, match=words):
        read(tmp_path, content)
    assert read(tmp_path, content, **cure)[0].departure == datetime.fromisoformat(f"2027-{departure}Z")


def test_one_date_that_reads_one_way_settles_the_rest(tmp_path):
    legs = read(tmp_path, f"{SPLIT}\nA,01/02/2027,MAD,LIS,800,815\nB,13/02/2027,MAD,LIS,800,815")
    assert [leg.departure.date() for leg in legs] == [date(2027, 2, 1), date(2027, 2, 13)]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (f"{HEADER.replace('arrival', 'arival')}\n{ROW}", "row 1: .*rename 'arival'"),
        (f"{HEADER}\n{ROW},more", "row 2: 6 cells under 5 headings"),
        (f"{HEADER}\n{ROW}\nTotal: 1", "row 3: 'Total: 1' has no airports"),
        (f"{HEADER}\n{ROW.replace('MAD', '')}", "row 2: origin is empty"),
        (f"{SPLIT}\nA,46412,MAD,LIS,800,815", "row 2: .*count of days"),
        (f"{HEADER}\nA,MAD,LIS,08:00,08:15", "row 2: '08:00' has no date"),
        (f"{HEADER}\nA,MAD.,LIS,2027-01-25T08:00,08:15", "row 2: 'MAD.' is not an airport"),
        (f"{HEADER}\nA,MAD,LIS,2027-01-25,2027-01-26", "row 2: .*no time of day"),
        (f"{HEADER}\nA,MAD,LIS,2027-01-25T08:00:30,08:15", "row 2: .*has seconds"),
        (f"{HEADER}\nA,MAD,LIS,2027-01-25T08:00,2027-01-25T06:15", "row 2: .*not after departure.*times=.utc"),
        (f"{SPLIT}\nA,13/01/2027,MAD,LIS,800,815\nB,01/14/2027,MAD,LIS,800,815", "row 3: .*not day-first.*row 2"),
        (f"{SPLIT}\nA,2027-02-30,MAD,LIS,800,815", "row 2: '2027-02-30' is not a date"),
        (f"{SPLIT}\nA,2027-01-25,MAD,LIS,875,915", "row 2: '875' is not"),
        (f"{SPLIT}\nA,2027-01-25,MAD,LIS,8.25,9.50", "row 2: '8.25' is not"),
        (f"{SPLIT}\nA,2027-01-25,MAD,LIS,800,08:15+01", "row 2: .*days or in an offset"),
        (f"{SPLIT},arr date\nA,2027-01-25,MAD,LIS,800,08:15+1,2027-01-25", "row 2: .*both 2027-01-25 and 2027-01-26"),
        (f"{HEADER},note\n{ROW},é\n".encode() + b"\x81", "not text in an encoding that can be told.*encoding="),
        (b"PK\x03\x04 cut short", "not a readable workbook"),
        (HEADER, "no legs"),
        ("", "empty"),
    ],
)
def test_a_broken_schedule_names_the_place_and_the_cure(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "words", "ids"),
    [
        (f"{HEADER}\n{ROW}\n{ROW}", "row 3: leg A repeats row 2", ["A"]),
        (workbook(Legs=[[*CELLS[0], "tail"], [*CELLS[1], "#REF!"]]), "cell G2 holds an error", ["A"]),
        (workbook(Notes=[["Draft"]], Legs=CELLS), "only the sheet 'Legs' is read, and not 'Notes'", ["A"]),
        (f"{HEADER},tails\n{ROW},T1", "row 1: 'tails' is read as an attribute", ["A"]),
        (f"Printed at 09:00 UTC\n{HEADER}\n{ROW}", "speaks of another clock", ["A"]),
        (f"{SPLIT}\nA,2027-01-25,MAD,BCN,800,755", "row 2: .*over 20 hours", ["A"]),
        (f"{HEADER}\n{ROW}".replace("A,", "Zoë,").encode("cp1252"), "line 2: .*read as cp1252", ["Zoë"]),
        (
            "flight,date,from,to,std,sta\nX1,2027-01-25,MAD,LIS,800,815\nX1,2027-01-25,MAD,LIS,1800,1815",
            "row 3: .*both are kept",
            ["X1-20270125-MAD", "X1-20270125-MAD-2"],
        ),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_nothing_is_assumed_without_a_warning(tmp_path, content, words, ids):
    with pytest.warns(UserWarning, match=words):
        assert [leg.id for leg in read(tmp_path, content)] == ids


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("name", ["ÅÄÖ", "Łukasz Żółć", "Иванов", "東京", "김민준", "§ 117"])
@pytest.mark.filterwarnings("error")
def test_unicode_is_never_taken_for_a_code_page(tmp_path, name, encoding):
    (path := tmp_path / "crews.csv").write_bytes((text := "id;name\n" + f"C1;{name}\n" * 30).encode(encoding))
    assert read_text(path) == text


def test_utf_8_with_a_stray_byte_is_read_with_a_warning_that_shows_the_damage(tmp_path):
    with pytest.warns(UserWarning, match="line 2: .*read as cp1252, giving 'ZoÃ"):
        read(tmp_path, f"{HEADER},note\n{ROW},Zoë".encode() + b"\xe9")


def test_a_code_page_may_be_named(tmp_path):
    content = f"{HEADER}\n{ROW}".replace("A,", "Рейс,").encode("cp1251")
    assert read(tmp_path, content, encoding="cp1251")[0].id == "Рейс"


def test_an_airport_under_both_of_its_codes_is_one_airport(tmp_path):
    with pytest.warns(UserWarning, match="LPPT and LIS are one airport"):
        out, back = read(tmp_path, f"{HEADER}\n{ROW}\nB,LPPT,MAD,2027-01-25T09:00,11:15")
    assert out.destination == back.origin == "LIS"


def test_a_date_range_keeps_legs_by_their_dates_as_written(tmp_path):
    rows = "".join(f"\n{day},2027-01-{day},MAD,LIS,0030,0045" for day in (24, 25, 26))
    assert [leg.id for leg in read(tmp_path, SPLIT + rows, first=date(2027, 1, 25), last=date(2027, 1, 25))] == ["25"]


def test_the_standard_csv_reads_back_the_same_and_holds_no_formula(tmp_path):
    rows = "".join(f"\n{ROW.replace('A,', f'{id},')},in,-3" for id in ("=1+1", "''=x", "@a", "<script>"))
    legs = read(tmp_path, f"{HEADER},carry,delay{rows}")
    write_schedule(clean := tmp_path / "clean.csv", legs)
    assert list(read_schedule(clean)) == list(legs)
    assert clean.read_text().splitlines()[0] == "id,flight,origin,destination,departure,arrival,fleet,tail,carry,delay"
    assert "'=1+1,,MAD,LIS,2027-01-25T07:00Z,2027-01-25T08:15Z,,,in,-3" in clean.read_text().splitlines()


def test_numbers_may_have_a_decimal_comma_unless_it_may_mark_thousands():
    assert [*map(read_number, ("1.5", "1,5", "0,125", "1,234", "nan", "x"))] == [1.5, 1.5, 0.125, None, None, None]


def test_the_bts_sample_differs_from_its_clean_copy_only_where_it_contradicts_itself(data):
    clean = read_schedule(data / "bts" / "bts-HA-2008-01.csv")
    found = read_schedule(data / "as-found" / "bts-sample.csv")
    assert {leg.id for leg in found} == {leg.id for leg in clean if "-20080103-" in leg.id or "-20080104-" in leg.id}
    for leg in found:
        twin, elapsed = clean.get(leg.id), timedelta(minutes=int(leg.attributes["crselapsedtime"]))
        assert (leg.departure, leg.destination, leg.tail) == (twin.departure, twin.destination, twin.tail)
        assert (leg.arrival == twin.arrival) == (leg.arrival - leg.departure == elapsed)


def test_the_contest_file_equals_its_clean_copy(data):
    with (data / "huawei" / "huaweiA.csv").open() as file:
        clean = {(row["flight"], row["departure"], row["arrival"]) for row in csv.DictReader(file)}
    found = read_schedule(data / "as-found" / "huaweiA-flights.csv", times="utc")
    assert {(leg.flight, f"{leg.departure:%FT%RZ}", f"{leg.arrival:%FT%RZ}") for leg in found} == clean

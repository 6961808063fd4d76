"""How long these take is measured by `benchmarks.oversized`."""

import gzip
import io
import json

import openpyxl
import pytest

from legality import InputError, read_airports, read_pairings, read_rosters, read_schedule
from legality.formats.text import sizes
from tests.legality.formats.schedules.test_schedule import HEADER, ROW, read
from tests.legality.formats.schedules.test_ssim import read as read_ssim
from tests.legality.formats.schedules.test_ssim import record
from tests.legality.formats.schedules.test_timetable import FAULTS


@pytest.mark.parametrize("reader", [read_schedule, read_rosters, read_pairings, read_airports])
def test_a_huge_gzip_is_refused_before_its_end(tmp_path, reader):
    (tmp_path / "big").write_bytes(gzip.compress(b"\n" * (1 << 20)) * 65 + b"damaged")
    with pytest.raises(InputError, match="over the limit of 67,108,864 bytes"):
        reader(tmp_path / "big")


def test_a_million_empty_rows_under_a_table_are_nothing(tmp_path):
    assert len(read(tmp_path, f"{HEADER}\n{ROW}" + "\n,,,,,,,," * 1_048_574)) == 1


def test_a_line_of_commas_is_refused(tmp_path):
    with pytest.raises(InputError, match="5,000,000 cells"):
        read(tmp_path, f"{HEADER}\n{',' * 6_000_000}\n{ROW}")


def test_a_stray_cell_is_found_before_room_is_made_for_it(tmp_path):
    with pytest.raises(InputError, match="row 1,048,576 and column 26, so delete any stray cell"):
        read_schedule(FAULTS / "stray-cell.xlsx")
    book = openpyxl.Workbook()
    for row in (HEADER, ROW):
        book.active.append(row.split(","))
    book.active["XFD1048576"].number_format = "0.00"
    book.save(buffer := io.BytesIO())
    assert len(read(tmp_path, buffer.getvalue())) == 1


def test_periods_are_counted_before_they_are_expanded(tmp_path):
    rows = "".join(f"\nX{n},MAD,BCN,0700,0810,2027-01-01,2035-12-31,Daily" for n in range(100))
    with pytest.raises(InputError, match="300,000 legs; cut it with first="):
        read(tmp_path, "flight,from,to,std,sta,eff date,disc date,days" + rows)
    with pytest.raises(InputError, match="300,000 legs; cut it with first="):
        read_ssim(tmp_path, *[record("01JAN2731DEC35", "1234567")] * 100)


def test_json_is_counted_before_it_is_parsed(tmp_path):
    (tmp_path / "p.json").write_text('{"pairings": [' + "[]," * 700_000)
    with pytest.raises(InputError, match="JSON objects and lists"):
        read_pairings(tmp_path / "p.json")
    (tmp_path / "p.json").write_text(json.dumps({"pairings": [{"base": "MAD", "legs": ["A"] * 300_001}]}))
    with pytest.raises(InputError, match="300,000 legs"):
        read_pairings(tmp_path / "p.json")


def test_an_object_has_no_more_keys_than_could_be_meant(tmp_path):
    (tmp_path / "p.json").write_text(json.dumps({"pairings": [], **dict.fromkeys(range(10_001), 0)}))
    with pytest.raises(InputError, match="10,000 keys in one object"):
        read_pairings(tmp_path / "p.json")


def test_the_limits_can_be_raised(tmp_path, monkeypatch):
    monkeypatch.setitem(sizes._MOST, "rows", 1)
    with pytest.raises(InputError, match="DUTYLINE_LARGE_FILES=1"):
        read(tmp_path, f"{HEADER}\n{ROW}")
    monkeypatch.setenv("DUTYLINE_LARGE_FILES", "1")
    assert len(read(tmp_path, f"{HEADER}\n{ROW}")) == 1

import gzip

import pytest

from legality import InputError, read_schedule
from tests.legality.trips import at

HEADER = "id,origin,destination,departure,arrival"
ROW = "A,MAD,LIS,2027-01-11T08:00,2027-01-11T08:15"


def read(folder, content, **options):
    path = folder / "flights.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_schedule(path, **options)


@pytest.mark.parametrize(
    "content",
    [
        f"{HEADER}\n{ROW}",
        f"\ufeff{HEADER}\r\n{ROW}\r\n\r\n",
        f"{HEADER}\n{ROW}".encode("utf-16"),
        f"Winter\n\n{HEADER.title()}\n{ROW}".replace(",", "; "),
        gzip.compress(f"{HEADER}\n{ROW}".encode(), mtime=0),
    ],
    ids=["plain", "windows", "utf-16", "title and semicolons", "gzip"],
)
def test_a_schedule_reads_the_same_however_it_was_saved(tmp_path, content):
    (leg,) = read(tmp_path, content)
    assert (leg.id, leg.departure, leg.arrival) == ("A", at("11 07:00"), at("11 08:15"))


def test_times_may_be_read_as_utc_and_other_columns_become_attributes(tmp_path):
    (leg,) = read(tmp_path, f"{HEADER},Seat Count\n{ROW},007", times="utc")
    assert (leg.departure, leg.attributes) == (at("11 08:00"), {"seat_count": "007"})


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (f"{HEADER}\n{ROW}\n{ROW.replace('LIS', 'OPO')}", "row 3: the id 'A' is also on row 2"),
        (f"{HEADER.replace('arrival', 'arival')}\n{ROW}", "row 1: .*rename 'arival'"),
        (f"{HEADER}\nA,MAD,LIS,2027-10-31T02:30,2027-10-31T08:15", "row 2: .*happened twice at MAD"),
        (f"{HEADER}\n{ROW},more", "row 2: 6 cells under 5 headings"),
        (HEADER, "no legs"),
    ],
)
def test_a_broken_schedule_names_the_place_and_the_cure(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, content)

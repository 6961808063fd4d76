from datetime import date

import pytest

from legality import InputError, read_schedule
from tests.legality.formats.schedules.test_timetable import FAULTS

OUT, BACK = "MAD08000800+0100  LIS08150815+0000", "LIS23302330+0000  MAD01450145+0100"


def record(period="11JAN2724JAN27", days="1 3    ", rate=" ", stations=OUT, later="00", sequence="01"):
    return f"3 XD 001201{sequence}J{period}{days}{rate}{stations}  320".ljust(192) + later + "000003"


def read(folder, *records, mode="L", valid="01JAN2700XXX00", joint="\n", **options):
    lines = ["1AIRLINE STANDARD SCHEDULE DATA SET", "0" * 200, f"2{mode}XD      W26 {valid}", *records, "5 XD"]
    (folder / "file").write_text(joint.join(line if joint else line.ljust(200) for line in lines))
    legs = read_schedule(folder / "file", **options)
    return [f"{leg.departure:%m-%d %R} {leg.arrival:%d %R}" for leg in legs]


@pytest.mark.parametrize("joint", ["\n", "\r\n", "\n    ", ""])
def test_a_period_gives_a_leg_on_each_of_its_weekdays(tmp_path, joint):
    assert read(tmp_path, record(), joint=joint) == [f"01-{day} 07:00 {day} 08:15" for day in (11, 13, 18, 20)]


def test_in_utc_mode_the_variation_is_not_applied(tmp_path):
    assert read(tmp_path, record(), mode="U")[0] == "01-11 08:00 11 08:15"


def test_a_fortnightly_flight_skips_every_other_week(tmp_path):
    legs = read(tmp_path, record("11JAN2731JAN27", rate="2"))
    assert [leg[:5] for leg in legs] == ["01-11", "01-13", "01-25", "01-27"]


@pytest.mark.parametrize(
    ("stations", "later", "times"),
    [
        (BACK, "01", "01-11 23:30 12 00:45"),
        (BACK, "  ", "01-11 23:30 12 00:45"),
        ("AKL10001000+1300  HNL19451945-1000", "0A", "01-10 21:00 11 05:45"),
        ("MAD23002300+0100  LIS24002400+0000", "00", "01-11 22:00 12 00:00"),
    ],
)
def test_the_date_variation_moves_the_arrival(tmp_path, stations, later, times):
    assert read(tmp_path, record(stations=stations, later=later))[0] == times


@pytest.mark.parametrize(("period", "days"), [("12JAN2712JAN27", " 2     "), ("11JAN2711JAN27", "1      ")])
def test_a_second_leg_after_midnight_moves_one_day_whether_or_not_its_period_did(tmp_path, period, days):
    first = record("11JAN2711JAN27", "1      ", stations=BACK, later="01")
    second = record(period, days, later="11", sequence="02")
    assert read(tmp_path, first, second) == ["01-11 23:30 12 00:45", "01-12 07:00 12 08:15"]


@pytest.mark.parametrize("later", ["01", "  "])
def test_a_blank_date_variation_follows_the_legs_before(tmp_path, later):
    once = {"period": "11JAN2711JAN27", "days": "1      "}
    legs = [record(**once, stations=BACK, later=later), record(**once, later="  ", sequence="02")]
    legs.append(record(**once, stations="LIS07000700+0000  OPO08000800+0000", later="  ", sequence="03"))
    expected = ["01-11 23:30 12 00:45", "01-12 07:00 12 08:15", "01-13 07:00 13 08:00"]
    assert read(tmp_path, *legs) == read(tmp_path, *reversed(legs)) == expected


def test_a_later_leg_that_is_stated_to_leave_too_soon_is_named(tmp_path):
    with pytest.warns(UserWarning, match="row 5: this leg departs before"):
        read(tmp_path, record(stations=BACK, later="01"), record(sequence="02"))


def test_codeshares_and_buses_are_left_out_and_counted_unless_kept():
    file = FAULTS / "codeshare-and-bus.ssim"
    with pytest.warns(UserWarning) as caught, pytest.raises(InputError, match="no legs"):
        read_schedule(file)
    assert [str(each.message).split(": ")[1][:20] for each in caught] == [
        "left out 1 leg that ",
        "left out 1 leg by ro",
    ]
    with pytest.warns(UserWarning, match="left out 1 leg that another airline operates"):
        assert [leg.fleet for leg in read_schedule(file, keep=["surface"])] == ["BUS"]
    assert len(read_schedule(file, keep=["surface", "codeshares"])) == 2


@pytest.mark.parametrize(
    ("owner_and_crews", "disclosure", "segment", "own"),
    [
        ("YY ", "L", "", False),
        ("", "Z", "", False),
        ("YY YY YY ", " ", "", False),
        ("", " ", "050", False),
        ("", " ", "010", True),
        ("YY XD XD ", "S", "", True),
    ],
)
def test_a_flight_is_another_airlines_if_that_crews_it(tmp_path, recwarn, owner_and_crews, disclosure, segment, own):
    other = record(stations=BACK, later="01")
    other = f"{other[:128]}{owner_and_crews:20}{disclosure}{other[149:]}"
    legs = read(tmp_path, record(), other, f"4 XD 00120101J{'':14}AB{segment}LISMAD")
    assert (len(legs), len(recwarn)) == ((8, 0) if own else (4, 1))


def test_an_open_period_needs_an_end(tmp_path):
    endless = record("11JAN2700XXX00", "1      ")
    with pytest.raises(InputError, match=r"row 4: .*no end.*last="):
        read(tmp_path, endless)
    assert read(tmp_path, endless, first=date(2027, 1, 12), last=date(2027, 1, 24)) == ["01-18 07:00 18 08:15"]
    with pytest.warns(UserWarning, match="takes the carrier record's, 2027-01-20"):
        assert len(read(tmp_path, endless, valid="01JAN2720JAN27")) == 2


def test_local_times_follow_the_zone_over_a_clock_change(tmp_path):
    with pytest.warns(UserWarning, match="holds on only some dates"):
        assert read(tmp_path, record("22MAR2729MAR27", "1      ")) == ["03-22 07:00 22 08:15", "03-29 06:00 29 07:15"]


def test_a_variation_serves_an_unknown_airport_and_a_users_zone_overrides_it(tmp_path):
    odd = record(stations=OUT.replace("MAD", "Q9Q"))
    assert read(tmp_path, odd)[0] == "01-11 07:00 11 08:15"
    assert read(tmp_path, odd, airports={"Q9Q": "Asia/Dubai"})[0] == "01-11 04:00 11 08:15"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (record(days="1 8    "), "days in bytes 29 to 35"),
        (record("24JAN2711JAN27"), "runs from 2027-01-24 back"),
        (record(stations=BACK), "arrives before it departs"),
        (record()[:50], "UTC variation in bytes 48 to 52"),
        (record().replace("320", "A320"), "has 201 bytes"),
        ("Sent from my phone", "not an SSIM record"),
    ],
)
def test_a_broken_record_is_named(tmp_path, line, words):
    with pytest.raises(InputError, match=f"row 4: .*{words}"):
        read(tmp_path, line)


def test_the_published_samples_give_their_counts(data):
    assert len(read_schedule(data / "as-found" / "ME-S22.ssim")) == 168
    with pytest.warns(UserWarning) as caught:
        assert len(read_schedule(data / "as-found" / "AF-W20.ssim")) == 24
    assert len(caught) == 4
    with pytest.warns(UserWarning, match="UTC variation"):
        assert len(read_schedule(data / "as-found" / "XX-S05.ssim")) == 3070

import random
from datetime import date, timedelta
from pathlib import Path

import pytest

from legality import InputError, read_schedule
from legality.files import write_schedule
from tests.legality.formats.schedules.test_schedule import read, workbook
from tests.legality.trips import at

FAULTS = Path(__file__).parents[3] / "faults" / "files"
HEADER = "Flight,Orig,Dest,Dep Time,Arr Time,Eff Date,Disc Date,Op Days"
WEEK = "XX1,MAD,BCN,0700,0810,2027-01-11,2027-01-17"
WEEKDAYS = ("Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat")
DATED = "Flight,From,To,Date,STD,STA"

pytestmark = pytest.mark.filterwarnings("error")


def days(legs):
    return [leg.departure.day for leg in legs]


def test_weekdays_and_a_period_give_a_leg_on_each_date():
    legs = read_schedule(FAULTS / "timetable.csv")
    assert days(legs[::2]) == [12, 14, 16, 19, 21, 23, 26, 28, 30]
    assert (len(legs), legs[0].id, legs[0].departure, legs[0].attributes) == (
        *(18, "XX124-20270112-JFK", at("12 22:30"), {}),
    )
    legs = read_schedule(FAULTS / "timetable-end-date.csv")
    assert (len(legs), days(leg for leg in legs if leg.flight == "XX2")) == (18, [12, 14, 19, 21])


LAYOUTS = {
    "Cirium's schedule extract": (
        "Mkt Al,Op Al,Orig,Dest,Flight,Stops,Equip,Dep Time,Arr Time,Arr Flag,Eff Date,Disc Date,Op Days\n"
        "XX,XX,JFK,MAD,6,0,332,1800,0655,1,1/11/2027,1/17/2027,1.3.5.."
    ),
    "Cirium's flat file": (
        "carrier,flightnumber,serviceType,effectiveDate,discontinuedDate,day1,day2,day3,day4,day5,day6,day7,"
        "departureAirport,departureTimePub,departureTimeActual,arrivalAirport,arrivalTimePub,subAircraftCode,"
        "groupAircraftCode,flightArrivalDayIndicator,stops,codeshareIndicator\n"
        "XX,6,J,11/01/2027,17/01/2027,1,0,1,0,1,0,0,JFK,18:00:00,18:05:00,MAD,06:55:00,332,330,+1,0,0"
    ),
    "OAG's analyser": (
        "Carrier Code,Flight No,Dep Airport Code,Arr Airport Code,Local Dep Time,Local Arr Time,Local Arr Day,"
        "Local Days Of Op,Local Days Of Op Arr,Effective From,Effective To,Specific Aircraft Code,Frequency\n"
        "XX,6,JFK,MAD,1800,655,1,1 3 5  , 2 4 6 ,2027-01-11,2027-01-17,332,3"
    ),
    "OAG's older names": (
        "Carrier1,FlightNo1,DepAirport,ArrAirport,LocalDepTime,LocalArrTime,LocalArrday,LocaldaysOfOp,EffFrom,EffTo,"
        "SpecificAcft,OpCar\nXX,6,JFK,MAD,1800,0655,+1,135,11JAN27,17JAN27,332,O"
    ),
    "OAG's direct feed": (
        "carrier,fltno,depapt,arrapt,deptim,arrtim,arrday,days,stops,genacft,inpacft,service,efffrom,effto,operating\n"
        'XX,6,JFK,MAD,1800,0655,1,"1 3 5",00,330,332,J,20270111,20270117,O'
    ),
    "mangled by a spreadsheet": (
        "Mkt Al,Op Al,Orig,Dest,Flight,Stops,Equip,Dep Time,Arr Time,Arr Flag,Eff Date,Disc Date,Op Days\n"
        "xx.,XX,JFK,MAD,6.00E+00,0.0,332.0,1800.0,655.0,1.0,1/11/2027,1/17/2027,135.0"
    ),
    "from and to as dates": (
        "Flight,Origin,Destination,From,To,Frequency,STD,STA,Fleet\n"
        "XX6,JFK,MAD,2027-01-11,2027-01-17,Mon/Wed/Fri,18:00,06:55,332"
    ),
    "a column for each day": workbook(
        Winter=[
            [
                "Flight",
                "From",
                "To",
                "STD",
                "STA",
                "Fleet",
                "Valid from",
                "Valid until",
                "Sun",
                "Mon",
                "Tue",
                "Wed",
                "Thu",
                "Fri",
                "Sat",
            ],
            ["XX6", "JFK", "MAD", 1800, 655, 332, date(2027, 1, 11), date(2027, 1, 17), "", "x", "", "x", "", "x"],
        ]
    ),
    "the first flight in full": (
        "Flight,From,To,Departure,Arrival,Until,Days,Fleet\n"
        "XX6,JFK,MAD,2027-01-11T23:00Z,2027-01-12T05:55Z,2027-01-17,135,332"
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_publishers_layout_gives_the_same_legs(tmp_path, layout):
    assert [(leg.id, leg.fleet, leg.departure, leg.arrival) for leg in read(tmp_path, LAYOUTS[layout])] == [
        (f"XX6-202701{day}-JFK", "332", at(f"{day} 23:00"), at(f"{day + 1} 05:55")) for day in (11, 13, 15)
    ]


@pytest.mark.parametrize(
    ("patterns", "weekdays"),
    [
        ("1.3.5..|1 3 5|135|1-3-5--|1_3_5__|1030500|1010100|YNYNYNN|X.X.X..|M.W.F..|1,3,5|Mon Wed Fri|MoWeFr", "135"),
        ("1234567|Daily|MTWTFSS|SMTWTFS|1111111|1-7|Mon-Sun", "1234567"),
        ("12345..|1-5|X67|Daily except Sat, Sun|Monday-Friday|.MTWTF.", "12345"),
        ("......7|7|0000007|0000001|Sunday|......S|S......", "7"),
        ("204060|101010|Tues, Thurs, Saturday", "246"),
        ("Fri-Mon", "1567"),
    ],
)
def test_a_pattern_of_weekdays_may_be_written_in_many_ways(tmp_path, patterns, weekdays):
    for pattern in patterns.split("|"):
        legs = read(tmp_path, f'{HEADER}\n{WEEK},"{pattern}"')
        assert "".join(str(leg.departure.isoweekday()) for leg in legs) == weekdays, pattern


def test_a_timetable_equals_its_dates_written_out_in_any_order_of_rows(tmp_path):
    draw = random.Random(1)
    for _ in range(30):
        rows, dated = [], []
        for flight in range(5):
            first = date(2027, 3, 10) + timedelta(days=draw.randrange(20))
            period = [first + timedelta(days=n) for n in range(draw.randrange(7, 30))]
            weekdays = draw.sample(range(1, 8), draw.randint(1, 7))
            route, times = draw.choice([("JFK,MAD", "1800,0655"), ("AKL,HNL", "1000,2045"), ("MAD,LIS", "2400,0015")])
            pattern = "".join(str(day) if day in weekdays else "." for day in range(1, 8))
            rows.append(f"X{flight},{route},{times},{first},{period[-1]},{pattern}")
            dated += [f"X{flight},{route},{day},{times}" for day in period if day.isoweekday() in weekdays]
        draw.shuffle(rows)
        window = {"first": date(2027, 3, draw.randint(1, 20)), "last": date(2027, 4, draw.randint(5, 30))}
        assert list(read(tmp_path, "\n".join([HEADER, *rows]), **window)) == list(
            read(tmp_path, "\n".join([DATED, *dated]), **window)
        )


@pytest.mark.parametrize("end", ["", "99999999", "00XXX00", "31/12/9999", "2099-12-31"])
def test_an_open_period_needs_an_end(tmp_path, end):
    content = f"{HEADER}\nXX1,MAD,BCN,0700,0810,2027-01-11,{end},1"
    with pytest.raises(InputError, match=r"row 2: .*last="):
        read(tmp_path, content)
    assert days(read(tmp_path, content, last=date(2027, 1, 20))) == [11, 18]


def test_a_standard_week_takes_its_period_from_the_caller(tmp_path):
    content = "Id,From,To,STD,STA,Days\nA,MAD,BCN,0700,0810,67"
    with pytest.raises(InputError, match=r"no start or end.*first=.* last="):
        read(tmp_path, content)
    legs = read(tmp_path, content, first=date(2027, 1, 11), last=date(2027, 1, 17))
    assert [leg.id for leg in legs] == ["A-20270116", "A-20270117"]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (f"{WEEK},128", "'128' is not a pattern"),
        (f"{WEEK},0123456", "'0123456' is not a pattern"),
        (f"{WEEK},", "'' is not a pattern"),
        ("XX1,MAD,BCN,0700,0810,2027-01-17,2027-01-11,1", "runs from 2027-01-17 back"),
    ],
)
def test_a_broken_row_is_named(tmp_path, row, words):
    with pytest.raises(InputError, match=f"row 2: .*{words}"):
        read(tmp_path, f"{HEADER}\n{row}")


@pytest.mark.parametrize(
    ("content", "words", "dates"),
    [
        (f"{HEADER.removesuffix(',Op Days')}\n{WEEK}", "flies daily", [*range(11, 18)]),
        (f"{HEADER},Date\n{WEEK},135,2027-01-13", "one leg on its own date", [13]),
        (f"{DATED},End date\nXX1,MAD,BCN,2027-01-11,2330,0040,2027-01-12", "one leg on its own date", [11]),
        (f"{DATED},Days\nXX1,MAD,BCN,2027-01-11,0700,0810,135", "one leg on its own date", [11]),
        (f"{HEADER}\n{WEEK},1\nXX2,MAD,BCN,0900,1010,2027-01-11,2027-01-12,7", "row 3: none of its weekdays", [11]),
    ],
)
def test_a_doubtful_timetable_gives_a_warning(tmp_path, content, words, dates):
    with pytest.warns(UserWarning, match=words):
        assert days(read(tmp_path, content)) == dates


@pytest.mark.parametrize(
    "content",
    [
        f"{DATED},Day of week,Frequency,Arr day\nXX1,MAD,BCN,2027-01-11,2330,0040,1,7,Tue",
        "From,To,Start date,Start time,End date,End time\nMAD,BCN,2027-01-11,23:30,2027-01-12,00:40",
    ],
)
def test_a_dated_schedule_is_not_taken_for_a_timetable(tmp_path, content):
    assert [(leg.departure, leg.arrival) for leg in read(tmp_path, content)] == [(at("11 22:30"), at("11 23:40"))]


@pytest.mark.parametrize(
    ("heading", "own", "other", "kind"),
    [
        ("Op Al", "XX", "YY", "codeshares"),
        ("Operating Carrier", "", "YY", "codeshares"),
        ("Codeshare", "N", "Y", "codeshares"),
        ("codeshareIndicator", "0", "1", "codeshares"),
        ("operating", "O", "N", "codeshares"),
        ("Dup Marker", "P", "D", "codeshares"),
        ("Equip", "320", "BUS", "surface"),
        ("Service Type", "J", "V", "surface"),
        ("Stops", "00", "1", "through"),
    ],
)
def test_what_no_crew_flies_is_left_out_and_counted_unless_kept(tmp_path, heading, own, other, kind):
    content = f"{HEADER},{heading}\n{WEEK},1,{own}\n{WEEK.replace('XX1', 'XX2')},23,{other}"
    with pytest.warns(UserWarning, match=f"row 3: left out 2 legs .*keep=..{kind}"):
        assert days(read(tmp_path, content)) == [11]
    kept = read(tmp_path, content, keep=[kind])
    assert days(kept) == [11, 12, 13]
    write_schedule(tmp_path / "clean.csv", kept)
    assert list(read_schedule(tmp_path / "clean.csv")) == list(kept)


def test_a_regional_airlines_own_timetable_is_kept_whole(tmp_path):
    with pytest.warns(UserWarning, match="they are all kept"):
        assert days(read(tmp_path, f"{HEADER},Op Al\n{WEEK},12,YY")) == [11, 12]


def test_a_column_may_name_the_clock(tmp_path):
    (leg,) = read_schedule(FAULTS / "time-zone-column.csv")
    assert (leg.departure, leg.arrival) == (at("11 07:00"), at("11 08:20"))
    rows = "\nX1,MAD,LIS,2027-01-11,07:00,08:20,Z\nX2,MAD,LIS,2027-01-12,07:00,08:20,local"
    assert [leg.departure for leg in read(tmp_path, f"{DATED},TZ{rows}")] == [at("11 07:00"), at("12 06:00")]
    (leg,) = read(tmp_path, f"{DATED},Dep TZ,Arr TZ\nX1,HUB1,LIS,2027-01-11,07:00,08:20,Asia/Dubai,UTC")
    assert (leg.departure, leg.arrival) == (at("11 03:00"), at("11 08:20"))


@pytest.mark.parametrize(
    ("zones", "words", "times"),
    [
        (["Europe/Madrid"], "arrivals too are read in Europe/Madrid", ("11 06:00", "11 07:20")),
        (["UTC+2"], "arrivals too", ("11 05:00", "11 06:20")),
        (["Europe/Madrid", "Europe/Paris"], "zone of departures alone", ("11 06:00", "11 08:20")),
        (["EST"], "'EST' under 'Time zone' is not read", ("11 06:00", "11 08:20")),
    ],
)
def test_a_zone_that_reads_two_ways_gives_a_warning(tmp_path, zones, words, times):
    rows = "".join(f"\nX1,MAD,LIS,2027-01-1{n},07:00,08:20,{zone}" for n, zone in enumerate(zones, 1))
    with pytest.warns(UserWarning, match=words):
        leg = read(tmp_path, f"{DATED},Time zone{rows}")[0]
    assert (leg.departure, leg.arrival) == tuple(map(at, times))


def test_a_registration_is_a_tail_and_a_type_is_a_fleet(tmp_path):
    assert [(leg.fleet, leg.tail) for leg in read_schedule(FAULTS / "aircraft-is-a-tail.csv")] == [("", "EC-AAA")]
    row = "X1,MAD,LIS,2027-01-11,07:00,08:20"
    for tail in ("N587HA", "G-EZAA", "9H-QAA", "JA801A", "B-6543", "HL7700", "DAIBL"):
        assert read(tmp_path, f"{DATED},Aircraft\n{row},{tail}")[0].tail == tail
    for fleet in ("A320", "B-737", "DC-9", "MD-80", "E190", "ATR72", "32N", "CRJ", "Q400"):
        assert read(tmp_path, f"{DATED},Aircraft\n{row},{fleet}")[0].fleet == fleet
    with pytest.warns(UserWarning, match="'EC-AAA' looks like a registration"):
        read(tmp_path, f"{DATED},Equipment\n{row},EC-AAA")

"""One person's export from a crew system."""

import json
import random
from dataclasses import replace
from datetime import timedelta

import pytest
from typer.testing import CliRunner

import legality
from legality import Engine, InputError, Leg, read_rosters
from legality.cli.main import app
from tests.legality.formats.rosters import exporters
from tests.legality.rules.compiling.test_fuzz import SCALE
from tests.legality.trips import at

LAYOUTS = [
    *((exporters.aims, clock) for clock in ("utc", "base", "local")),
    *((exporters.crewconnex, clock) for clock in ("utc", "base")),
    *((exporters.raido, clock) for clock in ("utc", "base", "local")),
]
FORMS = [
    ("csv", ",", "utf-8"),
    ("csv", ";", "utf-8-sig"),
    ("csv", "\t", "utf-16"),
    ("xlsx", "", ""),
    ("html", "", "utf-8"),
]
AIMS = """Personal Crew Schedule Report
01/02/2027 - 28/02/2027 (All times in UTC)
77 SAMPLE PAT LGW-{rank}-320
Date,Duties,Details,Report times,Actual times/Delays,Debrief times,Block hours,Duty hours
"""


@pytest.fixture(scope="module")
def easa():
    return Engine("easa")


@pytest.fixture
def read(tmp_path):
    def read(text, name="roster.csv", **options):
        (path := tmp_path / name).write_text(text)
        (roster,) = read_rosters(path, **options)
        return roster

    return read


def facts(roster):
    fields = [
        "origin",
        "destination",
        "departure",
        "arrival",
        "report",
        "release",
        "deadhead",
        "planned_departure",
        "planned_arrival",
    ]
    work = [(getattr(leg, "kind", ""), *(getattr(leg, name) for name in fields)) for leg in roster.timeline.legs]
    return work, [(each.kind, each.start, each.end) for each in roster.timeline.days_off], roster.start, roster.end


def broken(verdict):
    return [(each.rule, each.actual, each.limit) for each in verdict.violations]


def unread(verdict):
    return [each.missing for each in verdict.undecided if each.rule == "unread_column"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("layout", "clock"), LAYOUTS)
@pytest.mark.slow
def test_any_roster_reads_back_with_the_same_verdict(tmp_path, easa, layout, clock):
    written, found = [], []
    for seed in range(30 * SCALE):
        roster, duties, period = exporters.random_roster(random.Random(seed), delays=layout is exporters.raido)
        ending, *form = FORMS[seed % len(FORMS)]
        path = exporters.save(layout(roster, duties, period, clock), tmp_path / f"{seed}.{ending}", *form)
        try:
            (back,) = read_rosters(path, **({} if layout is exporters.aims else {"crew": "1001", "base": roster.base}))
        except InputError as error:
            # A local time in the hour that happens twice cannot be placed, unless UTC stands beside it.
            assert "happened twice" in str(error) and clock != "utc"
            continue
        assert (back.id, back.base, back.unread, facts(back)) == ("1001", roster.base, (), facts(roster)), seed
        marks = {"actual": "true"} if layout is exporters.raido else {}
        written.append(replace(roster, legs=[replace(leg, attributes=marks) for leg in roster.legs]))
        found.append(back)
    assert len(found) >= 25 * SCALE
    verdicts = easa.check(found)
    assert [*map(broken, verdicts)] == [*map(broken, easa.check(written))]
    assert not any(map(unread, verdicts))


@pytest.mark.parametrize(
    ("title", "fdp"),
    [
        ("All times in Local Base", "11:40"),
        ("Times: UTC", "11:40"),
        ("All times in Local Station", "9:40"),
        ("", "9:40"),
    ],
)
def test_the_title_says_which_clock(read, title, fdp):
    roster = read(
        f"{title}\ncrew,base,kind,date,from,to,report,STD,STA\nA,LGW,flight,2027-02-03,LGW,ATH,06:00,14:00,17:40"
    )
    hours, minutes = map(int, fdp.split(":"))
    assert roster.legs[0].arrival - roster.legs[0].report == timedelta(hours=hours, minutes=minutes)


def test_a_title_that_only_mentions_utc_is_undecided(read, easa):
    with pytest.warns(UserWarning, match="speaks of another clock"):
        roster = read("Printed 09:00 UTC\ncrew,base,kind,start,end\nA,MAD,ground,2027-02-03 08:00,2027-02-03 12:00")
    assert roster.activities[0].start == at("2027-02-03 07:00")
    assert "another clock" in unread(easa.check([roster])[0])[0]


@pytest.mark.parametrize(("report", "release"), [("Report times", "Debrief times"), ("REPT", "D-END"), ("C/I", "C/O")])
def test_the_report_and_the_debrief_are_read(read, report, release):
    text = (
        f"crew,base,kind,Date,from,to,{report},STD,STA,{release}\nA,LGW,flight,2027-02-03,LGW,EDI,0510,0700,0820,0915"
    )
    (leg,) = read(text).legs
    assert (leg.report, leg.release) == (at("2027-02-03 05:10"), at("2027-02-03 09:15"))


def test_actual_times_outrank_estimates_and_the_schedule_becomes_the_plan(read, easa):
    roster = read(
        "crew,base,kind,Date,Dep,Arr,CI,STD,ETD,ATD,STA,ETA,ATA\n"
        "A,LGW,flight,03Feb27,LGW,FNC,0800,0900,0910,0930,1300,1310,1330\n"
        "A,LGW,flight,03Feb27,FNC,LGW,,1400,2030,,1800,0030,\n"
    )
    first, last = roster.legs
    assert (first.departure, first.planned_departure) == (at("2027-02-03 09:30"), at("2027-02-03 09:00"))
    assert (last.arrival, last.planned_arrival) == (at("2027-02-04 00:30"), at("2027-02-03 18:00"))
    assert ("actual" in first.attributes, "actual" in last.attributes) == (True, False)
    assert broken(easa.check([roster])[0]) == [("max_daily_fdp", 16 * 60 + 30, 13 * 60)]


def test_block_times_show_a_wrong_clock(read):
    text = "crew,base,kind,Date,From,Depart,To,Arrive,Block\nA,SFO,flight,2027-02-03,SFO,8:00,JFK,13:20,{}"
    with pytest.warns(UserWarning, match="the clock looks wrong.*all on one clock"):
        roster = read(text.format("520"))
    assert "520, but its times give 2:20" in unread(Engine("far117").check([roster])[0])[0]
    with pytest.warns(UserWarning, match="the clock looks wrong.*fit local times"):
        read(text.format("2:20"), times="utc")
    assert [read(text.format(each), times="base").unread for each in ("520", "5:20", "5.33", "320")] == [()] * 4


def test_more_duty_than_the_times_give_is_undecided(read):
    row = "03/02/2027 Wed,11 [320],LGW - EDI,06:00,07:00 - 08:20,08:50,01:20,{}"
    assert read(AIMS.format(rank="FO") + row.format("02:50")).unread == ()
    with pytest.warns(UserWarning, match="its duty is 09:50, but its times give 2:50"):
        assert read(AIMS.format(rank="FO") + row.format("09:50")).unread


@pytest.mark.parametrize(
    ("base", "day"),
    [("SCL", "2027-09-05"), ("CAI", "2027-04-30"), ("BEY", "2027-03-28"), ("HAV", "2026-03-08"), ("PDL", "2027-03-28")],
)
@pytest.mark.parametrize("times", ["{day},{day}", "{day} 00:00,{day} 24:00"])
def test_a_day_with_no_midnight_has_23_hours(read, base, day, times):
    (off,) = read(f"crew,base,kind,start,end\nA,{base},off,{times.format(day=day)}").activities
    assert off.end - off.start == timedelta(hours=23)


def test_a_report_with_no_date_is_not_a_day_early_after_the_clocks_go_forward(read):
    (leg,) = read("crew,base,kind,date,from,to,report,STD,STA\nA,LGW,flight,2027-03-28,LGW,EDI,09:10,10:00,11:20").legs
    assert leg.departure - leg.report == timedelta(minutes=50)


def test_a_day_mark_moves_a_departure(read):
    text = "crew,base,kind,date,from,to,STD,STA,release\nA,LGW,flight,2027-02-03,EDI,LGW,00:15+1,01:40+1,02:10+1"
    (leg,) = read(text).legs
    assert (leg.departure, leg.arrival, leg.release) == tuple(
        at(f"2027-02-04 {t}") for t in ("00:15", "01:40", "02:10")
    )


def test_a_check_in_of_zero_is_midnight_only_where_that_fits(read):
    roster = read(
        "crew,base,kind,Date,Dep,Arr,CI,STD,STA,CO\n"
        "A,LGW,flight,03Feb27,LGW,EDI,0000,0100,0220,0\nA,LGW,flight,03Feb27,EDI,LGW,0000,0300,0420,0450\n"
    )
    edges = [(leg.report, leg.release) for leg in roster.legs]
    assert edges == [(at("2027-02-03 00:00"), None), (None, at("2027-02-03 04:50"))]


def test_aims_gives_the_person_the_period_a_call_and_a_delay(read):
    roster = read(
        AIMS.format(rank="PU")
        + '03/02/2027 Wed,"LSBY\n11 [320]","Late standby\nLGW - EDI",15:00,'
        + '"12:00 - 20:00\nA16:25 - A17:40/00:25",18:10\n'
        + "04/02/2027 Thu,SIM,Doors,08:00,09:00 - 12:00,12:30\n"
        + "05/02/2027 Fri,ESBY,Early standby,09:00,05:00 - 13:00,14:00\n"
    )
    assert (roster.id, roster.base, roster.category) == ("77", "LGW", "cabin")
    assert (roster.start, roster.end) == (at("2027-02-01 00:00"), at("2027-03-01 00:00"))
    spans = [(each.kind, each.airport, f"{each.start:%d %H:%M}-{each.end:%H:%M}") for each in roster.activities]
    assert spans == [
        ("standby", "LGW", "03 12:00-15:00"),
        ("ground", "EDI", "04 08:00-12:30"),
        ("standby", "EDI", "05 05:00-09:00"),
        ("ground", "EDI", "05 09:00-14:00"),
    ]
    (leg,) = roster.legs
    assert (leg.report, leg.planned_departure) == (at("2027-02-03 15:00"), at("2027-02-03 16:00"))


def test_work_after_a_total_is_read_and_work_in_a_further_table_is_undecided(read):
    work = "0{}/02/2027,SIM,Simulator,,09:00 - 12:00,\n"
    text = AIMS.format(rank="FO") + work.format(3) + "Weekly total,,,,,,00:00,03:00\n" + work.format(4)
    with pytest.warns(UserWarning, match="row 10: this has a date and a time"):
        roster = read(text + "Training details\nDate,Course,Room\n" + work.format(5))
    assert (len(roster.activities), len(roster.unread)) == (2, 1)


def test_an_unknown_code_is_never_guessed(read, tmp_path):
    text = AIMS.format(rank="FO") + "03/02/2027 Wed,GDO,Golden day off,,,\n"
    with pytest.raises(InputError, match=r"row 5: nothing says what the code 'GDO' stands for.*codes="):
        read(text)
    (codes := tmp_path / "codes.csv").write_text("code,kind\ngdo,off\nSIM,leave\n")
    assert [read(text, codes=each).activities[0].kind for each in (codes, {"GDO": "off"})] == ["off"] * 2
    with pytest.raises(InputError, match="the kind cannot be 'leav'; did you mean 'leave'"):
        read(text, codes={"GDO": "leav"})


def test_a_kind_that_a_ruleset_declares_outranks_a_common_code(read, tmp_path):
    (rules := tmp_path / "own.yaml").write_text(
        "schema: 1\nextends: [easa]\nkinds: {sim: {counts_as: ground}}\n"
        "rules: {no_sim: {level: leg, require: leg.kind != 'sim'}}\n".replace("'", '"')
    )
    roster = read("crew,base,kind,start,end\nA,MAD,SIM,2027-02-03 08:00,2027-02-03 12:00")
    assert roster.activities[0].kind == "ground"
    assert [each.rule for each in Engine(rules).check([roster])[0].violations] == ["no_sim"]


@pytest.mark.parametrize("value", ["06:10", "0610", "2027-02-03", "03Feb27", "SBY"])
def test_an_unread_column_of_times_dates_or_codes_fails_strict(tmp_path, value):
    text = "crew,base,kind,date,from,to,STD,STA,Zed\nA,LGW,flight,2027-02-03,LGW,EDI,07:00,08:20,-\n"
    (path := tmp_path / "r.csv").write_text(text + f"A,LGW,flight,2027-02-03,EDI,LGW,09:00,10:20,{value}")
    result = CliRunner().invoke(app, ["check", str(path), "--rules", "gerad-rosters", "--strict", "--json"])
    (found,) = (
        each for each in json.loads(result.stdout)["results"][0]["undecided"] if each["rule"] == "unread_column"
    )
    assert (result.exit_code, "'zed'" in found["missing"], "--column" in found["missing"]) == (1, True, True)


def test_flags_supply_what_a_file_lacks(tmp_path):
    (path := tmp_path / "log.csv").write_text(
        "Flight,Date,Origin,Dest,In,Depart,Arrive,Credit\n7,02/14/2027,DEN,COS,01:00,15:00,15:50,0.83\n"
    )
    command = ["check", str(path), "--rules", "far117"]
    assert "pass --crew ID and --base AIRPORT" in CliRunner().invoke(app, command).stderr
    command += ["--crew", "K9", "--base", "den"]
    assert CliRunner().invoke(app, command).exit_code == 0
    assert "K9: ILLEGAL\n  FDP 14:50" in CliRunner().invoke(app, [*command, "--column", "report=In"]).stdout


@pytest.mark.slow
def test_what_was_unread_survives_json_and_the_wire(read, tmp_path):
    from legality.service.launch import running_server

    with pytest.warns(UserWarning, match="has no heading"):
        roster = read("crew,base,kind,start,end,\nA,MAD,ground,2027-02-03 08:00,2027-02-03 12:00,06:00")
    legality.write_rosters(path := tmp_path / "r.json", [roster])
    assert read_rosters(path)[0].unread == roster.unread != ()
    with running_server("easa") as server, legality.Client(server.address, "easa") as client:
        assert unread(client.check([roster])[0]) == [*roster.unread]


def test_a_page_gives_its_roster_table_and_no_other(read):
    roster = read(
        """<html><body><select><option>01Jan27 to 14Jan27</select><table><tr><td>
        <b>Period: 01Feb27 to 14Feb27 (PSA - Pat Sample)</b>
        <table><tr><th>Date<th>Activity<th>From<th>STD<th>To<th>STA
        <tr><td rowspan=2>Wed 03<td><a>XD11</a><td>LGW<td>2200<td>EDI<td>2320
        <tr><td>XD12<td>EDI<td>0010<td>LGW<td>0130</table>
        <table><tr><td>Days off<td>10</table></table>""",
        "page.htm",
        base="LGW",
    )
    assert (roster.id, roster.start) == ("PSA", at("2027-02-01 00:00"))
    assert [(leg.flight, leg.departure) for leg in roster.legs if isinstance(leg, Leg)] == [
        ("XD11", at("2027-02-03 22:00")),
        ("XD12", at("2027-02-04 00:10")),
    ]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (
            '03/02/2027 Wed,"11\n12","LGW - EDI\nEDI - LGW",06:00,07:00 - 08:20,',
            "row 7: the lines of this duty are out of step",
        ),
        ("03/02/2027 Thu,OFF,,,,", "row 5: '03/02/2027 Thu' is not on that weekday"),
        ("03/02/2027 Wed,11,LGW - EDI,06:00,07:00 - soon,", "row 5: '07:00 - soon' is not a start and an end"),
    ],
)
def test_a_damaged_export_names_the_row(read, row, words):
    with pytest.raises(InputError, match=words):
        read(AIMS.format(rank="FO") + row)


def test_a_page_of_wide_cells_is_within_the_limits_on_size(read):
    with pytest.raises(InputError, match="over the limit"):
        read("<table>" + "<tr><td colspan=1000>a" * 6000, "page.html")


def test_a_report_that_is_filled_in_only_under_utc_is_read(read):
    head = "Date,DC,C/I(L),C/I(Z),C/O(L),C/O(Z),Activity,From,STD(L),STD(Z),To,STA(L),STA(Z)"
    roster = read(
        f"January 2027\n{head}\nThu 14,,,2200-1,n/a,0230,XD1,MAD,0110,0010,BCN,0230,0130", crew="A", base="MAD"
    )
    assert (roster.legs[0].report, roster.legs[0].release) == (at("13 22:00"), at("14 02:30"))


RAIDO = "All times in {}\nDate,Des.,Code,Dep,Arr,CI,STD,STA,CO,pairing\n"


@pytest.mark.parametrize("edges", [("", "0"), ("2235", "500")])
def test_a_long_wait_inside_one_duty_is_not_rest_in_silence(read, edges):
    text = RAIDO.format("Local Base") + "17Jan08,,403,DEN,PHX,500,600,800,{0},{2}\n"
    text += "17Jan08,,400,PHX,DEN,{1},2030,2220,2235,{2}"
    far117, who = Engine("far117"), {"crew": "A", "base": "DEN"}
    with pytest.warns(UserWarning, match="row 4: the 12:30 before this leg may count as rest"):
        assert unread(far117.check([read(text.format(*edges, ""), **who)])[0])
    assert ("max_daily_fdp", 17 * 60 + 20, 12 * 60) in broken(far117.check([read(text.format(*edges, "T"), **who)])[0])
    assert read(text.format("815", "1930", ""), **who).unread == ()


@pytest.mark.parametrize(
    ("right", "wrong", "out", "back", "words"),
    [
        ("Local Base", "Local Station", "826,1054", "1307,1640", "DEN-ATL takes 0:28 for 1,9.*all on one clock"),
        ("Local Station", "UTC", "826,1254", "1507,1640", "ATL-DEN takes 1:33 for 1,9.*fit local times"),
    ],
)
def test_a_flight_that_is_too_fast_shows_a_wrong_clock(read, right, wrong, out, back, words):
    text = f"{RAIDO}23Jan08,,426,DEN,ATL,,{out},,\n23Jan08,,551,ATL,DEN,,{back},,"
    assert read(text.format(right), crew="A", base="DEN").unread == ()
    with pytest.warns(UserWarning, match=words):
        assert read(text.format(wrong), crew="A", base="DEN").unread


def test_a_local_time_that_disagrees_with_its_utc_is_undecided(read):
    text = "January 2027\nDate,DC,C/I,C/O,Activity,From,STD(L),STD(Z),To,STA(L),STA(Z)\n"
    with pytest.warns(UserWarning, match="departure is 2027-01-14T07:00Z by the local time, but 0600 in UTC"):
        roster = read(text + "Thu 14,,,,XD1,MAD,0800,0600,BCN,0920,0820", crew="A", base="MAD")
    assert (roster.legs[0].departure, len(roster.unread)) == (at("14 06:00"), 1)


def test_aims_needs_a_mark_where_midnight_follows_the_report(read):
    text = AIMS.format(rank="FO") + "03/02/2027 Wed,11,LGW - EDI,23:30{0},00:30{1} - 01:50{1},"
    with pytest.warns(UserWarning, match="the report at 23:30 is read as on the day before"):
        assert read(text.format("", "")).unread
    assert read(text.format("-1", "")).unread == read(text.format("", "+1")).unread == ()


def test_work_in_any_column_of_a_further_table_is_undecided(read):
    text = AIMS.format(rank="FO") + "03/02/2027,OFF,Day off,,,\nTraining\nCourse,Date,Times\nSim,04/02/2027,{}"
    with pytest.warns(UserWarning, match="row 8: this has a date and a time"):
        assert read(text.format("18:00 - 22:00")).unread
    assert read(text.format("passed")).unread == ()


def test_the_position_of_a_person_leaves_nothing_undecided(read, easa):
    roster = read("crew,base,crew_position,kind,start,end\nA,MAD,CPT,ground,2027-02-03 08:00,2027-02-03 12:00")
    assert (roster.attributes, unread(easa.check([roster])[0])) == ({"position": "CPT"}, [])

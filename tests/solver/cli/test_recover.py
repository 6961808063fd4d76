"""What `solver recover` prints and writes, and what the other commands make of its files."""

import csv
import json
import shutil
from dataclasses import asdict, replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from typer.testing import CliRunner

import legality
import solver
from benchmarks.browser import chromium, find_chromium
from legality import Leg, Pairing, Roster
from legality.cli.main import app as legality_app
from legality.model.staffing import OpenLeg, without_legs
from legality.report import EmptySeat, Need, Staffing, Standing, WishResult, digest_of
from solver.cli.main import app as solver_app
from solver.cli.recovery_summary import print_recovery

DAY = Path(__file__).parents[3] / "examples" / "day"
NEWS = "--schedule", "schedule.csv", "--updates", "updates.csv", "--now", "2027-01-11T06:00Z"
RULES = "--rules", "easa-short-haul"
NOW, HOUR = datetime(2027, 1, 11, 6, tzinfo=UTC), timedelta(hours=1)
MARKUP = '<img src=x onerror="alert(1)">'


@pytest.fixture(autouse=True)
def among_the_day(tmp_path, monkeypatch):
    shutil.copytree(DAY, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def run(app, *words, status=0):
    result = CliRunner().invoke(app, [*map(str, words)], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def swapped(crews, text="XD"):
    """Each person changes one flight to Barcelona for a later one, and rides the flight home."""
    early, late = (Leg(f"{text}{n}", "MAD", "BCN", NOW + n * HOUR, NOW + (n + 1) * HOUR) for n in (1, 2))
    home = Leg(f"{text}5", "BCN", "MAD", NOW + 5 * HOUR, NOW + 6 * HOUR)
    ride = replace(home, deadhead=True)
    before, after = (
        tuple(Roster(id, "MAD", [Pairing("T", "MAD", legs)], end=NOW + 200 * HOUR) for id in crews)
        for legs in ([early, home], [late, ride])
    )
    change = {"call_by": NOW, "urgent": True, "loses": (early, home), "gains": (late, ride)}
    repair = solver.Repair(
        aims=("least objective",),
        rosters=after,
        cost=10.0,
        penalties={"changes": 5.0},
        reassignments=tuple(solver.Reassignment(crew=id, **change) for id in crews),
        open_seats=(solver.OpenSeat(leg=early, rank="captain", category="flight", reason=f"{text} is full"),),
        unresolved=(solver.Unresolved(crew=crews[0], reason=f"{text} is shut", past=False),),
        undecided=(),
    )
    facts = {"now": NOW, "until": NOW + 96 * HOUR, "optimal": False, "stopped": ""}
    return solver.Recovery(
        cancelled=(), options=(repair,), before=before, broken=(), rules=legality.Choice(ruleset="madrid"), **facts
    )


def test_the_summary_tells_two_flights_on_one_route_apart_and_says_what_it_leaves_out(capsys):
    print_recovery(swapped([f"C{n}\x1b" for n in range(11)]), 3, None, ["Under a derogation"])
    text = capsys.readouterr().out
    assert (
        "    comes off   XD1 MAD-BCN 11 Jan 07:00Z\n"
        "    operates    XD2 MAD-BCN 11 Jan 08:00Z\n"
        "    deadheads   XD5 BCN-MAD 11 Jan 11:00Z (was to operate)\n"
    ) in text
    said = "and 3 more, which --report", "captain: XD is full", "UNRESOLVED (1)", "Only 1 of the 3", "a derogation"
    assert [words for words in (*said, "Only legs before 15 Jan 06:00Z") if words not in text] == []
    assert "\x1b" not in text
    print_recovery(swapped(["C"]), 1, NOW + 96 * HOUR, [])
    assert "Only" not in capsys.readouterr().out


def test_a_cancelled_leg_has_no_seat_to_fill():
    def need(work, *legs):
        return Need(work, "MAD", "", "flight", 2, legs)

    lone = OpenLeg("D", "XD4", "MAD", "BCN", "2027-01-11T07:00Z", "2027-01-11T08:00Z", "A320")
    needs, empty = (need("P1", "A", "B"), need("P2", "C"), need("SBY")), EmptySeat("P2", "MAD", "", "flight", "")
    staffing = Staffing(6, (), (empty,), (), needs, open_legs=(lone,))
    assert without_legs(staffing, {"B", "C", "D"}) == Staffing(4, (), (), (), (need("P1", "A"), need("SBY")))


@pytest.mark.slow
def test_an_earlier_runs_options_do_not_pass_for_this_runs():
    flags = *NEWS, *RULES, "--out", "new.json"
    found = json.loads(run(solver_app, "recover", "rosters.csv", *flags, "--options", 3, "--json").stdout)["options"]
    assert [each["file"] for each in found] == ["new.json", "new-2.json", "new-3.json"]
    assert all(json.loads(Path(each.pop("file")).read_text())["recovery"] == each for each in found)
    shutil.copy("new.json", "new-4.json")
    again = run(solver_app, "recover", "new-2.json", *flags, "--out", "new.csv")
    assert {path.name for path in Path().glob("new-*")} == {"new-2.json", "new-3.old.json", "new-4.json"}
    assert "new-2.json is an earlier run's option, and this run's input" in again.stdout
    assert "an earlier repair left seats open" in again.stderr
    assert legality.read_rosters("new.csv") == legality.read_rosters("new.json")
    assert json.loads(Path("new.json").read_text())["recovery"]["reassignments"] == []


@pytest.mark.slow
def test_a_repair_pays_no_earlier_period_and_shows_no_stale_seat_or_wish():
    start, wish = datetime(2027, 1, 7, tzinfo=UTC), (WishResult("XD", 1, True),)
    hops = [Leg("OLD1", "MAD", "BCN", start + 8 * HOUR, start + 9 * HOUR)]
    earlier = Pairing("OLD", "MAD", [*hops, Leg("OLD2", "BCN", "MAD", start + 10 * HOUR, start + 11 * HOUR)])
    rosters = [replace(each, history=legality.History()) for each in legality.read_rosters("rosters.csv")]
    trips = {trip.id: tuple(leg.id for leg in trip.legs) for each in rosters for trip in each.pairings}
    rosters[0] = replace(rosters[0], pairings=[earlier, *rosters[0].pairings], start=start)
    needs = [Need(id, "MAD", rank, "flight", 1, trips[id]) for id in trips for rank in ("captain", "first_officer")]
    since = "2027-01-08T23:00Z"
    people = [Standing(it.id, it.attributes["rank"], 0, 0, 0, 1, wish, (), since, digest_of(it)) for it in rosters]
    legality.write_rosters(
        "first.json", rosters, {"staffing": asdict(Staffing(6, tuple(people), (), (), tuple(needs)))}
    )
    with Path("updates.csv").open("a") as file:
        file.write("XD302,cancelled,,,,,,\n")
    run(solver_app, "recover", "first.json", *NEWS, *RULES, "--out", "new.json")

    run(legality_app, "pay", "new.json", "--published", "first.json", "--out", "pay.csv")
    paid = {row["pairing"] for row in csv.DictReader(Path("pay.csv").read_text().splitlines())}
    assert "T1" in paid and "OLD" not in paid
    checked = run(legality_app, "check", "new.json", "--coverage", "--json")
    assert json.loads(checked.stdout)["empty_seats"] == [] and "'recovery'" not in checked.stderr
    run(legality_app, "track", "new.json", *NEWS)
    run(solver_app, "compare", "first.json", "new.json")
    run(solver_app, "report", "new.json", "--out", "new.html")
    after = legality.read_rosters("new.json")
    figures = legality.report.Report(after, staffing=legality.report.staffing_in("new.json")).figures
    same = sum(digest_of(old) == digest_of(new) for old, new in zip(rosters, after, strict=True))
    assert (figures["seats"], figures["empty_seats"], figures["wishes_met"]) == (4, 0, same) and same < 4


@pytest.mark.slow
@pytest.mark.skipif(not find_chromium(), reason="no Chromium is on PATH or named by DUTYLINE_CHROMIUM")
def test_the_page_draws_before_above_after_on_one_axis_and_text_stays_text(tmp_path):
    found = swapped([MARKUP, "C2"], MARKUP)
    found = replace(found, options=(found.best, replace(found.best, aims=(f"without {MARKUP}",))))
    found.write_page(file := tmp_path / "day.html", legality.Engine("madrid"), title=MARKUP)
    with chromium() as browser:
        page, trouble = browser.new_page(viewport={"width": 1366, "height": 700}), []
        for event in ("console", "pageerror"):
            page.on(event, trouble.append)
        page.goto(file.as_uri())
        assert not page.locator("img").count() and MARKUP in page.locator("h1").inner_text()
        assert f"{MARKUP} is full" in page.locator("#option-1 .seats").inner_text()
        assert f"{MARKUP} is shut" in page.locator("#option-1 .unresolved").inner_text()
        row = page.locator("#option-1 .line").first
        assert row.locator(".step b").all_inner_texts() == ["comes off", "operates", "deadheads"]
        now, lost, new = (row.locator(each).first.bounding_box() for each in (".now", ".cancelled", ".new"))
        assert lost["y"] + lost["height"] <= new["y"]
        assert new["x"] - now["x"] == pytest.approx(2 * (lost["x"] - now["x"]), abs=1) and lost["x"] > now["x"]
        assert page.locator("#option-1 .ruler .now").bounding_box()["x"] == pytest.approx(now["x"], abs=1)
        assert not page.locator("#option-2 .line").first.is_visible()
        page.get_by_role("link", name="Option 2").click()
        page.locator("#option-2 .line").first.wait_for(timeout=5000)
    assert not trouble

"""`legality track`: its exit status, its words and its page."""

import pytest
from typer.testing import CliRunner

from benchmarks.browser import chromium, find_chromium
from legality import write_rosters
from legality.cli.main import app
from tests.legality.tracking.days import ANA, RULES, crew, leg


@pytest.fixture
def track(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "day.yaml").write_text(RULES)
    write_rosters("rosters.json", [ANA, crew("<b>Ben", leg("G1", "MAD-LIS", 1, 2), leg("G2", "LIS-MAD", 3, 4))])

    def run(rows, *flags, now="2027-01-11T10:00"):
        (tmp_path / "updates.csv").write_text(f"id,status,departure,arrival\n{rows}")
        words = ["track", "rosters.json", "--rules", "day.yaml", "--updates", "updates.csv", "--now", now, *flags]
        return CliRunner().invoke(app, words, catch_exceptions=False)

    return run


def test_only_close_alerts_and_unknown_legs_leave_the_status_at_0(track):
    assert track("").exit_code == 0
    result = track("F4,expected,2027-01-11T18:00Z,\nZZ,cancelled,,\n")
    assert result.exit_code == 0 and "at 2027-01-11T09:00Z: 1 close" in result.stdout
    assert "the update of ZZ is not applied" in result.stderr
    assert "no alert ahead" in track("F4,expected,2027-01-11T17:45Z,\n", "--close", "0:10").stdout


def test_what_is_past_comes_last(track):
    result = track("F4,expected,2027-01-11T19:00Z,\nG1,flown,2027-01-11T01:45Z,\nG2,flown,,\n")
    first, heading, past, _ = result.stdout.splitlines()
    assert result.exit_code == 1 and "F4 must end by 2027-01-11T19:00Z" in first
    assert heading == "Already past:" and "misconnect" in past


@pytest.mark.parametrize(("flags", "now"), [(["--close", "30"], "2027-01-11T10:00Z"), ([], "noon")])
def test_a_bad_flag_is_named(track, flags, now):
    result = track("", *flags, now=now)
    assert result.exit_code == 2 and (flags or ["--now"])[0] in result.stderr


@pytest.mark.slow
@pytest.mark.skipif(not find_chromium(), reason="there is no Chromium")
def test_the_page_draws_expected_against_planned_and_now(track, tmp_path):
    for _ in range(2):
        assert track("F4,expected,2027-01-11T19:00Z,\nG2,cancelled,,\n", "--report", "day.html").exit_code == 1
    with chromium() as browser:
        (page := browser.new_page()).goto((tmp_path / "day.html").as_uri())
        assert page.locator(".line > div > b").all_inner_texts() == ["<b>Ben", "Ana"]
        row = page.locator("#crew-Ana")
        assert "13:00 against 12:00" in row.inner_text()
        planned, late, now = (row.locator(each).last.bounding_box() for each in (".planned", ".late", ".now"))
        hour = late["width"]
        assert (late["x"] - planned["x"], late["x"] - now["x"]) == pytest.approx((3 * hour, 10 * hour), abs=2)
        track(
            "F4,expected,2027-01-11T19:00Z,\nG2,departed,2027-01-11T08:30Z,2027-01-11T12:30Z\n", "--report", "day.html"
        )
        page.reload()
        assert page.locator(".line > div > b").all_inner_texts() == ["Ana", "<b>Ben"]
        assert "Already left (1)" in page.inner_text("body") and page.locator(".line .left").count() == 1

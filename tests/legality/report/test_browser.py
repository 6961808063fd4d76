import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks.browser import chromium, find_chromium
from legality import Activity, Engine, Roster, read_rosters
from legality.report import Report, Staffing, Standing, WishResult, digest_of, staffing_in
from tests.legality.trips import CALENDAR, at
from tests.solver.rostering.months import DAY, START, person, trip

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not find_chromium(), reason="no Chromium is on PATH or named by DUTYLINE_CHROMIUM"),
]


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def show(browser, tmp_path):
    """Opens a report, and fails the test on any console message, script error, dialog or further request."""
    page, file, trouble = browser.new_page(viewport={"width": 1366, "height": 680}), tmp_path / "plan.html", []
    for event in ("console", "pageerror"):
        page.on(event, trouble.append)
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url == file.as_uri() or trouble.append(request.url))

    def open_report(report):
        report.write(file)
        page.goto(file.as_uri())
        return page

    yield open_report
    page.close()
    assert not trouble


def labels(page):
    return page.locator(".row .label").all_inner_texts()


def test_a_planner_filters_zooms_and_clicks(show, pairings, engine):
    page = show(Report(pairings, engine))
    assert labels(page) == ["<script> · MAD", "✕ =2+2 · BCN"]
    marks = [page.locator(f".row .{kind}").count() for kind in ("flight", "deadhead", "rest", "change", "violation")]
    assert marks == [4, 1, 1, 1, 1]

    page.select_option("#only", "illegal")
    assert labels(page) == ["✕ =2+2 · BCN"]
    page.select_option("#only", "")
    page.fill("#search", "bcn-lis")
    assert labels(page) == ["<script> · MAD"]
    page.fill("#search", "")
    page.select_option("#base", "BCN")
    assert page.inner_text("#count") == "1 of 2 pairings"

    narrow = page.locator(".row .flight").first.bounding_box()["width"]
    page.click("#in")
    assert page.locator(".row .flight").first.bounding_box()["width"] == pytest.approx(1.5 * narrow, abs=0.1)

    page.click(".row .label")
    assert "✕ min_sit\t0:10\t0:30\t-0:20" in page.inner_text("#details")
    assert "duty_pay\t840.00\tpaid" in page.inner_text("#details")
    assert "Mon 11 Jan 23:30" in page.inner_text("#details")
    page.select_option("#clock", "base")
    assert "Tue 12 Jan 00:30" in page.inner_text("#details")

    page.select_option("#base", "")
    page.press("#chart", "ArrowUp")
    assert "</script><script>alert(1)" in page.inner_text("#details")


def test_only_the_rows_in_view_of_3000_are_drawn(show, pairings):
    page = show(Report([replace(pairings[0], id=f"P{number}") for number in range(3000)]))
    page.eval_on_selector("#chart", "chart => chart.scrollTop = chart.scrollHeight")
    page.get_by_text("P2999 · MAD").click()
    assert page.inner_text("#details h2") == "P2999 · MAD · not checked"
    assert len(labels(page)) < 60


def test_rosters_and_an_empty_plan_can_be_shown(show, engine):
    rosters = read_rosters(Path(__file__).parents[3] / "examples" / "rosters" / "january.csv")
    page = show(Report(rosters, engine))
    assert len(labels(page)) == len(rosters)
    assert page.locator(".row .off").count() == sum(len(roster.timeline.days_off) for roster in rosters) > 0
    page.click(".row .label")
    assert "Margins" in page.inner_text("#details")
    assert show(Report([], engine)).inner_text("#count") == "0 of 0 pairings"


def test_time_off_of_each_kind_and_the_violations_of_periods_are_drawn(show):
    january = {"start": at("2026-12-31 23:00"), "end": at("31 23:00")}
    entries = [
        Activity("X", kind, at(f"{day} 23:00"), at(f"{day + 2} 23:00") if kind != "off" else at(f"{day + 1} 23:00"))
        for kind, day in (("study_leave", 10), ("sick", 14), ("off", 20))
    ]
    rosters = [Roster("away", "MAD", activities=entries, **january), Roster("empty", "MAD", **january)]
    page = show(Report(rosters, Engine(CALENDAR)))
    assert labels(page) == ["✕ away · MAD", "✕ empty · MAD"]
    page.click("#fit")
    assert [page.locator(f".row .{kind}").count() for kind in ("off", "absent", "ground", "violation")] == [3, 2, 0, 1]
    assert (
        page.locator(".row .absent").first.get_attribute("title").startswith("Study leave, Sun 10 Jan 23:00 to Tue 12")
    )
    for row in (0, 1):
        page.locator(".row .label").nth(row).click()
        assert "✕ days_off" in page.inner_text("#details")


@pytest.mark.parametrize("days", [7, 31])
def test_a_week_or_a_month_of_rosters_fits_a_laptops_screen_and_prints_every_row(show, engine, days):
    rosters = [replace(person(f"C{n}", days), pairings=[trip("P", n % days)]) for n in range(40)]
    wishes = WishResult("off <b>", 5, False, "they are needed"), WishResult("length 1", 1, True)
    standings = (Standing(each.id, "captain", 250, 6, 0, 1, wishes, digest=digest_of(each)) for each in rosters)
    staffing = Staffing(40, tuple(standings), (), ())
    page = show(Report(rosters, engine, staffing=staffing))
    page.set_viewport_size({"width": 1366, "height": 650})
    page.reload()
    spare = "each => [each.scrollWidth - each.clientWidth, each.scrollHeight - each.clientHeight]"
    assert page.eval_on_selector("html", spare) == [0, 0] and page.eval_on_selector("#chart", spare)[0] == 0
    assert labels(page)[0] == "C0 · LIS · captain\n4:10 · 6 days free · 1/2 wishes"
    page.click(".row .label")
    assert "✕ off <b>\t5\tthey are needed" in page.inner_text("#details")
    page.get_by_role("button", name="People").click()
    assert page.locator("#tables .people tbody tr").last.inner_text().startswith("C39\tcaptain\t4:10\t")
    page.evaluate("onbeforeprint()")
    assert len(labels(page)) == 40


@pytest.fixture(scope="module")
def week():
    """Forty pairings on Monday and Tuesday, and one on Sunday, so that the middle of the week is empty."""
    early = [trip(f"P{40 - n}", n // 30, 6 + n % 8, base=("BCN", "MAD")[n % 2], to="LIS") for n in range(40)]
    return Report([*early, trip("late", 6, base="MAD")])


def legs_in_sight(page, rows=".row"):
    return page.evaluate(
        """rows => {
            const left = document.querySelector(".label").getBoundingClientRect().right;
            const { right, bottom } = document.getElementById("chart").getBoundingClientRect();
            const boxes = [...document.querySelectorAll(`${rows} .flight`)].map((it) => it.getBoundingClientRect());
            return boxes.filter((box) => box.right > left && box.left < right && box.top < bottom).length;
        }""",
        rows,
    )


def test_zooming_follows_the_rows_in_view_the_chosen_row_or_the_pointer(show, week):
    page = show(week)
    page.select_option("#base", "BCN")
    page.select_option("#clock", "base")
    for _ in range(5):
        page.click("#in")
    assert legs_in_sight(page) >= 10

    page.click("#fit")
    page.select_option("#base", "MAD")
    page.get_by_text("late · MAD").click()
    for _ in range(5):
        page.click("#in")
    assert legs_in_sight(page, ".chosen") == 2

    page.click("#fit")
    leg = page.locator(".chosen .flight").first
    before = leg.bounding_box()
    page.mouse.move(before["x"], before["y"])
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.wait_for_function("() => chart.scrollLeft > 0")
    after = leg.bounding_box()
    assert after["x"] == pytest.approx(before["x"], abs=2) and after["width"] > before["width"]


def test_the_search_takes_any_dash_and_puts_the_exact_match_first(show, week):
    page = show(week)
    for route in ("MAD-LIS", "MAD\N{EN DASH}LIS"):
        page.fill("#search", route)
        assert page.inner_text("#count") == "20 of 41 pairings"
    for words in ("P1", "p1 · MAD"):
        page.fill("#search", words)
        assert labels(page)[0] == "P1 · MAD" and len(labels(page)) > 1


def test_the_keys_work_after_any_button(show, week):
    page = show(week)
    for _ in range(2):
        page.click("#in")
    left = page.evaluate("chart.scrollLeft")
    page.keyboard.press("ArrowRight")
    assert page.evaluate("chart.scrollLeft") > left
    page.keyboard.press("ArrowDown")
    page.get_by_role("button", name="Close").click()
    page.keyboard.press("ArrowDown")
    assert page.is_visible("#details")
    page.click("#out")
    page.keyboard.press("Escape")
    assert page.is_hidden("#details")


def test_the_chart_agrees_with_the_controls_on_coming_back(show, week):
    page = show(week)
    page.select_option("#base", "BCN")
    page.type("#search", "P2")
    count = page.inner_text("#count")
    page.goto("about:blank")
    page.go_back()
    page.wait_for_function("count => document.getElementById('count').value === count", arg=count)
    assert (count, page.input_value("#base"), page.input_value("#search")) == ("6 of 41 pairings", "BCN", "P2")


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not on PATH")
def test_each_printed_sheet_has_the_dates_and_the_filter(show, week):
    page = show(week)
    page.fill("#search", "lis")
    pdf = page.pdf(prefer_css_page_size=True)
    text = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True).stdout.decode()
    sheets = text.split("\f")[:-1]
    assert all("filtered by search “lis” · Mon 11 Jan to Sun 17 Jan 2027" in sheet for sheet in sheets)
    charts = [sheet for sheet in sheets if " · MAD" in sheet]
    assert len(charts) > 1 and all("Wed 13 Jan" in sheet for sheet in charts)
    assert text.count(" · MAD") + text.count(" · BCN") == 40 and "late" not in text


def test_overrides_are_named_at_the_top_and_a_filter_closes_the_panel_of_a_row_that_it_hides(show, pairings, engine):
    assert show(Report(pairings[:1], engine)).get_attribute("#verdict", "class") == "good"
    eased = Engine("easa-short-haul", overrides={"max_sit": "8:00"})
    page = show(Report(pairings[:1], eased))
    assert page.inner_text("#verdict").endswith("overridden with max_sit=8:00")
    assert page.get_attribute("#verdict", "class") == "qualified"

    page = show(Report(pairings, engine))
    page.click(".row .label")
    page.select_option("#base", "MAD")
    assert page.is_visible("#details")
    page.select_option("#base", "")
    page.select_option("#only", "illegal")
    assert page.is_hidden("#details")


def test_a_roster_shows_its_pairings_leg_numbers_end_dates_and_hours(show, engine):
    off = Activity("X", "off", START + DAY, START + 2 * DAY)
    rosters = [
        replace(person("A"), pairings=[trip("P150", 0)]),
        replace(person("B", activities=[off]), pairings=[trip("P2", 0), trip("P15", 3)]),
    ]
    page = show(Report(rosters, engine))
    assert page.locator(".row .trip").all_inner_texts() == ["P150", "P2", "P15"]
    page.fill("#search", "P15")
    assert labels(page)[0].endswith("B · LIS") and page.locator(".found").all_inner_texts() == ["P15"]
    page.click(".row .label")
    rows = [row.split("\t") for row in page.locator("#details .legs tr").all_inner_texts()]
    assert [row[:3] for row in rows[4:]] == [["3", "P15", "P15a"], ["4", "P15", "P15b"]]
    assert rows[3][4].startswith("Mon 11 Jan 11:") and " to Thu 14 Jan 07:" in rows[3][4]
    assert "Tue 12 Jan 00:00 to Wed 13 Jan 00:00" in page.inner_text("#details")


def test_a_flights_crew_is_found_by_search_and_from_its_leg(show):
    cabin = Path(__file__).parents[2] / "faults" / "cabin"
    first, second = read_rosters(cabin / "two-aboard.json")
    purser = replace(first, id="<img src=x>", attributes={"rank": "purser"})
    page = show(Report([first, second, purser], Engine(cabin / "cab.yaml", category="cabin")))
    page.get_by_role("button", name="Crew list").click()
    assert page.inner_text("#flights") == "2 of 2 flights" and page.locator("#seats tr").count() == 12
    page.fill("#flight", "bcn-mad f2")
    page.check("#short")
    assert page.inner_text("#flights") == "1 of 2 flights" and page.inner_text("#seats").count("EMPTY") == 3
    row = "A2\tMon 11 Jan 10:15\u201311:30\tBCN\u2013MAD\tA321\tcabin\tpurser 1\t<img src=x>\tpurser\tin charge"
    assert page.locator("#seats tr").first.inner_text() == row
    page.locator(".row .flight").first.click()
    assert "Crew of A1" in page.inner_text("#details") and "attendant 2\tF2" in page.inner_text("#details .aboard")
    page.locator(".row .label").last.click()
    assert "Crew of" not in page.inner_text("#details")


def test_a_flight_with_nobody_aboard_has_its_times_route_and_fleet(show):
    file = Path(__file__).parents[2] / "samples" / "rosters-open-legs.json"
    page = show(Report(read_rosters(file), staffing=staffing_in(file)))
    page.get_by_role("button", name="Crew list").click()
    page.fill("#flight", "mad-bcn 2027-01-11")
    assert page.inner_text("#seats").startswith("XD1\tMon 11 Jan 08:00\u201309:10\tMAD\u2013BCN\tA321\tcabin\tpurser 1")

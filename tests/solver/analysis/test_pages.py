"""What the pages of a comparison and of prices say."""

import re
from dataclasses import replace

import pytest
from typer.testing import CliRunner

import solver
from solver.cli.main import app
from tests.solver.rostering.months import trip


def rows(page):
    return [re.findall(r"<td>(.*?)</td>", row) for row in re.findall(r"<tr>(<td>.*)</tr>", page.read_text())]


def test_a_comparison_lists_dropped_legs_and_names_each_id_once(tmp_path):
    first = [trip("A", 0), trip("B", 1, block=1.25), trip("C", 2)]
    found = solver.compare({"old": first, "new": [first[0], replace(trip("D", 3), id="B")]})
    found.write(page := tmp_path / "compared.html")
    shown = rows(page)
    assert ["block hours", "6:30", "4:00 (-2:30)"] in shown
    assert ["Ba LIS-OPO 2027-01-12T08:00Z", "flown", "NOT FLOWN"] in shown
    assert {name.split()[0]: flown for name, flown in found.legs.items()} == {
        **dict.fromkeys(("Ba", "Bb", "Ca", "Cb"), (True, False)),
        **dict.fromkeys(("Da", "Db"), (False, True)),
    }
    assert [row[1:] for row in shown if row[0] == "new"] == [
        ["B", "changed", "was LIS 2027-01-12: Ba Bb; is LIS 2027-01-14: Da Db"],
        ["C", "removed", "LIS 2027-01-13: Ca Cb"],
    ]


@pytest.mark.slow
def test_prices_name_the_schedule_and_keep_a_penalty_apart_from_the_cost(tmp_path):
    (schedule := tmp_path / "monday.csv").write_text(
        "id,origin,destination,departure,arrival\n"
        "A,MAD,BCN,2027-01-11T08:00Z,2027-01-11T09:00Z\nB,BCN,MAD,2027-01-11T10:00Z,2027-01-11T11:00Z\n"
    )
    flags = "--rules", "easa-short-haul", "--base", "MAD", "--vary", "min_sit=2:00", "--workers", "1"
    result = CliRunner().invoke(app, ["prices", str(schedule), *flags, "--out", str(page := tmp_path / "p.html")])
    assert result.exit_code == 0, result.output
    *about, today, price = rows(page)
    assert about == [["Schedule", "monday.csv"], ["Legs", "2, from 2027-01-11 to 2027-01-11"], ["Bases", "MAD"]]
    assert today[2] == "0" and price[1:3] == ["0 (-100.00%)", "uncovered 100,000"]
    assert price[3] == f"{100_000 - int(today[1].replace(',', '')):+,}"

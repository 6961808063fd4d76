import csv
from datetime import datetime

import openpyxl
import pytest

from legality import InputError
from legality.report import Report


def test_a_workbook_holds_the_totals_and_keeps_text_as_text(pairings, engine, tmp_path):
    Report(pairings, engine, title="=3+3").write(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    rows = {sheet.title: list(sheet.values) for sheet in book}
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n", "d"}
    assert rows["Legs"][1][:9] == ("<script>", "MAD", 1, "flight", "=1+1", None, "MAD", "BCN", datetime(2027, 1, 11, 7))
    # From release at 11:20 to report at 13:15 on the next day is over 24 hours.
    assert rows["Hotel nights"][1:] == [("LIS", 1, 2)]
    assert rows["Crews per base and day"][1:] == [("BCN", 1, 1), ("MAD", 1, 1), ("all", 2, 2)]
    assert [row[3] for row in rows["Violations"][1:]] == ["min_sit"]
    costs = {name: amount for name, amount, _ in rows["Cost breakdown"][1:]}
    assert (costs["hotels"], costs["seats"]) == (220, 120)
    assert sum(costs.values()) == pytest.approx(sum(verdict.cost for verdict in engine.check(pairings)), abs=0.05)
    totals = dict(rows["Totals"])
    assert [totals[name] for name in ("Legs flown", "Deadheads", "Duties", "Tail changes")] == ["4", "1", "3", "1"]
    assert totals["Verdict"].startswith("1 of 2 pairings ILLEGAL")


def test_a_csv_file_has_a_row_for_each_leg_and_no_formula(pairings, engine, tmp_path):
    Report(pairings, engine).write(tmp_path / "plan.csv")
    with (tmp_path / "plan.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [(row["pairing"], row["duty"], row["kind"], row["verdict"]) for row in rows] == [
        *[("<script>", "1", "flight", "legal")] * 2,
        ("<script>", "2", "deadhead", "legal"),
        *[("'=2+2", "1", "flight", "illegal")] * 2,
    ]
    assert (rows[0]["id"], rows[0]["departure"]) == ("'=1+1", "2027-01-11T07:00Z")


def test_a_page_loads_nothing_and_holds_no_markup_from_the_plan(pairings, engine, tmp_path):
    Report(pairings, engine, title="<b>").write(tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text()
    assert (page.count("<script"), page.count("</script>")) == (2, 2)
    assert not any(text in page for text in ("<b>", "http:", "https:", " src="))


def test_without_rules_nothing_is_called_legal(pairings, tmp_path):
    report = Report(pairings)
    report.write(tmp_path / "plan.csv")
    assert "nothing is checked" in report.notices[0]
    assert "legal" not in (tmp_path / "plan.csv").read_text()


def test_an_unknown_form_is_refused(pairings, tmp_path):
    with pytest.raises(InputError, match=r"\.html, \.xlsx or \.csv"):
        Report(pairings).write(tmp_path / "plan.pdf")

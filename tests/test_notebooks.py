import subprocess
import sys
from datetime import date
from pathlib import Path

import pandas as pd
import polars as pl
import pytest

import legality
import solver
from examples.airline import generate
from legality.report import to_frame

pytestmark = pytest.mark.slow

LEGS, ENGINE = generate(40, days=3), legality.Engine("easa-short-haul")


@pytest.mark.parametrize("library", [pd, pl], ids=["pandas", "polars"])
def test_frames_in_and_out(library):
    schedule = to_frame(LEGS, library.__name__)
    assert list(legality.read_schedule(schedule)) == list(LEGS)
    plan = solver.solve(schedule, ENGINE, ["MAD"], rounds=0)
    frame = plan.to_frame(library.__name__)
    assert frame["cost"].sum() == pytest.approx(plan.cost)
    assert [each.legs for each in legality.read_pairings(frame)] == [each.legs for each in plan.pairings]

    crews = library.DataFrame({"crew": list(range(9)), "base": ["MAD"] * 9, "seniority": [float(n) for n in range(9)]})
    wishes = {"crew": [0, 1], "wish": ["off", "length"], "value": [None, "1"], "start": [date(2027, 1, 12), None]}
    found = solver.roster(plan, crews, ENGINE, wishes=library.DataFrame(wishes), award="seniority")
    assert found.staffing.standings[0].wishes[0].met and found.rosters[8].attributes == {"seniority": "8"}
    assert (found.to_frame(library.__name__)["kind"] == "flight").sum() == len(LEGS) - len(plan.uncovered)
    assert list(to_frame(found.verdicts, library.__name__)["legal"]) == [True] * 9


def test_a_bad_row_of_a_frame_is_named():
    with pytest.raises(legality.InputError, match="the frame row 3: base is empty"):
        solver.read_standby(
            pd.DataFrame({"base": ["MAD", None], "start": ["2027-01-11"] * 2, "end": ["2027-01-11"] * 2})
        )


def test_results_show_as_short_tables_in_which_text_stays_text():
    plan = solver.solve(LEGS, ENGINE, ["MAD"], rounds=0)
    (verdict,) = ENGINE.check([legality.Pairing("<b>", "MAD", LEGS[:9])], explain=True)
    compared = solver.compare({"<b>": plan, "same": plan})
    for each in (plan, verdict, compared):
        assert len(repr(each)) < 200 and 1 < each._repr_html_().count("<tr>") < 16 and "<b>" not in each._repr_html_()
    assert compared.totals["cost"] == (plan.cost, plan.cost) and not compared.rules


def test_neither_library_is_needed():
    code = """
import sys, typer, legality.cli.main, solver.cli.main
for package in (legality, solver):
    assert [getattr(package, name) for name in package.__all__]
    assert [*typer.main.get_command(package.cli.main.app).commands.values()]
assert not {'pandas', 'polars'} & {*sys.modules}
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("library", [pd, pl], ids=["pandas", "polars"])
def test_every_reader_of_a_table_takes_a_frame(library, tmp_path):
    (tmp_path / "airports.csv").write_text("code,zone\nXYZ,Europe/Madrid\n")
    (tmp_path / "crews.csv").write_text("date,base,crews\n2027-01-11,MAD,3\n")
    (tmp_path / "credit.csv").write_text("base,max_credit_hours\nMAD,100\n")
    examples = Path(__file__).parent.parent / "examples"
    for read, path in (
        (legality.read_airports, tmp_path / "airports.csv"),
        (solver.read_crews, tmp_path / "crews.csv"),
        (solver.read_credit_hours, tmp_path / "credit.csv"),
        (solver.read_columns, examples / "papers/five-cities.columns.csv"),
        (solver.read_preferences, examples / "papers/five-cities.preferences.csv"),
        (solver.read_standby, examples / "rosters/standby.csv"),
        (legality.read_rosters, examples / "rosters/january.csv"),
    ):
        assert read(library.read_csv(path)) == read(path) and read(path)

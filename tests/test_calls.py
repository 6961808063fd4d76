"""A newcomer's call does what was plainly meant, or raises our own error in Python's terms."""

import ast
import inspect
import re
import warnings
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import legality
import solver
from legality import Activity, Engine, InputError, Leg, Pairing, Roster
from legality.cli.main import app
from legality.keywords import for_caller
from legality.report import Report
from legality.stream import Batch

ROOT = Path(__file__).parent.parent
PAPERS = ROOT / "examples" / "papers"
STOCKHOLM = PAPERS / "stockholm.csv"


def at(hour):
    return datetime(2027, 1, 11, hour, tzinfo=UTC)


OUT, BACK = Leg("1", "MAD", "BCN", at(7), at(8)), Leg("2", "BCN", "MAD", at(9), at(10))
TRIP, CREW = Pairing("P", "MAD", [OUT, BACK]), Roster("C", "MAD", start=at(0), end=at(23))


@pytest.fixture(scope="module")
def engine():
    return Engine("madrid")


def test_a_path_a_name_and_a_timedelta():
    plan = solver.solve(
        STOCKHOLM, "stockholm", "ARN", method="enumerate", time_limit=timedelta(minutes=2), seed=np.int8(1)
    )
    assert plan.objective == 105
    assert [each.legal for each in Engine("stockholm").check(plan)] == [True] * 3
    assert legality.check_coverage(plan, STOCKHOLM) == []
    path = PAPERS / "five-cities.columns.csv"
    assert (
        solver.select(path)
        == solver.select(solver.read_columns(path))
        == solver.select(solver.read_columns(path).columns)
    )


def test_one_stands_for_many(engine):
    assert engine.check(TRIP) == engine.check([TRIP])
    assert engine.what_if(CREW, add=TRIP) == engine.what_if(CREW, add=[TRIP])
    assert engine.who_can_fly(TRIP, CREW) == engine.who_can_fly(TRIP, [CREW])
    assert Roster("C", "MAD", TRIP).pairings == (TRIP,)
    with engine.open([OUT, BACK], "MAD,BCN") as session, engine.open_rosters(CREW, TRIP) as rosters:
        assert session.judge(Batch.of([[0, 2]], 0)).result().status.tolist() == [0]
        assert session.preview(Batch.of([[0, 2]], 0), "duty").result().possible.all()
        assert len(rosters.outline.work) == 1


def test_text_and_the_values_of_numpy_and_pandas_are_plain_values(engine):
    row = np.int64(1), np.str_("MAD"), "BCN", pd.Timestamp(at(7)), "2027-01-11T09:00+01:00"
    leg = Leg(*row, tail=float("nan"), report=pd.NaT, deadhead=np.False_)
    assert leg == OUT and (type(leg.departure), type(leg.deadhead)) == (datetime, bool)
    for day in ("2027-01-11", np.datetime64("2027-01-11"), pd.Timestamp("2027-01-11"), datetime(2027, 1, 11)):
        for crews in ({("MAD", day): np.int64(3)}, [(("MAD", day), 3)], pd.Series({("MAD", day): 3})):
            assert solver.Limits(crews=crews).crews == {("MAD", date(2027, 1, 11)): 3}
    assert solver.Limits(credit_hours={"MAD": timedelta(minutes=90)}).credit_hours == {"MAD": 1.5}
    assert solver.Delays(mean=np.timedelta64(1, "h")).mean == 60
    assert solver.Wish("C", "off", start="2027-01-11").start == date(2027, 1, 11)
    assert legality.Total(at(0), at(9), duty="7:30").duty == timedelta(hours=7.5)
    assert engine.describe("2027-01-11") == engine.describe(date(2027, 1, 11))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda it: it.check("rosters.csv"), "subjects cannot be 'rosters.csv'.*legality.read_rosters"),
        (lambda it: it.check([OUT]), "subjects cannot hold Leg.*a Pairing or a Roster"),
        (lambda it: it.check(TRIP, explain="no"), "give True or False"),
        (lambda it: it.open([OUT], "MAD").judge([[0]]), "a list is not a Batch"),
        (lambda it: it.open([OUT], "MAD").preview(Batch.of([[0]], 0), "DUTYS"), "did you mean 'DUTY'"),
        (lambda it: it.open([OUT], "MAD").follow(Batch.of([[0]], 0), "rest"), "watches cannot be 'rest'"),
        (lambda it: it.open_rosters(CREW, TRIP).judge(Batch.of([[0]], 0), ["rest"]), "measure cannot hold 'rest'"),
        (lambda it: solver.compare("a.json", "b.json"), "give plans"),
        (lambda it: Batch.of([0, 2], [0]), "give lists of moves"),
        (lambda it: Batch.of([[0.5]], [0]), "give lists of moves"),
        (lambda it: Batch.of([[0]], ["MAD"]), "an index of a base"),
        (lambda it: Engine("madrid", overrides=["min_sit=0:45"]), "give a dict"),
        (lambda it: Engine("madrid", airports="airports.csv"), "legality.read_airports"),
        (lambda it: solver.solve([OUT], it, "MAD", lock=["P"]), "no argument 'lock'; did you mean 'locked'"),
        (lambda it: solver.solve([OUT], it, "MAD", time_limit="10s"), "time_limit cannot be '10s'"),
        (lambda it: solver.solve([OUT], it, []), r'as in bases=\["MAD", "BCN"]'),
        (lambda it: solver.solve(it, [OUT], "MAD"), "schedule cannot be <Engine"),
        (lambda it: solver.Limits(crews={"MAD": 3}), r"give a dict from \(text, a date\) to a number"),
        (lambda it: solver.Limits(crews={("MAD", "11/01/2027"): 3}), "cannot hold '11/01/2027'"),
        (lambda it: solver.Limits(crews={("MAD", at(7)): 3}), "has a time"),
        (lambda it: solver.Limits(crews={("MAD", "2027-01-11"): 3, ("MAD", date(2027, 1, 11)): 4}), "twice"),
        (lambda it: solver.assign({("a", "p"): float("nan")}), "a ranks p at nan"),
        (lambda it: replace(OUT, departure=date(2027, 1, 11)), "give a datetime with tzinfo"),
    ],
)
def test_a_mistake_is_explained(call, words, engine):
    with pytest.raises(InputError, match=words):
        call(engine)


def good_calls(engine, folder):
    """Each promised callable that takes a user's values, with arguments that it accepts."""
    legs, times, table = [OUT, BACK], (at(7), at(8)), str(folder / "none.csv")
    readers = [getattr(it, name) for it in (legality, solver) for name in it.__all__ if name.startswith("read_")]
    quick = {"time_limit": 1e-3}
    return [
        *((reader, (table,), {}) for reader in readers),
        *((kind, (), {}) for kind in (legality.History, solver.Limits, solver.Delays, solver.Multistart)),
        (solver.Standby, ("1", "MAD", *times), {}),
        (Leg, ("1", "MAD", "BCN", *times), {}),
        (Pairing, ("P", "MAD", legs), {}),
        (Activity, ("A", "ground", *times), {}),
        (Roster, ("C", "MAD"), {}),
        (legality.Total, times, {"duty": timedelta(minutes=5)}),
        (legality.Notice, ("call", at(5)), {}),
        (legality.Retiming, ("1", *times), {}),
        (legality.Update, ("1", "flown"), {}),
        (legality.Sickness, ("C", *times), {}),
        (legality.Tracker, (engine, [CREW], at(5)), {}),
        (legality.Tracker(engine, [CREW], at(5)).update, (), {}),
        (legality.Schedule, (legs,), {}),
        (legality.PlanLimit, ("few",), {}),
        (legality.airports_of, ("MAD",), {}),
        (legality.check_coverage, ([TRIP], legs), {}),
        (legality.check_limits, (engine, [TRIP]), {}),
        (legality.pay, (engine, [CREW]), {}),
        (legality.check_together, (engine, [CREW], engine.check(CREW)), {}),
        (legality.write_pairings, (folder / "p.json", [TRIP]), {}),
        (legality.write_rosters, (folder / "r.json", [CREW]), {}),
        (Engine, ("madrid",), {}),
        (Report, ([TRIP],), {}),
        (engine.check, ([TRIP],), {}),
        (engine.evaluate, ("1", [TRIP]), {}),
        (engine.describe, (), {}),
        (engine.open, (legs, ["MAD"]), {}),
        (engine.open_rosters, ([CREW], [TRIP]), {}),
        (engine.open_continuations, ([CREW], legs), {"now": at(5)}),
        (engine.with_overrides, ({},), {}),
        (engine.what_if, (CREW,), {}),
        (engine.who_can_fly, (TRIP, [CREW]), {}),
        (engine.headroom, (CREW, at(7)), {}),
        (engine.how_late, (TRIP, "1"), {}),
        (Batch.of, ([[0]], [0]), {}),
        (Batch.from_pairings, ([TRIP], legs, ["MAD"]), {}),
        (Batch.of([[0]], [0]).to_pairings, (legs, ["MAD"]), {}),
        (solver.Column, ("a", 1, ["L"]), {}),
        (solver.ColumnSet, ([],), {}),
        (solver.SideConstraint, ("n", {"a": 1}, 1), {}),
        (solver.Solution, ([TRIP],), {}),
        (solver.Wish, ("C", "leg", "1"), {}),
        (solver.select, ([solver.Column("a", 1, ["L"])],), {}),
        (solver.assign, ({("a", "p"): 1},), {}),
        (solver.fill_rosters, ([TRIP], [CREW], engine), {}),
        (solver.simulate, ([TRIP], engine), {"runs": 2}),
        (solver.solve, (legs, engine, ["MAD"]), {**quick, "method": "enumerate"}),
        # With nothing to work on, these end once their arguments are accepted.
        (solver.prices, ([], engine, ["MAD"]), quick),
        (solver.roster, ([], [], engine), quick),
        (solver.recover, ([], legs, engine), {**quick, "updates": [], "now": at(5)}),
        (solver.solve_run, (None,), {}),
    ]


def test_a_client_forgives_what_an_engine_does():
    def forgiving(kind):
        return {name for name, each in vars(kind).items() if hasattr(each, "__wrapped__")}

    methods = {name: each for name, each in vars(Engine).items() if inspect.isfunction(each) and name[0] != "_"}
    with_arguments = {name for name, each in methods.items() if len(inspect.signature(each).parameters) > 1}
    assert forgiving(Engine) == forgiving(legality.Client) == {"__init__", *with_arguments}


def test_no_wrong_argument_gives_a_bare_error(engine, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wrong = [None, "x", 1.5, ["x"], {"x": [1]}, timedelta(hours=1), np.array([1, 2]), SimpleNamespace(), OUT]
    calls, bare = good_calls(engine, tmp_path), []
    functions = {getattr(it, name) for it in (legality, solver) for name in it.__all__}
    assert {*filter(inspect.isfunction, functions)} - {call for call, _, _ in calls} == {solver.compare}
    for call, given, named in calls:
        signature = inspect.signature(call)
        for name, value in ((name, value) for name in signature.parameters for value in wrong):
            try:
                with warnings.catch_warnings(action="ignore"):
                    call(**signature.bind(*given, **named).arguments | {name: value})
            except legality.DutylineError as error:
                assert not re.search(r"--[a-z]", str(error))
            except Exception as error:
                bare.append(f"{call.__qualname__}({name}={value!r:.20}): {error!r}")
    assert not bare, "\n".join(bare)


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("use --method priced, or --no-deadheads", 'use method="priced", or deadheads=False'),
        ("leave out --carry-in, or --horizon", "leave out carry_in=, or horizon="),
        ("swap --from and --to", "swap first= and last="),
        ("pass --column 'tail=A C'", 'pass columns={"tail": "A C"}'),
        ("pass --keep surface,through if so", 'pass keep=["surface", "through"] if so'),
        ("--set min_sit=0:45", 'overrides={"min_sit": "0:45"}'),
        ("my--base.csv has '--base'", "my--base.csv has '--base'"),
    ],
)
def test_a_flag_reads_as_its_keyword(flags, keywords):
    assert for_caller(flags) == keywords


def test_every_flag_that_a_library_names_has_a_keyword():
    of_commands = re.compile(r"/(cli|terminal|editor|server|v1)/|/(launch|replay|keywords)\.py")
    texts = [
        node.value
        for package in ("legality", "solver")
        for path in (ROOT / package).rglob("*.py")
        if not of_commands.search(path.relative_to(ROOT).as_posix()) and "--" in (source := path.read_text())
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and re.search("--[a-z]", node.value)
    ]
    assert len(texts) > 50 and [text for text in texts if re.search("--[a-z]", for_caller(text))] == []


def test_a_command_still_shows_the_flag(tmp_path):
    (path := tmp_path / "plan.json").write_text('{"pairings": [{"base": "MAD", "legs": [{"id": "1"}]}]}')
    assert "with --schedule" in CliRunner().invoke(app, ["check", str(path), "--rules", "madrid"]).stderr
    with pytest.raises(InputError, match="with schedule=") as caught:
        legality.read_pairings(path)
    assert "--" not in caught.value.diagnostic.cure


@pytest.mark.parametrize("name", ["plan.csv", "plan.XLSX", "plan.html"])
def test_json_is_not_written_under_a_tables_name(name, tmp_path):
    with pytest.raises(InputError, match=r"ends in \.json.*Report"):
        legality.write_pairings(tmp_path / name, [TRIP])
    assert not (tmp_path / name).exists()
    legality.write_pairings(tmp_path / "plan.json", [TRIP])
    path = (tmp_path / "plan.json").rename(tmp_path / name)
    assert "this is JSON, and not a table" in CliRunner().invoke(app, ["check", str(path), "--rules", "madrid"]).stderr

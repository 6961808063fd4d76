"""Whatever fails during a long run, it ends in the best result so far, and nothing good is replaced by nothing."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from threading import Event

import pytest

import legality
import solver
from examples.airline import as_csv, generate
from legality import DutylineWarning, Engine, ServiceError
from legality.service.launch import running_server
from solver.cli import progress
from tests.solver.cases import LARGE
from tests.solver.rostering.months import RULES, person, trip

pytestmark = pytest.mark.slow

SCHEDULE, BASES = generate(150), ["MAD", "BCN"]
PAIRINGS = [trip(f"P{n}", n // 2, 7 + n % 5) for n in range(20)]
CREWS = [person(f"C{n}", 12) for n in range(5)]
WISHES = [solver.Wish(f"C{n % 5}", "pairing", f"P{n * 7 % 20}", points=10 + n) for n in range(30)]
DAYS_OFF = "calendar: {clock: UTC}\nrules:\n  days: {level: week, require: %s}"
OWN = f"schema: 1\nname: own\nduties: {{break: 'connection.length >= 9:00'}}{RULES}"
SOLVE = "solve", "s.csv", "--rules", "gerad", "--base", "MAD,BCN", "--out", "out.json"
ROSTER = "roster", "plan.json", "--rules", "easa-short-haul", "--rosters", "crews.json", "--out", "out.json"


@pytest.fixture
def files(tmp_path):
    (tmp_path / "s.csv").write_text(as_csv(SCHEDULE))
    legality.write_pairings(tmp_path / "plan.json", PAIRINGS)
    legality.write_rosters(tmp_path / "crews.json", CREWS)


def once_at(phase, *actions):
    """A `progress=` that acts when this phase is first reported."""
    left = [*actions]

    def act(now):
        while now.phase == phase and left:
            left.pop(0)()

    return act


def killing(server):
    return lambda: (server.process.kill(), server.process.wait())


@contextmanager
def command_at(phase, *arguments, **more):
    command = [sys.executable, "-c", "from solver.cli.main import app; app()", *arguments, "--progress"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **more) as process:
        try:
            assert any(phase in line for line in process.stderr)
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize(
    "arguments", [*((*SOLVE, "--method", it) for it in ("priced", "enumerate", "roundtrips", "multistart")), ROSTER]
)
def test_ctrl_c_at_the_start_never_writes_an_empty_result(cli, files, tmp_path, monkeypatch, arguments):
    describe, good = progress.describe, '{"pairings": [], "rosters": [], "good": 1}'
    act = once_at("starting" if arguments[0] == "solve" else "learning the rules", lambda: signal.raise_signal(2))
    monkeypatch.setattr(progress, "describe", lambda now: act(now) or describe(now))
    (tmp_path / "out.json").write_text(good)
    result = cli(*arguments, "--progress")
    assert result.exit_code == 3 and "so none is written" in result.stderr
    assert (tmp_path / "out.json").read_text() == good


def test_ctrl_c_does_not_wait_for_the_compiler(files, tmp_path):
    settings = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "s.csv" / "nowhere"), "DUTYLINE_COMPILED": "never"}
    with command_at("compiling", *SOLVE, cwd=tmp_path, env=settings) as process:
        process.send_signal(signal.SIGINT)
        assert "so none is written" in process.stderr.read() and process.wait() == 3
    assert not (tmp_path / "out.json").exists()


@pytest.mark.parametrize("arguments", [(*SOLVE, "--rounds", "1000000"), (*ROSTER, "--time-limit", "1000")])
@pytest.mark.filterwarnings("error::legality.DutylineWarning")
def test_ctrl_c_after_the_server_is_killed_writes_what_was_judged_legal(cli, files, tmp_path, arguments):
    rules, more = arguments[3], ("--out", "out.html", "--server")
    with (
        running_server(rules) as server,
        command_at("improving", *arguments, *more, server.address, cwd=tmp_path) as process,
    ):
        killing(server)()
        process.send_signal(signal.SIGINT)
        out, errors = process.communicate()
    assert process.returncode == 0, errors
    assert "the last check was not made" in out and "the last check was not made" in errors
    assert json.loads((tmp_path / "out.json").read_text())["checked"] is False
    assert "not checked" in (tmp_path / "out.html").read_text().lower()
    found = (legality.read_pairings if arguments[0] == "solve" else legality.read_rosters)(tmp_path / "out.json")
    assert len(found) >= 5 and all(each.legal for each in Engine(rules).check(found))
    assert cli("report", "out.json", "--out", "again.html").exit_code == 0
    assert "the last check was not made" in (tmp_path / "again.html").read_text()


@pytest.mark.parametrize(("phase", "settings"), [("building duties", LARGE), ("checking", {})])
@pytest.mark.parametrize("stopped", [True, False])
def test_a_solve_that_loses_its_server_gives_its_best_plan_at_its_true_cost(monkeypatch, phase, settings, stopped):
    """After a stop, waiting out the patience would outlast the test."""
    for name, value in settings.items():
        monkeypatch.setattr(name, value)
    stop, patience = Event(), 10_000 if stopped else 0.1
    with running_server("gerad") as server, legality.Client(server.address, "gerad", patience=patience) as client:
        act = once_at(phase, killing(server), *[stop.set] * stopped)
        with pytest.warns(DutylineWarning, match="last check was not made"):
            plan = solver.solve(SCHEDULE, client, BASES, rounds=0, alternatives=2, progress=act, stop=stop)
    verdicts = Engine("gerad").check(plan.pairings)
    assert not plan.checked and len(plan.uncovered) < 15 and all(each.legal for each in verdicts)
    assert [each.cost for each in plan.pairings] == pytest.approx([each.cost for each in verdicts])


def test_a_server_lost_before_any_plan_is_an_error():
    with (
        running_server("gerad") as server,
        legality.Client(server.address, "gerad", patience=0.1) as client,
        pytest.raises(ServiceError),
    ):
        solver.solve(SCHEDULE, client, BASES, progress=once_at("building duties", killing(server)))


@pytest.mark.parametrize("bounds", ["week.days_off >= 2", "week.days_off >= 1 and week.days_off <= 6"])
def test_rosters_that_lose_their_server_keep_the_days_off_that_make_them_legal(tmp_path, bounds):
    (path := tmp_path / "own.yaml").write_text(OWN.replace("rules:", DAYS_OFF % bounds))
    crews = [person(each.id, 21) for each in CREWS]
    assert not any(each.legal for each in Engine(path).check(crews))
    with (
        running_server(path) as server,
        legality.Client(server.address, "own", patience=0.1) as client,
        pytest.warns(DutylineWarning, match="last check was not made"),
    ):
        found = solver.roster(PAIRINGS, crews, client, progress=once_at("giving reasons", killing(server)))
    assert not found.checked and sum(len(each.pairings) for each in found.rosters) == len(PAIRINGS)
    assert all(each.legal for each in Engine(path).check(found.rosters))


@pytest.mark.parametrize("phase", ["learning the rules", "giving reasons"])
@pytest.mark.parametrize("category", ["flight", "cabin"])
def test_a_reload_during_roster_changes_nothing(tmp_path, phase, category):
    (path := tmp_path / "own.yaml").write_text(text := OWN)
    crews = [person(each.id, 12, category=category, rank="a") for each in CREWS]
    settings = {"wishes": WISHES, "need": {"a": 1}}
    before = solver.roster(PAIRINGS, crews, Engine(path), **settings)
    with running_server(path) as server, legality.Client(server.address, "own") as client:

        def reload():
            path.write_text(text.replace("<= 13:00", "<= 3:00"))
            while '"reloaded"' not in server.log():
                time.sleep(0.05)

        found = solver.roster(PAIRINGS, crews, client, progress=once_at(phase, reload), **settings)
        assert found.rosters == before.rosters and found.checked
        assert {found.rules.revision, *(each.revision for each in found.verdicts)} == {before.rules.revision}
        assert client.describe().revision != before.rules.revision


@pytest.mark.parametrize("run", ["solve", "roster"])
def test_a_checkpoint_whose_folder_goes_costs_one_warning(tmp_path, run):
    (folder := tmp_path / "saves").mkdir()
    act = once_at("building duties" if run == "solve" else "first rosters", lambda: folder.rename(tmp_path / "gone"))
    settings = {"checkpoint": folder / "saved.json", "progress": act}
    with pytest.warns(DutylineWarning, match="the checkpoint cannot be written") as said:
        if run == "solve":
            assert len(solver.solve(SCHEDULE, Engine("gerad"), BASES, rounds=0, **settings).pairings) > 10
        else:
            assert not solver.roster(PAIRINGS, CREWS, Engine("easa-short-haul"), **settings).staffing.empty_seats
    assert sum("checkpoint" in str(each.message) for each in said) == 1

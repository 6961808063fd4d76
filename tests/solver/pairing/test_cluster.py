import os
import signal
import subprocess
import sys
from contextlib import ExitStack
from itertools import count
from pathlib import Path

import pytest
from distributed import Client, LocalCluster
from typer.testing import CliRunner

import legality
import solver
from examples.airline import BASES, as_csv, generate
from legality.service.launch import running_server
from solver.cli.main import app
from tests.solver.cases import assert_sound
from tests.solver.rostering.months import person, trip

pytestmark = pytest.mark.slow

SCHEDULE = generate(260, days=14)
QUIET = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}


@pytest.fixture
def cluster():
    """A real scheduler and two worker processes, all on loopback."""
    with ExitStack() as stack:
        settings = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "processes": True}
        scheduler = stack.enter_context(LocalCluster(n_workers=0, scheduler_kwargs=QUIET, **settings))
        command = [Path(sys.executable).with_name("dask"), "worker", scheduler.scheduler_address, "--nthreads", "1"]
        command += ["--host", "127.0.0.1", "--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        workers = [stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL)) for _ in range(2)]
        for worker in workers:
            stack.callback(worker.kill)
        client = stack.enter_context(Client(scheduler, set_as_default=False))
        client.wait_for_workers(2, timeout=60)
        yield client, workers


def test_a_cluster_that_loses_a_worker_gives_the_plan_that_one_machine_gives(cluster):
    client, workers = cluster

    reports = count()

    def kill_one_on_the_way(progress):
        if progress.phase == "improving" and workers[0].poll() is None and next(reports) >= 3:
            os.kill(workers[0].pid, signal.SIGKILL)
            workers[0].wait()

    with running_server("gerad") as server, legality.Client(server.address, "gerad") as engine:
        settings = {"rounds": 12, "seed": 2, "workers": 2}
        executor = client.get_executor(pure=False)
        plan = solver.solve(SCHEDULE, engine, BASES, executor=executor, progress=kill_one_on_the_way, **settings)
        assert_sound(plan, SCHEDULE, engine)
    assert workers[0].returncode == -signal.SIGKILL
    assert plan.pairings == solver.solve(SCHEDULE, legality.Engine("gerad"), BASES, **settings).pairings


@pytest.mark.parametrize("run", ["solve", "roster"])
def test_a_cluster_that_loses_every_worker_gives_what_one_machine_gives(cluster, run):
    client, workers = cluster

    def kill_all(progress):
        for worker in workers if progress.phase == "improving" else ():
            worker.kill()
            worker.wait()

    def result(**more):
        if run == "solve":
            return solver.solve(generate(150), legality.Engine("gerad"), BASES, rounds=6, workers=2, **more).pairings
        pairings, crews = [trip(f"P{n}", n // 2) for n in range(24)], [person(f"C{n}", 14) for n in range(5)]
        wishes = [solver.Wish("C0", "pairing", "P3")]
        return solver.roster(pairings, crews, legality.Engine("gerad-rosters"), wishes=wishes, **more).rosters

    with pytest.warns(legality.DutylineWarning, match="its work is done on this machine"):
        found = result(executor=client.get_executor(pure=False), progress=kill_all)
    assert found == result()


def test_the_command_outlasts_its_scheduler(cluster, tmp_path):
    client, _ = cluster
    (tmp_path / "s.csv").write_text(as_csv(generate(150)))
    command = [sys.executable, "-c", "from solver.cli.main import app; app()", "solve", "s.csv", "--rules", "gerad"]
    command += ["--base", "MAD,BCN", "--out", "p.json", "--rounds", "1000000", "--progress"]
    command += ["--cluster", client.scheduler.address]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("improving" in line for line in process.stderr)
            client.cluster.close()
            assert any("its work is done on this machine" in line for line in process.stderr)
            process.send_signal(signal.SIGINT)
            errors = process.stderr.read()
            assert process.wait() == 0 and "Traceback" not in errors, errors
        finally:
            process.kill()
    assert len(legality.read_pairings(tmp_path / "p.json")) > 10


def test_workers_load_the_rules_themselves_when_there_is_no_server(cluster, tmp_path):
    client, _ = cluster
    (tmp_path / "s.csv").write_text(as_csv(SCHEDULE))
    arguments = [
        "solve",
        str(tmp_path / "s.csv"),
        "--rules",
        "gerad",
        "--base",
        "MAD,BCN",
        "--out",
        str(tmp_path / "p"),
    ]
    result = CliRunner().invoke(app, [*arguments, "--rounds", "4", "--cluster", client.scheduler.address])
    assert result.exit_code == 0, result.stderr
    assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) >= 4


def test_bases_are_rostered_side_by_side_on_a_cluster(cluster):
    client, engine = cluster[0], legality.Engine("gerad-rosters")
    pairings = [trip(f"{base}{day}", day, base=base, to="MAD") for base in ("LIS", "OPO") for day in range(20)]
    crews = [person(f"{base}{number}", 21, base) for base in ("LIS", "OPO") for number in range(2)]
    wishes = [solver.Wish(crews[0].id, "length", "1")]
    found = solver.roster(pairings, crews, engine, wishes=wishes, executor=client.get_executor(pure=False))
    assert found.rosters == solver.roster(pairings, crews, engine, wishes=wishes).rosters
    assert not found.staffing.empty_seats

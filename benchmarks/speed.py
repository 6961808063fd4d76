"""The speed of this checkout beside another's, in one run.

python -m benchmarks.speed [--against FOLDER] [engine bulk start first-plans cold]

Each measure is taken in a process of its own, with each checkout's own code, and in turns.
"""

import argparse
import json
import os
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import timeit
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

Figures = Iterator[tuple[str, float]]
_ROOT = Path(__file__).resolve().parent.parent
_MONTHS = {"Frontier": ("F9", "DEN"), "Alaska": ("AS", "SEA,ANC,PDX"), "JetBlue": ("B6", "JFK,BOS,FLL,MCO,LGB")}


def _median(action: Callable[[], object], runs: int, clock: Callable[[], float] = time.perf_counter) -> float:
    """Once a few seconds of the same work have let the compiled evaluator load."""
    warm = time.monotonic() + 2
    while time.monotonic() < warm:
        action()
    return statistics.median(timeit.repeat(action, "gc.enable()", clock, repeat=runs, number=1))


def engine() -> Figures:
    import grpc
    from grpc_health.v1.health_pb2 import HealthCheckRequest
    from grpc_health.v1.health_pb2_grpc import HealthStub

    from benchmarks.service import legal_pairings
    from legality import Client, Engine
    from legality.service.launch import running_server

    pairing = legal_pairings("easa-short-haul", 600, 7)[0]
    yield "One pairing in process, ms", 1e3 * _median(partial(Engine("easa-short-haul").check, [pairing]), 500)
    with (
        running_server("easa-short-haul") as server,
        Client(server.address, "easa-short-haul") as client,
        grpc.insecure_channel(server.address) as channel,
    ):
        check = _median(partial(client.check, [pairing]), 500)
        yield (
            "One pairing over gRPC, in empty calls",
            check / _median(partial(HealthStub(channel).Check, HealthCheckRequest()), 500),
        )


def bulk() -> Figures:
    """In process, for each second of processor time."""
    import numpy as np

    from benchmarks.engine import candidates
    from examples.airline import BASES, generate
    from legality import Engine
    from legality.stream import Piece

    batch = candidates(schedule := generate(3000, 1), 65_536, 1)
    # A walk's first three legs are one duty.
    duties = batch.take(np.arange(batch.size), np.full(batch.size, 3))
    for rules in ("easa-short-haul", "far117-domestic", "canada"):
        session = Engine(rules).open(schedule, BASES)
        legal = batch.take(np.resize(np.flatnonzero(session.judge(batch).result().status == 0), batch.size))
        for name, action in (
            ("Legal candidates", partial(session.judge, legal)),
            ("Candidates", partial(session.judge, batch, prefixes=False)),
            ("Candidates with dead prefixes", partial(session.judge, batch)),
            ("Previews of duties", partial(session.preview, duties, Piece.DUTY, fresh=True)),
        ):
            yield f"{name} a second, {rules}", batch.size / _median(action, 9, time.process_time)
        yield f"Rosters a second, {rules}", _rosters(rules)
    yield "Rosters a second, examples/agreement", _rosters("examples/agreement/agreement.yaml")


def _rosters(rules: str) -> float:
    """Through the stream of rosters."""
    from benchmarks.rosters import NETWORKS, month
    from legality import Engine
    from legality.stream import Batch

    judge, rng = Engine(rules), random.Random(1)
    rosters = [month(rng, number, NETWORKS.get(rules, NETWORKS["easa-short-haul"])) for number in range(1000)]
    work = [pairing for roster in rosters for pairing in roster.pairings]
    session, weeks = (
        judge.open_rosters([replace(each, pairings=()) for each in rosters], work),
        len(rosters[0].pairings),
    )
    drawn = [[weeks * rng.randrange(len(rosters)) + week for week in range(weeks)] for _ in range(10_000)]
    batch = Batch.of(drawn, (number % len(rosters) for number in range(len(drawn))))
    return batch.size / _median(partial(session.judge, batch), 5, time.process_time)


def _first_plan(schedule: Path, bases: str) -> tuple[float, float]:
    import solver
    from legality import Client, read_schedule
    from legality.service.launch import running_server

    legs, seen = read_schedule(schedule), list[float]()

    def note(progress: solver.Progress) -> None:
        if progress.phase == "bounding":
            seen.append(progress.seconds)
            stop.set()

    with running_server("far117-domestic") as server, Client(server.address, "far117-domestic") as client:
        stop = threading.Event()
        plan = solver.solve(legs, client, bases.split(","), rounds=0, progress=note, stop=stop)
    return seen[0], plan.objective


def first_plans() -> Figures:
    for name, (code, bases) in _MONTHS.items():
        seconds, objective = _first_plan(Path(os.environ["DUTYLINE_DATA"], "bts", f"bts-{code}-2008-01.csv"), bases)
        yield from ((f"{name}'s first plan, s", seconds), (f"{name}'s objective", objective))


def cold() -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        command = ["solve", str(_ROOT / "examples" / "week.csv"), "--rules", "easa-short-haul", "--base", "MAD,BCN,PMI"]
        began, settings = time.monotonic(), {**os.environ, "NUMBA_CACHE_DIR": folder}
        code = "from solver.cli.main import app; app()"
        subprocess.run(
            [sys.executable, "-c", code, *command, "--rounds", "0", "--out", Path(folder, "plan.json")],
            env=settings,
            check=True,
            capture_output=True,
        )
        yield "The week's first plan with nothing compiled, s", time.monotonic() - began


def start() -> Figures:
    """Whole commands, in processor time."""

    def children() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    def run(command: list[str]) -> None:
        # Status 1 is a verdict of illegal.
        if (done := subprocess.run(command, capture_output=True, check=False)).returncode > 1 or not done.stdout:
            sys.exit(done.stderr.decode())

    for words in (
        "legality --help",
        "solver --help",
        "solver solve --help",
        "legality check tests/samples/plan.json --rules easa-short-haul",
        "legality check examples/rosters/january.csv --rules easa",
    ):
        program, *rest = words.split()
        command = [sys.executable, "-c", f"from {program}.cli.main import app; app()", *rest]
        yield f"{words}, s", min(timeit.repeat(partial(run, command), timer=children, repeat=3, number=1))


MEASURES = {"engine": engine, "bulk": bulk, "start": start, "first-plans": first_plans, "cold": cold}


def _taken(folder: Path, measure: str) -> dict[str, float]:
    settings = {**os.environ, "PYTHONPATH": str(folder)}
    command = [sys.executable, "-P", __file__, "--here", measure]
    found: dict[str, float] = json.loads(subprocess.check_output(command, cwd=folder, env=settings))
    return found


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measures", nargs="*", default=["engine", "bulk"], help=", ".join(MEASURES))
    parser.add_argument("--against", type=Path, help="Another checkout, whose kernels are compiled already.")
    parser.add_argument("--here", action="store_true", help="Take one measure in this process, and print it as JSON.")
    given = parser.parse_args(arguments)
    for measure in given.measures:
        if measure not in MEASURES:
            parser.error(f"there is no measure {measure}; choose from {', '.join(MEASURES)}")
        if given.here:
            print(json.dumps(dict(MEASURES[measure]())))
        elif measure == "first-plans" and not os.environ.get("DUTYLINE_DATA"):
            print("skipped: DUTYLINE_DATA is not set, so the real schedules are not at hand")
        else:
            other = _taken(given.against.resolve(), measure) if given.against else {}
            for name, value in _taken(_ROOT, measure).items():
                beside = f" against {other[name]:,.2f}: {value / other[name]:.3f} times" if other else ""
                print(f"{name}: {value:,.2f}{beside}", flush=True)


if __name__ == "__main__":
    main()

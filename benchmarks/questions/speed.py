"""How long the questions take on month-long rosters: medians of processor time, in process and in a server.

It uses only released names, so the same file measures an older checkout. Each is measured in a process of its own.
"""

import argparse
import json
import os
import random
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path

import psutil

from benchmarks.rosters import FIRST, NETWORKS, month
from legality import Client, Engine, Leg, Pairing, Retiming, Roster
from legality.service.launch import running_server

Figures = Iterator[tuple[str, float]]
Calls = Sequence[Callable[[], object]]
_ROOT = Path(__file__).resolve().parents[2]
_AGREEMENT = Path("examples", "agreement", "agreement.yaml")
ASKED, CREWS, RUNS = 10, 1_000, 3
_HOUR = timedelta(hours=1)


def seconds(ask: Callable[[], object]) -> float:
    start = time.process_time()
    ask()
    return time.process_time() - start


def delay(roster: Roster) -> list[Retiming]:
    """The first day of the third trip runs an hour late."""
    legs = roster.pairings[2].legs
    day = [leg for leg in legs if leg.departure < legs[0].departure + 15 * _HOUR]
    return [Retiming(leg.id, leg.departure + _HOUR, leg.arrival + _HOUR) for leg in day]


def open_trip(roster: Roster, there: str) -> Pairing:
    """It reports an hour into the third week's ground duty, standby or airport standby."""
    leaves = next(each.start for each in roster.activities if each.start > FIRST + timedelta(days=17)) + 2 * _HOUR
    out = Leg("out", roster.base, there, leaves, leaves + _HOUR)
    return Pairing("T", roster.base, [out, Leg("back", there, roster.base, leaves + 2 * _HOUR, leaves + 3 * _HOUR)])


def questions(judge: Engine | Client, airports: tuple[str, ...]) -> Iterator[tuple[str, Calls]]:
    rng = random.Random(1)
    rosters = [month(rng, number, airports) for number in range(CREWS)]
    legal = [roster for roster, verdict in zip(rosters, judge.check(rosters[:100]), strict=False) if verdict.legal]
    # This loads the compiled loop, as a server does when it starts.
    for roster in rosters[:30]:
        judge.check([roster])
    yield "check", [partial(judge.check, [each]) for each in legal * 2]
    yield f"check, {CREWS:,} rosters", [partial(judge.check, rosters)] * RUNS
    yield "what_if", [partial(judge.what_if, each, retime=delay(each)) for each in legal[: 2 * ASKED]]
    yield "how_late", [partial(judge.how_late, each, each.pairings[2].legs[0].id) for each in legal[:ASKED]]
    trip = open_trip(rosters[0], airports[1])
    free = [replace(each, activities=[it for it in each.activities if it.kind == "off"]) for each in rosters]
    on_call = [each if at % 7 == 0 else free[at] for at, each in enumerate(rosters)]
    yield f"who_can_fly, {CREWS:,} rosters", [partial(judge.who_can_fly, trip, free)] * RUNS
    yield "the same, with 100 on call", [partial(judge.who_can_fly, trip, on_call)] * RUNS


def in_process() -> Figures:
    for rules, airports in NETWORKS.items():
        for name, calls in questions(Engine(rules), airports):
            yield f"{rules}, {name}", statistics.median(map(seconds, calls))
    rng = random.Random(1)
    rosters = [month(rng, number, NETWORKS["easa-short-haul"]) for number in range(200)]
    calls = [partial(Engine(_AGREEMENT).check, rosters)] * (2 * RUNS + 1)
    yield "agreement, check of 200 that break it", statistics.median(map(seconds, calls))


def in_a_server() -> Figures:
    """The server's own time, and means, since another process's clock is coarse."""
    rules = "easa-short-haul"
    with running_server(rules) as server, Client(server.address, rules) as client:
        process = psutil.Process(server.pid)
        for name, calls in questions(client, NETWORKS[rules]):
            calls[0]()
            start = sum(process.cpu_times()[:2])
            for call in calls:
                call()
            yield f"server, {name}", (sum(process.cpu_times()[:2]) - start) / len(calls)


PLACES = {"process": in_process, "server": in_a_server}


def taken(folder: Path, place: str) -> dict[str, float]:
    command, settings = [sys.executable, "-P", __file__, "--here", place], {**os.environ, "PYTHONPATH": str(folder)}
    found: dict[str, float] = json.loads(subprocess.check_output(command, cwd=folder, env=settings))
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, help="Another checkout, whose kernels are compiled already.")
    parser.add_argument("--only", choices=PLACES, help="Measure in one place.")
    parser.add_argument("--here", choices=PLACES, help="Measure in this process, and print seconds as JSON.")
    given = parser.parse_args()
    if given.here:
        print(json.dumps(dict(PLACES[given.here]())))
        return
    for place in [given.only] if given.only else PLACES:
        other = taken(given.against.resolve(), place) if given.against else {}
        for name, own in taken(_ROOT, place).items():
            beside = f" against {1e3 * other[name]:8,.2f}: {other[name] / own:5.2f} times as fast" if other else ""
            print(f"{name:45} {1e3 * own:8,.2f} ms{beside}", flush=True)


if __name__ == "__main__":
    main()

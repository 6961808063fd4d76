"""How long the questions take on month-long rosters: processor time in process, and the caller's wait over gRPC.

It uses only released names, so the same file measures an older checkout. Each is measured in a process of its own,
and the two take turns at each call, so that a slow spell of the machine falls on both.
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
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from functools import partial
from itertools import groupby
from pathlib import Path
from subprocess import PIPE

from benchmarks.rosters import FIRST, NETWORKS, month
from legality import Client, Engine, Leg, Pairing, Retiming, Roster
from legality.service.launch import running_server

Questions = Iterator[tuple[str, Sequence[Callable[[], object]]]]
_ROOT = Path(__file__).resolve().parents[2]
_AGREEMENT = Path("examples", "agreement", "agreement.yaml")
ASKED, CREWS, RUNS = 10, 1_000, 5
_HOUR = timedelta(hours=1)


def seconds(ask: Callable[[], object], clock: Callable[[], float] = time.process_time) -> float:
    start = clock()
    ask()
    return clock() - start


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


def questions(judge: Engine | Client, airports: tuple[str, ...]) -> Questions:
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


def in_process() -> Questions:
    for rules, airports in NETWORKS.items():
        yield from ((f"{rules}, {name}", calls) for name, calls in questions(Engine(rules), airports))
    rng = random.Random(1)
    rosters = [month(rng, number, NETWORKS["easa-short-haul"]) for number in range(200)]
    yield "agreement, check of 200 that break it", [partial(Engine(_AGREEMENT).check, rosters)] * (2 * RUNS + 1)


def in_a_server() -> Questions:
    rules = "easa-short-haul"
    with running_server(rules) as server, Client(server.address, rules) as client:
        yield from ((f"server, {name}", calls) for name, calls in questions(client, NETWORKS[rules]))


PLACES = {"process": (in_process, time.process_time), "server": (in_a_server, time.perf_counter)}


def answer(place: str) -> None:
    """Make one call for each line that comes in. It is timed the second time, when its code is at hand again."""
    asked, clock = PLACES[place]
    for name, calls in asked():
        for call in calls:
            input()
            call()
            print(json.dumps([name, seconds(call, clock)]), flush=True)


def timings(folder: Path, place: str) -> Iterator[tuple[str, float]]:
    command, settings = [sys.executable, "-P", __file__, "--here", place], {**os.environ, "PYTHONPATH": str(folder)}
    with subprocess.Popen(command, cwd=folder, env=settings, stdin=PIPE, stdout=PIPE, bufsize=0) as process:
        assert process.stdin and process.stdout
        with suppress(BrokenPipeError):
            while process.stdin.write(b"\n") and (line := process.stdout.readline()):
                yield json.loads(line)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, help="Another checkout, whose kernels are compiled already.")
    parser.add_argument("--only", choices=PLACES, help="Measure in one place.")
    parser.add_argument("--here", choices=PLACES, help="Measure in this process, a call for each line of input.")
    given = parser.parse_args()
    if given.here:
        answer(given.here)
        return
    folders = [_ROOT, given.against.resolve()] if given.against else [_ROOT]
    for place in [given.only] if given.only else PLACES:
        turns = zip(*(timings(folder, place) for folder in folders), strict=True)
        for name, calls in groupby(turns, key=lambda turn: turn[0][0]):
            own, *others = (statistics.median(taken for _, taken in side) for side in zip(*calls, strict=True))
            beside = "".join(f" against {1e3 * other:8,.2f}: {other / own:5.2f} times as fast" for other in others)
            print(f"{name:45} {1e3 * own:8,.2f} ms{beside}", flush=True)


if __name__ == "__main__":
    main()

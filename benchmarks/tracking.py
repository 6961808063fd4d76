"""Tracking month-long rosters through a server: one update beside a check of all, and memory over a long feed."""

import random
import statistics
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from typing import Any

import psutil

from benchmarks.flags import parser_for
from benchmarks.rosters import FIRST, NETWORKS, month
from legality import Client, Leg, Roster, Tracker, Update
from legality.service.launch import running_server

RULES, SINGLES, BATCHES, CREWS_IN_A_BATCH = "easa", 40, 20, 15
_NOW = FIRST + timedelta(days=15)


def crews(count: int) -> list[Roster]:
    """Two pilots share each line, so every update touches two rosters."""
    rng, found = random.Random(1), list[Roster]()
    for number in range(count // 2):
        line = month(rng, number, NETWORKS["easa-short-haul"])
        trips = [replace(it, legs=[replace(leg, id=f"{number}{leg.id}") for leg in it.legs]) for it in line.pairings]
        found += (replace(line, id=f"{seat}{number}", pairings=trips) for seat in "CF")
    return found


def delay(rng: random.Random, roster: Roster) -> Update:
    """Of one of the day's legs. A third of them are over half an hour."""
    today: list[Leg] = [leg for it in roster.pairings for leg in it.legs if leg.departure.date() == _NOW.date()]
    leg = rng.choice(today)
    return Update(leg.id, "expected", leg.departure + timedelta(minutes=1 + round(rng.expovariate(1 / 27))))


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--rosters", type=int, default=5_000)
    parser.add_argument("--updates", type=int, default=100_000)
    flags, rng = parser.parse_args(), random.Random(2)
    rosters = crews(flags.rosters)
    with running_server(RULES) as server, Client(server.address, RULES, timeout=600) as client:
        process = psutil.Process(server.pid)

        def timed(call: Callable[..., Any], *arguments: object) -> tuple[Any, float, float]:
            """Its result, its seconds, and those of processor time on both sides."""
            began = time.perf_counter(), time.process_time() + sum(process.cpu_times()[:2])
            result = call(*arguments)
            ended = time.perf_counter(), time.process_time() + sum(process.cpu_times()[:2])
            return result, ended[0] - began[0], ended[1] - began[1]

        with Tracker(client, rosters[:400], _NOW) as warm:
            warm.update([delay(rng, each) for each in rosters[:40]])
        _, *whole = timed(client.check, rosters)
        tracker, *opening = timed(Tracker, client, rosters, _NOW)
        print(f"Checking {len(rosters):,} rosters: {whole[0]:.1f} s, {whole[1]:.1f} s of processor time")
        print(f"Opening the stream: {opening[0]:.1f} s, {opening[1]:.1f} s, with {len(tracker.alerts):,} alerts")
        singles = [timed(tracker.update, [delay(rng, rng.choice(rosters))]) for _ in range(SINGLES)]
        for name, pick in (("median", statistics.median), ("mean", statistics.mean), ("slowest", max)):
            wall, own = (pick([each[at] for each in singles]) for at in (1, 2))
            shares = f"1/{whole[0] / wall:.0f} and 1/{whole[1] / own:.0f} of checking all"
            print(f"One update, {name} of {SINGLES}: {1000 * wall:.0f} ms, {1000 * own:.0f} ms: {shares}")
        size, disrupted = flags.updates // BATCHES, rosters[: 20 * CREWS_IN_A_BATCH : 2]
        for batch in range(1, BATCHES + 1):
            some = rng.sample(disrupted, CREWS_IN_A_BATCH)
            tracker.update([delay(rng, rng.choice(some)) for _ in range(size)])
            if batch == 1 or not batch % (BATCHES // 4):
                server_mb, own_mb = (each.memory_info().rss >> 20 for each in (process, psutil.Process()))
                print(f"After {batch * size:,} updates: {server_mb} MB in the server, {own_mb} MB in the client")
        tracker.close()


if __name__ == "__main__":
    main()

"""The stream's rate beside that of the same engine in process, and the round trip of a small batch."""

import statistics
import time
from collections.abc import Sequence
from contextlib import closing

import numpy as np

from benchmarks.engine import RULESETS, candidates
from benchmarks.flags import parser_for
from examples.airline import BASES, generate
from legality import Client, Engine
from legality.memory import keep_freed_memory
from legality.service.launch import running_server
from legality.stream import Batch, Session

TARGET = 0.7
_CANDIDATES, _TURNS = 100_000, 7


def seconds(session: Session, batches: Sequence[Batch]) -> float:
    start = time.perf_counter()
    for future in [session.judge(batch, prefixes=False) for batch in batches]:
        future.result()
    return time.perf_counter() - start


def medians(sessions: Sequence[Session], batches: Sequence[Batch], turns: int) -> list[float]:
    """The sessions take turns, so that a busy machine slows them alike. The first turn only warms up."""
    times = [[seconds(session, batches) for session in sessions] for _ in range(turns + 1)]
    return [statistics.median(column) for column in zip(*times[1:], strict=True)]


def main() -> None:
    # As the server does, or the stream would be credited with the allocator's gain.
    keep_freed_memory()
    schedule = generate(3000, 1)
    everything = candidates(schedule, _CANDIDATES, 1)
    with running_server(*RULESETS) as server:
        for rules in RULESETS:
            with Client(server.address, rules) as client, closing(client.open(schedule, BASES)) as remote:
                sessions = Engine(rules).open(schedule, BASES), remote
                for size in (1_000, 5_000, 20_000):
                    batches = [everything.take(rows) for rows in np.arange(_CANDIDATES).reshape(-1, size)]
                    here, there = medians(sessions, batches, _TURNS)
                    print(
                        f"{rules}, batches of {size:,}: {_CANDIDATES / here:,.0f} pairings a second in process, "
                        f"{_CANDIDATES / there:,.0f} on the stream: {here / there:.0%} (target {TARGET:.0%})"
                    )
                here, there = medians(sessions, [everything.take(np.arange(50))], 200)
                print(f"{rules}, one batch of 50: {here * 1e3:.2f} ms in process, {there * 1e3:.2f} ms on the stream")


if __name__ == "__main__":
    parser_for(__doc__).parse_args()
    main()

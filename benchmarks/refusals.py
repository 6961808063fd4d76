"""How soon a server refuses bad HTTP requests, and what each kind does meanwhile to a caller over gRPC."""

import gzip
import http.client
import json
import statistics
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime, timedelta

from benchmarks.flags import parser_for
from legality import Client, Leg, Pairing
from legality.service.launch import running_server
from legality.service.rpcs.table import CHECK
from legality.service.wire import limits

RULES, SECONDS, WARM_UP = "easa", 3, 100
_AT, _HOUR = datetime(2027, 1, 11, 8, tzinfo=UTC), timedelta(hours=1)
_LEGS = [Leg("A", "MAD", "BCN", _AT, _AT + _HOUR), Leg("B", "BCN", "MAD", _AT + 2 * _HOUR, _AT + 3 * _HOUR)]
TRIP = Pairing("P", "MAD", _LEGS)


def loads() -> dict[str, tuple[int, bytes, dict[str, str]]]:
    """For each kind of request: how many callers repeat it, its body and its headers."""
    leg = {"origin": "MAD", "destination": "BCN", "departure": "2027-01-11T08:00:00Z"}
    large = json.dumps({"pairings": [{"legs": [leg] * 10}] * 1200, "explian": True}).encode()
    bomb = gzip.compress(b" " * (limits.MESSAGE_BYTES + 1))
    return {
        "none": (0, b"", {}),
        "stalled body": (limits.CALLS, b"{", {"content-length": "100"}),
        "oversized": (1, b"", {"content-length": str(1 << 30)}),
        "oversized in gzip": (1, bomb, {"content-encoding": "gzip"}),
        "malformed": (1, b'{"rules": ', {}),
        "misspelt at the end of 1 MB": (1, large, {}),
    }


def measure(client: Client, address: str, callers: int, body: bytes, headers: dict[str, str]) -> str:
    done, waits, statuses, checks = threading.Event(), list[float](), Counter[int](), list[float]()

    def repeat() -> None:
        while not done.is_set():
            began = time.perf_counter()
            with closing(http.client.HTTPConnection(address, timeout=60)) as connection:
                connection.request("POST", CHECK.path, body, {"content-type": "application/json", **headers})
                statuses[connection.getresponse().status] += 1
            waits.append(time.perf_counter() - began)

    with ThreadPoolExecutor(callers + 1) as threads:
        repeating, end = [threads.submit(repeat) for _ in range(callers)], time.perf_counter() + SECONDS
        try:
            while (began := time.perf_counter()) < end:
                client.check([TRIP])
                checks.append(time.perf_counter() - began)
        finally:
            done.set()
        for each in repeating:
            each.result()
    refused = f"; statuses {dict(statuses)} after {1000 * statistics.median(waits):,.0f} ms" if waits else ""
    return f"gRPC median {1000 * statistics.median(checks):.1f} ms, worst {1000 * max(checks):.0f} ms{refused}"


def main() -> None:
    parser_for(__doc__).parse_args()
    with (
        running_server(RULES, args=["--http-port", "0"]) as server,
        Client(server.address, RULES, patience=0) as client,
    ):
        for _ in range(WARM_UP):
            client.check([TRIP])
        for name, load in loads().items():
            print(f"{name}: {measure(client, server.http_address, *load)}", flush=True)


if __name__ == "__main__":
    main()

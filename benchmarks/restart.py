"""Two replicas are restarted in turn under load. The callers follow health checks, and never try a call twice."""

import http.client
import itertools
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import grpc
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub

from benchmarks.flags import parser_for
from benchmarks.refusals import RULES, TRIP
from legality.service.launch import running_server
from legality.service.rpcs.table import CHECK
from legality.service.v1.model_pb2 import Rules
from legality.service.v1.service_pb2_grpc import LegalityServiceStub
from legality.service.wire import messages
from legality.service.wire.json_form import write_json

PROBE_SECONDS, CALLERS = 0.5, 2
_OPTIONS = (("grpc.enable_retries", 0), ("grpc.enable_http_proxy", 0))


class Replica:
    """For each transport, whether its last health check passed, and a way to ask that says if a verdict came."""

    def __init__(self, stack: ExitStack, delay: float, workers: int) -> None:
        flags = ["--http-port", "0", "--shutdown-delay", str(delay), "--workers", str(workers)]
        self.server = stack.enter_context(running_server(RULES, args=flags))
        self._channel = stack.enter_context(grpc.insecure_channel(self.server.address, _OPTIONS))
        self._request = CHECK.request(rules=Rules(ruleset=RULES))
        messages.write_pairing(self._request.pairings.add(), TRIP)
        self.healthy = {"grpc": True, "http": True}
        self.ask = {"grpc": self._over_grpc, "http": self._over_http}

    def probe(self) -> None:
        def over_grpc() -> bool:
            found = HealthStub(self._channel).Check(HealthCheckRequest(), timeout=30)
            return bool(found.status == HealthCheckResponse.SERVING)

        self.healthy = {"grpc": _passes(over_grpc), "http": _passes(lambda: b'"SERVING' in self._send("/healthz"))}

    def _over_grpc(self) -> bool:
        return LegalityServiceStub(self._channel).Check(self._request, timeout=30).verdicts[0].legal

    def _over_http(self) -> bool:
        return b'"legal":true' in self._send(CHECK.path, write_json(self._request))

    def _send(self, path: str, body: bytes | None = None) -> bytes:
        with closing(http.client.HTTPConnection(self.server.http_address, timeout=30)) as connection:
            connection.request("POST" if body else "GET", path, body, {"content-type": "application/json"})
            return connection.getresponse().read()


def _passes(action: Callable[[], bool]) -> bool:
    try:
        return action()
    except (grpc.RpcError, OSError, http.client.HTTPException):
        return False


def restart_in_turn(delay: float, rounds: int = 1, workers: int = 1) -> Counter[tuple[str, bool]]:
    """The calls, by their transport and by whether they were answered."""
    done = threading.Event()
    with ExitStack() as stack, ThreadPoolExecutor(2 * CALLERS + 1) as threads:
        replicas = [Replica(stack, delay, workers) for _ in range(2)]

        def probe() -> None:
            while not done.wait(PROBE_SECONDS):
                for replica in replicas:
                    replica.probe()

        def call(transport: str) -> Counter[tuple[str, bool]]:
            counts = Counter[tuple[str, bool]]()
            for turn in itertools.takewhile(lambda _: not done.is_set(), itertools.count()):
                healthy = [each for each in replicas if each.healthy[transport]]
                counts[transport, bool(healthy) and _passes(healthy[turn % len(healthy)].ask[transport])] += 1
            return counts

        probing, calling = threads.submit(probe), [threads.submit(call, it) for it in ("grpc", "http") * CALLERS]
        try:
            for number in (0, 1) * rounds:
                time.sleep(1)
                replicas[number].server.process.terminate()
                replicas[number].server.process.wait()
                replicas[number] = Replica(stack, delay, workers)
            time.sleep(1)
        finally:
            done.set()
        probing.result()
        return sum((each.result() for each in calling), Counter())


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--delay", type=float, default=3, help="each server's --shutdown-delay")
    parser.add_argument("--rounds", type=int, default=2, help="how often each replica is restarted")
    parser.add_argument("--workers", type=int, default=1, help="each server's --workers")
    given = parser.parse_args()
    counts = restart_in_turn(given.delay, given.rounds, given.workers)
    for transport in ("grpc", "http"):
        print(f"{transport}: {counts[transport, True]:,} calls answered, {counts[transport, False]:,} lost")


if __name__ == "__main__":
    main()

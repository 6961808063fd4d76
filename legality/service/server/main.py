"""Running a server until it is told to stop."""

import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from logging import INFO, WARNING

from legality.errors import Code
from legality.service.server.process import ServerProcess
from legality.service.server.running.logs import log, start_logging
from legality.service.server.running.metrics import serve_metrics
from legality.service.server.running.settings import ServerSettings
from legality.service.server.running.sockets import bind
from legality.service.server.signals import Signals
from legality.service.server.workers import supervise
from legality.service.wire.addresses import is_loopback, join


def run(settings: ServerSettings, announce: Callable[[str, str | None], None]) -> None:
    """`announce` is given the addresses for gRPC and for HTTP, once calls are answered there."""
    start_logging(settings.log_level)
    listening = threading.Event()

    def ready(port: int, http_port: int | None, metrics: str | None) -> None:
        address, http = join(settings.host, port), None if http_port is None else join(settings.host, http_port)
        listening.set()
        addresses = {"address": address, "http": http, "metrics": metrics}
        log(INFO, "listening", None, **addresses, tls=bool(settings.tls_cert), workers=settings.workers)
        if not (is_loopback(settings.host) or settings.tokens or settings.tls_client_ca):
            log(WARNING, "open_to_all", problem="whoever can connect may use every ruleset; add --tokens")
        announce(address, http)

    def is_serving() -> bool:
        return listening.is_set() and not signals.stopping

    # Binding alone first finds another server on a port, even one whose workers would share it with ours.
    bind(settings.host, settings.port, "--port", shared=False).close()
    if settings.http_port:
        bind(settings.host, settings.http_port, "--http-port", shared=False).close()
    if settings.workers == 1:
        process, metrics, signals = ServerProcess(settings), serve_metrics(settings, is_serving), Signals()
        process.serve(signals, lambda port, http_port: ready(port, http_port, metrics))
    elif sys.platform != "linux":
        raise Code.MISSING_PACKAGE.error("--workers needs Linux", "run several servers behind a load balancer instead")
    else:
        with ExitStack() as reserved:

            def reserve(port: int, flag: str) -> int:
                return int(reserved.enter_context(bind(settings.host, port, flag, shared=True)).getsockname()[1])

            http = None if settings.http_port is None else reserve(settings.http_port, "--http-port")
            bound, signals = replace(settings, port=reserve(settings.port, "--port"), http_port=http), Signals()
            supervise(bound, signals, is_serving, lambda metrics: ready(bound.port, http, metrics))

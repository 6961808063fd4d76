"""One process that answers calls."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from logging import INFO, WARNING
from queue import Empty, SimpleQueue
from typing import Any

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from legality.engine.evaluation.compiled.loading import load_if_compiled
from legality.errors import Code
from legality.memory import keep_freed_memory
from legality.model.version import ENGINE_VERSION
from legality.service.rpcs.table import SERVICE
from legality.service.server.calls.admission import Admission
from legality.service.server.calls.decisions import DecisionLog
from legality.service.server.calls.dispatch import Dispatcher
from legality.service.server.calls.grpc_transport import Gate, handlers
from legality.service.server.calls.http_listener import HttpListener
from legality.service.server.calls.http_transport import HttpTransport
from legality.service.server.calls.lanes import Lanes
from legality.service.server.rulesets.catalog import Catalog
from legality.service.server.running import metrics
from legality.service.server.running.logs import log
from legality.service.server.running.reloading import Reloading
from legality.service.server.running.settings import ServerSettings
from legality.service.server.running.sockets import bind
from legality.service.server.running.tls import Certificate, credentials
from legality.service.server.running.tokens import Tokens
from legality.service.server.running.watchdog import Watchdog
from legality.service.server.signals import Signals
from legality.service.wire import limits
from legality.service.wire.addresses import join

_OPEN_SERVICES = (health.SERVICE_NAME, reflection.SERVICE_NAME)
_OPTIONS = (
    ("grpc.max_receive_message_length", limits.MESSAGE_BYTES),
    # These find a client whose machine vanished, and let a client look for the server in the same way.
    ("grpc.keepalive_time_ms", 30_000),
    ("grpc.keepalive_timeout_ms", 30_000),
    ("grpc.http2.ping_timeout_ms", 30_000),
    ("grpc.keepalive_permit_without_calls", 1),
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.http2.min_ping_interval_without_data_ms", 4_000),
)


class ServerProcess:
    """Making one reads every file, so that a bad one is refused before anything listens."""

    def __init__(self, settings: ServerSettings) -> None:
        keep_freed_memory()
        self._settings, self._watchdog = settings, Watchdog(settings.plugin_timeout)
        path = settings.tokens
        tokens = Reloading("tokens", partial(Tokens, path), lambda loaded: loaded.faults) if path else None
        self._certificate = Reloading("certificate", lambda _: Certificate(settings)) if settings.tls_cert else None
        self._catalog = Catalog(settings, self._watchdog)
        self._decisions = DecisionLog(settings.decision_log) if settings.decision_log else None
        self._admission = Admission(tokens)
        self._lanes = Lanes(self._admission, settings.max_streams)
        self._files: list[Reloading[Any]] = [each for each in (tokens, self._certificate) if each]
        self._files += self._catalog.rulesets.values()

    def serve(self, signals: Signals, ready: Callable[[int, int | None], None]) -> None:
        """Answer until the order to stop and for the delay after it, and then drain. `ready` is given both ports."""
        settings = self._settings
        options = (*_OPTIONS, ("grpc.so_reuseport", int(settings.workers > 1)))
        gate = Gate(self._admission, self._lanes, _OPEN_SERVICES)
        dispatcher = Dispatcher(self._catalog, self._admission, self._decisions, settings.max_streams)
        # The gate gives each call a thread, so this pool stays idle.
        server = grpc.server(ThreadPoolExecutor(1), [handlers(dispatcher)], [gate], options)
        checks = health.HealthServicer()
        checks.set(SERVICE, health_pb2.HealthCheckResponse.SERVING)
        health_pb2_grpc.add_HealthServicer_to_server(checks, server)
        reflection.enable_server_reflection([SERVICE, *_OPEN_SERVICES], server)
        port = self._listen(server, join(settings.host, settings.port))
        http = self._listen_for_http(dispatcher, lambda: not signals.stopping)
        server.start()
        threading.Thread(target=load_if_compiled, name="loading the evaluator", daemon=True).start()
        try:
            for ruleset in self._catalog.rulesets.values():
                log(INFO, "loaded", None, subject=ruleset.subject, **ruleset.current.summary())
            self._catalog.warn_of_plugins()
            self._catalog.publish_revisions()
            metrics.VERSION.labels(ENGINE_VERSION).set(1)
            ready(port, http.port if http else None)
            self._obey(signals, checks.enter_graceful_shutdown)
        finally:
            checks.enter_graceful_shutdown()
            self._drain(server, http)

    def _listen_for_http(self, dispatcher: Dispatcher, is_serving: Callable[[], bool]) -> HttpListener | None:
        settings, certificate = self._settings, self._certificate
        if settings.http_port is None:
            return None
        transport = HttpTransport(dispatcher, self._admission, self._lanes, settings.cors_origin or (), is_serving)
        bound = bind(settings.host, settings.http_port, "--http-port", shared=settings.workers > 1)
        return HttpListener(bound, transport.handle, lambda: certificate.current.for_http if certificate else None)

    def _listen(self, server: grpc.Server, address: str) -> int:
        try:
            if self._certificate:
                return server.add_secure_port(address, credentials(self._certificate))
            return server.add_insecure_port(address)
        except RuntimeError:
            raise Code.SERVER_FAILED.error(
                f"cannot listen on {address}", "stop what uses it, or choose another --port"
            ) from None

    def _obey(self, signals: Signals, report_unhealthy: Callable[[], None]) -> None:
        """Each subject is watched by its own thread, so a slow reload delays neither another nor a stop."""
        nudges: list[SimpleQueue[bool]] = [SimpleQueue() for _ in self._files]
        for file, nudge in zip(self._files, nudges, strict=True):
            threading.Thread(target=self._watch, args=(file, nudge), name="reload", daemon=True).start()
        end, delay = math.inf, self._settings.shutdown_delay
        while (left := end - time.monotonic()) > 0:
            if (order := signals.next(min(0.5, left))) == "stop" and end == math.inf:
                report_unhealthy()
                log(INFO, "unhealthy", seconds=delay)
                end = time.monotonic() + delay
            self._catalog.forget_unused()
            self._lanes.expel_revoked()
            for nudge in nudges if order == "reload" else ():
                nudge.put(True)

    def _watch(self, file: Reloading[Any], nudge: SimpleQueue[bool]) -> None:
        while not self._admission.draining:
            try:
                force = nudge.get(timeout=self._settings.reload_interval or None)
            except Empty:
                force = False
            file.poll(force)
            self._catalog.publish_revisions()

    def _drain(self, server: grpc.Server, http: HttpListener | None) -> None:
        began, seconds = time.monotonic(), self._settings.drain_timeout
        log(INFO, "draining")
        self._admission.draining = True
        server.stop(seconds)
        closing = http.stop(seconds) if http else None
        finished = self._admission.wait_until_idle(seconds)
        finished = (closing is None or closing.result()) and finished
        # What is left is answers on their way out, and health watchers, who would stay for ever.
        server.stop(1 if finished else 0).wait()
        self._watchdog.release_callers()
        log(INFO if finished else WARNING, "stopped", drained=finished, seconds=round(time.monotonic() - began, 3))

"""Prometheus metrics. Workers keep theirs in files, which their parent adds up."""

from collections.abc import Callable, Iterable
from typing import Any

from prometheus_client import REGISTRY, CollectorRegistry, Counter, Gauge, Histogram, start_http_server

from legality.engine.evaluation.compiled import fallbacks
from legality.errors import Code
from legality.service.server.running import health
from legality.service.server.running.settings import ServerSettings
from legality.service.wire.addresses import join

# Each worker sets its own to 1, so each of these counts workers.
VERSION = Gauge("dutyline_build_info", "Workers that run this version.", ["version"], multiprocess_mode="livesum")
REVISIONS = Gauge(
    "dutyline_ruleset_info",
    "Workers that serve this revision.",
    ["ruleset", "operator", "revision"],
    multiprocess_mode="livesum",
)
CALLS = Counter("dutyline_calls", "Calls that have ended.", ["method", "code"])
SECONDS = Histogram(
    "dutyline_call_seconds",
    "How long calls took, streams aside.",
    ["method"],
    buckets=(0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60),
)
VERDICTS = Counter("dutyline_verdicts", "Verdicts in answers, streams aside.", ["method", "ruleset", "outcome"])
STREAMS = Gauge("dutyline_streams", "Bulk streams that are open.", multiprocess_mode="livesum")
CANDIDATES = Counter("dutyline_candidates", "Sequences judged or previewed on streams.", ["outcome"])
FALLBACKS = Counter("dutyline_numpy_fallbacks", "Batches that NumPy evaluated, wholly or in part.", ["cause"])
fallbacks.listeners.append(lambda cause: FALLBACKS.labels(cause.value).inc())
RELOADS = Counter("dutyline_reloads", "Changed files that were put in service.", ["subject"])
STALE = Gauge(
    "dutyline_reload_failing",
    "1 while a changed file is broken, and its old content is still in service.",
    ["subject"],
    multiprocess_mode="livemax",
)


def serve_metrics(
    settings: ServerSettings, is_serving: Callable[[], bool], registry: CollectorRegistry = REGISTRY
) -> str | None:
    """The address that they are served on, if they were asked for. A probe with no certificate finds health there."""
    host, port = settings.metrics_host.strip("[]"), settings.metrics_port
    if port is None:
        return None
    try:
        server, _ = start_http_server(port, host, registry)
    except OSError as error:
        raise Code.SERVER_FAILED.error(
            f"cannot serve metrics on {join(host, port)} ({error.strerror})", "choose another --metrics-port"
        ) from None
    page: Any = server.get_app()

    def with_health(request: dict[str, Any], respond: Any) -> Iterable[bytes]:
        if request["PATH_INFO"] != health.PATH:
            return list(page(request, respond))
        status, body = health.report(is_serving())
        respond(f"{status.value} {status.phrase}", [("Content-Type", "application/json")])
        return [body]

    server.set_app(with_health)
    return join(host, server.server_port)

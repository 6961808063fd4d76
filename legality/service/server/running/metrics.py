"""Prometheus metrics. Workers keep theirs in files, which their parent adds up."""

from prometheus_client import REGISTRY, CollectorRegistry, Counter, Gauge, Histogram, start_http_server

from legality.engine.evaluation.compiled import fallbacks
from legality.errors import Code
from legality.service.server.running.settings import ServerSettings
from legality.service.wire.addresses import join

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


def serve_metrics(settings: ServerSettings, registry: CollectorRegistry = REGISTRY) -> str | None:
    """The address that they are served on, if they were asked for."""
    host, port = settings.metrics_host.strip("[]"), settings.metrics_port
    if port is None:
        return None
    try:
        server, _ = start_http_server(port, host, registry)
    except OSError as error:
        raise Code.SERVER_FAILED.error(
            f"cannot serve metrics on {join(host, port)} ({error.strerror})", "choose another --metrics-port"
        ) from None
    return join(host, server.server_port)

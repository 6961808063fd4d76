"""`legality serve`."""

from legality.service.server.settings import Settings


def serve(settings: Settings) -> None:
    """Answer questions of legality over gRPC.

    Each flag can also be set in the environment: --tls-key as DUTYLINE_SERVE_TLS_KEY, and R as DUTYLINE_SERVE_RULES.
    """
    from legality.service.server.main import run

    run(settings, lambda address: print(f"listening on {address}", flush=True))

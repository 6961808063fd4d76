"""`legality serve`."""

import sys

from legality.service.server.running.settings import ServerSettings
from legality.terminal.server import quieten_grpc


def serve(settings: ServerSettings) -> None:
    """Answer questions of legality over gRPC, and with --http-port over HTTP too.

    Each flag can also be set in the environment: --tls-key as DUTYLINE_SERVE_TLS_KEY, and R as DUTYLINE_SERVE_RULES.

    Example: legality serve easa-short-haul far117-domestic --port 50051
    """
    quieten_grpc()
    from legality.service.server.main import run

    stdout = sys.stdout

    def announce(address: str, http: str | None) -> None:
        print(f"listening on {address}" + (f"\nhttp on {http}" if http else ""), file=stdout, flush=True)

    run(settings, announce)

"""Running a server until it is told to stop."""

import signal
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import grpc

from legality.errors import ServiceError
from legality.service import limits
from legality.service.allocator import keep_freed_memory
from legality.service.catalog import Catalog
from legality.service.servicer import Servicer
from legality.service.v1.service_pb2_grpc import add_LegalityServiceServicer_to_server

_CALLS = 256
_OPTIONS = (
    ("grpc.max_receive_message_length", limits.MESSAGE_BYTES),
    ("grpc.so_reuseport", 0),
    ("grpc.keepalive_permit_without_calls", 1),
    ("grpc.http2.min_ping_interval_without_data_ms", 4_000),
)


def run(catalog: Catalog, port: int, announce: Callable[[str], None]) -> None:
    keep_freed_memory()
    server = grpc.server(ThreadPoolExecutor(_CALLS), options=_OPTIONS, maximum_concurrent_rpcs=_CALLS)
    add_LegalityServiceServicer_to_server(Servicer(catalog), server)
    try:
        port = server.add_insecure_port(f"127.0.0.1:{port}")
    except RuntimeError:
        raise ServiceError(f"cannot listen on 127.0.0.1:{port}; stop what uses it, or choose another --port") from None
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stop.set())
    server.start()
    announce(f"127.0.0.1:{port}")
    stop.wait()
    server.stop(2).wait()

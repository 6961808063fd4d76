"""Taking a port."""

import socket

from legality.errors import Code
from legality.service.wire.addresses import join


def bind(host: str, port: int, flag: str, shared: bool) -> socket.socket:
    """Workers listen on one port that is `shared`."""
    bound = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    try:
        bound.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        if shared:
            bound.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
        bound.bind((host.strip("[]"), port))
    except OSError as error:
        bound.close()
        raise Code.SERVER_FAILED.error(
            f"cannot listen on {join(host, port)} ({error.strerror})", f"check --host, or choose another {flag}"
        ) from None
    return bound

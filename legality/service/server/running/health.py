"""The health check over HTTP, which both the HTTP port and the metrics' port answer."""

from http import HTTPStatus

PATH = "/healthz"


def report(is_serving: bool) -> tuple[HTTPStatus, bytes]:
    """In the words of gRPC's health service."""
    if is_serving:
        return HTTPStatus.OK, b'{"status":"SERVING"}\n'
    return HTTPStatus.SERVICE_UNAVAILABLE, b'{"status":"NOT_SERVING"}\n'

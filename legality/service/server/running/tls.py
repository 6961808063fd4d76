"""The server's certificate, which can be renewed while it runs."""

import ssl

import grpc

from legality.service.server.running.reloading import Reloading
from legality.service.server.running.settings import ServerSettings
from legality.service.wire.certificates import read_authority, read_identity


class Certificate:
    def __init__(self, settings: ServerSettings) -> None:
        assert settings.tls_cert is not None and settings.tls_key is not None
        self.paths = [path for path in (settings.tls_cert, settings.tls_key, settings.tls_client_ca) if path]
        self.clients = read_authority(settings.tls_client_ca) if settings.tls_client_ca else None
        identity = read_identity(settings.tls_cert, settings.tls_key)
        self.configuration = grpc.ssl_server_certificate_configuration([identity], self.clients)
        self.for_http = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.for_http.load_cert_chain(settings.tls_cert, settings.tls_key)
        self.for_http.set_alpn_protocols(["http/1.1"])
        if self.clients:
            self.for_http.load_verify_locations(cadata=self.clients.decode())
            self.for_http.verify_mode = ssl.CERT_REQUIRED

    def summary(self) -> dict[str, object]:
        return {"mutual": self.clients is not None}


def credentials(certificate: Reloading[Certificate]) -> grpc.ServerCredentials:
    first = certificate.current
    return grpc.dynamic_ssl_server_credentials(
        first.configuration, lambda: certificate.current.configuration, first.clients is not None
    )

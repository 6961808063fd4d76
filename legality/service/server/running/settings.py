"""The flags of `legality serve`. Each can also be set in the environment."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from legality.errors import Code
from legality.service.wire.addresses import is_loopback

# Not plain DUTYLINE_, since Kubernetes sets DUTYLINE_PORT for any service named dutyline.
ENVIRONMENT = "DUTYLINE_SERVE_"
# As a browser writes it, which is without a usual port.
_ORIGIN = re.compile(r"(?!http://.*:80$|https://.*:443$)[a-z][a-z0-9+.-]*://([a-z0-9._-]+|\[[0-9a-f:]+\])(:[0-9]+)?")


def _flag(name: str, panel: str, help: str, **more: Any) -> Any:
    variable = ENVIRONMENT + name.upper().replace("-", "_")
    return typer.Option(f"--{name}", help=help, envvar=variable, show_envvar=False, rich_help_panel=panel, **more)


def _file(name: str, panel: str, help: str) -> Any:
    return _flag(name, panel, help, metavar="FILE")


def _seconds(name: str, help: str) -> Any:
    return _flag(name, "Operation", help, metavar="SECONDS", min=0, max=86_400)


@dataclass(frozen=True)
class ServerSettings:
    rules: Annotated[
        list[str],
        typer.Argument(
            metavar="R...",
            help="Shipped rulesets' names, or YAML files.",
            envvar=f"{ENVIRONMENT}RULES",
            show_envvar=False,
        ),
    ]
    plugin: Annotated[list[Path] | None, _file("plugin", "Rules", "Add a Python plugin.")] = None
    airports: Annotated[Path | None, _file("airports", "Rules", "A CSV file of code,zone.")] = None

    host: Annotated[str, _flag("host", "Access", "The address to listen on.", metavar="HOST")] = "127.0.0.1"
    port: Annotated[int, _flag("port", "Access", "0 picks a free port.", metavar="N", min=0, max=65535)] = 50051
    http_port: Annotated[
        int | None, _flag("http-port", "Access", "Also answer HTTP and JSON here.", metavar="N", min=0, max=65535)
    ] = None
    cors_origin: Annotated[
        list[str] | None, _flag("cors-origin", "Access", "Let web pages from this origin call.", metavar="ORIGIN")
    ] = None
    tls_cert: Annotated[Path | None, _file("tls-cert", "Access", "The server's certificate chain, in PEM.")] = None
    tls_key: Annotated[Path | None, _file("tls-key", "Access", "Its private key, in PEM.")] = None
    tls_client_ca: Annotated[
        Path | None, _file("tls-client-ca", "Access", "Admit only clients whose certificate this authority signed.")
    ] = None
    tokens: Annotated[Path | None, _file("tokens", "Access", "Admit only the bearer tokens listed here.")] = None
    allow_plaintext: Annotated[bool, _flag("allow-plaintext", "Access", "Listen beyond loopback without TLS.")] = False

    workers: Annotated[int, _flag("workers", "Operation", "Processes to run.", metavar="N", min=1, max=256)] = 1
    max_streams: Annotated[
        int, _flag("max-streams", "Operation", "Bulk streams for each worker.", metavar="N", min=1, max=1024)
    ] = 64
    reload_interval: Annotated[
        float, _seconds("reload-interval", "How often to look for changed files. With 0, only SIGHUP reloads.")
    ] = 1
    plugin_timeout: Annotated[float, _seconds("plugin-timeout", "How long an answer that uses plugins may take.")] = 60
    shutdown_delay: Annotated[
        float, _seconds("shutdown-delay", "How long to go on answering after SIGTERM, while health checks fail.")
    ] = 0
    drain_timeout: Annotated[float, _seconds("drain-timeout", "How long the calls in hand may go on after that.")] = 10

    decision_log: Annotated[Path | None, _file("decision-log", "Records", "Append each question and answer.")] = None
    metrics_port: Annotated[
        int | None, _flag("metrics-port", "Records", "Serve Prometheus metrics here.", metavar="N", min=0, max=65535)
    ] = None
    metrics_host: Annotated[
        str, _flag("metrics-host", "Records", "The address for metrics, which need no token.", metavar="HOST")
    ] = "127.0.0.1"
    log_level: Annotated[
        Literal["debug", "info", "warning", "error"], _flag("log-level", "Records", "debug logs every call.")
    ] = "info"

    def __post_init__(self) -> None:
        if (self.tls_cert is None) != (self.tls_key is None) or (self.tls_client_ca and not self.tls_cert):
            raise Code.BAD_ARGUMENTS.error(
                "TLS needs the server's certificate and its key", "give both --tls-cert and --tls-key"
            )
        if not (is_loopback(self.host) or self.tls_cert or self.allow_plaintext):
            raise Code.INSECURE.error(
                f"--host {self.host} would carry rosters and tokens over the network unencrypted",
                "add --tls-cert and --tls-key, or --allow-plaintext if something else encrypts them",
            )
        if self.http_port and self.http_port in (self.port, self.metrics_port):
            raise Code.BAD_ARGUMENTS.error("--http-port is the same as another port", "give each its own")
        for origin in self.cors_origin or ():
            if self.http_port is None:
                raise Code.BAD_ARGUMENTS.error("--cors-origin is for callers over HTTP", "add --http-port")
            if not _ORIGIN.fullmatch(origin):
                cure = "write it in lower case, with no path, wildcard or usual port, as in https://crew.example.com"
                raise Code.BAD_VALUE.error("no browser sends this origin", cure, f"--cors-origin {origin}")
        log, given = self.decision_log, [each for name, each in vars(self).items() if name != "decision_log"]
        read = [path for each in given for path in (each if isinstance(each, list | tuple) else [each])]
        if log and any(isinstance(path, Path | str) and Path(path).resolve() == log.resolve() for path in read):
            raise Code.WOULD_OVERWRITE.error(
                f"--decision-log {log} is also one of the server's inputs", "name another file"
            )
        if not self.plugin_timeout > 0:
            raise Code.BAD_VALUE.error(
                "--plugin-timeout leaves no time for any answer", "give a number of seconds above 0"
            )

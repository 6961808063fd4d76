"""A server as a child process, for demos, tests and benchmarks."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from legality.errors import Code, InputError, ServiceError
from legality.formats.text.files import FilePath
from legality.service.server.running.settings import ENVIRONMENT

_READY, _HTTP = "listening on ", "http on "
_STOPPING_SECONDS = 15


@dataclass(frozen=True)
class RunningServer:
    address: str
    process: subprocess.Popen[str]
    log_file: Path
    http_address: str = ""

    @property
    def pid(self) -> int:
        return self.process.pid

    def log(self) -> str:
        """What the server has written to standard error so far."""
        return self.log_file.read_text("utf-8", "replace")


@contextmanager
def running_server(
    *rules: FilePath, args: Sequence[FilePath] = (), environment: Mapping[str, str] | None = None
) -> Iterator[RunningServer]:
    """Run `legality serve` on a free loopback port, with these further arguments, and stop it afterwards.

    ServerSettings in this process's environment are meant for some other server, so only those in `environment` count.
    """
    variables = {name: value for name, value in os.environ.items() if not name.startswith(ENVIRONMENT)}
    variables.update(environment or {})
    command = [sys.executable, "-m", "legality", "serve", "--port", "0", *map(str, (*rules, *args))]
    with tempfile.TemporaryDirectory(prefix="dutyline-") as folder:
        log_file = Path(folder) / "server.log"
        with log_file.open("ab") as log:
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=log, text=True, env=variables
            )
        with process:
            try:
                assert process.stdout is not None
                line = process.stdout.readline()
                server = RunningServer(line.removeprefix(_READY).strip(), process, log_file)
                if not line.startswith(_READY):
                    kind = InputError if process.wait() == 2 else ServiceError
                    said = server.log().strip().removeprefix("error: ")
                    raise kind(Code.SERVER_FAILED.of(f"the server did not start: {said}"))
                if f"{ENVIRONMENT}HTTP_PORT" in variables or any(word.startswith("--http-port") for word in command):
                    server = replace(server, http_address=process.stdout.readline().removeprefix(_HTTP).strip())
                yield server
            finally:
                process.terminate()
                try:
                    process.wait(_STOPPING_SECONDS)
                except subprocess.TimeoutExpired:
                    process.kill()

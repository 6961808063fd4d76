"""The Containerfile's steps, run in a folder that stands for /opt. No container engine takes part.

This Python stands for the base image, and the server listens on loopback.
"""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from legality import Client
from legality.service.launch import RunningServer
from tests.legality.service.over_http import post
from tests.legality.service.samples import check_request, events, eventually, metric, round_trip

ROOT = Path(__file__).parent.parent


def steps(folder="/opt"):
    text = (ROOT / "Containerfile").read_text().replace("\\\n", " ").replace("/opt/", f"{folder}/")
    return re.findall(r"^([A-Z]+) (.*)", text, re.M)


def build(folder):
    """The environment of the image, and its other settings."""
    (base := folder / "base").mkdir()
    (base / "python").symlink_to(Path(sys.executable).resolve())
    environment = {"PATH": f"{base}{os.pathsep}{os.defpath}"}
    # A builder has its own way to the package index.
    builder = {name: value for name, value in os.environ.items() if re.match("(?i)pip_|home$|ssl_|.*_proxy$", name)}
    settings = {}
    for word, rest in steps(folder):
        if word == "ENV":
            environment |= dict(each.replace("$PATH", environment["PATH"]).split("=") for each in rest.split())
        elif word == "COPY":
            *sources, target = rest.split()
            for source in (ROOT / each for each in sources):
                if source.is_dir():
                    shutil.copytree(source, target, ignore=shutil.ignore_patterns("__pycache__", "node_modules"))
                else:
                    Path(target).mkdir(exist_ok=True)
                    shutil.copy(source, target)
        elif word == "RUN":
            subprocess.run(rest, shell=True, check=True, cwd=base, env=builder | environment)
        else:
            settings[word] = rest
    assert {*settings} == {"FROM", "EXPOSE", "USER", "HEALTHCHECK", "ENTRYPOINT"}, "nothing here follows a step"
    return environment, settings


def test_the_image_does_not_run_as_root():
    [user] = [rest for word, rest in steps() if word == "USER"]
    assert all(int(number) > 0 for number in user.split(":"))


@pytest.mark.slow
@pytest.mark.timeout(1200)
def test_its_steps_give_a_healthy_server_that_compiles_nothing(tmp_path):
    environment, settings = build(tmp_path)
    folder = tmp_path / "dutyline" / "kernels"
    kernels = {path: path.stat().st_mtime_ns for path in folder.rglob("*")}
    assert kernels and all(path.stat().st_mode & 0o004 for path in kernels), "another user can read them"
    own = {"HOST": "127.0.0.1", "PORT": "0", "HTTP_PORT": "0", "METRICS_PORT": "0"}
    environment |= {f"DUTYLINE_SERVE_{name}": value for name, value in own.items()}
    command, log = [*json.loads(settings["ENTRYPOINT"]), "madrid"], tmp_path / "log"
    with log.open("w") as errors:
        options = {"cwd": tmp_path / "base", "stdout": subprocess.PIPE, "stderr": errors, "text": True}
        process = subprocess.Popen(command, env=environment, **options)
    with process:
        try:
            address, http = (process.stdout.readline().rpartition(" ")[2].strip() for _ in range(2))
            server = RunningServer(address, process, log, http)
            port = events(server, "listening")[0]["metrics"].rpartition(":")[2]

            def is_healthy():
                check = json.loads(settings["HEALTHCHECK"].partition("CMD")[2])
                return not subprocess.run(check, env=environment | {"DUTYLINE_SERVE_METRICS_PORT": port}).returncode

            def is_compiled():
                before = metric(server, "dutyline_numpy_fallbacks_total", cause="not_loaded")
                client.check([round_trip(60)])
                return metric(server, "dutyline_numpy_fallbacks_total", cause="not_loaded") == before

            def answers():
                return post(server, "Check", check_request(round_trip(60), ruleset="madrid")).status == 200

            assert is_healthy() and answers()
            with Client(address, "madrid") as client:
                eventually(is_compiled)
            process.send_signal(signal.SIGTERM)
            eventually(lambda: events(server, "unhealthy"))
            assert answers() and not is_healthy()
            assert process.wait(30) == 0
        finally:
            process.kill()
    assert {path: path.stat().st_mtime_ns for path in folder.rglob("*")} == kernels

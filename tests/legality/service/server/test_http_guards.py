"""HTTP under tokens, TLS, reloads, workers and slow callers, and as a browser and a generated client meet it."""

import json
import os
import shutil
import signal
import ssl
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
import trustme
from google.protobuf.json_format import MessageToDict

from legality import Client, ServiceError
from legality.service.launch import running_server
from legality.service.rpcs.table import CHECK
from legality.service.wire import limits
from tests.legality.service.over_http import begun, head, post, reply_on, send
from tests.legality.service.samples import (
    AIRLINES,
    PLUGIN,
    check_request,
    copy_rules,
    events,
    eventually,
    metric,
    round_trip,
    set_min_sit,
)
from tests.legality.service.server.test_access import issue, token, write_tokens

pytestmark = pytest.mark.slow

HTTP, REQUEST = ["--http-port", "0"], check_request(round_trip(35))
GENERATOR = "openapi-python-client==0.29.1"


def bearer(name):
    return {"authorization": f"Bearer {token(name)}"}


def test_tokens_and_mutual_tls_guard_http_and_reload(tmp_path):
    def certify():
        """A new authority for both sides, and a client's context with and without its certificate."""
        (authority := trustme.CA()).cert_pem.write_to_path(tmp_path / "ca.pem")
        issue(authority, tmp_path, "server")
        own, bare = (ssl.create_default_context(cafile=tmp_path / "ca.pem") for _ in range(2))
        own.load_cert_chain(*issue(authority, tmp_path, "client"))
        return own, bare

    old, bare = certify()
    write_tokens(tokens := tmp_path / "tokens.yaml", ["acme", "zenith"])
    flags = ["--tls-cert", tmp_path / "server.pem", "--tls-key", tmp_path / "server.key", "--tokens", tokens]
    flags += ["--tls-client-ca", tmp_path / "ca.pem", "--reload-interval", "0", "--decision-log", tmp_path / "log"]
    with running_server(AIRLINES, args=[*flags, *HTTP]) as server:
        ask = partial(post, server, "Check")
        assert [ask(REQUEST, bearer(it), old).json["verdicts"][0]["legal"] for it in ("acme", "zenith")] == [
            False,
            True,
        ]
        assert ask(b"{", {}, old).refusal == (401, "unauthenticated", "unauthenticated", None)
        assert ask(check_request(operator="acme"), bearer("zenith"), old).status == 403
        assert [send(server.http_address, "GET", it, tls=old).status for it in ("/healthz", "/openapi.json")] == [
            200
        ] * 2
        for tls in (bare, None):
            with pytest.raises(OSError):
                ask(REQUEST, bearer("acme"), tls)

        new, _ = certify()
        write_tokens(tokens, ["zenith"])
        server.process.send_signal(signal.SIGHUP)
        eventually(lambda: len(events(server, "reloaded")) == 3)
        assert [ask(REQUEST, bearer(name), new).status for name in ("acme", "zenith")] == [401, 200]
        old.load_verify_locations(tmp_path / "ca.pem")
        with pytest.raises(OSError):
            ask(REQUEST, bearer("zenith"), old)
        logged = (tmp_path / "log").read_text()
        assert [json.loads(line)["caller"] for line in logged.splitlines()] == ["acme", "zenith", "zenith"]
        assert "s3cret" not in server.log() + logged and "Traceback" not in server.log()


@pytest.mark.skipif(sys.platform != "linux", reason="--workers needs Linux")
def test_workers_share_the_http_port_and_the_metrics_follow_a_reload(tmp_path):
    rules = copy_rules(tmp_path)
    flags = ["--workers", "2", "--metrics-port", "0", "--log-level", "debug", "--reload-interval", "0", *HTTP]
    with running_server(rules, args=flags) as server:

        def answers():
            replies = [post(server, "Check", REQUEST).json for _ in range(30)]
            [answer] = {(reply["verdicts"][0]["legal"], reply["revision"]) for reply in replies}
            return answer

        def workers(revision):
            return metric(server, "dutyline_ruleset_info", operator="", revision=revision)

        legal, old = answers()
        assert (legal, workers(old), len({entry["pid"] for entry in events(server, "call")})) == (True, 2, 2)
        taken = ["--workers", "2", "--http-port", server.http_address.rpartition(":")[2]]
        with pytest.raises(ServiceError, match="--http-port"), running_server(rules, args=taken):
            pass
        set_min_sit(rules, "0:40")
        server.process.send_signal(signal.SIGHUP)
        eventually(lambda: workers(old) == 0)
        legal, new = answers()
        assert (legal, workers(new), metric(server, "dutyline_verdicts_total", outcome="illegal")) == (False, 2, 30)


def test_slow_and_idle_callers_are_refused_and_hold_up_nobody():
    with (
        running_server(AIRLINES, args=HTTP) as server,
        Client(server.address, "airlines", patience=0) as client,
        ExitStack() as opened,
    ):
        client.check([round_trip(35)])
        began = time.monotonic()
        stalled = [opened.enter_context(begun(server, head(100) + b"{")) for _ in range(limits.CALLS)]
        eventually(lambda: post(server, "Check", REQUEST).headers["dutyline-reason"] == "busy", 4)
        silent = [opened.enter_context(begun(server, b"POST / HT")) for _ in range(limits.HTTP_CONNECTIONS)]
        assert send(server.http_address, "GET", "/healthz").status == 200
        assert client.check([round_trip(35)])[0].legal
        assert time.monotonic() - began < limits.HTTP_PATIENCE, "these were answered while the others still waited"
        assert silent[0].recv(1) == b"", "the oldest gave way"
        assert {reply_on(each).json["message"].split(";")[0] for each in stalled} == {"the request arrives too slowly"}
        assert reply_on(silent[-1]).status == 408
        assert time.monotonic() - began < 3 * limits.HTTP_PATIENCE
        assert post(server, "Check", REQUEST).status == 200
        assert "Traceback" not in server.log()


def test_a_request_that_trickles_is_refused_though_it_never_pauses_long(server):
    began, connection = time.monotonic(), begun(server, head(1000))
    for _ in range(2 * limits.HTTP_PATIENCE - 1):
        connection.sendall(b" ")
        time.sleep(0.5)
    assert reply_on(connection).refusal == (504, "deadline_exceeded", "timed-out", None)
    assert time.monotonic() - began < 1.8 * limits.HTTP_PATIENCE


def test_sigterm_finishes_a_call_in_hand_and_one_that_is_still_arriving():
    body = json.dumps(MessageToDict(REQUEST)).encode()
    with running_server(AIRLINES, args=["--plugin", PLUGIN, *HTTP]) as server, ThreadPoolExecutor(1) as threads:
        arriving = begun(server, head(len(body)) + body[:9])
        slow = threads.submit(post, server, "Check", check_request(round_trip(30, flight="slow"), operator="faulty"))
        eventually(lambda: "slow pairing" in server.log())
        server.process.terminate()
        eventually(lambda: events(server, "draining"))
        arriving.sendall(body[9:])
        assert (reply_on(arriving).status, slow.result().status, server.process.wait(30)) == (200, 200, 0)
        assert events(server, "stopped")[0]["drained"]


@contextmanager
def site(folder):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as pages:
        threading.Thread(target=pages.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{pages.server_port}"
        finally:
            pages.shutdown()


FETCH = """async ([url, headers, request]) => {
  const reply = await fetch(url, {method: "POST", headers, body: JSON.stringify(request)}).catch(() => null);
  return reply && [reply.status, reply.headers.get("dutyline-decision-id"), await reply.json()];
}"""


def test_a_browser_may_call_only_from_a_named_origin(tmp_path):
    from playwright.sync_api import sync_playwright

    if not (chromium := os.environ.get("DUTYLINE_CHROMIUM") or shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    write_tokens(tokens := tmp_path / "tokens.yaml", ["zenith"])
    with (
        site(tmp_path) as named,
        site(tmp_path) as other,
        running_server(AIRLINES, args=[*HTTP, "--cors-origin", named, "--tokens", tokens]) as server,
        sync_playwright() as playwright,
    ):
        page = playwright.chromium.launch(executable_path=chromium).new_page()

        def fetch(origin, name):
            page.goto(origin)
            headers = {"content-type": "application/json", "connect-timeout-ms": "60000", "x-request-id": "1"}
            url = f"http://{server.http_address}{CHECK.path}"
            return page.evaluate(FETCH, [url, headers | bearer(name), MessageToDict(REQUEST)])

        status, decision, answer = fetch(named, "zenith")
        assert (status, decision, answer["verdicts"][0]["legal"]) == (200, answer["decisionId"], True)
        assert fetch(named, "leaver")[2]["code"] == "unauthenticated"
        assert fetch(other, "zenith") is None


PROGRAM = """
import sys
from datetime import UTC, datetime
from dutyline_client import Client
from dutyline_client.api.legality import check
from dutyline_client.models import CheckRequest, Leg, Pairing, Rules

def at(hour, minute=0):
    return datetime(2027, 1, 11, hour, minute, tzinfo=UTC)

out = Leg(id="L0", origin="MAD", destination="BCN", departure=at(7), arrival=at(8))
back = Leg(id="L1", origin="BCN", destination="MAD", departure=at(8, 10), arrival=at(9, 10))
client = Client(sys.argv[1], httpx_args={"trust_env": False})
for name in ("airlines", "airline"):
    request = CheckRequest(rules=Rules(ruleset=name), pairings=[Pairing(id="P", base="MAD", legs=[out, back])])
    answer = check.sync(client=client, body=request)
    print(getattr(answer, "code", None) or (answer.verdicts[0].legal, answer.verdicts[0].violations[0].rule))
"""


def test_a_client_that_a_public_generator_makes_gets_a_verdict(server, tmp_path):
    """The generator has its own environment, since it needs other versions of our libraries."""
    (tmp_path / "openapi.json").write_bytes(send(server.http_address, "GET", "/openapi.json").body)
    tools = tmp_path / "tools" / "bin"
    run = partial(subprocess.run, cwd=tmp_path, check=True, text=True, stdout=subprocess.PIPE)
    run([sys.executable, "-m", "venv", "--without-pip", tools.parent])
    run([sys.executable, "-m", "pip", "--python", tools / "python", "install", "--quiet", "--no-compile", GENERATOR])
    generate = [tools / "openapi-python-client", "generate", "--path", "openapi.json", "--meta", "none"]
    run([*generate, "--fail-on-warning"], env={"PATH": f"{tools}{os.pathsep}{os.defpath}"})
    printed = run([tools / "python", "-c", PROGRAM, f"http://{server.http_address}"]).stdout
    assert printed == "(False, 'min_sit')\nnot_found\n"

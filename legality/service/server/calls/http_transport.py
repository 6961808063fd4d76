"""Serving the unary RPCs over HTTP, as the Connect protocol does, with a health check, OpenAPI and CORS.

A request takes its place in a lane only once it has been read and understood, so that a slow or malformed one never
takes a place from a gRPC caller.
"""

import asyncio
import json
import threading
from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from http import HTTPStatus
from typing import Any

from aiohttp import HttpVersion11, web
from aiohttp.http import HttpProcessingError

from legality.errors import Code
from legality.service.rpcs import openapi
from legality.service.rpcs.cancellation import Cancelled
from legality.service.rpcs.table import JUDGE, SERVICE, TRACK, UNARY, Rpc
from legality.service.server.calls.admission import TRACING, Admission, Call
from legality.service.server.calls.dispatch import Dispatcher
from legality.service.server.calls.lanes import Bulkhead, Lanes
from legality.service.server.running import health
from legality.service.wire import connect, limits
from legality.service.wire.addresses import join
from legality.service.wire.refusals import DECISION_ID, HEADERS, Reason, Refusal, bad_input

_OPENAPI = "/openapi.json"
_RPCS = {rpc.path: rpc for rpc in UNARY}
_SMALL_BYTES = 64 << 10
_ALWAYS = {"server": "dutyline", "vary": "origin", "cache-control": "no-store", "x-content-type-options": "nosniff"}
_SENT_BY_BROWSERS = "authorization", "content-type", "content-encoding", "tracestate", "x-user-agent"
_PREFLIGHT = {
    "access-control-allow-methods": "GET, POST",
    "access-control-allow-headers": ", ".join(
        [*_SENT_BY_BROWSERS, connect.TIMEOUT, connect.VERSION, *TRACING.values()]
    ),
    "access-control-max-age": "7200",
}


class HttpTransport:
    def __init__(
        self,
        dispatcher: Dispatcher,
        admission: Admission,
        lanes: Lanes,
        origins: Collection[str],
        is_serving: Callable[[], bool],
    ) -> None:
        self._dispatcher, self._admission, self._lanes = dispatcher, admission, lanes
        self._origins, self._is_serving = origins, is_serving
        self._openapi = json.dumps(openapi.document(), indent=1).encode() + b"\n"
        self._arriving = Bulkhead(limits.CALLS)
        # Reading JSON holds Python's lock. So few threads may do it, and small requests never wait for large ones.
        self._small, self._large = ThreadPoolExecutor(1), ThreadPoolExecutor(1)

    async def handle(self, request: web.BaseRequest) -> web.Response:
        over = threading.Event()
        peer = join(*(request.get_extra_info("peername") or ("", 0))[:2])
        call = Call.of(request.headers, f"http:{peer}", lambda: not over.is_set(), over.set)
        try:
            response = await self._route(request, call)
        except Refusal as refusal:
            response = _refusing(refusal)
        finally:
            over.set()
        response.headers.update(_ALWAYS)
        if (origin := request.headers.get("origin", "")) in self._origins:
            response.headers["access-control-allow-origin"] = origin
            response.headers["access-control-expose-headers"] = ", ".join(HEADERS)
        if not (self._is_serving() and request.content.is_eof()):
            # The next call then goes to another replica, or is not taken for the rest of this one.
            response.force_close()
        return response

    async def _route(self, request: web.BaseRequest, call: Call) -> web.Response:
        if (origin := request.headers.get("origin")) is not None and origin not in self._origins:
            problem = f"pages from {origin[:200]} may not call this server"
            raise call.refused(Reason.FORBIDDEN.refusal(problem, "name that origin with --cors-origin"))
        if origin and request.method == "OPTIONS":
            return web.Response(status=HTTPStatus.NO_CONTENT, headers=_PREFLIGHT)
        path, rpc = request.path, _RPCS.get(request.path)
        if not rpc and path not in (health.PATH, _OPENAPI):
            cure = f"call /{SERVICE}/METHOD, with one of {', '.join(each.name for each in UNARY)}"
            cure = "a stream needs gRPC" if path in (JUDGE.path, TRACK.path) else cure
            return _unsupported(call, HTTPStatus.NOT_FOUND, f"there is nothing at {path[:200]}", cure)
        if request.method not in (methods := ["POST"] if rpc else ["GET", "HEAD"]):
            problem, cure = f"{path} does not take {request.method}", f"use {methods[0]}"
            return _unsupported(call, HTTPStatus.METHOD_NOT_ALLOWED, problem, cure, {"allow": ", ".join(methods)})
        if not rpc:
            status, body = health.report(self._is_serving()) if path == health.PATH else (HTTPStatus.OK, self._openapi)
            return web.Response(status=status, body=body, content_type=connect.JSON)
        if request.content_type not in (types := (connect.JSON, connect.PROTO)) or not _is_utf8(request):
            problem = f"the server cannot read the content-type '{request.headers.get('content-type', '')[:80]}'"
            cure, accepted = f"send {connect.JSON} in UTF-8, or {connect.PROTO}", {"accept-post": ", ".join(types)}
            return _unsupported(call, HTTPStatus.UNSUPPORTED_MEDIA_TYPE, problem, cure, accepted)
        return await self._call(rpc, request, call)

    async def _call(self, rpc: Rpc[Any, Any], request: web.BaseRequest, call: Call) -> web.Response:
        loop, lane = asyncio.get_running_loop(), self._lanes.of[rpc.lane]

        def answer(message: object) -> bytes:
            with lane.place(call) as found:
                if not found:
                    raise Refusal.busy()
                return terms.write(self._dispatcher.unary(rpc, message, call))

        try:
            if not self._admission.knows(call.authorization):
                raise Refusal.tokens_changed()
            if self._admission.draining:
                raise Refusal.stopping()
            terms = connect.Terms.of(request.content_type, request.headers)
            async with asyncio.timeout(terms.seconds):
                message = await self._receive(rpc, request, terms, call)
                body = await loop.run_in_executor(lane.threads, answer, message)
        except TimeoutError:
            problem = f"there is no answer within the {connect.TIMEOUT} that was given"
            raise call.refused(Reason.TIMED_OUT.refusal(problem, "allow more, or ask less"), method=rpc.name) from None
        except Cancelled:
            raise call.refused(Refusal.tokens_changed(), method=rpc.name) from None
        except Exception as error:
            if isinstance(error, Refusal) and error.decision_id:
                raise
            self._admission.turn_away(rpc.name, call, error)
        return web.Response(body=body, content_type=terms.content_type, headers={DECISION_ID: call.decision_id})

    async def _receive(self, rpc: Rpc[Any, Any], request: web.BaseRequest, terms: connect.Terms, call: Call) -> object:
        connect.require_fits(request.content_length or 0)
        with self._arriving.place(call) as found:
            if not found:
                raise Refusal.busy()
            data = await _body(request)
            threads = self._large if terms.gzipped or len(data) > _SMALL_BYTES else self._small
            return await asyncio.wrap_future(threads.submit(terms.read, data, rpc.request(), call.check_cancelled))


def _is_utf8(request: web.BaseRequest) -> bool:
    return (request.charset or "utf-8").lower() in ("utf-8", "utf8")


async def _body(request: web.BaseRequest) -> bytes:
    data, clock = bytearray(), asyncio.get_running_loop().time
    began = clock()
    try:
        if request.headers.get("expect", "").lower() == "100-continue" and request.version == HttpVersion11:
            await request.writer.write(b"HTTP/1.1 100 Continue\r\n\r\n")
            request.writer.output_size = 0
        while not request.content.at_eof():
            async with asyncio.timeout_at(min(clock(), began + len(data) / limits.HTTP_RATE) + limits.HTTP_PATIENCE):
                data += await request.content.readany()
            connect.require_fits(len(data))
    except TimeoutError:
        cure = f"send {limits.HTTP_RATE >> 10} KiB a second, with no pause of {limits.HTTP_PATIENCE} s"
        raise Reason.TIMED_OUT.refusal("the request arrives too slowly", cure) from None
    except (web.RequestPayloadError, HttpProcessingError, ConnectionError):
        raise bad_input(Code.FILE_SYNTAX, "the request is damaged or cut short", "send it again", "") from None
    return bytes(data)


def _refusing(refusal: Refusal) -> web.Response:
    status, headers = connect.STATUSES[refusal.status], refusal.headers()
    if status == HTTPStatus.UNAUTHORIZED:
        headers["www-authenticate"] = "Bearer"
    return web.Response(status=status, body=connect.error_body(refusal), content_type=connect.JSON, headers=headers)


def _unsupported(
    call: Call, status: HTTPStatus, problem: str, cure: str, headers: dict[str, str] | None = None
) -> web.Response:
    """What is no call of an RPC has a status of HTTP's own."""
    response = _refusing(call.refused(Reason.UNSUPPORTED.refusal(problem, cure)))
    response.set_status(status)
    response.headers.update(headers or {})
    return response

"""HTTP's port: an event loop on a thread of its own, and the connections that aiohttp serves there.

Connections are accepted here, so that each gets the certificate of the moment, and so that idle ones can never use up
the files that the process may open, which gRPC needs too.
"""

import asyncio
import logging
import socket
import ssl
import threading
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass

from aiohttp import web
from aiohttp.http import HttpProcessingError

from legality.errors import Code
from legality.service.server.calls.admission import refuse
from legality.service.wire import limits
from legality.service.wire.refusals import bad_input

# Longer than a load balancer's own, which is commonly 60, so that it never sends on a connection that is closing.
_KEEP_ALIVE_SECONDS = 75
_NO_HEADERS = b"HTTP/1.1 408 Request Timeout\r\nconnection: close\r\ncontent-length: 0\r\n\r\n"
_LOGGER = logging.getLogger("legality.http")


def _unless_malformed(record: logging.LogRecord) -> bool:
    """aiohttp would log a traceback that quotes the bad line, which may hold a token."""
    if not (record.exc_info and isinstance(error := record.exc_info[1], HttpProcessingError)):
        return True
    refuse(bad_input(Code.FILE_SYNTAX, f"the request is not HTTP/1.1 ({type(error).__name__})", "", ""))
    return False


_LOGGER.addFilter(_unless_malformed)


@dataclass(eq=False, slots=True)
class _Connection:
    socket: socket.socket
    has_asked: bool = False


class HttpListener:
    def __init__(
        self,
        bound: socket.socket,
        handle: Callable[[web.BaseRequest], Awaitable[web.StreamResponse]],
        tls: Callable[[], ssl.SSLContext | None],
    ) -> None:
        self._socket, self._handle, self._tls = bound, handle, tls
        self.port: int = bound.getsockname()[1]
        # By file descriptor, from the least recently used.
        self._open: dict[int, _Connection] = {}
        self._busy: set[_Connection] = set()
        self._tasks: set[asyncio.Task[None]] = set()
        bound.listen(limits.HTTP_CONNECTIONS)
        bound.setblocking(False)
        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._loop.run_forever, name="http", daemon=True).start()
        self._accepting = asyncio.run_coroutine_threadsafe(self._start(), self._loop).result()

    def stop(self, seconds: float) -> Future[bool]:
        """Take no more connections. The future says whether the requests in hand were answered in time."""
        return asyncio.run_coroutine_threadsafe(self._stop(seconds), self._loop)

    async def _start(self) -> asyncio.Task[None]:
        self._server = web.Server(
            self._serve,
            handler_cancellation=True,
            access_log=None,
            logger=_LOGGER,
            auto_decompress=False,
            keepalive_timeout=_KEEP_ALIVE_SECONDS,
            lingering_time=limits.HTTP_PATIENCE,
        )
        return asyncio.create_task(self._accept())

    async def _stop(self, seconds: float) -> bool:
        self._accepting.cancel()
        await asyncio.wait([self._accepting])
        self._socket.close()
        deadline = self._loop.time() + seconds
        while self._busy and self._loop.time() < deadline:
            await asyncio.sleep(0.01)
        finished = not self._busy
        self._server.pre_shutdown()
        await self._server.shutdown(0.1)
        return finished

    async def _accept(self) -> None:
        while True:
            try:
                accepted, _ = await self._loop.sock_accept(self._socket)
            except OSError:
                # The caller has left already, or no file can be opened just now.
                await asyncio.sleep(0.05)
                continue
            if self._make_room():
                accepted.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._open.pop(accepted.fileno(), None)
                connection = self._open[accepted.fileno()] = _Connection(accepted)
                self._tasks.add(task := asyncio.create_task(self._connect(connection)))
                task.add_done_callback(self._tasks.discard)
            else:
                accepted.close()
            # Accepting does not yield while callers are waiting.
            await asyncio.sleep(0)

    def _make_room(self) -> bool:
        """The connection that has been idle longest gives way."""
        if len(self._open) >= limits.HTTP_CONNECTIONS:
            self._open = {number: each for number, each in self._open.items() if each.socket.fileno() == number}
        if len(self._open) < limits.HTTP_CONNECTIONS:
            return True
        oldest = next((number for number, each in self._open.items() if each not in self._busy), None)
        if oldest is not None:
            with suppress(OSError):
                self._open.pop(oldest).socket.shutdown(socket.SHUT_RDWR)
        return oldest is not None

    async def _connect(self, connection: _Connection) -> None:
        patience = limits.HTTP_PATIENCE if (tls := self._tls()) else None
        try:
            transport, _ = await self._loop.connect_accepted_socket(
                self._server, connection.socket, ssl=tls, ssl_handshake_timeout=patience, ssl_shutdown_timeout=patience
            )
        except OSError:
            return

        def end_if_silent() -> None:
            if not (connection.has_asked or transport.is_closing()):
                transport.write(_NO_HEADERS)
                transport.close()

        self._loop.call_later(limits.HTTP_PATIENCE, end_if_silent)

    async def _serve(self, request: web.BaseRequest) -> web.StreamResponse:
        transport, accepted = request.transport, request.get_extra_info("socket")
        if not (transport and accepted and (connection := self._open.pop(accepted.fileno(), None))):
            raise asyncio.CancelledError
        self._open[accepted.fileno()], connection.has_asked = connection, True
        self._busy.add(connection)
        try:
            response = await self._handle(request)
            try:
                async with asyncio.timeout(limits.HTTP_PATIENCE + (response.content_length or 0) / limits.HTTP_RATE):
                    await response.prepare(request)
                    await response.write_eof()
            except (TimeoutError, ConnectionError):
                transport.abort()
                raise asyncio.CancelledError from None
            return response
        finally:
            self._busy.discard(connection)

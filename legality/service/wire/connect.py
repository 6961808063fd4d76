"""Unary calls of the Connect protocol, which is plain HTTP: what their headers and bodies mean."""

import base64
import json
import re
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from google.protobuf.json_format import MessageToDict
from google.protobuf.message import DecodeError, Message
from google.rpc.error_details_pb2 import RequestInfo
from grpc import StatusCode

from legality.errors import Code
from legality.service.wire import limits
from legality.service.wire.json_form import read_json, write_json
from legality.service.wire.refusals import Reason, Refusal, bad_input, require_at_most, shorten

JSON, PROTO = "application/json", "application/proto"
TIMEOUT, VERSION = "connect-timeout-ms", "connect-protocol-version"
STATUSES = {
    StatusCode.INVALID_ARGUMENT: 400,
    StatusCode.FAILED_PRECONDITION: 400,
    StatusCode.UNAUTHENTICATED: 401,
    StatusCode.PERMISSION_DENIED: 403,
    StatusCode.NOT_FOUND: 404,
    StatusCode.RESOURCE_EXHAUSTED: 429,
    StatusCode.INTERNAL: 500,
    StatusCode.UNIMPLEMENTED: 501,
    StatusCode.UNAVAILABLE: 503,
    StatusCode.DEADLINE_EXCEEDED: 504,
}
_Message = TypeVar("_Message", bound=Message)


@dataclass(frozen=True, slots=True)
class Terms:
    """What a request's headers say of it. `seconds` is how long its caller will wait."""

    content_type: str
    gzipped: bool
    seconds: float | None

    @classmethod
    def of(cls, content_type: str, headers: Mapping[str, str]) -> "Terms":
        if headers.get(VERSION, "1") != "1":
            raise bad_input(Code.BAD_VALUE, f"the header {VERSION} is not 1", "send 1, or leave it out", "")
        if (encoding := headers.get("content-encoding", "identity").lower()) not in ("identity", "gzip"):
            problem = f"the server cannot read the content-encoding '{encoding[:40]}'"
            raise Reason.UNSUPPORTED.refusal(problem, "use gzip or identity")
        if (timeout := headers.get(TIMEOUT)) is not None and not re.fullmatch("[0-9]{1,10}", timeout):
            raise bad_input(Code.BAD_VALUE, f"the header {TIMEOUT} is no whole number", "give milliseconds", "")
        return cls(content_type, encoding == "gzip", None if timeout is None else int(timeout) / 1000)

    def read(self, data: bytes, message: _Message, check_cancelled: Callable[[], None]) -> _Message:
        check_cancelled()
        data = _inflated(data) if self.gzipped else data
        if self.content_type == JSON:
            return read_json(data, message, check_cancelled)
        try:
            message.ParseFromString(data)
        except DecodeError:
            problem = f"the request is not a {message.DESCRIPTOR.name}"
            raise bad_input(Code.FILE_SYNTAX, problem, f"build it from the contract, or send {JSON}", "") from None
        return message

    def write(self, message: Message) -> bytes:
        return write_json(message) if self.content_type == JSON else message.SerializeToString()


def require_fits(size: int) -> None:
    require_at_most(size, limits.MESSAGE_BYTES, "bytes", "", "split the request")


def _inflated(data: bytes) -> bytes:
    stream = zlib.decompressobj(16 + zlib.MAX_WBITS)
    try:
        require_fits(len(data := stream.decompress(data, limits.MESSAGE_BYTES + 1)))
        if stream.eof and not stream.unused_data:
            return data
    except zlib.error:
        pass
    raise bad_input(Code.FILE_SYNTAX, "the request is not one whole gzip stream", "check its content-encoding", "")


def error_body(refusal: Refusal) -> bytes:
    details = [
        {
            "type": each.DESCRIPTOR.full_name,
            "value": base64.b64encode(each.SerializeToString()).decode().rstrip("="),
            "debug": MessageToDict(each),
        }
        for each in (refusal.info(), RequestInfo(request_id=refusal.decision_id))
    ]
    error = {"code": refusal.status.name.lower(), "message": shorten(str(refusal)), "details": details}
    return json.dumps(error, separators=(",", ":")).encode() + b"\n"

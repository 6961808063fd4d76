"""Errors on the wire: from an exception to a gRPC status on the server, and back to the same exception in a client.

A status carries the diagnostic's parts as a `google.rpc.ErrorInfo`, and a stream's `Failure` has the same keys.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple, NoReturn, cast

import grpc
from google.rpc import error_details_pb2, status_pb2
from grpc_status import rpc_status

from legality.errors import Code, Diagnostic, DutylineError, InputError, PluginError, Position
from legality.service.v1 import stream_pb2

_REASON, _FIELD, _DOMAIN = "dutyline-reason", "dutyline-field", "dutyline"
DECISION_ID = "dutyline-decision-id"
HEADERS = (_REASON, _FIELD, DECISION_ID)
# gRPC drops a call whose trailers pass 8 KiB. They hold the text three times, and two of those may be in base 64.
_LONGEST = 2000


class Reason(StrEnum):
    """The values of the trailer `dutyline-reason`."""

    BAD_INPUT = "bad-input"
    UNKNOWN_RULESET = "unknown-ruleset"
    TOO_LARGE = "too-large"
    RULES_CHANGED = "rules-changed"
    UNAUTHENTICATED = "unauthenticated"
    FORBIDDEN = "forbidden"
    PLUGIN = "plugin"
    BUSY = "busy"
    STOPPING = "stopping"
    INTERNAL = "internal"
    # Only over HTTP, since gRPC itself refuses these.
    UNSUPPORTED = "unsupported"
    TIMED_OUT = "timed-out"

    def refusal(self, problem: str, cure: str, field: str = "") -> "Refusal":
        return Refusal(self, _MEANINGS[self].code.of(problem, cure), field)


class _Meaning(NamedTuple):
    """`code` is that of the server's own refusals, and gives the class of error that a client raises."""

    status: grpc.StatusCode
    code: Code


_MEANINGS: dict[str, _Meaning] = {
    Reason.BAD_INPUT: _Meaning(grpc.StatusCode.INVALID_ARGUMENT, Code.BAD_VALUE),
    Reason.UNKNOWN_RULESET: _Meaning(grpc.StatusCode.NOT_FOUND, Code.UNKNOWN_NAME),
    Reason.TOO_LARGE: _Meaning(grpc.StatusCode.RESOURCE_EXHAUSTED, Code.TOO_LARGE),
    Reason.RULES_CHANGED: _Meaning(grpc.StatusCode.FAILED_PRECONDITION, Code.SERVER_RULES_CHANGED),
    Reason.UNAUTHENTICATED: _Meaning(grpc.StatusCode.UNAUTHENTICATED, Code.ACCESS_DENIED),
    Reason.FORBIDDEN: _Meaning(grpc.StatusCode.PERMISSION_DENIED, Code.ACCESS_DENIED),
    Reason.PLUGIN: _Meaning(grpc.StatusCode.INTERNAL, Code.PLUGIN_FAILED),
    Reason.BUSY: _Meaning(grpc.StatusCode.RESOURCE_EXHAUSTED, Code.SERVER_BUSY),
    Reason.STOPPING: _Meaning(grpc.StatusCode.UNAVAILABLE, Code.SERVER_BUSY),
    Reason.INTERNAL: _Meaning(grpc.StatusCode.INTERNAL, Code.SERVER_FAILED),
    Reason.UNSUPPORTED: _Meaning(grpc.StatusCode.UNIMPLEMENTED, Code.BAD_ARGUMENTS),
    Reason.TIMED_OUT: _Meaning(grpc.StatusCode.DEADLINE_EXCEEDED, Code.SERVER_UNREACHABLE),
}


@dataclass(eq=False)
class Refusal(Exception):
    """Why a call, or one batch of a stream, gets no answer. `field` is the part of the request at fault."""

    reason: str
    diagnostic: Diagnostic
    field: str = ""
    decision_id: str = ""

    def __str__(self) -> str:
        return f"{self.field}: {self.diagnostic}" if self.field else str(self.diagnostic)

    @classmethod
    def stopping(cls) -> "Refusal":
        return Reason.STOPPING.refusal("the server is stopping", "try again")

    @classmethod
    def busy(cls) -> "Refusal":
        return Reason.BUSY.refusal("the server has its limit of calls", "try again")

    @classmethod
    def tokens_changed(cls) -> "Refusal":
        return Reason.STOPPING.refusal("the server's tokens have just changed", "try again")

    @classmethod
    def of(cls, error: Exception, field: str = "") -> "Refusal":
        if isinstance(error, Refusal):
            return error
        if isinstance(error, InputError):
            return cls(Reason.BAD_INPUT, error.diagnostic, field)
        if isinstance(error, PluginError):
            return cls(Reason.PLUGIN, error.diagnostic)
        return Reason.INTERNAL.refusal(f"the server failed with {type(error).__name__}", "its log says where")

    @property
    def status(self) -> grpc.StatusCode:
        return _MEANINGS[self.reason].status

    @property
    def is_transient(self) -> bool:
        """Whether the same request is worth sending again."""
        return self.reason in (Reason.BUSY, Reason.STOPPING)

    def as_error(self) -> DutylineError:
        """What the same fault raises in process."""
        error = _MEANINGS.get(self.reason, _MEANINGS[Reason.INTERNAL]).code.raises(self.diagnostic)
        error.decision_id = self.decision_id
        return error

    def info(self) -> error_details_pb2.ErrorInfo:
        reason = self.diagnostic.code.upper().replace("-", "_")
        return error_details_pb2.ErrorInfo(reason=reason, domain=_DOMAIN, metadata=_parts_of(self.diagnostic))

    def headers(self) -> dict[str, str]:
        """gRPC sends them as trailers."""
        values = self.reason, self.field, self.decision_id
        return {name: str(value) for name, value in zip(HEADERS, values, strict=True) if value}

    def abort(self, context: grpc.ServicerContext) -> NoReturn:
        text = str(self)
        # The message is percent-encoded, which can treble it.
        message = shorten(
            text, _LONGEST if text.isascii() and text.isprintable() and "%" not in text else _LONGEST // 3
        )
        status = status_pb2.Status(code=self.status.value[0], message=message)
        status.details.add().Pack(self.info())
        context.set_trailing_metadata((*self.headers().items(), *rpc_status.to_status(status).trailing_metadata))
        context.abort(self.status, message)

    @classmethod
    def from_status(cls, error: grpc.RpcError) -> "Refusal | None":
        """The refusal that ended a call, or None if it was not Dutyline that ended it."""
        trailers = {key: str(value) for key, value in error.trailing_metadata() or ()}  # type: ignore[misc, has-type]
        if _REASON not in trailers:
            return None
        field, info = trailers.get(_FIELD, ""), error_details_pb2.ErrorInfo()
        if status := rpc_status.from_call(cast(grpc.Call, error)):
            for detail in status.details:
                detail.Unpack(info)
        message = (error.details() or "").removeprefix(f"{field}: ")
        return cls(trailers[_REASON], _diagnostic_of(info.metadata, message), field, trailers.get(DECISION_ID, ""))

    def as_failure(self) -> stream_pb2.Failure:
        message, parts = shorten(str(self.diagnostic)), _parts_of(self.diagnostic)
        return stream_pb2.Failure(reason=self.reason, field=self.field, message=message, diagnostic=parts)

    @classmethod
    def from_failure(cls, failure: stream_pb2.Failure) -> "Refusal":
        return cls(failure.reason, _diagnostic_of(failure.diagnostic, failure.message), failure.field)


def _parts_of(diagnostic: Diagnostic) -> dict[str, str]:
    place = diagnostic.place
    parts = {"code": diagnostic.code, "problem": diagnostic.problem, "cure": diagnostic.cure}
    parts |= place._asdict() if isinstance(place, Position) else {"place": place}
    fits = len(str(diagnostic).encode(errors="replace")) <= _LONGEST
    return {name: shorten(str(part), _LONGEST if fits else _LONGEST // 3) for name, part in parts.items()}


def _diagnostic_of(parts: Mapping[str, str], message: str) -> Diagnostic:
    """A 0.1.x server sends only the message."""
    if "code" not in parts:
        return Code.OTHER.of(message)
    place = Position(parts["file"], int(parts["line"]), int(parts["column"])) if "file" in parts else parts["place"]
    return Diagnostic(parts["code"], parts["problem"], parts["cure"], place)


def bad_input(code: Code, problem: str, cure: str, field: str) -> Refusal:
    return Refusal(Reason.BAD_INPUT, code.of(problem, cure), field)


@contextmanager
def blaming(field: str) -> Iterator[None]:
    """Name this field of the request as the cause of any `InputError` inside."""
    try:
        yield
    except InputError as error:
        raise Refusal.of(error, field) from None


def shorten(text: str, longest: int = _LONGEST) -> str:
    """Cut the middle out of a text of more than `longest` bytes. One end holds the place, and the other the cure."""
    data = text.encode(errors="replace")
    if len(data) > longest:
        data = data[: longest // 2] + b" ... " + data[-longest // 2 :]
    return data.decode(errors="ignore")


def require_at_most(count: int, limit: int, what: str, field: str, cure: str) -> None:
    if count > limit:
        raise Reason.TOO_LARGE.refusal(f"{count:,} {what} are over the server's limit of {limit:,}", cure, field)

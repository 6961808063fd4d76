"""What a long run asks of a legality server, and what it says once that is lost."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from threading import Event

from legality import Roster
from legality.errors import Code, ServiceError
from legality.stream import Judge

UNCHECKED = "the last check was not made"
LOST = f"by the loss of the server, and {UNCHECKED}"


def steady(engine: Judge, stop: Event | None) -> AbstractContextManager[object]:
    """A `Client` keeps one revision, and after `stop` waits for no server. An `Engine` never changes or goes away."""
    return engine._steady(stop) if hasattr(engine, "_steady") else nullcontext()


@contextmanager
def one_revision(engine: Judge, anyone: Roster, stop: Event | None) -> Iterator[None]:
    """As `steady`, for rostering, whose sessions come and go. A server keeps a revision only while it has a session."""
    with (
        steady(engine, stop),
        closing(engine.open_rosters([anyone], [])) if hasattr(engine, "_steady") else nullcontext(),
    ):
        yield


def warn_unchecked(error: ServiceError) -> None:
    Code.SERVER_UNREACHABLE.warn(
        f"{error.diagnostic.problem}, so the result is the best that it had judged, and {UNCHECKED}",
        "run legality check on it before it is used",
    )

"""The server's end of the stream `Track`. It lives only as long as its call."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial

from legality.errors import Code
from legality.model.rosters import Roster
from legality.model.updates import Sickness, Update
from legality.model.version import ENGINE_VERSION
from legality.questions.operators import of_other_operators
from legality.service.server.rulesets.catalog import ChosenEngine
from legality.service.v1 import tracking_pb2 as pb
from legality.service.wire import limits, messages, tracking
from legality.service.wire.refusals import bad_input, blaming, require_at_most
from legality.service.wire.rosters import read_rosters
from legality.tracking.feed import Feed
from legality.tracking.monitor import CLOSE, Monitor

_LONGEST_MARGIN = timedelta(days=31)


class TrackedDay:
    """Gathers requests until one asks for an answer."""

    def __init__(self, chosen: ChosenEngine, first: pb.TrackRequest) -> None:
        self._chosen, self._first = chosen, first
        if not 0 <= first.margin.seconds <= _LONGEST_MARGIN.total_seconds():
            raise bad_input(Code.BAD_VALUE, "this is out of range", "give from 0 to 31 days", "margin")
        self._margin = timedelta(seconds=first.margin.seconds) if first.HasField("margin") else CLOSE
        self._rosters: list[Roster] = []
        self._updates: list[Update | Sickness] = []
        self._legs = self._roster_bytes = self._update_bytes = 0
        self._now: datetime | None = None
        self._monitor: Monitor | None = None

    def answer(self, request: pb.TrackRequest) -> Iterator[pb.TrackResponse]:
        self._take(request)
        if request.more:
            return
        if not self._now:
            raise bad_input(Code.MISSING_VALUE, "this is required before the first answer", "give the time", "now")
        chosen, is_first = self._chosen, not self._monitor
        with blaming("rosters"):
            monitor = self._monitor = self._monitor or Monitor(
                chosen.engine, Feed(self._rosters), self._margin, chosen.check_cancelled
            )
            for crew, count in monitor.feed.spells_with(self._updates).items():
                require_at_most(count, limits.ACTIVITIES, f"spells of sickness of {crew}", "sickness", "join some")
            changes = chosen.ask(partial(monitor.step, self._updates, self._now))
        self._updates, self._update_bytes = [], 0
        for number, response in enumerate(tracking.responses(changes)):
            response.revision, response.engine_version = chosen.engine.revision, ENGINE_VERSION
            if is_first and not number:
                response.assumptions.extend(chosen.cancellable.describe().notes)
            yield response

    def _take(self, request: pb.TrackRequest) -> None:
        for name in ("rules", "margin"):
            if request is not self._first and request.HasField(name):
                raise bad_input(Code.BAD_ARGUMENTS, "only the first request has this", "leave it out", name)
        if request.rosters and self._monitor:
            raise bad_input(Code.BAD_ARGUMENTS, "rosters come before the first answer", "open a new stream", "rosters")
        for at, roster in enumerate(request.rosters):
            size, cure = limits.size_of(roster), "put earlier work in the history"
            require_at_most(size, limits.HOW_LATE_LEGS, "entries", f"rosters[{at}]", cure)
            self._legs += limits.weight_of(roster)
            self._roster_bytes += roster.ByteSize()
        cure = "open a stream for each fleet"
        require_at_most(self._legs, limits.TRACKED_LEGS, "legs", "rosters", cure)
        require_at_most(self._roster_bytes, limits.TRACKED_BYTES, "bytes of rosters", "rosters", cure)
        self._update_bytes += sum(each.ByteSize() + 1 for each in (*request.updates, *request.sickness))
        count, cure = len(self._updates) + len(request.updates) + len(request.sickness), "ask for an answer sooner"
        require_at_most(count, limits.TRACKED_LEGS, "updates", "updates", cure)
        require_at_most(self._update_bytes, limits.TRACKED_BYTES, "bytes of updates", "updates", cure)
        rosters = read_rosters(self._chosen.cancellable.each(request.rosters), "rosters")
        if of_other_operators(rosters, self._chosen.engine.operator):
            problem = "one names another operator than the rules do"
            raise bad_input(Code.BAD_VALUE, problem, "open a stream for each operator", "rosters")
        self._rosters += rosters
        self._updates += tracking.read_updates(request)
        if request.HasField("now"):
            with blaming("now"):
                self._now = messages.read_instant(request.now, "now")

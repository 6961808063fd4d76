"""The client's end of the stream `Track`."""

import threading
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from itertools import chain
from queue import SimpleQueue
from typing import Any

from legality.errors import Code
from legality.model.alerts import Alert, AlertChanges, UndecidedCrew, changes_between
from legality.model.updates import Sickness, Update
from legality.model.verdicts import Undecided
from legality.service.client.connection import Connection
from legality.service.rpcs.table import TRACK
from legality.service.v1 import model_pb2
from legality.service.v1 import tracking_pb2 as pb
from legality.service.wire import messages, tracking
from legality.tracking.feed import Feed

_PART_LEGS = 8_000


class RemoteMonitor:
    """See `legality.tracking.monitor.Monitor`.

    The feed is kept here. A new stream gets all of it, under the same revision, and answers with every alert. Those
    are compared with what the caller has been told, so that none is lost or told twice.
    """

    def __init__(self, connection: Connection, rules: model_pb2.Rules, feed: Feed, margin: timedelta) -> None:
        self._connection, self._feed, self._first = connection, feed, pb.TrackRequest(rules=rules, more=True)
        self._first.margin.FromTimedelta(margin)
        self._alerts: dict[str, Alert] = {}
        self._undecided: dict[str, tuple[Undecided, ...]] = {}
        self._call: Any = None
        self._outbox = SimpleQueue[pb.TrackRequest | None]()

    @property
    def revision(self) -> str:
        return self._first.rules.revision

    def step(self, updates: Iterable[Update | Sickness], now: datetime) -> AlertChanges:
        added, connection = self._feed.add(updates), self._connection
        changes = connection.retrying(partial(self._attempt, added.matched, now), connection.patience)
        for each in changes.cleared:
            del self._alerts[each.key]
        self._alerts.update((each.key, each) for each in (*changes.appeared, *changes.changed))
        self._undecided.update((each.crew, each.undecided) for each in changes.undecided)
        return changes

    def close(self) -> None:
        call, self._call = self._call, None
        self._outbox.put(None)
        if call is not None:
            call.cancel()

    def _attempt(self, updates: list[Update | Sickness], now: datetime) -> AlertChanges:
        last = pb.TrackRequest()
        last.now.FromDatetime(now)
        try:
            if self._call is not None:
                for request in (*tracking.update_requests(updates), last):
                    self._outbox.put(request)
                return tracking.read_changes(self._answer())
            state, self._outbox = [*self._state(), last], SimpleQueue()
            self._call = self._connection.stream(TRACK, chain(state, iter(self._outbox.get, None)))
            return self._since_told(tracking.read_changes(self._answer()))
        except BaseException:
            self.close()
            raise

    def _state(self) -> Iterator[pb.TrackRequest]:
        yield self._first
        for part in messages.in_parts(self._feed.rosters, _PART_LEGS):
            request = pb.TrackRequest(more=True)
            for roster in part:
                messages.write_roster(request.rosters.add(), roster)
            self._connection.require_fits(request.ByteSize())
            yield request
        yield from tracking.update_requests([*self._feed.merged()])

    def _answer(self) -> list[pb.TrackResponse]:
        """A stream lasts all day, so the deadline is on each answer and not on the call."""
        call, connection, parts = self._call, self._connection, []
        (timer := threading.Timer(connection.timeout, call.cancel)).start()
        try:
            for response in call:
                parts.append(response)
                if not response.more:
                    self._first.rules.revision = response.revision
                    return parts
        except Exception:
            if not call.cancelled():
                raise
            connection.require_open()
            problem = f"{connection.server} was silent for {connection.timeout:g} s"
            raise Code.SERVER_UNREACHABLE.error(problem, "see its log") from None
        finally:
            timer.cancel()
        raise Code.SERVER_UNREACHABLE.error(f"{connection.server} ended the stream", "see its log")

    def _since_told(self, whole: AlertChanges) -> AlertChanges:
        doubts = {each.crew: each.undecided for each in whole.undecided}
        people = (each.id for each in self._feed.rosters)
        news = (UndecidedCrew(id, own) for id in people if (own := doubts.get(id, ())) != self._undecided.get(id, ()))
        changes = changes_between(self._alerts, {each.key: each for each in whole.appeared})
        return replace(changes, undecided=tuple(news), decision_id=whole.decision_id)

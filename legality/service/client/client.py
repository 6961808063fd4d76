"""A legality server, used as if it were an `Engine`."""

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from functools import partial
from threading import Event
from typing import Any, Self, TypeVar

from legality.arguments import forgiving
from legality.engine.search.requests import category_of
from legality.errors import Code, DutylineError, ServiceError
from legality.formats.text.files import FilePath
from legality.model.answers import (
    Availability,
    Change,
    Consequences,
    Headroom,
    JointConsequences,
    Lateness,
    NoticeGiven,
    Order,
    Retiming,
    RulesetSummary,
)
from legality.model.description import Choice, Description
from legality.model.legs import Leg, Pairing
from legality.model.plan_limits import PlanLimit
from legality.model.rosters import Activity, Roster
from legality.model.times import in_utc
from legality.model.traces import Values
from legality.model.values import as_written
from legality.model.verdicts import Verdict
from legality.questions.changes import pairings_added
from legality.questions.lateness import as_roster
from legality.questions.ranking import in_order, require_order
from legality.service.client.connection import Connection
from legality.service.client.credentials import Credentials
from legality.service.client.session import RemoteContinuationSession, RemoteRosterSession, RemoteSession
from legality.service.client.stream import RemoteStream
from legality.service.client.tracking import RemoteMonitor
from legality.service.rpcs import table
from legality.service.v1 import model_pb2, stream_pb2
from legality.service.v1 import service_pb2 as pb
from legality.service.wire import messages
from legality.service.wire.questions import ORDERS, write_change
from legality.service.wire.records import read_record, write_record
from legality.stream import ContinuationSession, RosterSession, Seats, Session
from legality.tracking.feed import Feed

_PART_LEGS, _TRACED_PART_LEGS = 16_000, 200
_OfMany = TypeVar("_OfMany", pb.CheckRequest, pb.EvaluateRequest)
_OfRosters = pb.CheckResponse | pb.WhatIfResponse | pb.WhoCanFlyResponse | pb.HowLateResponse
_Answer = TypeVar(
    "_Answer",
    bound=_OfRosters
    | pb.WhatIfTogetherResponse
    | pb.DescribeRulesetResponse
    | pb.EvaluateResponse
    | pb.HeadroomResponse,
)
_Remote = TypeVar("_Remote", RemoteSession, RemoteRosterSession, RemoteContinuationSession)


class Client:
    """Judges on a legality server, with the methods of `Engine`. Threads may share one.

    A client follows the server's reloads, and `revision` is that of its latest answer. It keeps to one revision while
    it has a session open, and a pickled copy keeps to it for good.

    Args:
        address: The server, as `HOST:PORT`.
        rules: The name of a ruleset that the server holds.
        operator: Whose layer applies. By default the ruleset's own, or the token's only one.
        category: The crew category, such as `flight` or `cabin`.
        overrides: New values for parameters, by name.
        derogation: The approval that lets `overrides` loosen a regulator's parameter.
        airports: Time zones by airport code, to add to the server's or replace them.
        token: A bearer token. Beyond loopback it is sent only under TLS.
        tls: Use TLS, trusting the public authorities.
        tls_ca: Use TLS, trusting the authority in this PEM file.
        tls_cert: The client's certificate, for mutual TLS.
        tls_key: That certificate's private key.
        timeout: Seconds that one answer may take.
        patience: Seconds for which a server that has gone away, or is busy, is tried again.
    """

    @forgiving
    def __init__(
        self,
        address: str,
        rules: str,
        *,
        operator: str | None = None,
        category: str = "flight",
        overrides: Mapping[str, object] | None = None,
        derogation: str | None = None,
        airports: Mapping[str, str] | None = None,
        token: str | None = None,
        tls: bool = False,
        tls_ca: FilePath | None = None,
        tls_cert: FilePath | None = None,
        tls_key: FilePath | None = None,
        timeout: float = 120,
        patience: float = 45,
    ) -> None:
        self._chosen = model_pb2.Rules(
            ruleset=str(rules),
            operator=operator or "",
            category=category,
            overrides={name: as_written(value) for name, value in (overrides or {}).items()},
            derogation=str(derogation or ""),
            airports=airports,
        )
        again = partial(Client, address, rules, operator=operator, category=category, airports=airports, token=token)
        again = partial(again, tls=tls, tls_ca=tls_ca, tls_cert=tls_cert, tls_key=tls_key)
        self._again: Callable[..., Client] = partial(again, timeout=timeout, patience=patience)
        self._sessions: set[RemoteStream[Any]] = set()
        # The revision that `_steady` keeps to, and whether this server gives every category the same.
        self._pinned, self._pins_categories = "", False
        self._connection = Connection(address, Credentials(token, tls, tls_ca, tls_cert, tls_key), timeout, patience)
        try:
            found = self._connection.first_contact(pb.DescribeRulesetRequest(rules=self._chosen)).description
        except BaseException:
            self.close()
            raise
        self.name, self.operator, self.category = found.name, found.operator or None, found.category
        self.revision = found.revision
        self._plugins = found.revision, tuple(found.plugins)

    def __repr__(self) -> str:
        return f"<Client of {self._connection.address}: {self.name}, operator {self.operator}, {self.category}>"

    @property
    def choice(self) -> Choice:
        """All that chose these rules, as a plan records it."""
        rules = self._chosen
        return Choice(
            ruleset=self.name,
            operator=self.operator,
            category=self.category,
            revision=self.revision,
            overrides=dict(sorted(rules.overrides.items())),
            derogation=rules.derogation,
            plugins=self._plugins[1],
            airports=dict(sorted(rules.airports.items())),
        )

    def __getstate__(self) -> dict[str, Any]:
        rules = self._rules()
        rules.revision = rules.revision or self.revision
        return self.__dict__ | {"_chosen": rules, "_sessions": set(), "_pinned": "", "revision": rules.revision}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """End the connection, and every session on it."""
        self._connection.close()

    def _steady(self, stop: Event | None) -> ExitStack:
        """For the solver's long runs. To the block's end, every call keeps to the revision of its first session.

        Once `stop` is set, a server that is away is no longer waited for.
        """
        if not (stops := self._connection.stops):
            # An older server has a revision for each category.
            own = (each for each in self.rulesets() if (each.name, each.operator or None) == (self.name, self.operator))
            self._pins_categories = len({each.revision for each in own}) <= 1
        stops.append(own_stop := stop or Event())

        def end() -> None:
            stops.remove(own_stop)
            if not stops:
                self._pinned, self._pins_categories = "", False

        (block := ExitStack()).callback(end)
        return block

    @forgiving
    def check(
        self, subjects: Iterable[Pairing | Roster], *, explain: bool = False, trace: str = "", together: bool = False
    ) -> list[Verdict]:
        """See [legality.Engine.check][]."""
        # Those who fly together must travel in one request.
        order, parts = _in_parts(subjects, sys.maxsize if together else _TRACED_PART_LEGS if trace else _PART_LEGS)
        request = partial(pb.CheckRequest, explain=explain, trace=trace, together=together)
        responses = self._connection.ask_each(table.CHECK, lambda: (self._filled(request(), part) for part in parts))
        self._require_read(parts, responses)
        self._answered(responses[0])
        verdicts = [read_record(verdict, Verdict) for response in responses for verdict in response.verdicts]
        if trace and not all(verdict.traces for verdict in verdicts):
            raise self._too_old("a request for a trace")
        if together and not responses[0].together:
            raise self._too_old("who flies together")
        return [verdicts[at] for at in order]

    @forgiving
    def evaluate(self, expression: str, subjects: Iterable[Pairing | Roster], *, trace: bool = False) -> list[Values]:
        """See [legality.Engine.evaluate][]."""
        order, parts = _in_parts(subjects, _TRACED_PART_LEGS if trace else _PART_LEGS)
        request = partial(pb.EvaluateRequest, expression=expression, trace=trace)
        responses = self._connection.ask_each(table.EVALUATE, lambda: (self._filled(request(), it) for it in parts))
        self._answered(responses[0])
        results = [read_record(each, Values) for response in responses for each in response.results]
        return [results[at] for at in order]

    @forgiving
    def what_if(
        self,
        roster: Roster,
        *,
        add: Iterable[Pairing | Activity] = (),
        remove: Iterable[str] = (),
        retime: Iterable[Retiming] = (),
        notice: NoticeGiven = "unknown",
        contact: datetime | None = None,
        carry_delay: bool = False,
    ) -> Consequences:
        """See [legality.Engine.what_if][]."""
        change = Change(
            roster,
            add=[*add],
            remove=[*remove],
            retime=[*retime],
            notice=notice,
            contact=contact,
            carry_delay=carry_delay,
        )
        request = pb.WhatIfRequest(rules=self._rules())
        write_change(request, change)
        response = self._answered(self._connection.ask(table.WHAT_IF, request))
        self._require_read([[roster, *pairings_added(change)]], [response])
        if (notice != "unknown" or contact) and not response.notice:
            raise self._too_old("notice and contact")
        self._require_understood([response], add_activities=request.add_activities, carry_delay=carry_delay)
        return read_record(response, Consequences)

    @forgiving
    def what_if_together(self, changes: Iterable[Change]) -> JointConsequences:
        """See [legality.Engine.what_if_together][]."""
        request = pb.WhatIfTogetherRequest(rules=self._rules())
        for change in changes:
            write_change(request.changes.add(rank=change.rank), change)
        return read_record(self._answered(self._connection.ask(table.WHAT_IF_TOGETHER, request)), JointConsequences)

    @forgiving
    def who_can_fly(
        self,
        pairing: Pairing,
        rosters: Iterable[Roster],
        *,
        call_out: bool = True,
        contact: datetime | None = None,
        rank: str = "",
        aboard: Iterable[Roster] = (),
        order: Order = "given",
    ) -> Availability:
        """See [legality.Engine.who_can_fly][]."""
        require_order(order)
        parts, aboard = [*messages.in_parts([*rosters], _PART_LEGS, len(pairing.legs))], [*aboard]

        def requests() -> Iterator[pb.WhoCanFlyRequest]:
            for part in parts:
                request = pb.WhoCanFlyRequest(
                    rules=self._rules(), no_call_out=not call_out, rank=rank, order=ORDERS[order]
                )
                for roster in aboard:
                    messages.write_roster(request.aboard.add(), roster)
                if contact is not None:
                    request.contact.FromDatetime(in_utc(contact, "the contact"))
                messages.write_pairing(request.pairing, pairing)
                for roster in part:
                    messages.write_roster(request.rosters.add(), roster)
                yield request

        whole, *others = self._connection.ask_each(table.WHO_CAN_FLY, requests)
        self._require_read(parts, [whole, *others])
        self._require_plans_read([pairing], whole.engine_version)
        self._require_understood([whole, *others], rank=rank, aboard=aboard, order=order != "given")
        for response in others:
            whole.MergeFrom(response)
        found = read_record(self._answered(whole), Availability)
        return replace(
            found, ranked=in_order(found.ranked, order), already_illegal=in_order(found.already_illegal, order)
        )

    @forgiving
    def how_late(self, subject: Pairing | Roster, leg: str, *, pairing: str = "") -> Lateness:
        """See [legality.Engine.how_late][]."""
        request = pb.HowLateRequest(rules=self._rules(), leg=leg, pairing=pairing)
        messages.write_roster(request.roster, as_roster(subject))
        response = self._answered(self._connection.ask(table.HOW_LATE, request))
        self._require_read([[subject]], [response])
        return read_record(response, Lateness)

    @forgiving
    def headroom(self, roster: Roster, at: datetime) -> Headroom:
        """See [legality.Engine.headroom][]."""
        request = pb.HeadroomRequest(rules=self._rules())
        request.at.FromDatetime(in_utc(at, "the instant"))
        messages.write_roster(request.roster, roster)
        return read_record(self._answered(self._connection.ask(table.HEADROOM, request)), Headroom)

    @forgiving
    def describe(self, on: date | None = None, *, category: str = "") -> Description:
        """See [legality.Engine.describe][]."""
        request = pb.DescribeRulesetRequest(rules=self._rules())
        if on:
            request.on.FromDatetime(datetime(on.year, on.month, on.day, tzinfo=UTC))
        if category:
            self._choose_category(request.rules, category)
        response = self._connection.ask(table.DESCRIBE, request)
        if not category:
            self._plugins = self._answered(response).revision, tuple(response.description.plugins)
        return read_record(response.description, Description)

    def rulesets(self) -> list[RulesetSummary]:
        """Each ruleset, operator and crew category that the server offers this caller."""
        response = self._connection.ask(table.LIST_RULESETS, pb.ListRulesetsRequest())
        return [read_record(each, RulesetSummary) for each in response.rulesets]

    @forgiving
    def open(
        self, schedule: Sequence[Leg], bases: Sequence[str], *, limits: Sequence[PlanLimit] = (), cases: bool = False
    ) -> Session:
        """See [legality.Engine.open][]."""
        opening = stream_pb2.Opening(rules=self._rules(), bases=bases, cases=cases)
        for limit in limits:
            write_record(opening.limits.add(), limit)
        session = RemoteSession(self._connection, opening, tuple(schedule))
        if not {each.name for each in limits} <= {each.name for each in session.outline.limits}:
            session.close()
            raise self._too_old("limits on a whole plan")
        return self._kept(session)

    @forgiving
    def open_rosters(self, crews: Sequence[Roster], work: Sequence[Pairing | Activity]) -> RosterSession:
        """See [legality.Engine.open_rosters][]."""
        rules = self._rules()
        if (category := category_of(crews, self.category)) != self.category:
            self._choose_category(rules, category)
        session = RemoteRosterSession(self._connection, rules, crews, work)
        try:
            self._require_plans_read((*crews, *work), session.outline.engine_version)
            self._require_seats_read(work, session.outline.seats)
        except ServiceError:
            session.close()
            raise
        return self._kept(session) if category == self.category or self._pins_categories else session

    @forgiving
    def open_continuations(
        self, rosters: Sequence[Roster], schedule: Sequence[Leg], *, now: datetime, until: datetime | None = None
    ) -> ContinuationSession:
        """See [legality.Engine.open_continuations][]."""
        rules, times = self._rules(), (in_utc(now, "now"), until and in_utc(until, "until"))
        if (category := category_of(rosters, self.category)) != self.category:
            self._choose_category(rules, category)
        session = RemoteContinuationSession(self._connection, rules, rosters, tuple(schedule), *times)
        return self._kept(session) if category == self.category or self._pins_categories else session

    @forgiving
    def with_overrides(self, overrides: Mapping[str, object], derogation: str | None = None) -> "Client":
        """See [legality.Engine.with_overrides][]. The new client has a connection of its own."""
        own = self.choice
        return self._again(overrides={**own.overrides, **overrides}, derogation=derogation or own.derogation)

    def _operators(self) -> set[str]:
        return {each.operator for each in self.rulesets() if each.name == self.name and each.operator}

    def _of_operator(self, operator: str) -> "Client":
        """On this client's connection, so it needs no closing."""
        other, rules = object.__new__(Client), self._rules()
        rules.operator, rules.revision = operator, ""
        vars(other).update(vars(self), _chosen=rules, _sessions=set(), _pinned="", operator=operator)
        other._again = partial(self._again, operator=operator)
        other.describe()
        return other

    def _monitor(self, feed: Feed, margin: timedelta) -> RemoteMonitor:
        """For a `Tracker`, which then leaves the judging to the server."""
        return RemoteMonitor(self._connection, self._rules(), feed, margin)

    def _filled(self, request: _OfMany, subjects: Iterable[Pairing | Roster]) -> _OfMany:
        request.rules.CopyFrom(self._rules())
        for subject in subjects:
            if isinstance(subject, Roster):
                messages.write_roster(request.rosters.add(), subject)
            else:
                messages.write_pairing(request.pairings.add(), subject)
        return request

    def _kept(self, session: _Remote) -> _Remote:
        self._sessions.difference_update([other for other in tuple(self._sessions) if not other.is_open])
        self._sessions.add(session)
        self.revision = session.outline.revision
        if self._connection.stops:
            self._pinned = self.revision
        if self._plugins[0] != self.revision:
            # A plan records the plugins of the revision that made it, and a reload may have bound others.
            self.describe()
        return session

    def _require_read(self, parts: Iterable[Sequence[Pairing | Roster]], responses: Iterable[_OfRosters]) -> None:
        for part, response in zip(parts, responses, strict=True):
            self._require_plans_read(part, response.engine_version)
            for each in () if response.read_in_full else part:
                if isinstance(each, Roster) and messages.needs_receipt(each):
                    what = "published rosters and the history of a ruleset's own totals"
                    raise self._too_old(f"{what}, which roster {each.id} has")

    def _require_plans_read(self, subjects: Iterable[Pairing | Roster | Activity], engine_version: str) -> None:
        """A 0.1.x server, which names no version, drops planned times and notices without a word."""
        for each in () if engine_version else filter(messages.has_plan, subjects):
            raise self._too_old(f"planned times and notices, which {each.id} has")

    def _require_seats_read(self, work: Sequence[Pairing | Activity], seats: Sequence[Seats]) -> None:
        for at, each in enumerate(work):
            own = Counter(each.seats if isinstance(each, Pairing) else {})
            if own and own != Counter({rank.rank: rank.counts[at] for rank in seats}):
                raise self._too_old(f"a pairing's own seats, which {each.id} has")

    def _require_understood(
        self, responses: Iterable[pb.WhatIfResponse | pb.WhoCanFlyResponse], **fields: object
    ) -> None:
        for response in responses:
            if dropped := [name for name, is_set in fields.items() if is_set and name not in response.understood]:
                raise self._too_old(" and ".join(dropped))

    def _too_old(self, ignored: str) -> DutylineError:
        return Code.SERVER_TOO_OLD.error(f"the server at {self._connection.address} ignores {ignored}", "upgrade it")

    def _rules(self) -> model_pb2.Rules:
        rules = model_pb2.Rules()
        rules.CopyFrom(self._chosen)
        in_use = (session.outline.revision for session in tuple(self._sessions) if session.is_open)
        rules.revision = self._pinned or next(in_use, rules.revision)
        return rules

    def _choose_category(self, rules: model_pb2.Rules, category: str) -> None:
        rules.category = category
        if not self._pins_categories:
            rules.revision = ""

    def _answered(self, answer: _Answer) -> _Answer:
        self.revision = answer.revision
        return answer


def _in_parts(subjects: Iterable[Pairing | Roster], most: int) -> tuple[list[int], list[Sequence[Pairing | Roster]]]:
    """Where each one's answer will stand, and the parts to send. A server answers for pairings before rosters."""
    numbered = sorted(enumerate(subjects), key=lambda pair: isinstance(pair[1], Roster))
    order = sorted(range(len(numbered)), key=lambda at: numbered[at][0])
    return order, [*messages.in_parts([subject for _, subject in numbered], most)]

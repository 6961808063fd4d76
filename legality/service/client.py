"""A legality server, used as if it were an `Engine`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Self

from legality.formats.files import FilePath
from legality.model.legs import Leg, Pairing
from legality.model.verdicts import Verdict
from legality.rules.values import as_written
from legality.service import wire
from legality.service.connection import Connection
from legality.service.credentials import Credentials
from legality.service.session import RemoteSession
from legality.service.v1 import model_pb2
from legality.service.v1 import service_pb2 as pb
from legality.stream import Session

_PART_LEGS = 5_000


class Client:
    """Judges on the server at `address`, by the ruleset that it holds under the name `rules`. Threads may share one.

    The arguments up to `airports` are those of `Engine`. `tls` trusts the public authorities and `tls_ca` your own;
    `tls_cert` and `tls_key` are the client's, for mutual TLS. `timeout` is the seconds that one answer may take, and
    `patience` the seconds for which a server that has gone away is tried again.

    A client follows the server's reloads, and `revision` is that of its latest answer. It keeps to one revision while
    it has a session open, and a pickled copy keeps to it for good.
    """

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
            derogation=derogation or "",
            airports=airports,
        )
        self._sessions: set[RemoteSession] = set()
        self._connection = Connection(address, Credentials(token, tls, tls_ca, tls_cert, tls_key), timeout, patience)
        try:
            found = self._connection.first_contact(pb.DescribeRulesetRequest(rules=self._chosen))
        except BaseException:
            self.close()
            raise
        self.name, self.operator, self.category = found.name, found.operator or None, found.category
        self.revision = found.revision

    def __repr__(self) -> str:
        return f"<Client of {self._connection.address}: {self.name}, operator {self.operator}, {self.category}>"

    def __getstate__(self) -> dict[str, Any]:
        rules = self._rules()
        rules.revision = rules.revision or self.revision
        return self.__dict__ | {"_chosen": rules, "_sessions": set(), "revision": rules.revision}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """End the connection, and every session on it."""
        self._connection.close()

    def check(self, pairings: Iterable[Pairing]) -> list[Verdict]:
        """One verdict for each pairing, in order. Each is judged alone, as a roster that holds only it."""
        pairings = list(pairings)
        responses = self._connection.ask_each(self._connection.stub.Check, lambda: self._check_requests(pairings))
        verdicts = [wire.read_verdict(verdict, each.revision) for each in responses for verdict in each.verdicts]
        self.revision = verdicts[0].revision if verdicts else self.revision
        return verdicts

    def open(self, schedule: Sequence[Leg], bases: Sequence[str]) -> Session:
        """Begin judging batches of candidates made of these legs, for crews of these bases."""
        session = RemoteSession(self._connection, self._rules(), tuple(schedule), bases)
        self._sessions.difference_update([other for other in tuple(self._sessions) if not other.is_open])
        self._sessions.add(session)
        self.revision = session.outline.revision
        return session

    def _rules(self) -> model_pb2.Rules:
        rules = model_pb2.Rules()
        rules.CopyFrom(self._chosen)
        in_use = (session.outline.revision for session in tuple(self._sessions) if session.is_open)
        rules.revision = next(in_use, rules.revision)
        return rules

    def _check_requests(self, pairings: Iterable[Pairing]) -> Iterator[pb.CheckRequest]:
        rules = self._rules()
        request, legs = pb.CheckRequest(rules=rules), 0
        for pairing in pairings:
            if legs >= _PART_LEGS:
                yield request
                request, legs = pb.CheckRequest(rules=rules), 0
            wire.write_pairing(request.pairings.add(), pairing)
            legs += len(pairing.legs)
        if legs:
            yield request

"""A legality server, used as if it were an `Engine`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Self

from legality.model.legs import Leg, Pairing
from legality.model.verdicts import Verdict
from legality.rules.values import as_written
from legality.service import wire
from legality.service.connection import Connection
from legality.service.session import RemoteSession
from legality.service.v1 import model_pb2
from legality.service.v1 import service_pb2 as pb
from legality.stream import Session

_PART_LEGS = 5_000


class Client:
    """Judges on the server at `address`, by the ruleset that it holds under the name `rules`. Threads may share one.

    The other arguments are those of `Engine`. `timeout` is the seconds that one answer may take, and `patience` the
    seconds for which a server that has gone away is tried again.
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
        timeout: float = 120,
        patience: float = 45,
    ) -> None:
        self._rules = model_pb2.Rules(
            ruleset=str(rules),
            operator=operator or "",
            category=category,
            overrides={name: as_written(value) for name, value in (overrides or {}).items()},
            derogation=derogation or "",
            airports=airports,
        )
        self._connection = Connection(address, timeout, patience)
        try:
            request = pb.DescribeRulesetRequest(rules=self._rules)
            found = self._connection.ask(self._connection.stub.DescribeRuleset, request)
        except BaseException:
            self.close()
            raise
        self.name, self.operator, self.category = found.name, found.operator or None, found.category
        self.revision = self._rules.revision = found.revision

    def __repr__(self) -> str:
        return f"<Client of {self._connection.address}: {self.name}, operator {self.operator}, {self.category}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """End the connection, and every session on it."""
        self._connection.close()

    def check(self, pairings: Iterable[Pairing]) -> list[Verdict]:
        """One verdict for each pairing, in order. Each is judged alone, as a roster that holds only it."""
        responses = self._connection.ask_each(self._connection.stub.Check, self._check_requests(pairings))
        return [wire.read_verdict(verdict, each.revision) for each in responses for verdict in each.verdicts]

    def open(self, schedule: Sequence[Leg], bases: Sequence[str]) -> Session:
        """Begin judging batches of candidates made of these legs, for crews of these bases."""
        return RemoteSession(self._connection, self._rules, tuple(schedule), bases)

    def _check_requests(self, pairings: Iterable[Pairing]) -> Iterator[pb.CheckRequest]:
        request, legs = pb.CheckRequest(rules=self._rules), 0
        for pairing in pairings:
            if legs >= _PART_LEGS:
                yield request
                request, legs = pb.CheckRequest(rules=self._rules), 0
            wire.write_pairing(request.pairings.add(), pairing)
            legs += len(pairing.legs)
        if legs:
            yield request

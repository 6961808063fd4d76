"""The RPCs."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import grpc

from legality.engine.engine import Engine
from legality.service import limits, wire
from legality.service.catalog import Catalog
from legality.service.faults import Reason, Refusal, require_at_most
from legality.service.streaming import Stream, open_session, read_opening
from legality.service.v1 import model_pb2, stream_pb2
from legality.service.v1 import service_pb2 as pb
from legality.service.v1.service_pb2_grpc import LegalityServiceServicer


class Servicer(LegalityServiceServicer):
    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog

    def Check(self, request: pb.CheckRequest, context: grpc.ServicerContext) -> pb.CheckResponse:
        with _refusing(context, "pairings"):
            engine = self._engine(request.rules)
            legs = sum(len(pairing.legs) for pairing in request.pairings)
            require_at_most(legs, limits.REQUEST_LEGS, "legs", "pairings", "split the request")
            pairings = [wire.read_pairing(each, f"pairings[{at}]") for at, each in enumerate(request.pairings)]
            verdicts = map(wire.verdict_message, engine.check(pairings))
            return pb.CheckResponse(revision=engine.revision, verdicts=verdicts)

    def DescribeRuleset(
        self, request: pb.DescribeRulesetRequest, context: grpc.ServicerContext
    ) -> pb.DescribeRulesetResponse:
        with _refusing(context, "rules"):
            engine = self._engine(request.rules)
            return pb.DescribeRulesetResponse(
                revision=engine.revision, name=engine.name, operator=engine.operator or "", category=engine.category
            )

    def Judge(
        self, request_iterator: Iterator[stream_pb2.JudgeRequest], context: grpc.ServicerContext
    ) -> Iterator[stream_pb2.JudgeResponse]:
        with _refusing(context, "legs"):
            opening = read_opening(request_iterator)
            session = open_session(self._engine(opening.rules), opening, request_iterator)
            yield from Stream(session, request_iterator).responses(context)

    def _engine(self, rules: model_pb2.Rules) -> Engine:
        engine = self._catalog.engine(self._catalog.choose(rules))
        if rules.revision not in ("", engine.revision):
            problem = (
                f"the rules of {engine.name} changed from revision {rules.revision} to {engine.revision}; "
                "start again, so that no result mixes the two"
            )
            raise Refusal(Reason.RULES_CHANGED, problem, "rules.revision")
        return engine


@contextmanager
def _refusing(context: grpc.ServicerContext, field: str) -> Iterator[None]:
    try:
        yield
    except grpc.RpcError:
        raise
    except Exception as error:
        refusal = Refusal.of(error, field)
        if refusal.reason == Reason.INTERNAL:
            logging.getLogger(__name__).exception("a call failed")
        refusal.abort(context)

"""Each decision as a function from a request to its response. The server and `legality replay` both use these."""

from legality.engine.engine import Engine
from legality.service import limits, wire
from legality.service.faults import blaming, require_at_most
from legality.service.v1 import service_pb2 as pb


def check(engine: Engine, request: pb.CheckRequest) -> pb.CheckResponse:
    legs = sum(len(pairing.legs) for pairing in request.pairings)
    require_at_most(legs, limits.REQUEST_LEGS, "legs", "pairings", "split the request")
    pairings = [wire.read_pairing(each, f"pairings[{at}]") for at, each in enumerate(request.pairings)]
    with blaming("pairings"):
        return pb.CheckResponse(revision=engine.revision, verdicts=map(wire.verdict_message, engine.check(pairings)))

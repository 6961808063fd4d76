"""Every RPC of `LegalityService`, as one entry each."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Generic, TypeVar

from google.protobuf.message import Message

from legality.service.rpcs import answers, outcomes
from legality.service.v1 import service_pb2 as pb
from legality.service.v1 import stream_pb2, tracking_pb2
from legality.service.wire import limits

SERVICE: str = pb.DESCRIPTOR.services_by_name["LegalityService"].full_name
Request = TypeVar("Request", bound=Message)
Response = TypeVar("Response", bound=Message)


class Lane(Enum):
    """The share of a server's threads that a call takes, so that long streams never crowd out short calls."""

    UNARY = auto()
    STREAM = auto()


@dataclass(frozen=True)
class Rpc(Generic[Request, Response]):
    """One RPC.

    Attributes:
        name: As in `service.proto`, like the `request` and `response` messages.
        answer: Takes the engine that the request's `rules` choose, and the request. If the message has no `rules`, it
            takes the summaries of the caller's rulesets instead. None for a stream, which has its own loop.
        limit: Refuses a request that is too large, before any work is done on it.
        runs_plugins: Whether the answer may call a plugin, and so needs the watchdog.
        logged: Whether it goes in the decision log.
        replay: The parts of a response that `legality replay` compares. With None, logged calls are only counted.
    """

    name: str
    request: type[Request]
    response: type[Response]
    answer: Callable[[Any, Request], Response] | None
    lane: Lane = Lane.UNARY
    limit: Callable[[Request], None] = lambda request: None
    runs_plugins: bool = True
    logged: bool = True
    replay: Callable[[Response], Iterable[outcomes.Comparable]] | None = None

    @property
    def path(self) -> str:
        return f"/{SERVICE}/{self.name}"

    @property
    def names_rules(self) -> bool:
        return "rules" in self.request.DESCRIPTOR.fields_by_name

    def respond(self, source: object, request: Request) -> Response:
        assert self.answer, "a stream has no single response"
        self.limit(request)
        return self.answer(source, request)


CHECK = Rpc("Check", pb.CheckRequest, pb.CheckResponse, answers.check, limit=limits.check, replay=outcomes.check)
WHAT_IF = Rpc(
    "WhatIf", pb.WhatIfRequest, pb.WhatIfResponse, answers.what_if, limit=limits.what_if, replay=outcomes.what_if
)
WHAT_IF_TOGETHER = Rpc(
    "WhatIfTogether",
    pb.WhatIfTogetherRequest,
    pb.WhatIfTogetherResponse,
    answers.what_if_together,
    limit=limits.what_if_together,
    replay=outcomes.what_if_together,
)
WHO_CAN_FLY = Rpc(
    "WhoCanFly",
    pb.WhoCanFlyRequest,
    pb.WhoCanFlyResponse,
    answers.who_can_fly,
    limit=limits.who_can_fly,
    replay=outcomes.who_can_fly,
)
HOW_LATE = Rpc(
    "HowLate", pb.HowLateRequest, pb.HowLateResponse, answers.how_late, limit=limits.how_late, replay=outcomes.how_late
)
HEADROOM = Rpc("Headroom", pb.HeadroomRequest, pb.HeadroomResponse, answers.headroom, replay=outcomes.headroom)
EVALUATE = Rpc(
    "Evaluate", pb.EvaluateRequest, pb.EvaluateResponse, answers.evaluate, limit=limits.evaluate, logged=False
)
LIST_RULESETS = Rpc(
    "ListRulesets", pb.ListRulesetsRequest, pb.ListRulesetsResponse, answers.rulesets, runs_plugins=False, logged=False
)
DESCRIBE = Rpc(
    "DescribeRuleset",
    pb.DescribeRulesetRequest,
    pb.DescribeRulesetResponse,
    answers.describe,
    runs_plugins=False,
    logged=False,
)
JUDGE = Rpc("Judge", stream_pb2.JudgeRequest, stream_pb2.JudgeResponse, None, Lane.STREAM)
TRACK = Rpc("Track", tracking_pb2.TrackRequest, tracking_pb2.TrackResponse, None, Lane.STREAM)

RPCS: dict[str, Rpc[Any, Any]] = {rpc.name: rpc for rpc in [*globals().values()] if isinstance(rpc, Rpc)}
UNARY = [rpc for rpc in RPCS.values() if rpc.answer]

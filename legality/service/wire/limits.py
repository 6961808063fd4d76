"""What a server refuses. Each limit lies well above real use, and `Client` splits its requests to stay under them."""

from legality.model.rosters import Roster
from legality.service.v1 import model_pb2
from legality.service.v1 import service_pb2 as pb
from legality.service.wire.refusals import require_at_most

MESSAGE_BYTES = 32 << 20
REQUEST_LEGS = 250_000
EXPLAINED_LEGS = 50_000
TRACED_LEGS = 2_000
EXPRESSION = 10_000
SEQUENCE_LEGS = 5_000
HOW_LATE_LEGS = 1_500
NOTICES = 100
ACTIVITIES = 400
PEOPLE = 200
SCHEDULE_LEGS = 500_000
SCHEDULE_BYTES = 64 << 20
TRACKED_LEGS = 1_000_000
TRACKED_BYTES = 128 << 20
BASES = 1_000
PLAN_LIMITS = 100
BATCH_MOVES = 250_000
RULES_BYTES = 256 << 10
CALLS = 192
OPEN_CALLS = 64
JSON_VALUES = 2_000_000
HTTP_CONNECTIONS = 512
# The seconds for which an HTTP caller may be silent, and the bytes a second at which it must send and read.
HTTP_PATIENCE, HTTP_RATE = 5, 64 << 10
BATCH_ROSTER_LEGS = 20_000_000


def size_of(roster: Roster | model_pb2.Roster) -> int:
    """How many entries a roster has."""
    return sum(len(pairing.legs) for pairing in roster.pairings) + len(roster.legs) + len(roster.activities)


def weight_of(roster: Roster | model_pb2.Roster) -> int:
    """How much of a request a roster takes up, in legs."""
    return 1 + size_of(roster) + len(roster.history.totals) + (size_of(roster.published) if roster.published else 0)


def check(request: pb.CheckRequest) -> None:
    _require_legs(request, TRACED_LEGS if request.trace else EXPLAINED_LEGS if request.explain else REQUEST_LEGS)


def evaluate(request: pb.EvaluateRequest) -> None:
    require_at_most(len(request.expression), EXPRESSION, "characters", "expression", "name its parts in the ruleset")
    _require_legs(request, TRACED_LEGS if request.trace else EXPLAINED_LEGS)


def _require_legs(request: pb.CheckRequest | pb.EvaluateRequest, limit: int) -> None:
    size = sum(max(1, len(pairing.legs)) for pairing in request.pairings) + sum(map(weight_of, request.rosters))
    require_at_most(size, limit, "legs", "rosters" if request.rosters else "pairings", "split the request")


def what_if(request: pb.WhatIfRequest | pb.Change, prefix: str = "") -> None:
    sizes = {name: len(getattr(request, name)) for name in ("remove", "retime")}
    for field, size in {"add": sum(len(each.legs) for each in request.add), **sizes}.items():
        require_at_most(size, SEQUENCE_LEGS, "entries", prefix + field, "change less at once")
    require_at_most(
        len(request.add_activities), ACTIVITIES, "entries", f"{prefix}add_activities", "change less at once"
    )


def what_if_together(request: pb.WhatIfTogetherRequest) -> None:
    require_at_most(len(request.changes), PEOPLE, "changes", "changes", "leave out those who share no flight")
    for at, change in enumerate(request.changes):
        what_if(change, f"changes[{at}].")
    size = sum(weight_of(each.roster) + sum(len(it.legs) for it in each.add) for each in request.changes)
    require_at_most(size, EXPLAINED_LEGS, "legs", "changes", "put earlier work in the history")


def who_can_fly(request: pb.WhoCanFlyRequest) -> None:
    require_at_most(len(request.aboard), PEOPLE, "rosters", "aboard", "give only those on this pairing")
    size = sum(map(weight_of, (*request.rosters, *request.aboard))) + len(request.rosters) * len(request.pairing.legs)
    require_at_most(size, REQUEST_LEGS, "legs", "rosters", "split the request")


def how_late(request: pb.HowLateRequest) -> None:
    require_at_most(size_of(request.roster), HOW_LATE_LEGS, "entries", "roster", "put earlier work in the history")

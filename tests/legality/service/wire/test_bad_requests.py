"""What a caller in another language can get wrong. Each fault has its status and its field, and harms nothing."""

import numpy as np
import pytest
from grpc import StatusCode

from legality.service.v1.stream_pb2 import JudgeRequest
from legality.service.wire import limits
from legality.stream import Batch, Status
from tests.legality.service.samples import BASES, check_request, opening, packed, refusal, round_trip, shuttle

LEGS = shuttle(4)
SOUND = ([0, 6], [0, 2], [0])


@pytest.mark.parametrize(
    ("spoil", "field"),
    [
        (lambda pairing: pairing.ClearField("base"), "base"),
        (lambda pairing: pairing.ClearField("legs"), "legs"),
        (lambda pairing: pairing.legs[1].ClearField("origin"), "legs[1].origin"),
        (lambda pairing: pairing.legs[1].ClearField("arrival"), "legs[1].arrival"),
        (lambda pairing: setattr(pairing.legs[0].departure, "nanos", 1), "legs[0].departure"),
        (lambda pairing: setattr(pairing.legs[0].departure, "seconds", 1_800_000_000_000), "legs[0].departure"),
        (lambda pairing: setattr(pairing.legs[0].report, "seconds", -(2**63)), "legs[0].report"),
        (lambda pairing: pairing.legs[1].arrival.CopyFrom(pairing.legs[1].departure), "legs[1]"),
        (lambda pairing: setattr(pairing.legs[0], "carry", "over"), "legs[0]"),
    ],
)
def test_a_bad_pairing_is_an_invalid_argument_that_names_its_field(stub, spoil, field):
    request = check_request(round_trip(30), round_trip(40))
    spoil(request.pairings[1])
    assert refusal(lambda: stub.Check(request)) == (StatusCode.INVALID_ARGUMENT, f"pairings[1].{field}")


@pytest.mark.parametrize(
    ("rules", "code", "field"),
    [
        ({"ruleset": ""}, StatusCode.INVALID_ARGUMENT, "rules.ruleset"),
        ({"ruleset": "other"}, StatusCode.NOT_FOUND, "rules.ruleset"),
        ({"operator": "nobody"}, StatusCode.INVALID_ARGUMENT, "rules.operator"),
        ({"category": "ground"}, StatusCode.INVALID_ARGUMENT, "rules.category"),
        ({"overrides": {"max_fdp": "11:01"}}, StatusCode.INVALID_ARGUMENT, "rules.overrides"),
        ({"airports": {"ZZZ": "Nowhere"}}, StatusCode.INVALID_ARGUMENT, "rules.airports"),
        ({"derogation": "x" * (limits.RULES_BYTES + 1)}, StatusCode.RESOURCE_EXHAUSTED, "rules"),
        ({"revision": "sha256:0"}, StatusCode.FAILED_PRECONDITION, "rules.revision"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_choice_of_rules_has_its_own_status(stub, rules, code, field):
    assert refusal(lambda: stub.Check(check_request(round_trip(30), **rules))) == (code, field)


def test_a_message_over_the_limit_is_refused(stub):
    request = check_request(round_trip(30, tail="x" * limits.MESSAGE_BYTES))
    assert refusal(lambda: stub.Check(request))[0] is StatusCode.RESOURCE_EXHAUSTED


@pytest.mark.parametrize(
    ("pairings", "legs", "field"),
    [(1, limits.SEQUENCE_LEGS + 1, "pairings[0].legs"), (limits.REQUEST_LEGS // 1000 + 1, 1000, "pairings")],
)
def test_too_many_legs_are_refused_before_any_is_read(stub, pairings, legs, field):
    request = check_request()
    request.pairings.extend([request.pairings.add(legs=[{}] * legs)] * (pairings - 1))
    assert refusal(lambda: stub.Check(request)) == (StatusCode.RESOURCE_EXHAUSTED, field)


@pytest.mark.parametrize(
    ("requests", "code", "field"),
    [
        ([], StatusCode.INVALID_ARGUMENT, "opening"),
        (opening(LEGS)[::-1], StatusCode.INVALID_ARGUMENT, "opening"),
        (opening(LEGS)[:1], StatusCode.INVALID_ARGUMENT, "legs"),
        ([opening(LEGS)[0], JudgeRequest(judge={"batch": packed(*SOUND)})], StatusCode.INVALID_ARGUMENT, "legs"),
        ([opening(LEGS[:2])[0], opening(LEGS)[1]], StatusCode.INVALID_ARGUMENT, "legs"),
        ([JudgeRequest(opening={"leg_count": 2**32 - 1})], StatusCode.RESOURCE_EXHAUSTED, "opening.leg_count"),
    ],
)
def test_a_stream_that_opens_wrongly_is_ended(stub, requests, code, field):
    assert refusal(lambda: list(stub.Judge(iter(requests)))) == (code, field)


@pytest.mark.parametrize(
    ("message", "reason", "field"),
    [
        ({"judge": {"batch": packed([0, 8], [0, 2], [0])}}, "bad-input", "judge.batch"),
        ({"judge": {"batch": packed([0, -2], [0, 2], [0])}}, "bad-input", "judge.batch"),
        ({"judge": {"batch": packed([0, 2], [0, 2], [2])}}, "bad-input", "judge.batch"),
        ({"judge": {"batch": packed([0, 2], [0, 3], [0])}}, "bad-input", "judge.batch"),
        ({"judge": {"batch": packed([0, 2], [0, 2**31 - 1, -(2**31), 2], [0] * 3)}}, "bad-input", "judge.batch"),
        ({"judge": {"batch": packed([0, 2], [0, 0, 2], [0, 0])}}, "bad-input", "judge.batch"),
        ({"judge": {}}, "bad-input", "judge.batch"),
        ({"judge": {"batch": packed(b"123", [0, 1], [0])}}, "bad-input", "judge.batch.moves"),
        ({"judge": {"batch": packed([0] * (limits.BATCH_MOVES + 1), [], [])}}, "too-large", "judge.batch.moves"),
        ({"preview": {"batch": packed(*SOUND)}}, "bad-input", "preview.piece"),
        ({"preview": {"batch": packed(*SOUND), "piece": 99}}, "bad-input", "preview.piece"),
        ({"preview": {"batch": packed([99], [0, 1], [0]), "piece": 1}}, "bad-input", "preview.batch"),
        ({"opening": {}}, "bad-input", "kind"),
        ({}, "bad-input", "kind"),
    ],
)
def test_a_bad_batch_fails_alone_and_the_stream_goes_on(stub, message, reason, field):
    requests = [*opening(LEGS), JudgeRequest(id=1, **message), JudgeRequest(id=2, judge={"batch": packed(*SOUND)})]
    _, bad, good = sorted(stub.Judge(iter(requests)), key=lambda response: response.id)
    assert (bad.WhichOneof("kind"), bad.failure.reason, bad.failure.field) == ("failure", reason, field)
    assert list(good.judgement.status) == [Status.LEGAL]


def test_batches_with_random_damage_are_refused_or_judged_as_they_now_read(stub, engine):
    random, local = np.random.default_rng(4), engine.open(LEGS, BASES)
    batches = [Batch.of([[0, 2], [4], [0, 2, 4, 6]], [0, 1, 0]) for _ in range(400)]
    for batch in batches:
        column = batch[random.integers(3)]
        column[random.integers(len(column))] = random.choice([-(2**31), -1, 0, 1, 2, 5, 7, 8, 2**31 - 1])
    requests = [JudgeRequest(id=id, judge={"batch": packed(*batch)}) for id, batch in enumerate(batches)]
    _, *responses = stub.Judge(iter([*opening(LEGS), *requests]))
    assert sorted(response.id for response in responses) == list(range(400))
    assert {response.failure.reason for response in responses} == {"", "bad-input"}
    for response in responses:
        moves, offsets, bases = (column.tolist() for column in batches[response.id])
        sound = (
            set(moves) <= set(range(8))
            and set(bases) <= {0, 1}
            and 0 == offsets[0] < offsets[1] < offsets[2] < offsets[3] == 7
        )
        assert response.HasField("judgement") == sound
        if sound:
            assert list(response.judgement.status) == local.judge(batches[response.id]).result().status.tolist()

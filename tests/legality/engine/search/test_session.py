import numpy as np
import pytest

from legality import Engine, InputError
from legality.stream import Batch, Budget, Piece
from tests.legality.trips import leg

LEGS = [leg("MAD-BCN", "11 07:00"), leg("BCN-MAD", "11 09:00")]


def test_the_outline_gives_the_operators_limits_and_prices():
    outline = Engine("easa-short-haul").open(LEGS, ["MAD"]).outline
    assert outline.budgets == (Budget("max_duties", 4, True), Budget("max_away", 96 * 60, False))
    assert outline.longest_connection == 34 * 60 + 45 + 20
    assert outline.uncovered.tolist() == [50_000, 50_000]


def test_an_empty_batch_has_an_empty_answer():
    session = Engine("easa").open(LEGS, ["MAD"])
    assert len(session.judge(Batch.of([], [])).result().status) == 0
    assert len(session.preview(Batch.of([], []), Piece.DUTY).result().possible) == 0


def test_a_batch_larger_than_a_chunk_is_judged_like_its_parts():
    session, sequences = Engine("easa-short-haul").open(LEGS, ["MAD"]), [[0, 2], [0], [2, 0], [1, 2]]
    few, many = (session.judge(Batch.of(sequences * n, [0] * 4 * n)).result() for n in (1, 20_000))
    assert few.status.tolist() == [0, 1, 2, 0]
    assert all(np.array_equal(np.tile(part, 20_000), whole) for part, whole in zip(few, many, strict=True))


@pytest.mark.parametrize(("moves", "base"), [([4], 0), ([-1], 0), ([0], 1), ([], 0)])
def test_an_index_out_of_range_is_refused(moves, base):
    with pytest.raises(InputError, match="batch"):
        Engine("gerad").open(LEGS, ["MAD"]).judge(Batch.of([moves], [base]))

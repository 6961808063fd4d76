"""An optimiser on the bulk stream: list the legal pairings depth first, then choose among them with HiGHS.

python examples/stream_search.py 127.0.0.1:50051 stockholm examples/papers/stockholm.csv ARN
"""

import sys
from collections import Counter
from collections.abc import Sequence

import highspy
import numpy as np

import legality
from legality.stream import Batch, Session, Status

BATCH = 5000
Candidate = tuple[int, list[int]]  # A base's index, and moves: twice a leg's index, plus one for a deadhead.


def search(session: Session, legs: Sequence[legality.Leg], bases: list[str]) -> list[tuple[float, Candidate]]:
    """For each set of legs that one crew can operate, its cheapest pairing."""
    onward = [
        [at for at, leg in enumerate(legs) if leg.origin == last.destination and leg.departure >= last.arrival]
        for last in legs
    ]
    stack = [(base, [move]) for base in range(len(bases)) for move in range(2 * len(legs))]
    cheapest: dict[tuple[int, ...], tuple[float, Candidate]] = {}
    pruned: Counter[str] = Counter()
    while stack:
        candidates, stack = stack[-BATCH:], stack[:-BATCH]
        batch = Batch.of([moves for _, moves in candidates], [base for base, _ in candidates])
        for (base, moves), status, cost, _, rule in zip(candidates, *session.explain(batch).result(), strict=True):
            if status == Status.DEAD:
                pruned[rule] += 1
                continue
            operated = tuple(move // 2 for move in moves if move % 2 == 0)
            if status == Status.LEGAL and operated and (operated not in cheapest or cost < cheapest[operated][0]):
                cheapest[operated] = float(cost), (base, moves)
            stack += [(base, [*moves, 2 * leg + deadhead]) for leg in onward[moves[-1] // 2] for deadhead in (0, 1)]
    print("pruned by", dict(pruned.most_common()))
    return list(cheapest.values())


def cover(columns: list[tuple[float, Candidate]], uncovered: list[float]) -> tuple[float, list[int]]:
    """Set partitioning: each leg is operated once, or else costs its price. Gives the objective and the choice."""
    highs, ones = highspy.Highs(), np.ones(len(uncovered))
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.addRows(len(ones), ones, ones, 0, [], [], [])
    for number, (cost, (_, moves)) in enumerate(columns):
        rows = [move // 2 for move in moves if move % 2 == 0]
        highs.addCol(cost, 0, 1, len(rows), rows, ones[: len(rows)])
        highs.changeColIntegrality(number, highspy.HighsVarType.kInteger)
    for row, price in enumerate(uncovered):
        highs.addCol(price, 0, 1, 1, [row], [1.0])
    highs.run()
    amounts = highs.getSolution().col_value[: len(columns)]
    return highs.getInfo().objective_function_value, [at for at, amount in enumerate(amounts) if amount > 0.5]


def main(address: str, rules: str, schedule: str, *named: str) -> None:
    legs, bases = legality.read_schedule(schedule), list(named)
    with legality.Client(address, rules) as engine, engine.open(legs, bases) as session:
        columns = search(session, legs, bases)
        objective, chosen = cover(columns, session.outline.uncovered.tolist())
    homes, sequences = [columns[at][1][0] for at in chosen], [columns[at][1][1] for at in chosen]
    for pairing in Batch.of(sequences, homes).to_pairings(legs, bases):
        print(pairing.base, *(f"({leg.id})" if leg.deadhead else leg.id for leg in pairing.legs))
    print(f"objective {objective:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])

"""stream_search.py with no Dutyline installed: only grpcio, NumPy, highspy, and stubs generated from the protos.

python -m grpc_tools.protoc -Iprotos --python_out=. --grpc_python_out=. protos/dutyline/legality/v1/*.proto
PYTHONPATH=. python examples/stream_search_stubs.py 127.0.0.1:50051 stockholm examples/papers/stockholm.csv ARN
"""

import csv
import sys
from collections import Counter
from datetime import datetime
from pathlib import Path
from queue import SimpleQueue
from typing import Any

import grpc
import highspy
import numpy as np
from dutyline.legality.v1 import model_pb2, service_pb2_grpc, stream_pb2

BATCH, LEGAL, DEAD = 5000, 0, 2


def read_leg(row: dict[str, Any]) -> Any:
    """Times have a Z or an offset. A column that is no field of a leg is an attribute."""
    times = {name: datetime.fromisoformat(row.pop(name)) for name in ("departure", "arrival")}
    fields = {name: row.pop(name, "") for name in ("id", "origin", "destination", "flight", "fleet", "tail", "carry")}
    return model_pb2.Leg(**times, **fields, attributes={name: text for name, text in row.items() if text})


def search(requests: Any, answers: Any, legs: list[Any], bases: int, rules: list[str]) -> dict[Any, Any]:
    """For each set of legs that one crew can operate: the cost, base and moves of its cheapest pairing."""
    onward = [
        [at for at, b in enumerate(legs) if b.origin == a.destination and b.departure.seconds >= a.arrival.seconds]
        for a in legs
    ]
    stack = [(base, [move]) for base in range(bases) for move in range(2 * len(legs))]
    cheapest: dict[Any, Any] = {}
    pruned: Counter[str] = Counter()
    while stack:
        candidates, stack = stack[-BATCH:], stack[:-BATCH]
        homes, sequences = zip(*candidates, strict=True)
        arrays = {"moves": np.concatenate(sequences), "offsets": np.cumsum([0, *map(len, sequences)]), "bases": homes}
        batch = {name: np.asarray(values, "<i4").tobytes() for name, values in arrays.items()}
        requests.put(stream_pb2.JudgeRequest(id=1, judge={"batch": batch, "explain": True}))
        if (answer := next(answers)).HasField("failure"):
            sys.exit(answer.failure.message)
        found = answer.judgement
        columns = found.status, np.frombuffer(found.cost, "<f8"), np.frombuffer(found.rule, "<i4")
        for (base, moves), status, cost, rule in zip(candidates, *columns, strict=True):
            if status == DEAD:
                pruned[rules[rule]] += 1
                continue
            operated = tuple(move // 2 for move in moves if move % 2 == 0)
            if status == LEGAL and operated and (operated not in cheapest or cost < cheapest[operated][0]):
                cheapest[operated] = cost, base, moves
            stack += [(base, [*moves, 2 * leg + deadhead]) for leg in onward[moves[-1] // 2] for deadhead in (0, 1)]
    print("pruned by", dict(pruned.most_common()))
    return cheapest


def cover(cheapest: dict[Any, Any], uncovered: Any) -> tuple[float, list[Any]]:
    """Set partitioning: each leg is operated once, or else costs its price. Gives the objective and the choice."""
    highs, ones = highspy.Highs(), np.ones(len(uncovered))
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.addRows(len(ones), ones, ones, 0, [], [], [])
    for number, (rows, (cost, _, _)) in enumerate(cheapest.items()):
        highs.addCol(cost, 0, 1, len(rows), rows, ones[: len(rows)])
        highs.changeColIntegrality(number, highspy.HighsVarType.kInteger)
    for row, price in enumerate(uncovered):
        highs.addCol(price, 0, 1, 1, [row], [1.0])
    highs.run()
    amounts = zip(cheapest.values(), highs.getSolution().col_value, strict=False)
    return highs.getInfo().objective_function_value, [column for column, amount in amounts if amount > 0.5]


def main(address: str, rules: str, schedule: str, *bases: str) -> None:
    legs = [read_leg(row) for row in csv.DictReader(Path(schedule).read_text("utf-8").splitlines())]
    requests: SimpleQueue[Any] = SimpleQueue()
    requests.put(stream_pb2.JudgeRequest(opening={"rules": {"ruleset": rules}, "bases": bases, "leg_count": len(legs)}))
    requests.put(stream_pb2.JudgeRequest(legs={"legs": legs}))
    with grpc.insecure_channel(address) as channel:
        answers = service_pb2_grpc.LegalityServiceStub(channel).Judge(iter(requests.get, None))
        outline = next(answers).outline
        cheapest = search(requests, answers, legs, len(bases), outline.rules)
        requests.put(None)
    objective, chosen = cover(cheapest, np.frombuffer(outline.uncovered, "<f8"))
    for _, base, moves in chosen:
        print(bases[base], *(f"({legs[move // 2].id})" if move % 2 else legs[move // 2].id for move in moves))
    print(f"objective {objective:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])

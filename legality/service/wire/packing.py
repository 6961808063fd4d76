"""The arrays of `legality.stream` as packed messages, and back.

A reader raises ValueError unless there is exactly one entry for each row.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from legality.model.description import Derogation
from legality.service.v1 import description_pb2
from legality.service.v1 import stream_pb2 as pb
from legality.service.wire.records import read_record, write_record
from legality.service.wire.refusals import Reason
from legality.stream import (
    Batch,
    Budget,
    Case,
    Explanation,
    Judgement,
    LimitOutline,
    Outline,
    Piece,
    Preview,
    Rulings,
    Seats,
    Trail,
    Watch,
)

_BYTE, _INT, _FLOAT = np.dtype("u1"), np.dtype("<i4"), np.dtype("<f8")
_TRAIL: tuple[np.dtype[Any], ...] = (_INT, np.dtype("<u8"), _BYTE, _FLOAT, _FLOAT, _FLOAT)
PIECES = {piece: pb.Piece.Value(f"PIECE_{piece.name}") for piece in Piece}


def _pack(array: NDArray[Any], kind: np.dtype[Any]) -> bytes:
    return array.astype(kind, copy=False).tobytes()


def write_batch(message: pb.Batch, batch: Batch) -> None:
    message.moves, message.offsets, message.bases = (_pack(column, _INT) for column in batch)


def read_batch(message: pb.Batch, field: str) -> Batch:
    """The arrays as they came. A session checks their indices before it uses one."""
    columns = message.moves, message.offsets, message.bases
    for name, data in zip(Batch._fields, columns, strict=True):
        if len(data) % _INT.itemsize:
            problem = f"{len(data)} bytes are not a whole number of integers"
            raise Reason.BAD_INPUT.refusal(problem, "pack little-endian int32", f"{field}.{name}")
    return Batch(*(np.frombuffer(data, _INT) for data in columns))


def write_judgement(message: pb.Judgement, judgement: Judgement) -> None:
    message.status = _pack(judgement.status, _BYTE)
    message.cost = _pack(judgement.cost, _FLOAT)
    message.dead = _pack(judgement.dead, _INT)


def read_judgement(message: pb.Judgement, rows: int) -> Judgement:
    return Judgement(
        np.frombuffer(message.status, _BYTE).reshape(rows),
        np.frombuffer(message.cost, _FLOAT).reshape(rows),
        np.frombuffer(message.dead, _INT).reshape(rows),
    )


def write_explanation(message: pb.Judgement, explanation: Explanation, rules: Sequence[str]) -> None:
    write_judgement(message, Judgement(*explanation[:3]))
    numbers = {name: number for number, name in enumerate(rules)} | {"": -1}
    message.rule = np.fromiter((numbers[name] for name in explanation.rule), _INT).tobytes()


def read_explanation(message: pb.Judgement, rows: int, rules: Sequence[str]) -> Explanation:
    numbers = np.frombuffer(message.rule, _INT).reshape(rows)
    return Explanation(*read_judgement(message, rows), np.array([*rules, ""], object)[numbers])


def write_preview(message: pb.Preview, preview: Preview) -> None:
    message.possible = _pack(preview.possible, _BYTE)
    message.rests = _pack(preview.rests, _BYTE)
    message.shares = _pack(preview.shares, _FLOAT)
    message.report = _pack(preview.report, _FLOAT)
    message.ready = _pack(preview.ready, _FLOAT)


def read_preview(message: pb.Preview, rows: int, width: int) -> Preview:
    return Preview(
        np.frombuffer(message.possible, _BYTE).reshape(rows) != 0,
        np.frombuffer(message.rests, _BYTE).reshape(rows) != 0,
        np.frombuffer(message.shares, _FLOAT).reshape(rows, width),
        np.frombuffer(message.report, _FLOAT).reshape(rows),
        np.frombuffer(message.ready, _FLOAT).reshape(rows),
    )


def write_rulings(message: pb.Rulings, rulings: Rulings) -> None:
    message.broken = np.packbits(rulings.broken, axis=1, bitorder="little").tobytes()
    message.cost, message.excess = _pack(rulings.cost, _FLOAT), _pack(rulings.excess, _FLOAT)


def read_rulings(message: pb.Rulings, rows: int, rules: int, measured: int) -> Rulings:
    bits = np.frombuffer(message.broken, _BYTE).reshape(rows, (rules + 7) // 8)
    return Rulings(
        np.unpackbits(bits, axis=1, count=rules, bitorder="little") != 0,
        np.frombuffer(message.cost, _FLOAT).reshape(rows),
        np.frombuffer(message.excess, _FLOAT).reshape(rows, measured),
    )


def rulings_row_bytes(rules: int, measured: int) -> int:
    return (rules + 7) // 8 + (1 + measured) * _FLOAT.itemsize


def trail_row_bytes(watches: int) -> int:
    return _INT.itemsize + watches * sum(kind.itemsize for kind in _TRAIL[1:])


def preview_row_bytes(width: int) -> int:
    return 2 * _BYTE.itemsize + (width + 2) * _FLOAT.itemsize


def write_trail(message: pb.Trail, trail: Trail) -> None:
    for name, kind in zip(Trail._fields, _TRAIL, strict=True):
        setattr(message, name, _pack(getattr(trail, name), kind))


def read_trail(message: pb.Trail, rows: int, watches: int) -> Trail:
    duties, *others = (np.frombuffer(getattr(message, n), kind) for n, kind in zip(Trail._fields, _TRAIL, strict=True))
    return Trail(duties.reshape(rows), *(column.reshape(rows, watches) for column in others))


def outline_message(outline: Outline) -> pb.Outline:
    return pb.Outline(
        revision=outline.revision,
        engine_version=outline.engine_version,
        accounts=[pb.Account(name=name, fixed=fixed) for name, fixed in outline.accounts.items()],
        budgets=[pb.Budget(name=b.name, limit=b.limit, counts_duties=b.counts_duties) for b in outline.budgets],
        longest_connection=outline.longest_connection,
        uncovered=_pack(outline.uncovered, _FLOAT),
        connections_by_base=outline.connections_by_base,
        connections_by_deadheads=outline.connections_by_deadheads,
        duties_by_base=outline.duties_by_base,
        duties_by_history=outline.duties_by_history,
        derogations=[write_record(description_pb2.Derogation(), each) for each in outline.derogations],
        assumptions=outline.assumptions,
        watches=[pb.Watch(name=each.name, accounts=each.accounts, advice=each.advice) for each in outline.watches],
        planes=outline.planes,
        longest_duty=outline.longest_duty if outline.longest_duty < np.inf else None,
        limits=[write_record(pb.LimitOutline(), each) for each in outline.limits],
        cases=[write_record(pb.Case(), each) for each in outline.cases],
        case_watch=outline.case_watch,
        rules=outline.rules,
        seats=[write_record(pb.Seats(), each) for each in outline.seats],
    )


def read_outline(message: pb.Outline) -> Outline:
    return Outline(
        revision=message.revision,
        engine_version=message.engine_version,
        accounts={account.name: account.fixed for account in message.accounts},
        budgets=tuple(Budget(budget.name, budget.limit, budget.counts_duties) for budget in message.budgets),
        longest_connection=message.longest_connection,
        uncovered=np.frombuffer(message.uncovered, _FLOAT).copy(),
        connections_by_base=message.connections_by_base,
        connections_by_deadheads=message.connections_by_deadheads,
        duties_by_base=message.duties_by_base,
        duties_by_history=message.duties_by_history,
        derogations=tuple(read_record(each, Derogation) for each in message.derogations),
        assumptions=tuple(message.assumptions),
        watches=tuple(Watch(each.name, tuple(each.accounts), each.advice) for each in message.watches),
        planes=tuple(message.planes),
        longest_duty=message.longest_duty if message.HasField("longest_duty") else np.inf,
        limits=tuple(read_record(each, LimitOutline) for each in message.limits),
        cases=tuple(read_record(each, Case) for each in message.cases),
        case_watch=message.case_watch if message.HasField("case_watch") else None,
        rules=tuple(message.rules),
        seats=tuple(read_record(each, Seats) for each in message.seats),
    )

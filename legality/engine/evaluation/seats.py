"""Refusing a leg whose seats cannot be counted, since it falls in a gap of a table."""

import numpy as np

from legality.engine.evaluation.evaluator import Evaluation
from legality.errors import Code
from legality.rules.compiling.syntax import parse
from legality.rules.graph.frames import Frame
from legality.rules.graph.values import Column


def require_counts(evaluation: Evaluation, counted: Column | bool = True) -> None:
    """`counted` marks the subjects whose seats are the ruleset's. Only the legs that they operate need a count."""
    crewing, batch = evaluation.program.crewing, evaluation.batch
    for rank, text in crewing.gaps.items():
        matters = np.repeat(np.broadcast_to(counted, batch.size), np.diff(batch.offsets)) & (batch.moves & 1 == 0)
        for move in batch.moves[matters & np.isnan(evaluation.on(crewing.by_leg[rank], Frame.LEG))].tolist():
            leg = evaluation.table.leg(move)
            facts = {**leg.attributes, **{it: getattr(leg, it) for it in ("fleet", "origin", "destination", "tail")}}
            read = {name.removeprefix("leg.") for name in parse(text).names()}.intersection(facts) or {"fleet"}
            keys = " and ".join(f"{name} is '{facts[name]}'" for name in sorted(read))
            raise text.error(
                Code.MAY_LACK_VALUE,
                f"this gives no count of {rank} for leg {leg.id}, whose {keys}",
                "correct the leg, or add that to the table, with 0 if it needs nobody",
            )

"""Plans as the input of a command."""

from dataclasses import replace
from pathlib import Path

import legality
from legality.terminal import LayerFlags, PlanFlags


def dated_pairings(
    path: Path, reading: PlanFlags, layers: LayerFlags, schedule: legality.Schedule | None
) -> list[legality.Pairing]:
    """The pairings of a plan that has real dates, and is for the crew category that the flags name."""
    plan = reading.plan(path, layers, schedule)
    if plan.repeats:
        raise legality.InputError(f"{path}: this is a pattern with no dates; solve a schedule of several periods")
    if plan.category not in ("", layers.category):
        raise legality.InputError(f"{path}: this plan is for {plan.category} crew; add --category {plan.category}")
    # Its costs are those of the rules that it was solved under.
    return [replace(pairing, cost=None) for pairing in plan.pairings]

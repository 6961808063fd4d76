"""Plans as the input of a command."""

import json
from pathlib import Path
from typing import Literal

import legality
from legality.files import read_text
from legality.terminal import LayerFlags


def dated_pairings(
    path: Path, layers: LayerFlags, schedule: legality.Schedule | None, times: Literal["local", "utc"]
) -> list[legality.Pairing]:
    """The pairings of a plan that has real dates, and is for the crew category that the flags name."""
    pairings = legality.read_pairings(path, schedule, times=times, airports=layers.zones())
    facts = json.loads(read_text(path)) if path.is_file() else {}
    if facts.get("repeats"):
        raise legality.InputError(f"{path}: this is a pattern with no dates; solve a schedule of several periods")
    if (category := facts.get("category") or layers.category) != layers.category:
        raise legality.InputError(f"{path}: this plan is for {category} crew; add --category {category}")
    return pairings

"""Moving some of an entry's times."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from legality.model.legs import TIME_FIELDS, Leg
from legality.model.rosters import Activity
from legality.model.times import MINUTE

Minutes = NDArray[np.int64]
# The times of an entry that can move.
SHIFTED = (*TIME_FIELDS, "call")
_Entry = TypeVar("_Entry", bound=Leg | Activity)


def retimed(entry: _Entry, later: Mapping[str, int]) -> _Entry:
    """With so many minutes added to its departure, arrival, report, release or last call, where it has those.

    An activity departs at its start and arrives at its end.
    """
    names = dict(zip(TIME_FIELDS, TIME_FIELDS if isinstance(entry, Leg) else ("start", "end"), strict=False))
    changes = {
        name: instant + later[time] * MINUTE
        for time, name in names.items()
        if later.get(time) and (instant := getattr(entry, name))
    }
    if later.get("call"):
        call = next(each for each in reversed(entry.notices) if each.kind == "call")
        others = [each for each in entry.notices if each is not call]
        changes["notices"] = (*others, replace(call, at=call.at + later["call"] * MINUTE))
    return replace(entry, **changes) if changes else entry
